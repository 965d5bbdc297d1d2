"""Whether a solution of a system is one that some input gives.

Vocabulary: an atom is *settled* if it is modelled, or is an input that may have any value. Any
other is *unsettled*: the solver may give `1 << l` the value 3, or `c/h` one beyond c.

Invariant: only a solution without unsettled atoms is a witness. With some, a dependence is still
proved if they merely say how long loops run, which like a test on data may go either way:

    do i = 2, f(n);  a(i) = a(i - 1)         proved: any two iterations in a row will do
    do i = 1, f(n);  a(i + n) = a(i)         not proved: f(n) may never be more than n
"""

from __future__ import annotations

from typing import Final

from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.formula import Formula
from depana.frontends.symbolic.linear import Atom, Linear
from depana.frontends.systems.extended import ExtendedSystem

NEARBY: Final = 4  # how far apart two elements may be, for a loop of any real length to meet both


@mypyc_attr(acyclic=True)
class Attainability:
    """`unsettled` is what keeps a solution of the system from being a witness, if anything does."""

    def __init__(self, system: ExtendedSystem) -> None:
        self._system = system
        context = system.basic.slicer.context
        entangled, encoding = context.entangled, system.encoding
        self._doubtful: list[Atom] = []
        self.unsettled: Atom | None = None
        loads: dict[str, Atom] = {}
        for atom in encoding.ordered:
            if not atom.is_settled() or (not atom.modelled and _may_be_equal(atom, loads)):
                self._doubtful.append(atom)
                self.unsettled = self.unsettled or atom
            elif entangled and atom.number in entangled:
                self.unsettled = self.unsettled or entangled[atom.number]
        self._is_proof = self.unsettled is None
        # A witness must also say how the nest is reached, and which element each load is.
        self.unsettled = self.unsettled or context.unmodelled_test
        for atom in encoding.ordered:
            if self.unsettled is None and atom.is_load and not atom.depth:
                inner = [each for value in atom.operands[1:] for each in value.atoms]
                self.unsettled = None if all(encoding.has(each) for each in inner) else atom

    def proves(self, depth: int) -> bool:
        """Whether the values that are fixed in the loop of that depth leave a solution a proof."""
        if self._is_proof:
            return True
        fixed = {atom.number: atom for atom in self._doubtful if atom.depth < depth}
        symbols = [
            atom
            for atom in self._system.encoding.ordered
            if not atom.modelled and atom.depth < depth
        ]
        if len(symbols) == 1 and (symbols[0].is_data or not fixed):
            return True  # one value, from data, and nothing that it must agree with
        basic, tested = self._system.basic, dict[int, Atom]()
        for access in (basic.one, basic.other):
            tests = basic.slicer.of(access.guard).tests
            for position, formula in enumerate(tests.formulas):
                if not tests.is_bound[position]:
                    formula.collect_atoms(tested)
        for atom in fixed.values():
            operands = [] if atom.is_data else [a for each in atom.operands for a in each.atoms]
            is_worked_out = bool(operands) or (atom.operator != "" and not atom.is_data)
            if is_worked_out and any(each.number in tested for each in [atom, *operands]):
                return False
        return all(self._is_uniform(each) for each in basic.differences) and all(
            only_bounds(formula, fixed, depth) for formula in self._system.guards
        )

    def _is_uniform(self, difference: Linear) -> bool:
        """Whether it compares each index with its own copy, near by, whatever the symbols are."""
        copies = self._system.basic.copy.values
        matched = 0
        for position, atom in enumerate(difference.atoms):
            value = copies.get(atom.number)
            twin = None if value is None else value.as_atom()
            if twin is not None and atom.operator != "*":
                matched += 2 * (difference.coefficient(twin) == -difference.coefficients[position])
        return matched == len(difference.atoms) and abs(difference.constant) <= NEARBY


def _may_be_equal(atom: Atom, loads: dict[str, Atom]) -> bool:
    """As `p(j)` and `p(k)` are where j = k, which the solver does not know."""
    if atom.depth or not any(operand.atoms for operand in atom.operands) or not atom.is_load:
        return False
    other = loads.setdefault(atom.operator, atom)
    gaps = [one.minus(two) for one, two in zip(atom.operands, other.operands, strict=False)]
    return other is not atom and not any(gap.constant and not gap.atoms for gap in gaps)


def only_bounds(formula: Formula, unsettled: dict[int, Atom], depth: int) -> bool:
    """Whether no comparison lets an unsettled atom tie the indexes of two loops together."""
    if formula.parts:
        return all(only_bounds(part, unsettled, depth) for part in formula.parts)
    if not any(atom.number in unsettled for atom in formula.linear.atoms):
        return True
    varying = [atom for atom in formula.linear.atoms if atom.depth >= depth]
    return len({atom.depth for atom in varying}) <= 1 and not any(
        atom.operator == "*" for atom in varying
    )
