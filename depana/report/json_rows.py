"""The dependences of the JSON report. They are nearly all of it, so this module is compiled."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Final

from depana.table import KINDS, ROUTE_BITS, UNNAMED, DependenceTable, End, Route

_SHIFT: Final[int] = ROUTE_BITS
_MASK: Final[int] = (1 << _SHIFT) - 1
_BATCH: Final = 200  # rows


class _Encoder:
    """Encodes each value once."""

    def __init__(self) -> None:
        self._known: dict[object, str] = {}

    def text(self, value: object) -> str:
        text = self._known.get(value)
        if text is None:
            text = self._known[value] = json.dumps(value)
        return text

    def values(self, values: Mapping[str, int]) -> str:
        pairs = [f"{self.text(name)}: {value}" for name, value in values.items()]
        return f"{{{', '.join(pairs)}}}"

    def doubt(self, reason: str | None) -> str:
        """The end of a row; "" if there is no such reason."""
        return f'"possible", "reason": {self.text(reason)}}}' if reason else ""


class _End:
    def __init__(self, end: End, encoder: _Encoder) -> None:
        self.write = end.write
        self.is_named = end.variable != ""
        self.variable = encoder.text(end.variable or UNNAMED)
        place = f'{{"line": {end.line}, "text": {encoder.text(end.text)}}}'
        self.as_source = f', "source": {place}, "sink": '
        self.as_sink = place
        self.imprecision = encoder.doubt(end.imprecision)
        self.caveat = encoder.doubt(end.caveat)


class _Route:
    def __init__(self, route: Route, encoder: _Encoder) -> None:
        self.vector = (
            f', "loops": {encoder.text(route.loops)}, '
            f'"directions": {encoder.text(route.directions)}, '
            f'"distances": {encoder.text(route.distances)}, '
            f'"decided_by": {encoder.text(route.decided_by)}, "certainty": '
        )
        self.imprecision = encoder.doubt(route.imprecision)
        self.proof = '"exact", "witness": null}'
        if (witness := route.witness) is not None:
            self.proof = (
                f'"exact", "witness": {{"source": {encoder.values(witness.source)}, '
                f'"sink": {encoder.values(witness.sink)}, '
                f'"symbols": {encoder.values(witness.symbols)}}}}}'
            )


def batches(table: DependenceTable, separator: str) -> Iterator[str]:
    """Its rows, many at a time with the separator between them."""
    encoder = _Encoder()
    ends = [_End(end, encoder) for end in table.ends]
    routes = [_Route(route, encoder) for route in table.routes]
    for start in range(0, len(table), _BATCH):
        sources = table.sources[start : start + _BATCH].tolist()
        targets = table.targets[start : start + _BATCH].tolist()
        yield _rows(ends, routes, sources, targets, separator)


def _head(source_writes: bool, sink_writes: bool) -> str:
    return f'{{"kind": "{KINDS[source_writes, sink_writes]}", "variable": '


_FLOW: Final = _head(True, False)
_ANTI: Final = _head(False, True)
_OUTPUT: Final = _head(True, True)


def _rows(
    ends: list[_End], routes: list[_Route], sources: list[int], targets: list[int], separator: str
) -> str:
    pieces: list[str] = []
    for position, target in enumerate(targets):
        source, sink = ends[sources[position]], ends[target >> _SHIFT]
        route = routes[target & _MASK]
        if position > 0:
            pieces.append(separator)
        pieces.append(_ANTI if not source.write else _OUTPUT if sink.write else _FLOW)
        pieces.append(source.variable if source.is_named else sink.variable)
        pieces.append(source.as_source)
        pieces.append(sink.as_sink)
        pieces.append(route.vector)
        # In the order of `table.reason_for`.
        doubt = source.imprecision or sink.imprecision or route.imprecision
        pieces.append(doubt or source.caveat or sink.caveat or route.proof)
    return "".join(pieces)
