"""The facts that bear on some atoms: those that share one, and so on through their own."""

from __future__ import annotations

from collections.abc import Iterable

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import Formula
from depana.frontends.symbolic.linear import Atom


@mypyc_attr(acyclic=True)
class Fact:
    """A formula with its atoms. Its `weight` is what it costs a system that may leave it out."""

    def __init__(self, formula: Formula, weight: int = 0) -> None:
        self.formula = formula
        self.weight = weight
        self.atoms: dict[int, Atom] = {}
        formula.collect_atoms(self.atoms)


def tied_to(numbers: Iterable[int], facts: list[Fact]) -> list[Fact]:
    """Nearest first, and else in their order."""
    reached, found = set(numbers), list[Fact]()
    while True:
        ring, rest = list[Fact](), list[Fact]()
        for fact in facts:
            (rest if reached.isdisjoint(fact.atoms) else ring).append(fact)
        if not ring:
            return found
        found.extend(ring)
        facts = rest
        for fact in ring:
            reached.update(fact.atoms)
