"""The atoms of one routine, and the arithmetic that makes new ones.

Equal functions of equal operands are one atom. Each operation that is not linear gets an atom with
an exact definition: `n/2`, rounded toward zero, is q with r = n - 2q, -1 <= r <= 1, and r of n's
sign. A product of atoms is an atom with no definition; `systems.products` reasons about those.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.symbolic.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    any_of,
    at_most,
    either,
    equal,
    is_zero,
    nonnegative,
    within,
)
from depana.frontends.symbolic.linear import ONE, ZERO, Atom, Key, Linear, constant

MODELLED: Final = frozenset(
    ["*", "floor", "truncate", "quotient", "max", "min", "choose", "wrap", "table"]
)
VALUE_OF: Final = "value of "  # begins the operator of a scalar's unknown value
# Past these, a value is taken as unknown: systems stay small whatever the program does.
MAX_PRODUCT_TERMS: Final = 64
MAX_PRODUCT_DEGREE: Final = 8
MAX_WEIGHT: Final = 48
MAX_CHOICE_WEIGHT: Final = 8
MAX_NESTING: Final = 40
MAX_TABLE: Final = 32


class Atoms:
    def __init__(self) -> None:
        self._count = 0
        self._all: list[Atom] = []
        self._derived: dict[Key, Atom] = {}
        self._nesting: dict[int, int] = {}

    def leaf(self, depth: int, name: str = "") -> Atom:
        return self.numbered(self.reserve(), depth, name)

    def reserve(self) -> int:
        """The number of a leaf that may be made later."""
        self._count += 1
        return self._count

    def numbered(self, number: int, depth: int, name: str) -> Atom:
        atom = Atom(number, depth, name)
        self._all.append(atom)
        return atom

    def __del__(self) -> None:
        self.loosen()

    def loosen(self) -> None:
        """Lets go of all atoms, once their routine is done with."""
        for atom in self._all:
            atom.release()
        self._all, self._derived = [], {}

    def datum(self, depth: int, name: str = "") -> Atom:
        """A leaf whose value comes from outside the arithmetic."""
        atom = self.leaf(depth, name)
        atom.is_data = True
        return atom

    def derived(
        self,
        operator: str,
        operands: tuple[Linear, ...],
        name: str = "",
        condition: Formula | None = None,
    ) -> Atom:
        """The atom for `operator(operands)`; an operator not in MODELLED is an unknown function."""
        parts: list[object] = [operator, None if condition is None else condition.key()]
        for operand in operands:
            parts.append(operand.key())
        key = tuple(parts)
        atom = self._derived.get(key)
        if atom is None:
            atom = self._derived[key] = self._make(operator, operands, name, condition)
        return atom

    def _make(
        self, operator: str, operands: tuple[Linear, ...], name: str, condition: Formula | None
    ) -> Atom:
        depth = 0 if condition is None else condition.depth
        weight = 0 if condition is None else weight_of(condition)
        nesting, is_data = 0, False
        for operand in operands:
            for inner in operand.atoms:
                depth = max(depth, inner.depth)
                weight += inner.weight
                is_data = is_data or inner.is_data
                nesting = max(nesting, self._nesting.get(inner.number, 0))
        atom = self.leaf(depth, name)
        if nesting >= MAX_NESTING or (operator in MODELLED and weight > MAX_WEIGHT):
            return atom
        self._nesting[atom.number] = nesting + 1
        atom.is_data = is_data
        atom.operator, atom.operands, atom.condition = operator, operands, condition
        if operator in MODELLED:
            atom.modelled = True
            atom.weight = weight + (len(operands) // 4 + 1)
            atom.definition = self._definition(atom)
        return atom

    def _definition(self, atom: Atom) -> Formula | None:
        value, first, second = atom.value, atom.operands[0], atom.operands[1]
        if atom.operator == "floor":
            return within(first.plus(value, -second.constant), 0, second.constant - 1)
        if atom.operator == "truncate":
            rest, most = first.plus(value, -second.constant), second.constant - 1
            signed = either(nonnegative(first), nonnegative(rest), at_most(rest, ZERO))
            return all_of([within(rest, -most, most), signed])
        if atom.operator == "quotient":
            rest = first.minus(self.multiply(second, value))
            cases = [is_zero(second)]
            for sign in (1, -1):
                for side in (1, -1):
                    divisor, left = second.times(sign), rest.times(side)
                    bounds = [first.times(side), left, divisor.minus(left).shifted(-1)]
                    cases.append(all_of([nonnegative(bound) for bound in bounds]))
            return any_of(cases)
        if atom.operator == "max":
            attained = any_of([at_most(value, first), at_most(value, second)])
            return all_of([at_most(first, value), at_most(second, value), attained])
        if atom.operator == "min":
            attained = any_of([at_most(first, value), at_most(second, value)])
            return all_of([at_most(value, first), at_most(value, second), attained])
        if atom.operator == "wrap":
            size = atom.operands[2].constant
            turns = self.floor_divided(first.minus(second), size)
            return all_of([equal(value, first.plus(turns, -size)), type_limits(first)])
        if atom.operator == "table":
            last = len(atom.operands) - 2
            places = [at_most(first, ZERO), *[is_zero(first.shifted(-k)) for k in range(1, last)]]
            places.append(nonnegative(first.shifted(-last)))
            pairs = zip(places, atom.operands[1:], strict=True)
            return any_of([all_of([place, equal(value, entry)]) for place, entry in pairs])
        if atom.condition is not None:
            return either(atom.condition, equal(value, first), equal(value, second))
        return None

    def multiply(self, left: Linear, right: Linear) -> Linear:
        if not left.atoms:
            return right.times(left.constant)
        if not right.atoms:
            return left.times(right.constant)
        if len(left.atoms) * len(right.atoms) > MAX_PRODUCT_TERMS:
            return self.derived("product", (left, right)).value
        total = right.times(left.constant).plus(left.shifted(-left.constant), right.constant)
        for position, one in enumerate(left.atoms):
            for other_position, other in enumerate(right.atoms):
                factor = left.coefficients[position] * right.coefficients[other_position]
                total = total.plus(self.monomial(factors_of(one) + factors_of(other)), factor)
        return total

    def monomial(self, factors: list[Atom]) -> Linear:
        if len(factors) < 2:
            return factors[0].value if factors else ONE
        ordered = tuple([atom.value for atom in sorted(factors, key=_number)])
        return self.derived("*" if len(factors) <= MAX_PRODUCT_DEGREE else "product", ordered).value

    def floor_divided(self, value: Linear, divisor: int) -> Linear:
        """`value / divisor` rounded down, for a positive divisor."""
        if _divides_atoms(divisor, value):
            quotients = [coefficient // divisor for coefficient in value.coefficients]
            return Linear(value.constant // divisor, value.atoms, quotients)
        return self.derived("floor", (value, constant(divisor))).value

    def truncated(self, value: Linear, divisor: int) -> Linear:
        """`value / divisor` rounded toward zero, for a divisor that is not 0."""
        if divisor < 0:
            return self.truncated(value, -divisor).times(-1)
        if _divides_atoms(divisor, value) and value.constant % divisor == 0:
            return self.floor_divided(value, divisor)
        if not value.atoms:
            quotient = abs(value.constant) // divisor
            return constant(quotient if value.constant > 0 else -quotient)
        return self.derived("truncate", (value, constant(divisor))).value

    def modulo(self, value: Linear, divisor: int) -> Linear:
        """The remainder with the sign of a divisor that is not 0."""
        if divisor < 0:
            return self.modulo(value.times(-1), -divisor).times(-1)
        return value.plus(self.floor_divided(value, divisor), -divisor)

    def extreme(self, operator: str, left: Linear, right: Linear) -> Linear:
        """The "min" or "max" of the two."""
        difference = left.minus(right)
        if not difference.atoms:
            return left if (difference.constant > 0) == (operator == "max") else right
        return self.derived(operator, (left, right)).value

    def choose(self, condition: Formula, then: Linear, otherwise: Linear, name: str = "") -> Linear:
        if condition is TRUE or then.same(otherwise):
            return then
        if condition is FALSE:
            return otherwise
        weight = weight_of(condition) + _linear_weight(then) + _linear_weight(otherwise)
        is_small = weight <= MAX_CHOICE_WEIGHT and not (_is_lost(then) or _is_lost(otherwise))
        operator = "choose" if is_small or (_is_flag(then) and _is_flag(otherwise)) else "merge"
        atom = self.derived(operator, (then, otherwise), name, condition)
        if operator == "merge" and not (_has_data(then) and _has_data(otherwise)):
            atom.is_data = atom.is_data and _tests_data(condition)  # else it may never be the data
        return atom.value

    def entry(self, table: tuple[int, ...], offset: Linear, name: str) -> Linear | None:
        """An element of a table of constants. Past either end, it is taken as that end's."""
        if not offset.atoms or len(table) == 1:
            return constant(table[max(0, min(offset.constant, len(table) - 1))])
        if len(table) > MAX_TABLE:
            return None
        return self.derived("table", (offset, *[constant(each) for each in table]), name).value

    def wrapped(self, value: Linear, low: int, high: int, name: str) -> Linear:
        """`value` reduced into the range of a type."""
        size = high - low + 1
        for inner in value.atoms:
            if inner.operator == "wrap" and inner.operands[2].equals(size):  # once is enough
                value = _by_cases(value, inner, 0)
        if not value.atoms:
            return constant((value.constant - low) % size + low)
        atom = self.derived("wrap", (value, constant(low), constant(size)), name)
        atom.limits = (low, high)
        return atom.value


