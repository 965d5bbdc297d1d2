"""Two iterations of one run of a marked loop, against each other.

A pair of accesses is harmless if one is to a member's own storage, if they exclude each other, or
if the directive keeps their iterations apart. Of the rest, one that is proved to meet is a race.
Any other, and all that is not modelled, is a reason for "unknown".
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement

from depana.dependence.carried import searches
from depana.dependence.graph import Conflict, ConflictFinder
from depana.dependence.pairing import Pairing
from depana.dependence.tester import LARGE
from depana.frontends import ir
from depana.frontends.flow.facts import Access, Imprecision
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.flow.loops.privatization import PRIVATE
from depana.frontends.symbolic.formula import Formula, any_of, at_most, equal
from depana.frontends.symbolic.linear import Linear
from depana.frontends.symbolic.substitution import Substitution
from depana.frontends.systems.directional import Level
from depana.races.barriers import Way
from depana.races.fixes import Serial, fix_for
from depana.races.meetings import Meeting
from depana.races.overruns import flattened, overruns
from depana.races.ownership import Owner, exposed_reads
from depana.races.schedules import chunk_of, decimal, first_owner, is_static, static_thread
from depana.races.teams import Findings, Team, variable_of
from depana.races.view.attributes import items_of
from depana.races.view.scopes import Role, Scope
from depana.results import Reason

MAX_SEARCHES = 2000  # for the pairs of one loop whose values depend on the thread


class IterationCheck:
    """`serial` is what the analysis of the loop as written found."""

    def __init__(self, team: Team, mark: Scope, serial: Serial, findings: Findings) -> None:
        self._team, self._mark, self._serial, self._findings = team, mark, serial, findings
        self._unfolding, self._facts = team.unfolding, team.unfolding.facts
        self._loops = self._unfolding.joined_loops(mark)
        self._loop = self._loops[0]
        self._is_lanes = team.scope is mark and mark.directive.is_any("simd")
        self._owners: dict[ir.Variable, Owner | None] = {}
        self._has_overrun = False  # the verdict's condition then proves nothing

    def run(self) -> None:
        team = self._team
        accesses = [
            a for a in self._unfolding.accesses_in(self._loop) if self._owner(a) is not Owner.OWN
        ]
        variation, depth = team.variation, self._loop.depth - 1
        varying = {
            each
            for each in accesses
            if variation and variation.varies_within(variation.atoms_of(each), depth)
        }
        for group in (accesses, *self._overrunning(accesses)):
            is_twin = group is not accesses
            alike = [each for each in group if each not in varying or is_twin]
            for conflict in sorted(self._conflicts(alike), key=_telling_first):
                if self._is_open(conflict.source, conflict.sink) and not self._is_kept(conflict):
                    meeting = team.meetings.carried(conflict, self._loop, self._demands)
                    self._record(self._at_first_iterations(meeting) or meeting, conflict)
        if varying:
            self._check_varying(accesses, varying)
        if variation is not None:
            self._check_kills(accesses)

    # Ownership that a loop's kind adds

    def _owner(self, access: Access) -> Owner:
        owner, variable = self._team.ownership.of(access), access.location.region.variable
        if self._mark.directive.family == "omp" or variable is None or access.location.follows:
            return owner
        if owner is not Owner.OWN and variable not in self._owners:
            self._owners[variable] = self._implicit_owner(variable)
        is_seen = not access.indirect or self._mark.directive.family != "acc"
        return (self._owners.get(variable) if is_seen else None) or owner

    def _implicit_owner(self, variable: ir.Variable) -> Owner | None:
        """OpenACC and DO CONCURRENT need no clause for what an iteration sets before use."""
        directive, home = self._mark.directive, self._unfolding.view.homes.get(variable)
        if any(item.name == variable.name for item in items_of(directive)):
            return None
        is_covered = not exposed_reads(self._unfolding, variable, self._loops)
        if directive.family == "acc":
            is_per_gang = home is not None and home.directive.family == "acc"
            by_gangs = directive.has("gang") and not (
                directive.has("worker") or directive.has("vector")
            )
            if (is_per_gang and by_gangs) or (is_covered and not variable.dimensions):
                return Owner.OWN
            return Owner.UNSURE if is_per_gang else None
        privatization = self._unfolding.privatization
        if not variable.dimensions and variable.storage is not ir.Storage.LOCAL:
            # Its last value is undefined, which only matters if it is a result.
            is_read = any(not each.write for each in privatization.accesses(variable, self._loop))
            return Owner.OWN if is_read and is_covered else None
        return Owner.OWN if privatization.status(variable, self._loops[-1]) == PRIVATE else None

    # Pairs

    def _overrunning(self, accesses: list[Access]) -> Iterator[list[Access]]:
        written = {each.location.region for each in accesses if each.write}
        overrun = {
            each.location.region: each
            for each in accesses
            if each.location.region in written and overruns(self._facts, each)
        }
        self._has_overrun = bool(overrun)
        for region, culprit in overrun.items():
            message = f"a subscript of {culprit.text} leaves its dimension"
            self._findings.note([Reason("out-of-bounds", culprit.place.line, message)])
            yield [flattened(self._facts, a) for a in accesses if a.location.region is region]

    def _conflicts(self, accesses: list[Access]) -> Iterator[Conflict]:
        if not any(each.write for each in accesses):
            return
        tester = self._unfolding.tester(self._loop)
        finder, pairing = ConflictFinder(tester), Pairing(tester, accesses, False)
        # A verdict's search shows that a long loop carries nothing without forming all its pairs.
        may_carry = len(accesses) <= LARGE or any(
            each.samples(set()) or each.all_overlaps()
            for each in searches(tester, pairing, self._loops).values()
        )
        found = [*finder.among(pairing, True)] if may_carry else []
        found += finder.among(
            Pairing(tester, [each for each in accesses if each.counts], True), True
        )
        yield from (each for each in found if each.vector.carrier in self._loops)

    def _is_open(self, one: Access, other: Access) -> bool:
        """Whether the pair may still tell something."""
        if variable_of(one, other) in self._findings.races:
            return False
        return not self._team.exclusions(one) & self._team.exclusions(other)

    def _check_varying(self, accesses: list[Access], varying: set[Access]) -> None:
        distinct = {
            (a.location.key(), a.guard, a.write, a.footprint, *sorted(self._team.exclusions(a))): a
            for a in reversed(accesses)
        }
        way, tries = Way(self._loop.depth - 1), 0
        for other, one in combinations_with_replacement(distinct.values(), 2):
            is_pair = (one.write or other.write) and (one in varying or other in varying)
            is_moot = self._findings.is_settled() and self._team.proves_nothing(one, other)
            if is_pair and not is_moot and self._is_open(one, other):
                meeting = self._team.meetings.between(one, other, way, self._apart)
                tries += meeting is not None
                self._record(meeting, None)
            if tries > MAX_SEARCHES:  # it has a reason by now
                return

    def _check_kills(self, accesses: list[Access]) -> None:
        """A call of which not all is known may still surely set some cells in each iteration."""
        way = Way(self._loop.depth - 1)
        for write in accesses:
            for kill in write.kills if write.imprecision is not None else ():
                if kill.order == write.order and self._is_open(write, write):
                    meeting = self._team.meetings.between(kill, kill, way, self._apart)
                    if meeting is not None and meeting.doubt is None:
                        self._record(replace(meeting, source=write, sink=write), None)

    def _at_first_iterations(self, meeting: Meeting | None) -> Meeting | None:
        """A proof that does without the later iterations of the inner loops that may end early."""
        if meeting is None or meeting.doubt is None or self._team.variation is None:
            return None
        if meeting.doubt.code != "unknown-trip-count" or len(self._loops) > 1:
            return None
        way = Way(self._loop.depth - 1)
        found = self._team.meetings.between(meeting.source, meeting.sink, way, self._apart)
        return found if found is not None and found.doubt is None else None

    def _is_kept(self, conflict: Conflict) -> bool:
        mark, source, sink = self._mark, conflict.source, conflict.sink
        if self._is_lanes and not mark.directive.has("order"):
            # Lanes run a statement together, so a dependence that points down the text is kept.
            in_step = shared_depth(source.nest, sink.nest) <= self._loops[-1].depth
            by_calls = source.ref is None or sink.ref is None
            if source.order < sink.order and in_step and not by_calls:
                return True
        is_threads = self._team.scope.role is Role.THREADS and mark.directive.starts_team
        return (
            is_threads
            and conflict.vector.carrier is self._loop
            and not self._has_overrun
            and self._serial.is_ruled_out(conflict, mark.directive.arguments("if"))
        )

    def _demands(self, copy: Substitution) -> tuple[list[Formula], list[Formula]]:
        """What the directive says of two iterations that run at once."""
        loop, window = self._loop, self._window()
        distance = Level(loop, copy).distance
        if window is not None and distance is not None:
            return [at_most(distance, loop.step.times(loop.sign * (window - 1)))], []
        chunk = chunk_of(self._mark)
        if self._team.scope.role is not Role.THREADS or len(self._loops) > 1:
            return [], []
        atoms = self._facts.atoms
        block = atoms.floor_divided(loop.count, chunk) if chunk and chunk > 1 else None
        # The team may be smaller than it asks, so its threads only bear on a proof.
        thread = static_thread(atoms, self._mark, loop, self._team.scope)

        def differs(value: Linear | None) -> list[Formula]:
            return [] if value is None else [equal(value, copy.linear(value)).negation()]

        return differs(block), differs(thread)

    def _apart(self, copy: Substitution) -> tuple[list[Formula], list[Formula]]:
        sure, wished = self._demands(copy)
        # All members give a shared loop the same bounds, so two iterations differ in an index.
        differ = [equal(each.index.value, copy.atom(each.index)).negation() for each in self._loops]
        owner = first_owner(self._facts.atoms, self._mark, self._loops)
        if is_static(self._mark) and owner is not None:
            is_own = equal(self._team.loop.index.value, owner)
            wished += [is_own, copy.formula(is_own)] * (copy.kept < self._team.loop.depth)
        return [*sure, any_of(differ)], wished

    def _safe_lengths(self) -> list[str]:
        return self._mark.directive.arguments("safelen") if self._is_lanes else []

    def _window(self) -> int | None:
        lengths = self._safe_lengths()
        is_plain = len(lengths) == 1 and len(self._loops) == 1
        return decimal(lengths[0]) if is_plain and self._loop.sign else None

    def _record(self, meeting: Meeting | None, conflict: Conflict | None) -> None:
        if meeting is None:
            return
        meeting = self._team.doubted(meeting, self._mark)
        if meeting.doubt is None and (doubt := self._doubt(meeting, conflict)) is not None:
            meeting = replace(meeting, witness=None, doubt=doubt)
        clause, fix = fix_for(meeting, conflict, self._mark, self._team.scope, self._serial)
        if clause:
            self._findings.clauses[variable_of(meeting.source, meeting.sink)] = clause
        self._findings.add(meeting, fix, meeting.sink.place.line)

    def _doubt(self, meeting: Meeting, conflict: Conflict | None) -> Imprecision | None:
        ends = (meeting.source, meeting.sink)
        if Owner.UNSURE in map(self._owner, ends):
            return Imprecision(
                "sharing", f"whether {variable_of(*ends)} is shared there is not known"
            )
        if self._safe_lengths() and self._window() is None:
            message = "safelen is understood only as a number, and without collapse"
            return Imprecision("clause", message)
        is_outer = conflict is not None and conflict.vector.carrier is self._loop
        if not self._mark.is_complete and not is_outer:
            return Imprecision("clause", "how many loops are collapsed is not known")
        if conflict is None and is_static(self._mark) and len(self._loops) > 1:
            return Imprecision("thread-value", "which thread runs which iteration is not modelled")
        return None


def _telling_first(conflict: Conflict) -> tuple[bool, int]:
    return not conflict.proven, ("flow", "anti", "output").index(conflict.kind())
