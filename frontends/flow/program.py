"""Facts for the routines of a program, callees first.

Routines that call each other in a cycle get coarse summaries, grown from empty ones until they no
longer change. The result does not depend on the order in which routines are asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from frontends.flow.effects import Summary
from frontends.flow.routine import RoutineFacts
from frontends.flow.scan import Scan
from frontends.flow.structure import with_explicit_loops
from frontends.flow.summaries import summarize, widened
from frontends.ir import Block, Routine

# The routine that a caller means by a key, if it is in the given files.
Resolver = Callable[[Routine, str], Routine | None]
# What the user promises on entry to a routine, as statements.
Promises = Callable[[Routine], Block]


class Program:
    def __init__(self, resolve: Resolver, promises: Promises, assume_no_alias: bool) -> None:
        self._resolve = resolve
        self._promises = promises
        self._assume_no_alias = assume_no_alias
        self._scans: dict[Routine, Scan] = {}
        self._summaries: dict[Routine, Summary] = {}

    def facts(self, routine: Routine) -> RoutineFacts:
        for callee in self._callees(routine):
            self._summarize_from(callee)
        facts = self._walk(routine)
        self._scans.pop(routine, None)
        return facts

    def _scan(self, routine: Routine) -> Scan:
        scan = self._scans.get(routine)
        if scan is None:
            promised = self._promises(routine)
            whole = replace(routine, body=promised + routine.body) if promised else routine
            scan = self._scans[routine] = Scan(with_explicit_loops(whole))
        return scan

    def _callees(self, routine: Routine) -> list[Routine]:
        found = [self._resolve(routine, key) for key in self._scan(routine).callees if key]
        return [callee for callee in found if callee is not None]

    def _walk(self, routine: Routine) -> RoutineFacts:
        def summary_of(key: str) -> Summary | None:
            callee = self._resolve(routine, key)
            return None if callee is None else self._summaries[callee]

        return RoutineFacts(self._scan(routine), summary_of, self._assume_no_alias)

    def _summarize_from(self, root: Routine) -> None:
        """Tarjan's algorithm (1972), with a stack of its own: call chains can be long."""
        if root in self._summaries:
            return
        numbers, lowest = {root: 0}, {root: 0}
        unfinished, path = [root], [(root, self._callees(root))]
        while path:
            routine, callees = path[-1]
            if callees:
                callee = callees.pop()
                if callee in self._summaries:
                    continue
                if callee in numbers:
                    lowest[routine] = min(lowest[routine], numbers[callee])
                else:
                    numbers[callee] = lowest[callee] = len(numbers)
                    unfinished.append(callee)
                    path.append((callee, self._callees(callee)))
                continue
            path.pop()
            if path:
                caller = path[-1][0]
                lowest[caller] = min(lowest[caller], lowest[routine])
            if lowest[routine] == numbers[routine]:
                start = unfinished.index(routine)
                self._summarize_cycle(unfinished[start:])
                del unfinished[start:]

    def _summarize_cycle(self, cycle: list[Routine]) -> None:
        if len(cycle) == 1 and cycle[0] not in self._callees(cycle[0]):
            self._summaries[cycle[0]] = summarize(self._walk(cycle[0]))
        else:
            self._summaries.update({routine: Summary(routine.parameters) for routine in cycle})
            changed = True
            while changed:
                before = [self._summaries[routine] for routine in cycle]
                after = [summarize(self._walk(routine)) for routine in cycle]
                grown = [widened(new, old) for new, old in zip(after, before, strict=True)]
                self._summaries.update(zip(cycle, grown, strict=True))
                changed = grown != before
        for routine in cycle:
            self._scans.pop(routine, None)
