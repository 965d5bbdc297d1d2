"""The few writes of a variable that matter to one read, found without trying them all.

    w(1) = 0;  w(2) = 0;  w(k) = 1;  if (x > 0) w(2) = 1;  y = w(2)

All but the first write are *near* the read, and the second is the *dominator* of its cell.
Every list of accesses here is in the order of the text.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access
from depana.frontends.flow.memory.locations import MEMBER, Location
from depana.frontends.symbolic.linear import Key

MANY: Final = 32  # of a variable's reads or writes: with more, most of their pairs are passed over
_NEAR: Final = 8
_WINDOW: Final = 64


def count_before(accesses: list[Access], order: int) -> int:
    """As `bisect_left`, whose calls of a key cost several times as much."""
    low, high = 0, len(accesses)
    while low < high:
        middle = (low + high) // 2
        if accesses[middle].order < order:
            low = middle + 1
        else:
            high = middle
    return low


def between(accesses: list[Access], start: int, stop: int) -> list[Access]:
    return accesses[count_before(accesses, start) : count_before(accesses, stop)]


def nearest(writes: list[Access], start: int, stop: int) -> list[Access]:
    """The last few of those `between`."""
    last = count_before(writes, stop)
    return writes[max(count_before(writes, start), last - _NEAR) : last]


class Dominators:
    """Among those of the writes whose locations have no more than that many `steps`."""

    def __init__(self, writes: list[Access], steps: int) -> None:
        self.writes = writes
        self._steps = steps
        self._found: dict[int, Access | None] = {}

    def of(self, access: Access) -> Access | None:
        """The latest sure one on every way to it. Far back, it is sought only by way of others."""
        if access.order not in self._found:
            self._found[access.order] = self._search(access)
        return self._found[access.order]

    def _search(self, access: Access) -> Access | None:
        position = count_before(self.writes, access.order)
        for write in reversed(self.writes[max(0, position - _WINDOW) : position]):
            if self._dominates(write, access):
                return write
        earlier = self.of(self.writes[position - _WINDOW]) if position > _WINDOW else None
        return earlier if earlier is not None and self._dominates(earlier, access) else None

    def _dominates(self, write: Access, access: Access) -> bool:
        is_sure = write.imprecision is None and len(write.location.steps) <= self._steps
        is_apart = write.counts or write.step != access.step
        return is_sure and is_apart and access.guard.extends(write.guard)


class _Selectors:
    """Of a location: each member's name, and the constant of each subscript that no loop changes.

    Two locations are different cells if they differ in the selector of one `form`.
    """

    def __init__(self, location: Location) -> None:
        self.by_form: dict[Key, object] = {}
        way: Key = ()
        for step in location.steps:
            if step.kind > MEMBER:
                break
            way = (*way, step.kind, len(step.values))
            if step.kind == MEMBER:
                self.by_form[way] = step.name
            for dimension, value in enumerate(step.values):
                if not value.depth():
                    self.by_form[way, dimension, value.terms()] = value.constant

    def at(self, forms: tuple[Key, ...]) -> Key:
        return tuple([self.by_form[form] for form in forms])


class _Alike:
    """Writes whose selectors have the same forms."""

    def __init__(self, forms: tuple[Key, ...]) -> None:
        self.members: list[tuple[Access, _Selectors]] = []
        self._forms = forms
        self._tables: dict[tuple[Key, ...], dict[Key, list[Access]]] = {}

    def near(self, cell: _Selectors) -> list[Access]:
        forms = tuple([form for form in self._forms if form in cell.by_form])
        table = self._tables.get(forms)
        if table is None:
            table = self._tables[forms] = {}
            for write, selectors in self.members:
                table.setdefault(selectors.at(forms), []).append(write)
        return table.get(cell.at(forms), [])


class WriteIndex:
    """Of some writes of one variable. Few are not worth sorting: all are near any read."""

    def __init__(self, writes: list[Access]) -> None:
        self._writes = writes
        self._alike: dict[tuple[Key, ...], _Alike] = {}

    def near(self, location: Location) -> list[Access]:
        """Less some that are surely of other cells."""
        if len(self._writes) <= MANY or not location.steps:
            return self._writes
        if not self._alike:
            self._sort()
        cell = _Selectors(location)
        return sorted([w for each in self._alike.values() for w in each.near(cell)], key=_order)

    def _sort(self) -> None:
        for write in self._writes:
            selectors = _Selectors(write.location)
            forms = () if write.kills else tuple(selectors.by_form)  # those are of other cells
            if forms not in self._alike:
                self._alike[forms] = _Alike(forms)
            self._alike[forms].members.append((write, selectors))


def _order(access: Access) -> int:
    return access.order
