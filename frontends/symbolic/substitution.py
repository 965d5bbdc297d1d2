"""Rewriting linears and formulas with other values for some leaves."""

from __future__ import annotations

from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import (
    ALL,
    ANY,
    AT_LEAST,
    IS_ZERO,
    Formula,
    all_of,
    any_of,
    is_zero,
    nonnegative,
)
from depana.frontends.symbolic.linear import ONE, Atom, Linear


class Substitution:
    """Keeps atoms of depth up to `kept`. Deeper leaves get their `values`, or else new copies.

    With no values, this turns what holds of one statement instance into what holds of a second
    one, in the same iteration of the first `kept` loops.
    """

    def __init__(self, atoms: Atoms, kept: int) -> None:
        self.atoms = atoms
        self.kept = kept
        self.values: dict[int, Linear] = {}
        self.copied = 0  # how many leaves had no value
        self._formulas: dict[Formula, Formula] = {}
        self._linears: dict[Linear, Linear] = {}

    def atom(self, atom: Atom) -> Linear:
        if atom.depth <= self.kept:
            return atom.value
        value = self.values.get(atom.number)
        if value is None:
            value = self._rebuilt(atom) if atom.operator else self._copy(atom)
            self.values[atom.number] = value
        return value

    def _copy(self, atom: Atom) -> Linear:
        self.copied += 1
        copy = self.atoms.leaf(atom.depth, atom.name)
        self.values[atom.number] = copy.value
        copy.modelled, copy.limits, copy.dense = atom.modelled, atom.limits, atom.dense
        copy.take_origin_of(atom)
        if atom.low is not None:
            copy.low = self.linear(atom.low)
        if atom.high is not None:
            copy.high = self.linear(atom.high)
        if atom.definition is not None:
            copy.definition = self.formula(atom.definition)
        return copy.value

    def _rebuilt(self, atom: Atom) -> Linear:
        operands = tuple([self.linear(operand) for operand in atom.operands])
        if atom.operator == "*":
            product = ONE
            for factor in operands:
                product = self.atoms.multiply(product, factor)
            return product
        condition = None if atom.condition is None else self.formula(atom.condition)
        rebuilt = self.atoms.derived(atom.operator, operands, atom.name, condition)
        rebuilt.limits = atom.limits
        if rebuilt.operator:
            rebuilt.take_origin_of(atom)
        if atom.definition is not None and rebuilt.definition is None and rebuilt.operator:
            self.values[atom.number], rebuilt.modelled = rebuilt.value, atom.modelled
            rebuilt.definition = self.formula(atom.definition)
        return rebuilt.value

    def linear(self, linear: Linear) -> Linear:
        if linear.depth() <= self.kept:
            return linear
        total = Linear(linear.constant, [], [])
        for position, atom in enumerate(linear.atoms):
            factor = linear.coefficients[position]
            if atom.depth <= self.kept:
                _add_term(total, atom, factor)
                continue
            value = self.atom(atom)
            total.constant += factor * value.constant
            for place, inner in enumerate(value.atoms):
                _add_term(total, inner, factor * value.coefficients[place])
        if total.coefficients == linear.coefficients:
            total.coefficients = linear.coefficients
        return total

    def remembered(self, linear: Linear) -> Linear:
        """`linear`, for one that is asked for many times."""
        result = self._linears.get(linear)
        if result is None:
            result = self._linears[linear] = self.linear(linear)
        return result

    def formula(self, formula: Formula) -> Formula:
        if formula.depth <= self.kept:
            return formula
        result = self._formulas.get(formula)
        if result is None:
            if formula.kind == ALL:
                result = all_of([self.formula(part) for part in formula.parts])
            elif formula.kind == ANY:
                result = any_of([self.formula(part) for part in formula.parts])
            elif formula.kind == AT_LEAST:
                result = nonnegative(self.linear(formula.linear))
            else:
                zero = is_zero(self.linear(formula.linear))
                result = zero if formula.kind == IS_ZERO else zero.negation()
            self._formulas[formula] = result
        return result


def _add_term(total: Linear, atom: Atom, coefficient: int) -> None:
    """To a linear that is still being made."""
    atoms, coefficients = total.atoms, total.coefficients
    place = len(atoms)
    while place > 0 and atoms[place - 1].number >= atom.number:
        place -= 1
    if place == len(atoms):
        atoms.append(atom)
        coefficients.append(coefficient)
    elif atoms[place] is not atom:
        atoms.insert(place, atom)
        coefficients.insert(place, coefficient)
    elif coefficients[place] + coefficient != 0:
        coefficients[place] += coefficient
    else:
        atoms.pop(place)
        coefficients.pop(place)
