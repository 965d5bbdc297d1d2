"""Which references may share storage, whatever their subscripts.

Vocabulary: an *abstract object* is a variable, what a pointer pointed to on entry, an allocation,
or whatever a pointer found in memory points to. A *footprint* is the abstract objects that a
reference may touch, with the type and component that it selects. In

    void f(double *a, double *b) { double *p = a + 1; ... }

`p[i]` and `a[i]` share an object and MAY overlap; `a[i]` and `b[i]` overlap UNLESS_ASSUMED apart.
Invariant: these facts hold throughout a routine, whatever path is taken.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.heap import Origins
from depana.frontends.flow.prepass.scan import Scan, scalar_of
from depana.frontends.flow.terms import LOAD, Term, Terms
from depana.frontends.ir import (
    Address,
    Expr,
    Index,
    Kind,
    Member,
    Operation,
    Ref,
    Storage,
    Type,
    Variable,
)
from depana.frontends.records import mypyc_attr
from depana.frontends.traversal import operands_of

NEVER: Final = 0
UNLESS_ASSUMED: Final = 1
MAY: Final = 2

VARIABLE: Final = 0
ENTRY: Final = 1
ALLOCATED: Final = 2
LOADED: Final = 3

# How far a footprint with no objects reaches.
POINTEES: Final = 1
GLOBALS: Final = 2
EVERYTHING: Final = 3


@mypyc_attr(acyclic=True)
class AbstractObject:
    def __init__(self, kind: int, number: int, variable: Variable | None) -> None:
        self.kind = kind
        self.number = number
        self.variable = variable  # itself, or the pointer whose value on entry it is
        self.shared = False  # other routines can name it
        self.addressed = False  # some pointer may point to it
        self.escaped = False  # a callee, or a pointer in memory, may know its address
        self.stored = False  # this routine puts its address in memory
        self.lent = False  # a callee or an initialiser may have copied its address
        self.punned = False  # it is also used as another type
        self.recast = False  # it is also used as another record, as a base for a derived one


@mypyc_attr(acyclic=True)
class Footprint:
    def __init__(
        self,
        objects: list[AbstractObject],
        kind: Kind,
        bits: int,
        member: str,
        reshapes: bool,
        reach: int,
    ) -> None:
        self.objects = objects
        self.kind = kind  # UNKNOWN: of any type
        self.bits = bits
        self.member = member  # "": any component
        self.owner = ""  # the record type that declares it, where that is known
        self.reshapes = reshapes  # a write may also change an array's bounds
        self.reach = reach
        self.origins: Origins | None = None  # where the routine's callers show them

    def private_object(self) -> AbstractObject | None:
        """Its variable, if nothing else in the routine can name that variable's storage."""
        if len(self.objects) != 1:
            return None
        obj = self.objects[0]
        variable = obj.variable
        if obj.kind != VARIABLE or obj.shared or obj.addressed or variable is None:
            return None
        return obj if variable.overlay is None else None


