"""Which writes the reads of a variable can see, in a loop and after it.

    do i = 1, n;  t = a(i);  s = s + t;  end do;  print *, s

The read of `s` in the loop is *exposed*, and that of `t` is not. `s` is *live* after the loop.
Invariant: a read is taken to see a write unless it is shown not to.
"""

from __future__ import annotations

from collections.abc import Iterator

from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.guards import Guard, common_ancestor
from depana.frontends.flow.loops.array_kill import (
    Exposure,
    Instances,
    exposure_of,
    is_covered,
    shared_depth,
    sure_writes,
    use_by,
)
from depana.frontends.flow.loops.retesting import Loads
from depana.frontends.flow.loops.write_index import (
    MANY,
    Dominators,
    WriteIndex,
    between,
    count_before,
    nearest,
)
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.frontends.ir import Storage, Variable
from depana.frontends.symbolic.linear import Atom, Key, collect_atoms


def _follows_each_run(write: Access, loop: LoopFacts, floor: int) -> bool:
    """Whether a later write that sets a cell does so after every run of the loop, and not just one.

    The runs are those within one iteration of `floor` loops. In `do j;  do i ...;  if (j == 1)
    t = 0`, the write of `t` surely takes place, but further runs of the inner loop follow it.
    """
    shared = shared_depth(write.nest, loop.nest)
    for sure in sure_writes([write]) if shared > floor else []:
        atoms: dict[int, Atom] = {}
        for formula in sure.guard.since(common_ancestor(sure.guard, loop.entry)):
            formula.collect_atoms(atoms)
        for value in sure.location.values():
            collect_atoms(value, atoms)
        if any(floor < atom.depth <= shared for atom in atoms.values()):
            return False
    return True


def _following(writes: list[Access], loop: LoopFacts, floor: int) -> list[Access]:
    """Those that follow each run of the loop, in the loops around it but for the first `floor`."""
    around = between(writes, loop.stop, loop.nest[floor].stop)
    return [write for write in around if _follows_each_run(write, loop, floor)]


def _is_met(exposure: Exposure | None, own: list[Access]) -> bool:
    if exposure is None:
        return False
    # A loop's steps of its own index are no accesses.
    return not own or any(write.counts for write in own) or exposure.meets(own, 0, None)


class _Reads:
    """Those of a variable that can see some writes."""

    def __init__(self, reads: list[Access]) -> None:
        self.all = reads
        self.skips: dict[int, int] = {}  # for each position, `_next_covered_earlier`


