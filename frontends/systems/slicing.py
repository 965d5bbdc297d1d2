"""The part of an access's guard that goes into its systems.

A large nest has many guards, and most of what they test has nothing to do with its indexes: flags,
and comparisons of data. Those tests are set *aside*, which makes most systems of the nest equal.
What they still tell is that two accesses exclude each other, as the branches of one IF do within
one iteration of the loops in which its condition varies. A small nest keeps its guards whole.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access
from depana.frontends.flow.guards import Guard, opposing_test
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import weight_of
from depana.frontends.symbolic.formula import ALL, TRUE, Formula, collect_atoms
from depana.frontends.symbolic.linear import ZERO, Atom, Key
from depana.frontends.symbolic.proving import contradictory
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.systems.context import NestContext
from depana.frontends.systems.matching import ALWAYS

MAX_WHOLE_TESTS: Final = 20  # comparisons in the guards of a nest that keeps them whole


@mypyc_attr(acyclic=True)
class Tests:
    """What goes into the systems. It is one object for all guards that keep the same formulas."""

    def __init__(self, formulas: list[Formula], is_bound: list[bool]) -> None:
        self.formulas = formulas
        self.is_bound = is_bound  # for each of those, whether it bounds a loop
        self.bounds = [formula for k, formula in enumerate(formulas) if is_bound[k]]
        self.bound_mask: int = sum([1 << k for k in range(len(formulas)) if is_bound[k]])
        self.whole = Formula(ALL, ZERO, formulas)
        self._copies: dict[int, Tests] = {}

    def copied(self, copy: Substitution) -> Tests:
        """For the second instance, as the nest's context names it."""
        tests = self._copies.get(copy.kept)
        if tests is None:
            formulas = [copy.formula(formula) for formula in self.formulas]
            tests = self._copies[copy.kept] = Tests(formulas, self.is_bound)
        return tests


class Slice:
    """`kept` is the formulas of its `tests`."""

    def __init__(self, number: int, guard: Guard, tests: Tests, aside: list[Formula]) -> None:
        self.number = number
        self.guard = guard
        self.tests = tests
        self.kept = tests.formulas
        self.aside = aside
        self.atoms: dict[int, Atom] = {}  # of those set aside
        for formula in aside:
            formula.collect_atoms(self.atoms)
        self.keys = {formula.key() for formula in aside}
        self.exclusions: dict[int, int] = {}  # by the number of the other slice
        self.subject: Atom | None = None  # what they test: of all that has a name, the most varying
        self.unproven_to = 0  # the deepest loop in which they test something other than data
        for atom in self.atoms.values():
            if atom.name and (self.subject is None or atom.depth > self.subject.depth):
                self.subject = atom
            if not atom.operator:
                self.unproven_to = max(self.unproven_to, atom.depth)


class Slicer:
    def __init__(self, context: NestContext, accesses: list[Access]) -> None:
        self.context = context
        self._slices: dict[Guard, Slice] = {}
        self._tests: dict[tuple[Key, ...], Tests] = {}
        self._exclusions: dict[tuple[Key, ...], int] = {}
        links = self._links([access.guard for access in accesses])
        self._is_whole = (
            sum([link.formula.size for link in links if not link.is_domain]) <= MAX_WHOLE_TESTS
        )
        self.weight = sum([weight_of(link.formula) for link in links])
        self._geometry: dict[int, Atom] = {}  # the atoms of subscripts and bounds
        if not self._is_whole:
            for access in accesses:
                for value in access.location.values():
                    collect_atoms(value, self._geometry)
            for link in links:
                if link.is_domain:
                    link.formula.collect_atoms(self._geometry)

    def _links(self, guards: list[Guard]) -> list[Guard]:
        found: dict[Guard, None] = {}
        for guard in guards:
            link: Guard | None = guard
            while link is not None and link is not self.context.outside and link not in found:
                found[link] = None
                link = link.parent
        return list(found)

    def of(self, guard: Guard) -> Slice:
        found = self._slices.get(guard)
        if found is None:
            kept: list[Formula] = []
            aside: list[Formula] = []
            bounds: set[int] = set()
            for link in reversed(self._links([guard])):
                if link.formula is TRUE:
                    continue
                if link.is_domain:
                    bounds.add(len(kept))
                if self._is_whole or link.is_domain or link.is_fact:
                    kept.append(link.formula)
                    continue
                for conjunct in link.formula.conjuncts():
                    (kept if self._bears_on_indexes(conjunct) else aside).append(conjunct)
            key = tuple([formula.key() for formula in kept])
            tests = self._tests.get(key)
            if tests is None:
                tests = self._tests[key] = Tests(kept, [k in bounds for k in range(len(kept))])
            found = self._slices[guard] = Slice(len(self._slices), guard, tests, aside)
        return found

    def _bears_on_indexes(self, formula: Formula) -> bool:
        atoms: dict[int, Atom] = {}
        formula.collect_atoms(atoms)
        inside = [number in self._geometry for number in atoms]
        affine = formula.depth > self.context.kept and all(
            atom.modelled or atom.depth <= self.context.kept for atom in atoms.values()
        )
        is_simple = formula.kind < ALL and len(atoms) <= 3
        return all(inside) or (any(inside) and (is_simple or (affine and formula.size <= 4)))

    def exclusive_within(self, one: Slice, other: Slice) -> int:
        """A depth of loops within one iteration of which the two cannot both run; else ALWAYS."""
        if one.guard.has_fold or other.guard.has_fold:  # such guards are too many to remember
            return parted_within(one.guard, other.guard)
        if one is other or not one.aside or not other.aside:
            return ALWAYS
        depth = one.exclusions.get(other.number)
        if depth is None:
            depth = self._exclusion(one, other)
            one.exclusions[other.number] = other.exclusions[one.number] = depth
        return depth

    def _exclusion(self, one: Slice, other: Slice) -> int:
        ones, others = _opposed(one, other), _opposed(other, one)
        if not ones or not others:
            return ALWAYS
        negated = [formula.depth for formula in ones if formula.negation().key() in other.keys]
        if negated:
            return min(negated)
        key = tuple([formula.key() for formula in ones + others])
        depth = self._exclusions.get(key)
        if depth is None:
            clash = contradictory(ones + others)
            depth = max([formula.depth for formula in ones + others]) if clash else ALWAYS
            self._exclusions[key] = depth
        return depth


def parted_within(one: Guard, other: Guard) -> int:
    """As `exclusive_within`, but only for the two sides of one test."""
    test = opposing_test(one, other)
    return ALWAYS if test is None else test.depth


def _opposed(one: Slice, other: Slice) -> list[Formula]:
    """Those of the first's tests that the second lacks, and that test what the second does."""
    found: list[Formula] = []
    for formula in one.aside:
        if formula.key() not in other.keys and formula.mentions(other.atoms):
            found.append(formula)
    return found
