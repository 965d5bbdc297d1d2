"""The two ways to a routine's `CallerFacts`: from its own file, or from a whole program's notes.

Both run the same analyses. The first runs them only as far as questions need.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from depana.frontends.flow.callers.constraints import pointer_note
from depana.frontends.flow.callers.export import FileHeap, exported
from depana.frontends.flow.callers.exposure import Exposure, Exposures
from depana.frontends.flow.callers.graph import ProgramGraph
from depana.frontends.flow.callers.integer_notes import integer_note
from depana.frontends.flow.callers.integers import Integers
from depana.frontends.flow.callers.liveness import ExposuresOf, Liveness
from depana.frontends.flow.callers.notes import (
    FileNote,
    RoutineNote,
    as_outside,
    has_errors,
    is_lasting,
    is_understood,
    note_of,
)
from depana.frontends.flow.callers.points_to import PointsTo
from depana.frontends.flow.heap import PointerFacts
from depana.frontends.flow.interprocedural.program import Program, is_reported
from depana.frontends.flow.prepass.caller_facts import CallerFacts
from depana.frontends.flow.prepass.scan import Scan
from depana.frontends.ir import (
    Block,
    Diagnostic,
    Kind,
    Opaque,
    Reach,
    Routine,
    SourceFile,
    Storage,
    Variable,
)
from depana.frontends.records import replace
from depana.frontends.traversal import statements_in


class _FileReader:
    """Takes the parts of one file's note. Callees in other files are unseen."""

    def __init__(self, source: SourceFile) -> None:
        self.source = source
        self.scans = [Scan(routine) for routine in source.routines]
        self.note = note_of(source, self.scans)
        defined: dict[str, Routine | None] = {}
        for routine in source.routines:
            defined[routine.key] = None if routine.key in defined else routine
        self.program = Program(lambda _, key: defined.get(key), _no_promises, False)

    def pointer_notes(self) -> list[dict[str, Any]]:
        return [pointer_note(scan) for scan in self.scans]

    def integer_notes(self) -> list[dict[str, Any]]:
        return [integer_note(scan) for scan in self.scans]

    def exposures(self, number: int) -> Exposures:
        return Exposures(self.program.facts(self.source.routines[number]))


def _no_promises(routine: Routine) -> Block:
    return ()


def as_part_of_program(source: SourceFile) -> SourceFile:
    """With a warning, if it is such that `program_note` gives None."""
    if source.words is not None and not has_errors(source):
        return source
    scans = [Scan(routine) for routine in source.routines]
    if is_understood(source, scans):
        return source
    line, cause = _first_unbounded(scans)
    message = "--whole-program has no effect, as what this file calls and uses is not all known"
    warning = Diagnostic("warning", line, "partial-program", message + cause)
    return replace(source, diagnostics=(*source.diagnostics, warning))


def _first_unbounded(scans: list[Scan]) -> tuple[int, str]:
    """The line of the first construct that may touch anything, and words that name it."""
    found = [
        (statement.place.line, f": {part.reason} may use anything")
        for scan in scans
        for statement in statements_in(scan.routine.body)
        for part in scan.effectful(statement)
        if isinstance(part, Opaque) and part.reach is Reach.EVERYTHING
    ]
    return min(found, default=(0, ""))


def program_note(source: SourceFile) -> dict[str, Any] | None:
    """All that `solve_program` needs of one file, as plain data."""
    reader = _FileReader(source)
    note = reader.note
    if not note["whole"]:
        outside = as_outside(source)
        return outside and {**outside, "pointers": [], "arithmetic": []}
    note["exposures"], note["written"] = [], []
    note["pointers"], note["arithmetic"] = reader.pointer_notes(), reader.integer_notes()
    note["reported"] = [is_reported(routine) for routine in source.routines]
    reader.program.share_walks(source.routines)
    for number, routine in enumerate(source.routines):
        facts = reader.program.facts(routine)
        own = RoutineNote(0, number, note["routines"][number])
        passed = {actual.key for call in own.calls for actual in call.actuals}
        seen = {each.location.region.variable for each in facts.accesses}
        wanted = passed | {each.key for each in seen if each is not None and _outlives(each)}
        wanted.update(own.lasting)
        exposures = Exposures(facts)
        keys = exposures.keys()
        note["exposures"].append({key: exposures.of(key) for key in keys if key in wanted})
        written = {each.location.region.variable for each in facts.accesses if each.write}
        written.update([loop.variable for loop in facts.loops])
        outliving = [each.key for each in written if each is not None and _outlives(each)]
        note["written"].append(sorted(outliving) if facts.loops else [])
    return note


