"""A routine's summary as bytes, the same for the same summary in any process.

A line of JSON lists the *leaves*, which are the strings and integers. The *nodes* follow as 32-bit
numbers, each after its parts: its class, how many parts it has, and those. A part is twice a node's
position, or one more than twice a leaf's. Only the classes of the IR and of summaries can be named.
"""

from __future__ import annotations

import json
import struct
from dataclasses import fields, is_dataclass
from functools import lru_cache
from typing import Any, Final

from depana.frontends import ir
from depana.frontends.flow import effects
from depana.frontends.records import Enum

_TUPLE: Final = 0  # its position among the classes
_CLASSES: Final[list[Any]] = [tuple] + [
    kind
    for module in (ir, effects)
    for kind in vars(module).values()
    if isinstance(kind, type) and kind is not Enum
    if is_dataclass(kind) or issubclass(kind, Enum)
]
_LAYOUTS: Final[dict[object, tuple[int, list[str]]]] = {
    kind: (number, [field.name for field in fields(kind)] if is_dataclass(kind) else ["value"])
    for number, kind in enumerate(_CLASSES)
}
# The parts that stand for the first three leaves of every summary.
_NONE: Final = 1
_FALSE: Final = 3
_TRUE: Final = 5


class _Packer:
    def __init__(self) -> None:
        self.leaves: list[object] = [None, False, True]
        self.numbers: list[int] = []
        self._leaves: dict[object, int] = {}
        self._nodes: dict[object, int] = {}
        self._seen: dict[int, int] = {}

    def part(self, value: object) -> int:
        if value is None:
            return _NONE
        if isinstance(value, bool):
            return _TRUE if value else _FALSE
        if isinstance(value, (str, int)):
            part = self._leaves.get(value, -1)
            if part < 0:
                part = self._leaves[value] = 2 * len(self.leaves) + 1
                self.leaves.append(value)
            return part
        part = self._seen.get(id(value), -1)
        if part < 0:
            part = self._seen[id(value)] = self._node(value)
        return part

    def _node(self, value: object) -> int:
        if isinstance(value, tuple):
            node = [_TUPLE, len(value)]
            for each in value:
                node.append(self.part(each))
        else:
            number, names = _LAYOUTS[type(value)]
            node = [number, len(names)]
            for name in names:
                node.append(self.part(getattr(value, name)))
        # Each Opaque is a value of its own.
        identity: object = id(value) if isinstance(value, ir.Opaque) else tuple(node)
        fresh = 2 * len(self._nodes)
        part = self._nodes.setdefault(identity, fresh)
        if part == fresh:
            self.numbers.extend(node)
        return part


def pack_summary(summary: effects.Summary) -> bytes:
    packer = _Packer()
    packer.part(summary)
    nodes = struct.pack(f"<{len(packer.numbers)}I", *packer.numbers)
    return json.dumps(packer.leaves, separators=(",", ":")).encode() + b"\n" + nodes


@lru_cache(maxsize=512)
def unpack_summary(data: bytes) -> effects.Summary:
    line, _, nodes = data.partition(b"\n")
    leaves: list[object] = json.loads(line)
    numbers: tuple[int, ...] = struct.unpack(f"<{len(nodes) // 4}I", nodes)
    values: list[Any] = []
    start = 0
    while start < len(numbers):
        kind, end = numbers[start], start + 2 + numbers[start + 1]
        parts: list[object] = []
        for position in range(start + 2, end):
            part = numbers[position]
            parts.append(leaves[part >> 1] if part & 1 else values[part >> 1])
        values.append(tuple(parts) if kind == _TUPLE else _CLASSES[kind](*parts))
        start = end
    summary: effects.Summary = values[-1]
    return summary
