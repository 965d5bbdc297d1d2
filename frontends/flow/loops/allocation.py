"""Whether a private copy of a variable would be allocated as the loop needs it.

Beside its elements, an allocatable has a *status* and bounds. A *setting* is a write of all of it:
ALLOCATE, DEALLOCATE or an assignment. A thread's copy starts with the status that the original had
before the loop, and the original keeps that. So

    do i = 1, n;  if (i > 1) deallocate(w);  allocate(w(i))

cannot have `w` private, though no element is read: DEALLOCATE needs an earlier iteration's status.

Invariant: only a status or bound that the iteration has set, or that no iteration changes, is used.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.loops.array_kill import CellUse, is_covered, shared_depth
from depana.frontends.flow.memory.locations import INDEX, MEMBER, Location
from depana.frontends.ir import Allocation, Index, Section, Storage, Variable

_ALLOCATING: Final = (Allocation.FROM_ONE, Allocation.BOUNDED)


class AllocationStatus:
    """Of one variable, with its components, in one loop. `accesses` are all in the routine."""

    def __init__(
        self, facts: RoutineFacts, variable: Variable, loop: LoopFacts, accesses: list[Access]
    ) -> None:
        self._atoms = facts.atoms
        self._variable = variable
        self._loop = loop
        self._all = accesses
        self._inside = [each for each in accesses if loop.start <= each.order < loop.stop]
        self._settings = [each for each in self._inside if is_setting(each)]
        if not facts.routine.conventions.moves_allocations:
            self._settings = []  # the language has no allocatables

    def is_set_before_use(self) -> bool:
        if not self._settings:
            return True
        for use in self._inside:
            settings = _settings_of(use, self._settings)
            if use.status_only and settings and not self._follows(use, use.location, settings):
                return False
            for setting in settings if use.write else ():
                if self._may_allocate(setting, use) and not self._follows(
                    use, _down_to(use.location, setting), settings
                ):
                    return False
        first = self._first_settings()
        for setting in first:
            rivals = _settings_of(setting, first)
            if _expects_none(setting) and not all(map(_expects_none, rivals)):
                return False  # one may be freeing what the other has to find free
            if _is_assignment(setting) and self._keeps_older_bounds(setting):
                return False
        return True

    def _follows(self, use: Access, location: Location, settings: list[Access]) -> bool:
        cells = CellUse(location, use.guard, use.nest, use.order)
        cells.step = use.step
        return is_covered(self._atoms, cells, settings, self._loop.depth)

    def _first_settings(self) -> list[Access]:
        """Those that may find what an earlier iteration left."""
        return [
            each
            for each in self._settings
            if not self._follows(each, each.location, _settings_of(each, self._settings))
        ]

    def _may_allocate(self, setting: Access, use: Access) -> bool:
        """Whether the write `use` goes to storage that the setting may have made."""
        steps = setting.location.steps
        if len(steps) == len(use.location.steps):
            return False
        is_own = self._variable.allocatable and not steps
        return is_own or setting.allocation is not None or None in (setting.ref, use.ref)

    def _keeps_older_bounds(self, assignment: Access) -> bool:
        """An array that is assigned keeps its bounds if its shape fits. Whether that can show."""
        depth = len(assignment.location.steps)
        uses = [each for each in self._inside if _holds(assignment, each)]
        if not any(_needs_bounds(each, depth) for each in uses):
            return False
        if depth == 0 and not self._variable.allocatable:
            return False
        end = self._loop.nest[0].stop
        earlier = [each for each in self._all if each.order < end and is_setting(each)]
        settings = _settings_of(assignment, earlier)
        is_new = self._variable.storage is Storage.LOCAL
        return not (is_new and all(each.from_one for each in settings))

    def is_needed_after(self) -> bool:
        """Whether something after the loop relies on a status that the loop has changed."""
        loop = self._loop
        for use in self._all:
            is_outside = loop.nest[0].start <= use.order < loop.start or use.order >= loop.stop
            if not is_outside or not (use.status_only or _expects_none(use)):
                continue
            settings = _settings_of(use, self._settings)
            if settings and not self._restores(settings) and not self._is_set_again(use):
                return True
        return False

    def _is_set_again(self, use: Access) -> bool:
        loop = self._loop
        floor = shared_depth(use.nest, loop.nest)
        start = loop.stop if use.order >= loop.stop else loop.nest[floor - 1].start
        later = [each for each in self._all if start <= each.order < use.order]
        cells = CellUse(use.location, use.guard, use.nest, use.order)
        cells.step = use.step
        return is_covered(self._atoms, cells, [each for each in later if is_setting(each)], floor)

    def _restores(self, settings: list[Access]) -> bool:
        """Whether each iteration leaves the status as the loop found it."""
        loop = self._loop
        if all(map(_is_assignment, settings)):
            others = _settings_of(settings[0], [each for each in self._all if is_setting(each)])
            earlier = [each for each in others if each.order < loop.start]
            if not earlier or not loop.entry.extends(earlier[-1].guard):
                return False
            inner = loop.nest[shared_depth(earlier[-1].nest, loop.nest)]
            around = [each for each in others if inner.start <= each.order < inner.stop]
            is_made = _is_assignment(earlier[-1]) or earlier[-1].allocation in _ALLOCATING
            return is_made and all(map(_is_assignment, around))
        first = [each for each in self._first_settings() if each in settings]
        frees = [each for each in settings if each.allocation is Allocation.FREED]
        return all(each.allocation in _ALLOCATING for each in first) and all(
            any(free.order >= each.order and each.guard.extends(free.guard) for free in frees)
            for each in settings
        )


def is_setting(access: Access) -> bool:
    steps = access.location.steps
    return access.write and (not steps or steps[-1].kind == MEMBER)


def _is_assignment(setting: Access) -> bool:
    return setting.ref is not None and setting.allocation is None and setting.imprecision is None


def _expects_none(access: Access) -> bool:
    """ALLOCATE fails on what is allocated."""
    return access.allocation in _ALLOCATING


def _holds(setting: Access, use: Access) -> bool:
    outer, inner = setting.location.steps, use.location.steps
    return len(outer) <= len(inner) and all(
        step.kind != MEMBER or step.name == inner[position].name
        for position, step in enumerate(outer)
    )


def _settings_of(use: Access, settings: list[Access]) -> list[Access]:
    return [each for each in settings if _holds(each, use)]


def _down_to(location: Location, setting: Access) -> Location:
    return Location(location.region, location.steps[: len(setting.location.steps)])


def _needs_bounds(use: Access, depth: int) -> bool:
    """Whether it depends on the lower bounds of the array that lies `depth` steps down."""
    steps = use.location.steps
    if len(steps) == depth:
        return use.asks_bounds or (use.ref is None and not use.shape_only)
    if steps[depth].kind != INDEX:
        return False
    index = None if use.ref is None else use.ref.path[depth]
    if not isinstance(index, Index):
        return len(steps[depth].strides) < len(steps[depth].values) and not use.fresh
    return bool(index.dimensions) and any(each != Section() for each in index.subscripts)
