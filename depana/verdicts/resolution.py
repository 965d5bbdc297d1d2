"""What a verdict does about each dependence that its loop carries, recorded as it is decided."""

from __future__ import annotations

from typing import Final

from depana.dependence.graph import Conflict
from depana.frontends.flow.memory.aliasing import Footprint
from depana.frontends.ir import Variable
from depana.frontends.symbolic.linear import Key
from depana.results import Reduction

# What takes a dependence away. The first five are spelt as OpenMP spells the clause.
PRIVATE: Final = "private"
FIRSTPRIVATE: Final = "firstprivate"
LASTPRIVATE: Final = "lastprivate"
LINEAR: Final = "linear"
REDUCTION: Final = "reduction"
OWN_INDEX: Final = "index"
ASSUMPTION: Final = "assumption"
CONDITION: Final = "condition"


class Resolution:
    """`subject` is the variable, promise or test; `detail`, an operator, modifier or step."""

    def __init__(self, kind: str, subject: str, detail: str = "") -> None:
        self.kind = kind
        self.subject = subject
        self.detail = detail
        self.copies_in = False  # a last value that needs `firstprivate` too

    def is_clause(self) -> bool:
        return self.kind != ASSUMPTION and self.kind != CONDITION

    def argument(self) -> str:
        """What stands in the clause's brackets."""
        if self.kind == REDUCTION or (self.kind == LASTPRIVATE and self.detail):
            return f"{self.detail}:{self.subject}"
        return f"{self.subject}:{self.detail}" if self.detail else self.subject

    def described(self) -> str:
        if self.kind == OWN_INDEX:
            return f"each iteration's own {self.subject}"
        if self.kind == ASSUMPTION:
            return f"the assumption that {self.subject}"
        if self.kind == CONDITION:
            return f"the condition {self.subject}" if self.subject else "the loop's clauses"
        first = f"{FIRSTPRIVATE}({self.subject}) " if self.copies_in else ""
        return f"{first}{self.kind}({self.argument()})"


def pair_key(conflict: Conflict) -> Key:
    """Equal for conflicts between the same cells, in the same order and the same loops."""
    source, sink = conflict.source, conflict.sink
    return source.nest[-1], sink.nest[-1], source.location.key(), sink.location.key()


class Resolutions:
    """Of one loop. The classifier sees one conflict of each sort; these answer for all."""

    def __init__(self) -> None:
        self.copies: dict[str, Resolution] = {}  # by the variable's key
        self.reductions: dict[Footprint, Resolution] = {}  # by what is updated
        self.promised: dict[Key, str] = {}  # about index arrays, by the pair of accesses
        self.assumed: list[Conflict] = []  # those that only a promise, or its test, takes away
        self.reduced: dict[Reduction, list[Conflict]] = {}
        self.shared: list[Variable] = []  # those that no clause took, if they are all that is wrong
        self.condition: str | None = None
        self.tests_overlaps = False  # the condition also says that pointers are apart
        self.may_run_at_once = False

    def clause_for(self, conflict: Conflict) -> Resolution | None:
        source = conflict.source
        if conflict.case.subscripts is None:
            return None
        if source.reduction and conflict.sink.reduction and source.footprint in self.reductions:
            return self.reductions[source.footprint]
        variable = None if source.location.follows else source.location.region.variable
        return None if variable is None else self.copies.get(variable.key)

    def of(self, conflict: Conflict) -> Resolution | None:
        """None where the dependence stays."""
        clause = self.clause_for(conflict)
        if clause is not None or not self.may_run_at_once:
            return clause
        if conflict.case.assumption and not self.tests_overlaps:
            return Resolution(ASSUMPTION, conflict.case.assumption)
        promise = self.promised.get(pair_key(conflict))
        if promise is not None:
            return Resolution(ASSUMPTION, promise)
        return Resolution(CONDITION, self.condition or "")
