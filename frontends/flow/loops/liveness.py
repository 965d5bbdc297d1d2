"""Which writes the reads of a variable can see, in a loop and after it.

    do i = 1, n;  t = a(i);  s = s + t;  end do;  print *, s

The read of `s` in the loop is *exposed*, and that of `t` is not. `s` is *live* after the loop.
Invariant: a read is taken to see a write unless it is shown not to.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.guards import Guard
from depana.frontends.flow.loops.array_kill import (
    Exposure,
    Instances,
    exposure_of,
    is_covered,
    shared_depth,
    use_by,
)
from depana.frontends.flow.loops.retesting import Loads
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.frontends.ir import Storage, Variable
from depana.frontends.symbolic.linear import Key

MANY: Final = 32  # of a variable's reads or writes: with more, most of their pairs are passed over
_NEAR: Final = 8


def _count_before(accesses: list[Access], order: int) -> int:
    """As `bisect_left`, whose calls of a key cost several times as much."""
    low, high = 0, len(accesses)
    while low < high:
        middle = (low + high) // 2
        if accesses[middle].order < order:
            low = middle + 1
        else:
            high = middle
    return low


def between(accesses: list[Access], start: int, stop: int) -> list[Access]:
    return accesses[_count_before(accesses, start) : _count_before(accesses, stop)]


def _nearest(writes: list[Access], start: int, stop: int) -> list[Access]:
    """The last few of those `between`."""
    last = _count_before(writes, stop)
    return writes[max(_count_before(writes, start), last - _NEAR) : last]


def _can_see(read: Access, writes: list[Access]) -> bool:
    """A use of an array's bounds sees only writes of all of it."""
    if read.status_only:
        return False  # see `AllocationStatus`
    depth = len(read.location.steps)
    return not read.shape_only or any(len(write.location.steps) <= depth for write in writes)


