"""What the points-to analysis says of locations: their origins, and when their subscripts compare.

Two pointers to the first element of whole objects reach one cell only by equal subscripts. Two
cells that hold only fresh pointers lead to one object only if they are one cell. So for a table
whose rows were allocated one by one, `a[i][j]` and `b[k][l]` meet only where j = l and i = k,
whether or not `a` and `b` are the same table.
"""

from __future__ import annotations

from depana.frontends.flow.heap import Origins
from depana.frontends.flow.memory.aliasing import Aliasing
from depana.frontends.flow.memory.locations import (
    FLAT,
    FOLLOW,
    INDEX,
    MEMBER,
    Location,
    Step,
    flat_offset,
)
from depana.frontends.flow.terms import LOAD, Term, part
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.linear import Linear


class _Leg:
    """The steps that a location takes inside one object, from the pointer `start`."""

    def __init__(self, start: Term) -> None:
        self.start = start
        self.steps: list[Step] = []

    def end(self) -> Term:
        members = "".join([f".{step.name}" for step in self.steps if step.kind > FLAT])
        return part(self.start, members, True)


def _legs(aliasing: Aliasing, location: Location) -> list[_Leg]:
    region, start = location.region, location.region.pointer
    if region.variable is not None:
        start = aliasing.terms.of_variable(region.variable)
    elif region.entry_of is not None:
        start = (LOAD, aliasing.terms.of_variable(region.entry_of))
    if start is None:
        return []
    legs = [_Leg(start)]
    for step in location.steps:
        if step.kind == FOLLOW:
            legs.append(_Leg((LOAD, legs[-1].end())))
        else:
            legs[-1].steps.append(step)
    return legs


def origins_at(aliasing: Aliasing, location: Location) -> Origins | None:
    if aliasing.pointers is None or not (location.follows or location.region.variable is None):
        return None
    legs = _legs(aliasing, location)
    return aliasing.pointers.origins(legs[-1].start) if legs else None


class RowMatch:
    """Two locations meet only where these subscripts are equal."""

    def __init__(self) -> None:
        self.pairs: list[tuple[Linear, Linear]] = []
        self.is_by_name = False  # and then only as their common region shows, if they have one


def match_rows(aliasing: Aliasing, atoms: Atoms, one: Location, other: Location) -> RowMatch | None:
    """Of two that select elements of one size. None if nothing is known."""
    pointers = aliasing.pointers
    if pointers is None or not aliasing.terms.routine.conventions.pointer_arithmetic:
        return None
    ones, others, found = _legs(aliasing, one), _legs(aliasing, other), RowMatch()
    roots = (one.region.entry_of, other.region.entry_of)
    if roots[0] is not None and roots[1] is not None and len(ones) == len(others):
        cells = [each.end() for each in ones[:-1] + others[:-1]]
        if pointers.are_distinct(roots[0].key, roots[1].key) and all(
            map(pointers.holds_fresh, cells)
        ):
            found.is_by_name = True
            return found
    while ones and others:
        first, second = ones.pop(), others.pop()
        pairs = _pairs(atoms, first.steps, second.steps)
        if pairs is not None and _is_one_path(one, other, len(ones), len(others)):
            found.is_by_name = True
            return found
        if pairs is None or not (
            pointers.is_start(first.start) and pointers.is_start(second.start)
        ):
            break
        found.pairs.extend(pairs)
        if not (ones and others):
            break
        if not (pointers.holds_fresh(ones[-1].end()) and pointers.holds_fresh(others[-1].end())):
            break
    return found if found.pairs else None


def _is_one_path(one: Location, other: Location, follows: int, other_follows: int) -> bool:
    """Whether both get to the pointer that they follow then by the same cells, at any time."""
    if one.region is not other.region or follows != other_follows or one.region.address.depth():
        return False
    for first, second in zip(one.steps, other.steps, strict=False):
        if not follows:
            break
        is_alike = first.kind == second.kind and len(first.values) == len(second.values)
        if not is_alike or (first.kind != FOLLOW and first.name != second.name):
            return False
        for value, other_value in zip(first.values, second.values, strict=True):
            if value.depth() or not value.same(other_value):
                return False
        follows -= first.kind == FOLLOW
    return True


def _pairs(
    atoms: Atoms, ones: list[Step], others: list[Step]
) -> list[tuple[Linear, Linear]] | None:
    if len(ones) != len(others) or not ones:
        return None
    pairs: list[tuple[Linear, Linear]] = []
    for first, second in zip(ones, others, strict=True):
        if first.kind > FLAT or second.kind > FLAT:
            if first.kind != MEMBER or second.kind != MEMBER or first.name != second.name:
                return None
        elif _have_equal_rows(first, second):
            pairs.extend(zip(first.values, second.values, strict=True))
        else:
            one, other = flat_offset(atoms, first, True), flat_offset(atoms, second, True)
            if one is None or other is None:
                return None
            pairs.append((one, other))
    return pairs


def _have_equal_rows(one: Step, other: Step) -> bool:
    """Their subscripts then compare one by one, as each stays inside its dimension."""
    if one.kind != INDEX or other.kind != INDEX:
        return False
    if not len(one.values) == len(one.axes) == len(other.values) == len(other.axes):
        return False
    for axis, other_axis in zip(one.axes[1:], other.axes[1:], strict=True):
        extent, other_extent = axis.extent, other_axis.extent
        if extent is None or other_extent is None or extent.depth():
            return False
        if not extent.same(other_extent):
            return False
    return True
