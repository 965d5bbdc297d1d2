"""Selective Fourier-Motzkin elimination (Sogno 6.2 and 11.4.6).

Bounds `a*x >= l` and `b*x <= u` leave room for a real x where every `b*l <= a*u`.
If every a is 1, or every b is 1, one end of that room is an integer, so the elimination is exact.
It adds no inequality if one side has at most one bound, or both have two.

Eliminating x from `y <= x` and `2x <= 7` leaves `2y <= 7`, that is `y <= 3`.
"""

from depana.solver.inequality import Inequality
from depana.solver.problem import IntegerProblem
from depana.solver.rows import Row, columns_of, combined, last_column


def project_exactly(problem: IntegerProblem, stage: str, most_rows: int = 0) -> None:
    """Eliminate while that is exact, and adds no inequality or leaves at most `most_rows`."""
    while not problem.decided:
        lower, upper, holds_at_origin = 0, 0, True
        for inequality in problem.rows:
            lower |= inequality.positive
            upper |= inequality.negative
            if inequality.constant < 0:
                holds_at_origin = False
        if holds_at_origin:
            if problem.traced:
                problem.note("every constraint holds with the remaining variables at 0")
            problem.accept()
            return
        one_sided = (lower | upper) ^ ((lower | problem.nonnegative) & upper)
        choice = one_sided or _cheapest(problem, lower | upper, most_rows)
        if choice == 0:
            return
        problem.stage = stage
        if one_sided != 0 and problem.nonnegative == 0 and not problem.traced:
            _drop_bounds(problem, one_sided)
            continue
        # The counts stay true for variables in other rows, and one-sided ones stay one-sided.
        while choice != 0 and not problem.decided:
            column = last_column(choice)
            touched = eliminate(problem, column, False)
            choice ^= 1 << column if one_sided != 0 else choice & touched


def _cheapest(problem: IntegerProblem, used: int, most_rows: int) -> int:
    """The mask of the variables to eliminate next, where each has bounds on both sides."""
    # The columns with at least one, two and three bounds on each side.
    lower1 = problem.nonnegative
    lower2 = lower3 = upper1 = upper2 = upper3 = steep_lower = steep_upper = 0
    for inequality in problem.rows:
        positive, negative = inequality.positive, inequality.negative
        lower3 |= lower2 & positive
        lower2 |= lower1 & positive
        lower1 |= positive
        upper3 |= upper2 & negative
        upper2 |= upper1 & negative
        upper1 |= negative
        if inequality.steep != 0:
            steep_lower |= inequality.steep & positive
            steep_upper |= inequality.steep & negative
    exact = used ^ (steep_lower & steep_upper)
    choice = exact ^ (exact & lower2 & upper2) or exact ^ (exact & (lower3 | upper3))
    if choice == 0 and exact != 0 and most_rows > 0:
        return least_growing(problem, exact, most_rows)
    return choice


def _drop_bounds(problem: IntegerProblem, one_sided: int) -> None:
    """Eliminate at once variables that are bounded on one side only, and so leave no shadow."""
    rest, count = one_sided, 0
    while rest != 0:
        rest &= rest - 1
        count += 1
    problem.effort.spend(count)
    bounds = problem.bounds()
    start = len(bounds)
    problem.move_rows_using(one_sided, bounds)
    problem.projected(one_sided, start)


def count_bounds(rows: list[Inequality], bit: int) -> tuple[int, int]:
    """How many lower and how many upper bounds the variable with that bit has."""
    lower = upper = 0
    for row in rows:
        if row.positive & bit != 0:
            lower += 1
        elif row.negative & bit != 0:
            upper += 1
    return lower, upper


def least_growing(problem: IntegerProblem, candidates: int, most_rows: int) -> int:
    """The bit of the candidate that leaves fewest inequalities; 0 if that is above `most_rows`."""
    best = 0
    fewest = most_rows + 1
    for column in columns_of(candidates):
        bit = 1 << column
        lower, upper = count_bounds(problem.rows, bit)
        left = len(problem.rows) + lower * upper - lower - upper
        if left < fewest:
            best = bit
            fewest = left
    return best


def eliminate(problem: IntegerProblem, column: int, is_dark: bool) -> int:
    """Replace the bounds of a variable by their shadow. Returns the mask of their variables."""
    problem.effort.spend(1)
    bit = 1 << column
    bounds = problem.bounds()
    first = len(bounds)
    problem.move_rows_using(bit, bounds)
    if len(bounds) == first:
        return bit
    touched = bit
    if problem.nonnegative & bit != 0:
        bounds.append(Inequality(problem.width + 1, 0, bit, 0))
        problem.nonnegative ^= bit
        problem.cut_slacks &= ~bit
    problem.projected(bit, first)
    if problem.traced:
        ends = ", ".join([problem.text(bound.row) for bound in bounds[first:]])
        problem.note(f"eliminate {problem.names[column]} from {ends}")
    for position in range(first, len(bounds)):
        lower = bounds[position]
        touched |= lower.used
        if lower.positive & bit == 0:
            continue
        for other in range(first, len(bounds)):
            upper = bounds[other]
            # Two plain bounds of the variable were compared when they were added.
            if upper.negative & bit == 0 or lower.used | upper.used == bit:
                continue
            if lower.steep & bit == 0:
                problem.add_form(upper.plus(lower, -upper.coefficient(column)))
            elif upper.steep & bit == 0:
                problem.add_form(lower.plus(upper, lower.coefficient(column)))
            else:
                problem.add(shadow(lower.row, upper.row, column, is_dark))
    if problem.traced:
        problem.show()
    return touched


def shadow(lower: Row, upper: Row, column: int, is_dark: bool) -> Row:
    """What two bounds say without their variable. A dark shadow leaves room for an integer."""
    rising = lower[column]
    falling = -upper[column]
    row = combined(falling, lower, rising, upper)
    if is_dark:
        row[0] -= (rising - 1) * (falling - 1)
    return row
