"""Where an effect of a callee falls in the memory of its caller.

The callee's regular sections are put in the caller's terms. If `halve(v, n)` writes v(1:n), then
`call halve(a(:, j), n)` writes a(1:n, j), and `call halve(a(1, j), n)`, which passes an element and
all that follows it in memory, writes the n cells from the offset of a(1, j).
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.effects import Component, Effect, RegularSection
from depana.frontends.flow.interpreter.actuals import Actuals, alike
from depana.frontends.flow.memory.locations import (
    FLAT,
    FOLLOW,
    INDEX,
    Axis,
    Location,
    Step,
    flat_offset,
    flat_step,
)
from depana.frontends.flow.memory.store import Target
from depana.frontends.ir import Address, Dimension, Expr, Kind, Ref, Type, Variable
from depana.frontends.records import mypyc_attr, replace
from depana.frontends.symbolic.formula import all_of, at_most, below
from depana.frontends.symbolic.linear import ZERO, Linear
from depana.frontends.symbolic.proving import refutes

# Element slots that no subscript of an argument has.
FIRST_SLOT: Final = 1000
_POINTER: Final = Type(Kind.POINTER)


@mypyc_attr(acyclic=True)
class EffectTranslator:
    """Places one effect."""

    def __init__(self, actuals: Actuals) -> None:
        self.actuals = actuals
        self.state = actuals.state
        self.locator = actuals.locator
        self.exact = True  # whether it was placed without loss
        self.typed = False  # whether its pointer points to the type that the callee declares
        self.followed = 0  # how many of its pointers were
        self.slot = FIRST_SLOT

    def _range(self, low: Linear | None, high: Linear | None) -> Linear:
        self.slot += 1
        self.exact = self.exact and low is not None and high is not None
        return self.locator.element(low, high, self.slot)

    def _dimension(self, section: RegularSection, k: int) -> Linear:
        turn = self._range(
            self.actuals.bound(section.lows[k]), self.actuals.bound(section.highs[k])
        )
        if section.stride is None:
            return turn
        stride, self.exact = self.actuals.input(section.stride), False
        if stride is None:
            return self._range(None, None)
        return self.state.atoms.multiply(stride, turn)

    def _step(self, section: RegularSection, axes: list[Axis]) -> Step:
        values = [self._dimension(section, k) for k in range(len(section.lows))]
        return Step(FLAT if section.flat else INDEX, "", values, axes)

    def below(
        self,
        location: Location,
        steps: tuple[RegularSection | Component, ...],
        variable: Variable | None,
    ) -> Location:
        for step in steps:
            if isinstance(step, Component) and step.kind == FOLLOW:
                location = self._followed(location)
            elif isinstance(step, Component):
                location = location.member(step.kind, step.name, step.member)
            else:
                axes: list[Axis] = []
                if variable is not None and not location.steps and not variable.allocatable:
                    axes = self.locator.shapes.of_variable(variable)
                location = location.then(self._step(step, axes))
        return location

    def _followed(self, pointer: Location) -> Location:
        state = self.state
        members = [step.name for step in pointer.steps[len(pointer.pointee().steps) :] if step.name]
        objects = state.objects_at(pointer)
        footprint = state.aliasing.footprint(
            objects, _POINTER, members[-1] if members else "", True
        )
        name = " of ".join([*members[-1:], pointer.region.name])
        self.followed += 1
        step = Step(FOLLOW, name, state.memory.versions(state.store, footprint), [])
        step.epoch = state.memory.epoch
        return pointer.then(step)

    def pointee(self, pointer: Expr, value: Linear | None, effect: Effect) -> Location:
        locator = self.locator
        target, offset = locator.target_of(value or self.state.unknown(), pointer)
        first = effect.steps[0] if effect.steps else None
        self.typed = self._points_alike(pointer.type, effect) and not effect.bytewise
        if first is not None and self._points_alike(pointer.type, effect):
            if not self.state.routine.conventions.pointer_arithmetic:
                return self.below(target.location, effect.steps, None)
            if isinstance(first, RegularSection):
                axes = [Axis(ZERO, self.actuals.bound(extent)) for extent in first.extents]
                step = self._step(first, axes)
                rows = locator.shapes.pointer_axes(pointer.type)
                moved = locator.moved(
                    Target(target.location, target.axes or rows, target.is_array), offset, step
                )
                if moved is not None and effect.bytewise:
                    moved = locator.as_bytes(target, moved)
                    if moved is not None:
                        return self.below(moved, effect.steps[1:], None)
                if moved is not None:
                    return self.below(self._in_rows(pointer, step, moved), effect.steps[1:], None)
        self.exact = False
        # C lets a callee get from a member to the record around it.
        return (
            target.location.pointee()
            if self.state.routine.conventions.pointer_arithmetic
            else target.location
        )

    def _in_rows(self, pointer: Expr, step: Step, flat: Location) -> Location:
        """With the subscripts of `u[i][j]` kept apart, if the callee stays within that row."""
        state, last = self.state, flat.last_array_step()
        if not isinstance(pointer, Address) or last is None or len(last.values) > 1:
            return flat
        recording, state.recording = state.recording, False
        element = self.locator.locate(pointer.target).last_array_step()
        state.recording = recording
        if element is None or element.kind != INDEX or len(element.axes) != len(element.values):
            return flat
        if len(element.values) == 1:
            return flat
        last.start = element
        moving = len(element.values) - len(step.values)  # the dimension that the callee steps in
        if moving < 0 or step.kind != INDEX or element.strides:
            return flat
        for k in range(1, len(step.values)):
            own, theirs = element.axes[moving + k].extent, step.axes[k].extent
            if own is None or theirs is None or not own.same(theirs):
                return flat
            if not element.values[moving + k].equals(0):
                return flat
        value, high = element.values[moving].plus(step.values[0]), element.axes[moving].high()
        stays = moving == 0 or step.values[0].equals(0)
        if not stays and high is not None:
            stays = state.proves(all_of([at_most(ZERO, value), at_most(value, high)]), ZERO)
            # A callee that runs on by a fixed length is meant to. Else a proof keeps to the row.
            ends = [atom.high for atom in step.values[0].atoms]
            if any(end is None or end.atoms for end in ends):
                last.room = [value, high.minus(value)]
        values = [*element.values[:moving], value, *step.values[1:]]
        return flat.parent().then(Step(INDEX, "", values, element.axes)) if stays else flat

    def _points_alike(self, pointer: Type, effect: Effect) -> bool:
        target, parameters = effect.target, self.actuals.summary.parameters
        declared = parameters[target] if isinstance(target, int) and parameters else target
        if not isinstance(declared, Variable) or pointer.target is None:
            return False
        return declared.type.target is not None and alike(pointer.target, declared.type.target)

    def passed(self, place: Location, actual: Ref, position: int, effect: Effect) -> Location:
        """Where an effect on a parameter falls within the cells that were passed for it."""
        parameters = self.actuals.summary.parameters
        dummy = None if parameters is None else parameters[position]
        last = place.last_array_step()
        is_element = last is not None and not any(step.strides for step in place.steps)
        argument = self.actuals.arguments[position]
        if dummy is None and argument is not None and argument.scalar:
            return place
        if dummy is None or not alike(dummy.type, actual.type):
            self.exact = dummy is None and not place.steps and not _dimensions_of(actual)
            return self._onward(place, last) if last is not None and is_element else place
        if not dummy.dimensions:
            whole_array = last is None and bool(_dimensions_of(actual))
            return place if whole_array else self.below(place, effect.steps, None)
        section = effect.steps[0] if effect.steps else None
        moved: Step | None = None
        if (
            last is not None
            and last.kind == INDEX
            and isinstance(section, RegularSection)
            and not section.flat
        ):
            if section.stride is not None:
                section = self._without_stride(section) or section
            if is_element and section.stride is not None:
                moved = self._in_strides(last, section)
            elif is_element:
                moved = self._from_element(last, section)
            elif last.strides and not any(step.strides for step in place.steps[:-1]):
                moved = self._in_section(last, section, dummy.assumed_shape)
        if moved is not None:
            return self.below(place.parent().then(moved), effect.steps[1:], None)
        self.exact = self.exact and not effect.steps and not is_element and dummy.allocatable
        return self._onward(place, last) if last is not None and is_element else place

    def _onward(self, place: Location, last: Step) -> Location:
        """The element and all that follows it: there the slowest subscript is no less."""
        values = [self._range(None, None) for _ in last.values[:-1]]
        values.append(self._range(last.values[-1], None))
        return place.parent().then(Step(last.kind, "", values, last.axes))

    def _in_section(
        self, passed: Step, section: RegularSection, assumed_shape: bool
    ) -> Step | None:
        dimensions = sorted(passed.strides)
        if len(dimensions) != len(section.lows):
            return None
        values, room = list(passed.values), list[Linear]()
        for k, dimension in enumerate(dimensions):
            stride = passed.strides[dimension]
            if not assumed_shape and k < len(dimensions) - 1:
                extent = self.actuals.bound(section.extents[k])
                if extent is None or stride.count is None or not extent.same(stride.count):
                    return None
            low, high = self.actuals.bound(section.lows[k]), self.actuals.bound(section.highs[k])
            if high is not None and stride.count is not None:
                room.append(stride.count.minus(high).shifted(-1))
            room.extend([] if low is None else [low])
            if k in section.complete and assumed_shape:
                continue
            if section.stride is not None and stride.step == 1 and len(values) == 1:
                values[dimension] = stride.first.plus(self._dimension(section, k))
            elif low is None or high is None or stride.step == 0 or section.stride is not None:
                self.exact = False
            elif stride.step == 1:
                values[dimension] = self._range(stride.first.plus(low), stride.first.plus(high))
            else:
                values[dimension] = stride.first.plus(self._range(low, high), stride.step)
        step = Step(INDEX, "", values, passed.axes)
        step.room = room
        return step

    def _without_stride(self, section: RegularSection) -> RegularSection | None:
        """The same cells of a parameter, where the stride is given as 1."""
        stride = None if section.stride is None else self.actuals.input(section.stride)
        if stride is None or not stride.equals(1):
            return None
        low, high = section.lows[0], self.actuals.bound(section.highs[0])
        if low is None or high is None or not high.equals(0):
            return replace(section, stride=None)
        # It is meant for negative strides. No offset is below 0, so its mirror image holds it too.
        mirrored = tuple([(-coefficient, inputs) for coefficient, inputs in low])
        return replace(section, lows=section.highs, highs=(mirrored,), stride=None)

    def _in_strides(self, element: Step, section: RegularSection) -> Step | None:
        """Every so many cells from this element on; with a column's length, along its row."""
        stride = None if section.stride is None else self.actuals.input(section.stride)
        if stride is None or len(element.axes) != len(element.values):
            return None
        values, extent = list(element.values), element.axes[0].extent
        if len(values) == 2 and extent is not None and extent.same(stride):
            high, self.exact = self.actuals.bound(section.highs[0]), False
            values[1] = self._range(values[1], None if high is None else values[1].plus(high))
            return Step(INDEX, "", values, element.axes)
        values[0] = values[0].plus(self._dimension(section, 0))
        step = Step(INDEX, "", values, element.axes)
        if len(values) == 1:
            return step
        offset = flat_offset(self.state.atoms, step, False)
        return None if offset is None else flat_step(offset, element)

    def _from_element(self, element: Step, section: RegularSection) -> Step | None:
        """Sequence association: the parameter is laid over the storage from this element on."""
        rank, atoms = len(section.lows), self.state.atoms
        low, high = self.actuals.bound(section.lows[-1]), self.actuals.bound(section.highs[-1])
        if high is not None and rank > 1 and len(element.values) == 1:
            return self._over_flat_array(element, section, high)
        if high is None or rank > len(element.values) or len(element.axes) != len(element.values):
            return None
        values = list(element.values)
        for k in range(rank - 1):
            axis, extent = element.axes[k], self.actuals.bound(section.extents[k])
            if extent is None or axis.extent is None:
                return None
            if not (extent.same(axis.extent) and values[k].same(axis.low)):
                return None
            first, last = self.actuals.bound(section.lows[k]), self.actuals.bound(section.highs[k])
            self.exact = self.exact and first is not None and last is not None
            last = extent.shifted(-1) if last is None else last
            values[k] = self._range(axis.low.plus(first or ZERO), axis.low.plus(last))
        self.exact = self.exact and low is not None
        start, axis = values[rank - 1], element.axes[rank - 1]
        values[rank - 1] = self._range(start.plus(low or ZERO), start.plus(high))
        step = Step(INDEX, "", values, element.axes)
        step.room = [start.minus(axis.low), *([] if low is None else [low])]
        end = axis.high()
        slack = None if end is None else end.minus(start.plus(high))
        if rank == len(values) or (slack is not None and not slack.atoms and slack.constant >= 0):
            return step
        if slack is not None and self._keeps_to_column(values, rank, slack):
            return step
        # It may run on into the next column.
        offset = flat_offset(atoms, step, False)
        if offset is None:
            return None
        flat = flat_step(offset, element)
        flat.room = step.room
        return flat

    def _keeps_to_column(self, values: list[Linear], rank: int, slack: Linear) -> bool:
        """As the tests so far show. It is asked only where a loop goes from column to column."""
        state, known = self.state, self.actuals.rooms
        if not (state.nest and state.recording) or slack.depth() > state.depth:
            return False
        if not any(value.depth() == state.depth for value in values[rank:]):
            return False
        key = (state.store.guard, slack.key())
        if key not in known:
            known[key] = refutes(state.store.guard.since(None), [below(slack, ZERO)])
        return known[key]

    def _over_flat_array(
        self, element: Step, section: RegularSection, last_column: Linear
    ) -> Step | None:
        """A parameter of several dimensions reaches at most to the end of its last column."""
        size = last_column.shifted(1)
        for bound in section.extents[:-1]:
            extent = self.actuals.bound(bound)
            if extent is None:
                return None
            size = self.state.atoms.multiply(size, extent)
        self.exact, start = False, element.values[0]
        return Step(INDEX, "", [self._range(start, start.plus(size).shifted(-1))], element.axes)


def _dimensions_of(actual: Ref) -> tuple[Dimension, ...]:
    return actual.base.dimensions if isinstance(actual.base, Variable) and not actual.path else ()
