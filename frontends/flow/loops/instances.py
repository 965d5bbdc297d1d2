"""The instances of a write that matter to one cell.

An *instance* is the write at given values of its loops' indexes. To show that a cell is written,
one is *proposed* from the subscripts: for `w(i)` and the cell `w(n + 1 - k)`, i = n + 1 - k.
A poor proposal only fails, so any is safe. To show that a cell is not written, every instance has
to be ruled out, so an index then gets a value only where the subscripts force it.
"""

from __future__ import annotations

from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.memory.locations import MEMBER, Location
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import FALSE, IS_ZERO, Formula, all_of, below, equal
from depana.frontends.symbolic.linear import ZERO, Atom, Linear
from depana.frontends.symbolic.substitution import Substitution

Pairs = list[tuple[Linear, Linear]]  # a write's subscripts, each with that of the cell


class Proposal(Substitution):
    """One instance of a write, in the present iteration of the first `kept` of its loops."""

    def __init__(self, atoms: Atoms, kept: int, nest: list[LoopFacts]) -> None:
        super().__init__(atoms, kept)
        self._nest = nest

    def _copy(self, atom: Atom) -> Linear:
        return self._instance(atom) or super()._copy(atom)

    def _rebuilt(self, atom: Atom) -> Linear:
        """A load from memory that the loop writes is as unknown as a leaf, and far larger."""
        if not atom.modelled and atom.definition is None and self._has_unknown_leaf(atom):
            return self._instance(atom) or super()._rebuilt(atom)
        return super()._rebuilt(atom)

    def _has_unknown_leaf(self, atom: Atom) -> bool:
        for operand in atom.operands:
            for inner in operand.atoms:
                if inner.depth > self.kept and inner.is_data and not inner.operator:
                    return True
        return False

    def _instance(self, atom: Atom) -> Linear | None:
        """An unknown value is some function of the indexes, so `if` and `else` see the same one."""
        around = [loop.index for loop in self._nest[: atom.depth]]
        if atom.depth > len(around) or not all(
            index.depth <= self.kept or index.number in self.values for index in around
        ):
            return None
        indexes = tuple([self.atom(index) for index in around])
        return self.atoms.derived(f"instance of {atom.number}", indexes, atom.name).value

    def choose_indexes(self, pairs: Pairs, guards: list[Formula], around: list[LoopFacts]) -> None:
        """`around` are the loops around the use of the cell."""
        loops, equations = self._nest[self.kept :], pairs + _through_tables(self.kept, pairs)
        for guard in guards:
            equations.extend(
                [(part.linear, ZERO) for part in guard.conjuncts() if part.kind == IS_ZERO]
            )
        solve(self, equations, False)
        for written, used in equations:
            # `w(i*m + j)` does not tell i from j, but a use of the same form does.
            free = _free_leaves(self, written)
            if len(free) > 1:
                leaves = _free_leaves(Substitution(self.atoms, self.kept), used)
                mine = [each.index for each in loops if each.index in free]
                theirs = [each.index for each in around if each.index in leaves]
                if len(mine) == len(theirs):
                    self._pair(mine, theirs)
                    solve(self, equations, False)
        for loop in loops:
            if loop.index.number not in self.values and not _free_leaves(self, loop.first):
                self.values[loop.index.number] = self.linear(loop.first)
                solve(self, equations, False)

    def _pair(self, mine: list[Atom], theirs: list[Atom]) -> None:
        by_name = {index.name: index for index in theirs}
        if all(index.name in by_name for index in mine):
            theirs = [by_name[index.name] for index in mine]
        for index, other in zip(mine, theirs, strict=True):
            self.values[index.number] = other.value


