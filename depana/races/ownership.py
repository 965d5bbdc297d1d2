"""Who owns storage: one member of a team, or all of them.

Each variable and each allocation has a *home*, the construct in which it comes into being. To the
members of a team it is *own* if its home is within the team's construct, and *shared* otherwise.
That one rule gives the thread, the task and the team of a league their own storage:

    a clause's copy, a variable declared inside      its construct (5.1.1, 5.4)
    a callee's automatic variable                    the call
    an allocation                                    where it is made. Anyone may use it (5.1.1),
                                                     so it is own only while its address is
    THREADPRIVATE data and `errno`                   each thread, where it is reached by name (5.2)
    all else, and the library's hidden state         outside all teams

Own storage is *published* once its address is stored where others can read it, or is sent by
`copyprivate` (5.7.2). Invariant: what is not known to be own or shared is UNSURE, which never
proves a race and never rules one out.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from functools import cached_property

from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.loops.array_kill import is_covered, use_by
from depana.frontends.flow.loops.write_index import WriteIndex
from depana.frontends.flow.memory.aliasing import ALLOCATED, VARIABLE, AbstractObject
from depana.frontends.traversal import parts_of
from depana.openmp.constructs import expressions_in
from depana.races.unfolding import Unfolding
from depana.races.view.scopes import Purpose, Role, Scope


class Owner(Enum):
    OWN = "own"
    SHARED = "shared"
    UNSURE = "unsure"


class Ownership:
    """To the members of `team`. For lanes, gangs and DO CONCURRENT, that is the loop itself."""

    def __init__(self, unfolding: Unfolding, team: Scope, loop: LoopFacts) -> None:
        self.unfolding = unfolding
        self.team = team
        self.loop = loop
        self._facts, self._view = unfolding.facts, unfolding.view
        self._statements = unfolding.statements_of(loop)
        self._owners: dict[Access, Owner] = {}
        self._allocated: set[AbstractObject] = set()
        self.allocated_by_one: set[AbstractObject] = set()
        for store in unfolding.pointer_stores.get(team, ()):
            scopes = unfolding.site(store.place).scope.outward(team)
            is_by_one = any(each.role is Role.ONE for each in scopes)
            for part in parts_of(store.value):
                if isinstance(part, ir.Operation) and part.operator == "allocate":
                    self._allocated.update(self._facts.targets_of(part))
                    self.allocated_by_one.update(self._facts.targets_of(part) * is_by_one)

    def is_made_inside(self, obj: AbstractObject) -> bool:
        variable = obj.variable
        if obj.kind != VARIABLE or variable is None:
            return obj.kind == ALLOCATED and obj in self._allocated
        if variable.storage is ir.Storage.TEMPORARY:
            return True
        if variable.threadprivate:
            return self.team.role is not Role.LOOP
        items = self.team.copies.get(variable)
        if items and self.team.directive.is_any("simd"):  # the lanes get no part of that clause
            return any(item.clause != "firstprivate" for item in items)
        return self._view.is_made_in(variable, self.team)

    @cached_property
    def _published(self) -> set[AbstractObject]:
        facts, found = self._facts, set[AbstractObject]()
        for statement in self._statements:
            if isinstance(statement, ir.Assign) and statement.target.type.kind is ir.Kind.POINTER:
                holders = facts.footprint_of(statement.target).objects
                if not all(map(self.is_made_inside, holders)):
                    found.update(facts.targets_of(statement.value))
        for variable in self._view.broadcast:
            if variable.type.kind is ir.Kind.POINTER:
                found.update(facts.targets_of(ir.Ref(variable, (), variable.type, "")))
        # A callee, or the copy of a record, may store any address that has been handed out.
        carriers = (ir.Kind.POINTER, ir.Kind.UNKNOWN)
        is_leaky = any(each.type.kind is ir.Kind.RECORD for each in self._view.broadcast) or any(
            each.write
            and each.footprint.kind in carriers
            and (each.ref is None or _is_record(each))
            for each in self.unfolding.accesses_in(self.loop)
            if not each.footprint.reach
            and not all(map(self.is_made_inside, each.footprint.objects))
            if each.footprint.kind is ir.Kind.POINTER or _is_record(each)
        )
        pending = [each for each in found if self.is_made_inside(each)]
        if is_leaky or any(_may_hold_pointers(each) for each in pending):
            objects = [*self._allocated, *map(facts.storage_of, facts.variables)]
            found.update(each for each in objects if each.escaped and _has_address(each))
        return found

    def of(self, access: Access) -> Owner:
        if access not in self._owners:
            self._owners[access] = self._of(access)
        return self._owners[access]

    def _of(self, access: Access) -> Owner:
        objects, variable = access.footprint.objects, access.location.region.variable
        if access.location.follows:
            holders = access.location.region.objects
            if not any(map(self.is_made_inside, holders)):
                return Owner.SHARED if self._is_fixed_pointer(access) else Owner.UNSURE
            return Owner.OWN if self._is_own_component(access) else Owner.UNSURE
        inside = [each for each in objects if self.is_made_inside(each)]
        if not inside:
            is_callers = variable is not None and variable.storage is ir.Storage.REFERENCE
            is_scalar = variable is not None and not variable.dimensions
            return (
                Owner.UNSURE if self.team.is_supposed and is_callers and is_scalar else Owner.SHARED
            )
        if len(inside) < len(objects) or (
            access.ref is not None and self._is_ambiguous(access.ref)
        ):
            return Owner.UNSURE
        if any(each.variable is not None and each.variable.threadprivate for each in inside):
            is_by_name = access.named_by_callee or not access.indirect
            if not is_by_name and self._is_addressed_outside(inside):
                return Owner.UNSURE
        if self._published.isdisjoint(inside):
            return Owner.OWN
        return Owner.SHARED if self.allocated_by_one.issuperset(inside) else Owner.UNSURE

    def is_common(self, access: Access) -> bool:
        """Whether all members reach one storage by it, if they were given the same records."""
        region = access.location.region
        if self.of(access) is not Owner.UNSURE or not self.team.is_supposed:
            return self.of(access) is Owner.SHARED
        is_record = region.variable is not None and region.variable.type.kind is ir.Kind.RECORD
        return is_record and not any(map(self.is_made_inside, region.objects))

    def _is_ambiguous(self, ref: ir.Ref) -> bool:
        """An associate name or a statement function may mean the original or the copy."""
        base = ref.base
        home = self._view.homes.get(base) if isinstance(base, ir.Variable) else None
        return ref.indirect and home is not None and base in home.copies

    def _is_addressed_outside(self, objects: list[AbstractObject]) -> bool:
        inside = set(self._statements)
        return any(
            isinstance(part, ir.Address) and self._facts.footprint_of(part.target).objects == [obj]
            for store in self._facts.pointer_stores
            if store not in inside
            for part in parts_of(store.value)
            for obj in objects
        )

    def _is_fixed_pointer(self, access: Access) -> bool:
        """Whether the pointers on its way were set before the team started."""
        dates = [value for step in access.location.pointee().steps[-1:] for value in step.values]
        return all(value.depth() < self.loop.depth for value in dates)

    def _is_own_component(self, access: Access) -> bool:
        """Whether it lies behind a pointer component of an own record that is only allocated."""
        record, steps = access.location.region.variable, access.location.steps
        home = None if record is None else self._view.homes.get(record)
        way = access.location.pointee().steps
        if record is None or home is None or record in self._view.broadcast:
            return False
        if any(item.clause != "private" for item in home.copies.get(record, ())):
            return False
        storage = self._facts.storage_of(record)
        if storage.addressed or sum(step.kind == way[-1].kind for step in steps) > 1:
            return False
        targets: list[AbstractObject] = []
        for write in self._writes_of(record):
            if write.footprint.kind not in (ir.Kind.POINTER, ir.Kind.UNKNOWN):
                continue
            stores = [s for s in self._facts.pointer_stores if s.target is write.ref]
            if not stores:
                return False
            targets += self._facts.targets_of(stores[0].value)
        # An address that is loaded from the record and stored elsewhere is not followed.
        return (
            bool(targets)
            and all(each.kind == ALLOCATED and self.is_made_inside(each) for each in targets)
            and not self._published
        )

    def _writes_of(self, variable: ir.Variable) -> Iterator[Access]:
        for access in self.unfolding.accesses_of(variable, self.loop):
            if access.write and not access.location.follows:
                yield access

    def is_lent_own(self, statement: ir.Statement) -> bool:
        """Whether a call in the statement is given an array that is not surely shared."""
        for part in expressions_in([statement]):
            for argument in part.arguments if isinstance(part, ir.Call) else ():
                value, objects = argument.value, list[AbstractObject]()
                if value.type.kind is ir.Kind.POINTER:
                    objects = self._facts.targets_of(value)
                elif argument.shared and isinstance(value, ir.Ref):
                    is_array = value.path or value.type.kind is ir.Kind.RECORD
                    objects = self._facts.footprint_of(value).objects if is_array else []
                if any(map(self.is_made_inside, objects)):
                    return True
        return False


def _is_record(access: Access) -> bool:
    return access.ref is not None and access.ref.type.kind is ir.Kind.RECORD


def _may_hold_pointers(obj: AbstractObject) -> bool:
    kinds = (ir.Kind.POINTER, ir.Kind.RECORD, ir.Kind.UNKNOWN)
    return obj.variable is None or obj.variable.type.kind in kinds


def _has_address(obj: AbstractObject) -> bool:
    return obj.kind == ALLOCATED or (obj.addressed and not obj.shared)


def exposed_reads(
    unfolding: Unfolding, variable: ir.Variable, loops: list[LoopFacts]
) -> list[Access]:
    """Those that may see a value from before their iteration of the joined loops."""
    accesses = [
        each
        for each in unfolding.accesses_of(variable, loops[0])
        if not each.location.follows and unfolding.site(each.place).purpose is Purpose.SOURCE
    ]
    writes, atoms = WriteIndex([each for each in accesses if each.write]), unfolding.facts.atoms
    return [
        read
        for read in accesses
        if not (read.write or read.fresh or read.shape_only)
        and not is_covered(atoms, use_by(read), writes.near(read.location), loops[-1].depth)
    ]
