"""The loops and dependences of one routine."""

from __future__ import annotations

from depana.analysis.callers import callers_behind
from depana.analysis.report_builder import Recorder, ReportBuilder
from depana.dependence.carried import searches
from depana.dependence.graph import Conflict, ConflictFinder
from depana.dependence.pairing import Pairing
from depana.dependence.tester import DependenceTester
from depana.frontends.flow.facts import LoopFacts, RoutineFacts
from depana.frontends.flow.loops.privatization import Privatization
from depana.frontends.records import replace
from depana.results import Loop
from depana.verdicts.classifier import Classifier
from depana.verdicts.printer import both
from depana.verdicts.resolution import Resolutions
from depana.verdicts.selection import is_saved_by_callee, switch_test


class Nest:
    """One outermost loop, analysed. `loops` are those in it that are reported, itself first."""

    def __init__(
        self, tester: DependenceTester, loops: list[LoopFacts], builder: ReportBuilder
    ) -> None:
        self.tester = tester
        self.loops = loops
        accesses = tester.facts.accesses[loops[0].start : loops[0].stop]
        self.pairing = Pairing(tester, accesses, False)
        self.recorder = Recorder(tester, builder.table, self.pairing)
        self.resolutions: dict[LoopFacts, Resolutions] = {}
        self._listing = builder.listing
        self._conflicts: list[Conflict] | None = None
        self._carried: list[Conflict] | None = None

    @property
    def conflicts(self) -> list[Conflict]:
        """One for each of its dependences. They have positions if the report lists them all."""
        if self._conflicts is None:
            self._conflicts = ConflictFinder(self.tester).among(self.pairing, False)
            for conflict in self._conflicts if self._listing == "all" else []:
                self.recorder.locate(conflict)
        return self._conflicts

    @property
    def carried(self) -> list[Conflict]:
        """Those that some loop carries, for less work."""
        if self._carried is None:
            self._carried = ConflictFinder(self.tester).among(self.pairing, True)
        return self._carried

    @property
    def listed(self) -> list[Conflict]:
        """Those in the report, with their positions."""
        if self._listing == "causes":
            return self.recorder.cited
        for conflict in self.carried if self._listing == "carried" else []:
            self.recorder.locate(conflict)
        return self.carried if self._listing == "carried" else self.conflicts


class RoutineAnalysis:
    """Adds a routine to a report, a nest at a time."""

    def __init__(self, facts: RoutineFacts, builder: ReportBuilder) -> None:
        self.facts = facts
        self.builder = builder
        self.privatization = Privatization(facts)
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
        self.ids[loop] = self.builder.new_id(f"{prefix}/{name}")
        if outer:
            self.families[-1].append(loop)
        else:
            self.families.append([loop])

    def add(self, family: list[LoopFacts]) -> Nest:
        builder = self.builder
        nest = Nest(
            DependenceTester(self.facts, family[0], builder.refiner, self.ids), family, builder
        )
        carried = searches(nest.tester, nest.pairing, family)
        for loop in family:
            classifier = Classifier(
                loop, nest.tester, self.privatization, builder.language, nest.recorder.cite
            )
            result = classifier.classify(self.ids[loop], self.facts.routine.name, carried.pop(loop))
            callers = callers_behind(self.facts, loop, result)
            self.results[loop] = replace(result, callers=callers) if callers else result
            nest.resolutions[loop] = classifier.resolutions(result.verdict)
        # Only now, so that what is listed takes nothing from the verdicts' limits of work.
        positions = nest.recorder.record(builder.listing)
        for loop in family:
            if builder.listing != "causes":
                self.results[loop] = _citing(self.results[loop], positions, nest.recorder.first)
            builder.loops.append(self.results[loop])
        return nest

    def given_switches(self, nest: Nest, loop: LoopFacts) -> tuple[Loop, Resolutions] | None:
        """The verdict on a Fortran loop, with a test that clears the variables in its way."""
        shared = nest.resolutions[loop].shared
        saved = [each for each in shared if is_saved_by_callee(self.privatization, loop, each)]
        filled = [each for each in shared if each not in saved]
        test = switch_test(self.privatization, loop, filled, saved) if shared else None
        if test is None:
            return None
        classifier = Classifier(loop, nest.tester, self.privatization, "fortran", lambda _: 0)
        classifier.clauses.copied_in, classifier.clauses.untouched = filled, saved
        carried = searches(nest.tester, nest.pairing, nest.loops)[loop]
        result = classifier.classify(self.ids[loop], self.facts.routine.name, carried)
        resolutions = classifier.resolutions(result.verdict)
        if not resolutions.may_run_at_once:
            return None
        condition = both(result.condition, test, "fortran")
        return replace(result, verdict="conditional", condition=condition), resolutions

    def remainder(self, nest: Nest, loop: LoopFacts) -> tuple[list[Conflict], set[str]] | None:
        """What the verdict's clauses leave of the loop's conflicts, and what they assume."""
        language = self.builder.language
        classifier = Classifier(loop, nest.tester, self.privatization, language, lambda _: 0)
        left = classifier.remainder(searches(nest.tester, nest.pairing, [loop])[loop])
        return None if left is None else (left, classifier.clauses.assumptions())


def _citing(loop: Loop, positions: list[int], first: int) -> Loop:
    reasons = [
        each
        if each.dependence is None
        else replace(each, dependence=positions[each.dependence - first])
        for each in loop.reasons
    ]
    return replace(loop, reasons=tuple(reasons)) if reasons else loop
