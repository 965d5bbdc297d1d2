"""Does the tasks of one run, in whichever process it finds itself."""

from __future__ import annotations

import os
import threading
from collections.abc import Mapping
from contextlib import chdir, nullcontext

from depana.analysis.files import FileAnalysis
from depana.analysis.traits import traits_of
from depana.dependence.refinement import Refiner
from depana.driver.collector import Freezer, rare_collections
from depana.driver.folder import stored_interfaces
from depana.driver.linking import LinkedGroup, reported_routines
from depana.driver.packing import pack_output
from depana.driver.products import Output, Product, RoutineOutline
from depana.driver.sources import SourceReader
from depana.driver.tasks import (
    FileOutcome,
    FileOutline,
    FileTask,
    Outcome,
    RunSetup,
    Task,
    TaskFailure,
    working_directory,
)
from depana.frontends.flow.callers.knowledge import as_part_of_program, program_note
from depana.frontends.flow.interprocedural.program import Program
from depana.frontends.flow.prepass.scan import callees_of
from depana.frontends.ir import SourceFile
from depana.frontends.source.limits import deep_recursion
from depana.frontends.traversal import statements_in

_STATEMENT_BYTES = 900
_LINE_BYTES = 110
_WORD_BYTES = 50
_OBJECTS_OF_A_TASK = 2_000_000  # most of them live until it ends, so collecting sooner finds little
# The recursion limit, the collector and the working directory belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()


class Worker:
    """Holds up to `room` bytes of the files that it outlines, so as not to read them again.

    The files that it is `given` are never read. `is_local`: its outcomes stay in this process.
    """

    def __init__(
        self,
        setup: RunSetup,
        room: int,
        given: Mapping[int, SourceFile] | None = None,
        is_local: bool = False,
    ) -> None:
        self._given = given or {}
        self._setup = setup
        self._room = room
        self._reserved = room // 2  # for files that are sure to be needed again
        self._freezer = Freezer(may_freeze=room > 0)
        self._held: dict[int, SourceFile] = {}
        self._to_read = set(range(len(setup.paths)))  # those that it may yet have to
        self._packs = setup.is_cached or not (is_local and type(setup.product) is Product)
        self._reader: SourceReader | None = None
        self._refiner: Refiner | None = None

    def perform(self, task: Task) -> Outcome:
        directory = self._setup.directory
        with _ONE_AT_A_TIME, deep_recursion(), rare_collections(_OBJECTS_OF_A_TASK):
            try:
                with nullcontext() if directory in ("", working_directory()) else chdir(directory):
                    self._refiner = self._refiner or Refiner(self._setup.options.method)
                    if isinstance(task, int):
                        return self._outline(task, self._refiner)
                    return self._analyze(task, self._refiner)
            except Exception as error:
                if os.environ.get("DEPANA_DEBUG"):
                    raise
                self._reader = self._refiner = None  # what they remember may be half made
                advice = "set DEPANA_DEBUG=1 for a traceback to report"
                return TaskFailure("internal-error", f"internal error: {error!r}; {advice}")
            finally:
                self._freezer.sweep()

    def close(self) -> None:
        self._held.clear()
        self._freezer.thaw()

    def _source(self, file: int) -> SourceFile:
        if source := self._held.pop(file, None) or self._given.get(file):
            return source
        setup = self._setup
        if self._reader is None:
            self._reader = SourceReader(setup.paths, setup.options, setup.folders)
            if setup.checked is not None:
                self._reader.checked = setup.checked
            self._reader.stored_interface = stored_interfaces(setup.interfaces)
        source = self._reader.read(setup.paths[file])
        return as_part_of_program(source) if setup.options.whole_program else source

    def _packed(self, output: Output) -> bytes:
        return pack_output(output, is_transient=not self._setup.is_cached)

    def _sendable(self, output: Output) -> tuple[bytes, Output | None]:
        return (self._packed(output), None) if self._packs else (b"", output)

    def _outline(self, file: int, refiner: Refiner) -> FileOutline:
        source, product = self._source(file), self._setup.product
        reported = set(reported_routines(source, product))
        routines = [
            RoutineOutline(
                routine.key,
                routine in reported,
                callees_of(routine),
                {each.name: each.note(routine) for each in product.passes},
            )
            for routine in source.routines
        ]
        output = synopsis = b""
        if not reported:
            output = self._packed(product.make(_on_no_routine(source, refiner), {}))
        if self._setup.is_cached and type(product) is Product:
            data = [list(map(traits_of, source.routines)), source.fixed_form, source.preprocessed]
            synopsis = pack_output(Output(_on_no_routine(source, refiner).report(), data))
        errors = [(d.line, d.code, d.message) for d in source.diagnostics if d.severity == "error"]
        absent = [(each.code, each.absent) for each in source.diagnostics if each.absent]
        if routines and file not in self._given and self._room > (self._reserved if output else 0):
            statements = sum(len(statements_in(each.body)) for each in source.routines)
            self._room -= statements * _STATEMENT_BYTES + len(source.lines) * _LINE_BYTES
            self._room -= len(source.words or ()) * _WORD_BYTES
            self._held[file] = source
        note = program_note(source) if self._setup.options.whole_program else None
        is_held = file in self._held
        if is_held or not routines:
            self._to_read.discard(file)
        reader = None if file in self._given else self._reader
        interface = reader.interface(source.path) if reader and self._setup.is_cached else ""
        uses = list(source.uses)
        return FileOutline(
            routines, uses, absent, errors, output, note, is_held, interface, synopsis
        )

    def _analyze(self, members: list[FileTask], refiner: Refiner) -> list[FileOutcome]:
        options, product = self._setup.options, self._setup.product
        if self._reader is not None and not self._to_read:
            self._reader.close()
            self._reader = None
        group = LinkedGroup(
            members, [self._source(each.file) for each in members], options, product
        )
        outputs = [
            self._sendable(product.make(group.analysis(position, refiner), member.findings))
            if member.is_wanted
            else (b"", None)
            for position, member in enumerate(members)
        ]
        summaries = [group.summaries(position) for position in range(len(members))]
        assumed = [text for text in options.assume if text not in group.assumptions.unused()]
        return [
            FileOutcome(packed, own, assumed, unpacked)
            for (packed, unpacked), own in zip(outputs, summaries, strict=True)
        ]


def _on_no_routine(source: SourceFile, refiner: Refiner) -> FileAnalysis:
    return FileAnalysis(source, [], Program(lambda *_: None, lambda _: (), False), refiner)
