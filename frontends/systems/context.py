"""What is known on entry to a nest of loops, for the systems of all its pairs of accesses.

A system takes the facts that are tied to its atoms, directly or through other facts. Where those
are many, as after a library routine's checks of its arguments, it takes the nearest. Leaving a fact
out loses no dependence. A *requirement*, such as that an earlier loop's step was not 0, is left out
of every system, and holds of every witness.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.guards import DEAD, Guard, common_ancestor
from depana.frontends.flow.index_arrays import IndexArrays
from depana.frontends.symbolic.agreement import agreements
from depana.frontends.symbolic.arithmetic import worked_cases
from depana.frontends.symbolic.atoms import Atoms, weight_of
from depana.frontends.symbolic.encoding import Encoding
from depana.frontends.symbolic.formula import ALL, FALSE, Formula, all_of, any_of, is_zero
from depana.frontends.symbolic.linear import ZERO, Atom
from depana.frontends.symbolic.proving import contradictory
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.symbolic.ties import Fact, tied_to

# Tests further back than this are left out; the user's promises never are.
MAX_OUTER_TESTS: Final = 40
MAX_WEIGHT: Final = 12  # comparisons that the tests may bring into one system


class Bearing:
    """The facts that bear on some atoms. `touched` numbers those that any fact mentions."""

    def __init__(self, touched: frozenset[int], chosen: list[Formula], tied: list[Formula]) -> None:
        self.touched = touched
        self.chosen = chosen
        self.whole = Formula(ALL, ZERO, chosen)
        self.tied = tied  # all of them; empty if no more than are chosen
        self.examples: list[tuple[Atom, int]] | None = None


class NestContext:
    def __init__(self, atoms: Atoms, index_arrays: IndexArrays, outermost: LoopFacts) -> None:
        self.atoms = atoms
        self.index_arrays = index_arrays
        self.kept = outermost.depth - 1
        self.outside = outermost.entry
        self._agreements: dict[tuple[Guard, Guard, int], list[Formula]] = {}
        self._copies: dict[int, Substitution] = {}
        self._bearings: dict[int, Bearing] = {}  # by the mask of the atoms
        facts = {
            conjunct.key(): Fact(conjunct, 0 if link.is_fact else weight_of(conjunct))
            for link in _links_known_at(self.outside)
            for conjunct in link.formula.conjuncts()
        }
        self._facts = list(facts.values())
        self._tested = {number for fact in self._facts for number in fact.atoms}
        required = [
            _required(*each, self.outside) for each in outermost.requirements if not each[1].depth
        ]
        tested = {atom for fact in self._facts for atom in fact.atoms.values() if not atom.is_data}
        cases = [worked_cases(atoms, atom) for atom in sorted(tested, key=_number)]
        required += [each for each in cases if each is not None]
        # Past a jump that may well always be taken, no run is known to come here.
        self._reached: bool | None = False if any(each.is_foregone for each in tested) else None
        self._required = [Fact(each) for each in {f.key(): f for f in required}.values()]
        self._mentioned: dict[Atom, int] = {}  # each with its place in a mask
        for fact in self._facts + self._required:
            for atom in fact.atoms.values():
                self._mentioned.setdefault(atom, len(self._mentioned))
        self._admitted: dict[tuple[tuple[Atom, int], ...], bool] = {}
        # By number, the atoms that some test ties down through a value that is not modelled.
        self.entangled: dict[int, Atom] = {}
        self.unmodelled_test: Atom | None = None  # such a value, or a jump, that no data decide
        for fact in self._facts:
            for atom in fact.atoms.values():
                if not atom.is_settled():
                    _entangle(atom, atom, self.entangled)
                    if not atom.is_data:
                        self.unmodelled_test = atom

    def copy(self, kept: int) -> Substitution:
        """Names the atoms of a second instance within one iteration of the first `kept` loops."""
        copy = self._copies.get(kept)
        if copy is None:
            copy = self._copies[kept] = Substitution(self.atoms, kept)
        return copy

    def agreements(self, one: Guard, other: Guard, kept: int) -> list[Formula]:
        """What a proof must respect of the tests on data that lead to two instances."""
        found = self._agreements.get((one, other, kept))
        if found is None:
            copy = self.copy(kept)
            tests = one.since(self.outside)
            tests = tests + [copy.formula(each) for each in other.since(self.outside)]
            before = [fact.formula for fact in self._facts]
            found = self._agreements[one, other, kept] = agreements(self.atoms, tests, before)
        return found

    def bearing_on(self, atoms: list[Atom]) -> Bearing:
        mask = 0
        for atom in atoms:
            place = self._mentioned.get(atom)
            if place is not None:
                mask |= 1 << place
        bearing = self._bearings.get(mask)
        if bearing is None:
            touched = frozenset([atom.number for atom in atoms if atom in self._mentioned])
            tied = facts = _tied_to(touched, self._facts)
            if sum([fact.weight for fact in facts]) > MAX_WEIGHT:
                facts = _nearest(facts, touched)
            if self._required:
                tied = _tied_to(touched, self._required + self._facts)
            every = [fact.formula for fact in tied] if len(tied) > len(facts) else []
            chosen = [fact.formula for fact in facts]
            bearing = self._bearings[mask] = Bearing(touched, chosen, every)
        return bearing

    def facts_about(self, atoms: dict[int, Atom]) -> list[Formula]:
        return self.bearing_on(list(atoms.values())).chosen

    def all_facts_about(self, atoms: list[Atom]) -> list[Formula]:
        bearing = self.bearing_on(atoms)
        return bearing.tied or bearing.chosen if self.is_reached() else [FALSE]

    def is_reached(self) -> bool:
        """Not if the tests before the nest contradict each other; of many, the plain ones count."""
        if self._reached is None:
            few = sum([fact.weight for fact in self._facts]) <= MAX_WEIGHT
            tests = [fact.formula for fact in self._facts if few or fact.weight <= 1]
            tests += [fact.formula for fact in self._required if self._tested & set(fact.atoms)]
            self._reached = len(tests) < 2 or not contradictory(tests)
        return self._reached

    def admits(self, atoms: list[Atom], point: list[int]) -> bool:
        """Whether the facts that a system left out allow its point too."""
        if not self.is_reached():
            return False
        facts = self.bearing_on(atoms).tied
        if not facts:
            return True
        values = [(atom, point[k]) for k, atom in enumerate(atoms) if atom in self._mentioned]
        key = tuple(values)
        if key not in self._admitted:
            pins = [is_zero(atom.value.shifted(-value)) for atom, value in values]
            self._admitted[key] = bool(_example(facts + pins))
        return self._admitted[key]

    def examples_beside(self, atoms: dict[int, Atom]) -> list[tuple[Atom, int]]:
        """Values with which the nest is reached for the other symbols, if few tests hold those."""
        bearing = self.bearing_on(list(atoms.values()))
        if bearing.examples is None:
            tied = _tied_to(bearing.touched, self._facts)
            apart = [fact for fact in self._facts if fact not in tied]
            shown = frozenset([number for fact in apart for number in fact.atoms])
            apart += [fact for fact in self._required if shown.issuperset(fact.atoms)]
            few = sum([fact.weight for fact in self._facts]) <= MAX_WEIGHT
            bearing.examples = _example([fact.formula for fact in apart]) if few and apart else []
        return bearing.examples


def _tied_to(touched: frozenset[int], facts: list[Fact]) -> list[Fact]:
    """Of two that are as near, the later comes first."""
    return tied_to(touched, facts[::-1])


def _required(guard: Guard, formula: Formula, outside: Guard) -> Formula:
    """That it holds unless a plain test leads past it. Other tests are taken to lead to it."""
    tests = [] if outside is DEAD else guard.since(common_ancestor(guard, outside))
    plain = [each for each in tests if not each.depth and weight_of(each) == 1]
    return any_of([all_of([each for each in plain if _is_settled(each)]).negation(), formula])


def _is_settled(test: Formula) -> bool:
    return all(atom.is_settled() for atom in test.linear.atoms)


def _entangle(atom: Atom, by: Atom, found: dict[int, Atom]) -> None:
    for operand in () if atom.is_load else atom.operands:
        for inner in operand.atoms:
            if inner.number not in found:
                found[inner.number] = by
                _entangle(inner, by, found)


def _nearest(facts: list[Fact], touched: frozenset[int]) -> list[Fact]:
    """Promises, facts about just these atoms, and comparisons that can link two of them."""
    uses: dict[int, int] = {}
    for fact in facts:
        if fact.formula.kind < ALL:
            for number in fact.atoms:
                uses[number] = uses.get(number, 0) + 1
    inside = [fact for fact in facts if fact.weight == 0 or touched.issuperset(fact.atoms)]
    linking = [
        fact
        for fact in facts
        if fact.weight == 1 and all(uses[each] > 1 or each in touched for each in fact.atoms)
    ]
    chosen: list[Fact] = []
    room = MAX_WEIGHT
    for fact in sorted(inside, key=_weight) + linking:
        if fact.weight <= room and fact not in chosen:
            chosen.append(fact)
            room -= fact.weight
    return chosen


def _number(atom: Atom) -> int:
    return atom.number


def _weight(fact: Fact) -> int:
    return fact.weight


def _links_known_at(guard: Guard) -> list[Guard]:
    links: list[Guard] = []
    link: Guard | None = guard
    while link is not None:
        if link.is_fact or len(links) < MAX_OUTER_TESTS:
            links.append(link)
        link = link.parent
    links.reverse()
    return links


def _example(formulas: list[Formula]) -> list[tuple[Atom, int]]:
    encoding = Encoding()
    for formula in formulas:
        encoding.require(formula)
    region = encoding.region(encoding.close(), "default")
    finding = region.find()
    point = region.true_point(finding.point) if finding.found else None
    return [] if point is None else list(zip(encoding.ordered, point, strict=True))
