"""Verifying files: each marked loop against the dependences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from depana.analysis.files import FileAnalysis
from depana.analysis.traits import is_marked
from depana.driver.entry import listed, produce
from depana.driver.products import Output, Plain, Product, RoutineOutline, Synopsis
from depana.driver.sources import PathLike
from depana.frontends import ir
from depana.frontends.flow.prepass.scan import Scan
from depana.openmp.callees import CalleePass, CallGraph, unmarked_note
from depana.openmp.constructs import Constructs
from depana.openmp.directives import as_compiled_with_openmp, cannot_read
from depana.openmp.library import THREAD_NUMBER
from depana.options import Options
from depana.plain import from_data, to_data
from depana.races.contexts import Contexts, FileFacts
from depana.races.fixes import Serial
from depana.races.regions import CallerNote
from depana.races.results import CheckedLoop, RaceAnswer, Verification
from depana.races.teams import Findings
from depana.races.view.scopes import Origin
from depana.races.view.statements import Surroundings
from depana.results import Diagnostic, FileReport

MAX_REASONS = 8


@dataclass(frozen=True, slots=True)
class _Answer:
    """A loop's answer, with what tells which notes of callers in other files bear on it."""

    loop: CheckedLoop
    routine: str
    is_open_before: bool
    is_open_after: bool
    is_supposed: bool  # its races are those of a team that is only supposed to call it
    is_orphaned: bool
    has_own_team: bool


@dataclass(frozen=True, slots=True)
class _FileAnswers:
    answers: tuple[_Answer, ...] = ()
    notes: tuple[CallerNote, ...] = ()
    awaits_notes: bool = False
    fixed_form: bool = False


def verify(
    paths: PathLike | Iterable[PathLike],
    options: Options | None = None,
    *,
    jobs: int | None = None,
    cache: bool = False,
    executor: Executor | None = None,
) -> Iterator[Verification]:
    """Checks the loops that are marked parallel, file by file, with `_OPENMP` defined.

    `jobs`, `cache` and `executor` are as for `analyze`.
    """
    options, paths = as_compiled_with_openmp(options), listed(paths)
    product = _CheckedLoops(options.whole_program)
    outputs = produce(
        product, paths, options, jobs=jobs, cache=cache, executor=executor, defer=True
    )
    held: list[tuple[FileReport, _FileAnswers]] = []
    notes: list[CallerNote] = []
    for report, data in outputs:
        file = _FileAnswers() if data is None else from_data(_FileAnswers, data)
        notes += file.notes
        if held or file.awaits_notes:  # a later file may call its orphaned constructs
            held.append((report, file))
        else:
            yield _verification(report, file, file.notes)
    if options.context and any(file.awaits_notes and file.answers for _, file in held):
        # Their callers may be among the files that are not reported on.
        others = [*paths, *options.context]
        for _, data in produce(
            product, others, options, jobs=jobs, cache=cache, executor=executor, defer=True
        ):
            notes += () if data is None else from_data(_FileAnswers, data).notes
    for report, file in held:
        yield _verification(report, file, notes)


def _verification(
    report: FileReport, file: _FileAnswers, notes: Sequence[CallerNote]
) -> Verification:
    return Verification(
        report, tuple(_noted(each, notes) for each in file.answers), file.fixed_form
    )


def _noted(answer: _Answer, notes: Iterable[CallerNote]) -> CheckedLoop:
    loop = answer.loop
    for note in notes:
        takes_proof = note.side in ("proof", "all") and answer.is_supposed and bool(loop.races)
        sides = {
            "before": answer.is_open_before,
            "after": answer.is_open_after,
            "all": answer.is_orphaned,
            "nested": answer.has_own_team,
        }
        if note.callee != answer.routine or not (takes_proof or sides.get(note.side)):
            continue
        races = () if takes_proof else loop.races
        reasons = dict.fromkeys((*loop.reasons, replace(note.reason, line=loop.line)))
        loop = replace(loop, races=races, reasons=tuple(reasons)[:MAX_REASONS], missing_clauses=())
        loop = replace(loop, race="yes" if races else "unknown", assumes=())
    return loop


