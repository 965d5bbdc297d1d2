"""Integer values as linear forms over atoms.

Vocabulary: an *atom* is an integer that is not taken apart: a loop index, a variable's value on
entry, `n/2`, `nx*j`, an array element. A *linear* is a constant plus multiples of atoms.

Invariant: an atom of depth d has one value throughout an iteration of the d-th loop around it, and
one of depth 0 throughout a call. In `do j; do i; a(2*i + idx(j) + n)` the subscript is a linear in
`i` (depth 2), `idx(j)` (depth 1) and `n` (depth 0).

An atom may be defined by a *formula* on linears, so that class stands here too; `formula` builds
them.
"""

from __future__ import annotations

import marshal
from typing import Final

from depana.frontends.records import mypyc_attr

Key = tuple[object, ...]

# The kinds of formula.
AT_LEAST: Final = 0  # linear >= 0
IS_ZERO: Final = 1
NONZERO: Final = 2
ALL: Final = 3
ANY: Final = 4

_UNIT: Final = [1]
_MINUS_UNIT: Final = [-1]
# No list of a linear or a formula is ever changed, so they are shared.
_NO_ATOMS: Final[list[Atom]] = []
_NO_NUMBERS: Final[list[int]] = []
NO_PARTS: Final[list[Formula]] = []

LITERAL: Final = "constant "  # begins the operator of a constant that is no integer


@mypyc_attr(acyclic=True)
class Atom:
    """A leaf (no `operator`), or a function of `operands` and `condition` alone.

    Its value and its definition refer back to it, unseen by the cycle collector: see `release`.
    """

    __deletable__ = ("definition",)

    def __init__(self, number: int, depth: int, name: str) -> None:
        self.number = number
        self.depth = depth
        self.name = name
        self.operator = ""
        self.operands: tuple[Linear, ...] = ()
        self.condition: Formula | None = None
        # What holds of it wherever it is used.
        self.definition: Formula | None = None
        # Whether every value that the definition and the guards allow does occur.
        self.modelled = False
        # A proof may choose its value: it is an input, or the outcome of a test on data.
        self.is_input = False
        self.is_data = False  # it comes from memory, input or a call, and not from arithmetic alone
        self.is_load = False  # it is the contents of the cell that its operands select
        self.is_count = False  # it numbers the iterations of a loop whose end is not known
        self.is_foregone = False  # a jump that no data decide, so it may well always be taken
        self.arithmetic = ""  # the integer operator that it applies, where that is not modelled
        self.missing = ""  # the module or included file that would tell its value
        # The range of its type, where that is known.
        self.limits: tuple[int, int] | None = None
        # For an index or a section's element: its range, and whether it takes all values in it.
        self.low: Linear | None = None
        self.high: Linear | None = None
        self.dense = False
        self.weight = 0  # how many comparisons its definition brings into a system
        # Its column in the `Encoding` that used it last, and that one's mark.
        self.column = self.mark = 0
        self._value: Linear | None = None

    @property
    def value(self) -> Linear:
        value = self._value
        if value is None:
            value = self._value = Linear(0, [self], _UNIT)
        return value

    def release(self) -> None:
        """Breaks those cycles, once its routine is done with. To use a lost definition fails."""
        self._value = None
        if self.definition is not None:
            del self.definition

    def is_product(self) -> bool:
        return len(self.operands) > 1 and self.operator == "*"

    def is_settled(self) -> bool:
        """Whether each value that a system allows it does occur. A new kind of atom is not."""
        return self.modelled or self.is_input

    def take_origin_of(self, other: Atom) -> None:
        self.is_input, self.is_data = other.is_input, other.is_data
        self.is_load, self.is_count = other.is_load, other.is_count
        self.is_foregone, self.arithmetic = other.is_foregone, other.arithmetic
        self.missing = other.missing


