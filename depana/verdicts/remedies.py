"""What takes away the conflicts that no clause does: a run-time test, or promises about indexes.

A conflict is *blocking* unless its alias case has a promise or a test of addresses of its own.
Most loops with such conflicts have no remedy, and the first few of them show that.

Invariant: once `is_in_vain` has held, no test and no promises rule out all that it was given.
"""

from __future__ import annotations

from collections.abc import Callable

from depana.dependence.graph import Conflict
from depana.dependence.tester import DependenceTester
from depana.frontends.flow.facts import LoopFacts
from depana.frontends.symbolic.linear import Key
from depana.verdicts.conditions import (
    MAX_SYSTEMS,
    Conditions,
    always_meets,
    could_depend_on_symbols,
)
from depana.verdicts.hypotheses import MAX_PROMISED, Hypotheses
from depana.verdicts.printer import ExpressionPrinter


class Remedies:
    """For one loop."""

    def __init__(
        self, tester: DependenceTester, loop: LoopFacts, printer: Callable[[], ExpressionPrinter]
    ) -> None:
        self._tester = tester
        self._loop = loop
        self._printer = printer
        self._hypotheses = Hypotheses(tester, loop, printer)
        self._conditions: Conditions | None = None
        self._counted: set[Key] = set()  # the systems that only a test can rule out
        self._given: set[Key] = set()  # with those that a promise may
        self._uncounted: list[Conflict] = []
        self.condition: str | None = None
        self.promises: dict[Conflict, list[str]] = {}  # about index arrays, that rule it out

    def is_in_vain(self, conflict: Conflict) -> bool:
        """Takes a loop's conflicts one by one: the first may defy any test, or all be too many."""
        if not conflict.case.is_blocking():
            return False
        if always_meets(conflict):
            return True
        counted, uncounted, hypotheses = self._counted, self._uncounted, self._hypotheses
        is_first = self._conditions is None
        if is_first and self._tests().defies(conflict) and not hypotheses.could_help(conflict):
            return True
        self._given.add(conflict.system_key())
        if len(self._given) > MAX_SYSTEMS + MAX_PROMISED:
            return True
        uncounted.append(conflict)
        while uncounted and len(counted) + len(uncounted) > MAX_SYSTEMS:
            each = uncounted.pop()
            if not hypotheses.could_help(each):
                counted.add(each.system_key())
        return len(counted) > MAX_SYSTEMS

    def can_rule_out(self, conflicts: list[Conflict]) -> bool:
        """Whether assumptions and a test leave none of them; if so, that is the `condition`."""
        blocking = [
            each for each in conflicts if each.case.is_blocking() and each not in self.promises
        ]
        if not blocking:
            return True
        if not all(could_depend_on_symbols(each) for each in blocking):
            return False
        test = self._tests().ruling_out(blocking)
        if test is not None:
            self.condition = self._printer().condition(test)
        return test is not None

    def can_promise(self, conflicts: list[Conflict]) -> bool:
        """Whether promises about index arrays take away all that no test does."""
        hypotheses = self._hypotheses
        if not any(
            hypotheses.could_help(each) for each in conflicts if each.case.subscripts is not None
        ):
            return False
        for conflict in conflicts:
            texts = hypotheses.ruling_out(conflict)
            if texts:
                self.promises[conflict] = texts
            elif conflict.case.is_blocking() and self._tests().defies(conflict):
                self.promises = {}
                return False
        if self.promises and not self.can_rule_out(conflicts):
            self.promises = {}
        return bool(self.promises)

    def _tests(self) -> Conditions:
        if self._conditions is None:
            self._conditions = Conditions(self._tester, self._loop, self._printer())
        return self._conditions
