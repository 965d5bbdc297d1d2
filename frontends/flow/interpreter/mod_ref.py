"""What a statement, with all inside it, may write and where it may jump, found without values.

These are its *mod/ref sets*, as footprints. `do i = 1, n;  a(i) = 0;  call g(k)` may write `i`, all
of `a`, and `k` if the summary of `g` writes its parameter. Invariant: the sets may be too large but
never too small, so the store may keep whatever lies outside them.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.effects import (
    Component,
    Effect,
    RegularSection,
    Summary,
    arguments_by_position,
    is_behind_pointer,
    without_steps,
)
from depana.frontends.flow.library_calls import Callees
from depana.frontends.flow.memory.aliasing import EVERYTHING, GLOBALS, Aliasing, Footprint
from depana.frontends.flow.memory.locations import OVERLAID
from depana.frontends.flow.prepass.scan import Scan, scalar_of
from depana.frontends.ir import (
    UNKNOWN,
    Argument,
    Assign,
    Call,
    Constant,
    Declare,
    Do,
    Expr,
    Jump,
    Kind,
    Label,
    Opaque,
    Operation,
    Reach,
    Ref,
    Return,
    Statement,
    Storage,
    Variable,
    While,
)
from depana.frontends.traversal import blocks_of, parts_of, statements_in, variables_in

_LASTING: Final = (Storage.STATIC, Storage.GLOBAL)
REACHES: Final = {Reach.NOTHING: 0, Reach.GLOBALS: GLOBALS, Reach.EVERYTHING: EVERYTHING}


class LoopEffects:
    """Of one loop. Dictionaries serve as sets that keep their order."""

    def __init__(self) -> None:
        self.writes: dict[Footprint, None] = {}
        self.labels: dict[str, None] = {}
        self.jumps: dict[str, None] = {}
        self.returns = False
        self.assigned: dict[str, Variable] = {}  # scalars with values
        self.switches: dict[str, Variable] = {}  # scalars that it sets to something other than data
        self.feeding: set[str] = set()  # what their new values are computed from

    def absorb(self, inner: LoopEffects) -> None:
        self.writes.update(inner.writes)
        self.labels.update(inner.labels)
        self.jumps.update(inner.jumps)
        self.returns = self.returns or inner.returns
        self.assigned.update(inner.assigned)
        self.feeding.update(inner.feeding)
        self.switches.update(inner.switches)

    def exits(self) -> list[str]:
        return [label for label in self.jumps if label not in self.labels]

    def ends_early(self) -> bool:
        return self.returns or bool(self.exits())


class ModRef:
    def __init__(self, scan: Scan, aliasing: Aliasing, callees: Callees) -> None:
        self._scan = scan
        self._aliasing = aliasing
        self._callees = callees
        self._writes: dict[int, list[Footprint]] = {}
        self._side_effects: dict[int, list[Footprint]] = {}
        self._loop_effects: dict[int, LoopEffects] = {}
        if scan.addresses and scan.routine.conventions.pointer_arithmetic:
            aliasing.spill(scan.bytewise + self._given_for_bytes())

    def _given_for_bytes(self) -> list[Expr]:
        found: list[Expr] = []
        for statement in statements_in(self._scan.routine.body):
            for call in self._scan.effectful(statement):
                if isinstance(call, Call):
                    for effect in self.summary(call).effects:
                        if effect.bytewise and isinstance(effect.target, int):
                            given = call.arguments[effect.target : effect.target + 1]
                            found.extend([each.value for each in given])
        return found

    def summary(self, call: Call) -> Summary:
        return self._callees.summary(call)

    def side_effects(self, statement: Statement) -> list[Footprint]:
        """What the calls and opaque parts of the statement's own expressions may write."""
        parts = self._scan.effectful(statement)
        if not parts:
            return []
        found = self._side_effects.get(id(statement))
        if found is None:
            writes: dict[Footprint, None] = {}
            for part in parts:
                for footprint in self.written_by(part):
                    writes[footprint] = None
            found = self._side_effects[id(statement)] = list(writes)
        return found

    def written_by(self, part: Call | Opaque) -> list[Footprint]:
        found = self._writes.get(id(part))
        if found is None:
            found = self._writes[id(part)] = self._written_by(part)
        return found

    def _written_by(self, part: Call | Opaque) -> list[Footprint]:
        if isinstance(part, Opaque):
            found = [self._aliasing.footprint_of(ref) for ref in (*part.writes, *part.defines)]
            if part.reach is not Reach.NOTHING:
                found.append(self.everywhere(REACHES[part.reach]))
            return found
        summary = self.summary(part)
        arguments = arguments_by_position(part, summary) or []
        found = []
        for effect in summary.effects:
            if effect.write:
                found.extend(self.footprints(effect, arguments))
        return found

    def everywhere(self, reach: int) -> Footprint:
        return self._aliasing.footprint([], UNKNOWN, "", True, reach)

    def footprints(self, effect: Effect, arguments: list[Argument | None]) -> list[Footprint]:
        """Where in the caller an effect falls."""
        if is_behind_pointer(effect):
            effect = without_steps(effect)
        aliasing, target = self._aliasing, effect.target
        if target is None:
            return [aliasing.footprint([], effect.element, "", True, effect.reach)]
        if isinstance(target, Variable):
            variable = self._scan.own(target)
            if effect.pointee:
                objects = aliasing.targets_of_variable(variable)
            else:
                objects = [aliasing.storage_of(variable)]
            return [aliasing.footprint(objects, UNKNOWN, _member(effect), _reshapes(effect))]
        argument = arguments[target]
        if argument is None:
            return []
        value, found = argument.value, []
        is_pointer = value.type.kind is Kind.POINTER
        if is_pointer and (effect.pointee or effect.element.kind is not Kind.POINTER):
            objects, origins = aliasing.targets_of(value), aliasing.origins_of(value)
            element = effect.element if effect.pointee else UNKNOWN
            found.append(aliasing.footprint(objects, element, "", True, 0, origins))
        if isinstance(value, Ref) and argument.shared and not (is_pointer and effect.pointee):
            member = _member(effect)
            if member and value.type.kind is Kind.RECORD:
                objects = aliasing.objects_of(value)
                found.append(aliasing.footprint(objects, UNKNOWN, member, _reshapes(effect)))
            elif _reshapes(effect):
                found.append(aliasing.footprint(aliasing.objects_of(value), UNKNOWN, "", True))
            else:
                found.append(aliasing.footprint_of(value))
        return found

    def loop_effects(self, loop: Do | While) -> LoopEffects:
        loop_effects = self._loop_effects.get(id(loop))
        if loop_effects is None:
            loop_effects = self._loop_effects[id(loop)] = LoopEffects()
            if isinstance(loop, Do):
                loop_effects.writes[self._aliasing.footprint_of(loop.index)] = None
            else:
                loop_effects.writes.update(dict.fromkeys(self.side_effects(loop)))
            self._add_blocks(loop, loop_effects)
        return loop_effects

    def _add_blocks(self, outer: Statement, loop_effects: LoopEffects) -> None:
        for block in blocks_of(outer):
            for statement in block:
                self._add(statement, loop_effects)

    def _add(self, statement: Statement, loop_effects: LoopEffects) -> None:
        for footprint in self.side_effects(statement):
            loop_effects.writes[footprint] = None
        if isinstance(statement, Assign):
            loop_effects.writes[self._aliasing.footprint_of(statement.target)] = None
            variable = scalar_of(statement.target)
            if variable is not None and _is_switch(variable, statement.value):
                loop_effects.switches[variable.key] = variable
            if variable is not None and variable.type.kind is not Kind.LOGICAL:
                loop_effects.assigned[variable.key] = variable
                loop_effects.feeding.update([each.key for each in variables_in(statement.value)])
        elif isinstance(statement, (Do, While)):
            loop_effects.absorb(self.loop_effects(statement))
        elif isinstance(statement, Label):
            loop_effects.labels[statement.name] = None
        elif isinstance(statement, Jump):
            loop_effects.jumps[statement.label] = None
        elif isinstance(statement, Return):
            loop_effects.returns = True
        elif isinstance(statement, Declare) and statement.variable.storage not in _LASTING:
            loop_effects.writes[self._aliasing.footprint_of_variable(statement.variable)] = None
        else:
            self._add_blocks(statement, loop_effects)


def _is_switch(variable: Variable, value: Expr) -> bool:
    """Whether constants and integer or logical scalars alone make its new value."""
    kinds = (Kind.INTEGER, Kind.LOGICAL)
    return variable.type.kind in kinds and all(
        isinstance(part, (Constant, Operation))
        or (isinstance(part, Ref) and scalar_of(part) is not None and part.type.kind in kinds)
        for part in parts_of(value)
    )


def _member(effect: Effect) -> str:
    """The component that holds all of the effect, as `Aliasing.footprint_of` names it."""
    components = [step for step in effect.steps if isinstance(step, Component)]
    if not components or effect.element.kind is Kind.UNKNOWN:
        return ""
    return "" if any(step.kind == OVERLAID for step in components) else components[-1].name


def _reshapes(effect: Effect) -> bool:
    whole = not effect.steps or not isinstance(effect.steps[-1], RegularSection)
    return whole or effect.element.kind is Kind.UNKNOWN
