"""Names that a construct binds: ASSOCIATE, SELECT TYPE and RANK, construct indexes."""

from __future__ import annotations

from depana.frontends import ir
from depana.frontends.fortran.lowering.emitter import Emitter
from depana.frontends.fortran.parsing.syntax import ABSENT, Node, root_name
from depana.frontends.fortran.semantics.arithmetic import folded
from depana.frontends.fortran.semantics.designators import (
    Subscript,
    as_value,
    cells_of,
    hide,
    opened,
)
from depana.frontends.fortran.semantics.symbols import ANY_RANK, Cells, Data, Entity, Hidden, Typed
from depana.frontends.fortran.semantics.types import declared_type
from depana.frontends.records import replace


def associated(emitter: Emitter, name: str, selector: Node) -> Entity:
    """What `name => selector` stands for."""
    thing = emitter.context.designate(selector)
    if isinstance(thing, Hidden):
        emitter.evaluate(thing.read())
        return Hidden(thing.reason, thing.reach, thing.cells, missing=thing.missing)
    if isinstance(thing, Cells) and not _has_vector_subscript(thing):
        return _alias(emitter, name, thing, root_name(selector))
    reason = f"{name} (associated with {selector.text})"
    if isinstance(thing, Cells):
        emitter.evaluate(thing.elements(selector.text))
        return Hidden(reason, ir.Reach.GLOBALS, opened(thing, selector.text))
    value = as_value(thing, selector.text)
    typed = value.typed or Typed(value.expr.type)
    if isinstance(value.expr, ir.Constant) and not value.rank:
        return value
    storage = ir.Storage.LOCAL if value.rank or typed.record else ir.Storage.TEMPORARY
    variable = emitter.variable(name, typed.type, storage, max(value.rank, 0))
    if storage is ir.Storage.LOCAL:
        emitter.out.append(ir.Declare(emitter.place, variable))
    ref = ir.Ref(variable, (), typed.type, name)
    emitter.out.append(ir.Assign(emitter.place, ref, value.expr))
    if value.rank == ANY_RANK:
        return Hidden(reason, ir.Reach.GLOBALS, (ref,))
    return Data(variable, typed, variable.dimensions)


def _has_vector_subscript(cells: Cells) -> bool:
    indexes = [step for step in cells.path if isinstance(step, ir.Index) and step.dimensions]
    sections = sum(isinstance(each, ir.Section) for index in indexes for each in index.subscripts)
    return cells.rank != (sections or len(cells.whole))


def _alias(emitter: Emitter, name: str, cells: Cells, spelt: str) -> Cells:
    alias = cells.extended(_frozen_path(emitter, cells.path), cells.rank)
    alias.whole, alias.partial = cells.whole, cells.partial
    if not cells.indirect:
        alias.association = ir.Association(emitter.place.serial, spelt)
    alias.indirect = alias.is_alias = True
    if not isinstance(cells.base, ir.Variable):
        alias.base = emitter.frozen(cells.base, name)
    return alias


def _frozen_path(
    emitter: Emitter, path: tuple[ir.Index | ir.Member, ...]
) -> tuple[ir.Index | ir.Member, ...]:
    return tuple(
        ir.Index(tuple(_frozen(emitter, each) for each in step.subscripts), step.dimensions)
        if isinstance(step, ir.Index)
        else step
        for step in path
    )


def _frozen(emitter: Emitter, subscript: Subscript) -> Subscript:
    if not isinstance(subscript, ir.Section):
        return _frozen_number(emitter, subscript)
    parts = (subscript.first, subscript.last, subscript.step)
    first, last, step = [None if part is None else _frozen_number(emitter, part) for part in parts]
    return ir.Section(first, last, step)


def _frozen_number(emitter: Emitter, number: ir.Expr) -> ir.Expr:
    value = folded(number)
    if value is not None:
        return ir.Constant(value, number.type)
    text = number.text if isinstance(number, ir.Ref | ir.Operation | ir.Inquiry) else ""
    return emitter.frozen(number, text or "subscript")


def narrowed(emitter: Emitter, entity: Entity, name: str, guard: Node) -> Entity:
    """The name of a SELECT TYPE or SELECT RANK within one of its blocks."""
    thing = cells_of(emitter.context, entity) if isinstance(entity, Data) else entity
    if not isinstance(thing, Cells):
        return thing
    if guard.kind != "type":
        return hide(thing, name, f"{name} (of a selected rank)")
    cells = thing.extended(thing.path, thing.rank)
    cells.whole, cells.is_alias, cells.partial = thing.whole, thing.is_alias, thing.partial
    cells.typed = declared_type(emitter.context, guard)
    return cells


def construct_index(emitter: Emitter, name: str, type_node: Node) -> Data:
    """An index of DO CONCURRENT or FORALL is a new variable, of the type of the one it hides."""
    outer = emitter.context.find(name)
    typed = outer.typed if isinstance(outer, Data) else Typed(ir.INTEGER)
    typed = typed if type_node is ABSENT else declared_type(emitter.context, type_node)
    type = typed.type if typed.type.kind is ir.Kind.INTEGER else ir.INTEGER
    variable = emitter.variable(name, type, ir.Storage.LOCAL)
    emitter.out.append(ir.Declare(emitter.place, variable))
    return Data(variable, Typed(type))


def _local_copy(emitter: Emitter, outer: Data) -> Data:
    like = outer.variable
    variable = emitter.variable(like.name, like.type, ir.Storage.LOCAL)
    variable = replace(
        variable, dimensions=like.dimensions, exposed=like.exposed, allocatable=like.allocatable
    )
    if any(folded(each.lower) is None or folded(each.upper) is None for each in like.dimensions):
        # Its bounds are those that the outer one got, whatever their expressions give now.
        unknown = (ir.Dimension(None, None),) * outer.rank
        variable = replace(variable, dimensions=unknown, allocatable=True)
    emitter.out.append(ir.Declare(emitter.place, variable))
    return Data(variable, outer.typed, variable.dimensions or outer.dimensions)


def localised(emitter: Emitter, clauses: tuple[Node, ...]) -> dict[str, Entity]:
    """The variables of DO CONCURRENT's LOCAL and LOCAL_INIT."""
    found: dict[str, Entity] = {}
    for clause in clauses:
        for node in clause.children if clause.value in ("local", "local_init") else ():
            outer = emitter.context.variable(node.value) if node.kind == "name" else None
            if isinstance(outer, Data):
                data = found[node.value] = _local_copy(emitter, outer)
                if clause.value == "local_init":
                    own, other = (
                        ir.Ref(each.variable, (), each.variable.type, node.value)
                        for each in (data, outer)
                    )
                    emitter.out.append(ir.Assign(emitter.place, own, other))
    return found
