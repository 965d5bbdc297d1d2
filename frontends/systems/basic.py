"""The basic n-m system of two accesses (Sogno 1.1): can they ever touch one cell?

Vocabulary: the *first* and *second instance* are one execution of each access. The second has a
*copy* of every atom that varies between the two. With n loops and m subscripts there are 2n
indexes, their bounds, and m equations. For

    do i = 1, n;  a(i + 1) = a(i)

the system is 1 <= i <= n, 1 <= i' <= n, i + 1 = i'.

Invariant: any two instances that touch one cell are a solution.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import FALSE, Formula, is_zero
from depana.frontends.symbolic.linear import Linear
from depana.frontends.systems.slicing import Slicer

# For each dimension, the subscript of the first access and that of the second.
Subscripts = list[tuple[Linear, Linear]]

FORWARD: Final = 1  # the first instance is in the earlier iteration
BACKWARD: Final = 2


def orders_left(subscripts: Subscripts, loop: LoopFacts) -> int:
    """In which orders the loop could carry a meeting, by equations that need no system.

    Those are the ones whose sides differ by a constant, and vary within one iteration of the outer
    loops with nothing but the index. `a(i + 1, j)` and `a(i, j)` leave FORWARD for i, none for j.
    """
    orders = FORWARD + BACKWARD
    for first, second in subscripts:
        if not first.has_terms_of(second):
            continue
        gap, factor = first.constant - second.constant, _factor(first, loop)
        if factor is None:
            continue
        if factor == 0:
            if gap:
                return 0
        elif gap == 0 or gap % factor:
            return 0
        elif loop.sign:
            orders &= FORWARD if gap * factor * loop.sign > 0 else BACKWARD
    return orders


def never_meet(subscripts: list[Linear], loop: LoopFacts) -> bool:
    """Whether `orders_left` leaves none for any two of these, as for `3*i`, `3*i + 1`, `3*i`."""
    first = subscripts[0]
    factor = _factor(first, loop)
    if not factor or not all(each.has_terms_of(first) for each in subscripts):
        return False
    constants = {each.constant for each in subscripts}
    return len({constant % factor for constant in constants}) == len(constants)


def _factor(subscript: Linear, loop: LoopFacts) -> int | None:
    """Of the loop's index; None if something else in the subscript varies within the loop."""
    factor = 0
    for position, atom in enumerate(subscript.atoms):
        if atom is loop.index:
            factor = subscript.coefficients[position]
        elif atom.depth >= loop.depth:
            return None
    return factor


@mypyc_attr(acyclic=True)
class BasicSystem:
    """Two instances in one iteration of the first `kept` loops; `copy` names the second's atoms."""

    def __init__(
        self, slicer: Slicer, kept: int, one: Access, other: Access, subscripts: Subscripts
    ) -> None:
        self.slicer = slicer
        self.kept = kept
        self.one = one
        self.other = other
        self.subscripts = subscripts
        self.copy = copy = slicer.context.copy(kept)
        self.differences = [first.minus(copy.remembered(second)) for first, second in subscripts]
        self.equations = [is_zero(difference) for difference in self.differences]

    def fails_gcd_test(self) -> bool:
        """Whether the GCD of some equation's coefficients does not divide its constant (4.2)."""
        return any(equation is FALSE for equation in self.equations)

    def bounds(self) -> list[Formula]:
        """Those of the loops around each instance."""
        first, second = self.slicer.of(self.one.guard), self.slicer.of(self.other.guard)
        return first.tests.bounds + second.tests.copied(self.copy).bounds
