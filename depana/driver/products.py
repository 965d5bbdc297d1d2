"""What a run makes of each file. The driver knows a product only by this interface."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol

from depana.results import FileReport, Listing

if TYPE_CHECKING:
    from depana.analysis.files import FileAnalysis
    from depana.analysis.traits import Traits
    from depana.frontends.ir import Routine

Plain = Any  # what JSON can hold; a tuple may come back as a list


class RoutineOutline(NamedTuple):
    key: str
    reported: bool
    callees: list[str]
    notes: dict[str, Plain]  # by the name of the pass


class ProgramPass(Protocol):
    """Brings a file what only the whole program can tell, before any file is analysed."""

    name: str

    def note(self, routine: Routine) -> Plain:
        """Taken in a worker, from the routine alone."""

    def solve(self, files: Sequence[Sequence[RoutineOutline]]) -> Sequence[Plain]:
        """The findings for each file. They are in its cache key, so the less the better."""


class Output(NamedTuple):
    """The product of one file. If the file was lost to a fault, `data` is None."""

    report: FileReport
    data: Plain = None


class Synopsis(NamedTuple):
    """What `analyze` stores of a file beside its outline, so that others need not read it."""

    traits: list[Traits]  # of each routine
    fixed_form: bool
    preprocessed: bool
    report: FileReport  # on no routine


@dataclass(frozen=True)
class Product:
    """The report alone. A subclass is pickled for the workers, and its `repr` is its cache key."""

    dependences: Listing = field(default="all", kw_only=True)

    warns_of_unused_assumptions: ClassVar[bool] = True

    @property
    def passes(self) -> tuple[ProgramPass, ...]:
        """They are solved in the process that starts the run."""
        return ()

    def outline_key(self) -> str:
        """Equal for products with the same outlines, and the same output of no routine."""
        return repr(replace(self, dependences="all"))

    def selects(self, routine: Routine) -> bool:
        """Whether its loops are wanted. Other routines are walked only for their summaries."""
        return True

    def without_reading(
        self, routines: list[RoutineOutline], synopsis: Synopsis
    ) -> tuple[list[RoutineOutline], Output] | None:
        """Its own outline and output, from the outline of `analyze`, if it selects no routine."""
        return None

    def enlists(self, findings: Mapping[str, Plain]) -> set[str]:
        """The keys of a file's routines that `make` must see, though they may not be selected."""
        return set()

    def make(self, analysis: FileAnalysis, findings: Mapping[str, Plain]) -> Output:
        """Runs in a worker. A file with no routine to report on gets no `findings`."""
        return Output(analysis.report())
