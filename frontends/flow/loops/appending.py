"""Arrays that a loop fills one cell after another, as it does a gather list.

    n = 0;  do k = 1, m;  if (wet(k)) then;  n = n + 1;  list(n) = k

No subscript tells which iteration writes `list(3)`. But each iteration sets the cells above the
*tally* `n` at its start, up to that at its end. By induction the loop sets all those above the
tally before it, up to that after it. That range becomes a kill, as if one statement wrote it.
"""

from __future__ import annotations

from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.loops.array_kill import CellUse, is_covered, sure_writes
from depana.frontends.flow.memory.locations import INDEX, MEMBER, Location, Step
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import Formula, all_of, at_most, either, equal
from depana.frontends.symbolic.linear import Linear


class Tally:
    """An integer's values before a loop, at the start and end of an iteration, and after it."""

    def __init__(self, before: Linear) -> None:
        self.before = before
        self.start = before
        self.end = before
        self.after = before


class Lists:
    """The arrays that a loop writes. Inner loops come first, so that it can use their kills."""

    def __init__(self, atoms: Atoms, loop: LoopFacts, accesses: list[Access]) -> None:
        self._atoms = atoms
        self._loop = loop
        regions: dict[str, list[Access]] = {}
        for access in accesses[loop.start : loop.stop]:
            location = access.location
            if access.write and location.steps and not location.follows:
                is_steady = max(location.region.address.depth(), access.born) < loop.depth
                if is_steady:
                    regions.setdefault(location.region.key, []).append(access)
        self._by_atom: dict[int, list[list[Access]]] = {}  # the writes of each that it subscripts
        for writes in regions.values():
            values = [value for each in sure_writes(writes) for value in each.location.values()]
            for number in {
                a.number for each in values for a in _end(each, loop.depth, False).atoms
            }:
                self._by_atom.setdefault(number, []).append(writes)

    def note_appended(self, tally: Tally) -> None:
        """Its value at the start of an iteration must vary with the loop."""
        atoms, loop = self._atoms, self._loop
        varying = next(each for each in tally.start.atoms if each.depth >= loop.depth)
        for writes in self._by_atom.get(varying.number, []):
            tried: set[object] = set()
            for write in sure_writes(writes):
                shape = _Appended(atoms, loop, tally, write.location)
                if shape.shift is not None and shape.key() not in tried:
                    tried.add(shape.key())
                    _note(atoms, loop, tally, shape, writes)


def _note(
    atoms: Atoms, loop: LoopFacts, tally: Tally, shape: _Appended, writes: list[Access]
) -> None:
    guard = loop.end.with_fact(all_of(_choices_in(tally.end, loop.depth, set())))
    use = CellUse(shape.cells(tally.start, tally.end, loop.depth + 1), guard, loop.nest, loop.stop)
    if is_covered(atoms, use, writes, loop.depth):
        first, cells = writes[0], shape.cells(tally.before, tally.after, loop.depth)
        kill = first.under(loop.entry, cells)
        kill.order, kill.step, kill.nest = loop.stop - 1, writes[-1].step, loop.nest[:-1]
        first.kills = [*first.kills, kill]


class _Appended:
    """A write of which one subscript is the tally plus `shift`, and the rest have fixed ranges."""

    def __init__(self, atoms: Atoms, loop: LoopFacts, tally: Tally, location: Location) -> None:
        self._atoms = atoms
        self._location = location
        self._ranges: list[tuple[Linear, Linear] | None] = []  # None for that one
        self.shift: Linear | None = None
        if any(step.kind != INDEX and step.kind != MEMBER for step in location.steps):
            return
        shifts: list[Linear] = []
        for value in location.values()[1:]:
            low, high = _end(value, loop.depth, False), _end(value, loop.depth, True)
            if low.minus(tally.start).depth() < loop.depth:
                shifts.append(low.minus(tally.start).shifted(-1))
                self._ranges.append(None)
            elif low.depth() < loop.depth and high.depth() < loop.depth:
                self._ranges.append((low, high))
            else:
                return
        self.shift = shifts[0] if len(shifts) == 1 else None

    def key(self) -> object:
        ranges = [each and (each[0].key(), each[1].key()) for each in self._ranges]
        return (self._location.outline(), self.shift and self.shift.key(), *ranges)

    def cells(self, below: Linear, last: Linear, depth: int) -> Location:
        assert self.shift is not None
        own = (below.plus(self.shift).shifted(1), last.plus(self.shift))
        values = [self._element(each or own, depth) for each in self._ranges]
        steps: list[Step] = []
        for step in self._location.steps:
            steps.append(Step(step.kind, step.name, values[: len(step.values)], step.axes))
            values = values[len(step.values) :]
        return Location(self._location.region, steps)

    def _element(self, ends: tuple[Linear, Linear], depth: int) -> Linear:
        low, high = ends
        if low.same(high):
            return low
        atom = self._atoms.leaf(depth)
        atom.low, atom.high, atom.dense, atom.modelled = low, high, True, True
        atom.definition = all_of([at_most(low, atom.value), at_most(atom.value, high)])
        return atom.value


def _end(value: Linear, depth: int, upper: bool) -> Linear:
    """With the indexes of loops inside that depth at one end of their ranges."""
    for atom in value.atoms:
        factor = value.coefficient(atom)
        limit = atom.high if (factor > 0) == upper else atom.low
        if atom.depth > depth and limit is not None:
            return _end(value.without(atom).plus(limit, factor), depth, upper)
    return value


def _choices_in(value: Linear, depth: int, seen: set[int]) -> list[Formula]:
    """What is known of the values that branches gave it, where their atoms do not say."""
    found: list[Formula] = []
    for atom in value.atoms:
        if atom.condition is not None and atom.depth == depth and atom.number not in seen:
            seen.add(atom.number)
            then, otherwise = atom.operands
            found += _choices_in(then, depth, seen) + _choices_in(otherwise, depth, seen)
            if atom.definition is None:
                cases = equal(atom.value, then), equal(atom.value, otherwise)
                found.append(either(atom.condition, cases[0], cases[1]))
    return found
