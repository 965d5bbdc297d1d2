"""The accesses of one outermost loop that can touch one cell.

Vocabulary: accesses that are alike in location and in the tests that bear on it form a *group*,
and groups that differ only in those tests a *cluster*. Alias cases are found for pairs of clusters.
Many clusters that differ only in subscripts and loops, as `a(i, 1)` to `a(i, 99)` do, form a
*family*. All pairs from two families are alike, so they are not spelt out until one is wanted.

Invariant: each pair of clusters that can touch one cell, one of them writing, is in one block.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.alias_cases import AliasCase, AliasCases, pointer_name
from depana.dependence.partition import lie_in_rows, residues
from depana.dependence.tester import DependenceTester, unknown_condition
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts
from depana.frontends.flow.guards import Guard, common_ancestor
from depana.frontends.flow.memory.aliasing import EVERYTHING, MAY, NEVER, Footprint, overlap
from depana.frontends.flow.memory.footprint_index import FootprintIndex
from depana.frontends.flow.memory.locations import FOLLOW, INDEX, MEMBER, Location
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.linear import Key, Linear
from depana.frontends.systems.basic import never_meet
from depana.frontends.systems.matching import ALWAYS
from depana.table import End

FEW_PAIRS: Final = 8  # of the clusters of two footprints: so few are taken one by one
MANY_PAIRS: Final = 400  # for more, it pays to partition the accesses


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class Group:
    def __init__(self, first: Access, number: int) -> None:
        self.first = first
        self.number = number  # within its cluster
        self.guard = first.guard  # that all members' guards extend
        self.members: list[Endpoint] = []
        self.readers: list[Endpoint] = []
        self.writers: list[Endpoint] = []
        self._seen: set[tuple[Guard, int, str, bool]] = set()

    def add(self, member: Endpoint) -> None:
        """Once for all that one statement does twice."""
        access = member.access
        key = (access.guard, access.place.serial, access.text, access.write)
        if key not in self._seen:
            self._seen.add(key)
            self.guard = common_ancestor(self.guard, access.guard)
            self.members.append(member)
            (self.writers if access.write else self.readers).append(member)


@mypyc_attr(acyclic=True)
class Kindred:
    """A cluster, or a family."""

    def __init__(self, first: Endpoint, number: int) -> None:
        self.first = first.access
        self.number = number  # the clusters of one footprint ascend in the order of the text
        self.readers: list[Endpoint] = []  # the first of each group, in that order too
        self.writers: list[Endpoint] = []
        self.surest = first  # the member that can be part of most proofs


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class Family(Kindred):
    def __init__(self, clusters: list[Cluster], outline: str) -> None:
        super().__init__(clusters[0].surest, clusters[0].number)
        self.clusters = clusters
        self.outline = outline  # of their locations; "" for a cluster that can have no kin
        self.readers = _merged([each.readers for each in clusters])
        self.writers = _merged([each.writers for each in clusters])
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
    """Two clusters with their alias cases, or two families with those of their first clusters.

    If they can `only_overlap`, most verdicts never ask for the cases, so those are found late.
    """

    def __init__(
        self, one: Kindred, other: Kindred, aliases: AliasCases, relation: int, rank: int
    ) -> None:
        self.one = one
        self.other = other
        self.rank = rank  # of their pair of footprints
        self.only_overlap = False
        self._aliases = aliases
        self._relation = relation
        self._whole: Block | None = None
        self._cases: list[AliasCase] | None = None

    def cases(self) -> list[AliasCase]:
        if self._whole is not None:
            return self._whole.cases()
        if self._cases is None:
            self._cases = self._aliases.between(self.one.first, self.other.first, self._relation)
        return self._cases

    def part(self, one: Family, other: Family) -> Block:
        part = Block(one, other, self._aliases, self._relation, self.rank)
        part.only_overlap, part._whole = self.only_overlap, self
        return part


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
        self._kept = tester.context.kept
        self._atoms = tester.facts.atoms
        self._rank = 0
        self._kin: dict[Footprint, list[Family]] = {}
        by_footprint = self._clustered()
        written = {each.access.footprint for each in self.members if each.write}
        for first, second in _pairs_that_may_overlap(list(by_footprint), written):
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

    def pairs(self, carried_only: bool) -> list[tuple[Cluster, Cluster, list[AliasCase]]]:
        """Those of all blocks. With `carried_only`, less some of which no loop carries anything."""
        found: list[tuple[Cluster, Cluster, list[AliasCase]]] = []
        ranks: list[tuple[int, int, int]] = []
        for block in self.blocks:
            first, second, cases = block.one, block.other, block.cases()
            if not cases:
                continue
            if isinstance(first, Cluster) and isinstance(second, Cluster):
                found.append((first, second, cases))
                ranks.append((block.rank, first.number, second.number))
            elif isinstance(first, Family) and isinstance(second, Family):
                are_kin, parts = cases[0].subscripts is not None, [(first, second)]
                overlaps = [case for case in cases[1:] if case.deepest > self._kept]
                if are_kin and not overlaps:
                    parts = self._parts_in_nest(first, second, carried_only)
                for one, other in [pair for part in parts for pair in _pairs_of(part[0], part[1])]:
                    if one.writers or other.writers:
                        own = [self.case_of_kin(one, other), *overlaps] if are_kin else cases
                        found.append((one, other, own))
                        ranks.append((block.rank, one.number, other.number))
        return [found[k] for k in sorted(range(len(found)), key=ranks.__getitem__)]

    def _parts_in_nest(
        self, one: Family, other: Family, carried_only: bool
    ) -> list[tuple[Family, Family]]:
        parts = self.parts_of(one, other, one.first.nest[self._kept])
        return [part for part in parts if not carried_only or self._may_carry(part[0], part[1])]

    def _may_carry(self, one: Family, other: Family) -> bool:
        if len(one.clusters) * len(other.clusters) <= MANY_PAIRS:
            return True
        others = other.inside()
        return not all(
            are_apart(part, others[loop], loop, self._atoms)
            for loop, part in one.inside().items()
            if loop.depth > self._kept and loop in others
        )

    def parts_of(self, one: Family, other: Family, loop: LoopFacts) -> list[tuple[Family, Family]]:
        """Of two that meet by subscripts, those that may in one run of the loop."""
        if len(one.clusters) * len(other.clusters) <= MANY_PAIRS:
            return [(one, other)]
        clusters = one.clusters if one is other else one.clusters + other.clusters
        parts: dict[tuple[int, ...], tuple[list[Cluster], list[Cluster]]] = {}
        for position, key in enumerate(residues([each.subscripts for each in clusters], loop)):
            ones, others = parts.setdefault(key, ([], []))
            (ones if position < len(one.clusters) else others).append(clusters[position])
        found: list[tuple[Family, Family]] = []
        for ones, others in parts.values():
            if ones and (others or one is other):
                part = Family(ones, one.outline)
                found.append((part, part if one is other else Family(others, other.outline)))
        return found

    def case_of_kin(self, one: Cluster, other: Cluster) -> AliasCase:
        """Of two clusters in a block of families that meet by subscripts. All share any others."""
        return self._cases.between(one.first, other.first, MAY)[0]

    def _add(self, one: Kindred, other: Kindred, relation: int) -> None:
        counting = one.first.counts and other.first.counts
        if (one.writers or other.writers) and counting == self._of_counting:
            block = Block(one, other, self._cases, relation, self._rank)
            block.only_overlap = self._cases.only_overlap(one.first, other.first)
            if block.only_overlap or block.cases():
                self.blocks.append(block)

    def _families(self, footprint: Footprint, clusters: list[Cluster]) -> list[Family]:
        if footprint not in self._kin:
            self._kin[footprint] = _families_of(clusters)
        return self._kin[footprint]

    def _add_families(self, ones: list[Family], others: list[Family], relation: int) -> None:
        start = len(self.blocks)
        for position, first in enumerate(ones):
            for second in others[position:] if ones is others else others:
                if self._pair_alike(first, second, relation):
                    self._add(first, second, relation)
                else:
                    for one, other in _pairs_of(first, second):
                        self._add(one, other, relation)
        if len(self.blocks) > start + 1:
            self.blocks[start:] = sorted(self.blocks[start:], key=_numbers)

    def _pair_alike(self, first: Family, second: Family, relation: int) -> bool:
        """They meet by subscripts alone, or in ways on which their subscripts have no bearing."""
        is_single = len(first.clusters) + len(second.clusters) == 2
        if is_single or not (first.outline and second.outline):
            return False
        if self._cases.only_overlap(first.first, second.first):
            return True
        cases = self._cases.between(first.first, second.first, relation)
        return all(each.subscripts is None for each in cases[int(_are_kin(first, second)) :])

    def _clustered(self) -> dict[Footprint, list[Cluster]]:
        clusters: dict[tuple[object, ...], Cluster] = {}
        by_footprint: dict[Footprint, list[Cluster]] = {}
        for member in self.members:
            access = member.access
            flags = access.counts + 2 * access.shape_only + 4 * (access.imprecision is None)
            flags += 8 * access.skips
            flags += 16 * access.promised_within
            cell, loop = access.location.key(), access.nest[-1]
            key: Key = (
                cell,
                access.footprint,
                loop,
                flags,
                access.restricted,
                access.reduction,
                access.promise,
            )
            cluster = clusters.get(key)
            if cluster is None:
                alike = by_footprint.setdefault(access.footprint, [])
                cluster = clusters[key] = Cluster(member, len(alike))
                alike.append(cluster)
            self.cluster_of[member], self.group_of[member] = cluster, cluster.add(member)
        return by_footprint


def _order(end: Endpoint) -> int:
    return end.access.order


def _merged(lists: list[list[Endpoint]]) -> list[Endpoint]:
    """Each is in the order of the text."""
    ends = [end for each in lists for end in each]
    return sorted(ends, key=_order) if len(lists) > 1 and len(ends) > 1 else ends


def _numbers(block: Block) -> tuple[int, int]:
    return block.one.number, block.other.number


def _families_of(clusters: list[Cluster]) -> list[Family]:
    kin: dict[tuple[object, ...], list[Cluster]] = {}
    families: list[Family] = []
    for cluster in clusters:
        access = cluster.first
        location = access.location
        if _is_plain(access):
            steps = [step for step in location.steps if step.kind != FOLLOW]
            cluster.subscripts = [value for step in steps for value in step.values]
            place = (location.region, location.outline(), _way(location), pointer_name(access))
            marks = (access.born, access.reduction, access.restricted, cluster.surest.unproven_to)
            kin.setdefault((place, marks), []).append(cluster)
        else:
            families.append(Family([cluster], ""))
    return families + [Family(each, each[0].first.location.outline()) for each in kin.values()]


def _is_plain(access: Access) -> bool:
    """Whether it meets another with its outline and its `_way` as all such pairs do."""
    location = access.location
    if access.counts or access.shape_only or access.promised_within:
        return False
    if location.region.within is not None:
        return False
    return all(step.kind in (INDEX, MEMBER, FOLLOW) for step in location.steps)


def _way(location: Location) -> Key:
    """Tells the pointers that it follows."""
    if not location.follows:
        return ()
    return (location.pointee().key(), *[step.epoch for step in location.steps])


def _are_kin(one: Family, other: Family) -> bool:
    """Whether they differ only in their subscripts."""
    first, second = one.first.location, other.first.location
    is_one_array = first.region is second.region and one.first.footprint is other.first.footprint
    return is_one_array and one.outline == other.outline and _way(first) == _way(second)


def are_apart(one: Family, other: Family, loop: LoopFacts, atoms: Atoms) -> bool:
    """Of two that meet by subscripts: whether one dimension shows that the loop carries nothing."""
    rows = [each.subscripts for each in one.clusters + other.clusters]
    is_large = len(one.clusters) * len(other.clusters) > MANY_PAIRS
    for dimension in range(len(rows[0])):
        subscripts = [row[dimension] for row in rows]
        if never_meet(subscripts, loop) or (is_large and lie_in_rows(subscripts, loop, atoms)):
            return True
    return False


def _pairs_of(first: Family, second: Family) -> list[tuple[Cluster, Cluster]]:
    """Of two clusters of one footprint, the earlier is first."""
    is_one_set = first.first.footprint is second.first.footprint
    return [
        (other, one) if is_one_set and other.number < one.number else (one, other)
        for position, one in enumerate(first.clusters)
        for other in (second.clusters[position:] if first is second else second.clusters)
    ]


def _pairs_that_may_overlap(
    footprints: list[Footprint], written: set[Footprint]
) -> list[tuple[Footprint, Footprint]]:
    """Leaves out, without trying them, the pairs of different variables that have no other name."""
    families: dict[int, list[Footprint]] = {}
    for footprint in footprints:
        origin = footprint.private_object()
        families.setdefault(-1 if origin is None else origin.number, []).append(footprint)
    boundless = [each for each in families.get(-1, []) if each.reach == EVERYTHING]
    pairs: list[tuple[Footprint, Footprint]] = []
    for number, family in families.items():
        partners = _later_partners(family, written) if len(family) > FEW_PAIRS else None
        for position, first in enumerate(family):
            near = range(position, len(family)) if partners is None else partners[position]
            pairs.extend([(first, family[each]) for each in near])
            if number >= 0:
                pairs.extend([(first, second) for second in boundless])
    return pairs


def _later_partners(footprints: list[Footprint], written: set[Footprint]) -> list[list[int]]:
    """For each, the positions from its own on of those near it, one of the two being written."""
    index, partners = FootprintIndex(footprints), [list[int]() for _ in footprints]
    for position, footprint in enumerate(footprints):
        for other in index.near(footprint) if footprint in written else []:
            if other >= position:
                partners[position].append(other)
            elif footprints[other] not in written:
                partners[other].append(position)
    return partners
