"""A view with its facts: the accesses of its statements, by construct."""

from __future__ import annotations

from functools import cached_property

from depana.dependence.refinement import Refiner
from depana.dependence.tester import DependenceTester
from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.guards import DEAD
from depana.frontends.flow.loops.privatization import Privatization
from depana.frontends.flow.memory.aliasing import NEVER, Footprint, overlap
from depana.frontends.flow.memory.footprint_index import FootprintIndex
from depana.frontends.symbolic.linear import Atom
from depana.frontends.traversal import statements_in
from depana.openmp.constructs import expressions_in
from depana.races.view.scopes import TEAMS, Purpose, Scope, Site, View

_UNREAL = (Purpose.BARRIER, Purpose.FORGET, Purpose.FORGET_ALIKE)
_THREAD_SETTINGS = ("omp_get_max_threads", "omp_set_num_threads")


class Unfolding:
    def __init__(
        self, view: View, facts: RoutineFacts, refiner: Refiner, untouched: set[ir.Variable]
    ) -> None:
        self.view = view
        self.facts = facts
        self.untouched = untouched  # they have their initial values when the routine starts
        self._refiner = refiner
        self._loops: dict[int, list[LoopFacts]] = {}  # one DO CONCURRENT may be several
        self._testers: dict[LoopFacts, DependenceTester] = {}
        self._ids = dict.fromkeys(facts.loops, "")
        self._by_variable: dict[LoopFacts, dict[ir.Variable | None, list[Access]]] = {}
        self.members = {each.member for each in view.scopes if each.member}
        self.sizes = {each.size for each in view.scopes if each.size}
        self.team_serials = {each.serial for each in view.scopes if each.role in TEAMS}
        self.has_tasks = any(each.is_deferred() for each in view.scopes)
        self.has_threadprivate = any(each.threadprivate for each in facts.variables)
        self.within: dict[Scope, list[Scope]] = {}  # each construct, and those in it
        for scope in view.scopes:
            for outer in scope.outward():
                self.within.setdefault(outer, []).append(scope)
        self.pointer_stores: dict[Scope, list[ir.Assign]] = {}  # likewise
        for store in facts.pointer_stores:
            site = view.sites.get(store.place.serial)
            for outer in site.scope.outward() if site else ():
                self.pointer_stores.setdefault(outer, []).append(store)
        for loop in facts.loops:
            if not loop.hidden:
                self._loops.setdefault(loop.statement.place.serial, []).append(loop)

    def site(self, place: ir.Place) -> Site:
        return self.view.sites[place.serial]

    def loop_of(self, scope: Scope) -> LoopFacts | None:
        """The marked loop, or the one over a team's members. None if it is never reached."""
        loops = self._loops.get(scope.serial)
        return loops[0] if loops and loops[0].domain is not DEAD else None

    def joined_loops(self, scope: Scope) -> list[LoopFacts]:
        serials = dict.fromkeys(scope.serials)
        return [loop for serial in serials for loop in self._loops.get(serial, ())]

    def accesses_in(self, loop: LoopFacts) -> list[Access]:
        """Those that the program makes."""
        accesses = self.facts.accesses[loop.start : loop.stop]
        return [each for each in accesses if self.site(each.place).purpose not in _UNREAL]

    def accesses_of(self, variable: ir.Variable, loop: LoopFacts) -> list[Access]:
        """Those of `accesses_in` that name it."""
        if loop not in self._by_variable:
            found = self._by_variable[loop] = {}
            for access in self.accesses_in(loop):
                found.setdefault(access.location.region.variable, []).append(access)
        return self._by_variable[loop].get(variable, [])

    def first_write(self, variable: ir.Variable) -> int:
        """The order of the first access that may give it a value; else one past the last."""
        footprint, (index, writes) = self.facts.footprint_of_variable(variable), self._first_writes
        for write in (writes[position] for position in index.near(footprint)):
            is_value = self.site(write.place).purpose is not Purpose.FORGET_ALIKE
            is_value = is_value or variable in self.view.broadcast
            if is_value and overlap(write.footprint, footprint) != NEVER:
                return write.order
        return len(self.facts.accesses)

    @cached_property
    def _first_writes(self) -> tuple[FootprintIndex, list[Access]]:
        index, firsts = FootprintIndex(), dict[tuple[Footprint, Purpose], Access]()
        for access in self.facts.accesses:
            if access.write and (purpose := self.site(access.place).purpose) is not Purpose.FORGET:
                firsts.setdefault((access.footprint, purpose), access)
        for footprint, _ in firsts:
            index.add(footprint)
        return index, list(firsts.values())

    @cached_property
    def privatization(self) -> Privatization:
        return Privatization(self.facts)

    @cached_property
    def thread_settings(self) -> list[ir.Opaque]:
        """The calls that ask or set how many threads there are to be."""
        parts = expressions_in(statements_in(self.facts.routine.body))
        return [p for p in parts if isinstance(p, ir.Opaque) and p.procedure in _THREAD_SETTINGS]

    def tester(self, loop: LoopFacts) -> DependenceTester:
        if loop not in self._testers:
            self._testers[loop] = DependenceTester(self.facts, loop, self._refiner, self._ids)
        return self._testers[loop]

    def statements_of(self, loop: LoopFacts) -> list[ir.Statement]:
        return list(statements_in(loop.statement.body))

    def is_set_by_team(self, atom: Atom) -> bool:
        """Whether it is loaded from storage that some team has written, with what is not known."""
        versions = [self.facts.versioned_by(a) for each in atom.operands for a in each.atoms]
        if not any(versions):
            return False
        is_bound = atom.operator.partition(" ")[0] in ("lbound", "size")
        written = {o for w in self._writes if w.reshapes or not is_bound for o in w.objects}
        return any(each and not written.isdisjoint(each.objects) for each in versions)

    @cached_property
    def _writes(self) -> set[Footprint]:
        loops = filter(None, (self.loop_of(each) for each in self.view.scopes if each.member))
        return {write for loop in loops for write in loop.writes}

    @cached_property
    def by_serial(self) -> dict[int, list[Access]]:
        found: dict[int, list[Access]] = {}
        for access in self.facts.accesses:
            found.setdefault(access.place.serial, []).append(access)
        return found
