"""The directional systems of two accesses (Sogno 1.1): which instance is in the earlier iteration?

Vocabulary: each loop around both accesses is a *level*, with a formula for each *direction*. A
directional system is the basic one with directions for some levels. For

    do i = 1, n;  a(i + 1) = a(i)

`later` is i' >= i + 1, which has solutions, while `same` and `earlier` contradict i + 1 = i'.

Invariant: just one of a level's three directions holds of any two instances.
"""

from __future__ import annotations

from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import TRUE, Formula, all_of, any_of, is_zero, nonnegative
from depana.frontends.symbolic.linear import Linear
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.systems.basic import BasicSystem


class Level:
    """One common loop. `distance` is the second access's index less the first's, in loop order."""

    def __init__(self, loop: LoopFacts, copy: Substitution) -> None:
        self.loop = loop
        gap = copy.atom(loop.index).minus(loop.index.value)
        self.distance = gap.times(loop.sign) if loop.sign else None
        is_steady = (
            bool(loop.step.atoms) and max(loop.step.depth(), loop.first.depth()) <= copy.kept
        )
        self.later = _beyond(loop, gap, is_steady)
        self.earlier = _beyond(loop, gap.times(-1), is_steady)
        self.same = is_zero(gap)

    def heading(self, direction: str) -> Formula:
        """For a direction as reports write it, such as "<=", with the first access as source."""
        ways = {"<": self.later, "=": self.same, ">": self.earlier}
        return TRUE if direction == "*" else any_of([ways[sign] for sign in direction])


def _beyond(loop: LoopFacts, gap: Linear, is_steady: bool) -> Formula:
    """With one start and one step in both instances, the gap is at least a step: no product."""
    if loop.sign and is_steady:
        ahead = [gap.times(loop.sign).shifted(-1), gap.minus(loop.step).times(loop.sign)]
        return all_of([nonnegative(each) for each in ahead])
    if loop.sign:
        return nonnegative(gap.times(loop.sign).shifted(-1))
    cases = [
        all_of([nonnegative(value.times(sign).shifted(-1)) for value in (loop.step, gap)])
        for sign in (1, -1)
    ]
    return any_of(cases)


@mypyc_attr(acyclic=True)
class DirectionalSystem:
    """A basic system, and its levels from the outermost in which the instances may differ.

    `known` has the levels of the nest's other systems, by the number of kept loops and the last.
    """

    def __init__(self, basic: BasicSystem, known: dict[tuple[int, LoopFacts], list[Level]]) -> None:
        self.basic = basic
        nest = basic.one.nest
        common = shared_depth(nest, basic.other.nest)
        self.levels: list[Level] = []
        if common > basic.kept:
            key = (basic.kept, nest[common - 1])
            levels = known.get(key)
            if levels is None:
                levels = known[key] = [
                    Level(loop, basic.copy) for loop in nest[basic.kept : common]
                ]
            self.levels = levels
