"""The pass that brings the sketches of a run's files to whoever started the run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from depana.driver.products import Plain, Product, ProgramPass, RoutineOutline
from depana.frontends import ir
from depana.results import FileReport
from depana.workload.estimation import Sketched, estimate
from depana.workload.profile import Profile, keys_of
from depana.workload.sketch import sketch_of


class Survey:
    """No file gets findings, so an edit that changes the estimates leaves the cache valid."""

    name = "workload"

    def __init__(self) -> None:
        self.routines: list[Sketched] = []

    def __reduce__(self) -> tuple[type[Survey], tuple[()]]:
        return Survey, ()  # a worker only takes notes

    def note(self, routine: ir.Routine) -> Plain:
        return sketch_of(routine)

    def solve(self, files: Sequence[Sequence[RoutineOutline]]) -> list[Plain]:
        self.routines = [
            Sketched(file, each.key, each.callees, each.notes[self.name])
            for file, outlines in enumerate(files)
            for each in outlines
        ]
        return [None] * len(files)

    def profile(self) -> Profile:
        """Once the run has given an output."""
        return estimate(self.routines)

    def shares(self, reports: Sequence[FileReport]) -> list[list[float]]:
        """For each loop of each of the run's reports, its part of the program's work."""
        profile = self.profile()
        totals, whole = profile.totals(), profile.work or 1.0
        return [
            [min(totals[key] / whole, 1.0) for key in keys_of(file, report)]
            for file, report in enumerate(reports)
        ]


@dataclass(frozen=True)
class Surveyed(Product):
    """A product whose `survey` is taken on the way."""

    survey: Survey = field(default_factory=Survey, repr=False, compare=False, kw_only=True)

    @property
    def passes(self) -> tuple[ProgramPass, ...]:
        return (self.survey,)
