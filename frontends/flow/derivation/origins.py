"""Which pointers a routine may have derived from one another.

A promise that pointers do not overlap is about those that the routine is given. Each of these has
an *origin* of its own, the path by which it is reached. Transfers spread origins, in any order:

    src = in_place ? g->u : g->v        src has the origins (g * u *) and (g * v *)

so `src[i]` and `g->u[i]` are DERIVED, and no promise parts them. Pointers that only change places,
as `t = u;  u = v;  v = t`, are EXCHANGED: they are apart at any one time.

Invariant: if transfers can make two pointers from one, they have an origin in common.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.derivation.cells import Cells
from depana.frontends.flow.derivation.solution import Solution, holds, meet, own_target
from depana.frontends.flow.derivation.transfers import ADDRESS, TARGET, Path, Transfers
from depana.frontends.flow.memory.locations import FLAT, FOLLOW, MEMBER, Location, Region
from depana.frontends.ir import Operation, Variable

UNRELATED: Final = 0
EXCHANGED: Final = 1
DERIVED: Final = 2
UNTOLD: Final = (
    3  # two pointers in one record that was cast, so that its members are not told apart
)


class _Way:
    """What locations share that pass the same members and pointers, read at the same time."""

    def __init__(self, pointee: str) -> None:
        self.pointee = pointee
        self.cells: dict[Solution, Cells] = {}


class Derivation:
    def __init__(self, transfers: Transfers) -> None:
        self.transfers = transfers
        self._solutions: dict[bool, Solution] = {}
        self._relations: dict[tuple[_Way, _Way, int], int] = {}
        self._ways: dict[Location, _Way] = {}
        self._dated: dict[str, _Way] = {}

    def _solution(self, with_exchanges: bool) -> Solution:
        with_exchanges = with_exchanges and bool(self.transfers.exchanging)
        found = self._solutions.get(with_exchanges)
        if found is None:
            chosen = [each for each in self.transfers.found if with_exchanges or not each.exchange]
            found = self._solutions[with_exchanges] = Solution(chosen)
        return found

    def relation(self, one: Location, other: Location) -> int:
        """Of two that do not meet by their subscripts: UNRELATED, EXCHANGED, DERIVED or UNTOLD."""
        if not self.transfers.found and _is_named(one.region) and _is_named(other.region):
            return UNRELATED
        first, second = self._way(one), self._way(other)
        start = _first_difference(one, other) if first.pointee == second.pointee else -1
        key = (first, second, start)
        found = self._relations.get(key)
        if found is None:
            found = self._relations[key] = self._relation(one, other, start)
        return found

    def _way(self, location: Location) -> _Way:
        way = self._ways.get(location)
        if way is None:
            key = _dated(location)
            way = self._dated.get(key) or _Way(location.pointee().outline())
            self._ways[location] = self._dated[key] = way
        return way

    def _cells_of(self, solution: Solution, location: Location) -> Cells:
        cells = self._way(location).cells
        if solution not in cells:
            cells[solution] = self._cells(solution, location)
        return cells[solution]

    def _relation(self, one: Location, other: Location, start: int) -> int:
        for with_exchanges in (True, False):
            solution = self._solution(with_exchanges)
            if start >= 0:
                related = any(self._has_copies(solution, each, start) for each in (one, other))
            else:
                ones, others = self._cells_of(solution, one), self._cells_of(solution, other)
                related = solution.meet(ones, others)
            if not related:
                if with_exchanges:
                    return UNRELATED
                return EXCHANGED if self._were_taken_together(one, other) else DERIVED
        are_members = start < 0 and one.region is other.region and one.follows and other.follows
        source = one.region.source
        if are_members and isinstance(source, Operation) and source.operator == "view":
            return DERIVED if self._share_a_named_cell(one, other) else UNTOLD
        return DERIVED

    def _share_a_named_cell(self, one: Location, other: Location) -> bool:
        solution = self._solution(False)
        ones, others = [
            solution.table.members(self._cells(solution, each).exact) for each in (one, other)
        ]
        return any(meet(first.path, second.path) for first in ones for second in others)

    def _start(self, solution: Solution, region: Region) -> Cells:
        transfers, source = self.transfers, region.source
        if region.variable is not None:
            return solution.table.of([transfers.root(region.variable)])
        if region.entry_of is not None:
            return solution.table.of([own_target(transfers.root(region.entry_of))])
        assert source is not None
        paths = (
            [transfers.root(source)] if isinstance(source, Variable) else transfers.sources(source)
        )
        targets = [path[:-1] if path[-1] == ADDRESS else (*path, TARGET) for path in paths]
        return solution.table.of((), [solution.cells(each) for each in targets])

    def _cells(self, solution: Solution, location: Location) -> Cells:
        cells = self._start(solution, location.region)
        for step in location.steps:
            if step.kind == MEMBER:
                cells = solution.step(cells, step.name)
            elif step.kind == FOLLOW and not step.values and _is_named(location.region):
                # Nothing has been written to this pointer yet.
                cells = solution.own_targets(cells)
            elif step.kind == FOLLOW:
                cells = solution.step(cells, TARGET)
        return cells

    def _has_copies(self, solution: Solution, location: Location, start: int) -> bool:
        """Whether two pointers of one table, from this step on, may be copies of one."""
        for position, step in enumerate(location.steps):
            if position < start or step.kind != FOLLOW or not step.values:
                continue
            cells = self._cells(solution, Location(location.region, location.steps[:position]))
            table = solution.table
            holders = table.holders(cells)
            unshared = self.transfers.unshared
            new = {root for target, root in unshared if holders.intersects(solution.cells(target))}
            given = set(table.paths(solution.step(cells, TARGET)))
            given -= {own_target(cell) for cell in table.paths(cells)}
            if any(origin[0] not in new for origin in given) or solution.is_refilled(cells):
                return True
        return False

    def _were_taken_together(self, one: Location, other: Location) -> bool:
        """Whether both pointers were read from the exchanged cells, with no exchange between."""
        solution = self._solution(False)
        exchanged = [
            cell
            for each in self.transfers.found
            if each.exchange
            for cell in solution.table.paths(solution.cells(each.target))
        ]
        for location in (one, other):
            pointer, source = location.pointee(), location.region.source
            cells: list[Path] = (
                [self.transfers.root(source)] if isinstance(source, Variable) else []
            )
            if pointer.steps:
                cells += solution.table.paths(self._cells(solution, pointer.parent()))
            if not any(holds(outer, cell) for outer in exchanged for cell in cells):
                return False
        return _epoch(one) == _epoch(other) and moves_within(one) == moves_within(other)


def _is_named(region: Region) -> bool:
    return region.variable is not None or region.entry_of is not None


def _epoch(location: Location) -> int:
    return max([location.region.epoch, *[step.epoch for step in location.steps]])


def moves_within(location: Location) -> int:
    """The depth of the innermost loop that may set one of the pointers on the way to it."""
    dates = [value for step in location.steps if step.kind == FOLLOW for value in step.values]
    return max([value.depth() for value in [location.region.address, *dates]])


def _dated(location: Location) -> str:
    written = [bool(step.values) for step in location.steps if step.kind == FOLLOW]
    return f"{location.outline()} {written} {_epoch(location)} {moves_within(location)}"


def _first_difference(one: Location, other: Location) -> int:
    """The first step at which two ways through the same members may select different cells."""
    steps = one.pointee().steps
    for position, step in enumerate(steps):
        if step.kind <= FLAT:
            for first, second in zip(step.values, other.steps[position].values, strict=True):
                if first.depth() or not first.same(second):
                    return position
    return len(steps)
