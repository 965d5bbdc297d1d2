"""Typed values, and C's conversions and operators on them. Integer constants are folded."""

from __future__ import annotations

import re
from collections.abc import Iterator

from depana.frontends import ir
from depana.frontends.c import types
from depana.frontends.c.types import CType, Form
from depana.frontends.records import dataclass, replace
from depana.frontends.source.preprocess import conditions

_TRUTH_OPERATORS = frozenset({*conditions.COMPARISONS, "not", "&&", "||"})
_WHOLE_REAL = re.compile(r"(\d{1,7})\.?0*(?:[eE]\+?(\d))?")


@dataclass(frozen=True, slots=True)
class Rvalue:
    expr: ir.Expr
    type: CType

    @property
    def number(self) -> int | None:
        """The value of an integer constant."""
        if isinstance(self.expr, ir.Constant) and isinstance(self.expr.value, int):
            return self.expr.value if self.type.is_integer else None
        return None


def constant(number: int, ctype: CType = types.INT) -> Rvalue:
    number = conditions.wrapped(number, ctype.bits, ctype.signed)
    return Rvalue(ir.Constant(number, ctype.lowered), ctype)


def operation(operator: str, ctype: CType, *operands: Rvalue, text: str = "") -> Rvalue:
    exprs = tuple(operand.expr for operand in operands)
    return Rvalue(ir.Operation(operator, exprs, ctype.lowered, text), ctype)


def opaque(reason: str, ctype: CType, *reads: ir.Expr) -> Rvalue:
    return Rvalue(ir.Opaque(reason, ctype.lowered, reads), ctype)


def anything(reason: str, *reads: ir.Expr, missing: str = "") -> Rvalue:
    """What may read and write every variable."""
    value = ir.Opaque(reason, ir.UNKNOWN, reads, reach=ir.Reach.EVERYTHING, missing=missing)
    return Rvalue(value, types.UNKNOWN)


def unknown_constant(name: str, ctype: CType) -> Rvalue:
    """A value that is the same wherever it has this name."""
    return operation("constant", ctype, Rvalue(ir.Constant(name, ir.Type(ir.Kind.TEXT)), ctype))


NOTHING = Rvalue(ir.Constant(0, ir.UNKNOWN), types.VOID)


def literal(text: str) -> Rvalue:
    """A number or a character constant."""
    if text.endswith("'"):
        code = conditions.character_literal(text)
        if code is None or text[0] == "U":
            return unknown_constant(text, types.UNSIGNED if text[0] == "U" else types.INT)
        return constant(code)
    if whole := conditions.integer_literal(text):
        number, suffix = whole
        signs = [False] if "u" in suffix else [True, False] if text[0] == "0" else [True]
        widths = (64, 128) if "l" in suffix else (32, 64, 128)
        fits = (types.integer(b, s) for b in widths for s in signs if number < 1 << (b - s))
        return constant(number, next(fits, types.SIZE))
    suffix = re.split(r"[\d.]", text.lower())[-1]
    ctype = types.real(32 if "f" in suffix else 128 if "l" in suffix else 64)
    if "i" in suffix or "j" in suffix:
        ctype = types.complex_of(ctype)
    elif text.isdigit() or suffix not in ("", "f", "l"):
        ctype = types.UNKNOWN
    return Rvalue(ir.Constant(text, ctype.lowered), ctype)


def converted(value: Rvalue, target: CType) -> Rvalue:
    """As by assignment or a cast."""
    source = value.type
    if source.is_surely(target) or target.form in (
        Form.VOID,
        Form.RECORD,
        Form.ARRAY,
        Form.FUNCTION,
    ):
        return value if source is target else Rvalue(value.expr, target)
    if target.form is Form.BOOL:
        return truth(value, target)
    if target.form is Form.POINTER:
        return _as_pointer(value, target)
    number = _whole_number(value) if source.form is Form.REAL else value.number
    if number is not None and target.is_integer and not (target.is_char and number & 128):
        return constant(number, target)
    if number is not None and target.form is Form.REAL and abs(number) < 1 << 11:
        return Rvalue(ir.Constant(f"{number}.0", target.lowered), target)
    if source.is_char:
        return operation("char", target, value)
    if source.form is Form.POINTER:
        # What is done with the number is not followed, so this is where the pointer escapes.
        return opaque("a pointer that is used as a number", target, value.expr)
    lowered = target.lowered
    if target.is_integer and source.is_integer and not types.holds_all_of(target, source):
        lowered = replace(lowered, wraps=True)
    return Rvalue(ir.Operation("convert", (value.expr,), lowered), target)


def _whole_number(value: Rvalue) -> int | None:
    """The value of a literal such as `1e6`, if every `double` holds it exactly and an `int` can."""
    text = str(value.expr.value) if isinstance(value.expr, ir.Constant) else ""
    match = _WHOLE_REAL.fullmatch(text)
    number = int(match[1]) * 10 ** int(match[2] or 0) if match else 1 << 31
    return number if number < 1 << 31 else None


def _as_pointer(value: Rvalue, target: CType) -> Rvalue:
    expr = value.expr
    if value.number == 0 or (isinstance(expr, ir.Constant) and value.type.form is Form.POINTER):
        return Rvalue(ir.Constant(0, target.lowered), target)
    if value.type.form is not Form.POINTER:
        what = "a number" if value.type.is_integer else "a value of unknown type"
        return opaque(f"a pointer that is made from {what}", target, expr)
    if isinstance(expr, ir.Operation) and expr.operator == "allocate":
        return Rvalue(replace(expr, type=target.lowered), target)
    return operation("view", target, value, text=text_of(value))


