"""A call's effects as accesses of the caller.

The callee's boxes are put in the caller's terms. If `halve(v, n)` writes v(1:n), then
`call halve(a(:, j), n)` writes a(1:n, j), and `call halve(a(1, j), n)`, which passes an element and
all that follows it in memory, writes the n cells from the offset of a(1, j).
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Final

from frontends.flow.cursor import Cursor
from frontends.flow.effects import (
    Bound,
    Box,
    Component,
    Effect,
    Input,
    Summary,
    Test,
    Value,
    arguments_by_position,
    is_behind_pointer,
    without_steps,
)
from frontends.flow.facts import Doubt
from frontends.flow.locations import (
    FLAT,
    FOLLOW,
    INDEX,
    Axis,
    Location,
    Step,
    flat_offset,
)
from frontends.flow.memory import Target
from frontends.flow.scan import scalar_of
from frontends.ir import (
    UNKNOWN,
    Address,
    Argument,
    Call,
    Dimension,
    Expr,
    Kind,
    Operation,
    Ref,
    Storage,
    Type,
    Variable,
)
from frontends.symbolic.formula import ALL, AT_LEAST, IS_ZERO
from frontends.symbolic.linear import ZERO, Linear, constant

if TYPE_CHECKING:
    from frontends.flow.values import Evaluator

# Element slots that no subscript of an argument has.
FIRST_SLOT: Final = 1000
_POINTER: Final = Type(Kind.POINTER)


class CallSites:
    def __init__(self, cursor: Cursor, evaluator: Evaluator) -> None:
        self.cursor = cursor
        self.evaluator = evaluator

    def result(self, call: Call, alone: bool = False) -> Linear:
        """`alone`: it is a statement, so nothing else is evaluated before its outputs are used."""
        cursor, evaluator = self.cursor, self.evaluator
        summary = cursor.survey.summary(call)
        site = _Site(cursor, evaluator, call, summary)
        if cursor.recording:
            site.record()
        writes = cursor.survey.written_by(call)
        result = None if writes else site.result()
        if result is not None:
            return result
        outputs = site.outputs() if alone else []
        cursor.clobber(writes)  # for what the statement evaluates after it
        for variable, value in outputs:
            cursor.memory.assign(cursor.state, variable, value, cursor.depth)
        if summary.hindrances or any(effect.write for effect in summary.effects):
            return evaluator.typed(cursor.unknown(call.text), call, call.text)
        operands = [site.value(position) for position in range(len(site.arguments))]
        for effect in summary.effects:
            for footprint in cursor.survey.footprints(effect, site.arguments):
                if not _is_plain_scalar(effect, site.arguments):
                    operands.extend(cursor.memory.versions(cursor.state, footprint))
            if isinstance(effect.target, Variable):
                operands.append(site.input(effect.target) or ZERO)
        if not call.callee or call.type.kind is Kind.POINTER:
            operands.append(cursor.unknown())
        absent = [k for k, argument in enumerate(site.arguments) if argument is None]
        operator = f"call {call.callee} {absent}"
        atom = cursor.atoms.derived(operator, tuple(cursor.settled(operands)), call.text)
        return evaluator.typed(atom.value, call, call.text)


def _is_plain_scalar(effect: Effect, arguments: list[Argument | None]) -> bool:
    """Whether the argument's own value says all about what the effect reads."""
    if not isinstance(effect.target, int) or effect.pointee:
        return False
    argument = arguments[effect.target]
    value = None if argument is None else argument.value
    return isinstance(value, Ref) and scalar_of(value) is not None


