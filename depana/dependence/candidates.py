"""Conflicts that may exist, before any system is posed, and their pairs in the order of the text.

Vocabulary: a *candidate* is a source and a sink, each a cluster or a family, an alias case and a
kind of dependence. It stands for the pairs of their groups, which are formed only as they are met.
"""

from __future__ import annotations

from heapq import heappop, heappush

from depana.dependence.alias_cases import AliasCase
from depana.dependence.pairing import MANY_PAIRS, Endpoint, Pairing
from depana.dependence.partition import branches, pinned_cells, tested_values
from depana.frontends.flow.facts import LoopFacts
from depana.frontends.records import mypyc_attr


@mypyc_attr(acyclic=True)
class Candidate:
    """`forward`: the case was made with the source's cluster first. None: each pair has its own."""

    def __init__(
        self, sources: list[Endpoint], sinks: list[Endpoint], case: AliasCase, forward: bool | None
    ) -> None:
        # The first reader, or the first writer, of each group.
        self.sources = sources
        self.sinks = sinks
        self.case = case
        self.forward = forward
        self.row = self.column = 0  # where the scan is

    def is_of_kin(self) -> bool:
        """Whether each pair has its own subscripts."""
        return self.forward is None and self.case.subscripts is not None

    def is_one_overlap(self) -> bool:
        """Whether it is large, and all its conflicts just say that two whole arrays may overlap."""
        if self.case.subscripts is not None or not self.is_large():
            return False
        locations = [self.source().access.location, self.sink().access.location]
        return all(len(each.steps) <= len(each.pointee().steps) + 1 for each in locations)

    def is_large(self) -> bool:
        return len(self.sources) * len(self.sinks) > MANY_PAIRS

    def part(self, sources: list[Endpoint], sinks: list[Endpoint]) -> Candidate | None:
        """With just those. None if that leaves no pair."""
        return Candidate(sources, sinks, self.case, self.forward) if sources and sinks else None

    def source(self) -> Endpoint:
        return self.sources[self.row]

    def sink(self) -> Endpoint:
        return self.sinks[self.column]


def split(whole: Candidate, pairing: Pairing, loop: LoopFacts) -> list[Candidate]:
    """A large one into parts, between which its tests let the loop carry nothing."""
    if not whole.is_large():
        return [whole]
    ends = sorted(whole.sources + whole.sinks, key=_order)
    guards = [pairing.group_of[each].guard for each in ends]
    numberings = [branches(guards, loop.depth)]
    if whole.case.subscripts is not None:  # the tests before an overlap may go unread
        numberings += tested_values(guards, loop)
    if whole.is_of_kin():
        rows = [pairing.cluster_of[each].subscripts for each in ends]
        numberings += pinned_cells(rows, [each.slice.kept for each in ends], loop)
    keys = {end: tuple([each[k] for each in numberings]) for k, end in enumerate(ends)}
    parts: dict[tuple[int, ...], Candidate] = {}
    for source in whole.sources:
        if keys[source] not in parts:
            parts[keys[source]] = Candidate([], [], whole.case, whole.forward)
        parts[keys[source]].sources.append(source)
    for sink in whole.sinks:
        if keys[sink] in parts:
            parts[keys[sink]].sinks.append(sink)
    return [each for each in parts.values() if each.sinks]


def _order(end: Endpoint) -> int:
    return end.access.order


@mypyc_attr(acyclic=True)
class Scan:
    """The pairs of groups of some candidates, in the order of the text. One scan runs at a time.

    A candidate's *turn* is one number: the orders of its present pair, then its own position.
    """

    def __init__(self, candidates: list[Candidate], orders: int) -> None:
        self._candidates = candidates
        self._is_copy = False
        self._orders = orders
        self._unbegun: list[int] = []
        self._begun: list[int] = []  # a heap
        self._number = -1
        for number, each in enumerate(candidates):
            each.row = each.column = 0
            self._unbegun.append(self._turn(number))
        if len(candidates) > 1:
            self._unbegun.sort(reverse=True)

    def _turn(self, number: int) -> int:
        each = self._candidates[number]
        pair = each.source().access.order * self._orders + each.sink().access.order
        return pair * len(self._candidates) + number

    def next(self) -> Candidate | None:
        """At its next pair. Unless `keep` is called then, the rest of it is passed over."""
        unbegun, begun = self._unbegun, self._begun
        if not unbegun and not begun:
            return None
        is_new = not begun or (len(unbegun) > 0 and unbegun[-1] < begun[0])
        self._number = (unbegun.pop() if is_new else heappop(begun)) % len(self._candidates)
        return self._candidates[self._number]

    def replace(self, part: Candidate) -> None:
        """In place of `keep`: goes on with these of the pairs from the present one on."""
        if not self._is_copy:
            self._candidates, self._is_copy = list(self._candidates), True
        self._candidates[self._number] = part
        heappush(self._begun, self._turn(self._number))

    def keep(self) -> None:
        each = self._candidates[self._number]
        each.column += 1
        if each.column == len(each.sinks):
            each.row, each.column = each.row + 1, 0
        if each.row < len(each.sources):
            heappush(self._begun, self._turn(self._number))
