"""Remove equations by exact changes of variable (Sogno 4.2 and 5).

An equation whose coefficients' GCD does not divide its constant has no solution. One with a
coefficient of 1 or -1 gives its variable's value. In any other, let a be the smallest coefficient,
of x. The unimodular change x = t - sum(round(a_j / a) x_j) leaves every other coefficient at most
|a| / 2, so that a unit appears as in Euclid's algorithm. This is 5.4 and 5.5 for all pairs at once.

In `3x + 5y = 1`, x = t - 2y leaves `3t - y = 1`. So y = 3t - 1 and x = 2 - 5t, for any t.
"""

from depana.solver.inequality import Inequality, as_given
from depana.solver.problem import IntegerProblem
from depana.solver.rows import Row, content, divided, last_column, nearest, scaled, substituted
from depana.solver.steps import ChangeOfVariable
from depana.solver.trace import constraint_text


def eliminate_equations(problem: IntegerProblem, equations: list[Row]) -> None:
    """The strategy of 5.8. The equations are in the problem's present, free variables."""
    pending = equations
    while len(pending) > 0 and not problem.decided:
        pending = apply_gcd_test(problem, pending)
        if len(pending) > 0:
            pending = eliminate_one(problem, pending)


def eliminate_by_units(problem: IntegerProblem, pending: list[Inequality]) -> None:
    """The same steps on masks, as long as each row has a 1 or -1. It uses up the list."""
    for position, equation in enumerate(pending):
        if problem.decided:
            return
        if equation.used == 0:
            if equation.constant != 0:
                problem.stage = "equations"
                problem.refute()
            continue
        problem.stage = "equations"
        column = _sparsest_column(problem, equation.used ^ equation.steep)
        change = ChangeOfVariable(column, equation, -1 if (equation.positive >> column) & 1 else 1)
        problem.apply(change)
        is_stuck = False
        for later in range(position + 1, len(pending)):
            if pending[later].used & change.bit != 0:
                changed = pending[later] = change.applied_to(pending[later])
                is_stuck = is_stuck or changed.lacks_unit()
        if is_stuck:
            eliminate_equations(problem, [each.row for each in pending[position + 1 :]])
            return


def apply_gcd_test(problem: IntegerProblem, equations: list[Row]) -> list[Row]:
    """The equations that say something, each divided by its GCD; none if one is refuted."""
    remaining: list[Row] = []
    for row in equations:
        divisor = content(row)
        if divisor == 1:
            remaining.append(row)
        elif divisor != 0 and row[0] % divisor == 0:
            remaining.append(divided(row, divisor))
        elif row[0] != 0:
            problem.stage = "gcd" if divisor != 0 else "equations"
            if problem.traced:
                problem.note(f"{constraint_text(row, '=', problem.names)} has no integer solution")
            problem.refute()
            return []
    return remaining


def eliminate_one(problem: IntegerProblem, equations: list[Row]) -> list[Row]:
    """Use up an equation with a unit coefficient, or else shrink the first. Returns the rest."""
    problem.stage = "equations"
    chosen = 0
    column = 0
    while column == 0 and chosen < len(equations):
        form = as_given(equations[chosen])
        column = _sparsest_column(problem, form.used ^ form.steep)
        chosen += 1
    if column != 0:
        row = equations[chosen - 1]
        sign = row[column]
        value = scaled(row, -sign)
        value[column] = 0
    else:
        chosen = 0
        column = smallest_column(equations[0], -1)
        value = euclid_step(equations[0], column, -1)
    problem.substitute(column, value)
    rest = [
        substituted(equations[index], column, value)
        for index in range(len(equations))
        if index != chosen - 1
    ]
    if problem.traced:
        problem.show(rest)
    return rest


def smallest_column(row: Row, mask: int) -> int:
    """The column in `mask` with the smallest coefficient other than 0; 0 if there is none."""
    best = 0
    best_size = 0
    for column in range(1, len(row)):
        size = row[column] if row[column] > 0 else -row[column]
        if size != 0 and (mask >> column) & 1 and (best == 0 or size < best_size):
            best = column
            best_size = size
    return best


def euclid_step(row: Row, column: int, mask: int) -> Row:
    """The value for `column` that reduces the row's entries in `mask` modulo its coefficient."""
    value = [
        -nearest(row[other], row[column]) if (mask >> other) & 1 else 0 for other in range(len(row))
    ]
    value[column] = 1
    return value


def eliminate_implied_equation(problem: IntegerProblem) -> bool:
    """Find `e >= 0` beside `e <= 0` and use it as an equation. Says whether there was one."""
    rows = problem.rows
    for index in range(len(rows)):
        first = rows[index]
        for other in range(index):
            second = rows[other]
            if (
                first.used == second.used
                and first.constant == -second.constant
                and first.is_parallel(second, -1)
            ):
                if problem.traced:
                    problem.note(
                        f"two bounds give {constraint_text(first.row, '=', problem.names)}"
                    )
                eliminate_equations(problem, [first.row])
                return True
    return False


def _sparsest_column(problem: IntegerProblem, mask: int) -> int:
    """The last of those in the mask that the fewest inequalities use; 0 if there is none."""
    best = fewest = 0
    while mask != 0 and (best == 0 or fewest != 0):
        column = last_column(mask)
        bit = 1 << column
        mask ^= bit
        uses = 0
        for inequality in problem.rows:
            if inequality.used & bit != 0:
                uses += 1
        if best == 0 or uses < fewest:
            best = column
            fewest = uses
    return best
