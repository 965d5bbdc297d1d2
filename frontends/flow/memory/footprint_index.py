"""Which of many footprints may overlap a given one, found without trying them all.

Of the footprints of `x`, `g%u`, `g%v` and `*p`, those *near* `g%u` are itself and that of `*p`.
The last is not, if `p` points to another type or selects another member.
Invariant: `overlap` is NEVER for any two that are not near each other.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable

from depana.frontends.flow.memory.aliasing import VARIABLE, AbstractObject, Footprint, sole_object
from depana.frontends.ir import Kind, Overlay


class _ByType:
    """Positions, by the kind and the member that their footprints select."""

    def __init__(self) -> None:
        self._by_kind: dict[Kind, list[int]] = {}
        self._by_member: dict[tuple[Kind, str], list[int]] = {}

    def add(self, selected: tuple[Kind, str], position: int) -> None:
        self._by_kind.setdefault(selected[0], []).append(position)
        self._by_member.setdefault(selected, []).append(position)

    def near(self, selected: tuple[Kind, str], start: int) -> list[int]:
        found: list[int] = []
        own, member = selected
        for kind, positions in self._by_kind.items():
            if kind is not own and kind is not Kind.UNKNOWN and own is not Kind.UNKNOWN:
                continue
            if member:
                found += _from(self._by_member.get((kind, member)), start)
                found += _from(self._by_member.get((kind, "")), start)
            else:
                found += _from(positions, start)
        return found


class FootprintIndex:
    """A footprint is known by its position in the order of adding."""

    def __init__(self, footprints: Iterable[Footprint] = ()) -> None:
        self.footprints: list[Footprint] = []
        self._open = _ByType()  # those with no `sole_object`
        self._all = _ByType()  # filled when one of those asks
        self._count = 0  # in that
        self._by_object: dict[int, list[int]] = {}
        self._by_member: dict[tuple[int, str], list[int]] = {}
        self._by_overlay: dict[Overlay, list[int]] = {}
        self._by_layout: dict[str, dict[str, list[int]]] = {}  # by block first
        for footprint in footprints:
            self.add(footprint)

    def add(self, footprint: Footprint) -> None:
        obj, position = sole_object(footprint), len(self.footprints)
        self.footprints.append(footprint)
        if obj is None:
            self._open.add(_selected(footprint), position)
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
            for position in range(self._count, len(self.footprints)):
                self._all.add(_selected(self.footprints[position]), position)
            self._count = len(self.footprints)
            return sorted(self._all.near(_selected(footprint), start))
        found = self._open.near(_selected(footprint), start)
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

    def neighbours(self, footprint: Footprint) -> list[Footprint]:
        """Those that are `near`."""
        return [self.footprints[position] for position in self.near(footprint)]


def _selected(footprint: Footprint) -> tuple[Kind, str]:
    """Its kind and member, as far as these part it from others."""
    is_sole = sole_object(footprint) is not None
    for obj in footprint.objects:
        if obj.punned or obj.recast or (not is_sole and _overlay(obj) is not None):
            return Kind.UNKNOWN, ""
    return footprint.kind, "" if footprint.reach else footprint.member


def _overlay(obj: AbstractObject) -> Overlay | None:
    return obj.variable.overlay if obj.kind == VARIABLE and obj.variable is not None else None


def _from(positions: list[int] | None, start: int) -> list[int]:
    if not positions or positions[-1] < start:
        return []
    return positions[0 if positions[0] >= start else bisect_left(positions, start) :]
