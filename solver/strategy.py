"""The default method: Sogno's sequence (section 12) with a complete search behind it."""

from typing import Final

from solver.dual import EQUALLY, dual_all_integer
from solver.equations import eliminate_implied_equation
from solver.nonnegative import make_nonnegative
from solver.problem import Problem
from solver.projection import project_exactly
from solver.search import search_lattice

# Rows of dependence systems are mostly parallel to others, so exact elimination pays beyond the
# paper's rule that their number must not grow.
_MOST_ROWS: Final = 32

# Cuts that decide a system at all mostly do so at once; later ones only swell the numbers.
_MOST_CUTS: Final = 4
_LARGEST_TO_CUT: Final = 1000


def _reduce_inequalities(problem: Problem) -> None:
    """The exact eliminations, which leave every variable free."""
    project_exactly(problem, "fourier-motzkin")
    while not problem.decided:
        if not eliminate_implied_equation(problem):
            project_exactly(problem, "fourier-motzkin", _MOST_ROWS)
            return
        project_exactly(problem, "fourier-motzkin")


def decide(problem: Problem) -> Problem:
    """Decide a problem without equations. Returns the problem that holds the answer."""
    _reduce_inequalities(problem)
    if problem.decided:
        return problem
    if _has_small_coefficients(problem):
        attempt = problem.fork(problem.effort)
        make_nonnegative(attempt)
        dual_all_integer(attempt, "surrogate-dual", EQUALLY, _MOST_CUTS)
        if attempt.decided:
            return attempt
        if problem.traced:
            attempt.note("the cuts reach their limit; go back to the free variables")
            problem.show()
    search_lattice(problem)
    return problem


def _has_small_coefficients(problem: Problem) -> bool:
    for inequality in problem.rows:
        for column, entry in enumerate(inequality.row):
            if column != 0 and (entry > _LARGEST_TO_CUT or entry < -_LARGEST_TO_CUT):
                return False
    return True
