"""What one loop carries, found only as far as its verdict asks.

Vocabulary: candidates that every clause treats alike, as all those on one scalar, are of one
*sort*. No clause applies to an *overlap*, a conflict with no subscripts, so those have no sorts. A
conflict's *hope* is the conflict as it would be if the solver proved it. In

    do i = 2, n;  t = a(i - 1);  a(i) = t;  b(i) = t

b has no candidate, since equal subscripts mean equal i. One conflict on t shows that t needs a
clause, and its other pairs are never tested. The first on a is a proved flow dependence, which no
other conflict on a can hope to outrank.

Invariant: a sort has a sample if and only if the loop carries a conflict of that sort.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from depana.dependence.alias_cases import AliasCase
from depana.dependence.candidates import Candidate, Scan, split
from depana.dependence.graph import (
    Conflict,
    DependenceEdge,
    is_imprecise,
    is_proven,
    text_order,
)
from depana.dependence.pairing import Block, Endpoint, Family, Group, Kindred, Pairing, are_apart
from depana.dependence.prospects import Prospects
from depana.dependence.tester import DependenceTester
from depana.dependence.vectors import DirectionVector
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.ir import Place
from depana.frontends.systems.basic import BACKWARD, FORWARD, Subscripts, orders_left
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


class Ranking:
    """The best reason so far of each subject. One conflict `is_told` otherwise, and outranks none.

    `rank` is told whether it is given a mere hope. If it `is_patient`, the trials have no limit.
    """

    def __init__(
        self,
        rank: Callable[[Conflict, bool], int],
        could_prove: Callable[[Conflict], bool],
        is_told: Callable[[Conflict], bool],
        is_patient: bool,
    ) -> None:
        self.rank = rank
        self.could_prove = could_prove  # of a hope, were it proved to occur
        self.is_told = is_told
        self.is_patient = is_patient  # it always is with pairs of updates
        self.best: dict[str, int] = {}
        self.trials: dict[str, int] = {}


class CarriedSearch:
    """For one loop. Of conflicts that differ only in members of the same groups, it gives one."""

    def __init__(self, tester: DependenceTester, pairing: Pairing, loop: LoopFacts) -> None:
        self.blocks: list[Block] = []  # the parts in this loop
        self._prospects = Prospects(tester.slicer, loop)
        self._tester = tester
        self._pairing = pairing
        self._loop = loop
        self._sorts: dict[Sort, list[Candidate]] = {}
        self._of_updates: set[Sort] = set()  # between reductions
        self._complete: set[Sort] = set()  # all their conflicts are among the samples
        self._sampled: dict[Conflict, Sort] = {}
        self._orders = pairing.last_order + 1
        self._sighted = DirectionVector(True, loop.depth, loop, "")
        self._hoped = DirectionVector(True, loop.depth, loop, "")
        self._hoped.proven = True

    def _is_overlap(self, block: Block, case: AliasCase) -> bool:
        """One that could be proved would be a sort, as no search for proofs passes over those."""
        return case.subscripts is None and (
            case.imprecision is not None
            or max(block.one.surest.unproven_to, block.other.surest.unproven_to) >= self._loop.depth
        )

    def _overlaps(self, is_wanted: Callable[[AliasCase], bool]) -> list[Candidate]:
        candidates: list[Candidate] = []
        for block in self.blocks:
            for case in block.cases():
                is_here = case.shallowest <= self._loop.depth <= case.deepest
                if is_here and self._is_overlap(block, case) and is_wanted(case):
                    self._add_case(block.one, block.other, case, candidates)
        return candidates

    def _add_case(
        self, one: Kindred, other: Kindred, case: AliasCase, overlaps: list[Candidate] | None
    ) -> None:
        is_one_set = one.first.footprint is other.first.footprint
        if is_one_set and isinstance(one, Family) and isinstance(other, Family):
            are_kin = case.subscripts is not None
            parts = self._pairing.parts_of(one, other, self._loop) if are_kin else [(one, other)]
            for first, second in parts:
                if not (are_kin and are_apart(first, second, self._loop, self._tester.facts.atoms)):
                    self._add(first, second, case, None, overlaps)
                    if first is not second:
                        self._add(second, first, case, None, overlaps)
            return
        orders = orders_left(case.subscripts or [], self._loop)
        if orders & FORWARD:
            self._add(one, other, case, True, overlaps)
        if orders & BACKWARD and one is not other:
            self._add(other, one, case, False, overlaps)

    def _add(
        self,
        source: Kindred,
        sink: Kindred,
        case: AliasCase,
        forward: bool | None,
        candidates: list[Candidate] | None,
    ) -> None:
        """To those, or else to those of their sort."""
        if candidates is None:
            sort = _sort(source.first, sink.first, case)
            candidates = self._sorts.setdefault(sort, [])
            if source.first.reduction and sink.first.reduction and case.subscripts is not None:
                self._of_updates.add(sort)
        pairing, loop = self._pairing, self._loop
        if source.writers and sink.readers:
            candidates += split(
                Candidate(source.writers, sink.readers, case, forward), pairing, loop
            )
        if source.readers and sink.writers:
            candidates += split(
                Candidate(source.readers, sink.writers, case, forward), pairing, loop
            )
        if source.writers and sink.writers:
            candidates += split(
                Candidate(source.writers, sink.writers, case, forward), pairing, loop
            )

    def samples(self, settled: set[str]) -> list[Conflict]:
        """Some of each sort, in the order of the text. All, if a reduction must see each.

        The others only show that their sort occurs: they are not validated, and prove nothing.
        The variables with `settled` keys are left out.
        """
        for block in [each for each in self.blocks if not each.only_overlap]:
            for case in block.cases():
                is_here = case.shallowest <= self._loop.depth <= case.deepest
                if is_here and not (self._is_overlap(block, case) or _is_on(block, case, settled)):
                    self._add_case(block.one, block.other, case, None)
        for sort, candidates in self._sorts.items():
            if sort in self._of_updates and not all(map(self._is_plain_update, candidates)):
                self._complete.add(sort)
            is_complete = sort in self._complete
            found = self._all(candidates, [], None) if is_complete else self._first(candidates)
            for conflict in found or []:
                self._sampled[conflict] = sort
        return sorted(self._sampled, key=text_order)

    def has_blocking_overlap(self) -> bool:
        """One that neither a promise nor a test of addresses takes away."""
        return bool(self._first(self._overlaps(lambda case: case.is_blocking())))

    def all_overlaps(self) -> list[Conflict]:
        return self._all(self._overlaps(lambda _: True), [], None) or []

    def all_like(
        self, samples: list[Conflict], is_in_vain: Callable[[Conflict], bool] | None = None
    ) -> list[Conflict] | None:
        """All conflicts of their sorts. None as soon as that `is_in_vain`, which is given each."""
        found: list[Conflict] = []
        for candidates, given in self._by_region(samples):
            more = self._all(candidates, given, is_in_vain)
            if more is None:
                return None
            found.extend(more)
        return found

    def between(self, samples: list[Conflict], source: Place, sink: Place) -> list[Conflict]:
        """Those of `all_like` from the first statement to the second."""
        group_of, found = self._pairing.group_of, list[Conflict]()

        def at(place: Place, ends: list[Endpoint]) -> list[Endpoint]:
            return [e for e in ends if any(m.access.place == place for m in group_of[e].members)]

        for candidates, given in self._by_region(samples):
            parts = [
                each.part(at(source, each.sources), at(sink, each.sinks)) for each in candidates
            ]
            found += self._all([each for each in parts if each is not None], given, None) or []
        return [each for each in found if (each.source.place, each.sink.place) == (source, sink)]

    def _all(
        self,
        candidates: list[Candidate],
        found: list[Conflict],
        is_in_vain: Callable[[Conflict], bool] | None,
    ) -> list[Conflict] | None:
        scan = Scan(candidates, self._orders)
        while (more := self._next(scan, True)) is not None:
            if is_in_vain is not None and any(map(is_in_vain, more)):
                return None
            found.extend(more)
        return sorted(found, key=text_order)

    def best_overlaps(self, promised: bool, ranking: Ranking) -> list[Conflict]:
        """As `best_like`, of those that a promise takes away, or of the others."""
        return self._best(self._overlaps(lambda case: bool(case.assumption) == promised), ranking)

    def best_like(self, samples: list[Conflict], ranking: Ranking) -> list[Conflict]:
        """For each subject, the first conflict of their sorts and each that ranks lower still."""
        found: list[Conflict] = []
        for candidates, given in self._by_region(samples):
            found.extend(sorted(given + self._best(candidates, ranking), key=text_order))
        return found

    def _best(self, candidates: list[Candidate], ranking: Ranking) -> list[Conflict]:
        rank, is_told, best, trials = ranking.rank, ranking.is_told, ranking.best, ranking.trials
        scan, better = Scan(candidates, self._orders), list[Conflict]()
        sifted: set[Candidate] = set()
        while (candidate := scan.next()) is not None:
            source, sink = candidate.source(), candidate.sink()
            hope = self._hope(candidate, source, sink)
            subject = subject_of(hope)
            is_trial = not (ranking.is_patient or (hope.source.reduction and hope.sink.reduction))
            is_spent = is_trial and trials.get(subject, 0) >= MAX_TRIALS
            if subject in best and (is_spent or rank(hope, True) >= best[subject]):
                continue
            is_long = not is_trial and candidate.row > 0 and candidate.column == 0
            if is_long and subject in best and candidate.is_large() and candidate not in sifted:
                unproved = self._hope(candidate, source, sink)
                unproved.proven = False
                if rank(unproved, True) >= best[subject]:
                    provable = self._provable_part(candidate, ranking)
                    if provable is not None:
                        sifted.add(provable)
                        scan.replace(provable)
                    continue
            scan.keep()
            if not self._may_meet(candidate, source, sink):
                continue
            is_wanted = hope.proven or not is_told(hope)
            if subject in best:
                trials[subject] = trials.get(subject, 0) + is_trial
                if hope.proven and (
                    self._is_unprovable(candidate, source, sink) or not ranking.could_prove(hope)
                ):
                    hope.proven = False
                    is_wanted = rank(hope, True) < best[subject]
            for conflict in self._conflicts(candidate, source, sink, True) if is_wanted else []:
                if subject not in best or rank(conflict, False) < best[subject]:
                    better.append(conflict)
                    if not is_told(conflict):
                        best[subject] = rank(conflict, False)
        return better

    def _provable_part(self, candidate: Candidate, ranking: Ranking) -> Candidate | None:
        """From its present row on, less each end that alone shows that its pairs prove nothing."""
        source, sink = candidate.source(), candidate.sink()

        def may_prove(end: Endpoint, hope: Conflict) -> bool:
            if self._is_unprovable(candidate, end, end):
                return False
            is_deciding = end.write == (source.write and sink.write)  # the read, if there is one
            return not is_deciding or ranking.could_prove(hope)

        rows = candidate.sources[candidate.row :]
        sources = [each for each in rows if may_prove(each, self._hope(candidate, each, sink))]
        sinks = [e for e in candidate.sinks if may_prove(e, self._hope(candidate, source, e))]
        return candidate.part(sources, sinks)

    def _by_region(self, samples: list[Conflict]) -> list[tuple[list[Candidate], list[Conflict]]]:
        """The candidates of their sorts, and those of them that stand only for themselves."""
        found: dict[str | None, tuple[list[Candidate], list[Conflict]]] = {}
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

    def _first(self, candidates: list[Candidate]) -> list[Conflict]:
        scan = Scan(candidates, self._orders)
        while (found := self._next(scan, False)) is not None:
            if found:
                return found
        return []

    def updates_like(self, samples: list[Conflict]) -> list[Conflict]:
        """All conflicts of those sorts between reductions, or more than a test is sought for."""
        pairs: set[tuple[object, ...]] = set()
        found: list[Conflict] = []
        for candidates, given in self._by_region(samples):
            found.extend(given)
            scan = Scan(candidates, self._orders)
            while len(pairs) <= MAX_UPDATES and (more := self._next(scan, True)) is not None:
                found.extend(more)
                pairs.update([each.system_key() for each in more])
        return sorted(found, key=text_order)

    def _is_plain_update(self, candidate: Candidate) -> bool:
        """Whether each of its conflicts asks the same of a reduction as any other."""
        ends = [each.access for each in candidate.sources + candidate.sinks]
        is_named = not any(each.skips or each.location.follows for each in ends)
        return is_named and candidate.case.is_blocking()

    def _next(self, scan: Scan, validates: bool) -> list[Conflict] | None:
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

    def _may_meet(self, candidate: Candidate, source: Endpoint, sink: Endpoint) -> bool:
        """For a pair of clusters, `_add_case` has asked this."""
        if not candidate.is_of_kin():
            return True
        return orders_left(self._subscripts(source, sink), self._loop) & FORWARD != 0

    def _subscripts(self, source: Endpoint, sink: Endpoint) -> Subscripts:
        """Of two members of families."""
        clusters = self._pairing.cluster_of
        sinks = clusters[sink].subscripts
        return [(each, sinks[k]) for k, each in enumerate(clusters[source].subscripts)]

    def _hope(self, candidate: Candidate, source: Endpoint, sink: Endpoint) -> Conflict:
        """It is proved if any conflict of the candidate could be."""
        edge, clusters = DependenceEdge(self._hoped, candidate.case), self._pairing.cluster_of
        hope = Conflict(source, sink, edge)
        hope.proven = is_proven(clusters[source].surest, clusters[sink].surest, edge)
        return hope

    def _is_unprovable(self, candidate: Candidate, source: Endpoint, sink: Endpoint) -> bool:
        """Whether no conflict between the groups of those two is proved."""
        pairs = candidate.case.subscripts or []
        if pairs and candidate.is_of_kin():
            pairs = self._subscripts(source, sink)
        return self._prospects.are_unprovable(source.access, sink.access, pairs)

    def _conflicts(
        self, candidate: Candidate, source: Endpoint, sink: Endpoint, validates: bool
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


def _is_on(block: Block, case: AliasCase, keys: set[str]) -> bool:
    location = block.one.first.location
    by_name = case.subscripts is not None and not location.follows
    return by_name and location.region.key in keys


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
                    found[loop].blocks.append(block.part(part, others[loop]))
            continue
        nest = one.first.nest
        for depth in range(tester.context.kept, shared_depth(nest, other.first.nest)):
            if nest[depth] in found:
                found[nest[depth]].blocks.append(block)
    return found