def _number(atom: Atom) -> int:
    return atom.number


def _divides_atoms(divisor: int, value: Linear) -> bool:
    return all(coefficient % divisor == 0 for coefficient in value.coefficients)


def _linear_weight(linear: Linear) -> int:
    weight = 0
    for atom in linear.atoms:
        weight += atom.weight
    return weight


def weight_of(formula: Formula) -> int:
    if not formula.parts:
        return 1 + _linear_weight(formula.linear)
    weight = 0
    for part in formula.parts:
        weight += weight_of(part)
    return weight


def _has_data(value: Linear) -> bool:
    return any(atom.is_data for atom in value.atoms)


def _tests_data(formula: Formula) -> bool:
    return _has_data(formula.linear) or any(_tests_data(part) for part in formula.parts)


def _is_lost(value: Linear) -> bool:
    """Whether it rests on a variable that something unknown has written, so may be anything."""
    return any(
        atom.operator == "merge" or (atom.operands and atom.operator.startswith(VALUE_OF))
        for atom in value.atoms
    )


def _is_flag(value: Linear) -> bool:
    """Whether it is one of a few constants, as an error code or a logical variable is."""
    if not value.atoms:
        return True
    atom = value.atoms[0]
    if len(value.atoms) > 1 or atom.operator != "choose":
        return False
    return _is_flag(atom.operands[0]) and _is_flag(atom.operands[1])


