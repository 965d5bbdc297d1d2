"""Whether one directive can share the iterations of two nested loops."""

from __future__ import annotations

from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.symbolic.formula import at_most
from depana.frontends.symbolic.linear import Linear, constant
from depana.frontends.systems.validity import within_bounds
from depana.openmp.canonical import heading_reads
from depana.openmp.constructs import expressions_in
from depana.openmp.marking import Marking
from depana.openmp.placement import Placement
from depana.openmp.ranges import is_untested, proves

_SHORT_LOOP = 64


def collapses(
    facts: RoutineFacts, loops: list[LoopFacts], markings: list[Marking], placement: Placement
) -> bool:
    """Whether `collapse(2)` is right for two loops that can each be marked, the second within."""
    (outer, inner), (first, second) = loops, markings
    clauses = [clause for each in markings for clause in each.clauses]
    if any(each.refusal for each in markings):
        return False
    if not all(clause.startswith(("private(", "reduction(")) for clause in clauses):
        return False
    if not (set(second.private) <= set(first.private) and second.reductions == first.reductions):
        return False
    serial = inner.statement.place.serial
    if any(each.place.serial != serial for each in outer.statement.body):
        return False
    if any(isinstance(each, ir.Label) for each in outer.statement.body):
        return False
    ends = [inner.index.low, inner.index.high, inner.step]
    if any(end is None or end.depth() >= outer.depth for end in ends):
        return False
    read = {each.location.region.variable for each in heading_reads(facts, inner)}
    names = {each.name for each in read if each is not None} - {second.loop.variable}
    named = {p.base for p in expressions_in(placement.heading(inner)) if isinstance(p, ir.Ref)}
    if outer.variable in named or not names.isdisjoint(first.private):
        return False
    return _product_fits(facts, outer, inner) and placement.are_adjacent(outer, inner)


def _product_fits(facts: RoutineFacts, outer: LoopFacts, inner: LoopFacts) -> bool:
    """gcc counts the iterations of both in the wider of their indexes' types."""
    bits = max(each.variable.type.bits if each.variable else 0 for each in (outer, inner))
    if bits >= 64:
        return True  # no run lasts that long
    span = _span(outer)
    trips = max(span.constant + 1, 1) if span is not None and not span.atoms else _SHORT_LOOP
    room = ((1 << max(bits - 1, 0)) - 1) // trips
    if not _has_at_most(outer, trips):
        return False
    return _has_at_most(inner, room) or _runs_along_at_most(facts, outer, inner, room)


def _span(loop: LoopFacts) -> Linear | None:
    low, high = loop.index.low, loop.index.high
    return None if low is None or high is None else high.minus(low)


def _has_at_most(loop: LoopFacts, trips: int) -> bool:
    span = _span(loop)
    return span is not None and proves(loop.entry, at_most(span, constant(trips - 1)))


def _runs_along_at_most(facts: RoutineFacts, outer: LoopFacts, inner: LoopFacts, room: int) -> bool:
    """Whether an array's extent bounds the inner loop wherever the nest does any work."""
    writes = [each for each in facts.accesses[inner.start : inner.stop] if each.write]
    writes = [each for each in writes if not each.counts]
    if not writes or any(each.nest[-1] is not writes[0].nest[-1] for each in writes):
        return False
    spans = [_span(each) for each in writes[0].nest[inner.depth :]]
    if any(span is None or span.depth() >= outer.depth for span in spans):
        return False
    sure = [each for each in writes if each.imprecision is None and is_untested(each, inner)]
    return any(_extent_along(facts, each, inner) in range(room + 1) for each in sure)


def _extent_along(facts: RoutineFacts, access: Access, loop: LoopFacts) -> int | None:
    """How many values its subscripts leave to the loop's index."""
    bounds = [each.linear for each in within_bounds(access.location, facts.routine.conventions)]
    rests = {
        each.coefficient(loop.index): each.constant for each in bounds if each.atoms == [loop.index]
    }
    return rests[1] + rests[-1] + 1 if 1 in rests and -1 in rests else None
