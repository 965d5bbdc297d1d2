"""The loops and dependences of one routine."""

from __future__ import annotations

from depana.analysis.dependences import Conflict, carried_by
from depana.analysis.ledger import Ledger, Recorder
from depana.analysis.links import Linker
from depana.analysis.verdicts import Judge
from depana.results import Loop
from frontends.flow.facts import LoopFacts
from frontends.flow.privacy import Privacy
from frontends.flow.routine import RoutineFacts


class Nest:
    """One outermost loop, analysed. `loops` are those in it that are reported, itself first."""

    def __init__(self, linker: Linker, loops: list[LoopFacts], ledger: Ledger) -> None:
        self.linker = linker
        self.loops = loops
        accesses = linker.facts.accesses[loops[0].start : loops[0].stop]
        self.recorder = Recorder(linker, ledger.table, accesses)
        self._conflicts: list[Conflict] | None = None

    @property
    def conflicts(self) -> list[Conflict]:
        """One for each of its dependences in the report."""
        if self._conflicts is None:
            self._conflicts = self.recorder.all_conflicts()
        return self._conflicts


class RoutineAnalysis:
    """Adds a routine to a ledger, a nest at a time."""

    def __init__(self, facts: RoutineFacts, ledger: Ledger) -> None:
        self.facts = facts
        self.ledger = ledger
        self.privacy = Privacy(facts)
        self.ids: dict[LoopFacts, str] = {}
        self.results: dict[LoopFacts, Loop] = {}
        self.families: list[list[LoopFacts]] = []  # each outermost loop, with those inside it
        for loop in facts.loops:
            if not loop.hidden:
                self._name(loop)

    def _name(self, loop: LoopFacts) -> None:
        outer = [each for each in loop.nest[:-1] if not each.hidden]
        prefix = self.ids[outer[-1]] if outer else self.facts.routine.name
        name = loop.statement.form if loop.variable is None else loop.variable.name
        self.ids[loop] = self.ledger.new_id(f"{prefix}/{name}")
        if outer:
            self.families[-1].append(loop)
        else:
            self.families.append([loop])

    def add(self, family: list[LoopFacts]) -> Nest:
        ledger = self.ledger
        nest = Nest(Linker(self.facts, family[0], ledger.refiner, self.ids), family, ledger)
        carried = carried_by(nest.recorder.samples)
        for loop in family:
            judge = Judge(loop, nest.linker, self.privacy, ledger.language, nest.recorder.cite)
            result = judge.judge(self.ids[loop], self.facts.routine.name, carried.get(loop, []))
            self.results[loop] = result
            ledger.loops.append(result)
        return nest
