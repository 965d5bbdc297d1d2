"""Reads one C file, a declaration or a function at a time."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from depana.frontends import ir
from depana.frontends.c import extensions, guesses, headers
from depana.frontends.c.builder import FileFacts, Function, Named
from depana.frontends.c.declared import places_after
from depana.frontends.c.linkage import linkage, names_in_extensions
from depana.frontends.c.parsing import DeclarationParser
from depana.frontends.c.pragmas import threadprivate_names
from depana.frontends.c.preprocessor import CPreprocessor, Headers
from depana.frontends.c.statements import CONVENTIONS, Statements
from depana.frontends.c.stream import Node, Stream, kind
from depana.frontends.c.thread_state import with_library_state
from depana.frontends.c.types import UNKNOWN, CType, Form
from depana.frontends.c.units import ExternalDeclaration, function_name, units, without_tables
from depana.frontends.c.unreadable import opaque_body
from depana.frontends.records import replace
from depana.frontends.source import limits
from depana.frontends.source.preprocess.tokens import PRAGMA, significant
from depana.frontends.source.settings import ReadSettings
from depana.frontends.source.text import SourceError

_CXX_SUFFIXES = (".cc", ".cpp", ".cxx", ".c++", ".hh", ".hpp", ".hxx", ".cu")
_CXX_HEADER = re.compile(
    r"c(std\w+|math|string|assert|time|limits|float|type)|[iofs]{1,2}stream|vector|string|map|set"
    r"|algorithm|array|memory|numeric|chrono|complex|random|thread|utility|functional|iomanip"
)
_CXX_SYNTAX = re.compile(
    r" (using namespace|namespace (\w+ )?\{|template <|class \w+ [{:]|extern \"C\"|std : :"
    r"|(public|private) : |\w+ : : ~? ?\w+ \()"
)


def read_file(
    path: str, lines: tuple[str, ...], settings: ReadSettings, known: Headers | None = None
) -> ir.SourceFile:
    if os.path.splitext(path)[1].lower() in _CXX_SUFFIXES:
        raise _is_cxx(0)
    preprocessor = CPreprocessor(settings, known)
    tokens = significant(preprocessor.run(path, lines))
    first = preprocessor.first_header
    tokens = tokens if first is None else first.before(tokens) + tokens
    rewritten = extensions.rewrite(tokens)
    for header, at in preprocessor.missing:
        if _CXX_HEADER.fullmatch(header):
            raise _is_cxx(at.line)
    has_gaps = any(each.code != "error-directive" for each in preprocessor.diagnostics)
    has_gaps |= bool(preprocessor.missing)
    facts = FileFacts(
        path,
        Stream(rewritten.tokens),
        rewritten.attributes,
        preprocessor.system_headers,
        has_natural_layout=settings.dialect.natural_layout
        and not (preprocessor.packs or rewritten.changes_layout or has_gaps),
        is_incomplete=has_gaps,
        in_extensions=names_in_extensions(tokens),
        redefined=preprocessor.replacing(ir.GENERATED_WORDS),
    )
    reader = _Reader(facts)
    words = frozenset(facts.stream.words).union(facts.in_extensions)
    routines, checked = with_library_state(reader.routines(), words, reader.scope, settings.checked)
    for name, line in facts.undeclared.items() if not has_gaps else ():
        message = f"'{name}' is not declared: define it with -D, or include its header"
        facts.diagnostics.append(ir.Diagnostic("warning", line, "undeclared-name", message))
    diagnostics = preprocessor.diagnostics + facts.diagnostics[: limits.DIAGNOSTICS]
    diagnostics.sort(key=lambda diagnostic: diagnostic.line)
    uses, links = tuple(preprocessor.uses), linkage(facts, reader.units, reader.scope)
    return ir.SourceFile(
        path,
        "c",
        lines,
        routines,
        tuple(diagnostics),
        uses,
        linkage=links,
        words=words if first is None else first.words | words,
        checked=checked,
        declared=tuple(places_after(facts, lines, reader.units, reader.declarations)),
    )


def _is_cxx(line: int) -> SourceError:
    return SourceError(line, "c++", "this is C++, and only C and Fortran are read")


class _Reader:
    def __init__(self, facts: FileFacts) -> None:
        self.facts = facts
        self.stream = facts.stream
        self.lowering = Statements(facts)
        self.scope = self.lowering.file_scope
        self.parser = DeclarationParser(self.stream, self.scope.__contains__)
        self.units = units(self.stream)
        self.mentions = Counter(self.stream.words)
        self.lacks_header = facts.is_incomplete
        self.declarations: list[tuple[ir.Variable, ExternalDeclaration]] = []

    def routines(self) -> tuple[ir.Routine, ...]:
        for unit in self.units:
            if self.stream.words[unit.start : unit.start + 2] == ["using", "namespace"]:
                raise _is_cxx(self.stream.tokens[unit.start].line)
            if (name := function_name(self.stream, unit)) is not None:
                self.facts.defined.add(self.stream.words[name])
        for token in self.stream.tokens:
            if token.type == PRAGMA:
                self.facts.threadprivate.update(threadprivate_names(token.value))
        found = []
        for unit in self.units:
            try:
                routine = self._read(unit)
            except SourceError as error:
                routine = self._give_up(unit, error)
            except RecursionError:
                refusal = self.lowering.too_deep("its parts", limits.NEST_DEPTH)
                routine = self._give_up(unit, refusal)
            if routine is not None:
                found.append(routine)
        return tuple(self._with_unique_keys(found))

    def _with_unique_keys(self, routines: list[ir.Routine]) -> Iterator[ir.Routine]:
        """Macros of a missing header may stand for the names of several functions."""
        counts = Counter(routine.key for routine in routines)
        for routine in routines:
            if counts[routine.key] > 1:
                line, name = routine.place.line, routine.name
                message = f"'{name}' is defined more than once, so that its calls are not followed"
                self.facts.diagnostics.append(ir.Diagnostic("warning", line, "redefined", message))
                key = self.lowering.function_key(f"{name}#{routine.place.serial}", is_static=True)
                routine = replace(routine, key=key)
            yield routine

    def _is_unused_prototype(self, unit: ExternalDeclaration) -> bool:
        """Most of a header is such, and need not be parsed."""
        words = self.stream.words[unit.start : unit.stop]
        if unit.body is not None or "(" not in words or {"typedef", "{", "="}.intersection(words):
            return False
        opener = unit.start + words.index("(")
        return (
            self.stream.after(opener) == unit.stop - 1
            and self.mentions[self.stream.word(opener - 1)] == 1
            and "," not in words[: opener - unit.start]
            and self.stream.tokens[unit.start].location()[2] is not None
        )

    def _read(self, unit: ExternalDeclaration) -> ir.Routine | None:
        lowering = self.lowering
        lowering.start_unit()
        lowering.begin(unit.start)
        first = self.stream.tokens[unit.start]
        if first.type == PRAGMA:
            if first.value.startswith("depana assume"):
                raise SourceError(first.line, "bad-assumption", "it is outside any function")
            return None
        if first.value in (";", extensions.ASSEMBLY) or self._is_unused_prototype(unit):
            return None
        for node in self._parse(unit):
            if kind(node) != "FuncDef":
                lowering.declare(node)
                named = self.scope.get(getattr(node, "name", None) or "")
                if isinstance(named, Named):
                    self.declarations.append((named.variable, unit))
            elif first.position()[0].system:
                lowering.declare(node.decl)
            else:
                return lowering.routine(node, unit.start)
        return None

    def _parse(self, unit: ExternalDeclaration) -> list[Node]:
        indexes = without_tables(self.stream, unit)
        words = set(self.stream.words[unit.start : unit.stop])
        own = {word for word in words if isinstance(self.scope.get(word), CType)}
        system = {word for word in words if word in headers.type_names() and word not in self.scope}
        unknown = {word for word in words if word not in self.scope} - system
        skipped = guesses.skipped_macros(self.stream, unit, unknown)
        kept = [index for index in indexes if index not in skipped]
        if not (self.facts.is_incomplete or skipped):
            try:
                return self.parser.parse(indexes, own | system)
            except SourceError as error:
                if error.code == "limit":
                    raise
        guessed = guesses.type_names(self.stream, unit, kept) & unknown
        try:
            nodes = self.parser.parse(kept, own | system | guessed)
        except SourceError as error:
            # The file may have its own use for a name such as `uint`, or a guess may be wrong.
            choices = own | guessed, own | system
            nodes = self._parse_again(kept, choices, unit, error)
        if unit.start in skipped:
            # The macro may mean `static`, and then another file's function is not this one.
            for node in nodes:
                declaration: Node = getattr(node, "decl", node)
                if kind(getattr(declaration, "type", None)) == "FuncDecl":
                    declaration.storage = ["static"]
        return nodes

    def _parse_again(
        self,
        indexes: list[int],
        choices: tuple[set[str], ...],
        unit: ExternalDeclaration,
        first_error: SourceError,
    ) -> list[Node]:
        for type_names in choices:
            with suppress(SourceError):
                return self.parser.parse(indexes, type_names)
        # Where a header is missing, `TEST(a) {` is likelier a macro than an implicit `int`.
        words = self.stream.words[unit.start : unit.start + 2]
        if not (self.facts.is_incomplete and words[0].isupper() and words[1:] == ["("]):
            for type_names in choices[::-1]:
                with suppress(SourceError):
                    return self.parser.parse(indexes, type_names, repair=True)
        raise first_error

    def _give_up(self, unit: ExternalDeclaration, error: SourceError) -> ir.Routine | None:
        stream, lowering = self.stream, self.lowering
        first = stream.tokens[unit.start]
        if error.code == "syntax" and _CXX_SYNTAX.search(
            " " + " ".join(stream.words[unit.start : unit.stop])
        ):
            raise _is_cxx(first.line) from error
        lowering.start_unit()
        place = lowering.begin(unit.start)
        at = function_name(stream, unit)
        is_system = first.position()[0].system
        if unit.body is None:
            self.facts.is_incomplete |= first.type != PRAGMA
            what = "the assumption" if first.type == PRAGMA else "a declaration"
            is_serious = first.type == PRAGMA or not (self.lacks_header or place.origin)
            if not is_system:
                self._report("error" if is_serious else "warning", what, place, error)
            return None
        name = f"(line {place.line})" if at is None else stream.words[at]
        earlier = self.scope.get(name)
        key = lowering.function_key(name, at is None or "static" in stream.words[unit.start : at])
        function = Function(key, CType(Form.FUNCTION, target=UNKNOWN))
        function = self.scope[name] = earlier if isinstance(earlier, Function) else function
        if is_system:
            return None
        self.facts.addressed[""] = ""  # it may take the address of any function
        self._report(
            "error", "a function" if at is None else f"the function '{name}'", place, error
        )
        body = opaque_body(lowering, unit, f"the unreadable function {name}")
        return ir.Routine(function.key or key, name, place, (), body, CONVENTIONS)

    def _report(self, severity: str, what: str, place: ir.Place, error: SourceError) -> None:
        where = f" (in {place.origin[0]}:{place.origin[1]})" if place.origin else ""
        message = f"{what} was not read: {error.message}{where}"
        self.facts.diagnostics.append(
            ir.Diagnostic(severity, error.line or place.line, error.code, message)
        )
