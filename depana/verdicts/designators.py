"""Fortran designators as text that is safe to evaluate just before a loop.

Fortran may evaluate any operand of `.and.`, but it evaluates an implied DO only if that has an
iteration. So what needs `associated(g)` to hold first is put behind a *gate*:

    any([(g%on, i = 1, merge(1, 0, associated(g)))])

Invariant: a designator means the same before the loop as in it, and is valid once its gates hold.
"""

from __future__ import annotations

import re
from typing import Final

from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.guards import Guard
from depana.frontends.flow.loops.naming import SourceNames
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.frontends.flow.memory.locations import Location
from depana.frontends.ir import (
    Constant,
    Declare,
    Do,
    Expr,
    Index,
    Intent,
    Kind,
    Member,
    Ref,
    Section,
    Storage,
    Variable,
)
from depana.frontends.traversal import expressions_of, parts_of, statements_in
from depana.verdicts.printer import ExpressionPrinter

MAX_EARLIER: Final = 2000  # accesses before the loop that are searched for a use
_NAME: Final = re.compile(r"(?<![%\w$])[a-z][\w$]*")
_OWN: Final = (Storage.LOCAL, Storage.VALUE, Storage.REFERENCE)


class Designator:
    """Each of `gates` can be evaluated once those before it hold."""

    def __init__(self, text: str, gates: list[str]) -> None:
        self.text = text
        self.gates = gates

    def then(self, text: str) -> Designator:
        return Designator(self.text + text, self.gates)

    def asking(self, question: str) -> Designator:
        return Designator(self.text, [*self.gates, f"{question}({self.text})"])


