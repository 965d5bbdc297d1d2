"""Expressions to the IR."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import ABSENT, Node
from depana.frontends.fortran.semantics import calls, designators
from depana.frontends.fortran.semantics.arithmetic import (
    COMPLEX,
    DOUBLE,
    NUMERIC,
    REAL,
    TEXT,
    common_rank,
    common_type,
)
from depana.frontends.fortran.semantics.builtin_modules import LIBRARY_PREFIXES
from depana.frontends.fortran.semantics.context import NameContext
from depana.frontends.fortran.semantics.designators import as_value
from depana.frontends.fortran.semantics.symbols import (
    ANY_RANK,
    Cells,
    Data,
    Designated,
    Hidden,
    Intrinsic,
    Scope,
    TypedValue,
    Unknown,
)
from depana.frontends.fortran.semantics.types import character_length, declared_type, with_kind

_DESIGNATORS: Final = frozenset(("name", "apply", "member", "image"))
_ARITHMETIC: Final = frozenset(("+", "-", "*", "/", "**"))
_COMPARISONS: Final = {"==": "==", "/=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_LOGICAL: Final = {f".{word}.": word for word in ("and", "or", "not", "eqv", "neqv")}
_BITWISE: Final = {".and.": "&", ".or.": "|", ".neqv.": "^", ".not.": "~"}  # an old extension
_BOZ_BASES: Final = {"b": 2, "o": 8, "z": 16}


class Expressions(NameContext):
    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        # By their text, outside constructs that bind names. Most designators are repeated.
        self._cells: dict[str, Cells] = {}
        self._values: dict[str, TypedValue] = {}

    def _is_ordinary(self) -> bool:
        return not (self.bound or self.indirect or self.unsettled) and self.scope is self.routine

    def value(self, node: Node) -> TypedValue:
        kind = node.kind
        if kind in _DESIGNATORS:
            is_ordinary = self._is_ordinary()
            value = self._values.get(node.text) if is_ordinary else None
            if value is None:
                value = as_value(self.designate(node), node.text)
                if is_ordinary and node.text in self._cells:
                    self._values[node.text] = value
            return value
        if kind == "operator":
            return self._operation(node)
        if kind == "integer":
            return TypedValue(ir.Constant(int(node.value), self._literal_type(node, ir.INTEGER)))
        if kind == "paren":
            return self.value(node.children[0])
        return self._other(node)

    def designate(self, node: Node) -> Designated:
        if node.kind not in _DESIGNATORS:
            return self.value(node)
        if not self._is_ordinary():
            return self._designate(node)
        thing: Designated | None = self._cells.get(node.text)
        if thing is None:
            thing = self._designate(node)
            if isinstance(thing, Cells):
                self._cells[node.text] = thing
        return thing

    def _designate(self, node: Node) -> Designated:
        kind = node.kind
        if kind == "name":
            return self._name(node.value)
        if kind == "apply":
            return calls.applied(self, node)
        if kind == "member":
            thing = self.designate(node.children[0])
            return designators.member(thing, node) or calls.bound_procedure(thing, node)
        reason = f"the coarray reference {node.text}"
        hidden = designators.hide(self.designate(node.children[0]), node.text, reason)
        return designators.hidden_applied(self, hidden, node.children[1:])

    def _name(self, name: str) -> Designated:
        if name.startswith(LIBRARY_PREFIXES) and self._is_library_constant(name):
            return TypedValue(ir.Constant(name, ir.UNKNOWN))
        entity = self.variable(name)
        if isinstance(entity, Data):
            return (
                designators.cells_of(self, entity)
                if entity.value is None
                else TypedValue(entity.value)
            )
        if isinstance(entity, TypedValue):
            self.inlined += entity.weight
            return entity
        if isinstance(entity, (Cells, Hidden)):
            return entity
        if isinstance(entity, Unknown):
            return designators.hidden_name(self, name, entity)
        if isinstance(entity, Intrinsic):
            return TypedValue(
                ir.Constant(name, ir.INTEGER if name.endswith("_unit") else ir.UNKNOWN)
            )
        return calls.procedure_as_value(self, name, entity)

    def _is_library_constant(self, name: str) -> bool:
        scope = self.scope
        return (
            self.find(name) is None and scope.implicit_type(name) is ABSENT and not scope.any_gap()
        )

    def _literal_type(self, node: Node, default: ir.Type) -> ir.Type:
        return with_kind(self, default, node.children[0] if node.children else ABSENT)

    def _other(self, node: Node) -> TypedValue:
        kind = node.kind
        if kind == "real":
            default = DOUBLE if "d" in node.value else REAL
            default = ir.Type(ir.Kind.REAL, 128) if "q" in node.value else default
            return TypedValue(ir.Constant(node.value, self._literal_type(node, default)))
        if kind == "logical":
            return TypedValue(ir.Constant(int(node.value == ".true."), ir.LOGICAL))
        if kind == "text":
            return TypedValue(ir.Constant(node.value, TEXT))
        if kind == "boz":  # its bits may be a negative number, or a real
            return TypedValue(ir.Constant(_boz(node), ir.Type(ir.Kind.INTEGER)))
        if kind == "complex":
            parts = tuple(self.value(part).expr for part in node.children)
            type = common_type(common_type(COMPLEX, parts[0].type), parts[1].type)
            if all(isinstance(part, ir.Constant) for part in parts):
                return TypedValue(ir.Constant(node.text, type))
            return TypedValue(ir.Operation("cmplx", parts, type, node.text))
        if kind == "conditional":
            return self._conditional(node)
        if kind in ("array", "implied"):
            return self._constructor(node)
        if kind == "unread":
            for name in node.names():  # contained routines must see these as the host's
                if name[0] != "_" and self.scope.implicit_type(name) is not ABSENT:
                    self.variable(name)
            return TypedValue(
                ir.Opaque(node.value, ir.UNKNOWN, reach=ir.Reach.EVERYTHING), ANY_RANK
            )
        reads = tuple(self.value(child).expr for child in node.children if child is not ABSENT)
        return TypedValue(ir.Opaque(node.text or "a missing value", ir.UNKNOWN, reads), ANY_RANK)

    def _conditional(self, node: Node) -> TypedValue:
        test, chosen, other = [self.value(part) for part in node.children]
        model = other if node.children[1] is ABSENT else chosen
        # The operands of "?:" are scalars; `merge` reads no less.
        operator = "merge" if chosen.rank or other.rank else "?:"
        operands = (test.expr, chosen.expr, other.expr)
        expr = ir.Operation(operator, operands, model.expr.type, node.text)
        return TypedValue(expr, model.rank, model.typed)

    def implied_index(self, node: Node) -> TypedValue:
        """What the index of an implied DO stands for: any value, got from the bounds."""
        bounds = tuple(self.value(part).expr for part in node.children[:3] if part is not ABSENT)
        return TypedValue(ir.Opaque(f"the implied DO over {node.value}", ir.INTEGER, bounds))

    def _constructor(self, node: Node) -> TypedValue:
        items, outer = node.children, self.bound
        first: TypedValue | None = None
        operands: list[ir.Expr] = []
        if node.kind == "implied":
            index = self.implied_index(node)
            operands.append(index.expr)
            # A subscript such as `i + 1` takes many values too, so it is treated like a vector.
            hidden = self.find(node.value)
            is_typed = isinstance(hidden, Data) and hidden.typed.type.kind is ir.Kind.INTEGER
            type = (
                hidden.typed.type
                if isinstance(hidden, Data) and is_typed
                else ir.Type(ir.Kind.INTEGER)
            )
            many = TypedValue(ir.Opaque(f"the implied DO over {node.value}", type), ANY_RANK)
            items, self.bound = items[3:], {**outer, node.value: many}
        elif items and items[0].kind == "type":
            typed = declared_type(self, items[0])
            if items[0].value == "character" and character_length(items[0]) is not ABSENT:
                operands.append(self.value(character_length(items[0])).expr)
            items, first = items[1:], TypedValue(ir.Constant("", typed.type), 0, typed)
        self.implied_dos += node.kind == "implied"
        values = [self.value(item) for item in items]
        self.implied_dos -= node.kind == "implied"
        self.bound = outer
        first = first or next(iter(values), TypedValue(ir.Constant("", ir.UNKNOWN)))
        operands += [value.expr for value in values]
        return TypedValue(
            ir.Operation("array", tuple(operands), first.expr.type, node.text), 1, first.typed
        )

    def _operation(self, node: Node) -> TypedValue:
        symbol = node.value
        left = self.value(node.children[0])
        right = self.value(node.children[1]) if len(node.children) == 2 else left
        name, type = _intrinsic_operation(symbol, left.expr.type, right.expr.type)
        conforms = left.rank == right.rank != ANY_RANK or not left.rank or not right.rank
        if (
            not name
            or not conforms
            or ir.Kind.UNKNOWN in (left.expr.type.kind, right.expr.type.kind)
        ):
            operands = [left, right][: len(node.children)]
            defined = calls.defined_operation(self, node, operands, bool(name))
            if defined is not None:
                return defined
            if not name:
                name, type = _extension(symbol, left.expr.type, right.expr.type)
        rank = common_rank(left.rank, right.rank)
        if len(node.children) == 2:
            return TypedValue(ir.Operation(name, (left.expr, right.expr), type, node.text), rank)
        if name == "+":
            return left
        if name == "-" and isinstance(left.expr, ir.Constant) and isinstance(left.expr.value, int):
            return TypedValue(ir.Constant(-left.expr.value, type))
        return TypedValue(
            ir.Operation("neg" if name == "-" else name, (left.expr,), type, node.text), rank
        )


def _boz(node: Node) -> int | str:
    try:
        value = int(node.value[1:], _BOZ_BASES[node.value[0]])
    except ValueError:
        return node.text
    return value if 0 <= value < 1 << 7 else node.text


def _intrinsic_operation(symbol: str, left: ir.Type, right: ir.Type) -> tuple[str, ir.Type]:
    """The IR's operator and the result's type; "" where the standard gives it no meaning."""
    first, second = left.kind, right.kind
    if first is ir.Kind.UNKNOWN or second is ir.Kind.UNKNOWN:
        if ir.Kind.RECORD in (first, second):
            return "", ir.UNKNOWN
        if symbol in _ARITHMETIC or symbol == "//":
            return symbol, TEXT if symbol == "//" else ir.UNKNOWN
        return _COMPARISONS.get(symbol) or _LOGICAL.get(symbol, ""), ir.LOGICAL
    if first in NUMERIC and second in NUMERIC:
        if symbol in _ARITHMETIC:
            return symbol, common_type(left, right)
        is_ordered = ir.Kind.COMPLEX not in (first, second) or symbol in ("==", "/=")
        return _COMPARISONS.get(symbol, "") if is_ordered else "", ir.LOGICAL
    if first is second is ir.Kind.LOGICAL:
        return _LOGICAL.get(symbol, ""), ir.LOGICAL
    if first is second is ir.Kind.TEXT:
        return ("//", TEXT) if symbol == "//" else (_COMPARISONS.get(symbol, ""), ir.LOGICAL)
    return "", ir.UNKNOWN


def _extension(symbol: str, left: ir.Type, right: ir.Type) -> tuple[str, ir.Type]:
    """What some compilers take, such as `.and.` on integers: a function of the values."""
    if left.kind is right.kind is ir.Kind.INTEGER and symbol in _BITWISE:
        return _BITWISE[symbol], common_type(left, right)
    return f"operator({symbol})", ir.UNKNOWN
