"""What the routines of one file add to its report."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from typing import Final

from depana.analysis.dependences import Conflict, ConflictFinder, Member, Way, is_proven
from depana.analysis.links import Linker
from depana.analysis.refinement import Refiner
from depana.results import Loop
from depana.table import ROUTE_BITS, DependenceTable
from frontends.flow.facts import Access

_SHIFT: Final[int] = ROUTE_BITS


class Ledger:
    def __init__(self, language: str, refiner: Refiner) -> None:
        self.language = language
        self.refiner = refiner
        self.loops: list[Loop] = []
        self.table = DependenceTable()
        self._ids: Counter[str] = Counter()

    def new_id(self, plain: str) -> str:
        self._ids[plain] += 1
        return plain if self._ids[plain] == 1 else f"{plain}#{self._ids[plain]}"


class Recorder(ConflictFinder):
    """Enters all dependences of a nest in the table, and keeps one conflict of each sort.

    A verdict needs no more than those samples, which are few however large the nest.
    """

    def __init__(self, linker: Linker, table: DependenceTable, accesses: list[Access]) -> None:
        super().__init__(linker)
        self._table = table
        self._routes: dict[tuple[object, str], int] = {}
        self._members = [Member(access, linker) for access in accesses]
        self._starts: dict[Member, int] = {}  # where the rows of each source begin
        for position, member in enumerate(self._members):
            member.number = len(table.ends) + position
        self.samples = self.among(self._members, False)
        for member in self._members:
            table.ends.append(member.end())
            if member.targets:
                member.targets.sort()
                self._starts[member] = len(table)
                table.add(member.number, member.targets)

    def _number(self, way: Way) -> int:
        if way.number < 0:
            doubt = way.meeting.doubt
            key = (way.link, "" if doubt is None else doubt.message)
            way.number = self._routes.setdefault(key, len(self._table.routes))
            if way.number == len(self._table.routes):
                self._table.routes.append(way.route())
        return way.number

    def _target(self, sink: Member, way: Way) -> int:
        return (sink.number << _SHIFT) + self._number(way)

    def found(self, source: Member, sink: Member, way: Way) -> None:
        source.targets.append(self._target(sink, way))
        if way.link.carrier is not None:
            sort = 1 << (source.write + 2 * sink.write + 4 * is_proven(source, sink, way))
            if not way.sampled & sort:
                way.sampled |= sort
                self.kept.append(Conflict(source, sink, way))

    def cite(self, conflict: Conflict) -> int:
        """Its position in the table. One that is not there, between loop indexes, is added."""
        if conflict.position < 0:
            table, (source, sink) = self._table, conflict.ends
            if source not in self._starts:
                table.ends.extend([source.end(), sink.end()])
                conflict.position, sink.number = len(table), len(table.ends) - 1
                table.add(sink.number - 1, [self._target(sink, conflict.way)])
            else:
                offset = bisect_left(source.targets, self._target(sink, conflict.way))
                conflict.position = self._starts[source] + offset
        return conflict.position

    def all_conflicts(self) -> list[Conflict]:
        conflicts = ConflictFinder(self.linker).among(self._members, False)
        for conflict in conflicts:
            self.cite(conflict)
        return conflicts
