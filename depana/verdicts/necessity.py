"""Whether a dependence that occurs also proves that a loop is serial.

A private copy takes away all dependences on a variable, so "no clause was found" is no proof. There
are two proofs. A read is *exposed*: in some run, nothing earlier in its iteration wrote its cell.
Or what the loop leaves in the variable is surely *needed* afterwards.

    do i = 1, n;  if (x(i) > 0) t = x(i);  y(i) = t        exposed where x(i) <= 0: serial
    do i = 1, n;  call fill(w, i);  y(i) = sum(w)          perhaps all of w is filled: unknown

Invariant: where neither is shown, the dependence is an imprecision and not a proof.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.graph import Conflict
from depana.dependence.query import DependenceQuery, Occurrence
from depana.dependence.tester import DependenceTester
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.flow.loops.privatization import OUTLIVES, Privatization
from depana.frontends.flow.memory.aliasing import MAY, Footprint, overlap
from depana.frontends.flow.memory.footprint_index import FootprintIndex
from depana.frontends.flow.memory.locations import Region
from depana.frontends.flow.prepass.headings import stepped_by_arithmetic
from depana.frontends.ir import Storage, Variable
from depana.frontends.symbolic.formula import FALSE, Formula, all_of, any_of, below, equal
from depana.frontends.symbolic.linear import Atom, Linear
from depana.frontends.symbolic.proving import contradictory, refutes
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.systems.directional import Level
from depana.frontends.systems.matching import match

MAX_WRITES: Final = 32
MAX_SEARCHES: Final = 12  # for one loop


class _Writes:
    """Those of one loop."""

    def __init__(self, writes: list[Access]) -> None:
        self.steps = {(write.location.region, write.step) for write in writes}
        self._named: dict[Region, list[Access]] = {}
        self._by_footprint: dict[Footprint, list[Access]] = {}
        self._near: dict[tuple[Region, Footprint], list[Access]] = {}
        for write in writes:
            self._by_footprint.setdefault(write.footprint, []).append(write)
            if not write.location.follows:
                self._named.setdefault(write.location.region, []).append(write)
        self._index = FootprintIndex(self._by_footprint)

    def near(self, read: Access) -> list[Access]:
        """Those of its variable, by that name or another, in order."""
        key = (read.location.region, read.footprint)
        if key not in self._near:
            found = {write.order: write for write in self._named.get(read.location.region, [])}
            for footprint in self._index.neighbours(read.footprint):
                if overlap(footprint, read.footprint) == MAY:
                    found.update({write.order: write for write in self._by_footprint[footprint]})
            self._near[key] = [found[order] for order in sorted(found)]
        return self._near[key]


class Necessity:
    def __init__(
        self, loop: LoopFacts, tester: DependenceTester, privatization: Privatization
    ) -> None:
        self._loop = loop
        self._tester = tester
        self._facts = tester.facts
        self._privatization = privatization
        self._heading = stepped_by_arithmetic(loop.statement) if loop.variable is None else set()
        self._gaps: dict[Conflict, Imprecision | None] = {}
        self._needed: dict[str, bool] = {}
        self._statuses: dict[str, int] = {}
        self._reading_unset: dict[str, set[int]] = {}  # the steps, by a variable's key
        self._searches = 0
        self._writes: _Writes | None = None
        self._before: dict[Access, list[Access]] = {}

    def gap(self, conflict: Conflict) -> Imprecision | None:
        """What keeps a dependence that is known to occur from being a proof."""
        if conflict not in self._gaps:
            self._gaps[conflict] = self._gap(conflict, False)
        return self._gaps[conflict]

    def could_prove(self, hope: Conflict) -> bool:
        """Whether it, or a like one with later accesses, may have no gap. Nothing is solved."""
        return self._gap(hope, True) is None

    def _gap(self, conflict: Conflict, is_hope: bool) -> Imprecision | None:
        location = conflict.source.location
        variable = location.region.variable
        if variable is None or location.follows:
            return None  # no clause copies what a pointer points to
        name = variable.name
        if variable.key in self._heading:
            return Imprecision("uncounted", f"the way in which {name} counts is not recognised")
        if self.is_needed(variable):
            return None
        is_output = conflict.source.write and conflict.sink.write
        if is_output and self._status(variable) != OUTLIVES:
            return Imprecision("perhaps-private", f"{name} may well be only scratch")
        if self._status(variable) == OUTLIVES:
            message = f"{name} could be private unless it is needed after the loop, as it may be"
            advice = f"if it is only scratch, declare {name} inside the loop"
            return Imprecision("perhaps-live", message, advice)
        if not self._may_need_unset_value(conflict, variable) and (
            self._may_be_exposed(conflict) if is_hope else self._is_exposed(conflict)
        ):
            return None
        return Imprecision("perhaps-private", f"each iteration may well set {name} before reading")

    def _status(self, variable: Variable) -> int:
        if variable.key not in self._statuses:
            self._statuses[variable.key] = self._privatization.status(variable, self._loop)
        return self._statuses[variable.key]

    # What is needed after the loop

    def is_needed(self, variable: Variable) -> bool:
        if variable.key not in self._needed:
            self._needed[variable.key] = self._is_result(variable)
        return self._needed[variable.key]

    def _is_result(self, variable: Variable) -> bool:
        """Whether it is surely read later, and no one iteration is the one to set all of it."""
        loop, privatization = self._loop, self._privatization
        accesses = privatization.accesses(variable, loop)
        is_given = variable.storage in (Storage.REFERENCE, Storage.RESULT)
        is_global = variable.storage is Storage.GLOBAL
        if all(each.write or each.shape_only for each in accesses):
            return is_given or is_global or self._is_read_next(variable)
        writes = [each for each in accesses if each.write]
        is_array = bool(variable.dimensions) and all(each.imprecision is None for each in writes)
        if is_array and any(map(self._moves_on, writes)):
            return is_given or is_global or self._is_read_next(variable)
        # It is read and written in one place each time, as scratch is.
        is_seen = is_given or (is_global and is_array and variable.is_external)
        if not (is_seen or self._is_read_next(variable)):
            return False
        if is_array and not any(self._may_fill(each) for each in writes):
            return True
        return self._status(variable) == OUTLIVES

    def _moves_on(self, write: Access) -> bool:
        return any(value.coefficient(self._loop.index) for value in write.location.values())

    def _may_fill(self, write: Access) -> bool:
        """Whether it may run through every dimension to its declared end."""
        known = write.guard.since(self._loop.nest[0].entry)
        for step in write.location.steps[:1]:
            for value, axis in zip(step.values, step.axes, strict=False):
                high = axis.high()
                if high is None or value.depth() <= self._loop.depth:
                    return False
                if not refutes(known, [below(high, value)]) or refutes(known, [equal(value, high)]):
                    return False
        return True

    def _is_read_next(self, variable: Variable) -> bool:
        """Whether the first use of it after the loop is a read that surely takes place as told."""
        access = self._privatization.next_use(variable, self._loop)
        return access is not None and not (access.write or access.fresh or access.imprecision)

    # Exposed reads

    def _may_need_unset_value(self, conflict: Conflict, variable: Variable) -> bool:
        """Of a scalar that gets its first value in the loop: whether the source may find none.

        In `if (on) t = x(i);  t = t + 1`, only a run that is not valid carries t.
        """
        loop, source = self._loop, conflict.source
        if variable.storage is not Storage.LOCAL or variable.dimensions or loop.depth > 1:
            return False
        if variable.key not in self._reading_unset:
            accesses = self._privatization.accesses(variable, loop)
            reading = {each.step for each in accesses if not each.write}
            is_set = any(each.write and each.step not in reading for each in accesses)
            is_first = is_set and not self._privatization.may_be_set_before(variable, loop)
            self._reading_unset[variable.key] = reading if is_first else set()
        return source.step in self._reading_unset[variable.key] and not source.location.steps

    def _may_be_exposed(self, hope: Conflict) -> bool:
        """Not if it is past the limits of the search. A later read has no fewer writes before."""
        count = len(self._writes_before(hope.sink if hope.source.write else hope.source))
        return count == 0 or (count <= MAX_WRITES and self._searches < MAX_SEARCHES)

    def _is_exposed(self, conflict: Conflict) -> bool:
        read = conflict.sink if conflict.source.write else conflict.source
        if read.fresh:
            return False
        is_summed_up = read.ref is None and any(
            each.depth() > len(read.nest) for each in read.location.values()
        )
        if is_summed_up and (read.location.region, read.step) in self._all_writes().steps:
            return False  # a summary does not keep the order of a callee's accesses
        writes = self._writes_before(read)
        if not writes:
            return True
        self._searches += 1
        if len(writes) > MAX_WRITES or self._searches > MAX_SEARCHES:
            return False
        query = DependenceQuery(self._tester, conflict)
        system, entry = query.system, self._loop.entry
        copy = system.basic.copy
        guards = conflict.source.guard.since(entry)
        guards += [copy.formula(each) for each in conflict.sink.guard.since(entry)]
        # Those without loops of their own are ruled out in the search, and the rest are checked.
        misses = [
            self._hit(write, read, len(write.nest), None).negation()
            for write in writes
            if write.order < read.order and shared_depth(write.nest, read.nest) == len(write.nest)
            if not any(value.depth() > len(write.nest) for value in write.location.values())
        ]
        if _rest_on_one_datum(misses + read.guard.since(self._loop.domain)):
            return False
        at_read = copy if read is conflict.sink else Substitution(self._facts.atoms, 1 << 20)
        inner = read.nest[self._loop.depth :]
        firsts = [equal(each.index.value, each.first) for each in inner]
        lasts = [equal(each.index.value, _last(each)) for each in inner]
        for wish in [firsts, lasts, []] if inner else [[]]:
            found = query.find(guards + [at_read.formula(each) for each in misses + wish])
            if found.point is not None and self._is_first_use(read, writes, at_read, found):
                return True
        return False

    def _writes_before(self, read: Access) -> list[Access]:
        """Those that may come first in an iteration, but for any that a quick look rules out.

        Of more than MAX_WRITES, only the first are given.
        """
        if read in self._before:
            return self._before[read]
        loop, region = self._loop, read.location.region
        found = self._before[read] = list[Access]()
        for write in self._all_writes().near(read):
            is_inner = shared_depth(write.nest, read.nest) > loop.depth
            if not is_inner and (write.order > read.order or _are_one_step(write, read)):
                continue
            is_named = write.location.region is region and not write.location.follows
            if not is_named or self._may_meet(write, read):
                found.append(write)
            if len(found) > MAX_WRITES:
                break
        return found

    def _all_writes(self) -> _Writes:
        if self._writes is None:
            accesses = self._facts.accesses[self._loop.start : self._loop.stop]
            self._writes = _Writes([each for each in accesses if each.write])
        return self._writes

    def _may_meet(self, write: Access, read: Access) -> bool:
        """Not if they are a fixed distance apart, or in one place where the read comes first."""
        pairs = self._subscripts(write, read)
        if pairs is None:
            return False
        depth = self._loop.depth
        for written, used in pairs:
            gap = written.minus(used)
            if not gap.atoms and gap.constant and written.depth() <= depth:
                return False
        if write.order < read.order and not _are_one_step(write, read):
            return True
        same = [used for written, used in pairs if written.same(used)]
        return not all(
            any(_is_own_subscript(value, each.index, depth) for value in same)
            for each in read.nest[depth : shared_depth(write.nest, read.nest)]
        )

    def _subscripts(self, write: Access, read: Access) -> list[tuple[Linear, Linear]] | None:
        if write.location.region is not read.location.region or write.location.follows:
            return []
        row_major = self._facts.routine.conventions.row_major
        found = match(self._facts.atoms, write.location, read.location, row_major)
        return None if found is None else found.pairs

    def _hit(self, write: Access, read: Access, kept: int, carrier: LoopFacts | None) -> Formula:
        """That an instance of the write, in the read's iteration of `kept` loops, sets its cell."""
        pairs = self._subscripts(write, read)
        if pairs is None:
            return FALSE
        copy = Substitution(self._facts.atoms, kept)
        parts = [copy.formula(each) for each in write.guard.since(self._loop.domain)]
        parts += [equal(copy.linear(written), used) for written, used in pairs]
        if carrier is not None:
            parts.append(Level(carrier, copy).earlier)
        return all_of(parts)

    def _is_first_use(
        self, read: Access, writes: list[Access], at_read: Substitution, found: Occurrence
    ) -> bool:
        hits: list[Formula] = []
        for write in writes:
            common = shared_depth(write.nest, read.nest)
            if write.order < read.order and not _are_one_step(write, read):
                hits.append(self._hit(write, read, common, None))
            for inner in read.nest[self._loop.depth : common]:
                hits.append(self._hit(write, read, inner.depth - 1, inner))
        return contradictory([*found.as_equations(), at_read.formula(any_of(hits))])


def _are_one_step(write: Access, read: Access) -> bool:
    return write.step == read.step and not write.counts


def _is_own_subscript(value: Linear, index: Atom, depth: int) -> bool:
    """Whether it has another value in each iteration of that index's loop."""
    return value.coefficient(index) != 0 and value.without(index).depth() <= depth


def _last(loop: LoopFacts) -> Linear:
    return (loop.index.high if loop.sign > 0 else loop.index.low) or loop.index.value


def _rest_on_one_datum(formulas: list[Formula]) -> bool:
    """Whether two tests share data, as `x > 0` and `x > 1` do, and so may not go as they like."""
    atoms: dict[int, Atom] = {}
    for formula in formulas:
        formula.collect_atoms(atoms)
    owners: dict[int, Atom] = {}
    for test in atoms.values():
        pending, seen = [] if test.modelled else [test], set[int]()
        while pending:
            atom = pending.pop()
            if atom.is_data and atom.number not in seen:
                seen.add(atom.number)
                if owners.setdefault(atom.number, test) is not test:
                    return True
                if not atom.is_load:
                    pending.extend([each for operand in atom.operands for each in operand.atoms])
    return False