class Liveness:
    def __init__(self, facts: RoutineFacts) -> None:
        self.facts = facts
        self._reads: dict[str, list[Access]] = {}
        self._writes: dict[str, list[Access]] = {}
        self._open_reads: list[Access] = []
        self._open_writes: list[Access] = []
        self._uses: dict[Variable, list[Access]] = {}  # once they are asked for
        self._dominators: dict[str, Dominators] = {}
        self._far_exposures: dict[tuple[int, int], Exposure] = {}  # by a read's order and floor
        self._covers: dict[int, int] = {}
        self._seeing: dict[tuple[str, int], _Reads] = {}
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

    def next_use(self, variable: Variable, loop: LoopFacts) -> Access | None:
        """The first after the loop, of more than its bounds."""
        for access in [] if self._uses else self.facts.accesses:
            used = access.location.region.variable
            if used is not None and not access.shape_only:
                self._uses.setdefault(used, []).append(access)
        uses = self._uses.get(variable, [])
        position = count_before(uses, loop.stop)
        return uses[position] if position < len(uses) else None

    def _reads_of(self, variable: Variable, writes: list[Access]) -> _Reads:
        """A use of an array's bounds sees only writes of all of it, and `AllocationStatus` more."""
        steps = len(writes[0].location.steps) if writes else -1
        for write in writes:
            steps = min(steps, len(write.location.steps))
        if (variable.key, steps) not in self._seeing:
            reads = [
                read
                for read in self._reads.get(variable.key, [])
                if not (read.fresh or read.status_only)
                if not read.shape_only or 0 <= steps <= len(read.location.steps)
            ]
            self._seeing[variable.key, steps] = _Reads(reads)
        return self._seeing[variable.key, steps]

    def exposures(self, variable: Variable, loop: LoopFacts) -> Iterator[Exposure]:
        """Of the reads in the loop that their own iteration's writes are not shown to cover."""
        writes = between(self._writes.get(variable.key, []), loop.start, loop.stop)
        index, reads = WriteIndex(writes), self._reads_of(variable, writes).all
        covered: dict[Key, list[Guard]] = {}
        by_cell: dict[Key, Dominators] = {}
        for write in writes if len(writes) > MANY else []:
            cell = write.location.key()
            if cell not in by_cell:
                by_cell[cell] = Dominators([], len(write.location.steps))
            by_cell[cell].writes.append(write)
        for read in between(reads, loop.start, loop.stop):
            if self._dominator(read) >= loop.start:
                continue
            cell = read.location.key()
            if by_cell and self._is_set_nearby(read, writes, by_cell.get(cell), loop):
                continue
            alike = covered.setdefault(cell, [])
            if not any(read.guard.extends(guard) for guard in alike):
                exposure = self._exposure(read, index.near(read.location), loop.depth)
                if exposure is not None:
                    yield exposure
                elif read.mask is None:
                    alike.append(read.guard)

    def _exposure(self, read: Access, writes: list[Access], floor: int) -> Exposure | None:
        use = use_by(read, self._loads, self._instances)
        return exposure_of(self.facts.atoms, use, writes, floor)

    def _is_set_nearby(
        self, read: Access, writes: list[Access], of_cell: Dominators | None, loop: LoopFacts
    ) -> bool:
        """Whether its cell's dominator or last writes, or the last of any, cover it."""
        tries = [nearest(writes, 0, read.order)]
        if of_cell is not None:
            sure = of_cell.of(read)
            tries.insert(0, nearest(of_cell.writes, 0, read.order) if sure is None else [sure])
        return any(self._exposure(read, each, loop.depth) is None for each in tries)

    def _dominator(self, read: Access) -> int:
        """The order of the latest write of the whole variable that surely precedes it, or -1."""
        key = read.location.region.key
        if key not in self._dominators:
            self._dominators[key] = Dominators(self._writes.get(key, []), 0)
        write = self._dominators[key].of(read)
        return -1 if write is None else write.order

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
        reads, are_many = self._reads_of(variable, own), len(writes) > MANY
        for depth in range(1, loop.depth):
            start = loop.nest[depth - 1].start
            for read in self._uncovered(reads, are_many, start, loop.nest[depth].start):
                floor = shared_depth(read.nest, loop.nest)
                start = loop.nest[floor - 1].start
                since = between(writes, start, loop.start)
                if read.born < floor and self._may_see(read, own, since, start, floor):
                    return True
        later = self._uncovered(reads, are_many, loop.stop, end)
        return any(self._may_see_later(read, own, loop) for read in later)

    def _may_see_later(self, read: Access, own: list[Access], loop: LoopFacts) -> bool:
        """As `_may_see`, of a read after the loop. Each loop before it asks, however far off."""
        if self._dominator(read) >= loop.stop:
            return False
        writes, floor = (
            self._writes.get(read.location.region.key, []),
            shared_depth(read.nest, loop.nest),
        )
        stop = read.nest[floor].stop if floor < len(read.nest) else read.order
        left = loop.nest[floor].stop  # no run of the loop follows a write from here on
        is_far = count_before(writes, stop) - count_before(writes, left) > MANY
        if is_far and _is_met(self._far_exposures.get((read.order, floor)), own):
            # That was found for another loop, perhaps without the writes that follow this one.
            near = _following(writes, loop, floor)
            return not near or _is_met(self._exposure(read, near, floor), own)
        if is_far and not _is_met(
            self._exposure(read, nearest(writes, left, read.order), floor), own
        ):
            return False
        since = _following(writes, loop, floor) + between(writes, left, stop)
        exposure = self._exposure(read, since, floor)
        if is_far and exposure is not None:
            self._far_exposures[read.order, floor] = exposure
        return _is_met(exposure, own)

    def _uncovered(
        self, reads: _Reads, has_many_writes: bool, start: int, stop: int
    ) -> Iterator[Access]:
        """Those in that stretch, less some that see only writes from `start` on."""
        position, last = count_before(reads.all, start), count_before(reads.all, stop)
        while position < last:
            read = reads.all[position]
            position += 1
            if (last - position < MANY and not has_many_writes) or self._cover(read) < start:
                yield read
            else:
                position = self._next_covered_earlier(reads, position - 1)

    def _next_covered_earlier(self, among: _Reads, position: int) -> int:
        """The position of the next read with a lower `_cover`. Each is found once."""
        reads, waiting, following = among.all, [position], position + 1
        while waiting:
            read = reads[waiting[-1]]
            if waiting[-1] in among.skips:
                following = among.skips[waiting.pop()]
            elif following == len(reads) or self._cover(reads[following]) < self._cover(read):
                among.skips[waiting[-1]] = following
            else:
                waiting.append(following)
                following += 1
        return following

    def _cover(self, read: Access) -> int:
        """An order such that the read sees no write before it; else -1.

        It is that of the dominator, or lies just before the loop or the writes that set its cell.
        """
        found = self._covers.get(read.order)
        if found is None:
            found, writes = self._dominator(read), self._writes.get(read.location.region.key, [])
            for loop in reversed(read.nest):
                near = nearest(writes, loop.start, read.order) if found < loop.start - 1 else []
                if near and is_covered(self.facts.atoms, use_by(read), near, loop.depth):
                    found = loop.start - 1
            near = nearest(writes, 0, read.order) if found < 0 and len(writes) > MANY else []
            if near and is_covered(self.facts.atoms, use_by(read), near, len(read.nest)):
                apart = near[0].nest[shared_depth(near[0].nest, read.nest) :]
                found = apart[0].start - 1 if apart else near[0].order
            self._covers[read.order] = found
        return found

    def _is_read_next_time(self, variable: Variable, loop: LoopFacts, own: list[Access]) -> bool:
        """Whether what one execution of an inner loop writes may be read by a later one."""
        if loop.depth == 1:
            return False
        floor, start = loop.depth - 1, loop.nest[-2].start
        since = between(self._writes.get(variable.key, []), start, loop.stop)
        reads = between(self._reads_of(variable, own).all, loop.start, loop.stop)
        return any(
            read.born < floor and self._may_see(read, own, since, start, floor) for read in reads
        )

    def _may_see(
        self, read: Access, own: list[Access], since: list[Access], start: int, floor: int
    ) -> bool:
        """Whether a value from `own` may get past the writes `since`, which begin at `start`."""
        return self._dominator(read) < start and _is_met(self._exposure(read, since, floor), own)

    def may_be_set_before(self, variable: Variable, loop: LoopFacts) -> bool:
        """By a statement that stands before the loop."""
        writes = between(self._writes.get(variable.key, []), 0, loop.start)
        return bool(writes) or self._has_other_names(variable, self._open_writes, 0, loop.start)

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
