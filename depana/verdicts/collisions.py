"""A second search for a proof, in a loop that would be `unknown`: two touches of one cell.

    do j = 1, n;  call rotate(m, x(1, j), x(1, j + 1))      both write x(1, j + 1), by samples
    do i = 1, n;  t = a(i);  a(i) = a(p(i));  a(p(i)) = t   p(1) may be 2, even if p is injective
    k = 1;  do i = 1, n;  if (i < k) cycle;  k = i + 2      the first iteration does set k

This module chooses the pairs, and `meeting` solves each. Invariant: a pair is tried only if no
clause could take its dependence away.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Final

from depana.dependence.graph import Conflict
from depana.dependence.tester import DependenceTester
from depana.frontends.flow.bindings import BoundCall
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.interprocedural.samples.cells import (
    Touch,
    is_on_error_path,
    own_touch,
    touches_of,
)
from depana.frontends.flow.interprocedural.samples.generic import GenericRun
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.frontends.flow.memory.locations import Region
from depana.frontends.symbolic.atoms import factors_of
from depana.frontends.symbolic.formula import TRUE
from depana.frontends.symbolic.linear import ZERO, Key
from depana.verdicts.meeting import Meetings, is_open_ended
from depana.verdicts.necessity import Necessity

MAX_TOUCHES: Final = 8  # of one variable by calls, and again by the loop's own text
MAX_PAIRS: Final = 100  # of one variable
MAX_SYSTEMS: Final = 10  # for one loop, and half as many for one variable


class Collision:
    def __init__(self, source: Touch, sink: Touch) -> None:
        self.source = source
        self.sink = sink


class CollisionSearch:
    def __init__(self, tester: DependenceTester, loop: LoopFacts, necessity: Necessity) -> None:
        self._tester = tester
        self._facts = tester.facts
        self._loop = loop
        self._necessity = necessity
        self._run = GenericRun(tester.facts, None)
        self._accesses = tester.facts.accesses[loop.start : loop.stop]

    def among(self, left: list[Conflict]) -> Collision | None:
        """On a variable of those conflicts, which no clause takes away."""
        loop = self._loop
        if loop.variable is None or loop.statement.form == "forall":
            return None
        named = [each.source.location.region for each in left if each.case.subscripts is not None]
        regions = [
            each
            for each in dict.fromkeys(named)
            if max(each.born, each.address.depth()) < loop.depth
        ]
        meetings = Meetings(self._tester, loop, self._run)
        if not meetings.may_repeat():
            return None
        pairs, systems = Counter[Region](), Counter[Region]()
        for source, sink in self._pairs(regions):
            region, before = source.start.region, meetings.systems
            if before >= MAX_SYSTEMS:
                break
            if pairs[region] < MAX_PAIRS and 2 * systems[region] < MAX_SYSTEMS:
                if meetings.can_meet(source, sink):
                    return Collision(source, sink)
                pairs[region] += 1
                systems[region] += meetings.systems - before
        return None

    def _pairs(self, regions: list[Region]) -> Iterator[tuple[Touch, Touch]]:
        """Calls' writes that stay put come first, then scalars, then all that moves."""
        by_calls: dict[Region, list[Touch]] = {}
        for region in sorted([each for each in regions if _rank(each)], key=_rank):
            by_calls[region] = []
            for touch in self._of_calls(region, True):
                by_calls[region].append(touch)
                if touch.offset.depth() < self._loop.depth and self._is_telling(touch, touch):
                    yield touch, touch
                if len(by_calls[region]) >= MAX_TOUCHES:
                    break
        for region in regions:
            if not _rank(region):
                yield from self._flows(region)
        for region, called in by_calls.items():
            touches = (
                called
                + self._own(region)
                + list(islice(self._of_calls(region, False), MAX_TOUCHES))
            )
            for position, one in enumerate(touches):
                is_tried = position < len(called) and one.offset.depth() < self._loop.depth
                for other in touches[: position + (not is_tried)]:
                    if (one.write or other.write) and self._is_telling(one, other):
                        yield other, one
                        if one is not other:
                            yield one, other

    def _is_telling(self, one: Touch, other: Touch) -> bool:
        """Whether their meeting would keep the loop in order whatever clauses it had."""
        variable, index = one.start.region.variable, self._loop.index
        if all(isinstance(each.by, Access) and each.by.reduction for each in (one, other)):
            return False
        if variable is None or is_open_ended(variable):
            return True
        moves = all(each.offset.depth() >= self._loop.depth for each in (one, other))
        is_own = any(index in factors_of(a) for a in one.offset.atoms + other.offset.atoms)
        return moves and is_own and self._necessity.is_needed(variable)

    def _of_calls(self, region: Region, write: bool) -> Iterator[Touch]:
        for call in self._facts.calls:
            if isinstance(call, BoundCall) and self._loop in call.nest:
                for position, passed in call.arrays.items():
                    if passed.start.region is region and not is_on_error_path(self._facts, call):
                        yield from touches_of(self._run, call, position, write)

    def _own(self, region: Region) -> list[Touch]:
        found: dict[Key, Touch] = {}
        for access in self._accesses:
            if access.location.region is region and len(found) < MAX_TOUCHES:
                touch = own_touch(self._run, access)
                if touch is not None:
                    found.setdefault((touch.offset.key(), touch.guard, touch.write), touch)
        return list(found.values())

    def _flows(self, scalar: Region) -> Iterator[tuple[Touch, Touch]]:
        """From each write to a read that comes before all of them, and so is exposed."""
        uses = [each for each in self._accesses if each.location.region is scalar]
        read = uses[0]
        if read.write or read.reduction or not _is_plain(read) or read.nest is not self._loop.nest:
            return
        earlier = self._accesses[: read.order - self._loop.start]
        # A summary does not keep the order of a callee's accesses.
        earlier += [each for each in uses if read.callee and each.step == read.step]
        if any(each.write and overlap(each.footprint, read.footprint) != NEVER for each in earlier):
            return
        sink = Touch(read, read.location, ZERO, TRUE, read.text, False)
        for write in [each for each in uses if each.write and _is_plain(each)][:MAX_TOUCHES]:
            yield Touch(write, write.location, ZERO, TRUE, write.text, True), sink


def _is_plain(access: Access) -> bool:
    is_whole = (access.ref or access.actual) is not None and not access.location.steps
    return is_whole and access.imprecision is None and not (access.promise or access.counts)


def _rank(region: Region) -> int:
    """Workspace seldom has more than one dimension."""
    return 1 if region.variable is None else len(region.variable.dimensions)