def factors_of(atom: Atom) -> list[Atom]:
    return [factor.atoms[0] for factor in atom.operands] if atom.operator == "*" else [atom]


def type_limits(value: Linear) -> Formula:
    """That each of its atoms is within the range of its type."""
    facts: list[Formula] = []
    for atom in value.atoms:
        limits = atom.limits
        if limits is not None:
            facts.append(within(atom.value, limits[0], limits[1]))
    return all_of(facts)


def _by_cases(value: Linear, atom: Atom, operand: int) -> Linear:
    return value.without(atom).plus(atom.operands[operand], value.coefficient(atom))


def nonnegative_by_cases(value: Linear) -> Formula:
    """`value >= 0`, with a MIN, MAX or flag in it spelt out: `i <= min(a, b)` is two bounds."""
    for position, atom in enumerate(value.atoms):
        if atom.operator == "max" or atom.operator == "min":
            if _linear_weight(value) > 4:
                break
            cases = [nonnegative_by_cases(_by_cases(value, atom, k)) for k in range(2)]
            rising = (value.coefficients[position] > 0) == (atom.operator == "max")
            return any_of(cases) if rising else all_of(cases)
        if atom.condition is not None and _is_flag(value):
            then = nonnegative_by_cases(_by_cases(value, atom, 0))
            return either(atom.condition, then, nonnegative_by_cases(_by_cases(value, atom, 1)))
    return nonnegative(value)


def zero_by_cases(value: Linear) -> Formula:
    """`value == 0`; for a flag, the conditions under which it was set so."""
    if value.atoms and _is_flag(value):
        atom = value.atoms[0]
        assert atom.condition is not None
        then = zero_by_cases(_by_cases(value, atom, 0))
        return either(atom.condition, then, zero_by_cases(_by_cases(value, atom, 1)))
    return is_zero(value)
