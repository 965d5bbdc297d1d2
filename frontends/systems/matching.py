"""When two locations of one region are the same cell: the equations of a basic system."""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.memory.locations import (
    FLAT,
    FOLLOW,
    INDEX,
    MEMBER,
    OVERLAID,
    Location,
    Step,
    flat_offset,
)
from depana.frontends.ir import FIRST
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.linear import Linear

ALWAYS: Final = 1 << 20  # deeper than any loop


@mypyc_attr(acyclic=True)
class Match:
    """The cells meet just when each pair of subscripts is equal; only if, where not `exact`.

    That holds within one iteration of the first `moving` loops. Across those, a pointer on the way
    may point elsewhere, and the subscripts say nothing.
    """

    def __init__(self) -> None:
        self.pairs: list[tuple[Linear, Linear]] = []
        self.exact = True
        self.moving = 0


def match(atoms: Atoms, one: Location, other: Location, row_major: bool) -> Match | None:
    """None if they never meet by way of their common region."""
    found = Match()
    found.moving = one.region.address.depth()
    common = min(len(one.steps), len(other.steps))
    for position in range(common):
        first, second = one.steps[position], other.steps[position]
        if first.kind <= FLAT and second.kind <= FLAT:
            _match_subscripts(atoms, first, second, row_major, found)
        elif first.kind == FOLLOW and second.kind == FOLLOW:
            found.moving = max(found.moving, _differs_within(first.values, second.values))
        elif first.kind == MEMBER and second.kind == MEMBER and first.name != second.name:
            return None
        elif first.kind != second.kind or first.name != second.name:
            is_sure = _starts_union(one, position) and _starts_union(other, position)
            found.exact = found.exact and is_sure
            return found
    rest = one.steps[common:] + other.steps[common:]
    return None if any(step.kind == FOLLOW for step in rest) else found


def _starts_union(location: Location, position: int) -> bool:
    steps = location.steps
    is_first = len(steps) == position + 3 and steps[position + 1].name == FIRST.name
    return is_first and steps[position].kind == OVERLAID


def _match_subscripts(
    atoms: Atoms, first: Step, second: Step, row_major: bool, found: Match
) -> None:
    if first.kind == INDEX and second.kind == INDEX and len(first.values) == len(second.values):
        for dimension, value in enumerate(first.values):
            found.pairs.append((value, second.values[dimension]))
        return
    one, other = flat_offset(atoms, first, row_major), flat_offset(atoms, second, row_major)
    if one is None or other is None:
        found.exact = False
    else:
        found.pairs.append((one, other))


def _differs_within(ones: list[Linear], others: list[Linear]) -> int:
    """The depth of the innermost loop across whose iterations the values may differ."""
    if len(ones) != len(others):
        return ALWAYS
    depth = 0
    for position, one in enumerate(ones):
        depth = max(depth, one.depth() if one.same(others[position]) else ALWAYS)
    return depth


def pointers_differ_within(one: Location, other: Location) -> int:
    """As `Match.moving`, but also where the two take their pointers from different cells."""
    first, second = one.pointee(), other.pointee()
    if first.outline() != second.outline():
        return ALWAYS
    return _differs_within(first.values(), second.values())
