"""The constructs of a view, and the one in which each statement stands."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from depana.frontends import ir
from depana.openmp.directives import ParsedDirective
from depana.results import Reason

# A source statement: the key of its routine, and its serial.
Origin = tuple[str, int]


class Role(Enum):
    THREADS = auto()  # `parallel`, or the callers that an orphaned construct is supposed to have
    LEAGUE = auto()  # `teams`
    TASKS = auto()  # those of a `taskloop`, or whoever runs a `loop` that no team shares
    LOOP = auto()  # a marked loop
    ONE = auto()  # one thread runs it: `single`, `master`, a `section`
    EXCLUSIVE = auto()  # `critical`, `atomic`, `ordered`
    TASK = auto()
    OTHER = auto()


TEAMS = (Role.THREADS, Role.LEAGUE, Role.TASKS)


class Purpose(Enum):
    """Why a statement is in the view."""

    SOURCE = auto()
    COPY_IN = auto()  # `firstprivate`, `linear`
    COMBINE = auto()  # a reduction's update of the original
    COPY_OUT = auto()  # `lastprivate`, `linear`
    BARRIER = auto()
    FORGET = auto()  # each thread may have its own value
    FORGET_ALIKE = auto()  # all have the same


@dataclass(frozen=True, slots=True)
class Item:
    """One variable in a data-sharing clause."""

    clause: str
    name: str
    detail: str = ""  # a reduction's operator, or a linear step
    is_section: bool = False


@dataclass(eq=False)
class Scope:
    role: Role
    directive: ParsedDirective
    line: int  # of the directive
    parent: Scope | None
    serial: int = -1  # of its loop in the view: over the members, or the marked one
    statements: list[ir.Statement] = field(default_factory=list)  # of an `atomic`
    copies: dict[ir.Variable, list[Item]] = field(default_factory=dict)
    # For the clauses' expressions:
    names: Mapping[str, ir.Variable | None] = field(default_factory=dict)
    operands: dict[str, ir.Expr] = field(default_factory=dict)  # those expressions, by their text
    size: ir.Variable | None = None  # the number of a team's members
    member: ir.Variable | None = None  # and the number of the one in view
    is_supposed: bool = False
    # Of a marked loop:
    origin: Origin = ("", -1)
    teams: list[Scope] = field(default_factory=list)  # those that share out its iterations
    serials: list[int] = field(default_factory=list)  # of the loops that `collapse` joins
    is_complete: bool = True  # those are surely all that it joins
    # What is in it and not modelled: what may order accesses, and what may do anything.
    hidden_order: str | None = None
    gaps: list[Reason] = field(default_factory=list)

    def outward(self, boundary: Scope | None = None) -> Iterator[Scope]:
        """Itself, then those around it, short of the boundary."""
        scope: Scope | None = self
        while scope is not None and scope is not boundary:
            yield scope
            scope = scope.parent

    def team(self) -> Scope | None:
        return next((each for each in self.outward() if each.role in TEAMS), None)

    def is_primary(self) -> bool:
        """Whether it is always the team's first thread that runs it."""
        return self.directive.is_any("master", "masked") and not self.directive.has("filter")

    def is_deferred(self) -> bool:
        """Whether the thread that meets it goes on before it is done."""
        return self.role is Role.TASK or (self.role is Role.TASKS and self.directive.has("nogroup"))


@dataclass(slots=True)
class Site:
    scope: Scope
    purpose: Purpose
    # Routines with worksharing or barriers that it calls, and that were not put in its place.
    unseen: tuple[str, ...] = ()
    nested: tuple[str, ...] = ()  # likewise, those that start a team of their own


@dataclass(eq=False)
class View:
    body: ir.Block = ()
    scopes: list[Scope] = field(default_factory=list)
    sites: dict[int, Site] = field(default_factory=dict)  # by a statement's serial
    homes: dict[ir.Variable, Scope] = field(default_factory=dict)  # where each comes into being
    broadcast: list[ir.Variable] = field(default_factory=list)  # by `copyprivate`
    left: set[str] = field(default_factory=set)  # routines that a team reaches through a call

    def is_made_in(self, variable: ir.Variable, scope: Scope) -> bool:
        home = self.homes.get(variable)
        return home is not None and scope in home.outward()
