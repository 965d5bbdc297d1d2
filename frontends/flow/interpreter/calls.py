"""A call as its caller sees it: its accesses and its value.

Each effect in the callee's summary becomes an access of the calling statement. A function that only
reads is an unknown function of what it reads: two calls `f(i)` are one atom until that is written.
Invariant: an access is precise only if its effect is certain and was translated exactly.
"""

from __future__ import annotations

from depana.frontends.flow.bindings import BoundCall
from depana.frontends.flow.effects import Effect, RegularSection, is_behind_pointer, without_steps
from depana.frontends.flow.facts import Imprecision, association_of
from depana.frontends.flow.guards import DEAD, Guard
from depana.frontends.flow.interpreter.actuals import Actuals, alike
from depana.frontends.flow.interpreter.binding import bound_call
from depana.frontends.flow.interpreter.callee_errors import follow_error_paths, note_truths
from depana.frontends.flow.interpreter.error_paths import PathStart
from depana.frontends.flow.interpreter.locator import Locator
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.interpreter.sure_writes import record_kills
from depana.frontends.flow.interpreter.symbols import CallSymbols
from depana.frontends.flow.interpreter.translation import EffectTranslator
from depana.frontends.flow.memory.locations import FLAT, Location
from depana.frontends.flow.memory.rows import origins_at
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.ir import (
    UNKNOWN,
    Address,
    Argument,
    Call,
    Constant,
    Expr,
    Kind,
    Operation,
    Ref,
    Storage,
    Type,
    Variable,
)
from depana.frontends.symbolic.formula import FALSE, TRUE, Formula, all_of, nonnegative
from depana.frontends.symbolic.linear import ZERO, Key, Linear


class CallSites:
    def __init__(self, state: InterpreterState, locator: Locator) -> None:
        self.state = state
        self.locator = locator
        self.evaluator = locator.evaluator

    def result(self, call: Call, alone: bool = False) -> Linear:
        """`alone`: it is a statement, so nothing else is evaluated before its outputs are used."""
        state, evaluator = self.state, self.evaluator
        summary = state.mod_ref.summary(call)
        actuals = CallSymbols(state, self.locator, call, summary)
        bound: BoundCall | None = None
        if state.recording:
            start = len(state.accesses)
            _Recorder(actuals).record()
            bound = bound_call(actuals, start)
            state.calls.append(bound)
        writes = state.mod_ref.written_by(call)
        result = None if writes else actuals.result()
        if result is not None:
            return result
        outputs = actuals.outputs() if alone else []
        state.clobber(writes)  # for what the statement evaluates after it
        for variable, value in outputs:
            state.memory.assign(state.store, variable, value, state.depth)
        if summary.obstacles or any(effect.write for effect in summary.effects):
            outcome = actuals.outcome() if call.type.kind is Kind.INTEGER else None
            return evaluator.typed(outcome or state.unknown(call.text), call, call.text)
        operands = [actuals.value(position) for position in range(len(actuals.arguments))]
        for effect in summary.effects:
            for footprint in state.mod_ref.footprints(effect, actuals.arguments):
                if not _is_plain_scalar(effect, actuals.arguments):
                    operands.extend(state.memory.versions(state.store, footprint))
            if isinstance(effect.target, Variable):
                operands.append(actuals.input(effect.target) or ZERO)
        if not call.callee or call.type.kind is Kind.POINTER:
            operands.append(state.unknown())
        absent = [k for k, argument in enumerate(actuals.arguments) if argument is None]
        operator = f"call {call.callee} {absent}"
        atom = state.atoms.derived(operator, tuple(state.settled(operands)), call.text)
        atom.is_data = atom.is_data or summary.parameters is None
        if bound is not None:
            bound.result = atom
        return evaluator.typed(atom.value, call, call.text)


def _is_plain_scalar(effect: Effect, arguments: list[Argument | None]) -> bool:
    """Whether the argument's own value says all about what the effect reads."""
    if not isinstance(effect.target, int) or effect.pointee:
        return False
    argument = arguments[effect.target]
    value = None if argument is None else argument.value
    return isinstance(value, Ref) and scalar_of(value) is not None


