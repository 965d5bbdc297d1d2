"""C's types, with 32-bit `int` and 64-bit `long` and pointers, and their forms in the IR."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import field
from functools import cache, cached_property

from depana.frontends import ir
from depana.frontends.records import Enum, dataclass, replace


class Form(Enum):
    VOID = "void"
    BOOL = "bool"
    INTEGER = "integer"
    REAL = "real"
    COMPLEX = "complex"
    POINTER = "pointer"
    ARRAY = "array"
    RECORD = "record"
    FUNCTION = "function"
    UNKNOWN = "unknown"  # named in a header that was not read: it may be any of the others


_KINDS = {
    Form.BOOL: ir.Kind.LOGICAL,
    Form.REAL: ir.Kind.REAL,
    Form.COMPLEX: ir.Kind.COMPLEX,
}


@dataclass(frozen=True, slots=True)
class Field:
    type: CType
    path: tuple[ir.Member, ...]  # through the anonymous members that it is in


@dataclass(frozen=False, slots=True, eq=False)
class StructOrUnion:
    """A struct or union. The members of its anonymous members are among its `fields`."""

    name: str
    fields: dict[str, Field] = field(default_factory=dict)
    layout: tuple[int, int] | None = None  # size and alignment, where they are certain
    has_unknown: bool = False
    rough_size: int = 0


@dataclass(frozen=True, slots=False)
class CType:
    """Qualifiers take no part in equality."""

    form: Form
    bits: int = 0
    signed: bool = True
    is_char: bool = False  # plain `char`, which is signed on some machines only
    target: CType | None = None  # what is pointed to or returned, or an array's element
    length: ir.Expr | None = None
    record: StructOrUnion | None = None
    name: str = ""  # of an unknown type; "" is not even known to be the same as itself
    parameters: tuple[CType, ...] | None = field(default=None, compare=False)  # of a prototype
    const: bool = field(default=False, compare=False)
    volatile: bool = field(default=False, compare=False)
    atomic: bool = field(default=False, compare=False)  # it is `volatile` too
    restrict: bool = field(default=False, compare=False)
    enumerated: bool = field(default=False, compare=False)

    @property
    def inner(self) -> CType:
        return self.target or UNKNOWN

    @property
    def element(self) -> CType:
        return self.inner.element if self.form is Form.ARRAY else self

    @property
    def is_integer(self) -> bool:
        return self.form is Form.INTEGER or self.form is Form.BOOL

    @property
    def is_arithmetic(self) -> bool:
        return self.is_integer or self.form is Form.REAL or self.form is Form.COMPLEX

    @property
    def has_unknown(self) -> bool:
        """A part of it may be an array, whose address any use could take."""
        element = self.element
        return element.form is Form.UNKNOWN or bool(element.record and element.record.has_unknown)

    def is_surely(self, other: CType) -> bool:
        innermost = self
        while innermost.target is not None:
            innermost = innermost.target
        return self == other and (innermost.form is not Form.UNKNOWN or bool(innermost.name))

    @cached_property
    def depth(self) -> int:
        return self.target.depth + 1 if self.target else 0

    def qualified(self, words: Collection[str]) -> CType:
        if not words:
            return self
        if self.form is Form.ARRAY:
            return replace(self, target=self.inner.qualified(words))
        return replace(
            self,
            const=self.const or "const" in words,
            volatile=self.volatile or "volatile" in words or "_Atomic" in words,
            atomic=self.atomic or "_Atomic" in words,
            restrict=self.restrict or "restrict" in words,
        )

    @cached_property
    def dimensions(self) -> tuple[ir.Dimension, ...]:
        if self.form is not Form.ARRAY:
            return ()
        length = self.length
        last: ir.Expr | None = None
        if isinstance(length, ir.Constant):
            last = replace(length, value=int(length.value) - 1)
        elif length is not None:
            last = ir.Operation("-", (length, ir.Constant(1, length.type)), length.type)
        return (ir.Dimension(ZERO, last), *self.inner.dimensions)

    @cached_property
    def lowered(self) -> ir.Type:
        """The type of one element."""
        if self.form is Form.ARRAY:
            return self.inner.lowered
        if self.atomic and self.volatile:
            return replace(replace(self, atomic=False).lowered, atomic=True)
        if self.form is Form.INTEGER:
            return ir.Type(
                ir.Kind.INTEGER, self.bits, self.signed, self.bits < 32 or not self.signed
            )
        if self.form is Form.POINTER:
            return ir.Type(
                ir.Kind.POINTER, 64, target=self.inner.lowered, row=self.inner.dimensions
            )
        if self.record is not None:
            return ir.Type(ir.Kind.RECORD, name=self.record.name)
        return ir.Type(_KINDS.get(self.form, ir.Kind.UNKNOWN), self.bits, self.signed)

    @property
    def rough_size(self) -> int:
        """In bytes, without padding; an array whose length is not a constant counts as empty."""
        if self.record is not None:
            return self.record.layout[0] if self.record.layout else self.record.rough_size
        if self.form is Form.ARRAY:
            length = self.length.value if isinstance(self.length, ir.Constant) else 0
            return self.inner.rough_size * int(length)
        return self.bits // 8

    @property
    def layout(self) -> tuple[int, int] | None:
        """Size and alignment in bytes, where they are constant and certain."""
        if self.record is not None:
            return self.record.layout
        if self.form is Form.ARRAY:
            element = self.inner.layout
            if element is None or not isinstance(self.length, ir.Constant):
                return None
            return element[0] * int(self.length.value), element[1]
        size = self.bits // 8
        return (size, size // 2 if self.form is Form.COMPLEX else size) if size else None


@cache
def integer(bits: int, signed: bool) -> CType:
    return CType(Form.INTEGER, bits, signed)


@cache
def real(bits: int) -> CType:
    return CType(Form.REAL, bits)


def unknown(name: str) -> CType:
    return CType(Form.UNKNOWN, name=name)


def complex_of(part: CType) -> CType:
    return CType(Form.COMPLEX, 2 * part.bits)


def pointer(target: CType) -> CType:
    return CType(Form.POINTER, 64, target=target)


def array(element: CType, length: ir.Expr | None) -> CType:
    return CType(Form.ARRAY, target=element, length=length)


VOID = CType(Form.VOID)
UNKNOWN = CType(Form.UNKNOWN)
BOOL = CType(Form.BOOL, 8, False)
CHAR = CType(Form.INTEGER, 8, is_char=True)
INT, UNSIGNED = integer(32, True), integer(32, False)
LONG, SIZE = integer(64, True), integer(64, False)
FLOAT, DOUBLE = real(32), real(64)
ZERO = ir.Constant(0, ir.INTEGER)

_WIDTHS = {"char": 8, "short": 16, "long": 64, "__int128": 128}


def named(words: Collection[str]) -> CType:
    """The type that keywords such as `unsigned long int` name."""
    if "void" in words or "_Bool" in words:
        return VOID if "void" in words else BOOL
    if "float" in words or "double" in words or list(words) == ["_Complex"]:
        part = real(32 if "float" in words else 128 if "long" in words else 64)
        return complex_of(part) if "_Complex" in words else part
    if "_Complex" in words:
        return UNKNOWN
    if list(words) == ["char"]:
        return CHAR
    return integer(next((_WIDTHS[w] for w in words if w in _WIDTHS), 32), "unsigned" not in words)


def promoted(given: CType) -> CType:
    return INT if given.is_integer and given.bits < 32 else given


def common(left: CType, right: CType) -> CType:
    """The usual arithmetic conversions."""
    if not (left.is_arithmetic and right.is_arithmetic):
        return UNKNOWN
    if left.is_integer and right.is_integer:
        wider = max(promoted(left), promoted(right), key=lambda t: (t.bits, not t.signed))
        return integer(wider.bits, wider.signed)
    inexact = [each for each in (left, right) if not each.is_integer]
    part = real(max(each.bits // (2 if each.form is Form.COMPLEX else 1) for each in inexact))
    return complex_of(part) if Form.COMPLEX in (left.form, right.form) else part


def holds_all_of(target: CType, source: CType) -> bool:
    """Whether one integer type has every value of another."""
    if target.signed == source.signed:
        return target.bits >= source.bits
    return target.signed and target.bits > source.bits
