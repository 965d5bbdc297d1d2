"""The clauses that change a loop's speed and not its results: `if`, `collapse` and `schedule`."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, inf

from depana.openmp.shapes import FLOATING_ONE, Shape
from depana.workload.headings import Site
from depana.workload.profile import LoopRun, Region, loops_in

_SHORT = 16  # trips: too few to keep a machine's threads evenly busy
_HEAVY_BODY = 200  # work beside which working out two indexes from one does not count
_CHUNK_WORK = 20_000
_CHUNKS = 64  # at least, so that the last one does not decide the time
_LINES = 512  # bytes that a chunk should write, so that few cache lines are shared
_MINOR = 0.1  # of a loop's work
_LARGEST_INT = 2**31 - 1


def inner_loops(region: Region) -> list[tuple[LoopRun, float]]:
    """Those directly in it, each with how often it runs."""
    return [(part.region, part.times) for part in region.parts if isinstance(part.region, LoopRun)]


def is_short(run: LoopRun) -> bool:
    return run.has_exact_trips and run.trips < _SHORT


def wants_collapse(run: LoopRun, shape: Shape) -> bool:
    """An innermost loop is kept whole unless it is heavy: a compiler would not vectorise it."""
    if not (shape.collapses and is_short(run)) or "collapse" in shape.redefined:
        return False
    return any(inner.work >= _HEAVY_BODY * inner.trips for inner, _ in inner_loops(run))


def work_guard(runs: Sequence[LoopRun], shape: Shape, min_work: int, language: str) -> str | None:
    """A test that there is enough work, on the trips of the heaviest loops that are not fixed."""
    spans = {each.site: each for each in shape.spans}
    trips: dict[Site, set[float]] = {}
    for each in (inner for run in runs for inner in (run, *loops_in(run))):
        counts = trips.setdefault(each.heading.site, set())
        counts.update([each.trips] if each.has_exact_trips else [0, 1])
    loop: LoopRun | None = max(runs, key=lambda each: each.work)
    assert loop is not None
    named = {site for site, each in spans.items() if each.text or each.ragged}
    if _unnamed_work(loop, named) > _MINOR * loop.work:
        return None  # it would fail however large that part is
    factors, unit = [], loop.work
    is_fixed = len(trips[loop.heading.site]) == 1
    while loop is not None:
        span = spans.get(loop.heading.site)
        if span and span.text and len(trips[span.site]) > 1 and not (span.triangular and is_fixed):
            factors.append(span.text)
            unit /= loop.trips * span.step
        heavy = [each for each, times in inner_loops(loop) if 3 * each.work * times > loop.work]
        loop = max(heavy, key=lambda each: each.work, default=None)
    least = ceil(min_work / unit) if unit else 0
    if not factors or least <= 2:
        return None
    least = int(float(f"{least:.1e}"))  # it is an estimate
    one = FLOATING_ONE[language]
    if len(factors) > 1 and not factors[0].startswith("("):
        factors.insert(0, one)
    bound = str(least) if least <= _LARGEST_INT else f"{least}{one[1:]}"
    product = "*".join(factors)
    return f"{product[1:-1] if len(factors) == 1 and product[0] == '(' else product} >= {bound}"


def _unnamed_work(run: LoopRun, named: set[Site]) -> float:
    """The part that has no bound, and rests on a size that a guard cannot name."""
    if run.most < inf:
        return 0.0
    inner = [(part.region, part.times) for part in run.parts]
    work = run.shapeless - sum(each.shapeless * times for each, times in inner)
    for each, times in inner:
        if not isinstance(each, LoopRun):
            work += times * each.work if each.most == inf else 0.0
        elif each.heading.site in named or each.has_bounded_trips:
            work += times * _unnamed_work(each, named)
        else:
            work += times * each.work
    return work


def schedule_of(run: LoopRun, shape: Shape) -> str | None:
    """Chunks are dealt in turn where the work changes steadily, and on demand where it jumps."""
    if not {"schedule", "static", "dynamic"}.isdisjoint(shape.redefined):
        return None
    if shape.is_ordered:
        return "static, 1"
    triangular = {each.site for each in shape.spans if each.triangular}
    ragged = {each.site for each in shape.spans if each.ragged}
    each_trip = run.work / run.trips
    chunk = max(1.0, min(_CHUNK_WORK / each_trip, run.trips / _CHUNKS))
    if run.heading.stride:
        chunk = max(chunk, min(_LINES / run.heading.stride, run.trips / _SHORT))
    size = 1 << int(chunk).bit_length() - 1
    if 2 * run.erratic > run.work:
        return "dynamic" if size == 1 else f"dynamic, {size}"
    if 2 * _work_in(run, ragged) > run.work:  # long chunks keep each row in one thread's cache
        return f"static, {max(size, 16) if run.trips >= _CHUNKS else size}"
    passed_on = sum(
        part.region.varying * part.times
        for part in run.parts
        if part.indexed and not isinstance(part.region, LoopRun)
    )
    return f"static, {size}" if 3 * (_work_in(run, triangular) + passed_on) > run.work else None


def _work_in(run: LoopRun, sites: set[Site]) -> float:
    return sum(
        times * (inner.work if inner.heading.site in sites else _work_in(inner, sites))
        for inner, times in inner_loops(run)
    )
