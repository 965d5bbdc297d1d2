"""Statements sorted into program units, in one linear pass."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.grammar import is_plain, parse, unread
from depana.frontends.fortran.parsing.source import StatementLine, Statements
from depana.frontends.fortran.parsing.structures import type_name, with_member_signs
from depana.frontends.fortran.parsing.syntax import Node, Statement
from depana.frontends.source import limits
from depana.frontends.source.patterns import regex
from depana.frontends.source.text import SourceError

PROCEDURES: Final = ("subroutine", "function", "procedure")
_TOP_LEVEL: Final = frozenset(("program", "module", "submodule", "blockdata"))
_ENDS: Final = _TOP_LEVEL | {"", *PROCEDURES}
_DEFINITIONS: Final = {  # the kind of unit that an END of each of these stands in
    "interface": "interface",
    **dict.fromkeys(("type", "structure", "union", "map"), "type"),
}
_MOST_UNREAD: Final = 1000  # each has cost a trial of all of fparser2's classes
_EXECUTABLE: Final = (*PROCEDURES, "program", "block")
_DECLARATIONS: Final = frozenset(
    (
        *("declare", "use", "import", "implicit", "common", "namelist", "equivalence", "save_all"),
        *("cray_pointer", "public", "private", "enum", "sequence", "final", "generic", "nothing"),
        *("record", "union", "map"),
    )
)
_LOOKS_DECLARED: Final = regex(
    r"integer|real|complex|logical|character|double|byte|type|class|record|dimension|common"
    r"|equivalence|pointer|target|save|data|implicit|use|volatile|external|parameter|procedure"
    r"|allocatable|structure|union|map|include|virtual"
)
_ASSUME: Final = regex(r"depana assume\b")
_LOOKS_LIKE_HEADER: Final = regex(r"(?<!end )\b(subroutine|function)\s+([a-z][\w$]*)")


class ScopingUnit:
    """Anything that has declarations: a program unit, a BLOCK, an interface block or a type."""

    def __init__(self, kind: str, header: StatementLine) -> None:
        self.kind = kind
        self.header = header
        self.name: str = header.statement.name
        self.declarations: list[Statement] = []
        self.definitions: list[ScopingUnit] = []  # its types and interface blocks
        self.contained: list[ScopingUnit] = []
        self.body: list[StatementLine] = []
        self.blocks: dict[int, ScopingUnit] = {}  # by the serial of their BLOCK statement
        self.uses: list[tuple[str, int]] = []  # the modules that it needs, each with a line
        if kind == "submodule":
            self.uses.append((header.statement.head[0].value, header.place.line))
        self.indexes: set[str] = set()  # its DO variables
        self.past_contains = False
        self.specified_before: ir.Place | None = None  # its CONTAINS, or else its END
        self.executing = False  # a statement that is surely executable has been seen
        self.damage = ""  # why its statements may not be nested as they were meant
        self.first_unread = -1  # how many declarations stood before its first unread line
        self.undecided: list[StatementLine] = []  # unread lines that may be declarations


def unread_node(statement: Statement) -> Node | None:
    head = statement.head
    return head[0] if head and head[0].kind == "unread" else None


def is_assumption(line: StatementLine) -> bool:
    return line.statement.kind == "directive" and _ASSUME.match(line.text) is not None


def misplaced_assumption(line: StatementLine) -> ir.Diagnostic:
    message = "an assumption must stand inside a routine"
    return ir.Diagnostic("error", line.place.line, "bad-assume", message)


class UnitReader:
    def __init__(self, source: Statements) -> None:
        self.units: list[ScopingUnit] = []
        self.diagnostics: list[ir.Diagnostic] = []
        self._source = source
        self._stack: list[ScopingUnit] = []
        self._unread = 0
        self._members: set[str] = set()  # of the DEC structures so far
        self._strays: list[
            StatementLine
        ] = []  # between units, or the start of a program with no name
        for line in source.lines:
            self._parse(line)
            self._take(line)
        self._drop_strays()
        if self._stack:
            unit = self._stack[-1]
            self._warn(unit.header, "unbalanced", f"{_title(unit)} has no END")
            for unit in self._stack:
                unit.damage = f"the missing END of {_title(unit)}"

    def _warn(self, line: StatementLine, code: str, message: str) -> None:
        self.diagnostics.append(ir.Diagnostic("warning", line.place.line, code, message))

    def _expects_procedure(self) -> bool:
        if not self._stack:
            return True
        top = self._stack[-1]
        return top.kind == "interface" or (top.past_contains and top.kind != "type")

    def _parse(self, line: StatementLine) -> None:
        if line.statement.kind != "nothing":
            return
        starts_unit = self._expects_procedure()
        text, fixed = line.text, self._source.fixed
        if self._members and "." in text:
            text = with_member_signs(text, self._members)
        statement = parse(text, fixed, starts_unit)
        if "." in text and unread_node(statement) is not None:  # of a record from a module?
            text = with_member_signs(text, ())
            statement = parse(text, fixed, starts_unit) if is_plain(text, fixed) else statement
        if line.doubt and statement.kind not in ("use", "end"):
            statement = unread(line.text, line.doubt)
        node = unread_node(statement)
        if node is not None:
            self._unread += 1
            if self._unread > _MOST_UNREAD:
                message = f"more than {_MOST_UNREAD} statements could not be parsed; is it Fortran?"
                raise SourceError(line.place.line, "limit", message)
            shown = line.text if len(line.text) <= 60 else line.text[:57] + "..."
            message = f"{node.value} may read and write anything: {shown}"
            self._warn(line, "limit" if "the limit" in node.value else "unread-statement", message)
            header = _LOOKS_LIKE_HEADER.search(node.text) if starts_unit else None
            if header:
                statement = Statement(header[1], header[2], statement.head)
        line.statement = statement

    def _open(self, kind: str, line: StatementLine) -> ScopingUnit:
        if len(self._stack) >= limits.NEST_DEPTH:
            message = f"scopes are nested past the limit of {limits.NEST_DEPTH} levels"
            raise SourceError(line.place.line, "limit", message)
        unit = ScopingUnit(kind, line)
        if self._source.wrong_form:
            unit.damage = "lines that are not in fixed form"
        self._stack.append(unit)
        return unit

    def _routine(self) -> ScopingUnit:
        return next(unit for unit in reversed(self._stack) if unit.kind != "block")

    def _take(self, line: StatementLine) -> None:
        kind = line.statement.kind
        if kind in _TOP_LEVEL or kind in PROCEDURES:
            self._begin_unit(kind, line)
            return
        if not self._stack and not self._begin_unnamed_program(line):
            return
        top = self._stack[-1]
        if self._ends_unread_block(top, line):
            self._forget_declarations(top)
            return
        if kind == "end" and self._end(line):
            return
        if top.name.startswith("structure /"):
            top = self._note_members(top, line.statement)
        if kind == "use" and all(node.value != "intrinsic" for node in line.statement.head):
            top.uses.append((line.statement.name, line.place.line))
        if kind in _DECLARATIONS:
            self._declare(top, line.statement)
        elif kind in ("interface", "type"):
            top.definitions.append(self._open(kind, line))
        elif kind == "structure":
            self._begin_structure(top, line)
        elif kind == "contains":
            top.past_contains, top.specified_before = True, line.place
        elif kind == "moduleprocedure" and top.kind != "interface" and line.statement.items:
            line.statement = Statement("procedure", line.statement.items[0].value)
            self._begin_unit("procedure", line)
        elif kind == "moduleprocedure":
            self._declare(top, line.statement)
        else:
            self._execute(top, line)

    def _ends_unread_block(self, top: ScopingUnit, line: StatementLine) -> bool:
        statement = line.statement
        if top.executing or top.first_unread < 0:
            return False
        if statement.kind == "end":
            return statement.name in _DEFINITIONS and _DEFINITIONS[statement.name] != top.kind
        return statement.kind == "unread" and line.text.startswith("end")

    def _forget_declarations(self, unit: ScopingUnit) -> None:
        """What stood inside a block that was not understood may not be the unit's own."""
        inside = unit.declarations[unit.first_unread :]
        nodes = [node for each in inside if each.kind == "declare" for node in each.items]
        nodes += [
            group.children[0] for each in inside if each.kind == "record" for group in each.items
        ]
        names = Node(
            "unread", "a block that could not be read", (), " ".join(n.value for n in nodes)
        )
        kept = [each for each in inside if each.kind not in ("declare", "record")]
        unit.declarations[unit.first_unread :] = [*kept, Statement("unread_block", "", (names,))]

    def _outside_types(self) -> ScopingUnit:
        return next(unit for unit in reversed(self._stack) if unit.kind != "type")

    def _begin_structure(self, top: ScopingUnit, line: StatementLine) -> None:
        statement = line.statement
        name = statement.name or type_name(str(line.place.serial))
        fields = tuple([Node("group", name, (field,)) for field in statement.items])
        self._declare(top, Statement("record", items=fields))
        line.statement = Statement("type", name)
        self._outside_types().definitions.append(self._open("type", line))

    def _note_members(self, structure: ScopingUnit, statement: Statement) -> ScopingUnit:
        """Gives the unit that the statement belongs to: a constant is no member."""
        if any(node.value == "parameter" for node in statement.head):
            return self._outside_types()
        for item in statement.items:
            self._members.add((item.children[0] if item.kind == "group" else item).value)
        return structure

    def _begin_unnamed_program(self, line: StatementLine) -> bool:
        kind = line.statement.kind
        if kind in ("directive", "missing", "unread"):
            self._strays.append(line)
            return False
        header = StatementLine(line.place, "")
        header.statement = Statement("program", "main")
        self.units.append(self._open("program", header))
        for stray in self._strays:
            self._take(stray)
        self._strays.clear()
        return True

    def _drop_strays(self) -> None:
        for line in self._strays:
            if is_assumption(line):
                self.diagnostics.append(misplaced_assumption(line))
        self._strays.clear()

    def _begin_unit(self, kind: str, line: StatementLine) -> None:
        while self._stack and (kind in _TOP_LEVEL or not self._expects_procedure()):
            unit = self._stack.pop()
            unit.damage = f"the missing END of {_title(unit)}"
            self._warn(unit.header, "unbalanced", f"{_title(unit)} has no END")
        self._drop_strays()
        siblings = self._stack[-1].contained if self._stack else self.units
        siblings.append(self._open(kind, line))

    def _declare(self, unit: ScopingUnit, statement: Statement) -> None:
        # What stands before a declaration is one too, except before DATA, which may come late.
        if not unit.executing:
            unit.declarations += [line.statement for line in unit.undecided]
            unit.undecided.clear()
        unit.declarations.append(statement)

    def _execute(self, top: ScopingUnit, line: StatementLine) -> None:
        statement = line.statement
        kind = statement.kind
        if kind in ("directive", "entry"):
            top.declarations.append(statement)
        elif kind in ("missing", "unread"):
            if not top.executing:
                if top.first_unread < 0:
                    top.first_unread = len(top.declarations)
                surely = kind == "missing" or top.kind not in _EXECUTABLE
                if surely or _LOOKS_DECLARED.match(line.text):
                    top.declarations.append(statement)
                else:
                    top.undecided.append(line)
        elif kind != "assign" or statement.items[0].kind != "apply":  # a statement function?
            top.executing = True
        routine = self._routine()
        routine.body.append(line)
        if kind == "do":
            routine.indexes.add(statement.head[0].value)
        elif kind == "block":
            routine.blocks[line.place.serial] = self._open(kind, line)

    def _end(self, line: StatementLine) -> bool:
        """Closes what an END statement closes. False if the routine's body needs it too."""
        ended = line.statement.name
        top = self._stack[-1]
        if ended in ("union", "map") and top.kind == "type":
            top.declarations.append(line.statement)
            return True
        if _DEFINITIONS.get(ended, "block" if ended == "block" else "") == top.kind:
            self._stack.pop()
            return ended != "block"
        if ended not in _ENDS:
            return ended == "enum"
        while self._stack[-1].kind not in _ENDS:
            inner = self._stack.pop()
            self._warn(inner.header, "unbalanced", f"{_title(inner)} has no END")
            self._stack[-1].damage = f"the missing END of {_title(inner)}"
        line.statement = Statement("continue")
        unit = self._stack.pop()
        unit.body.append(line)
        unit.specified_before = unit.specified_before or line.place
        return True


def _title(unit: ScopingUnit) -> str:
    return f"{unit.kind} {unit.name}".rstrip()
