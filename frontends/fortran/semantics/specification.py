"""A unit's declarations gathered by name. Nothing is looked up yet."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.expression_parser import TYPE_WORDS
from depana.frontends.fortran.parsing.syntax import (
    ABSENT,
    WORD,
    Node,
    Statement,
    gap_of,
    keyword_value,
    root_name,
)
from depana.frontends.fortran.parsing.units import ScopingUnit, unread_node
from depana.frontends.source.missing import Gap
from depana.frontends.source.patterns import regex

_THREADPRIVATE: Final = regex(r"ompthreadprivate\((.*)\)")
UNREAD: Final = Gap("a declaration that could not be read")
# Statements that start so can change no name but those in them.
_ABOUT_ITS_OWN_NAMES: Final = TYPE_WORDS | frozenset(
    ("double", "dimension", "data", "parameter", "equivalence", "pointer", "record", "external")
)
# Only its value is not understood, as where that is a macro which the build defines.
_UNREAD_CONSTANT: Final = regex(
    r"(?P<type>integer|real|logical|doubleprecision)(?P<kind>\([\w=]+\))?"
    r",parameter::(?P<name>[a-z]\w*)=[^,]*"
)
_ONE: Final = Node("integer", "1", (), "1")
_INTEGER: Final = Node("type", "integer")


class Declaration:
    """All that a scope's statements say about one name."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.type: Node = ABSENT
        self.shape: Node = ABSENT
        self.length: Node = ABSENT
        self.initial: Node = ABSENT
        self.attributes: dict[str, Node] = {}  # the standard's, "dummy", "result" and "cray"
        self.within: tuple[ir.Member, ...] = ()  # the unions and maps around a member


