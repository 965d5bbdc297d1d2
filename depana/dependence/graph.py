"""All dependences within one outermost loop.

Vocabulary: systems are posed for pairs of groups (see `pairing`). Each direction vector found, with
its alias case, is an *edge*, which is handed out to the pairs of members as *conflicts*. In

    do i = 2, n;  b(i) = a(i - 1);  c(i) = a(i - 1);  a(i) = 0

the two reads are one group, so one system gives one edge and two conflicts.

Invariant: a conflict's source runs before its sink.
"""

from __future__ import annotations

from depana.dependence.alias_cases import AliasCase
from depana.dependence.pairing import Cluster, Endpoint, Group, Pairing, described
from depana.dependence.tester import DependenceTester
from depana.dependence.vectors import DirectionVector
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.linear import Key
from depana.frontends.systems.basic import Subscripts, orders_left
from depana.frontends.systems.slicing import parted_within
from depana.results import Dependence
from depana.table import KINDS, Route, dependence


@mypyc_attr(acyclic=True)
class DependenceEdge:
    """One direction vector between two groups of accesses, in one alias case."""

    def __init__(self, vector: DirectionVector, case: AliasCase) -> None:
        self.vector = vector
        self.case = case
        self.proven: bool = vector.proven and case.imprecision is None
        self.number = -1  # among the routes of the file's table
        self._backward: DependenceEdge | None = None

    def backward(self) -> DependenceEdge:
        if self._backward is None:
            self._backward = DependenceEdge(self.vector.backward(), self.case)
        return self._backward

    def route(self) -> Route:
        vector, imprecision = (
            self.vector,
            described(self.case.imprecision or self.vector.imprecision),
        )
        return Route(
            vector.loops,
            vector.directions,
            vector.distances,
            vector.stage,
            vector.witness,
            imprecision,
        )


def is_proven(source: Endpoint, sink: Endpoint, edge: DependenceEdge) -> bool:
    return edge.proven and max(source.unproven_to, sink.unproven_to) < edge.vector.depth


@mypyc_attr(acyclic=True)
class Conflict:
    """A dependence, with what a verdict needs to know of it."""

    def __init__(self, source: Endpoint, sink: Endpoint, edge: DependenceEdge) -> None:
        self.ends = (source, sink)
        self.edge = edge
        self.source = source.access
        self.sink = sink.access
        self.vector = edge.vector
        self.case = edge.case
        self.proven = is_proven(source, sink, edge)
        self.position = -1  # in the file's list of dependences

    def imprecision(self) -> Imprecision | None:
        own = (
            self.source.imprecision
            or self.sink.imprecision
            or self.case.imprecision
            or self.vector.imprecision
        )
        return own or self.ends[0].caveat or self.ends[1].caveat

    def subscripts(self) -> Subscripts:
        """With the source's first in each pair."""
        pairs = self.case.subscripts or []
        return pairs if self.vector.forward else [(second, first) for first, second in pairs]

    def kind(self) -> str:
        return KINDS[self.source.write, self.sink.write]

    def system_key(self) -> Key:
        """Equal for those that pose the same system. Searches are limited by how many differ."""
        source, sink = self.source, self.sink
        return source.guard, sink.guard, source.location.key(), sink.location.key()

    def variable(self) -> str:
        named = self.sink if self.source.footprint.reach else self.source
        return named.location.region.name

    def record(self) -> Dependence:
        return dependence(self.ends[0].end(), self.ends[1].end(), self.edge.route())


def is_imprecise(one: Access, other: Access, case: AliasCase) -> bool:
    """Their conflicts then have neither proof nor witness, so no solution needs validating."""
    return bool(one.imprecision or other.imprecision or case.imprecision)


class ConflictFinder:
    """Lists every conflict. A subclass may do something else with each in `found`."""

    def __init__(self, tester: DependenceTester) -> None:
        self.tester = tester
        self.kept: list[Conflict] = []

    def found(self, source: Endpoint, sink: Endpoint, edge: DependenceEdge) -> None:
        self.kept.append(Conflict(source, sink, edge))

    def conflicts(self, accesses: list[Access], of_counting: bool) -> list[Conflict]:
        """In the order of the text. Those between mere uses as a loop's index are a set apart."""
        return self.among(Pairing(self.tester, accesses, of_counting), False)

    def among(self, pairing: Pairing, carried_only: bool) -> list[Conflict]:
        self.kept = []
        for first, second, cases in pairing.pairs(carried_only):
            for case in cases:
                self._meet(first, second, case, carried_only)
        self.kept.sort(key=text_order)
        return self.kept

    def _meet(self, first: Cluster, second: Cluster, case: AliasCase, carried_only: bool) -> None:
        tester, subscripts, nest = self.tester, case.subscripts or [], first.first.nest
        common = shared_depth(nest, second.first.nest)
        shallowest = max(case.shallowest, tester.context.kept + 1)
        while shallowest <= common and not orders_left(subscripts, nest[shallowest - 1]):
            shallowest += 1
        last = min(case.deepest, common if carried_only else common + 1)
        for one in first.groups if shallowest <= last else []:
            for other in second.groups[one.number :] if first is second else second.groups:
                if not (one.writers or other.writers):
                    continue
                deepest = min(last, parted_within(one.guard, other.guard))
                if shallowest <= deepest:
                    a, b = one.first, other.first
                    imprecise = is_imprecise(a, b, case)
                    pair = tester.pair(a, b, subscripts, one is other, imprecise)
                    edges = [
                        DependenceEdge(each if imprecise else tester.validated(each, a, b), case)
                        for each in tester.vectors(pair, shallowest, deepest)
                    ]
                    self._hand_out(one, other, edges)

    def _hand_out(self, one: Group, other: Group, edges: list[DependenceEdge]) -> None:
        slicer, outermost = self.tester.slicer, self.tester.context.kept
        for first in one.members if edges else []:
            for second in other.members if first.write else other.writers:
                deepest = slicer.exclusive_within(first.slice, second.slice)
                for edge in edges if deepest > outermost else []:
                    if edge.vector.depth > deepest:
                        continue
                    if edge.vector.carrier is None:
                        self._within_iteration(first, second, edge, one is other)
                    elif edge.vector.forward:
                        self.found(first, second, edge)
                    else:
                        self.found(second, first, edge)

    def _within_iteration(
        self, first: Endpoint, second: Endpoint, edge: DependenceEdge, mirrored: bool
    ) -> None:
        one, other = first.access, second.access
        if one.place.serial == other.place.serial and one.nest is other.nest:
            return
        if one.order < other.order:
            self.found(first, second, edge)
        elif not mirrored:
            self.found(second, first, edge.backward())


def text_order(conflict: Conflict) -> tuple[int, int, int]:
    return conflict.source.order, conflict.sink.order, conflict.vector.depth


def carried_by(conflicts: list[Conflict]) -> dict[LoopFacts, list[Conflict]]:
    carried: dict[LoopFacts, list[Conflict]] = {}
    for conflict in conflicts:
        carrier = conflict.vector.carrier
        if carrier is not None:
            carried.setdefault(carrier, []).append(conflict)
    return carried
