"""What every call of a routine surely writes: its *kills*.

    subroutine flux(f, n, wet);  f(1) = 0
      do k = 2, n;  if (wet) then;  f(k) = 1;  else;  f(k) = 2

No one write is certain, but together they set offsets 0 to n - 1 of `f`. Boxes are guessed from the
writes, and each is kept if array kill shows it covered when the routine returns, perhaps only under
tests of the inputs. Invariant: a kill is never too large, so leaving one out is safe.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.effects import (
    Component,
    Effect,
    Element,
    Input,
    RegularSection,
    Symbol,
    element_of,
)
from depana.frontends.flow.facts import Access
from depana.frontends.flow.guards import Guard
from depana.frontends.flow.interprocedural.inputs import Inputs
from depana.frontends.flow.loops.array_kill import CellUse, is_covered, sure_writes
from depana.frontends.flow.memory.locations import INDEX, MEMBER, Location, Step
from depana.frontends.symbolic.formula import Formula, all_of, at_most
from depana.frontends.symbolic.linear import Key, Linear
from depana.frontends.symbolic.substitution import Substitution

MAX_BOXES: Final = 8  # tried for one part of one target
MAX_STOPS: Final = 8

Box = list[tuple[Linear, Linear]]  # the least and greatest value of each subscript


class KillFinder:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs.for_kills({})
        self._facts = facts = inputs.facts
        self._returning = facts.entry_guard
        stops = [
            all_of(guard.since(None))
            for obstacle, guard in facts.obstacles
            if obstacle.stops_program and obstacle.certain
        ]
        for stop in [each for each in stops if not each.depth][:MAX_STOPS]:
            self._returning = self._returning.with_fact(stop.negation())

    def kills(self, target: Input, writes: list[Access]) -> list[Effect]:
        """`writes` are all those of the target."""
        parts: dict[str, list[Access]] = {}
        for write in sure_writes(writes):
            if all(_is_plain(step) for step in write.location.steps):
                parts.setdefault(write.location.outline(), []).append(write)
        found: list[Effect] = []
        for part in parts.values():
            found.extend(self._of_part(target, part, writes) or self._masked(target, part, writes))
        return found

    def _masked(self, target: Input, part: list[Access], writes: list[Access]) -> list[Effect]:
        """Those of single elements, each under a test of its own: `if (wet(k)) w(k) = ...`."""
        found: list[Effect] = []
        for write in part[:MAX_BOXES]:
            values = write.location.values()[1:]
            indexes = {atom.number: atom for each in values for atom in each.atoms if atom.depth}
            elements: dict[int, Symbol] = {}
            for number, index in indexes.items():
                low, high = (
                    self._inputs.bound(index.low, True),
                    self._inputs.bound(index.high, True),
                )
                if low is not None and high is not None:
                    elements[number] = Element(low, high, len(elements))
            if not elements or len(elements) < len(indexes):
                continue
            inputs = self._inputs.for_kills(elements)
            tests = _tests_before(inputs, write.guard, False)
            effect = _effect(inputs, target, write, [(each, each) for each in values], tests)
            if effect is None or effect in found or not any(each.depth for each in tests):
                continue
            # The proof is of any one element, so it takes copies of the indexes.
            one = Substitution(self._facts.atoms, 0)
            ranges = [at_most(each.low or each.value, each.value) for each in indexes.values()]
            ranges += [at_most(each.value, each.high or each.value) for each in indexes.values()]
            cell = [(one.linear(each), one.linear(each)) for each in values]
            if self._is_set(write.location, cell, list(map(one.formula, ranges + tests)), writes):
                found.append(effect)
        return found

    def _of_part(self, target: Input, part: list[Access], writes: list[Access]) -> list[Effect]:
        guesses: dict[Key, tuple[Box, list[Formula]]] = {}
        for write in part:
            box, tests = _box_of(write), _tests_before(self._inputs, write.guard)
            if box is not None:
                guesses.setdefault((_key(box), all_of(tests).key()), (box, tests))
        boxes = [box for box, _ in guesses.values()]
        wide = _hull(boxes) if boxes else _declared(part[0].location)
        trials = list(guesses.values())[:MAX_BOXES]
        if wide is not None:
            shared = [
                each
                for each in _tests_before(self._inputs, part[0].guard)
                if _is_in_all(each, part)
            ]
            trials.insert(0, (wide, shared))
        found: list[Effect] = []
        shown: dict[Key, list[set[Key]]] = {}  # the tests under which each box was
        for position, (box, tests) in enumerate(trials):
            for given in [[], tests] if tests else [tests]:
                keys, known = {each.key() for each in given}, shown.setdefault(_key(box), [])
                if any(each <= keys for each in known):
                    break
                effect = _effect(self._inputs, target, part[0], box, given)
                if effect is not None and self._is_set(part[0].location, box, given, writes):
                    if position == 0 and boxes and wide is not None:
                        return [effect]
                    found.append(effect)
                    known.append(keys)
        return found

    def _is_set(self, like: Location, box: Box, given: list[Formula], writes: list[Access]) -> bool:
        facts, cells = self._facts, list[Linear]()
        for low, high in box:
            element = facts.atoms.leaf(1)
            element.definition = all_of([at_most(low, element.value), at_most(element.value, high)])
            cells.append(low if low.same(high) else element.value)
        steps: list[Step] = []
        for step in like.steps:
            steps.append(Step(step.kind, step.name, cells[: len(step.values)], step.axes))
            cells = cells[len(step.values) :]
        guard = self._returning.with_fact(all_of(given))
        end = CellUse(Location(like.region, steps), guard, [], len(facts.accesses))
        return is_covered(facts.atoms, end, writes, 0)


def _tests_before(inputs: Inputs, guard: Guard, with_bounds: bool = True) -> list[Formula]:
    """Those that a caller can make."""
    found: list[Formula] = []
    while guard.parent is not None:
        parts = guard.formula.conjuncts() if with_bounds or not guard.is_domain else []
        found.extend([each for each in parts if inputs.test(each) is not None])
        guard = guard.parent
    return found


def _effect(
    inputs: Inputs, target: Input, like: Access, box: Box, given: list[Formula]
) -> Effect | None:
    pointee = like.location.region.variable is None
    steps: list[RegularSection | Component] = []
    for step in like.location.steps:
        if step.kind == MEMBER:
            steps.append(Component(step.name, MEMBER))
            continue
        ends, box = box[: len(step.values)], box[len(step.values) :]
        if isinstance(target, int) and not pointee and not steps:
            starts = [axis.low for axis in step.axes]
            ends = [(a.minus(starts[k]), b.minus(starts[k])) for k, (a, b) in enumerate(ends)]
        lows = tuple([inputs.bound(low, True) for low, _ in ends])
        highs = tuple([inputs.bound(high, True) for _, high in ends])
        if None in lows or None in highs:
            return None
        extents = tuple([inputs.bound(axis.extent) for axis in step.axes])
        steps.append(RegularSection(lows, highs, extents))
    when = tuple([test for each in given if (test := inputs.test(each)) is not None])
    element = element_of(like.footprint)
    return Effect(True, target, pointee, tuple(steps), element, certain=True, when=when)


def _is_plain(step: Step) -> bool:
    return step.kind == MEMBER or (step.kind == INDEX and len(step.axes) == len(step.values))


def _is_in_all(test: Formula, writes: list[Access]) -> bool:
    return all(
        any(part.key() == test.key() for part in all_of(write.guard.since(None)).conjuncts())
        for write in writes
    )


def _key(box: Box) -> Key:
    return tuple([(low.key(), high.key()) for low, high in box])


def _box_of(write: Access) -> Box | None:
    box: Box = []
    for step in write.location.steps:
        for value in step.values:
            low, high = _end(value, -1), _end(value, 1)
            if low is None or high is None:
                return None
            box.append((low, high))
    return box


def _end(value: Linear, sign: int) -> Linear | None:
    """Where the value goes with each index at one of its ends."""
    while value.depth():
        atom = next(each for each in value.atoms if each.depth == value.depth())
        factor = value.coefficient(atom)
        limit = atom.high if factor * sign > 0 else atom.low
        if limit is None or limit.depth() >= atom.depth:
            return None
        value = value.without(atom).plus(limit, factor)
    return value


def _hull(boxes: list[Box]) -> Box:
    """A guess: of ends that do not compare, a constant is the lower."""
    hull: Box = []
    for k, (low, high) in enumerate(boxes[0]):
        for box in boxes:
            low = box[k][0] if _seems_below(box[k][0], low) else low
            high = box[k][1] if _seems_below(high, box[k][1]) else high
        hull.append((low, high))
    return hull


def _seems_below(one: Linear, other: Linear) -> bool:
    gap = other.minus(one)
    return gap.constant > 0 if not gap.atoms else not one.atoms


def _declared(location: Location) -> Box | None:
    box: Box = []
    for step in location.steps:
        for axis in step.axes:
            high = axis.high()
            if high is None:
                return None
            box.append((axis.low, high))
    return box