class Designators:
    def __init__(self, facts: RoutineFacts, loop: LoopFacts) -> None:
        self._facts = facts
        self._loop = loop
        statements = statements_in(facts.routine.body)
        self._of_blocks = {each.variable for each in statements if isinstance(each, Declare)}

    def in_loop(self) -> list[Expr]:
        """Every part of the loop's own text."""
        statements = statements_in((self._loop.statement,))
        return [p for each in statements for expr in expressions_of(each) for p in parts_of(expr)]

    def spelt(self, ref: Ref, is_read: bool = True) -> Designator | None:
        """Unless it `is_read`, only its address and its bounds will be asked for."""
        base = ref.base
        if ref.indirect:
            return None
        if isinstance(base, Variable):
            found = self._variable(base)
        else:
            pointer = self.spelt(base) if isinstance(base, Ref) else None
            found = None if pointer is None else pointer.asking("associated")
            if found is not None and isinstance(base, Ref) and (is_read or ref.path):
                found = self._followed(found, base)
        for position, step in enumerate(ref.path):
            if found is None or (isinstance(step, Member) and step.overlaid):
                return None
            if isinstance(step, Member):
                found = found.then(f"%{step.name}")
                found = found.asking("allocated") if step.allocatable else found
            else:
                element = Ref(base, ref.path[: position + 1], ref.type, "")
                found = self._subscripted(found, element, step)
        return found

    def _followed(self, target: Designator, pointer: Ref) -> Designator | None:
        """ASSOCIATED may be true of a pointer that was never set, so the program must use it."""
        facts, loop = self._facts, self._loop
        before = facts.accesses[max(0, loop.start - MAX_EARLIER) : loop.start]
        if self._is_used(pointer, before[::-1], loop.entry):
            return target
        if not self._is_used(pointer, facts.accesses[loop.start : loop.stop], loop.domain):
            return None
        printer = ExpressionPrinter(SourceNames(facts, loop), "fortran", facts.taken_names)
        ends = [None if e is None else printer.value(e) for e in (loop.index.low, loop.index.high)]
        if None in ends or not loop.index.dense:
            return None
        gates = [*target.gates[:-1], f"{ends[0]} <= {ends[1]} .and. {target.gates[-1]}"]
        return Designator(target.text, gates)

    def _is_used(self, pointer: Ref, accesses: list[Access], guard: Guard) -> bool:
        """Whether one of them surely tests or follows it, and none before that may set it."""
        facts = self._facts
        cell, footprint = (
            facts.location_before(self._loop, pointer).key(),
            facts.footprint_of(pointer),
        )
        copies = {each.place.serial for each in facts.pointer_stores}
        for access in accesses:
            if access.write and overlap(access.footprint, footprint) != NEVER:
                return False
            is_sure = access.ref is not None and access.imprecision is None and not access.callee
            if (
                is_sure
                and access.place.serial not in copies
                and access.location.key() == cell
                and guard.extends(access.guard)
            ):
                return True
        return False

    def _variable(self, variable: Variable) -> Designator | None:
        facts, name = self._facts, variable.name
        is_inner = variable in self._of_blocks or facts.location_of(variable).region.scope > 0
        is_inner = is_inner or facts.namesakes[name] != 1 or name in facts.routine.redefined
        is_odd = variable.volatile or variable.threadprivate or not name.isidentifier()
        # PRESENT does not tell whether an ENTRY has it.
        is_odd = is_odd or (variable.optional and bool(facts.routine.entries))
        if is_inner or is_odd or variable.storage is Storage.TEMPORARY:
            return None
        found = Designator(name, [])
        found = found.asking("present") if variable.optional else found
        return found.asking("allocated") if variable.allocatable else found

    def _subscripted(self, array: Designator, element: Ref, index: Index) -> Designator | None:
        """Only an element that has just been used is known to be there."""
        texts: list[str] = []
        for subscript in index.subscripts:
            if isinstance(subscript, Constant) and isinstance(subscript.value, int):
                texts.append(str(subscript.value))
                continue
            is_name = isinstance(subscript, Ref) and isinstance(subscript.base, Variable)
            name = self.spelt(subscript) if isinstance(subscript, Ref) and is_name else None
            if name is None or name.gates or isinstance(subscript, Section):
                return None
            texts.append(name.text)
        if not self._was_used(self._facts.location_before(self._loop, element)):
            return None
        return Designator(f"{array.text}({', '.join(texts)})", [])

    def _was_used(self, location: Location) -> bool:
        loop, key, depth = self._loop, location.key(), len(location.steps)
        for access in reversed(self._facts.accesses[max(0, loop.start - MAX_EARLIER) : loop.start]):
            if access.write and access.footprint.reshapes and not access.counts:
                if (
                    access.footprint.private_object() is None
                    or access.location.region is location.region
                ):
                    return False
            elif access.imprecision is None and loop.entry.extends(access.guard):
                used = Location(access.location.region, access.location.steps[:depth])
                if used.key() == key:
                    return True
        return False

    def gated(self, test: str, needs: list[Designator]) -> str | None:
        """False unless all gates hold, and then the test."""
        levels: list[list[str]] = []
        for each in needs:
            for depth, gate in enumerate(each.gates):
                levels.extend([[]] if depth == len(levels) else [])
                levels[depth].extend([] if gate in levels[depth] else [gate])
        free, counters = self._counters() if levels else [], list[str]()
        for depth in range(len(levels)):
            within = " ".join(
                [test, *counters, *[gate for each in levels[depth:] for gate in each]]
            )
            taken = _NAME.findall(within)
            counters.extend([each for each in free if each not in taken][:1])
            if len(counters) <= depth:
                return None
        for depth in reversed(range(len(levels))):
            test = f"({test}, {counters[depth]}=1,merge(1,0,{' .and. '.join(levels[depth])}))"
        return f"any((/{test}/))" if levels else test

    def _counters(self) -> list[str]:
        """An implied DO borrows only the name and the type of an integer variable."""
        running = {each.variable for each in self._loop.nest[:-1]}
        statements = statements_in((self._loop.statement,))
        indexes = [each.index.base for each in statements if isinstance(each, Do)]
        found: dict[str, None] = {}
        for each in [*indexes, *self._facts.variables]:
            if isinstance(each, Variable) and _can_count(each) and each not in running:
                name = self._variable(each)
                found.update({} if name is None or name.gates else {name.text: None})
        return list(found)


def _can_count(variable: Variable) -> bool:
    is_definable = not variable.constant and variable.intent is not Intent.IN
    is_own = variable.storage in _OWN and is_definable
    return is_own and variable.type.kind is Kind.INTEGER and not variable.dimensions
