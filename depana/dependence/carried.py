"""What one loop carries, found only as far as its verdict asks.

Vocabulary: a *candidate* is a source and a sink, each a cluster or a family, an alias case and a
kind of dependence: conflicts that may exist, before any system is posed. Candidates that every
clause treats alike, as all those on one scalar, are of one *sort*. A conflict's *hope* is the
conflict as it would be if the solver proved it. In

    do i = 2, n;  t = a(i - 1);  a(i) = t;  b(i) = t

b has no candidate, since equal subscripts mean equal i. One conflict on t shows that t needs a
clause, and its other pairs are never tested. The first on a is a proved flow dependence, which no
other conflict on a can hope to outrank.

Invariant: a sort has a sample if and only if the loop carries a conflict of that sort.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Final

from depana.dependence.alias_cases import AliasCase
from depana.dependence.graph import (
    Conflict,
    DependenceEdge,
    is_imprecise,
    is_proven,
    text_order,
)
from depana.dependence.pairing import MANY_PAIRS, Endpoint, Family, Group, Kindred, Pairing
from depana.dependence.partition import branches, lie_in_rows
from depana.dependence.prospects import is_vague
from depana.dependence.tester import DependenceTester, DirectionVector
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.records import mypyc_attr
from depana.frontends.systems.basic import BACKWARD, FORWARD, never_meet, orders_left
from depana.frontends.systems.slicing import parted_within

# Once a subject has a reason, how many more pairs are tried for a better one.
MAX_TRIALS: Final = 200
# No test is sought in place of a reduction for more pairs of updates than this.
MAX_UPDATES: Final = 64

Sort = tuple[object, ...]


def _sort(source: Access, sink: Access, case: AliasCase) -> Sort:
    one, other = source.location, sink.location
    flags = one.follows + 2 * other.follows + 4 * (case.subscripts is None)
    places = (one.region, other.region, source.footprint, sink.footprint)
    return (places, flags, case.assumption, source.reduction, sink.reduction)


def subject_of(conflict: Conflict) -> str:
    """A loop has one reason for each subject."""
    return conflict.case.assumption or conflict.variable()


@mypyc_attr(acyclic=True)
class _Candidate:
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
        if self.case.subscripts is not None or len(self.sources) * len(self.sinks) <= MANY_PAIRS:
            return False
        locations = [self.source().access.location, self.sink().access.location]
        return all(len(each.steps) <= len(each.pointee().steps) + 1 for each in locations)

    def source(self) -> Endpoint:
        return self.sources[self.row]

    def sink(self) -> Endpoint:
        return self.sinks[self.column]


class _Scan:
    """The pairs of groups of some candidates, in the order of the text. One scan runs at a time.

    A candidate's *turn* is one number: the orders of its present pair, then its own position.
    """

    def __init__(self, candidates: list[_Candidate], orders: int) -> None:
        self._candidates = candidates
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

    def next(self) -> _Candidate | None:
        """At its next pair. Unless `keep` is called then, the rest of it is passed over."""
        unbegun, begun = self._unbegun, self._begun
        if not unbegun and not begun:
            return None
        is_new = not begun or (len(unbegun) > 0 and unbegun[-1] < begun[0])
        self._number = (unbegun.pop() if is_new else heappop(begun)) % len(self._candidates)
        return self._candidates[self._number]

    def keep(self) -> None:
        each = self._candidates[self._number]
        each.column += 1
        if each.column == len(each.sinks):
            each.row, each.column = each.row + 1, 0
        if each.row < len(each.sources):
            heappush(self._begun, self._turn(self._number))


class CarriedSearch:
    """For one loop. Of conflicts that differ only in members of the same groups, it gives one."""

    def __init__(self, tester: DependenceTester, pairing: Pairing, loop: LoopFacts) -> None:
        self._tester = tester
        self._pairing = pairing
        self._loop = loop
        self._sorts: dict[Sort, list[_Candidate]] = {}
        self._complete: set[Sort] = set()  # all their conflicts are among the samples
        self._cut: set[Sort] = set()  # they would be, but for MAX_UPDATES
        self._sampled: dict[Conflict, Sort] = {}
        self._orders = pairing.last_order + 1
        self._sighted = DirectionVector(True, loop.depth, loop, "")
        self._hoped = DirectionVector(True, loop.depth, loop, "")
        self._hoped.proven = True

    def add_all(self, one: Kindred, other: Kindred, cases: list[AliasCase]) -> None:
        for case in cases:
            if case.shallowest <= self._loop.depth <= case.deepest:
                self._add_case(one, other, case)

    def _add_case(self, one: Kindred, other: Kindred, case: AliasCase) -> None:
        is_one_set = one.first.footprint is other.first.footprint
        if is_one_set and isinstance(one, Family) and isinstance(other, Family):
            are_kin, kept = case.subscripts is not None, self._loop.depth - 1
            parts = self._pairing.parts_of(one, other, kept) if are_kin else [(one, other)]
            for first, second in parts:
                if not (are_kin and self._are_apart(first, second)):
                    self._add(first, second, case, None)
                    if first is not second:
                        self._add(second, first, case, None)
            return
        orders = orders_left(case.subscripts or [], self._loop)
        if orders & FORWARD:
            self._add(one, other, case, True)
        if orders & BACKWARD and one is not other:
            self._add(other, one, case, False)

    def _are_apart(self, one: Family, other: Family) -> bool:
        """Whether one dimension shows that the loop carries nothing between them."""
        rows = [each.subscripts for each in one.clusters + other.clusters]
        is_large = len(one.clusters) * len(other.clusters) > MANY_PAIRS
        for dimension in range(len(rows[0])):
            subscripts = [row[dimension] for row in rows]
            if never_meet(subscripts, self._loop):
                return True
            if is_large and lie_in_rows(subscripts, self._loop, self._tester.facts.atoms):
                return True
        return False

    def _add(self, source: Kindred, sink: Kindred, case: AliasCase, forward: bool | None) -> None:
        sort = _sort(source.first, sink.first, case)
        candidates = self._sorts.setdefault(sort, [])
        if source.first.reduction and sink.first.reduction and case.subscripts is not None:
            self._complete.add(sort)
        if source.writers and sink.readers:
            self._append(candidates, _Candidate(source.writers, sink.readers, case, forward))
        if source.readers and sink.writers:
            self._append(candidates, _Candidate(source.readers, sink.writers, case, forward))
        if source.writers and sink.writers:
            self._append(candidates, _Candidate(source.writers, sink.writers, case, forward))

    def _append(self, candidates: list[_Candidate], whole: _Candidate) -> None:
        """A large one, as one for each branch that the loop cannot leave."""
        if len(whole.sources) * len(whole.sinks) <= MANY_PAIRS:
            candidates.append(whole)
            return
        ends = sorted(whole.sources + whole.sinks, key=_order)
        guards = [self._pairing.group_of[each].guard for each in ends]
        numbers = dict(zip(ends, branches(guards, self._loop.depth), strict=True))
        parts: dict[int, _Candidate] = {}
        for source in whole.sources:
            if numbers[source] not in parts:
                parts[numbers[source]] = _Candidate([], [], whole.case, whole.forward)
            parts[numbers[source]].sources.append(source)
        for sink in whole.sinks:
            if numbers[sink] in parts:
                parts[numbers[sink]].sinks.append(sink)
        candidates.extend([each for each in parts.values() if each.sinks])

    def samples(self, settled: set[str]) -> list[Conflict]:
        """Some of each sort, in the order of the text. Of those between reductions, many.

        The others only show that their sort occurs: they are not validated, and prove nothing.
        The variables with `settled` keys are left out.
        """
        for sort, candidates in self._sorts.items():
            if candidates and not _is_on(candidates[0], settled):
                is_complete = sort in self._complete
                for conflict in self._updates(sort) if is_complete else self._first(candidates):
                    self._sampled[conflict] = sort
        return sorted(self._sampled, key=text_order)

    def all_like(
        self, samples: list[Conflict], are_too_many: Callable[[Conflict], bool] | None = None
    ) -> list[Conflict] | None:
        """All conflicts of their sorts. None as soon as `are_too_many`, which is given each."""
        found: list[Conflict] = []
        for candidates, given in self._by_region(samples):
            scan = _Scan(candidates, self._orders)
            while (more := self._next(scan, True)) is not None:
                if are_too_many is not None and any(map(are_too_many, more)):
                    return None
                given.extend(more)
            found.extend(sorted(given, key=text_order))
        return found

    def best_like(
        self,
        samples: list[Conflict],
        rank: Callable[[Conflict, bool], int],
        is_told: Callable[[Conflict], bool],
        is_patient: bool,
    ) -> list[Conflict]:
        """For each subject, the first conflict of their sorts and each that ranks lower still.

        `rank` is told whether it is given a mere hope. One that `is_told` otherwise outranks none.
        `is_patient`: the trials have no limit.
        """
        found: list[Conflict] = []
        best: dict[str, int] = {}
        trials: dict[str, int] = {}
        is_patient = is_patient or any(self._sampled.get(each) in self._cut for each in samples)
        for candidates, given in self._by_region(samples):
            scan, better = _Scan(candidates, self._orders), list[Conflict]()
            while (candidate := scan.next()) is not None:
                source, sink = candidate.source(), candidate.sink()
                hope = self._hope(candidate, source, sink)
                subject = subject_of(hope)
                if subject in best and (
                    trials.get(subject, 0) >= MAX_TRIALS or rank(hope, True) >= best[subject]
                ):
                    continue
                scan.keep()
                if not self._may_meet(candidate, source, sink):
                    continue
                is_wanted = hope.proven or not is_told(hope)
                if subject in best:
                    trials[subject] = 0 if is_patient else trials.get(subject, 0) + 1
                    if hope.proven and self._is_unprovable(candidate, source, sink):
                        hope.proven = False
                        is_wanted = rank(hope, True) < best[subject]
                if is_wanted:
                    for conflict in self._conflicts(candidate, source, sink, True):
                        if subject not in best or rank(conflict, False) < best[subject]:
                            better.append(conflict)
                            if not is_told(conflict):
                                best[subject] = rank(conflict, False)
            found.extend(sorted(given + better, key=text_order))
        return found

    def _by_region(self, samples: list[Conflict]) -> list[tuple[list[_Candidate], list[Conflict]]]:
        """The candidates of their sorts, and those of them that stand only for themselves."""
        found: dict[str | None, tuple[list[_Candidate], list[Conflict]]] = {}
        seen: set[Sort] = set()
        for each in samples:
            region = None if each.case.subscripts is None else each.source.location.region.key
            candidates, given = found.setdefault(region, ([], []))
            sort = self._sampled.get(each)
            if sort is None or sort in self._complete:
                given.append(each)
            elif sort not in seen:
                seen.add(sort)
                candidates.extend(self._sorts[sort])
        return list(found.values())

    def _first(self, candidates: list[_Candidate]) -> list[Conflict]:
        scan = _Scan(candidates, self._orders)
        while (found := self._next(scan, False)) is not None:
            if found:
                return found
        return []

    def _updates(self, sort: Sort) -> list[Conflict]:
        """All of a sort between reductions, unless the rest could change nothing."""
        candidates, found = self._sorts[sort], list[Conflict]()
        scan, pairs = _Scan(candidates, self._orders), set[tuple[object, ...]]()
        may_stop = all(map(self._is_plain_update, candidates))
        while (more := self._next(scan, True)) is not None:
            found.extend(more)
            for each in more if may_stop else []:
                source, sink = each.source, each.sink
                pairs.add((source.guard, sink.guard, source.location.key(), sink.location.key()))
            if len(pairs) > MAX_UPDATES:
                self._complete.remove(sort)
                self._cut.add(sort)
                break
        return found

    def _is_plain_update(self, candidate: _Candidate) -> bool:
        """Whether each of its conflicts asks the same of a reduction as any other."""
        ends = [each.access for each in candidate.sources + candidate.sinks]
        is_named = not any(each.skips or each.location.follows for each in ends)
        return is_named and not (candidate.case.assumption or candidate.case.needs_test)

    def _next(self, scan: _Scan, validates: bool) -> list[Conflict] | None:
        """Those of its next pair that may meet."""
        while (candidate := scan.next()) is not None:
            source, sink = candidate.source(), candidate.sink()
            if self._may_meet(candidate, source, sink):
                found = self._conflicts(candidate, source, sink, validates)
                if not (found and candidate.is_one_overlap()):
                    scan.keep()
                return found
            scan.keep()
        return None

    def _may_meet(self, candidate: _Candidate, source: Endpoint, sink: Endpoint) -> bool:
        """For a pair of clusters, `_add_case` has asked this."""
        if not candidate.is_of_kin():
            return True
        clusters = self._pairing.cluster_of
        sinks = clusters[sink].subscripts
        pairs = [(each, sinks[k]) for k, each in enumerate(clusters[source].subscripts)]
        return orders_left(pairs, self._loop) & FORWARD != 0

    def _hope(self, candidate: _Candidate, source: Endpoint, sink: Endpoint) -> Conflict:
        """It is proved if any conflict of the candidate could be."""
        edge, clusters = DependenceEdge(self._hoped, candidate.case), self._pairing.cluster_of
        hope = Conflict(source, sink, edge)
        hope.proven = is_proven(clusters[source].surest, clusters[sink].surest, edge)
        return hope

    def _is_unprovable(self, candidate: _Candidate, source: Endpoint, sink: Endpoint) -> bool:
        """Whether no conflict between the groups of those two is proved."""
        pairing, depth = self._pairing, self._loop.depth
        if candidate.is_of_kin():
            values = pairing.cluster_of[source].subscripts + pairing.cluster_of[sink].subscripts
        else:
            values = [each for pair in candidate.case.subscripts or [] for each in pair]
        for end in (source, sink):
            if pairing.group_of[end].unprovable_to(self._tester.slicer, bool(values)) >= depth:
                return True
        return any(is_vague(each, depth) for each in values)

    def _conflicts(
        self, candidate: _Candidate, source: Endpoint, sink: Endpoint, validates: bool
    ) -> list[Conflict]:
        """Between the groups of those two, posed just as for the list of all conflicts."""
        pairing = self._pairing
        early, late = pairing.group_of[source], pairing.group_of[sink]
        if parted_within(early.guard, late.guard) < self._loop.depth:
            return []
        start, end = pairing.cluster_of[source], pairing.cluster_of[sink]
        case, forward = candidate.case, candidate.forward
        if forward is None:
            forward = start.number <= end.number
        if candidate.is_of_kin():
            case = pairing.case_of_kin(start, end) if forward else pairing.case_of_kin(end, start)
        if start is end:
            forward = early.number <= late.number
        one, other = (early.first, late.first) if forward else (late.first, early.first)
        tester = self._tester
        imprecise = is_imprecise(one, other, case)
        pair = tester.pair(one, other, case.subscripts or [], early is late, imprecise)
        vectors = tester.carried(pair, self._loop.depth, forward)
        if not vectors:
            return []
        sources, sinks = _members(early, source), _members(late, sink)
        first = self._first_to_meet(sources, sinks, None)
        found: list[Conflict] = []
        if first is not None and not validates:
            found.append(Conflict(first[0], first[1], DependenceEdge(self._sighted, case)))
        elif first is not None:
            for vector in vectors:
                valid = vector if imprecise else tester.validated(vector, one, other)
                edge = DependenceEdge(valid, case)
                found.append(Conflict(first[0], first[1], edge))
                if edge.proven and not found[-1].proven:
                    surer = self._first_to_meet(sources, sinks, edge)
                    if surer is not None:
                        found.append(Conflict(surer[0], surer[1], edge))
        return found

    def _first_to_meet(
        self, sources: list[Endpoint], sinks: list[Endpoint], proving: DependenceEdge | None
    ) -> tuple[Endpoint, Endpoint] | None:
        if proving is not None:
            sources = [each for each in sources if is_proven(each, each, proving)]
            sinks = [each for each in sinks if is_proven(each, each, proving)]
        slicer = self._tester.slicer
        for source in sources:
            for sink in sinks:
                if slicer.exclusive_within(source.slice, sink.slice) >= self._loop.depth:
                    return source, sink
        return None


def _is_on(candidate: _Candidate, keys: set[str]) -> bool:
    location = candidate.sources[0].access.location
    by_name = candidate.case.subscripts is not None and not location.follows
    return by_name and location.region.key in keys


def _order(end: Endpoint) -> int:
    return end.access.order


def _members(group: Group, like: Endpoint) -> list[Endpoint]:
    return group.writers if like.write else group.readers


def searches(
    tester: DependenceTester, pairing: Pairing, loops: list[LoopFacts]
) -> dict[LoopFacts, CarriedSearch]:
    found = {loop: CarriedSearch(tester, pairing, loop) for loop in loops}
    for block in pairing.blocks:
        one, other = block.one, block.other
        if isinstance(one, Family) and isinstance(other, Family):
            others = other.inside()
            for loop, part in one.inside().items():
                if loop in others and loop in found:
                    found[loop].add_all(part, others[loop], block.cases)
            continue
        nest = one.first.nest
        for depth in range(tester.context.kept, shared_depth(nest, other.first.nest)):
            if nest[depth] in found:
                found[nest[depth]].add_all(one, other, block.cases)
    return found
