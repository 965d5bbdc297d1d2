"""Sets of cells as masks of bits. Many pointers lead to the same sets, of thousands of cells.

Vocabulary: a *stem* is a path without the `**` at its end, and has a position in the masks. A set
holds a stem *exactly*, as (g u), or *unbounded*, as (g u **): the cell and all that it can reach.

Invariant: a table has one `Stem` for each path, and one `Cells` for each set.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from depana.frontends.flow.derivation.transfers import BEYOND, TARGET, Path
from depana.frontends.records import mypyc_attr


def stem_of(cell: Path) -> Path:
    return cell[:-1] if cell[-1] == BEYOND else cell


@mypyc_attr(acyclic=True)
class Stem:
    """`outer` is one step shorter, and has a lower position."""

    def __init__(self, path: Path, position: int, outer: Stem | None) -> None:
        self.path = path
        self.position = position
        self.outer = outer
        self.bit: int = 1 << position
        self.is_target: bool = path[-1] == TARGET
        self.longer = 0  # the stems that start with it
        # Itself with the stems that it starts with, and those of them that are in its own object.
        self.starts: int = self.bit if outer is None else self.bit | outer.starts
        self.around: int = self.bit if outer is None or self.is_target else self.bit | outer.around


@mypyc_attr(acyclic=True)
class Cells:
    def __init__(self, exact: int, unbounded: int) -> None:
        self.exact = exact
        self.unbounded = unbounded
        self.stems: int = exact | unbounded

    def size(self) -> int:
        return self.exact.bit_count() + self.unbounded.bit_count()

    def intersects(self, other: Cells) -> bool:
        return self.exact & other.exact != 0 or self.unbounded & other.unbounded != 0


NOTHING: Final = Cells(0, 0)


class CellTable:
    def __init__(self) -> None:
        self.stems: list[Stem] = []
        self._by_path: dict[Path, Stem] = {}
        self._sets: dict[tuple[int, int], Cells] = {(0, 0): NOTHING}
        self._members: dict[int, list[Stem]] = {0: []}
        self._roots: dict[Cells, int] = {}

    def stem(self, path: Path) -> Stem:
        stem = self._by_path.get(path)
        if stem is None:
            outer = self.stem(path[:-1]) if len(path) > 1 else None
            stem = self._by_path[path] = Stem(path, len(self.stems), outer)
            self.stems.append(stem)
            while outer is not None:
                outer.longer |= stem.bit
                outer = outer.outer
        return stem

    def members(self, mask: int) -> list[Stem]:
        found = self._members.get(mask)
        if found is None:
            found = self._members[mask] = []
            while mask:
                found.append(self.stems[mask.bit_length() - 1])
                mask ^= found[-1].bit
        return found

    def cells(self, exact: int, unbounded: int) -> Cells:
        found = self._sets.get((exact, unbounded))
        if found is None:
            found = self._sets[exact, unbounded] = Cells(exact, unbounded)
        return found

    def of(self, paths: Iterable[Path], others: Iterable[Cells] = ()) -> Cells:
        """With all the cells of the `others`."""
        exact = unbounded = 0
        for path in paths:
            if path[-1] == BEYOND:
                unbounded |= self.stem(path[:-1]).bit
            else:
                exact |= self.stem(path).bit
        for each in others:
            exact |= each.exact
            unbounded |= each.unbounded
        return self.cells(exact, unbounded)

    def paths(self, cells: Cells) -> list[Path]:
        exact = [each.path for each in self.members(cells.exact)]
        return exact + [(*each.path, BEYOND) for each in self.members(cells.unbounded)]

    def roots(self, cells: Cells) -> int:
        found = self._roots.get(cells)
        if found is not None:
            return found
        found, left = 0, cells.stems
        while left:
            root = self.stems[left.bit_length() - 1]
            while root.outer is not None:
                root = root.outer
            found |= root.bit
            left ^= left & (root.bit | root.longer)
        self._roots[cells] = found
        return found

    def shortest(self, stems: int) -> int:
        """Without those that start with another of them."""
        found = 0
        while stems:
            stem = self.stems[stems.bit_length() - 1]
            first = stem
            while stem.outer is not None:
                stem = stem.outer
                first = stem if stems & stem.bit else first
            found |= first.bit
            stems ^= stems & (first.bit | first.longer)
        return found

    def holders(self, cells: Cells) -> Cells:
        """Each path that holds one of them."""
        exact = unbounded = 0
        for stem in self.members(cells.stems):
            exact |= stem.around
            unbounded |= stem.starts
        return self.cells(exact, unbounded)
