"""Small values for a system's symbols, and the points that it then has.

A *relation* is some formulas, the *indexes* whose values are wanted, and *symbols*: all that is
fixed while those indexes run. For `a(i + 1) = a(i)`, i = 1..n, the indexes are i and i', and with
the symbol n at 4 the points are (1, 2), (2, 3) and (3, 4).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from math import prod
from typing import TypeVar, cast

from depana.frontends.symbolic.atoms import factors_of
from depana.frontends.symbolic.encoding import Encoding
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
from depana.frontends.symbolic.linear import Atom, Linear, constant
from depana.frontends.symbolic.search import (
    IntegerSet,
    Row,
    at_least,
    at_most,
    exactly,
    value_at,
)

Values = Mapping[Atom, int]
Point = tuple[int, ...]
_Answer = TypeVar("_Answer")

MAX_SOLVES = 4000  # for one question
MAX_COLUMNS = 60
_MAX_REMEMBERED = 20_000


class TooCostlyError(Exception):
    """A question is given up: the system is too large, or the solver leaves it undecided."""


class Relation:
    """`known` holds too, but bears only on the choice of symbols."""

    def __init__(
        self, formulas: list[Formula], known: list[Formula], indexes: list[Atom], kept: int
    ) -> None:
        self.indexes = indexes
        self.known = known
        encoding = _encoded(formulas, indexes)
        self.formulas = encoding.close()
        fixed = [atom for atom in encoding.atoms.values() if atom.depth <= kept]
        # Those computed from others come last, when nothing is left to choose about them.
        self.symbols = sorted(fixed, key=lambda atom: atom.modelled and bool(atom.operator))


class Sampler:
    """Answers questions about relations, from memory where they differ only in names."""

    def __init__(self, method: str = "default") -> None:
        self._method = method
        self._remembered: dict[tuple[object, ...], object] = {}

    def symbols(
        self, relation: Relation, given: Values, wishes: Sequence[Sequence[Formula]] = ()
    ) -> Values | None:
        """`given`, and small values for the other symbols with which the relation has a point.

        Each wish is a list of formulas, best first; the symbols are large enough for one of each.
        """
        wanted = [atom for atom in relation.symbols if atom not in given]
        if not wanted:
            return given
        formulas = relation.formulas + relation.known
        system = _System(
            formulas, relation.indexes, self._method, [each for wish in wishes for each in wish]
        )
        columns = system.encoding.columns
        pins = [(columns[atom.number], given[atom]) for atom in given if atom.number in columns]
        question = ("symbols", system.columns_of(wanted), tuple(sorted(pins)), *map(len, wishes))
        found = self._recall(system, question, lambda: _small_values(system, pins, wanted, wishes))
        return None if found is None else {**given, **dict(zip(wanted, found, strict=True))}

    def points(
        self, relation: Relation, values: Values, windows: Sequence[Sequence[int]]
    ) -> list[Point]:
        """All those with each index in its window."""
        system = _fixed_system(relation, values, self._method)
        question = ("points", *map(tuple, windows))
        return self._recall(
            system, question, lambda: list(_points(system, system.region, windows, ()))
        )

    def first_point(self, relation: Relation, values: Values, signs: Sequence[int]) -> Point | None:
        """With each index in turn as small, or for a sign of -1 as large, as it can be."""
        system = _fixed_system(relation, values, self._method)
        return self._recall(system, ("first", *signs), lambda: _first_point(system, signs))

    def run(
        self, relation: Relation, values: Values, axis: int, sign: int, start: int | None, most: int
    ) -> list[int]:
        """The next values of one index, from `start` or from its first, in the order of `sign`."""
        system = _fixed_system(relation, values, self._method)
        question = ("run", axis, sign, start, most)
        return self._recall(system, question, lambda: _run(system, axis, sign, start, most))

    def _recall(
        self, system: _System, question: tuple[object, ...], work: Callable[[], _Answer]
    ) -> _Answer:
        key = (*system.signature(), *question)
        if key not in self._remembered:
            if len(self._remembered) >= _MAX_REMEMBERED:
                self._remembered.clear()
            try:
                self._remembered[key] = work()
            except TooCostlyError:
                self._remembered[key] = TooCostlyError
        if self._remembered[key] is TooCostlyError:
            raise TooCostlyError
        return cast(_Answer, self._remembered[key])


class _System:
    """Formulas, which already hold their atoms' definitions, as the solver takes them."""

    def __init__(
        self,
        formulas: list[Formula],
        indexes: list[Atom],
        method: str,
        asides: Sequence[Formula] = (),
    ) -> None:
        self.encoding = _encoded([*formulas, *asides], indexes)
        self.definitions = self.encoding.close()[: -len(formulas) - len(asides) or None]
        self.formulas = formulas
        self.indexes = indexes
        self.method = method
        self._asides = asides
        self._solves_left = MAX_SOLVES
        if len(self.encoding.columns) > MAX_COLUMNS:
            raise TooCostlyError

    @cached_property
    def region(self) -> IntegerSet:
        return self.encoding.region(self.formulas, self.method)

    def columns_of(self, atoms: list[Atom]) -> tuple[int, ...]:
        return tuple(self.encoding.columns[atom.number] for atom in atoms)

    def signature(self) -> tuple[object, ...]:
        shapes: list[object] = [len(self.formulas), len(self._asides)]
        columns: list[int] = []
        for formula in [*self.formulas, *self._asides, *self.definitions]:
            self.encoding.describe(formula, shapes, columns)
        products = tuple(map(tuple, self.encoding.products()))
        return tuple(shapes), tuple(columns), products, self.columns_of(self.indexes)

    def row(self, atom: Atom, sign: int = 1) -> Row:
        return self.encoding.row(atom.value.times(sign))

    def point_in(self, region: IntegerSet, *, true: bool = True) -> list[int] | None:
        """Unless `true`, its products may be wrong."""
        self._solves_left -= 1
        finding = region.find()
        if self._solves_left < 0 or not (finding.found or finding.empty):
            raise TooCostlyError
        if finding.empty:
            return None
        return region.true_point(finding.point) if true else finding.point

    def least(self, region: IntegerSet, row: Row) -> int | None:
        """By doubling steps down from some point, then by halving."""
        point = self.point_in(region)
        if point is None:
            return None
        best, step = value_at(row, point), 1
        floor: int | None = None  # known to be too small
        while floor is None or best - floor > 1:
            trial = best - step if floor is None else (best + floor) // 2
            point = self.point_in(region.where(at_most(row, trial)))
            if point is None:
                floor = trial
            elif (step := 2 * step) > 1 << 64:
                raise TooCostlyError
            else:
                best = value_at(row, point)
        return best


