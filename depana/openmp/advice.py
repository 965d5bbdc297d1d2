"""The flag, directive or edit that would let a loop be marked, where its verdict is in the way."""

from __future__ import annotations

from itertools import pairwise

from depana.analysis.routines import Nest, RoutineAnalysis
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.memory.locations import FOLLOW, INDEX
from depana.frontends.ir import Storage
from depana.verdicts.resolution import Resolutions


def for_promises(loop: LoopFacts, resolutions: Resolutions, language: str) -> str:
    steps = []
    if any(each.promised_within >= loop.depth for each in loop.obstacles):
        steps.append("move the checks that may stop the program into a loop of their own")
    if resolutions.promised:
        steps.append("state what holds of the index arrays with a depana assume directive")
    overlaps = [each for each in resolutions.assumed if each.case.assumption]
    overlaps = [each for each in overlaps if not (each.source.promise or each.sink.promise)]
    if overlaps and not resolutions.tests_overlaps:
        has_rows = any(_has_rows(each.source) or _has_rows(each.sink) for each in overlaps)
        restrict = "declare the pointers restrict or " if language == "c" and not has_rows else ""
        steps.append(f"if they never overlap, {restrict}give --assume-no-alias")
    return "; ".join(steps)


def _has_rows(access: Access) -> bool:
    """Whether it goes through an array of pointers, of which `restrict` says nothing."""
    steps = pairwise(access.location.steps)
    return any(one.kind == INDEX and then.kind == FOLLOW for one, then in steps)


def for_work_arrays(
    routine: RoutineAnalysis, nest: Nest, loop: LoopFacts, language: str
) -> str | None:
    """Where each iteration seems to fill and use the same array, but no clause can take it."""
    names = _local_arrays(routine, nest, loop) or _heap_arrays(routine, nest, loop)
    listed = " and ".join(names)
    where = "the loop's body" if language == "c" else "a BLOCK inside the loop"
    advice = f"if no value of {listed} is needed beyond its iteration, declare {listed} in {where}"
    return advice if names else None


def _local_arrays(routine: RoutineAnalysis, nest: Nest, loop: LoopFacts) -> list[str]:
    shared, privatization = nest.resolutions[loop].shared, routine.privatization
    are_scratch = all(
        each.storage is Storage.LOCAL
        and each.dimensions
        and _stay_put(privatization.accesses(each, loop), loop)
        and not any(_is_use(each.key, a) for a in routine.facts.accesses[loop.nest[0].stop :])
        for each in shared
    )
    return [each.name for each in shared] if are_scratch else []


def _is_use(key: str, access: Access) -> bool:
    return access.location.region.key == key and not access.write


def _heap_arrays(routine: RoutineAnalysis, nest: Nest, loop: LoopFacts) -> list[str]:
    """The target of a pointer, if that is what the first reason is about."""
    position = routine.results[loop].reasons[0].dependence
    cited = next((each for each in nest.recorder.cited if each.position == position), None)
    if cited is None or cited.case.subscripts is None or not cited.source.location.steps:
        return []
    region = cited.source.location.region
    inside = routine.facts.accesses[loop.start : loop.stop]
    uses = [each for each in inside if each.location.region is region]
    is_filled = bool(uses) and uses[0].write and len(uses[0].nest) > loop.depth
    return [region.name] if region.variable is None and is_filled and _stay_put(uses, loop) else []


def _stay_put(accesses: list[Access], loop: LoopFacts) -> bool:
    subscripts = [value for each in accesses for value in each.location.values()]
    return not any(loop.index in each.atoms for each in subscripts)
