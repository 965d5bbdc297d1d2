"""The solver's entrances: one system, or a family of systems that share constraints."""

from typing import Final

from depana.solver.inequality import Inequality, as_given
from depana.solver.model import (
    DEFAULT_BUDGET,
    FEASIBLE,
    Effort,
    OutOfBudgetError,
    Result,
    System,
)
from depana.solver.native import mypyc_attr
from depana.solver.problem import IntegerProblem
from depana.solver.reduction import (
    check_width,
    check_widths,
    load,
    load_forms,
    out_of_budget,
    start,
    translated_form,
)
from depana.solver.rows import Row, scaled, unit_row
from depana.solver.shadows import STAGE as SHADOWS
from depana.solver.strategy import decide
from depana.solver.trace import Trace

# Eliminating equations always ends soon, and spends nothing of this.
_UNCOUNTED: Final = Effort(0, None)

_FAR: Final = 1000
_FIRST_RADIUS: Final = 16
_STEPS_FOR_A_NEARER_POINT: Final = 500
_NO_FORMS: Final[list[Inequality]] = []


@mypyc_attr(acyclic=True)
class ReducedSystem:
    """A system whose equations are eliminated once. It never changes: `constrain` makes another."""

    def __init__(
        self, system: System | None, parent: "ReducedSystem | None" = None, width: int = 0
    ) -> None:
        """One with a parent has that one's rows too. With neither, it has `width` and no row."""
        self._parent = parent
        self._equations = self._inequalities = _NO_FORMS
        if parent is not None:
            self._problem: IntegerProblem = parent._problem.fork(_UNCOUNTED)
        else:
            self._problem = IntegerProblem(system.width if system else width, _UNCOUNTED, [])
        if system is not None:
            check_widths(system)
            equations = [as_given(row) for row in system.equations]
            self._load(equations, [as_given(row) for row in system.inequalities])

    def _load(self, equations: list[Inequality], inequalities: list[Inequality]) -> None:
        self._equations, self._inequalities = equations, inequalities
        load_forms(self._problem, equations, inequalities)

    def constrain(self, equations: list[Row], inequalities: list[Row]) -> "ReducedSystem":
        """This system with more rows, given in the original variables."""
        return ReducedSystem(System(self._problem.width, equations, inequalities), self)

    def narrowed(
        self, equations: list[Inequality], inequalities: list[Inequality]
    ) -> "ReducedSystem":
        """The same for rows whose masks are known."""
        narrowed = ReducedSystem(None, self)
        narrowed._load(equations, inequalities)
        return narrowed

    def system(self) -> System:
        """All the rows, as they were given."""
        whole = System(self._problem.width, [], [])
        link: ReducedSystem | None = self
        while link is not None:
            whole.equations = [each.row for each in link._equations] + whole.equations
            whole.inequalities = [each.row for each in link._inequalities] + whole.inequalities
            link = link._parent
        return whole

    def solve(self, want_point: bool = False, method: str = "default") -> Result:
        if method != "default":
            return solve(self.system(), want_point, method)
        problem = self._problem
        if problem.decided:
            return Result(problem.answer, problem.stage, None)
        result = _finish(problem.fork(Effort(DEFAULT_BUDGET, None)), want_point)
        return _with_nearer_point(result, self.system()) if _distance(result) > _FAR else result

    def fixed_value(self, form: Row) -> int | None:
        """The form's value if the equations alone make it constant."""
        check_width(self._problem.width, len(form))
        return self.fixed(as_given(form))

    def fixed(self, form: Inequality) -> int | None:
        """The same for a row whose masks are known."""
        form = translated_form(self._problem, form)
        return form.constant if form.used == 0 else None


def reduced(
    width: int, equations: list[Inequality], inequalities: list[Inequality]
) -> ReducedSystem:
    """From rows whose masks are known."""
    system = ReducedSystem(None, None, width)
    system._load(equations, inequalities)
    return system


def solve(
    system: System,
    want_point: bool = False,
    method: str = "default",
    budget: int = DEFAULT_BUDGET,
    trace: Trace | None = None,
) -> Result:
    """Whether a system has an integer point. An unknown `method` is a ValueError."""
    effort = Effort(budget, trace)
    if method != "default":
        from depana.solver.methods import run_method

        return run_method(method, system, effort, want_point)
    problem = start(system, effort)
    load(problem, system)
    result = _finish(problem, want_point)
    return _with_nearer_point(result, system) if _distance(result) > _FAR else result


def _finish(problem: IntegerProblem, want_point: bool) -> Result:
    """Run the default method on a problem without equations."""
    try:
        problem = decide(problem)
    except OutOfBudgetError:
        return out_of_budget(problem)
    point = problem.point() if want_point and problem.answer == FEASIBLE else None
    return Result(problem.answer, problem.stage, point, problem.effort.cuts, problem.effort.pivots)


def _distance(result: Result) -> int:
    """How far from 0 the later stages have carried the point. The exact ones keep it near."""
    point = result.point
    if point is None or (result.pivots == 0 and result.stage != SHADOWS):
        return 0
    return max([abs(value) for value in point])


def _with_nearer_point(result: Result, system: System) -> Result:
    """People read the points, so spend a little on seeking one in a smaller box."""
    effort = Effort(_STEPS_FOR_A_NEARER_POINT, None)
    radius = _FIRST_RADIUS
    while radius < _distance(result) and effort.steps_left > 0:
        box = [
            [radius, *scaled(unit_row(system.width, column), sign)[1:]]
            for column in range(1, system.width + 1)
            for sign in [1, -1]
        ]
        problem = start(system, effort)
        load(problem, System(system.width, system.equations, system.inequalities + box))
        point = _finish(problem, True).point
        if point is not None:
            return Result(result.answer, result.stage, point, result.cuts, result.pivots)
        radius *= radius
    return result
