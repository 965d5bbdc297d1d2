"""What a loop's `ordered` block and its locks cost."""

from __future__ import annotations

from math import isfinite

from depana.openmp.handover import moving_work
from depana.openmp.shapes import Shape
from depana.workload.profile import LoopRun, Profile, reached_from

_MOST_IN_ORDER = 2 / 3  # of a loop's work
_LOCK = 1 / 4  # of `min_work`: the least work for each lock that is taken, which is 1% of it


def ordered_share(run: LoopRun, shape: Shape, min_work: int) -> float:
    """The part of the work that runs in order, with moving its results from thread to thread.

    It is all of it where too little is left. Work that is a mere guess is not counted on.
    """
    ahead = [part for part in run.parts if part.line in (shape.ahead or ())]
    inside = [part for part in run.parts if part not in ahead]
    known = [part for part in ahead if isfinite(part.region.most) and part.region.is_sure]
    outside = sum(part.region.work * part.times for part in known)
    moved = 0.0
    for part in inside:
        loops = [r for r in (part.region, *reached_from(part.region)) if isinstance(r, LoopRun)]
        written = [sum(each.written for each in loop.footprints.values()) for loop in loops]
        moved += max(written, default=0.0) * part.times
    share = 1 - (outside - moving_work(moved, min_work) - run.trips * min_work) / run.work
    return share if share <= _MOST_IN_ORDER else 1.0


def locks_seldom(profile: Profile, runs: list[LoopRun], shape: Shape, min_work: int) -> bool:
    """A lock in a callee is taken by all its callers."""
    if not (shape.locking or shape.locks_each_trip):
        return True
    counts, file = profile.runs(), runs[0].key[0]
    locks = sum(counts[each] for key in shape.locking for each in profile.bodies[file, key])
    locks += sum(run.trips * counts[run] for run in runs if shape.locks_each_trip)
    return locks * _LOCK * min_work <= sum(run.work * counts[run] for run in runs)
