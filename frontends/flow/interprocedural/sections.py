"""A routine's subscripts and tests in terms of its inputs, so that a caller can use them.

A *regular section* is a range in each dimension. It is made by taking each loop index to its ends:
`v(i + 1)` in `do i = 1, n` gives offsets 1 to n. That one is *dense*: the access touches all of it.
That of `v(2*i)` is not. Invariant: a section holds every cell accessed, so an end that the inputs
cannot express is left open, as None.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.effects import Bound, RegularSection, Test
from depana.frontends.flow.facts import Access
from depana.frontends.flow.interprocedural.inputs import Inputs, extreme_of, is_computed
from depana.frontends.flow.loops.strides import strides_of
from depana.frontends.flow.memory.locations import FLAT, Step
from depana.frontends.records import mypyc_attr, replace
from depana.frontends.symbolic.formula import IS_ZERO, Formula, at_most, below
from depana.frontends.symbolic.linear import ZERO, Atom, Linear
from depana.frontends.symbolic.proving import refutes

MAX_ACCESSES_FOR_PROOFS: Final = 100
MAX_ENDS: Final = 3  # that do not compare, of one hull
_NO_ENDS: Final[set[Atom]] = set()


@mypyc_attr(acyclic=True)
class SectionBuilder:
    """Makes the sections of one access."""

    def __init__(self, inputs: Inputs, access: Access) -> None:
        self.inputs = inputs
        self.guard = access.guard
        self.nest = access.nest
        self.spanned: list[Atom] = []  # the indexes that the sections range over
        self._region = access.location.region.key
        self._usual = _NO_ENDS  # what other sections of the dimension in hand end at
        self.dense = True  # whether the sections hold nothing else
        self._is_computed = False  # an end is no polynomial in plain symbols
        variable = access.location.region.variable
        self._is_assumed_shape = variable is not None and variable.assumed_shape

    def section(self, step: Step, relative: bool) -> RegularSection:
        lows: list[Bound] = []
        highs: list[Bound] = []
        complete: list[int] = []
        has_axes = step.kind != FLAT and len(step.axes) == len(step.values)
        for dimension, value in enumerate(step.values):
            axis = step.axes[dimension] if has_axes else None
            if relative and axis is not None:
                value = value.minus(axis.low)
            self._note_density(value)
            self._usual = self.inputs.ends.setdefault((self._region, dimension), set())
            low, high = self._extreme(value, -1), self._extreme(value, 1)
            is_offset = relative or (
                self.inputs.facts.routine.conventions.pointer_arithmetic and len(step.values) == 1
            )
            if is_offset and self.inputs.bound(low) is None and self._excludes(below(value, ZERO)):
                low, self.dense = ZERO, False
            if is_offset and (self.inputs.bound(high) is None or (relative and not self.dense)):
                limit = self._proven_limit(value, high)
                if limit is not None:
                    high, self.dense = limit, False
            if relative and axis is None and step.kind != FLAT:
                low = high = None
            if high is not None:
                for atom in high.atoms:
                    self._usual.add(atom)
            lows.append(self._end(low))
            highs.append(self._end(high))
            extent = None if axis is None else axis.extent
            spans = (
                low is not None
                and high is not None
                and extent is not None
                and low.equals(0)
                and high.shifted(1).same(extent)
            )
            if relative and spans and (highs[-1] is None or self._is_assumed_shape):
                complete.append(dimension)
            elif lows[-1] is None or highs[-1] is None:
                self.dense = False
        extents = (
            [self.inputs.bound(axis.extent) for axis in step.axes]
            if has_axes
            else [None] * len(lows)
        )
        return RegularSection(
            tuple(lows), tuple(highs), tuple(extents), step.kind == FLAT, tuple(complete)
        )

    def spans_nest(self) -> bool:
        return all(loop.regular and loop.index in self.spanned for loop in self.nest)

    def _end(self, value: Linear | None) -> Bound:
        bound = self.inputs.bound(value)
        self._is_computed = self._is_computed or bound is None
        return self.inputs.bound(value, True) if bound is None else bound

    def strided(self, step: Step, relative: bool, plain: RegularSection) -> list[RegularSection]:
        """Sections that together stand for the plain one, if strides make them better."""
        if len(step.values) != 1 or (relative and (step.kind == FLAT or len(step.axes) != 1)):
            return []
        value = step.values[0].minus(step.axes[0].low) if relative else step.values[0]
        sections: list[RegularSection] = []
        was_closed = _is_closed(plain) and not self._is_computed
        for atom, turn in strides_of(self.inputs.facts.atoms, value, self.nest):
            low, high = [self.inputs.bound(self._extreme(turn, sign)) for sign in (-1, 1)]
            section = RegularSection(
                (low,), (high,), plain.extents, plain.flat, (), self.inputs.input(atom)
            )
            if section.stride is None or (was_closed and not _is_closed(section)):
                return []
            sections.append(section)
        return sections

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
            atom = _next_to_bound(value)
            if atom is None:
                return value
            factor = value.coefficient(atom)
            rising = factor * sign > 0
            limit = atom.high if rising else atom.low
            if atom.operator == ("min" if rising else "max"):
                limit, self.dense = min(atom.operands, key=self._preference), False
            if limit is None:
                return None if value.depth() else value
            value = value.without(atom).plus(limit, factor)
        return None

    def _preference(self, end: Linear) -> tuple[int, bool, bool]:
        """Of the sides of a MIN: one that is steady, and that a hull can compare with others."""
        return end.depth(), end.is_constant(), not self._usual.issuperset(end.atoms)

    def _excludes(self, claim: Formula) -> bool:
        is_small = len(self.inputs.facts.accesses) <= MAX_ACCESSES_FOR_PROOFS
        return is_small and claim.depth > 0 and refutes(self.guard.since(None), [claim])

    def _proven_limit(self, offset: Linear, high: Linear | None) -> Linear | None:
        """`n - 1`, for an input n that the guard shows to be beyond it, as in an unrolled loop."""
        if len(self.inputs.facts.accesses) > MAX_ACCESSES_FOR_PROOFS:
            return None
        atoms: dict[int, Atom] = {}
        for formula in self.guard.since(None):
            if formula.depth > 0:
                formula.collect_atoms(atoms)
        likely = self._usual.union(() if high is None else high.atoms)
        for atom in sorted(atoms.values(), key=lambda each: each not in likely):
            if self.inputs.variable(atom) and self._excludes(at_most(atom.value, offset)):
                return atom.value.shifted(-1)
        return None


def _is_closed(section: RegularSection) -> bool:
    return None not in section.lows and None not in section.highs


def _next_to_bound(value: Linear) -> Atom | None:
    """The deepest of its atoms that vary, or else its first MIN or MAX."""
    found: Atom | None = None
    for atom in value.atoms:
        is_wanted = atom.depth > 0 or atom.operator in ("min", "max")
        if is_wanted and (found is None or atom.depth > found.depth):
            found = atom
    return found


def with_common_stride(
    sections: list[tuple[RegularSection, tuple[Test, ...]]],
) -> list[RegularSection]:
    """A section under the test `inc == 1` may take the stride `inc`, if another one has it."""
    strides = [section.stride for section, _ in sections if section.stride is not None]
    if not strides:
        return [section for section, _ in sections]
    is_one = Test(IS_ZERO, ((-1, ()), (1, (strides[0],))), ())
    return [
        replace(section, stride=strides[0], complete=())
        if section.stride is None and is_one in when
        else section
        for section, when in sections
    ]


def hull(sections: list[RegularSection]) -> RegularSection:
    first = sections[0]
    dimensions = range(len(first.lows))
    lows = tuple([_outermost([section.lows[k] for section in sections], -1) for k in dimensions])
    highs = tuple([_outermost([section.highs[k] for section in sections], 1) for k in dimensions])
    extents = tuple(
        [_outermost([section.extents[k] for section in sections], 0) for k in dimensions]
    )
    complete = tuple(
        [k for k in first.complete if all(k in section.complete for section in sections)]
    )
    if any(section.stride != first.stride for section in sections):
        return RegularSection((None,), (None,), extents, first.flat)
    return RegularSection(lows, highs, extents, first.flat, complete, first.stride)


def _outermost(bounds: list[Bound], sign: int) -> Bound:
    """The greatest (sign 1) or least of bounds; with 0, the only one."""
    best: dict[object, Bound] = {}  # of those that differ by constants
    for bound in bounds:
        if bound is None or (not sign and bound != bounds[0]):
            return None
        other = best.get(bound[1:])
        if other is None or (bound[0][0] - other[0][0]) * sign > 0:
            best[bound[1:]] = bound
    found, *others = best.values()
    # Ends that were chosen by one test often come to the same in a caller. Others seldom help.
    if others and (len(best) > MAX_ENDS or not all(map(is_computed, best.values()))):
        return None
    for other in others:
        found = extreme_of("max" if sign > 0 else "min", found, other)
    return found
