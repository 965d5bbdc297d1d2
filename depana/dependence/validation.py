"""Whether a vector's solution is one that a valid run can have.

A system leaves out the arrays' bounds and the tests before its nest, so its point may break them.
For `real a(10)` and `a(i + m) = a(i)`, the point m = 20 shows nothing, and another is sought.

Invariant: a vector keeps its directions. It can only lose its proof or its witness.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.refinement import (
    LITTLE_WORK,
)
from depana.dependence.vectors import DirectionVector, Solution
from depana.frontends.flow.facts import Access, Imprecision, RoutineFacts
from depana.frontends.symbolic.linear import Atom
from depana.frontends.systems.context import NestContext
from depana.frontends.systems.validity import ValidRuns

_NO_VALID_RUN: Final = Imprecision(
    "no-witness", "no run was found that shows it within the arrays' bounds and the earlier tests"
)


class Validator:
    """Of one nest. One that `is_large` gets less effort for each vector."""

    def __init__(
        self, facts: RoutineFacts, context: NestContext, method: str, is_large: bool
    ) -> None:
        self._facts = facts
        self._context = context
        self._method = method
        self._is_large = is_large
        self._valid = ValidRuns(facts)
        self._revised: dict[tuple[object, ...], DirectionVector] = {}

    def validated(self, vector: DirectionVector, one: Access, other: Access) -> DirectionVector:
        """With a solution that the arrays' bounds and all tests before the nest allow, or none."""
        if vector.solution is None:
            return vector
        system, point = vector.solution.system, vector.solution.point
        encoding, is_exact = system.encoding, vector.imprecision is None
        bounds = self._valid.formulas(system, one, other, vector.depth)
        agreements = self._context.agreements(one.guard, other.guard, system.basic.kept)
        cases = self._valid.operator_values(system) + agreements
        admitted = not cases and all(encoding.holds(formula, point) for formula in bounds)
        if admitted and is_exact and bounds:
            beside = {
                atom.number: atom for atom, _ in self._context.examples_beside(encoding.atoms)
            }
            admitted = not (beside and any(formula.mentions(beside) for formula in bounds))
        if admitted and self._context.admits(encoding.ordered, point):
            return vector
        key = (vector, *[formula.key() for formula in bounds + agreements])
        valid = self._revised.get(key)
        if valid is None:
            valid = self._revised[key] = vector.without_proof()
            directions = vector.as_formula(system, vector.forward)
            encoding = encoding.extended([directions, *bounds, *cases])
            for fact in self._context.all_facts_about(encoding.ordered):
                encoding.require(fact)
            points = encoding.region(encoding.close(), self._method)
            points.space.max_work = LITTLE_WORK if self._is_large else points.space.max_work
            finding = points.find()
            better = points.true_point(finding.point) if finding.found else None
            if better is None:
                valid.imprecision = valid.imprecision or _NO_VALID_RUN
            else:
                valid.proven = vector.proven
                added = encoding.ordered[len(system.encoding.ordered) :]
                vague = next(
                    (each for each in added if not (each.is_settled() or each.is_data)), None
                )
                if is_exact and vague is not None:
                    valid.imprecision = unattained(vague)
                elif is_exact:
                    valid.solution = Solution(self._facts, system, encoding, better)
        return valid


def unattained(atom: Atom) -> Imprecision:
    message = f"which values {atom.name or 'a value'} can have there is not known"
    return Imprecision("unknown-value", message, None, atom.missing)