class Aliasing:
    def __init__(self, scan: Scan) -> None:
        self._scan = scan
        self.pointers = scan.callers.pointers(scan.variables.values())
        self.terms = Terms(scan.routine)
        self._objects: dict[tuple[int, object], AbstractObject] = {}
        self._variables: dict[str, AbstractObject] = {}
        # By their objects and origins, and then by member.
        self._footprints: dict[object, dict[str, list[Footprint]]] = {}
        self._assigned: dict[str, list[AbstractObject]] = {}
        self.loaded = self._object(LOADED, None, None)
        self._follow_assignments()
        self._mark_escapes()

    def _object(self, kind: int, key: object, variable: Variable | None) -> AbstractObject:
        obj = self._objects.get((kind, key))
        if obj is None:
            obj = self._objects[kind, key] = AbstractObject(kind, len(self._objects), variable)
            if kind == VARIABLE and variable is not None:
                obj.shared = self._scan.is_shared(variable)
                obj.addressed = obj.escaped = variable.exposed
        return obj

    def storage_of(self, variable: Variable) -> AbstractObject:
        obj = self._variables.get(variable.key)
        if obj is None:
            obj = self._variables[variable.key] = self._object(VARIABLE, variable.key, variable)
        return obj

    def entry_target_of(self, pointer: Variable) -> AbstractObject:
        return self._object(ENTRY, pointer.key, pointer)

    def targets_of_variable(self, pointer: Variable) -> list[AbstractObject]:
        found = list(self._assigned.get(pointer.key, []))
        if pointer.storage is not Storage.TEMPORARY and pointer.storage is not Storage.LOCAL:
            found.append(self.entry_target_of(pointer))
        storage = self.storage_of(pointer)
        if storage.shared or storage.addressed or pointer.overlay or self._scan.anything_goes:
            found.append(self.loaded)
        return _distinct(found)

    def targets_of(self, pointer: Expr) -> list[AbstractObject]:
        """The abstract objects that the pointer may point to."""
        if isinstance(pointer, Ref):
            variable = scalar_of(pointer)
            if variable is not None and variable.type.kind is Kind.POINTER:
                return self.targets_of_variable(variable)
            return [self.loaded]
        if isinstance(pointer, Address):
            objects = self.objects_of(pointer.target)
            # MOVE_ALLOC in a callee may hand the storage to another variable.
            scan = self._scan
            moves = (
                any(map(_can_move, objects))
                and bool(scan.callees)
                and scan.routine.conventions.moves_allocations
            )
            return [*objects, self.loaded] if moves else objects
        if isinstance(pointer, Operation) and pointer.operator == "allocate":
            return [self._object(ALLOCATED, id(pointer), None)]
        found: list[AbstractObject] = []
        for operand in operands_of(pointer):
            if operand.type.kind is Kind.POINTER:
                found.extend(self.targets_of(operand))
        derived = isinstance(pointer, Operation) and pointer.operator in ("+", "-", "?:", "view")
        if not (derived and found):
            found.append(self.loaded)
        return _distinct(found)

    def objects_of(self, ref: Ref) -> list[AbstractObject]:
        base = ref.base
        return [self.storage_of(base)] if isinstance(base, Variable) else self.targets_of(base)

    def _follow_assignments(self) -> None:
        for address in self._scan.addresses:
            if isinstance(address.target.base, Variable):
                self.storage_of(address.target.base).addressed = True
        for ref in self._scan.reassigned:
            if isinstance(ref.base, Variable):
                self._assigned[ref.base.key] = [self.loaded]
        changed = True
        while changed:
            changed = False
            for store in self._scan.pointer_stores:
                pointer = scalar_of(store.target)
                if pointer is not None:
                    before = self._assigned.get(pointer.key, [])
                    after = self._assigned[pointer.key] = _distinct(
                        before + self.targets_of(store.value)
                    )
                    changed = changed or len(after) > len(before)

    def _mark_escapes(self) -> None:
        scan = self._scan
        for value in scan.handed_out:
            for obj in self.targets_of(value):
                obj.escaped = True
        for value in scan.pointed_into:
            if value.type.kind is Kind.POINTER:
                _mark_stored(self.targets_of(value))
            elif isinstance(value, Ref):
                _mark_stored(self.objects_of(value))
        self.loaded.punned = scan.reinterprets
        for store in scan.pointer_stores:
            if scalar_of(store.target) is None:
                _mark_stored(self.targets_of(store.value))
        for variable in scan.variables.values():
            if variable.type.kind is Kind.POINTER:
                for obj in self.targets_of_variable(variable):
                    obj.escaped = obj.escaped or scan.is_shared(variable)
        for address in scan.addresses:
            pointer = scalar_of(address.target)
            if pointer is not None and pointer.type.kind is Kind.POINTER:
                _mark_stored(self.targets_of_variable(pointer))
            if any(isinstance(step, Member) and step.overlaid for step in address.target.path):
                _mark_punned(self.targets_of(address))
        for view in scan.views:
            if _keeps_type(view) and not scan.routine.conventions.pointer_arithmetic:
                continue
            if _is_between_records(view):
                for obj in self.targets_of(view):
                    obj.recast = True
            else:
                _mark_punned(self.targets_of(view))
        if scan.anything_goes:
            for variable in scan.variables.values():
                if variable.type.kind is Kind.POINTER:
                    _mark_stored(self.targets_of_variable(variable))
                if variable.exposed or scan.routine.conventions.any_variable_is_target:
                    _mark_stored([self.storage_of(variable)])

    def spill(self, pointers: list[Expr]) -> None:
        """Bytes from these may run on from a member into its siblings, whatever their types."""
        reached = [obj for pointer in pointers for obj in self.targets_of(pointer)]
        for address in self._scan.addresses if reached else ():
            if any(isinstance(step, Member) for step in address.target.path):
                _mark_punned([obj for obj in self.targets_of(address) if obj in reached])

    def lend(self, objects: list[AbstractObject]) -> None:
        for obj in objects:
            obj.lent = obj.escaped = True

    def footprint(
        self,
        objects: list[AbstractObject],
        element: Type,
        member: str,
        reshapes: bool,
        reach: int = 0,
        origins: Origins | None = None,
        owner: str = "",
    ) -> Footprint:
        if origins is None and self.pointers is not None and len(objects) == 1:
            origins = self.pointers.origins(self._term_of(objects[0]))
        if element.aliases_all:
            element, member, reshapes = _ANY, "", True
        kind, bits = element.kind, element.bits
        if not _is_distinct(kind) or (kind is Kind.INTEGER and bits == 8):
            kind, bits = Kind.UNKNOWN, 0  # bytes, records and parts of complex numbers
        owner = owner if member else ""
        first = objects[0].number if objects else -1
        group = first if origins is None and len(objects) < 2 else (origins, *objects)
        similar = self._footprints.setdefault(group, {}).setdefault(member, [])
        for each in similar:
            if (
                each.kind is kind
                and each.bits == bits
                and each.reshapes == reshapes
                and each.reach == reach
                and each.owner == owner
            ):
                return each
        footprint = Footprint(objects, kind, bits, member, reshapes, reach)
        footprint.origins, footprint.owner = origins, owner
        similar.append(footprint)
        return footprint

    def _term_of(self, obj: AbstractObject) -> Term:
        if obj.variable is None or (obj.kind == VARIABLE and not obj.addressed):
            return None
        address = self.terms.of_variable(obj.variable)
        return address if obj.kind == VARIABLE else (LOAD, address)

    def origins_of(self, pointer: Variable | Expr) -> Origins | None:
        if self.pointers is None or isinstance(pointer, Variable):
            return None
        return self.pointers.origins(self.terms.value(pointer))

    def footprint_of(self, ref: Ref, objects: list[AbstractObject] | None = None) -> Footprint:
        member = owner = ""
        for selector in ref.path:
            if isinstance(selector, Member):
                if selector.overlaid:
                    return self.footprint(objects or self.objects_of(ref), _ANY, "", True)
                member, owner = selector.name, selector.owner
        if not _is_distinct(ref.type.kind):
            member = ""
        whole = not ref.path or not isinstance(ref.path[-1], Index)
        reshapes = whole or ref.type.kind is Kind.RECORD or ref.type.kind is Kind.UNKNOWN
        objects = objects or self.objects_of(ref)
        origins = self.origins_of(ref.base)
        return self.footprint(objects, ref.type, member, reshapes, 0, origins, owner)

    def footprint_of_variable(self, variable: Variable) -> Footprint:
        return self.footprint([self.storage_of(variable)], variable.type, "", True)


