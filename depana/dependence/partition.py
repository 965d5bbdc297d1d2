"""Splits many accesses of one array into parts, so that most of their pairs are never formed.

    c(i, 1), c(i - 1, 1) | c(i, 2) | c(i, 3)        by a subscript's constant
    a(3*i), a(3*i + 3) | a(3*i + 1)                 by its residue
    if (m == 1) ... a(i + 1) | else ... a(i + 2)    by a test that the loop does not change
    if (m == 1) a(i + 1) = 0 | if (m == 2) ...      by the value of what it does not change
    if (i == 1) a(i + 1) = 0 | if (i == 2) ...      by the one cell that a test leaves

Invariant: no dependence of the kind asked about joins two parts.
"""

from __future__ import annotations

from math import gcd

from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.guards import Guard, common_ancestor
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import IS_ZERO, Formula, at_most
from depana.frontends.symbolic.linear import ONE, ZERO, Key, Linear, constant
from depana.frontends.symbolic.proving import refutes
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.systems.slicing import parted_within


def residues(rows: list[list[Linear]], loop: LoopFacts) -> list[tuple[int, ...]]:
    """Equal for any two rows of subscripts that meet in one run of the loop.

    This is the GCD test, in each dimension whose subscripts differ only in their constants.
    """
    moduli: list[int] = []
    step = 1 if loop.step.atoms else loop.step.constant or 1
    for dimension, first in enumerate(rows[0]):
        modulus = 0 if all(row[dimension].terms() == first.terms() for row in rows) else 1
        for position, atom in enumerate(first.atoms):
            stride = step if atom is loop.index else int(atom.depth >= loop.depth)
            modulus = gcd(modulus, first.coefficients[position] * stride)
        moduli.append(modulus)
    return [
        tuple([row[k].constant % m if m else row[k].constant for k, m in enumerate(moduli)])
        for row in rows
    ]


def lie_in_rows(subscripts: list[Linear], loop: LoopFacts, atoms: Atoms) -> bool:
    """Whether they are whole rows apart, as `i`, `i + n` and `i + 3*n` are for i = 1..n.

    Two iterations then meet only if the subscript moves by a row or more between them.
    """
    first = subscripts[0]
    factor = abs(first.coefficient(loop.index))
    if not factor or first.without(loop.index).depth() >= loop.depth:
        return False
    row = _common_divisor([each.minus(first) for each in subscripts])
    if row is None or row.depth() >= loop.depth:
        return False
    other, bounds = Substitution(atoms, loop.depth - 1), loop.domain.since(loop.entry)
    known = loop.domain.since(None) + [other.formula(each) for each in bounds]
    moved = loop.index.value.minus(other.atom(loop.index)).times(factor)
    return all(
        refutes(known, [at_most(ONE, length), at_most(length, moved)])
        for length in (row, row.times(-1))
    )


def _common_divisor(values: list[Linear]) -> Linear | None:
    """The greatest value of which each is a whole multiple."""
    unit, factor = ZERO, 0
    for value in values:
        size = gcd(value.constant, *value.coefficients)
        if size and not factor:
            unit = constant(value.constant // size)
            for position, atom in enumerate(value.atoms):
                unit = unit.plus(atom.value, value.coefficients[position] // size)
        if not (value.same(unit.times(size)) or value.same(unit.times(-size))):
            return None
        factor = gcd(factor, size)
    return unit.times(factor)


def branches(guards: list[Guard], depth: int) -> list[int]:
    """Numbers guards in the text's order. No run of a loop of that depth passes two numbers."""
    later = list(guards)  # the guard that each shares with all after it
    for position in range(len(guards) - 2, -1, -1):
        later[position] = common_ancestor(guards[position], later[position + 1])
    numbers, number, own = list[int](), 0, guards[0]
    for position, guard in enumerate(guards):
        if parted_within(own, later[position]) < depth:
            number, own = number + 1, guard
        own = common_ancestor(own, guard)
        numbers.append(number)
    return numbers


def tested_values(guards: list[Guard], loop: LoopFacts) -> list[list[int]]:
    """For each thing that the loop does not change, and that all test for a value: their values."""
    found: dict[Key, list[int]] = {}
    for position, guard in enumerate(guards):
        zeros = _zeros([] if guard.has_fold else guard.since(loop.domain))
        own = {each.terms(): each.constant for each in zeros if each.depth() < loop.depth}
        if position == 0:
            found = {terms: [] for terms in own}
        found = {terms: values for terms, values in found.items() if terms in own}
        if not found:
            break
        for terms, values in found.items():
            values.append(own[terms])
    return list(found.values())


def pinned_cells(
    rows: list[list[Linear]], tests: list[list[Formula]], loop: LoopFacts
) -> list[list[int]]:
    """If each is tested to be in one iteration: for each dimension that then tells, their cells."""
    indexes: list[int] = []
    for formulas in tests:
        pins = [each for each in _zeros(formulas) if each.atoms == [loop.index]]
        if not pins or abs(pins[0].coefficients[0]) != 1:
            return []
        indexes.append(-pins[0].constant * pins[0].coefficients[0])
    found: list[list[int]] = []
    for dimension, first in enumerate(rows[0]):
        rest, values = first.without(loop.index), [row[dimension] for row in rows]
        if rest.depth() < loop.depth and all(
            v.without(loop.index).has_terms_of(rest) for v in values
        ):
            found.append(
                [v.constant + v.coefficient(loop.index) * indexes[k] for k, v in enumerate(values)]
            )
    return found


def _zeros(tests: list[Formula]) -> list[Linear]:
    return [part.linear for test in tests for part in test.conjuncts() if part.kind == IS_ZERO]
