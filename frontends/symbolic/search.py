"""Deciding integer systems that have alternatives and products in them.

Vocabulary: a *clause* is a comparison of a row with 0, or all or any of other clauses. An
*integer set* is the points that satisfy some clauses. Its equations and inequalities go to the
solver at once; alternatives wait, and one is split only when the solver's point breaks it. For `0
<= x <= 9, x /= 0` the first point is 0, which breaks `x /= 0`; the branch `x >= 1` gives 1.

The solver sees a product as one more variable. So "infeasible" always holds, while a point is
`true` only if its products are right.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.symbolic.formula import ALL, ANY, AT_LEAST, IS_ZERO
from depana.solver import FEASIBLE, INFEASIBLE, UNDECIDED, ReducedSystem
from depana.solver.deciding import reduced
from depana.solver.inequality import Inequality, as_given
from depana.solver.native import mypyc_attr

Row = list[int]
MAX_BRANCHES: Final = 200  # for one question
MAX_WORK: Final = 400_000  # for one system: solver calls times their variables

# Which factor of each product stays free, and the value of the others; None: as at a near point.
_TRIALS: Final[list[tuple[int, int | None]]] = [(-1, None), (0, None), (-1, 1), (-1, 2), (-1, 3)]
ALL_TRIALS: Final = 5

# Benchmarks set this to a list to collect the systems that real code gives.
RECORDED: list[ReducedSystem] | None = None


@mypyc_attr(acyclic=True)
class Clause:
    """A comparison has a `form` and no parts; any other clause has `parts` and no form."""

    def __init__(self, kind: int, form: Inequality, parts: list[Clause]) -> None:
        self.kind = kind
        self.form = form
        self.parts = parts
        self._rows: Conjunction | None = None

    def cases(self) -> list[Clause]:
        """Its parts, which a subclass may make only now."""
        return self.parts

    def holds(self, point: list[int]) -> bool:
        if self.kind == AT_LEAST:
            return self.form.value_at(point, -1) >= 0
        if self.kind == IS_ZERO:
            return self.form.value_at(point, -1) == 0
        wanted = self.kind == ANY
        for part in self.parts:
            if part.holds(point) == wanted:
                return wanted
        return not wanted

    def choose(self, point: list[int], chosen: list[Clause]) -> bool:
        """Adds comparisons that make it hold and that hold at the point, if it does there."""
        if self.kind == ALL:
            return all(part.choose(point, chosen) for part in self.cases())
        if self.kind != ANY:
            chosen.append(self)
            return self.holds(point)
        for part in self.cases():
            if part.holds(point):
                return part.choose(point, chosen)
        return False

    def rows(self) -> Conjunction:
        """A search supposes one case many times."""
        rows = self._rows
        if rows is None:
            rows = Conjunction([])
            self.sort_into(rows)
            if self.kind != ANY:  # that would refer to itself
                self._rows = rows
        return rows

    def sort_into(self, rows: Conjunction) -> None:
        if self.kind == AT_LEAST:
            rows.inequalities.append(self.form)
        elif self.kind == IS_ZERO:
            rows.equations.append(self.form)
        elif self.kind == ALL:
            for part in self.cases():
                part.sort_into(rows)
        else:
            rows.waiting.append(self)


@mypyc_attr(acyclic=True)
class Conjunction:
    """Clauses that all hold: those that go to the solver at once, and those that wait."""

    def __init__(self, waiting: list[Clause]) -> None:
        self.equations: list[Inequality] = []
        self.inequalities: list[Inequality] = []
        self.waiting = waiting

    def holds(self, point: list[int]) -> bool:
        return (
            all(form.value_at(point, -1) == 0 for form in self.equations)
            and all(form.value_at(point, -1) >= 0 for form in self.inequalities)
            and all(clause.holds(point) for clause in self.waiting)
        )


NO_FORM: Final = Inequality(1, 0, 0, 0)
NO_PARTS: Final[list[Clause]] = []
_NO_FORMS: Final[list[Inequality]] = []
NO_POINT: Final[list[int]] = []


def comparison(kind: int, form: Inequality) -> Clause:
    return Clause(kind, form, NO_PARTS)


def compound(kind: int, parts: list[Clause]) -> Clause:
    return Clause(kind, NO_FORM, parts)


def value_at(row: Row, point: list[int]) -> int:
    total = row[0]
    for column in range(1, len(row)):
        coefficient = row[column]
        if coefficient:
            total += coefficient * point[column - 1]
    return total


def at_least(row: Row, bound: int) -> Clause:
    return comparison(AT_LEAST, as_given(row).scaled(1, -bound))


def at_most(row: Row, bound: int) -> Clause:
    return comparison(AT_LEAST, as_given(row).scaled(-1, bound))


def exactly(row: Row, value: int) -> Clause:
    return comparison(IS_ZERO, as_given(row).scaled(1, -value))


class SearchStep:
    """At some depth of cases: a system that was solved, a clause that was split, or its case."""

    def __init__(
        self, depth: int, solved: ReducedSystem | None, clause: Clause | None, is_case: bool
    ) -> None:
        self.depth = depth
        self.solved = solved
        self.clause = clause
        self.is_case = is_case


@mypyc_attr(acyclic=True)
class Finding:
    """An answer of the solver's, with the stage that gave it and, if feasible, a point."""

    def __init__(self, answer: str, stage: str, point: list[int]) -> None:
        self.answer = answer
        self.stage = stage
        self.point = point
        self.empty = answer == INFEASIBLE
        self.found = answer == FEASIBLE
        self.culprit: Clause | None = None  # the alternatives that all failed
        self.steps: list[SearchStep] | None = None  # the way to it, where its space is traced


