"""Outputs as bytes: JSON, and the table's raw arrays. Unpacking them runs no code."""

from __future__ import annotations

import json
import sys
import zlib
from array import array
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from depana.driver.products import Output
from depana.plain import from_data, to_data
from depana.results import Dependence, FileReport, Reason, Witness
from depana.table import DependenceTable, End, Route

_SMALL_BYTES = 1 << 17


def joined(head: object, blocks: Sequence[bytes]) -> bytes:
    """A line of JSON, then the blocks."""
    line = json.dumps([head, [len(block) for block in blocks]], separators=(",", ":"))
    return b"".join([line.encode(), b"\n", *blocks])


def split(data: bytes) -> tuple[Any, list[bytes]]:
    start = data.index(b"\n") + 1
    head, sizes = json.loads(data[:start])
    blocks = []
    for size in sizes:
        blocks.append(data[start : start + size])
        start += size
    return head, blocks


def pack_output(output: Output, is_transient: bool = False) -> bytes:
    """`is_transient`: it is not stored, so that compressing is seldom worth its time."""
    report = output.report
    table = DependenceTable.of(report.dependences)
    shared: dict[tuple[object, ...], int] = {}  # most routes have their vectors in common

    def number(value: tuple[object, ...]) -> int:
        return shared.setdefault(value, len(shared))

    routes = [
        (
            number(
                (
                    route.loops,
                    route.directions,
                    route.distances,
                    route.decided_by,
                    route.imprecision,
                )
            ),
            route.witness and (route.witness.source, route.witness.sink, route.witness.symbols),
        )
        for route in table.routes
    ]
    rest = to_data(replace(report, dependences=()))
    head = [rest, table.ends, list(shared), routes, sys.byteorder, output.data]
    text = "\n".join([*report.source_lines, ""]).encode(errors="surrogatepass")
    data = joined(head, [table.sources.tobytes(), table.targets.tobytes()])
    # The source shrinks too little for the time that it would take.
    level = 0 if is_transient and len(data) < _SMALL_BYTES else 1
    return joined(None, [text, zlib.compress(data, level)])


def only_causes(packed: bytes) -> bytes:
    """The same report, with just the dependences that its reasons cite."""
    report, data = unpack_output(packed)
    causes: list[Dependence] = []

    def citing(reason: Reason) -> Reason:
        if reason.dependence is None:
            return reason
        causes.append(report.dependences[reason.dependence])
        return replace(reason, dependence=len(causes) - 1)

    loops = tuple(replace(loop, reasons=tuple(map(citing, loop.reasons))) for loop in report.loops)
    return pack_output(Output(replace(report, loops=loops, dependences=causes), data))


def unpack_output(packed: bytes) -> Output:
    text, compressed = split(packed)[1]
    (rest, ends, shared, routes, order, data), blocks = split(zlib.decompress(compressed))
    lines = text.decode(errors="surrogatepass").split("\n")[:-1]
    table = DependenceTable()
    table.ends = list(map(End._make, ends))
    starts = [(*map(tuple, each[:3]), each[3]) for each in shared]
    table.routes = [
        Route._make((*starts[number], witness and Witness(*witness), shared[number][4]))
        for number, witness in routes
    ]
    columns: list[array[int]] = [table.sources, table.targets]
    for column, block in zip(columns, blocks, strict=True):
        column.frombytes(block)
        if order != sys.byteorder:
            column.byteswap()
    report = replace(from_data(FileReport, rest), dependences=table, source_lines=tuple(lines))
    return Output(report, data)
