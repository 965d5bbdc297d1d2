"""The values, in a caller, of the symbols in its callee's summary.

If `sweep(grid, x)` runs from `grid%first` to `size(x)`, then in `call sweep(g, a(2:n, j))` those
are the caller's own `g%first`, and max(n - 1, 0). Invariant: what is not known here is None.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.effects import (
    ASSOCIATED,
    Bound,
    Component,
    Computed,
    Effect,
    Element,
    Extent,
    Load,
    Outcome,
    Presence,
    Summary,
    Symbol,
)
from depana.frontends.flow.interpreter.actuals import Actuals, alike
from depana.frontends.flow.interpreter.locator import Locator
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.interpreter.translation import EffectTranslator
from depana.frontends.flow.memory.aliasing import AbstractObject
from depana.frontends.flow.memory.locations import FOLLOW, Location
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.ir import LOGICAL, Call, Inquiry, Kind, Member, Operation, Ref, Variable
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import FALSE, TRUE
from depana.frontends.symbolic.linear import ONE, ZERO, Atom, Linear

ELEMENT_SLOT: Final = 3000  # the first of those that no subscript and no effect has


class CallSymbols(Actuals):
    def __init__(
        self, state: InterpreterState, locator: Locator, call: Call, summary: Summary
    ) -> None:
        super().__init__(state, locator, call, summary)
        self._known: dict[int, Linear | None] = {}  # by the symbol's identity
        self._outcomes: dict[int | None, Linear] = {}
        self._elements: list[Atom] = []

    def symbol(self, wanted: Symbol) -> Linear | None:
        if isinstance(wanted, (int, Variable)):
            return self.input(wanted)
        value = self._known.get(id(wanted))
        if value is None and id(wanted) not in self._known:
            if isinstance(wanted, Load):
                value = self._loaded(wanted)
            elif isinstance(wanted, Computed):
                value = self._computed(wanted)
            elif isinstance(wanted, Outcome):
                value = self._outcomes.setdefault(wanted.position, self.state.unknown())
            elif isinstance(wanted, Element):
                value = self._element(wanted)
            elif isinstance(wanted, Extent):
                value = self._extent(wanted)
            else:
                value = self._presence(wanted.position) if isinstance(wanted, Presence) else None
            if value is not None and not self._is_single(value):
                value = None
            self._known[id(wanted)] = value
        return value

    def bound(self, bound: Bound) -> Linear | None:
        value = super().bound(bound)
        return (
            value if value is None or len(value.atoms) < 2 else _one_choice(self.state.atoms, value)
        )

    def _is_single(self, value: Linear) -> bool:
        """Whether it has one value in the statement, or one for each element of a kill."""
        return all(
            atom.depth <= self.state.depth
            or atom in self._elements
            or (bool(atom.operands) and all(self._is_single(each) for each in atom.operands))
            for atom in value.atoms
        )

    def _element(self, wanted: Element) -> Linear | None:
        low, high = self.bound(wanted.low), self.bound(wanted.high)
        if low is None or high is None:
            return None
        value = self.locator.element(low, high, ELEMENT_SLOT + wanted.dimension)
        self._elements.extend(value.atoms)
        return value

    def outcome(self) -> Linear | None:
        """The call's result, if a kill has needed it."""
        return self._outcomes.get(None)

    def outputs(self) -> list[tuple[Variable, Linear]]:
        found = super().outputs()
        for position, value in self._outcomes.items():
            variable = None if position is None else self.receiver(position)
            found.extend([] if variable is None else [(variable, value)])
        return found

    def _computed(self, wanted: Computed) -> Linear | None:
        atoms, operator = self.state.atoms, wanted.operator
        if operator == ASSOCIATED:
            return self._associated(wanted)
        condition = None if wanted.test is None else self.formula(wanted.test)
        if condition is TRUE or condition is FALSE:  # the other may use an absent argument
            return self.bound(wanted.operands[0 if condition is TRUE else 1])
        operands = [value for each in wanted.operands if (value := self.bound(each)) is not None]
        if len(operands) < len(wanted.operands) or (condition is None) != (wanted.test is None):
            return None
        if condition is not None:
            return atoms.choose(condition, operands[0], operands[1], wanted.text)
        if operator == "min" or operator == "max":
            return atoms.extreme(operator, operands[0], operands[1])
        if operator == "floor":
            return atoms.floor_divided(operands[0], operands[1].constant)
        if operator == "truncate":
            return atoms.truncated(operands[0], operands[1].constant)
        return atoms.derived(operator, tuple(operands), wanted.text).value

    def _associated(self, wanted: Computed) -> Linear | None:
        """Of a pointer parameter that is given a pointer."""
        terms = [factors for factor, factors in wanted.operands[0] or () if factor]
        position = terms[0][0] if len(terms) == 1 and len(terms[0]) == 1 else None
        argument = self.arguments[position] if isinstance(position, int) else None
        if argument is None or not isinstance(argument.value, Ref) or len(wanted.operands) > 1:
            return None
        if argument.value.type.kind is not Kind.POINTER:
            return None
        text = f"associated({argument.value.text})"
        return self.evaluator.quietly(Operation("associated", (argument.value,), LOGICAL, text))

    def _extent(self, wanted: Extent) -> Linear | None:
        place = self.place(wanted.position)
        if place is None:
            return None
        counts = [step.strides[k].count for step in place.steps for k in sorted(step.strides)]
        parameters = self.summary.parameters
        if parameters is None or len(counts) != len(parameters[wanted.position].dimensions):
            return None
        count = counts[wanted.dimension]
        return None if count is None else self.locator.shapes.size_of(count)

    def _presence(self, position: int) -> Linear | None:
        argument = self.arguments[position]
        if argument is None:
            return ZERO
        ref = argument.value
        if not isinstance(ref, Ref):
            return None if ref.type.kind is Kind.POINTER else ONE
        # What is not allocated or associated counts as absent.
        base = ref.base
        if not isinstance(base, Variable) or base.allocatable or ref.type.kind is Kind.POINTER:
            return None
        if any(isinstance(step, Member) for step in ref.path):
            return None
        if not base.optional:
            return ONE
        whole = Ref(base, (), base.type, base.name)
        question = Inquiry("present", whole, None, LOGICAL, f"present({base.name})")
        return self.evaluator.quietly(question)

    def _loaded(self, wanted: Load) -> Linear | None:
        state, effect = self.state, wanted.effect
        target, translator = effect.target, EffectTranslator(self)
        if isinstance(target, Variable):
            variable = state.scan.own(target)
            if effect.pointee:
                pointer = Ref(variable, (), variable.type, variable.name)
                location = translator.pointee(pointer, self.input(variable), effect)
                objects = state.aliasing.targets_of(pointer)
            else:
                location = translator.below(state.location_of(variable), effect.steps, variable)
                objects = [state.aliasing.storage_of(variable)]
            return self._contents(wanted, location, objects) if translator.exact else None
        parameters = self.summary.parameters
        argument = None if target is None else self.arguments[target]
        if target is None or argument is None or parameters is None:
            return None
        actual, place = argument.value, self.place(target)
        if effect.pointee:
            if actual.type.kind is not Kind.POINTER:
                return None
            location = translator.pointee(actual, self.scalar(target), effect)
            objects = state.aliasing.targets_of(actual)
        elif not alike(actual.type, parameters[target].type):
            return None
        elif not effect.steps:
            return self.scalar(target)
        elif place is not None and isinstance(actual, Ref):
            location = translator.passed(place, actual, target, effect)
            objects = state.aliasing.objects_of(actual)
        else:
            return self._part_of_value(wanted, target, effect)
        return self._contents(wanted, location, objects) if translator.exact else None

    def _part_of_value(self, wanted: Load, position: int, effect: Effect) -> Linear | None:
        """An element of a function's result, say, is an unknown function of that result."""
        step = effect.steps[0]
        if len(effect.steps) > 1 or isinstance(step, Component) or len(step.lows) > 1:
            return None
        offset = self.bound(step.lows[0])
        if offset is None or offset.depth() > self.state.depth:
            return None
        return self.state.atoms.derived("part", (self.value(position), offset), wanted.text).value

    def _contents(
        self, wanted: Load, location: Location, objects: list[AbstractObject]
    ) -> Linear | None:
        state, element, variable = self.state, wanted.effect.element, location.region.variable
        if variable is not None and (variable.volatile or variable.constant):
            return None
        if wanted.effect.shape_only:
            is_single = all(map(self._is_single, location.values()))
            return self.locator.shapes.status(location, wanted.text) if is_single else None
        values = location.values()
        if any(step.strides for step in location.steps) or not all(map(self._is_single, values)):
            return None
        if variable is not None and not location.steps:
            if variable.dimensions or not alike(variable.type, element):
                return None
            if scalar_of(Ref(variable, (), variable.type, "")) is not None:
                return state.memory.lookup(state.store, variable)
        own = location.steps[len(location.pointee().steps) :]
        members = [step.name for step in own if step.kind != FOLLOW and step.name]
        footprint = state.aliasing.footprint(
            state.objects_at(location) if location.follows else objects,
            element,
            members[-1] if members else "",
            False,
        )
        versions = state.memory.versions(state.store, footprint)
        return self.locator.loaded(location, values, versions, element, wanted.text, True, True)


def _one_choice(atoms: Atoms, value: Linear) -> Linear:
    """Choices by one test as one choice, so that `first + count - 1` comes to `last` again."""
    choices = [each for each in value.atoms if each.operator == "choose"]
    test = choices[0].condition if len(choices) > 1 else None
    if test is None or any((each.condition or TRUE).key() != test.key() for each in choices):
        return value
    rest, then, otherwise = value, ZERO, ZERO
    for choice in choices:
        factor, rest = value.coefficient(choice), rest.without(choice)
        then = then.plus(choice.operands[0], factor)
        otherwise = otherwise.plus(choice.operands[1], factor)
    shift = otherwise.constant
    return rest.shifted(shift).plus(
        atoms.choose(test, then.shifted(-shift), otherwise.shifted(-shift))
    )
