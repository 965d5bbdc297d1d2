"""How each loop of a file can be marked parallel with OpenMP, or why it cannot."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from depana.results import FileReport, Induction, Loop, Reason, Reduction


@dataclass(frozen=True, slots=True)
class WorkEstimate:
    """Work counts simple operations. The shares are of the whole program's, from 0 to 1."""

    work: int  # of one execution of the loop, on average
    share: float  # of all its executions
    serial_share: float  # the part of that which the chosen loops leave on one thread
    is_exact: bool  # each trip count in it is known
    repeats: bool  # it mostly repeats work on the same data, as time steps do


@dataclass(frozen=True, slots=True)
class Companion:
    """A directive, such as `ordered`, that a marked loop needs before some other `line`."""

    line: int
    text: str  # what follows `omp`
    opened_at: int | None = None  # of one that ends a block: the line of its first statement
    is_declarative: bool = False


@dataclass(frozen=True, slots=True)
class Marking:
    """The clauses of a `parallel do` or `parallel for` on a line of its own before `loop`.

    With a `refusal` there are none. A reduction's variable may be an array section, `y[0:n]`.
    One without a refusal is either `chosen` or `passed_over`.
    """

    loop: Loop
    refusal: Reason | None = None
    private: tuple[str, ...] = ()
    firstprivate: tuple[str, ...] = ()
    lastprivate: tuple[str, ...] = ()
    linear: tuple[Induction, ...] = ()
    reductions: tuple[Reduction, ...] = ()
    condition: str | None = None
    notes: tuple[str, ...] = ()  # what the user should know before running it
    conditional_lastprivate: tuple[str, ...] = ()
    estimate: WorkEstimate | None = None
    chosen: bool = False
    passed_over: Reason | None = None
    # For a chosen loop; they change its speed, and not its results.
    guard: str | None = None  # true where it has enough work
    collapse: int = 1
    schedule: str | None = None
    # Only where `plan_openmp` is asked for companions. The loop is not right without them.
    ordered: bool = False
    companions: tuple[Companion, ...] = ()

    def tuned_clauses(self, language: str) -> tuple[str, ...]:
        """`clauses`, with the guard, `collapse` and `schedule`."""
        test = self.condition or self.guard
        if self.condition and self.guard:
            test = f"{self.guard} {'&&' if language == 'c' else '.and.'} ({self.condition})"
        return (
            *replace(self, condition=test).clauses,
            *([f"collapse({self.collapse})"] if self.collapse > 1 else []),
            *([f"schedule({self.schedule})"] if self.schedule else []),
        )

    @property
    def clauses(self) -> tuple[str, ...]:
        """Those that it needs to be right, as OpenMP spells them."""
        lists = {
            "private(": list(self.private),
            "firstprivate(": list(self.firstprivate),
            "lastprivate(": list(self.lastprivate),
            "lastprivate(conditional:": list(self.conditional_lastprivate),
        }
        for reduction in self.reductions:
            lists.setdefault(f"reduction({reduction.operator}:", []).append(reduction.variable)
        return (
            *(f"{opening}{', '.join(names)})" for opening, names in lists.items() if names),
            *(f"linear({each.variable}:{each.step})" for each in self.linear),
            *(["ordered"] if self.ordered else []),
            *([f"if({self.condition})"] if self.condition else []),
        )


@dataclass(frozen=True, slots=True)
class OpenMPPlan:
    """A marking for each loop of `report`, in its order. Each holds if no outer loop is marked.

    `insert({n: lines})` gives the file's bytes with those lines before line n, in the file's own
    encoding and line ends. A file that was not read in full has no markings and no `insert`.
    """

    report: FileReport
    markings: tuple[Marking, ...] = ()
    fixed_form: bool = False
    insert: Callable[[Mapping[int, Sequence[str]]], bytes] | None = field(
        default=None, repr=False, compare=False
    )
    preprocessed: bool = False  # of Fortran: a word in capitals may be a macro


class RefusalError(Exception):
    """Raised by the checks of one loop; it becomes the loop's `refusal`."""

    def __init__(self, code: str, message: str, advice: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.advice = advice
