"""The IR's integer operators on linears, exactly, where that is possible."""

from __future__ import annotations

from typing import Final

from frontends.symbolic.atoms import Atoms
from frontends.symbolic.linear import ONE, Linear, constant

MAX_SHIFT: Final = 128
MAX_EXPONENT: Final = 4


def integer_result(atoms: Atoms, operator: str, operands: list[Linear]) -> Linear | None:
    """The value before any wrapping, or None if it is not modelled."""
    if not operands:
        return None
    first = operands[0]
    if len(operands) == 1:
        return _unary(atoms, operator, first)
    if operator == "min" or operator == "max":
        for other in operands[1:]:
            first = atoms.extreme(operator, first, other)
        return first
    if len(operands) != 2:
        return None
    second = operands[1]
    if operator == "+":
        return first.plus(second)
    if operator == "-":
        return first.minus(second)
    if operator == "*":
        return atoms.multiply(first, second)
    if not second.atoms:
        return _by_constant(atoms, operator, first, second.constant)
    if not first.atoms and operator in ("&", "|", "^"):
        return _by_constant(atoms, operator, second, first.constant)
    return None


def _unary(atoms: Atoms, operator: str, value: Linear) -> Linear | None:
    if operator == "convert" or operator == "+":
        return value
    if operator == "neg":
        return value.times(-1)
    if operator == "~":
        return value.times(-1).shifted(-1)
    return atoms.extreme("max", value, value.times(-1)) if operator == "abs" else None


def _by_constant(atoms: Atoms, operator: str, value: Linear, number: int) -> Linear | None:
    if operator in ("/", "rem", "modulo") and number != 0:
        if operator == "modulo":
            return atoms.modulo(value, number)
        quotient = atoms.truncated(value, number)
        return quotient if operator == "/" else value.plus(quotient, -number)
    if operator in ("<<", ">>") and 0 <= number <= MAX_SHIFT:
        scale = 1 << number
        return value.times(scale) if operator == "<<" else atoms.floor_divided(value, scale)
    if operator == "**" and 0 <= number <= (MAX_EXPONENT if value.atoms else MAX_SHIFT):
        if abs(value.constant).bit_length() > MAX_SHIFT:
            return None
        power = ONE
        for _ in range(number):
            power = atoms.multiply(power, value)
        return power
    return _bitwise(atoms, operator, value, number) if operator in ("&", "|", "^") else None


def _bitwise(atoms: Atoms, operator: str, value: Linear, mask: int) -> Linear | None:
    """From `x & mask`, by x | m = x + m - (x & m) and x ^ m = x + m - 2(x & m)."""
    if not value.atoms:
        common = constant(value.constant & mask)
    elif mask >= 0 and mask & (mask + 1) == 0:
        common = atoms.modulo(value, mask + 1)
    elif mask < 0 and ~mask & -mask == 0:
        common = value.minus(atoms.modulo(value, -mask))
    elif mask > 0 and mask & (mask - 1) == 0:
        common = atoms.modulo(value, 2 * mask).minus(atoms.modulo(value, mask))
    else:
        return None
    if operator == "&":
        return common
    return value.shifted(mask).plus(common, -1 if operator == "|" else -2)


def interval_of(value: Linear) -> tuple[int, int] | None:
    """Its range, from the types of its atoms alone."""
    low = high = value.constant
    for position, atom in enumerate(value.atoms):
        limits = atom.limits
        if limits is None:
            return None
        ends = (value.coefficients[position] * limits[0], value.coefficients[position] * limits[1])
        low, high = low + min(ends), high + max(ends)
    return low, high
