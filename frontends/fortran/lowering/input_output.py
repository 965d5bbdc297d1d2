"""READ, WRITE, PRINT and the file statements, each as one Opaque."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.lowering.emitter import Emitter
from depana.frontends.fortran.parsing.syntax import (
    ABSENT,
    Node,
    Statement,
    keyword_value,
    root_name,
)
from depana.frontends.fortran.semantics.designators import as_value, cells_of, hidden_name
from depana.frontends.fortran.semantics.effects import Effects
from depana.frontends.fortran.semantics.symbols import (
    ANY_RANK,
    Cells,
    Data,
    Namelist,
    TypedValue,
    Unknown,
)
from depana.frontends.records import replace

_WRITTEN: Final = frozenset(("iostat", "iomsg", "size", "newunit", "id"))
_READ_BY_INQUIRE: Final = frozenset(("unit", "file", "id", "err"))
_POSITIONAL: Final = ("unit", "fmt")


def input_output(emitter: Emitter, statement: Statement) -> None:
    transfer = _Transfer(emitter, statement)
    effects = transfer.effects.opaque(transfer.ordered)
    emitter.evaluate(replace(effects, keeps_defaults=transfer.is_whole and transfer.is_listed))
    emitter.may_jump(statement.labels, f"a failure of the {statement.name.upper()} statement")


def _names_read_in(items: tuple[Node, ...]) -> list[str]:
    names: list[str] = []
    for item in items:
        names += _names_read_in(item.children[3:]) if item.kind == "implied" else [root_name(item)]
    return names


class _Transfer:
    def __init__(self, emitter: Emitter, statement: Statement) -> None:
        self.effects: Effects = Effects(f"the {statement.name.upper()} statement")
        self.ordered = True
        self.is_listed = False  # it is list-directed
        self.is_whole = False  # a READ from a variable, of plain items, that has no way to fail
        self._context = emitter.context
        self._verb = statement.name
        has_status = keyword_value(statement.head, "iostat") is not ABSENT
        self._completes = not statement.labels and not has_status
        for position, node in enumerate(statement.head):
            if node.kind == "keyword":
                self._specifier(node.value, node.children[0])
            else:
                self._specifier(_POSITIONAL[min(position, 1)], node)
        if self._verb == "read":  # in `read n, a(n)` the subscript is the new n
            self._context.unsettled = frozenset(_names_read_in(statement.items))
        is_plain = all(each.kind in ("name", "apply", "member") for each in statement.items)
        is_plain = is_plain and bool(statement.items) and not self.effects.writes
        self.is_whole = self._verb == "read" and not self.ordered and self._completes and is_plain
        self._items(statement.items, True)
        self._context.unsettled = frozenset()

    def _specifier(self, keyword: str, node: Node) -> None:
        self.is_listed = self.is_listed or (keyword == "fmt" and node.kind == "star")
        if node.kind in ("star", "integer"):
            return
        group = self._context.find(node.value) if node.kind == "name" else None
        if isinstance(group, Namelist):
            self._namelist(group)
            return
        thing = self._context.designate(node)
        value = as_value(thing, node.text)
        kind = value.expr.type.kind
        if keyword == "unit" and kind is ir.Kind.TEXT and self._verb in ("read", "write"):
            self.ordered = False
        if keyword == "unit" and self._verb == "write" and kind in (ir.Kind.TEXT, ir.Kind.UNKNOWN):
            self.effects.write(thing, node.text, self._completes and not value.rank)
        elif keyword in _WRITTEN or (self._verb == "inquire" and keyword not in _READ_BY_INQUIRE):
            self.effects.write(thing, node.text, keyword == "iostat")
            if keyword == "id":
                self.effects.reads.append(value.expr)
        elif keyword in ("fmt", "nml") and not isinstance(thing, Cells | TypedValue):
            self.effects.write(thing, node.text)  # it may be a namelist
        else:
            self.effects.reads.append(value.expr)

    def _namelist(self, group: Namelist) -> None:
        context = self._context
        outer = context.scope, context.bound
        context.scope, context.bound = group.scope, {}
        for name in group.names:
            entity = context.variable(name)
            if isinstance(entity, Data):
                self._item(cells_of(context, entity), name)
            elif isinstance(entity, Unknown):
                self.effects.write(hidden_name(context, name, entity), name)
        context.scope, context.bound = outer

    def _items(self, nodes: tuple[Node, ...], is_outermost: bool) -> None:
        context = self._context
        for node in nodes:
            if node.kind == "implied":
                self._implied(node, is_outermost)
            elif node.kind in ("paren", "complex"):
                self._items(node.children, is_outermost)
            else:
                thing = context.designate(node)
                if isinstance(thing, Cells):
                    self._item(thing, node.text)
                elif self._verb == "read":
                    self.effects.write(thing, node.text)
                else:
                    self.effects.reads.append(as_value(thing, node.text).expr)

    def _item(self, cells: Cells, text: str) -> None:
        # A derived type may have input and output procedures of its own.
        self.effects.may_run_code(cells.typed.type.kind is ir.Kind.RECORD)
        if self._verb == "read":  # in a list, a null value or a slash leaves an item as it was
            self.effects.write(cells, text, self.is_whole and not self.is_listed)
        else:
            self.effects.reads.append(cells.elements(text))

    def _implied(self, node: Node, is_outermost: bool) -> None:
        context = self._context
        self.effects.reads.append(context.implied_index(node).expr)
        index = context.designate(Node("name", node.value, (), node.value))
        self.effects.write(index, node.value, is_outermost and self._completes)
        if isinstance(index, Cells):
            self.effects.indexes.append(index.elements(node.value))
        outer = context.bound
        many = TypedValue(ir.Opaque(f"the implied DO over {node.value}", ir.INTEGER), ANY_RANK)
        context.bound = {**outer, node.value: many}
        context.implied_dos += 1
        self._items(node.children[3:], False)
        context.implied_dos -= 1
        context.bound = outer