@mypyc_attr(acyclic=True)
class Linear:
    """`constant + sum(coefficients[k] * atoms[k])`; atoms ascend by number, no coefficient is 0."""

    def __init__(self, constant: int, atoms: list[Atom], coefficients: list[int]) -> None:
        self.constant = constant
        self.atoms = atoms
        self.coefficients = coefficients
        self._key: Key | None = None
        self._terms: Key | None = None

    def key(self) -> Key:
        """Equal for equal linears."""
        key = self._key
        if key is None:
            key = self._key = self._numbers([self.constant])
        return key

    def terms(self) -> Key:
        """Equal for linears that differ by a constant."""
        terms = self._terms
        if terms is None:
            terms = self._terms = self._numbers([])
        return terms

    def _numbers(self, numbers: list[object]) -> Key:
        for position, atom in enumerate(self.atoms):
            numbers.append(atom.number)
            numbers.append(self.coefficients[position])
        return tuple(numbers)

    def same(self, other: Linear) -> bool:
        return self is other or (self.constant == other.constant and self.has_terms_of(other))

    def has_terms_of(self, other: Linear) -> bool:
        """Whether they differ by a constant."""
        if len(self.atoms) != len(other.atoms):
            return False
        for position, atom in enumerate(self.atoms):
            if atom.number != other.atoms[position].number:
                return False
            if self.coefficients[position] != other.coefficients[position]:
                return False
        return True

    def is_constant(self) -> bool:
        return not self.atoms

    def equals(self, number: int) -> bool:
        return not self.atoms and self.constant == number

    def as_atom(self) -> Atom | None:
        if self.constant == 0 and len(self.atoms) == 1 and self.coefficients[0] == 1:
            return self.atoms[0]
        return None

    def depth(self) -> int:
        deepest = 0
        for atom in self.atoms:
            if atom.depth > deepest:
                deepest = atom.depth
        return deepest

    def coefficient(self, wanted: Atom) -> int:
        for position, atom in enumerate(self.atoms):
            if atom is wanted:
                return self.coefficients[position]
        return 0

    def shifted(self, amount: int) -> Linear:
        return Linear(self.constant + amount, self.atoms, self.coefficients) if amount else self

    def times(self, factor: int) -> Linear:
        if factor == 1:
            return self
        if factor == 0:
            return ZERO
        if not self.atoms:
            return constant(self.constant * factor)
        if factor == -1 and self.coefficients is _UNIT:
            return Linear(-self.constant, self.atoms, _MINUS_UNIT)
        return Linear(self.constant * factor, self.atoms, [factor * c for c in self.coefficients])

    def minus(self, other: Linear) -> Linear:
        return self.plus(other, -1)

    def plus(self, other: Linear, factor: int = 1) -> Linear:
        """`self + factor * other`."""
        if not other.atoms or factor == 0:
            return self.shifted(factor * other.constant)
        if not self.atoms:
            return other.times(factor).shifted(self.constant)
        atoms: list[Atom] = []
        coefficients: list[int] = []
        mine, count = 0, len(self.atoms)
        for theirs, atom in enumerate(other.atoms):
            while mine < count and self.atoms[mine].number < atom.number:
                atoms.append(self.atoms[mine])
                coefficients.append(self.coefficients[mine])
                mine += 1
            coefficient = factor * other.coefficients[theirs]
            if mine < count and self.atoms[mine] is atom:
                coefficient += self.coefficients[mine]
                mine += 1
            if coefficient:
                atoms.append(atom)
                coefficients.append(coefficient)
        while mine < count:
            atoms.append(self.atoms[mine])
            coefficients.append(self.coefficients[mine])
            mine += 1
        return Linear(self.constant + factor * other.constant, atoms, coefficients)

    def without(self, atom: Atom) -> Linear:
        return self.plus(atom.value, -self.coefficient(atom))


def constant(number: int) -> Linear:
    return Linear(number, _NO_ATOMS, _NO_NUMBERS)


ZERO: Final = constant(0)
ONE: Final = constant(1)


