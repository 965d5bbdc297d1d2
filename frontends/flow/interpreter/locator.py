"""References as locations: subscripts, sections, and what pointers point to.

With k = i + 1 in the store, `a(k, 2:n)` is the region `a` and one step, [i + 1, e]. The atom `e`
stands for each of 2 to n. Invariant: a location holds every cell that the reference may touch, so a
subscript that has no single value, such as a vector, becomes an atom that may be anywhere.
"""

from __future__ import annotations

from depana.frontends.flow.interpreter.evaluation import AbstractEvaluator
from depana.frontends.flow.interpreter.shapes import Shapes
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.memory.locations import (
    FLAT,
    FOLLOW,
    INDEX,
    MEMBER,
    OVERLAID,
    Axis,
    Location,
    Origin,
    Step,
    Stride,
    flat_offset,
)
from depana.frontends.flow.memory.store import GIVEN, Target, set_type
from depana.frontends.flow.prepass.presets import Presets, is_constant
from depana.frontends.ir import (
    Constant,
    Expr,
    Index,
    Kind,
    Member,
    Opaque,
    Ref,
    Section,
    Storage,
    Type,
    Variable,
)
from depana.frontends.symbolic.arithmetic import as_offset
from depana.frontends.symbolic.formula import TRUE, all_of, any_of, at_most, below, equal
from depana.frontends.symbolic.linear import ONE, ZERO, Atom, Key, Linear, constant


