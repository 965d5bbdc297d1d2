"""The accesses of one outermost loop that can touch one cell.

Vocabulary: accesses that are alike in location and in the tests that bear on it form a *group*,
and groups that differ only in those tests a *cluster*. Alias cases are found for pairs of clusters.
Many clusters that differ only in subscripts and loops, as `a(i, 1)` to `a(i, 99)` do, form a
*family*. All pairs from two families are alike, so they are not spelt out until one is wanted.

Invariant: each pair of clusters that can touch one cell, one of them writing, is in one block.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.alias_cases import AliasCase, AliasCases
from depana.dependence.prospects import unprovable_to
from depana.dependence.tester import DependenceTester, unknown_condition
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts
from depana.frontends.flow.guards import Guard, common_ancestor
from depana.frontends.flow.memory.aliasing import EVERYTHING, MAY, NEVER, Footprint, overlap
from depana.frontends.flow.memory.locations import INDEX, MEMBER
from depana.frontends.ir import Variable
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.linear import Linear
from depana.frontends.systems.matching import ALWAYS
from depana.frontends.systems.slicing import Slicer
from depana.table import End

FEW_PAIRS: Final = 8  # of the clusters of two footprints: so few are taken one by one


class Endpoint:
    """An access, with the tests that its systems leave out."""

    def __init__(self, access: Access, tester: DependenceTester) -> None:
        self.access = access
        self.write = access.write
        self.slice = tester.slicer.of(access.guard)
        self.caveat = unknown_condition(self.slice.subject) if self.slice.aside else None
        # It can be part of a proof for loops deeper than this.
        self.unproven_to: int = self.slice.unproven_to if access.imprecision is None else ALWAYS
        self.number = -1  # among the ends of the file's table
        self.targets: list[int] = []  # the rows of that table in which it is the source

    def end(self) -> End:
        access = self.access
        variable = "" if access.footprint.reach else access.location.region.name
        imprecisions = described(access.imprecision), described(self.caveat)
        return End(
            access.place.line, access.text, variable, self.write, imprecisions[0], imprecisions[1]
        )


def described(imprecision: Imprecision | None) -> str | None:
    return None if imprecision is None else imprecision.described()


class Group:
    def __init__(self, first: Access, number: int) -> None:
        self.first = first
        self.number = number  # within its cluster
        self.guard = first.guard  # that all members' guards extend
        self.members: list[Endpoint] = []
        self.readers: list[Endpoint] = []
        self.writers: list[Endpoint] = []
        self._seen: set[tuple[Guard, int, str, bool]] = set()
        self._unprovable_to = [-1, -1]

    def unprovable_to(self, slicer: Slicer, has_equations: bool) -> int:
        if self._unprovable_to[has_equations] < 0:
            self._unprovable_to[has_equations] = unprovable_to(slicer, self.first, has_equations)
        return self._unprovable_to[has_equations]

    def add(self, member: Endpoint) -> None:
        """Once for all that one statement does twice."""
        access = member.access
        key = (access.guard, access.place.serial, access.text, access.write)
        if key not in self._seen:
            self._seen.add(key)
            self.guard = common_ancestor(self.guard, access.guard)
            self.members.append(member)
            (self.writers if access.write else self.readers).append(member)


class Kindred:
    """A cluster, or a family."""

    def __init__(self, first: Endpoint, number: int) -> None:
        self.first = first.access
        self.number = number  # the clusters of one footprint ascend in the order of the text
        self.readers: list[Endpoint] = []  # the first of each group, in that order too
        self.writers: list[Endpoint] = []
        self.surest = first  # the member that can be part of most proofs


class Cluster(Kindred):
    def __init__(self, first: Endpoint, number: int) -> None:
        super().__init__(first, number)
        self.groups: list[Group] = []
        self.subscripts: list[Linear] = []  # if it is in a family
        self._by_tests: dict[int, Group] = {}

    def add(self, member: Endpoint) -> Group:
        group = self._by_tests.get(id(member.slice.kept))
        if group is None:
            group = self._by_tests[id(member.slice.kept)] = Group(member.access, len(self.groups))
            self.groups.append(group)
        if not (group.writers if member.write else group.readers):
            (self.writers if member.write else self.readers).append(member)
        if member.unproven_to < self.surest.unproven_to:
            self.surest = member
        group.add(member)
        return group


class Family(Kindred):
    def __init__(self, clusters: list[Cluster], outline: str) -> None:
        super().__init__(clusters[0].surest, clusters[0].number)
        self.clusters = clusters
        self.outline = outline  # of their locations; "" for a cluster that can have no kin
        self.readers = sorted([end for each in clusters for end in each.readers], key=_order)
        self.writers = sorted([end for each in clusters for end in each.writers], key=_order)
        self._inside: dict[LoopFacts, Family] = {}

    def inside(self) -> dict[LoopFacts, Family]:
        """Its part in each loop."""
        if not self._inside:
            parts: dict[LoopFacts, list[Cluster]] = {}
            for cluster in self.clusters:
                for loop in cluster.first.nest:
                    parts.setdefault(loop, []).append(cluster)
            self._inside = {loop: Family(part, self.outline) for loop, part in parts.items()}
        return self._inside


@mypyc_attr(acyclic=True)
class Block:
    """Two clusters with their alias cases, or two families with those of their first clusters."""

    def __init__(self, one: Kindred, other: Kindred, cases: list[AliasCase], rank: int) -> None:
        self.one = one
        self.other = other
        self.cases = cases
        self.rank = rank  # of their pair of footprints
        self.is_one_set = one.first.footprint is other.first.footprint


class Pairing:
    """Pairs of mere uses as a loop's index are a set apart: `of_counting` chooses the set."""

    def __init__(self, tester: DependenceTester, accesses: list[Access], of_counting: bool) -> None:
        self.members = [Endpoint(access, tester) for access in accesses]
        self.last_order = max([access.order for access in accesses], default=0)
        self.cluster_of: dict[Endpoint, Cluster] = {}
        self.group_of: dict[Endpoint, Group] = {}
        self.blocks: list[Block] = []
        self._cases = AliasCases(tester.facts)
        self._of_counting = of_counting
        self._rank = 0
        self._kin: dict[Footprint, list[Family]] = {}
        by_footprint = self._clustered()
        written = {each.access.footprint for each in self.members if each.write}
        for first, second in _pairs_that_may_overlap(list(by_footprint)):
            relation = overlap(first, second) if first in written or second in written else NEVER
            if relation == NEVER:
                continue
            ones, others = by_footprint[first], by_footprint[second]
            self._rank += 1
            if len(ones) * len(others) > FEW_PAIRS:
                self._add_families(
                    self._families(first, ones), self._families(second, others), relation
                )
                continue
            for one in ones:
                for other in others[one.number :] if first is second else others:
                    self._add(one, other, relation)

    def pairs(self) -> list[tuple[Cluster, Cluster, list[AliasCase]]]:
        """Those of all blocks."""
        found: list[tuple[Cluster, Cluster, list[AliasCase]]] = []
        ranks: list[tuple[int, int, int]] = []
        for block in self.blocks:
            first, second = block.one, block.other
            if isinstance(first, Cluster) and isinstance(second, Cluster):
                found.append((first, second, block.cases))
                ranks.append((block.rank, first.number, second.number))
            elif isinstance(first, Family) and isinstance(second, Family):
                for one, other in _pairs_of(first, second):
                    if one.writers or other.writers:
                        cases = [self.case_of_kin(one, other)] if block.is_one_set else block.cases
                        found.append((one, other, cases))
                        ranks.append((block.rank, one.number, other.number))
        return [found[k] for k in sorted(range(len(found)), key=ranks.__getitem__)]

    def case_of_kin(self, one: Cluster, other: Cluster) -> AliasCase:
        """Of two clusters in a block of families of one footprint."""
        [case] = self._cases.between(one.first, other.first, MAY)
        return case

    def _add(self, one: Kindred, other: Kindred, relation: int) -> None:
        counting = one.first.counts and other.first.counts
        if (one.writers or other.writers) and counting == self._of_counting:
            found = self._cases.between(one.first, other.first, relation)
            if found:
                self.blocks.append(Block(one, other, found, self._rank))

    def _families(self, footprint: Footprint, clusters: list[Cluster]) -> list[Family]:
        if footprint not in self._kin:
            self._kin[footprint] = _families_of(clusters)
        return self._kin[footprint]

    def _add_families(self, ones: list[Family], others: list[Family], relation: int) -> None:
        start = len(self.blocks)
        for position, first in enumerate(ones):
            for second in others[position:] if ones is others else others:
                if _pair_alike(first, second):
                    self._add(first, second, relation)
                else:
                    for one, other in _pairs_of(first, second):
                        self._add(one, other, relation)
        self.blocks[start:] = sorted(self.blocks[start:], key=_numbers)

    def _clustered(self) -> dict[Footprint, list[Cluster]]:
        clusters: dict[tuple[object, ...], Cluster] = {}
        by_footprint: dict[Footprint, list[Cluster]] = {}
        for member in self.members:
            access = member.access
            flags = access.counts + 2 * access.shape_only + 4 * (access.imprecision is None)
            flags += 8 * access.skips
            where = (access.footprint, access.location.key(), access.restricted)
            promise = (access.promise, access.promised_within)
            key = (where, access.nest[-1], flags, access.reduction, promise)
            cluster = clusters.get(key)
            if cluster is None:
                alike = by_footprint.setdefault(access.footprint, [])
                cluster = clusters[key] = Cluster(member, len(alike))
                alike.append(cluster)
            self.cluster_of[member], self.group_of[member] = cluster, cluster.add(member)
        return by_footprint


