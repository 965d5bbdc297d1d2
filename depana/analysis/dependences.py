"""All dependences within one outermost loop.

Accesses that are alike in location and in the tests that bear on it form a *group*. Problems are
posed for pairs of groups, and their answers are then handed out to the pairs of members.
"""

from __future__ import annotations

from depana.analysis.links import Link, Linker, unknown_condition
from depana.analysis.meetings import Meeting, Meetings
from depana.results import Dependence
from depana.table import KINDS, End, Route, dependence
from frontends.flow.aliasing import EVERYTHING, NEVER, Footprint, overlap
from frontends.flow.facts import Access, Doubt, LoopFacts
from frontends.flow.guards import Guard
from frontends.problems.matching import ALWAYS


class Member:
    """An access, with the tests that its problems leave out."""

    def __init__(self, access: Access, linker: Linker) -> None:
        self.access = access
        self.write = access.write
        self.slice = linker.slicer.of(access.guard)
        self.caveat = unknown_condition(self.slice.subject) if self.slice.aside else None
        # It can be part of a proof for loops deeper than this.
        self.unproven_to: int = self.slice.unproven_to if access.doubt is None else ALWAYS
        self.number = -1  # among the ends of the file's table
        self.targets: list[int] = []  # the rows of that table in which it is the source

    def end(self) -> End:
        access = self.access
        variable = "" if access.footprint.reach else access.location.region.name
        doubts = _described(access.doubt), _described(self.caveat)
        return End(access.place.line, access.text, variable, self.write, doubts[0], doubts[1])


def _described(doubt: Doubt | None) -> str | None:
    return None if doubt is None else doubt.described()


class Way:
    """A link between two groups, by one meeting."""

    def __init__(self, link: Link, meeting: Meeting) -> None:
        self.link = link
        self.meeting = meeting
        self.proven: bool = link.proven and meeting.doubt is None
        self.number = -1  # among the routes of the file's table
        self.sampled = 0  # a bit for each sort of conflict of which one has been kept
        self._backward: Way | None = None

    def backward(self) -> Way:
        if self._backward is None:
            self._backward = Way(self.link.backward(), self.meeting)
        return self._backward

    def route(self) -> Route:
        link, doubt = self.link, _described(self.meeting.doubt or self.link.doubt)
        return Route(link.loops, link.directions, link.distances, link.stage, link.witness, doubt)


def is_proven(source: Member, sink: Member, way: Way) -> bool:
    return way.proven and max(source.unproven_to, sink.unproven_to) < way.link.depth


class Conflict:
    """A dependence, with what a verdict needs to know of it."""

    def __init__(self, source: Member, sink: Member, way: Way) -> None:
        self.ends = (source, sink)
        self.way = way
        self.source = source.access
        self.sink = sink.access
        self.link = way.link
        self.meeting = way.meeting
        self.proven = is_proven(source, sink, way)
        self.position = -1  # in the file's list of dependences

    def doubt(self) -> Doubt | None:
        own = self.source.doubt or self.sink.doubt or self.meeting.doubt or self.link.doubt
        return own or self.ends[0].caveat or self.ends[1].caveat

    def kind(self) -> str:
        return KINDS[self.source.write, self.sink.write]

    def variable(self) -> str:
        named = self.sink if self.source.footprint.reach else self.source
        return named.location.region.name

    def record(self) -> Dependence:
        return dependence(self.ends[0].end(), self.ends[1].end(), self.way.route())


class Group:
    def __init__(self, first: Access) -> None:
        self.first = first
        self.members: list[Member] = []
        self.writers: list[Member] = []
        self._seen: set[tuple[Guard, int, str, bool]] = set()

    def add(self, member: Member) -> None:
        """Once for all that one statement does twice."""
        access = member.access
        key = (access.guard, access.place.serial, access.text, access.write)
        if key not in self._seen:
            self._seen.add(key)
            self.members.append(member)
            if access.write:
                self.writers.append(member)