_ANY: Final = Type(Kind.UNKNOWN)


def _is_distinct(kind: Kind) -> bool:
    return kind is Kind.INTEGER or kind is Kind.REAL or kind is Kind.LOGICAL or kind is Kind.POINTER


def _distinct(objects: list[AbstractObject]) -> list[AbstractObject]:
    by_number = {obj.number: obj for obj in objects}
    return [by_number[number] for number in sorted(by_number)]


def _can_move(obj: AbstractObject) -> bool:
    variable = obj.variable
    if variable is None or not variable.exposed or variable.storage is Storage.LOCAL:
        return False
    return variable.allocatable or variable.type.kind is Kind.RECORD


def _mark_stored(objects: list[AbstractObject]) -> None:
    for obj in objects:
        if obj.kind != LOADED:
            obj.addressed = obj.escaped = obj.stored = True


def _is_between_records(view: Operation) -> bool:
    """Or between a record and `void`."""
    kinds = {each and each.kind for each in (view.type.target, view.operands[0].type.target)}
    return Kind.RECORD in kinds and kinds <= {Kind.RECORD, Kind.UNKNOWN}


def _keeps_type(view: Operation) -> bool:
    """As `p => a` does, which changes at most the bounds."""
    address, element = view.operands[0], view.type.target
    if len(view.operands) > 1 or not isinstance(address, Address) or element is None:
        return False
    return element.kind is not Kind.UNKNOWN and address.target.type == element


def _mark_punned(objects: list[AbstractObject]) -> None:
    for obj in objects:
        obj.punned = True


def overlap(one: Footprint, other: Footprint) -> int:
    """NEVER, UNLESS_ASSUMED or MAY."""
    if (
        one.origins is not None
        and other.origins is not None
        and not one.origins.meet(other.origins)
    ):
        return NEVER
    return overlap_for_any_caller(one, other)


def overlapping(footprints: set[Footprint], others: set[Footprint]) -> set[Footprint]:
    """Those that may overlap any of the others."""
    return {one for one in footprints if any(overlap(one, each) != NEVER for each in others)}


