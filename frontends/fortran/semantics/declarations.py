"""A declaration to the entity that it declares: its type, its shape and where it is stored."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import ABSENT, Node
from depana.frontends.fortran.semantics.arithmetic import ONE, converted, folded, integer
from depana.frontends.fortran.semantics.copying import length_of, record_copy
from depana.frontends.fortran.semantics.expressions import Expressions
from depana.frontends.fortran.semantics.scope import MODULES
from depana.frontends.fortran.semantics.specification import UNREAD, Declaration
from depana.frontends.fortran.semantics.symbols import (
    ANY_RANK,
    Data,
    Entity,
    Intrinsic,
    Namelist,
    Procedure,
    Scope,
    Typed,
    Unknown,
)
from depana.frontends.fortran.semantics.types import character_length, declared_type
from depana.frontends.records import replace
from depana.frontends.source.missing import Gap

_INTENTS: Final = {"in": ir.Intent.IN, "out": ir.Intent.OUT}
_VOLATILE: Final = frozenset(("volatile", "asynchronous", "codimension"))
_ADDED_TO_OUTER_NAMES: Final = frozenset(("volatile", "asynchronous", "threadprivate", "unread"))
_OPEN: Final = ir.Dimension(None, None)


def define(scope: Scope, declaration: Declaration) -> Entity:
    name, attributes = declaration.name, declaration.attributes
    specification = scope.specification
    if name in specification.namelists:
        return Namelist(scope, specification.namelists[name])
    if "intrinsic" in attributes:
        return Intrinsic(name)
    if _is_procedure(scope, declaration):
        return _procedure(scope, declaration)
    if "unread" in attributes and (used := scope.used(name)) is not None:
        return used  # no statement can declare it again
    outer = _outer_data(scope, declaration)
    data = outer or _data(scope, declaration)
    if "unread" in attributes and "parameter" not in attributes:
        return Unknown(UNREAD, ir.Reach.EVERYTHING, data)
    if "cray" in attributes:
        return Unknown(
            Gap(f"the Cray pointer {attributes['cray'].text}"), ir.Reach.EVERYTHING, data
        )
    if "parameter" in attributes and not data.dimensions:
        scope.entities[name] = data  # its value may ask for its own kind
        data.value = _constant(Expressions(scope).value(declaration.initial).expr, data.typed.type)
    elif "parameter" in attributes and data.rank == 1 and data.typed.type.kind is ir.Kind.INTEGER:
        scope.entities[name] = data
        table = _table(Expressions(scope).value(declaration.initial).expr)
        return data.with_variable(replace(data.variable, table=table))
    return data


def _table(expr: ir.Expr) -> tuple[int, ...]:
    if not isinstance(expr, ir.Operation) or expr.operator != "array":
        return ()
    values = [folded(each) for each in expr.operands if each.type.kind is ir.Kind.INTEGER]
    known = tuple([value for value in values if value is not None])
    return known if len(known) == len(expr.operands) else ()


def _constant(expr: ir.Expr, type: ir.Type) -> ir.Constant | None:
    if type.kind in (ir.Kind.INTEGER, ir.Kind.LOGICAL):
        value = _whole_number(expr) if expr.type.kind is ir.Kind.REAL else folded(expr)
        return None if value is None else ir.Constant(value, type)
    if isinstance(expr, ir.Constant) and expr.type == type and type.kind is not ir.Kind.TEXT:
        return expr
    return None


def _whole_number(expr: ir.Expr) -> int | None:
    """The value of a literal such as `1e3`, where no rounding can have changed it."""
    if not isinstance(expr, ir.Constant):
        return None
    value = float(str(expr.value).replace("d", "e").replace("q", "e"))
    return int(value) if value.is_integer() and value <= 1 << 24 else None


def _outer_data(scope: Scope, declaration: Declaration) -> Data | None:
    """The module's or host's variable, where a statement only adds an attribute to that."""
    attributes = declaration.attributes
    if declaration.type is not ABSENT or declaration.shape is not ABSENT or not attributes:
        return None
    if (
        attributes.keys() - _ADDED_TO_OUTER_NAMES
        or declaration.name in scope.specification.common_of
    ):
        return None
    outer = scope.find_outside(declaration.name)
    if not isinstance(outer, Data):
        return None
    variable = replace(
        outer.variable,
        volatile=outer.variable.volatile or not _VOLATILE.isdisjoint(attributes),
        threadprivate=outer.variable.threadprivate or "threadprivate" in attributes,
    )
    return outer.with_variable(variable)


def _is_procedure(scope: Scope, declaration: Declaration) -> bool:
    return (
        "external" in declaration.attributes
        or "entry" in declaration.attributes
        or declaration.type.value == "procedure"
        or declaration.name in scope.specification.interfaces
    )


def _procedure(scope: Scope, declaration: Declaration) -> Procedure:
    name, attributes = declaration.name, declaration.attributes
    is_held = not attributes.keys().isdisjoint(("dummy", "pointer", "result"))
    is_known = not is_held and "bind" not in attributes and "entry" not in attributes
    procedure = Procedure(name, name if is_known and scope.unit.kind != "type" else "", scope)
    procedure.interface = scope.specification.units.get(name)
    model = declaration.type.children[0] if declaration.type.children else ABSENT
    if declaration.type.value != "procedure":
        procedure.result = declared_type(_context(scope), _type_node(scope, declaration))
    elif model.kind == "type":
        procedure.result = declared_type(_context(scope), model)
    elif model.kind == "name":
        like = _context(scope).scope.find(model.value)
        if isinstance(like, Procedure):
            procedure.scope, procedure.interface = like.scope, like.interface
            procedure.result = like.result
    if is_held:
        variable = ir.Variable(
            f"{scope.key}::{name}", name, ir.UNKNOWN, _storage(scope, declaration)
        )
        if "pointer" not in attributes:
            variable = replace(variable, intent=ir.Intent.IN)
        procedure.holder = Data(variable, Typed(ir.UNKNOWN), (), scope.routine)
    return procedure


def _context(scope: Scope) -> Expressions:
    """Components hide no names."""
    return Expressions(scope.host if scope.unit.kind == "type" and scope.host else scope)


def _type_node(scope: Scope, declaration: Declaration) -> Node:
    node = declaration.type
    return scope.implicit_type(declaration.name) if node is ABSENT else node


def _data(scope: Scope, declaration: Declaration) -> Data:
    name, attributes = declaration.name, declaration.attributes
    context = _context(scope)
    typed = declared_type(context, _type_node(scope, declaration))
    if "parameter" in attributes and _type_node(scope, declaration) is ABSENT:
        typed = Typed(context.value(declaration.initial).expr.type)  # as DEC's PARAMETER has it
    dimensions = _dimensions(context, declaration)
    pointer = "pointer" in attributes
    allocatable = "allocatable" in attributes
    key, storage, overlay = _placement(scope, declaration)
    bounds = declaration.shape.children
    any_rank = declaration.shape.value == ".."
    takes_shape = any_rank or any(n.kind == "triplet" and n.children[1] is ABSENT for n in bounds)
    shared = _shared_attributes(scope, declaration)
    size, intricate = 0, False
    if typed.type.kind is ir.Kind.TEXT and storage is not ir.Storage.RESULT:
        size = _text_bytes(context, declaration)
    elif typed.type.kind is ir.Kind.RECORD and not pointer and scope.unit.kind != "type":
        is_passed = storage is ir.Storage.REFERENCE  # no clause takes one: it may be polymorphic
        size, intricate = (0, True) if is_passed else record_copy(typed)
    variable = ir.Variable(
        key,
        name,
        ir.Type(ir.Kind.POINTER, target=typed.type) if pointer else typed.type,
        storage,
        () if pointer else dimensions,
        _INTENTS.get(attributes.get("intent", ABSENT).value, ir.Intent.INOUT),
        overlay,
        exposed="target" in shared or "bind" in shared,
        assumed_shape=takes_shape and not pointer and not allocatable,
        allocatable=allocatable or _has_a_new_length_each_time(scope, declaration),
        volatile=not _VOLATILE.isdisjoint(shared),
        constant="parameter" in attributes,
        threadprivate="threadprivate" in shared,
        optional="optional" in attributes,
        element_bytes=max(size, 0),
        contiguous="contiguous" in attributes,
        saved=scope.unit.kind == "program" and _is_saved(scope, declaration),
        in_namelist=name in scope.namelist_members(),
        intricate=intricate,
        may_be_constant=storage is ir.Storage.REFERENCE
        and not ("intent" in attributes or allocatable or pointer),
    )
    data = Data(variable, typed, dimensions, None if scope.unit.kind in MODULES else scope.routine)
    data.dummy = "dummy" in attributes
    data.within = declaration.within
    data.contiguous = data.contiguous or "contiguous" in attributes
    data.rank = ANY_RANK if any_rank else data.rank
    return data


def _text_bytes(context: Expressions, declaration: Declaration) -> int:
    length = length_of(declaration)
    if length.kind not in ("integer", "name", "operator"):
        return int(length is ABSENT)
    return folded(_bound(context, length)) or 0


def _has_a_new_length_each_time(scope: Scope, declaration: Declaration) -> bool:
    """A BLOCK's `character(n)` is like an allocatable: its length is no constant of the routine."""
    if scope.unit.kind != "block" or declaration.type.value != "character":
        return False
    lengths = (declaration.length, character_length(declaration.type))
    is_fixed = all(each.kind in ("absent", "integer", "star") for each in lengths)
    return not is_fixed and "pointer" not in declaration.attributes


