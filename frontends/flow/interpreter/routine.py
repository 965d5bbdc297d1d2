"""Interprets one routine, and hands over its facts."""

from __future__ import annotations

from depana.frontends.flow.derivation.origins import Derivation
from depana.frontends.flow.effects import Summaries, Summary
from depana.frontends.flow.facts import LoopFacts, RoutineFacts
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.interpreter.walker import Walker
from depana.frontends.flow.loops.reachability import settle_obstacles
from depana.frontends.flow.memory.aliasing import Footprint
from depana.frontends.flow.memory.locations import Axis, Location, Origin
from depana.frontends.flow.prepass.scan import Scan
from depana.frontends.ir import Call, Expr, Ref, Variable
from depana.frontends.symbolic.arithmetic import as_offset
from depana.frontends.symbolic.formula import Formula
from depana.frontends.symbolic.linear import Atom, Linear


def interpret(scan: Scan, summaries: Summaries, assume_no_alias: bool) -> RoutineFacts:
    return _InterpretedFacts(InterpreterState(scan, summaries, assume_no_alias), assume_no_alias)


class _InterpretedFacts(RoutineFacts):
    """Answers each question on a copy of the store that the walk had at that point."""

    def __init__(self, state: InterpreterState, assume_no_alias: bool) -> None:
        super().__init__(state.scan, state.aliasing, state.atoms, state.store.guard)
        walker = Walker(state)
        walker.run()
        state.recording = False
        settle_obstacles(state.atoms, state.loops)
        self._state = state
        self.calls = state.calls
        self._evaluator = walker.evaluator
        self.assume_no_alias = assume_no_alias
        self.index_arrays = state.index_arrays
        self.accesses, self.loops, self.obstacles = state.accesses, state.loops, state.obstacles
        self.error_paths, self.shown = state.error_paths, state.truths.at(self.entry_guard)
        self.results, self.outputs, self.promises = walker.results, walker.outputs, walker.promises

    def __del__(self) -> None:
        if hasattr(self, "_evaluator"):  # not if the walk failed
            self._evaluator.close()
            self.atoms.loosen()
            for loop in self.loops:
                del loop.nest

    def derivation(self) -> Derivation:
        return self._state.derivation

    def location_of(self, variable: Variable) -> Location:
        return self._state.location_of(variable)

    def shape_of(self, variable: Variable) -> list[Axis]:
        return self._evaluator.locator.shapes.of_variable(variable)

    def summary_of(self, call: Call) -> Summary:
        return self._state.mod_ref.summary(call)

    def input_of(self, atom: Atom) -> Variable | None:
        return self._state.memory.inputs.get(atom.number)

    def versioned_by(self, atom: Atom) -> Footprint | None:
        return self._state.memory.versioned.get(atom.number)

    def origin_of(self, atom: Atom) -> Origin | None:
        return self._state.memory.origins.get(atom.number)

    def is_address(self, atom: Atom) -> bool:
        return atom.number in self._state.memory.targets

    def variable_before(self, loop: LoopFacts, variable: Variable) -> Linear:
        self._go_to(loop)
        return self._state.memory.lookup(self._state.store, variable)

    def offset_before(self, loop: LoopFacts, expr: Expr) -> Linear | None:
        self._go_to(loop)
        value = self._evaluator.scalar(expr)
        return None if value is None else as_offset(self.atoms, value)

    def location_before(self, loop: LoopFacts, ref: Ref) -> Location:
        self._go_to(loop)
        return self._evaluator.locator.locate(ref)

    def target_before(self, loop: LoopFacts, pointer: Expr) -> tuple[Location, Linear]:
        self._go_to(loop)
        target, offset = self._evaluator.locator.target_of(self._evaluator.value(pointer), pointer)
        return target.location, offset

    def truth_before(self, loop: LoopFacts, expr: Expr) -> Formula:
        self._go_to(loop)
        return self._evaluator.truth(expr)

    def _go_to(self, loop: LoopFacts) -> None:
        state = self._state
        store, state.memory.fixed = state.loop_entries[loop]
        state.store, state.depth = store.under(store.guard), loop.depth - 1
