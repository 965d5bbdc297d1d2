"""All that can be reached from some cells, where pointers lead from cell to cell.

After `g.u = p`, the stem (g) *leads to* (p), since its cells hold a copy. Sets of stems are masks.

Invariant: what is reached takes in every link that was made before the last `refresh`.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.derivation.cells import Cells, CellTable, Stem

MAX_CELLS: Final = 64  # for one path; more become all that their roots reach


class Reach:
    def __init__(self, table: CellTable) -> None:
        self._table = table
        self._cells: dict[int, Cells] = {}
        self._from: dict[Stem, int] = {}  # where the pointers in a cell lead
        self._from_unbounded: dict[Stem, int] = {}  # likewise, in all that it can reach
        self._from_longer: dict[Stem, int] = {}  # and in all cells that start with it
        self._onward: dict[int, int] = {}  # by position, the stems that its pointers lead to
        self._closures: dict[int, int] = {}  # and all that those lead to
        self._closed = 0  # the positions that have a closure

    def link(self, stem: Stem, is_unbounded: bool, sources: int) -> None:
        links = self._from_unbounded if is_unbounded else self._from
        links[stem] = links.get(stem, 0) | sources
        start: Stem | None = stem
        while start is not None:
            known = self._from_longer.get(start, 0)
            both = known | sources
            if both == known:
                break  # the shorter ones have them too
            self._from_longer[start] = both
            start = start.outer

    def refresh(self) -> None:
        self._onward, self._closures, self._closed = {}, {}, 0

    def reached(self, stems: int) -> Cells:
        pending = stems
        while pending:
            closure = self._closure((pending & self._closed or pending).bit_length() - 1)
            stems |= closure
            pending ^= pending & closure
        found = self._cells.get(stems)
        if found is None:
            kept = self._table.shortest(stems) if stems.bit_count() > MAX_CELLS else stems
            found = self._cells[stems] = self._table.cells(0, kept)
        return found

    def _closure(self, start: int) -> int:
        found = self._closures.get(start)
        if found is None:
            found = pending = 1 << start
            while pending:
                closed = pending & self._closed
                position = (closed or pending).bit_length() - 1
                if closed:
                    closure = self._closures[position]
                    found |= closure
                    pending ^= pending & closure
                else:
                    stem = self._table.stems[position]
                    more = found | self._onward_from(stem)
                    pending ^= stem.bit | (more ^ found)
                    found = more
            self._closures[start] = found
            self._closed |= 1 << start
        return found

    def _onward_from(self, stem: Stem) -> int:
        """From the cells beyond the stem, and from those that hold it."""
        found = self._onward.get(stem.position)
        if found is None:
            found = self._from_longer.get(stem, 0)
            inner, is_inside = stem, True
            while (outer := inner.outer) is not None:
                is_inside = is_inside and not inner.is_target
                if outer in self._from_unbounded:
                    found |= self._from_unbounded[outer]
                if is_inside and outer in self._from:
                    found |= self._from[outer]
                inner = outer
            self._onward[stem.position] = found
        return found
