"""How two accesses can touch one cell.

Accesses of one region meet by their subscripts. Those of different regions meet only if the regions
may overlap, and then wherever both run.
"""

from __future__ import annotations

from typing import Final

from depana.analysis.links import Subscripts
from frontends.flow.aliasing import MAY, UNLESS_ASSUMED
from frontends.flow.facts import Access, Doubt
from frontends.flow.routine import RoutineFacts
from frontends.ir import Ref
from frontends.problems.matching import ALWAYS, match, pointers_differ_within

_ALIAS_ADVICE: Final = "if they never do, declare a C pointer restrict or give --assume-no-alias"
_VIEW: Final = Doubt("moving-pointer", "which elements a pointer reaches is only partly known")
_PARTS: Final = Doubt("overlay", "the two select parts of it in ways that cannot be compared")


class Meeting:
    """How two groups can touch one cell: by `subscripts`, or where None, by overlapping."""

    def __init__(self, subscripts: Subscripts | None, doubt: Doubt | None) -> None:
        self.subscripts = subscripts
        self.doubt = doubt
        self.assumption = ""  # the promise that would rule it out
        self.shallowest = 0  # the depths of the links for which it holds
        self.deepest = ALWAYS


class Meetings:
    def __init__(self, facts: RoutineFacts) -> None:
        self._facts = facts

    def between(self, one: Access, other: Access, relation: int) -> list[Meeting]:
        """With `p => a(:, j)`, what `p` reaches in different iterations of j is told by `a`."""
        meetings = self._by_name(one, other, relation)
        views = [each for each in (one.location, other.location) if each.region.within is not None]
        if not views or one.location.follows or other.location.follows:
            return meetings
        first, second = [each.region.within or each for each in (one.location, other.location)]
        depth = min([each.region.address.depth() for each in views])
        if first.region is not second.region or depth == 0:
            return meetings
        for meeting in meetings:
            meeting.shallowest = max(meeting.shallowest, depth + 1)
        found = match(self._facts.atoms, first, second, False)
        if found is not None:
            meetings.append(Meeting(found.pairs, _VIEW))
            meetings[-1].deepest = depth
        return meetings

    def _by_name(self, one: Access, other: Access, relation: int) -> list[Meeting]:
        first, second = one.location, other.location
        if not _shape_matters(one, other) or not _shape_matters(other, one):
            return []
        if one.footprint.reach or other.footprint.reach:
            return [Meeting(None, None)]
        if first.region is not second.region:
            return self._overlapping(one, other, relation, ALWAYS)
        meetings: list[Meeting] = []
        facts = self._facts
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
        if first != second and (one.location.follows or other.location.follows):
            names = f"the targets of {names}"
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
            if self._facts.assume_no_alias or restricted:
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
    """As the access names it, where it does."""
    steps, ref = access.location.pointee().steps, access.ref
    if steps:
        return steps[-1].name
    if ref is not None and isinstance(ref.base, Ref) and ref.base.text:
        return ref.base.text
    return access.location.region.name