class Locator:
    def __init__(self, state: InterpreterState, evaluator: AbstractEvaluator) -> None:
        self.state = state
        self.evaluator = evaluator
        self.shapes = Shapes(state, evaluator)
        self._addressed: dict[Key, Step] = {}  # the subscripts that an address was computed from
        # New storage, by the atom that a load gives while a store of its address is the latest.
        self.just_allocated: dict[int, Linear] = {}
        self._elements: dict[Key, Linear] = {}
        self._masks: dict[Key, Linear] = {}  # what all of a logical array holds, by its versions
        self._filled: set[Key] = set()  # variables, with the versions at which they hold constants
        self._presets: Presets | None = None
        self._stored: dict[int, Linear] = {}  # the loads, by number, that follow a constant's store

    def locate(self, ref: Ref) -> Location:
        base = ref.base
        path = ref.path
        if isinstance(base, Variable):
            location = self.state.location_of(base)
        else:
            location, path = self._dereferenced(ref, base)
        for selector in path:
            if isinstance(selector, Index):
                axes = self.shapes.axes(
                    ref, location, selector.dimensions, len(selector.subscripts)
                )
                location = location.then(self._index(selector, axes, len(location.steps)))
            else:
                kind = OVERLAID if selector.overlaid else MEMBER
                location = location.member(kind, selector.name, selector)
        return location

    # Pointers

    def _dereferenced(self, ref: Ref, pointer: Expr) -> tuple[Location, tuple[Index | Member, ...]]:
        """Where the pointer and the first subscripts lead, and the path that is left."""
        value = self.evaluator.value(pointer)
        target, offset = self.target_of(value, pointer)
        first = ref.path[0] if ref.path else None
        if not isinstance(first, Index) or not self.state.routine.conventions.pointer_arithmetic:
            return target.location, ref.path
        step = self._index(
            first, self.shapes.pointer_axes(pointer.type), len(target.location.steps)
        )
        location = self.moved(target, offset, step)
        if location is not None and len(location.steps) > len(target.location.steps):
            last = location.steps[-1]
            if len(last.values) == 1:
                last.start = self._addressed.get(value.terms())
        if first.bytewise and location is not None:
            location = self.as_bytes(target, location)
        return (self.somewhere_in(target), ()) if location is None else (location, ref.path[1:])

    def target_of(self, value: Linear, pointer: Expr) -> tuple[Target, Linear]:
        """What a pointer's value points into, and how many elements into it."""
        memory = self.state.memory
        address = memory.address_in(value)
        if address is None:
            address = self.state.atoms.derived("pointer", (value,))
            value = address.value
            if address.number not in memory.targets:
                memory.point(address, "memory", pointer)
        target, aliasing = memory.targets[address.number], self.state.aliasing
        region = target.location.region
        if aliasing.pointers is not None and region.pointer is None and not target.location.steps:
            region.pointer = aliasing.terms.value(pointer)
        return target, value.without(address)

    def moved(self, target: Target, offset: Linear, step: Step) -> Location | None:
        """The location of `step` counted from `offset` elements into the target, if it is known."""
        if not target.is_array:
            stays = all(value.equals(0) for value in [offset, *step.values])
            return target.location if stays else None
        axes = step.axes if target.axes is None else target.axes
        if step.kind == INDEX and offset.equals(0) and _same_rows(axes, step.axes):
            return target.location.then(step)
        inside = flat_offset(self.state.atoms, step, True)
        if inside is None:
            return None
        kind = INDEX if len(axes) == 1 and axes[0].low.equals(0) else FLAT
        return target.location.then(Step(kind, "", [offset.plus(inside)], axes))

    def as_bytes(self, target: Target, cells: Location) -> Location | None:
        """The cells, unless they may run on past the member of a record that is the target."""
        step, steps = cells.last_array_step(), target.location.steps
        if step is None:
            return cells
        step.bytewise = True
        if not steps or steps[-1].kind == FOLLOW:
            return cells
        atoms, size = self.state.atoms, ONE
        for axis in target.axes or []:
            if axis.extent is None:
                return cells  # a last member of any length
            size = atoms.multiply(size, axis.extent)
        offset = flat_offset(atoms, step, True)
        fits = offset is not None and self.state.proves(below(offset, size), offset)
        return cells if fits else None

    def somewhere_in(self, target: Target) -> Location:
        """An unknown cell of the whole object that holds the target."""
        return target.location.pointee().then(Step(FLAT, "", [self.anywhere("an offset")], []))

    def address(self, ref: Ref) -> Linear:
        state, location = self.state, self.locate(ref)
        step, offset = location.last_array_step(), ZERO
        if step is not None:
            location = location.parent()
            known = (
                None
                if step.strides
                else flat_offset(state.atoms, step, state.routine.conventions.row_major)
            )
            offset = state.unknown() if known is None or known.depth() > state.depth else known
            if not location.steps and location.region.variable is None:
                return self._noted(location.region.address.plus(offset), step)
        values = tuple(state.settled(location.values()))
        atom = state.atoms.derived(f"address of {location.outline()}", values)
        axes = None if step is None else step.axes
        state.memory.targets.setdefault(atom.number, Target(location, axes, step is not None))
        return self._noted(atom.value.plus(offset), step)

    def _noted(self, address: Linear, element: Step | None) -> Linear:
        if element is not None and element.kind == INDEX and len(element.values) > 1:
            self._addressed[address.terms()] = element
        return address

    # Contents

    def contents(self, ref: Ref, location: Location) -> Linear:
        """The value in a location: an unknown function of it and of the writes that reach it."""
        state = self.state
        entry = self._table_entry(ref, location)
        if entry is not None:
            return entry
        versions: list[Linear] = []
        if not (isinstance(ref.base, Variable) and ref.base.constant):
            versions = state.memory.versions(state.store, state.aliasing.footprint_of(ref))
        values, seen = [location.region.address], self.evaluator.arrays_seen
        for step in location.steps:
            for dimension, value in enumerate(step.values):
                stride = step.strides.get(dimension)
                if stride is not None:
                    self.evaluator.arrays_seen += 1
                    count = state.unknown() if stride.count is None else stride.count
                    values.extend([stride.first, count, constant(stride.step)])
                else:
                    values.append(value)
        if not location.steps and isinstance(ref.base, Variable) and ref.base.dimensions:
            self.evaluator.arrays_seen += 1
        is_single = seen == self.evaluator.arrays_seen
        value = self.loaded(location, values, versions, ref.type, ref.text, is_single)
        if ref.type.kind is not Kind.POINTER:
            return value
        last = ref.path[-1] if ref.path else None
        if isinstance(last, Member) and last.restrict:
            state.memory.targets[value.atoms[0].number].location.steps[
                -1
            ].restricted = f".{last.name}"
        return self.just_allocated.get(value.atoms[0].number, value)

    def loaded(
        self,
        location: Location,
        values: list[Linear],
        versions: list[Linear],
        element: Type,
        text: str,
        is_single: bool = True,
        of_elements: bool = False,
    ) -> Linear:
        """`values` select the cells, and `versions` date them. `of_elements`: one at a time."""
        state = self.state
        if self._masks and is_single and element.kind is Kind.LOGICAL:
            known = self._masks.get((location.outline(), *[each.key() for each in versions]))
            if known is not None:
                return known
        operands = tuple((values if of_elements else state.settled(values)) + versions)
        atom = state.atoms.derived(f"contents of {location.outline()}", operands, text)
        if atom.number in self._stored and element.kind in (Kind.INTEGER, Kind.LOGICAL):
            return self._stored[atom.number]
        if is_single and not versions:
            state.memory.origins[atom.number] = Origin(location, element, None)
        variable = location.region.variable
        is_given = variable is None or (variable.storage in GIVEN and not variable.constant)
        atom.is_load, atom.is_data = True, not self._is_preset(location, versions)
        if element.kind is Kind.INTEGER and location.steps and location.steps[-1].kind == INDEX:
            state.index_arrays.note(atom, location, text)
            if not atom.is_data and variable is not None and len(location.steps) == 1:
                self._choose_literal(atom, variable)
        atom.is_input = atom.is_input or (is_given and not versions)
        if element.kind is Kind.POINTER and atom.number not in state.memory.targets:
            behind = location.then(Step(FOLLOW, text, versions, []))
            behind.steps[-1].epoch = state.memory.epoch
            state.memory.targets[atom.number] = Target(behind, None, True)
        return set_type(atom, element)

    def _is_preset(self, location: Location, versions: list[Linear]) -> bool:
        """Whether the program's text alone gives it its value."""
        variable = location.region.variable
        if variable is None or location.follows:
            return False
        if variable.constant:
            return True
        if self._filled and (variable.key, *[each.key() for each in versions]) in self._filled:
            return True
        if variable.storage in GIVEN:
            return False
        if self._presets is None:
            self._presets = Presets(self.state.scan)
        return variable.key in self._presets.keys

    def _choose_literal(self, atom: Atom, variable: Variable) -> None:
        presets = self._presets
        if presets is not None and variable.key in presets.keys:
            values = [equal(atom.value, constant(each)) for each in presets.choices(variable)]
            if values:
                atom.is_data = True
                self.state.require(any_of(values))

    def note_filled(self, target: Ref, value: Expr) -> None:
        """After an assignment. `w = 0` leaves no data in `w`, until the next write."""
        variable, state = target.base, self.state
        if not isinstance(variable, Variable) or not is_constant(value):
            return
        for index in target.path:
            if not isinstance(index, Index):
                return
            if not all(isinstance(each, Section) for each in index.subscripts):
                return
        versions = state.memory.versions(state.store, state.aliasing.footprint_of(target))
        self._filled.add((variable.key, *[each.key() for each in versions]))

    def note_member(self, target: Ref, location: Location, value: Expr) -> None:
        """After an assignment. `a->m = 1` tells that component, until the next write."""
        state, base = self.state, target.base
        if not isinstance(value, Constant) or not isinstance(value.value, int):
            return
        if value.type != target.type or target.type.kind not in (Kind.INTEGER, Kind.LOGICAL):
            return
        if target.type.atomic or (isinstance(base, Variable) and base.volatile):
            return
        steps, values = location.steps, location.values()
        if (
            not steps
            or steps[-1].kind != MEMBER
            or any(s.strides or s.kind == OVERLAID for s in steps)
        ):
            return
        versions = state.memory.versions(state.store, state.aliasing.footprint_of(target))
        if versions and all(each.depth() <= state.depth for each in values):
            load = self.loaded(location, values, versions, target.type, target.text).as_atom()
            if load is not None:
                self._stored[load.number] = constant(value.value)

    def note_uniform(self, target: Ref, value: Expr) -> None:
        """After an assignment. `mask(:) = .true.` tells each element, until the next write."""
        state, variable = self.state, target.base
        if not isinstance(value, Constant) or not isinstance(variable, Variable):
            return
        index = target.path[0] if len(target.path) == 1 else None
        if not isinstance(index, Index) or any(each != Section() for each in index.subscripts):
            return
        footprint = state.aliasing.footprint_of(target)
        is_own = variable.storage is Storage.LOCAL and footprint.private_object() is not None
        if is_own and not variable.volatile and isinstance(value.value, int):
            cells = state.location_of(variable).then(
                Step(INDEX, "", [ZERO] * len(index.subscripts), [])
            )
            versions = [each.key() for each in state.memory.versions(state.store, footprint)]
            self._masks[(cells.outline(), *versions)] = constant(value.value)

    def _table_entry(self, ref: Ref, location: Location) -> Linear | None:
        if not isinstance(ref.base, Variable) or not ref.base.table or len(location.steps) != 1:
            return None
        step = location.steps[0]
        if step.strides or len(step.axes) != 1 or step.values[0].depth() > self.state.depth:
            return None
        offset = step.values[0].minus(step.axes[0].low)
        return self.state.atoms.entry(ref.base.table, offset, ref.text)

    # Subscripts

    def anywhere(self, name: str = "") -> Linear:
        """A subscript that may take many values in one statement."""
        return self.state.atoms.leaf(self.state.depth + 1, name).value

    def element(self, low: Linear | None, high: Linear | None, slot: int) -> Linear:
        """A subscript that takes each value in a range. One reference needs a slot for each."""
        if low is not None and high is not None and low.same(high):
            return low
        depth = self.state.depth + 1
        key = (
            depth,
            slot,
            None if low is None else low.key(),
            None if high is None else high.key(),
        )
        value = self._elements.get(key)
        if value is None:
            atom = self.state.atoms.leaf(depth)
            value = self._elements[key] = atom.value
            atom.low, atom.high, atom.dense, atom.modelled = low, high, True, True
            above = TRUE if low is None else at_most(low, value)
            atom.definition = all_of([above, TRUE if high is None else at_most(value, high)])
        return value

    def _index(self, index: Index, axes: list[Axis], position: int) -> Step:
        step = Step(INDEX, "", [], axes)
        for dimension, subscript in enumerate(index.subscripts):
            if isinstance(subscript, Section):
                axis = axes[dimension] if dimension < len(axes) else Axis(ONE, None)
                self._section(step, subscript, axis, slot_of(position, dimension))
            else:
                value = self.evaluator.scalar(subscript)
                if value is None or isinstance(subscript, Opaque):
                    self.evaluator.arrays_seen += 1
                    value = self.anywhere(_described(subscript))
                    value.atoms[0].missing = _missing_for(subscript)
                step.values.append(as_offset(self.state.atoms, value))
        # Only an address has fewer subscripts than dimensions: that of the first element.
        step.values.extend([axis.low for axis in axes[len(step.values) :]])
        return step

    def _section(self, step: Step, section: Section, axis: Axis, slot: int) -> None:
        number = self.evaluator.number
        first = axis.low if section.first is None else number(section.first)
        last = axis.high() if section.last is None else number(section.last)
        stride = ONE if section.step is None else number(section.step)
        size = 0 if stride.atoms else stride.constant
        turns: Linear | None = None
        if size and last is not None:
            span = last.minus(first).times(1 if size > 0 else -1)
            turns = self.state.atoms.floor_divided(span, abs(size))
        if size == 1:
            value = self.element(first, last, slot)
        elif size:
            value = first.plus(self.element(ZERO, turns, slot), size)
        else:
            value = self.anywhere("a section with a variable stride")
        count = None if turns is None else turns.shifted(1)
        step.strides = {**step.strides, len(step.values): Stride(first, size, count)}
        step.values.append(value)


def slot_of(position: int, dimension: int) -> int:
    return 16 * position + dimension


def _missing_for(subscript: Expr) -> str:
    return subscript.missing if isinstance(subscript, Opaque) else ""


def _described(subscript: Expr) -> str:
    return subscript.reason if isinstance(subscript, Opaque) else "an array as a subscript"


def _same_rows(one: list[Axis], other: list[Axis]) -> bool:
    if len(one) != len(other):
        return False
    for first, second in zip(one[1:], other[1:], strict=True):
        if first.extent is None or second.extent is None or not first.extent.same(second.extent):
            return False
    return True
