"""The point that flow analysis has reached in a routine, and what it has found so far."""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.derivation.origins import Derivation
from depana.frontends.flow.derivation.transfers import Transfers
from depana.frontends.flow.effects import Summaries
from depana.frontends.flow.facts import (
    Access,
    CallPoint,
    Imprecision,
    LoopFacts,
    Obstacle,
    association_of,
)
from depana.frontends.flow.guards import DEAD, Guard, entry_guard
from depana.frontends.flow.index_arrays import IndexArrays
from depana.frontends.flow.interpreter.entry_facts import assume_what_callers_give
from depana.frontends.flow.interpreter.mod_ref import ModRef
from depana.frontends.flow.library_calls import Callees
from depana.frontends.flow.memory.aliasing import AbstractObject, Aliasing, Footprint
from depana.frontends.flow.memory.locations import Location, Region
from depana.frontends.flow.memory.store import Memory, SymbolicStore, blank_store
from depana.frontends.flow.prepass.scan import Scan
from depana.frontends.flow.truths import Truths
from depana.frontends.ir import Ref, Storage, Variable
from depana.frontends.symbolic.atoms import Atoms, type_limits
from depana.frontends.symbolic.formula import FALSE, TRUE, Formula
from depana.frontends.symbolic.linear import Linear
from depana.frontends.symbolic.proving import refutes

# Only the latest formulas of a long guard are used in a proof.
MAX_PROOF_FORMULAS: Final = 40
MAX_REQUIREMENTS: Final = 40