@dataclass(frozen=True)
class _CheckedLoops(Product):
    is_whole_program: bool

    passes = (CalleePass(),)
    warns_of_unused_assumptions = False

    def selects(self, routine: ir.Routine) -> bool:
        return is_marked(routine)

    def without_reading(
        self, routines: list[RoutineOutline], synopsis: Synopsis
    ) -> tuple[list[RoutineOutline], Output] | None:
        if any(each.is_marked or THREAD_NUMBER in each.procedures for each in synopsis.traits):
            return None
        own = []
        for (key, _, calls, _), traits in zip(routines, synopsis.traits, strict=True):
            note = unmarked_note(key, calls, traits)
            own.append(RoutineOutline(key, False, calls, {CalleePass.name: list(note)}))
        return own, Output(synopsis.report, to_data(_FileAnswers(fixed_form=synopsis.fixed_form)))

    def enlists(self, findings: Mapping[str, Plain]) -> set[str]:
        """What a routine on the way to an orphaned construct does may run beside that."""
        return set(CallGraph(findings).called_elsewhere)

    def make(self, analysis: FileAnalysis, findings: Mapping[str, Plain]) -> Output:
        calls = CallGraph(findings)
        file = self._facts(analysis, calls)
        contexts = Contexts(file)
        serials = {o: each for o, each in file.serials.items() if o in contexts.verdicts}
        joined = {o: contexts.verdicts[o].joined(each.result.line) for o, each in serials.items()}
        mending = _mending(file, joined)
        answers = []
        for origin, found in joined.items():
            loop, verdict = serials[origin].result, contexts.verdicts[origin]
            answer: RaceAnswer = "yes" if found.races else "unknown" if found.reasons else "no"
            checked = CheckedLoop(
                loop.id,
                loop.routine,
                loop.line,
                loop.variable,
                verdict.directive,
                answer,
                tuple(
                    sorted(found.races.values(), key=lambda race: (race.sink.line, race.variable))
                ),
                tuple(found.reasons.values())[:MAX_REASONS],
                tuple(mending.get(origin, ())),
                verdict.directive_line,
                tuple(verdict.assumes) if answer == "no" else (),
            )
            answers.append(
                _Answer(
                    checked,
                    origin[0],
                    found.is_open_before,
                    found.is_open_after,
                    not any(each.races for each in verdict.real),
                    verdict.is_orphaned,
                    verdict.has_own_team,
                )
            )
        data = _FileAnswers(
            tuple(answers),
            tuple(dict.fromkeys(contexts.notes)),
            bool(calls.called_elsewhere or calls.called_by_team),
            analysis.source.fixed_form,
        )
        return Output(_with_warnings(analysis.report(), analysis.routines), to_data(data))

    def _facts(self, analysis: FileAnalysis, calls: CallGraph) -> FileFacts:
        serials: dict[Origin, Serial] = {}
        threadprivate: dict[ir.Variable, None] = {}
        for routine, nest in analysis.nests:
            if nest.loops is routine.families[0]:
                named = (each.location.region.variable for each in routine.facts.accesses)
                threadprivate.update({v: None for v in named if v and v.threadprivate})
            for loop in nest.loops:
                origin = (routine.facts.routine.key, loop.statement.place.serial)
                serials.setdefault(origin, Serial(routine.results[loop], nest.resolutions[loop]))
        inlinable = {r.key: r for r in analysis.source.routines if calls.notes_of(r.key)}
        for variables in (Scan(each).variables.values() for each in inlinable.values()):
            threadprivate.update({each: None for each in variables if each.threadprivate})
        promises = {key: analysis.program.promised(each) for key, each in inlinable.items()}
        surroundings = Surroundings(analysis.source, calls, inlinable, promises)
        return FileFacts(
            surroundings,
            serials,
            list(threadprivate),
            analysis.program.variant,
            analysis.refiner,
            self.is_whole_program,
        )


def _mending(file: FileFacts, joined: Mapping[Origin, Findings]) -> dict[Origin, list[str]]:
    """The clauses with which, all added at once, loops are free of races."""
    added = {
        origin: list(dict.fromkeys(c for each in found.clauses.values() for c in each.split()))
        for origin, found in joined.items()
        if found.clauses and set(found.races) <= set(found.clauses)
    }
    while added:
        trial = replace(file, surroundings=replace(file.surroundings, added=added))
        verdicts = Contexts(trial, {key for key, _ in added}).verdicts
        outcomes = {origin: verdicts[origin].joined(0) for origin in added}
        mended = {
            o: added[o] for o, found in outcomes.items() if not (found.races or found.reasons)
        }
        if len(mended) == len(added):
            break
        added = mended
    return added


def _with_warnings(report: FileReport, routines: list[ir.Routine]) -> FileReport:
    warnings: list[Diagnostic] = []
    for found in (Constructs(each.body) for each in routines):
        message = "no loop follows this directive, so nothing was checked"
        warnings += [
            Diagnostic("warning", at.place.line, "stray-directive", message) for at in found.stray
        ]
        warnings += [
            Diagnostic("warning", at.place.line, "unreadable-directive", cannot_read(directive))
            for at, directive in found.unreadable.items()
        ]
    return replace(report, diagnostics=(*report.diagnostics, *warnings))
