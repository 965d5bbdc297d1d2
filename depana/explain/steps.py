"""Deciding some formulas with a record of the solver's steps, and of each case that is tried."""

from __future__ import annotations

from collections.abc import Sequence

from depana.explain.notation import Notation
from frontends.problems.encoding import Encoding
from frontends.problems.search import MAX_BRANCHES, Row
from frontends.symbolic.formula import ALL, ANY, AT_LEAST, NONZERO, Formula, nonnegative
from solver import FEASIBLE, INFEASIBLE, UNDECIDED, System, Trace, solve


class Decision:
    """`answer`, the `point` by name if there is one, and the `lines` that lead to them."""

    def __init__(self, formulas: Sequence[Formula], notation: Notation, method: str) -> None:
        self._encoding = Encoding()
        for formula in formulas:
            self._encoding.require(formula)
        complete = self._encoding.close()
        self._notation = notation
        self._method = method
        self._names = [notation.name(atom) for atom in self._encoding.atoms.values()]
        self._cases_left = MAX_BRANCHES
        self.lines: list[str] = []
        self.point: dict[str, int] = {}
        self.has_products = bool(self._encoding.products())
        self.answer = self._decide(complete, "")

    def _decide(self, formulas: list[Formula], indent: str) -> str:
        """As the analysis does: an alternative waits until the solver's point breaks it."""
        plain: list[Formula] = []
        waiting: list[Formula] = []
        _sort_out(formulas, plain, waiting)
        trace = Trace(self._names)
        result = solve(self._system(plain), True, self._method, trace=trace)
        trace.steps = [step for step in trace.steps if step.stage != "start"]
        self.lines.extend(indent + line for line in trace.lines())
        if result.point is None:
            return INFEASIBLE if result.answer == INFEASIBLE else UNDECIDED
        for broken in waiting:
            if not self._encoding.clause(broken).holds(result.point):
                others = [each for each in waiting if each is not broken]
                return self._split(broken, plain + others, indent)
        self.point = dict(zip(self._names, result.point, strict=True))
        return FEASIBLE

    def _system(self, comparisons: list[Formula]) -> System:
        equations: list[Row] = []
        inequalities: list[Row] = []
        for each in comparisons:
            rows = inequalities if each.kind == AT_LEAST else equations
            rows.append(self._encoding.row(each.linear))
        return System(len(self._names), equations, inequalities)

    def _split(self, broken: Formula, others: list[Formula], indent: str) -> str:
        text = self._notation.formula(broken)
        self.lines.append(f"{indent}[case split] the point found breaks: {text}")
        answer = INFEASIBLE
        for case in _cases(broken):
            self._cases_left -= 1
            if self._cases_left < 0:
                return UNDECIDED
            self.lines.append(f"{indent}[case split] suppose {self._notation.formula(case)}")
            found = self._decide([case, *others], indent + "  ")
            if found == FEASIBLE:
                return found
            answer = answer if found == INFEASIBLE else found
        return answer


def _sort_out(formulas: list[Formula], plain: list[Formula], waiting: list[Formula]) -> None:
    for formula in formulas:
        if formula.kind == ALL:
            _sort_out(formula.parts, plain, waiting)
        else:
            (waiting if formula.kind in (ANY, NONZERO) else plain).append(formula)


def _cases(formula: Formula) -> list[Formula]:
    if formula.kind == ANY:
        return formula.parts
    return [nonnegative(formula.linear.times(sign).shifted(-1)) for sign in (1, -1)]
