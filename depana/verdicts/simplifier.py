"""The short form of a run-time test.

Where n >= 2, `(k <= 0 or k >= n) and (k >= 0 or k <= -n)` is `k == 0 or k >= n or k <= -n`.
Invariant: where what is given holds, the short form implies the long one.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.symbolic.formula import (
    AT_LEAST,
    Formula,
    all_of,
    any_of,
    is_zero,
    nonnegative,
)
from depana.frontends.symbolic.linear import Key
from depana.frontends.symbolic.proving import Premises

MAX_TERMS: Final = 64


class Simplifier:
    """Shortens a conjunction of clauses to what it means, or less, where `given` holds."""

    def __init__(self, given: list[Formula]) -> None:
        self._given = Premises(given)

    def _implies(self, premises: list[Formula], conclusion: Formula) -> bool:
        return self._given.refute([*premises, conclusion.negation()])

    def _essential(self, parts: list[Formula]) -> list[Formula]:
        """Without those that the others imply."""
        kept = list(parts)
        for part in reversed(parts):
            others = [each for each in kept if each is not part]
            if self._implies(others, part):
                kept = others
        return kept

    def _broadest(self, options: list[Formula]) -> list[Formula]:
        """Without those that add nothing to the others."""
        kept = list(options)
        for option in sorted(options, key=_size, reverse=True):
            others = [each for each in kept if each is not option]
            if self._implies([option], any_of(others)):
                kept = others
        return kept

    def simplified(self, clauses: list[Formula]) -> Formula:
        by_atoms: dict[frozenset[int], list[Formula]] = {}
        for clause in self._essential([any_of(self._broadest(_options(each))) for each in clauses]):
            atoms = {atom.number for option in _options(clause) for atom in option.linear.atoms}
            by_atoms.setdefault(frozenset(atoms), []).append(clause)
        return all_of([self._shortest(group) for group in by_atoms.values()])

    def _shortest(self, clauses: list[Formula]) -> Formula:
        """As they are, or multiplied out."""
        terms: list[list[Formula]] = [[]]
        for clause in clauses:
            longer = [[*term, option] for term in terms for option in _options(clause)]
            terms = [term for term in longer if not self._given.refute(term)]
            if len(terms) > MAX_TERMS:
                return all_of(clauses)
        options = [all_of(_with_equations(self._essential(term))) for term in terms]
        multiplied = any_of(_with_disequations(self._broadest(options)))
        return min(multiplied, all_of(clauses), key=_size)


def _size(formula: Formula) -> int:
    return formula.size


def _options(clause: Formula) -> list[Formula]:
    return list(clause.parts) if clause.parts else [clause]


def _with_equations(parts: list[Formula]) -> list[Formula]:
    """`x >= 0 and x <= 0` as `x == 0`."""
    bounds = {part.key(): part for part in parts}
    found: dict[Key, Formula] = {}
    for part in parts:
        opposite = nonnegative(part.linear.times(-1)).key() if part.kind == AT_LEAST else None
        each = is_zero(part.linear) if opposite in bounds else part
        found[each.key()] = each
    return list(found.values())


def _with_disequations(options: list[Formula]) -> list[Formula]:
    """`x >= 1 or x <= -1` as `x /= 0`."""
    return [each.negation() for each in _with_equations([each.negation() for each in options])]