def covering(
    proposal: Proposal,
    write: Access,
    pairs: Pairs,
    guards: list[Formula],
    earlier_in: LoopFacts | None,
) -> Formula:
    """That the proposed instance runs and sets the cell, in an earlier turn of `earlier_in`."""
    loops = write.nest[proposal.kept :]
    if not all(loop.sign for loop in loops):
        return FALSE
    if earlier_in is not None and earlier_in.statement.form in ("forall", "concurrent"):
        return FALSE
    needs = [proposal.formula(guard) for guard in guards]
    for loop in loops:
        if not loop.regular and loop is not earlier_in:  # only its first is sure to be begun
            needs.append(equal(proposal.atom(loop.index), proposal.linear(loop.first)))
    needs.extend(_agreement(proposal, write, pairs))
    if earlier_in is not None:
        then, now = proposal.atom(earlier_in.index), earlier_in.index.value
        needs.append(below(then, now) if earlier_in.sign > 0 else below(now, then))
    return FALSE if proposal.copied else all_of(needs)


def touching(instance: Substitution, write: Access, cell: Location) -> list[Formula] | None:
    """What holds of any instance of the write that may set the cell; None if none can."""
    claims = same_cell(instance, write, cell)
    if claims is None:
        return None
    return claims + [instance.formula(guard) for guard in write.guard.since(None)]


def same_cell(instance: Substitution, write: Access, cell: Location) -> list[Formula] | None:
    """That, without the write's guard."""
    pairs: Pairs = []
    for position, step in enumerate(write.location.steps[: len(cell.steps)]):
        other = cell.steps[position]
        if step.kind != other.kind or step.kind > MEMBER or len(step.values) != len(other.values):
            break
        if step.name != other.name:
            return None
        for dimension, value in enumerate(step.values):
            pairs.append((value, other.values[dimension]))
    solve(instance, pairs, True)
    return _agreement(instance, write, pairs)


def _agreement(instance: Substitution, write: Access, pairs: Pairs) -> list[Formula]:
    needs: list[Formula] = []
    for written, used in pairs:
        needs.append(equal(instance.linear(written), used))
        for atom in written.atoms:
            if atom.depth > len(write.nest) and atom.definition is not None:
                needs.append(instance.formula(atom.definition))
    return needs


def _through_tables(kept: int, pairs: Pairs) -> Pairs:
    """`w(list(k))` is `w(list(j))` where k = j."""
    found: Pairs = []
    for written, used in pairs:
        for atom in written.atoms:
            if atom.depth <= kept or atom.modelled or not atom.operands:
                continue
            for other in used.atoms:
                if other.operator == atom.operator and len(other.operands) == len(atom.operands):
                    inner = list(zip(atom.operands, other.operands, strict=True))
                    found.extend(inner + _through_tables(kept, inner))
    return found


def solve(instance: Substitution, equations: Pairs, only_if_forced: bool) -> None:
    """Gives a value to each index that is the only unknown of an equation."""
    progress = True
    while progress:
        progress = False
        for written, used in equations:
            free = _free_leaves(instance, written)
            if len(free) != 1 or not free[0].modelled or free[0].operator:
                continue  # the value of a choice follows from its test, and cannot be proposed
            rest, factor = written.without(free[0]), written.coefficient(free[0])
            if only_if_forced and abs(factor) != 1:
                continue
            if factor and not _free_leaves(instance, rest):
                gap = used.minus(instance.linear(rest)).times(1 if factor > 0 else -1)
                instance.values[free[0].number] = instance.atoms.floor_divided(gap, abs(factor))
                progress = True


def _free_leaves(instance: Substitution, value: Linear) -> list[Atom]:
    """The leaves under `value` that vary and have no value yet."""
    free: list[Atom] = []
    seen: set[int] = set()
    pending = list(value.atoms)
    while pending:
        atom = pending.pop()
        if atom.depth <= instance.kept or atom.number in instance.values or atom.number in seen:
            continue
        seen.add(atom.number)
        if not atom.operator or atom.condition is not None:
            free.append(atom)
        for operand in atom.operands:
            pending.extend(operand.atoms)
    return free
