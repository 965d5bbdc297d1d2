"""Names that a construct binds: ASSOCIATE, SELECT TYPE and RANK, BLOCK, construct indexes."""

from __future__ import annotations

from frontends import ir
from frontends.fortran.arithmetic import converted, folded
from frontends.fortran.designators import Subscript, as_value, cells_of, hide
from frontends.fortran.emitter import Emitter
from frontends.fortran.scope import Scope
from frontends.fortran.symbols import ANY_RANK, Cells, Data, Entity, Hidden, Typed, Unknown
from frontends.fortran.syntax import ABSENT, Node
from frontends.fortran.types import character_length, declared_type, runs_code


def associated(emitter: Emitter, name: str, selector: Node, may_repoint: bool) -> Entity:
    """What `name => selector` stands for. `may_repoint`: pointers may change in the construct."""
    thing = emitter.context.designate(selector)
    if isinstance(thing, Hidden):
        emitter.evaluate(thing.read())
        return Hidden(thing.reason, thing.reach, thing.cells)
    if isinstance(thing, Cells) and not _has_vector_subscript(thing):
        return _alias(emitter, name, thing, may_repoint)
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
    if value.rank == ANY_RANK or isinstance(thing, Cells):
        reason = f"{name}, which stands for {selector.text}"
        return Hidden(reason, ir.Reach.GLOBALS, (ref,), (value.expr,))
    return Data(variable, typed, variable.dimensions)


def _has_vector_subscript(cells: Cells) -> bool:
    indexes = [step for step in cells.path if isinstance(step, ir.Index) and step.dimensions]
    sections = sum(isinstance(each, ir.Section) for index in indexes for each in index.subscripts)
    return cells.rank != (sections or len(cells.whole))


def _alias(emitter: Emitter, name: str, cells: Cells, may_repoint: bool) -> Cells:
    alias = cells.extended(_frozen_path(emitter, cells.path), cells.rank)
    alias.whole, alias.partial = cells.whole, cells.partial
    alias.indirect = alias.is_alias = True
    if not isinstance(cells.base, ir.Variable):
        alias.base = _frozen_pointer(emitter, name, cells.base, may_repoint)
    return alias


def _frozen_pointer(emitter: Emitter, name: str, pointer: ir.Expr, may_repoint: bool) -> ir.Expr:
    if may_repoint or not isinstance(pointer, ir.Ref):
        return emitter.frozen(pointer, name)
    base = pointer.base
    if not isinstance(base, ir.Variable):
        base = _frozen_pointer(emitter, name, base, False)
    return ir.Ref(base, _frozen_path(emitter, pointer.path), pointer.type, pointer.text, True)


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
        return hide(thing, name, f"{name}, whose rank is selected")
    cells = thing.extended(thing.path, thing.rank)
    cells.whole, cells.is_alias, cells.partial = thing.whole, thing.is_alias, thing.partial
    cells.typed = declared_type(emitter.context, guard)
    return cells


def construct_variable(emitter: Emitter, name: str, type_node: Node) -> Data:
    """A new variable like the one named, for DO CONCURRENT and FORALL."""
    context = emitter.context
    outer = context.find(name)
    if type_node is ABSENT and isinstance(outer, Data):
        like = outer.variable
        key = f"{context.routine.key}::{emitter.fresh(name)}"
        variable = ir.Variable(
            key, name, like.type, ir.Storage.LOCAL, like.dimensions, exposed=like.exposed
        )
        data = Data(variable, outer.typed, outer.dimensions)
    else:
        typed = Typed(ir.INTEGER) if type_node is ABSENT else declared_type(context, type_node)
        data = Data(emitter.variable(name, typed.type, ir.Storage.LOCAL), typed)
    emitter.out.append(ir.Declare(emitter.place, data.variable))
    return data


def localised(emitter: Emitter, clauses: tuple[Node, ...]) -> dict[str, Entity]:
    """The variables of DO CONCURRENT's LOCAL and LOCAL_INIT."""
    found: dict[str, Entity] = {}
    for clause in clauses:
        for node in clause.children if clause.value in ("local", "local_init") else ():
            outer = emitter.context.variable(node.value) if node.kind == "name" else None
            if isinstance(outer, Data):
                data = found[node.value] = construct_variable(emitter, node.value, ABSENT)
                if clause.value == "local_init":
                    own, other = (
                        ir.Ref(each.variable, (), each.variable.type, node.value)
                        for each in (data, outer)
                    )
                    emitter.out.append(ir.Assign(emitter.place, own, other))
    return found


def own_variables(scope: Scope) -> list[Data]:
    found = [scope.find(name) for name in scope.specification.declarations if name[0] != "/"]
    known = [each.data if isinstance(each, Unknown) else each for each in found]
    return [each for each in known if isinstance(each, Data) and not each.variable.constant]


def enter_block(emitter: Emitter, scope: Scope) -> None:
    context = emitter.context
    context.scope = scope
    specification = scope.specification
    own = specification.declarations.keys() | specification.units.keys()
    used = {name for name in context.bound if scope.used(name) is not None}
    context.bound = {k: v for k, v in context.bound.items() if k not in own and k not in used}
    # Its bounds may name what is bound around it.
    for name, entity in context.bound.items():
        scope.entities[name] = entity
    for data in own_variables(scope):
        if data.variable.storage is ir.Storage.LOCAL and data.variable.key.startswith(scope.key):
            evaluate_specification(emitter, scope, data)
            emitter.out.append(ir.Declare(emitter.place, data.variable))
    finalise(emitter, scope)


def evaluate_specification(emitter: Emitter, scope: Scope, data: Data) -> None:
    """Bounds and lengths are read where a variable begins to live."""
    declaration = scope.specification.declarations.get(data.variable.name)
    if declaration is None:
        return
    nodes = [declaration.length, *declaration.shape.children]
    if declaration.type.value == "character":
        nodes.append(character_length(declaration.type))
    for node in nodes:
        for part in node.children[:2] if node.kind == "triplet" else (node,):
            if part.kind not in ("absent", "star", "integer"):
                value = emitter.expression(part)
                if folded(value) is None:
                    emitter.evaluate(converted(value, ir.INTEGER))


def finalise(emitter: Emitter, scope: Scope) -> None:
    """Stands for the FINAL procedures that may run wherever `scope` is left."""
    for declaration in scope.specification.declarations.values():
        if declaration.type.value not in ("type", "class"):
            continue
        data = scope.find(declaration.name)
        if not isinstance(data, Data) or data.pointer or not runs_code(data.typed):
            continue
        variable = data.variable
        if variable.storage is ir.Storage.LOCAL or variable.intent is ir.Intent.OUT:
            refs = (ir.Ref(variable, (), variable.type, variable.name),)
            reason = f"the finalisation of {variable.name}"
            emitter.evaluate(ir.Opaque(reason, ir.UNKNOWN, refs, refs, (), ir.Reach.GLOBALS))
