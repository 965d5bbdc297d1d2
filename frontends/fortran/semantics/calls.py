"""`name(...)` and CALL: arrays, statement functions, constructors, generics and procedures."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import ABSENT, Node
from depana.frontends.fortran.semantics import intrinsics
from depana.frontends.fortran.semantics.arguments import (
    Actual,
    actuals_of,
    call_of,
    call_through,
    resolved,
    signature,
)
from depana.frontends.fortran.semantics.arithmetic import converted
from depana.frontends.fortran.semantics.builtin_modules import LIBRARY_PREFIXES
from depana.frontends.fortran.semantics.context import NameContext
from depana.frontends.fortran.semantics.designators import (
    as_value,
    cells_of,
    hidden_applied,
    hidden_name,
    hide,
    is_subscripted,
    member,
    subscripted,
)
from depana.frontends.fortran.semantics.dynamic_types import dynamic_types
from depana.frontends.fortran.semantics.intrinsic_table import EVERYDAY, is_intrinsic
from depana.frontends.fortran.semantics.symbols import (
    Cells,
    Data,
    DerivedType,
    Designated,
    Entity,
    Generic,
    Hidden,
    Intrinsic,
    Procedure,
    StatementFunction,
    Typed,
    TypedValue,
    Unknown,
)
from depana.frontends.fortran.semantics.types import (
    binding,
    declared_type,
    holds_pointers,
    runs_code,
)
from depana.frontends.libraries.interfaces import result_of

_MOST_INLINED: Final = 50_000  # characters: statement functions can double at each level
_DEEPEST_INLINED: Final = 12
_LOGICAL_OPERATORS: Final = (".and.", ".or.", ".not.", ".eqv.", ".neqv.")


def applied(context: NameContext, node: Node, is_call: bool = False) -> Designated:
    """`base(arguments)`, or with `is_call` what a CALL statement names."""
    base, arguments = (node.children[0], node.children[1:]) if node.kind == "apply" else (node, ())
    if base.kind == "name":
        return _named(context, base.value, node, arguments, is_call)
    if base.kind == "member":
        owner = context.designate(base.children[0])
        thing = member(owner, base)
        if thing is None:
            passed = Actual("", base.children[0], owner)
            return _type_bound(context, base, passed, actuals_of(context, arguments), node.text)
    else:
        thing = context.designate(base)
    return _selected(context, thing, node, arguments)


def _type_bound(
    context: NameContext, base: Node, passed: Actual, actuals: list[Actual], text: str
) -> Designated:
    """What overrides a binding keeps its intents and purity, so its interface always holds."""
    typed = passed.value().typed
    found = None if typed is None else binding(typed, base.value)
    interface = None if found is None else signature(found[0])
    if typed is None or found is None or interface is None or not isinstance(passed.thing, Cells):
        return call_through(base.text, [passed, *actuals], text)
    target, attributes = found
    if "nopass" in attributes and (typed.polymorphic or passed.node.kind != "name"):
        return call_through(base.text, [passed, *actuals], text)  # the object is read even so
    is_final = "deferred" not in attributes and (
        not typed.polymorphic or "non_overridable" in attributes
    )
    procedure = Procedure(base.text, target.key if is_final else "", target.scope, target.interface)
    procedure.signature = interface
    if not is_final and typed.record is not None:
        is_deferred = "deferred" in attributes
        procedure.binding = _every_target(context, passed.node, base.value) or ir.TypeBinding(
            typed.record.scope.key, base.value, target.key, is_deferred
        )
    dummies = interface.specification.dummies
    if "nopass" not in attributes and dummies:
        name = attributes.get("pass", ABSENT).value
        position = dummies.index(name) if name in dummies else 0
        if any(actual.keyword for actual in actuals[:position]) or position > len(actuals):
            passed.keyword = name
        actuals.insert(position, passed)
    return call_of(context, procedure, actuals, text, interface.unit.kind != "function")


def _every_target(context: NameContext, node: Node, name: str) -> ir.Expr | None:
    """The routines that a binding of `node` can be, if its dynamic types are all known."""
    owner = context.designate(node.children[0]) if node.kind == "member" else None
    types = dynamic_types(context, owner.typed, node.value) if isinstance(owner, Cells) else []
    found = [binding(each, name) for each in types]
    keys = {"" if each is None or "deferred" in each[1] else each[0].key for each in found}
    if not keys or "" in keys:
        return None
    targets = tuple([ir.Constant(key, ir.UNKNOWN, key) for key in sorted(keys)])
    return ir.Operation("constant", targets, ir.UNKNOWN)


def _selected(
    context: NameContext, thing: Designated, node: Node, nodes: tuple[Node, ...]
) -> Designated:
    if isinstance(thing, Cells) and is_subscripted(thing, nodes):
        return subscripted(context, thing, node)
    if isinstance(thing, TypedValue) and nodes:  # part of a constant, or of a function's result
        parts = [context.value(each) for each in nodes]
        operands = (thing.expr, *(part.expr for part in parts))
        is_scalar = not thing.rank or not any(part.rank for part in parts)
        expr = ir.Operation("element", operands, thing.expr.type, node.text)
        return TypedValue(expr, 0 if is_scalar else -1, thing.typed)
    hidden = hide(thing, node.text, f"{node.text} (unlike its declaration)")
    return hidden_applied(context, hidden, nodes)


def _named(
    context: NameContext, name: str, node: Node, nodes: tuple[Node, ...], is_call: bool
) -> Designated:
    entity = context.find(name)
    if isinstance(entity, Data):
        cells = cells_of(context, entity)
        if is_subscripted(cells, nodes) and not is_call:
            return subscripted(context, cells, node)
    if isinstance(entity, (Cells, TypedValue, Hidden)):
        return _selected(context, entity, node, nodes)
    if entity is None or isinstance(entity, Data):
        entity = _undeclared(context, name, entity, nodes, is_call)
    if isinstance(entity, Unknown):
        return hidden_applied(context, hidden_name(context, name, entity), nodes)
    if isinstance(entity, StatementFunction) and len(entity.dummies) == len(nodes):
        return _inlined(context, entity, node)
    actuals = actuals_of(context, nodes)
    if isinstance(entity, Generic):
        falls_back = entity.record is not None or is_intrinsic(name, is_call)
        entity = resolved(context, entity, actuals, falls_back) or entity.record or Intrinsic(name)
    return _invoked(context, entity, name, node, actuals, is_call)


def _invoked(
    context: NameContext,
    entity: Entity,
    name: str,
    node: Node,
    actuals: list[Actual],
    is_call: bool,
) -> Designated:
    if isinstance(entity, Intrinsic):
        if is_intrinsic(entity.name, is_call):
            return intrinsics.lower(context, entity.name, actuals, node.text, is_call)
        is_linked = entity.name.startswith(LIBRARY_PREFIXES)
        entity = Procedure(entity.name, entity.name if is_linked else "", context.scope)
        entity.result = Typed(result_of(entity.name) or ir.UNKNOWN)
    if isinstance(entity, Procedure):
        if entity.key == name and name.startswith("omp_") and is_intrinsic(name, is_call):
            return intrinsics.lower(context, name, actuals, node.text, is_call)
        return call_of(context, entity, actuals, node.text, is_call)
    if isinstance(entity, DerivedType):
        return _constructed(entity, actuals, node)
    return call_through(name, actuals, node.text)


def _undeclared(
    context: NameContext, name: str, data: Data | None, nodes: tuple[Node, ...], is_call: bool
) -> Entity:
    """A name with arguments that is declared as a scalar, or not at all."""
    scope = context.scope
    gap = scope.any_gap() if data is None else scope.specification.gap
    is_dummy = data is not None and data.dummy
    if not is_dummy and is_intrinsic(name, is_call) and (not gap or name in EVERYDAY):
        is_overloaded = bool(gap) and any(
            context.value(each).expr.type.kind is ir.Kind.RECORD
            for each in nodes
            if each.kind == "name" and name in intrinsics.ON_VALUES
        )
        if not is_overloaded:
            return Intrinsic(name)
    if gap:
        return scope.unknown(gap, data)
    procedure = Procedure(name, "" if is_dummy else name, scope)
    if data is not None:
        procedure.result = data.typed
    elif not is_call:
        known = result_of(name)
        implicit = declared_type(context, scope.implicit_type(name))
        procedure.result = implicit if known is None else Typed(known)
    return procedure


def _inlined(context: NameContext, function: StatementFunction, node: Node) -> TypedValue:
    type = function.typed.type
    arguments = {
        dummy: _argument(context, function, dummy, given)
        for dummy, given in zip(function.dummies, node.children[1:], strict=True)
    }
    context.inlined += len(function.body.text)
    if context.inlined <= _MOST_INLINED and context.inline_depth < _DEEPEST_INLINED:
        outer = context.scope, context.bound, context.indirect
        context.scope, context.bound, context.indirect = function.scope, dict(arguments), True
        context.inline_depth += 1
        expr = converted(context.value(function.body).expr, type)
        context.inline_depth -= 1
        context.scope, context.bound, context.indirect = outer
        used = function.body.names()
        unused = [value.expr for dummy, value in arguments.items() if dummy not in used]
        if unused:
            expr = ir.Operation(f"{node.children[0].value}()", (expr, *unused), type, node.text)
        if context.inlined <= _MOST_INLINED:
            return TypedValue(expr, 0, function.typed)
    reason = f"the overgrown statement function {node.children[0].value}"
    return TypedValue(ir.Opaque(reason, type, reach=ir.Reach.EVERYTHING))


def _argument(
    context: NameContext, function: StatementFunction, dummy: str, given: Node
) -> TypedValue:
    before = context.inlined
    value = context.value(given)
    declared = function.scope.find(dummy)
    implicit = declared_type(context, function.scope.implicit_type(dummy))
    wanted = declared.typed if isinstance(declared, Data) else implicit
    argument = TypedValue(converted(value.expr, wanted.type), value.rank, value.typed)
    argument.weight = context.inlined - before + len(given.text)
    return argument


def _constructed(record: DerivedType, actuals: list[Actual], node: Node) -> TypedValue:
    name = record.scope.unit.name
    typed = Typed(ir.Type(ir.Kind.RECORD, name=name), record)
    operands = [as_value(actual.thing, actual.node.text).expr for actual in actuals]
    if holds_pointers(typed):  # any of them may be a target
        operands += [
            pointer_to(a.thing, a.node.text) for a in actuals if isinstance(a.thing, Cells)
        ]
    keywords = "".join(f" {actual.keyword}" for actual in actuals if actual.keyword)
    return TypedValue(
        ir.Operation(f"{name}(){keywords}", tuple(operands), typed.type, node.text), 0, typed
    )


def pointer_to(cells: Cells, text: str) -> ir.Expr:
    type = ir.Type(ir.Kind.POINTER, target=cells.typed.type)
    return ir.Operation("view", (ir.Address(cells.elements(text), type),), type, text)


def procedure_as_value(context: NameContext, name: str, entity: Entity) -> Designated:
    """A procedure's name without arguments. Whoever gets an internal one can reach the host."""
    if isinstance(entity, Procedure) and entity.holder is not None:
        return cells_of(context, context.seen_from_here(entity.holder))
    context.escaping.add(name)
    specifics = entity.specifics if isinstance(entity, Generic) else ()
    scopes = [entity.scope] if isinstance(entity, Procedure) else [each[0] for each in specifics]
    if any(scope.is_internal() and name in scope.specification.units for scope in scopes):
        reason = f"the contained procedure {name} as an argument"
        return TypedValue(ir.Opaque(reason, ir.UNKNOWN, reach=ir.Reach.EVERYTHING))
    key = entity.key if isinstance(entity, Procedure) else ""
    return TypedValue(ir.Constant(name, ir.UNKNOWN, key))


