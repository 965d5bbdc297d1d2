"""The JSON report, a loop or a dependence a line. `report.schema.json` describes it."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TextIO

from depana import plain
from depana.report.json_rows import batches
from depana.results import FileReport, Report
from depana.table import DependenceTable

FORMAT = 1


def write(files: Iterable[FileReport], out: TextIO) -> int:
    """Returns how many bytes that took."""
    head = f'{{"format": {FORMAT}, "files": '
    return write_pieces(chain([head], listed(map(_file_pieces, files), ""), ["}\n"]), out)


def write_pieces(pieces: Iterable[str], out: TextIO) -> int:
    return sum(map(out.write, pieces))


def load_report(path: str | os.PathLike[str]) -> Report:
    """Reads what `depana analyze --format json` wrote, in this version or any earlier one.

    Raises `UsageError` for a file that cannot be read or is not such a report.
    """
    return plain.load(path, Report, "format", FORMAT)


def file_to_data(file: FileReport) -> dict[str, Any]:
    """That file's entry in the report: everything but `source_lines`."""
    entry: dict[str, Any] = json.loads("".join(_file_pieces(file)))
    return entry


def file_from_data(entry: object) -> FileReport:
    """The inverse of `file_to_data`. Raises `ValueError` on damaged data."""
    return plain.from_data(FileReport, entry)


def encode(value: object) -> str:
    return json.dumps(plain.to_data(value))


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
    for name in plain.field_names(FileReport):
        value = getattr(file, name)
        if isinstance(value, Sequence) and not isinstance(value, str):
            yield f'{lead}\n    "{name}": '
            lines: Iterator[str] = map(encode, value)
            if name == "dependences":
                lines = batches(DependenceTable.of(value), ",\n      ")
            yield from listed(lines, "    ")
        else:
            yield f'{lead}\n    "{name}": {encode(value)}'
        lead = ","
    yield "\n  }"