@mypyc_attr(acyclic=True)
class Formula:
    def __init__(self, kind: int, linear: Linear, parts: list[Formula]) -> None:
        self.kind = kind
        self.linear = linear
        self.parts = parts
        size, depth = (1 if kind < ALL else 0), linear.depth()
        for part in parts:
            size += part.size
            if part.depth > depth:
                depth = part.depth
        self.size: int = size  # its comparisons
        self.depth: int = depth
        self._key: Key | None = None
        self._negation: Formula | None = None
        self.known_pattern: Pattern | None = None

    def key(self) -> Key:
        key = self._key
        if key is None:
            if self.kind < ALL:
                key = (self.kind, self.linear.key())
            else:
                key = (self.kind, frozenset([part.key() for part in self.parts]))
            self._key = key
        return key

    def pattern(self) -> Pattern:
        pattern = self.known_pattern
        if pattern is None:
            pattern = self.known_pattern = Pattern(self)
        return pattern

    def negation(self) -> Formula:
        negation = self._negation
        if negation is None:
            if self.kind == AT_LEAST:
                negation = Formula(AT_LEAST, self.linear.times(-1).shifted(-1), NO_PARTS)
            elif self.kind < ALL:
                negation = Formula(IS_ZERO + NONZERO - self.kind, self.linear, NO_PARTS)
            else:
                negation = joined(ALL + ANY - self.kind, [part.negation() for part in self.parts])
            self._negation = negation
        return negation

    def conjuncts(self) -> list[Formula]:
        return self.parts if self.kind == ALL else [self]

    def mentions(self, atoms: dict[int, Atom]) -> bool:
        for atom in self.linear.atoms:
            if atom.number in atoms:
                return True
        return any(part.mentions(atoms) for part in self.parts)

    def collect_atoms(self, found: dict[int, Atom]) -> None:
        """Adds its atoms, and those that their definitions and factors bring."""
        pattern = self.known_pattern
        if pattern is not None:
            _collect(pattern.atoms, found)
        elif self.kind < ALL:
            _collect(self.linear.atoms, found)
        else:
            for part in self.parts:
                part.collect_atoms(found)


@mypyc_attr(acyclic=True)
class Pattern:
    """A formula's `text`, in which each atom is its position among `atoms`, by first use."""

    def __init__(self, formula: Formula) -> None:
        atoms: list[Atom] = []
        numbers: list[int] = []
        _describe(formula, atoms, numbers)
        self.text: bytes = marshal.dumps(numbers, 2)  # later versions tell shared objects apart
        self.atoms = atoms


def _describe(formula: Formula, atoms: list[Atom], numbers: list[int]) -> None:
    linear = formula.linear
    numbers.append(8 * (len(formula.parts) + len(linear.atoms)) + formula.kind)
    numbers.append(linear.constant)
    for position, atom in enumerate(linear.atoms):
        numbers.append(_position(atom, atoms))
        numbers.append(linear.coefficients[position])
    for part in formula.parts:
        _describe(part, atoms, numbers)


def _position(atom: Atom, atoms: list[Atom]) -> int:
    """It is appended if it is new."""
    for position, other in enumerate(atoms):
        if other is atom:
            return position
    atoms.append(atom)
    return len(atoms) - 1


TRUE: Final = Formula(ALL, ZERO, [])
FALSE: Final = Formula(ANY, ZERO, [])


def collect_atoms(linear: Linear, found: dict[int, Atom]) -> None:
    _collect(linear.atoms, found)


def _collect(atoms: list[Atom], found: dict[int, Atom]) -> None:
    for atom in atoms:
        if atom.number not in found:
            found[atom.number] = atom
            if atom.definition is not None:
                atom.definition.collect_atoms(found)
            if atom.is_product():
                for factor in atom.operands:
                    collect_atoms(factor, found)


def joined(kind: int, parts: list[Formula]) -> Formula:
    neutral, absorbing = (TRUE, FALSE) if kind == ALL else (FALSE, TRUE)
    if len(parts) == 1 and parts[0].kind < ALL:
        return parts[0]
    kept: list[Formula] = []
    for part in parts:
        if part is absorbing:
            return absorbing
        if part.kind == kind:
            kept.extend(part.parts)
        else:
            kept.append(part)
    if not kept:
        return neutral
    return kept[0] if len(kept) == 1 else Formula(kind, ZERO, kept)
