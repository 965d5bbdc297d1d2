"""Arithmetic on rows: `[c, a1, ..., an]` stands for `c + a1*x1 + ... + an*xn`.

*Values* are laid out alike, `[1, x1, ..., xn]`, so that a row's value is a dot product.
A *mask* is a set of columns, with bit k for column k.

The loops are shaped for mypyc: walking a list beats indexing it, and `+=` on an entry is slow.
"""

import math
from typing import Final

Row = list[int]

_MACHINE_SIZED: Final = 1 << 30
_MOST_BITS: Final = 2000


def gcd(a: int, b: int) -> int:
    """Euclid's algorithm; compiled, the loop beats the library call on small numbers."""
    if a < 0:
        a = -a
    if b < 0:
        b = -b
    if b > _MACHINE_SIZED:
        return math.gcd(a, b)
    while b != 0:
        a, b = b, a % b
    return a


def times(a: int, b: int) -> int:
    """`a * b`. Compiled code multiplies in a register only where neither factor is negative."""
    if a < 0:
        return -a * -b if b < 0 else -(-a * b)
    return -(a * -b) if b < 0 else a * b


def content(row: Row) -> int:
    """The GCD of the coefficients, without the constant; 0 if there are none."""
    divisor = 0
    for column, entry in enumerate(row):
        if entry != 0 and column != 0:
            divisor = gcd(divisor, entry)
            if divisor == 1:
                break
    return divisor


def dot(row: Row, values: Row) -> int:
    total = 0
    for column, entry in enumerate(row):
        if entry != 0:
            total += times(entry, values[column])
    return total


def negated(row: Row) -> Row:
    return scaled(row, -1)


def scaled(row: Row, factor: int) -> Row:
    """A new row."""
    result = row.copy()
    if factor != 1:
        for column, entry in enumerate(row):
            if entry != 0:
                result[column] = times(factor, entry)
    return result


def divided(row: Row, divisor: int) -> Row:
    """Every entry rounded down."""
    result = row.copy()
    for column, entry in enumerate(row):
        if entry != 0:
            result[column] = entry // divisor
    return result


def add_multiple(target: Row, factor: int, row: Row) -> None:
    """`target += factor * row`, in place."""
    for column, entry in enumerate(row):
        if entry != 0:
            target[column] = target[column] + times(factor, entry)


def combined(first_factor: int, first: Row, second_factor: int, second: Row) -> Row:
    result = scaled(first, first_factor)
    add_multiple(result, second_factor, second)
    return result


def substituted(row: Row, column: int, value: Row) -> Row:
    """The row with `value` put for the variable of `column`, which `value` may use anew."""
    factor = row[column]
    if factor == 0:
        return row
    result = row.copy()
    result[column] = 0
    add_multiple(result, factor, value)
    return result


def unit_row(width: int, column: int) -> Row:
    """The variable of `column` alone; for column 0, the constant 1 and the values of the origin."""
    row = [0] * (width + 1)
    row[column] = 1
    return row


def nearest(numerator: int, denominator: int) -> int:
    """The integer nearest to a quotient."""
    return (numerator + numerator + denominator) // (denominator + denominator)


def ceiling(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


def all_integer_cut(row: Row, divisor: int) -> Row:
    """Gomory's cut of `row >= 0` (Sogno (47)).

    Valid where each variable is non-negative or has a coefficient that `divisor` divides: rounding
    coefficients up only raises the left side, which is then an integer but for its constant.
    """
    cut = [ceiling(entry, divisor) for entry in row]
    cut[0] = row[0] // divisor
    return cut


def is_swollen(row: Row) -> bool:
    """Whether a row has outgrown all use. Cuts that go nowhere can square its entries each time."""
    return any(entry.bit_length() > _MOST_BITS for entry in row)


def last_column(mask: int) -> int:
    return mask.bit_length() - 1


def columns_of(mask: int) -> list[int]:
    return [column for column in range(1, mask.bit_length()) if (mask >> column) & 1]
