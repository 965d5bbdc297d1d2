"""The estimated profile of a program: a tree of loops and calls for each way to call a routine."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from depana.results import FileReport
from depana.workload.headings import Heading

LoopKey = tuple[int, int, int]  # its file's position in the run, its line and its ordinal there
GREATEST = 1e30  # work and counts stop here, so that their products stay finite


@dataclass(eq=False)
class Region:
    """One execution of a routine's body or of a loop."""

    work: float = 0.0
    most: float = 0.0  # that it can be; infinite where no extent bounds it
    is_exact: bool = True  # each trip count in it is known, and always the same
    erratic: float = 0.0  # the part of the work that the data decide, as in a WHILE loop
    varying: float = 0.0  # the part in loops whose trips follow an outer index
    overhead: float = 0.0  # the part that is input, output or the handling of text
    shapeless: float = 0.0  # the part that is operations on arrays whose shape is not known
    stack: int = 0  # bytes
    picks_records: bool = False  # a routine that selects records by an argument
    is_sure: bool = True  # no jump or test that is not known may skip its loops and calls
    globals: Sequence[str] = ()  # of a routine: the keys of those that it names
    parts: list[Part] = field(default_factory=list)

    def add(self, other: Region, times: float) -> None:
        self.work = min(self.work + other.work * times, GREATEST)
        self.most += other.most
        self.is_exact = self.is_exact and other.is_exact
        self.is_sure = self.is_sure and other.is_sure
        self.erratic += other.erratic * times
        self.varying += other.varying * times
        self.overhead += other.overhead * times
        self.shapeless += other.shapeless * times
        self.stack = max(self.stack, other.stack)


class Footprint(NamedTuple):
    """The bytes of one array that a loop's iterations divide among them."""

    used: float = 0.0
    written: float = 0.0


@dataclass(eq=False)
class LoopRun(Region):
    key: LoopKey = (0, 0, 0)
    heading: Heading = field(kw_only=True)
    trips: float = 0.0
    has_exact_trips: bool = False
    has_bounded_trips: bool = False
    # It runs over records that each hold much work, such as the tiles of a mesh, and how many
    # there are is not known. Often there is just one.
    is_over_blocks: bool = False
    copies: dict[str, int] = field(default_factory=dict)  # the bytes of those that are known
    # By its routine's names for the arrays, and without its callees' part.
    footprints: dict[str, Footprint] = field(default_factory=dict)


class Part(NamedTuple):
    """A loop or a callee, run so many `times` by one execution of what holds it."""

    region: Region
    times: float
    indexed: bool
    shared: bool  # the program's own directives already put it on several threads
    line: int


@dataclass
class Profile:
    """`routines` lists callers first, each with a region for each way in which it is called."""

    roots: list[Region]
    routines: list[list[Region]]
    recursive: set[Region]
    passed: dict[str, set[str]]  # for a parameter, the arrays that callers give it
    bodies: dict[tuple[int, str], list[Region]]  # of each routine, by its file and key
    users: dict[str, set[int]]  # the files that name each global
    has_directives: bool
    has_exit_handlers: bool
    _origins: dict[str, set[str]] = field(default_factory=dict, init=False)

    def origins(self, array: str) -> set[str]:
        """The arrays that it may be, under the names that they have where they are declared."""
        if array not in self._origins:
            self._origins[array] = self._find_origins(array)
        return self._origins[array]

    def _find_origins(self, array: str) -> set[str]:
        seen, pending = {array}, [array]
        while pending:
            given = self.passed.get(pending.pop(), set()) - seen
            seen |= given
            pending += given
        return seen - self.passed.keys() or {array}

    @property
    def work(self) -> float:
        return sum(root.work for root in self.roots)

    def runs(self) -> dict[Region, float]:
        """How often each region is executed."""
        counts: dict[Region, float] = defaultdict(float, dict.fromkeys(self.roots, 1.0))
        for regions in self.routines:
            for region in (inner for each in regions for inner in (each, *loops_in(each))):
                for part in region.parts:
                    count = counts[part.region] + counts[region] * part.times
                    counts[part.region] = min(count, GREATEST)
        return counts

    def totals(self) -> dict[LoopKey, float]:
        """All the work that is done in each loop."""
        totals: dict[LoopKey, float] = defaultdict(float)
        for region, count in self.runs().items():
            if isinstance(region, LoopRun):
                totals[region.key] += region.work * count
        return totals


def loops_in(region: Region) -> Iterator[LoopRun]:
    """Those of the same routine, outer ones first."""
    for part in region.parts:
        if isinstance(part.region, LoopRun):
            yield part.region
            yield from loops_in(part.region)


def reached_from(root: Region) -> Iterator[Region]:
    """Its loops and callees, at any depth."""
    seen, pending = {root}, [root]
    while pending:
        for part in pending.pop().parts:
            if part.region not in seen:
                seen.add(part.region)
                pending.append(part.region)
                yield part.region


def keys_of(file: int, report: FileReport) -> list[LoopKey]:
    """For each loop of the report."""
    counts: dict[tuple[str, int], int] = defaultdict(int)
    keys = []
    for loop in report.loops:
        keys.append((file, loop.line, counts[loop.routine, loop.line]))
        counts[loop.routine, loop.line] += 1
    return keys
