"""What holds of an access in a valid program, and so must hold of a witness.

`real a(10); do i = 1, n; a(i + 10) = a(i)` has the solution i = 1, i' = 11, but no valid run
writes a(11). Invariant: these formulas only ever take a proof away, never a dependence.
"""

from __future__ import annotations

from depana.frontends.flow.facts import Access, RoutineFacts
from depana.frontends.flow.loops.reachability import not_left_before, required_at
from depana.frontends.flow.memory.locations import FLAT, FOLLOW, INDEX, Location, Step
from depana.frontends.ir import Conventions, Storage, Variable
from depana.frontends.symbolic.arithmetic import worked_cases
from depana.frontends.symbolic.formula import FALSE, TRUE, Formula, at_most, below, nonnegative
from depana.frontends.symbolic.linear import ONE, Atom
from depana.frontends.systems.extended import ExtendedSystem


class ValidRuns:
    """Of one routine."""

    def __init__(self, facts: RoutineFacts) -> None:
        self._facts = facts
        self._of_access: dict[Access, tuple[list[Formula], list[Formula]]] = {}
        self._cases: dict[Atom, Formula | None] = {}

    def formulas(
        self, system: ExtendedSystem, one: Access, other: Access, depth: int
    ) -> list[Formula]:
        """For two instances in one iteration of the loops outside that depth."""
        (bounds, required), (other_bounds, other_required) = self._of(one), self._of(other)
        steps = one.location.steps + other.location.steps
        # With equal subscripts, one access is within bounds if the other is.
        if any(step.kind == FLAT or step.start or step.room for step in steps):
            other_required = other_bounds + other_required
        formulas = bounds + required + system.divisors()
        formulas.extend([system.basic.copy.formula(each) for each in other_required])
        for loop in one.nest[: depth - 1]:
            formulas.extend([] if loop.regular else [loop.begins, *not_left_before(loop)])
        return formulas

    def _of(self, access: Access) -> tuple[list[Formula], list[Formula]]:
        """Its bounds, and the requirements that the nest's context does not have."""
        found = self._of_access.get(access)
        if found is None:
            required = required_at(access.guard, access.nest[-1])
            found = self._of_access[access] = (
                within_bounds(access.location, self._facts.routine.conventions)
                + self._before_end(access.location),
                [each for each in required if each.depth or each is FALSE],
            )
        return found

    def _before_end(self, location: Location) -> list[Formula]:
        """That an offset is within an array whose size is its own."""
        variable, step = location.region.variable, location.steps[0] if location.steps else None
        if variable is None or step is None or step.kind != FLAT or _is_lent(variable):
            return []
        size = ONE
        for axis in step.axes:
            if axis.extent is None:
                return []
            size = self._facts.atoms.multiply(size, axis.extent)
        return [below(step.values[0], size)] if step.axes else []

    def operator_values(self, system: ExtendedSystem) -> list[Formula]:
        """That each operator which is not modelled has a value that it really takes."""
        formulas: list[Formula] = []
        for atom in system.encoding.ordered:
            if atom.arithmetic and not atom.is_data:
                if atom not in self._cases:
                    self._cases[atom] = worked_cases(self._facts.atoms, atom)
                cases = self._cases[atom]
                formulas.extend([] if cases is None else [cases])
        return formulas


def within_bounds(location: Location, conventions: Conventions) -> list[Formula]:
    """That each subscript is inside its dimension, also one that an offset was computed from."""
    variable = location.region.variable
    formulas: list[Formula] = []
    # Whether the next step is the first into storage whose size others choose.
    is_pointee = variable is None
    is_lent = variable is not None and _is_lent(variable)
    for step in location.steps:
        element = step.start or (None if step.kind == FLAT else step)
        formulas.extend([nonnegative(each) for each in step.room])
        if element is not None and element.kind == INDEX:
            is_offset = is_pointee and conventions.pointer_arithmetic
            formulas.extend(_of_step(element, conventions, is_offset, is_lent))
        is_pointee, is_lent = step.kind == FOLLOW, False
    return [formula for formula in formulas if formula is not TRUE]


def _is_lent(variable: Variable) -> bool:
    is_given = variable.storage is Storage.REFERENCE and not variable.assumed_shape
    return is_given or variable.overlay is not None


def _of_step(step: Step, conventions: Conventions, is_offset: bool, is_lent: bool) -> list[Formula]:
    formulas: list[Formula] = []
    slowest = 0 if conventions.row_major else len(step.axes) - 1
    for dimension, axis in enumerate(step.axes[: len(step.values)]):
        if dimension == slowest and is_offset:
            continue
        value, high = step.values[dimension], axis.high()
        formulas.append(at_most(axis.low, value))
        # An extent of 1 is an old way to leave it open.
        is_open = is_lent or (axis.extent is not None and axis.extent.equals(1))
        if high is not None and not (dimension == slowest and is_open):
            formulas.append(at_most(value, high))
    return formulas
