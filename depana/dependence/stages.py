"""Asks Sogno's three systems in turn, so that the cheapest that can refute a direction does.

Vocabulary: a *stage* is where the questions about one pair have got to: the directions chosen so
far, as a *loose* set without the extension and a *full* set with it. The loose set is the basic
system at first, and a directional one once a direction is chosen. It splits no alternative. For

    do i = 1, n;  if (x(i) > 0) a(i) = a(i) + 1

the loose set refutes i < i' and i > i' from i = i' alone; the guards are read only for i = i'.

Invariant: the full set lies within the loose one, and within that of the stage before. So an empty
loose set is a proof, and a loose point that satisfies the extension is a solution. Likewise the
full set alone can tell whether there is a solution, where it does not matter which.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.search import (
    NO_PARTS,
    NO_POINT,
    Clause,
    Conjunction,
    Finding,
    IntegerSet,
    Space,
)
from depana.frontends.systems.extended import ExtendedSystem
from depana.solver import UNDECIDED
from depana.solver.deciding import reduced

BASIC: Final = "basic"
DIRECTIONAL: Final = "directional"
EXTENDED: Final = "extended"

_NOT_ASKED: Final = Finding(UNDECIDED, "no test", NO_POINT)


@mypyc_attr(acyclic=True)
class Sets:
    """What all stages of one system share."""

    def __init__(self, system: ExtendedSystem, method: str, traced: bool) -> None:
        width, waiting = len(system.encoding.ordered), list[Clause]()
        # All alternatives belong to the extension.
        basic, self.extension = Conjunction(waiting), Conjunction(waiting)
        self.is_extended = system.sort_into(basic, self.extension) or len(waiting) > 0
        self.space = Space(width, system.products, method)
        # Its work is not charged to the system: it is never more than one solution a question.
        self.loose_space = Space(width, system.products, method)
        self.loose_space.max_branches = 0
        self.basic = reduced(width, basic.equations, basic.inequalities)
        if traced:
            self.space.trace, self.loose_space.trace = [], []


@mypyc_attr(acyclic=True)
class Stage:
    """Once it is asked, `finding` is what is known of the full set, and `decided_in` who told."""

    def __init__(self, sets: Sets, parent: Stage | None, direction: Clause | None) -> None:
        self._sets = sets
        self._parent = parent
        self._direction = direction
        self._loose: IntegerSet | None = None
        self._full: IntegerSet | None = None
        self.decided_in = BASIC if parent is None else DIRECTIONAL
        self.is_inherited = False  # the point of the stage before holds here too
        self.loose_finding = self.finding = _NOT_ASKED
        self.work = 0  # on the way here
        self._hint: list[int] | None = None

    def where(self, direction: Clause) -> Stage:
        return Stage(self._sets, self, direction)

    def is_asked(self) -> bool:
        return self.finding is not _NOT_ASKED

    def ask(self) -> None:
        """The stage before must have been asked."""
        sets, parent, direction = self._sets, self._parent, self._direction
        before = _NOT_ASKED if parent is None else parent.finding
        self._start_from(parent)
        if before.found and direction is not None and direction.holds(before.point):
            finding, self.is_inherited = before, True
        else:
            finding = self._loose_set().find() if sets.is_extended else self.full().find()
        self.loose_finding = finding
        is_open = sets.is_extended and not (self.is_inherited or finding.empty)
        if is_open and not (finding.found and sets.extension.holds(finding.point)):
            finding, self.decided_in = self.full().find(), EXTENDED
        self.finding, self.work, self._hint = finding, sets.space.work, sets.space.last_point

    def find_directly(self) -> Finding:
        """In the full set alone, whatever is known of the others."""
        self._start_from(None)
        return self.full().find()

    def _start_from(self, stage: Stage | None) -> None:
        """Forgets what was asked since, so that no answer depends on which others were wanted."""
        space = self._sets.space
        space.work, space.last_point = (0, None) if stage is None else (stage.work, stage._hint)
        self._sets.loose_space.work = 0

    def resume(self) -> None:
        self._start_from(self)

    def _loose_set(self) -> IntegerSet:
        if self._loose is None:
            if self._parent is None or self._direction is None:
                self._loose = IntegerSet(self._sets.loose_space, self._sets.basic, NO_PARTS)
            else:
                self._loose = self._parent._loose_set().where(self._direction)
        return self._loose

    def full(self) -> IntegerSet:
        if self._full is None:
            sets = self._sets
            if self._parent is None or self._direction is None:
                basic = IntegerSet(sets.space, sets.basic, NO_PARTS)
                self._full = basic.with_rows(sets.extension, NO_PARTS)
            else:
                self._full = self._parent.full().where(self._direction)
        return self._full
