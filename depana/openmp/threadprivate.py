"""Keeps the choice of loops right where their companions bear on the whole program.

A `threadprivate` global is so everywhere. Any other marked loop that used it would find its
threads' own copies, and not the first thread's. And all such copies lie on every thread's stack.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from depana.openmp import stacks
from depana.openmp.choice import Candidate
from depana.openmp.marking import Marking
from depana.workload.profile import LoopKey, LoopRun, Profile, reached_from

_MINOR = 0.1  # of a loop's work: others with less give way to it


def fits_program(profile: Profile, key: LoopKey, candidate: Candidate) -> bool:
    """No other file names its globals, and no directives that were there before may use them.

    No handler runs at the exit, while a check holds its lock.
    """
    shape = candidate.shape
    if (shape.locking or shape.locks_each_trip) and profile.has_exit_handlers:
        return False
    is_alone = all(profile.users.get(each) == {key[0]} for each in shape.threadprivate)
    return is_alone and not (shape.threadprivate and profile.has_directives)


class GlobalCopies:
    """The globals that the chosen loops make `threadprivate`."""

    def __init__(
        self,
        profile: Profile,
        candidates: Mapping[LoopKey, Candidate],
        decided: Mapping[LoopKey, Marking],
    ) -> None:
        self._candidates = candidates
        self._decided = decided
        self._chosen = [key for key, each in decided.items() if each.chosen]
        self._owners = [key for key in self._chosen if candidates[key].shape.threadprivate]
        self._runs: dict[LoopKey, list[LoopRun]] = defaultdict(list)
        for region in profile.runs() if self._owners else ():
            if isinstance(region, LoopRun):
                self._runs[region.key].append(region)

    def clashing(self) -> list[LoopKey]:
        """For the first clash: the loop that needs the copies, or else its rivals."""
        for key in self._owners:
            rivals = [each for each in self._decided if self._is_rival(each, key)]
            clashing = [each for each in rivals if self._decided[each].chosen]
            if clashing:
                return rivals if self._share(*clashing) < _MINOR * self._share(key) else [key]
        return []

    def overflow(self, limit: int) -> tuple[LoopKey, str] | None:
        """If they take too much stack: the lightest loop that needs some, and advice."""
        if not self._owners or self._stack_bytes() <= limit:
            return None
        return min(self._owners, key=self._share), stacks.advice(self._stack_bytes())

    def with_stack_note(self) -> dict[LoopKey, Marking]:
        """The markings that change, if the user has raised the limit."""
        if not self._owners or self._stack_bytes() <= stacks.STACK_BYTES:
            return {}
        first = self._decided[self._owners[0]]
        note = f"for all copies together, {stacks.settings(self._stack_bytes())}"
        return {self._owners[0]: replace(first, notes=(*first.notes, note))}

    def _is_rival(self, key: LoopKey, owner: LoopKey) -> bool:
        shape = self._candidates[key].shape
        wanted = self._candidates[owner].shape.threadprivate.keys() - shape.threadprivate.keys()
        reached = (region for run in self._runs[key] for region in reached_from(run))
        return self._decided[key].refusal is None and (
            not wanted.isdisjoint(shape.globals)
            or any(not wanted.isdisjoint(each.globals) for each in reached)
        )

    def _stack_bytes(self) -> int:
        shapes = {key: self._candidates[key].shape for key in self._chosen}
        sizes = {name: size for s in shapes.values() for name, size in s.threadprivate.items()}
        needs = [stacks.needed_by(run, shapes[key]) for key in shapes for run in self._runs[key]]
        return sum(sizes.values()) + max(needs, default=0)

    def _share(self, *keys: LoopKey) -> float:
        estimates = [self._decided[key].estimate for key in keys]
        return sum(each.share for each in estimates if each is not None)
