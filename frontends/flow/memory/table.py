"""A map from small numbers to values that is cheap to copy.

Flow analysis copies its store at each branch and keeps one for each loop. Copies share their pages
until one is changed, so a long routine does not cost its length times its number of variables.
"""

from __future__ import annotations

from typing import Any, Final

from depana.frontends.records import mypyc_attr

Item = Any  # or None. A generic class would be slower, once compiled

_PAGE_BITS: Final = 5
_PAGE_SIZE: Final = 1 << _PAGE_BITS
_BLANK: Final[list[Item]] = [None] * _PAGE_SIZE


@mypyc_attr(acyclic=True)
class Table:
    def __init__(self, pages: list[list[Item]]) -> None:
        self._pages = pages
        self._own = -1  # the page that was last made, if no copy shares it

    def copy(self) -> Table:
        self._own = -1
        return Table(self._pages[:])

    def _page(self, number: int) -> list[Item]:
        return self._pages[number] if number < len(self._pages) else _BLANK

    def get(self, slot: int) -> Item:
        return self._page(slot >> _PAGE_BITS)[slot & (_PAGE_SIZE - 1)]

    def put(self, slot: int, value: Item) -> None:
        if self.get(slot) is value:
            return
        number = slot >> _PAGE_BITS
        if number != self._own:
            while len(self._pages) <= number:
                self._pages.append(_BLANK)
            self._pages[number], self._own = self._pages[number].copy(), number
        self._pages[number][slot & (_PAGE_SIZE - 1)] = value

    def differences(self, other: Table) -> list[int]:
        """The slots that do not hold the very same value in both, in order."""
        found: list[int] = []
        for number in range(max(len(self._pages), len(other._pages))):
            mine, theirs = self._page(number), other._page(number)
            if mine is not theirs:
                for offset in range(_PAGE_SIZE):
                    if mine[offset] is not theirs[offset]:
                        found.append((number << _PAGE_BITS) + offset)
        return found
