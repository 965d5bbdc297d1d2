"""The report of one file."""

from __future__ import annotations

from collections.abc import Iterator

from depana.analysis.assumptions import first_contradiction
from depana.analysis.remarks import with_remarks
from depana.analysis.report_builder import ReportBuilder
from depana.analysis.routines import Nest, RoutineAnalysis
from depana.dependence.refinement import Refiner
from depana.frontends import ir
from depana.frontends.flow.facts import Imprecision, Obstacle
from depana.frontends.flow.interprocedural.program import Program
from depana.frontends.flow.prepass.structure import HIDDEN
from depana.frontends.traversal import statements_in
from depana.results import Diagnostic, Expectation, FileReport, Listing

_EXPECT = "depana expect"


class FileAnalysis:
    """Analyses a file as `nests` is run through. Tools that need more than the report use that."""

    def __init__(
        self,
        source: ir.SourceFile,
        routines: list[ir.Routine],
        program: Program,
        refiner: Refiner,
        listing: Listing = "all",
    ) -> None:
        self.source = source
        self.routines = routines  # those that are reported on
        self.program = program
        self.refiner = refiner
        self._builder = ReportBuilder(source.language, refiner, listing)
        self._diagnostics = [
            Diagnostic(each.severity, each.line, each.code, each.message, each.absent or None)
            for each in source.diagnostics
        ]
        self._expectations: list[Expectation] = []
        self.nests = self._nests()

    def _nests(self) -> Iterator[tuple[RoutineAnalysis, Nest]]:
        for routine in sorted(self.routines, key=lambda each: each.place.line):
            analysis = RoutineAnalysis(self.program.facts(routine), self._builder)
            self._check_promises(analysis)
            self._expectations.extend(_expectations(analysis))
            for family in analysis.families:
                nest = analysis.add(family)
                for loop in family:
                    result = analysis.results[loop]
                    analysis.results[loop] = with_remarks(result, loop, analysis.facts, self.source)
                self._builder.loops[-len(family) :] = [analysis.results[loop] for loop in family]
                yield analysis, nest

    def _check_promises(self, analysis: RoutineAnalysis) -> None:
        clash = first_contradiction(analysis.facts)
        if clash is not None:
            message = f"the assumption {clash.text} cannot hold, alone or with those before it"
            what = Imprecision("contradiction", message)
            self._diagnostics.append(Diagnostic("error", clash.place.line, what.code, message))
            for loop in analysis.facts.loops:
                loop.obstacles.append(Obstacle(clash.place.line, what, False))

    def report(self) -> FileReport:
        for _ in self.nests:
            pass
        return FileReport(
            self.source.path,
            self.source.language,
            tuple(self._diagnostics),
            tuple(self._builder.loops),
            self._builder.table,
            tuple(self._expectations),
            self.source.lines,
        )


def directives_by_loop(body: ir.Block) -> Iterator[tuple[ir.Directive, ir.Do | ir.While | None]]:
    """Each directive, with the loop that it stands just before, if it does."""
    waiting: list[ir.Directive] = []
    serial: int | None = None  # of the first statement after them; a `for` starts with its own
    for statement in statements_in(body):
        is_hidden = isinstance(statement, ir.While) and statement.form == HIDDEN
        if isinstance(statement, ir.Label) or is_hidden:
            continue
        if serial not in (None, statement.place.serial):
            yield from ((directive, None) for directive in waiting)
            waiting, serial = [], None
        if isinstance(statement, ir.Directive):
            waiting.append(statement)
        elif isinstance(statement, (ir.Do, ir.While)):
            yield from ((directive, statement) for directive in waiting)
            waiting, serial = [], None
        elif waiting:
            serial = statement.place.serial
    yield from ((directive, None) for directive in waiting)


def _expectations(analysis: RoutineAnalysis) -> Iterator[Expectation]:
    ids = {loop.statement: name for loop, name in analysis.ids.items()}
    for directive, loop in directives_by_loop(analysis.facts.routine.body):
        if directive.text.startswith(_EXPECT):
            text = directive.text.removeprefix(_EXPECT).strip()
            yield Expectation(directive.place.line, text, None if loop is None else ids[loop])
