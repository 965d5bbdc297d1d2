"""An inequality with its signs as masks, so that most questions about it cost one operation.

Nearly all rows of real code are *plain*: their coefficients are 0, 1 and -1. The masks then say
all, and a sum of two rows is a few operations on machine words. `1 + x - y` plus `y - z` has the
positive {x} and the negative {z}. Where a sum is not plain, it has a list of coefficients too.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from depana.solver.native import mypyc_attr
from depana.solver.rows import Row, divided, gcd, scaled, times

if TYPE_CHECKING:
    from mypy_extensions import i64


@mypyc_attr(acyclic=True)
class Inequality:
    """`row >= 0`. In a problem, it is in lowest terms (Sogno 6.1.4). Never changed.

    `positive` and `negative` are the columns of each sign, `steep` those other than 0, 1 and -1.
    An equation is held in the same way until it is eliminated.
    """

    def __init__(self, length: i64, constant: int, positive: int, negative: int) -> None:
        self.length = length
        self.constant = constant
        self.positive = positive
        self.negative = negative
        self.used = positive | negative
        self.steep = 0
        self._row: Row | None = None

    @property
    def row(self) -> Row:
        row = self._row
        if row is None:
            row = self._row = [0] * self.length
            row[0], rest = self.constant, self.used
            while rest != 0:
                column = rest.bit_length() - 1
                bit = 1 << column
                row[column] = 1 if self.positive & bit != 0 else -1
                rest ^= bit
        return row

    def with_row(self, row: Row, steep: int) -> Inequality:
        """Completes one that is not plain."""
        self._row, self.steep = row, steep
        return self

    def coefficient(self, column: int) -> int:
        bit = 1 << column
        if self.steep & bit != 0:
            return self.row[column]
        return 1 if self.positive & bit != 0 else -1 if self.negative & bit != 0 else 0

    def value_at(self, values: Row, nonzero: int) -> int:
        """At a point, which has no entry for the constant. Only the columns in the mask count."""
        total, rest = self.constant, self.used & nonzero
        while rest != 0:
            column = rest.bit_length() - 1
            bit, value = 1 << column, values[column - 1]
            rest ^= bit
            if self.steep & bit != 0:
                total += times(self.row[column], value)
            elif self.positive & bit != 0:
                total += value
            else:
                total -= value
        return total

    def scaled(self, sign: int, amount: int) -> Inequality:
        """1 or -1 times its row, plus the amount."""
        constant = times(sign, self.constant) + amount
        if self.steep != 0:
            row = scaled(self.row, sign)
            row[0] = constant
            return as_given(row)
        positive = self.positive if sign > 0 else self.negative
        return Inequality(self.length, constant, positive, self.used ^ positive)

    def is_parallel(self, other: Inequality, sign: int) -> bool:
        """Whether the coefficients are `sign` times those of `other`, over the same columns."""
        if self.steep != other.steep:
            return False
        if self.positive != (other.positive if sign > 0 else other.negative):
            return False
        if self.steep != 0:
            mine, theirs = self.row, other.row
            for column in range(1, len(mine)):
                if mine[column] != times(sign, theirs[column]):
                    return False
        return True

    def plus(self, other: Inequality, factor: int) -> Inequality:
        """With a multiple of the other added, and not yet divided."""
        if factor == 1:
            positive, negative = other.positive, other.negative
        elif factor == -1:
            positive, negative = other.negative, other.positive
        else:
            return self._steep_sum(other, factor)
        if self.steep | other.steep | self.positive & positive | self.negative & negative != 0:
            return self._steep_sum(other, factor)
        gone = self.used & other.used
        return Inequality(
            self.length,
            self.constant + other.constant if factor > 0 else self.constant - other.constant,
            (self.positive | positive) ^ gone,
            (self.negative | negative) ^ gone,
        )

    def _steep_sum(self, other: Inequality, factor: int) -> Inequality:
        row, rest = self.row.copy(), other.used
        row[0] = constant = self.constant + times(factor, other.constant)
        positive, negative, steep = self.positive & ~rest, self.negative & ~rest, self.steep & ~rest
        while rest != 0:
            column = rest.bit_length() - 1
            bit = 1 << column
            rest ^= bit
            row[column] = entry = row[column] + times(factor, other.coefficient(column))
            if entry > 0:
                positive |= bit
            elif entry < 0:
                negative |= bit
            if entry > 1 or entry < -1:
                steep |= bit
        return Inequality(self.length, constant, positive, negative).with_row(row, steep)

    def lacks_unit(self) -> bool:
        """Whether it has coefficients, but none of 1 or -1."""
        return self.steep != 0 and self.steep == self.used

    def in_lowest_terms(self) -> Inequality:
        if not self.lacks_unit():
            return self
        row, rest = self.row, self.used
        divisor = largest = 0
        while rest != 0 and divisor != 1:
            column = rest.bit_length() - 1
            rest ^= 1 << column
            divisor, largest = gcd(divisor, row[column]), max(largest, abs(row[column]))
        if divisor == 1:
            return self
        if divisor == largest:
            return Inequality(self.length, self.constant // divisor, self.positive, self.negative)
        return as_given(divided(row, divisor))


def as_given(row: Row) -> Inequality:
    """Not yet divided."""
    positive = negative = steep = 0
    length: i64 = len(row)
    column: i64 = 1
    while column < length:
        if row[column] != 0:  # compiled, a mere comparison counts no reference
            coefficient, bit = row[column], 1 << int(column)
            if coefficient > 0:
                positive |= bit
            else:
                negative |= bit
            if coefficient > 1 or coefficient < -1:
                steep |= bit
        column += 1
    return Inequality(length, row[0], positive, negative).with_row(row, steep)
