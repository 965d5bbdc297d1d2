"""A routine's accesses as its callers see them: boxes in terms of its values on entry.

    subroutine push(v, n);  do i = 2, n;  v(i) = v(i - 1)

writes offsets 1 to n - 1 of its first parameter, and reads offsets 0 to n - 2. Guards are left
out, so an effect is `certain` only where no test and no loop but its own stands before it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Final

from frontends.flow.aliasing import ALLOCATED, ENTRY, POINTEES, VARIABLE, Origin
from frontends.flow.coverage import Use, is_covered, use_by
from frontends.flow.effects import Bound, Box, Component, Effect, Hindrance, Input, Summary
from frontends.flow.facts import Access
from frontends.flow.locations import FLAT, OVERLAID, Step
from frontends.flow.routine import RoutineFacts
from frontends.ir import UNKNOWN, Storage, Type, Variable
from frontends.problems.encoding import contradictory
from frontends.symbolic.atoms import factors_of
from frontends.symbolic.formula import Formula, all_of
from frontends.symbolic.linear import Atom, Linear

MAX_BOXES: Final = 3  # for one part of one target; more become their hull
MAX_PARTS: Final = 24  # components of one target; more become all of it
MAX_IMPLIED_TESTS: Final = 4
MAX_ACCESSES_FOR_COVERAGE: Final = 300


def summarize(facts: RoutineFacts) -> Summary:
    summarizer = _Summarizer(facts)
    for access in facts.accesses:
        summarizer.add(access)
    return Summary(
        facts.routine.parameters, summarizer.effects(), _hindrances(facts), summarizer.result()
    )


def widened(summary: Summary, previous: Summary) -> Summary:
    """Both, without boxes and certainties: a recursion's summaries then soon stop changing."""
    effects = [
        replace(effect, steps=(), certain=False, fresh=False, shape_only=False)
        for effect in (*previous.effects, *summary.effects)
    ]
    hindrances = {each.code: replace(each, certain=False) for each in summary.hindrances}
    hindrances.update({each.code: each for each in previous.hindrances})
    ordered = sorted(dict.fromkeys(effects), key=_is_write)
    return Summary(
        summary.parameters, tuple(ordered), tuple(hindrances[code] for code in sorted(hindrances))
    )


def _is_write(effect: Effect) -> bool:
    return effect.write


def _hindrances(facts: RoutineFacts) -> tuple[Hindrance, ...]:
    found: dict[str, Hindrance] = {}
    for obstacle, guard in facts.cursor.obstacles:
        what, certain = obstacle.what, obstacle.certain and guard is facts.entry_guard
        earlier = found.get(what.code)
        if earlier is None or (certain and not earlier.certain):
            within = what.within or facts.routine.name
            found[what.code] = Hindrance(what.code, what.message, what.advice, within, certain)
    return tuple(found.values())


