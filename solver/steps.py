"""The steps that lead from a point of a reduced problem back to a point of the given one.

From `x = 2y, 1 <= x <= 5` the equation leaves the step "x is 2y" and `1 <= y <= 2`. Eliminating y
leaves the step "y lies in 1..2" and no constraint. Backwards, y = 1 (nearest 0) and x = 2.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from depana.solver.inequality import Inequality
from depana.solver.native import mypyc_attr
from depana.solver.rows import Row, ceiling, columns_of, last_column

if TYPE_CHECKING:
    from mypy_extensions import i64


@mypyc_attr(acyclic=True)
class Elimination:
    """How variables that have left the problem get their values."""

    def recover(self, point: Row, nonzero: int) -> int:
        """`nonzero` is a mask that holds all of the point but zeros. Returns it as it then is."""
        raise NotImplementedError


@mypyc_attr(acyclic=True)
class ChangeOfVariable(Elimination):
    """The variable of `column` was replaced by itself plus `sign` times `gain`.

    To solve `x - y = 0` for x, that is the equation with the sign -1.
    """

    def __init__(self, column: int, gain: Inequality, sign: int) -> None:
        self.column = column
        self.bit = 1 << column
        self.gain = gain
        self.sign = sign

    def recover(self, point: Row, nonzero: int) -> int:
        gained = self.gain.value_at(point, nonzero)
        if gained == 0:
            return nonzero
        old = point[self.column - 1]
        point[self.column - 1] = old + gained if self.sign > 0 else old - gained
        return nonzero | self.bit

    def applied_to(self, user: Inequality) -> Inequality:
        """Not yet divided."""
        factor = user.coefficient(self.column)
        return user.plus(self.gain, factor if self.sign > 0 else -factor)


@mypyc_attr(acyclic=True)
class Projection(Elimination):
    """The variables in the mask were eliminated: any integers within their bounds will do.

    If there are several, each is bounded on one side only, and a bound belongs to the last of them
    that it has. The bounds are those from `start` to `stop` in a list that many steps share.
    """

    def __init__(self, mask: int, bounds: list[Inequality], start: i64) -> None:
        self.mask = mask
        self.bounds = bounds
        self.start = start
        self.stop: i64 = len(bounds)

    def recover(self, point: Row, nonzero: int) -> int:
        """Each variable starts at 0, and moves as far as a bound demands."""
        mask, bounds = self.mask, self.bounds
        if nonzero & mask != 0:
            for column in columns_of(mask):
                point[column - 1] = 0
            nonzero &= ~mask
        # Where variables share a bound, each can only help it. So one that holds is done with.
        waiting = 0
        position: i64 = self.stop
        while position > self.start:
            position -= 1
            bound = bounds[position]
            own = bound.used & mask
            if own & (own - 1) == 0:
                nonzero = _satisfy(bound, own, point, nonzero)
            elif bound.value_at(point, nonzero) < 0:
                waiting |= 1 << last_column(own)
        while waiting != 0:
            bit = waiting & -waiting
            waiting ^= bit
            for position in range(self.start, self.stop):
                own = bounds[position].used & mask
                if bit < own < 2 * bit:
                    nonzero = _satisfy(bounds[position], bit, point, nonzero)
        return nonzero


def _satisfy(bound: Inequality, bit: int, point: Row, nonzero: int) -> int:
    """Moves the variable of that bit as far as the bound demands."""
    lack = -bound.value_at(point, nonzero)
    if lack <= 0:
        return nonzero
    column = last_column(bit)
    if bound.steep & bit != 0:
        lack = ceiling(lack, abs(bound.row[column]))
    old = point[column - 1]
    point[column - 1] = old + lack if bound.positive & bit != 0 else old - lack
    return nonzero | bit
