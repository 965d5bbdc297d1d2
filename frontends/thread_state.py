"""Loops that set what each thread has of its own, such as `errno`, where that is read afterwards.

Many operations set such *thread state* in passing. It is *live* where a read may follow before a
reset. Only there does it matter which thread ran an iteration:

    errno = 0;  for (...) x[i] = strtod(s[i], 0);  if (errno) ...

Invariant: each loop that may set it while it is live, in its routine or by way of callers among the
given routines, gets a write of a variable of which each thread has its own.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from depana.frontends import ir
from depana.frontends.records import dataclass, replace
from depana.frontends.traversal import expressions_of, parts_of, statements_in


@dataclass(frozen=True, slots=True)
class ThreadState:
    """`reads` and `sets` are asked of each part of an expression, but for calls of routines in
    view. After a statement that `resets` it, its old value is of no use."""

    name: str
    reads: Callable[[ir.Expr], bool]
    sets: Callable[[ir.Expr], bool]
    resets: Callable[[ir.Statement], bool]


def with_thread_state(
    routines: Sequence[ir.Routine], state: ThreadState, observed: set[str]
) -> tuple[ir.Routine, ...]:
    """`observed` has the keys of the routines at whose return it is live, and gains the rest."""
    liveness = _Liveness(routines, state, observed)
    marked = [each for each in routines if any(map(liveness.is_marked, statements_in(each.body)))]
    return tuple(
        replace(each, body=with_own_variable(each.body, state.name, liveness.is_marked))
        if each in marked
        else each
        for each in routines
    )


def sets_flags(part: ir.Expr) -> bool:
    """Whether it may raise a floating-point exception."""
    is_real = part.type.kind is ir.Kind.REAL or part.type.kind is ir.Kind.COMPLEX
    return isinstance(part, ir.Call) or (is_real and isinstance(part, ir.Operation))


def parts_in(statement: ir.Statement) -> list[ir.Expr]:
    return [part for expr in expressions_of(statement) for part in parts_of(expr)]


class _Liveness:
    def __init__(
        self, routines: Sequence[ir.Routine], state: ThreadState, observed: set[str]
    ) -> None:
        self._state = state
        self._defined = {each.key for each in routines}
        self._readers: set[str] = set()  # the routines on entry to which they themselves need it
        self._observed = observed
        self._setters: set[str] = set()
        self._labels: set[tuple[str, str, bool]] = set()  # those at which it is live
        self._loops: set[int] = set()  # those after which it is
        self._key, self._on_return = "", False
        size = -1
        while size != self._size():
            size = self._size()
            for routine in routines:
                self._routine(routine)

    def _size(self) -> int:
        return len(self._readers) + len(self._observed) + len(self._setters) + len(self._labels)

    def _routine(self, routine: ir.Routine) -> None:
        self._key, self._on_return = routine.key, False
        if self._before(routine.body, False):
            self._readers.add(routine.key)
        if routine.key in self._observed:
            self._on_return = True
            self._before(routine.body, True)
        if self._sets(routine.body):
            self._setters.add(routine.key)

    def _sets(self, block: ir.Block) -> bool:
        return any(
            part.callee in self._setters
            if isinstance(part, ir.Call) and part.callee in self._defined
            else self._state.sets(part)
            for statement in statements_in(block)
            for part in parts_in(statement)
        )

    def _before(self, block: ir.Block, live: bool) -> bool:
        for statement in reversed(block):
            live = self._own_parts(statement, self._past_own_parts(statement, live))
        return live

    def _past_own_parts(self, statement: ir.Statement, live: bool) -> bool:
        if isinstance(statement, ir.If):
            return self._before(statement.then, live) | self._before(statement.otherwise, live)
        if isinstance(statement, ir.Do | ir.While):
            body = statement.body + (statement.advance if isinstance(statement, ir.While) else ())
            if live or self._before(body, False):  # an iteration may read an earlier one's
                self._loops.add(id(statement))
            live = self._own_parts(statement, live)
            return live | self._before(body, live | self._before(body, live))
        if isinstance(statement, ir.Label) and live:
            self._labels.add((self._key, statement.name, self._on_return))
        if isinstance(statement, ir.Jump):
            return (self._key, statement.label, self._on_return) in self._labels
        if isinstance(statement, ir.Return):
            return self._on_return and not statement.stops
        return live

    def _own_parts(self, statement: ir.Statement, live: bool) -> bool:
        parts = parts_in(statement)
        callees = [part.callee for part in parts if isinstance(part, ir.Call)]
        reads = any(map(self._state.reads, parts)) or not self._readers.isdisjoint(callees)
        if live or (reads and not self._readers.issuperset(callees)):
            self._observed.update(callees)
        return reads or (live and not self._state.resets(statement))

    def is_marked(self, statement: ir.Statement) -> bool:
        return id(statement) in self._loops and self._sets((statement,))


def with_own_variable(
    block: ir.Block, name: str, is_marked: Callable[[ir.Statement], bool]
) -> ir.Block:
    """Each marked loop writes a variable of that name, of which each thread has its own."""
    own = ir.Variable(f"({name})", name, ir.INTEGER, ir.Storage.GLOBAL, threadprivate=True)

    def marked(statement: ir.Statement) -> ir.Statement:
        if isinstance(statement, ir.If):
            then, otherwise = map(marked, statement.then), map(marked, statement.otherwise)
            return replace(statement, then=tuple(then), otherwise=tuple(otherwise))
        if not isinstance(statement, ir.Do | ir.While):
            return statement
        body = tuple(map(marked, statement.body))
        if is_marked(statement):
            written = (ir.Ref(own, (), ir.INTEGER, name),)
            effect = ir.Opaque(f"{name}, which is read later,", ir.UNKNOWN, writes=written)
            body = (ir.Evaluate(statement.place, effect), *body)
        return replace(statement, body=body)

    return tuple(map(marked, block))