def _shared_attributes(scope: Scope, declaration: Declaration) -> dict[str, Node]:
    """Its attributes, with those of its COMMON block."""
    block = scope.specification.common_of.get(declaration.name)
    of_block = scope.specification.declarations.get(f"/{block}/") if block else None
    return (
        declaration.attributes if of_block is None else of_block.attributes | declaration.attributes
    )


def _dimensions(context: Expressions, declaration: Declaration) -> tuple[ir.Dimension, ...]:
    shape = declaration.shape
    if shape is ABSENT:
        return ()
    if "pointer" in declaration.attributes or "allocatable" in declaration.attributes:
        return (_OPEN,) * (len(shape.children) or 1)
    dimensions: list[ir.Dimension] = []
    for node in shape.children:
        lower, upper = node.children[:2] if node.kind == "triplet" else (ABSENT, node)
        first = ONE if lower is ABSENT else _bound(context, lower)
        dimensions.append(ir.Dimension(first, _bound(context, upper)))
    return tuple(dimensions) or (_OPEN,)


def _bound(context: Expressions, node: Node) -> ir.Expr | None:
    if node is ABSENT or node.kind == "star":
        return None
    expr = context.value(node).expr
    value = folded(expr)
    if value is not None:
        return integer(value)
    return converted(expr, ir.INTEGER)


