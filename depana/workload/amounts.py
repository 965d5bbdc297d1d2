"""Typical values of integers, and the memory that holds them while sketches are run.

An *amount* is one number that stands for all that a variable may be. It `varies` if it is an
average over iterations or the greatest of several, and is `guessed` if input may change it. None is
a value of which nothing is known. A string is the address of the cell of that name, or a routine.

After `n = 1000;  if (argc > 1) n = atoi(argv[1]);` the amount of `n` is 1,000, guessed.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import prod
from typing import NamedTuple

_HUGE = 1 << 62
_LEAST_SIZE = 64  # a constant this large is the size itself in `n + 1000`, and no margin


class Amount(NamedTuple):
    number: int
    varies: bool = False
    guessed: bool = False

    @property
    def is_exact(self) -> bool:
        return not (self.varies or self.guessed)


Value = Amount | str | None

_OPERATIONS: dict[str, Callable[..., int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": lambda *factors: prod(factors),
    "/": lambda a, b: abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1),
    "rem": operator.mod,
    "modulo": operator.mod,
    "**": lambda a, b: int(a ** min(b, 64)),
    "<<": lambda a, b: a << min(b, 64),
    ">>": operator.rshift,
    "neg": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.not_,
    **dict.fromkeys(("and", "&&"), lambda *parts: all(parts)),
    **dict.fromkeys(("or", "||"), lambda *parts: any(parts)),
}


def applied(name: str, operands: list[Value]) -> Value:
    if name == "?:":
        test = operands[0]
        if isinstance(test, Amount) and test.is_exact:
            return operands[1 if test.number else 2]
        return either(operands[1], operands[2])
    known = [each for each in operands if isinstance(each, Amount)]
    if len(known) < len(operands):
        return _with_unknown(name, operands, known)
    if name in ("<<", "**") and not known[-1].is_exact:
        return None  # a power of an average is no average
    try:
        number = int(_OPERATIONS[name](*[each.number for each in known]))
    except (ArithmeticError, ValueError, TypeError):
        return None
    if abs(number) > _HUGE:
        return None
    return Amount(number, any(k.varies for k in known), any(k.guessed for k in known))


def _with_unknown(name: str, operands: list[Value], known: list[Amount]) -> Value:
    if name in ("+", "-") and isinstance(operands[0], str):
        return operands[0]
    if len(known) != 1 or len(operands) != 2:
        return None
    is_bound = name == "min" or (name == "-" and operands[0] is not None and known[0].number > 1)
    is_size = name in ("+", "*", "max") and known[0].number >= _LEAST_SIZE
    return known[0]._replace(guessed=True) if is_bound or is_size else None


def either(one: Value, other: Value) -> Value:
    """The value after a test that may go either way."""
    if one == other:
        return one
    if isinstance(one, Amount) and isinstance(other, Amount):
        return Amount(max(one.number, other.number), True, one.guessed or other.guessed)
    known = one if other is None else other
    return known._replace(guessed=True) if isinstance(known, Amount) else known


class Memory:
    """Cells by name. `version` changes when one that is not local does."""

    def __init__(self) -> None:
        self.cells: dict[str, Value] = {}
        self.version = 0
        self._trials: list[dict[str, tuple[bool, Value]]] = []

    def store(self, name: str, value: Value) -> None:
        is_there, old = name in self.cells, self.cells.get(name)
        if is_there and old == value:
            return
        if self._trials:
            self._trials[-1].setdefault(name, (is_there, old))
        self.version += name[0] in ":%"
        self.cells[name] = value

    def add(self, name: str, value: Value) -> None:
        """For a cell that stands for many. Once one of them is not known, none is."""
        old = self.cells.get(name, value)
        self.store(name, None if old is None or value is None else either(old, value))

    def begin_trial(self) -> None:
        self._trials.append({})

    def keep_trial(self) -> dict[str, Value]:
        """Gives what the cells that were stored since it began held before."""
        changes = self._trials.pop()
        for name, before in changes.items() if self._trials else ():
            self._trials[-1].setdefault(name, before)
        return {name: old for name, (_, old) in changes.items()}

    def undo_trial(self) -> dict[str, Value]:
        """Gives what was stored since it began."""
        changes = {}
        for name, (was_there, old) in self._trials.pop().items():
            changes[name] = self.cells.pop(name)
            if was_there:
                self.cells[name] = old
        return changes
