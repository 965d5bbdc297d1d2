"""Which values a proof on generic data may suppose.

A *pivot* is an element of an input array that may be any integer. A *switch* is a scalar that a
loop sets from no data: its value is known in the first iteration alone. Any other value that is
not modelled is *vague*. One that says how long this loop runs, or whether it is reached, is free,
as in any proof. One in a test or a callee's bound must do both as a small number and as a larger
one. None may say which elements meet.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import LoopFacts, RoutineFacts
from depana.frontends.flow.interprocedural.samples.generic import (
    ORDERINGS,
)
from depana.frontends.symbolic.atoms import VALUE_OF
from depana.frontends.symbolic.formula import (
    FALSE,
    NONZERO,
    Formula,
    all_of,
    any_of,
    equal,
)
from depana.frontends.symbolic.linear import Atom

_ROUNDINGS: Final = ("convert", "int", "nint")


class Suppositions:
    """For one loop."""

    def __init__(self, facts: RoutineFacts, loop: LoopFacts) -> None:
        self._loop = loop
        arrays = facts.index_arrays
        # The operators that load from arrays with known properties.
        self._described = {
            each.value.atoms[0].operator
            for each in (arrays.elements.values() if arrays.properties else ())
            if each.family() in arrays.properties
        }

    def is_pivot(self, atom: Atom) -> bool:
        if atom.operator.partition(" ")[0] in _ROUNDINGS and len(atom.operands) == 1:
            inner = atom.operands[0].as_atom()
            return inner is not None and self.is_pivot(inner)
        if not (atom.is_load and atom.is_input) or atom.operator in self._described:
            return False
        chosen_by = [each for value in atom.operands for each in value.atoms]
        return all(each.modelled or (each.is_input and not each.depth) for each in chosen_by)

    def vague(
        self,
        tests: list[Formula],
        sizes: list[Formula],
        pivots: list[Atom],
        known: dict[Atom, Formula],
    ) -> list[Atom] | None:
        """Those that are to be given sizes. None if some value may not be supposed at all.

        `sizes` are the callees' conditions, and last the loop's step.
        """
        tested = atoms_of([*tests, *known.values()])
        stepped = atoms_of(sizes[-1:])
        vague: list[Atom] = []
        for atom in atoms_of([*tests, *known.values(), *sizes]):
            is_fixed = atom.depth < self._loop.depth
            if atom.modelled or atom in pivots or atom in known or atom.is_count:
                continue
            if atom.operator in self._described:
                return None  # more is known of its elements than this system says
            if atom.is_load and atom not in tested and atom not in stepped:
                continue  # a callee's bound that comes from an array
            if atom.operator in ORDERINGS:
                if not atom.is_data:
                    return None
            elif atom.arithmetic and not atom.is_data:
                if not all(each.is_settled() for value in atom.operands for each in value.atoms):
                    return None
            elif atom.arithmetic or not atom.operator:
                return None
            elif atom.is_data and not is_fixed:
                if not all(_only_differs(each, atom) for each in tests):
                    return None
                vague.append(atom)
            elif is_fixed and not atom.is_input:
                if not (_may_be_any(atom) or (is_switch(atom) and atom not in tested)):
                    return None
                vague.append(atom)
            elif not (
                is_fixed or (is_switch(atom) and atom.depth > self._loop.depth and atom in tested)
            ):
                return None
        return vague


def atoms_of(formulas: list[Formula]) -> list[Atom]:
    atoms: dict[int, Atom] = {}
    for formula in formulas:
        formula.collect_atoms(atoms)
    return list(atoms.values())


def is_switch(atom: Atom) -> bool:
    return atom.depth > 0 and atom.operator.startswith(VALUE_OF) and not atom.is_data


def _may_be_any(atom: Atom) -> bool:
    """Whether it comes from data or a call, or is a choice of which one side does."""
    if atom.is_data or atom.is_input or atom.operator.startswith("call "):
        return True
    inner = [each for operand in atom.operands for each in operand.atoms]
    return (atom.modelled or atom.operator == "merge") and any(map(_may_be_any, inner))


def _only_differs(formula: Formula, datum: Atom) -> bool:
    """Data may well differ from an index, but may be bound to lie on one side of it."""
    if formula.parts:
        return all(_only_differs(part, datum) for part in formula.parts)
    atoms = atoms_of([formula])
    return formula.kind == NONZERO or len(atoms) == 1 or datum not in atoms


def one_to_one(pivots: list[Atom]) -> list[Formula]:
    """That equal subscripts give equal elements, and others in the same column give others."""
    found: list[Formula] = []
    for position, one in enumerate(pivots):
        for other in pivots[:position]:
            first, second = _load_in(one), _load_in(other)
            if first.operator == second.operator:
                pairs = zip(first.operands, second.operands, strict=True)
                same, alike = all_of([equal(a, b) for a, b in pairs]), equal(one.value, other.value)
                apart = all_of([same.negation(), *([] if same is FALSE else [alike.negation()])])
                found.append(any_of([all_of([same, alike]), apart]))
    return found


def _load_in(pivot: Atom) -> Atom:
    return pivot if pivot.is_load else _load_in(pivot.operands[0].atoms[0])
