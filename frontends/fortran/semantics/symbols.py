"""What a name can stand for, and what an expression lowers to."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import Node
from depana.frontends.fortran.parsing.units import ScopingUnit
from depana.frontends.fortran.semantics.specification import Declaration, Specification
from depana.frontends.source.missing import Gap
from depana.frontends.source.settings import Dialect

ANY_RANK: Final = -1  # not known


class Entity:
    pass


class DerivedType(Entity):
    """A derived type. `scope` holds its components."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.traits: frozenset[str] | None = None  # once they have been needed
        self.copy: tuple[int, bool] | None = None  # likewise: see `record_copy`
        self.dynamic_types: dict[str, list[Typed]] = {}  # likewise, of its private components


class Typed:
    """A type, with what the IR leaves out. `gap` says why a derived type's definition is absent."""

    def __init__(
        self,
        type: ir.Type,
        record: DerivedType | None = None,
        polymorphic: bool = False,
        gap: Gap | None = None,
    ) -> None:
        self.type = type
        self.record = record
        self.polymorphic = polymorphic
        self.gap = gap


UNTYPED: Final = Typed(ir.UNKNOWN)


class Data(Entity):
    """A variable, named constant or component. A pointer's `dimensions` are its target's."""

    def __init__(
        self,
        variable: ir.Variable,
        typed: Typed,
        dimensions: tuple[ir.Dimension, ...] = (),
        owner: Scope | None = None,
    ) -> None:
        self.variable = variable
        self.typed = typed
        self.dimensions = dimensions
        self.owner = owner  # the routine that declares it
        self.rank: int = len(dimensions)
        self.pointer: bool = variable.type.kind is ir.Kind.POINTER
        self.dummy = False
        self.contiguous: bool = not (self.pointer or variable.assumed_shape)
        self.value: ir.Constant | None = None
        self.within: tuple[ir.Member, ...] = ()  # the unions and maps around a component
        self.member: ir.Member | None = None  # that selects a component, once one has

    def with_variable(self, variable: ir.Variable) -> Data:
        data = Data(variable, self.typed, self.dimensions, self.owner)
        data.rank, data.dummy, data.value = self.rank, self.dummy, self.value
        data.contiguous = self.contiguous
        return data


class Procedure(Entity):
    """`key` is "" where the target is not known. `interface` is declared in `scope`."""

    def __init__(
        self, name: str, key: str, scope: Scope, interface: ScopingUnit | None = None
    ) -> None:
        self.name = name
        self.key = key
        self.scope = scope
        self.interface = interface
        self.result: Typed = UNTYPED  # where there is no interface
        self.holder: Data | None = None  # the dummy argument or pointer that names it
        # If an extension may override it; an expression lists all the routines that it can be.
        self.binding: ir.TypeBinding | ir.Expr | None = None
        self.signature: Scope | None = None  # the interface's scope, once it has been needed


class Generic(Entity):
    """A generic name or operator. `record` is a type of the same name."""

    def __init__(self, specifics: tuple[tuple[Scope, str], ...]) -> None:
        self.specifics = specifics
        self.record: DerivedType | None = None
        self.complete = True  # no module that was not given can add to it


class Intrinsic(Entity):
    """A procedure, constant or type of the language or of one of its own modules."""

    def __init__(self, name: str) -> None:
        self.name = name


class Namelist(Entity):
    def __init__(self, scope: Scope, names: list[str]) -> None:
        self.scope = scope
        self.names = names


class StatementFunction(Entity):
    def __init__(self, scope: Scope, dummies: tuple[str, ...], body: Node, typed: Typed) -> None:
        self.scope = scope
        self.dummies = dummies
        self.body = body
        self.typed = typed


class Unknown(Entity):
    """A name whose declaration is out of sight. `data` is what it is if it is a plain variable."""

    def __init__(self, gap: Gap, reach: ir.Reach, data: Data | None = None) -> None:
        self.gap = gap
        self.reach = reach
        self.data = data


class TypedValue(Entity):
    """The result of an expression. As an entity: a name that stands for it."""

    def __init__(self, expr: ir.Expr, rank: int = 0, typed: Typed | None = None) -> None:
        self.expr = expr
        self.rank = rank
        self.typed = typed  # of a derived type
        self.weight = 0  # of a statement function's argument: its length when written out


class Hidden(Entity):
    """A designator that goes through something unknown. It stands for some of `cells`, or for
    anything within `reach`. `called`: it may be a function reference, with those effects."""

    def __init__(
        self,
        reason: str,
        reach: ir.Reach,
        cells: tuple[ir.Ref, ...] = (),
        reads: tuple[ir.Expr, ...] = (),
        called: bool = False,
        missing: str = "",
    ) -> None:
        self.missing = missing
        self.reason = reason
        self.reach = reach
        self.cells = cells
        self.reads = reads
        self.called = called

    def changed(self, *reads: ir.Expr) -> ir.Opaque:
        reads, cells = self.cells + self.reads + reads, self.cells
        return ir.Opaque(
            self.reason, ir.UNKNOWN, reads, cells, reach=self.reach, missing=self.missing
        )

    def read(self) -> ir.Opaque:
        if self.called or self.reach is ir.Reach.EVERYTHING:
            return self.changed()
        # It may be a pointer, or another name of a global: just what a pure function can read.
        anything = ir.Call("", self.reason.partition(" (")[0], (), ir.UNKNOWN, pure=True)
        reads = (*self.cells, *self.reads, anything)
        return ir.Opaque(self.reason, ir.UNKNOWN, reads, missing=self.missing)


