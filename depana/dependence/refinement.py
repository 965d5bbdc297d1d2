"""All direction vectors of a system, by refining one level at a time (Burke and Cytron, 1986).

The equations are reduced once. Each level then splits the set of solutions into earlier, same and
later, and an empty part is not split further. A point found for a set also shows, without solving,
that one of its parts is not empty. For `a(i, j) = a(i - 1, j + 1)`, (*, *) has a point, of its
parts only (<, *) has one, and of those only (<, >).

A *part* of the answer is the vectors that one level carries in one order, or those that none does.

Invariant: every solution has the directions of some result. Each part has limits of its own, so it
is the same whichever others are asked for. Systems that differ only in names share their parts.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.stages import Sets, Stage
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import ALL, AT_LEAST
from depana.frontends.symbolic.linear import Key
from depana.frontends.symbolic.search import (
    ALL_TRIALS,
    NO_POINT,
    Clause,
    Finding,
    IntegerSet,
    comparison,
    compound,
)
from depana.frontends.systems.extended import ExtendedSystem
from depana.frontends.systems.intervals import Scaling, interval_bounds
from depana.solver import UNDECIDED
from depana.solver.inequality import Inequality

LATER: Final = 1
SAME: Final = 2
EARLIER: Final = 4
ANY_WAY: Final = 7
SIGNS: Final = ("", "<", "=", "<=", ">", "<>", ">=", "*")
# Past this many vectors for one carrying loop, inner levels are not refined: the answer is "*".
MAX_VECTORS: Final = 2000
MAX_REMEMBERED: Final = 20_000

# In a large nest: the case splits for one question, and the work for one system.
FEW_BRANCHES: Final = 24
LITTLE_WORK: Final = 3000

_NO_REGIONS: Final[list[IntegerSet]] = []
_NO_MASKS: Final[list[int]] = []


@mypyc_attr(acyclic=True)
class DirectionSet:
    """A product of directions, all of which occur, seen from the access that runs first.

    `carrier` is the position of the first level that is not "same"; past the last if none is.
    `forward`: the system's first access is the one that runs first.
    """

    def __init__(self, carrier: int, forward: bool, masks: list[int], finding: Finding) -> None:
        self.carrier = carrier
        self.forward = forward
        self.masks = masks
        self.stage = finding.stage
        self.point = finding.point if finding.found else None  # None where none is known
        self.regions = _NO_REGIONS
        self.directions: tuple[str, ...] = ()
        self.distances: tuple[int | None, ...] = ()


def any_vector(levels: int, carrier: int, forward: bool) -> DirectionSet:
    """What one level may carry between two accesses about which nothing is known."""
    masks = ([SAME] * carrier + [LATER] + [ANY_WAY] * levels)[:levels]
    vector = DirectionSet(carrier, forward, masks, Finding(UNDECIDED, "no test", NO_POINT))
    vector.directions = tuple([SIGNS[mask] for mask in masks])
    vector.distances = tuple([0 if mask == SAME else None for mask in masks])
    return vector


@mypyc_attr(acyclic=True)
class Request:
    """What to find out about a system, and how hard to try."""

    def __init__(self, outermost_only: bool, mirrored: bool) -> None:
        # Just the vectors that the first level carries, if there are levels.
        self.outermost_only = outermost_only
        self.mirrored = mirrored  # the system is the same from both ends: one way will do
        self.frugal = False
        # What this many outer levels carry is no more than possible, so no case is split for it.
        self.hopeless = 0
        # Below the carrying level, just what the equations alone fix; the rest is "*".
        self.carriers_only = False
        self.free_levels = 0  # as the system gives them, if inner levels are refined

    def tag(self) -> int:
        flags = self.outermost_only + 2 * self.mirrored + 4 * self.frugal + 8 * self.carriers_only
        return flags + 16 * self.hopeless


@mypyc_attr(acyclic=True)
class Directions:
    """`work` is counted each time it is used, so that limits do not depend on what came before."""

    def __init__(self, vectors: list[DirectionSet], work: int) -> None:
        self.vectors = vectors
        self.work = work


Parts = dict[int, Directions]


class Refiner:
    def __init__(self, method: str) -> None:
        self.method = method
        self._remembered: dict[Key, Parts] = {}

    def parts(self, system: ExtendedSystem, request: Request) -> Parts:
        """Those known so far. The caller adds the ones that it finds."""
        key = system.signature(request.tag(), request.free_levels)
        parts = self._remembered.get(key)
        if parts is None:
            if len(self._remembered) >= MAX_REMEMBERED:
                self._remembered.clear()
            parts = self._remembered[key] = {}
        return parts


@mypyc_attr(acyclic=True)
class Refinement:
    def __init__(
        self, system: ExtendedSystem, request: Request, method: str, traced: bool = False
    ) -> None:
        self.system = system
        self.levels = system.levels
        self.request = request
        sets = Sets(system, method, traced)
        self._space = sets.space
        if request.frugal:
            self._space.max_work = LITTLE_WORK
        # If traced: how the basic system fared, then each level's later, earlier and same.
        self.tested: dict[tuple[int, int], Stage] | None = {} if traced else None
        # With no level in one iteration, with one, with two, ...
        self._same = [Stage(sets, None, None)]
        # Of the vectors being sought.
        self.carrier = 0
        self.forward = True
        self.leaves: list[DirectionSet] = []

    def part(self, carrier: int, forward: bool, wants_point: bool) -> Directions:
        """`carrier` is a level's position, or past the last for the vectors that none carries.

        A point must be wanted unless the request is for carriers only.
        """
        if not wants_point and self.tested is None:
            return self._bare_part(carrier, forward)
        outer = self._within(carrier)
        if outer.finding.empty:
            return Directions([], outer.work if carrier == 0 else 0)
        stage = self._carried(outer, carrier, forward)
        if stage is not outer:
            self._noted(carrier, LATER if forward else EARLIER, stage).ask()
        if not (wants_point or stage.finding.found or stage.finding.empty):
            stage.finding = stage.find_directly()  # as in `_bare_part`, with no work spent yet
        stage.resume()
        finding = stage.finding
        vectors = [] if finding.empty else self._below(carrier, forward, stage.full(), finding)
        return Directions(vectors, self._space.work - (0 if carrier == 0 else outer.work))

    def _bare_part(self, carrier: int, forward: bool) -> Directions:
        """Most have a solution, and one of the narrowest set is one of all the sets around it."""
        stage = self._carried(self._stage(carrier), carrier, forward)
        finding = stage.find_directly()
        work = self._space.work
        is_open = not (finding.found or finding.empty) and self._space.max_branches > 0
        if finding.empty or (is_open and self._within(carrier).finding.empty):
            return Directions([], work)
        unseen = Finding(UNDECIDED, finding.stage, NO_POINT)
        return Directions(self._below(carrier, forward, stage.full(), unseen), work)

    def _carried(self, outer: Stage, carrier: int, forward: bool) -> Stage:
        count = len(self.levels)
        self._allow_splits(max(0, min(carrier, count - 1)))
        return outer.where(self._clause(carrier, LATER, forward)) if carrier < count else outer

    def _clause(self, position: int, mask: int, forward: bool) -> Clause:
        level = self.levels[position]
        if mask == SAME:
            return self.system.encoding.clause(level.same)
        is_later = (mask == LATER) == forward
        return self.system.encoding.clause(level.later if is_later else level.earlier)

    def _stage(self, count: int) -> Stage:
        """With that many levels in one iteration."""
        same, system = self._same, self.system
        while len(same) <= count:
            ties = system.one_iteration(self.levels[len(same) - 1])
            same.append(same[-1].where(system.encoding.clause(ties)))
        return same[count]

    def _within(self, count: int) -> Stage:
        """The same when asked, or the first stage before it which is empty."""
        level = -1
        while True:
            stage = self._stage(level + 1)
            if not stage.is_asked():
                self._allow_splits(max(0, level))
                self._noted(level, SAME, stage).ask()
            level += 1
            if level == count or stage.finding.empty:
                return stage

    def _noted(self, level: int, direction: int, stage: Stage) -> Stage:
        if self.tested is not None:
            self.tested[level, direction] = stage
        return stage

    def _allow_splits(self, carrier: int) -> None:
        if self.request.frugal:
            worthwhile = carrier >= self.request.hopeless or len(self.system.scaled) == 1
            self._space.max_branches = FEW_BRANCHES if worthwhile else 0

    def _below(
        self, carrier: int, forward: bool, region: IntegerSet, finding: Finding
    ) -> list[DirectionSet]:
        self.carrier, self.forward, self.leaves = carrier, forward, []
        masks = [SAME] * carrier + [ANY_WAY] * (len(self.levels) - carrier)
        tied: list[int] = []
        free: list[int] = []
        for position in range(carrier, len(self.levels)):
            if position == carrier:
                masks[position] = LATER
            elif self.request.carriers_only:
                masks[position] = self._fixed_direction(region, position)
            elif not self.levels[position].loop.hidden:
                (free if self.request.free_levels >> position & 1 else tied).append(position)
        self._descend(region, finding, masks, tied + free, len(free))
        return [self._finished(vector) for vector in _merged(self.leaves)]

    def _fixed_direction(self, region: IntegerSet, position: int) -> int:
        gap = self.levels[position].distance
        value = None if gap is None else region.reduction.fixed(self.system.encoding.form(gap))
        if value is None:
            return ANY_WAY
        return SAME if value == 0 else LATER if (value > 0) == self.forward else EARLIER

    def _descend(
        self,
        region: IntegerSet,
        finding: Finding,
        masks: list[int],
        open_levels: list[int],
        free: int,
    ) -> None:
        """Splits the open levels in turn. The last `free` of them are free levels."""
        if not open_levels:
            self._keep(region, finding, masks)
            return
        if len(open_levels) <= free:
            # Exchanging or equating a free level's two indexes keeps a point in the region.
            later = [self._clause(k, LATER, self.forward) for k in open_levels]
            _, found = _part(region, finding, compound(ALL, later))
            if found.found:
                self._keep(region, found, masks)
                return
        if len(self.leaves) >= MAX_VECTORS or region.space.is_spent():
            self._keep(region, Finding(UNDECIDED, "too many directions", NO_POINT), masks)
            return
        position = open_levels[0]
        for mask in (LATER, SAME, EARLIER):
            part, found = _part(region, finding, self._clause(position, mask, self.forward))
            if not found.empty:
                chosen = masks.copy()
                chosen[position] = mask
                self._descend(part, found, chosen, open_levels[1:], free)

    def _keep(self, region: IntegerSet, finding: Finding, masks: list[int]) -> None:
        vector = DirectionSet(self.carrier, self.forward, masks, finding)
        vector.regions = [region]
        if vector.point is not None:
            trials = (
                0
                if self.carrier < self.request.hopeless
                else 1
                if self.request.frugal
                else ALL_TRIALS
            )
            vector.point = region.true_point(vector.point, trials)
            unsettled = vector.point is None and not self.request.frugal
            if unsettled and self._interval(region, None) is None:
                return
        self.leaves.append(vector)

    def _finished(self, vector: DirectionSet) -> DirectionSet:
        vector.directions = tuple([SIGNS[mask] for mask in vector.masks])
        vector.distances = tuple([self._distance(vector, k) for k in range(len(self.levels))])
        vector.regions, vector.masks = _NO_REGIONS, _NO_MASKS  # it may be remembered for long
        return vector

    def _distance(self, vector: DirectionSet, position: int) -> int | None:
        mask, gap = vector.masks[position], self.levels[position].distance
        if mask == SAME:
            return 0
        if gap is None or (mask != LATER and mask != EARLIER):
            return None
        form = self.system.encoding.form(gap)
        value = vector.regions[0].reduction.fixed(form)
        if value is None and vector.point is not None and not self.request.carriers_only:
            value = form.value_at(vector.point, -1)
        elif value is None and self.system.scaled and not self.request.frugal:
            value = (self._interval(vector.regions[0], form) or (None, None))[0]
        if value is None or not all(self._is_always(each, form, value) for each in vector.regions):
            return None
        return value if vector.forward else -value

    def _is_always(self, region: IntegerSet, form: Inequality, value: int) -> bool:
        if region.reduction.fixed(form) == value:
            return True
        outward = 1 if value > 0 else -1
        for sign in (outward, -outward):
            beyond = form.scaled(sign, -1 - sign * value)
            finding = region.where(comparison(AT_LEAST, beyond)).find()
            if finding.found and not region.space.is_true(finding.point):
                return self._interval(region, form) == (value, value)
            if not finding.empty:
                return False
        return True

    def _interval(
        self, region: IntegerSet, form: Inequality | None
    ) -> tuple[int | None, int | None] | None:
        encoding = self.system.encoding
        scalings: list[Scaling] = [
            (encoding.row(each.scale), encoding.row(each.count), encoding.row(each.product))
            for each in self.system.scaled
        ]
        return interval_bounds(region, scalings, None if form is None else form.row)


def _part(region: IntegerSet, finding: Finding, clause: Clause) -> tuple[IntegerSet, Finding]:
    part = region.where(clause)
    return part, finding if finding.found and clause.holds(finding.point) else part.find()


def _merged(leaves: list[DirectionSet]) -> list[DirectionSet]:
    """Joins vectors that differ at one level only, so each product still holds nothing else."""
    if len(leaves) < 2:
        return leaves
    for position in range(len(leaves[0].masks) - 1, leaves[0].carrier, -1):
        joined: dict[tuple[object, ...], DirectionSet] = {}
        for leaf in leaves:
            key = (leaf.point is None, *leaf.masks[:position], *leaf.masks[position + 1 :])
            first = joined.setdefault(key, leaf)
            if first is not leaf:
                first.masks[position] |= leaf.masks[position]
                first.regions.extend(leaf.regions)
        leaves = list(joined.values())
    return leaves
