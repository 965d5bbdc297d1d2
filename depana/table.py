"""A file's dependences, stored compactly.

A large loop has hundreds of thousands of dependences, but few *ends* (accesses) and few *routes*
(direction vectors with their evidence). A row is three numbers, and becomes a `Dependence` only
when it is looked at.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple, overload

from depana.results import Dependence, Reference, Witness

ROUTE_BITS = 32
UNNAMED = "other data"  # what two unseen pieces of code may both touch
KINDS = {(True, False): "flow", (False, True): "anti", (True, True): "output"}


class End(NamedTuple):
    line: int
    text: str
    variable: str  # "" for all that some unseen code can reach
    write: bool
    imprecision: str | None  # why it may not take place as modelled
    caveat: str | None  # a lesser doubt, given where there is no other


class Route(NamedTuple):
    loops: tuple[str, ...]
    directions: tuple[str, ...]
    distances: tuple[int | None, ...]
    decided_by: str
    witness: Witness | None
    imprecision: str | None


def reason_for(source: End, sink: End, route: Route) -> str | None:
    return (
        source.imprecision or sink.imprecision or route.imprecision or source.caveat or sink.caveat
    )


def dependence(source: End, sink: End, route: Route) -> Dependence:
    reason = reason_for(source, sink, route)
    return Dependence(
        KINDS[source.write, sink.write],
        source.variable or sink.variable or UNNAMED,
        Reference(source.line, source.text),
        Reference(sink.line, sink.text),
        route.loops,
        route.directions,
        route.distances,
        "exact" if reason is None else "possible",
        route.decided_by,
        route.witness if reason is None else None,
        reason,
    )


class DependenceTable(Sequence[Dependence]):
    """Equal to any other sequence of the same dependences."""

    def __init__(self) -> None:
        self.ends: list[End] = []
        self.routes: list[Route] = []
        self.sources = array("I")
        self.targets = array("Q")  # the sink, shifted by ROUTE_BITS, plus the route

    @classmethod
    def of(cls, dependences: Sequence[Dependence]) -> DependenceTable:
        if isinstance(dependences, cls):
            return dependences
        table, writes = cls(), {kind: pair for pair, kind in KINDS.items()}
        for each in dependences:
            source, route = len(table.ends), len(table.routes)
            for end, write in zip((each.source, each.sink), writes[each.kind], strict=True):
                table.ends.append(End(end.line, end.text, each.variable, write, None, None))
            vectors = (each.loops, each.directions, each.distances)
            table.routes.append(Route(*vectors, each.decided_by, each.witness, each.reason))
            table.add(source, [(source + 1 << ROUTE_BITS) + route])
        return table

    def add(self, source: int, targets: list[int]) -> None:
        self.sources.fromlist([source] * len(targets))
        self.targets.fromlist(targets)

    def rows(self) -> Iterator[tuple[int, int, int]]:
        """The numbers of each one's source, sink and route."""
        mask = (1 << ROUTE_BITS) - 1
        for source, target in zip(self.sources, self.targets, strict=True):
            yield source, target >> ROUTE_BITS, target & mask

    def __len__(self) -> int:
        return len(self.sources)

    @overload
    def __getitem__(self, index: int) -> Dependence: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Dependence, ...]: ...

    def __getitem__(self, index: int | slice) -> Dependence | tuple[Dependence, ...]:
        if isinstance(index, slice):
            return tuple(self[position] for position in range(len(self))[index])
        sink, route = divmod(self.targets[index], 1 << ROUTE_BITS)
        return dependence(self.ends[self.sources[index]], self.ends[sink], self.routes[route])

    def __iter__(self) -> Iterator[Dependence]:
        ends, routes = self.ends, self.routes
        return (dependence(ends[a], ends[b], routes[route]) for a, b, route in self.rows())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return repr(tuple(self))
