"""A dependence query on Loki's IR, and a transformation that attaches OpenMP directives."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from loki import Sourcefile, Subroutine, Transformation, fgen
from loki.ir import FindNodes, Loop, Pragma, PreprocessorDirective
from loki.program_unit import ProgramUnit

from depana import results
from depana.legality import Answer, Legality
from depana.options import Options, UsageError
from depana.plugins.hosts import MARK, PrintedLoops, as_paths
from depana.sources import PathLike

__all__ = ["DepanaOpenMPTransformation", "LoopQuery"]

_DOTTED = ("and", "or", "eqv", "neqv")


class LoopQuery:
    """The dependences of the loops in a file, module or routine, as it stands when this is made.

    `sources` are the files and folders that hold the modules and callees of the code.
    """

    def __init__(
        self,
        unit: Sourcefile | ProgramUnit,
        sources: PathLike | Iterable[PathLike] = (),
        options: Options | None = None,
    ) -> None:
        while isinstance(getattr(unit, "parent", None), ProgramUnit):
            unit = unit.parent
        self._loops = [loop for routine in _routines(unit) for loop in _found(Loop, routine.body)]
        self._numbers = {id(loop): number for number, loop in enumerate(self._loops)}
        before = [loop.pragma for loop in self._loops]
        try:
            for number, loop in enumerate(self._loops):
                loop._update(pragma=(*(loop.pragma or ()), Pragma(MARK, str(number))))
            text = fgen(unit)
        finally:
            for loop, pragma in zip(self._loops, before, strict=True):
                loop._update(pragma=pragma)
        self._printed = PrintedLoops(text, as_paths(sources), options)

    @property
    def legality(self) -> Legality:
        """For any other question: `query.legality.reverse(query.loop(node))`."""
        return self._printed.legality

    def loop(self, node: Loop) -> results.Loop:
        """The verdict of one of Loki's loops."""
        loop = self._printed.loop(self._number(node))
        if loop is None:
            raise UsageError(self.parallelize(node).reasons[0].message)
        return loop

    def carried_dependences(self, node: Loop) -> tuple[results.Dependence, ...]:
        name = self.loop(node).id
        return tuple(each for each in self.legality.report.dependences if each.carrier == name)

    def parallelize(self, node: Loop) -> Answer:
        return self._printed.answer(self._number(node))

    def _number(self, node: Loop) -> int:
        if id(node) not in self._numbers:
            raise UsageError(f"{node!r} is not a loop of the code as it was when it was analysed")
        return self._numbers[id(node)]


class DepanaOpenMPTransformation(Transformation):  # type: ignore[misc]
    """Attaches `omp parallel do`, with its clauses, to each outermost loop that can have it.

    Without `reductions`, a loop that needs one is left, and results stay the same bit for bit.
    `refused` gathers the loops that were left, each with the reason.
    """

    recurse_to_modules = True
    recurse_to_procedures = True

    def __init__(
        self,
        sources: PathLike | Iterable[PathLike] = (),
        options: Options | None = None,
        *,
        reductions: bool = True,
    ) -> None:
        self._sources, self._options = as_paths(sources), options
        self._reductions = reductions
        self.refused: list[tuple[Loop, str]] = []

    def transform_subroutine(self, routine: Subroutine, **kwargs: Any) -> None:
        routines = [each for each in _routines(routine) if _found(Loop, each.body)]
        if routines:
            query = LoopQuery(routine, self._sources, self._options)
            for each in routines:
                self._mark(each, query)

    def _mark(self, routine: Subroutine, query: LoopQuery) -> None:
        barred = _routine_refusals(routine)
        inside: set[int] = set()
        for loop in _found(Loop, routine.body):
            if id(loop) in inside:
                continue
            reasons = barred or query._printed.openmp_refusals(query._number(loop))
            reasons = reasons or self._loop_refusals(loop, query.parallelize(loop))
            if reasons:
                self.refused.append((loop, "; ".join(reasons)))
                continue
            inside.update(map(id, _found(Loop, loop.body)))
            # The end directive is optional, and not allowed after a label that two loops share.
            end = () if loop.loop_label else (Pragma("omp", "end parallel do"),)
            start = Pragma("omp", " ".join(["parallel do", *_clauses(query.parallelize(loop))]))
            loop._update(
                pragma=(*(loop.pragma or ()), start),
                pragma_post=(*end, *(loop.pragma_post or ())) or None,
            )

    def _loop_refusals(self, loop: Loop, answer: Answer) -> list[str]:
        checks = {
            "it needs a reduction": answer.reductions and not self._reductions,
            "a jump to its label would enter the parallel region": loop.label,
            "it holds a preprocessor directive": _found(PreprocessorDirective, loop.body),
        }
        return [reason for reason, applies in checks.items() if applies]


def _routine_refusals(routine: Subroutine) -> list[str]:
    prefixes = {each.lower() for each in routine.prefix or ()}
    pragmas = _found(Pragma, routine.body)
    for loop in _found(Loop, routine.body):
        pragmas.extend(loop.pragma or ())
    checks = {
        "its routine is pure": prefixes & {"pure", "elemental"} and "impure" not in prefixes,
        "its routine has OpenMP or OpenACC directives already": any(
            each.keyword.lower() in ("omp", "acc") for each in pragmas
        ),
    }
    return [reason for reason, applies in checks.items() if applies]


def _clauses(answer: Answer) -> list[str]:
    # With no trips, `lastprivate` alone may leave the variable undefined.
    lists = {
        "private": answer.private,
        "firstprivate": answer.lastprivate,
        "lastprivate": answer.lastprivate,
    }
    clauses = [f"{clause}({', '.join(names)})" for clause, names in lists.items() if names]
    clauses += [f"linear({each.variable}: {each.step})" for each in answer.linear]
    for each in answer.reductions:
        operator = f".{each.operator}." if each.operator in _DOTTED else each.operator
        clauses.append(f"reduction({operator}: {each.variable})")
    return [*clauses, f"if({answer.condition})"] if answer.condition else clauses


def _routines(unit: Sourcefile | ProgramUnit) -> list[Subroutine]:
    """All that are in it, and itself if it is one."""
    inner = unit.all_subroutines if isinstance(unit, Sourcefile) else unit.subroutines
    own = [unit] if isinstance(unit, Subroutine) else []
    return own + [routine for each in inner for routine in _routines(each)]


def _found(kind: type, body: object) -> list[Any]:
    return list(FindNodes(kind).visit(body))
