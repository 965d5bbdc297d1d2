"""A way to run a loop on threads though its verdict stands against that.

    do k = 1, nz;  call coefficients(k);  call sweep(k, v)

Here `sweep` needs the plane before, and both use a module's array `c`. With `threadprivate(c)`, and
`sweep` in an `ordered` block, one thread finds its coefficients while another sweeps.

Invariant: each conflict that the verdict's clauses leave is on an array of which each thread gets
its own, or lies within the ordered block, or needs a fatal check to fire.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from depana import words
from depana.analysis.routines import Nest, RoutineAnalysis
from depana.dependence.graph import Conflict
from depana.frontends import ir
from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.memory.aliasing import overlapping
from depana.frontends.traversal import statements_in
from depana.openmp import blocks, scratch
from depana.openmp.constructs import Constructs, expressions_in
from depana.openmp.marking import Companion, Marking
from depana.openmp.placement import Placement
from depana.openmp.shapes import Shape
from depana.openmp.uniformity import FatalCheck, fatal_checks
from depana.results import Loop
from depana.verdicts.discharge import can_err_on_one_thread
from depana.workload.terms import fixed_bytes

_DESTRUCTORS = frozenset(("destructor", "__destructor__"))  # these would run under the lock


@dataclass
class Relaxation:
    result: Loop  # with the clauses that it needs
    unset: list[ir.Variable]
    threadprivate: list[ir.Variable]
    checks: list[FatalCheck]
    companions: list[Companion]
    ordered: ir.Block

    def applied(self, marking: Marking, shape: Shape, loop: LoopFacts) -> tuple[Marking, Shape]:
        """To what was made of `result`."""
        marking = replace(
            marking,
            ordered=bool(self.ordered),
            companions=tuple(self.companions),
            notes=(*marking.notes, *self._notes()),
        )
        is_own = [each.statement in loop.statement.body for each in self.checks]
        return marking, replace(
            shape,
            threadprivate={each.key: fixed_bytes(each) for each in self.threadprivate},
            ahead=_lines_ahead(loop, self.ordered[0]) if self.ordered else None,
            locks_each_trip=any(is_own),
            locking=tuple(
                each.routine.key for each, own in zip(self.checks, is_own, strict=True) if not own
            ),
        )

    def _notes(self) -> Iterable[str]:
        if self.unset:
            yield f"a program is taken to read only what it has set of {_names(self.unset)}"
        if self.threadprivate:
            yield f"each thread gets its own {_names(self.threadprivate)}"
        if self.ordered:
            yield f"the part from line {self.ordered[0].place.line} runs in order"
        for check in self.checks:
            yield f"one thread at a time makes the check on line {check.statement.place.line}"


def relaxed(
    routine: RoutineAnalysis, nest: Nest, loop: LoopFacts, placement: Placement
) -> Relaxation | None:
    result, privatization = routine.results[loop], routine.privatization
    if routine.facts.anything_goes or not _may_be_heavy(loop):
        return None
    found = _remainder(routine, nest, loop)
    if found is None:
        return None
    left, assumes = found
    source, shared = placement.source, _variables_of(left)
    unset = [each for each in shared if scratch.starts_unset(privatization, loop, each)]
    checks: list[FatalCheck] | None = []
    if unset or loop.obstacles:
        routines = {each.key: each for each in source.routines}
        checks = fatal_checks(privatization, loop, routines, unset)
    if checks is None and not loop.obstacles:
        unset, checks = [], []
    declared = dict(source.declared)
    own = [
        each
        for each in shared
        if each.key in declared and scratch.can_be_threadprivate(privatization, loop, each)
    ]
    left = [each for each in left if _variable_of(each) not in (*unset, *own)]
    if checks is None or (loop.obstacles and (left or not checks)):
        return None
    if checks and not can_err_on_one_thread(routine.facts, loop, nest.resolutions[loop]):
        return None
    if checks and not _DESTRUCTORS.isdisjoint(source.words or ()):
        return None
    ordered = _ordered_part(routine, loop, left) if left else ()
    enclosed = [_locked(each, loop, placement) for each in checks]
    enclosed += [blocks.around(placement, ordered, "ordered")] if ordered else []
    if None in enclosed or (left and (not ordered or result.linear)):
        return None
    companions = [each for directives in enclosed for each in directives or ()]
    companions += [
        Companion(declared[each.key], f"threadprivate({_declared_name(each)})", is_declarative=True)
        for each in own
    ]
    private = sorted({*result.private, *(each.name for each in unset)})
    result = replace(result, verdict="conditional", private=tuple(private), assumes=tuple(assumes))
    is_free = not words.promises(result)
    return Relaxation(result, unset, own, checks, companions, ordered) if is_free else None


def _may_be_heavy(loop: LoopFacts) -> bool:
    """Whether one iteration may have enough work to pay for taking turns."""
    inside = statements_in(loop.statement.body)
    return any(isinstance(each, ir.Do | ir.While) for each in inside) or any(
        isinstance(each, ir.Call) for each in expressions_in(inside)
    )


def _remainder(
    routine: RoutineAnalysis, nest: Nest, loop: LoopFacts
) -> tuple[list[Conflict], set[str]] | None:
    """The conflicts and the assumptions that are left, if no error path is taken."""
    result, errors = routine.results[loop], {each.promise for each in loop.obstacles}
    if result.verdict == "conditional":
        return ([], set(result.assumes) - errors) if errors else None
    found = routine.remainder(nest, loop)
    return found and ([each for each in found[0] if each.case.assumption not in errors], found[1])


def _variable_of(conflict: Conflict) -> ir.Variable | None:
    location = conflict.source.location
    is_by_name = conflict.case.subscripts is not None and not location.follows
    return location.region.variable if is_by_name else None


def _variables_of(conflicts: list[Conflict]) -> list[ir.Variable]:
    found = {variable for each in conflicts if (variable := _variable_of(each)) is not None}
    return sorted(found, key=lambda each: (each.name, each.key))


def _ordered_part(routine: RoutineAnalysis, loop: LoopFacts, left: list[Conflict]) -> ir.Block:
    """The statements of the body, from the first to the last that may touch their storage."""
    ends = [end for each in left for end in (each.source, each.sink)]
    regions, footprints = {each.location.region for each in ends}, {each.footprint for each in ends}
    accesses = routine.facts.accesses[loop.start : loop.stop]
    meeting = overlapping({each.footprint for each in accesses}, footprints)
    serials = {
        each.place.serial
        for each in accesses
        if each.footprint in meeting or each.location.region in regions
    }
    body = loop.statement.body
    positions = [
        position
        for position, statement in enumerate(body)
        if not isinstance(statement, ir.Label)
        and any(each.place.serial in serials for each in statements_in((statement,)))
    ]
    part = body[positions[0] : positions[-1] + 1] if positions else ()
    return part if serials <= {each.place.serial for each in statements_in(part)} else ()


def _lines_ahead(loop: LoopFacts, ordered: ir.Statement) -> tuple[int, ...]:
    """Of the statements that surely run first. gcc keeps an iteration's turn until it ends."""
    lines: list[int] = []
    for statement in loop.statement.body:
        jumps = any(isinstance(each, ir.Jump) for each in statements_in((statement,)))
        if jumps or statement.place.line >= ordered.place.line:
            break
        lines += [] if isinstance(statement, ir.If) else [statement.place.line]
    return tuple(lines)


def _locked(
    check: FatalCheck, loop: LoopFacts, placement: Placement
) -> tuple[Companion, ...] | None:
    """All threads come to a check that fires. The first prints and stops, and the others wait."""
    routine, statement = check.routine, check.statement
    if routine.key == placement.routine.key:
        routine, block = placement.routine, loop.statement.body
    else:
        block = routine.body
        placement = Placement(placement.source, routine, Constructs(block), placement.calls)
    calls = any(isinstance(each, ir.Call) for each in expressions_in([statement]))
    if statement not in block or calls or "critical" in routine.redefined:
        return None
    return blocks.around(placement, [statement], f"critical (stop_at_{statement.place.line})")


def _declared_name(variable: ir.Variable) -> str:
    """A USE may have given it another."""
    return variable.key.rpartition(":")[2]


def _names(variables: list[ir.Variable]) -> str:
    return ", ".join(each.name for each in variables)
