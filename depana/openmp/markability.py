"""From the verdicts of a file to the markings and shapes of its loops. This runs in a worker."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from depana import words
from depana.analysis.files import FileAnalysis
from depana.analysis.routines import Nest, RoutineAnalysis
from depana.driver.products import Output, Plain, ProgramPass, RoutineOutline, Synopsis
from depana.frontends.flow.facts import LoopFacts
from depana.openmp.advice import for_promises, for_work_arrays
from depana.openmp.callees import CalleePass, CallGraph
from depana.openmp.canonical import check_form
from depana.openmp.collapsing import collapses
from depana.openmp.constructs import Constructs
from depana.openmp.copies import Copies
from depana.openmp.marking import Marking, RefusalError
from depana.openmp.modes import ModePass, check_mode
from depana.openmp.placement import Placement
from depana.openmp.ranges import never_repeats
from depana.openmp.relaxation import relaxed
from depana.openmp.reversal import ReversalPass
from depana.openmp.shapes import Shape, globals_of, spans_of
from depana.plain import to_data
from depana.results import Loop, Reason
from depana.verdicts.discharge import with_errors_tested, with_overlaps_tested
from depana.verdicts.inspection import Inspection
from depana.workload.survey import Surveyed

_ADDRESS_NOTE = "its test compares addresses, with the extensions LOC and SIZEOF"
_SCAN_NOTES = {
    "fortran": "its test scans an index array",
    "c": "its test scans an index array, in a statement expression of GNU C",
}


@dataclass(frozen=True)
class Markings(Surveyed):
    """Its data are whether the file is fixed-form and preprocessed, and a row for each loop.

    A row has its marking and shape, and then perhaps those with which it needs companions.
    """

    reductions: bool
    stack_bytes: int
    companions: bool = False

    warns_of_unused_assumptions = False

    @property
    def passes(self) -> tuple[ProgramPass, ...]:
        return CalleePass(), ReversalPass(), ModePass(), self.survey

    def outline_key(self) -> str:
        return "markings"  # whatever its limits

    def without_reading(
        self, routines: list[RoutineOutline], synopsis: Synopsis
    ) -> tuple[list[RoutineOutline], Output] | None:
        """Each routine's work counts in the estimates, even if it has no loop."""
        if routines:
            return None
        return [], Output(synopsis.report, [synopsis.fixed_form, synopsis.preprocessed, []])

    def make(self, analysis: FileAnalysis, findings: Mapping[str, Plain]) -> Output:
        source, calls = analysis.source, CallGraph(findings)
        reverses = bool(findings.get(ReversalPass.name))
        rows: list[list[Marking | Shape]] = []
        placement: Placement | None = None
        for routine, nest in analysis.nests:
            whole = routine.facts.routine
            if placement is None or placement.routine is not whole:
                placement = Placement(source, whole, Constructs(whole.body), calls)
            has_mode = whole.key in findings.get(ModePass.name, ())
            marker = _Marker(self, routine, nest, placement, reverses, has_mode)
            found = [marker.plain(each) for each in nest.loops]
            for position, (marking, shape) in enumerate(found):
                pair = nest.loops[position : position + 2]
                if len(pair) == 2 and pair[0] in pair[1].nest:
                    markings = [marking, found[position + 1][0]]
                    is_right = collapses(routine.facts, pair, markings, placement)
                    shape = replace(shape, collapses=is_right)
                relaxed = marker.relaxed(pair[0], marking)
                if relaxed is not None and not relaxed[0].companions:
                    rows.append([*relaxed])
                else:
                    rows.append([marking, shape, *(relaxed or ())])
        return Output(analysis.report(), [source.fixed_form, source.preprocessed, to_data(rows)])


