"""Types of results, and integer constant expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.semantics.symbols import ANY_RANK

REAL: Final = ir.Type(ir.Kind.REAL, 32)
DOUBLE: Final = ir.Type(ir.Kind.REAL, 64)
COMPLEX: Final = ir.Type(ir.Kind.COMPLEX, 32)  # the bits of one part
DOUBLE_COMPLEX: Final = ir.Type(ir.Kind.COMPLEX, 64)
TEXT: Final = ir.Type(ir.Kind.TEXT)
ZERO: Final = ir.Constant(0, ir.INTEGER)
ONE: Final = ir.Constant(1, ir.INTEGER)
TRUE: Final = ir.Constant(1, ir.LOGICAL)
NUMERIC: Final = (ir.Kind.INTEGER, ir.Kind.REAL, ir.Kind.COMPLEX)  # each converts to the next
_LARGEST: Final = 1 << 128


def _quotient(left: int, right: int) -> int:
    size = abs(left) // abs(right)
    return size if (left < 0) == (right < 0) else -size


def _power(base: int, exponent: int) -> int:
    if not 0 <= exponent <= 128:
        raise ArithmeticError
    return int(base**exponent)


_UNARY: Final[dict[str, Callable[[int], int]]] = {
    "neg": operator.neg,
    "abs": abs,
    "not": operator.not_,
    "~": operator.invert,
    "convert": operator.pos,
}
_BINARY: Final[dict[str, Callable[[int, int], int]]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "rem": lambda left, right: left - right * _quotient(left, right),
    "modulo": operator.mod,
    "**": _power,
    "min": min,
    "max": max,
    **dict.fromkeys(("&", "and"), operator.and_),
    **dict.fromkeys(("|", "or"), operator.or_),
    **dict.fromkeys(("==", "eqv"), operator.eq),
    **dict.fromkeys(("!=", "neqv"), operator.ne),
    "^": operator.xor,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def folded(expr: ir.Expr | None) -> int | None:
    """The value of an integer or logical constant expression."""
    if isinstance(expr, ir.Constant):
        return expr.value if isinstance(expr.value, int) else None
    if not isinstance(expr, ir.Operation) or expr.type.kind not in (
        ir.Kind.INTEGER,
        ir.Kind.LOGICAL,
    ):
        return None
    values: list[int] = []
    for operand in expr.operands:
        value = folded(operand)
        if value is None:
            return None
        values.append(value)
    if expr.operator == "?:":
        return values[1] if values[0] else values[2]
    if len(values) == 1 and expr.operator in _UNARY:
        return int(_UNARY[expr.operator](values[0]))
    if len(values) < 2 or expr.operator not in _BINARY:
        return None
    result = values[0]
    try:
        for value in values[1:]:
            result = int(_BINARY[expr.operator](result, value))
    except ArithmeticError:
        return None
    return result if abs(result) < _LARGEST else None


def integer(value: int) -> ir.Constant:
    return ir.Constant(value, ir.INTEGER)


def common_type(left: ir.Type, right: ir.Type) -> ir.Type:
    """The type of `left + right`."""
    if left is right:
        return left
    if left.kind is not right.kind and (left.kind not in NUMERIC or right.kind not in NUMERIC):
        return ir.UNKNOWN
    if left.kind is not right.kind and ir.Kind.INTEGER in (left.kind, right.kind):
        return right if left.kind is ir.Kind.INTEGER else left
    kind = ir.Kind.COMPLEX if right.kind is ir.Kind.COMPLEX else left.kind
    bits = max(left.bits, right.bits) if left.bits and right.bits else 0
    return left if left.kind is kind and left.bits == bits else ir.Type(kind, bits)


def common_rank(left: int, right: int) -> int:
    """The rank of an elementwise operation."""
    return max(left, right) if left > 0 or right > 0 or left == right else ANY_RANK


def converted(expr: ir.Expr, to: ir.Type) -> ir.Expr:
    """`expr` as an assignment to a variable of type `to` stores it."""
    if expr.type.kind is to.kind or not (to.kind in NUMERIC or to.kind is ir.Kind.LOGICAL):
        return expr
    return ir.Operation("convert", (expr,), to, text_of(expr))


def combine(name: str, left: ir.Expr, right: ir.Expr) -> ir.Expr:
    """Integer arithmetic that the user did not write, kept as small as is easy."""
    if (right == ZERO and name in "+-") or (right == ONE and name in "*/"):
        return left
    operation = ir.Operation(name, (left, right), ir.INTEGER)
    value = folded(operation)
    return operation if value is None else integer(value)


def text_of(expr: ir.Expr) -> str:
    if isinstance(expr, ir.Constant):
        return str(expr.value)
    return "" if isinstance(expr, (ir.Address, ir.Opaque)) else expr.text
