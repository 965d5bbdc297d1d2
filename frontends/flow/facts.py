"""What flow analysis finds: a routine's loops, and its accesses in the order of the text.

In `do i = 1, n;  a(i) = a(i - 1)` there is one `LoopFacts`, and an `Access` for each reference to
`a`: first the read, then the write. Each has that loop as its `nest`, and 1 <= i <= n in its guard.

Later stages may rely on these:

- Every read and write that can take part in a dependence is an access, those of callees and of
  opaque code too. Constants, temporaries of the IR and a loop's uses of its own index are left out.
- `accesses[k].order == k`, and the accesses of a loop are `accesses[loop.start : loop.stop]`.
- An access takes place only where its guard holds. One with an `imprecision` may touch fewer cells
  than it names, or none, so it can prove no dependence.
- Whatever else orders a loop's iterations, such as output or an early exit, is in its `obstacles`.
- Questions may be asked in any order. They may make new atoms, but add no access, loop or obstacle.

In return they change nothing here: only the interpreter sets these attributes.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from depana.frontends.flow.derivation.origins import Derivation
from depana.frontends.flow.effects import Summary
from depana.frontends.flow.guards import DEAD, Guard
from depana.frontends.flow.index_arrays import IndexArrays
from depana.frontends.flow.memory.aliasing import AbstractObject, Aliasing, Footprint
from depana.frontends.flow.memory.locations import Axis, Location, Origin
from depana.frontends.flow.memory.rows import RowMatch, match_rows
from depana.frontends.flow.prepass.leaks import Leaks
from depana.frontends.flow.prepass.scan import Scan
from depana.frontends.flow.prepass.structure import HIDDEN
from depana.frontends.ir import (
    Allocation,
    Association,
    Assume,
    Call,
    Declare,
    Do,
    Expr,
    Place,
    Ref,
    Variable,
    While,
)
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import TRUE, Formula
from depana.frontends.symbolic.linear import ONE, ZERO, Atom, Linear
from depana.frontends.traversal import statements_in


@mypyc_attr(acyclic=True)
class Imprecision:
    """Something that is not known, in the user's terms, and what the user can do about it."""

    def __init__(
        self, code: str, message: str, advice: str | None = None, missing: str = ""
    ) -> None:
        self.code = code
        self.message = message
        self.advice = advice
        self.missing = missing  # the module or included file that would make it known
        self.within = ""  # the callee in which it lies

    def described(self) -> str:
        return f"in {self.within}, {self.message}" if self.within else self.message


@mypyc_attr(acyclic=True)
class Obstacle:
    """Something other than a dependence that keeps a loop in order: surely, if `certain`."""

    def __init__(
        self, line: int, what: Imprecision, certain: bool, guard: Guard | None = None
    ) -> None:
        self.line = line
        self.what = what
        self.certain = certain
        self.guard = guard  # under which it takes place, if it is a statement
        self.stops_program = False
        self.promise = ""  # as an access may have
        self.promised_within = 0

    def unproved(self) -> Obstacle:
        obstacle = Obstacle(self.line, self.what, False, self.guard)
        obstacle.stops_program = self.stops_program
        obstacle.promise, obstacle.promised_within = self.promise, self.promised_within
        return obstacle


class LoopFacts:
    """One loop. Its iterations are the values of `index`: 0, 1, ... if it does not count."""

    __deletable__ = ("nest",)  # which holds the loop itself

    def __init__(self, statement: Do | While, depth: int, index: Atom, entry: Guard) -> None:
        self.statement = statement
        self.depth = depth
        self.index = index
        self.entry = entry  # just before it
        self.hidden: bool = statement.form == HIDDEN
        self.writes: Sequence[Footprint] = ()  # all that its iterations may write
        self.assigned: frozenset[str] = frozenset()  # the keys of the scalars that it assigns
        self.variable: Variable | None = None
        self.first = ZERO
        self.count = ZERO  # of the iterations before this one
        self.step = ONE
        self.sign = 1  # of the step; 0 where it is not known
        self.inductions: dict[str, Linear] = {}  # other variables' steps, by key
        # Whether every iteration that `domain` allows is run.
        self.regular = False
        self.begins: Formula = TRUE  # of one that does not count: its test holds the first time
        self.domain: Guard = DEAD
        self.end: Guard = DEAD  # at the end of an iteration
        self.nest: list[LoopFacts] = []  # the loops around its body, itself last
        self.obstacles: list[Obstacle] = []
        # Each error path in it: the promise that rules it out, and a guard that all of it extends.
        self.error_paths: list[tuple[str, Guard]] = []
        # What a valid run meets under each guard, up to the loop's end: a step or divisor is not 0.
        self.requirements: Sequence[tuple[Guard, Formula]] = ()
        # Its accesses are those from `start` up to, not including, `stop`.
        self.start = 0
        self.stop = 0


