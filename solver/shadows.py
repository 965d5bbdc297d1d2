"""Eliminate variables that have steep bounds on both sides, such as quotients (Pugh, 1991).

Bounds `a*x >= l` and `b*x <= u` have the *real shadow* `a*u - b*l >= 0`, which every point needs,
and the *dark shadow* `a*u - b*l >= (a-1)(b-1)`, which leaves room for an integer x. Where the two
hold the same integer points the elimination is exact: `4q <= i <= 4q + 3` says nothing about i.
Otherwise a point of the dark shadow, or an empty real shadow, still decides.
"""

from typing import Final

from depana.solver.fourier_motzkin import (
    count_bounds,
    eliminate,
    least_growing,
    project_exactly,
    shadow,
)
from depana.solver.inequality import Inequality
from depana.solver.model import FEASIBLE, INFEASIBLE
from depana.solver.problem import IntegerProblem
from depana.solver.rows import columns_of, content, last_column

STAGE: Final = "shadows"


def eliminate_where_shadows_agree(problem: IntegerProblem) -> bool:
    """One pass over the variables whose elimination adds no inequality. Says whether any went."""
    found = False
    for column in columns_of(problem.used()):
        lower, upper = count_bounds(problem.rows, 1 << column)
        if lower + upper >= max(1, lower * upper) and _agree(problem.rows, column):
            problem.stage = "fourier-motzkin"
            eliminate(problem, column, False)
            if problem.decided:
                return True
            found = True
    return found


def try_shadow(problem: IntegerProblem, is_dark: bool, most_rows: int) -> IntegerProblem | None:
    """Eliminate every variable in a copy. Returns the copy if its answer is the problem's."""
    attempt = problem.fork(problem.effort)
    attempt.stage = STAGE
    if attempt.traced:
        attempt.note("seek a point in the dark shadow" if is_dark else "test the real shadow")
    while not attempt.decided:
        choice = least_growing(attempt, attempt.used(), most_rows)
        if choice == 0:
            break
        eliminate(attempt, last_column(choice), is_dark)
        project_exactly(attempt, STAGE)
    if attempt.answer == (FEASIBLE if is_dark else INFEASIBLE):
        return attempt
    if attempt.traced:
        attempt.note("that proves nothing; go back")
        problem.show()
    return None


def _agree(rows: list[Inequality], column: int) -> bool:
    """Where either coefficient is 1 or -1, the two shadows are one."""
    steep = [bound for bound in rows if (bound.steep >> column) & 1]
    for low in steep:
        for high in steep:
            if low.row[column] < 0 or high.row[column] > 0:
                continue
            dark = shadow(low.row, high.row, column, True)
            margin = (low.row[column] - 1) * (-high.row[column] - 1)
            divisor = content(dark)
            if dark[0] < 0 if divisor == 0 else dark[0] % divisor + margin >= divisor:
                return False
    return True
