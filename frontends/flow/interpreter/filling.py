"""What an index array holds, from a promise or from the loop that fills it.

    do i = 1, n;  p(i) = n + 1 - i                         affine
    do i = 1, n;  start(i + 1) = start(i) + 2*i            increasing: a sum of terms >= 0
    do i = 1, n;  start(i) = k;  if (...) k = k + 1        increasing: copies of a counter
    do i = 1, n;  if (...) then;  k = k + 1;  list(k) = i  injective, within 1..n: a gather list

Invariant: the statement is the loop's only write that can reach the array, and a property covers
just the subscripts that it has set.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.guards import DEAD
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.interpreter.values import Evaluator
from depana.frontends.flow.memory.aliasing import NEVER, UNLESS_ASSUMED, overlap
from depana.frontends.flow.memory.locations import INDEX
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.ir import (
    INTEGER,
    Assign,
    Constant,
    Expr,
    Index,
    Kind,
    Operation,
    Ref,
    Section,
    Variable,
)
from depana.frontends.records import replace
from depana.frontends.symbolic.arrays import (
    AFFINE,
    INCREASING,
    INJECTIVE,
    WITHIN,
    ArrayProperty,
    Element,
)
from depana.frontends.symbolic.atoms import VALUE_OF
from depana.frontends.symbolic.formula import nonnegative
from depana.frontends.symbolic.linear import ZERO, Linear
from depana.frontends.symbolic.proving import refutes
from depana.frontends.traversal import statements_in

MAX_KNOWN: Final = 24
_FIRST: Final = Constant(0, INTEGER)


def is_element(target: Ref) -> bool:
    """Whether it is one element of a list of integers."""
    last = target.path[-1] if target.path else None
    if target.type.kind is not Kind.INTEGER or not isinstance(last, Index):
        return False
    return len(last.subscripts) == 1 and not isinstance(last.subscripts[0], Section)


class ArrayFacts:
    def __init__(self, state: InterpreterState, evaluator: Evaluator) -> None:
        self.state = state
        self.evaluator = evaluator
        self.arrays = state.index_arrays

    def element(self, ref: Ref) -> Element | None:
        """Some element of the array that the reference lies in, as that array is here."""
        last = ref.path[-1]
        assert isinstance(last, Index)
        first = replace(last, subscripts=tuple([_FIRST for _ in last.subscripts]))
        atom = self.evaluator.quietly(replace(ref, path=(*ref.path[:-1], first))).as_atom()
        return None if atom is None else self.arrays.elements.get(atom.number)

    def promise(self, promise: Operation) -> None:
        array, number = promise.operands[0], self.evaluator.quietly
        found = ArrayProperty(promise.operator)
        if promise.operator == WITHIN:
            found.low, found.high = number(promise.operands[1]), number(promise.operands[2])
        is_pointer = array.type.kind is Kind.POINTER
        if is_pointer:
            first = Index(tuple([_FIRST for _ in range(1 + len(array.type.row))]))
            array = Ref(array, (first,), array.type.target or INTEGER, "")
        assert isinstance(array, Ref) and isinstance(array.path[-1], Index)
        element = self.element(array)
        if element is None:
            return
        if not is_pointer:
            for each in array.path[-1].subscripts:
                assert isinstance(each, Section)
                low = None if each.first is None else number(each.first)
                found.domain.append((low, None if each.last is None else number(each.last)))
        elif not element.subscripts[0].equals(0):
            found.domain.append((element.subscripts[0], None))
        self.arrays.add(element, found, self.state.store.guard)

    def untouched_by(self, write: Access, target: Ref) -> list[ArrayProperty]:
        """Those of the array's properties whose domains lie apart from the element being set."""
        element, step = self.element(target), write.location.last_array_step()
        if element is None or step is None:
            return []
        guard = self.state.store.guard
        written = Element(ZERO, "", step.values, [], "")
        known = guard.since(None)[-MAX_KNOWN:]
        return [
            each
            for each in self.arrays.known_of(element, guard)
            if each.domain and refutes(known, [each.covers(written)])
        ]

    def restore(self, target: Ref, properties: list[ArrayProperty]) -> None:
        element = self.element(target) if properties else None
        for each in properties if element is not None else []:
            assert element is not None
            self.arrays.add(element, each, None)

    def note_filled(self, loop: LoopFacts) -> None:
        """The walk is just past the loop."""
        state = self.state
        if not loop.regular or not loop.sign or state.store.guard is DEAD:
            return
        writes = [each for each in state.accesses[loop.start : loop.stop] if each.write]
        for write in writes:
            if write.value is None or write.ref is None or write.nest[-1] is not loop:
                continue
            steps = write.location.steps
            if not steps or steps[-1].kind != INDEX or not self._is_alone(write, writes):
                continue
            if any(value.depth() >= loop.depth for value in write.location.parent().values()):
                continue
            subscript = steps[-1].values[0]
            if subscript.without(loop.index).depth() < loop.depth:
                found = self._in_order(loop, write, write.value, subscript, writes)
            else:
                found = self._gathered(loop, write, write.value, subscript, writes)
            if found and self._is_still_named(write, write.ref):
                self.restore(write.ref, found)

    def _is_alone(self, write: Access, writes: list[Access]) -> bool:
        apart = (NEVER, UNLESS_ASSUMED) if self.state.assume_no_alias else (NEVER,)
        return all(
            each is write or overlap(each.footprint, write.footprint) in apart for each in writes
        )

    def _is_still_named(self, write: Access, target: Ref) -> bool:
        """Whether the reference selects the same array after the loop as in it."""
        element = self.element(target)
        if element is None:
            return False
        values = write.location.parent().values()
        return all(one.same(other) for one, other in zip(values, element.dating, strict=False))

    def _in_order(
        self, loop: LoopFacts, write: Access, value: Linear, subscript: Linear, writes: list[Access]
    ) -> list[ArrayProperty]:
        index, low, high = loop.index, loop.index.low, loop.index.high
        if write.guard is not loop.domain or not index.dense or low is None or high is None:
            return []
        sign, shift = subscript.coefficient(index), subscript.without(index)
        if abs(sign) != 1:
            return []
        first, last = [shift.plus(end, sign) for end in ((low, high) if sign > 0 else (high, low))]
        if value.without(index).depth() < loop.depth:
            slope = value.coefficient(index) * sign
            found = ArrayProperty(AFFINE, value.without(index).plus(shift, -slope))
            found.slope = slope
        elif sign * loop.sign > 0 and self._adds_to_last(write, value, subscript):
            found, first = ArrayProperty(INCREASING), first.shifted(-1)
        elif sign * loop.sign > 0 and self._copies_counter(loop, write, writes):
            found = ArrayProperty(INCREASING)
        else:
            return []
        found.domain.append((first, last))
        return [found]

    def _adds_to_last(self, write: Access, value: Linear, subscript: Linear) -> bool:
        place = write.location.parent().values()
        for atom in value.atoms:
            element = self.arrays.elements.get(atom.number)
            if element is None or element.outline != write.location.outline():
                continue
            if element.subscripts[0].same(subscript.shifted(-1)) and all(
                one.same(other) for one, other in zip(place, element.dating, strict=False)
            ):
                falls = nonnegative(value.minus(atom.value)).negation()
                return refutes(write.guard.since(None)[-MAX_KNOWN:], [falls])
        return False

    def _copies_counter(self, loop: LoopFacts, write: Access, writes: list[Access]) -> bool:
        for statement in loop.statement.body:
            if isinstance(statement, Assign) and statement.target is write.ref:
                counter = _shifted_scalar(statement.value)[0]
                fits = counter is not None and counter.type == statement.target.type
                return fits and counter is not None and bool(self._steps(loop, counter, writes))
        return False

    def _steps(self, loop: LoopFacts, counter: Variable, writes: list[Access]) -> dict[Access, int]:
        """Each write of a counter with what it adds; none unless all add a positive constant."""
        amounts: dict[int, int] = {}
        for statement in statements_in(loop.statement.body):
            if isinstance(statement, Assign) and scalar_of(statement.target) == counter:
                base, amount = _shifted_scalar(statement.value)
                amounts[id(statement.target)] = amount if base == counter else 0
        footprint = self.state.aliasing.footprint_of_variable(counter)
        found = {
            each: amounts.get(id(each.ref), 0)
            for each in writes
            if overlap(each.footprint, footprint) != NEVER
        }
        return found if all(n > 0 for n in found.values()) and not counter.type.wraps else {}

    def _gathered(
        self, loop: LoopFacts, write: Access, value: Linear, subscript: Linear, writes: list[Access]
    ) -> list[ArrayProperty]:
        state, index = self.state, loop.index
        head, slope = subscript.shifted(-subscript.constant).as_atom(), value.coefficient(index)
        if head is None or not slope or value.without(index).depth() >= loop.depth:
            return []
        counter = state.scan.variables.get(head.operator.removeprefix(VALUE_OF))
        steps = {} if counter is None else self._steps(loop, counter, writes)
        if counter is None or [(a.guard, n) for a, n in steps.items()] != [(write.guard, 1)]:
            return []
        before = state.loop_entries[loop][0]
        first = state.memory.lookup(before.under(before.guard), counter)
        last = state.memory.lookup(state.store, counter).shifted(-1)
        low, high = [
            None if end is None else value.without(index).plus(end, slope)
            for end in ((index.low, index.high) if slope > 0 else (index.high, index.low))
        ]
        found = [ArrayProperty(INJECTIVE), ArrayProperty(WITHIN, low, high)]
        if slope * loop.sign > 0:
            found.append(ArrayProperty(INCREASING))
        for each in found:
            each.domain.append(
                (first.shifted(subscript.constant), last.shifted(subscript.constant))
            )
        return found


def _shifted_scalar(expr: Expr) -> tuple[Variable | None, int]:
    """The k and the c of `k + c`."""
    if isinstance(expr, Operation) and expr.operator in ("+", "-") and len(expr.operands) == 2:
        base, amount = expr.operands
        if isinstance(base, Ref) and isinstance(amount, Constant) and isinstance(amount.value, int):
            return scalar_of(base), amount.value if expr.operator == "+" else -amount.value
    return (scalar_of(expr) if isinstance(expr, Ref) else None), 0