@dataclass
class _Marker:
    """Of the loops of one nest."""

    product: Markings
    routine: RoutineAnalysis
    nest: Nest
    placement: Placement
    reverses: bool
    has_mode: bool

    def plain(self, loop: LoopFacts) -> tuple[Marking, Shape]:
        routine, nest, language = self.routine, self.nest, self.placement.source.language
        result = routine.results[loop]
        try:
            self.placement.check_unmarked(loop)
            tested, notes = _tested(routine, nest, loop, language)
            marking, shape = self._marked(loop, tested or result)
            self.placement.check_words(marking)
        except RefusalError as refusal:
            advice = refusal.advice
            if refusal.code == "assumption":
                advice = for_promises(loop, nest.resolutions[loop], language)
            elif refusal.code == result.verdict and advice is None:
                advice = for_work_arrays(routine, nest, loop, language)
            reason = Reason(refusal.code, result.line, refusal.message, advice)
            return Marking(result, reason), Shape()
        return replace(marking, notes=(*marking.notes, *notes)), shape

    def relaxed(self, loop: LoopFacts, plain: Marking) -> tuple[Marking, Shape] | None:
        """For a loop whose verdict is what refuses it."""
        if plain.refusal is None or plain.refusal.code not in ("serial", "unknown", "assumption"):
            return None
        found = relaxed(self.routine, self.nest, loop, self.placement)
        if found is None or (found.companions and not self.product.companions):
            return None
        try:
            marking, shape = found.applied(*self._marked(loop, found.result), loop)
            self.placement.check_words(marking)
        except RefusalError:
            return None
        return marking, shape

    def _marked(self, loop: LoopFacts, result: Loop) -> tuple[Marking, Shape]:
        """With the clauses of that verdict. Raises a `RefusalError`."""
        facts, placement, source = self.routine.facts, self.placement, self.placement.source
        _check_verdict(result, self.product.reductions)
        if never_repeats(loop):
            raise RefusalError("one-iteration", "it has at most one iteration")
        placement.check_room(loop)
        if self.has_mode:
            check_mode(loop)
        heading = placement.heading(loop)
        check_form(facts, loop, heading, source)
        copies = Copies(self.routine, loop, source, self.reverses)
        marking = copies.marking(result, self.product.stack_bytes)
        return replace(marking, loop=self.routine.results[loop]), replace(
            copies.shape(),
            spans=spans_of(facts, loop, heading, source.language),
            redefined=placement.redefined,
            globals=globals_of(facts, loop) if self.product.companions else (),
        )


def _tested(
    routine: RoutineAnalysis, nest: Nest, loop: LoopFacts, language: str
) -> tuple[Loop | None, list[str]]:
    """The verdict with run-time tests in place of promises, and what to say of those."""
    result, resolutions = routine.results[loop], nest.resolutions[loop]
    found = _inspected(nest, loop, result, language)
    if found is not None:
        return found, [_SCAN_NOTES[language]]
    if language != "fortran":
        return None, []
    switched = routine.given_switches(nest, loop)
    result, resolutions = switched or (result, resolutions)
    if result.verdict != "conditional":
        return None, []
    apart = with_overlaps_tested(routine.facts, loop, result, resolutions)
    found = with_errors_tested(routine.facts, loop, apart or result, resolutions) or apart
    if switched is not None:
        found = found or result
        found = None if words.promises(found) else found
    return found, [] if apart is None else [_ADDRESS_NOTE]


def _inspected(nest: Nest, loop: LoopFacts, result: Loop, language: str) -> Loop | None:
    resolutions = nest.resolutions[loop]
    if not (resolutions.may_run_at_once and (resolutions.promised or result.reductions)):
        return None
    return Inspection(nest.tester, loop, language).instead_of(result, resolutions)


def _check_verdict(loop: Loop, reductions: bool) -> None:
    if loop.verdict in ("serial", "unknown"):
        lead = "it is serial" if loop.verdict == "serial" else "it is not known to be parallel"
        cause = loop.reasons[0]
        raise RefusalError(loop.verdict, f"{lead}: {cause.message}", cause.advice)
    if promises := words.promises(loop):
        message = f"it is parallel only if {', and '.join(promises)}"
        raise RefusalError("assumption", message)
    if loop.reductions and not reductions:
        names = ", ".join(each.variable for each in loop.reductions)
        raise RefusalError("reduction", f"it needs a reduction of {names}")
