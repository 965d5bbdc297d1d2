"""All dependences within one outermost loop.

Accesses with one location under one guard form a *group*, and problems are posed for pairs of
groups. Groups in one region meet by their subscripts; groups in different regions, only if the
regions may overlap, and then wherever both run.
"""

from __future__ import annotations

from typing import Final

from depana.analysis.links import Link, Linker, Subscripts, unknown_condition
from depana.results import Dependence, Reference
from frontends.flow.aliasing import EVERYTHING, MAY, NEVER, UNLESS_ASSUMED, Footprint, overlap
from frontends.flow.facts import Access, Doubt, LoopFacts
from frontends.problems.matching import ALWAYS, match, pointers_differ_within

_ALIAS_ADVICE: Final = "if they never do, declare a C pointer restrict or give --assume-no-alias"
_PARTS: Final = Doubt("overlay", "the two select parts of it in ways that cannot be compared")


class Meeting:
    """How two groups can touch one cell: by `subscripts`, or where None, by overlapping."""

    def __init__(self, subscripts: Subscripts | None, doubt: Doubt | None) -> None:
        self.subscripts: Final = subscripts
        self.doubt: Final = doubt
        self.assumption = ""  # the promise that would rule it out
        self.shallowest = 0  # the depths of the links for which it holds
        self.deepest = ALWAYS
        # From tests that the problem left out; they stand in the way of a proof to that depth.
        self.caveat: Doubt | None = None
        self.unproven_to = 0


class Conflict:
    """A dependence, with what the verdict needs to know of it."""

    def __init__(self, source: Access, sink: Access, link: Link, meeting: Meeting) -> None:
        self.source: Final = source
        self.sink: Final = sink
        self.link: Final = link
        self.meeting: Final = meeting
        certain = source.doubt is None and sink.doubt is None and meeting.doubt is None
        self.proven: Final[bool] = certain and link.proven and meeting.unproven_to < link.depth
        self.position = -1  # in the file's list of dependences

    def doubt(self) -> Doubt | None:
        meeting = self.meeting
        own = self.source.doubt or self.sink.doubt
        return own or meeting.doubt or self.link.doubt or meeting.caveat

    def kind(self) -> str:
        return "anti" if not self.source.write else "output" if self.sink.write else "flow"

    def variable(self) -> str:
        named = self.sink if self.source.footprint.reach else self.source
        return named.location.region.name

    def record(self, source: Reference, sink: Reference) -> Dependence:
        link, doubt = self.link, self.doubt()
        return Dependence(
            self.kind(),
            self.variable(),
            source,
            sink,
            link.loops,
            link.directions,
            link.distances,
            "exact" if doubt is None else "possible",
            link.stage,
            link.witness if doubt is None else None,
            None if doubt is None else doubt.described(),
        )


class Group:
    def __init__(self, first: Access, linker: Linker) -> None:
        self.first: Final = first
        self.slice: Final = linker.slicer.of(first.guard)
        vaguest = self.slice.vaguest
        self.caveat: Final = (
            unknown_condition(vaguest) if vaguest and vaguest.depth > linker.context.kept else None
        )
        self.members: list[Access] = []
        self.writes = False
        self._seen: set[tuple[int, str, bool]] = set()

    def add(self, access: Access) -> None:
        key = (access.place.serial, access.text, access.write)
        if key not in self._seen:
            self._seen.add(key)
            self.members.append(access)
            self.writes = self.writes or access.write


def grouped(accesses: list[Access], linker: Linker) -> dict[Footprint, list[Group]]:
    groups: dict[tuple[object, ...], Group] = {}
    by_footprint: dict[Footprint, list[Group]] = {}
    for access in accesses:
        key = (
            access.footprint,
            access.guard,
            access.nest[-1],
            access.location.key(),
            access.restricted,
            access.counts,
            access.shape_only,
        )
        group = groups.get(key)
        if group is None:
            group = groups[key] = Group(access, linker)
            by_footprint.setdefault(access.footprint, []).append(group)
        group.add(access)
    return by_footprint