class _Site:
    """One evaluation of one call."""

    def __init__(self, cursor: Cursor, evaluator: Evaluator, call: Call, summary: Summary) -> None:
        self.cursor = cursor
        self.evaluator = evaluator
        self.call = call
        self.summary = summary
        self.arguments = arguments_by_position(call, summary) or []
        self.places: dict[int, Location] = {}
        self._values: dict[int, Linear] = {}
        self._scalars: set[int] = (
            set()
        )  # the positions whose values are single integers or pointers
        self.exact = True  # whether the effect in hand was placed without loss
        self.followed = 0  # how many of its pointers were
        self.slot = FIRST_SLOT

    def record(self) -> None:
        cursor = self.cursor
        for position, argument in enumerate(self.arguments):
            if argument is None:
                continue
            if argument.shared and isinstance(argument.value, Ref):
                self.places[position] = self.evaluator.locator.locate(argument.value)
                parameters = self.summary.parameters
                if parameters is not None and parameters[position].storage is Storage.VALUE:
                    cursor.record_ref(argument.value, False, self.places[position])
            else:
                self._evaluate(position, argument.value)
        doubt = Doubt("call", f"what {self.call.name} reads and writes is only partly known")
        for hindrance in self.summary.hindrances:
            if any(self._fails(test) for test in hindrance.when):
                continue
            what = Doubt(hindrance.code, hindrance.message, hindrance.advice)
            what.within = hindrance.within
            cursor.obstruct(what, hindrance.certain)
            if self.summary.parameters is None:
                doubt = what
        for effect in self.summary.effects:
            if not any(self._fails(test) for test in effect.when):
                self._record(effect, doubt)

    def _record(self, effect: Effect, doubt: Doubt) -> None:
        cursor, target = self.cursor, effect.target
        if target is None:
            footprint = cursor.survey.footprints(effect, self.arguments)[0]
            cursor.record_everywhere(self.call.name, effect.write, footprint, doubt)
            return
        self.exact, self.followed, self.slot = True, 0, FIRST_SLOT
        if isinstance(target, Variable):
            variable = cursor.scan.own(target)
            text = f"{variable.name} in {self.call.name}"
            if effect.pointee:
                location = self._pointee(
                    Ref(variable, (), variable.type, text), self.input(variable), effect
                )
            else:
                location = self._below(cursor.location_of(variable), effect.steps, variable)
            self._note(text, effect, location, None, doubt)
            return
        argument = self.arguments[target]
        if argument is None:
            return
        value = argument.value
        is_pointer = value.type.kind is Kind.POINTER
        if is_pointer and (effect.pointee or effect.element.kind is not Kind.POINTER):
            location = self._pointee(value, self._scalar(target), effect)
            self._note(_text(value, self.call), effect, location, _addressed(value), doubt)
        if target in self.places and not (is_pointer and effect.pointee):
            assert isinstance(value, Ref)
            location = self._passed(self.places[target], value, target, effect)
            self._note(value.text, effect, location, value, doubt)

    def _note(
        self, text: str, effect: Effect, location: Location, ref: Ref | None, doubt: Doubt
    ) -> None:
        cursor = self.cursor
        if is_behind_pointer(effect):
            ref = None
            if not self.followed:
                self._record(without_steps(effect), doubt)
                return
        footprint = cursor.aliasing.footprint(
            cursor.origins_at(location), self._element(effect, ref), "", not effect.steps
        )
        indirect = ref is None or ref.indirect or not isinstance(ref.base, Variable)
        access = cursor.record(text, effect.write, location, footprint, indirect)
        if access is not None:
            access.doubt = None if effect.certain and self.exact else doubt
            access.callee = "" if text.endswith(f" in {self.call.name}") else self.call.name
            access.fresh, access.shape_only = effect.fresh, effect.shape_only and self.exact

    def _element(self, effect: Effect, ref: Ref | None) -> Type:
        if ref is not None and ref.type.kind is not Kind.RECORD:
            return ref.type
        return effect.element if self.exact or is_behind_pointer(effect) else UNKNOWN

    # Values on entry to the callee

    def input(self, wanted: Input) -> Linear | None:
        if isinstance(wanted, Variable):
            variable = self.cursor.scan.own(wanted)
            known = scalar_of(Ref(variable, (), variable.type, "")) is not None
            return self.cursor.memory.lookup(self.cursor.state, variable) if known else None
        argument, parameters = self.arguments[wanted], self.summary.parameters
        if argument is None or parameters is None:
            return None
        given, declared = argument.value.type, parameters[wanted].type
        is_whole = given.kind is Kind.INTEGER or given.kind is Kind.LOGICAL
        fits = is_whole and _alike(given, declared) and given.signed == declared.signed
        return self._scalar(wanted) if fits else None

    def _evaluate(self, position: int, expr: Expr) -> None:
        seen = self.evaluator.arrays_seen
        self._values[position] = self.evaluator.value(expr)
        if seen == self.evaluator.arrays_seen:
            self._scalars.add(position)

    def value(self, position: int) -> Linear:
        """An argument's value. Each is evaluated once, however deeply calls are nested."""
        argument = self.arguments[position]
        if argument is not None and position not in self._values:
            recording, self.cursor.recording = self.cursor.recording, False
            self._evaluate(position, argument.value)
            self.cursor.recording = recording
        return self._values.get(position, ZERO)

    def _scalar(self, position: int) -> Linear | None:
        value = self.value(position)
        return value if position in self._scalars else None

    def result(self) -> Linear | None:
        element = self.call.type
        plain = element.kind is Kind.INTEGER and not element.wraps
        return self._worked_out(self.summary.result) if plain and self.summary.result else None

    def outputs(self) -> list[tuple[Variable, Linear]]:
        """The integers that it leaves in variables which it reaches by one name only."""
        found: list[tuple[Variable, Linear]] = []
        if not self.summary.outputs or any(each is None for each in self.arguments):
            return found
        shared = [
            each.value
            for each in self.arguments
            if each is not None and each.shared and isinstance(each.value, Ref)
        ]
        for position, output in self.summary.outputs:
            argument = self.arguments[position]
            if argument is None or not argument.shared or not isinstance(argument.value, Ref):
                continue
            variable, value = scalar_of(argument.value), self._worked_out(output)
            if variable is None or value is None or self.input(position) is None:
                continue
            is_private = self.cursor.aliasing.footprint_of_variable(variable).private_origin()
            if is_private and sum(ref.base == variable for ref in shared) == 1:
                found.append((variable, self.cursor.settled([value])[0]))
        return found

    def _worked_out(self, value: Value) -> Linear | None:
        first, last = self._bound(value.parts[0]), self._bound(value.parts[-1])
        if first is None or last is None:
            return None
        return self.cursor.atoms.extreme(value.extreme, first, last)

    def _bound(self, bound: Bound) -> Linear | None:
        if bound is None:
            return None
        total = ZERO
        for coefficient, inputs in bound:
            term = constant(coefficient)
            for each in inputs:
                value = self.input(each)
                if value is None:
                    return None
                term = self.cursor.atoms.multiply(term, value)
            total = total.plus(term)
        return total

    def _fails(self, test: Test) -> bool:
        """Whether constant arguments make it false."""
        if test.kind >= ALL:
            failures = [self._fails(part) for part in test.parts]
            return any(failures) if test.kind == ALL else all(failures)
        value = self._bound(test.value)
        if value is None or value.atoms:
            return False
        return (
            value.constant < 0
            if test.kind == AT_LEAST
            else value.equals(0) != (test.kind == IS_ZERO)
        )

    def _range(self, low: Linear | None, high: Linear | None) -> Linear:
        self.slot += 1
        self.exact = self.exact and low is not None and high is not None
        return self.evaluator.locator.element(low, high, self.slot)

    def _dimension(self, box: Box, k: int) -> Linear:
        turn = self._range(self._bound(box.lows[k]), self._bound(box.highs[k]))
        if box.stride is None:
            return turn
        stride, self.exact = self.input(box.stride), False
        if stride is None:
            return self._range(None, None)
        return self.cursor.atoms.multiply(stride, turn)

    def _step(self, box: Box, axes: list[Axis]) -> Step:
        values = [self._dimension(box, k) for k in range(len(box.lows))]
        return Step(FLAT if box.flat else INDEX, "", values, axes)

    # Placing an effect

    def _below(
        self, location: Location, steps: tuple[Box | Component, ...], variable: Variable | None
    ) -> Location:
        for step in steps:
            if isinstance(step, Component) and step.kind == FOLLOW:
                location = self._followed(location)
            elif isinstance(step, Component):
                location = location.then(Step(step.kind, step.name, [], []))
            else:
                axes: list[Axis] = []
                if variable is not None and not location.steps and not variable.allocatable:
                    axes = self.evaluator.locator.shapes.of_variable(variable)
                location = location.then(self._step(step, axes))
        return location

    def _followed(self, pointer: Location) -> Location:
        cursor = self.cursor
        members = [step.name for step in pointer.steps[len(pointer.pointee().steps) :] if step.name]
        origins = cursor.origins_at(pointer)
        footprint = cursor.aliasing.footprint(
            origins, _POINTER, members[-1] if members else "", True
        )
        name = " of ".join([*members[-1:], pointer.region.name])
        self.followed += 1
        return pointer.then(Step(FOLLOW, name, cursor.memory.versions(cursor.state, footprint), []))

    def _pointee(self, pointer: Expr, value: Linear | None, effect: Effect) -> Location:
        locator = self.evaluator.locator
        target, offset = locator.target_of(value or self.cursor.unknown(), pointer)
        first = effect.steps[0] if effect.steps else None
        if first is not None and self._points_alike(pointer.type, effect):
            if not self.cursor.routine.row_major:
                return self._below(target.location, effect.steps, None)
            if isinstance(first, Box):
                axes = [Axis(ZERO, self._bound(extent)) for extent in first.extents]
                step = self._step(first, axes)
                rows = locator.shapes.pointer_axes(pointer.type)
                moved = locator.moved(
                    Target(target.location, target.axes or rows, target.is_array), offset, step
                )
                if moved is not None:
                    return self._below(moved, effect.steps[1:], None)
        self.exact = False
        # C lets a callee get from a member to the record around it.
        return target.location.pointee() if self.cursor.routine.row_major else target.location

    def _points_alike(self, pointer: Type, effect: Effect) -> bool:
        target, parameters = effect.target, self.summary.parameters
        declared = parameters[target] if isinstance(target, int) and parameters else target
        if not isinstance(declared, Variable) or pointer.target is None:
            return False
        return declared.type.target is not None and _alike(pointer.target, declared.type.target)

    def _passed(self, place: Location, actual: Ref, position: int, effect: Effect) -> Location:
        """Where an effect on a parameter falls within the cells that were passed for it."""
        parameters = self.summary.parameters
        dummy = None if parameters is None else parameters[position]
        last = place.last_array_step()
        is_element = last is not None and not any(step.strides for step in place.steps)
        argument = self.arguments[position]
        if dummy is None and argument is not None and argument.scalar:
            return place
        if dummy is None or not _alike(dummy.type, actual.type):
            self.exact = dummy is None and not place.steps and not _dimensions_of(actual)
            return self._onward(place, last) if last is not None and is_element else place
        if not dummy.dimensions:
            whole_array = last is None and bool(_dimensions_of(actual))
            return place if whole_array else self._below(place, effect.steps, None)
        box = effect.steps[0] if effect.steps else None
        moved: Step | None = None
        if last is not None and last.kind == INDEX and isinstance(box, Box) and not box.flat:
            if box.stride is not None:
                box = self._without_stride(box) or box
            if is_element and box.stride is not None:
                moved = self._in_strides(last, box)
            elif is_element:
                moved = self._from_element(last, box)
            elif last.strides and not any(step.strides for step in place.steps[:-1]):
                moved = self._in_section(last, box, dummy.assumed_shape)
        if moved is not None:
            return self._below(place.parent().then(moved), effect.steps[1:], None)
        self.exact = self.exact and not effect.steps and not is_element and dummy.allocatable
        return self._onward(place, last) if last is not None and is_element else place

    def _onward(self, place: Location, last: Step) -> Location:
        """The element and all that follows it: there the slowest subscript is no less."""
        values = [self._range(None, None) for _ in last.values[:-1]]
        values.append(self._range(last.values[-1], None))
        return place.parent().then(Step(last.kind, "", values, last.axes))

    def _in_section(self, section: Step, box: Box, assumed_shape: bool) -> Step | None:
        dimensions = sorted(section.strides)
        if len(dimensions) != len(box.lows):
            return None
        values = list(section.values)
        for k, dimension in enumerate(dimensions):
            stride = section.strides[dimension]
            if not assumed_shape and k < len(dimensions) - 1:
                extent = self._bound(box.extents[k])
                if extent is None or stride.count is None or not extent.same(stride.count):
                    return None
            low, high = self._bound(box.lows[k]), self._bound(box.highs[k])
            if k in box.complete and assumed_shape:
                continue
            if low is None or high is None or stride.step == 0 or box.stride is not None:
                self.exact = False
            elif stride.step == 1:
                values[dimension] = self._range(stride.first.plus(low), stride.first.plus(high))
            else:
                values[dimension] = stride.first.plus(self._range(low, high), stride.step)
        return Step(INDEX, "", values, section.axes)

    def _without_stride(self, box: Box) -> Box | None:
        """The same cells of a parameter, where the stride is given as 1."""
        stride = None if box.stride is None else self.input(box.stride)
        if stride is None or not stride.equals(1):
            return None
        low, high = box.lows[0], self._bound(box.highs[0])
        if low is None or high is None or not high.equals(0):
            return replace(box, stride=None)
        # It is meant for negative strides. No offset is below 0, so its mirror image holds it too.
        mirrored = tuple([(-coefficient, inputs) for coefficient, inputs in low])
        return replace(box, lows=box.highs, highs=(mirrored,), stride=None)

    def _in_strides(self, element: Step, box: Box) -> Step | None:
        """Every so many cells from this element on; with a column's length, along its row."""
        stride = None if box.stride is None else self.input(box.stride)
        if stride is None or len(element.axes) != len(element.values):
            return None
        values, extent = list(element.values), element.axes[0].extent
        if len(values) == 2 and extent is not None and extent.same(stride):
            high, self.exact = self._bound(box.highs[0]), False
            values[1] = self._range(values[1], None if high is None else values[1].plus(high))
            return Step(INDEX, "", values, element.axes)
        values[0] = values[0].plus(self._dimension(box, 0))
        step = Step(INDEX, "", values, element.axes)
        if len(values) == 1:
            return step
        offset = flat_offset(self.cursor.atoms, step, False)
        return None if offset is None else Step(FLAT, "", [offset], element.axes)

    def _from_element(self, element: Step, box: Box) -> Step | None:
        """Sequence association: the parameter is laid over the storage from this element on."""
        rank, atoms = len(box.lows), self.cursor.atoms
        low, high = self._bound(box.lows[-1]), self._bound(box.highs[-1])
        if high is not None and rank > 1 and len(element.values) == 1:
            return self._over_flat_array(element, box, high)
        if high is None or rank > len(element.values) or len(element.axes) != len(element.values):
            return None
        values = list(element.values)
        for k in range(rank - 1):
            axis, extent = element.axes[k], self._bound(box.extents[k])
            if extent is None or axis.extent is None:
                return None
            if not (extent.same(axis.extent) and values[k].same(axis.low)):
                return None
            first, last = self._bound(box.lows[k]), self._bound(box.highs[k])
            self.exact = self.exact and first is not None and last is not None
            last = extent.shifted(-1) if last is None else last
            values[k] = self._range(axis.low.plus(first or ZERO), axis.low.plus(last))
        self.exact = self.exact and low is not None
        start, axis = values[rank - 1], element.axes[rank - 1]
        values[rank - 1] = self._range(start.plus(low or ZERO), start.plus(high))
        step = Step(INDEX, "", values, element.axes)
        end = axis.high()
        slack = None if end is None else end.minus(start.plus(high))
        if rank == len(values) or (slack is not None and not slack.atoms and slack.constant >= 0):
            return step
        # It may run on into the next column.
        offset = flat_offset(atoms, step, False)
        return None if offset is None else Step(FLAT, "", [offset], element.axes)

    def _over_flat_array(self, element: Step, box: Box, last_column: Linear) -> Step | None:
        """A parameter of several dimensions reaches at most to the end of its last column."""
        size = last_column.shifted(1)
        for bound in box.extents[:-1]:
            extent = self._bound(bound)
            if extent is None:
                return None
            size = self.cursor.atoms.multiply(size, extent)
        self.exact, start = False, element.values[0]
        return Step(INDEX, "", [self._range(start, start.plus(size).shifted(-1))], element.axes)


def _dimensions_of(actual: Ref) -> tuple[Dimension, ...]:
    return actual.base.dimensions if isinstance(actual.base, Variable) and not actual.path else ()


def _alike(one: Type, other: Type) -> bool:
    """Whether elements of the two take the same room, with the same components."""
    if one.kind is Kind.UNKNOWN or one.kind is Kind.TEXT:
        return False
    return one.kind is other.kind and one.bits == other.bits and one.name == other.name


def _addressed(pointer: Expr) -> Ref | None:
    """The `w` of `&w` or `w + 2`."""
    if isinstance(pointer, Operation) and pointer.operator in ("+", "-"):
        pointer = pointer.operands[0]
    return pointer.target if isinstance(pointer, Address) else None


def _text(value: Expr, call: Call) -> str:
    while isinstance(value, Operation) and not value.text and value.operands:
        value = value.operands[0]
    if isinstance(value, Address):
        return value.target.text
    return (value.text if isinstance(value, (Ref, Operation)) else "") or call.name