def _order(end: Endpoint) -> int:
    return end.access.order


def _numbers(block: Block) -> tuple[int, int]:
    return block.one.number, block.other.number


def _families_of(clusters: list[Cluster]) -> list[Family]:
    kin: dict[tuple[object, ...], list[Cluster]] = {}
    families: list[Family] = []
    for cluster in clusters:
        access = cluster.first
        if _is_plain(access):
            cluster.subscripts = access.location.values()[1:]
            place = (access.location.region, access.location.outline(), _is_named(access))
            key = (
                place,
                access.born,
                access.reduction,
                access.restricted,
                cluster.surest.unproven_to,
            )
            kin.setdefault(key, []).append(cluster)
        else:
            families.append(Family([cluster], ""))
    return families + [Family(each, each[0].first.location.outline()) for each in kin.values()]


def _is_plain(access: Access) -> bool:
    """Whether it meets another with its outline in one way alone."""
    region = access.location.region
    if access.counts or access.shape_only or access.promised_within:
        return False
    if region.within is not None or region.address.depth() > 0:
        return False
    return all(step.kind == INDEX or step.kind == MEMBER for step in access.location.steps)


def _is_named(access: Access) -> bool:
    is_direct = access.ref is None or isinstance(access.ref.base, Variable)
    return is_direct and access.location.region.variable is not None


