"""Which pairs of accesses can be part of no proof, told without posing a system.

    do j = 1, n;  a(p(j)) = ...                      p(j) varies and is not modelled
    do j = 1, f(n);  a(j + n) = a(j)                 f(n) may never be more than n

No vector that j carries between these accesses is `proven`. The search for a loop's best reasons
would else solve every such pair of a large nest, in vain.

Invariant: these are the tester's own grounds for refusing a proof (`ExtendedSystem.is_mere_data`,
`Attainability.proves`, and loops that may end early), as far as each access shows them alone.
"""

from __future__ import annotations

from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.symbolic.formula import Formula, collect_atoms
from depana.frontends.symbolic.linear import Atom, Linear
from depana.frontends.systems.attainability import NEARBY, only_bounds
from depana.frontends.systems.basic import Subscripts
from depana.frontends.systems.slicing import Slicer, Tests


class _Outlook:
    """What the bounds and tests on the way to an access bring into each of its systems."""

    def __init__(self, kept: list[Formula], depth: int) -> None:
        atoms: dict[int, Atom] = {}
        for formula in kept:
            formula.collect_atoms(atoms)
        formulas = kept + [a.definition for a in atoms.values() if a.definition is not None]
        self.is_vague = any(_is_beyond_data(each, depth, False) for each in formulas)
        self.picks_elements = any(_is_beyond_data(each, depth, True) for each in formulas)
        self.symbols = {n for n, atom in atoms.items() if not atom.modelled and atom.depth < depth}
        fixed = {n: atoms[n] for n in self.symbols if not atoms[n].is_settled()}
        self.is_doubtful = bool(fixed)
        self.ties_loops = bool(fixed) and not all(only_bounds(each, fixed, depth) for each in kept)


class Prospects:
    """For the vectors that one loop carries."""

    def __init__(self, slicer: Slicer, loop: LoopFacts) -> None:
        self._slicer = slicer
        self._depth = loop.depth
        self._outlooks: dict[Tests, _Outlook] = {}

    def are_unprovable(self, one: Access, other: Access, subscripts: Subscripts) -> bool:
        depth = self._depth
        if _may_end_early(one, depth) or _may_end_early(other, depth):
            return True
        first, second = self._outlook(one), self._outlook(other)
        if first.is_vague or second.is_vague:
            return True
        if subscripts and (first.picks_elements or second.picks_elements):
            return True
        if any(_is_vague(pair[0], depth) or _is_vague(pair[1], depth) for pair in subscripts):
            return True
        if not (first.is_doubtful or second.is_doubtful) or len(first.symbols | second.symbols) < 2:
            return False
        return (first.ties_loops or second.ties_loops) or any(
            a.terms() != b.terms() or abs(a.constant - b.constant) > NEARBY for a, b in subscripts
        )

    def _outlook(self, access: Access) -> _Outlook:
        tests = self._slicer.of(access.guard).tests
        outlook = self._outlooks.get(tests)
        if outlook is None:
            outlook = self._outlooks[tests] = _Outlook(tests.formulas, self._depth)
        return outlook


def _may_end_early(access: Access, depth: int) -> bool:
    return any(loop.depth >= depth and not loop.regular for loop in access.nest)


def _is_vague(subscript: Linear, depth: int) -> bool:
    """Whether something in it is not modelled, and varies within the loop of that depth."""
    atoms: dict[int, Atom] = {}
    for atom in subscript.atoms:
        if atom.depth >= depth and (atom.operands or atom.definition or not atom.modelled):
            collect_atoms(atom.value, atoms)
    return any(each.depth >= depth and not each.modelled for each in atoms.values())


def _is_beyond_data(formula: Formula, depth: int, with_indexes: bool) -> bool:
    """Whether it compares what varies and is not modelled, in more than a test of data."""
    if formula.depth < depth:
        return False
    if formula.parts:
        return any(_is_beyond_data(part, depth, with_indexes) for part in formula.parts)
    is_vague = is_tied = False
    for atom in formula.linear.atoms:
        if atom.depth >= depth and atom.modelled:
            is_tied = is_tied or with_indexes
        elif atom.depth >= depth:
            is_vague, is_tied = True, is_tied or not (atom.is_data and atom.operator)
    return is_vague and is_tied
