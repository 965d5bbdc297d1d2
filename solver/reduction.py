"""The reduced system: the given one, with its equations eliminated (Sogno 5).

Rows may be added later, in the original variables: the recorded changes of variable translate them.
Once `x = 2y` is eliminated, `x >= 3` is loaded as `2y >= 3`, which in lowest terms is `y >= 2`.
"""

from depana.solver.equations import eliminate_by_units, eliminate_equations
from depana.solver.inequality import Inequality, as_given
from depana.solver.model import (
    UNDECIDED,
    Effort,
    Result,
    System,
)
from depana.solver.problem import IntegerProblem
from depana.solver.rows import Row
from depana.solver.trace import constraint_text


def start(system: System, effort: Effort) -> IntegerProblem:
    """A problem in the system's variables, without constraints as yet."""
    problem = IntegerProblem(system.width, effort, [])
    trace = effort.trace
    if trace is not None:
        problem.names = trace.column_names(system.width)
        lines = [constraint_text(row, "=", problem.names) for row in system.equations]
        lines.extend([problem.text(row) for row in system.inequalities])
        trace.record("start", "the system", lines)
    return problem


def load(problem: IntegerProblem, system: System) -> None:
    """Add a system's rows to a problem that has seen only substitutions, and remove equations."""
    check_widths(system)
    equations = [as_given(row) for row in system.equations]
    load_forms(problem, equations, [as_given(row) for row in system.inequalities])


def load_forms(
    problem: IntegerProblem, equations: list[Inequality], inequalities: list[Inequality]
) -> None:
    """The same for rows whose masks are known."""
    if problem.decided:
        return
    # Equations go first, so that each new inequality is built only once.
    if len(equations) > 0:
        _load_equations(problem, equations)
    if problem.decided or len(inequalities) == 0:
        return
    problem.stage = "bounds"
    if problem.traced:
        problem.note("the inequalities, in the present variables and lowest terms")
    for given in inequalities:
        problem.add_form(translated_form(problem, given))
        if problem.decided:
            break
    if problem.traced:
        problem.show()


def _load_equations(problem: IntegerProblem, equations: list[Inequality]) -> None:
    pending = [translated_form(problem, given) for given in equations]
    if problem.traced or any(each.lacks_unit() for each in pending):
        eliminate_equations(problem, [each.row for each in pending])
    else:
        eliminate_by_units(problem, pending)


def check_widths(system: System) -> None:
    for row in system.equations:
        check_width(system.width, len(row))
    for row in system.inequalities:
        check_width(system.width, len(row))


def check_width(width: int, length: int) -> None:
    if length != width + 1:
        raise ValueError(f"a row over {width} variables needs {width + 1} entries, not {length}")


def translated(problem: IntegerProblem, row: Row) -> Row:
    """A row of the original variables in the present ones."""
    return translated_form(problem, as_given(row)).row


def translated_form(problem: IntegerProblem, given: Inequality) -> Inequality:
    if given.used & problem.changed != 0:
        for change in problem.changes:
            if given.used & change.bit != 0:
                given = change.applied_to(given)
    return given


def out_of_budget(problem: IntegerProblem) -> Result:
    problem.stage = "limit"
    problem.note("the method has used up its steps")
    return Result(UNDECIDED, problem.stage, None, problem.effort.cuts, problem.effort.pivots)