def bound_procedure(owner: Designated, node: Node) -> Designated:
    """`x%p` without arguments, where `p` is a procedure pointer."""
    if not isinstance(owner, Cells):
        return hide(owner, node.text, f"the procedure {node.text}")
    cells = owner.extended((*owner.indexed_path(), ir.Member(node.value)), 0)
    cells.typed = Typed(ir.UNKNOWN)
    return cells


def defined_operation(
    context: NameContext, node: Node, operands: list[TypedValue], may_be_intrinsic: bool
) -> TypedValue | None:
    """The call that an operator stands for, or None if it has its intrinsic meaning."""
    actuals = [Actual("", *pair) for pair in zip(node.children, operands, strict=True)]
    for actual, value in zip(actuals, operands, strict=True):
        actual.by_reference = isinstance(value.expr, ir.Ref)
    thing = _defined(context, node.value, actuals, may_be_intrinsic, node.text)
    return None if thing is None else as_value(thing, node.text)


def defined_assignment(context: NameContext, target: Actual, source: Actual) -> ir.Expr | None:
    """The call that an assignment stands for, or None if it only copies."""
    text = f"{target.node.text} = {source.node.text}"
    thing = _defined(context, "=", [target, source], True, text)
    return None if thing is None else as_value(thing, text).expr


