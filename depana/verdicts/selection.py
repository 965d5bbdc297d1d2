"""Work arrays that are private only where a switch selects one of the branches that fill them.

    if (scheme == 1) then;  w = ...;  else if (scheme == 2) then;  w = ...;  end if;  ... w

With another scheme, `w` may carry values. So the loop gets `if(scheme == 1 .or. scheme == 2)`, and
`firstprivate(w)`: where the test fails, one thread's copy then goes through what `w` would have.
Likewise, a test may show that no iteration comes to where a callee sets a saved variable.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.loops.array_kill import MAX_KNOWN, Exposure, sure_writes
from depana.frontends.flow.loops.privatization import Privatization
from depana.frontends.ir import NUMBERS, Storage, Variable
from depana.frontends.symbolic.formula import Formula, all_of, any_of
from depana.frontends.symbolic.linear import Key
from depana.frontends.symbolic.proving import refutes
from depana.verdicts.avoidance import holding_test, ways_around

MAX_CASES: Final = 8
MAX_EXPOSURES: Final = 8


def switch_test(
    privatization: Privatization, loop: LoopFacts, filled: list[Variable], saved: list[Variable]
) -> str | None:
    """Where it holds before the loop, `filled` are set before each use, and `saved` never."""
    formulas: list[Formula] = []
    for variable in filled:
        cases = _cases(privatization, loop, variable)
        if not cases:
            return None
        formulas.append(any_of(cases))
    writes = [each for v in saved for each in privatization.accesses(v, loop) if each.write]
    formulas.extend(ways_around(loop, [each.guard for each in writes]))
    return holding_test(privatization.facts, loop, formulas)


def is_saved_by_callee(privatization: Privatization, loop: LoopFacts, variable: Variable) -> bool:
    accesses = privatization.accesses(variable, loop)
    return variable.storage is Storage.STATIC and all(each.named_by_callee for each in accesses)


def _cases(privatization: Privatization, loop: LoopFacts, variable: Variable) -> list[Formula]:
    writes = sure_writes([each for each in privatization.accesses(variable, loop) if each.write])
    cases: dict[Key, list[Formula]] = {}
    for write in writes:
        tests = all_of(write.guard.tests_since(loop.entry)).conjuncts()
        steady = [each for each in tests if each.depth < loop.depth]
        cases.update({all_of(steady).key(): steady} if steady else {})
    if not 0 < len(cases) <= MAX_CASES or not _can_copy_in(privatization, loop, variable):
        return []
    exposures = list(privatization.exposures(variable, loop))
    found: dict[Key, Formula] = {}
    for case in cases.values() if len(exposures) <= MAX_EXPOSURES else ():
        if _covers(case, exposures):
            needed = case
            for test in case:
                fewer = [each for each in needed if each is not test]
                needed = fewer if fewer and _covers(fewer, exposures) else needed
            found[all_of(needed).key()] = all_of(needed)
    return list(found.values())


def _can_copy_in(privatization: Privatization, loop: LoopFacts, variable: Variable) -> bool:
    """Whether one copy that starts with its value could stand for it throughout the loop."""
    is_plain = variable.type.kind in NUMBERS and not variable.allocatable
    is_own = privatization.facts.footprint_of_variable(variable).private_object() is not None
    if variable.storage is not Storage.LOCAL or not (is_plain and is_own):
        return False
    if any(each.bypasses_copies(loop) for each in privatization.accesses(variable, loop)):
        return False
    is_listed = privatization.can_be_listed(variable, loop)
    return is_listed and not privatization.is_live_after(variable, loop)


def _covers(case: list[Formula], exposures: list[Exposure]) -> bool:
    return all(refutes(each.known[-MAX_KNOWN:], [*case, *each.failures]) for each in exposures)
