"""Run-time tests in place of a verdict's promises, for a directive to make."""

from __future__ import annotations

from dataclasses import replace
from typing import Final

from depana.frontends.flow.effects import UNSEEN
from depana.frontends.flow.facts import LoopFacts, RoutineFacts
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.frontends.ir import Jump, Label, Return
from depana.frontends.traversal import statements_in
from depana.results import Loop
from depana.verdicts.avoidance import holding_test, ways_around
from depana.verdicts.overlaps import copies_hide, overlap_test
from depana.verdicts.printer import both
from depana.verdicts.resolution import Resolutions

_HARMLESS: Final = ("input-output", "early-exit", *UNSEEN)  # obstacles, on one thread


def with_overlaps_tested(
    facts: RoutineFacts, loop: LoopFacts, result: Loop, resolutions: Resolutions
) -> Loop | None:
    """For Fortran, whose verdict leaves overlaps to a promise."""
    overlaps = [each for each in resolutions.assumed if each.case.assumption]
    if result.verdict != "conditional" or resolutions.tests_overlaps or not overlaps:
        return None
    if copies_hide(overlaps, resolutions.reduced, resolutions.copies):
        return None
    test = overlap_test(facts, loop, overlaps)
    if test is None:
        return None
    tested = {each.case.assumption for each in overlaps}
    assumes = tuple([each for each in result.assumes if each not in tested])
    return replace(result, condition=both(result.condition, test, "fortran"), assumes=assumes)


def with_errors_tested(
    facts: RoutineFacts, loop: LoopFacts, result: Loop, resolutions: Resolutions
) -> Loop | None:
    promises = {promise for promise, _ in loop.error_paths if promise in result.assumes}
    if not promises or not can_err_on_one_thread(facts, loop, resolutions):
        return None
    guards = [guard for promise, guard in loop.error_paths if promise in promises]
    test = holding_test(facts, loop, ways_around(loop, guards))
    if test is None:
        return None
    assumes = tuple([each for each in result.assumes if each not in promises])
    return replace(result, condition=both(result.condition, test, "fortran"), assumes=assumes)


def can_err_on_one_thread(facts: RoutineFacts, loop: LoopFacts, resolutions: Resolutions) -> bool:
    """Where the test fails the loop is still a construct, and its clauses still apply."""
    statements = list(statements_in((loop.statement,)))
    labels = {each.name for each in statements if isinstance(each, Label)}
    for each in statements:
        if isinstance(each, Jump) and each.label not in labels:
            return False
        if isinstance(each, Return) and not each.stops:
            return False
    if any(each.what.code not in _HARMLESS for each in loop.obstacles):
        return False
    copied = [each for each in facts.variables if each.key in resolutions.copies]
    footprints = [*map(facts.footprint_of_variable, copied), *resolutions.reductions]
    for access in facts.accesses[loop.start : loop.stop]:
        is_named = access.location.region.variable is not None and not access.bypasses_copies(loop)
        unseen = footprints if access.promise and not is_named else []
        if any(overlap(access.footprint, each) != NEVER for each in unseen):
            return False
    return True
