"""What is known of the contents of memory at a point.

Integer, logical and pointer scalars have *values*. Every write also gives its footprint a new
*version*, an atom. What is loaded from elsewhere is an unknown function of its location and of the
versions of all footprints that overlap it. So two loads of `idx(j)` are one atom until `idx` is
written, and in a loop that does not write `idx` that atom varies only as `j` does.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.guards import DEAD, Guard, join
from depana.frontends.flow.memory.aliasing import (
    EVERYTHING,
    NEVER,
    UNLESS_ASSUMED,
    Aliasing,
    Footprint,
    overlap,
    promise_parts,
)
from depana.frontends.flow.memory.footprint_index import FootprintIndex
from depana.frontends.flow.memory.locations import Axis, Location, Origin, Region
from depana.frontends.flow.memory.table import Table
from depana.frontends.ir import Expr, Kind, Storage, Type, Variable
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import VALUE_OF, Atoms
from depana.frontends.symbolic.formula import Formula, within
from depana.frontends.symbolic.linear import Atom, Linear

# Where a caller may have put any value.
GIVEN: Final = (Storage.VALUE, Storage.REFERENCE, Storage.GLOBAL)
MANY_PATHS: Final = 64
_FEW: Final = 8


@mypyc_attr(acyclic=True)
class _Version:
    """Nine in ten date no load, so the atom is made only when it is asked for."""

    def __init__(self, number: int, depth: int) -> None:
        self.number = number
        self.depth = depth
        self.value: Linear | None = None


@mypyc_attr(acyclic=True)
class SymbolicStore:
    """Its tables are by the slots that `Memory` gives to scalars and to footprints."""

    def __init__(self, guard: Guard, values: Table, versions: Table) -> None:
        self.guard = guard
        self.values = values
        self.versions = versions

    def under(self, guard: Guard) -> SymbolicStore:
        return SymbolicStore(guard, self.values.copy(), self.versions.copy())


def blank_store(guard: Guard) -> SymbolicStore:
    return SymbolicStore(guard, Table([]), Table([]))


def _differences(one: SymbolicStore, other: SymbolicStore) -> int:
    return len(one.values.differences(other.values) + one.versions.differences(other.versions))


@mypyc_attr(acyclic=True)
class _Scalar:
    def __init__(self, variable: Variable, footprint: Footprint, slot: int) -> None:
        self.variable = variable
        self.footprint = footprint
        self.slot = slot


@mypyc_attr(acyclic=True)
class Target:
    """What an address atom points to: the start of the array `location`, or that one object."""

    def __init__(self, location: Location, axes: list[Axis] | None, is_array: bool) -> None:
        self.location = location
        self.axes = axes  # of a declared array; None where only the pointer's type tells
        self.is_array = is_array


def limits_of(element: Type) -> tuple[int, int] | None:
    if element.kind is not Kind.INTEGER or not element.bits:
        return None
    size = 1 << element.bits
    return (-(size >> 1), (size >> 1) - 1) if element.signed else (0, size - 1)


def set_type(atom: Atom, element: Type) -> Linear:
    """Records what an unknown value's type says of it."""
    limits = atom.limits = limits_of(element)
    if limits is not None and element.wraps and atom.definition is None:
        atom.definition = within(atom.value, limits[0], limits[1])
    return atom.value


