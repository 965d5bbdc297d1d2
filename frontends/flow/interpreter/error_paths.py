"""The paths that only report an error and stop, so that a loop can be judged without them.

An *error path* is the end of a block, behind a test, that surely stops the program. Or it is a
*report*: a branch that only prints, and passes a message to a routine that may stop.

    if (t < 0) then;  print *, i;  stop;  end if          no iteration stops the program
    if (t < 0) call fail(level, 'negative')               no iteration calls fail

Invariant: where its promise holds, no statement of an error path runs. Its accesses and obstacles
are still recorded, and only marked with that promise.
"""

from __future__ import annotations

from functools import reduce
from typing import Final

from depana.frontends.flow.effects import UNSEEN
from depana.frontends.flow.facts import Obstacle
from depana.frontends.flow.guards import DEAD, common_ancestor
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.ir import (
    Assign,
    Block,
    Call,
    Declare,
    Do,
    Evaluate,
    Expr,
    If,
    Jump,
    Kind,
    Label,
    Opaque,
    Return,
    Statement,
)
from depana.frontends.records import mypyc_attr
from depana.frontends.traversal import blocks_of, statements_in

NO_STOP: Final = "no iteration stops the program"


class ErrorPaths:
    def __init__(self, state: InterpreterState) -> None:
        self._state = state
        self._fatal: set[str] = set()  # the labels from which the program surely stops
        self.starts: dict[int, str] = {}  # the first statement of each, with its promise
        body = state.routine.body
        if any(self._may_stop(each) for each in statements_in(body)):
            self._find(body, False)
            if self._fatal:
                self._find(body, False)

    def _may_stop(self, statement: Statement) -> bool:
        if isinstance(statement, Return):
            return statement.stops
        call = _call_of(statement)
        if call is None:
            return False
        summary = self._state.mod_ref.summary(call)
        # A routine in view may leave the stopping to a library that is not. One that surely
        # prints is taken for plain output.
        is_plain = summary.parameters is None or any(each.certain for each in summary.obstacles)
        ends = ("early-exit",) if is_plain else ("early-exit", *UNSEEN)
        return any(each.code in ends for each in summary.obstacles)

    def _find(self, block: Block, is_branch: bool) -> bool:
        """Whether the block surely stops, once it is entered at its start."""
        start, is_tested = -1, False
        for position in reversed(range(len(block))):
            statement = block[position]
            is_if = isinstance(statement, If)
            inner = [self._find(each, is_if) for each in blocks_of(statement)]
            if (
                (is_if and all(inner))
                or self._stops(statement)
                or (start == position + 1 and not self._may_leave(statement))
            ):
                start = position
            elif start == position + 1:
                is_tested = is_if
                self.starts.update({id(block[start]): NO_STOP} if is_tested else {})
            if start == position and isinstance(statement, Label):
                self._fatal.add(statement.name)
        if is_branch and block:
            promise = NO_STOP if start == 0 else self._reported(block)
            self.starts.update({id(block[0]): promise} if promise else {})
        return start == 0

    def _stops(self, statement: Statement) -> bool:
        if isinstance(statement, Jump):
            return statement.label in self._fatal
        call = _call_of(statement)
        if call is None:
            return isinstance(statement, Return) and statement.stops
        obstacles = self._state.mod_ref.summary(call).obstacles
        return any(each.certain and each.code == "early-exit" for each in obstacles)

    def _may_leave(self, statement: Statement) -> bool:
        parts = statements_in((statement,))
        own = self._fatal | {each.name for each in parts if isinstance(each, Label)}
        return any(
            (isinstance(each, Jump) and each.label not in own)
            or (isinstance(each, Return) and not each.stops)
            for each in parts
        )

    def _reported(self, block: Block) -> str:
        """The promise that rules out a branch which is a report, or ""."""
        leaves = isinstance(block[-1], (Return, Jump))
        *before, last = block[:-1] if leaves and len(block) > 1 else block
        call = _call_of(last)
        if call is None or not self._may_stop(last):
            return ""
        if not all(map(_only_prints, statements_in(tuple(before)))):
            return ""
        summary = self._state.mod_ref.summary(call)
        if any(each.write and isinstance(each.target, int) for each in summary.effects):
            return ""
        if len(block) == 1 and all(each.promise for each in summary.obstacles):
            return ""  # its own error paths say it better
        has_message = any(_is_text(each.value) for each in call.arguments)
        return f"no iteration calls {call.name}" if has_message else ""


@mypyc_attr(acyclic=True)
class PathStart:
    """Where the lists of a walk stood when an error path began."""

    def __init__(self, state: InterpreterState, promise: str) -> None:
        self._state = state
        self._promise = promise
        self._accesses = len(state.accesses)
        self._obstacles = len(state.obstacles)
        self._of_loops = [len(loop.obstacles) for loop in state.nest]

    def end_path(self) -> None:
        """Of a path in this routine's own text."""
        state = self._state
        guards = [each.guard for each in state.accesses[self._accesses :]]
        guards.extend([guard for _, guard in state.obstacles[self._obstacles :]])
        for position, loop in enumerate(state.nest):
            left = loop.obstacles[self._of_loops[position] :]
            guards.extend([loop.domain if each.guard is None else each.guard for each in left])
        alive = [each for each in guards if each is not DEAD]
        if alive:
            state.note_error_path(self._promise, reduce(common_ancestor, alive))
        self.close()

    def close(self) -> None:
        """Marks all that was recorded since, but for what an inner path has marked."""
        state = self._state
        for order in range(self._accesses, len(state.accesses)):
            access = state.accesses[order]
            if not access.promise or access.promised_within == state.depth:
                access.promise, access.promised_within = self._promise, state.depth
        for position in range(self._obstacles, len(state.obstacles)):
            self._mark(state.obstacles[position][0])
        for depth, loop in enumerate(state.nest):
            for position in range(self._of_loops[depth], len(loop.obstacles)):
                self._mark(loop.obstacles[position])

    def _mark(self, obstacle: Obstacle) -> None:
        if not obstacle.promise or obstacle.promised_within == self._state.depth:
            obstacle.promise, obstacle.promised_within = self._promise, self._state.depth


def _call_of(statement: Statement) -> Call | None:
    value = statement.value if isinstance(statement, Evaluate) else None
    return value if isinstance(value, Call) else None


def _only_prints(statement: Statement) -> bool:
    if isinstance(statement, Assign):
        return statement.target.type.kind is Kind.TEXT
    if isinstance(statement, Evaluate):
        value = statement.value
        if isinstance(value, Call):
            return any(_is_text(each.value) for each in value.arguments)
        return isinstance(value, Opaque) and (value.ordered or any(map(_is_text, value.defines)))
    return isinstance(statement, (If, Do, Declare))


def _is_text(value: Expr) -> bool:
    element = value.type.target or value.type
    is_bytes = value.type.kind is Kind.POINTER and element.bits == 8
    return element.kind is Kind.TEXT or is_bytes
