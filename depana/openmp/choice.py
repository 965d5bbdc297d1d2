"""Which of the loops that can be marked pay for it, in the whole program.

Vocabulary: a loop's *gain* is the work that other threads take over, less the cost of starting
them. An execution is *covered* if it happens inside a marked loop, where a directive only costs.

Invariant: routines are decided callers first, so it is known how often a loop runs uncovered. It is
chosen if it gains, and about as much as the best choice among the loops and callees inside it.

In `do k = 1, 3;  call smooth(u(:, :, k))` with a heavy nest in `smooth`, three trips use four
threads badly, so that nest is chosen. With 300 trips the `k` loop is, and the nest is then covered.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import ceil, isfinite
from typing import NamedTuple

from depana.openmp import stacks
from depana.openmp.handover import Handover, handovers
from depana.openmp.marking import Marking, WorkEstimate
from depana.openmp.shapes import Shape
from depana.openmp.synchronization import locks_seldom, ordered_share
from depana.openmp.tuning import inner_loops, is_short, schedule_of, wants_collapse, work_guard
from depana.results import Reason
from depana.workload.profile import (
    GREATEST,
    LoopKey,
    LoopRun,
    Profile,
    Region,
    loops_in,
    reached_from,
)
from depana.workload.trips import USUAL_TRIPS

MIN_WORK = 40_000  # takes about twice as long as starting and joining a team of threads
_THREADS = 4  # that gains are reckoned for
_SHARE = 1 - 1 / _THREADS
_ENTRY = 1 / 8  # of `min_work`: the cost of a directive that starts no threads
_OUTER_BONUS = 1.15  # a thread that keeps its part of the data for longer keeps it in its cache
_CACHE_LINE = 64
_RARELY = 100_000  # executions: so few failed guards take a few hundredths of a second
_OFTEN = 10_000  # and so do this many teams, for a loop that has no guard
_NEGLIGIBLE = 0.01
_ROUNDS = 2  # a loop that is left for a serial one is serial to its own neighbours
_PLAUSIBLE_WORK = 1e11  # of one loop in a whole run; more comes only of multiplying guesses


class Policy(NamedTuple):
    every_loop: bool = False
    min_work: int = MIN_WORK
    stack_bytes: int = stacks.STACK_BYTES


class Candidate(NamedTuple):
    marking: Marking
    shape: Shape
    language: str


@dataclass
class _Count:
    """How often a region is executed."""

    repeated: float = 0.0  # uncovered, with only loops such as time steps around it
    indexed: float = 0.0  # uncovered, once for each part of some data
    covered: float = 0.0

    @property
    def uncovered(self) -> float:
        return self.repeated + self.indexed

    def limit(self) -> None:
        self.repeated, self.indexed = min(self.repeated, GREATEST), min(self.indexed, GREATEST)
        self.covered = min(self.covered, GREATEST)


class Chooser:
    """`markings` are those of the `candidates`, with the estimate and the choice filled in."""

    def __init__(
        self, profile: Profile, candidates: Mapping[LoopKey, Candidate], policy: Policy
    ) -> None:
        self._profile = profile
        self._candidates = candidates
        self._policy = policy
        self._counts: dict[Region, _Count] = defaultdict(_Count)
        self._best: dict[Region, float] = {}
        self._threaded: set[LoopKey] = set()
        self.markings: dict[LoopKey, Marking] = {}
        for root in profile.roots:
            self._counts[root].repeated = 1.0
        self._handovers: dict[LoopRun, Handover] = {}
        self._find_best_gains(profile)
        for _ in range(_ROUNDS):
            found = handovers(profile, *self._outermost(profile), policy.min_work)
            if not found:
                break
            self._handovers |= found
            self._find_best_gains(profile)
        loops: dict[LoopKey, list[LoopRun]] = {}
        for regions in profile.routines:
            loops |= self._routine(regions, is_recursive=regions[0] in profile.recursive)
        self._add_estimates(profile, loops)
        if not policy.every_loop and policy.min_work >= MIN_WORK:
            self._drop_negligible(profile, loops)
        chosen = [key for key, each in self.markings.items() if each.chosen]
        if chosen and candidates[chosen[0]].language == "fortran":
            first = self.markings[chosen[0]]
            notes = stacks.main_stack_note(max(root.stack for root in profile.roots))
            self.markings[chosen[0]] = replace(first, notes=(*first.notes, *notes))

    def _find_best_gains(self, profile: Profile) -> None:
        self._best = {}
        for regions in reversed(profile.routines):  # callees first, to keep the recursion shallow
            for region in regions:
                self._best_gain(region)

    def _outermost(self, profile: Profile) -> tuple[list[LoopRun], list[LoopRun]]:
        """The loops that seem to pay, and the heavy ones outside those in which nothing does."""
        threaded, serial = list[LoopRun](), list[LoopRun]()
        pending, seen = list(profile.roots), set(profile.roots)
        while pending:
            region = pending.pop()
            if isinstance(region, LoopRun) and self._best_gain(region) > self._inner_gain(region):
                threaded.append(region)
            elif isinstance(region, LoopRun) and self._best_gain(region) <= 0:
                serial += [region] * (region.work >= self._policy.min_work)
            else:
                inner = dict.fromkeys(p.region for p in region.parts if not p.shared)
                pending += [each for each in inner if each not in seen]
                seen.update(inner)
        return threaded, serial

    def _routine(self, regions: list[Region], is_recursive: bool) -> dict[LoopKey, list[LoopRun]]:
        loops: dict[LoopKey, list[LoopRun]] = defaultdict(list)
        for region in regions:
            count = self._counts[region]
            count.indexed += count.uncovered * USUAL_TRIPS * is_recursive
            self._pass_on(region, is_threaded=False)
            for run in loops_in(region):
                loops[run.key].append(run)
        inside: set[LoopKey] = set()
        for key, runs in loops.items():
            if key in self._candidates:
                self.markings[key] = self._decided(self._candidates[key], runs, key in inside)
            is_chosen = key in self.markings and self.markings[key].chosen
            if is_chosen or runs[0].heading.shared:
                self._threaded.add(key)
                inside.update(each.key for each in loops_in(runs[0]))
            for run in runs:
                self._pass_on(run, key in self._threaded)
        return loops

    def _pass_on(self, region: Region, is_threaded: bool) -> None:
        count = self._counts[region]
        for part in region.parts:
            inner = self._counts[part.region]
            inner.covered += count.covered * part.times
            if is_threaded or part.shared:
                inner.covered += count.uncovered * part.times
            elif part.indexed:
                inner.indexed += count.uncovered * part.times
            else:
                inner.repeated += count.repeated * part.times
                inner.indexed += count.indexed * part.times
            inner.limit()

    def _decided(self, candidate: Candidate, runs: list[LoopRun], is_inside: bool) -> Marking:
        marking, shape, language = candidate
        policy = self._policy
        uncovered = [run for run in runs if self._counts[run].uncovered]
        if not _is_open(marking):
            return marking
        if is_inside or not (uncovered or policy.every_loop):
            return _passed_over(marking, "covered", "it only runs inside a marked loop")
        if shape.rewrites_array and any(self._counts[run].covered for run in runs):
            message = "inside a marked loop, its clauses would overwrite other threads' elements"
            return _passed_over(marking, "covered", message)
        overflow = stacks.overflow(uncovered or runs, shape, policy.stack_bytes)
        if overflow is not None:
            return _passed_over(marking, "large-copy", *overflow)
        if not locks_seldom(self._profile, runs, shape, policy.min_work):
            return _passed_over(marking, "small", "its locks would take longer than its work")
        notes = stacks.notes(max(runs, key=lambda run: stacks.needed_by(run, shape)), shape)
        marking = replace(marking, notes=(*marking.notes, *notes))
        if policy.every_loop:
            return replace(marking, chosen=True)
        guard = work_guard(uncovered, shape, policy.min_work, language)
        heaviest = max(uncovered, key=lambda run: run.work * self._counts[run].uncovered)
        entry = policy.min_work * _ENTRY
        gain = inner = 0.0
        for run in uncovered:
            count, work = self._counts[run], self._likely_work(run, guard is not None)
            own = self._gain(run, shape, work)
            gain += count.uncovered * (-entry if guard and work < policy.min_work else own)
            inner += count.uncovered * self._inner_gain(run) * min(1.0, work / run.work)
        if gain <= 0:
            return self._too_little(marking, heaviest, shape, guard is not None)
        if gain <= entry * sum(self._counts[run].covered for run in runs):
            message = "it mostly runs inside a marked loop, where a directive only costs"
            return _passed_over(marking, "covered", message)
        is_collapsed = wants_collapse(heaviest, shape)
        is_plain = not shape.is_ordered and (is_collapsed or not is_short(heaviest))
        if gain * (_OUTER_BONUS if is_plain else 1) < inner:
            return _passed_over(marking, "inner-loop", "loops inside it share the work better")
        return replace(
            marking,
            chosen=True,
            guard=guard,
            collapse=2 if is_collapsed else 1,
            schedule=schedule_of(heaviest, shape),
        )

    def _too_little(
        self, marking: Marking, run: LoopRun, shape: Shape, is_guarded: bool
    ) -> Marking:
        work, least = self._likely_work(run, is_guarded), self._policy.min_work
        if work > 2 * least and _sharing_penalty(run) > 0.5:
            message = "its threads would write to the same cache lines"
            advice = "lay out its arrays so that its index is their slowest subscript"
            return _passed_over(marking, "false-sharing", message, advice)
        handover = self._handovers.get(run)
        if handover and work > 2 * least and handover.slowdown > 0.5:
            other = self._candidates.get(handover.other.key)
            name = other.marking.loop.id if other else "a serial loop"
            message = (
                f"it shares its arrays with {name}, which runs on one thread, and moving them "
                "between caches would take longer than threads save"
            )
            advice = "where all cores share a cache, give a lower --min-work"
            return _passed_over(marking, "handover", message, advice)
        if work > 2 * least and _copied_bytes(run, shape) > work / _THREADS:
            message = "filling and merging its copies would take longer than its work"
            return _passed_over(marking, "small", message, "--every-loop marks it")
        size = "has" if run.is_exact else "may have as few as"
        message = f"it {size} about {float(f'{work:.1e}'):,.0f} operations, too few to pay"
        advice = "merge it with a loop around it, or give a lower --min-work"
        return _passed_over(marking, "small", message, advice)

    def _likely_work(self, run: LoopRun, is_guarded: bool) -> float:
        """Where it is not known, a loop that seldom runs gets the benefit of the doubt."""
        count = self._counts[run]
        if run.is_exact or run.most < self._policy.min_work:
            return run.work
        rarely, least = (_RARELY, self._policy.min_work) if is_guarded else (_OFTEN, MIN_WORK)
        if count.uncovered <= rarely and count.repeated >= count.indexed:
            return max(run.work, min(run.most, 4.0 * least))
        if run.most < float("inf"):
            return run.work
        # Here a guess that is too high costs more than one that is too low.
        doubt = 2 if count.uncovered > _OFTEN else 1
        return min(run.work / doubt, _PLAUSIBLE_WORK / count.uncovered)

    def _gain(self, run: LoopRun, shape: Shape, work: float) -> float:
        trips = run.trips if run.has_exact_trips or run.heading.extent else max(run.trips, _THREADS)
        if wants_collapse(run, shape):
            trips *= inner_loops(run)[0][0].trips
        shared = 1 - ceil(trips / _THREADS) / ceil(trips)
        if run.is_over_blocks and self._inner_gain(run) > 0:
            shared /= 4
        if shape.is_ordered:
            shared *= 1 - ordered_share(run, shape, self._policy.min_work)
        start = self._policy.min_work * _SHARE + _copied_bytes(run, shape) * _THREADS / 4
        slowdown = self._handovers[run].slowdown if run in self._handovers else 0.0
        return work * shared * (1 - _sharing_penalty(run) - slowdown) - start

    def _inner_gain(self, region: Region) -> float:
        return sum(self._best_gain(part.region) * part.times for part in region.parts)

    def _best_gain(self, region: Region) -> float:
        if region not in self._best:
            gain = self._inner_gain(region)
            candidate = self._candidates.get(region.key) if isinstance(region, LoopRun) else None
            if isinstance(region, LoopRun) and region.heading.shared:
                gain = region.work * _SHARE
            elif isinstance(region, LoopRun) and candidate and _is_open(candidate.marking):
                gain = max(gain, self._gain(region, candidate.shape, region.work))
            self._best[region] = min(gain, region.work)
        return self._best[region]

    def _drop_negligible(self, profile: Profile, loops: Mapping[LoopKey, list[LoopRun]]) -> None:
        """Beside a far heavier loop that stays serial, a directive only disturbs the compiler."""
        counts = profile.runs()

        def is_sure(run: LoopRun) -> bool:
            return isfinite(run.most) and 2 * run.erratic < run.work and counts[run] <= 1

        known = {
            key
            for key, marking in self.markings.items()
            if marking.chosen and len(loops[key]) == 1
            if loops[key][0].is_exact and counts[loops[key][0]] == 1
        }
        for root in profile.roots if known else ():
            own = set(reached_from(root))
            keys = {run.key for run in own if isinstance(run, LoopRun) and run.key in self.markings}
            keys = {key for key in keys if own.issuperset(loops[key])}
            bounded = [self.markings[k] for k in keys if all(is_sure(run) for run in loops[k])]
            serial = max([m.estimate.serial_share for m in bounded if m.estimate], default=0.0)
            for key in keys & known:
                marking, run = self.markings[key], loops[key][0]
                if marking.chosen and run.work < _NEGLIGIBLE * serial * profile.work:
                    plain = replace(marking, chosen=False, guard=None, collapse=1, schedule=None)
                    message = "it has under 1% of the work of a loop that stays serial"
                    self.markings[key] = _passed_over(plain, "small", message)
                    for inner in (each.key for each in loops_in(run)):
                        if inner in self.markings and self.markings[inner].refusal is None:
                            self.markings[inner] = _passed_over(
                                self.markings[inner], "small", message
                            )

    def _add_estimates(self, profile: Profile, loops: Mapping[LoopKey, list[LoopRun]]) -> None:
        serial: dict[Region, float] = {}
        for region in (each for regions in reversed(profile.routines) for each in regions):
            for each in [*reversed(list(loops_in(region))), region]:
                threaded = sum(
                    part.times * (part.region.work - serial.get(part.region, part.region.work))
                    for part in each.parts
                )
                is_threaded = isinstance(each, LoopRun) and each.key in self._threaded
                serial[each] = 0.0 if is_threaded else max(each.work - threaded, 0.0)
        counts = profile.runs()
        for key, marking in self.markings.items():
            runs = loops[key]
            total = sum(run.work * counts[run] for run in runs)
            executions = sum(counts[run] for run in runs)
            left = sum(serial[run] * min(self._counts[run].uncovered, counts[run]) for run in runs)
            same = sum(p.region.work * p.times for p in runs[0].parts if not p.indexed)
            # One that passes each row through a work array only seems to repeat.
            has_rows = marking.loop.verdict != "serial" and any(
                each.written for each in runs[0].footprints.values()
            )
            estimate = WorkEstimate(
                work=round(total / executions if executions else runs[0].work),
                share=min(total / profile.work, 1.0),
                serial_share=min(left / profile.work, 1.0),
                is_exact=all(run.is_exact for run in runs),
                repeats=2 * same > runs[0].work and not has_rows,
            )
            self.markings[key] = replace(marking, estimate=estimate)


def _is_open(marking: Marking) -> bool:
    return marking.refusal is None and marking.passed_over is None


def _copied_bytes(run: LoopRun, shape: Shape) -> int:
    return shape.copied_bytes + sum(run.copies.get(name, 0) for name in shape.copied)


def _sharing_penalty(run: LoopRun) -> float:
    """The part of its gain that is lost on cache lines that two threads write in turn."""
    stride = run.heading.stride
    if stride is None or not (run.has_exact_trips or run.heading.extent):
        return 0.0 if stride is None else 0.2
    return min(2.0, 2 * _CACHE_LINE / (stride * ceil(run.trips / _THREADS)))


def _passed_over(marking: Marking, code: str, message: str, advice: str | None = None) -> Marking:
    return replace(marking, passed_over=Reason(code, marking.loop.line, message, advice))
