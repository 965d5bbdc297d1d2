"""The summary of one call of a library routine, from its interface and its constant arguments.

In `call dgemv('T', m, n, 1d0, a, lda, x, 1, 0d0, y, 1)` the option says that x has m elements and
y has n. Invariant: an extent that rests on an option which is no constant is not known.
"""

from __future__ import annotations

import re
from typing import Final

from depana.frontends.flow.effects import (
    Bound,
    CalleeObstacle,
    Component,
    Effect,
    RegularSection,
    Summaries,
    Summary,
    any_number_of,
    summary_of,
)
from depana.frontends.ir import (
    UNKNOWN,
    Argument,
    Call,
    Constant,
    Dimension,
    Expr,
    Kind,
    Operation,
    Routine,
    Storage,
    Type,
    Variable,
)
from depana.frontends.libraries.interfaces import Interface, interface_of
from depana.frontends.records import replace

_WORD: Final = re.compile(r"([rmws])(\*|[([].*|)")
_ZERO: Final = re.compile(r"[+-]?0*\.?0*([de][+-]?\d+)?f?")
_FIRST_OPTIONS: Final = {"n": True, "l": True, "t": False, "c": False, "r": False}
_C_OPTIONS: Final = {111: True, 141: True, 112: False, 113: False, 142: False}
_IN_ROWS: Final = 101
_IN_COLUMNS: Final = 102
_START: Final[Bound] = ((0, ()),)
_MOST_KNOWN: Final = 4096
_KNOWN: Final[dict[tuple[object, ...], Summary]] = {}


def library_summary(call: Call, by_value: bool) -> Summary | None:
    interface = interface_of(call.callee, len(call.arguments), by_value)
    if interface is None or (interface.words and any(each.keyword for each in call.arguments)):
        return None
    if by_value:  # C's types hold more than their equality tells
        return _LibraryCall(call, interface, by_value).summary()
    key = (call.callee, call.name, tuple([_what_matters(each) for each in call.arguments]))
    summary = _KNOWN.get(key)
    if summary is None:
        if len(_KNOWN) >= _MOST_KNOWN:
            _KNOWN.clear()
        summary = _KNOWN[key] = _LibraryCall(call, interface, by_value).summary()
    return summary


def _what_matters(argument: Argument) -> object:
    given = argument.value
    value = given if isinstance(given, Constant) else _is_zero(given)
    return argument.keyword, given.type, given.type.aliases_all, value


