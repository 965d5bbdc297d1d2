"""The JSON report, a loop or a dependence a line. `report.schema.json` describes it."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

from depana.report import data
from depana.results import Dependence, FileReport, Report

FORMAT = 1


def write(files: Iterable[FileReport], out: TextIO) -> None:
    out.write(f'{{"format": {FORMAT}, "files": ')
    out.writelines(listed(map(_file_pieces, files), ""))
    out.write("}\n")


def load_report(path: str | os.PathLike[str]) -> Report:
    """Reads what `depana analyze --format json` wrote, in this version or any earlier one.

    Raises `UsageError` for a file that cannot be read or is not such a report.
    """
    return data.load(path, Report, "format", FORMAT)


def file_to_data(file: FileReport) -> dict[str, Any]:
    """That file's entry in the report: everything but `source_lines`."""
    entry: dict[str, Any] = json.loads("".join(_file_pieces(file)))
    return entry


def file_from_data(entry: object) -> FileReport:
    """The inverse of `file_to_data`. Raises `ValueError` on damaged data."""
    return data.from_data(FileReport, entry)


def encode(value: object) -> str:
    return json.dumps(data.to_data(value))


def listed(items: Iterable[str | Iterable[str]], indent: str) -> Iterator[str]:
    """The pieces of a JSON list that opens at `indent`. Each item, or its pieces, starts a line."""
    lead, separator = f"[\n{indent}  ", f",\n{indent}  "
    for item in items:
        if isinstance(item, str):
            yield lead + item
        else:
            yield lead
            yield from item
        lead = separator
    yield f"\n{indent}]" if lead is separator else "[]"


def _file_pieces(file: FileReport) -> Iterator[str]:
    lead = "{"
    for name in data.field_names(FileReport):
        value = getattr(file, name)
        if isinstance(value, tuple):
            yield f'{lead}\n    "{name}": '
            lines = _dependence_lines(value) if name == "dependences" else map(encode, value)
            yield from listed(lines, "    ")
        else:
            yield f'{lead}\n    "{name}": {encode(value)}'
        lead = ","
    yield "\n  }"


class _Encodings(dict[Any, str]):
    def __missing__(self, value: Any) -> str:
        text = self[value] = json.dumps(value)
        return text


def _dependence_lines(dependences: Iterable[Dependence]) -> Iterator[str]:
    """Nearly all of a report, so it is spelled out, and each repeated part is encoded once."""
    known = _Encodings()
    witnesses: dict[int, str] = {}  # by identity: they hold dicts, and the file keeps them alive
    for item in dependences:
        source, sink, witness = item.source, item.sink, item.witness
        proof = ""
        if witness is not None:
            proof = witnesses.get(id(witness), "")
            if not proof:
                proof = witnesses[id(witness)] = f', "witness": {encode(witness)}'
        if item.reason is not None:
            proof += f', "reason": {known[item.reason]}'
        yield (
            f'{{"kind": "{item.kind}", "variable": {known[item.variable]}, '
            f'"source": {{"line": {source.line}, "text": {known[source.text]}}}, '
            f'"sink": {{"line": {sink.line}, "text": {known[sink.text]}}}, '
            f'"loops": {known[item.loops]}, "directions": {known[item.directions]}, '
            f'"distances": {known[item.distances]}, "certainty": "{item.certainty}", '
            f'"decided_by": {known[item.decided_by]}{proof}}}'
        )
