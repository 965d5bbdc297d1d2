"""What keeps a marked loop from "no" without being a pair of accesses.

A clause may not fit what the loop does, as `reduction(*:s)` for `s = s + x`. Or something in the
loop may not be modelled.
"""

from __future__ import annotations

from collections.abc import Iterator

from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.races.ownership import exposed_reads
from depana.races.unfolding import Unfolding
from depana.races.view.attributes import REDUCTIONS
from depana.races.view.scopes import Item, Role, Scope
from depana.results import Loop, Reason

# Spellings of one operator, and operators that agree on truth values.
_SAME_OPERATOR = {
    "-": "+", "iand": "&", "ior": "|", "ieor": "^", "and": "&", "or": "|", "&&": "&", "||": "|",
    "neqv": "^",
}  # fmt: skip
_OPERATORS = frozenset(("+", "*", "min", "max", "&", "|", "^", "eqv"))
# Streams are locked by the library, and volatile accesses are compared like any others.
_HARMLESS = ("input-output", "volatile")


def misfits(unfolding: Unfolding, mark: Scope, result: Loop) -> Iterator[Reason]:
    """`result` is the verdict on the loop as written."""
    loops = unfolding.joined_loops(mark)
    indexes = [each.variable for each in loops]
    used = {each.location.region.variable for each in unfolding.accesses_in(loops[0])}
    for scope in mark.outward():
        for variable, items in scope.copies.items():
            if variable not in used and variable not in indexes:
                continue
            if items and {item.clause for item in items} <= {"private", "lastprivate"}:
                yield from () if variable in indexes else _unset(unfolding, variable, loops)
            for item in items:
                if item.clause in REDUCTIONS:
                    yield from _wrong_operator(unfolding, variable, item, loops[0])
                elif item.clause == "linear" and scope is mark:
                    yield from _wrong_step(variable, item, loops[0], result)


def gaps(unfolding: Unfolding, mark: Scope, loop: LoopFacts) -> Iterator[Reason]:
    line, team = loop.statement.place.line, mark.team()
    for scope in mark.outward():
        yield from scope.gaps if scope is mark or scope.parent is None else ()
    if not mark.is_complete:
        yield Reason("clause", line, "which loops are collapsed is not known")
    for obstacle in loop.obstacles:
        if not (obstacle.what.code in _HARMLESS or obstacle.stops_program):
            what = obstacle.what
            yield Reason(what.code, obstacle.line, what.described(), what.advice)
    if (
        mark.directive.has("nogroup")
        and team is not None
        and team.parent
        and not team.parent.team()
    ):
        yield Reason(
            "no-barrier", line, "nothing waits for its tasks, and what runs next is not known"
        )
    for team in (each for each in mark.outward() if each.role in (Role.THREADS, Role.LEAGUE)):
        yield from _shared_indexes(unfolding, team, mark, loop)
    yield from _other_gangs(unfolding, mark, loop)


def _other_gangs(unfolding: Unfolding, mark: Scope, loop: LoopFacts) -> Iterator[Reason]:
    """OpenACC's `parallel` has no barrier, so a gang goes on while others are still in the loop."""
    around = [each for each in mark.outward() if each.directive.family == "acc"]
    region = next((each for each in around[1:] if each.directive.is_any("parallel")), None)
    if region is None or any(
        s.role is Role.LOOP and not s.directive.has("seq") for s in around[1:]
    ):
        return

    def is_in(scope: Scope, place: ir.Place) -> bool:
        return scope in unfolding.site(place).scope.outward()

    def is_shared(access: Access) -> bool:
        """A scalar is firstprivate there."""
        variable = access.location.region.variable
        if variable is None or access.location.follows:
            return True
        is_scalar = not variable.dimensions and variable.type.kind is not ir.Kind.RECORD
        return not (is_scalar or unfolding.view.is_made_in(variable, region))

    repeats = any(is_in(region, each.statement.place) for each in loop.nest[:-1])
    inside = [each for each in unfolding.accesses_in(loop) if is_shared(each)]
    for other in unfolding.facts.accesses:
        if is_in(region, other.place) and (repeats or not is_in(mark, other.place)):
            for one in inside:
                if (one.write or other.write) and overlap(one.footprint, other.footprint) != NEVER:
                    message = f"no barrier keeps {one.text} apart from {other.text} in other gangs"
                    yield Reason("no-barrier", other.place.line, message)
                    return


def _shared_indexes(
    unfolding: Unfolding, team: Scope, mark: Scope, loop: LoopFacts
) -> Iterator[Reason]:
    """Flow analysis records no use of a loop's index inside it."""
    members = unfolding.loop_of(team)
    for outer in loop.nest[members.depth : -1] if members else ():
        index, scope = outer.variable, unfolding.view.sites.get(outer.statement.place.serial)
        if index is None or scope is None or index.threadprivate:
            continue
        is_by_all = all(s.role is not Role.ONE for s in scope.scope.outward(team))
        is_lent = team.is_supposed and index.storage is ir.Storage.REFERENCE
        if is_by_all and not (unfolding.view.is_made_in(index, team) or is_lent):
            message = f"{index.name} is shared, and every thread steps it"
            yield Reason(
                "shared-index", outer.statement.place.line, message, f"make {index.name} private"
            )


def _unset(unfolding: Unfolding, variable: ir.Variable, loops: list[LoopFacts]) -> Iterator[Reason]:
    first_write = unfolding.first_write(variable)
    if first_write < loops[0].start:
        return
    for read in exposed_reads(unfolding, variable, loops):
        # A callee that fills an array may read only what it has set.
        is_filled = bool(read.callee and variable.dimensions) and any(
            each.write and each.location.region is read.location.region
            for each in unfolding.by_serial[read.place.serial]
        )
        is_sure = read.imprecision is None and not (read.indirect or is_filled)
        if is_sure and read.order < first_write:
            message = f"{variable.name} is private, so it has no value where {read.text} is read"
            advice = "if it is needed, use firstprivate, reduction or linear"
            yield Reason("private-read", read.place.line, message, advice)
            return


def _wrong_operator(
    unfolding: Unfolding, variable: ir.Variable, item: Item, loop: LoopFacts
) -> Iterator[Reason]:
    declared = _operator(item.detail)
    for access in unfolding.accesses_of(variable, loop) if declared in _OPERATORS else ():
        if access.reduction and access.constant is None and _operator(access.reduction) != declared:
            message = f"{item.name} is reduced by {item.detail}, but updated by {access.reduction}"
            yield Reason("reduction-operator", access.place.line, message)
            return


def _wrong_step(
    variable: ir.Variable, item: Item, loop: LoopFacts, result: Loop
) -> Iterator[Reason]:
    text = item.detail.replace(" ", "")
    step = loop.step if variable == loop.variable else loop.inductions.get(variable.key)
    known = {(each.variable, each.step.replace(" ", "")) for each in result.linear}
    is_literal = step is not None and not step.atoms and text == str(step.constant)
    if not (is_literal or (variable.name, text) in known):
        message = f"the loop does not advance {item.name} by {item.detail}, as linear says"
        yield Reason("linear-step", result.line, message)


def _operator(spelling: str) -> str:
    name = spelling.strip(". ")
    return _SAME_OPERATOR.get(name, name)
