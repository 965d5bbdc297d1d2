"""For which loops an access can be part of no proof, told without posing a system.

    do j = 1, n;  do i = 1, m;  a(p(j)) = ...

No vector that j carries from or to this write is `proven`, since p(j) varies with j and is not
modelled. For i there may be one. So the write is *unprovable to* depth 1.

Invariant: these are the tester's own grounds for refusing a proof (`ExtendedSystem.is_mere_data`,
and loops that may end early), as far as one access shows them. They only spare it the work.
"""

from __future__ import annotations

from depana.frontends.flow.facts import Access
from depana.frontends.symbolic.formula import Formula, collect_atoms
from depana.frontends.symbolic.linear import Atom, Linear
from depana.frontends.systems.slicing import Slicer


def unprovable_to(slicer: Slicer, access: Access, has_equations: bool) -> int:
    """By its loops and tests."""
    depth = max([loop.depth for loop in access.nest if not loop.regular], default=0)
    atoms: dict[int, Atom] = {}
    for formula in slicer.of(access.guard).kept:
        if formula.depth > depth:
            depth = max(depth, _doubtful_to(formula, has_equations))
            formula.collect_atoms(atoms)
    for atom in atoms.values():
        if atom.definition is not None:
            depth = max(depth, _doubtful_to(atom.definition, has_equations))
    return depth


def is_vague(subscript: Linear, depth: int) -> bool:
    """Whether something in it is not modelled, and varies within the loop of that depth."""
    for atom in subscript.atoms:
        if atom.depth >= depth and (atom.operands or atom.definition or not atom.modelled):
            if not atom.modelled:
                return True
            atoms: dict[int, Atom] = {}
            collect_atoms(atom.value, atoms)
            if any(each.depth >= depth and not each.modelled for each in atoms.values()):
                return True
    return False


def _doubtful_to(formula: Formula, has_equations: bool) -> int:
    """The deepest loop within which it compares what is not modelled, and not just data."""
    depth = vague = tied = 0
    for part in formula.parts:
        depth = max(depth, _doubtful_to(part, has_equations))
    for atom in formula.linear.atoms:
        if not atom.modelled:
            vague = max(vague, atom.depth)
        if has_equations if atom.modelled else not (atom.is_data and atom.operator):
            tied = max(tied, atom.depth)
    return max(depth, min(vague, tied))
