"""Follows, through one loop, the integers that it steps only now and then."""

from __future__ import annotations

from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.guards import DEAD
from depana.frontends.flow.interpreter.counting import InductionVariable
from depana.frontends.flow.interpreter.mod_ref import LoopEffects
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.loops.appending import Lists, Tally
from depana.frontends.ir import Kind, Variable
from depana.frontends.symbolic.linear import Linear


class Tallies:
    """Made just before the loop. There are none unless each iteration runs from start to end."""

    def __init__(
        self,
        state: InterpreterState,
        effects: LoopEffects,
        inductions: list[InductionVariable],
        is_entered_aside: bool,
    ) -> None:
        self._state = state
        self._tallies: dict[Variable, Tally] = {}
        if state.recording and not is_entered_aside and not effects.ends_early():
            even = {each.variable.key for each in inductions if not each.step.atoms}
            for key, variable in effects.assigned.items():
                is_stepped = key in effects.feeding and key not in even
                if is_stepped and variable.type.kind is Kind.INTEGER:
                    self._tallies[variable] = Tally(self._value(variable))

    def _value(self, variable: Variable) -> Linear:
        return self._state.memory.lookup(self._state.store, variable)

    def start(self) -> None:
        for variable, tally in self._tallies.items():
            tally.start = self._value(variable)

    def end(self) -> None:
        for variable, tally in self._tallies.items():
            tally.end = self._value(variable)

    def close(self, loop: LoopFacts) -> None:
        """Just after the loop."""
        lists: Lists | None = None
        for variable, tally in self._tallies.items():
            is_own = variable == loop.variable or tally.start.depth() < loop.depth
            if not is_own and loop.end is not DEAD:
                tally.after = self._value(variable)
                lists = lists or Lists(self._state.atoms, loop, self._state.accesses)
                lists.note_appended(tally)