class Memory:
    """The operations on the states of one routine."""

    def __init__(self, atoms: Atoms, aliasing: Aliasing, assume_no_alias: bool) -> None:
        self.atoms = atoms
        self.aliasing = aliasing
        self.targets: dict[int, Target] = {}
        self.inputs: dict[int, Variable] = {}  # atoms that are a variable's value on entry
        self.versioned: dict[int, Footprint] = {}  # by the number of each version
        self.origins: dict[int, Origin] = {}  # those that are another value on entry
        self.fixed: dict[str, Linear] = {}  # the indexes of the DO loops around this point
        self.epoch = 0  # counts the exchanges of pointers that the walk has passed
        self._assume_no_alias = assume_no_alias
        self._scalars: list[_Scalar] = []  # those that have had a value, by slot
        self._by_key: dict[str, _Scalar] = {}
        self._exposed: list[_Scalar] = []  # those that may have another name
        self._exposed_index = FootprintIndex()
        self._written: dict[Footprint, int] = {}  # with their slots
        self._written_privately: dict[int, list[Footprint]] = {}
        self._by_member: dict[int, FootprintIndex] = {}  # of those, where an object has many
        self._written_openly = FootprintIndex()
        self._written_everywhere: list[Footprint] = []
        self._overlapping: dict[Footprint, list[Footprint]] = {}
        self._compared: dict[Footprint, int] = {}

    def _scalar(self, variable: Variable) -> _Scalar:
        scalar = self._by_key.get(variable.key)
        if scalar is None:
            footprint = self.aliasing.footprint_of_variable(variable)
            scalar = self._by_key[variable.key] = _Scalar(variable, footprint, len(self._scalars))
            self._scalars.append(scalar)
            if footprint.private_object() is None:
                self._exposed.append(scalar)
                self._exposed_index.add(footprint)
        return scalar

    def _interferes(self, write: Footprint, read: Footprint) -> bool:
        relation = overlap(write, read)
        if relation != UNLESS_ASSUMED or not self._assume_no_alias:
            return relation != NEVER
        return not promise_parts(write, read)

    def _writes_reaching(self, read: Footprint) -> list[Footprint]:
        obj = read.private_object()
        if obj is not None:
            own = self._private_writes(obj.number, read) + self._written_everywhere
            return [write for write in own if overlap(write, read) != NEVER]
        found = self._overlapping.setdefault(read, [])
        writes, compared = self._written_openly.footprints, self._compared.get(read, 0)
        if compared < len(writes):
            for position in self._written_openly.near(read, compared):
                if self._interferes(writes[position], read):
                    found.append(writes[position])
            self._compared[read] = len(writes)
        return found

    def _private_writes(self, number: int, read: Footprint) -> list[Footprint]:
        writes = self._written_privately.get(number, [])
        if len(writes) <= _FEW:
            return writes
        if number not in self._by_member:
            self._by_member[number] = FootprintIndex()
        index = self._by_member[number]
        for write in writes[len(index.footprints) :]:
            index.add(write)
        return index.neighbours(read)

    def versions(
        self, store: SymbolicStore, read: Footprint, shape_only: bool = False
    ) -> list[Linear]:
        found: list[Linear] = []
        for write in self._writes_reaching(read):
            version: _Version | None = store.versions.get(self._written[write])
            if version is not None and (write.reshapes or not shape_only):
                found.append(version.value or self._made(version, write))
        return found

    def clobber(self, store: SymbolicStore, write: Footprint, depth: int) -> None:
        """Forgets all that a write with this footprint may change."""
        obj = write.private_object()
        if write not in self._written:
            self._written[write] = len(self._written)
            if obj is not None:
                self._written_privately.setdefault(obj.number, []).append(write)
            else:
                self._written_openly.add(write)
                if write.reach == EVERYTHING:
                    self._written_everywhere.append(write)
        self._renew(store, self._written[write], depth)
        if obj is not None:
            assert obj.variable is not None
            own = self._by_key.get(obj.variable.key)
            if own is not None:
                store.values.put(own.slot, None)
            return
        reached = self._scalars if write.reach == EVERYTHING else self._exposed
        if not write.reach and len(reached) > _FEW:
            reached = [reached[position] for position in self._exposed_index.near(write)]
        for scalar in reached:
            is_known = store.values.get(scalar.slot) is not None
            if is_known and write in self._writes_reaching(scalar.footprint):
                store.values.put(scalar.slot, None)

    def _renew(self, store: SymbolicStore, slot: int, depth: int) -> None:
        store.versions.put(slot, _Version(self.atoms.reserve(), depth))

    def _made(self, version: _Version, write: Footprint) -> Linear:
        atom = self.atoms.numbered(version.number, version.depth, "")
        atom.is_data = True
        self.versioned[atom.number] = write
        version.value = atom.value
        return atom.value

    def assign(self, store: SymbolicStore, variable: Variable, value: Linear, depth: int) -> None:
        scalar = self._scalar(variable)
        if scalar.footprint.private_object() is None:
            self.clobber(store, scalar.footprint, depth)
        store.values.put(scalar.slot, value)

    def known(self, store: SymbolicStore, variable: Variable) -> Linear | None:
        """The value that it was last given or found to have, if it still has that."""
        scalar = self._by_key.get(variable.key)
        value: Linear | None = None if scalar is None else store.values.get(scalar.slot)
        return value

    def lookup(self, store: SymbolicStore, variable: Variable) -> Linear:
        key = variable.key
        value = self.fixed.get(key)
        if value is not None:
            return value
        scalar = self._scalar(variable)
        known: Linear | None = store.values.get(scalar.slot)
        if known is not None:
            return known
        versions = [] if variable.constant else self.versions(store, scalar.footprint)
        atom = self.atoms.derived(VALUE_OF + key, tuple(versions), variable.name)
        if not versions:
            self.inputs[atom.number] = variable
            atom.is_input = variable.storage in GIVEN and not variable.constant
            atom.is_data = atom.is_input and variable.type.kind is not Kind.INTEGER
        if variable.type.kind is Kind.POINTER and atom.number not in self.targets:
            if versions:
                self.point(atom, variable.name, variable)
            else:
                region = self.point(atom, variable.name, variable)
                region.entry_of, region.epoch = variable, 0
                region.objects = [self.aliasing.entry_target_of(variable)]
        if not variable.constant:
            store.values.put(scalar.slot, atom.value)
        return set_type(atom, variable.type)

    def point(self, address: Atom, name: str, pointer: Variable | Expr) -> Region:
        """Makes the atom the address of a region of its own."""
        if isinstance(pointer, Variable):
            objects = self.aliasing.targets_of_variable(pointer)
        else:
            objects = self.aliasing.targets_of(pointer)
        region = Region(f"*{address.number}", name, objects or [self.aliasing.loaded])
        region.address, region.source, region.epoch = address.value, pointer, self.epoch
        self.targets[address.number] = Target(Location(region, []), None, True)
        return region

    def address_in(self, pointer: Linear) -> Atom | None:
        """The one atom of a pointer's value that is an address; the rest is an offset from it."""
        found = [atom for atom in pointer.atoms if atom.number in self.targets]
        return found[0] if len(found) == 1 and pointer.coefficient(found[0]) == 1 else None

    def join(self, one: SymbolicStore, other: SymbolicStore, depth: int) -> SymbolicStore:
        """The store where two paths meet. It may be one of the two."""
        if one.guard is DEAD or other.guard is DEAD:
            return other if one.guard is DEAD else one
        guard, came_by_one = join(self.atoms, depth, one.guard, other.guard)
        joined = one.under(guard)
        for slot in one.values.differences(other.values):
            variable = self._scalars[slot].variable
            first, second = self.lookup(one, variable), self.lookup(other, variable)
            joined.values.put(slot, self._merged(variable, came_by_one, first, second, depth))
        for slot in one.versions.differences(other.versions):
            self._renew(joined, slot, depth)
        return joined

    def join_all(self, stores: list[SymbolicStore], depth: int) -> SymbolicStore:
        """From the last to the first. A join costs a step for each slot that either side has set.

        So where very many paths set different variables, the rest are joined in pairs, and again.
        """
        waiting, joined = stores[:-1], stores[-1]
        while waiting:
            if len(waiting) > MANY_PATHS and _differences(waiting[-1], joined) > MANY_PATHS:
                while len(waiting) > 1:
                    pairs = [waiting[k : k + 2] for k in range(0, len(waiting), 2)]
                    waiting = [self.join_all(each, depth) for each in pairs]
            joined = self.join(waiting.pop(), joined, depth)
        return joined

    def _merged(
        self, variable: Variable, condition: Formula, first: Linear, second: Linear, depth: int
    ) -> Linear:
        if first.same(second):
            return first
        if variable.type.kind is not Kind.POINTER:
            return self.atoms.choose(condition, first, second, variable.name)
        address = self.address_in(first)
        if address is not None and address is self.address_in(second):
            offset = self.atoms.choose(condition, first.without(address), second.without(address))
            return address.value.plus(offset)
        unknown = self.atoms.leaf(depth, variable.name)
        self.point(unknown, variable.name, variable)
        return unknown.value
