"""Proving that formulas cannot all hold.

To prove a claim, its negation is refuted: i <= n follows from i < m and m <= n because the three
with i > n have no integer point. Invariant: True is a proof, and False says nothing.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import weight_of
from depana.frontends.symbolic.encoding import Encoding
from depana.frontends.symbolic.formula import ALL, Formula
from depana.frontends.symbolic.linear import Atom
from depana.frontends.symbolic.search import MAX_BRANCHES, Clause, compound
from depana.solver import FEASIBLE, INFEASIBLE

MAX_PREMISE_WEIGHT: Final = 32
MAX_POINTS: Final = 60  # that premises keep
FEW_BRANCHES: Final = 32  # for a question whose answer only saves work
_NONE: Final[frozenset[int]] = frozenset()


def contradictory(formulas: list[Formula]) -> bool:
    """Whether they surely cannot all hold."""
    encoding = Encoding()
    for formula in formulas:
        encoding.require(formula)
    return encoding.region(encoding.close(), "default").find().empty


@mypyc_attr(acyclic=True)
class _Claim:
    """`tried` and `true` are masks of the known points."""

    def __init__(self, clause: Clause) -> None:
        self.clause = clause
        self.tried = self.true = 0

    def among(self, points: list[list[int]], mask: int) -> int:
        """Those of the mask at which it holds."""
        untried = mask & ~self.tried
        self.tried |= mask
        while untried != 0:
            position = untried.bit_length() - 1
            untried ^= 1 << position
            if self.clause.holds(points[position]):
                self.true |= 1 << position
        return mask & self.true


class _Posed:
    """Premises as an integer set, with the points that have been found in it."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        # Alternatives are split in their order, and the innermost mostly decide.
        self._region = encoding.region(sorted(encoding.close(), key=_innermost_first), "default")
        self._claims: dict[Formula, _Claim] = {}
        self._points: list[list[int]] = []

    def answer(self, formulas: list[Formula], branches: int = MAX_BRANCHES) -> str:
        mask = (1 << len(self._points)) - 1
        for formula in reversed(formulas):  # the last is mostly the new one
            if mask != 0:
                mask = self._claim(formula).among(self._points, mask)
        if mask != 0:
            return FEASIBLE
        self._region.space.work, self._region.space.max_branches = 0, branches
        claimed = compound(ALL, [self._claim(formula).clause for formula in formulas])
        finding = self._region.where(claimed).find()
        if finding.found:
            if len(self._points) == MAX_POINTS:
                self._points = []
                for claim in self._claims.values():
                    claim.tried = claim.true = 0
            self._points.append(finding.point)
        return finding.answer

    def _claim(self, formula: Formula) -> _Claim:
        claim = self._claims.get(formula)
        if claim is None:
            claim = self._claims[formula] = _Claim(self._encoding.clause(formula))
        return claim


def _innermost_first(formula: Formula) -> tuple[int, int]:
    return -formula.depth, formula.size


class Premises:
    """Formulas against which many claims are tried.

    Most tries fail, and the point that showed one to fail mostly does for the next too.
    """

    def __init__(self, formulas: list[Formula]) -> None:
        self.formulas = formulas
        self._encoding = Encoding().extended(formulas)
        self._brought: dict[Formula, list[Atom]] = {}  # the atoms that the premises lack
        # By those that the claims bring, since an atom's definition may restrict the others.
        self._posed: dict[frozenset[int], _Posed] = {}

    def refute(self, claims: list[Formula]) -> bool:
        """Whether the claims and the premises surely cannot all hold."""
        return self._posed_for(claims).answer(claims) == INFEASIBLE

    def plainly_refute(self, claims: list[Formula]) -> bool:
        return self._posed_for(claims).answer(claims, FEW_BRANCHES) == INFEASIBLE

    def admit(self, claims: list[Formula]) -> bool:
        """Whether a point is found at which they do, so that no part of them can be refuted."""
        return self._posed_for(claims).answer(claims, FEW_BRANCHES) == FEASIBLE

    def _posed_for(self, claims: list[Formula]) -> _Posed:
        others: dict[int, Atom] = {}
        for claim in claims:
            for atom in self._brought_by(claim):
                others[atom.number] = atom
        key = frozenset(others) if others else _NONE
        posed = self._posed.get(key)
        if posed is None:
            encoding = self._encoding.extended([])
            for atom in others.values():
                encoding.include(atom.value)
            posed = self._posed[key] = _Posed(encoding)
        return posed

    def _brought_by(self, claim: Formula) -> list[Atom]:
        brought = self._brought.get(claim)
        if brought is None:
            atoms: dict[int, Atom] = {}
            claim.collect_atoms(atoms)
            known = self._encoding.atoms
            brought = self._brought[claim] = [a for a in atoms.values() if a.number not in known]
        return brought


def refutes(known: list[Formula], claims: list[Formula]) -> bool:
    """Whether the claims surely cannot all hold, given the latest known facts that bear on them."""
    encoding = Encoding()
    for claim in claims:
        encoding.require(claim)
    room, rest = MAX_PREMISE_WEIGHT, [part for each in known for part in each.conjuncts()]
    rest.reverse()
    while True:
        ring, others = list[Formula](), list[Formula]()
        for formula in rest:
            (ring if encoding.shares_atom_with(formula) else others).append(formula)
        if not ring:
            return encoding.region(encoding.close(), "default").find().empty
        rest = others
        for formula in ring:
            weight = weight_of(formula)
            if weight <= room:
                room -= weight
                encoding.require(formula)
