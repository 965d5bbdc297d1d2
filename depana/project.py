"""The given files as one program, in which calls reach routines in other files."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from depana.analysis.assumptions import Assumptions
from depana.analysis.files import FileAnalysis
from depana.analysis.refinement import Refiner
from depana.options import Options, UsageError
from frontends.flow.program import Program
from frontends.ir import Routine, SourceFile


class Project:
    def __init__(self, sources: Iterable[SourceFile], options: Options) -> None:
        self.assumptions = Assumptions(options.assume)
        self._refiner = Refiner(checked_method(options.method))
        self.sources = list(sources)
        self._homes: dict[Routine, SourceFile] = {}
        self._defined: dict[tuple[str, str], list[Routine]] = defaultdict(list)
        for source in self.sources:
            for routine in source.routines:
                self._homes[routine] = source
                self._defined[source.language, routine.key].append(routine)
        self._program = Program(self._resolve, self.assumptions.statements, options.assume_no_alias)

    def _resolve(self, caller: Routine, key: str) -> Routine | None:
        """The one in the caller's own file, or else the only one anywhere."""
        home = self._homes[caller]
        found = self._defined.get((home.language, key), [])
        if len(found) > 1:
            found = [routine for routine in found if self._homes[routine] is home]
        return found[0] if len(found) == 1 else None

    def analysis(self, source: SourceFile) -> FileAnalysis:
        return FileAnalysis(source, self._program, self._refiner)


def checked_method(name: str) -> str:
    if name != "default":
        from solver.methods import check_method

        try:
            check_method(name)
        except ValueError as error:
            raise UsageError(str(error)) from error
    return name