def _outlives(variable: Variable) -> bool:
    return is_lasting(variable) or variable.storage is Storage.REFERENCE


class _Pointers:
    """Solved when first asked. Apart from the liveness that asks, so that they form no cycle."""

    def __init__(self, graph: ProgramGraph, notes: Callable[[], list[dict[str, Any]]]) -> None:
        self._graph = graph
        self._take_notes = notes
        self._notes: dict[RoutineNote, dict[str, Any]] = {}
        self._points_to: PointsTo | None = None
        self._kept: set[str] = set()

    def _solved(self) -> PointsTo:
        if self._points_to is None:
            self._notes = dict(zip(self._graph.routines, self._take_notes(), strict=True))
            self._points_to = PointsTo(self._graph, self._notes)
            self._kept = self._points_to.kept_globals()
        return self._points_to

    def is_kept(self, key: str) -> bool:
        return not self._solved().is_solved or key in self._kept

    def heap(self, file: FileNote) -> dict[str, Any] | None:
        solved = self._solved()
        wanted = [each for each in file.routines if self._notes[each]["wants_answers"]]
        if not (solved.is_solved and wanted):
            return None
        return exported(solved, wanted, list(file.variables))


class _Analyses:
    """Of some files. The two functions give the notes of all their routines, in order."""

    def __init__(
        self,
        graph: ProgramGraph,
        exposures: ExposuresOf,
        pointer_notes: Callable[[], list[dict[str, Any]]],
        integer_notes: Callable[[], list[dict[str, Any]]],
    ) -> None:
        self.graph = graph
        self.pointers = _Pointers(graph, pointer_notes)
        self.liveness = Liveness(graph, exposures, self.pointers.is_kept)
        self._integer_notes = integer_notes
        self._integers: Integers | None = None

    def integers(self, routine: RoutineNote) -> list[list[Any]]:
        if self._integers is None:
            notes = dict(zip(self.graph.routines, self._integer_notes(), strict=True))
            self._integers = Integers(self.graph, notes)
        return self._integers.on_entry(routine)

    def callers(self, routine: RoutineNote) -> list[str]:
        sites = self.graph.sites[routine] if self.graph.is_closed(routine) else []
        return sorted({site.caller.name for site in sites})


def solve_program(notes: list[dict[str, Any] | None]) -> list[dict[str, Any] | None]:
    """The answers for each file. None for all, if a part of the program could not be read."""
    known = [note for note in notes if note is not None]
    if len(known) < len(notes):
        return [None for _ in notes]
    graph = ProgramGraph([FileNote(file, note) for file, note in enumerate(known)], True)

    def exposures(routine: RoutineNote, key: str) -> list[Exposure]:
        found = known[routine.file]["exposures"][routine.number].get(key, [])
        return [Exposure(each) for each in found]

    pointer_notes = [each for note in known for each in note["pointers"]]
    integer_notes = [each for note in known for each in note["arithmetic"]]
    analyses = _Analyses(graph, exposures, lambda: pointer_notes, lambda: integer_notes)
    answers: list[dict[str, Any] | None] = []
    for file, note in zip(graph.files, known, strict=True):
        routines: dict[str, Any] = {}
        for routine in file.routines:
            written = note["written"][routine.number]
            dead = [key for key in written if analyses.liveness.is_dead(routine, key)]
            bounds = analyses.integers(routine) if note["reported"][routine.number] else []
            if dead or bounds or note["pointers"][routine.number]["wants_answers"]:
                callers = analyses.callers(routine)
                routines[str(routine.number)] = {"callers": callers, "dead": dead, "bounds": bounds}
        answers.append({"routines": routines, "heap": analyses.pointers.heap(file)})
    return answers