class ConflictFinder:
    def __init__(self, linker: Linker) -> None:
        self._linker: Final = linker
        self._no_alias: Final = linker.facts.assume_no_alias
        self._found: list[Conflict] = []

    def conflicts(self, accesses: list[Access], of_counting: bool) -> list[Conflict]:
        """In the order of the text. Those between mere uses as a loop's index are a set apart."""
        self._found = []
        by_footprint = grouped(accesses, self._linker)
        for first, second in _pairs_that_may_overlap(list(by_footprint)):
            relation = overlap(first, second)
            if relation == NEVER:
                continue
            ones, others = by_footprint[first], by_footprint[second]
            for position, one in enumerate(ones):
                for other in others[position:] if first is second else others:
                    counting = one.first.counts and other.first.counts
                    if (one.writes or other.writes) and counting == of_counting:
                        self._between(one, other, relation)
        self._found.sort(key=_text_order)
        return self._found

    def _between(self, one: Group, other: Group, relation: int) -> None:
        exclusive_within = self._linker.slicer.exclusive_within(one.slice, other.slice)
        if exclusive_within <= self._linker.context.kept:
            return
        for meeting in self._meetings(one.first, other.first, relation):
            meeting.deepest = min(meeting.deepest, exclusive_within)
            meeting.caveat = one.caveat or other.caveat
            meeting.unproven_to = max(one.slice.jump_depth, other.slice.jump_depth)
            links = self._linker.links(
                one.first, other.first, meeting.subscripts or [], one is other
            )
            for link in links:
                if meeting.shallowest <= link.depth <= meeting.deepest:
                    if link.carrier is None:
                        self._within_iteration(one, other, link, meeting)
                    elif link.forward:
                        self._across_iterations(one, other, link, meeting)
                    else:
                        self._across_iterations(other, one, link, meeting)

    def _across_iterations(self, early: Group, late: Group, link: Link, meeting: Meeting) -> None:
        for source in early.members:
            for sink in late.members:
                if source.write or sink.write:
                    self._found.append(Conflict(source, sink, link, meeting))

    def _within_iteration(self, one: Group, other: Group, link: Link, meeting: Meeting) -> None:
        backward: Link | None = None
        for first in one.members:
            for second in other.members:
                one_instance = (
                    first.place.serial == second.place.serial and first.nest is second.nest
                )
                if one_instance or not (first.write or second.write):
                    continue
                if first.order < second.order:
                    self._found.append(Conflict(first, second, link, meeting))
                elif one is not other:
                    backward = backward or link.reversed()
                    self._found.append(Conflict(second, first, backward, meeting))

    def _meetings(self, one: Access, other: Access, relation: int) -> list[Meeting]:
        first, second = one.location, other.location
        if not _shape_matters(one, other) or not _shape_matters(other, one):
            return []
        if one.footprint.reach or other.footprint.reach:
            return [Meeting(None, None)]
        if first.region is not second.region:
            return self._overlapping(one, other, relation, ALWAYS)
        meetings: list[Meeting] = []
        facts = self._linker.facts
        found = match(facts.atoms, first, second, facts.routine.row_major)
        if found is not None:
            born = 0 if first.follows else max(one.born, other.born)
            meetings.append(Meeting(found.pairs, None if found.exact else _PARTS))
            meetings[-1].shallowest = max(born, found.moving) + 1
            if found.moving > born:
                message = f"where {_pointer_name(one)} points changes within the loop"
                meetings.append(Meeting(None, Doubt("moving-pointer", message)))
                meetings[-1].shallowest, meetings[-1].deepest = born + 1, found.moving
        if first.follows or second.follows:
            meetings.extend(
                self._overlapping(one, other, relation, pointers_differ_within(first, second))
            )
        return meetings

    def _overlapping(
        self, one: Access, other: Access, relation: int, deepest: int
    ) -> list[Meeting]:
        first, second = sorted([_pointer_name(one), _pointer_name(other)])
        names = f"{first} and {second}" if first != second else f"the targets of {first}"
        if relation == MAY:
            meeting = Meeting(None, Doubt("shared-storage", f"{names} may be the same storage"))
            if first != second and _is_one_of_several(one) and _is_one_of_several(other):
                # Buffers that change places: a promise can hold while both pointers stand still.
                moving = max(each.location.region.address.depth() for each in (one, other))
                still = Meeting(None, meeting.doubt)
                still.assumption, still.shallowest = f"{names} do not overlap", moving + 1
                still.deepest, meeting.deepest = deepest, moving
                return [meeting, still]
        else:
            assert relation == UNLESS_ASSUMED
            restricted = one.restricted != other.restricted and one.restricted and other.restricted
            if self._no_alias or restricted:
                return []
            meeting = Meeting(None, Doubt("may-overlap", f"{names} may overlap", _ALIAS_ADVICE))
            meeting.assumption = f"{names} do not overlap"
        meeting.deepest = deepest
        return [meeting]


def _shape_matters(reader: Access, writer: Access) -> bool:
    """A use of an array's bounds meets only the writes that can change them."""
    if not reader.shape_only:
        return True
    if reader.location.region is writer.location.region:
        return len(writer.location.steps) <= len(reader.location.steps)
    return writer.footprint.reshapes


def _is_one_of_several(access: Access) -> bool:
    return not access.location.follows and len(access.location.region.origins) > 1


def _pointer_name(access: Access) -> str:
    steps = access.location.pointee().steps
    return steps[-1].name if steps else access.location.region.name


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
