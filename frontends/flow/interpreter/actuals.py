"""The values that one call gives its callee, and those of its summary that follow from them.

An *actual* is an argument of the call. If `f(n)` returns `n + 1`, then `f(2*k)` is 2*k + 1.
Invariant: a bound or result that needs an input which is not known here is None, never a guess.
"""

from __future__ import annotations

from depana.frontends.flow.effects import (
    Bound,
    Input,
    Summary,
    SummaryValue,
    Symbol,
    Test,
    arguments_by_position,
)
from depana.frontends.flow.interpreter.locator import Locator
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.memory.locations import Location
from depana.frontends.flow.memory.store import limits_of
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.ir import Call, Expr, Kind, Ref, Type, Variable
from depana.frontends.symbolic.arithmetic import SIZES
from depana.frontends.symbolic.atoms import nonnegative_by_cases, zero_by_cases
from depana.frontends.symbolic.formula import ALL, AT_LEAST, FALSE, IS_ZERO, TRUE, Formula
from depana.frontends.symbolic.linear import ZERO, Key, Linear, joined


class Actuals:
    """Of one evaluation of one call."""

    def __init__(
        self, state: InterpreterState, locator: Locator, call: Call, summary: Summary
    ) -> None:
        self.state = state
        self.locator = locator
        self.evaluator = locator.evaluator
        self.call = call
        self.summary = summary
        self.arguments = arguments_by_position(call, summary) or []
        self.places: dict[int, Location] = {}
        self.rooms: dict[Key, bool] = {}  # whether a section fits its column, by guard and slack
        self._values: dict[int, Linear] = {}
        self._scalars: set[int] = set()  # the positions of single integers or pointers

    def input(self, wanted: Input) -> Linear | None:
        if isinstance(wanted, Variable):
            variable = self.state.scan.own(wanted)
            known = scalar_of(Ref(variable, (), variable.type, "")) is not None
            return self.state.memory.lookup(self.state.store, variable) if known else None
        argument, parameters = self.arguments[wanted], self.summary.parameters
        if argument is None or parameters is None:
            return None
        given, declared = argument.value.type, parameters[wanted].type
        is_whole = given.kind is Kind.INTEGER or given.kind is Kind.LOGICAL
        fits = is_whole and alike(given, declared) and given.signed == declared.signed
        return self.scalar(wanted) if fits else None

    def symbol(self, wanted: Symbol) -> Linear | None:
        return self.input(wanted) if isinstance(wanted, (int, Variable)) else None

    def place(self, position: int) -> Location | None:
        """The cells that the callee is given, if it is given no copy."""
        argument = self.arguments[position]
        if argument is None or not argument.shared or not isinstance(argument.value, Ref):
            return None
        if position not in self.places:
            recording, self.state.recording = self.state.recording, False
            self.places[position] = self.locator.locate(argument.value)
            self.state.recording = recording
        return self.places[position]

    def evaluate(self, position: int, expr: Expr) -> None:
        seen = self.evaluator.arrays_seen
        self._values[position] = self.evaluator.value(expr)
        if seen == self.evaluator.arrays_seen:
            self._scalars.add(position)

    def value(self, position: int) -> Linear:
        """An argument's value. Each is evaluated once, however deeply calls are nested."""
        argument = self.arguments[position]
        if argument is not None and position not in self._values:
            recording, self.state.recording = self.state.recording, False
            self.evaluate(position, argument.value)
            self.state.recording = recording
        return self._values.get(position, ZERO)

    def scalar(self, position: int) -> Linear | None:
        value = self.value(position)
        return value if position in self._scalars else None

    def result(self) -> Linear | None:
        element = self.call.type
        is_size = limits_of(element) == SIZES
        if element.kind is not Kind.INTEGER or (element.wraps and not is_size):
            return None
        value = self._worked_out(self.summary.result) if self.summary.result else None
        if value is None or not is_size:
            return value
        return self.state.atoms.wrapped(value, SIZES[0], SIZES[1], self.call.text)

    def outputs(self) -> list[tuple[Variable, Linear]]:
        """The integers that it leaves in variables which it reaches by one name only."""
        found: list[tuple[Variable, Linear]] = []
        for position, output in self.summary.outputs:
            variable = self.receiver(position)
            value = None if variable is None else self._worked_out(output)
            if variable is not None and value is not None:
                found.append((variable, self.state.settled([value])[0]))
        return found

    def receiver(self, position: int) -> Variable | None:
        """The variable that is given for an integer parameter, and is reached in no other way."""
        arguments = [each for each in self.arguments if each is not None]
        argument = self.arguments[position]
        if argument is None or not argument.shared or not isinstance(argument.value, Ref):
            return None
        variable = scalar_of(argument.value)
        if variable is None or self.input(position) is None:
            return None
        shared = [each.value for each in arguments if each.shared and isinstance(each.value, Ref)]
        is_private = self.state.aliasing.footprint_of_variable(variable).private_object()
        return variable if is_private and sum(ref.base == variable for ref in shared) == 1 else None

    def _worked_out(self, value: SummaryValue) -> Linear | None:
        first, last = self.bound(value.parts[0]), self.bound(value.parts[-1])
        if first is None or last is None:
            return None
        return self.state.atoms.extreme(value.extreme, first, last)

    def bound(self, bound: Bound) -> Linear | None:
        if bound is None:
            return None
        total, atoms = ZERO, self.state.atoms
        for coefficient, inputs in bound:
            term: Linear | None = None
            for each in inputs:
                value = self.symbol(each)
                if value is None:
                    return None
                term = value.times(coefficient) if term is None else atoms.multiply(term, value)
            total = total.shifted(coefficient) if term is None else total.plus(term)
        return total

    def formula(self, test: Test) -> Formula | None:
        """Just what the test comes to here."""
        if test.kind >= ALL:
            parts = [self.formula(part) for part in test.parts]
            known = joined(test.kind, [part for part in parts if part is not None])
            is_decided = known is (FALSE if test.kind == ALL else TRUE)
            return known if is_decided or all(part is not None for part in parts) else None
        value = self.bound(test.value)
        if value is None:
            return None
        if test.kind == AT_LEAST:
            return nonnegative_by_cases(value)
        return zero_by_cases(value) if test.kind == IS_ZERO else zero_by_cases(value).negation()

    def fails(self, test: Test) -> bool:
        """Whether constant arguments make it false."""
        return self.formula(test) is FALSE


def alike(one: Type, other: Type) -> bool:
    """Whether elements of the two take the same room, with the same components."""
    if one.kind is Kind.UNKNOWN or one.kind is Kind.TEXT:
        return False
    return one.kind is other.kind and one.bits == other.bits and one.name == other.name
