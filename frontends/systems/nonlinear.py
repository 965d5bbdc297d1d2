"""What is added to a system that has products, worked out once for all systems of a nest.

Those of one nest mostly have the same few products and quotients, in subscripts that differ only in
their constants. They then share the formulas, and what is remembered of each formula.
"""

from __future__ import annotations

from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import Formula
from depana.frontends.symbolic.linear import Atom, Key, Linear
from depana.frontends.symbolic.proving import Premises
from depana.frontends.systems.basic import BasicSystem
from depana.frontends.systems.delinearization import is_worth_splitting, split
from depana.frontends.systems.lemmas import quotient_lemmas, share_lemmas, square_lemmas
from depana.frontends.systems.products import Scaled, outermost_splits, products_in


class Nonlinear:
    def __init__(self, atoms: Atoms) -> None:
        self._atoms = atoms
        self._lemmas: dict[tuple[Atom, ...], list[Formula]] = {}
        self._premises: dict[Key, Premises] = {}
        self._equations: dict[Key, list[Formula]] = {}  # of flattened subscripts
        self._splits: dict[tuple[Key, int], list[Scaled]] = {}
        self._in_polynomial: dict[tuple[Key, int], list[Scaled]] = {}
        self._in_gap: dict[tuple[Atom, Atom, int], list[Scaled]] = {}
        self._distinct: dict[tuple[Key, Key, Key], Scaled] = {}

    def add_lemmas(self, basic: BasicSystem, present: list[Atom], lemmas: list[Formula]) -> None:
        """`present`: the atoms of the system so far."""
        if any(atom.operator == "quotient" for atom in present):
            lemmas.extend(self._of_quotients(present))
        if any(_is_square(atom) for atom in present):
            lemmas.extend(square_lemmas(self._atoms, basic))
        for difference in basic.differences:
            if is_worth_splitting(difference):
                lemmas.extend(self._dimensions(difference, basic.kept, basic.bounds() + lemmas))

    def _of_quotients(self, present: list[Atom]) -> list[Formula]:
        atoms = [atom for atom in present if atom.is_product() or atom.operator == "quotient"]
        key = tuple(atoms)
        found = self._lemmas.get(key)
        if found is None:
            found = self._lemmas[key] = quotient_lemmas(atoms) + share_lemmas(self._atoms, atoms)
        return found

    def _dimensions(self, difference: Linear, kept: int, known: list[Formula]) -> list[Formula]:
        bounds = tuple([formula.key() for formula in known])
        premises = self._premises.get(bounds)
        if premises is None:
            premises = self._premises[bounds] = Premises(known)
        key = (difference.key(), kept, premises)
        found = self._equations.get(key)
        if found is None:
            found = split(difference, lambda each: self._splits_of(each, kept), premises)
            self._equations[key] = found
        return found

    def _splits_of(self, polynomial: Linear, kept: int) -> list[Scaled]:
        key = (_factored_terms(polynomial), kept)
        found = self._splits.get(key)
        if found is None:
            found = self._splits[key] = outermost_splits(self._atoms, polynomial, kept)
        return found

    def scaled(self, polynomial: Linear, kept: int) -> list[Scaled]:
        """As `products_in` gives them."""
        if not any(atom.is_product() for atom in polynomial.atoms):
            return []
        key = (_factored_terms(polynomial), kept)
        found = self._in_polynomial.get(key)
        if found is None:
            found = self._in_polynomial[key] = [
                self._distinct.setdefault(
                    (each.scale.key(), each.count.key(), each.product.key()), each
                )
                for each in products_in(self._atoms, polynomial, kept)
            ]
        return found

    def scaled_between(self, product: Atom, twin: Atom, kept: int) -> list[Scaled]:
        """The same for the second instance's copy of a product less the first's."""
        found = self._in_gap.get((product, twin, kept))
        if found is None:
            found = self.scaled(twin.value.minus(product.value), kept)
            self._in_gap[product, twin, kept] = found
        return found


def _factored_terms(polynomial: Linear) -> Key:
    """Its products and their factors. No other term bears on how it is taken as s*d + rest."""
    factors = [each for atom in polynomial.atoms if atom.is_product() for each in atom.operands]
    terms: list[object] = []
    for position, atom in enumerate(polynomial.atoms):
        if atom.is_product() or any(each.atoms[0] is atom for each in factors):
            terms.append(atom)
            terms.append(polynomial.coefficients[position])
    return tuple(terms)


def _is_square(atom: Atom) -> bool:
    return atom.is_product() and atom.operands[0].same(atom.operands[1])