def _encoded(formulas: list[Formula], indexes: list[Atom]) -> Encoding:
    encoding = Encoding()
    for atom in indexes:
        encoding.include(atom.value)
    for formula in formulas:
        encoding.require(formula)
    return encoding


def _fixed_system(relation: Relation, values: Values, method: str) -> _System:
    whole = all_of([_fixed(formula, values) for formula in relation.formulas])
    return _System(whole.conjuncts(), relation.indexes, method)


def _fixed(formula: Formula, values: Values) -> Formula:
    if formula.kind in (ALL, ANY):
        parts = [_fixed(part, values) for part in formula.parts]
        return all_of(parts) if formula.kind == ALL else any_of(parts)
    linear = constant(formula.linear.constant)
    for factor, atom in zip(formula.linear.coefficients, formula.linear.atoms, strict=True):
        linear = linear.plus(_fixed_atom(atom, values), factor)
    if formula.kind == AT_LEAST:
        return nonnegative(linear)
    return is_zero(linear) if formula.kind == IS_ZERO else is_zero(linear).negation()


def _fixed_atom(atom: Atom, values: Values) -> Linear:
    """A product with one factor left is linear; one of indexes alone stays as it is."""
    factors = factors_of(atom)
    free = [each for each in factors if each not in values]
    if len(free) > 1:
        if len(free) < len(factors):
            raise TooCostlyError
        return atom.value
    scale = prod(values[each] for each in factors if each in values)
    return free[0].value.times(scale) if free else constant(scale)


def _small_values(
    system: _System,
    pins: list[tuple[int, int]],
    wanted: list[Atom],
    wishes: Sequence[Sequence[Formula]],
) -> list[int] | None:
    atoms = list(system.encoding.atoms.values())
    region = system.encoding.region(system.definitions + system.formulas, system.method)
    for column, value in pins:
        region = region.where(exactly(system.row(atoms[column]), value))
    if system.point_in(region) is None:
        return None
    rows = [system.row(atom) for atom in wanted]
    floors = [1] * len(rows)
    for wish in wishes:
        roomy = (region.where(system.encoding.clause(each)) for each in wish)
        chosen = next((each for each in roomy if system.point_in(each) is not None), region)
        floors = _nearest(system, chosen, rows, floors)
    return _nearest(system, region, rows, floors)


def _nearest(system: _System, region: IntegerSet, rows: list[Row], floors: list[int]) -> list[int]:
    """Each value at its floor or just above; below it only where nothing else will do."""
    signs: list[int] = []
    for row, floor in zip(rows, floors, strict=True):
        above = region.where(at_least(row, floor))
        signs.append(-1 if system.point_in(above) is None else 1)
        region = above if signs[-1] > 0 else region.where(at_most(row, floor))
    values: list[int] = []
    for row, floor, sign in zip(rows, floors, signs, strict=True):
        value = floor
        if sign < 0 or system.point_in(region.where(exactly(row, floor))) is None:
            least = system.least(region, [sign * entry for entry in row])
            if least is None:
                raise TooCostlyError
            value = sign * least
        values.append(value)
        region = region.where(exactly(row, value))
    return values


def _points(
    system: _System, region: IntegerSet, windows: Sequence[Sequence[int]], chosen: Point
) -> Iterator[Point]:
    is_complete = len(chosen) == len(windows)
    if system.point_in(region, true=is_complete) is None:
        return
    if is_complete:
        yield chosen
        return
    row = system.row(system.indexes[len(chosen)])
    only = region.reduction.fixed_value(row)
    for value in windows[len(chosen)]:
        if only in (None, value):
            yield from _points(system, region.where(exactly(row, value)), windows, (*chosen, value))


def _first_point(system: _System, signs: Sequence[int]) -> Point | None:
    region, point = system.region, list[int]()
    for index, sign in zip(system.indexes, signs, strict=True):
        least = system.least(region, system.row(index, sign))
        if least is None:
            return None
        point.append(sign * least)
        region = region.where(exactly(system.row(index), sign * least))
    return tuple(point)


def _run(system: _System, axis: int, sign: int, start: int | None, most: int) -> list[int]:
    row, found = system.row(system.indexes[axis], sign), list[int]()
    floor = None if start is None else sign * start
    while len(found) < most:
        region = system.region if floor is None else system.region.where(at_least(row, floor))
        least = system.least(region, row)
        if least is None:
            break
        found.append(sign * least)
        floor = least + 1
    return found