class InterpreterState:
    def __init__(self, scan: Scan, summaries: Summaries, assume_no_alias: bool) -> None:
        self.scan = scan
        self.routine = scan.routine
        self.atoms = Atoms()
        self.assume_no_alias = assume_no_alias
        self.index_arrays = IndexArrays()
        self.aliasing = Aliasing(scan)
        callees = Callees(scan.routine, summaries)
        self.derivation = Derivation(Transfers(scan, callees))
        self.derivation.transfers.mark_lent(self.aliasing)
        self.memory = Memory(self.atoms, self.aliasing, assume_no_alias)
        self.mod_ref = ModRef(scan, self.aliasing, callees)
        self.store = blank_store(entry_guard(self.atoms))
        assume_what_callers_give(scan, self.memory, self.store)
        self.place = scan.routine.place
        self.step = 0
        self.depth = 0
        self.nest: list[LoopFacts] = []
        self.recording = True  # off while looking ahead through a loop's body
        self.accesses: list[Access] = []
        self.loops: list[LoopFacts] = []
        self.calls: list[CallPoint] = []
        self.obstacles: list[tuple[Obstacle, Guard]] = []  # all that a caller must know of
        self.requirements: tuple[tuple[Guard, Formula], ...] = ()
        # The store just before each loop, and the DO indexes around it.
        self.loop_entries: dict[LoopFacts, tuple[SymbolicStore, dict[str, Linear]]] = {}
        self.error_paths: list[tuple[str, Guard]] = []
        self.truths = Truths()
        self._wholes: dict[str, Location] = {}  # of variables, by key
        self._everywhere = Location(Region("", "other data", []), [])

    def location_of(self, variable: Variable) -> Location:
        location = self._wholes.get(variable.key)
        if location is None:
            region = Region(variable.key, variable.name, [self.aliasing.storage_of(variable)])
            region.variable = variable
            location = self._wholes[variable.key] = Location(region, [])
        return location

    def unknown(self, name: str = "", missing: str = "") -> Linear:
        """A value that may differ each time control passes here."""
        atom = self.atoms.datum(self.depth, name)
        atom.missing = missing
        return atom.value

    def settled(self, values: list[Linear]) -> list[Linear]:
        """The values, any that varies within the statement replaced: it must not outlive it."""
        return [self.unknown() if value.depth() > self.depth else value for value in values]

    def clobber(self, writes: list[Footprint]) -> None:
        for footprint in writes:
            self.memory.clobber(self.store, footprint, self.depth)

    def proves(self, claim: Formula, about: Linear) -> bool:
        """Whether the claim holds here, the atoms of `about` being within their types."""
        if claim is TRUE or claim is FALSE:
            return claim is TRUE
        known = self.store.guard.since(None)[-MAX_PROOF_FORMULAS:]
        limits: list[Formula] = []
        for formula in known:
            limits.extend([type_limits(part.linear) for part in formula.conjuncts()])
        return refutes(limits + known, [claim.negation(), type_limits(about)])

    def require(self, formula: Formula) -> None:
        """Notes what a valid run meets here, such as a divisor that is not 0."""
        guard = self.store.guard
        if self.recording and guard is not DEAD and formula is not TRUE:
            self.requirements = (*self.requirements[-MAX_REQUIREMENTS:], (guard, formula))

    def spoil_index(self, index: Variable, callee: str) -> None:
        """A callee sets a DO loop's index, which no valid run does."""
        message = f"{callee} changes the index {index.name}, which Fortran does not allow"
        obstacle = Obstacle(self.place.line, Imprecision("shared-index", message), False)
        self.require(FALSE)
        for loop in self.nest:
            loop.obstacles.append(obstacle)

    def record(
        self, text: str, write: bool, location: Location, footprint: Footprint, indirect: bool
    ) -> Access | None:
        """Notes an access, unless it cannot take part in a dependence."""
        if not self.recording or self.store.guard is DEAD:
            return None
        variable = location.region.variable
        if variable is not None and not location.follows:
            if variable.storage is Storage.TEMPORARY or variable.constant:
                return None
            if variable.volatile:
                message = (
                    f"{variable.name} is volatile, asynchronous or a coarray, so order may matter"
                )
                self.obstruct(Imprecision("volatile", message), False)
            if self._is_own_index(variable, indirect):
                return None
        guard, order = self.store.guard, len(self.accesses)
        access = Access(order, self.place, text, write, location, footprint, guard, self.nest)
        access.indirect, access.step = indirect, self.step
        if location.follows:
            pointer = location.pointee().steps[-1]
            if not any(version.depth() for version in pointer.values):
                access.restricted = pointer.restricted
        self.accesses.append(access)
        return access

    def _is_own_index(self, variable: Variable, indirect: bool) -> bool:
        for loop in self.nest:
            index = loop.variable
            if index is not None and index.key == variable.key:
                if indirect:
                    message = f"{variable.name} is also used where a private copy would not be seen"
                    obstacle = Obstacle(
                        self.place.line, Imprecision("shared-index", message), False
                    )
                    for outer in loop.nest:
                        outer.obstacles.append(obstacle)
                return True
        return False

    def record_ref(self, ref: Ref, write: bool, location: Location) -> Access | None:
        if not self.recording:
            return None
        base, objects = ref.base, self.objects_at(location)
        footprint = self.aliasing.footprint_of(ref, objects)
        indirect = ref.indirect or not isinstance(base, Variable)
        access = self.record(ref.text, write, location, footprint, indirect)
        if access is not None:
            access.ref, access.association = ref, association_of(ref)
            if isinstance(base, Ref) and isinstance(base.base, Variable) and not base.path:
                self._note_restriction(access, base.base)
        return access

    def _note_restriction(self, access: Access, pointer: Variable) -> None:
        # A pointer declared inside a loop promises nothing across its iterations.
        if pointer.restrict and self.location_of(pointer).region.born == 0:
            access.restricted = pointer.key

    def objects_at(self, location: Location) -> list[AbstractObject]:
        return [self.aliasing.loaded] if location.follows else location.region.objects

    def record_everywhere(
        self, text: str, write: bool, footprint: Footprint, why: Imprecision
    ) -> None:
        access = self.record(text, write, self._everywhere, footprint, True)
        if access is not None:
            access.imprecision = why

    def note_error_path(self, promise: str, guard: Guard) -> None:
        self.error_paths.append((promise, guard))
        for loop in self.nest:
            loop.error_paths.append((promise, guard))

    def obstruct(self, what: Imprecision, certain: bool) -> None:
        """Notes something whose order matters to every loop around this point, and to callers."""
        if self.recording and self.store.guard is not DEAD:
            obstacle = Obstacle(self.place.line, what, certain, self.store.guard)
            obstacle.stops_program = what.code == "early-exit"  # no other exit reaches callers
            self.obstacles.append((obstacle, self.store.guard))
            for loop in self.nest:
                loop.obstacles.append(obstacle)
