"""When two points of a region can be reached at once: with no barrier between them.

Vocabulary: a *point* is a run of accesses, with its guard and loops. A *way* is one manner in which
a first point may be in one thread while a second is in another: both in the same iterations of the
lockstep loops, or the second in a later iteration of one of them, its *carrier*. In

    do t = 1, m;  A nowait;  if (c) barrier;  B;  end do         (B ends in a barrier)

A and B have one way: the same t, where c is false. B and the next A have none.

A barrier that lies between the two in the text is *missed* if its guard fails. For one in a further
loop an instance is proposed: its first iteration, or the next of a loop around the point.

Invariant: the formulas of a way hold of any two instances with no barrier between them. If it is
`exact`, they hold of no others.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field

from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.guards import Guard, common_ancestor
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import FALSE, Formula, all_of, equal
from depana.frontends.symbolic.linear import ZERO, Linear
from depana.frontends.symbolic.substitution import Substitution


@dataclass(eq=False)
class Point:
    order: int
    guard: Guard
    nest: list[LoopFacts]


@dataclass(eq=False)
class Way:
    """Both are in one iteration of `same` loops. `first` and `second` hold of each instance."""

    same: int
    carrier: LoopFacts | None = None
    first: list[Formula] = field(default_factory=list)
    second: list[Formula] = field(default_factory=list)
    exact: bool = True
    is_adjacent: bool = False  # the carrier's iterations follow each other
    may_wait_between: bool = False  # some of the carrier's iterations may meet a barrier


class Barriers:
    def __init__(
        self, atoms: Atoms, team: LoopFacts, lockstep: set[LoopFacts], marks: list[Access]
    ) -> None:
        self._atoms, self._team, self._lockstep, self._marks = atoms, team, lockstep, marks
        self._orders = [each.order for each in marks]

    def reach(self, first: Point) -> tuple[int, int]:
        """The lowest and highest order of a second point to which it has any way."""
        last = self._team.stop
        for position in range(bisect_left(self._orders, first.order), len(self._marks)):
            mark = self._marks[position]
            is_around = shared_depth(mark.nest, first.nest) == len(mark.nest)
            if is_around and first.guard.extends(mark.guard):  # its thread cannot miss this one
                last = mark.order
                break
        repeated = [each.start for each in first.nest[self._team.depth :] if each.stop <= last]
        return min([first.order, *repeated]), last

    def ways(self, first: Point, second: Point) -> Iterator[Way]:
        same = self._team.depth
        while same < shared_depth(first.nest, second.nest) and first.nest[same] in self._lockstep:
            same += 1
        if first.order <= second.order:
            way, span = Way(same), (first.order, second.order)
            if self._missed(way, first, span, True) and self._missed(way, second, span, False):
                yield way
        for carrier in first.nest[self._team.depth : same]:
            way = Way(carrier.depth, carrier)
            after, before = (first.order, carrier.stop), (carrier.start, second.order)
            if self._missed(way, first, after, True) and self._missed(way, second, before, False):
                ends = [bisect_left(self._orders, each) for each in (carrier.start, carrier.stop)]
                inside = self._marks[ends[0] : ends[1]]
                way.same, way.may_wait_between = carrier.depth - 1, bool(inside)
                way.is_adjacent = any(carrier.domain.extends(each.guard) for each in inside)
                yield way

    def is_open(self, point: Point, afterwards: bool) -> bool:
        """Whether it may have no barrier between itself and the end, or the start, of the team."""
        span = (point.order, self._team.stop) if afterwards else (self._team.start, point.order)
        return self._missed(Way(self._team.depth), point, span, afterwards)

    def _missed(self, way: Way, point: Point, span: tuple[int, int], is_first: bool) -> bool:
        """Adds that the point's thread meets none of those within the span. False if it must."""
        formulas = way.first if is_first else way.second
        start, stop = span  # no others bear on it, unless they share a further loop with the point
        for loop in point.nest[way.same : way.same + 1]:
            start, stop = min(start, loop.start), max(stop, loop.stop)
        for position in range(bisect_left(self._orders, start), bisect_left(self._orders, stop)):
            mark = self._marks[position]
            common = shared_depth(mark.nest, point.nest)
            if span[0] <= mark.order < span[1] and not self._is_left_to_other(
                way, mark, span, common
            ):
                shared = common_ancestor(mark.guard, point.guard)
                formulas += self._instance(way, mark, shared, common, None)
            for loop in point.nest[way.same : common]:
                formulas += self._instance(
                    way, mark, loop.entry, loop.depth - 1, 1 if is_first else -1
                )
            if formulas and any(each is FALSE for each in formulas[-common - 1 :]):
                return False
        return True

    def _is_left_to_other(self, way: Way, mark: Access, span: tuple[int, int], common: int) -> bool:
        """Whether it is in a loop around the other point, whose thread tells more of it."""
        if way.carrier is not None or common > way.same or len(mark.nest) <= common:
            return False
        loop = mark.nest[common]
        return any(loop.start <= end < loop.stop for end in span)

    def _instance(
        self, way: Way, mark: Access, start: Guard, kept: int, turn: int | None
    ) -> list[Formula]:
        """That one instance does not run: `turn` iterations on in the first loop not kept."""
        proposal = Substitution(self._atoms, kept)
        for position, loop in enumerate(mark.nest[kept:]):
            is_turned = turn is not None and position == 0
            _propose(
                proposal, loop, loop.count.shifted(turn or 0) if is_turned else ZERO, is_turned
            )
            way.exact &= loop.regular and loop.sign != 0
        link: Guard | None = mark.guard
        while link is not None and link is not start:
            ranges = [loop for loop in mark.nest[kept:] if loop.depth == link.formula.depth]
            is_range = link.is_domain and all(_is_rectangular(each, kept) for each in ranges)
            way.exact &= link.formula.depth <= kept or is_range
            link = link.parent
        runs = all_of([proposal.formula(each) for each in mark.guard.since(start)])
        if not proposal.copied:
            return [runs.negation()]
        way.exact, loop = False, mark.nest[kept]
        is_each_turn = turn == -1 and loop.domain.extends(mark.guard)
        return [equal(loop.count, ZERO)] if is_each_turn else []


def _propose(proposal: Substitution, loop: LoopFacts, count: Linear, is_turned: bool) -> None:
    first = loop.first if is_turned else proposal.linear(loop.first)
    step = loop.step if is_turned else proposal.linear(loop.step)
    proposal.values[loop.index.number] = first.plus(proposal.atoms.multiply(step, count))
    counter = loop.count.as_atom()
    if counter is not None and counter is not loop.index:
        proposal.values[counter.number] = count


def _is_rectangular(loop: LoopFacts, kept: int) -> bool:
    ends = (loop.index.low, loop.index.high)
    return all(each is not None and each.depth() <= kept for each in ends)