@mypyc_attr(acyclic=True)
class Space:
    """What the sets of one system share. A product is its column, then its factors'."""

    def __init__(self, width: int, products: list[list[int]], method: str) -> None:
        self.width = width
        self.products = products
        self.method = method
        self.max_branches = MAX_BRANCHES
        self.max_work = MAX_WORK
        self.branches_left = 0
        self.work = 0
        self.last_point: list[int] | None = None
        self.trace: list[SearchStep] | None = None  # set it to have each finding keep its steps
        self.depth = 0  # of cases within cases

    def note(self, solved: ReducedSystem | None, clause: Clause | None, is_case: bool) -> None:
        if self.trace is not None:
            self.trace.append(SearchStep(self.depth, solved, clause, is_case))

    def region(self, rows: Conjunction) -> IntegerSet:
        reduction = reduced(self.width, rows.equations, rows.inequalities)
        return IntegerSet(self, reduction, rows.waiting)

    def is_spent(self) -> bool:
        return self.work > self.max_work

    def is_true(self, point: list[int]) -> bool:
        for columns in self.products:
            product = 1
            for factor in columns[1:]:
                product *= point[factor]
            if point[columns[0]] != product:
                return False
        return True


@mypyc_attr(acyclic=True)
class IntegerSet:
    def __init__(self, space: Space, reduction: ReducedSystem, waiting: list[Clause]) -> None:
        self.space = space
        self.reduction = reduction
        self.waiting = waiting

    def where(self, clause: Clause) -> IntegerSet:
        return self._narrowed(clause, self.waiting)

    def _narrowed(self, clause: Clause, others: list[Clause]) -> IntegerSet:
        if clause.kind == AT_LEAST:
            return IntegerSet(self.space, self.reduction.narrowed(_NO_FORMS, [clause.form]), others)
        return self.with_rows(clause.rows(), others)

    def with_rows(self, rows: Conjunction, others: list[Clause]) -> IntegerSet:
        """`others` takes the place of its own alternatives."""
        reduction, waiting = self.reduction, rows.waiting
        if rows.equations or rows.inequalities:
            reduction = reduction.narrowed(rows.equations, rows.inequalities)
        return IntegerSet(self.space, reduction, waiting + others if waiting else others)

    def find(self) -> Finding:
        """Some point, in which products may be wrong."""
        space = self.space
        space.branches_left = space.max_branches
        finding = self._search(space.last_point)
        if space.trace is not None:
            finding.steps, space.trace = space.trace, []
        if finding.found:
            space.last_point = finding.point
        return finding

    def _solve(self, wants_point: bool) -> Finding:
        """Heeds no alternative."""
        self.space.work += self.space.width
        if self.space.is_spent():
            return Finding(UNDECIDED, "limit", NO_POINT)
        if RECORDED is not None:
            RECORDED.append(self.reduction)
        self.space.note(self.reduction, None, False)
        result = self.reduction.solve(wants_point, self.space.method)
        if result.point is not None:
            return Finding(FEASIBLE, result.stage, result.point)
        answer = INFEASIBLE if result.answer == INFEASIBLE else UNDECIDED
        return Finding(answer, result.stage, NO_POINT)

    def _search(self, hint: list[int] | None) -> Finding:
        finding = self._solve(True)
        if finding.found:
            for position, clause in enumerate(self.waiting):
                if not clause.holds(finding.point):
                    if self.space.max_branches == 0:
                        return Finding(UNDECIDED, "limit", NO_POINT)
                    alike = self._like(hint) if hint else None
                    return alike or self._split(position, finding.point)
        return finding

    def _like(self, point: list[int]) -> Finding | None:
        """Tries all at once the alternatives that an earlier point of the system took."""
        chosen: list[Clause] = []
        if not all(clause.choose(point, chosen) for clause in self.waiting):
            return None
        finding = self._supposing(compound(ALL, chosen), [])
        return finding if finding.found else None

    def _split(self, position: int, point: list[int]) -> Finding:
        """The point breaks the alternative at that position."""
        space, clause = self.space, self.waiting[position]
        others = self.waiting[:position] + self.waiting[position + 1 :]
        outcome = Finding(INFEASIBLE, "case split", NO_POINT)
        cleared: Clause | None = None
        space.note(None, clause, False)
        for part in clause.cases():
            space.branches_left -= 1
            if space.branches_left < 0:
                return Finding(UNDECIDED, "case split", NO_POINT)
            finding = self._supposing(part, others)
            if finding.found:
                return finding
            culprit = finding.culprit
            if not finding.empty:
                outcome = finding
            elif culprit is not None and culprit is not cleared and _is_among(culprit, others):
                # What holds at a point of this set cannot be ruled out in it.
                if not culprit.holds(point) and self._rules_out(culprit):
                    return finding  # the choice made here was not to blame
                cleared = culprit
        outcome.culprit = clause
        return outcome

    def _supposing(self, case: Clause, others: list[Clause], splits: bool = True) -> Finding:
        space, narrowed = self.space, self._narrowed(case, others)
        space.note(None, case, True)
        space.depth += 1
        finding = narrowed._search(None) if splits else narrowed._solve(False)
        space.depth -= 1
        return finding

    def _rules_out(self, clause: Clause) -> bool:
        return all(self._supposing(part, [], False).empty for part in clause.cases())

    def true_point(self, near: list[int], trials: int = ALL_TRIALS) -> list[int] | None:
        """A point with right products, sought by fixing all factors of each but one."""
        if self.space.is_true(near):
            return near
        for free, value in _TRIALS[:trials]:
            finding = self.where(self._linearised(near, free, value)).find()
            if finding.found:
                return finding.point
        return None

    def _linearised(self, near: list[int], free: int, trial: int | None) -> Clause:
        equations: list[Clause] = []
        length = self.space.width + 1
        for columns in self.space.products:
            scale, factors = 1, columns[1:]
            last = factors.pop(free)
            for factor in factors:
                value = near[factor] if trial is None else trial
                scale *= value
                equations.append(comparison(IS_ZERO, Inequality(length, -value, 2 << factor, 0)))
            row = [0] * length
            row[columns[0] + 1], row[last + 1] = -1, scale
            equations.append(exactly(row, 0))
        return compound(ALL, equations)


def _is_among(clause: Clause, clauses: list[Clause]) -> bool:
    return any(each is clause for each in clauses)
