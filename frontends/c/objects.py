"""Objects, which are what C calls lvalues, and how subscripts, members and pointers select them."""

from __future__ import annotations

from depana.frontends import ir
from depana.frontends.c import types, values
from depana.frontends.c.types import CType, Form
from depana.frontends.c.values import Rvalue
from depana.frontends.records import dataclass

_ANY = ir.Dimension(None, None)


@dataclass(frozen=True, slots=True)
class Object:
    """If it is a row of an array, its last Index still lacks some subscripts."""

    base: ir.Variable | ir.Expr
    path: tuple[ir.Index | ir.Member, ...]
    type: CType
    text: str

    @property
    def ref(self) -> ir.Ref:
        return ir.Ref(self.base, self.path, self.type.lowered, self.text)

    @property
    def is_row(self) -> bool:
        last = self.path[-1] if self.path else None
        return isinstance(last, ir.Index) and len(last.subscripts) < len(last.dimensions)

    def element(self, subscript: ir.Expr | ir.Section, text: str) -> Object:
        """Of an array."""
        if self.is_row and isinstance(last := self.path[-1], ir.Index):
            path = (*self.path[:-1], ir.Index((*last.subscripts, subscript), last.dimensions))
        else:
            path = (*self.path, ir.Index((subscript,), self.type.dimensions))
        return Object(self.base, path, self.type.inner, text)

    def every_element(self) -> ir.Ref:
        whole = self
        while whole.type.form is Form.ARRAY:
            whole = whole.element(ir.Section(), self.text)
        return whole.ref

    def member(self, name: str, text: str) -> Object:
        record = self.type.record
        found = record.fields.get(name) if record else None
        # Of a record whose definition was not read, any member may share storage with any other.
        field = found or types.Field(types.UNKNOWN, (ir.Member(name, overlaid=True),))
        ctype = field.type.qualified(["volatile"] if self.type.volatile else [])
        return Object(self.base, (*self.path, *field.path), ctype, text)

    def address(self) -> Rvalue:
        ctype = types.pointer(self.type)
        if self.type.form is Form.ARRAY and not self.is_row:
            return values.operation("view", ctype, self.decayed())
        return Rvalue(ir.Address(self.ref, ctype.lowered), ctype)

    def decayed(self) -> Rvalue:
        """An array as a value: a pointer to its first element."""
        return self.element(types.ZERO, self.text).address()

    def read(self) -> Rvalue:
        if self.type.form is Form.ARRAY:
            return self.decayed()
        if self.type.form is Form.FUNCTION:
            return values.opaque("a function's address", types.pointer(self.type), self.ref)
        if self.type.volatile:
            return Rvalue(self.volatile_access(reads=(self.ref,)), self.type)
        return Rvalue(self.ref, self.type)

    def volatile_access(
        self, reads: tuple[ir.Expr, ...], defines: tuple[ir.Ref, ...] = ()
    ) -> ir.Opaque:
        is_ordered = not (isinstance(self.base, ir.Variable) and self.base.changes_unseen)
        reason = f"the volatile or atomic access to {self.text}"
        return ir.Opaque(reason, self.type.lowered, reads, defines=defines, ordered=is_ordered)


def whole(variable: ir.Variable, ctype: CType, text: str = "") -> Object:
    return Object(variable, (), ctype, text or variable.name)


def pointed_to(pointer: Rvalue, subscript: ir.Expr | ir.Section, text: str) -> Object:
    """`pointer[subscript]`."""
    if pointer.type.form is not Form.POINTER:
        reason = f"the unknown type of what {text} selects from"
        pointer = values.opaque(reason, types.pointer(types.UNKNOWN), pointer.expr)
    row = pointer.type.inner.dimensions
    index = ir.Index((subscript,), (_ANY, *row) if row else ())
    return Object(pointer.expr, (index,), pointer.type.inner, text)


def dereferenced(pointer: Rvalue, text: str) -> Object:
    """`*pointer`."""
    expr = pointer.expr
    if isinstance(expr, ir.Address) and pointer.type.form is Form.POINTER:
        return Object(expr.target.base, expr.target.path, pointer.type.inner, text)
    return pointed_to(pointer, types.ZERO, text)
