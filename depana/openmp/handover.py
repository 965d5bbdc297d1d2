"""What it costs when an array passes back and forth between threads and a serial loop.

    do k = 1, nz;  call coefficients(k, c);  call sweep(k, c, v)

If threads share the loop of `coefficients` and `sweep` is serial, most of `c` goes from their
caches to the first thread's, and back for the next `k`. One thread would have kept it all along.
Where little is computed for each element, that takes longer than the threads save.

Arrays of unknown size, or too large for a cache, are left out: they come from memory in any case.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import isfinite
from typing import NamedTuple

from depana.workload.profile import Footprint, LoopRun, Profile, Region, loops_in

# The bytes that move while `min_work` is done: 20 ns for a cache line, as between chiplets.
_BYTES_IN_MIN_WORK = 16_000
_CACHE_BYTES = 2 << 20


class Handover(NamedTuple):
    slowdown: float  # its cost, as a part of the loop's own work
    other: LoopRun  # the serial loop


def handovers(
    profile: Profile, threaded: Iterable[LoopRun], serial: Iterable[LoopRun], min_work: int
) -> dict[LoopRun, Handover]:
    """For the `threaded` loops that share data with `serial` ones, and for the loops in them."""
    counts = profile.runs()
    alone = _by_array(profile, serial)
    found: dict[LoopRun, Handover] = {}
    for array, users in sorted(_by_array(profile, threaded).items()):
        others = alone.get(array, {})
        everyone = users | others
        is_small = all(each.used <= _CACHE_BYTES for each in everyone.values())
        if not (others and is_small and any(isfinite(run.most) for run in everyone)):
            continue
        ours, theirs = _total(users, counts), _total(others, counts)
        moved = max(min(ours.written, theirs.used), min(theirs.written, ours.used))
        # It stays put only if all its users leave it on one thread, so they share the cost.
        work = sum(run.work * counts[run] for run in users)
        slowdown = moving_work(moved, min_work) / work if moved else 0.0
        heaviest = max(others, key=lambda run: others[run].used * counts[run])
        for run in (each for outer in users for each in (outer, *loops_in(outer))):
            before = found.get(run, Handover(0.0, heaviest))
            other = heaviest if slowdown > before.slowdown else before.other
            found[run] = Handover(before.slowdown + slowdown, other)
    return found


def moving_work(size: float, min_work: int) -> float:
    """What could be done while so many bytes pass from one cache to another."""
    return size / _BYTES_IN_MIN_WORK * min_work


def _total(footprints: dict[LoopRun, Footprint], counts: dict[Region, float]) -> Footprint:
    """In a whole run."""
    return Footprint(
        sum(each.used * counts[run] for run, each in footprints.items()),
        sum(each.written * counts[run] for run, each in footprints.items()),
    )


def _by_array(profile: Profile, loops: Iterable[LoopRun]) -> dict[str, dict[LoopRun, Footprint]]:
    found: dict[str, dict[LoopRun, Footprint]] = defaultdict(dict)
    for run in loops:
        for name, (used, written) in run.footprints.items():
            origins = profile.origins(name)
            for array in origins:
                found[array][run] = Footprint(used / len(origins), written / len(origins))
    return found
