"""The clauses that take a variable's carried dependences out of the way."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Final

from depana.dependence.graph import Conflict
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.loops.privatization import (
    CONDITIONAL_LAST,
    FIRST_AND_CONDITIONAL_LAST,
    FIRST_AND_LAST,
    FIRST_PRIVATE,
    LAST_PRIVATE,
    NOT_PRIVATE,
    OUTLIVES,
    Privatization,
)
from depana.frontends.flow.memory.aliasing import NEVER, Footprint, overlap
from depana.frontends.flow.memory.locations import Region
from depana.frontends.ir import Member, Variable
from depana.frontends.traversal import variables_in
from depana.results import Induction, Reduction, clause_needs
from depana.verdicts import resolution
from depana.verdicts.flags import is_flag
from depana.verdicts.printer import ExpressionPrinter, operator_name
from depana.verdicts.resolution import Resolution, Resolutions

_BRACKETS: Final = re.compile(r"\[[^][]*\]|(?<=\w)\s*\([^()]*\)")


class Clauses:
    def __init__(
        self,
        loop: LoopFacts,
        privatization: Privatization,
        printer: Callable[[], ExpressionPrinter],
        language: str,
    ) -> None:
        self._loop = loop
        self._privatization = privatization
        self._printer = printer
        self._language = language
        self.private: list[str] = []
        self.firstprivate: list[str] = []
        self.lastprivate: list[str] = []
        self.conditional_lastprivate: list[str] = []
        self.outliving: set[str] = set()  # the keys of those kept shared only by their last value
        self.copied_in: list[Variable] = []  # those that a test will show to be firstprivate
        self.untouched: list[Variable] = []  # and those that it will show not to be written
        self.linear: list[Induction] = []
        self.reductions: dict[Reduction, list[Conflict]] = {}  # with what each takes away
        self._copies: dict[str, Resolution] = {}
        self._by_region: dict[Region, list[Access]] = {}  # once a reduction is looked at
        index = loop.variable
        if index is not None and privatization.is_live_after(index, loop):
            self.lastprivate.append(index.name)
            self._copies[index.key] = Resolution(resolution.LASTPRIVATE, index.name)
        elif index is not None:
            self._copies[index.key] = Resolution(resolution.OWN_INDEX, index.name)

    def resolutions(self) -> Resolutions:
        found = Resolutions()
        found.copies = self._copies
        for reduction, conflicts in self.reductions.items():
            clause = Resolution(resolution.REDUCTION, reduction.variable, reduction.operator)
            for conflict in conflicts:
                found.reductions[conflict.source.footprint] = clause
        return found

    def remove(self, conflicts: list[Conflict]) -> list[Conflict]:
        """Takes those of one region that meet by their subscripts, and returns what is left."""
        location = conflicts[0].source.location
        variable = location.region.variable
        if variable in self.untouched:
            return [each for each in conflicts if each.source.location.follows]
        left = self._without_reductions(conflicts)
        own = [each for each in left if not each.source.location.follows]
        if own and variable is not None and self._is_copied(variable):
            return [each for each in left if each.source.location.follows]
        return left

    def _is_copied(self, variable: Variable) -> bool:
        return (
            variable == self._loop.variable
            or self._is_linear(variable)
            or self.makes_private(variable)
        )

    def has_no_other(self, variable: Variable) -> bool:
        """Whether only `makes_private` can take its conflicts away."""
        if variable in self.untouched or variable.key in self._loop.inductions:
            return False
        accesses = self._privatization.accesses(variable, self._loop)
        return not any(each.reduction for each in accesses)

    def makes_private(self, variable: Variable) -> bool:
        is_given = variable in self.copied_in
        status = FIRST_PRIVATE if is_given else self._privatization.status(variable, self._loop)
        if status == OUTLIVES:
            self.outliving.add(variable.key)
        elif status != NOT_PRIVATE:
            self._copies[variable.key] = self._copy(variable.name, status)
        return status != NOT_PRIVATE and status != OUTLIVES

    def _copy(self, name: str, status: int) -> Resolution:
        if status == FIRST_PRIVATE:
            self.firstprivate.append(name)
            return Resolution(resolution.FIRSTPRIVATE, name)
        if status in (LAST_PRIVATE, FIRST_AND_LAST):
            self.lastprivate.append(name)
            clause = Resolution(resolution.LASTPRIVATE, name)
        elif status in (CONDITIONAL_LAST, FIRST_AND_CONDITIONAL_LAST):
            self.conditional_lastprivate.append(name)
            clause = Resolution(resolution.LASTPRIVATE, name, "conditional")
        else:
            self.private.append(name)
            return Resolution(resolution.PRIVATE, name)
        if status in (FIRST_AND_LAST, FIRST_AND_CONDITIONAL_LAST):
            self.firstprivate.append(name)
            clause.copies_in = True
        return clause

    def _is_linear(self, variable: Variable) -> bool:
        step = self._loop.inductions.get(variable.key)
        if (
            step is None
            or variable.type.row
            or not self._privatization.can_be_listed(variable, self._loop)
        ):
            return False
        if any(each.indirect for each in self._privatization.accesses(variable, self._loop)):
            return False
        text = self._printer().value(step)
        if text is not None:
            self.linear.append(Induction(variable.name, text))
            self._copies[variable.key] = Resolution(resolution.LINEAR, variable.name, text)
        return text is not None

    def assumptions(self) -> set[str]:
        """What is needed beyond `private`, `lastprivate`, `linear` and `reductions`."""
        return self._promises() | clause_needs(self.firstprivate, self.conditional_lastprivate)

    def _promises(self) -> set[str]:
        """What the reductions need beyond their clauses."""
        return {
            f"each operand in the update of {reduction.variable} is valid in every iteration"
            for reduction, conflicts in self.reductions.items()
            if any(each.source.skips or each.sink.skips for each in conflicts)
        }

    def _without_reductions(self, conflicts: list[Conflict]) -> list[Conflict]:
        left: list[Conflict] = []
        decided: dict[Footprint, Reduction | None] = {}
        for conflict in conflicts:
            update = conflict.source
            if update.reduction and update.footprint not in decided:
                decided[update.footprint] = self._reduction(update)
            reduction = decided[update.footprint] if update.reduction else None
            if reduction is None or not conflict.sink.reduction:
                left.append(conflict)
            else:
                self.reductions.setdefault(reduction, []).append(conflict)
        return left

    def _reduction(self, update: Access) -> Reduction | None:
        """If all that the loop does to this variable, or component, is updates like this one."""
        loop, name = self._loop, _reduced_name(update)
        setters: list[Access] = []
        if not self._by_region:
            for access in self._privatization.facts.accesses[loop.start : loop.stop]:
                self._by_region.setdefault(access.location.region, []).append(access)
        for access in self._by_region[update.location.region]:
            if access.location.follows != update.location.follows or access.shape_only:
                continue
            alike = access.reduction == update.reduction and _reduced_name(access) == name
            if not alike and overlap(access.footprint, update.footprint) != NEVER:
                return None
            setters.extend([access] if alike and access.constant is not None else [])
        if setters and not is_flag(setters[0], loop, self._privatization):
            return None
        if not self._is_in_scope(update):
            return None
        operator = operator_name(update.reduction, self._language)
        return None if name is None else Reduction(operator, name)

    def _is_in_scope(self, update: Access) -> bool:
        """Whether the name that it goes by stands for one thing, before the loop and in it."""
        facts, loop = self._privatization.facts, self._loop
        assert update.ref is not None
        base = update.ref.base
        if isinstance(base, Variable):
            return self._privatization.can_be_listed(base, loop)
        return not any(
            each.key in loop.assigned or facts.location_of(each).region.scope >= loop.depth
            for each in variables_in(base)
            if each.dimensions or each.type.target
        )


def _reduced_name(access: Access) -> str | None:
    """The variable that an update names, with its components and without its subscripts."""
    ref = access.ref
    if ref is None or ref.indirect or (access.imprecision is not None and access.actual is None):
        return None
    if any(isinstance(step, Member) for step in ref.path) or access.location.follows:
        name = ref.text
        while (shorter := _BRACKETS.sub("", name)) != name:
            name = shorter
        return name.replace(" ", "").lstrip("*") or None
    if isinstance(ref.base, Variable):
        return ref.base.name
    arrays = [each for each in variables_in(ref.base) if each.dimensions or each.type.target]
    return arrays[0].name if len(arrays) == 1 else None
