"""A routine's values and tests in terms of what its callers give it.

With `is = g%isc` in the store, the subscript `is - 1` is the *symbol* `g%isc`, less one. Each
caller can work that out for itself. Invariant: a value that rests on anything else has no bound.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from depana.frontends.flow.effects import (
    ASSOCIATED,
    Bound,
    Component,
    Computed,
    Effect,
    Extent,
    Input,
    Load,
    Outcome,
    Presence,
    RegularSection,
    SummaryValue,
    Symbol,
    Test,
)
from depana.frontends.flow.facts import RoutineFacts
from depana.frontends.flow.guards import Guard
from depana.frontends.flow.memory.locations import FOLLOW, INDEX, MEMBER, Location
from depana.frontends.ir import LOGICAL, Kind, Storage, Type, Variable
from depana.frontends.records import replace
from depana.frontends.symbolic.atoms import factors_of
from depana.frontends.symbolic.formula import ALL, AT_LEAST, Formula
from depana.frontends.symbolic.linear import LITERAL, Atom, Key, Linear

MAX_TEST_SIZE: Final = 4
MAX_SYMBOL_SIZE: Final = 24

_ARITHMETIC: Final = ("min", "max", "floor", "truncate", "choose", "merge")
_TESTS: Final = ("<", "<=", "==", ASSOCIATED)  # of reals, and of a pointer
_LOADED: Final = (Kind.INTEGER, Kind.LOGICAL, Kind.REAL)
_UNASKED: Final[Bound] = ()  # no bound is empty


class Inputs:
    def __init__(self, facts: RoutineFacts) -> None:
        self.facts = facts
        self._positions = {each.key: k for k, each in enumerate(facts.routine.parameters)}
        self._tests: dict[Guard, tuple[Test, ...]] = {facts.entry_guard: ()}
        self._symbols: dict[int, Symbol | None] = {}
        self._plain: dict[Key, Bound] = {}
        self._computed: dict[Key, Bound] = {}
        self._elements: dict[int, Symbol] = {}
        self._is_for_kills = False
        self.ends: dict[
            tuple[str, int], set[Atom]
        ] = {}  # of sections so far, by array and dimension

    def for_kills(self, elements: dict[int, Symbol]) -> Inputs:
        """Also with what the call leaves behind, and with these symbols for some indexes."""
        inputs = Inputs(self.facts)
        inputs._elements, inputs._is_for_kills = elements, True
        return inputs

    def target(self, variable: Variable, by_value: bool) -> Input | None:
        """How a caller knows the variable; one passed by value only if `by_value`."""
        position = self._positions.get(variable.key)
        if position is not None:
            return position if by_value or variable.storage is Storage.REFERENCE else None
        return variable if variable.storage in (Storage.GLOBAL, Storage.STATIC) else None

    def target_at(self, location: Location) -> Input | None:
        """The input that a location is part of, or is reached from by pointers not yet set."""
        region = location.region
        named = region.variable or region.entry_of
        if named is None or any(step.kind == FOLLOW and step.values for step in location.steps):
            return None
        return self.target(named, region.variable is None)

    def variable(self, atom: Atom) -> Variable | None:
        return self.facts.input_of(atom)

    def input(self, atom: Atom) -> Input | None:
        variable = self.variable(atom)
        return None if variable is None else self.target(variable, True)

    def symbol(self, atom: Atom) -> Symbol | None:
        if atom.depth and (not self._elements or atom.number in self._elements):
            return self._elements.get(atom.number)
        if atom.number not in self._symbols:
            found: Symbol | None = self.input(atom)
            found = self._symbol(atom) if found is None else found
            self._symbols[atom.number] = self._outcome(atom) if found is None else found
        return self._symbols[atom.number]

    def _outcome(self, atom: Atom) -> Outcome | None:
        if atom.depth or not self._is_for_kills:
            return None
        left: list[tuple[int | None, Sequence[Linear | None]]] = [(None, self.facts.results)]
        for position, values in [*left, *self.facts.outputs.items()]:
            if values and all(each is not None and each.same(atom.value) for each in values):
                return Outcome(position)
        return None

    def _symbol(self, atom: Atom) -> Symbol | None:
        origin, operator = self.facts.origin_of(atom), atom.operator
        if origin is not None and origin.element is not None:
            return self._load(origin.location, origin.element, atom.name)
        if origin is not None and origin.location.steps and origin.dimension is None:
            status = self._load(origin.location, LOGICAL, atom.name)
            return status and Load(replace(status.effect, shape_only=True), atom.name)
        if origin is not None:
            position = None if origin.location.steps else self.target_at(origin.location)
            if not isinstance(position, int):
                return None
            dimension = origin.dimension
            return Presence(position) if dimension is None else Extent(position, dimension)
        if not (operator in _ARITHMETIC or operator in _TESTS or operator.startswith(LITERAL)):
            return None
        operands = tuple([self.bound(each, True) for each in atom.operands])
        test = None if atom.condition is None else self.test(atom.condition)
        if None in operands or (test is None and atom.condition is not None):
            return None
        size = 1 + _test_size(test) + sum([_size(each) for each in operands])
        is_small = size <= MAX_SYMBOL_SIZE
        return Computed(operator, operands, test, size, atom.name) if is_small else None

    def _load(self, location: Location, element: Type, text: str) -> Load | None:
        target, pointee = self.target_at(location), location.region.variable is None
        if target is None or element.kind not in _LOADED:
            return None
        steps: list[RegularSection | Component] = []
        for step in location.steps:
            if step.kind == MEMBER or step.kind == FOLLOW:
                steps.append(
                    Component("" if step.kind == FOLLOW else step.name, step.kind, step.member)
                )
                continue
            values = step.values
            if step.kind != INDEX or step.strides or len(step.axes) != len(values):
                return None
            if isinstance(target, int) and not pointee and not steps:
                values = [value.minus(step.axes[k].low) for k, value in enumerate(values)]
            cell = tuple([self.bound(value) for value in values])
            if None in cell:
                return None
            extents = tuple([self.bound(axis.extent) for axis in step.axes])
            steps.append(RegularSection(cell, cell, extents))
        return Load(Effect(False, target, pointee, tuple(steps), element), text)

    def bound(self, value: Linear | None, computed: bool = False) -> Bound:
        """With `computed` it may hold quotients, extremes and choices, which seldom compare."""
        if value is None:
            return None
        known, key = self._computed if computed else self._plain, value.key()
        bound = known.get(key, _UNASKED)
        if bound is _UNASKED:
            bound = known[key] = self._bound(value, computed)
        return bound

    def _bound(self, value: Linear, computed: bool) -> Bound:
        terms: list[tuple[int, tuple[Symbol, ...]]] = [(value.constant, ())]
        for position, atom in enumerate(value.atoms):
            symbols: list[Symbol] = []
            for factor in factors_of(atom):
                symbol = self.symbol(factor)
                if symbol is None or (isinstance(symbol, Computed) and not computed):
                    return None
                symbols.append(symbol)
            terms.append((value.coefficients[position], tuple(symbols)))
        return tuple(terms)

    def common(self, values: Sequence[Linear | None]) -> SummaryValue | None:
        """The one value that all of them are, if a caller can work it out."""
        value = values[0] if values else None
        if value is None or not all(each is not None and each.same(value) for each in values):
            return None
        whole = value.as_atom()
        if whole is not None and whole.operator == "wrap" and whole.limits == (0, (1 << 64) - 1):
            value = whole.operands[0]  # a `size_t` result, which the caller wraps
        for atom in value.atoms:
            if atom.operator in ("min", "max") and value.coefficient(atom) == 1:
                parts = [value.without(atom).plus(operand) for operand in atom.operands]
                found = SummaryValue(tuple([self.bound(part) for part in parts]), atom.operator)
                break
        else:
            found = SummaryValue((self.bound(value),))
        return None if None in found.parts else found

    def switches(self, guard: Guard) -> tuple[Test, ...]:
        """The guard's tests of one flag or option each: `incx == 1`, `verbose`, `present(x)`."""
        known = self._tests.get(guard)
        if known is not None:
            return known
        chain: list[Guard] = []
        while guard not in self._tests and guard.parent is not None:
            chain.append(guard)
            guard = guard.parent
        found = self._tests.get(guard, ())
        for link in reversed(chain):
            implied = [part for each in link.formula.conjuncts() for part in _implied(each)]
            small = [each for each in implied if each.size <= MAX_TEST_SIZE]
            tests = [
                self.test(each) for each in small if not link.is_domain and self._is_switch(each)
            ]
            found += tuple([test for test in tests if test is not None and test not in found])
            self._tests[link] = found
        return found

    def tests(self, guard: Guard) -> tuple[Test, ...]:
        """All of the guard's small tests that a caller can make."""
        formulas = guard.tests_since(self.facts.entry_guard)
        parts = [part for each in formulas for part in each.conjuncts()]
        found = [self.test(each) for each in parts if each.size <= MAX_TEST_SIZE and not each.depth]
        return tuple([each for each in found if each is not None])

    def _is_switch(self, formula: Formula) -> bool:
        if formula.kind >= ALL:
            return all(self._is_switch(part) for part in formula.parts)
        atoms = formula.linear.atoms
        symbol = self.symbol(atoms[0]) if len(atoms) == 1 else None
        if symbol is None or isinstance(symbol, Computed):
            return isinstance(symbol, Computed) and symbol.operator in _TESTS
        variable = self.variable(atoms[0])
        is_flag = variable is None or variable.type.kind is Kind.LOGICAL
        return formula.kind != AT_LEAST or (is_flag and not isinstance(symbol, Extent))

    def test(self, formula: Formula) -> Test | None:
        if formula.kind >= ALL:
            parts = [test for part in formula.parts if (test := self.test(part)) is not None]
            return (
                Test(formula.kind, None, tuple(parts)) if len(parts) == len(formula.parts) else None
            )
        bound = self.bound(formula.linear, True)
        return None if bound is None else Test(formula.kind, bound, ())


def _implied(test: Formula) -> list[Formula]:
    """After `on = .false.;  if (c) on = x`, the test of `on` holds only where c does."""
    flag = test.linear.shifted(1).as_atom() if test.kind == AT_LEAST else None
    if flag is None or flag.operator != "choose" or flag.condition is None:
        return [test]
    if flag.operands[1].equals(0):
        return flag.condition.conjuncts()
    return flag.condition.negation().conjuncts() if flag.operands[0].equals(0) else [test]


def is_computed(bound: Bound) -> bool:
    return any(isinstance(each, Computed) for _, factors in bound or () for each in factors)


def extreme_of(operator: str, one: Bound, other: Bound) -> Bound:
    extreme = Computed(operator, (one, other), None, 1 + _size(one) + _size(other), "")
    return ((0, ()), (1, (extreme,)))


def _size(bound: Bound) -> int:
    symbols = [each for _, factors in bound or () for each in factors]
    return sum([each.size if isinstance(each, Computed) else 1 for each in symbols])


def _test_size(test: Test | None) -> int:
    return 0 if test is None else _size(test.value) + sum([_test_size(p) for p in test.parts])
