"""Names to entities: a scope's own declarations, then what it USEs, then its host.

Entities are made when first asked for. A module's scope holds nothing that depends on who asked,
so it can be remembered from file to file.

In a routine with `use m, only: y => x`, `y` is the entity that m exports as `x`. `x` itself is
sought in the host.
"""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import ABSENT, Node, Statement
from depana.frontends.fortran.parsing.units import PROCEDURES, ScopingUnit, unread_node
from depana.frontends.fortran.semantics.builtin_modules import builtin_export, is_builtin_module
from depana.frontends.fortran.semantics.specification import Specification
from depana.frontends.fortran.semantics.symbols import (
    Data,
    DerivedType,
    Entity,
    Generic,
    Procedure,
    Scope,
    Surroundings,
    Unknown,
)
from depana.frontends.records import replace
from depana.frontends.source.missing import Gap, missing_module

MODULES: Final = ("module", "submodule")
_DEFAULT_TYPES: Final = {
    letter: Node("type", "integer" if letter in "ijklmn" else "real")
    for letter in "abcdefghijklmnopqrstuvwxyz"
}


class UnitScope(Scope):
    def __init__(self, unit: ScopingUnit, host: Scope | None, surroundings: Surroundings) -> None:
        self.unit = unit
        self.host = host
        self.surroundings = surroundings
        self.specification = Specification(unit)
        outer = host.key if host else surroundings.path
        name = unit.name if unit.kind != "block" else f"block{unit.header.place.serial}"
        self.key = f"{outer}::{name}"
        self.routine = host.routine if host and unit.kind == "block" else self
        self.entities = {}
        self.shared = set()
        self.layouts = {}
        self.is_interface = False
        self._exports: dict[str, Entity | None] = {}
        self._gap: Gap | None = None
        self._has_sought_gap = False
        self._started = False
        self._namelist_members: set[str] | None = None
        surroundings.scopes.append(self)

    def release(self) -> None:
        super().release()
        self._exports = {}

    def namelist_members(self) -> set[str]:
        if self._namelist_members is None:
            self._namelist_members = _namelist_members(self.unit)
        return self._namelist_members

    def child(self, unit: ScopingUnit) -> Scope:
        return UnitScope(unit, self, self.surroundings)

    def implicit_type(self, name: str) -> Node:
        rules = self.specification.implicit
        if name[0] in rules or self.specification.implicit_none:
            return rules.get(name[0], ABSENT)
        if self.host is None or self.is_interface or self.unit.kind == "submodule":
            return _DEFAULT_TYPES.get(name[0], ABSENT)
        return self.host.implicit_type(name)

    def module_of(self, use: Statement) -> Scope | None:
        words = [node.value for node in use.head]
        return None if "intrinsic" in words else self.surroundings.find_module(use.name)

    def gap(self) -> Gap | None:
        if not self._has_sought_gap:
            self._has_sought_gap = True
            self._gap = self.specification.gap  # also ends a circle of USE statements
            if self.unit.kind == "submodule" and self.host is None:
                self._gap = missing_module(self.unit.header.statement.head[0].value)
            for use in self.specification.wholesale:
                self._gap = self._gap or self._gap_behind(use)
        return self._gap

    def _gap_behind(self, use: Statement) -> Gap | None:
        module = self.module_of(use)
        if module is None:
            return None if is_builtin_module(use.name) else missing_module(use.name)
        return None if module.specification.private else module.gap()

    def unknown(self, gap: Gap, data: Data | None = None) -> Unknown:
        scope: Scope | None = self
        while scope is not None and scope.unit.kind not in MODULES:
            if scope.specification.gap:
                return Unknown(gap, ir.Reach.EVERYTHING, data)
            scope = scope.host
        return Unknown(gap, ir.Reach.GLOBALS, data)

    def any_gap(self) -> Gap | None:
        return self.gap() or (self.host.any_gap() if self.host else None)

    def find(self, name: str) -> Entity | None:
        if name in self.entities:
            return self.entities[name]
        if not self._started:
            self._started = True
            # In order, so that a long chain of constants is no deep recursion.
            for declaration in list(self.specification.declarations.values()):
                if "parameter" in declaration.attributes:
                    self.find(declaration.name)
            return self.find(name)
        self.entities[name] = Unknown(Gap("its own definition"), ir.Reach.GLOBALS)
        try:
            found = self._search(name)
        finally:
            del self.entities[name]
        if found is not None or self.unit.kind in MODULES:
            self.entities[name] = found
        return found

    def find_outside(self, name: str) -> Entity | None:
        used = self.used(name)
        if self.host is None or not (used is None or isinstance(used, Generic)):
            return used
        if self.specification.imports is not None and name not in self.specification.imports:
            return used
        hosted = self.host.find(name)
        if used is not None:
            return _merged(used, hosted) if isinstance(hosted, Generic) else used
        if hosted is not None and (gap := self.gap()):
            return self.unknown(gap, hosted if isinstance(hosted, Data) else None)
        return hosted

    def _search(self, name: str) -> Entity | None:
        specifics = self.specification.generics.get(name)
        if specifics is None:
            return self.own(name) or self.find_outside(name)
        generic = Generic(tuple((self, specific) for specific in specifics))
        generic.complete = not self.any_gap()
        own = self.own(name)
        return _merged(generic, own if isinstance(own, DerivedType) else self.find_outside(name))

    def own(self, name: str) -> Entity | None:
        specification = self.specification
        declaration = specification.declarations.get(name)
        if declaration is not None:
            return self.surroundings.define(self, declaration)
        unit = specification.units.get(name)
        if unit is None:
            is_recursion = name == self.unit.name and self.unit.kind in PROCEDURES and not self.host
            return Procedure(name, name, self, self.unit) if is_recursion else None
        if unit.kind == "type":
            return DerivedType(self.child(unit))
        return Procedure(name, self.key_of(unit), self, unit)

    def key_of(self, unit: ScopingUnit) -> str:
        words = [node.value for node in unit.header.statement.head if node.kind == "keyword"]
        if unread_node(unit.header.statement) is not None:
            return ""
        if unit.kind == "procedure" or "module" in words:
            ancestor: Scope = self
            while ancestor.host is not None:
                ancestor = ancestor.host
            return f"{ancestor.key}::{unit.name}"
        if unit.name in self.specification.interfaces:
            return "" if "bind" in words else unit.name
        return f"{self.key}::{unit.name}"

    def is_internal(self) -> bool:
        return self.unit.kind in PROCEDURES or self.unit.kind == "program"

    def export(self, name: str) -> Entity | None:
        if name not in self._exports:
            self._exports[name] = None  # also ends a circle of USE statements
            private = self.specification.access.get(name, self.specification.private)
            found = None if private else self.find(name)
            is_declared = not private and name in self.specification.access
            if found is None and is_declared and (gap := self.gap()):
                found = Unknown(gap, ir.Reach.GLOBALS)
            self._exports[name] = found
        return self._exports[name]

    def used(self, name: str) -> Entity | None:
        found: Entity | None = None
        for use, remote in self.specification.listed.get(name, ()):
            offered = self._imported(use, remote, True)
            if isinstance(offered, Data) and name != remote:
                offered = offered.with_variable(replace(offered.variable, name=name))
            found = offered if found is None else _merged(found, offered)
        for use in self.specification.wholesale:
            if (use.name, name) not in self.specification.renamed:
                offered = self._imported(use, name, False)
                found = offered if found is None else _merged(found, offered)
        if isinstance(found, Data) and name in self.namelist_members():
            return _in_namelist(found)
        return found

    def _imported(self, use: Statement, name: str, listed: bool) -> Entity | None:
        module = self.module_of(use)
        if module is not None:
            found = module.export(name)
            if found is None and listed:
                gap = module.gap() or Gap(f"module {use.name}, which does not export it")
                return Unknown(gap, ir.Reach.GLOBALS)
            return found
        if is_builtin_module(use.name):
            return builtin_export(use.name, name, listed)
        return Unknown(missing_module(use.name), ir.Reach.GLOBALS) if listed else None


def _namelist_members(unit: ScopingUnit) -> set[str]:
    groups = [
        group for each in unit.declarations if each.kind == "namelist" for group in each.items
    ]
    names = {member.value for group in groups for member in group.children}
    for inner in unit.contained:
        if theirs := _namelist_members(inner):
            declared = Specification(inner)
            names |= theirs - declared.declarations.keys() - declared.listed.keys()
    return names


def _in_namelist(data: Data) -> Data:
    return data.with_variable(replace(data.variable, in_namelist=True))


def _merged(first: Entity, second: Entity | None) -> Entity:
    """One name reached in two ways. Only generics add up; anything else is the same thing twice."""
    if isinstance(first, Data) and isinstance(second, Data) and second.variable.in_namelist:
        return _in_namelist(first)
    if not isinstance(first, Generic):
        return _merged(second, first) if isinstance(second, Generic) else first
    merged = Generic(first.specifics)
    merged.record = second if isinstance(second, DerivedType) else first.record
    merged.complete = first.complete and not isinstance(second, Unknown)
    if isinstance(second, Generic):
        merged.specifics += tuple(each for each in second.specifics if each not in first.specifics)
        merged.record = first.record or second.record
        merged.complete = first.complete and second.complete
    return merged
