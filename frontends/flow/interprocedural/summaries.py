"""A routine's accesses as its callers see them: regular sections in terms of its inputs.

    subroutine push(v, n);  do i = 2, n;  v(i) = v(i - 1)

writes offsets 1 to n - 1 of its first parameter, and reads offsets 0 to n - 2. Guards are left
out but for switches, so an effect is `certain` only where no test and no loop but its own
stands before it.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.derivation.transfers import coarsened
from depana.frontends.flow.effects import (
    CalleeObstacle,
    Component,
    Effect,
    Input,
    RegularSection,
    Summary,
    Test,
    element_of,
    without_steps,
)
from depana.frontends.flow.facts import Access, RoutineFacts
from depana.frontends.flow.interprocedural.errors import error_paths_of, shown_by
from depana.frontends.flow.interprocedural.inputs import Inputs
from depana.frontends.flow.interprocedural.kills import KillFinder
from depana.frontends.flow.interprocedural.occurring import occurring_effects
from depana.frontends.flow.interprocedural.purity import within_purity
from depana.frontends.flow.interprocedural.samples.cells import samples_of
from depana.frontends.flow.interprocedural.samples.options import accepted_letters
from depana.frontends.flow.interprocedural.sections import SectionBuilder, hull, with_common_stride
from depana.frontends.flow.loops.array_kill import CellUse, is_covered, use_by
from depana.frontends.flow.loops.originals import compared_with
from depana.frontends.flow.loops.retesting import Loads
from depana.frontends.flow.memory.aliasing import (
    ALLOCATED,
    ENTRY,
    POINTEES,
    VARIABLE,
    AbstractObject,
)
from depana.frontends.flow.memory.locations import FLAT, FOLLOW, MEMBER, Step
from depana.frontends.flow.prepass.folding import folds_of
from depana.frontends.ir import UNKNOWN, Allocation, Kind, Type
from depana.frontends.records import replace
from depana.frontends.symbolic.formula import Formula, all_of
from depana.frontends.symbolic.linear import Key
from depana.frontends.symbolic.proving import contradictory

MAX_SECTIONS: Final = 3  # for one part of one target; more become their hull
MAX_PARTS: Final = 24  # components of one target; more become all of it
MAX_IMPLIED_TESTS: Final = 4
MAX_ACCESSES_FOR_KILL: Final = 2000
MAX_EXPOSED: Final = 3  # reads of one target that are found not to be fresh, before giving up


def summarize(facts: RoutineFacts, is_coarse: bool = False) -> Summary:
    """`is_coarse`: only as much is wanted as `widened` keeps."""
    inputs = Inputs(facts)
    summarizer = _Summarizer(facts, inputs)
    for access in facts.accesses:
        summarizer.add(access)
    summary = Summary(facts.routine.parameters, summarizer.effects(), _obstacles(facts, inputs))
    transfers = facts.derivation().transfers.exported()
    summary = replace(summary, transfers=transfers, compares=compared_with(facts))
    summary = within_purity(summary, facts.routine)
    if is_coarse or facts.routine.entries or facts.anything_goes:
        return summary
    summary = replace(summary, error_paths=error_paths_of(inputs), shown=shown_by(inputs))
    written = [effect.target for effect in summary.effects if effect.write]
    if not written and not summary.obstacles:
        folds = folds_of(facts.routine, lambda call: facts.summary_of(call).folds)
        summary = replace(summary, folds=folds, accepts=accepted_letters(facts.routine))
    elif written:
        samples, sampled = samples_of(facts, inputs)
        summary = replace(summary, samples=samples, sampled=sampled)
    values = [(k, inputs.common(each)) for k, each in facts.outputs.items() if k in written]
    outputs = tuple([(k, value) for k, value in values if value is not None])
    kills = summarizer.kills(summary.effects)
    summary = replace(summary, occurring=occurring_effects(facts, inputs, summary.effects))
    return replace(summary, result=inputs.common(facts.results), outputs=outputs, kills=kills)


def widened(summary: Summary, previous: Summary) -> Summary:
    """Both, without sections and certainties: a recursion's summaries then soon settle."""
    effects = [
        replace(without_steps(effect), fresh=False, when=())
        for effect in (*previous.effects, *summary.effects)
    ]
    obstacles = {
        (each.code, each.promise): replace(each, certain=False, when=())
        for each in summary.obstacles
    }
    obstacles.update({(each.code, each.promise): each for each in previous.obstacles})
    ordered = sorted(dict.fromkeys(effects), key=_is_write)
    kept = tuple(obstacles[key] for key in sorted(obstacles))
    transfers = coarsened([*previous.transfers, *summary.transfers])
    compares = max(summary.compares, previous.compares)
    return Summary(summary.parameters, tuple(ordered), kept, transfers=transfers, compares=compares)


