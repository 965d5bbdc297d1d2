"""What is known on entry to a nest of loops, for the problems of all its pairs of accesses.

Those facts fall into groups that share no atom. A problem takes only the groups that it touches;
one point of each other group completes its witness.
"""

from __future__ import annotations

from typing import Final

from frontends.flow.facts import Access, LoopFacts
from frontends.flow.guards import Guard
from frontends.problems.encoding import Encoding
from frontends.symbolic.atoms import Atoms
from frontends.symbolic.formula import Formula
from frontends.symbolic.linear import Atom
from frontends.symbolic.substitution import Substitution

# Tests further back than this are left out; the user's promises never are.
MAX_OUTER_TESTS: Final = 40


class _Group:
    def __init__(self, formula: Formula) -> None:
        self.formulas = [formula]
        self.atoms: dict[int, Atom] = {}
        formula.collect_atoms(self.atoms)
        self.example: list[tuple[Atom, int]] | None = None


class Context:
    def __init__(self, atoms: Atoms, outermost: LoopFacts) -> None:
        self.atoms: Final = atoms
        self.kept: Final = outermost.depth - 1
        self.outside: Final = outermost.entry.guard
        self._copies: dict[int, Substitution] = {}
        self._guards: dict[Guard, list[Formula]] = {}
        self._groups: list[_Group] = []
        for formula in known_at(self.outside):
            for conjunct in formula.conjuncts():
                self._add(_Group(conjunct))

    def _add(self, new: _Group) -> None:
        apart: list[_Group] = []
        for group in self._groups:
            if group.atoms.keys().isdisjoint(new.atoms):
                apart.append(group)
            else:
                new.formulas = group.formulas + new.formulas
                new.atoms.update(group.atoms)
        self._groups = [*apart, new]

    def copy(self, kept: int) -> Substitution:
        """Names the atoms of a second instance within one iteration of the first `kept` loops."""
        copy = self._copies.get(kept)
        if copy is None:
            copy = self._copies[kept] = Substitution(self.atoms, kept)
        return copy

    def guards_of(self, access: Access) -> list[Formula]:
        formulas = self._guards.get(access.guard)
        if formulas is None:
            formulas = self._guards[access.guard] = access.guard.since(self.outside)
        return formulas

    def copied_guards_of(self, access: Access, copy: Substitution) -> list[Formula]:
        return [copy.formula(formula) for formula in self.guards_of(access)]

    def facts_about(self, atoms: dict[int, Atom]) -> list[Formula]:
        facts: list[Formula] = []
        for group in self._groups:
            if _touches(group, atoms):
                facts.extend(group.formulas)
        return facts

    def examples_beside(self, atoms: dict[int, Atom]) -> list[tuple[Atom, int]]:
        """Values, with which the nest is reached, for the atoms of the groups not touched."""
        values: list[tuple[Atom, int]] = []
        for group in self._groups:
            if not _touches(group, atoms):
                if group.example is None:
                    group.example = _example(group.formulas)
                values.extend(group.example)
        return values


def _touches(group: _Group, atoms: dict[int, Atom]) -> bool:
    return any(number in atoms for number in group.atoms)


def known_at(guard: Guard) -> list[Formula]:
    formulas: list[Formula] = []
    link: Guard | None = guard
    while link is not None:
        if link.is_fact or len(formulas) < MAX_OUTER_TESTS:
            formulas.append(link.formula)
        link = link.parent
    formulas.reverse()
    return formulas


def _example(formulas: list[Formula]) -> list[tuple[Atom, int]]:
    encoding = Encoding()
    for formula in formulas:
        encoding.require(formula)
    finding = encoding.region(encoding.close(), "default").find()
    return list(zip(encoding.atoms.values(), finding.point, strict=True)) if finding.found else []
