"""Where an expression stands: its scope, and the names that constructs around it have bound."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import Node
from depana.frontends.fortran.semantics.arithmetic import folded
from depana.frontends.fortran.semantics.scope import MODULES
from depana.frontends.fortran.semantics.specification import Declaration
from depana.frontends.fortran.semantics.symbols import (
    Data,
    Designated,
    Entity,
    Scope,
    TypedValue,
    Unknown,
)
from depana.frontends.records import replace
from depana.frontends.source.missing import Gap

UNDECLARED: Final = Gap("not declared")


class NameContext:
    """The rules for designators and calls recurse through `value` and `designate`."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.routine: Scope = scope.routine
        self.bound: dict[str, Entity] = {}  # associate names, construct indexes and the like
        self.indirect = False  # within the body of a statement function
        self.implied_dos = 0  # around the expression in hand
        self.unsettled: frozenset[str] = frozenset()  # names that this statement is reading in
        self.inlined = 0  # how much longer statement functions have made this statement
        self.inline_depth = 0
        self.undeclared: dict[str, None] = {}
        self.escaping: set[str] = set()  # names that may be procedures, used but in a plain call
        self.calls_indirectly = False
        self._hosted: dict[str, Data] = {}
        self._names: dict[str, str] = {}  # the first that each variable went by

    def value(self, node: Node) -> TypedValue:
        raise NotImplementedError

    def designate(self, node: Node) -> Designated:
        raise NotImplementedError

    def find(self, name: str) -> Entity | None:
        """What `name` is declared or bound to be."""
        entity = self.bound.get(name) or self.scope.find(name)
        if isinstance(entity, Unknown) and name in self.routine.unit.indexes:
            return self._index(name, entity)
        return self.seen_from_here(entity) if isinstance(entity, Data) else entity

    def _index(self, name: str, unknown: Unknown) -> Data:
        """A DO variable is a scalar variable, wherever it is declared."""
        if unknown.data is not None and unknown.data.typed.type.kind is not ir.Kind.UNKNOWN:
            return self.seen_from_here(unknown.data)
        declaration = Declaration(name)
        implicit = self.scope.implicit_type(name)
        declaration.type = implicit if implicit.kind == "type" else Node("type", "integer")
        data = self._defined(declaration)
        variable = replace(data.variable, key=f"?{name}", storage=ir.Storage.GLOBAL)
        if unknown.data is not None:
            variable = replace(self.seen_from_here(unknown.data).variable, type=variable.type)
        return Data(variable, data.typed)

    def _defined(self, declaration: Declaration) -> Data:
        data = self.scope.surroundings.define(self.routine, declaration)
        assert isinstance(data, Data)
        return data

    def variable(self, name: str) -> Entity:
        """What `name` is where it has no arguments: implicitly a variable of the routine."""
        entity = self.find(name)
        if entity is not None:
            return entity
        gap = self.scope.any_gap()
        if gap:
            entity = self.scope.unknown(gap)
        elif self.routine.unit.kind in MODULES or self.scope.implicit_type(name).kind != "type":
            self.undeclared[name] = None
            entity = Unknown(UNDECLARED, ir.Reach.GLOBALS)
        else:
            entity = self.routine.entities[name] = self._defined(Declaration(name))
        if isinstance(entity, Unknown) and name in self.routine.unit.indexes:
            return self._index(name, entity)
        return entity

    def is_second_name(self, variable: ir.Variable) -> bool:
        """USE and COMMON can give one variable two names, and a clause would cover only one."""
        return self._names.setdefault(variable.key, variable.name) != variable.name

    def seen_from_here(self, data: Data) -> Data:
        """A host's variable is global to the routines in it, and its bounds are long evaluated."""
        owner, variable = data.owner, data.variable
        if owner is None or owner is self.routine or variable.constant:
            return data
        if variable.key not in self._hosted or variable.volatile:
            owner.shared.add(variable.key)
            for name in owner.specification.equivalent.get(variable.name, ()):
                other = owner.find(name)
                if isinstance(other, Data):
                    owner.shared.add(other.variable.key)
            dimensions = tuple(
                ir.Dimension(_if_constant(each.lower), _if_constant(each.upper))
                for each in data.dimensions
            )
            if data.dummy and dimensions:  # the last extent of an argument is no bound
                dimensions = (*dimensions[:-1], ir.Dimension(dimensions[-1].lower, None))
            own = () if data.pointer else dimensions
            variable = replace(variable, storage=ir.Storage.GLOBAL, dimensions=own)
            hosted = self._hosted[variable.key] = Data(variable, data.typed, dimensions)
            hosted.dummy, hosted.rank, hosted.contiguous = data.dummy, data.rank, data.contiguous
        return self._hosted[variable.key]


def _if_constant(bound: ir.Expr | None) -> ir.Expr | None:
    return None if folded(bound) is None else bound
