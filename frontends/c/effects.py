"""The cells that one call of a library function reads and writes."""

from __future__ import annotations

from depana.frontends import ir
from depana.frontends.c import objects, types, values
from depana.frontends.c.library import RETURN_FIRST, SET_THEIR_OUTPUTS, Signature
from depana.frontends.c.types import Form
from depana.frontends.c.values import Rvalue
from depana.frontends.records import replace

_BYTES = types.pointer(types.CHAR)
_REST = ir.Section(types.ZERO, None)


def effects(name: str, signature: Signature, arguments: list[Rvalue], text: str) -> Rvalue:
    reads: list[ir.Expr] = []
    writes: list[ir.Ref] = []
    defines: list[ir.Ref] = []
    may_count = "printf" in name and not _has_plain_format(name, arguments)
    is_sized = signature.parameters.count("v") < 3
    for position, argument in enumerate(arguments):
        letter = signature.letter(position)
        if letter == "v" or argument.type.is_arithmetic or isinstance(argument.expr, ir.Constant):
            reads.append(argument.expr)
            continue
        exact = _counted(argument, arguments[-1]) if letter.isupper() and is_sized else None
        exact = exact and _bytewise(exact)
        cells = exact or _reached(argument, letter.isupper(), name in ("free", "realloc"))
        if letter in "rRm":
            reads.append(cells)
        if letter in "wWm" or (may_count and not _is_literal(argument)):
            is_sure = exact or (name in SET_THEIR_OUTPUTS and argument.type.inner.is_arithmetic)
            (defines if is_sure else writes).append(cells)
    result = signature.result
    if result.form is Form.POINTER and arguments and name not in RETURN_FIRST:
        reads.append(arguments[0].expr)  # the result may point into it, so its address escapes
    if not (signature.ordered or writes or defines or "omp_" in name) and result.is_arithmetic:
        return Rvalue(ir.Operation(name, tuple(reads), result.lowered, text), result)
    effect = ir.Opaque(
        f"the call of {name}",
        result.lowered,
        tuple(reads),
        tuple(writes),
        tuple(defines),
        ordered=signature.ordered,
        procedure=name,
    )
    return Rvalue(effect, result)


def _is_literal(value: Rvalue) -> bool:
    base = value.expr.target.base if isinstance(value.expr, ir.Address) else None
    return isinstance(base, ir.Variable) and base.constant and base.name.startswith('"')


def _has_plain_format(name: str, arguments: list[Rvalue]) -> bool:
    """Whether the format is in sight and has no `%n`, which writes through a pointer."""
    position = {"printf": 0, "snprintf": 2}.get(name, 1)
    given = arguments[position : position + 1]
    if not (given and _is_literal(given[0]) and isinstance(given[0].expr, ir.Address)):
        return False
    conversions = getattr(given[0].expr.target.base, "name", "").split("%")[1:]
    return not any(each.lstrip('0123456789$hlzjt" ').startswith("n") for each in conversions)


def _reached(pointer: Rvalue, is_bytes: bool, is_array: bool) -> ir.Ref:
    """All that a function may reach through a pointer: one object, an array or any bytes."""
    text = values.text_of(pointer)
    target = pointer.type.inner
    if pointer.type.form is Form.POINTER and not (is_bytes or is_array) and target.bits > 8:
        return objects.dereferenced(pointer, text).ref
    if is_bytes or not (is_array or target.bits == 8):
        pointer = values.converted(pointer, _BYTES)
    return objects.pointed_to(pointer, _REST, text or "its argument").every_element()


