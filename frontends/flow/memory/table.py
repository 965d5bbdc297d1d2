"""A map from small numbers to values that is cheap to copy.

Flow analysis copies its store at each branch and keeps one for each loop. Copies share their pages,
which never change, so a long routine does not cost its length times its number of variables.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.linear import Linear

_PAGE_BITS: Final = 5
_PAGE_SIZE: Final = 1 << _PAGE_BITS
_BLANK: Final[list[Linear | None]] = [None] * _PAGE_SIZE


@mypyc_attr(acyclic=True)
class Table:
    def __init__(self) -> None:
        self._pages: list[list[Linear | None]] = []

    def copy(self) -> Table:
        table = Table()
        table._pages = self._pages.copy()
        return table

    def _page(self, number: int) -> list[Linear | None]:
        return self._pages[number] if number < len(self._pages) else _BLANK

    def get(self, slot: int) -> Linear | None:
        return self._page(slot >> _PAGE_BITS)[slot & (_PAGE_SIZE - 1)]

    def put(self, slot: int, value: Linear | None) -> None:
        if self.get(slot) is value:
            return
        number = slot >> _PAGE_BITS
        while len(self._pages) <= number:
            self._pages.append(_BLANK)
        page = self._pages[number] = self._pages[number].copy()
        page[slot & (_PAGE_SIZE - 1)] = value

    def differences(self, other: Table) -> list[int]:
        """The slots that do not hold the very same value in both, in order."""
        found: list[int] = []
        for number in range(max(len(self._pages), len(other._pages))):
            mine, theirs = self._page(number), other._page(number)
            if mine is not theirs:
                first = number << _PAGE_BITS
                found.extend([first + k for k in range(_PAGE_SIZE) if mine[k] is not theirs[k]])
        return found