class _Summarizer:
    def __init__(self, facts: RoutineFacts) -> None:
        self.facts = facts
        self.positions = {each.key: k for k, each in enumerate(facts.routine.parameters)}
        # By target, kind of access, and the components on the way.
        self.found: dict[tuple[object, ...], dict[tuple[str, ...], dict[Effect, None]]] = {}
        self.writes: dict[str, list[Access]] = {}
        self.seen: set[tuple[object, ...]] = set()
        self.spanned: list[Atom] = []  # the indexes that the boxes in hand range over
        self.dense = True  # whether those boxes hold nothing else

    def _target(self, variable: Variable, pointee: bool) -> Input | None:
        position = self.positions.get(variable.key)
        if position is not None:
            return position if pointee or variable.storage is Storage.REFERENCE else None
        return variable if variable.storage in (Storage.GLOBAL, Storage.STATIC) else None

    def add(self, access: Access) -> None:
        location, footprint = access.location, access.footprint
        region = location.region
        named = None if location.follows else region.variable or region.entry_of
        if named is not None:
            target = self._target(named, region.variable is None)
            if target is not None:
                self._add_named(access, target)
            return
        element = Type(footprint.kind, footprint.bits)
        if footprint.reach:
            self._keep(Effect(access.write, None, element=element, reach=footprint.reach))
        for origin in footprint.origins:
            self._add_origin(access.write, origin, element)

    def _add_origin(self, write: bool, origin: Origin, element: Type) -> None:
        if origin.variable is not None and origin.kind in (VARIABLE, ENTRY):
            target = self._target(origin.variable, origin.kind == ENTRY)
            if target is not None:
                self._keep(Effect(write, target, origin.kind == ENTRY))
        elif origin.kind != ALLOCATED or origin.stored:
            self._keep(Effect(write, None, element=element, reach=POINTEES))

    def _add_named(self, access: Access, target: Input) -> None:
        location, footprint = access.location, access.footprint
        pointee, earlier = (
            location.region.variable is None,
            self.writes.get(location.region.key, []),
        )
        if access.write:
            self.writes.setdefault(location.region.key, []).append(access)
        fresh = not access.write and (access.fresh or self._is_fresh(access, earlier))
        unconditional = access.doubt is None and self._is_unconditional(access)
        key = (location.key(), access.write, fresh, unconditional, access.shape_only)
        if key in self.seen:
            return
        self.seen.add(key)
        self.spanned, self.dense = [], True
        steps: list[Box | Component] = []
        for step in location.steps:
            if step.kind <= FLAT:
                relative = isinstance(target, int) and not pointee and not steps
                steps.append(self._box(step, relative))
            else:
                steps.append(Component(step.name, step.kind == OVERLAID))
        spans_loops = all(loop.regular and loop.index in self.spanned for loop in access.nest)
        certain = unconditional and self.dense and spans_loops
        element = Type(footprint.kind, footprint.bits)
        self._keep(
            Effect(
                access.write,
                target,
                pointee,
                tuple(steps),
                element,
                0,
                certain,
                fresh,
                access.shape_only,
            )
        )

    def _is_unconditional(self, access: Access) -> bool:
        """Whether only loops stand before it, or tests that they imply: `if (n < 1) return`."""
        bounds: list[Formula] = []
        tests: list[Formula] = []
        guard = access.guard
        while guard.parent is not None:
            (bounds if guard.is_domain or guard.is_fact else tests).append(guard.formula)
            guard = guard.parent
        if not tests or not access.write or not access.nest:
            return not tests
        test = all_of(tests)
        return test.size <= MAX_IMPLIED_TESTS and contradictory([test.negation(), *bounds])

    def _is_fresh(self, read: Access, writes: list[Access]) -> bool:
        if not writes or len(self.facts.accesses) > MAX_ACCESSES_FOR_COVERAGE:
            return False
        return is_covered(self.facts.atoms, use_by(read), writes, 0)

    def _keep(self, effect: Effect) -> None:
        parts = self.found.setdefault((effect.write, effect.target, effect.pointee), {})
        path = tuple([_outline(step) for step in effect.steps])
        parts.setdefault(path, {})[effect] = None

    def effects(self) -> tuple[Effect, ...]:
        """Reads first: a write does not cover the reads of its own call."""
        effects: list[Effect] = []
        for parts in self.found.values():
            groups = [list(group) for group in parts.values()]
            if len(groups) > MAX_PARTS:
                groups = [[_whole(effect) for group in groups for effect in group]]
            for group in groups:
                if group[0].target is not None and (len(group) > MAX_BOXES or not group[0].steps):
                    group = [self._merged(group)]
                effects.extend(group)
        return tuple(sorted(effects, key=_is_write))

    def result(self) -> Bound:
        """The function's value, if that is one polynomial in its inputs."""
        bounds = {self._bound(value) for value in self.facts.results}
        return bounds.pop() if len(bounds) == 1 and not self.facts.routine.entries else None

    def _merged(self, group: list[Effect]) -> Effect:
        first = group[0]
        steps: list[Box | Component] = []
        for position, step in enumerate(first.steps):
            boxes = [each for effect in group if isinstance(each := effect.steps[position], Box)]
            steps.append(_hull(boxes) if boxes else step)
        certain = any(effect.certain and effect.steps == tuple(steps) for effect in group)
        if first.write and not certain and not steps and not first.pointee:
            certain = self._is_always_written(first.target)
        return replace(
            first,
            steps=tuple(steps),
            element=first.element if all(e.element == first.element for e in group) else UNKNOWN,
            certain=certain,
            fresh=all(effect.fresh for effect in group),
            shape_only=all(effect.shape_only for effect in group),
        )

    def _is_always_written(self, target: Input | None) -> bool:
        """Whether the branches together write the whole of it."""
        facts = self.facts
        variable = facts.routine.parameters[target] if isinstance(target, int) else target
        if variable is None or len(facts.accesses) > MAX_ACCESSES_FOR_COVERAGE:
            return False
        end = Use(facts.cursor.location_of(variable), facts.entry_guard, [], len(facts.accesses))
        return is_covered(facts.atoms, end, self.writes.get(variable.key, []), 0)

    # Boxes

    def _box(self, step: Step, relative: bool) -> Box:
        lows: list[Bound] = []
        highs: list[Bound] = []
        complete: list[int] = []
        has_axes = step.kind != FLAT and len(step.axes) == len(step.values)
        for dimension, value in enumerate(step.values):
            axis = step.axes[dimension] if has_axes else None
            if relative and axis is not None:
                value = value.minus(axis.low)
            self._note_density(value)
            low, high = self._extreme(value, -1), self._extreme(value, 1)
            if relative and axis is None and step.kind != FLAT:
                low = high = None
            lows.append(self._bound(low))
            highs.append(self._bound(high))
            extent = None if axis is None else axis.extent
            spans = (
                low is not None
                and high is not None
                and extent is not None
                and low.equals(0)
                and high.shifted(1).same(extent)
            )
            if relative and spans and highs[-1] is None:
                complete.append(dimension)
            elif lows[-1] is None or highs[-1] is None:
                self.dense = False
        extents = (
            [self._bound(axis.extent) for axis in step.axes] if has_axes else [None] * len(lows)
        )
        return Box(tuple(lows), tuple(highs), tuple(extents), step.kind == FLAT, tuple(complete))

    def _note_density(self, value: Linear) -> None:
        for atom in value.atoms:
            if atom.depth == 0:
                continue
            ends = [atom.low or atom.value, atom.high or atom.value]
            steady = atom.dense and all(end.depth() == 0 for end in ends)
            alone = value.without(atom).depth() == 0 and abs(value.coefficient(atom)) == 1
            self.dense = self.dense and steady and alone and atom not in self.spanned
            self.spanned.append(atom)

    def _extreme(self, value: Linear, sign: int) -> Linear | None:
        """A bound on the value, from above for sign 1, in which no loop index is left."""
        for _ in range(32):
            wanted = [atom for atom in value.atoms if atom.depth or atom.operator in ("min", "max")]
            if not wanted:
                return value
            atom = max(wanted, key=_depth)
            factor = value.coefficient(atom)
            rising = factor * sign > 0
            limit = atom.high if rising else atom.low
            if atom.operator == ("min" if rising else "max"):
                limit, self.dense = min(atom.operands, key=_variability), False
            if limit is None:
                return None
            value = value.without(atom).plus(limit, factor)
        return None

    def _bound(self, value: Linear | None) -> Bound:
        if value is None:
            return None
        terms: list[tuple[int, tuple[Input, ...]]] = [(value.constant, ())]
        for position, atom in enumerate(value.atoms):
            inputs: list[Input] = []
            for factor in factors_of(atom):
                variable = self.facts.cursor.memory.inputs.get(factor.number)
                target = None if variable is None else self._target(variable, True)
                if target is None:
                    return None
                inputs.append(target)
            terms.append((value.coefficients[position], tuple(inputs)))
        return tuple(terms)


