"""Which of many footprints may overlap a given one, found without trying them all.

Of the footprints of `x`, `g%u`, `g%v` and `*p`, those *near* `g%u` are itself and that of `*p`.
Invariant: `overlap` is NEVER for any two that are not near each other.
"""

from __future__ import annotations

from bisect import bisect_left

from depana.frontends.flow.memory.aliasing import VARIABLE, AbstractObject, Footprint, sole_object
from depana.frontends.ir import Overlay


class FootprintIndex:
    """A footprint is known by its position in the order of adding."""

    def __init__(self) -> None:
        self.footprints: list[Footprint] = []
        self._open: list[int] = []  # those with no `sole_object`
        self._by_object: dict[int, list[int]] = {}
        self._by_member: dict[tuple[int, str], list[int]] = {}
        self._by_overlay: dict[Overlay, list[int]] = {}
        self._by_layout: dict[str, dict[str, list[int]]] = {}  # by block first

    def add(self, footprint: Footprint) -> None:
        obj, position = sole_object(footprint), len(self.footprints)
        self.footprints.append(footprint)
        if obj is None:
            self._open.append(position)
        elif (overlay := _overlay(obj)) is not None:
            self._by_overlay.setdefault(overlay, []).append(position)
            layouts = self._by_layout.setdefault(overlay.block, {})
            layouts.setdefault(overlay.layout, []).append(position)
        else:
            self._by_object.setdefault(obj.number, []).append(position)
            self._by_member.setdefault((obj.number, footprint.member), []).append(position)

    def near(self, footprint: Footprint, start: int = 0) -> list[int]:
        """In order, from that position on."""
        obj = sole_object(footprint)
        if obj is None:
            return list(range(start, len(self.footprints)))
        found = _from(self._open, start)
        if (overlay := _overlay(obj)) is not None:
            found += _from(self._by_overlay.get(overlay), start)
            for layout, positions in self._by_layout.get(overlay.block, {}).items():
                found += [] if layout == overlay.layout else _from(positions, start)
        elif footprint.member and not (obj.punned or obj.recast):
            found += _from(self._by_member.get((obj.number, footprint.member)), start)
            found += _from(self._by_member.get((obj.number, "")), start)
        else:
            found += _from(self._by_object.get(obj.number), start)
        found.sort()
        return found


def _overlay(obj: AbstractObject) -> Overlay | None:
    return obj.variable.overlay if obj.kind == VARIABLE and obj.variable is not None else None


def _from(positions: list[int] | None, start: int) -> list[int]:
    if not positions or positions[-1] < start:
        return []
    return positions[0 if positions[0] >= start else bisect_left(positions, start) :]
