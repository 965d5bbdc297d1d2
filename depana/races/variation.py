"""Which values differ between the members of a team.

Vocabulary: a loop is in *lockstep* if it holds a barrier or a worksharing construct, so that all
members run the same iterations of it. An atom is *uniform* if all members that are in the same
iterations of the lockstep loops have one value for it. Storage is *tainted* if it may hold a value
that is not. In

    k = n + step;  m = k + omp_get_thread_num()

`k` is uniform, though each thread has its own, and `m` is not.

Invariant: only what is shown to be uniform is taken to be.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.memory.aliasing import EVERYTHING, AbstractObject
from depana.frontends.symbolic.formula import Formula, collect_atoms
from depana.frontends.symbolic.linear import Atom, Linear
from depana.frontends.traversal import blocks_of, statements_in
from depana.openmp import library
from depana.openmp.constructs import expressions_in
from depana.races.ownership import Ownership
from depana.races.view.scopes import TEAMS, Purpose, Role, Scope

_DIVIDING = (Role.ONE, Role.EXCLUSIVE, Role.TASK, *TEAMS)
_NUMBERS = (library.THREAD_NUMBER, library.TEAM_NUMBER)
# The same for all threads of a team.
_SETTINGS = frozenset(
    ("omp_get_num_threads", "omp_get_max_threads", "omp_get_num_procs", "omp_get_num_teams")
)


class Variation:
    def __init__(self, ownership: Ownership) -> None:
        self._ownership, self._unfolding = ownership, ownership.unfolding
        self._facts, self._team, self._loop = self._unfolding.facts, ownership.team, ownership.loop
        self._uniform: dict[int, bool] = {}
        self._personal: dict[int, bool] = {}
        self.lockstep = self._lockstep()
        self._indexes = {loop.index.number: loop for loop in self.lockstep}
        self._counts = {atom.number for loop in self.lockstep for atom in _own_count(loop)}
        # What one thread allocates, the others can only have been told of.
        self._told = {
            atom.number
            for access in self._unfolding.accesses_in(self._loop)
            if (objects := access.location.region.objects)
            if ownership.allocated_by_one.issuperset(objects)
            for atom in access.location.region.address.atoms
        }

    def _lockstep(self) -> set[LoopFacts]:
        unfolding, team, nests = self._unfolding, self._team, list[list[LoopFacts]]()
        for access in self._facts.accesses[self._loop.start : self._loop.stop]:
            site = unfolding.site(access.place)
            inside = list(site.scope.outward(team))
            if site.scope.team() is team and (site.purpose is Purpose.BARRIER or site.unseen):
                nests.append(access.nest if not any(s.role is Role.ONE for s in inside) else [])
            # Each run of a `single` may fall to another thread.
            unit = next((s for s in inside[::-1] if s.role is Role.ONE and s.team() is team), None)
            if unit is not None and not unit.is_primary():
                nests.append([each for each in access.nest if not self._is_in(each, unit)])
        for scope in unfolding.within.get(team, ()):
            if team in scope.teams and (loop := unfolding.loop_of(scope)) is not None:
                nests.append(loop.nest[:-1])
        found: set[LoopFacts] = set()
        for nest in nests:
            for loop in nest[self._loop.depth :]:
                if loop.statement.place.serial in unfolding.team_serials:
                    break
                found.add(loop)
        return found

    def _is_in(self, loop: LoopFacts, scope: Scope) -> bool:
        site = self._unfolding.view.sites.get(loop.statement.place.serial)
        return site is not None and scope in site.scope.outward()

    # Atoms

    def is_uniform(self, atom: Atom) -> bool:
        if atom.depth < self._loop.depth:
            return True
        if atom.number not in self._uniform:
            self._uniform[atom.number] = self._is_uniform(atom)
        return self._uniform[atom.number]

    def _is_uniform(self, atom: Atom) -> bool:
        if atom.operator:
            return all(map(self.is_uniform, _operands(atom)))
        if (loop := self._indexes.get(atom.number)) is not None:
            return all(map(self.is_uniform, loop.first.atoms + loop.step.atoms))
        written = self._facts.versioned_by(atom)
        if written is None:
            return atom.number in self._counts or atom.number in self._told
        return self._is_unseen_alike if written.reach else self._tainted.isdisjoint(written.objects)

    @cached_property
    def _is_unseen_alike(self) -> bool:
        """Whether all read the same of what unseen code writes. Own storage is dated apart."""
        scopes = self._unfolding.within.get(self._team, ())
        takes_turns = self._team.hidden_order or any(s.role is Role.EXCLUSIVE for s in scopes)
        return not (takes_turns or self._unfolding.has_threadprivate)

    def varies_within(self, atoms: Iterable[Atom], depth: int) -> bool:
        """Whether one rests on a value that differs between members, but not inside that depth."""
        pending, seen = list(atoms), set[int]()
        while pending:
            atom = pending.pop()
            if atom.number in seen or atom.depth < self._loop.depth:
                continue
            seen.add(atom.number)
            if atom.depth <= depth and not self.is_uniform(atom):
                return True
            if atom.depth > depth:
                pending += _operands(atom) + _defining(atom)
        return False

    def is_personal(self, atom: Atom) -> bool:
        """Whether it may be computed from which thread this is, and so is not free to choose."""
        if atom.depth < self._loop.depth:
            return False
        if atom.number not in self._personal:
            written = self._facts.versioned_by(atom)
            found = written is not None and not self._from_number.isdisjoint(written.objects)
            self._personal[atom.number] = found or any(
                each is self._loop.index or self.is_personal(each) for each in _operands(atom)
            )
        return self._personal[atom.number]

    def atoms_of(self, access: Access) -> list[Atom]:
        """Those that decide which cells it touches, and whether it does."""
        within = access.location.region.within  # the section that a Fortran pointer views
        values = access.location.values() + ([] if within is None else within.values())
        return atoms_in(values, access.guard.since(self._loop.domain))

    # Storage

    @cached_property
    def _tainted(self) -> set[AbstractObject]:
        return self._spread(by_number_only=False)

    @cached_property
    def _from_number(self) -> set[AbstractObject]:
        return self._spread(by_number_only=True)

    def has_uniform_arguments(self, statement: ir.Statement) -> bool:
        """As far as they may be subscripts: integers, truth values and addresses."""
        values = [
            argument.value
            for part in expressions_in([statement])
            if isinstance(part, ir.Call)
            for argument in part.arguments
        ]
        kinds = (ir.Kind.REAL, ir.Kind.COMPLEX, ir.Kind.TEXT)
        for part in expressions_in([ir.Evaluate(statement.place, each) for each in values]):
            if isinstance(part, ir.Opaque) and part.procedure not in _SETTINGS:
                return False
            ref = part if isinstance(part, ir.Ref) and part.type.kind not in kinds else None
            if ref and not self._tainted.isdisjoint(self._facts.footprint_of(ref).objects):
                return False
        return True

    def _spread(self, by_number_only: bool) -> set[AbstractObject]:
        facts, teams = self._facts, self._unfolding.within.get(self._team, ())
        found = {facts.storage_of(each.member) for each in teams if each.member}
        rules: list[tuple[set[AbstractObject], set[AbstractObject]]] = []
        statements = self._unfolding.statements_of(self._loop)
        written = {each: self._written_by(each) for each in statements}
        everything = set[AbstractObject]().union(*written.values())
        for statement in statements:
            inside = list(statements_in((statement,))) if blocks_of(statement) else [statement]
            results = set[AbstractObject]().union(*(written[each] for each in inside))
            if not by_number_only and self._leaves_common_code(statement, inside):
                results = everything
            if self._is_source(statement, by_number_only):
                found |= results if self._has_own_value(statement) else written[statement]
            rules.append((self._read_by(statement), results))
        accesses = self._unfolding.accesses_in(self._loop)
        if not by_number_only and any(each.write and each.footprint.reach for each in accesses):
            reach = max(each.footprint.reach for each in accesses)
            own = filter(self._ownership.is_made_inside, everything | self._objects_of(accesses))
            found.update(each for each in own if each.escaped or each.shared or reach == EVERYTHING)
        size = 0
        while size < len(found):
            size = len(found)
            for reads, results in rules:
                if not reads.isdisjoint(found):
                    found |= results
        return found

    def _objects_of(self, accesses: list[Access]) -> set[AbstractObject]:
        return {obj for each in accesses for obj in each.footprint.objects}

    def _leaves_common_code(self, statement: ir.Statement, inside: list[ir.Statement]) -> bool:
        """Whether it may jump out of itself, in code that all members run."""
        labels = {each.name for each in inside if isinstance(each, ir.Label)}
        jumps = any(isinstance(each, ir.Jump) and each.label not in labels for each in inside)
        return jumps and not self._is_divided(statement)

    def _is_divided(self, statement: ir.Statement) -> bool:
        scopes = self._unfolding.site(statement.place).scope.outward(self._team)
        return any(each.role in _DIVIDING or each.teams for each in scopes)

    def _has_own_value(self, statement: ir.Statement) -> bool:
        return any(
            (isinstance(part, ir.Opaque) and part.procedure not in _SETTINGS)
            or (isinstance(part, ir.Operation) and part.operator == "allocate")
            for part in expressions_in([statement])
        )

    def _is_source(self, statement: ir.Statement, by_number_only: bool) -> bool:
        site = self._unfolding.site(statement.place)
        if by_number_only:
            parts = list(expressions_in([statement]))
            if site.purpose is Purpose.FORGET:
                return any(_is_threadprivate(each) for each in parts)
            return any(isinstance(p, ir.Opaque) and p.procedure in _NUMBERS for p in parts)
        if site.purpose is Purpose.FORGET_ALIKE:
            return False
        return self._is_divided(statement) or self._has_own_value(statement)

    def _read_by(self, statement: ir.Statement) -> set[AbstractObject]:
        if self._unfolding.site(statement.place).purpose is Purpose.FORGET_ALIKE:
            return set()
        target = statement.target if isinstance(statement, ir.Assign) else None
        refs = [p for p in expressions_in([statement]) if isinstance(p, ir.Ref) and p is not target]
        footprints = [self._facts.footprint_of(each) for each in refs]
        footprints += [each.footprint for each in self._by_callees(statement) if not each.write]
        return {obj for each in footprints for obj in each.objects}

    def _written_by(self, statement: ir.Statement) -> set[AbstractObject]:
        """Of shared storage only what members write in turn, since else all read the same."""
        refs = [statement.target] if isinstance(statement, ir.Assign) else []
        refs += [statement.index] if isinstance(statement, ir.Do) else []
        for part in expressions_in([statement]):
            refs += [*part.writes, *part.defines] if isinstance(part, ir.Opaque) else []
        footprints = [self._facts.footprint_of(each) for each in refs]
        footprints += [each.footprint for each in self._by_callees(statement) if each.write]
        objects = {obj for each in footprints for obj in each.objects}
        scopes = list(self._unfolding.site(statement.place).scope.outward(self._team))
        is_atomic = any(each.type.atomic for each in refs)
        if is_atomic or self._team.hidden_order or any(s.role is Role.EXCLUSIVE for s in scopes):
            return objects
        is_by_one = any(each.role is Role.ONE for each in scopes)
        sent = self._unfolding.view.broadcast if is_by_one else []
        return {o for o in objects if self._ownership.is_made_inside(o) and o.variable not in sent}

    def _by_callees(self, statement: ir.Statement) -> list[Access]:
        if not any(isinstance(part, ir.Call) for part in expressions_in([statement])):
            return []
        return [a for a in self._unfolding.by_serial.get(statement.place.serial, ()) if not a.ref]


def atoms_in(values: Iterable[Linear], formulas: Iterable[Formula]) -> list[Atom]:
    found: dict[int, Atom] = {}
    for value in values:
        collect_atoms(value, found)
    for formula in formulas:
        formula.collect_atoms(found)
    return list(found.values())


def _operands(atom: Atom) -> list[Atom]:
    conditions = [] if atom.condition is None else [atom.condition]
    return [each for operand in atom.operands for each in operand.atoms] + atoms_in((), conditions)


def _defining(atom: Atom) -> list[Atom]:
    return [] if atom.definition is None else atoms_in((), [atom.definition])


def _own_count(loop: LoopFacts) -> list[Atom]:
    return [
        atom for atom in loop.count.atoms if atom.depth == loop.depth and atom is not loop.index
    ]


def _is_threadprivate(expr: ir.Expr) -> bool:
    return (
        isinstance(expr, ir.Ref) and isinstance(expr.base, ir.Variable) and expr.base.threadprivate
    )
