"""All that flow analysis knows of one routine."""

from __future__ import annotations

from collections import Counter

from frontends.flow.cursor import Cursor
from frontends.flow.effects import Summaries
from frontends.flow.scan import Scan
from frontends.flow.walker import Walker


class RoutineFacts:
    def __init__(self, scan: Scan, summaries: Summaries, assume_no_alias: bool) -> None:
        cursor = Cursor(scan, summaries, assume_no_alias)
        self.entry_guard = cursor.state.guard
        walker = Walker(cursor)
        walker.run()
        self.routine = scan.routine
        self.cursor = cursor
        self.evaluator = walker.evaluator
        self.atoms = cursor.atoms
        self.accesses = cursor.accesses
        self.loops = cursor.loops  # in the order of the text, hidden ones too
        self.results = walker.results
        self.outputs = walker.outputs
        self.promises = walker.promises
        self.assume_no_alias = assume_no_alias
        variables = scan.variables.values()
        self.arrays = [each for each in variables if each.dimensions]
        self.namesakes = Counter([each.name for each in variables])
        self.taken_names = set(self.namesakes) | scan.routine.redefined

    def __del__(self) -> None:
        if hasattr(self, "evaluator"):  # not if the walk failed
            self.evaluator.close()
