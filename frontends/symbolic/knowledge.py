"""Deciding comparisons by looking at those that are known, with no solver.

Where `i <= n - 1` and `flag` are known, `i <= n .and. (k > 0 .or. .not. flag)` is just `k > 0`.
Invariant: wherever all that is known holds, a formula and its simplified form agree.
"""

from __future__ import annotations

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import ALL, ANY, AT_LEAST, FALSE, IS_ZERO, TRUE, Formula
from depana.frontends.symbolic.linear import Atom, Key, Linear, joined


@mypyc_attr(acyclic=True)
class Knowledge:
    def __init__(self, formulas: list[Formula]) -> None:
        self._keys: set[Key] = set()
        self._offsets: dict[Key, int] = {}  # by terms, the least c such that terms + c >= 0
        # The last atoms of the known comparisons, and of those within known alternatives. Only
        # what has the same terms decides a comparison, so most need neither key nor negation.
        self._compared: set[Atom] = set()
        self._in_alternatives: set[Atom] = set()
        for formula in formulas:
            self.add(formula)

    def add(self, formula: Formula) -> None:
        for part in formula.conjuncts():
            if part.kind != AT_LEAST:
                self._keys.add(part.key())
            _add_last_atoms(part, self._in_alternatives if part.kind >= ALL else self._compared)
            if part.kind <= IS_ZERO:
                self._bound(part.linear)
            if part.kind == IS_ZERO:
                self._bound(part.linear.times(-1))

    def _bound(self, linear: Linear) -> None:
        terms = linear.terms()
        self._offsets[terms] = min(linear.constant, self._offsets.get(terms, linear.constant))

    def _is_at_least(self, linear: Linear, least: int) -> bool:
        offset = self._offsets.get(linear.terms())
        return offset is not None and linear.constant - offset >= least

    def _holds(self, formula: Formula) -> bool:
        if formula.kind == AT_LEAST:
            return self._is_at_least(formula.linear, 0)
        if formula.key() in self._keys:
            return True
        if formula.kind >= ALL or formula.kind == IS_ZERO:
            return False
        return self._is_at_least(formula.linear, 1) or self._is_at_least(
            formula.linear.times(-1), 1
        )

    def _may_decide(self, formula: Formula) -> bool:
        known = self._in_alternatives if formula.kind >= ALL else self._compared
        while formula.parts:
            formula = formula.parts[0]
        return not formula.linear.atoms or formula.linear.atoms[-1] in known

    def simplified(self, formula: Formula) -> Formula:
        if self._may_decide(formula):
            if formula.kind != ALL and self._holds(formula):
                return TRUE
            if formula.kind != ANY and self._holds(formula.negation()):
                return FALSE
        if formula.kind < ALL:
            return formula
        return joined(formula.kind, [self.simplified(part) for part in formula.parts])

    def undecided(self, claims: list[Formula]) -> list[Formula] | None:
        """What is left of the claims if each may use the others; None if they cannot all hold.

        The comparisons among them become known.
        """
        settled: list[Formula] = []
        while True:
            waiting: dict[Key, Formula] = {}
            count = len(settled)
            for claim in claims:
                left = self.simplified(claim)
                if left is FALSE:
                    return None
                for part in left.conjuncts():
                    if part.kind >= ALL:
                        waiting[part.key()] = part
                    elif self.simplified(part) is FALSE:
                        return None
                    else:
                        self.add(part)
                        settled.append(part)
            claims = list(waiting.values())
            if len(settled) == count or not claims:
                return settled + claims


def _add_last_atoms(formula: Formula, found: set[Atom]) -> None:
    if formula.linear.atoms:
        found.add(formula.linear.atoms[-1])
    for part in formula.parts:
        _add_last_atoms(part, found)
