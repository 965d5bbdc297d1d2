"""Products of a symbol of known range and an index, as an interval system (Mraz et al.).

With 4 <= inc <= 5, `a(i*inc) = a(i*inc + 11)` needs [4, 5]*d = 11 for the distance d. But d = 2
gives at most 10 and d = 3 at least 12, so there is no dependence.
"""

from __future__ import annotations

from depana.frontends.symbolic.search import IntegerSet, Row
from depana.solver import INFEASIBLE, System, maximum, minimum

Scaling = tuple[Row, Row, Row]  # scale, count, and their product


def interval_bounds(
    region: IntegerSet, scalings: list[Scaling], form: Row | None
) -> tuple[int | None, int | None] | None:
    """Bounds on the form over the region's true points; None if it has no such points."""
    system = region.reduction.system()
    ranged: list[tuple[Scaling, int, int]] = []
    for scaling in scalings:
        high = maximum(system, scaling[0]).value  # most scales are lengths, and have none
        low = None if high is None else minimum(system, scaling[0]).value
        if low is not None and high is not None:
            ranged.append((scaling, low, high))
    if not ranged:
        return None, None
    from depana.solver.interval import extent_over_intervals

    # Each count becomes a variable of its own, so that one interval multiplies all of it.
    padding = [0] * len(ranged)
    equations = [row + padding for row in system.equations]
    products: list[list[tuple[int | None, int | None]]] = []
    for position, ((_, count, product), low, high) in enumerate(ranged):
        column = system.width + 1 + position
        equations.append(count + padding)
        equations[-1][column] = -1
        products.append([(-entry, -entry) for entry in product + padding])
        products[-1][column] = (low, high)
    wider = System(
        system.width + len(ranged), equations, [r + padding for r in system.inequalities]
    )
    extent = extent_over_intervals(wider, products, None if form is None else form + padding)
    return None if extent.answer == INFEASIBLE else (extent.lowest, extent.highest)
