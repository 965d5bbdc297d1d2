"""The loops and dependences of one routine."""

from __future__ import annotations

from collections import Counter
from typing import Final

from depana.analysis.dependences import Conflict, ConflictFinder, carried_by
from depana.analysis.links import Linker
from depana.analysis.refinement import Refiner
from depana.analysis.verdicts import Judge
from depana.results import Dependence, Loop, Reference
from frontends.flow.facts import Access, LoopFacts
from frontends.flow.privacy import Privacy
from frontends.flow.routine import RoutineFacts


class Ledger:
    """What the routines of one file add to its report."""

    def __init__(self, language: str, refiner: Refiner) -> None:
        self.language: Final = language
        self.refiner: Final = refiner
        self.loops: list[Loop] = []
        self.dependences: list[Dependence] = []
        self._ids: Counter[str] = Counter()
        self._references: dict[Access, Reference] = {}

    def new_id(self, plain: str) -> str:
        self._ids[plain] += 1
        return plain if self._ids[plain] == 1 else f"{plain}#{self._ids[plain]}"

    def cite(self, conflict: Conflict) -> int:
        if conflict.position < 0:
            conflict.position = len(self.dependences)
            ends = self._reference(conflict.source), self._reference(conflict.sink)
            self.dependences.append(conflict.record(*ends))
        return conflict.position

    def _reference(self, access: Access) -> Reference:
        reference = self._references.get(access)
        if reference is None:
            reference = self._references[access] = Reference(access.place.line, access.text)
        return reference


class Nest:
    """One outermost loop, analysed. `loops` are those in it that are reported, itself first."""

    def __init__(self, linker: Linker, loops: list[LoopFacts]) -> None:
        self.linker: Final = linker
        self.loops: Final = loops
        accesses = linker.facts.accesses[loops[0].start : loops[0].stop]
        self.conflicts: Final = ConflictFinder(linker).conflicts(accesses, False)


class RoutineAnalysis:
    """Adds a routine to a ledger, a nest at a time."""

    def __init__(self, facts: RoutineFacts, ledger: Ledger) -> None:
        self.facts: Final = facts
        self.ledger: Final = ledger
        self.privacy: Final = Privacy(facts)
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
        nest = Nest(Linker(self.facts, family[0], ledger.refiner, self.ids), family)
        for conflict in nest.conflicts:
            ledger.cite(conflict)
        carried = carried_by(nest.conflicts)
        for loop in family:
            judge = Judge(loop, nest.linker, self.privacy, ledger.language, ledger.cite)
            result = judge.judge(self.ids[loop], self.facts.routine.name, carried.get(loop, []))
            self.results[loop] = result
            ledger.loops.append(result)
        return nest
