"""Which variables each iteration of a loop can have its own copy of.

A variable is *private* to a loop if every read of it in an iteration is covered by writes of that
iteration. If its value is also needed after the loop, the last iteration must write all of it.

do i = 1, n;  t = a(i);  if (t > 0) u = t;  b(i) = u

Here `t` is private. `u` is not: where t <= 0, its read sees an earlier iteration's write.

A read that is not covered does no harm if no other iteration writes its cell. The copies then start
with the variable's value: it is *firstprivate*. Such copies also end right if every iteration
writes the same cells. Failing that, a scalar can have a *conditional last value*: the one from the
last iteration that sets it.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.guards import Guard
from depana.frontends.flow.loops.allocation import AllocationStatus, is_setting
from depana.frontends.flow.loops.array_kill import (
    CellUse,
    Exposure,
    declared_bounds,
    is_covered,
)
from depana.frontends.flow.loops.liveness import Liveness
from depana.frontends.flow.loops.originals import needed_in_place
from depana.frontends.flow.loops.write_index import WriteIndex, between
from depana.frontends.flow.memory.locations import INDEX, Location, Step
from depana.frontends.ir import NUMBERS, Kind, Ref, Storage, Variable
from depana.frontends.symbolic.formula import all_of, at_most
from depana.frontends.symbolic.linear import Key, Linear
from depana.frontends.symbolic.proving import refutes
from depana.frontends.symbolic.substitution import Substitution

NOT_PRIVATE: Final = 0
PRIVATE: Final = 1
LAST_PRIVATE: Final = 2
OUTLIVES: Final = 3  # it would be private, but for what it must hold after the loop
FIRST_PRIVATE: Final = 4
FIRST_AND_LAST: Final = 5
CONDITIONAL_LAST: Final = 6
FIRST_AND_CONDITIONAL_LAST: Final = 7


def _order(access: Access) -> int:
    return access.order


class Privatization(Liveness):
    def __init__(self, facts: RoutineFacts) -> None:
        super().__init__(facts)
        self._statuses: dict[tuple[str, LoopFacts], int] = {}
        self._indexes: dict[str, WriteIndex] = {}
        self._in_place: dict[LoopFacts, set[str]] = {}

    def status(self, variable: Variable, loop: LoopFacts) -> int:
        status = self._statuses.get((variable.key, loop))
        if status is None:
            status = self._statuses[variable.key, loop] = self._status(variable, loop)
        return status

    def _status(self, variable: Variable, loop: LoopFacts) -> int:
        accesses = self.accesses(variable, loop)
        if not self._reaches_copies(variable, loop, accesses):
            return NOT_PRIVATE
        writes = [access for access in accesses if access.write]
        moves = any(_moves_with(write, loop) for write in writes)
        is_local = variable.storage is Storage.LOCAL or variable.storage is Storage.VALUE
        # A record that is not the routine's own is not copied for the sake of one part.
        can_copy_in = (is_local or variable.type.kind in NUMBERS) and _is_sized(variable)
        can_copy_in = can_copy_in and not variable.optional
        # Only a local can be without a value, so any other would have to be copied in.
        must_be_covered = not is_local and (moves or not can_copy_in)
        copies_in, exposed, index = False, 0, WriteIndex(writes)
        for exposure in self.exposures(variable, loop):
            if must_be_covered or exposure.meets(
                index.near(exposure.use.location), loop.depth - 1, loop
            ):
                return NOT_PRIVATE
            exposed += 1
            if not (copies_in or self._finds_no_value(exposure, variable, loop)):
                if not (can_copy_in and all(map(_stays_inside, accesses))):
                    return NOT_PRIVATE
                copies_in = True
        has_status = variable.allocatable or variable.type.kind is Kind.RECORD
        if has_status and any(map(is_setting, writes)):
            everywhere = self._reads.get(variable.key, []) + self._writes.get(variable.key, [])
            status = AllocationStatus(self.facts, variable, loop, sorted(everywhere, key=_order))
            if not status.is_set_before_use():
                return NOT_PRIVATE
            if status.is_needed_after():
                return OUTLIVES
        if not _is_sized(variable):
            return OUTLIVES
        is_live = self.is_live_after(variable, loop)
        if not (is_live or (copies_in and self._is_read_next_time(variable, loop, writes))):
            return FIRST_PRIVATE if copies_in else PRIVATE
        if not copies_in and self._is_overwritten(variable, loop, writes):
            return LAST_PRIVATE
        if self.facts.anything_goes:  # it is only perhaps live, so no need for a clause is known
            return NOT_PRIVATE if copies_in else OUTLIVES
        # An array is a result, and is not copied in and out, unless it only serves other results.
        reads = [each for each in accesses if not (each.write or each.shape_only)]
        is_work = len(reads) > (0 if is_local else exposed) and self._has_results(loop)
        is_work = is_work and not any(_moves_with(w, each) for w in writes for each in loop.nest)
        is_work = is_work and variable.storage is not Storage.REFERENCE and not variable.is_external
        is_work = is_work or not any(each.location.steps for each in writes)
        if can_copy_in and is_work and self._is_written_alike(loop, writes):
            return FIRST_AND_LAST
        if _can_keep_last_set(variable, writes):
            return FIRST_AND_CONDITIONAL_LAST if copies_in else CONDITIONAL_LAST
        return NOT_PRIVATE if copies_in else OUTLIVES

    def _reaches_copies(self, variable: Variable, loop: LoopFacts, accesses: list[Access]) -> bool:
        """Whether all of the loop's uses of it would go to a copy, if a clause made one."""
        bypassing = [each for each in accesses if each.bypasses_copies(loop)]
        is_pointed_at = variable.key in self.facts.only_pointed_at
        if not (bypassing or is_pointed_at):
            return self.can_be_listed(variable, loop)
        return (
            self.facts.routine.conventions.pointer_arithmetic
            and not any(each.named_by_callee for each in bypassing)
            and self.can_be_listed(variable, loop, is_pointed_at)
            and self._keeps_pointers_inside(variable, loop)
        )

    def _keeps_pointers_inside(self, variable: Variable, loop: LoopFacts) -> bool:
        """Whether each pointer to it that an iteration uses is made there, and ends there."""
        facts, storage = self.facts, self.facts.storage_of(variable)
        if storage.stored or facts.anything_goes:
            return False
        for pointer in facts.variables:
            if pointer.type.kind is not Kind.POINTER or pointer.storage is Storage.TEMPORARY:
                continue
            if storage not in facts.targets_of(Ref(pointer, (), pointer.type, pointer.name)):
                continue
            if facts.footprint_of_variable(pointer).private_object() is None:
                return False
            if facts.location_of(pointer).region.born >= loop.depth:
                continue
            if pointer == loop.variable or pointer.key in loop.inductions:
                return False
            if next(self.exposures(pointer, loop), None) is not None:
                return False
            if pointer.key in loop.assigned and self.is_live_after(pointer, loop):
                return False
        return True

    def _finds_no_value(self, exposure: Exposure, variable: Variable, loop: LoopFacts) -> bool:
        """Whether its cell was never set, so that a copy is as good as the original."""
        is_plain = variable.type.kind in NUMBERS and not variable.allocatable
        if variable.storage is not Storage.LOCAL or not is_plain or self.facts.anything_goes:
            return False
        stop = loop.nest[0].stop
        if self._has_other_names(variable, self._open_writes, 0, stop):
            return False
        if variable.key not in self._indexes:
            self._indexes[variable.key] = WriteIndex(self._writes.get(variable.key, []))
        writes = self._indexes[variable.key].near(exposure.use.location)
        earlier = between(writes, 0, loop.start if loop.depth == 1 else stop)
        return not exposure.meets(earlier, 0, None)

    def _has_results(self, loop: LoopFacts) -> bool:
        accesses = self.facts.accesses[loop.start : loop.stop]
        return any(each.write and (each.reduction or _moves_with(each, loop)) for each in accesses)

    def _is_written_alike(self, loop: LoopFacts, writes: list[Access]) -> bool:
        """Whether any cell that one iteration writes is written by each."""
        atoms, seen = self.facts.atoms, set[tuple[Key, Guard]]()
        for write in writes:
            key = (write.location.key(), write.guard)
            if key not in seen:
                seen.add(key)
                other = Substitution(atoms, loop.depth - 1)
                guard = loop.domain
                for formula in write.guard.since(loop.entry):
                    guard = guard.with_fact(other.formula(formula))
                use = CellUse(_substituted(write.location, other), guard, loop.nest, loop.stop)
                if not (_stays_inside(write) and is_covered(atoms, use, writes, loop.depth)):
                    return False
        return True

    def can_be_listed(self, variable: Variable, loop: LoopFacts, unwatched: bool = False) -> bool:
        """Whether a clause can name it, and nothing would go on using the original or a copy."""
        is_watched = variable.key in self.facts.watched and not unwatched
        if variable.volatile or variable.threadprivate or is_watched:
            return False
        if self.facts.location_of(variable).region.scope >= loop.depth:
            return False
        if loop not in self._in_place:
            self._in_place[loop] = needed_in_place(self.facts, loop)
        if variable.key in self._in_place[loop]:
            return False
        if not self.facts.storage_of(variable).addressed:
            return True
        # A callee that is lent its address could store it.
        return not any(
            access.write and access.ref is None and access.footprint.kind is Kind.POINTER
            for access in self.facts.accesses[loop.start : loop.stop]
        )

    def _is_overwritten(self, variable: Variable, loop: LoopFacts, writes: list[Access]) -> bool:
        whole = self._whole(variable, loop, writes)
        if whole is None:
            return False
        use = CellUse(whole, loop.domain, loop.nest, loop.stop)
        return is_covered(self.facts.atoms, use, writes, loop.depth) and all(
            _stays_inside(write) for write in writes
        )

    def _whole(self, variable: Variable, loop: LoopFacts, writes: list[Access]) -> Location | None:
        location = self.facts.location_of(variable)
        if not variable.dimensions or any(not write.location.steps for write in writes):
            return location
        axes = writes[0].location.steps[0].axes
        values: list[Linear] = []
        for axis in axes:
            high = axis.high()
            if high is None:
                return None
            element = self.facts.atoms.leaf(loop.depth + 1)
            element.definition = all_of(
                [at_most(axis.low, element.value), at_most(element.value, high)]
            )
            values.append(element.value)
        return location.then(Step(INDEX, "", values, axes)) if values else None