class Cells(Entity):
    """A designator so far. As an entity: an associate name."""

    def __init__(
        self, base: ir.Variable | ir.Expr, path: tuple[ir.Index | ir.Member, ...], typed: Typed
    ) -> None:
        self.base = base
        self.path = path
        self.typed = typed
        self.rank = 0
        self.outer_rank = 0  # of what comes before the array at the end: `a(:)` in `a(:)%b`
        self.whole: tuple[ir.Dimension, ...] = ()  # of the array at the end, if it has no Index yet
        self.pointer: ir.Ref | None = None  # if the designator ends at one
        self.allocatable = False
        self.constant = False
        self.contiguous = True  # as the last array in the path was declared
        self.indirect = False
        self.association: ir.Association | None = None
        self.partial = False  # the path names more than the designator does
        self.is_alias = False  # subscripts count within its sections
        self._elements: ir.Ref | None = None

    def extended(self, path: tuple[ir.Index | ir.Member, ...], rank: int) -> Cells:
        cells = Cells(self.base, path, self.typed)
        cells.rank = rank
        cells.constant, cells.contiguous = self.constant, self.contiguous
        cells.indirect, cells.association = self.indirect, self.association
        return cells

    def indexed_path(self) -> tuple[ir.Index | ir.Member, ...]:
        if not self.whole:
            return self.path
        return (*self.path, ir.Index((ALL,) * len(self.whole), self.whole))

    def elements(self, text: str) -> ir.Ref:
        ref = self._elements
        if ref is None or ref.text != text:
            path = self.indexed_path()
            ref = self._elements = self.ref(path, text)
        return ref

    def may_be_target(self) -> bool:
        return not isinstance(self.base, ir.Variable) or self.base.exposed

    def with_shape(self, text: str) -> ir.Ref:
        return self.ref(self.path, text)

    def ref(self, path: tuple[ir.Index | ir.Member, ...], text: str) -> ir.Ref:
        return ir.Ref(self.base, path, self.typed.type, text, self.indirect, self.association)


ALL: Final = ir.Section()
Designated = Cells | TypedValue | Hidden


class Surroundings:
    """What the scopes of one file need from outside."""

    def __init__(
        self,
        path: str,
        find_module: Callable[[str], Scope | None],
        define: Callable[[Scope, Declaration], Entity],
        dialect: Dialect,
    ) -> None:
        self.path = path
        self.find_module = find_module
        self.define = define
        self.dialect = dialect
        self.scopes: list[Scope] = []

    def release(self) -> None:
        """Breaks the cycles between its scopes and their entities. They cannot be used again."""
        for scope in self.scopes:
            scope.release()
        self.scopes = []


class Scope(ABC):
    """The names of one unit. Entities keep the scope that declares them, to look up more in it."""

    __deletable__ = ("routine",)

    unit: ScopingUnit
    host: Scope | None
    surroundings: Surroundings
    specification: Specification
    key: str
    routine: Scope  # itself, unless it is a BLOCK's
    entities: dict[str, Entity | None]
    shared: set[str]  # keys of its variables that contained routines name
    layouts: dict[str, str]  # of its COMMON blocks
    is_interface: bool

    def release(self) -> None:
        self.entities = {}
        del self.routine

    @abstractmethod
    def namelist_members(self) -> set[str]:
        """Its names that a NAMELIST holds, here or in a routine that it contains."""

    @abstractmethod
    def child(self, unit: ScopingUnit) -> Scope: ...

    @abstractmethod
    def implicit_type(self, name: str) -> Node: ...

    @abstractmethod
    def gap(self) -> Gap | None:
        """Why this scope may have names, beside its host's, that cannot be seen."""

    @abstractmethod
    def unknown(self, gap: Gap, data: Data | None = None) -> Unknown:
        """Unseen text of a routine itself may make a name stand for any of its variables."""

    @abstractmethod
    def any_gap(self) -> Gap | None: ...

    @abstractmethod
    def find(self, name: str) -> Entity | None: ...

    @abstractmethod
    def find_outside(self, name: str) -> Entity | None:
        """What `name` is by USE or host association."""

    @abstractmethod
    def own(self, name: str) -> Entity | None:
        """What this scope itself declares `name` to be, generics aside."""

    @abstractmethod
    def key_of(self, unit: ScopingUnit) -> str:
        """The `Routine.key` of a procedure that this scope contains or has an interface of."""

    @abstractmethod
    def is_internal(self) -> bool:
        """Whether the procedures that it contains can name a routine's variables."""

    @abstractmethod
    def export(self, name: str) -> Entity | None: ...

    @abstractmethod
    def used(self, name: str) -> Entity | None: ...
