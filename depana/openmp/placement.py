"""Whether a directive can stand before a loop: what is around it, in the program and the text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from depana.analysis.traits import text_function_in
from depana.frontends import ir
from depana.frontends.flow.facts import LoopFacts
from depana.frontends.traversal import statements_in
from depana.openmp.callees import CallGraph
from depana.openmp.constructs import Constructs, expressions_in
from depana.openmp.directives import ParsedDirective, cannot_read, parse
from depana.openmp.marking import Marking, RefusalError

_DIRECTIVE_LINE = re.compile(r"(?:\s*#\s*pragma\s+|\s*!\$|[c*]\$)((?:omp|acc)\b.*)", re.IGNORECASE)
# These must stand right before their loop, as OpenMP's must.
_VENDOR_LINE = re.compile(
    r"\s*#\s*pragma\s+(GCC\s+(ivdep|unroll|novector)|clang\s+loop|ivdep|simd|loop|(no)?unroll"
    r"|(no)?vector)|.*\b_Pragma\b|(?i:(\s*!|[c*])(gcc|dir|dec)\$\s*(?!attributes))"
)
_NO_CODE = {
    "c": re.compile(r"\s*(#|//|/\*.*\*/\s*$|$)"),
    "fortran": re.compile(r"\s*([#!]|$)"),
    "fixed": re.compile(r"[cC*]|\s*([#!]|$)"),
}
_C_COMMENT = re.compile(r"/\*.*?\*/|//.*")
_LAST_MACRO = re.compile(
    r"(?:^|[;{}]|\belse\b)\s*([A-Za-z_]\w*)\s*(\((?:[^()]|\([^()]*\))*\))?\s*$"
)
_C_KEYWORDS = ("else", "do", "if", "for", "while", "switch")
_DO = re.compile(r"[\s\d]*(?:\w+\s*:\s*)?d\s*o\s*(\d*)", re.IGNORECASE)
_DO_WITH_INDEX = re.compile(r"[\s\d]*(?:\w+\s*:\s*)?do\s+(?:\d+[\s,]+)?(\w+)\s*=", re.IGNORECASE)


class Placement:
    """The checks raise a `RefusalError`."""

    def __init__(
        self, source: ir.SourceFile, routine: ir.Routine, constructs: Constructs, calls: CallGraph
    ) -> None:
        self.source = source
        self.routine = routine
        self._constructs = constructs
        self.calls = calls
        self._first_on_line: dict[int, int] = {}
        self._lowered: dict[int, list[ir.Statement]] = {}  # by a source statement's serial
        self._jumps: dict[str, list[ir.Statement]] = {}
        self._headings: set[int] = set()  # the lines on which a loop or a test starts
        for statement in statements_in(routine.body):
            place = statement.place
            if isinstance(statement, ir.While | ir.If):
                self._headings.add(place.line)
            first = self._first_on_line.get(place.line, place.serial)
            self._first_on_line[place.line] = min(first, place.serial)
            self._lowered.setdefault(place.serial, []).append(statement)
            if isinstance(statement, ir.Jump):
                self._jumps.setdefault(statement.label, []).append(statement)

    def heading(self, loop: LoopFacts) -> list[ir.Statement]:
        """The loop and what else its first line does, such as a `for`'s start and step."""
        lowered = self._lowered[loop.statement.place.serial]
        return [s for s in lowered if not isinstance(s, ir.Label | ir.Declare | ir.Directive)]

    def check_unmarked(self, loop: LoopFacts) -> None:
        """The text is searched too, for directives that other macro settings would bring in."""
        statement = loop.statement
        around = self._constructs.around(statement.place)
        before = _directives(self._leading_lines(statement.place))
        is_marked = any(each.takes_loop or each.problem for each in before)  # it may be cut short
        if any(each.loop is statement for each in around) or is_marked:
            raise RefusalError("marked", "it is already marked")
        for at, directive in self._constructs.unreadable.items():
            message = f"on line {at.place.line}, {cannot_read(directive)}"
            raise RefusalError("unreadable-directive", message)
        if around:
            outermost = around[-1]
            name = " ".join(outermost.directive.text.partition("(")[0].split()[:2])
            message = f"it is inside the {name} construct of line {outermost.opening.place.line}"
            raise RefusalError("inside-construct", message)
        texts = [s.text for s in statements_in((statement,)) if isinstance(s, ir.Directive)]
        lines = self.source.lines[statement.place.line : statement.end_line]
        if any(map(parse, texts)) or any(_directives(lines)):
            raise RefusalError("holds-directive", "it holds OpenMP or OpenACC directives")

    def check_room(self, loop: LoopFacts) -> None:
        place = loop.statement.place
        if place.origin is not None:
            raise RefusalError("included", f"it is in the included file {place.origin[0]}")
        if place.from_macro and not self._is_written_out(loop):
            raise RefusalError("macro", "it comes from a macro")
        if any(outer.statement.form in ("concurrent", "forall") for outer in loop.nest[:-1]):
            raise RefusalError("inside-construct", "it is inside a DO CONCURRENT or FORALL")
        if self.source.language == "fortran":
            self._check_fortran(loop)
        if loop.statement.form in ("do", "for") and not self._loop_starts_line(place):
            message = "it does not start its line"
            raise RefusalError("shared-line", message, "move it to a line of its own")
        if any(map(_VENDOR_LINE.match, self._leading_lines(place))):
            raise RefusalError("other-directive", "another directive must stand right before it")
        if self.source.language == "c" and (macro := self._macro_before(place)):
            message = f"{macro} stands right before it, and may be a pragma that has to"
            raise RefusalError("other-directive", message)
        self._check_entries(loop)
        self._check_callees(loop)

    def check_words(self, marking: Marking) -> None:
        """A C compiler expands macros in the directive too."""
        words = {"parallel", *(clause.partition("(")[0] for clause in marking.clauses)}
        words.update(each.text.partition("(")[0].strip() for each in marking.companions)
        words.update(["schedule", "static"] if marking.ordered else [])
        for word in sorted(words & self.routine.redefined):
            message = f"its directive needs the word {word}, which is a macro here"
            raise RefusalError("macro", message, "rename that macro")

    def starts_line(self, place: ir.Place) -> bool:
        """Whether the statement is written out in this file, with nothing before it on its line."""
        if place.origin or place.from_macro or self._first_on_line[place.line] != place.serial:
            return False
        before = self.source.lines[place.line - 1][: place.column - 1]
        is_spliced = place.line > 1 and self.source.lines[place.line - 2].rstrip().endswith("\\")
        return not (before.strip() or is_spliced)

    def can_precede(self, place: ir.Place) -> bool:
        """Whether a directive can stand right before the statement."""
        if not self.starts_line(place) or any(map(_VENDOR_LINE.match, self._leading_lines(place))):
            return False
        return self.source.language != "c" or self._macro_before(place) is None

    @property
    def redefined(self) -> tuple[str, ...]:
        return tuple(sorted(self.routine.redefined))

    def are_adjacent(self, outer: LoopFacts, inner: LoopFacts) -> bool:
        """Whether no text stands between their first lines, nor between their last."""
        one, other = outer.statement, inner.statement
        if isinstance(one, ir.While) and not one.wraps_loop:  # `(void) 0;` leaves no statement
            return False
        no_code = _NO_CODE["fixed" if self.source.fixed_form else self.source.language]
        lines = self.source.lines
        between = (
            lines[one.place.line : other.place.line - 1] + lines[other.end_line : one.end_line - 1]
        )
        if not all(line.strip() == "{" or no_code.match(line) for line in between):
            return False
        if any(line.lstrip().startswith("#") for line in between):
            return False
        if self.source.language == "fortran":
            return (
                ";"
                not in lines[one.place.line - 1]
                + lines[other.end_line - 1]
                + lines[one.end_line - 1]
            )
        opening = _C_COMMENT.sub("", lines[one.place.line - 1]).rstrip("{ \t")
        ends = one.end_line == other.end_line or lines[one.end_line - 1].lstrip().startswith("}")
        return opening.endswith(")") and opening.count(";") == 2 and ends

    def _check_entries(self, loop: LoopFacts) -> None:
        """The verdict overlooks a jump that is never taken; a compiler does not."""
        inside = set(statements_in(loop.statement.body))
        labels = [each.name for each in inside if isinstance(each, ir.Label)]
        if not all(inside.issuperset(self._jumps.get(label, ())) for label in labels):
            raise RefusalError("jump-target", "a jump from outside enters its body")
        for each in statements_in(loop.statement.body):
            returns = isinstance(each, ir.Return) and not each.stops
            if returns or (isinstance(each, ir.Jump) and each.label not in labels):
                message = f"line {each.place.line} leaves it, which OpenMP forbids even if not run"
                raise RefusalError("loop-form", message)

    def _macro_before(self, place: ir.Place) -> str | None:
        """A macro that ends the last line of code before it, and that gave no statement."""
        row = place.line - 1 - sum(1 for _ in self._leading_lines(place))
        found = _LAST_MACRO.search(_C_COMMENT.sub("", self.source.lines[row - 1])) if row else None
        if found is None or found[1] in _C_KEYWORDS:
            return None
        is_heading = found[2] is not None and row in self._headings
        return None if is_heading else found[1]

    def _leading_lines(self, place: ir.Place) -> Iterator[str]:
        """The lines before it, nearest first, as far as the last that has code."""
        lines = self.source.lines
        no_code = _NO_CODE["fixed" if self.source.fixed_form else self.source.language]
        for row in range(min(place.line - 1, len(lines)) - 1, -1, -1):
            is_continuation = row > 0 and lines[row - 1].endswith("\\")
            if not (no_code.match(lines[row]) or is_continuation or "_Pragma" in lines[row]):
                return
            yield lines[row]

    def _is_written_out(self, loop: LoopFacts) -> bool:
        """Of a Fortran loop whose line has a macro: whether that only stands in its bounds."""
        line = self.source.lines[loop.statement.place.line - 1]
        found = _DO_WITH_INDEX.match(line) if self.source.language == "fortran" else None
        return bool(found and loop.variable and found[1].lower() == loop.variable.name)

    def _loop_starts_line(self, place: ir.Place) -> bool:
        lines = self.source.lines
        if not 0 < place.line <= len(lines) or self._first_on_line[place.line] != place.serial:
            return False
        line = lines[place.line - 1]
        if self.source.language == "fortran":
            return _DO.match(line) is not None
        is_spliced = place.line > 1 and lines[place.line - 2].rstrip().endswith("\\")
        ends_comment = "*/" in line.partition("/*")[0]
        return re.match(r"\s*for\b", line) is not None and not is_spliced and not ends_comment

    def _check_fortran(self, loop: LoopFacts) -> None:
        statement = loop.statement
        if self.routine.pure:
            raise RefusalError("pure", "OpenMP is not allowed in a PURE or ELEMENTAL procedure")
        lowered = self._lowered[statement.place.serial]
        if any(isinstance(each, ir.Label) and each.name.isdigit() for each in lowered):
            advice = "put the label on a CONTINUE before it"
            raise RefusalError("jump-target", "a jump goes to its DO statement", advice)
        head = _DO.match(self.source.lines[statement.place.line - 1])
        outer = [each.statement for each in loop.nest[:-1] if not each.hidden]
        if head and head[1] and outer and outer[-1].end_line == statement.end_line:
            message = "it shares its last statement with the loop around it"
            raise RefusalError("shared-label", message, "give each loop its own END DO")

    def _check_callees(self, loop: LoopFacts) -> None:
        statements = list(statements_in((loop.statement,)))
        reached = self.calls.reached(statements)
        functions = [text_function_in(expressions_in(statements))]
        for name in filter(None, functions + [callee.text_function for callee in reached]):
            message = (
                f"it calls {name}, whose result has a deferred length, and gfortran keeps that "
                "length in one place for all threads"
            )
            raise RefusalError("compiler-fault", message, "give the result a fixed length")
        for callee in reached:
            if callee.binds:
                message = f"it calls {callee.name}, whose directives would bind to the new region"
                raise RefusalError("called-directive", message)


def _directives(lines: Iterable[str]) -> Iterator[ParsedDirective]:
    for line in lines:
        found = _DIRECTIVE_LINE.match(line)
        directive = parse(found[1].lower().rstrip("\\& \t")) if found else None
        if directive is not None:
            yield directive
