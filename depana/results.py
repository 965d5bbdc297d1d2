"""What an analysis found, as plain immutable data. The JSON report has the same shape."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

Verdict = Literal["parallel", "conditional", "serial", "unknown"]
# Which dependences a report lists: of every pair, those that a loop carries, or those cited.
Listing = Literal["all", "carried", "causes"]
LISTINGS: tuple[Listing, ...] = get_args(Listing)


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A problem with the input. An "error" means that the file, or a part of it, was not read."""

    severity: str
    line: int  # 0 for the file as a whole
    code: str
    message: str
    missing: str | None = None  # the module or included file that was not found


@dataclass(frozen=True, slots=True)
class Reference:
    """One end of a dependence: the reference as written, and the line of its statement."""

    line: int
    text: str


@dataclass(frozen=True, slots=True)
class Witness:
    """Two statement instances that touch one cell: the indexes around each, and the symbols."""

    source: Mapping[str, int]
    sink: Mapping[str, int]
    symbols: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class Dependence:
    """Two accesses to one cell, at least one a write; `source` runs first.

    `loops`, `directions` and `distances` have an entry for each loop around both, outermost first.
    An "exact" dependence has a `witness`; a "possible" one has a `reason`.
    """

    kind: str  # "flow", "anti" or "output"
    variable: str
    source: Reference
    sink: Reference
    loops: tuple[str, ...]
    directions: tuple[str, ...]
    distances: tuple[int | None, ...]
    certainty: str
    decided_by: str
    witness: Witness | None = None
    reason: str | None = None

    @property
    def carrier(self) -> str | None:
        """The id of the loop that carries it; None where it stays within one iteration of each."""
        for loop, direction in zip(self.loops, self.directions, strict=True):
            if direction != "=":
                return loop
        return None


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a loop is not simply parallel. `advice` says what the user can do, where there is a way.

    `dependence` is the position in `FileReport.dependences` of the one that the message is about.
    """

    code: str
    line: int
    message: str
    advice: str | None = None
    dependence: int | None = None


@dataclass(frozen=True, slots=True)
class Reduction:
    """A variable that the iterations only update, all with one operator."""

    operator: str  # as OpenMP spells it: + * min max, .and. iand and the like, && & and the like
    variable: str


@dataclass(frozen=True, slots=True)
class Induction:
    """A variable that each iteration advances by `step`, an expression in the source language."""

    variable: str
    step: str


@dataclass(frozen=True, slots=True)
class Loop:
    """A loop and its verdict, which holds given the clauses `private` to `reductions`."""

    id: str  # "routine/j/i"; a later loop that would have the same id gets "#2", "#3", ...
    routine: str
    line: int
    end_line: int
    variable: str | None  # None for a loop that does not count
    depth: int
    verdict: Verdict
    reasons: tuple[Reason, ...] = ()
    private: tuple[str, ...] = ()
    lastprivate: tuple[str, ...] = ()
    linear: tuple[Induction, ...] = ()
    reductions: tuple[Reduction, ...] = ()
    condition: str | None = None
    assumes: tuple[str, ...] = ()
    origin: str | None = None  # "file:line" for a loop in an included file; `line` is the include's
    callers: tuple[str, ...] = ()  # the verdict rests on these being the routine's only callers
    # Each of these makes it `conditional`, and stands in `assumes` too.
    firstprivate: tuple[str, ...] = ()  # each copy starts with the value from before the loop
    conditional_lastprivate: tuple[str, ...] = ()  # it ends as the last iteration to set it does
    missing: tuple[str, ...] = ()  # the modules and included files that an unknown loop lacks
    rounds: bool = True  # False: its sums and products are all of integers, so order is nothing


def clause_needs(firstprivate: Iterable[str], conditional_lastprivate: Iterable[str]) -> set[str]:
    """Those clauses as `assumes` tells them to a program that does not know their keys."""
    return {
        f"each copy of {name} starts with its value before the loop" for name in firstprivate
    } | {
        f"{name} keeps its value from the last iteration that sets it"
        for name in conditional_lastprivate
    }


@dataclass(frozen=True, slots=True)
class Expectation:
    """A `depana expect ...` directive, with the id of the loop that follows it, if one does."""

    line: int
    text: str  # what follows "expect"
    loop: str | None


@dataclass(frozen=True, slots=True)
class FileReport:
    """The loops of one file, in the order of the text, and their dependences."""

    path: str
    language: str  # "fortran", "c", or "unknown" for a file that is neither
    diagnostics: tuple[Diagnostic, ...] = ()
    loops: tuple[Loop, ...] = ()
    dependences: Sequence[Dependence] = ()
    expectations: tuple[Expectation, ...] = ()
    # The decoded text, for reports that quote it. Not part of the JSON.
    source_lines: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def failed(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)

    def loop(self, id_or_line: str | int) -> Loop:
        """The loop with that id, or the outermost one on that line."""
        for loop in self.loops:
            if id_or_line in (loop.id, loop.line):
                return loop
        raise KeyError(f"{self.path} has no loop {id_or_line!r}")


@dataclass(frozen=True, slots=True)
class Report:
    """The answers for all files of a run."""

    files: tuple[FileReport, ...]

    @property
    def loops(self) -> Iterator[Loop]:
        return (loop for file in self.files for loop in file.loops)
