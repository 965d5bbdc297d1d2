"""A direction vector as the tester gives it: by the user's loops, with the solution behind it."""

from __future__ import annotations

from typing import Final

from depana.dependence.witnesses import witness_of
from depana.frontends.flow.facts import Imprecision, LoopFacts, RoutineFacts
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.encoding import Encoding
from depana.frontends.symbolic.formula import Formula, all_of
from depana.frontends.systems.extended import ExtendedSystem
from depana.results import Witness

_NO_LOOPS: Final[list[LoopFacts]] = []
_MIRROR: Final = str.maketrans("<>", "><")


@mypyc_attr(acyclic=True)
class Solution:
    """A point of a system, over the columns of its encoding or of one that extends it."""

    def __init__(
        self, facts: RoutineFacts, system: ExtendedSystem, encoding: Encoding, point: list[int]
    ) -> None:
        self.system = system
        self.encoding = encoding
        self.point = point
        self._facts = facts

    def witness(self, forward: bool) -> Witness:
        return witness_of(self._facts, self.system, self.point, forward, self.encoding)


@mypyc_attr(acyclic=True)
class DirectionVector:
    """One direction vector of two sets of accesses that are alike in guard and subscripts.

    `depth` is that of the carrying loop, or one more than the common loops have if none carries it.
    It is `proven` if it occurs when its loop starts with suitable values and data. It is exact,
    with a `witness`, if nothing in the nest had to be supposed for that.
    """

    def __init__(self, forward: bool, depth: int, carrier: LoopFacts | None, stage: str) -> None:
        self.forward = forward
        self.depth = depth
        self.carrier = carrier
        self.stage = stage
        self.shown = _NO_LOOPS  # the common loops that a report lists
        self.loops: tuple[str, ...] = ()  # their ids
        self.directions: tuple[str, ...] = ()
        self.distances: tuple[int | None, ...] = ()
        self.imprecision: Imprecision | None = None
        self.proven = False
        self.solution: Solution | None = None  # that the proof or the witness rests on
        self._backward: DirectionVector | None = None

    @property
    def witness(self) -> Witness | None:
        """Made anew for each reader: verdicts need none."""
        if self.solution is None or self.imprecision is not None:
            return None
        return self.solution.witness(self.forward)

    def direction_in(self, loop: LoopFacts) -> str:
        if loop in self.shown:
            return self.directions[self.shown.index(loop)]
        return "<" if loop is self.carrier else "*"

    def as_formula(self, system: ExtendedSystem, forward: bool) -> Formula:
        """That the two instances have these directions. `forward`: the first is the source."""
        parts: list[Formula] = []
        for level in system.levels:
            direction = self.direction_in(level.loop)
            if level.loop.depth < self.depth:
                parts.append(system.one_iteration(level))
            else:
                parts.append(level.heading(direction if forward else direction.translate(_MIRROR)))
        return all_of(parts)

    def without_proof(self) -> DirectionVector:
        vector = DirectionVector(self.forward, self.depth, self.carrier, self.stage)
        vector.shown, vector.loops, vector.directions = self.shown, self.loops, self.directions
        vector.distances, vector.imprecision = self.distances, self.imprecision
        return vector

    def backward(self) -> DirectionVector:
        """A vector within one iteration, for when the second access comes first in the text."""
        if self._backward is None:
            vector = self._backward = self.without_proof()
            vector.forward, vector.proven, vector.solution = False, self.proven, self.solution
        return self._backward
