"""Where in memory an access falls, in symbolic terms.

A *region* is one variable, or what one pointer value points to. A *location* is a region and the
*steps* into it; it covers all that lies below its last step, but nothing behind a pointer stored
there. `s->row[i][j]`, for `double **row`, is region *s with the steps

    [0]  .row  FOLLOW  [i]  FOLLOW  [j]
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.memory.aliasing import AbstractObject
from depana.frontends.flow.terms import Term
from depana.frontends.ir import Expr, Member, Type, Variable
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.linear import ONE, ZERO, Key, Linear

INDEX: Final = 0  # a subscript for each dimension
FLAT: Final = 1  # one offset from an array's first element
MEMBER: Final = 2
OVERLAID: Final = 3  # a member that may overlap its siblings
FOLLOW: Final = 4  # to what the pointer stored here points to; `values` date that pointer

# In an outline, by a step's kind and how many values it has. Numbers are slow to spell.
_MARKS: Final = [[f"{kind}{count}" for count in range(10)] for kind in range(FOLLOW + 1)]


@mypyc_attr(acyclic=True)
class Region:
    def __init__(self, key: str, name: str, objects: list[AbstractObject]) -> None:
        self.key = key
        self.name = name
        self.objects = objects
        self.variable: Variable | None = None  # the variable that it is
        self.entry_of: Variable | None = None  # the pointer that pointed to it on entry
        self.pointer: Term = None  # one that points into it, if callers tell where pointers point
        self.source: Variable | Expr | None = None  # the pointer whose value it was
        self.epoch = 0  # how many exchanges of pointers came before that
        self.address = ZERO  # of a pointer's target: its depth tells in which loops it moves
        self.within: Location | None = None  # the section that a pointer was set to
        self.scope = 0  # its name is declared inside this many loops
        self.born = 0  # each iteration of this many loops has a new one


@mypyc_attr(acyclic=True)
class Axis:
    """One dimension of an array. `extent` is None where the declaration sets no bound."""

    def __init__(self, low: Linear, extent: Linear | None) -> None:
        self.low = low
        self.extent = extent

    def high(self) -> Linear | None:
        return None if self.extent is None else self.low.plus(self.extent).shifted(-1)


@mypyc_attr(acyclic=True)
class Stride:
    """A section in one dimension: its n-th element is `first + step * n`."""

    def __init__(self, first: Linear, step: int, count: Linear | None) -> None:
        self.first = first
        self.step = step  # 0 where it is no constant
        self.count = count


# A step's lists are replaced and never changed, once it is made. So the empty ones are shared.
_NO_STRIDES: Final[dict[int, Stride]] = {}
_NO_ROOM: Final[list[Linear]] = []
_NO_VALUES: Final[list[Linear]] = []
_NO_AXES: Final[list[Axis]] = []


@mypyc_attr(acyclic=True)
class Step:
    def __init__(self, kind: int, name: str, values: list[Linear], axes: list[Axis]) -> None:
        self.kind = kind
        self.name = name
        self.values = values
        self.axes = axes
        self.member: Member | None = None  # the one that it selects, where that is known
        self.bytewise = False  # as an `Index` of the IR may be
        self.epoch = 0  # of a FOLLOW, as a region's
        self.restricted = ""  # of a FOLLOW: the `restrict` member that holds the pointer
        self.strides = _NO_STRIDES  # by dimension, for those that are sections
        self.start: Step | None = None  # of one offset: the element that it was reached from
        self.room = _NO_ROOM  # each is at least 0, if a callee keeps to what it is passed


def flat_step(offset: Linear, start: Step) -> Step:
    step = Step(FLAT, "", [offset], start.axes)
    step.start = start
    return step


def _mark(step: Step) -> str:
    count = len(step.values)
    return _MARKS[step.kind][count] if count < len(_MARKS[0]) else f"{step.kind}{count}"


@mypyc_attr(acyclic=True)
class Location:
    def __init__(self, region: Region, steps: list[Step]) -> None:
        self.region = region
        self.steps = steps
        self.follows: bool = any(step.kind == FOLLOW for step in steps)
        self._outline = "" if steps else region.key
        self._key: Key | None = None
        self._members: dict[str, Location] | None = None

    def member(self, kind: int, name: str, member: Member | None) -> Location:
        """Mostly the same object as last time, which has its outline and its key."""
        if self._members is None:
            self._members = {}
        found = self._members.get(name)
        if found is None or found.steps[-1].kind != kind or found.steps[-1].member is not member:
            step = Step(kind, name, _NO_VALUES, _NO_AXES)
            step.member = member
            found = self._members[name] = self.then(step)
        return found

    def then(self, step: Step) -> Location:
        return Location(self.region, self.steps + [step])  # noqa: RUF005 - made at its size

    def parent(self) -> Location:
        return Location(self.region, self.steps[:-1])

    def pointee(self) -> Location:
        """All of the object that it lies in: up to the last pointer followed, or the region."""
        count = len(self.steps)
        while count and self.steps[count - 1].kind != FOLLOW:
            count -= 1
        return Location(self.region, self.steps[:count])

    def last_array_step(self) -> Step | None:
        return self.steps[-1] if self.steps and self.steps[-1].kind <= FLAT else None

    def outline(self) -> str:
        """Its region and the kinds and names of its steps: with `values()`, it names the cells."""
        if self._outline or not self.steps:
            return self._outline
        parts = [self.region.key]
        for step in self.steps:
            parts.append("." + step.name if step.kind == MEMBER else _mark(step))
            if step.kind == OVERLAID:
                parts.append(step.name)
        self._outline = " ".join(parts)
        return self._outline

    def values(self) -> list[Linear]:
        values = [self.region.address]
        for step in self.steps:
            values.extend(step.values)
        return values

    def key(self) -> Key:
        if self._key is None:
            parts: list[object] = [self.outline(), self.region.address.key()]
            for step in self.steps:
                for value in step.values:
                    parts.append(value.key())
            self._key = tuple(parts)
        return self._key


@mypyc_attr(acyclic=True)
class Origin:
    """The `element` in a location; else its extent in a `dimension`; else whether it is present."""

    def __init__(self, location: Location, element: Type | None, dimension: int | None) -> None:
        self.location = location
        self.element = element
        self.dimension = dimension


def flat_offset(atoms: Atoms, step: Step, row_major: bool) -> Linear | None:
    """How many elements lie before the one that an INDEX or FLAT step selects."""
    if step.kind == FLAT:
        return step.values[0]
    if len(step.axes) != len(step.values):
        return None
    order = range(len(step.values))
    offset, stride = ZERO, ONE
    previous: Axis | None = None
    for dimension in reversed(order) if row_major else order:
        if previous is not None:
            if previous.extent is None:
                return None
            stride = atoms.multiply(stride, previous.extent)
        previous = step.axes[dimension]
        offset = offset.plus(atoms.multiply(stride, step.values[dimension].minus(previous.low)))
    return offset
