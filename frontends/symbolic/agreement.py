"""What a proof must respect where several tests are about one datum.

A test on data may go either way, but `x > 1.0` and `x < 0.5` do not both hold. Each value that is
compared gets an integer *rank*, with the constants in their order and room between them, and each
test becomes a comparison of ranks. Two loads from one cell have one value and one rank.

Invariant: these formulas leave out some runs, as those with a NaN. They may narrow the search for
a witness, but never refute a dependence.
"""

from __future__ import annotations

import re
from itertools import combinations
from typing import Any, Final

from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import (
    Formula,
    all_of,
    any_of,
    at_most,
    below,
    either,
    equal,
    nonnegative,
)
from depana.frontends.symbolic.linear import LITERAL, Atom, Key, Linear, constant

_COMPARISONS: Final = ("==", "<", "<=")
_CONVERSIONS: Final = ("convert", "real", "dble", "float")
_NUMBER: Final = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,4})?)(?:_\w+|[fl])?")


class _Test:
    """`way` is equal for tests that ask the same of their data, and so can hold together."""

    def __init__(self, formula: Formula, atom: Atom, way: Key) -> None:
        self.formula = formula
        self.atom = atom
        self.way = way


def agreements(atoms: Atoms, inside: list[Formula], before: list[Formula]) -> list[Formula]:
    """For the tests `inside` a nest, with those `before` it. Empty if none bears on another."""
    by_datum: dict[object, list[_Test]] = {}
    for formula in inside:
        _gather(formula, formula, by_datum, True)
    for formula in before if by_datum else []:
        _gather(formula, formula, by_datum, False)
    tests: list[_Test] = []
    for group in by_datum.values():
        first = group[0]
        if any(each.way != first.way for each in group) and any(
            each.atom is not first.atom for each in group
        ):
            tests.extend(group)
    if not tests:
        return []
    tested = list({each.atom.number: each.atom for each in tests}.values())
    formulas = list({each.formula.key(): each.formula for each in tests}.values())
    formulas += _ranked(atoms, [each for each in tested if each.operator in _COMPARISONS])
    return formulas + _alike([(each, each.value) for each in tested if each.is_load])


def _gather(part: Formula, whole: Formula, found: dict[object, list[_Test]], adds: bool) -> None:
    for inner in part.parts:
        _gather(inner, whole, found, adds)
    linear = part.linear
    for position, atom in enumerate(linear.atoms):
        if not atom.is_data:
            continue
        way: Key = (part.kind, linear.coefficients[position], linear.constant)
        data: list[object] = [atom.operator] if atom.is_load and atom.depth else []
        if atom.operator in _COMPARISONS:
            data = [_datum(side) for side in atom.operands]
            way = (way, atom.operator, *data, atom.name if data[0] == data[1] else "")
            data = [data[k] for k, side in enumerate(atom.operands) if not _is_fixed(side)]
        for datum in data:
            if adds or datum in found:
                found.setdefault(datum, []).append(_Test(whole, atom, way))


def _datum(side: Linear) -> object:
    """Equal for values that may be one."""
    side = _unconverted(side)
    atom = side.as_atom()
    return atom.operator if atom is not None and atom.is_load else side.key()


def _function(atom: Atom) -> str:
    return atom.operator.partition(" ")[0] if len(atom.operands) == 1 else ""


def _unconverted(side: Linear) -> Linear:
    atom = side.as_atom()
    is_converted = atom is not None and _function(atom) in _CONVERSIONS
    return _unconverted(atom.operands[0]) if atom is not None and is_converted else side


def _is_fixed(side: Linear) -> bool:
    return not any(atom.is_data for atom in side.atoms)


def _literal(side: Linear) -> tuple[Any, str] | None:
    """A number or a text, in a form that sorts."""
    from fractions import Fraction  # most runs start faster without

    side = _unconverted(side)
    atom = side.as_atom()
    if atom is None:
        return None if side.atoms else (Fraction(side.constant), "")
    if _function(atom) == "neg":
        inner = _literal(atom.operands[0])
        return None if inner is None else (-inner[0], "")
    if not atom.operator.startswith(LITERAL) or atom.is_data:
        return None
    number = _NUMBER.fullmatch(atom.name.lower().replace("d", "e").replace("q", "e"))
    if number is not None:
        return Fraction(number[1]), ""
    return Fraction(0), atom.name.strip("'\"").rstrip()


def _ranked(atoms: Atoms, tests: list[Atom]) -> list[Formula]:
    pairs = [[_unconverted(side) for side in test.operands] for test in tests]
    sides = {side.key(): side for pair in pairs for side in pair}
    literals = {key: _literal(side) for key, side in sides.items()}
    order = sorted({each for each in literals.values() if each is not None})
    ranks: dict[Key, Linear] = {}
    for key, side in sides.items():
        literal = literals[key]
        if literal is None:
            ranks[key] = atoms.derived("rank", (side,)).value
        else:
            ranks[key] = constant(len(sides) * order.index(literal))
    formulas: list[Formula] = []
    for test, (one, other) in zip(tests, pairs, strict=True):
        left, right = ranks[one.key()], ranks[other.key()]
        holds = below(left, right) if test.operator == "<" else at_most(left, right)
        holds = equal(left, right) if test.operator == "==" else holds
        formulas.append(either(nonnegative(test.value.shifted(-1)), holds, holds.negation()))
    # Constants whose values are not known here cannot be supposed equal.
    for first, second in combinations([k for k, side in sides.items() if _is_fixed(side)], 2):
        if literals[first] is None or literals[second] is None:
            formulas.append(equal(ranks[first], ranks[second]).negation())
    loads: list[tuple[Atom, Linear]] = []
    for key, side in sides.items():
        atom = side.as_atom()
        if atom is not None and atom.is_load:
            loads.append((atom, ranks[key]))
    return formulas + _alike(loads)


def _alike(loads: list[tuple[Atom, Linear]]) -> list[Formula]:
    """That the values which stand for loads are equal, where those are of one cell at one time."""
    formulas: list[Formula] = []
    for (one, first), (other, second) in combinations(loads, 2):
        if one.operator == other.operator and len(one.operands) == len(other.operands):
            same = all_of([equal(a, b) for a, b in zip(one.operands, other.operands, strict=True)])
            formulas.append(any_of([same.negation(), equal(first, second)]))
    return formulas
