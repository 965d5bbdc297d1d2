"""The dependence tester: the direction vectors of two accesses, in the user's terms.

It poses the basic system, and unless the GCD test refutes that, the directional and extended ones
on top of it. Loops are then named by id, witnesses by name, and imprecisions in words. For
`do i = 2, n; a(i) = a(i - 1)` it gives (<), carried by i, with the witness i = 2, i' = 3, n = 3.

Invariant: where a limit is reached, every direction is kept and marked as not proved.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.refinement import (
    DirectionSet,
    Parts,
    Refinement,
    Refiner,
    Request,
    any_vector,
)
from depana.dependence.stages import Stage
from depana.dependence.validation import Validator, unattained
from depana.dependence.vectors import DirectionVector, Solution
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts, RoutineFacts
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.linear import Atom
from depana.frontends.systems.attainability import Attainability
from depana.frontends.systems.basic import BACKWARD, FORWARD, BasicSystem, Subscripts, orders_left
from depana.frontends.systems.context import NestContext
from depana.frontends.systems.directional import DirectionalSystem, Level
from depana.frontends.systems.extended import ExtendedSystem
from depana.frontends.systems.nonlinear import Nonlinear
from depana.frontends.systems.slicing import Slicer

# A nest of more accesses gets less effort for each system, and least for what is only possible.
LARGE: Final = 100
HEAVY: Final = 120  # comparisons in its bounds and tests that make a nest large too
# For what one nest carries, and again for what it does not: solver calls times their variables.
MAX_WORK: Final = 2_000_000
MAX_POSED: Final = 200  # pairs whose systems are kept for further questions

_UNDECIDED: Final = Imprecision("undecided", "the solver could not decide it within its limits")
_PRODUCTS: Final = Imprecision(
    "nonlinear",
    "it depends on a product of variables",
    "state the ranges of the factors with --assume or a depana assume directive",
)
_FORALL: Final = Imprecision("forall", "a FORALL reads all its operands before it writes any")


@mypyc_attr(acyclic=True)
class _Test:
    """One system, and how hard to try it. What is not modelled varies to depth `imprecise_to`."""

    def __init__(
        self,
        system: ExtendedSystem,
        request: Request,
        parts: Parts,
        imprecise_to: int,
        why: Imprecision | None,
    ) -> None:
        self.system = system
        self.request = request
        self.imprecise_to = imprecise_to
        self.why = why
        self.parts = parts
        self.refinement: Refinement | None = None
        self.next: _Test | None = None  # of the same pair, with other loops in one iteration
        self._attainability: Attainability | None = None

    def attainability(self) -> Attainability:
        if self._attainability is None:
            self._attainability = Attainability(self.system)
        return self._attainability

    def would_prove(self, depth: int) -> bool:
        """Whether a solution proves a vector of that depth."""
        system = self.system
        return (
            self.imprecise_to < depth
            or (_runs_through(system, depth) and system.is_mere_data(depth))
        ) and self.attainability().proves(depth)


@mypyc_attr(acyclic=True)
class AccessPair:
    """Stands for all pairs of accesses that have its systems, and keeps what was found of them."""

    def __init__(
        self, one: Access, other: Access, subscripts: Subscripts, mirrored: bool, rough: bool
    ) -> None:
        self.one = one
        self.other = other
        self.subscripts = subscripts
        self.mirrored = mirrored
        self.rough = rough
        self.common = shared_depth(one.nest, other.nest)
        # By depth and order.
        self.found: list[list[DirectionVector] | None] = [None] * (2 * self.common + 2)
        self.test: _Test | None = None
        self.fails_gcd_test = False  # as far as is known


class Derivation:
    """How the tester decides a pair: the `stages` by level and direction, as `Refinement` has them.

    There are none where the GCD test refutes the basic system.
    """

    def __init__(self, system: ExtendedSystem, stages: dict[tuple[int, int], Stage]) -> None:
        self.system = system
        self.stages = stages


class DependenceTester:
    """Finds the vectors of accesses within one outermost loop."""

    def __init__(
        self, facts: RoutineFacts, outermost: LoopFacts, refiner: Refiner, ids: dict[LoopFacts, str]
    ) -> None:
        self.facts = facts
        self.context = NestContext(facts.atoms, facts.index_arrays, outermost)
        self.slicer = Slicer(self.context, facts.accesses[outermost.start : outermost.stop])
        self._is_large = outermost.stop - outermost.start > LARGE or self.slicer.weight > HEAVY
        self._work = [0, 0]
        self._refiner = refiner
        self.method = refiner.method
        self._ids = ids
        self._validator = Validator(facts, self.context, self.method, self._is_large)
        self._pairs: dict[tuple[object, ...], AccessPair] = {}
        self._posed: list[AccessPair] = []
        self._levels: dict[tuple[int, LoopFacts], list[Level]] = {}
        self._nonlinear = Nonlinear(facts.atoms)
        self._listed: dict[LoopFacts, tuple[list[LoopFacts], tuple[str, ...]]] = {}

    def system(
        self, one: Access, other: Access, subscripts: Subscripts, kept: int
    ) -> ExtendedSystem:
        return self._extended(BasicSystem(self.slicer, kept, one, other, subscripts))

    def _extended(self, basic: BasicSystem) -> ExtendedSystem:
        return ExtendedSystem(DirectionalSystem(basic, self._levels), self._nonlinear)

    def pair(
        self, one: Access, other: Access, subscripts: Subscripts, mirrored: bool, imprecise: bool
    ) -> AccessPair:
        """`imprecise`: whatever is found will be no more than possible."""
        rough = imprecise and self._is_large
        parts: list[object] = [one.nest[-1], other.nest[-1], mirrored, rough]
        if subscripts or not rough:
            parts.append(self.slicer.of(one.guard).tests)
            parts.append(self.slicer.of(other.guard).tests)
        for first, second in subscripts:
            parts.append(first.constant - second.constant)
            parts.append(first.terms())
            parts.append(second.terms())
        key = tuple(parts)
        pair = self._pairs.get(key)
        if pair is None:
            pair = self._pairs[key] = AccessPair(one, other, subscripts, mirrored, rough)
        return pair

    def vectors(self, pair: AccessPair, shallowest: int, deepest: int) -> list[DirectionVector]:
        """Those whose depth is in that range."""
        vectors: list[DirectionVector] = []
        for depth in range(shallowest, deepest + 1):
            vectors.extend(self.carried(pair, depth, True))
            if depth <= pair.common and not pair.mirrored:
                vectors.extend(self.carried(pair, depth, False))
        pair.test = None  # it is seldom asked for more, and cheapest to free while it is fresh
        return vectors

    def carried(self, pair: AccessPair, depth: int, forward: bool) -> list[DirectionVector]:
        """The vectors of that depth. `forward`: with the pair's first access as the source."""
        key = 2 * depth - 2 + forward
        vectors = pair.found[key]
        if vectors is None:
            if depth <= pair.common and not (
                orders_left(pair.subscripts, pair.one.nest[depth - 1])
                & (FORWARD if forward else BACKWARD)
            ):
                vectors = []
            elif pair.rough and not pair.subscripts:
                vectors = self._untested(pair, depth, forward, None)
            elif self._work[depth > pair.common] > self._most_work(pair, depth):
                vectors = self._untested(pair, depth, forward, _UNDECIDED)
            else:
                vectors = self._tested(pair, depth, forward)
            pair.found[key] = vectors
        return vectors

    def _most_work(self, pair: AccessPair, depth: int) -> int:
        """Some is kept for the loops right around both, which the outer ones would use up."""
        is_innermost = len(pair.one.nest) == len(pair.other.nest) == pair.common == depth
        return MAX_WORK + MAX_WORK // 4 if is_innermost else MAX_WORK

    def _basic(self, pair: AccessPair, kept: int) -> BasicSystem:
        return BasicSystem(self.slicer, kept, pair.one, pair.other, pair.subscripts)

    def _test(self, pair: AccessPair, depth: int) -> _Test | None:
        """One for all levels; or where products vary, one for each with those around it fixed.

        None if the GCD test refutes the basic system.
        """
        test = pair.test
        if test is None:
            basic = self._basic(pair, self.context.kept)
            if basic.fails_gcd_test():
                pair.fails_gcd_test = True
                return None
            if len(self._posed) >= MAX_POSED:
                self._posed.pop(0).test = None
            self._posed.append(pair)
            test = pair.test = self._new_test(pair, basic)
        while test.request.outermost_only and test.system.basic.kept != depth - 1:
            if test.next is None:
                test.next = self._new_test(pair, self._basic(pair, depth - 1))
            test = test.next
        return test

    def _new_test(self, pair: AccessPair, basic: BasicSystem) -> _Test:
        system, rough, kept = self._extended(basic), pair.rough, basic.kept
        imprecise_to, why = (0, None) if rough else self._deepest_imprecision(system)
        request = Request(kept > self.context.kept or system.has_varying_products(), pair.mirrored)
        if self._is_large:
            request.frugal, request.carriers_only = True, rough or why is not None
            request.hopeless = len(system.levels) + 1 if rough else max(0, imprecise_to - kept)
        if not request.carriers_only:
            request.free_levels = system.free_levels()
        return _Test(system, request, self._refiner.parts(system, request), imprecise_to, why)

    def _wants_point(self, pair: AccessPair, test: _Test, depth: int) -> bool:
        """Not if the vector is the same with or without one: no distance, proof or witness."""
        if pair.rough or not test.request.carriers_only:
            return not pair.rough
        is_forall = depth <= pair.common and pair.one.nest[depth - 1].statement.form == "forall"
        return is_forall or test.would_prove(depth)

    def _tested(self, pair: AccessPair, depth: int, forward: bool) -> list[DirectionVector]:
        test = None if pair.fails_gcd_test else self._test(pair, depth)
        if test is None:
            return []
        system, kept = test.system, test.system.basic.kept
        carrier, wants_point = depth - kept - 1, self._wants_point(pair, test, depth)
        key = 4 * carrier + 2 * wants_point + forward
        part = test.parts.get(key)
        if part is None:
            if test.refinement is None:
                test.refinement = Refinement(system, test.request, self.method)
            part = test.parts[key] = test.refinement.part(carrier, forward, wants_point)
        self._work[depth > pair.common] += part.work
        vectors: list[DirectionVector] = []
        for found in part.vectors:
            vector = self._vector(pair, kept, found)
            vector.imprecision = test.why
            self._add_evidence(vector, test, found)
            vectors.append(vector)
        return vectors

    def derivation(
        self, one: Access, other: Access, subscripts: Subscripts, imprecise: bool, loop: LoopFacts
    ) -> Derivation:
        """The test that tells what the loop carries, with its steps."""
        pair = AccessPair(one, other, subscripts, one is other, imprecise and self._is_large)
        test = self._test(pair, loop.depth)
        if test is None:
            system = self.system(one, other, subscripts, self.context.kept)
            if system.has_varying_products():
                system = self.system(one, other, subscripts, loop.depth - 1)
            return Derivation(system, {})
        refinement = Refinement(test.system, test.request, self.method, True)
        carrier = loop.depth - test.system.basic.kept - 1
        for forward in [True] if pair.mirrored else [True, False]:
            refinement.part(carrier, forward, self._wants_point(pair, test, loop.depth))
        return Derivation(test.system, refinement.tested or {})

    def _untested(
        self, pair: AccessPair, depth: int, forward: bool, why: Imprecision | None
    ) -> list[DirectionVector]:
        kept = self.context.kept
        found = any_vector(pair.common - kept, depth - kept - 1, forward)
        vector = self._vector(pair, kept, found)
        vector.imprecision = why
        return [vector]

    def _vector(self, pair: AccessPair, kept: int, found: DirectionSet) -> DirectionVector:
        depth, nest = kept + found.carrier + 1, pair.one.nest
        carrier = nest[depth - 1] if depth <= pair.common else None
        vector = DirectionVector(found.forward, depth, carrier, found.stage)
        # Across the turns of a hidden loop, the loops inside it have started anew.
        count = depth - 1 if carrier is not None and carrier.hidden else pair.common
        if count > 0:
            vector.shown, vector.loops = self._listed_to(nest[count - 1])
        if kept == 0 and len(vector.shown) == len(found.directions):
            vector.directions, vector.distances = found.directions, found.distances
            return vector
        places = [loop.depth - kept - 1 for loop in vector.shown]
        vector.directions = tuple([found.directions[k] if k >= 0 else "=" for k in places])
        vector.distances = tuple([found.distances[k] if k >= 0 else 0 for k in places])
        return vector

    def _listed_to(self, innermost: LoopFacts) -> tuple[list[LoopFacts], tuple[str, ...]]:
        listed = self._listed.get(innermost)
        if listed is None:
            shown = [loop for loop in innermost.nest if not loop.hidden]
            listed = self._listed[innermost] = shown, tuple([self._ids[loop] for loop in shown])
        return listed

    def _add_evidence(self, vector: DirectionVector, test: _Test, found: DirectionSet) -> None:
        system = test.system
        if found.point is None:
            vector.imprecision = vector.imprecision or (
                _PRODUCTS if system.products else _UNDECIDED
            )
            return
        if vector.carrier is not None and vector.carrier.statement.form == "forall":
            vector.imprecision = _FORALL
            return
        if vector.imprecision is None and (unsettled := test.attainability().unsettled) is not None:
            vector.imprecision = unattained(unsettled)
        vector.proven = test.would_prove(vector.depth)
        if vector.proven or vector.imprecision is None:
            vector.solution = Solution(self.facts, system, system.encoding, found.point)

    def validated(self, vector: DirectionVector, one: Access, other: Access) -> DirectionVector:
        return self._validator.validated(vector, one, other)

    def _deepest_imprecision(self, system: ExtendedSystem) -> tuple[int, Imprecision | None]:
        """What is not modelled within the nest, and the depth of the loop with which it varies."""
        depth, imprecision = self.context.kept, None
        atom = system.vaguest()
        if atom is not None and atom.depth > depth:
            depth, imprecision = atom.depth, _unknown_value(atom, system)
        for nest in (system.basic.one.nest, system.basic.other.nest):
            for position in range(self.context.kept, len(nest)):
                loop = nest[position]
                if not loop.regular and (loop.depth > depth or loop.index is atom):
                    line = loop.statement.place.line
                    message = f"how far the loop on line {line} runs is not known"
                    depth, imprecision = loop.depth, Imprecision("unknown-trip-count", message)
        return depth, imprecision


def _runs_through(system: ExtendedSystem, depth: int) -> bool:
    """Whether the loops from that depth on run all the iterations that the system gives them."""
    basic = system.basic
    return all(loop.regular or loop.depth < depth for loop in basic.one.nest) and all(
        loop.regular or loop.depth < depth for loop in basic.other.nest
    )


def _unknown_value(atom: Atom, system: ExtendedSystem) -> Imprecision:
    if system.has_in_subscripts(atom):
        what = atom.name or "a value"
        message = f"{what} in a subscript is not known from the indexes"
        return Imprecision("unknown-subscript", message, None, atom.missing)
    return unknown_condition(atom)


def unknown_condition(atom: Atom | None) -> Imprecision:
    what = atom.name if atom is not None and atom.name else "an earlier jump"
    message = f"whether both accesses take place depends on {what}"
    return Imprecision("unknown-condition", message, None, "" if atom is None else atom.missing)