class FileKnowledge:
    """`answers` are those of `solve_program`, or None if the file stands alone."""

    def __init__(self, source: SourceFile, answers: dict[str, Any] | None) -> None:
        self._source = source
        self._answers = answers
        self._numbers = {routine: number for number, routine in enumerate(source.routines)}
        self._analyses: _Analyses | None = None
        self._heaps: list[FileHeap | None] = []  # once it has been asked for
        self.local: frozenset[str] = source.linkage.local if source.linkage else frozenset()

    def facts(self, routine: Routine) -> CallerFacts:
        number = self._numbers[routine]
        if self._answers is None:
            return _OnDemand(self, routine, number) if self._source.linkage else CallerFacts()
        answers = self._answers["routines"].get(str(number))
        return CallerFacts() if answers is None else _Answered(answers, self.pointers(number))

    def analyses(self) -> _Analyses:
        if self._analyses is None:
            reader = _FileReader(self._source)
            walked: dict[int, Exposures] = {}

            def exposures(routine: RoutineNote, key: str) -> list[Exposure]:
                if routine.number not in walked:
                    walked[routine.number] = reader.exposures(routine.number)
                return [Exposure(each) for each in walked[routine.number].of(key)]

            graph = ProgramGraph([FileNote(0, reader.note)], False)
            self._analyses = _Analyses(graph, exposures, reader.pointer_notes, reader.integer_notes)
        return self._analyses

    def pointers(self, number: int) -> PointerFacts | None:
        if not self._heaps:
            data: dict[str, Any] | None = None
            if self._answers is not None:
                data = self._answers["heap"]
            elif self.analyses().graph.files[0].is_whole:
                data = self.analyses().pointers.heap(self.analyses().graph.files[0])
            self._heaps.append(None if data is None else FileHeap(data))
        heap = self._heaps[0]
        return None if heap is None else heap.facts(number)


class _Answered(CallerFacts):
    def __init__(self, answers: dict[str, Any], pointers: PointerFacts | None) -> None:
        self._answers = answers
        self._pointers = pointers

    def callers(self) -> list[str]:
        return list(self._answers["callers"])

    def pointers(self, variables: Iterable[Variable]) -> PointerFacts | None:
        return self._pointers

    def integers(self, variables: Iterable[Variable]) -> list[tuple[str, str, int]]:
        return [(each[0], each[1], each[2]) for each in self._answers["bounds"]]

    def is_dead(self, variable: Variable) -> bool:
        return variable.key in self._answers["dead"]


class _OnDemand(CallerFacts):
    def __init__(self, file: FileKnowledge, routine: Routine, number: int) -> None:
        self._file = file
        self._routine = routine
        self._number = number

    def callers(self) -> list[str]:
        if self._routine.key not in self._file.local:
            return []
        analyses = self._file.analyses()
        return analyses.callers(analyses.graph.routines[self._number])

    def pointers(self, variables: Iterable[Variable]) -> PointerFacts | None:
        """Pointers with bounds seldom lead to anything that one file has all the uses of."""
        routine, local = self._routine, self._file.local
        pointers = [each for each in variables if each.type.kind is Kind.POINTER]
        if routine.conventions.pointer_arithmetic:
            is_promising = bool(local or pointers)
        else:
            is_promising = any(
                each.key in local or (routine.key in local and each in routine.parameters)
                for each in pointers
                if each.type.target is not None and each.type.target.kind is not Kind.RECORD
            )
        is_promising = is_promising and is_reported(routine)
        return self._file.pointers(self._number) if is_promising else None

    def integers(self, variables: Iterable[Variable]) -> list[tuple[str, str, int]]:
        routine, local = self._routine, self._file.local
        is_promising = any(
            each.key in local or (routine.key in local and each in routine.parameters)
            for each in variables
            if each.type.kind is Kind.INTEGER and not (each.dimensions or each.constant)
        )
        if not (is_promising and is_reported(routine)):
            return []
        analyses = self._file.analyses()
        found = analyses.integers(analyses.graph.routines[self._number])
        return [(each[0], each[1], each[2]) for each in found]

    def is_dead(self, variable: Variable) -> bool:
        owner = variable.key if is_lasting(variable) else self._routine.key
        is_local = owner in self._file.local or variable.storage is Storage.STATIC
        if not (is_local and _outlives(variable)):
            return False
        analyses = self._file.analyses()
        return analyses.liveness.is_dead(analyses.graph.routines[self._number], variable.key)