@mypyc_attr(acyclic=True)
class Access:
    """A read or write by one statement. It happens as described unless it has an `imprecision`."""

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
        self.named_by_callee = False  # a callee names the variable itself, and is not passed it
        self.ref: Ref | None = None
        self.actual: Ref | None = None  # the scalar argument that is all that a callee accesses
        self.value: Linear | None = None  # what a loop stores in an element of a list of integers
        self.imprecision: Imprecision | None = None
        self.completes = False  # though imprecise, it leaves all of its cells set
        # Sure writes that stand for what its call does, or the loop of which it is the first write.
        self.kills: Sequence[Access] = ()
        self.mask: Formula | None = None  # it touches the elements of a section where this holds
        self.element_mask: Formula | None = None  # the same, in terms of its subscripts
        self.indirect = False  # a private copy of the variable would not be the one accessed
        self.association: Association | None = None  # unless it was made before this
        self.loaded: Atom | None = None  # what it reads, of an element or a real scalar
        self.restricted = ""  # the key of the `restrict` pointer that it goes through
        self.reduction = ""  # the operator, if it is a side of an update such as `s = s + x`
        self.constant: int | None = None  # the value that it sets a scalar to, if that is plain
        # On an error path: the promise that rules it out, for this many of the loops around it.
        self.promise = ""
        self.promised_within = 0
        self.skips = False  # in that update, the running value keeps an operand from trapping
        self.counts = False  # it only sets or steps a loop's index
        self.fresh = False  # a read, in a callee, of what that callee has just written
        self.shape_only = False  # it reads an array's bounds and no element
        self.asks_bounds = False  # and of those the lower ones, as LBOUND does
        self.status_only = False  # or only whether the array is allocated
        self.allocation: Allocation | None = None  # what it does to an allocatable
        self.from_one = False  # any array that it allocates has every lower bound 1

    def under(self, guard: Guard, location: Location | None = None) -> Access:
        """A sure write by the same statement, which is none of the routine's accesses."""
        where = location or self.location
        sure = Access(
            self.order, self.place, self.text, True, where, self.footprint, guard, self.nest
        )
        sure.step = self.step
        return sure

    def bypasses_copies(self, loop: LoopFacts) -> bool:
        """Whether it would still go to the original if that loop made the variable private."""
        association = self.association
        is_inner = association is not None and association.serial > loop.statement.place.serial
        return self.indirect and not is_inner


def association_of(ref: Ref) -> Association | None:
    return ref.association if isinstance(ref.base, Variable) else None


class CallPoint:
    """A call. Its accesses, and those of its arguments, are from `start` up to `stop`."""

    def __init__(self, call: Call, start: int, stop: int, step: int) -> None:
        self.call = call
        self.start = start
        self.stop = stop
        self.step = step