class _Conditions:
    """Those under which a call's effects take place. Most effects share theirs with others."""

    def __init__(self, actuals: Actuals, guard: Guard) -> None:
        self._actuals = actuals
        self._guard = guard
        self._known: dict[int, Formula] = {}  # by the identity of the tests
        self._guards: dict[Key, Guard] = {}

    def of(self, effect: Effect) -> Formula:
        if not effect.when:
            return TRUE
        condition = self._known.get(id(effect.when))
        if condition is None:
            tests = [self._actuals.formula(test) for test in effect.when]
            condition = all_of([test for test in tests if test is not None])
            self._known[id(effect.when)] = condition
        return condition

    def guard(self, condition: Formula) -> Guard:
        if condition is TRUE:
            return self._guard
        guard = self._guards.get(condition.key())
        if guard is None:
            guard = self._guards[condition.key()] = self._guard.branch(condition)
        return guard


class _Recorder:
    """Records the effects of one evaluation of one call."""

    def __init__(self, actuals: Actuals) -> None:
        self.actuals = actuals
        self.state = actuals.state
        self.locator = actuals.locator
        self.call = actuals.call
        self.summary = actuals.summary
        self.arguments = actuals.arguments
        self.places = actuals.places
        self.translator = EffectTranslator(actuals)  # of the effect in hand

    def record(self) -> None:
        state, start = self.state, len(self.state.accesses)
        for position, argument in enumerate(self.arguments):
            if argument is None:
                continue
            if argument.shared and isinstance(argument.value, Ref):
                self.places[position] = self.locator.locate(argument.value)
                parameters = self.summary.parameters
                if parameters is not None and parameters[position].storage is Storage.VALUE:
                    state.record_ref(argument.value, False, self.places[position])
            else:
                self.actuals.evaluate(position, argument.value)
        imprecision = Imprecision(
            "call", f"what {self.call.name} reads and writes is only partly known"
        )
        avoided = follow_error_paths(self.actuals)
        note_truths(self.actuals)
        for obstacle in self.summary.obstacles:
            if obstacle.promise in avoided or any(map(self.actuals.fails, obstacle.when)):
                continue
            what = Imprecision(obstacle.code, obstacle.message, obstacle.advice, obstacle.missing)
            what.within = obstacle.within
            marks = PathStart(state, obstacle.promise) if obstacle.promise else None
            state.obstruct(what, obstacle.certain)
            if marks is not None:
                marks.close()
            if self.summary.parameters is None:
                imprecision = what
        guard = state.store.guard
        conditions = _Conditions(self.actuals, guard)
        unplaced: list[Effect] = []
        for effect in self.summary.effects:
            condition = conditions.of(effect)
            if condition is FALSE or (effect.promise and effect.promise in avoided):
                continue
            if not effect.certain:
                state.store.guard = conditions.guard(condition)
            marks = PathStart(state, effect.promise) if effect.promise else None
            self._record(effect, imprecision)
            if marks is not None:
                marks.close()
            state.store.guard = guard
            if effect.write and effect.certain and not self._is_placed_by_subscripts():
                unplaced.append(effect)
        if guard is not DEAD and self.summary.parameters is not None:
            record_kills(self.actuals, [*self.summary.kills, *unplaced], state.accesses[start:])
        for effect in self.summary.occurring if state.nest else ():
            self._record_occurring(effect, imprecision)

    def _record_occurring(self, effect: Effect, imprecision: Imprecision) -> None:
        """Not where an argument is a constant that the callee's tests on data may be about."""
        state, guard = self.state, self.state.store.guard
        tests = [self.actuals.formula(test) for test in effect.when]
        known = [test for test in tests if test is not None]
        given = [each.value for each in self.call.arguments]
        is_fixed = any(isinstance(each, Constant) and each.type.kind is Kind.REAL for each in given)
        if len(known) == len(tests) and not is_fixed:
            indexes = tuple([loop.index.value for loop in state.nest])
            name = f"the data that {self.call.name} tests"
            data = state.atoms.derived(f"tested by {self.call.text}", indexes, name)
            data.is_data = data.is_load = True
            state.store.guard = guard.branch(all_of([*known, nonnegative(data.value)]))
            self._record(effect, imprecision)
            state.store.guard = guard

    def _is_placed_by_subscripts(self) -> bool:
        accesses = self.state.accesses
        steps = accesses[-1].location.steps if accesses else []
        return self.translator.exact and not any(step.kind == FLAT for step in steps)

    def _record(self, effect: Effect, imprecision: Imprecision) -> None:
        state, target = self.state, effect.target
        if target is None:
            footprint = state.mod_ref.footprints(effect, self.arguments)[0]
            state.record_everywhere(self.call.name, effect.write, footprint, imprecision)
            return
        self.translator = EffectTranslator(self.actuals)
        if isinstance(target, Variable):
            variable = state.scan.own(target)
            text = f"{variable.name} in {self.call.name}"
            if effect.pointee:
                location = self.translator.pointee(
                    Ref(variable, (), variable.type, text), self.actuals.input(variable), effect
                )
            else:
                location = self.translator.below(
                    state.location_of(variable), effect.steps, variable
                )
            self._note(text, effect, location, None, imprecision)
            return
        argument = self.arguments[target]
        if argument is None:
            return
        value = argument.value
        is_pointer = value.type.kind is Kind.POINTER
        if is_pointer and (effect.pointee or effect.element.kind is not Kind.POINTER):
            location = self.translator.pointee(value, self.actuals.scalar(target), effect)
            self._note(_text(value, self.call), effect, location, _addressed(value), imprecision)
        if not is_pointer and target not in self.places and is_behind_pointer(effect):
            self._through_copy(value, effect, imprecision)
        if target in self.places and not (is_pointer and effect.pointee):
            assert isinstance(value, Ref)
            location = self.translator.passed(self.places[target], value, target, effect)
            self._note(value.text, effect, location, value, imprecision)

    def _through_copy(self, record: Expr, effect: Effect, imprecision: Imprecision) -> None:
        """The callee has its own record, but the pointers in it lead where the caller's do."""
        parameters, state = self.summary.parameters, self.state
        assert parameters is not None and isinstance(effect.target, int)
        if not isinstance(record, Ref) or not alike(record.type, parameters[effect.target].type):
            self._record(without_steps(effect), imprecision)
            return
        recording, state.recording = state.recording, False
        place = self.locator.locate(record)
        state.recording = recording
        location = self.translator.passed(place, record, effect.target, effect)
        self._note(record.text, effect, location, None, imprecision)

    def _note(
        self,
        text: str,
        effect: Effect,
        location: Location,
        ref: Ref | None,
        imprecision: Imprecision,
    ) -> None:
        state = self.state
        if is_behind_pointer(effect):
            ref = None
            if not self.translator.followed:
                self._record(without_steps(effect), imprecision)
                return
        footprint = state.aliasing.footprint(
            state.objects_at(location),
            self._element(effect, ref),
            "",
            not effect.steps,
            0,
            origins_at(state.aliasing, location),
        )
        variable = location.region.variable
        if effect.write and effect.certain and variable and variable.key in state.memory.fixed:
            state.spoil_index(variable, self.call.name)
        indirect = ref is None or ref.indirect or not isinstance(ref.base, Variable)
        access = state.record(text, effect.write, location, footprint, indirect)
        if access is not None:
            access.imprecision = None if effect.certain and self.translator.exact else imprecision
            access.association = None if ref is None else association_of(ref)
            access.named_by_callee = isinstance(effect.target, Variable)
            if ref is not None and self.translator.exact and self._is_just(effect):
                access.actual = ref
                if effect.reduction:
                    access.ref, access.reduction = ref, effect.reduction
            access.callee = "" if access.named_by_callee else self.call.name
            access.fresh, access.shape_only = (
                effect.fresh,
                effect.shape_only and self.translator.exact,
            )

    def _is_just(self, effect: Effect) -> bool:
        """Whether the effect falls on the very scalar that the argument names."""
        parameters, target = self.summary.parameters, effect.target
        if parameters is None or not isinstance(target, int) or parameters[target].dimensions:
            return False
        if not effect.pointee:
            return not effect.steps
        argument, section = self.arguments[target], effect.steps[0] if effect.steps else None
        if argument is None or not isinstance(argument.value, Address):
            return False
        if len(effect.steps) != 1 or not isinstance(section, RegularSection):
            return False
        ends = [self.actuals.bound(each) for each in section.lows + section.highs]
        return all(each is not None and each.equals(0) for each in ends)

    def _element(self, effect: Effect, ref: Ref | None) -> Type:
        if ref is not None and ref.type.kind is not Kind.RECORD:
            return ref.type
        is_typed = self.translator.exact or (effect.pointee and self.translator.typed)
        return effect.element if is_typed or is_behind_pointer(effect) else UNKNOWN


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