class _LibraryCall:
    def __init__(self, call: Call, interface: Interface, by_value: bool) -> None:
        self._call = call
        self._interface = interface
        self._by_value = by_value
        self._words = interface.words or ("m*",) * len(call.arguments)
        self._positions = {word: position for position, word in enumerate(self._words)}

    def summary(self) -> Summary:
        parameters: list[Variable] = []
        reads: list[Effect] = []
        writes: list[Effect] = []
        for position, word in enumerate(self._words):
            found = _WORD.fullmatch(word)
            use, shape = ("r", "") if found is None else (found[1], found[2])
            given = self._call.arguments[position]
            is_pointer = self._by_value and given.value.type.kind is Kind.POINTER
            parameters.append(self._parameter(position, shape, is_pointer))
            if self._by_value and not is_pointer:
                continue
            if use == "s" and "beta" in self._positions and not _is_zero(self._given("beta")):
                use = "m"
            element = self._interface.element if len(shape) > 2 else UNKNOWN
            whole = Effect(False, position, is_pointer, element=element)
            for effect in self._placed(whole, shape):
                if use == "r" or use == "m":
                    reads.append(_like(effect, False, effect.steps, False))
                if use != "r":
                    writes.append(_like(effect, True, effect.steps, effect.certain and use == "s"))
        return Summary(tuple(parameters), (*reads, *writes), self._obstacles())

    def _obstacles(self) -> tuple[CalleeObstacle, ...]:
        name, interface = self._call.name, self._interface
        if interface.stops:
            message = "the program may be stopped"
            return (CalleeObstacle("early-exit", message, None, name, not interface.ordered),)
        message = f"the call of {name} must keep its order"
        return (CalleeObstacle("input-output", message, None, "", False),) * interface.ordered

    def _parameter(self, position: int, shape: str, is_pointer: bool) -> Variable:
        argument = self._call.arguments[position]
        name, element = argument.keyword or f"argument {position + 1}", argument.value.type
        if len(shape) > 2:
            wanted = self._interface.element
            element = Type(Kind.POINTER, target=wanted) if is_pointer else wanted
        if self._by_value:
            return Variable(name, name, element, Storage.VALUE)
        rank = 2 if len(shape) > 2 and shape[0] == "[" else int(shape != "")
        return Variable(name, name, element, Storage.REFERENCE, (Dimension(None, None),) * rank)

    def _placed(self, effect: Effect, shape: str) -> list[Effect]:
        """Its parts, each `certain` if a routine that sets the argument sets all of that part."""
        if len(shape) <= 2:
            return [_like(effect, False, (), shape == "" and not effect.pointee)]
        names = shape[1:-1].split(",")
        if shape[0] == "[":
            return [self._matrix(effect, names)]
        last, step = _less_one(self._extent(names[0])), names[1]
        unit = self._given(step)
        if step == "1" or (isinstance(unit, Constant) and unit.value in (1, -1)):
            section = RegularSection((_START,), (last,), (None,))
            return [_like(effect, False, (section,), last is not None)]
        # With a negative step it runs backward over the same cells.
        first = None if last is None else tuple([(-factor, inputs) for factor, inputs in last])
        stride = self._positions[step]
        return [
            replace(effect, steps=(RegularSection((low,), (high,), (None,), stride=stride),))
            for low, high in ((_START, last), (first, _START))
        ]

    def _matrix(self, effect: Effect, names: list[str]) -> Effect:
        rows, columns, leading = [self._extent(name) for name in names]
        if not self._by_value:
            highs = (_less_one(rows), _less_one(columns))
            section = RegularSection((_START, _START), highs, (leading, None))
            return _like(effect, False, (section,), None not in highs)
        layout = self._given("layout")
        order = layout.value if isinstance(layout, Constant) else 0
        is_banded = names[0] == names[2]
        lines = columns if order == _IN_COLUMNS else rows if order == _IN_ROWS else None
        size: Bound = None
        if lines is not None and leading is not None and not is_banded:
            size = ((1, lines[0][1] + leading[0][1]),)
        return replace(effect, steps=(RegularSection((_START,), (_less_one(size),), (None,)),))

    def _given(self, name: str) -> Expr | None:
        position = self._positions.get(name)
        return None if position is None else self._call.arguments[position].value

    def _extent(self, text: str) -> Bound:
        names, _, option = text.partition("@")
        if option:
            is_first = _is_first_option(self._given(option))
            if is_first is None:
                return None
            names = names.split("|")[0 if is_first else 1]
        return ((1, (self._positions[names],)),)


def _like(
    effect: Effect, write: bool, steps: tuple[RegularSection | Component, ...], certain: bool
) -> Effect:
    """Another on the same argument."""
    return Effect(write, effect.target, effect.pointee, steps, effect.element, certain=certain)


def _less_one(bound: Bound) -> Bound:
    return None if bound is None else ((-1, ()), *bound)


def _is_first_option(given: Expr | None) -> bool | None:
    if not isinstance(given, Constant):
        return None
    if isinstance(given.value, int):
        return _C_OPTIONS.get(given.value)
    return _FIRST_OPTIONS.get(given.value.lstrip("'\"")[:1].lower())


def _is_zero(given: Expr | None) -> bool:
    while isinstance(given, Operation) and given.operator == "convert":
        given = given.operands[0]
    return isinstance(given, Constant) and _ZERO.fullmatch(str(given.value).lower()) is not None


def summary_at(call: Call, summaries: Summaries, caller: Routine) -> Summary:
    """The callee's own, or else a library's, or else the worst case."""
    known: Summary | None = None
    if call.callee and summaries(call.callee) is None:
        known = library_summary(call, caller.conventions.pointer_arithmetic)
    summary = known or summary_of(call, summaries)
    return any_number_of(summary) if call.repeated else summary


class Callees:
    """The summary at each call of one routine."""

    def __init__(self, caller: Routine, summaries: Summaries) -> None:
        self._caller = caller
        self._summaries = summaries
        self._known: dict[int, Summary] = {}

    def summary(self, call: Call) -> Summary:
        summary = self._known.get(id(call))
        if summary is None:
            summary = self._known[id(call)] = summary_at(call, self._summaries, self._caller)
        return summary
