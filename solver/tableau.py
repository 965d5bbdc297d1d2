"""The simplex tableau, in integers (Sogno 8.1 and 8.2).

Each row, over the common `denominator`, gives a *basic* variable in terms of the *non-basic* ones,
which stand at 0. Basic variables must be non-negative. The `carried` rows are pivoted along but
constrain nothing: first the problem's variables, then whatever a method adds, such as an objective.

The denominator is the determinant of the basis, so every division in a pivot is exact (Edmonds,
1967) and no fraction is ever reduced. Pivots of 1 and -1 keep it at 1: the all-integer methods.

Pivoting x into the basis on the row `s = 4 - 2x` gives `2x = 4 - s`, with the denominator 2.
"""

from typing import Final

from depana.solver.model import Effort
from depana.solver.rows import Row, add_multiple, times, unit_row
from depana.solver.trace import form_text

# Greedy pivoting may cycle, Bland's rule cannot; it takes over after this many pivots.
_GREEDY_PIVOTS: Final = 30


class Tableau:
    """Variables are numbered: 1 to `width` are the problem's, higher numbers are slacks."""

    def __init__(self, width: int, inequalities: list[Row], effort: Effort) -> None:
        self.width = width
        self.effort = effort
        self.denominator = 1
        self.rows = [row.copy() for row in inequalities]
        self.basic = [width + 1 + index for index in range(len(inequalities))]
        self.nonbasic = list(range(width + 1))
        self.carried = [unit_row(width, column) for column in range(1, width + 1)]
        self.variable_count = width + len(inequalities)
        self.free_columns: list[int] = []
        self.stage = ""
        self.names: list[str] | None = None

    def release_variables(self) -> None:
        """Let the problem's variables take any sign, by pivoting each into the basis for good.

        One that no row is left to determine stays behind in `free_columns`.
        """
        for column in range(1, self.width + 1):
            best = -1
            for index in range(len(self.rows)):
                row = self.rows[index]
                if row[column] != 0 and (best < 0 or row[0] < self.rows[best][0]):
                    best = index
            if best < 0:
                self.free_columns.append(column)
            else:
                self.pivot(best, column)
                self.remove_row(best)

    def add_row(self, row: Row) -> int:
        """Add a constraint, given as a row of this tableau. Returns its index."""
        self.variable_count += 1
        self.rows.append(row)
        self.basic.append(self.variable_count)
        return len(self.rows) - 1

    def remove_row(self, index: int) -> None:
        self.rows.pop(index)
        self.basic.pop(index)

    def express(self, form: Row) -> Row:
        """A form in the problem's variables, as a row of this tableau."""
        row = [0] * len(self.nonbasic)
        row[0] = form[0] * self.denominator
        for column in range(1, len(form)):
            if form[column] != 0:
                add_multiple(row, form[column], self.carried[column - 1])
        return row

    def column_values(self, column: int) -> Row:
        """The numerators of the vertex (column 0), or of the edge along which a column moves it."""
        values = [self.denominator if column == 0 else 0]
        for index in range(self.width):
            values.append(self.carried[index][column])
        return values

    def pivot(self, index: int, column: int) -> None:
        """Exchange the basic variable of a row with the non-basic variable of a column."""
        self.effort.spend(1)
        self.effort.pivots += 1
        pivot_row = self.rows[index]
        sign = 1 if pivot_row[column] > 0 else -1
        size = sign * pivot_row[column]
        if sign > 0:
            for other, entry in enumerate(pivot_row):
                pivot_row[other] = -entry
        pivot_row[column] = sign * self.denominator
        for row in self.rows:
            if row is not pivot_row:
                _update(row, pivot_row, column, size, self.denominator)
        for row in self.carried:
            _update(row, pivot_row, column, size, self.denominator)
        self.denominator = size
        self.basic[index], self.nonbasic[column] = self.nonbasic[column], self.basic[index]
        if self.names is not None:
            entering, leaving = self.name(self.basic[index]), self.name(self.nonbasic[column])
            self.show(f"pivot: {entering} enters the basis, {leaving} leaves it")

    def violated_row(self, greedy: bool = True) -> int:
        """The most negative row, or Bland's choice among the negative ones; -1 if there is none."""
        best = -1
        for index in range(len(self.rows)):
            constant = self.rows[index][0]
            if constant < 0 and (
                best < 0
                or (
                    constant < self.rows[best][0]
                    if greedy
                    else self.basic[index] < self.basic[best]
                )
            ):
                best = index
        return best

    def raising_column(self, row: Row, greedy: bool = True) -> int:
        """The row's most positive column, or Bland's choice of a positive one; else 0."""
        best = 0
        for column in range(1, len(row)):
            if row[column] > 0 and (
                best == 0
                or (
                    row[column] > row[best]
                    if greedy
                    else self.nonbasic[column] < self.nonbasic[best]
                )
            ):
                best = column
        return best

    def blocking_row(self, column: int) -> int:
        """The row that reaches 0 first as a column's variable grows; -1 if none does."""
        best = -1
        for index in range(len(self.rows)):
            row = self.rows[index]
            if row[column] >= 0:
                continue
            if best >= 0:
                later = row[0] * -self.rows[best][column] - self.rows[best][0] * -row[column]
                if later > 0 or (later == 0 and self.basic[index] > self.basic[best]):
                    continue
            best = index
        return best

    def make_feasible(self) -> bool:
        """The degenerate dual simplex (8.3.2). Says whether there is a rational point."""
        count = 0
        while True:
            count += 1
            index = self.violated_row(count <= _GREEDY_PIVOTS)
            if index < 0:
                return True
            column = self.raising_column(self.rows[index], count <= _GREEDY_PIVOTS)
            if column == 0:
                if self.names is not None:
                    self.note(f"{self.name(self.basic[index])} is negative and cannot grow")
                return False
            self.pivot(index, column)

    def maximize(self, objective: Row) -> int:
        """The primal simplex (8.2.1), from a feasible tableau. `objective` is pivoted along.

        Returns 0 at the maximum, or the column along which the objective has no bound.
        """
        for column in self.free_columns:
            if objective[column] != 0:
                return column
        self.carried.append(objective)
        count = 0
        while True:
            count += 1
            column = self.raising_column(objective, count <= _GREEDY_PIVOTS)
            index = self.blocking_row(column) if column != 0 else -1
            if index < 0:
                self.carried.pop()
                return column
            self.pivot(index, column)

    def upper_bound(self, form: Row) -> int | None:
        """The rational maximum of a form in the problem's variables, rounded down."""
        objective = self.express(form)
        return objective[0] // self.denominator if self.maximize(objective) == 0 else None

    def name(self, variable: int) -> str:
        names, trace = self.names, self.effort.trace
        if names is None or trace is None:
            return ""
        while len(names) <= variable:
            names.append(trace.fresh_name("s"))
        return names[variable]

    def text(self, row: Row) -> str:
        return form_text(row, [self.name(variable) for variable in self.nonbasic], self.denominator)

    def note(self, action: str) -> None:
        """Add a step to the trace, if this tableau has names."""
        trace = self.effort.trace
        if trace is not None and self.names is not None:
            trace.record(self.stage, action, [])

    def show(self, action: str) -> None:
        """Add a step to the trace, with the rows under it."""
        trace = self.effort.trace
        if trace is not None and self.names is not None:
            lines = [
                f"{self.name(self.basic[index])} = {self.text(self.rows[index])} >= 0"
                for index in range(len(self.rows))
            ]
            trace.record(self.stage, action, lines)


def _update(row: Row, pivot_row: Row, column: int, size: int, denominator: int) -> None:
    factor = row[column]
    if factor == 0 and size == denominator:
        return
    row[column] = 0
    for other, entry in enumerate(row):
        if entry != 0 or pivot_row[other] != 0:
            row[other] = (times(entry, size) + times(factor, pivot_row[other])) // denominator
