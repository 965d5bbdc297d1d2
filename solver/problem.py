"""A system on its way to an answer.

Every technique replaces the problem by one that has integer points exactly if it had, and leaves a
*step* from which a point of the old problem follows from a point of the new. Columns keep their
place; after a change of variable a column stands for the new one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from depana.solver.inequality import Inequality, as_given
from depana.solver.model import FEASIBLE, INFEASIBLE, UNDECIDED, Effort
from depana.solver.native import mypyc_attr
from depana.solver.rows import Row, columns_of, scaled
from depana.solver.steps import ChangeOfVariable, Elimination, Projection
from depana.solver.trace import constraint_text, form_text

if TYPE_CHECKING:
    from mypy_extensions import i64

NO_NAMES: Final[list[str]] = []
_NO_CHANGES: Final[list[ChangeOfVariable]] = []


@mypyc_attr(acyclic=True)
class IntegerProblem:
    """Inequalities, of which no two are parallel, and the steps that led to them.

    The variables in the mask `nonnegative` are at least 0 without a row that says so. For those
    that are also in `cut_slacks` the other constraints imply it, so that the bound may be dropped.
    """

    def __init__(self, width: int, effort: Effort, rows: list[Inequality]) -> None:
        self.width = width
        self.effort = effort
        self.rows = rows
        self._seen = -1 if rows else 0  # a mask with all columns that they use, and perhaps more
        # The changes of variable before any projection. Copies share the list, so it never changes.
        self.changes = _NO_CHANGES
        self.changed = 0  # the mask of their columns
        self._later: list[Elimination] | None = None  # all steps from the first projection on
        # The bounds of eliminated variables. Copies share the list, so it only ever grows.
        self._bounds: list[Inequality] | None = None
        self.nonnegative = 0
        self.cut_slacks = 0
        self.answer: str = UNDECIDED
        self.decided = False
        self.stage = "bounds"
        self.values: Row | None = None
        self.names = NO_NAMES
        self.traced = effort.trace is not None

    def fork(self, effort: Effort) -> IntegerProblem:
        """An independent copy."""
        other = IntegerProblem(self.width, effort, self.rows.copy())
        other._seen = self._seen
        other.changes = self.changes
        other.changed = self.changed
        if self._later is not None:
            other._later = self._later.copy()
            other._bounds = self._bounds
        other.nonnegative = self.nonnegative
        other.cut_slacks = self.cut_slacks
        other.answer = self.answer
        other.decided = self.decided
        other.stage = self.stage
        other.names = self.names
        return other

    def refute(self, row: Row | None = None) -> None:
        """There is no point, because `row >= 0` follows and cannot hold."""
        if self.traced and row is not None and not self.decided:
            self.note(f"{constraint_text(row, '>=', self.names)} follows, and cannot hold")
        self.answer = INFEASIBLE
        self.decided = True

    def accept(self, values: Row | None = None) -> None:
        """The constraints hold at `values`, or at the origin."""
        self.answer = FEASIBLE
        self.decided = True
        self.values = values

    def add(self, row: Row) -> None:
        """Add `row >= 0`, and settle the trivial cases (Sogno 6.1)."""
        self.add_form(as_given(row))

    def add_form(self, given: Inequality) -> None:
        if given.steep == 0:
            self.admit(given, None)
        else:
            self.admit(given.in_lowest_terms(), given.row)

    def admit(self, new: Inequality, as_written: Row | None) -> None:
        if new.constant < 0:
            if new.positive == 0 and new.negative & self.nonnegative == new.negative:
                self.refute((as_written or new.row) if self.traced else None)
                return
        elif new.negative == 0:
            for_good = self.nonnegative ^ self.cut_slacks
            if new.positive & for_good == new.positive:
                return
        rows = self.rows
        place, used = -1, new.used
        if used & self._seen != used:
            self._seen |= used
            rows.append(new)
            return
        for index, old in enumerate(rows):
            if old.used != used:
                continue
            if new.is_parallel(old, 1):
                if old.constant <= new.constant:
                    return
                place = index
            elif old.constant + new.constant < 0 and new.is_parallel(old, -1):
                if self.traced and not self.decided:
                    self.note(f"{self.text(new.row)} contradicts {self.text(old.row)}")
                self.refute()
                return
        if place < 0:
            rows.append(new)
        else:
            rows[place] = new

    def bounds(self) -> list[Inequality]:
        """To which the bounds of variables are moved as they are eliminated."""
        bounds = self._bounds
        if bounds is None:
            bounds = self._bounds = []
        return bounds

    def projected(self, mask: int, start: i64) -> None:
        """Record that the `bounds` from that position on are those of these variables."""
        step = Projection(mask, self.bounds(), start)
        if self._later is None:
            self._later = [step]
        else:
            self._later.append(step)

    def move_rows_using(self, mask: int, taken: list[Inequality]) -> None:
        """Remove the inequalities in which any of some variables occurs, and append them there."""
        rows = self.rows
        kept: i64 = 0
        moved: i64 = 0
        for inequality in rows:
            if inequality.used & mask != 0:
                taken.append(inequality)
                moved += 1
            else:
                if moved != 0:
                    rows[kept] = inequality
                kept += 1
        while moved != 0:
            rows.pop()
            moved -= 1

    def substitute(self, column: int, value: Row, letter: str = "t") -> None:
        """Put `value` for a variable. If `value` uses the column, that is a new variable."""
        trace = self.effort.trace
        if trace is not None:
            old_name = self.names[column]
            if value[column] != 0:
                self.names = self.names.copy()
                self.names[column] = trace.fresh_name(letter)
            self.note(f"substitute {old_name} = {form_text(value, self.names)}")
        gain = value.copy()
        gain[column] -= 1
        self.apply(ChangeOfVariable(column, as_given(gain), 1))

    def apply(self, change: ChangeOfVariable) -> None:
        if self._later is None:
            self.changes = self.changes + [change]  # noqa: RUF005 - compiled, this is quicker
            self.changed |= change.bit
        else:
            self._later.append(change)
        if len(self.rows) == 0:
            return
        users: list[Inequality] = []
        self.move_rows_using(change.bit, users)
        for inequality in users:
            self.add_form(change.applied_to(inequality))

    def pivot(self, row: Row, column: int, is_cut: bool) -> None:
        """Make the slack of `row >= 0` the variable of `column`, whose coefficient is 1 or -1."""
        self.effort.spend(1)
        self.effort.pivots += 1
        if is_cut:
            self.effort.cuts += 1
        if self.traced:
            self.note(f"pivot on the {'cut' if is_cut else 'constraint'} {self.text(row)}")
        sign = row[column]
        value = scaled(row, -sign)
        value[column] = sign
        bit = 1 << column
        keeps_bound = (self.nonnegative ^ self.cut_slacks) & bit != 0
        self.nonnegative |= bit
        self.cut_slacks = self.cut_slacks | bit if is_cut else self.cut_slacks & ~bit
        self.substitute(column, value, "w" if is_cut else "y")
        if keeps_bound:
            self.add(value)
        if self.traced:
            self.show()

    def used(self) -> int:
        """The mask of the variables that some inequality uses."""
        mask = 0
        for inequality in self.rows:
            mask |= inequality.used
        return mask

    def point(self) -> list[int]:
        """A point of the original system, once the problem is feasible."""
        known = self.values
        values = [0] * self.width if known is None else known[1:]
        nonzero = 0 if known is None else -1
        later, changes = self._later, self.changes
        if later is not None:
            for index in range(len(later) - 1, -1, -1):
                nonzero = later[index].recover(values, nonzero)
        for index in range(len(changes) - 1, -1, -1):
            nonzero = changes[index].recover(values, nonzero)
        return values

    def text(self, row: Row) -> str:
        return constraint_text(row, ">=", self.names)

    def note(self, action: str) -> None:
        """Add a step to the trace."""
        trace = self.effort.trace
        if trace is not None:
            trace.record(self.stage, action, [])

    def show(self, equations: list[Row] | None = None) -> None:
        """Write the constraints under the last step of the trace."""
        trace = self.effort.trace
        if trace is None or self.answer == INFEASIBLE:
            return
        lines = [constraint_text(row, "=", self.names) for row in equations or []]
        lines.extend([self.text(inequality.row) for inequality in self.rows])
        signed = [self.names[column] for column in columns_of(self.nonnegative & self.used())]
        if signed:
            lines.append(f"{', '.join(signed)} >= 0")
        trace.steps[-1].constraints = lines
