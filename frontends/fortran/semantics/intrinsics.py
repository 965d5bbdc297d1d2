"""References to intrinsic procedures."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.semantics import intrinsic_table as table
from depana.frontends.fortran.semantics.arguments import Actual
from depana.frontends.fortran.semantics.arithmetic import (
    ONE,
    ZERO,
    combine,
    common_rank,
    common_type,
    converted,
    folded,
    integer,
)
from depana.frontends.fortran.semantics.context import NameContext
from depana.frontends.fortran.semantics.designators import triplets
from depana.frontends.fortran.semantics.effects import Effects
from depana.frontends.fortran.semantics.shapes import shape_of
from depana.frontends.fortran.semantics.symbols import ANY_RANK, Cells, Hidden, TypedValue
from depana.frontends.fortran.semantics.types import as_compiled, is_default, runs_code, with_kind
from depana.frontends.records import replace

ON_VALUES: Final = (
    frozenset(table.ELEMENTAL) | frozenset(table.REDUCING) | {"matmul", "dot_product"}
)
_FIRST_KEYWORDS: Final = ("array", "source", "pointer", "string", "x", "a", "i", "from", "cptr")
_INTEGER_DIGITS: Final = ((2, 1), (4, 2), (9, 4), (18, 8), (38, 16))  # decimal range, and kind
_REAL_DIGITS: Final = ((6, 37, 4), (15, 307, 8))  # precision, range, and kind


def lower(
    context: NameContext, name: str, actuals: list[Actual], text: str, is_call: bool
) -> TypedValue:
    value = _lower(context, name, actuals, text, is_call)
    type = as_compiled(context, value.expr.type)
    if type is value.expr.type or not is_default(value.expr.type):
        return value
    return TypedValue(replace(value.expr, type=type), value.rank, value.typed)


def _lower(
    context: NameContext, name: str, actuals: list[Actual], text: str, is_call: bool
) -> TypedValue:
    if is_call or name in table.ORDERED_FUNCTIONS:
        return TypedValue(_with_effects(name, actuals))
    kind = _taken(actuals, "kind", table.KIND_POSITIONS.get(name, -1))
    if name in table.POINTER_FUNCTIONS:
        return _of_pointers(name, actuals, text)
    if name in table.CHANGING:
        reads = tuple(actual.value().expr for actual in actuals)
        return TypedValue(
            ir.Opaque(
                f"the function {name}", table.CHANGING[name] or ir.UNKNOWN, reads, procedure=name
            )
        )
    if not actuals and name not in table.SCALAR_VALUED:
        return TypedValue(ir.Opaque(text, ir.UNKNOWN), ANY_RANK)
    if name in table.OF_TYPE:
        return _of_type(name, actuals[0].value().expr.type, text)
    if name in table.INQUIRIES:
        type = table.INQUIRIES[name] or ir.UNKNOWN
        return _inquiry(name, actuals, with_kind(context, type, kind.node) if kind else type, text)
    value = _function(name, actuals, text)
    expr = value.expr
    if kind is not None and isinstance(expr, ir.Operation):
        type = with_kind(context, expr.type, kind.node)
        value.expr = ir.Operation(expr.operator, expr.operands, type, text)
    return value


def _taken(actuals: list[Actual], keyword: str, position: int) -> Actual | None:
    """Removes an argument, given by keyword or position, from `actuals`."""
    for at, actual in enumerate(actuals):
        if actual.keyword == keyword or (at == position and not actual.keyword):
            return actuals.pop(at)
    return None


def _function(name: str, actuals: list[Actual], text: str) -> TypedValue:
    keywords = [actual.keyword for actual in actuals if actual.keyword]
    values = [actual.value() for actual in actuals]
    for position, actual in enumerate(actuals):
        if (actual.keyword or position) in table.MODELS.get(name, ()):
            values[position] = _as_model(values[position])
    operands = tuple(value.expr for value in values)
    if name.startswith("selected_") and (kind := _selected_kind(name, actuals)) is not None:
        return TypedValue(integer(kind))
    if not values:
        text = ir.ARGUMENT_COUNT if name in ("command_argument_count", "iargc") else text
        return TypedValue(ir.Constant(text, table.SCALAR_VALUED[name] or ir.UNKNOWN))
    # With keywords the order of the operands is the user's, so they are part of the name.
    operator = " ".join([name, *keywords]) if keywords else table.OPERATORS.get(name, name)
    is_in_order = not actuals[0].keyword or actuals[0].keyword in _FIRST_KEYWORDS
    first = operands[0].type if is_in_order else ir.UNKNOWN
    if name in table.ELEMENTAL:
        return _elemental(name, operator, values, first, text)
    type = table.REDUCING.get(name) or table.SCALAR_VALUED.get(name) or table.ARRAY_VALUED.get(name)
    typed = values[0].typed if type is None and is_in_order else None
    rank = (
        0 if name in table.SCALAR_VALUED else _array_rank(name, values) if is_in_order else ANY_RANK
    )
    if name in ("matmul", "dot_product"):
        type = common_type(operands[0].type, operands[-1].type)
    elif name == "transfer":
        type, typed = (
            (ir.UNKNOWN, None) if keywords else (operands[:2][-1].type, values[:2][-1].typed)
        )
        rank = 0 if len(values) == 2 and not keywords and not values[1].rank else ANY_RANK
    elif name in table.REDUCING and is_in_order:
        rank = _reduced_rank(name, actuals, values)
    type = type or first
    typed = typed if type.kind is ir.Kind.RECORD else None
    return TypedValue(ir.Operation(operator, operands, type, text), rank, typed)


def _as_model(value: TypedValue) -> TypedValue:
    """An argument of which only the type and the shape matter."""
    shape = shape_of(value.expr, value.rank != 0)
    return TypedValue(ir.Operation("model", (shape,), value.expr.type), value.rank, value.typed)


def _array_rank(name: str, values: list[TypedValue]) -> int:
    first, last = values[0].rank, values[-1].rank
    if name in ("pack", "transpose"):
        return 1 if name == "pack" else 2
    if name == "matmul" and first > 0 and last > 0:
        return first + last - 2
    if name in ("cshift", "eoshift", "spread") and first != ANY_RANK:
        return first + (name == "spread")
    return ANY_RANK


def _reduced_rank(name: str, actuals: list[Actual], values: list[TypedValue]) -> int:
    at = 2 if name == "findloc" else 1
    kind = values[at].expr.type.kind if len(values) > at and not actuals[at].keyword else None
    if kind is ir.Kind.INTEGER or any(actual.keyword == "dim" for actual in actuals):
        return values[0].rank - 1 if values[0].rank > 0 else ANY_RANK
    return ANY_RANK if kind is ir.Kind.UNKNOWN else int(name.endswith("loc"))


def _elemental(
    name: str, operator: str, values: list[TypedValue], first: ir.Type, text: str
) -> TypedValue:
    operands = tuple(value.expr for value in values)
    rank, own = 0, first
    for value in values:
        rank = common_rank(rank, value.rank)
        own = own if name in table.OF_FIRST_TYPE else common_type(own, value.expr.type)
    type = table.ELEMENTAL[name] or own
    if name in table.GIVE_A_PART and first.kind is ir.Kind.COMPLEX:
        type = ir.Type(ir.Kind.REAL, first.bits)
    if operator == "merge" and len(values) == 3 and not rank:
        operator, operands = "?:", (operands[2], operands[0], operands[1])
    if operator in ("min", "max") and type.kind is not own.kind:
        return TypedValue(converted(ir.Operation(operator, operands, own, text), type), rank)
    if operator in ("convert", "abs", "~") and len(operands) != 1:
        operator = name + "()"
    if operator in ("rem", "modulo", "&", "|", "^", ">>") and len(operands) != 2:
        operator = name + "()"
    if operator in ("and", "or"):  # the extensions, which also take integers
        operator += "()"
    typed = values[0].typed if type.kind is ir.Kind.RECORD else None
    return TypedValue(ir.Operation(operator, operands, type, text), rank, typed)


def _selected_kind(name: str, actuals: list[Actual]) -> int | None:
    wanted: dict[str, int] = {}
    for default, actual in zip("r" if name == "selected_int_kind" else "pr", actuals, strict=False):
        value = folded(actual.value().expr)
        if value is None:
            return None
        wanted[actual.keyword or default] = value
    digits, span = wanted.get("p", 0), wanted.get("r", 0)
    if name == "selected_int_kind":
        return next((kind for most, kind in _INTEGER_DIGITS if span <= most), None)
    kinds = (kind for most, widest, kind in _REAL_DIGITS if digits <= most and span <= widest)
    return next(kinds, None)


def _of_type(name: str, type: ir.Type, text: str) -> TypedValue:
    result = table.OF_TYPE[name] or type
    if name == "kind" and type.bits:
        return TypedValue(integer(type.bits // 8))
    if type.kind is ir.Kind.INTEGER and type.bits and name in ("huge", "bit_size"):
        return TypedValue(
            ir.Constant((1 << type.bits - 1) - 1 if name == "huge" else type.bits, type)
        )
    # The operand keeps `digits(1.0)` and `digits(1d0)` apart.
    return TypedValue(ir.Operation(name, (ir.Constant(text, type),), result, text))


def _inquiry(name: str, actuals: list[Actual], type: ir.Type, text: str) -> TypedValue:
    along = _taken(actuals, "dim", 1)
    dimension = None if along is None else folded(along.value().expr)
    rank = int(name == "shape" or (along is None and name in ("lbound", "ubound")))
    thing = actuals[0].thing if actuals else None
    extra = () if along is None else (along.value().expr,)
    if not isinstance(thing, Cells):
        operands = tuple(shape_of(actual.value().expr, bool(rank)) for actual in actuals)
        return TypedValue(ir.Operation(name + "()", operands + extra, type, text), rank)
    subject = actuals[0].node.text
    is_known = not rank and (along is None or 0 < (dimension or 0) <= thing.rank)
    if name == "present" and thing.pointer is not None:
        return TypedValue(ir.Inquiry(name, thing.pointer, None, type, text))
    if thing.whole and len(thing.whole) == thing.rank and not _has_section(thing):
        if is_known:
            return TypedValue(ir.Inquiry(name, thing.with_shape(subject), dimension, type, text))
        question = "bounds" if name in ("lbound", "ubound") else "shape" if rank else "extents"
        shape = ir.Inquiry(question, thing.with_shape(subject), None, ir.INTEGER, subject)
        return TypedValue(ir.Operation(name + "()", (shape, *extra), type, text), rank)
    if not thing.rank and (not thing.path or isinstance(thing.path[-1], ir.Member)):
        return TypedValue(ir.Inquiry(name, thing.with_shape(subject), None, type, text), rank)
    last = thing.path[-1] if thing.path else None
    if (
        name == "len" and isinstance(last, ir.Index) and last.dimensions
    ):  # the same for each element
        array = thing.ref(thing.path[:-1], subject)
        return TypedValue(ir.Inquiry(name, array, None, type, text))
    spans = triplets(thing)
    if spans and is_known and name in ("size", "lbound", "ubound"):
        size = _of_section(name, spans if dimension is None else [spans[dimension - 1]])
        return TypedValue(
            size if type == size.type else ir.Operation("convert", (size,), type, text)
        )
    measured = shape_of(thing.elements(subject), bool(rank))
    return TypedValue(ir.Operation(name + "()", (measured, *extra), type, text), rank)


def _has_section(cells: Cells) -> bool:
    indexes = [step for step in cells.path if isinstance(step, ir.Index)]
    return any(isinstance(each, ir.Section) for index in indexes for each in index.subscripts)


def _of_section(name: str, spans: list[tuple[ir.Expr, ir.Expr, ir.Expr]]) -> ir.Expr:
    size: ir.Expr = ONE
    for first, last, step in spans if name != "lbound" else []:
        count = combine("/", combine("+", combine("-", last, first), step), step)
        size = combine("*", combine("max", count, ZERO), size)
    return size


def _of_pointers(name: str, actuals: list[Actual], text: str) -> TypedValue:
    if name == "null":
        return TypedValue(ir.Constant(0, ir.Type(ir.Kind.POINTER)), ANY_RANK)
    operands: list[ir.Expr] = []
    for actual in actuals:
        thing = actual.thing
        if not isinstance(thing, Cells):
            operands.append(actual.value().expr)
        elif name == "associated" and thing.pointer is not None:
            operands.append(thing.pointer)
        else:
            pointer = ir.Type(ir.Kind.POINTER, target=thing.typed.type)
            operands.append(ir.Address(thing.elements(actual.node.text), pointer))
    if name == "associated":
        return TypedValue(ir.Operation(name, tuple(operands), ir.LOGICAL, text))
    type = ir.Type(ir.Kind.INTEGER) if name == "loc" else ir.Type(ir.Kind.RECORD, name="c_ptr")
    return TypedValue(ir.Opaque(f"the address {text}", type, tuple(operands)))


def _with_effects(name: str, actuals: list[Actual]) -> ir.Opaque:
    effects = Effects(f"the call of {name}", name)
    for position, actual in enumerate(actuals):
        thing, text = actual.thing, actual.node.text
        if (
            name == "move_alloc"
            and isinstance(thing, Cells)
            and (actual.keyword or position) in (0, 1, "from", "to")
        ):
            if (actual.keyword or position) in (0, "from") or runs_code(thing.typed):
                effects.reads.append(thing.with_shape(text))
            effects.defines.append(thing.with_shape(text))
            effects.may_run_code(runs_code(thing.typed))
            if thing.may_be_target():  # pointers to it follow it to its new name
                effects.reach = ir.Reach.EVERYTHING
        elif name.startswith("c_f_") and (actual.keyword or position) in (1, "fptr"):
            effects.repoint(thing, text)
        elif _is_written(name, actual, position) or isinstance(thing, Hidden):
            effects.write(thing, text, surely=name in ("random_number", "cpu_time"))
            if name not in ("random_number", "cpu_time", "system_clock"):
                effects.reads.append(actual.value().expr)
        else:
            effects.reads.append(actual.value().expr)
    ordered = name in table.ORDERED_WRITERS or name in table.ORDERED_READERS
    type = table.ORDERED_FUNCTIONS.get(name)
    opaque = effects.opaque(ordered or type is not None, type or ir.UNKNOWN)
    return replace(opaque, procedure=name) if name == "omp_set_num_threads" else opaque


def _is_written(name: str, actual: Actual, position: int) -> bool:
    if name == "mvbits":
        return (actual.keyword or position) in (3, "to")
    return name not in table.ORDERED_READERS and not name.startswith("c_f_")
