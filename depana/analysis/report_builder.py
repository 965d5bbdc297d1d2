"""What the routines of one file add to its report."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from typing import Final

from depana.dependence.graph import Conflict, ConflictFinder, DependenceEdge
from depana.dependence.pairing import Endpoint, Pairing
from depana.dependence.refinement import Refiner
from depana.dependence.tester import DependenceTester
from depana.results import Listing, Loop
from depana.table import ROUTE_BITS, DependenceTable, Route

_SHIFT: Final[int] = ROUTE_BITS
_MASK: Final[int] = (1 << _SHIFT) - 1


class ReportBuilder:
    def __init__(self, language: str, refiner: Refiner, listing: Listing) -> None:
        self.language = language
        self.listing: Listing = listing
        self.refiner = refiner
        self.loops: list[Loop] = []
        self.table = DependenceTable()
        self._ids: Counter[str] = Counter()

    def new_id(self, plain: str) -> str:
        self._ids[plain] += 1
        return plain if self._ids[plain] == 1 else f"{plain}#{self._ids[plain]}"


class Recorder(ConflictFinder):
    """Enters the dependences of a nest in the table, once its verdicts have cited theirs."""

    def __init__(self, tester: DependenceTester, table: DependenceTable, pairing: Pairing) -> None:
        super().__init__(tester)
        self._table = table
        self._pairing = pairing
        # Edges are numbered as they come, which orders the rows. Many have one route in the table.
        self._numbers: dict[object, int] = {}
        self._routes: list[int] = []  # by those numbers
        self._without_witness: dict[Route, int] = {}
        self._starts: dict[Endpoint, int] = {}  # where the rows of each source begin
        self.cited: list[Conflict] = []
        self.first = len(table)  # the number of the first that is cited

    def cite(self, conflict: Conflict) -> int:
        """Its position, if the table lists only causes. Else `record` tells that."""
        self.cited.append(conflict)
        return self.first + len(self.cited) - 1

    def record(self, listing: Listing) -> list[int]:
        """Returns the position in the table of each that was cited."""
        if listing != "causes":
            table, members = self._table, self._pairing.members
            for position, member in enumerate(members):
                member.number = len(table.ends) + position
            self.among(self._pairing, listing == "carried")
            for member in members:
                table.ends.append(member.end())
                if member.targets:
                    member.targets.sort()
                    self._starts[member] = len(table)
                    table.add(member.number, [self._routed(each) for each in member.targets])
        return [self.locate(each) for each in self.cited]

    def _number(self, edge: DependenceEdge) -> int:
        if edge.number < 0:
            imprecision = edge.case.imprecision
            key = edge.vector if imprecision is None else (edge.vector, imprecision.message)
            edge.number = self._numbers.setdefault(key, len(self._routes))
            if edge.number == len(self._routes):
                self._routes.append(self._entered(edge.route()))
        return edge.number

    def _entered(self, route: Route) -> int:
        routes = self._table.routes
        position = len(routes)
        if route.witness is None:
            position = self._without_witness.setdefault(route, position)
        if position == len(routes):
            routes.append(route)
        return position

    def _routed(self, target: int) -> int:
        """With its route in place of its edge's number."""
        number = target & _MASK
        return target - number + self._routes[number]

    def _target(self, sink: Endpoint, edge: DependenceEdge) -> int:
        return (sink.number << _SHIFT) + self._number(edge)

    def found(self, source: Endpoint, sink: Endpoint, edge: DependenceEdge) -> None:
        source.targets.append(self._target(sink, edge))

    def locate(self, conflict: Conflict) -> int:
        """Its position in the table. One that is not there, as between loop indexes, is added."""
        table, (source, sink) = self._table, conflict.ends
        if source in self._starts:
            offset = bisect_left(source.targets, self._target(sink, conflict.edge))
            conflict.position = self._starts[source] + offset
        else:
            table.ends.extend([source.end(), sink.end()])
            conflict.position, last = len(table), len(table.ends) - 1
            table.add(last - 1, [self._routed((last << _SHIFT) + self._number(conflict.edge))])
        return conflict.position
