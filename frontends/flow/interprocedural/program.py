"""Facts for the routines of a program, callees first.

Routines that call each other in a cycle get coarse summaries, grown from empty ones until they no
longer change. The result does not depend on the order in which routines are asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Final

from depana.frontends.flow.effects import Summary
from depana.frontends.flow.facts import RoutineFacts
from depana.frontends.flow.interpreter.routine import interpret
from depana.frontends.flow.interprocedural.cycles import components
from depana.frontends.flow.interprocedural.pointer_results import (
    tells_its_pointer,
    with_pointer_result,
    with_results_told,
)
from depana.frontends.flow.interprocedural.summaries import summarize, widened
from depana.frontends.flow.prepass.caller_facts import CallerFacts
from depana.frontends.flow.prepass.scan import Scan
from depana.frontends.flow.prepass.structure import with_explicit_loops
from depana.frontends.ir import Assume, Block, Directive, Do, Kind, Routine, Variable, While
from depana.frontends.records import replace
from depana.frontends.traversal import statements_in

# The routine that a caller means by a key, or only its summary, if it is in the given files.
Resolver = Callable[[Routine, str], Routine | Summary | None]
# What the user promises on entry to a routine, as statements.
Promises = Callable[[Routine], Block]

MAX_KEPT_ACCESSES: Final = 100_000  # in facts that wait to be asked for; others are found again


def is_reported(routine: Routine) -> bool:
    """Whether it has anything for a report: a loop, a directive or an assumption."""
    statements = statements_in(routine.body)
    return any(isinstance(each, (Do, While, Directive, Assume)) for each in statements)


def _is_integer(variable: Variable) -> bool:
    return variable.type.kind is Kind.INTEGER and not (variable.dimensions or variable.volatile)


class Program:
    def __init__(self, resolve: Resolver, promises: Promises, assume_no_alias: bool) -> None:
        self._resolve = resolve
        self._promises = promises
        self._assume_no_alias = assume_no_alias
        self.callers: dict[Routine, CallerFacts] = {}  # set before anything is asked
        self._scans: dict[Routine, Scan] = {}
        self._summaries: dict[Routine, Summary] = {}
        self._shared: set[Routine] = set()
        self._kept: dict[Routine, RoutineFacts] = {}
        self._room = MAX_KEPT_ACCESSES

    def share_walks(self, routines: Iterable[Routine]) -> None:
        """Both the facts and the summary of these will be needed: one walk is to give both."""
        self._shared.update(routines)

    def facts(self, routine: Routine) -> RoutineFacts:
        self._summarize_from([routine] if routine in self._shared else self._callees(routine))
        facts = self._kept.pop(routine, None)
        if facts is None:
            facts = self._walk(routine)
        else:
            self._room += len(facts.accesses)
        self._scans.pop(routine, None)
        return facts

    def summary(self, routine: Routine) -> Summary:
        self._summarize_from([routine])
        return self._summaries[routine]

    def promised(self, routine: Routine) -> Block:
        return self._promises(routine)

    def variant(self, routine: Routine, body: Block) -> RoutineFacts:
        """The facts of the routine with another body, which may call all that its file does."""
        scan = self._scanned(routine, body)
        called = [self._resolve(routine, key) for key in scan.callees if key]
        self._summarize_from([each for each in called if isinstance(each, Routine)])
        return self._interpreted(routine, scan)

    def _scan(self, routine: Routine) -> Scan:
        scan = self._scans.get(routine)
        if scan is None:
            scan = self._scans[routine] = self._scanned(routine, routine.body)
        return scan

    def _scanned(self, routine: Routine, body: Block) -> Scan:
        promised = self._promises(routine)
        is_same = body is routine.body and not promised
        whole = routine if is_same else replace(routine, body=promised + body)
        scan = Scan(with_explicit_loops(whole))
        scan.callers = self.callers.get(routine, scan.callers)
        return scan

    def _called_by(self, routine: Routine) -> list[Routine]:
        found = [self._resolve(routine, key) for key in self._scan(routine).callees if key]
        return [each for each in found if isinstance(each, Routine)]

    def _callees(self, routine: Routine) -> list[Routine]:
        """Those that have no summary yet."""
        return [each for each in self._called_by(routine) if each not in self._summaries]

    def _walk(self, routine: Routine) -> RoutineFacts:
        scan = self._scan(routine)
        if any(tells_its_pointer(self._summary_for(routine, key)) for key in scan.callees if key):
            scan = Scan(with_results_told(scan.routine, partial(self._summary_for, routine)))
            scan.callers = self.callers.get(routine, scan.callers)
        return self._interpreted(routine, scan)

    def _summary_for(self, caller: Routine, key: str) -> Summary | None:
        callee = self._resolve(caller, key)
        return self._summaries[callee] if isinstance(callee, Routine) else callee

    def _interpreted(self, routine: Routine, scan: Scan) -> RoutineFacts:
        summaries = [self._summary_for(routine, key) for key in scan.callees if key]
        for effect in [each for summary in summaries if summary for each in summary.effects]:
            target = effect.target
            if isinstance(target, Variable) and not effect.write and _is_integer(target):
                scan.read_by_callees[target.key] = target
        return interpret(scan, partial(self._summary_for, routine), self._assume_no_alias)

    def _summarize_from(self, roots: list[Routine]) -> None:
        missing = [root for root in roots if root not in self._summaries]
        for cycle in components(missing, self._callees):
            if len(cycle) == 1 and cycle[0] not in self._callees(cycle[0]):
                self._summarize_alone(cycle[0])
            else:
                self._summarize_cycle(cycle)
            for routine in cycle:
                self._scans.pop(routine, None)

    def _summarize_alone(self, routine: Routine) -> None:
        facts = self._walk(routine)
        self._summaries[routine] = with_pointer_result(summarize(facts), facts)
        if routine in self._shared and self._room > 0:
            self._kept[routine] = facts
            self._room -= len(facts.accesses)

    def _summarize_cycle(self, cycle: list[Routine]) -> None:
        self._summaries.update({routine: Summary(routine.parameters) for routine in cycle})
        walked: dict[Routine, Summary] = {}
        changed = set(cycle)
        while changed:
            for routine in cycle:
                if routine not in walked or not changed.isdisjoint(self._called_by(routine)):
                    walked[routine] = summarize(self._walk(routine), is_coarse=True)
            grown = {each: widened(walked[each], self._summaries[each]) for each in cycle}
            changed = {each for each in cycle if grown[each] != self._summaries[each]}
            self._summaries.update(grown)