def overlap_for_any_caller(one: Footprint, other: Footprint) -> int:
    if one.reach or other.reach:
        wide, narrow = (one, other) if one.reach >= other.reach else (other, one)
        reached = narrow.reach > 0 or any(_reaches(wide.reach, each) for each in narrow.objects)
        return MAY if reached and not _types_differ(one, other) else NEVER
    differ = _types_differ(one, other) or (
        one.member != other.member and one.member != "" and other.member != ""
    )
    differ = differ or (one.owner != other.owner and one.owner != "" and other.owner != "")
    worst = NEVER
    for first in one.objects:
        for second in other.objects:
            if _share_overlay(first, second):
                return MAY
            relation = _relation(first, second)
            if not differ or (relation != NEVER and _is_punned(first, second, one, other)):
                worst = max(worst, relation)
    return worst


def _is_punned(
    first: AbstractObject, second: AbstractObject, one: Footprint, other: Footprint
) -> bool:
    """Two records may name one cell differently, but not as a real and as a pointer."""
    if first.punned or second.punned:
        return True
    return (first.recast or second.recast) and {one.kind, other.kind} != {Kind.REAL, Kind.POINTER}


def promise_parts(one: Footprint, other: Footprint) -> bool:
    """Of two that overlap UNLESS_ASSUMED apart: whether that holds whatever pointers they use."""
    for first, second in ((one, other), (other, one)):
        if any(obj.kind == LOADED for obj in first.objects):
            return not any(obj.kind == LOADED or obj.lent for obj in second.objects)
    return True


def _types_differ(one: Footprint, other: Footprint) -> bool:
    if one.kind is Kind.UNKNOWN or other.kind is Kind.UNKNOWN:
        return False
    widths_differ = one.bits != other.bits and one.bits > 0 and other.bits > 0
    return one.kind is not other.kind or widths_differ


def _reaches(reach: int, obj: AbstractObject) -> bool:
    variable = obj.variable
    if obj.kind == VARIABLE and variable is not None:
        if variable.storage is Storage.TEMPORARY:
            return False
        return reach == EVERYTHING or obj.escaped or (reach == GLOBALS and obj.shared)
    return reach == EVERYTHING or obj.kind != ALLOCATED or obj.escaped


def _share_overlay(first: AbstractObject, second: AbstractObject) -> bool:
    if first is second or first.kind != VARIABLE or second.kind != VARIABLE:
        return False
    assert first.variable is not None and second.variable is not None
    one, other = first.variable.overlay, second.variable.overlay
    if one is None or other is None or one.block != other.block:
        return False
    return one.layout != other.layout or one.member == other.member


def _is_restricted(obj: AbstractObject) -> bool:
    return obj.kind == ENTRY and obj.variable is not None and obj.variable.restrict


def _is_restricted_here(obj: AbstractObject) -> bool:
    """Pointers that exist before the call may be copies of a lasting one, which is allowed."""
    variable = obj.variable
    is_lasting = variable is not None and variable.storage in (Storage.GLOBAL, Storage.STATIC)
    return _is_restricted(obj) and not is_lasting


def _outlives_call(obj: AbstractObject) -> bool:
    """Whether a pointer that exists when the routine is called may point into this variable."""
    variable = obj.variable
    assert variable is not None
    return variable.exposed and variable.storage in _OUTER_STORAGE


_OUTER_STORAGE: Final = (Storage.REFERENCE, Storage.GLOBAL, Storage.STATIC)


def sole_object(footprint: Footprint) -> AbstractObject | None:
    """Its one object, if `_relation` parts that from any other that this function gives.

    Two of them may still `_share_overlay`.
    """
    if footprint.reach or len(footprint.objects) != 1:
        return None
    obj = footprint.objects[0]
    variable = obj.variable
    if obj.kind == VARIABLE and variable is not None:
        is_lent = variable.exposed and variable.storage is Storage.REFERENCE
        return None if is_lent else obj
    return obj if obj.kind == ALLOCATED or _is_restricted_here(obj) else None


def _relation(first: AbstractObject, second: AbstractObject) -> int:
    if first is second:
        return UNLESS_ASSUMED if first.kind == LOADED else MAY
    if first.kind > second.kind:
        first, second = second, first
    if second.kind == LOADED:
        if first.stored:
            return MAY
        unknown_to_others = first.kind != ENTRY or _is_restricted_here(first)
        return NEVER if unknown_to_others and not first.escaped else UNLESS_ASSUMED
    if second.kind == ALLOCATED or _is_restricted_here(first) or _is_restricted_here(second):
        return NEVER
    if _is_restricted(second) and (first.kind == VARIABLE or _is_restricted(first)):
        return NEVER
    if first.kind == ENTRY:
        return UNLESS_ASSUMED
    if not _outlives_call(first):
        return NEVER
    if second.kind == ENTRY:
        return UNLESS_ASSUMED
    assert first.variable is not None and second.variable is not None
    by_reference = Storage.REFERENCE in (first.variable.storage, second.variable.storage)
    return UNLESS_ASSUMED if by_reference and _outlives_call(second) else NEVER
