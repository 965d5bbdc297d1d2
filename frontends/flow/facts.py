"""What flow analysis finds: a routine's loops, and its accesses in the order of the text."""

from __future__ import annotations

from frontends.flow.aliasing import Footprint
from frontends.flow.guards import DEAD, Guard
from frontends.flow.locations import Location
from frontends.flow.memory import State
from frontends.flow.structure import HIDDEN
from frontends.ir import Do, Place, Ref, Variable, While
from frontends.symbolic.linear import ONE, ZERO, Atom, Linear


class Doubt:
    """Something that is not known, in the user's terms, and what the user can do about it."""

    def __init__(self, code: str, message: str, advice: str | None = None) -> None:
        self.code = code
        self.message = message
        self.advice = advice
        self.within = ""  # the callee in which it lies

    def described(self) -> str:
        return f"in {self.within}, {self.message}" if self.within else self.message


class Obstacle:
    """Something other than a dependence that keeps a loop in order: surely, if `certain`."""

    def __init__(self, line: int, what: Doubt, certain: bool) -> None:
        self.line = line
        self.what = what
        self.certain = certain


class LoopFacts:
    """One loop. Its iterations are the values of `index`: 0, 1, ... if it does not count."""

    def __init__(self, statement: Do | While, depth: int, index: Atom, entry: State) -> None:
        self.statement = statement
        self.depth = depth
        self.index = index
        self.entry = entry  # just before it
        self.hidden: bool = statement.form == HIDDEN
        self.fixed: dict[str, Linear] = {}  # the DO indexes around it
        self.variable: Variable | None = None
        self.first = ZERO
        self.count = ZERO  # of the iterations before this one
        self.step = ONE
        self.sign = 1  # of the step; 0 where it is not known
        self.inductions: dict[str, Linear] = {}  # other variables' steps, by key
        # Whether every iteration that `domain` allows is run.
        self.regular = False
        self.domain: Guard = DEAD
        self.end: Guard = DEAD  # at the end of an iteration
        self.nest: list[LoopFacts] = []  # the loops around its body, itself last
        self.obstacles: list[Obstacle] = []
        # Its accesses are those from `start` up to, not including, `stop`.
        self.start = 0
        self.stop = 0


class Access:
    """A read or write by one statement. It takes place as described unless there is a `doubt`."""

    def __init__(
        self,
        order: int,
        place: Place,
        text: str,
        write: bool,
        location: Location,
        footprint: Footprint,
        guard: Guard,
        nest: list[LoopFacts],
    ) -> None:
        self.order = order
        self.place = place
        self.text = text
        self.write = write
        self.location = location
        self.footprint = footprint
        self.guard = guard
        self.nest = nest
        self.born = location.region.born
        self.step = 0  # which statement of the IR makes it; one of the source may be several
        self.callee = ""  # the routine that makes it, through the argument `text`
        self.ref: Ref | None = None
        self.doubt: Doubt | None = None
        self.completes = False  # despite its doubt, all of its cells are set once it is done
        self.indirect = False  # a private copy of the variable would not be the one accessed
        self.restricted = ""  # the key of the `restrict` pointer that it goes through
        self.reduction = ""  # the operator, if it is a side of an update such as `s = s + x`
        self.skips = False  # in that update, the running value keeps an operand from trapping
        self.counts = False  # it only sets or steps a loop's index
        self.fresh = False  # a read, in a callee, of what that callee has just written
        self.shape_only = False  # it reads an array's bounds and no element