def _depth(atom: Atom) -> int:
    return atom.depth


def _variability(value: Linear) -> tuple[int, bool]:
    return value.depth(), value.is_constant()


def _outline(step: Box | Component) -> str:
    return step.name if isinstance(step, Component) else f"{step.flat} {len(step.lows)}"


def _whole(effect: Effect) -> Effect:
    return replace(effect, steps=(), certain=False, shape_only=False)


def _hull(boxes: list[Box]) -> Box:
    first = boxes[0]
    dimensions = range(len(first.lows))
    lows = tuple([_outermost([box.lows[k] for box in boxes], -1) for k in dimensions])
    highs = tuple([_outermost([box.highs[k] for box in boxes], 1) for k in dimensions])
    extents = tuple([_outermost([box.extents[k] for box in boxes], 0) for k in dimensions])
    complete = tuple([k for k in first.complete if all(k in box.complete for box in boxes)])
    return Box(lows, highs, extents, first.flat, complete)


def _outermost(bounds: list[Bound], sign: int) -> Bound:
    """The greatest (sign 1) or least of bounds that differ by constants; with 0, the only one."""
    best = bounds[0]
    for bound in bounds:
        if best is None or bound is None or bound[1:] != best[1:] or (not sign and bound != best):
            return None
        if (bound[0][0] - best[0][0]) * sign > 0:
            best = bound
    return best
