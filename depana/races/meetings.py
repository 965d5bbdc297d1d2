"""Whether two members of a team can touch one cell at once, and whether that is proved.

The second member has a copy of each atom that varies, with the loops or with the member. For
`w(k + thread)` against itself, with a uniform `k`, the system is

    k + thread = k' + thread',   k = k',   thread /= thread'

and has no solution. Invariant: a meeting that is `None` is proved not to occur, and one with a
witness is proved to.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from depana.dependence.alias_cases import AliasCase, AliasCases
from depana.dependence.graph import Conflict, DependenceEdge
from depana.dependence.pairing import Endpoint
from depana.dependence.query import DependenceQuery, Occurrence
from depana.dependence.tester import unknown_condition
from depana.dependence.vectors import DirectionVector
from depana.frontends import ir
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts
from depana.frontends.flow.memory.aliasing import NEVER, overlap
from depana.frontends.symbolic.agreement import agreements
from depana.frontends.symbolic.atoms import VALUE_OF
from depana.frontends.symbolic.formula import Formula, below, equal
from depana.frontends.symbolic.linear import ZERO, Atom
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.systems.attainability import Attainability
from depana.frontends.systems.extended import ExtendedSystem
from depana.frontends.systems.validity import within_bounds
from depana.openmp.ranges import known_at
from depana.races.barriers import Way
from depana.races.tables import listed_meeting
from depana.races.unfolding import Unfolding
from depana.races.variation import Variation, atoms_in
from depana.results import Witness

# What holds of the two instances, given the names of the second's atoms. The first list is sure;
# a proof needs the second too.
Demands = Callable[[Substitution], tuple[list[Formula], list[Formula]]]

_UNDECIDED = Imprecision("undecided", "the solver found no two instances that do")
_MOVING = Imprecision("sharing", "where a pointer points may depend on the thread")
_WAITS = Imprecision("no-barrier", "whether a barrier always lies between them is not known")


@dataclass(frozen=True, slots=True)
class Meeting:
    """It has a witness, or else a doubt."""

    source: Access
    sink: Access
    case: AliasCase
    witness: Witness | None = None
    doubt: Imprecision | None = None


class Meetings:
    """`loop` is the one over the members, or the marked one if nothing else tells them apart."""

    def __init__(
        self,
        unfolding: Unfolding,
        loop: LoopFacts,
        variation: Variation | None,
        given: list[Formula],
    ) -> None:
        self._unfolding, self._facts = unfolding, unfolding.facts
        self._loop, self._variation, self._given = loop, variation, given
        self._cases = AliasCases(unfolding.facts)

    def carried(self, conflict: Conflict, loop: LoopFacts, demands: Demands) -> Meeting | None:
        """For a dependence that a marked loop carries, between accesses with uniform values."""
        query = DependenceQuery(self._unfolding.tester(loop), conflict)
        doubt = None if conflict.proven else conflict.imprecision() or _UNDECIDED
        sure, wished = demands(query.system.basic.copy)
        listed = listed_meeting(query.system, self._facts.index_arrays, self._unfolding.untouched)
        if listed is not None:
            sure, wished = [*sure, listed[0]], [*wished, listed[1]]
            ends = (conflict.source, conflict.sink)
            is_regular = all(each.regular for end in ends for each in end.nest[loop.depth - 1 :])
            is_plain = not any(each.caveat for each in conflict.ends)
            if listed[2] and is_regular and is_plain:
                doubt = ends[0].imprecision or ends[1].imprecision or conflict.case.imprecision
        if doubt is not None and doubt.code == "unknown-subscript":
            own = self._thread_value(query.system, conflict.source, conflict.sink, loop.depth - 1)
            doubt = own if own is not None and own.code == "thread-value" else doubt
        if doubt is not None and not (sure or self._given):
            return Meeting(conflict.source, conflict.sink, conflict.case, None, doubt)
        return self._solved(query, conflict, loop.depth - 1, sure, wished, doubt)

    def between(self, one: Access, other: Access, way: Way, demands: Demands) -> Meeting | None:
        """For any two accesses of the team. A proved meeting is preferred."""
        relation, variation = overlap(one.footprint, other.footprint), self._variation
        assert variation is not None
        if relation == NEVER:
            return None
        addresses = [v for each in (one, other) for v in each.location.pointee().values()]
        moves = variation.varies_within(atoms_in(addresses, ()), way.same)
        depth = self._loop.depth if moves else way.same + 1
        cases = self._cases.between(one, other, relation)
        cases = [each for each in cases if each.shallowest <= depth <= each.deepest]
        if not cases and max(one.born, other.born) >= self._loop.depth:
            # It is new in each thread, or in each iteration, but others were told its address.
            is_new = way.carrier is not None and min(one.born, other.born) > way.same and not moves
            cases = [] if is_new else self._of_told_storage(one, other, relation)
        found = (self._in_case(one, other, case, way, demands) for case in cases)
        return max(filter(None, found), key=lambda each: each.doubt is None, default=None)

    def _of_told_storage(self, one: Access, other: Access, relation: int) -> list[AliasCase]:
        cases = self._cases.between(one, other, relation)
        return [AliasCase(each.subscripts, each.imprecision or _MOVING) for each in cases]

    def _in_case(
        self, one: Access, other: Access, case: AliasCase, way: Way, demands: Demands
    ) -> Meeting | None:
        team, variation = self._loop, self._variation
        assert variation is not None
        pairs = case.subscripts or []
        if any(
            not (gap := a.minus(b)).atoms and gap.constant and a.depth() < team.depth
            for a, b in pairs
        ):
            return None
        varies = variation.varies_within(
            variation.atoms_of(one) + variation.atoms_of(other), way.same
        )
        kept = team.depth - 1 if varies else way.same
        tester = self._unfolding.tester(team)
        edge = DependenceEdge(DirectionVector(True, kept + 1, None, ""), case)
        conflict = Conflict(Endpoint(one, tester), Endpoint(other, tester), edge)
        query = DependenceQuery(tester, conflict, kept)
        system, copy = query.system, query.system.basic.copy
        if system.basic.fails_gcd_test():
            return None
        sure, wished = demands(copy)
        sure += way.first + [copy.formula(each) for each in way.second]
        if way.carrier is not None:
            count = way.carrier.count
            adjacent = equal(count.shifted(1), copy.linear(count))
            sure.append(adjacent if way.is_adjacent else below(count, copy.linear(count)))
            wished += [adjacent] * way.may_wait_between
        if varies:
            sure.append(equal(team.index.value, copy.atom(team.index)).negation())
            sure += self._ties(one, other, way, copy)
        doubt = one.imprecision or other.imprecision or case.imprecision
        doubt = doubt or self._gap(system, way) or (None if way.exact else _WAITS)
        # A loop that may end early still runs its first iteration.
        ones, others = (
            [x for x in each.nest[way.same :] if not x.regular] for each in (one, other)
        )
        wished += [equal(each.count, ZERO) for each in ones]
        wished += [equal(copy.linear(each.count), ZERO) for each in others]
        meeting = self._solved(query, conflict, way.same, sure, wished, doubt)
        if meeting is not None and meeting.doubt is _UNDECIDED and (ones or others):
            return replace(meeting, doubt=_unknown_trip_count([*ones, *others][0]))
        return meeting

    def _ties(self, one: Access, other: Access, way: Way, copy: Substitution) -> list[Formula]:
        """What both members have the same value of."""
        variation = self._variation
        assert variation is not None
        counts = [
            each.count
            for each in one.nest[self._loop.depth : way.same]
            if each in variation.lockstep
        ]
        bounds = [v for a in (one, other) for each in a.nest for v in (each.first, each.step)]
        atoms = variation.atoms_of(one) + variation.atoms_of(other)
        atoms += atoms_in(bounds, way.first + way.second)
        tied = {
            each.number: each.value
            for each in atoms
            if self._loop.depth <= each.depth <= way.same and variation.is_uniform(each)
        }
        return [equal(value, copy.linear(value)) for value in (*counts, *tied.values())]

    def _gap(self, system: ExtendedSystem, way: Way) -> Imprecision | None:
        """What keeps a solution from being a proof, as the tester would see it."""
        one, other, depth = system.basic.one, system.basic.other, way.same + 1
        for loop in (*one.nest[way.same :], *other.nest[way.same :]):
            if not (loop.regular or _surely_starts(loop)):
                return _unknown_trip_count(loop)
        vague = system.vaguest()
        if vague is not None and vague.depth >= depth and not system.is_mere_data(depth):
            in_subscripts = vague in atoms_in((), system.basic.equations)
            return _unknown_value(vague) if in_subscripts else unknown_condition(vague)
        attainability = Attainability(system)
        unsettled = attainability.unsettled
        return _unknown_value(unsettled) if unsettled and not attainability.proves(depth) else None

    def _solved(
        self,
        query: DependenceQuery,
        conflict: Conflict,
        same: int,
        sure: Sequence[Formula],
        wished: Sequence[Formula],
        doubt: Imprecision | None,
    ) -> Meeting | None:
        source, sink, copy = conflict.source, conflict.sink, query.system.basic.copy
        entry = query.system.basic.slicer.context.outside
        # All tests on the way count here, even those that the system sets aside.
        tests = source.guard.since(entry) + [copy.formula(each) for each in sink.guard.since(entry)]
        formulas = [*self._given, *known_at(entry), *tests, *sure]
        if self._variation is not None and (last := self._loop.index.high) is not None:
            formulas.append(below(ZERO, last))  # it takes two members, whatever the code tests
        occurrence = query.find(formulas)
        if not occurrence.is_possible:
            return None
        doubt = doubt or self._thread_value(query.system, source, sink, same)
        if doubt is None:
            conventions = self._facts.routine.conventions
            valid = within_bounds(source.location, conventions)
            valid += map(copy.formula, within_bounds(sink.location, conventions))
            basic = query.system.basic
            valid += basic.slicer.context.agreements(source.guard, sink.guard, basic.kept)
            valid += agreements(self._facts.atoms, tests, self._given) if self._given else []
            occurrence = query.find([*formulas, *wished, *valid]) if wished or valid else occurrence
        if doubt is not None or occurrence.point is None:
            return Meeting(source, sink, conflict.case, None, doubt or _UNDECIDED)
        return Meeting(source, sink, conflict.case, self._witness(query.system, occurrence, same))

    def _thread_value(
        self, system: ExtendedSystem, source: Access, sink: Access, same: int
    ) -> Imprecision | None:
        """A value that the view has forgotten, or that comes from the thread, is no free input."""
        variation = self._variation
        in_subscripts = atoms_in([value for pair in system.basic.subscripts for value in pair], ())
        for atom in in_subscripts:
            if atom.depth < self._loop.depth and self._unfolding.is_set_by_team(atom):
                return _unknown_value(atom)
        if variation is None:
            return None
        tested = {each.operator for each in atoms_in((), self._given) if each.operator}
        for atom in variation.atoms_of(source) + variation.atoms_of(sink):
            if atom.modelled or atom.depth < self._loop.depth or self._facts.is_address(atom):
                continue
            is_scalar = atom.operator.startswith(VALUE_OF)
            # The `if` clause may have tested it, before the view forgot its value.
            is_tested = atom.operator in tested
            is_lost = atom.depth <= same and (is_scalar or is_tested or atom in in_subscripts)
            if (
                is_lost
                or variation.is_personal(atom)
                or (is_scalar and not variation.is_uniform(atom))
            ):
                if variation.is_uniform(atom):
                    return _unknown_value(atom)
                return Imprecision(
                    "thread-value", f"{atom.name or 'a value'} may depend on the thread"
                )
        return None

    def _witness(self, system: ExtendedSystem, found: Occurrence, same: int) -> Witness:
        basic, encoding, point = system.basic, found.encoding, found.point
        assert point is not None
        members, sizes = self._unfolding.members, self._unfolding.sizes
        named = atoms_in((), basic.equations)

        def indexes(access: Access, copy: Substitution) -> dict[str, int]:
            shown = {
                loop.index.name: encoding.columns.get(copy.atom(loop.index).atoms[0].number)
                for loop in access.nest
                if loop.variable is not None or loop.depth == same + 1
                if loop.variable not in members or loop.index in named
            }
            return {name: point[column] for name, column in shown.items() if column is not None}

        symbols = {
            atom.name: point[encoding.columns[number]]
            for number, atom in encoding.atoms.items()
            if atom.name and not atom.modelled and atom.depth <= same
            if not self._facts.is_address(atom) and self._facts.input_of(atom) not in sizes
        }
        itself = Substitution(self._facts.atoms, 1 << 20)
        return Witness(indexes(basic.one, itself), indexes(basic.other, basic.copy), symbols)


def _surely_starts(loop: LoopFacts) -> bool:
    """Whether its bounds alone decide that its first iteration is run."""
    statement = loop.statement
    if not loop.sign or loop.index.low is None or loop.index.high is None:
        return False
    if isinstance(statement, ir.Do):
        return True
    test = statement.test
    is_bound = isinstance(test, ir.Operation) and test.operator in ("<", "<=", ">", ">=")
    return statement.form == "for" and is_bound


def _unknown_trip_count(loop: LoopFacts) -> Imprecision:
    message = f"how far the loop on line {loop.statement.place.line} runs is not known"
    return Imprecision("unknown-trip-count", message)


def _unknown_value(atom: Atom) -> Imprecision:
    message = f"which values {atom.name or 'a subscript'} can have there is not known"
    return Imprecision("unknown-subscript", message)