def _defined(
    context: NameContext, symbol: str, actuals: list[Actual], may_be_intrinsic: bool, text: str
) -> Designated | None:
    is_call = symbol == "="
    name = "assignment(=)" if is_call else f"operator({symbol})"
    entity = context.scope.find(symbol)
    values = [as_value(actual.thing, "") for actual in actuals]
    records = [value for value in values if value.expr.type.kind is ir.Kind.RECORD]
    # It may be bound to a type, and an operator of the user's own must be defined somewhere.
    is_bound = bool(records) or (symbol[0] == "." and symbol not in _LOGICAL_OPERATORS)
    if is_call and len(records) == 2 and values[0].expr.type == values[1].expr.type:
        is_bound = any(runs_code(value.typed or Typed(value.expr.type), True) for value in values)
    if isinstance(entity, Generic):
        found = resolved(context, entity, actuals, may_be_intrinsic or bool(records))
        if isinstance(found, Procedure):
            return call_of(context, found, actuals, text, is_call)
        if found is not None:
            return call_through(name, actuals, text)
    gap = entity.gap if isinstance(entity, Unknown) else context.scope.any_gap()
    gap = gap or next((value.typed.gap for value in records if value.typed and is_bound), None)
    if gap:
        return call_through(f"{name} (perhaps from {gap.words})", actuals, text, gap.missing)
    return call_through(name, actuals, text) if is_bound else None