def text_of(value: Rvalue) -> str:
    """What a message calls it. An address goes by the name of its object."""
    expr = value.expr
    return expr.target.text if isinstance(expr, ir.Address) else getattr(expr, "text", "")


def promoted(value: Rvalue) -> Rvalue:
    return converted(value, types.promoted(value.type))


def truth(value: Rvalue, ctype: CType = types.INT) -> Rvalue:
    """`value != 0`."""
    if (number := value.number) is not None:
        return constant(number != 0, ctype)
    expr = value.expr
    if isinstance(expr, ir.Operation) and expr.operator in _TRUTH_OPERATORS:
        return Rvalue(replace(expr, type=ctype.lowered), ctype)
    if value.type.form is Form.BOOL:
        return converted(value, ctype)
    text = getattr(expr, "text", "")
    value = promoted(value)
    return operation("!=", ctype, value, converted(constant(0), value.type), text=text)


def condition(value: Rvalue) -> Rvalue:
    """As the test of an `if`: an integer stands as it is, since any but 0 is true."""
    return value if value.type.is_integer else truth(value)


def unary(sign: str, value: Rvalue, text: str = "") -> Rvalue:
    value = condition(value) if sign == "!" else promoted(value)
    ctype = types.INT if sign == "!" else value.type
    if (number := value.number) is not None:
        return constant(conditions.UNARY[sign](number), ctype)
    if sign == "+":
        return value
    return operation({"-": "neg", "!": "not"}.get(sign, sign), ctype, value, text=text)


def binary(sign: str, left: Rvalue, right: Rvalue, text: str = "") -> Rvalue:
    """Any operator that evaluates both its operands."""
    if Form.POINTER in (left.type.form, right.type.form):
        return _with_pointer(sign, left, right, text)
    is_real_bound = left.type.is_integer and right.type == types.DOUBLE
    if is_real_bound and sign in conditions.COMPARISONS and _whole_number(right) is not None:
        # `i < 1e6` holds just where `i < 1000000` does.
        right = converted(right, types.INT)
    ctype = types.common(left.type, right.type)
    if sign in ("<<", ">>") or ctype.form is Form.UNKNOWN:
        left, right = promoted(left), promoted(right)
        ctype = left.type if sign in ("<<", ">>") else ctype
    else:
        left, right = converted(left, ctype), converted(right, ctype)
    result = types.INT if sign in conditions.COMPARISONS else ctype
    if left.number is not None and right.number is not None:
        number = conditions.calculate(sign, left.number, right.number, ctype.bits)
        if number is not None:
            return constant(number, result)
    return operation("rem" if sign == "%" else sign, result, left, right, text=text)


def _with_pointer(sign: str, left: Rvalue, right: Rvalue, text: str) -> Rvalue:
    if sign in conditions.COMPARISONS:
        pointer = left.type if left.type.form is Form.POINTER else right.type
        left, right = (converted(v, pointer) if v.number == 0 else v for v in (left, right))
        return operation(sign, types.INT, left, right, text=text)
    if sign == "+" and left.type.form is not Form.POINTER:
        left, right = right, left
    if sign == "-" and right.type.form is Form.POINTER:
        return operation("pointer difference", types.LONG, left, right, text=text)
    if sign == "-" and right.type.form is Form.UNKNOWN:
        return opaque("arithmetic on a value of unknown type", types.UNKNOWN, left.expr, right.expr)
    if sign not in ("+", "-"):
        return opaque("invalid arithmetic on a pointer", types.UNKNOWN, left.expr, right.expr)
    if left.type.inner.form is Form.VOID:
        moved = _with_pointer(sign, converted(left, types.pointer(types.CHAR)), right, text)
        return converted(moved, left.type)
    return operation(sign, left.type, left, offset(right), text=text)


def offset(value: Rvalue) -> Rvalue:
    """As a subscript."""
    return promoted(value) if value.type.is_integer else converted(value, types.LONG)


def choice_type(then: Rvalue, otherwise: Rvalue) -> CType:
    """The type of `c ? then : otherwise`."""
    first, second = then.type, otherwise.type
    if Form.VOID in (first.form, second.form):
        return types.VOID
    if first.form is Form.POINTER and second.form is Form.POINTER:
        if isinstance(then.expr, ir.Constant) or isinstance(otherwise.expr, ir.Constant):
            return second if isinstance(then.expr, ir.Constant) else first
        if first != second and Form.VOID in (first.inner.form, second.inner.form):
            return types.pointer(types.VOID)
        return second if second.inner.element.volatile else first
    whole = (each for each in (first, second) if each.form in (Form.POINTER, Form.RECORD))
    return next(whole, None) or types.common(first, second)


def parts(expr: ir.Expr) -> Iterator[ir.Expr]:
    """An expression and all that it is made of, down to calls and opaque values."""
    pending = [expr]
    while pending:
        part = pending.pop()
        yield part
        if isinstance(part, ir.Operation):
            pending += part.operands
        elif isinstance(part, ir.Address):
            pending.append(part.target)
        elif isinstance(part, ir.Ref):
            if not isinstance(part.base, ir.Variable):
                pending.append(part.base)
            for step in part.path:
                if isinstance(step, ir.Index):
                    pending += [s for s in step.subscripts if not isinstance(s, ir.Section)]


def has_effects(expr: ir.Expr) -> bool:
    """Whether evaluating it twice may differ from evaluating it once."""
    return any(
        isinstance(part, ir.Call | ir.Opaque)
        or (isinstance(part, ir.Operation) and part.operator == "allocate")
        for part in parts(expr)
    )
