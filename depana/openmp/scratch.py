"""Work arrays that no plain clause is shown to fit, but that each thread can have for itself."""

from __future__ import annotations

from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.loops.privatization import Privatization
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.openmp.canonical import heading_reads
from depana.workload.terms import fixed_bytes


def starts_unset(privatization: Privatization, loop: LoopFacts, variable: ir.Variable) -> bool:
    """Whether it is a local array that has no value before the loop, and is not needed after it.

    A valid program's first iteration then reads only the elements that it has written. So does
    every other, if all use the array in the same way: see `uniformity`.
    """
    facts = privatization.facts
    if variable.storage is not ir.Storage.LOCAL or not variable.dimensions:
        return False
    # Old programs count on the zeros that a main program's arrays get in practice.
    if facts.routine.is_main and not facts.routine.conventions.pointer_arithmetic:
        return False
    if facts.location_of(variable).region.born != loop.depth - 1 or facts.routine.entries:
        return False
    inside = privatization.accesses(variable, loop)
    return (
        not privatization.may_be_set_before(variable, loop)
        and not any(each.named_by_callee for each in inside)
        and _can_be_replaced(privatization, loop, variable)
    )


def can_be_threadprivate(
    privatization: Privatization, loop: LoopFacts, variable: ir.Variable
) -> bool:
    """Whether it is a global that callees name, and in which no value outlives its iteration."""
    if variable.storage is not ir.Storage.GLOBAL or not fixed_bytes(variable):
        return False
    heading = heading_reads(privatization.facts, loop)
    return (
        any(each.named_by_callee for each in privatization.accesses(variable, loop))
        and not _reaching(privatization, variable, heading)
        and next(privatization.exposures(variable, loop), None) is None
        and _can_be_replaced(privatization, loop, variable)
    )


def _can_be_replaced(privatization: Privatization, loop: LoopFacts, variable: ir.Variable) -> bool:
    """Whether the loop reaches it only by its name, and leaves nothing in it that is read."""
    facts, kind = privatization.facts, variable.type.kind
    # A Fortran record may have default values, or parts that are allocated.
    is_struct = kind is ir.Kind.RECORD and facts.routine.conventions.pointer_arithmetic
    if not (kind in ir.NUMBERS or is_struct) or variable.allocatable or variable.overlay:
        return False
    for access in _reaching(privatization, variable, facts.accesses[loop.start : loop.stop]):
        location = access.location
        if location.region.variable != variable or location.follows:
            return False
        if access.bypasses_copies(loop) and not access.named_by_callee:
            return False
    is_listable = privatization.can_be_listed(variable, loop)
    return is_listable and not privatization.is_live_after(variable, loop)


def _reaching(
    privatization: Privatization, variable: ir.Variable, accesses: list[Access]
) -> list[Access]:
    footprint = privatization.facts.footprint_of_variable(variable)
    return [
        each
        for each in accesses
        if each.location.region.variable == variable or overlap(each.footprint, footprint) != NEVER
    ]
