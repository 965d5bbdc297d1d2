"""The cells that each path may name, given all of a routine's transfers, taken in any order.

After `p = &a;  q = p`, the path (q *) names (a), besides what `p` and `q` pointed to at first.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.derivation.cells import NOTHING, Cells, CellTable, Stem, stem_of
from depana.frontends.flow.derivation.reach import MAX_CELLS, Reach
from depana.frontends.flow.derivation.transfers import ADDRESS, BEYOND, TARGET, Path
from depana.frontends.flow.effects import Transfer

MAX_POINTERS: Final = 6  # followed in one path


class Solution:
    """The least one of some transfers."""

    def __init__(self, transfers: list[Transfer]) -> None:
        self.table = CellTable()
        self._held: dict[Stem, Cells] = {}  # what any pointer within the cell may point to
        self._held_unbounded: dict[Stem, Cells] = {}  # and any that can be reached from it
        self._copied: dict[Stem, Cells] = {}  # the cells of which it may be a copy
        self._known: dict[Path, Cells] = {}
        self._reach = Reach(self.table)
        self._unions: dict[tuple[Cells, Cells], Cells] = {}
        self._holders: dict[Cells, Cells] = {}
        self._applied: set[tuple[Cells, Cells, bool]] = set()
        self._steps: dict[tuple[Cells, str], Cells] = {}
        # What a round remembers may be out of date, but not in the last, which changes nothing.
        while any([self._apply(each) for each in transfers]):  # noqa: C419
            self._known.clear()
            self._reach.refresh()
            self._steps.clear()
        self._applied.clear()
        self._unions.clear()

    def _apply(self, transfer: Transfer) -> bool:
        is_address = transfer.source[-1] == ADDRESS
        sources = self.cells(transfer.source[:-1] if is_address else transfer.source)
        targets = self.cells(transfer.target)
        if is_address or not targets.unbounded:
            return self._add(targets, sources, is_address)
        table = self.table
        exact, unbounded = table.cells(targets.exact, 0), table.cells(0, targets.unbounded)
        changed = self._add(unbounded, self.step(sources, BEYOND), True)
        return self._add(exact, sources, False) or changed

    def _add(self, targets: Cells, given: Cells, is_held: bool) -> bool:
        key = (targets, given, is_held)
        if key in self._applied:
            return False
        self._applied.add(key)
        changed = self._put(self._held if is_held else self._copied, targets.exact, given)
        return self._put(self._held_unbounded, targets.unbounded, given) or changed

    def _put(self, contents: dict[Stem, Cells], targets: int, given: Cells) -> bool:
        changed, last, both = False, NOTHING, given
        for target in self.table.members(targets):
            known = contents.get(target, NOTHING)
            if known is not last:
                last, both = known, self._union(known, given)
            if both is not known:
                contents[target] = both
                self._reach.link(target, contents is self._held_unbounded, given.stems)
                changed = True
        return changed

    def _union(self, one: Cells, other: Cells) -> Cells:
        both = self._unions.get((one, other))
        if both is None:
            both = self._unions[one, other] = self.table.of((), [one, other])
        return both

    def cells(self, path: Path) -> Cells:
        found = self._known.get(path)
        if found is None:
            is_root = len(path) == 1
            found = self.table.of([path]) if is_root else self.step(self.cells(path[:-1]), path[-1])
            self._known[path] = found
        return found

    def step(self, cells: Cells, step: str) -> Cells:
        found = self._steps.get((cells, step))
        if found is None:
            found = self._steps[cells, step] = self._step(cells, step)
        return found

    def _step(self, cells: Cells, step: str) -> Cells:
        if step == BEYOND:
            return self._reach.reached(cells.stems)
        if step != TARGET:
            members = [_member(each.path, step) for each in self.table.members(cells.exact)]
            return self._with_unbounded(members, cells)
        parts = self._targets(cells)
        found = self.table.of((), parts)
        if found.size() <= MAX_CELLS:
            return found
        roots = 0
        for part in parts:
            roots |= self.table.roots(part)
        return self._reach.reached(roots)

    def _with_unbounded(self, paths: list[Path], cells: Cells) -> Cells:
        return self.table.of(paths, [Cells(0, cells.unbounded)])

    def own_targets(self, pointers: Cells) -> Cells:
        """What they point to before anything is copied to them."""
        targets = [own_target(each.path) for each in self.table.members(pointers.exact)]
        return self._with_unbounded(targets, pointers)

    def meet(self, ones: Cells, others: Cells) -> bool:
        if self._holders_of(ones).intersects(others):
            return True
        return self._holders_of(others).intersects(ones)

    def _holders_of(self, cells: Cells) -> Cells:
        holders = self._holders.get(cells)
        if holders is None:
            holders = self._holders[cells] = self.table.holders(cells)
        return holders

    def is_refilled(self, cells: Cells) -> bool:
        """Whether one of these cells may be given what another holds: `a[i] = a[i - 1] + n`."""
        table = self.table
        for cell in table.paths(cells):
            holders = self._holders_of(table.of([cell]))
            given = [self._held_unbounded.get(s, NOTHING) for s in table.members(holders.unbounded)]
            for outer in table.members(holders.exact):
                rest, copied = cell[len(outer.path) :], self._copied.get(outer, NOTHING)
                given.append(self._held.get(outer, NOTHING))
                given.extend(self._targets(table.of([each + rest for each in table.paths(copied)])))
            if any(meet(own_target(cell), each) for each in table.paths(table.of((), given))):
                return True
        return False

    def _targets(self, pointers: Cells) -> list[Cells]:
        """In parts, most of which come up again."""
        table, unbounded = self.table, pointers.unbounded
        own: list[Path] = []
        held: list[Cells] = []
        pending = list(table.members(pointers.exact))
        seen = pointers.exact
        while pending:
            cell = pending.pop()
            own.append(own_target(cell.path))
            outer: Stem | None = cell
            is_inside = True
            while outer is not None:
                if outer in self._held_unbounded:
                    held.append(self._held_unbounded[outer])
                if is_inside and outer in self._held:
                    held.append(self._held[outer])
                if is_inside and outer in self._copied:
                    copies = self._copied[outer]
                    for name in cell.path[len(outer.path) :]:
                        copies = self.step(copies, name)
                    unbounded |= copies.unbounded
                    pending.extend(table.members(copies.exact & ~seen))
                    seen |= copies.exact
                is_inside = is_inside and not outer.is_target
                outer = outer.outer
        return [table.of(own), *held, self._reach.reached(unbounded)]


def _member(cell: Path, name: str) -> Path:
    """No record holds itself, so a name that comes again within one object adds nothing."""
    start = len(cell) - cell[::-1].index(TARGET) if TARGET in cell else 1
    if cell[-1] == BEYOND or cell[start:].count(name) > 1:
        return cell
    return (*cell, name) if len(cell) - start < MAX_POINTERS else (*cell, BEYOND)


def own_target(cell: Path) -> Path:
    """What the pointer points to if nothing was copied to it. All of a list is one origin."""
    for position in range(1, len(cell) - 1) if cell[-1] != TARGET else ():
        if cell[position] == cell[-1] and cell[position + 1] == TARGET:
            return cell[: position + 2]
    return (*cell, TARGET if cell.count(TARGET) < MAX_POINTERS else BEYOND)


def holds(outer: Path, inner: Path) -> bool:
    stem = stem_of(outer)
    return inner[: len(stem)] == stem and (outer[-1] == BEYOND or TARGET not in inner[len(stem) :])


def meet(one: Path, other: Path) -> bool:
    return holds(one, other) or holds(other, one)