def _is_write(effect: Effect) -> bool:
    return effect.write


def _obstacles(facts: RoutineFacts, inputs: Inputs) -> tuple[CalleeObstacle, ...]:
    found: dict[tuple[str, str], CalleeObstacle] = {}
    for obstacle, guard in facts.obstacles:
        what, certain = obstacle.what, obstacle.certain and guard is facts.entry_guard
        key = (what.code, obstacle.promise)
        earlier, when = found.get(key), inputs.switches(guard)
        if earlier is None or (certain and not earlier.certain):
            within = what.within or facts.routine.name
            found[key] = CalleeObstacle(
                what.code,
                what.message,
                what.advice,
                within,
                certain,
                when,
                obstacle.promise,
                what.missing,
            )
        elif earlier.when:
            found[key] = replace(earlier, when=_common([earlier.when, when]))
    return tuple(found.values())


def _common(lists: list[tuple[Test, ...]]) -> tuple[Test, ...]:
    return tuple([test for test in lists[0] if all(test in tests for tests in lists)])


class _Summarizer:
    def __init__(self, facts: RoutineFacts, inputs: Inputs) -> None:
        self.facts = facts
        self.inputs = inputs
        # By target, kind of access, and the components on the way.
        self.found: dict[Key, dict[Key, dict[Effect, None]]] = {}
        self.writes: dict[str, list[Access]] = {}
        for access in facts.accesses:
            if access.write and not access.location.follows:
                self.writes.setdefault(access.location.region.key, []).append(access)
        self.loads = Loads(facts.accesses)
        self.exposed: dict[str, int] = {}
        self.promise = ""  # of the access in hand
        self.seen: set[Key] = set()
        self.components: dict[str, Component] = {}

    def add(self, access: Access) -> None:
        location, footprint = access.location, access.footprint
        region, self.promise = location.region, access.promise
        named = region.variable or region.entry_of
        by_value = region.variable is None or (
            location.follows and region.variable.type.kind is Kind.RECORD
        )
        target = None if named is None else self.inputs.target(named, by_value)
        # A pointer that the routine may have set is not the one that its caller knows.
        as_given = not any(step.kind == FOLLOW and step.values for step in location.steps)
        if target is not None and as_given:
            self._add_named(access, target)
            return
        if named is not None and not location.follows:
            return
        if not self._is_new((footprint, access.write, self.promise)):
            return
        element = element_of(footprint)
        if footprint.reach:
            self._keep_unnamed(access.write, element, footprint.reach)
        for obj in footprint.objects:
            self._add_object(access.write, obj, element)

    def _is_new(self, key: Key) -> bool:
        count = len(self.seen)
        self.seen.add(key)
        return len(self.seen) > count

    def _add_object(self, write: bool, obj: AbstractObject, element: Type) -> None:
        if obj.variable is not None and obj.kind in (VARIABLE, ENTRY):
            target = self.inputs.target(obj.variable, obj.kind == ENTRY)
            if target is not None:
                self._keep(Effect(write, target, obj.kind == ENTRY, promise=self.promise))
        elif obj.kind != ALLOCATED or obj.stored:
            self._keep_unnamed(write, element, POINTEES)

    def _keep_unnamed(self, write: bool, element: Type, reach: int) -> None:
        self._keep(Effect(write, None, element=element, reach=reach, promise=self.promise))

    def _add_named(self, access: Access, target: Input) -> None:
        location, write, allocation = access.location, access.write, access.allocation
        pointee, when = location.region.variable is None, self.inputs.switches(access.guard)
        fresh = not write and (access.fresh or self._is_fresh(access))
        if allocation is not None and allocation is not Allocation.FREED and not location.follows:
            writes = self.writes.get(location.region.key, [])
            self._add_status(access, target, [each for each in writes if each.order < access.order])
        unconditional = access.imprecision is None and self._is_unconditional(access)
        bytewise = 0
        for step in location.steps:
            bytewise += step.bytewise
        flags = write + 2 * fresh + 4 * unconditional + 8 * access.shape_only + 16 * bytewise
        # What is shown of a subscript may rest on the guard.
        tests: object = access.guard if location.steps else id(when)
        if not self._is_new((location.key(), tests, flags, self.promise, access.reduction)):
            return
        builder = SectionBuilder(self.inputs, access)
        steps: list[RegularSection | Component] = []
        relative = isinstance(target, int) and not pointee
        for step in location.steps:
            if step.kind <= FLAT:
                steps.append(builder.section(step, relative and not steps))
            else:
                steps.append(self._component(step))
        certain = unconditional and builder.dense and not self.promise and builder.spans_nest()
        element = element_of(access.footprint)
        is_flag = access.constant is not None and element.kind is Kind.INTEGER
        effect = Effect(
            write,
            target,
            pointee,
            tuple(steps),
            element,
            certain=certain,
            fresh=fresh,
            shape_only=access.shape_only,
            when=when,
            bytewise=bytewise > 0,
            promise=self.promise,
            reduction="" if access.skips or is_flag else access.reduction,
        )
        only = _only_section(effect)
        strided = [] if only is None else builder.strided(location.steps[0], relative, only)
        for section in strided:
            self._keep(replace(effect, steps=(section,), certain=False))
        if not strided:
            self._keep(effect)

    def _component(self, step: Step) -> Component:
        name = "" if step.kind == FOLLOW else step.name
        component = self.components.get(name)
        if component is None or component.kind != step.kind:
            component = self.components[name] = Component(name, step.kind)
        return component

    def _add_status(self, allocation: Access, target: Input, earlier: list[Access]) -> None:
        """Where only some paths have freed it, ALLOCATE relies on the status that it was given."""
        outline = allocation.location.outline()
        frees = any(
            each.allocation is Allocation.FREED and each.location.outline() == outline
            for each in earlier
        )
        if frees and not allocation.nest and not self._is_fresh(allocation):
            pointee = allocation.location.region.variable is None
            self._keep(Effect(False, target, pointee, promise=self.promise))

    def _is_unconditional(self, access: Access) -> bool:
        """Whether only loops stand before it, or tests that they imply: `if (n < 1) return`."""
        bounds: list[Formula] = []
        tests: list[Formula] = []
        guard = access.guard
        while guard.parent is not None:
            if guard.is_domain or guard.is_fact:
                bounds.append(guard.formula)
            elif access.write and access.nest:
                tests.append(guard.formula)
            else:
                return False
            guard = guard.parent
        if not tests:
            return True
        test = all_of(tests)
        return test.size <= MAX_IMPLIED_TESTS and contradictory([test.negation(), *bounds])

    def _is_fresh(self, read: Access) -> bool:
        key = read.location.region.key
        writes = None if read.location.follows else self.writes.get(key)
        if not writes or writes[0].order > read.order:
            return False
        exposed = self.exposed.get(key, 0)
        if exposed >= MAX_EXPOSED:
            return False
        is_small = len(self.facts.accesses) <= MAX_ACCESSES_FOR_KILL
        fresh = is_small and is_covered(self.facts.atoms, use_by(read, self.loads), writes, 0)
        self.exposed[key] = exposed + (not (fresh or read.shape_only))
        return fresh

    def kills(self, effects: tuple[Effect, ...]) -> tuple[Effect, ...]:
        """For the targets whose effects do not tell them."""
        unsure = {(e.target, e.pointee) for e in effects if e.write and not e.certain}
        if not unsure or len(self.facts.accesses) > MAX_ACCESSES_FOR_KILL:
            return ()
        finder, found = KillFinder(self.inputs), list[Effect]()
        for writes in self.writes.values():
            location = writes[0].location
            target = self.inputs.target_at(location)
            if target is not None and (target, location.region.variable is None) in unsure:
                found.extend(finder.kills(target, writes))
        return tuple([each for each in found if each not in effects])

    def _keep(self, effect: Effect) -> None:
        key = (effect.write, effect.target, effect.pointee, effect.promise)
        parts = self.found.setdefault(key, {})
        path: list[object] = [effect.fresh]
        for step in effect.steps:
            path.append(_outline(step))
        parts.setdefault(tuple(path), {})[effect] = None

    def effects(self) -> tuple[Effect, ...]:
        """Reads first: a write does not cover the reads of its own call."""
        effects: list[Effect] = []
        for parts in self.found.values():
            groups = [_in_strides(list(group)) for group in parts.values()]
            if len(groups) > MAX_PARTS:
                wholes = dict.fromkeys([without_steps(each) for group in groups for each in group])
                groups = [
                    [each for each in wholes if (each.target is None) == far]
                    for far in (False, True)
                ]
            for group in groups:
                effects.extend(self._fewer(group) if group else [])
        return tuple(sorted(effects, key=_is_write))

    def _fewer(self, group: list[Effect]) -> list[Effect]:
        """Merges those under the same switches, or else all."""
        first = group[0]
        if first.target is None or (len(group) <= MAX_SECTIONS and first.steps):
            return group
        if len(group) == 1 and (first.certain or first.promise or not first.write):
            return group
        cases: dict[tuple[Test, ...], list[Effect]] = {}
        for effect in group:
            cases.setdefault(effect.when, []).append(effect)
        is_apart = bool(first.steps) and len(cases) <= MAX_SECTIONS
        return (
            [self._merged(case) for case in cases.values()] if is_apart else [self._merged(group)]
        )

    def _merged(self, group: list[Effect]) -> Effect:
        first = group[0]
        steps: list[RegularSection | Component] = []
        for position, step in enumerate(first.steps):
            sections = [
                each
                for effect in group
                if isinstance(each := effect.steps[position], RegularSection)
            ]
            steps.append(hull(sections) if sections else step)
        certain = any(effect.certain and effect.steps == tuple(steps) for effect in group)
        if first.write and not certain and not steps and not first.pointee:
            certain = self._is_always_written(first.target)
        return replace(
            first,
            steps=tuple(steps),
            element=first.element if all(e.element == first.element for e in group) else UNKNOWN,
            certain=certain and not first.promise,
            reduction=first.reduction if all(e.reduction == first.reduction for e in group) else "",
            bytewise=any(effect.bytewise for effect in group),
            when=_common([effect.when for effect in group]),
            fresh=all(effect.fresh for effect in group),
            shape_only=all(effect.shape_only for effect in group),
        )

    def _is_always_written(self, target: Input | None) -> bool:
        """Whether the branches together write the whole of it."""
        facts = self.facts
        variable = facts.routine.parameters[target] if isinstance(target, int) else target
        if variable is None or len(facts.accesses) > MAX_ACCESSES_FOR_KILL:
            return False
        end = CellUse(facts.location_of(variable), facts.entry_guard, [], len(facts.accesses))
        return is_covered(facts.atoms, end, self.writes.get(variable.key, []), 0)


def _only_section(effect: Effect) -> RegularSection | None:
    step = effect.steps[0] if len(effect.steps) == 1 else None
    return step if isinstance(step, RegularSection) else None


def _has_stride(effect: Effect) -> bool:
    section = _only_section(effect)
    return section is not None and section.stride is not None


def _in_strides(group: list[Effect]) -> list[Effect]:
    """With a routine's path for unit strides folded into its general one, where it has both."""
    if not any(_has_stride(each) for each in group):
        return group
    sections = [
        (section, each.when) for each in group if (section := _only_section(each)) is not None
    ]
    alike: dict[Effect, list[tuple[Test, ...]]] = {}
    for effect, section in zip(group, with_common_stride(sections), strict=True):
        certain = effect.certain and section.stride is None
        folded = replace(effect, steps=(section,), certain=certain, when=())
        alike.setdefault(folded, []).append(effect.when)
    return [
        replace(effect, when=_common(whens), certain=effect.certain and len(whens) == 1)
        for effect, whens in alike.items()
    ]


def _outline(step: RegularSection | Component) -> str | int:
    if isinstance(step, RegularSection):
        return 2 * len(step.lows) + step.flat
    return step.name if step.kind == MEMBER else f"{step.kind}{step.name}"