class Specification:
    def __init__(self, unit: ScopingUnit) -> None:
        self.declarations: dict[str, Declaration] = {}
        self.units: dict[str, ScopingUnit] = {}  # types, interface bodies and contained procedures
        self.interfaces: set[str] = set()  # the names among them of interface bodies
        self.generics: dict[str, list[str]] = {}
        self.namelists: dict[str, list[str]] = {}
        self.commons: dict[str, dict[str, int]] = {}  # the position of each member
        self.common_of: dict[str, str] = {}
        self.equivalent: dict[str, list[str]] = {}  # each name's whole group
        self.wholesale: list[Statement] = []  # USE statements without ONLY
        self.listed: dict[str, list[tuple[Statement, str]]] = {}  # with the name in the module
        self.renamed: set[tuple[str, str]] = set()  # module, and the name that it has there
        self.implicit: dict[str, Node] = {}
        self.implicit_none = False
        self.access: dict[str, bool] = {}  # whether a name is private
        self.private = False
        self.saves_all = False
        self.has_final = False
        self.gap: Gap | None = None  # declarations that could not be read
        self.dummies: list[str] = []  # "*" for an alternate return
        self.results: list[str] = []
        self.imports: set[str] | None = None  # the only names that it sees of its host
        self._within: tuple[ir.Member, ...] = ()
        self._starts_map = False
        self._next_enumerator: Node = ABSENT
        self._is_type: bool = unit.kind == "type"
        if unit.kind in ("subroutine", "function"):
            self._header(unit.header.statement, unit.kind == "function")
        for statement in unit.declarations:
            self._take(statement, unit)
        for definition in unit.definitions:
            self._definition(definition)
        for procedure in unit.contained:
            self._contained(procedure)

    def declared(self, name: str) -> Declaration:
        if name not in self.declarations:
            self.declarations[name] = Declaration(name)
        return self.declarations[name]

    def _take(self, statement: Statement, unit: ScopingUnit) -> None:
        kind = statement.kind
        if kind == "declare":
            self._declare(statement)
        elif kind == "use":
            self._use(statement)
        elif kind == "implicit":
            self.implicit_none = self.implicit_none or not statement.items
            for rule in statement.items:
                self.implicit.update(dict.fromkeys(rule.value, rule.children[0]))
        elif kind in ("common", "namelist", "equivalence", "cray_pointer"):
            for group in statement.items:
                self._group(kind, group)
        elif kind in ("public", "private"):
            self.access.update({item.value: kind == "private" for item in statement.items})
            self.private = self.private if statement.items else kind == "private"
        elif kind == "entry":
            self._header(statement, unit.kind == "function")
        elif kind == "record":
            for group in statement.items:
                type_node = Node("type", "type", (Node("name", group.value),))
                self._declare(Statement("declare", "", (type_node,), group.children))
        elif kind in ("union", "map"):
            self._within += (ir.Member(f"({kind} {len(self.declarations)})", kind == "map"),)
            self._starts_map = kind == "map"
        elif kind == "end":
            self._within = self._within[:-1]
        elif kind == "import" and statement.name in ("none", "only"):
            self.imports = (self.imports or set()) | {item.value for item in statement.items}
        elif kind in ("missing", "unread", "unread_block"):
            self._unread(statement)
        elif kind == "directive":
            self._directive(statement.name)
        elif kind == "generic":
            self.generics.setdefault(statement.name, []).extend(i.value for i in statement.items)
        elif kind == "enum":
            self._next_enumerator = Node("integer", "0", (), "0")
        self.saves_all = self.saves_all or kind == "save_all"
        self.has_final = self.has_final or kind == "final"

    def _header(self, statement: Statement, is_function: bool) -> None:
        if unread_node(statement) is not None:
            self._unread(statement)
            return
        names = [each.value if each.kind == "name" else "*" for each in statement.items]
        if statement.kind == "entry":  # an argument that some entry lacks may be absent
            for name in sorted(set(names).symmetric_difference(self.dummies) - {"*"}):
                self.declared(name).attributes["optional"] = ABSENT
        for name in names:
            if name == "*" or name not in self.dummies:
                self.dummies.append(name)
            if name != "*":
                self.declared(name).attributes["dummy"] = ABSENT
        if is_function:
            result = self.declared(keyword_value(statement.head, "result").value or statement.name)
            result.attributes["result"] = ABSENT
            self.results.append(result.name)
            for node in statement.head:
                if node.kind == "type":
                    result.type = node

    def _declare(self, statement: Statement) -> None:
        type_node = statement.head[0]
        attributes = {node.value: node.children[0] for node in statement.head[1:]}
        for entity in statement.items:
            shape, length, initial, coshape = entity.children
            declaration = self.declared(entity.value)
            declaration.attributes.update(attributes)
            declaration.within = self._within + (ir.FIRST,) * self._starts_map
            self._starts_map = False
            if type_node is not ABSENT:
                declaration.type = type_node
            if shape is ABSENT:
                shape = attributes.get("dimension", ABSENT)
            if shape is not ABSENT:
                declaration.shape = shape
            if length is not ABSENT:
                declaration.length = length
            if initial is not ABSENT:
                declaration.initial = initial
            if coshape is not ABSENT:
                declaration.attributes["codimension"] = coshape
            if "enumerator" in attributes:
                self._enumerator(declaration)
            if "private" in attributes or "public" in attributes:
                self.access[entity.value] = "private" in attributes

    def _enumerator(self, declaration: Declaration) -> None:
        declaration.type = _INTEGER
        declaration.attributes["parameter"] = ABSENT
        if declaration.initial is ABSENT:
            declaration.initial = self._next_enumerator
        previous = Node("name", declaration.name, (), declaration.name)
        self._next_enumerator = Node("operator", "+", (previous, _ONE))

    def _use(self, statement: Statement) -> None:
        if not statement.head or statement.head[-1].value != "only":
            self.wholesale.append(statement)
        for item in statement.items:
            self.listed.setdefault(item.value, []).append((statement, item.children[0].value))
            if item.value != item.children[0].value:
                self.renamed.add((statement.name, item.children[0].value))

    def _group(self, kind: str, group: Node) -> None:
        if kind == "namelist":
            self.namelists.setdefault(group.value, []).extend(m.value for m in group.children)
            self.declared(group.value)
        elif kind == "common":
            for member in group.children:
                members = self.commons.setdefault(group.value, {})
                members.setdefault(member.value, len(members))
                self.common_of[member.value] = group.value
                declaration = self.declared(member.value)
                if member.children[0] is not ABSENT:
                    declaration.shape = member.children[0]
        elif kind == "equivalence":
            self._equivalence([root_name(member) for member in group.children])
        elif len(group.children) == 2:
            address, pointee = (self.declared(root_name(member)) for member in group.children)
            address.type = _INTEGER
            pointee.attributes["cray"] = group.children[0]

    def _equivalence(self, names: list[str]) -> None:
        groups = [self.equivalent.setdefault(self.declared(name).name, [name]) for name in names]
        largest = max(groups, key=len) if groups else []
        for name in names:
            group = self.equivalent[name]
            if group is not largest:
                largest.extend(group)
                self.equivalent.update(dict.fromkeys(group, largest))

    def _unread(self, statement: Statement) -> None:
        node = unread_node(statement)
        if node is None:
            self.gap = self.gap or gap_of(statement)
            return
        constant = _UNREAD_CONSTANT.fullmatch(node.text.replace(" ", ""))
        if constant is not None and statement.kind != "unread_block":
            declaration = self.declared(constant["name"])
            kind = (node,) if constant["kind"] else ()
            declaration.type = Node("type", constant["type"], kind)
            declaration.attributes["parameter"] = ABSENT
            return
        words = node.names()
        is_own = statement.kind != "unread_block" and not self._is_type
        if words and words[0] in _ABOUT_ITS_OWN_NAMES and is_own:
            del words[0]
        else:
            self.gap = self.gap or UNREAD
        for name in words:
            self.declared(name).attributes["unread"] = ABSENT

    def _directive(self, text: str) -> None:
        found = _THREADPRIVATE.match(text.replace(" ", ""))
        for name in found[1].split(",") if found else ():
            if WORD.fullmatch(name.strip("/")):
                self.declared(name).attributes["threadprivate"] = ABSENT

    def _definition(self, unit: ScopingUnit) -> None:
        if unit.kind == "type":
            self.units[unit.name] = unit
            for node in unit.header.statement.head:
                if node.value in ("private", "public"):
                    self.access[unit.name] = node.value == "private"
            return
        for body in unit.contained:
            self.units[body.name] = body
            self.interfaces.add(body.name)
        if unit.name:
            specifics = self.generics.setdefault(unit.name, [])
            specifics.extend(body.name for body in unit.contained)
            for statement in unit.declarations:
                specifics.extend([item.value for item in statement.items] or [""])

    def _contained(self, unit: ScopingUnit) -> None:
        if unit.kind != "procedure":
            self.units[unit.name] = unit
            self.interfaces.discard(unit.name)
        for statement in unit.declarations:
            if statement.kind == "entry":
                self.declared(statement.name).attributes["entry"] = ABSENT
