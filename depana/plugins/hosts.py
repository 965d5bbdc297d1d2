"""What the plugins for Fortran hosts share.

A host's tree may have been transformed since it was read. So a plugin has the host print it as it
now stands, with a *mark* before each loop, and that text is analysed.
"""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from depana.legality import Answer, Legality
from depana.legality.sites import Site, changed_bounds
from depana.options import Options, UsageError
from depana.results import Loop, Reason
from depana.sources import PathLike
from frontends import ir

MARK = "depana_loop"
_MARKED = re.compile(rf"\s*!\W*{MARK} (\d+)\s*")


class PrintedLoops:
    """The loops of a host's text, by the numbers in their marks. `sources` complete the program."""

    def __init__(self, text: str, sources: Sequence[PathLike], options: Options | None) -> None:
        if options is not None and options.form == "fixed":
            raise UsageError("a host prints free form, so the form cannot be set to 'fixed'")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "printed.F90")
            path.write_text(text, encoding="utf-8")
            self.legality = Legality.of_files([path, *sources], options)[str(path)]
        report = self.legality.report
        by_line = {loop.line: loop for loop in reversed(report.loops)}
        self._loops = {number: by_line[line] for number, line in _marks(text) if line in by_line}
        self._faults = [each.message for each in report.diagnostics if each.severity == "error"]

    def loop(self, number: int) -> Loop | None:
        return None if self._faults else self._loops.get(number)

    def answer(self, number: int) -> Answer:
        loop = self.loop(number)
        if loop is not None:
            return self.legality.parallelize(loop)
        message = ": ".join(["the loop was not analysed", *self._faults[:1]])
        return Answer(legal="unknown", reasons=(Reason("not-analysed", 0, message),))

    def openmp_refusals(self, number: int) -> list[str]:
        """Why `omp parallel do` would be wrong, even with all of the answer's clauses and test."""
        loop, answer = self.loop(number), self.answer(number)
        if loop is None or not (answer or answer.condition or answer.assumes):
            return [reason.message for reason in answer.reasons]
        if answer.assumes:
            return [f"it is parallel only if {' and '.join(answer.assumes)}"]
        return list(dict.fromkeys(_refusals(self.legality._site(loop), answer)))


def as_paths(sources: PathLike | Iterable[PathLike]) -> list[PathLike]:
    paths = [sources] if isinstance(sources, str | os.PathLike) else list(sources)
    for path in paths:
        if not os.path.exists(path):
            raise UsageError(f"{os.fspath(path)}: there is no such file or folder")
    return paths


def _marks(text: str) -> Iterator[tuple[int, int]]:
    """Each mark's number, with the line of the statement after it."""
    number = None
    for line, content in enumerate(text.split("\n"), 1):
        if found := _MARKED.fullmatch(content):
            number = int(found[1])
        elif number is not None and content.strip()[:1] not in ("", "!"):
            yield number, line
            number = None


def _refusals(site: Site, answer: Answer) -> Iterator[str]:
    if any(loop.statement.form in ("concurrent", "forall") for loop in site.loop.nest):
        yield "OpenMP does not apply to or within DO CONCURRENT and FORALL"
    for obstacle in changed_bounds(site, site.accesses):
        yield obstacle.what.message
    if site.result.variable in answer.lastprivate:
        yield f"{site.result.variable} is read afterwards, and a loop of no trips would not set it"
        return
    used = (access.location.region.variable for access in site.accesses)
    variables = {each.name: each for each in used if each is not None}
    for variable in variables.values():
        if variable.threadprivate:
            yield f"{variable.name} is threadprivate, so each thread would see its own"
    copied = [*answer.private, *answer.lastprivate, *(each.variable for each in answer.linear)]
    reduced = [each.variable for each in answer.reductions]
    for name in copied + reduced:
        known = variables.get(name)
        if known is None or known.type.kind is ir.Kind.POINTER:
            yield f"no clause can copy {name}, which is a component or a pointer"
        elif known.optional:
            yield f"no clause can copy {name}, which may be absent"
        elif not _has_size(known) or (known.allocatable and name in reduced):
            yield f"no clause can copy {name}, whose size is not known"


def _has_size(variable: ir.Variable) -> bool:
    """Not a dummy `a(*)`, nor `a(1)`, which old code writes for it."""
    if not variable.dimensions or variable.assumed_shape or variable.allocatable:
        return True
    upper = variable.dimensions[-1].upper
    is_dummy = variable.storage is ir.Storage.REFERENCE
    return upper is not None and not (is_dummy and getattr(upper, "value", None) == 1)
