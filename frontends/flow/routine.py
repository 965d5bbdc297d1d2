"""All that flow analysis knows of one routine."""

from __future__ import annotations

from typing import Final

from frontends.flow.cursor import Cursor
from frontends.flow.effects import Summaries
from frontends.flow.scan import Scan
from frontends.flow.walker import Walker


class RoutineFacts:
    def __init__(self, scan: Scan, summaries: Summaries, assume_no_alias: bool) -> None:
        cursor = Cursor(scan, summaries, assume_no_alias)
        self.entry_guard: Final = cursor.state.guard
        walker = Walker(cursor)
        walker.run()
        self.routine: Final = scan.routine
        self.cursor: Final = cursor
        self.evaluator: Final = walker.evaluator
        self.atoms: Final = cursor.atoms
        self.accesses: Final = cursor.accesses
        self.loops: Final = cursor.loops  # in the order of the text, hidden ones too
        self.results: Final = walker.results
        self.promises: Final = walker.promises
        self.assume_no_alias: Final = assume_no_alias
