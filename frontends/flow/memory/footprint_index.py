"""Which of many footprints may overlap a given one, found without trying them all.

Of the footprints of `x`, `g%u`, `g%v` and `*p`, those *near* `g%u` are itself and that of `*p`.
Invariant: `overlap` is NEVER for any two that are not near each other.
"""

from __future__ import annotations

from bisect import bisect_left

from depana.frontends.flow.memory.aliasing import Footprint, sole_object


class FootprintIndex:
    """A footprint is known by its position in the order of adding."""

    def __init__(self) -> None:
        self.footprints: list[Footprint] = []
        self._open: list[int] = []  # those with no `sole_object`
        self._by_object: dict[int, list[int]] = {}
        self._by_member: dict[tuple[int, str], list[int]] = {}

    def add(self, footprint: Footprint) -> None:
        obj, position = sole_object(footprint), len(self.footprints)
        self.footprints.append(footprint)
        if obj is None:
            self._open.append(position)
        else:
            self._by_object.setdefault(obj.number, []).append(position)
            self._by_member.setdefault((obj.number, footprint.member), []).append(position)

    def near(self, footprint: Footprint, start: int = 0) -> list[int]:
        """In order, from that position on."""
        obj = sole_object(footprint)
        if obj is None:
            return list(range(start, len(self.footprints)))
        found = _from(self._open, start)
        if footprint.member and not (obj.punned or obj.recast):
            found += _from(self._by_member.get((obj.number, footprint.member)), start)
            found += _from(self._by_member.get((obj.number, "")), start)
        else:
            found += _from(self._by_object.get(obj.number), start)
        found.sort()
        return found


def _from(positions: list[int] | None, start: int) -> list[int]:
    if not positions or positions[-1] < start:
        return []
    return positions[0 if positions[0] >= start else bisect_left(positions, start) :]
