"""Holzbaur's solved form (1994, sections 2 and 3): a simplex whose bounds stay outside its rows.

A *linear form* maps variables to coefficients, and the key 0 to the constant. The caller's
variables are 1, 2, ...; slacks are -1, -2, ... Each *basic* variable has a row over the non-basic
ones, which rest at a value of their own. Three things hold between calls:

1. every variable is within its bounds;
2. the row of a bounded variable has no unbounded one;
3. no bound is met by all solutions, so a form is constant exactly if its dereferenced row is.

After `x + y <= 4, x >= 0, y >= 0` there is one row, `x = 4 - y - s`, and three bounds. Then
`y >= 4` pushes y up, finds that it cannot pass 4, and so fixes x = 0, s = 0 and y = 4.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

Linear = dict[int, Fraction]

CONSTANT = 0
UP, DOWN = 1, -1
ZERO, ONE = Fraction(0), Fraction(1)


def add_multiple(target: Linear, factor: Fraction, form: Linear) -> None:
    for variable, coefficient in form.items():
        total = target.get(variable, ZERO) + factor * coefficient
        if total:
            target[variable] = total
        else:
            target.pop(variable, None)


def variables_of(form: Linear) -> list[int]:
    return sorted(variable for variable in form if variable != CONSTANT)


@dataclass
class SolvedForm:
    """Rows are replaced and never changed, so a copy shares them."""

    on_pivot: Callable[[int, int], None]
    rows: dict[int, Linear] = field(default_factory=dict)
    resting: dict[int, Fraction] = field(default_factory=lambda: {CONSTANT: ONE})
    limits: dict[tuple[int, int], Fraction] = field(default_factory=dict)
    """The bound that stops a variable on its way UP or DOWN."""
    slack_count: int = 0

    def copy(self) -> "SolvedForm":
        return SolvedForm(
            self.on_pivot, dict(self.rows), dict(self.resting), dict(self.limits), self.slack_count
        )

    def row(self, variable: int) -> Linear:
        return self.rows.get(variable, {variable: ONE})

    def dereference(self, form: Linear) -> Linear:
        """The form over non-basic variables."""
        result: Linear = {}
        for variable, coefficient in form.items():
            add_multiple(result, coefficient, self.row(variable))
        return result

    def value(self, variable: int) -> Fraction:
        terms = self.row(variable).items()
        return sum((factor * self.resting.get(other, ZERO) for other, factor in terms), ZERO)

    def add_inequality(self, form: Linear) -> bool:
        """Add `form >= 0`; False if that leaves no solution. Only a longer form gets a slack."""
        if len(variables_of(form)) != 1:
            form = self.dereference(form)
        constant = form.get(CONSTANT, ZERO)
        match variables_of(form):
            case []:
                return constant >= 0
            case [variable]:
                side = DOWN if form[variable] > 0 else UP
                return self._tighten(variable, side, -constant / form[variable])
            case _:
                return self._tighten(self._new_slack(form), DOWN, ZERO)

    def add_equation(self, form: Linear) -> bool:
        row = self.dereference(form)
        free = self._unbounded_variable(row)
        if free is not None:
            self._define(free, _solved_for(row, free))
            return True
        opposite = {variable: -coefficient for variable, coefficient in form.items()}
        return self.add_inequality(form) and self.add_inequality(opposite)

    def maximize(self, form: Linear) -> Fraction | None:
        """Move to a point where the form is greatest, and return its value; None if unbounded."""
        objective = self._new_slack(self.dereference(form))
        best = None if self._push(objective, UP, None) else self.value(objective)
        del self.rows[objective]
        self.slack_count -= 1
        return best

    def _new_slack(self, row: Linear) -> int:
        self.slack_count += 1
        self.rows[-self.slack_count] = row
        return -self.slack_count

    def _unbounded_variable(self, row: Linear) -> int | None:
        for variable in variables_of(row):
            if (variable, UP) not in self.limits and (variable, DOWN) not in self.limits:
                return variable
        return None

    def _tighten(self, variable: int, side: int, bound: Fraction) -> bool:
        """Definitions 10 to 14: give a variable a bound on one side."""
        old = self.limits.get((variable, side))
        if old is not None and side * (bound - old) >= 0:
            return True
        free = self._unbounded_variable(self.row(variable))
        if free is not None:
            # By invariant 2, no bound feels this move.
            if free != variable:
                self._pivot(variable, free)
            self.resting[variable] = bound
            has_room = True
        else:
            has_room = self._push(variable, -side, bound)
        if not has_room and self.value(variable) != bound:
            return False
        self.limits[variable, side] = bound
        if not has_room:
            self._fix_row_of(variable)
            self._fix_pinned_variables()
        return True

    def _push(self, variable: int, direction: int, target: Fraction | None) -> bool:
        """Definition 5: move a variable up to `target`, and say whether it can go strictly beyond.

        If it cannot, it is left at its optimum. Bland's rule, by the variables' numbers, ends it.
        """
        while True:
            gap = None if target is None else direction * (target - self.value(variable))
            if gap is not None and gap < 0:
                return True
            row = self.row(variable)
            move = self._improving_move(row, direction)
            if move is None:
                return False
            entering, way = move
            blocked = self._tightest(entering, way)
            if blocked is not None:
                distance, leaving = blocked
                self.resting[entering] = self.resting.get(entering, ZERO) + way * distance
            elif gap is None:
                return True
            else:
                distance, leaving = gap / abs(row[entering]), variable
                self.resting[entering] = self.resting.get(entering, ZERO) + way * distance
            if leaving != entering:
                self._pivot(leaving, entering)
            if blocked is None:
                return True

    def _improving_move(self, row: Linear, direction: int) -> tuple[int, int] | None:
        """Definition 6: a non-basic variable that can move the row, and which way it must go."""
        for variable in variables_of(row):
            way = direction if row[variable] > 0 else -direction
            if self.limits.get((variable, way)) != self.resting.get(variable, ZERO):
                return variable, way
        return None

    def _tightest(self, moving: int, way: int) -> tuple[Fraction, int] | None:
        """Definition 7: how far a non-basic variable can go, and whose bound stops it."""
        stops: list[tuple[Fraction, int]] = []
        for variable in (moving, *self.rows):
            rate = way * self.row(variable).get(moving, ZERO)
            limit = self.limits.get((variable, UP if rate > 0 else DOWN)) if rate else None
            if limit is not None:
                stops.append(((limit - self.value(variable)) / rate, variable))
        return min(stops, default=None)

    def _pivot(self, leaving: int, entering: int) -> None:
        """Definition 8. The point stays where it is."""
        self.resting[leaving] = self.value(leaving)
        self._define(entering, _solved_for({**self.rows.pop(leaving), leaving: -ONE}, entering))
        self.on_pivot(leaving, entering)

    def _define(self, variable: int, definition: Linear) -> None:
        """Make a non-basic variable basic, and substitute it in every row."""
        for basic, row in self.rows.items():
            if variable in row:
                changed = dict(row)
                add_multiple(changed, changed.pop(variable), definition)
                self.rows[basic] = changed
        self.rows[variable] = definition
        self.resting.pop(variable, None)

    def _fix_row_of(self, variable: int) -> None:
        """A variable that must stay at its optimum holds each one in its row at its bound."""
        for other in variables_of(self.row(variable)):
            value = self.value(other)
            self._define(other, {CONSTANT: value} if value else {})

    def _fix_pinned_variables(self) -> None:
        """Restore invariant 3 (section 3.1.3): a degenerate face may meet further bounds."""
        for (variable, side), bound in list(self.limits.items()):
            if not self._push(variable, -side, bound):
                self._fix_row_of(variable)


def _solved_for(row: Linear, variable: int) -> Linear:
    """What `row = 0` says that a variable is."""
    return {other: -factor / row[variable] for other, factor in row.items() if other != variable}
