"""Formulas over atoms as clauses over numbered columns.

An atom holds its own column, so that none is looked up in a table. Encodings share atoms: each has
a *mark*, and writes it with the columns into its atoms again if another has been used since.

Most alternatives are never split. So they are evaluated as formulas, and get rows only if they are.
"""

from __future__ import annotations

from itertools import count
from typing import Final

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import ALL, ANY, AT_LEAST, IS_ZERO, NONZERO, Formula
from depana.frontends.symbolic.linear import ZERO, Atom, Linear, constant
from depana.frontends.symbolic.search import (
    NO_FORM,
    NO_PARTS,
    Clause,
    Conjunction,
    IntegerSet,
    Row,
    Space,
    comparison,
)
from depana.solver.inequality import Inequality
from depana.solver.rows import times


class _Latest:
    """Whose columns were written last. Threads share no atoms, so they only cause more writing."""

    def __init__(self) -> None:
        self.mark = 0


_LATEST: Final = _Latest()
_MARKS: Final = count(1)


@mypyc_attr(acyclic=True)
class Encoding:
    """Gives each atom a column, in order of appearance. Include all atoms before making rows."""

    def __init__(self) -> None:
        self.ordered: list[Atom] = []
        self.formulas: list[Formula] = []
        self._mark: int = next(_MARKS)
        self._atoms: dict[int, Atom] | None = None
        self._columns: dict[int, int] | None = None

    @property
    def atoms(self) -> dict[int, Atom]:
        """By number. Only to be read."""
        if self._atoms is None:
            self._atoms = {atom.number: atom for atom in self.ordered}
        return self._atoms

    @property
    def columns(self) -> dict[int, int]:
        """By the number of the atom."""
        if self._columns is None or len(self._columns) < len(self.ordered):
            self._columns = {atom.number: column for column, atom in enumerate(self.ordered)}
        return self._columns

    def _mark_atoms(self) -> None:
        """Every public method that reads or adds columns begins with this."""
        mark = self._mark
        if _LATEST.mark != mark:
            _LATEST.mark = mark
            for column, atom in enumerate(self.ordered):
                atom.mark, atom.column = mark, column

    def has(self, atom: Atom) -> bool:
        self._mark_atoms()
        return atom.mark == self._mark

    def shares_atom_with(self, formula: Formula) -> bool:
        for atom in formula.linear.atoms:
            if self.has(atom):
                return True
        return any(self.shares_atom_with(part) for part in formula.parts)

    def column(self, atom: Atom) -> int:
        if not self.has(atom):
            raise KeyError(atom.number)
        return atom.column

    def require(self, formula: Formula) -> None:
        self._mark_atoms()
        self.formulas.append(formula)
        self._include_all(formula)

    def include(self, linear: Linear) -> None:
        self._mark_atoms()
        self._include(linear.atoms)

    def _include_all(self, formula: Formula) -> None:
        if formula.kind < ALL:
            self._include(formula.linear.atoms)
        elif (pattern := formula.known_pattern) is not None:
            self._include(pattern.atoms)
        else:
            for part in formula.parts:
                self._include_all(part)

    def _include(self, atoms: list[Atom]) -> None:
        """With those that their definitions and factors bring."""
        for atom in atoms:
            if atom.mark != self._mark:
                atom.mark, atom.column = self._mark, len(self.ordered)
                self.ordered.append(atom)
                if self._atoms is not None:
                    self._atoms[atom.number] = atom
                if atom.definition is not None:
                    self._include_all(atom.definition)
                if atom.is_product():
                    for factor in atom.operands:
                        self._include(factor.atoms)

    def extended(self, formulas: list[Formula]) -> Encoding:
        """Another, not yet closed, that also requires these. The atoms keep their columns."""
        encoding = Encoding()
        encoding.ordered.extend(self.ordered)
        encoding.formulas.extend(self.formulas)
        for formula in formulas:
            encoding.require(formula)
        return encoding

    def definitions(self) -> list[Formula]:
        return [atom.definition for atom in self.ordered if atom.definition is not None]

    def close(self) -> list[Formula]:
        """All that must hold, the atoms' definitions first."""
        return self.definitions() + self.formulas

    def products(self) -> list[list[int]]:
        """The column of each product, then those of its factors, the most varying last."""
        self._mark_atoms()
        return [self._product(atom) for atom in self.ordered if atom.is_product()]

    def _product(self, atom: Atom) -> list[int]:
        columns = [atom.column]
        for operand in atom.operands:
            factor, place = operand.atoms[0], len(columns)
            columns.append(factor.column)
            while place > 1 and self.ordered[columns[place - 1]].depth > factor.depth:
                columns[place] = columns[place - 1]
                place -= 1
                columns[place] = factor.column
        return columns

    def region(self, formulas: list[Formula], method: str) -> IntegerSet:
        rows = Conjunction([])
        for formula in formulas:
            self.sort_into(formula, rows)
        return Space(len(self.ordered), self.products(), method).region(rows)

    def sort_into(self, formula: Formula, rows: Conjunction) -> None:
        """As its clause would, without making that."""
        if formula.kind == AT_LEAST:
            rows.inequalities.append(self.form(formula.linear))
        elif formula.kind == IS_ZERO:
            rows.equations.append(self.form(formula.linear))
        elif formula.kind == ALL:
            for part in formula.parts:
                self.sort_into(part, rows)
        else:
            rows.waiting.append(_Deferred(self, formula))

    def row(self, linear: Linear) -> Row:
        row = [0] * (len(self.ordered) + 1)
        row[0] = linear.constant
        for position, atom in enumerate(linear.atoms):
            row[self.column(atom) + 1] = linear.coefficients[position]
        return row

    def form(self, linear: Linear) -> Inequality:
        """Most are plain, and need no row."""
        self._mark_atoms()
        positive = negative = steep = 0
        coefficients = linear.coefficients
        for position, atom in enumerate(linear.atoms):
            if atom.mark != self._mark:
                raise KeyError(atom.number)
            coefficient, bit = coefficients[position], 2 << atom.column
            if coefficient > 0:
                positive |= bit
            else:
                negative |= bit
            if coefficient > 1 or coefficient < -1:
                steep |= bit
        form = Inequality(len(self.ordered) + 1, linear.constant, positive, negative)
        return form if steep == 0 else form.with_row(self.row(linear), steep)

    def clause(self, formula: Formula) -> Clause:
        if formula.kind >= NONZERO:
            return _Deferred(self, formula)
        return comparison(formula.kind, self.form(formula.linear))

    def formula(self, clause: Clause) -> Formula:
        """What a clause over these columns means."""
        if clause.kind >= ALL:
            return Formula(clause.kind, ZERO, [self.formula(part) for part in clause.cases()])
        linear = constant(clause.form.constant)
        for column, atom in enumerate(self.ordered, 1):
            linear = linear.plus(atom.value, clause.form.row[column])
        return Formula(clause.kind, linear, [])

    def holds(self, formula: Formula, point: list[int]) -> bool:
        """Whether it plainly does at a point. An undefined atom with no column can make it."""
        self._mark_atoms()
        return self._holds(formula, point)

    def _holds(self, formula: Formula, point: list[int]) -> bool:
        kind = formula.kind
        if kind >= ALL:
            wanted = kind == ANY
            for part in formula.parts:
                if self._holds(part, point) == wanted:
                    return wanted
            return not wanted
        linear = formula.linear
        total, coefficients = linear.constant, linear.coefficients
        for position, atom in enumerate(linear.atoms):
            if atom.mark != self._mark:
                return not any(each.mark != self._mark and _is_bound(each) for each in linear.atoms)
            value = point[atom.column]
            if value != 0:
                total += times(coefficients[position], value)
        return total >= 0 if kind == AT_LEAST else (total == 0) == (kind == IS_ZERO)

    def describe(self, formula: Formula, shapes: list[object], columns: list[int]) -> None:
        """Appends what tells the formula's clause from any other."""
        self._mark_atoms()
        if formula.kind >= ALL:
            pattern = formula.pattern()
            shapes.append(pattern.text)
            atoms = pattern.atoms
        else:
            linear = formula.linear
            shapes.append(4 * len(linear.atoms) + formula.kind)
            shapes.append(linear.constant)
            shapes.extend(linear.coefficients)
            atoms = linear.atoms
        for atom in atoms:
            columns.append(atom.column)


def _is_bound(atom: Atom) -> bool:
    return atom.modelled or atom.arithmetic != "" or atom.definition is not None


@mypyc_attr(acyclic=True)
class _Deferred(Clause):
    """The clause of a formula with parts or cases."""

    def __init__(self, encoding: Encoding, formula: Formula) -> None:
        super().__init__(ALL if formula.kind == ALL else ANY, NO_FORM, NO_PARTS)
        self._encoding = encoding
        self._formula = formula

    def holds(self, point: list[int]) -> bool:
        return self._encoding.holds(self._formula, point)

    def rows(self) -> Conjunction:
        if self._rows is None and self.kind == ALL:
            self._rows = Conjunction([])
            self._encoding.sort_into(self._formula, self._rows)
        return self._rows or super().rows()

    def cases(self) -> list[Clause]:
        if self.parts is NO_PARTS:
            encoding, formula = self._encoding, self._formula
            if formula.kind == NONZERO:
                form = encoding.form(formula.linear)
                above, below = form.scaled(1, -1), form.scaled(-1, -1)
                self.parts = [comparison(AT_LEAST, above), comparison(AT_LEAST, below)]
            else:
                self.parts = [encoding.clause(part) for part in formula.parts]
        return self.parts
