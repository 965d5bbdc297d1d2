"""Fourier-Motzkin elimination for many conjunctions that share most of their comparisons.

Atoms are eliminated over the rationals, and each result is rounded to whole numbers. Without i,
1 <= i and i + k <= n give k <= n - 1. A comparison becomes a *row* once, and two rows are combined
once, so a conjunction that is like an earlier one needs no arithmetic.

Invariant: the result holds wherever the conjunction does.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import AT_LEAST, IS_ZERO, TRUE, Formula, is_zero, nonnegative
from depana.frontends.symbolic.linear import Atom, Key

MAX_COMPARISONS: Final = 200
_ROW_BITS: Final = 30  # far more rows than the limits allow


@mypyc_attr(acyclic=True)
class _Tally:
    """A number that is valid in one pass over the rows, and so needs no clearing."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.pass_number = 0
        self.value = 0


@mypyc_attr(acyclic=True)
class _Row:
    """`unknowns` are its atoms that are to go. Rows that differ in a constant share a `place`."""

    def __init__(self, number: int, formula: Formula, place: _Tally) -> None:
        self.number = number
        self.formula = formula
        self.place = place
        self.is_equation = formula.kind == IS_ZERO
        self.constant = formula.linear.constant
        self.unknowns: list[_Tally] = []
        self.coefficients: list[int] = []
        self.mask = 0  # of the unknowns' numbers

    def coefficient(self, unknown: _Tally) -> int:
        for position, each in enumerate(self.unknowns):
            if each is unknown:
                return self.coefficients[position]
        return 0


class Eliminator:
    def __init__(self, is_kept: Callable[[Atom], bool]) -> None:
        self._is_kept = is_kept
        self._rows: dict[Formula, _Row] = {}
        self._by_key: dict[Key, _Row] = {}
        self._places: dict[Key, _Tally] = {}
        self._unknowns: dict[Atom, _Tally | None] = {}
        self._combinations: list[dict[int, _Row]] = []  # by unknown, then by pair of rows
        self._passes = 0

    def eliminated(self, comparisons: list[Formula]) -> list[Formula]:
        """What they imply of the kept atoms. Equal comparisons come out as one object."""
        rows = [self._row(each) for each in comparisons]
        while (fewer := self._by_equation(rows) or self._by_bounds(rows)) is not None:
            rows = self._tightest(fewer)
        return [row.formula for row in rows]

    def _by_equation(self, rows: list[_Row]) -> list[_Row] | None:
        """Without the unknown that has the least coefficient in an equation."""
        pivot: _Row | None = None
        least = position = 0
        for row in rows:
            if row.is_equation and least != 1:
                for column, coefficient in enumerate(row.coefficients):
                    size = coefficient if coefficient > 0 else -coefficient
                    if pivot is None or size < least:
                        pivot, least, position = row, size, column
        if pivot is None:
            return None
        unknown = pivot.unknowns[position]
        bit = 1 << unknown.number
        result = [row for row in rows if row.mask & bit == 0]
        for row in rows:
            if row.mask & bit != 0:
                result.append(self._combined(row, pivot, unknown))
        return result

    def _by_bounds(self, rows: list[_Row]) -> list[_Row] | None:
        """Without the unknown that is in the fewest rows."""
        unknown = self._rarest(rows)
        if unknown is None:
            return None
        result: list[_Row] = []
        lowers: list[_Row] = []
        uppers: list[_Row] = []
        bit = 1 << unknown.number
        for row in rows:
            if row.mask & bit == 0:
                result.append(row)
            else:
                (lowers if row.coefficient(unknown) > 0 else uppers).append(row)
        for lower in lowers:
            for upper in uppers:
                result.append(self._combined(lower, upper, unknown))
        return result

    def _rarest(self, rows: list[_Row]) -> _Tally | None:
        self._passes += 1
        present: list[_Tally] = []
        for row in rows:
            for unknown in row.unknowns:
                if unknown.pass_number != self._passes:
                    unknown.pass_number, unknown.value = self._passes, 0
                    present.append(unknown)
                unknown.value += 1
        rarest: _Tally | None = None
        for unknown in present:
            if rarest is None or unknown.value < rarest.value:
                rarest = unknown
        return rarest

    def _tightest(self, rows: list[_Row]) -> list[_Row]:
        """Of inequalities that differ only in their constant, the strongest."""
        self._passes += 1
        kept: list[_Row] = []
        for row in rows:
            place = row.place
            if place.pass_number == self._passes:
                if row.constant < kept[place.value].constant:
                    kept[place.value] = row
            elif row.formula is not TRUE:
                place.pass_number, place.value = self._passes, len(kept)
                kept.append(row)
        return kept if len(kept) <= MAX_COMPARISONS else kept[:MAX_COMPARISONS]

    def _combined(self, row: _Row, pivot: _Row, unknown: _Tally) -> _Row:
        known, pair = self._combinations[unknown.number], (row.number << _ROW_BITS) + pivot.number
        found = known.get(pair)
        if found is None:
            mine, theirs = row.coefficient(unknown), pivot.coefficient(unknown)
            scaled = row.formula.linear.times(theirs if theirs > 0 else -theirs)
            total = scaled.plus(pivot.formula.linear, -mine if theirs > 0 else mine)
            formula = is_zero(total) if row.is_equation else nonnegative(total)
            found = known[pair] = self._row_like(formula)
        return found

    def _row(self, formula: Formula) -> _Row:
        row = self._rows.get(formula)
        if row is None:
            row = self._rows[formula] = self._row_like(formula)
        return row

    def _row_like(self, formula: Formula) -> _Row:
        row = self._by_key.get(formula.key())
        if row is None:
            linear = formula.linear
            key = linear.terms() if formula.kind == AT_LEAST else formula.key()
            place = self._places.get(key)
            if place is None:
                place = self._places[key] = _Tally(len(self._places))
            row = self._by_key[formula.key()] = _Row(len(self._by_key), formula, place)
            for position, atom in enumerate(linear.atoms):
                unknown = self._unknown(atom)
                if unknown is not None:
                    row.unknowns.append(unknown)
                    row.coefficients.append(linear.coefficients[position])
                    row.mask |= 1 << unknown.number
        return row

    def _unknown(self, atom: Atom) -> _Tally | None:
        if atom not in self._unknowns:
            self._unknowns[atom] = None
            if not self._is_kept(atom):
                self._unknowns[atom] = _Tally(len(self._combinations))
                self._combinations.append({})
        return self._unknowns[atom]
