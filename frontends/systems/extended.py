"""The extended system of two accesses (Sogno 1.1): a directional one with what flow analysis adds.

Vocabulary: its *extension* is the guards of both accesses, the *facts* known on entry to the nest,
and what the signs of factors imply of their products. For

    if (k >= n) then;  do i = 1, n;  a(i + k) = a(i)

the directional system i + k = i', i < i' has solutions, but none with the fact k >= n.

Invariant: `encoding` requires all that must hold, and serves the three systems.
"""

from __future__ import annotations

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.encoding import Encoding
from depana.frontends.symbolic.formula import Formula, all_of, equal, is_zero
from depana.frontends.symbolic.linear import Atom, Key
from depana.frontends.symbolic.search import Conjunction
from depana.frontends.systems.directional import DirectionalSystem, Level
from depana.frontends.systems.lemmas import element_lemmas
from depana.frontends.systems.nonlinear import Nonlinear
from depana.frontends.systems.products import Scaled


def _is_vague(atom: Atom, depth: int) -> bool:
    return not atom.modelled and atom.depth >= depth


@mypyc_attr(acyclic=True)
class ExtendedSystem:
    def __init__(self, directional: DirectionalSystem, nonlinear: Nonlinear) -> None:
        basic = directional.basic
        slicer, copy, one, other = basic.slicer, basic.copy, basic.one, basic.other
        context = slicer.context
        self.basic = basic
        self.levels = directional.levels
        self._first = slicer.of(one.guard).tests
        self._second = slicer.of(other.guard).tests.copied(copy)
        self.encoding = encoding = Encoding()
        for formula in basic.equations:
            encoding.require(formula)
        self._in_subscripts = len(encoding.ordered)  # the atoms that have the first columns
        encoding.require(self._first.whole)
        encoding.require(self._second.whole)
        for position in range(context.kept, len(one.nest)):
            encoding.include(one.nest[position].index.value)
        for position in range(context.kept, len(other.nest)):
            encoding.include(copy.atom(other.nest[position].index))
        for level in self.levels:
            if not level.loop.sign:
                encoding.include(level.loop.step)
        self.lemmas = element_lemmas(basic, {}) if context.index_arrays.properties else []
        if any(atom.is_product() for atom in encoding.ordered):
            nonlinear.add_lemmas(basic, encoding.ordered, self.lemmas)
        for formula in self.lemmas:
            encoding.require(formula)
        self.scaled = self._scaled(nonlinear)
        for each in self.scaled:
            encoding.require(each.cases())
        bearing = context.bearing_on(encoding.ordered)
        self.facts = bearing.chosen
        if self.facts:
            encoding.require(bearing.whole)
        self.products = encoding.products()
        self._twins = self._tied_atoms()

    @property
    def guards(self) -> list[Formula]:
        """With the bounds among them, in the order of the text."""
        return self._first.formulas + self._second.formulas

    @property
    def product_facts(self) -> list[Formula]:
        return [each.cases() for each in self.scaled]

    def divisors(self) -> list[Formula]:
        """A valid run divides by none that is 0, though a quotient that it skips may have one."""
        return [
            is_zero(atom.operands[1]).negation()
            for atom in self.encoding.ordered
            if atom.operator == "quotient"
        ]

    def has_in_subscripts(self, atom: Atom) -> bool:
        return self.encoding.column(atom) < self._in_subscripts

    def sort_into(self, basic: Conjunction, extension: Conjunction) -> bool:
        """The basic system has the definitions too. Returns whether it lacks anything."""
        encoding, equations = self.encoding, self.basic.equations
        for atom in encoding.ordered:
            if atom.definition is not None:
                encoding.sort_into(atom.definition, basic)
        for formula in equations:
            encoding.sort_into(formula, basic)
        lacks = False
        for tests in (self._first, self._second):
            for position, formula in enumerate(tests.formulas):
                encoding.sort_into(formula, basic if tests.is_bound[position] else extension)
            lacks = lacks or len(tests.bounds) < len(tests.formulas)
        for position in range(len(equations) + 2, len(encoding.formulas)):
            encoding.sort_into(encoding.formulas[position], extension)
            lacks = True
        return lacks

    def _scaled(self, nonlinear: Nonlinear) -> list[Scaled]:
        found: list[Scaled] = []
        products = [atom for atom in self.encoding.ordered if atom.is_product()]
        if not products:
            return found
        differences, kept = self.basic.differences, self.basic.kept
        gaps: list[tuple[Atom, Atom]] = []
        for atom in products:
            twin = self._twin(atom)
            if twin is not None and not any(each.coefficient(atom) for each in differences):
                gaps.append((atom, twin))
        for difference in differences:
            found.extend(nonlinear.scaled(difference, kept))
        for product, copied in gaps:
            found.extend(nonlinear.scaled_between(product, copied, kept))
        return found

    def _twin(self, atom: Atom) -> Atom | None:
        """The second instance's copy of one of the first's atoms, if the system has it."""
        value = self.basic.copy.values.get(atom.number)
        twin = None if value is None else value.as_atom()
        return twin if twin is not None and self.encoding.has(twin) else None

    def _tied_atoms(self) -> list[Atom]:
        """Each that varies with a level, but for its index, followed by its twin."""
        found: list[Atom] = []
        levels, kept = self.levels, self.basic.kept
        for atom in self.encoding.ordered:
            position = atom.depth - kept - 1
            if 0 <= position < len(levels) and atom is not levels[position].loop.index:
                twin = self._twin(atom)
                if twin is not None:
                    found.append(atom)
                    found.append(twin)
        return found

    def one_iteration(self, level: Level) -> Formula:
        """Where all outer loops are in one iteration too, more than the index is the same."""
        ties, twins = [level.same], self._twins
        for position in range(0, len(twins), 2):
            if twins[position].depth == level.loop.depth:
                ties.append(equal(twins[position].value, twins[position + 1].value))
        return all_of(ties)

    def free_levels(self) -> int:
        """The mask of those whose index is in nothing but its own fixed bounds.

        Such a level's direction is tied to no other. Only deep nests gain by knowing that.
        """
        if len(self.levels) <= 2 or self.scaled:
            return 0
        kept, free = self.basic.kept, 0
        for position, level in enumerate(self.levels):
            if level.loop.regular and level.loop.sign != 0:
                free |= 1 << position
        formulas = self.encoding.definitions() + self.basic.equations + self.guards
        for formula in formulas + self.lemmas + self.facts:
            if free == 0:
                break
            depths = _depths_in(formula) >> (kept + 1)
            if depths & (depths - 1) != 0 or (
                depths & free != 0 and not self._bounds(formula, depths.bit_length() - 1)
            ):
                free &= ~depths
        return free

    def _bounds(self, formula: Formula, position: int) -> bool:
        """Whether it is one of that level's bounds, in either instance."""
        loop, copy, key = self.levels[position].loop, self.basic.copy, formula.key()
        return any(
            each.key() == key or copy.formula(each).key() == key
            for each in loop.domain.since(loop.entry)
        )

    def has_varying_products(self) -> bool:
        """Whether fixing outer loops would make more of it linear."""
        atoms, kept = self.encoding.ordered, self.basic.kept
        return any(atoms[columns[-2]].depth > kept for columns in self.products)

    def vaguest(self) -> Atom | None:
        """Of the atoms that are not modelled, the one that varies in the innermost loop."""
        found: Atom | None = None
        for atom in self.encoding.ordered:
            if not atom.modelled and (found is None or atom.depth > found.depth):
                found = atom
        return found

    def is_mere_data(self, depth: int) -> bool:
        """Whether all that is unknown from that depth on is tests of data that pick no element.

        Such a test, as in `if (x(j) /= 0)`, is taken to go either way for some input.
        """
        atoms = self.encoding.ordered
        if any(_is_vague(atoms[column], depth) for column in range(self._in_subscripts)):
            return False
        return all(self._tests_mere_data(formula, depth) for formula in self.encoding.close())

    def _tests_mere_data(self, formula: Formula, depth: int) -> bool:
        if formula.depth < depth:
            return True
        if formula.parts:
            return all(self._tests_mere_data(part, depth) for part in formula.parts)
        atoms = formula.linear.atoms
        if not any(_is_vague(atom, depth) for atom in atoms):
            return True
        for atom in atoms:
            if _is_vague(atom, depth) and not atom.is_data:
                return False
            is_index = atom.modelled and bool(self.basic.equations)
            if atom.depth > self.basic.kept and (is_index or not (atom.operator or atom.modelled)):
                return False
        return True

    def signature(self, tag: int, free_levels: int) -> Key:
        """Equal for systems that are the same but for the names of their atoms."""
        encoding = self.encoding
        shapes: list[object] = [tag, free_levels, self._first.bound_mask, self._second.bound_mask]
        definitions = encoding.definitions()
        numbers = [len(encoding.ordered), len(self.basic.equations), len(self.levels)]
        numbers += [len(definitions), len(encoding.formulas), len(self._twins)]
        for formula in definitions + encoding.formulas:
            encoding.describe(formula, shapes, numbers)
        for level in self.levels:
            numbers.append(level.loop.hidden + 2 * (level.loop.sign + 1))
            encoding.describe(level.later, shapes, numbers)
            if not level.loop.sign:  # else that tells the other directions
                encoding.describe(level.same, shapes, numbers)
        for atom in self._twins:
            numbers.append(max(0, atom.depth - self.basic.kept))
            numbers.append(encoding.column(atom))
        for columns in self.products:
            numbers.append(len(columns))
            numbers.extend(columns)
        # Thousands are kept, so they had better be small.
        shapes.append(bytes(numbers) if all(each < 256 for each in numbers) else tuple(numbers))
        return tuple(shapes)


def _depths_in(formula: Formula) -> int:
    """As a mask, those of its atoms and of the atoms that these bring."""
    atoms: dict[int, Atom] = {}
    formula.collect_atoms(atoms)
    depths = 0
    for atom in atoms.values():
        depths |= 1 << atom.depth
    return depths