class Liveness:
    def __init__(self, facts: RoutineFacts) -> None:
        self.facts = facts
        self._reads: dict[str, list[Access]] = {}
        self._writes: dict[str, list[Access]] = {}
        self._open_reads: list[Access] = []
        self._open_writes: list[Access] = []
        self._dominators: dict[int, int] = {}
        self._covers: dict[int, int] = {}
        self._skips: dict[int, int] = {}
        self._loads = Loads(facts.accesses)
        self._instances = Instances()
        for access in facts.accesses:
            location = access.location
            if location.region.variable is not None and not location.follows:
                table = self._writes if access.write else self._reads
                table.setdefault(location.region.key, []).append(access)
            if access.footprint.private_object() is None:
                (self._open_writes if access.write else self._open_reads).append(access)

    def accesses(self, variable: Variable, loop: LoopFacts) -> list[Access]:
        reads, writes = self._reads.get(variable.key, []), self._writes.get(variable.key, [])
        return between(reads, loop.start, loop.stop) + between(writes, loop.start, loop.stop)

    def exposures(self, variable: Variable, loop: LoopFacts) -> Iterator[Exposure]:
        """Of the reads in the loop that their own iteration's writes are not shown to cover."""
        writes = between(self._writes.get(variable.key, []), loop.start, loop.stop)
        covered: dict[Key, list[Guard]] = {}
        by_cell: dict[Key, list[Access]] = {}
        for write in writes if len(writes) > MANY else []:
            by_cell.setdefault(write.location.key(), []).append(write)
        for read in between(self._reads.get(variable.key, []), loop.start, loop.stop):
            if read.fresh or not _can_see(read, writes) or self._dominator(read) >= loop.start:
                continue
            if by_cell and self._is_set_nearby(read, writes, by_cell, loop):
                continue
            alike = covered.setdefault(read.location.key(), [])
            if not any(read.guard.extends(guard) for guard in alike):
                exposure = exposure_of(
                    self.facts.atoms, use_by(read, self._loads, self._instances), writes, loop.depth
                )
                if exposure is not None:
                    yield exposure
                elif read.mask is None:
                    alike.append(read.guard)

    def _is_set_nearby(
        self, read: Access, writes: list[Access], by_cell: dict[Key, list[Access]], loop: LoopFacts
    ) -> bool:
        """Whether the last writes of its cell, or the last of any, are enough to cover it."""
        use = use_by(read, self._loads, self._instances)
        return any(
            is_covered(self.facts.atoms, use, _nearest(each, 0, read.order), loop.depth)
            for each in (by_cell.get(read.location.key(), []), writes)
        )

    def _dominator(self, read: Access) -> int:
        """The order of the latest write of the whole variable that surely precedes it, or -1."""
        found = self._dominators.get(read.order)
        if found is None:
            found, writes = -1, self._writes.get(read.location.region.key, [])
            position = _count_before(writes, read.order)
            for write in reversed(writes[max(0, position - 64) : position]):
                sure = write.imprecision is None and not write.location.steps
                apart = write.counts or write.step != read.step
                if sure and apart and read.guard.extends(write.guard):
                    found = write.order
                    break
            self._dominators[read.order] = found
        return found

    def is_live_after(self, variable: Variable, loop: LoopFacts) -> bool:
        """Whether a value that the loop leaves in the variable may be read."""
        if self.facts.declared_at.get(variable.key) == loop.statement.place.serial:
            return False  # the heading declares it, so it ends with the loop
        if variable.storage is Storage.LOCAL or variable.storage is Storage.VALUE:
            start, end = loop.nest[0].start, len(self.facts.accesses)
            is_named = self._has_other_names(variable, self._open_reads, start, end)
            return is_named or self._is_read_after(variable, loop)
        writes = between(self._writes.get(variable.key, []), loop.start, loop.stop)
        if variable.allocatable and not all(write.location.steps for write in writes):
            return True
        return not self.facts.callers.is_dead(variable) or self._is_read_after(variable, loop)

    def _is_read_after(self, variable: Variable, loop: LoopFacts) -> bool:
        end, writes = len(self.facts.accesses), self._writes.get(variable.key, [])
        own = between(writes, loop.start, loop.stop)
        for depth in range(1, loop.depth):
            start = loop.nest[depth - 1].start
            for read in self._uncovered(variable, start, loop.nest[depth].start):
                floor = shared_depth(read.nest, loop.nest)
                start = loop.nest[floor - 1].start
                since = between(writes, start, loop.start)
                if read.born < floor and self._may_see(read, own, since, start, floor):
                    return True
        later: list[Access] = []
        for read in self._uncovered(variable, loop.stop, end):
            floor, later = (
                shared_depth(read.nest, loop.nest),
                later or between(writes, loop.stop, end),
            )
            if self._may_see(read, own, later, loop.stop, floor):
                return True
        return False

    def _uncovered(self, variable: Variable, start: int, stop: int) -> Iterator[Access]:
        """Its reads in that stretch, less some that see only writes from `start` on."""
        reads = self._reads.get(variable.key, [])
        position, last = _count_before(reads, start), _count_before(reads, stop)
        while position < last:
            read = reads[position]
            position += 1
            if last - position < MANY or self._cover(read) < start:
                yield read
            else:
                position = self._next_covered_earlier(reads, position - 1)

    def _next_covered_earlier(self, reads: list[Access], position: int) -> int:
        """The position of the next read with a lower `_cover`. Each is found once."""
        waiting, following = [position], position + 1
        while waiting:
            read = reads[waiting[-1]]
            if read.order in self._skips:
                following = self._skips[read.order]
                waiting.pop()
            elif following == len(reads) or self._cover(reads[following]) < self._cover(read):
                self._skips[read.order] = following
            else:
                waiting.append(following)
                following += 1
        return following

    def _cover(self, read: Access) -> int:
        """An order such that the read sees no write before it; else -1.

        It is that of the dominator, or lies just before a loop that sets what it reads.
        """
        found = self._covers.get(read.order)
        if found is None:
            found, writes = self._dominator(read), self._writes.get(read.location.region.key, [])
            for loop in reversed(read.nest):
                near = _nearest(writes, loop.start, read.order) if found < loop.start - 1 else []
                if near and is_covered(self.facts.atoms, use_by(read), near, loop.depth):
                    found = loop.start - 1
            self._covers[read.order] = found
        return found

    def _is_read_next_time(self, variable: Variable, loop: LoopFacts, own: list[Access]) -> bool:
        """Whether what one execution of an inner loop writes may be read by a later one."""
        if loop.depth == 1:
            return False
        floor, start = loop.depth - 1, loop.nest[-2].start
        since = between(self._writes.get(variable.key, []), start, loop.stop)
        reads = between(self._reads.get(variable.key, []), loop.start, loop.stop)
        return any(
            read.born < floor and self._may_see(read, own, since, start, floor) for read in reads
        )

    def _may_see(
        self, read: Access, own: list[Access], since: list[Access], start: int, floor: int
    ) -> bool:
        """Whether a value from `own` may get past the writes `since`, which begin at `start`."""
        if read.fresh or not _can_see(read, own) or self._dominator(read) >= start:
            return False
        exposure = exposure_of(
            self.facts.atoms, use_by(read, self._loads, self._instances), since, floor
        )
        # A loop's steps of its own index are no accesses.
        unseen = not own or any(write.counts for write in own)
        return exposure is not None and (unseen or exposure.meets(own, 0, None))

    def is_set_by_other_names(self, variable: Variable, loop: LoopFacts) -> bool:
        return self._has_other_names(variable, self._open_writes, loop.start, loop.stop)

    def _has_other_names(
        self, variable: Variable, accesses: list[Access], start: int, stop: int
    ) -> bool:
        """Whether any of these in that stretch may reach the variable without naming it."""
        footprint = self.facts.footprint_of_variable(variable)
        if footprint.private_object() is not None and not self.facts.anything_goes:
            return False
        for access in between(accesses, start, stop):
            by_name = access.location.region.key == variable.key and not access.location.follows
            if not by_name and overlap(footprint, access.footprint) != NEVER:
                return True
        return False