def _pair_alike(first: Family, second: Family) -> bool:
    """They meet by subscripts alone, or as variables that overlap, or within unseen code."""
    if not (first.outline and second.outline) or len(first.clusters) + len(second.clusters) == 2:
        return False
    one, other = first.first, second.first
    if one.footprint.reach or other.footprint.reach:
        return True
    if one.location.region is other.location.region:
        return first.outline == second.outline and one.footprint is other.footprint
    return one.footprint is not other.footprint and _is_named(one) and _is_named(other)


def _pairs_of(first: Family, second: Family) -> list[tuple[Cluster, Cluster]]:
    """Of two clusters of one footprint, the earlier is first."""
    is_one_set = first.first.footprint is second.first.footprint
    return [
        (other, one) if is_one_set and other.number < one.number else (one, other)
        for position, one in enumerate(first.clusters)
        for other in (second.clusters[position:] if first is second else second.clusters)
    ]


def _pairs_that_may_overlap(footprints: list[Footprint]) -> list[tuple[Footprint, Footprint]]:
    """Leaves out, without trying them, the pairs of different variables that have no other name."""
    families: dict[int, list[Footprint]] = {}
    for footprint in footprints:
        origin = footprint.private_object()
        families.setdefault(-1 if origin is None else origin.number, []).append(footprint)
    boundless = [each for each in families.get(-1, []) if each.reach == EVERYTHING]
    pairs: list[tuple[Footprint, Footprint]] = []
    for number, family in families.items():
        for position, first in enumerate(family):
            others = family[position:] + boundless if number >= 0 else family[position:]
            pairs.extend([(first, second) for second in others])
    return pairs
