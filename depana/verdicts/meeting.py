"""Whether two touches fall on one cell in different iterations of a run on generic data.

The system is of two iterations, in which each touch takes place. `suppositions` says which of its
values a solution may choose.

Invariant: the answer is yes only for a solution of the whole system, with its products right.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.tester import DependenceTester
from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.guards import DEAD
from depana.frontends.flow.interprocedural.samples.cells import Touch
from depana.frontends.flow.interprocedural.samples.generic import (
    ORDERINGS,
    GenericRun,
    whole_number,
)
from depana.frontends.flow.loops.reachability import not_left_before, required_at
from depana.frontends.ir import Storage, Variable
from depana.frontends.symbolic.agreement import agreements
from depana.frontends.symbolic.arithmetic import worked_cases
from depana.frontends.symbolic.atoms import Atoms, factors_of
from depana.frontends.symbolic.encoding import Encoding
from depana.frontends.symbolic.formula import (
    FALSE,
    NONZERO,
    Formula,
    all_of,
    below,
    either,
    equal,
    is_zero,
    nonnegative,
    within,
)
from depana.frontends.symbolic.linear import ONE, ZERO, Atom, Key, Linear, collect_atoms, constant
from depana.frontends.symbolic.proving import contradictory
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.symbolic.ties import Fact, tied_to
from depana.frontends.systems.attainability import NEARBY
from depana.frontends.systems.directional import Level
from depana.frontends.systems.validity import within_bounds
from depana.verdicts.suppositions import Suppositions, atoms_of, is_switch, one_to_one

MAX_COLUMNS: Final = 80
SIZES: Final = (2, 9)  # that vague values are given
_RANKS: Final = 16  # twice the room between two whole numbers
_NOTHING_CHANGES: Final = 1 << 20


def is_open_ended(variable: Variable) -> bool:
    """An array of assumed size, which no clause can copy."""
    is_given = variable.storage is Storage.REFERENCE and bool(variable.dimensions)
    is_open = is_given and variable.dimensions[-1].upper is None
    return is_open and not (variable.assumed_shape or variable.allocatable)


_Iterations = tuple[Substitution, Substitution, Formula]  # two, and that the second is later


class Meetings:
    """Of one loop."""

    def __init__(self, tester: DependenceTester, loop: LoopFacts, run: GenericRun) -> None:
        self._tester = tester
        self._facts = tester.facts
        self._loop = loop
        self._run = run
        self._outside: list[Fact] | None = None
        self._is_reached: bool | None = None
        self._ways: dict[Touch, Formula] = {}
        self._sources: dict[Touch, tuple[Formula, _Iterations | None]] = {}
        self._bounds: dict[Touch, Formula] = {}
        self._iterations: dict[tuple[Atom, ...], _Iterations | None] = {}  # by their switches
        self._domain: Formula = run.formula(all_of(loop.domain.since(loop.entry)))
        self._step: Linear | None = run.linear(loop.step)
        self._suppositions = Suppositions(tester.facts, loop)
        self.systems = 0  # how many pairs have come to the solver

    def may_repeat(self) -> bool:
        """Whether a second iteration can be shown at all."""
        depth, atoms = self._loop.depth, atoms_of([self._domain])
        return self._step is not None and all(a.depth < depth or a.modelled for a in atoms)

    def can_meet(self, source: Touch, sink: Touch) -> bool:
        """Only if it `may_repeat`."""
        loop, domain, step = self._loop, self._domain, self._step
        (way, instances), other_way = self._as_source(source), self._way_to(sink)
        if instances is None or way is FALSE or other_way is FALSE or step is None:
            return False
        one, other, later = instances
        difference = one.linear(source.offset).minus(other.linear(sink.offset))
        meeting = self._by_dimension(difference, source)
        if all_of(meeting) is FALSE or (difference.atoms and contradictory([*meeting, later])):
            return False
        tests = [one.formula(way), other.formula(other_way)]
        called = [one.formula(source.condition), other.formula(sink.condition)]
        formulas = [*meeting, later, one.formula(domain), other.formula(domain), *tests, *called]
        formulas += [one.formula(self._in_bounds(source)), other.formula(self._in_bounds(sink))]
        if all_of(formulas) is FALSE:
            return False
        pivots = [a for a in atoms_of(meeting + tests + called) if self._suppositions.is_pivot(a)]
        known = self._at_first(tests, loop.nest[:-1], 1)
        vague = self._suppositions.vague(tests, [*called, nonnegative(step)], pivots, known)
        formulas += [*one_to_one(pivots), *known.values()]
        if vague is None:
            return False
        if not self._is_plain(meeting, pivots, formulas, other):
            early, few = self._early(meeting, [(source, one), (sink, other)])
            formulas += few
            if not (few and self._is_plain(early, pivots, formulas, other)):
                return False
        if difference.atoms and contradictory(
            [e for e in all_of(formulas).conjuncts() if not e.parts]
        ):
            return False
        self.systems += 1
        return all(
            self._has_solution(formulas + [equal(atom.value, constant(size)) for atom in vague])
            for size in (SIZES if vague else SIZES[:1])
        )

    # The system

    def _as_source(self, touch: Touch) -> tuple[Formula, _Iterations | None]:
        """The way to it in an iteration that is not the last, and the iterations to compare."""
        if touch not in self._sources:
            loop, way = self._loop, self._way_to(touch)
            if not loop.regular:
                way = all_of([way, *[self._run.formula(e) for e in loop.end.since(loop.domain)]])
            atoms = atoms_of([way, touch.condition])
            switches = tuple([a for a in atoms if a.depth == loop.depth and is_switch(a)])
            if switches not in self._iterations:
                self._iterations[switches] = self._two_iterations(switches)
            self._sources[touch] = way, self._iterations[switches]
        return self._sources[touch]

    def _two_iterations(self, switches: tuple[Atom, ...]) -> _Iterations | None:
        """Any two iterations; or the first two, which need no products and know the switches."""
        loop, atoms = self._loop, self._facts.atoms
        other = Substitution(atoms, loop.depth - 1)
        if loop.regular and not (loop.step.atoms or switches):
            return Substitution(atoms, _NOTHING_CHANGES), other, Level(loop, other).later
        one = Substitution(atoms, loop.depth - 1)
        count = self._run.linear(loop.count)
        if count is None or loop.end is DEAD:
            return None
        one.values[loop.index.number] = loop.index.value
        for turn, instance in enumerate(() if loop.index.dense else (one, other)):
            instance.values[count.atoms[0].number] = constant(turn)
        for atom in switches:
            before = self._run.before(atom)
            if before is None:
                return None
            one.values[atom.number] = before
        return one, other, all_of([is_zero(one.linear(count)), equal(other.linear(count), ONE)])

    def _way_to(self, touch: Touch) -> Formula:
        """An inner loop that may end early, or has switches, is in its first iteration."""
        if touch not in self._ways:
            parts = touch.guard.since(self._loop.domain) + required_at(touch.guard, self._loop)
            inner = touch.nest[self._loop.depth :]
            parts += [is_zero(each.count) for each in inner if not each.regular]
            way = all_of([self._run.formula(each) for each in parts])
            known = self._at_first([way], touch.nest, self._loop.depth + 1)
            self._ways[touch] = all_of([way, *known.values()])
        return self._ways[touch]

    def _by_dimension(self, difference: Linear, touch: Touch) -> list[Formula]:
        """Equations that make it 0 whatever the extents are: one for each product of them."""
        strides: list[Atom] = []
        axes = touch.start.steps[0].axes if touch.start.steps else []
        for axis in axes[1:] if self._facts.routine.conventions.row_major else axes[:-1]:
            extent = None if axis.extent is None else self._run.linear(axis.extent)
            strides.extend([] if extent is None else extent.atoms[:1])
        groups: dict[Key, Linear] = {(): constant(difference.constant)}
        for position, atom in enumerate(difference.atoms):
            factors = factors_of(atom)
            key = tuple([each.number for each in factors if each in strides])
            rest = self._facts.atoms.monomial([each for each in factors if each not in strides])
            groups[key] = groups.get(key, ZERO).plus(rest, difference.coefficients[position])
        return [is_zero(each) for each in groups.values()]

    def _in_bounds(self, touch: Touch) -> Formula:
        if touch not in self._bounds:
            self._bounds[touch] = self._bounds_of(touch)
        return self._bounds[touch]

    def _bounds_of(self, touch: Touch) -> Formula:
        facts, variable = self._facts, touch.start.region.variable
        bounds = within_bounds(touch.start, facts.routine.conventions)
        parts = [self._run.formula(each) for each in bounds]
        if variable is not None and variable.dimensions and not is_open_ended(variable):
            size = ONE
            for axis in (
                touch.start.steps[0].axes if touch.start.steps else facts.shape_of(variable)
            ):
                extent = None if axis.extent is None else self._run.linear(axis.extent)
                if extent is None:
                    return FALSE
                size = facts.atoms.multiply(size, extent)
            parts += [nonnegative(touch.offset), below(touch.offset, size)]
        return all_of(parts)

    def _at_first(
        self, tests: list[Formula], nest: list[LoopFacts], least: int
    ) -> dict[Atom, Formula]:
        """For the switches of the nest's loops from that depth on: that it is in its first turn."""
        known: dict[Atom, Formula] = {}
        pending = atoms_of(tests)
        while pending:
            atom = pending.pop()
            if atom.depth >= least and is_switch(atom) and atom not in known:
                before = self._run.before(atom) if atom.depth <= len(nest) else None
                if before is not None:
                    is_first = self._run.formula(is_zero(nest[atom.depth - 1].count))
                    known[atom] = all_of([equal(atom.value, before), is_first])
                    pending += atoms_of([nonnegative(before)])
                elif atom.depth > self._loop.depth:
                    known[atom] = FALSE
        return known

    def _where_reached(self) -> list[Fact]:
        if self._outside is None:
            parts = self._loop.entry.since(None)
            for outer in self._loop.nest[:-1]:
                parts.extend([] if outer.regular else [outer.begins, *not_left_before(outer)])
            way = all_of([self._run.formula(each) for each in parts])
            self._outside = [Fact(each) for each in way.conjuncts()]
        return self._outside

    def _has_solution(self, formulas: list[Formula]) -> bool:
        if self._is_reached is None:
            self._is_reached = self._tester.context.is_reached() and self._can_be_reached()
        return self._is_reached and self._solves(formulas, if_large=False)

    def _can_be_reached(self) -> bool:
        """From the start of its nest, with the flags that outer loops set as they start."""
        loop, outside = self._loop, [each.formula for each in self._where_reached()]
        way = self._run.formula(all_of(loop.entry.since(loop.nest[0].entry)))
        known = self._at_first([way], loop.nest[:-1], 1)
        flags = [each for atom, each in known.items() if self._is_flag(atom)]
        return FALSE not in outside and self._solves([way, *flags], if_large=True)

    def _is_flag(self, switch: Atom) -> bool:
        """A logical one, or an integer that starts at 0. Any other may well be a counter."""
        before = self._run.before(switch)
        return switch.limits is None or (before is not None and before.equals(0))

    def _solves(self, formulas: list[Formula], if_large: bool) -> bool:
        encoding, outside = Encoding(), self._where_reached()
        for formula in formulas:
            encoding.require(formula)
        for formula in agreements(self._facts.atoms, formulas, [each.formula for each in outside]):
            encoding.require(formula)
        tied = dict(encoding.atoms)
        for atom in encoding.atoms.values():
            for operand in atom.operands if atom.arithmetic and not atom.is_data else ():
                collect_atoms(operand, tied)  # its worked cases will tie them in
        for fact in tied_to(tied, outside):
            encoding.require(fact.formula)
        for atom in list(encoding.atoms.values()):
            if atom.arithmetic and not atom.is_data:
                encoding.require(worked_cases(self._facts.atoms, atom) or FALSE)
            if atom.operator == "quotient":
                encoding.require(is_zero(atom.operands[1]).negation())
        for formula in _in_order(self._facts.atoms, list(encoding.atoms.values())):
            encoding.require(formula)
        if len(encoding.atoms) > MAX_COLUMNS:
            return if_large
        points = encoding.region(encoding.close(), self._tester.method)
        finding = points.find()
        return finding.found and points.true_point(finding.point) is not None

    # Which elements meet

    def _is_plain(
        self,
        meeting: list[Formula],
        pivots: list[Atom],
        formulas: list[Formula],
        other: Substitution,
    ) -> bool:
        """Whether no vague value has a say in which elements meet."""
        if not all(atom.is_settled() or atom in pivots for atom in atoms_of(meeting)):
            return False
        if any(
            a.depth >= self._loop.depth and not a.modelled and a not in pivots
            for a in atoms_of(meeting)
        ):
            return False
        uneven = [
            each
            for each in meeting
            if not self._is_uniform(each.linear, other)
            and not any(atom in pivots for atom in atoms_of([each]))
        ]
        atoms = {atom.number: atom for atom in atoms_of(uneven)}
        if atoms:
            facts = [Fact(each) for each in all_of(formulas).conjuncts()] + self._where_reached()
            for fact in tied_to(atoms, [each for each in facts if each.formula.kind != NONZERO]):
                atoms.update(fact.atoms)
        entangled = self._tester.context.entangled
        return all(atom.is_settled() and n not in entangled for n, atom in atoms.items())

    def _early(
        self, meeting: list[Formula], ends: list[tuple[Touch, Substitution]]
    ) -> tuple[list[Formula], list[Formula]]:
        """The equations with inner loops at their starts, and that those are near them."""
        equations, few = [each.linear for each in meeting], list[Formula]()
        for touch, instance in ends:
            for inner in reversed(touch.nest[self._loop.depth :]):
                index, first = (
                    instance.atom(inner.index).atoms[0],
                    self._run.linear(inner.first),
                )
                if first is not None and any(each.coefficient(index) for each in equations):
                    back = instance.linear(first).minus(index.value)
                    equations = [each.plus(back, each.coefficient(index)) for each in equations]
                    few.append(within(back, -1, 1))
        return [is_zero(each) for each in equations], few

    def _is_uniform(self, equation: Linear, other: Substitution) -> bool:
        """Whether it compares only this loop's index in two iterations that are near each other."""
        rest = equation
        for own in (self._loop.index.value, self._loop.count):
            atom = own.as_atom()
            if atom is not None and other.linear(own).atoms:
                rest = rest.plus(own.minus(other.linear(own)), -rest.coefficient(atom))
        return not rest.atoms and abs(rest.constant) <= NEARBY


def _in_order(atoms: Atoms, present: list[Atom]) -> list[Formula]:
    """That tests of one real value agree: each value has a rank, and none that of a constant."""
    tests = [each for each in present if each.operator in ORDERINGS]
    sides = [side.key() for each in tests for side in each.operands if whole_number(side) is None]
    ranks: dict[Key, Linear] = {}
    found: list[Formula] = []
    for test in tests:
        if any(sides.count(side.key()) > 1 for side in test.operands):
            for side in test.operands:
                number = whole_number(side)
                if side.key() not in ranks:
                    free = atoms.leaf(0).value.times(2).shifted(1)
                    ranks[side.key()] = free if number is None else constant(_RANKS * number)
            low, high = [ranks[side.key()] for side in test.operands]
            holds = nonnegative(test.value.shifted(-1))
            found.append(either(holds, below(low, high), below(high, low)))
    return found
