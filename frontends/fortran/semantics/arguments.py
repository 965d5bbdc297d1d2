"""Actual arguments matched with an interface: keywords, intents, generics, and the result."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import Node
from depana.frontends.fortran.parsing.units import unread_node
from depana.frontends.fortran.semantics.arithmetic import common_rank
from depana.frontends.fortran.semantics.context import NameContext
from depana.frontends.fortran.semantics.copying import has_deferred_length
from depana.frontends.fortran.semantics.designators import as_value, may_have_gaps, opened
from depana.frontends.fortran.semantics.symbols import (
    ANY_RANK,
    Cells,
    Data,
    Designated,
    Entity,
    Generic,
    Hidden,
    Procedure,
    Scope,
    Typed,
    TypedValue,
)
from depana.frontends.fortran.semantics.types import holds_pointers, lineage, runs_code
from depana.frontends.records import replace

_SIZED: Final = (ir.Kind.INTEGER, ir.Kind.REAL, ir.Kind.COMPLEX, ir.Kind.LOGICAL, ir.Kind.RECORD)
_NO: Final = 0
_MAYBE: Final = 1
_SURELY: Final = 2
_LEFT_OUT: Final = ir.Argument(ir.LEFT_OUT)


class Actual:
    def __init__(self, keyword: str, node: Node, thing: Designated) -> None:
        self.keyword = keyword
        self.node = node
        self.thing = thing
        self.by_reference = False  # a Value whose expression is the cells themselves
        self.chosen: TypedValue | None = None  # the value of a conditional argument

    def value(self) -> TypedValue:
        return self.chosen or as_value(self.thing, self.node.text)


def actuals_of(context: NameContext, nodes: tuple[Node, ...]) -> list[Actual]:
    actuals: list[Actual] = []
    for node in nodes:
        keyword, given = (node.value, node.children[0]) if node.kind == "keyword" else ("", node)
        thing = TypedValue(ir.Constant("*", ir.UNKNOWN)) if given.kind == "star" else None
        actual = Actual(keyword, given, thing or context.designate(given))
        if given.kind == "conditional":
            actual.chosen = actual.value()
            cells = _alternatives(context, given)
            if cells:
                reason = f"the conditional argument {given.text}"
                actual.thing = Hidden(reason, ir.Reach.GLOBALS, cells, (actual.chosen.expr,))
        actuals.append(actual)
    return actuals


def _alternatives(context: NameContext, node: Node) -> tuple[ir.Ref, ...]:
    """The variables that a conditional argument may stand for, which the callee may define."""
    if node.kind == "conditional":
        return _alternatives(context, node.children[1]) + _alternatives(context, node.children[2])
    thing = context.designate(node)
    if isinstance(thing, Cells):
        return opened(thing, node.text)
    return thing.cells if isinstance(thing, Hidden) else ()


def signature(procedure: Procedure) -> Scope | None:
    """The scope of its interface, if that is explicit and could be read."""
    unit = procedure.interface
    if unit is None or unread_node(unit.header.statement) is not None:
        return None
    if procedure.signature is None:
        procedure.signature = procedure.scope.child(unit)
        procedure.signature.is_interface = unit.name in procedure.scope.specification.interfaces
    return procedure.signature


def prefixes(scope: Scope) -> list[str]:
    return [node.value for node in scope.unit.header.statement.head if node.kind == "keyword"]


def is_pure(scope: Scope) -> bool:
    words = prefixes(scope)
    return "pure" in words or ("elemental" in words and "impure" not in words)


def _in_order(interface: Scope, actuals: list[Actual]) -> list[Actual | None] | None:
    """The actual argument of each dummy, or None if they do not fit."""
    dummies = interface.specification.dummies
    ordered: list[Actual | None] = [None] * len(dummies)
    for position, actual in enumerate(actuals):
        if actual.keyword:
            position = dummies.index(actual.keyword) if actual.keyword in dummies else len(dummies)
        if position >= len(dummies) or ordered[position] is not None:
            return None
        ordered[position] = actual
    return ordered


def _unknown_dummy(actual: Actual) -> list[ir.Argument]:
    """For a dummy that may be a pointer or allocatable, or may not."""
    thing, text = actual.thing, actual.node.text
    if not isinstance(thing, Cells) or thing.constant:
        return [_plain(actual, ir.Intent.INOUT, actual.keyword)]
    ref = thing.with_shape(text) if thing.allocatable else thing.elements(text)
    refs = [ref] if thing.pointer is None else [ref, thing.pointer]
    return [ir.Argument(each, True, ir.Intent.INOUT, actual.keyword) for each in refs]


def _plain(actual: Actual, intent: ir.Intent, keyword: str = "") -> ir.Argument:
    thing = actual.thing
    if isinstance(thing, Hidden):
        expr = actual.value().expr if intent is ir.Intent.IN else thing.changed()
        return ir.Argument(expr, False, intent, keyword)
    if isinstance(thing, TypedValue):
        return ir.Argument(thing.expr, actual.by_reference, intent, keyword)
    if thing.partial and intent is ir.Intent.OUT:
        intent = ir.Intent.INOUT
    return ir.Argument(thing.elements(actual.node.text), not thing.constant, intent, keyword)


def _passed(actual: Actual, dummy: Data, reads_only: bool) -> ir.Argument:
    variable, thing, text = dummy.variable, actual.thing, actual.node.text
    intent = ir.Intent.IN if reads_only else variable.intent
    if variable.storage is ir.Storage.VALUE:
        return ir.Argument(actual.value().expr, False, ir.Intent.IN)
    if (
        isinstance(thing, Hidden)
        and not reads_only
        and (dummy.pointer or holds_pointers(dummy.typed))
    ):
        intent = ir.Intent.INOUT
    if isinstance(thing, Cells) and dummy.pointer:
        if thing.pointer is not None:
            return ir.Argument(thing.pointer, True, intent)
        address = ir.Address(thing.elements(text), variable.type)
        return ir.Argument(ir.Operation("view", (address,), variable.type, text), False, intent)
    if isinstance(thing, Cells) and variable.allocatable:
        return ir.Argument(thing.with_shape(text), True, intent)
    is_scalar = not variable.dimensions and not dummy.pointer and dummy.typed.type.kind in _SIZED
    plain = _plain(actual, intent)
    return ir.Argument(plain.value, plain.shared, plain.intent, scalar=is_scalar)


def call_through(name: str, actuals: list[Actual], text: str, missing: str = "") -> TypedValue:
    """A call whose target and interface are not known."""
    arguments = tuple(argument for actual in actuals for argument in _unknown_dummy(actual))
    return TypedValue(
        ir.Call("", name, arguments, ir.UNKNOWN, False, text, missing=missing), ANY_RANK
    )


def call_of(
    context: NameContext, procedure: Procedure, actuals: list[Actual], text: str, is_call: bool
) -> Designated:
    interface, repeated = signature(procedure), context.implied_dos > 0
    held: list[ir.Argument] = []
    if procedure.holder is not None:  # a procedure pointer is read
        variable = context.seen_from_here(procedure.holder).variable
        held.append(ir.Argument(ir.Ref(variable, (), ir.UNKNOWN, procedure.name)))
    context.calls_indirectly |= bool(held or procedure.binding)
    if procedure.interface is None and not any(actual.keyword for actual in actuals):
        arguments = [_plain(actual, ir.Intent.INOUT) for actual in actuals] + held
        type = ir.UNKNOWN if is_call else procedure.result.type
        call = ir.Call(procedure.key, procedure.name, tuple(arguments), type, False, text)
        call = replace(call, through=held[0].value if held else None, repeated=repeated)
        return TypedValue(_with_copies(call, actuals), 0, procedure.result)
    ordered = None if interface is None else _in_order(interface, actuals)
    if interface is None or ordered is None or interface.specification.gap:
        return call_through(procedure.name, actuals, text)
    return _explicit(procedure, interface, ordered, held, text, repeated)


def _with_copies(call: ir.Call, actuals: list[Actual]) -> ir.Expr:
    """For a dummy that needs its elements together, a compiler copies all of an array with gaps in
    and out. That loses what another thread writes meanwhile, so here it counts as a read."""
    reads: list[ir.Expr] = []
    for actual in actuals:
        thing, text = actual.thing, actual.node.text
        if isinstance(thing, Cells) and not thing.constant and may_have_gaps(thing):
            is_copied = ir.Opaque(f"whether {text} is copied for the call", ir.LOGICAL)
            operands = (is_copied, thing.elements(text), _LEFT_OUT.value)
            reads.append(ir.Operation("?:", operands, ir.UNKNOWN, text))
    return ir.Opaque(call.text, call.type, (*reads, call)) if reads else call


def _explicit(
    procedure: Procedure,
    interface: Scope,
    ordered: list[Actual | None],
    held: list[ir.Argument],
    text: str,
    repeated: bool,
) -> Designated:
    is_function = interface.unit.kind == "function"
    pure = is_pure(interface)
    arguments: list[ir.Argument] = []
    copied: list[Actual] = []
    rank = 0
    for name, actual in zip(interface.specification.dummies, ordered, strict=True):
        dummy = None if name == "*" or actual is None else interface.find(name)
        if actual is None:
            arguments.append(_LEFT_OUT)
        elif isinstance(dummy, Data):
            arguments.append(_passed(actual, dummy, pure and is_function))
            if dummy.rank and dummy.contiguous and arguments[-1].intent is ir.Intent.INOUT:
                copied.append(actual)
            rank = common_rank(rank, actual.value().rank)
            # A pure subroutine may still write what the arguments that it may define point to.
            leads_on = dummy.variable.intent is not ir.Intent.IN and holds_pointers(dummy.typed)
            leads_on = leads_on or (holds_pointers(dummy.typed) and not arguments[-1].shared)
            pure = pure and (is_function or not (dummy.pointer or leads_on))
        else:
            arguments.append(_plain(actual, ir.Intent.INOUT))
    while arguments and arguments[-1] is _LEFT_OUT:
        arguments.pop()
    results = interface.specification.results
    result = interface.find(results[0]) if results else None
    type = result.variable.type if isinstance(result, Data) else ir.UNKNOWN
    declared = interface.specification.declarations.get(results[0]) if results else None
    deferred = declared is not None and has_deferred_length(declared)
    call = ir.Call(procedure.key, procedure.name, (*arguments, *held), type, pure, text, deferred)
    is_elemental = "elemental" in prefixes(interface)
    repeated = repeated or (is_elemental and rank != 0 and not is_pure(interface))
    call = replace(call, through=held[0].value if held else procedure.binding, repeated=repeated)
    if not isinstance(result, Data):
        return TypedValue(_with_copies(call, copied), ANY_RANK)
    rank = rank if is_elemental else result.rank
    return _result(call, copied, result, rank)


def _result(call: ir.Call, copied: list[Actual], result: Data, rank: int) -> Designated:
    expr = _with_copies(call, copied)
    if result.pointer:
        cells = Cells(expr, (), result.typed)
        cells.rank, cells.whole, cells.contiguous = rank, result.dimensions, result.contiguous
        return cells
    if not call.pure and runs_code(result.typed):
        reason = f"the finalisation of {call.text}"
        expr = ir.Opaque(reason, call.type, (expr,), reach=ir.Reach.GLOBALS)
    return TypedValue(expr, rank, result.typed)


def resolved(
    context: NameContext, generic: Generic, actuals: list[Actual], falls_back: bool
) -> Entity | None:
    """The specific procedure that is meant; None if surely none is; else `generic` itself.

    `falls_back`: the name has a meaning of its own when no specific fits."""
    fitting: list[tuple[Procedure, int]] = []
    for scope, name in generic.specifics:
        procedure = scope.own(name) if name in scope.specification.generics else scope.find(name)
        if not isinstance(procedure, Procedure):
            return generic
        fit = _fit(procedure, actuals)
        if fit != _NO and not any(each.key == procedure.key != "" for each, _ in fitting):
            fitting.append((procedure, fit))
    if len({procedure.scope for procedure, _ in fitting}) == 1:  # an exact rank beats ELEMENTAL
        exact = [each for each in fitting if each[1] == _SURELY and not _is_elemental(each[0])]
        fitting = exact or fitting
    if not generic.complete or context.scope.any_gap() or len(fitting) > 1:
        return generic
    if not fitting:
        return None if falls_back else generic
    procedure, fit = fitting[0]
    return procedure if fit == _SURELY or not falls_back else generic


def _is_elemental(procedure: Procedure) -> bool:
    interface = signature(procedure)
    return interface is not None and "elemental" in prefixes(interface)


def _fit(procedure: Procedure, actuals: list[Actual]) -> int:
    interface = signature(procedure)
    if interface is None or interface.specification.gap:
        return _MAYBE
    ordered = _in_order(interface, actuals)
    if ordered is None:
        return _NO
    elemental = _is_elemental(procedure)
    fit = _SURELY
    for name, actual in zip(interface.specification.dummies, ordered, strict=True):
        dummy = interface.find(name) if name != "*" else None
        if not isinstance(dummy, Data):
            fit = min(fit, _MAYBE)
        elif actual is None:
            fit = fit if dummy.variable.optional else _NO
        else:
            value = actual.value()
            is_record = value.expr.type.kind is ir.Kind.RECORD
            given = (value.typed if is_record else None) or Typed(value.expr.type)
            fit = min(fit, _type_fit(dummy.typed, given))
            if ANY_RANK in (value.rank, dummy.rank):
                fit = min(fit, _MAYBE)
            elif value.rank != dummy.rank and not elemental:
                fit = _NO
    return fit


def _type_fit(dummy: Typed, actual: Typed) -> int:
    wanted, given = dummy.type, actual.type
    if ir.Kind.UNKNOWN in (wanted.kind, given.kind) or (dummy.gap and dummy.polymorphic):
        return _MAYBE
    if wanted.kind is not given.kind:
        return _NO
    if wanted.kind is not ir.Kind.RECORD:
        if wanted.bits and given.bits:
            return _SURELY if wanted.bits == given.bits else _NO
        return _MAYBE
    if dummy.record is None:
        return _MAYBE
    for ancestor in lineage(actual):
        if ancestor.record is None:
            return _MAYBE
        if ancestor.record.scope.key == dummy.record.scope.key:
            return _SURELY if ancestor is actual or dummy.polymorphic else _NO
    return _MAYBE if wanted.name == given.name else _NO  # SEQUENCE types may be defined twice