def _is_sized(variable: Variable) -> bool:
    known = variable.allocatable or variable.assumed_shape
    return known or all(dimension.upper is not None for dimension in variable.dimensions)


def _moves_with(write: Access, loop: LoopFacts) -> bool:
    """Whether a subscript follows the iteration, as a result's does and no work array's."""
    return any(atom.depth == loop.depth for each in write.location.values() for atom in each.atoms)


def _can_keep_last_set(variable: Variable, writes: list[Access]) -> bool:
    """Whether it is a scalar of which it is plain to see when an iteration sets it."""
    if variable.dimensions or variable.allocatable or variable.type.kind not in NUMBERS:
        return False
    return not variable.optional and all(
        write.imprecision is None and not (write.location.steps or write.counts or write.callee)
        for write in writes
    )


def _substituted(location: Location, instance: Substitution) -> Location:
    steps = [
        Step(step.kind, step.name, [instance.linear(value) for value in step.values], step.axes)
        for step in location.steps
    ]
    return Location(location.region, steps)


def _stays_inside(access: Access) -> bool:
    """Whether it is within the declared extent even where that is no bound, as a copy needs."""
    variable = access.location.region.variable
    if variable is None or not variable.dimensions or not access.location.steps:
        return True
    if variable.storage is not Storage.REFERENCE and variable.overlay is None:
        return True
    step = access.location.steps[0]
    high = step.axes[-1].high() if step.axes and step.kind == INDEX else None
    if high is None:
        return False
    known = access.guard.since(None) + declared_bounds(access.location)
    return refutes(known, [at_most(step.values[-1], high).negation()])
