"""Reports that wait for their turn. As memory fills they are packed, and then go to a file."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import IO

from depana.driver.packing import pack_output, unpack_output
from depana.driver.products import Output
from depana.table import DependenceTable

MEMORY_BYTES = 32 << 20
_LINE_BYTES = 110
_LOOP_BYTES = 1500
_ROW_BYTES = 12
_END_BYTES = 300
_ROUTE_BYTES = 900  # with its witness


class SpillBuffer:
    def __init__(self) -> None:
        self._unpacked: dict[int, Output] = {}
        self._items: dict[int, bytes | tuple[int, int]] = {}  # or where in the file, and how long
        self._room = MEMORY_BYTES
        self._file: IO[bytes] | None = None

    def put(self, number: int, output: bytes | Output) -> None:
        if isinstance(output, bytes):
            self._put_packed(number, output)
        elif self._room - _size(output) < MEMORY_BYTES // 2:
            self._put_packed(number, pack_output(output))
        else:
            self._unpacked[number] = output
            self._room -= _size(output)

    def _put_packed(self, number: int, data: bytes) -> None:
        if len(data) > self._room:
            with suppress(OSError):  # with no disk to be had, memory will have to do
                import tempfile

                self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                start = self._file.seek(0, os.SEEK_END)
                if self._file.write(data) == len(data):
                    self._items[number] = start, len(data)
                    return
        self._items[number] = data
        self._room -= len(data)

    def take(self, number: int) -> Output:
        if output := self._unpacked.pop(number, None):
            self._room += _size(output)
            return output
        item = self._items.pop(number)
        if isinstance(item, bytes):
            self._room += len(item)
            return unpack_output(item)
        assert self._file is not None
        self._file.seek(item[0])
        return unpack_output(self._file.read(item[1]))

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def _size(output: Output) -> int:
    report = output.report
    table = DependenceTable.of(report.dependences)
    listed = (
        len(table) * _ROW_BYTES + len(table.ends) * _END_BYTES + len(table.routes) * _ROUTE_BYTES
    )
    return len(report.source_lines) * _LINE_BYTES + len(report.loops) * _LOOP_BYTES + listed