class RoutineFacts(ABC):
    """All that later stages may know of one routine. No question changes any answer."""

    def __init__(self, scan: Scan, aliasing: Aliasing, atoms: Atoms, entry_guard: Guard) -> None:
        self._aliasing = aliasing
        self.routine = scan.routine
        self.atoms = atoms
        self.entry_guard = entry_guard
        self.assume_no_alias = False
        self.index_arrays = IndexArrays()
        self.callers = scan.callers
        self.calls: list[CallPoint] = []
        self.accesses: list[Access] = []
        self.loops: list[LoopFacts] = []  # in the order of the text, hidden ones too
        self.obstacles: Sequence[tuple[Obstacle, Guard]] = ()  # all that a caller must know of
        self.error_paths: Sequence[tuple[str, Guard]] = ()  # as a loop has them
        self.shown: Sequence[Formula] = ()  # what holds in any valid call that returns
        self.results: Sequence[Linear | None] = ()  # the integer returned at each way out
        # Those left in parameters, by position.
        self.outputs: Mapping[int, Sequence[Linear | None]] = {}
        self.promises: Sequence[tuple[Assume, Formula, Guard]] = ()
        self.variables = tuple(scan.variables.values())
        self.pointer_stores = tuple(scan.pointer_stores)
        self.addresses = tuple(scan.addresses)
        # The serial of the statement that declares each variable of an inner block, by key.
        self.declared_at: Mapping[str, int] = {
            each.variable.key: each.place.serial
            for each in statements_in(scan.routine.body if scan.declared else ())
            if isinstance(each, Declare)
        }
        # The keys of variables whose address is kept, or that unseen code is given.
        self.watched = frozenset(scan.watched | scan.pointed_at)
        self.only_pointed_at = frozenset(scan.pointed_at - scan.watched)  # by pointer variables
        self.anything_goes = scan.anything_goes  # a statement was not understood
        self.namesakes: Mapping[str, int] = Counter([each.name for each in self.variables])
        self.taken_names = set(self.namesakes) | scan.routine.redefined
        self.parameter_names = {each.name for each in scan.routine.parameters}
        self._positions: dict[str, int] = {}
        self._leaks: Leaks | None = None

    def declared(self, variables: Iterable[Variable]) -> list[Variable]:
        """Those that are among its own, as it declares them and in their order."""
        if not self._positions:
            self._positions = {each.key: k for k, each in enumerate(self.variables)}
        positions = {self._positions.get(each.key, -1) for each in variables}
        return [self.variables[each] for each in sorted(positions) if each >= 0]

    def leaks(self) -> Leaks:
        if self._leaks is None:
            self._leaks = Leaks(self.routine)
        return self._leaks

    def storage_of(self, variable: Variable) -> AbstractObject:
        return self._aliasing.storage_of(variable)

    def targets_of(self, pointer: Expr) -> list[AbstractObject]:
        return self._aliasing.targets_of(pointer)

    def match_rows(self, one: Location, other: Location) -> RowMatch | None:
        return match_rows(self._aliasing, self.atoms, one, other)

    def footprint_of(self, ref: Ref) -> Footprint:
        return self._aliasing.footprint_of(ref)

    def footprint_of_variable(self, variable: Variable) -> Footprint:
        return self._aliasing.footprint_of_variable(variable)

    @abstractmethod
    def derivation(self) -> Derivation: ...

    @abstractmethod
    def location_of(self, variable: Variable) -> Location: ...

    @abstractmethod
    def shape_of(self, variable: Variable) -> list[Axis]:
        """Of an array that is not allocatable."""

    @abstractmethod
    def summary_of(self, call: Call) -> Summary: ...

    @abstractmethod
    def input_of(self, atom: Atom) -> Variable | None:
        """The variable whose value on entry to the routine it is."""

    @abstractmethod
    def versioned_by(self, atom: Atom) -> Footprint | None:
        """What was written, if the atom is a version: it dates the values that are loaded later."""

    @abstractmethod
    def origin_of(self, atom: Atom) -> Origin | None:
        """Where it comes from, if it is what a cell holds or an inquiry answers on entry."""

    @abstractmethod
    def is_address(self, atom: Atom) -> bool: ...

    @abstractmethod
    def variable_before(self, loop: LoopFacts, variable: Variable) -> Linear:
        """The value of an integer, logical or pointer scalar just before the loop."""

    @abstractmethod
    def offset_before(self, loop: LoopFacts, expr: Expr) -> Linear | None:
        """An integer's value just before the loop, as a subscript takes it; None for an array."""

    @abstractmethod
    def location_before(self, loop: LoopFacts, ref: Ref) -> Location: ...

    @abstractmethod
    def target_before(self, loop: LoopFacts, pointer: Expr) -> tuple[Location, Linear]:
        """What it points into just before the loop, and how many elements into that."""

    @abstractmethod
    def truth_before(self, loop: LoopFacts, expr: Expr) -> Formula:
        """The condition that the expression is true just before the loop."""