class ConflictFinder:
    """Lists every conflict. A subclass may do something else with each in `found`."""

    def __init__(self, linker: Linker) -> None:
        self.linker = linker
        self._meetings = Meetings(linker.facts)
        self.kept: list[Conflict] = []

    def found(self, source: Member, sink: Member, way: Way) -> None:
        self.kept.append(Conflict(source, sink, way))

    def conflicts(self, accesses: list[Access], of_counting: bool) -> list[Conflict]:
        """In the order of the text. Those between mere uses as a loop's index are a set apart."""
        return self.among([Member(access, self.linker) for access in accesses], of_counting)

    def among(self, members: list[Member], of_counting: bool) -> list[Conflict]:
        self.kept = []
        by_footprint = _grouped(members)
        for first, second in _pairs_that_may_overlap(list(by_footprint)):
            relation = overlap(first, second)
            if relation == NEVER:
                continue
            ones, others = by_footprint[first], by_footprint[second]
            for position, one in enumerate(ones):
                for other in others[position:] if first is second else others:
                    counting = one.first.counts and other.first.counts
                    if (one.writers or other.writers) and counting == of_counting:
                        self._hand_out(one, other, self._ways(one, other, relation))
        self.kept.sort(key=_text_order)
        return self.kept

    def _ways(self, one: Group, other: Group, relation: int) -> list[Way]:
        ways: list[Way] = []
        first, second = one.first, other.first
        for meeting in self._meetings.between(first, second, relation):
            doubtful = bool(first.doubt or second.doubt or meeting.doubt)
            subscripts = meeting.subscripts or []
            for link in self.linker.links(first, second, subscripts, one is other, doubtful):
                if meeting.shallowest <= link.depth <= meeting.deepest:
                    ways.append(Way(link, meeting))
        return ways

    def _hand_out(self, one: Group, other: Group, ways: list[Way]) -> None:
        slicer, outermost = self.linker.slicer, self.linker.context.kept
        for first in one.members if ways else []:
            for second in other.members if first.write else other.writers:
                deepest = slicer.exclusive_within(first.slice, second.slice)
                for way in ways if deepest > outermost else []:
                    if way.link.depth > deepest:
                        continue
                    if way.link.carrier is None:
                        self._within_iteration(first, second, way, one is other)
                    elif way.link.forward:
                        self.found(first, second, way)
                    else:
                        self.found(second, first, way)

    def _within_iteration(self, first: Member, second: Member, way: Way, mirrored: bool) -> None:
        one, other = first.access, second.access
        if one.place.serial == other.place.serial and one.nest is other.nest:
            return
        if one.order < other.order:
            self.found(first, second, way)
        elif not mirrored:
            self.found(second, first, way.backward())


def _grouped(members: list[Member]) -> dict[Footprint, list[Group]]:
    groups: dict[tuple[object, ...], Group] = {}
    by_footprint: dict[Footprint, list[Group]] = {}
    for member in members:
        access = member.access
        flags = access.counts + 2 * access.shape_only + 4 * (access.doubt is None)
        flags += 8 * access.skips
        where = (access.footprint, access.location.key(), access.restricted)
        key = (where, id(member.slice.kept), access.nest[-1], flags, access.reduction)
        group = groups.get(key)
        if group is None:
            group = groups[key] = Group(access)
            by_footprint.setdefault(access.footprint, []).append(group)
        group.add(member)
    return by_footprint


def _text_order(conflict: Conflict) -> tuple[int, int, int]:
    return conflict.source.order, conflict.sink.order, conflict.link.depth


def _pairs_that_may_overlap(footprints: list[Footprint]) -> list[tuple[Footprint, Footprint]]:
    """Leaves out, without trying them, the pairs of different variables that have no other name."""
    families: dict[int, list[Footprint]] = {}
    for footprint in footprints:
        origin = footprint.private_origin()
        families.setdefault(-1 if origin is None else origin.number, []).append(footprint)
    boundless = [each for each in families.get(-1, []) if each.reach == EVERYTHING]
    pairs: list[tuple[Footprint, Footprint]] = []
    for number, family in families.items():
        for position, first in enumerate(family):
            others = family[position:] + boundless if number >= 0 else family[position:]
            pairs.extend([(first, second) for second in others])
    return pairs


def carried_by(conflicts: list[Conflict]) -> dict[LoopFacts, list[Conflict]]:
    carried: dict[LoopFacts, list[Conflict]] = {}
    for conflict in conflicts:
        carrier = conflict.link.carrier
        if carrier is not None:
            carried.setdefault(carrier, []).append(conflict)
    return carried