def _counted(pointer: Rvalue, size: Rvalue) -> ir.Ref | None:
    """The cells that a number of bytes cover, if they are whole ones of one object or row."""
    layout = pointer.type.inner.layout
    count = _multiple(size, layout[0]) if layout and layout[0] else None
    if count is None or values.has_effects(count.expr):
        return None
    last = values.binary("-", count, values.constant(1))
    if not isinstance(pointer.expr, ir.Address):
        if not _is_outermost(pointer.expr) or values.has_effects(pointer.expr):
            return None
        cells = ir.Section(types.ZERO, last.expr)
        return objects.pointed_to(pointer, cells, values.text_of(pointer)).every_element()
    start = objects.dereferenced(pointer, pointer.expr.target.text)
    if count.number == 1:
        return start.every_element()
    index = start.path[-1] if start.path else None
    if not isinstance(index, ir.Index) or isinstance(first := index.subscripts[-1], ir.Section):
        return None
    # Bytes may run on past the end of a row or a member, though not past that of a variable.
    position = len(index.subscripts) - 1
    bound = index.dimensions[position].upper if index.dimensions else None
    fits = first == types.ZERO and bound is not None and _plain(bound) == _plain(last.expr)
    if values.has_effects(first) or not (fits or (position == 0 and len(start.path) == 1)):
        return None
    if first != types.ZERO:
        if first.type.wraps or last.expr.type.wraps:
            return None
        last = Rvalue(ir.Operation("+", (first, last.expr), types.LONG.lowered), types.LONG)
    section = replace(index, subscripts=(*index.subscripts[:-1], ir.Section(first, last.expr)))
    return replace(start, path=(*start.path[:-1], section)).every_element()


def _bytewise(cells: ir.Ref) -> ir.Ref:
    first = cells.path[0] if cells.path and not isinstance(cells.base, ir.Variable) else None
    if not isinstance(first, ir.Index) or not isinstance(first.subscripts[0], ir.Section):
        return cells
    return replace(cells, path=(replace(first, bytewise=True), *cells.path[1:]))


def _is_outermost(pointer: ir.Expr) -> bool:
    """`p` or `p + offset`, where `p` is a stored pointer or a whole array: not a row or member."""
    while isinstance(pointer, ir.Operation) and pointer.operator in ("+", "-"):
        pointer = pointer.operands[0]
    if isinstance(pointer, ir.Address) and isinstance(pointer.target.base, ir.Variable):
        path = pointer.target.path
        return len(path) == 1 and isinstance(path[0], ir.Index) and len(path[0].subscripts) == 1
    return isinstance(pointer, ir.Ref)


def _plain(expr: ir.Expr) -> object:
    return expr.value if isinstance(expr, ir.Constant) else expr


def _other_factors(size: ir.Expr, unit: int) -> ir.Expr | None:
    """`h * w`, as signed numbers, of `unit * h * w` in any order."""
    factors, pending = [], [size]
    while pending:
        part = pending.pop()
        if isinstance(part, ir.Operation) and part.operator == "*" and part.type.bits == 64:
            pending.extend(part.operands)
        elif isinstance(part, ir.Operation) and part.operator == "convert" and part.type.bits == 64:
            factors.append(part.operands[0])
        else:
            factors.append(part)
    plain = list(map(_plain, factors))
    if unit not in plain or any(each.type.kind is not ir.Kind.INTEGER for each in factors):
        return None
    del factors[plain.index(unit)]
    product = values.constant(1, types.LONG)
    for each in factors:
        factor = Rvalue(each, types.integer(each.type.bits, each.type.signed))
        product = values.binary("*", product, values.converted(factor, types.LONG))
    return product.expr


def _multiple(size: Rvalue, unit: int) -> Rvalue | None:
    """`n`, where `size` is `n * unit`. No valid call has a size that has wrapped around."""
    if size.number is not None:
        is_whole = size.number > 0 and size.number % unit == 0
        return values.constant(size.number // unit, types.LONG) if is_whole else None
    expr: ir.Expr | None = size.expr if unit == 1 else None
    if isinstance(size.expr, ir.Operation) and size.expr.operator == "*":
        for factor, other in (size.expr.operands, size.expr.operands[::-1]):
            if _plain(factor) == unit:
                expr = other
        expr = expr or _other_factors(size.expr, unit)
    if isinstance(expr, ir.Operation) and expr.operator == "convert" and expr.type.bits == 64:
        expr = expr.operands[0]
    if expr is None or expr.type.kind is not ir.Kind.INTEGER or expr.type.bits < 32:
        return None
    ctype = types.integer(expr.type.bits, expr.type.signed)
    # As a signed number, so that the last of no elements comes before the first.
    return values.converted(Rvalue(expr, ctype), ctype if ctype.signed else types.LONG)
