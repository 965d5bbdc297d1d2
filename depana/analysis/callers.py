"""Whether a verdict rests on what a routine's callers do."""

from __future__ import annotations

from depana.frontends.flow.facts import LoopFacts, RoutineFacts
from depana.frontends.flow.memory.aliasing import NEVER, overlap, overlap_for_any_caller
from depana.frontends.flow.memory.footprint_index import FootprintIndex
from depana.frontends.ir import Storage
from depana.frontends.symbolic.atoms import factors_of
from depana.frontends.symbolic.formula import nonnegative
from depana.frontends.symbolic.linear import Atom
from depana.results import Loop


def callers_behind(facts: RoutineFacts, loop: LoopFacts, result: Loop) -> tuple[str, ...]:
    """Their names, if a fact from them may have taken a dependence or a last value away."""
    rests = _drops_a_last_value(facts, loop, result) or _parts_pointers(facts, loop)
    return tuple(facts.callers.callers()) if rests or _uses_integers(facts, loop) else ()


def _uses_integers(facts: RoutineFacts, loop: LoopFacts) -> bool:
    """The loop's own bounds matter only where an array is written and used at other subscripts."""
    given: dict[int, Atom] = {}
    facts.entry_guard.formula.collect_atoms(given)
    accesses = facts.accesses[loop.start : loop.stop] if given else []
    written = {each.location.region for each in accesses if each.write and each.location.steps}
    used: dict[int, Atom] = {}
    cells = set()
    for access in accesses:
        if access.location.region in written:
            cells.add(access.location.key())
            for value in access.location.values():
                nonnegative(value).collect_atoms(used)
            for formula in access.guard.since(loop.domain):
                formula.collect_atoms(used)
    for formula in loop.domain.since(facts.entry_guard) if len(cells) > len(written) else []:
        formula.collect_atoms(used)
    return any(factor.number in given for atom in used.values() for factor in factors_of(atom))


def _parts_pointers(facts: RoutineFacts, loop: LoopFacts) -> bool:
    accesses = facts.accesses[loop.start : loop.stop]
    touched = {each.footprint: each for each in accesses if each.footprint.origins is not None}
    if not touched:
        return False
    index = FootprintIndex()
    for footprint in touched:
        index.add(footprint)
    for write in {each.footprint: each for each in accesses if each.write}.values():
        for position in index.near(write.footprint):
            footprint = index.footprints[position]
            access = touched[footprint]
            if overlap_for_any_caller(write.footprint, footprint) == NEVER:
                continue
            if overlap(write.footprint, footprint) == NEVER:
                return True
            is_named = (
                access.location.region is write.location.region and not write.location.follows
            )
            if not is_named and facts.match_rows(write.location, access.location) is not None:
                return True
    return False


def _drops_a_last_value(facts: RoutineFacts, loop: LoopFacts, result: Loop) -> bool:
    if result.verdict not in ("parallel", "conditional"):
        return False
    accesses = facts.accesses[loop.start : loop.stop] if result.private else []
    written = [each.location.region.variable for each in accesses if each.write]
    private = set(result.private)
    copied = [each for each in written if each is not None and each.name in private]
    if loop.variable is not None and loop.variable.name not in result.lastprivate:
        copied.append(loop.variable)
    return any(each.storage not in _OWN for each in copied)


_OWN = (Storage.LOCAL, Storage.VALUE, Storage.TEMPORARY)