def _is_saved(scope: Scope, declaration: Declaration) -> bool:
    attributes = declaration.attributes
    if "save" in attributes or "static" in attributes or declaration.initial is not ABSENT:
        return True
    if scope.surroundings.dialect.saves_locals and not _is_automatic(scope, declaration):
        return True
    return scope.specification.saves_all or "threadprivate" in attributes


def _is_automatic(scope: Scope, declaration: Declaration) -> bool:
    """Whether it is new at each call even where the compiler saves all that it can."""
    heading = scope.routine.unit.header.statement.head
    if "automatic" in declaration.attributes or any(n.value == "recursive" for n in heading):
        return True
    sizes = {*declaration.shape.children, length_of(declaration)}
    names = {name for size in sizes for name in size.names()}
    return not names.isdisjoint(scope.routine.specification.dummies)


def _storage(scope: Scope, declaration: Declaration) -> ir.Storage:
    attributes = declaration.attributes
    if "dummy" in attributes:
        return ir.Storage.VALUE if "value" in attributes else ir.Storage.REFERENCE
    if "result" in attributes:
        return ir.Storage.RESULT
    if scope.unit.kind in MODULES:
        return ir.Storage.GLOBAL
    if scope.unit.kind == "program":
        return ir.Storage.LOCAL
    return ir.Storage.STATIC if _is_saved(scope, declaration) else ir.Storage.LOCAL


def _placement(scope: Scope, declaration: Declaration) -> tuple[str, ir.Storage, ir.Overlay | None]:
    specification = scope.specification
    name = declaration.name
    key = f"{scope.key}::{name}"
    storage = _storage(scope, declaration)
    if "dummy" in declaration.attributes or "parameter" in declaration.attributes:
        return key, storage, None
    block = specification.common_of.get(name)
    if block is not None:
        layout = _layout(scope, block)
        position = str(specification.commons[block][name])
        overlay = ir.Overlay(f"/{block}/", layout, position)
        return f"/{block}/{layout}:{position}", ir.Storage.GLOBAL, overlay
    if storage is ir.Storage.RESULT and len(specification.results) > 1:
        return key, storage, ir.Overlay(scope.key, "", "result")
    group = specification.equivalent.get(name, [])
    for other in group:
        if other in specification.common_of:
            # It may reach past the member that it is tied to, so it overlaps the whole block.
            overlay = ir.Overlay(f"/{specification.common_of[other]}/", "equivalence", "")
            return key, ir.Storage.GLOBAL, overlay
        if storage is ir.Storage.LOCAL:
            storage = _storage(scope, specification.declarations[other])
    if specification.gap and storage is not ir.Storage.RESULT and scope.unit.kind != "type":
        # The unseen text may put it in COMMON, or in an EQUIVALENCE with any other.
        overlay = ir.Overlay(specification.gap.words, "", "")
        return key, ir.Storage.GLOBAL, None if name in scope.routine.unit.indexes else overlay
    return key, storage, ir.Overlay(scope.key, "", group[0]) if group else None


def _layout(scope: Scope, block: str) -> str:
    """Equal in two routines only if each member surely has the same place, type and bounds."""
    if block not in scope.layouts:
        specification = scope.specification
        scope.layouts[block] = scope.key
        members = [
            _member_layout(scope, specification.declarations[name])
            for name in specification.commons[block]
        ]
        if all(members) and not specification.gap:
            from hashlib import blake2b  # a run with no cache starts faster without

            scope.layouts[block] = blake2b(" ".join(members).encode(), digest_size=12).hexdigest()
    return scope.layouts[block]


def _member_layout(scope: Scope, declaration: Declaration) -> str:
    context = Expressions(scope)
    node = _type_node(scope, declaration)
    type = declared_type(context, node).type
    size = type.bits or None
    if type.kind is ir.Kind.TEXT:
        length = character_length(node) if declaration.length is ABSENT else declaration.length
        size = 1 if length is ABSENT else folded(_bound(context, length))
    elif type.kind is ir.Kind.LOGICAL and not node.children:
        size = scope.surroundings.dialect.integer_bits
    numbers = [size]
    for dimension in _dimensions(context, declaration):
        numbers += [folded(dimension.lower), folded(dimension.upper)]
    if None in numbers or not declaration.attributes.keys().isdisjoint(("pointer", "unread")):
        return ""
    return type.kind.value + ",".join(map(str, numbers))
