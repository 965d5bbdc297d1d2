"""Keeps the choice of loops right where one of them makes a global `threadprivate`.

That directive holds for the whole program. Any other marked loop that used the global would find
its threads' own copies, and not the first thread's.
"""

from __future__ import annotations

from collections.abc import Mapping

from depana.openmp.choice import Candidate
from depana.openmp.marking import Marking
from depana.workload.profile import LoopKey, Profile

_MINOR = 0.1  # of a loop's work: others with less give way to it


def has_no_other_users(profile: Profile, key: LoopKey, candidate: Candidate) -> bool:
    """No other file names its globals, and no directives that were there before may use them."""
    wanted = candidate.shape.threadprivate
    is_alone = all(profile.users.get(each) == {key[0]} for each in wanted)
    return is_alone and not (wanted and profile.has_directives)


def to_leave(
    candidates: Mapping[LoopKey, Candidate], decided: Mapping[LoopKey, Marking]
) -> list[LoopKey]:
    """For the first clash among the chosen loops: the one that needs the copies, or its rivals."""
    chosen = [key for key, each in decided.items() if each.chosen]
    for key in chosen:
        wanted = set(candidates[key].shape.threadprivate)
        rivals = [
            other
            for other, each in (candidates.items() if wanted else ())
            if not wanted.intersection(each.shape.globals) <= set(each.shape.threadprivate)
        ]
        clashing = [each for each in rivals if each in decided and decided[each].chosen]
        if clashing:
            lost = sum(_share(decided[each]) for each in clashing)
            return rivals if lost < _MINOR * _share(decided[key]) else [key]
    return []


def _share(marking: Marking) -> float:
    return 0.0 if marking.estimate is None else marking.estimate.share
