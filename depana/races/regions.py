"""A marked loop against the rest of its region, and against its own other runs.

Vocabulary: a *piece* is a run of accesses that are all in one marked loop, in one of its clauses,
or in one other statement. Its *unit* is the construct that gives it to just one member: a shared
loop, a `single`, a `section`. All members run a piece that has none. In

    !$omp do
    do i = 1, n;  w(i) = i;  end do
    !$omp end do nowait
    x = w(1)

the loop and the last statement are two pieces with no barrier between them, and meet at i = 1.

Invariant: each pair of pieces of which one belongs to a marked loop is compared in all its ways.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import groupby

from depana.frontends import ir
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts
from depana.frontends.flow.guards import common_ancestor
from depana.frontends.flow.loops.array_kill import shared_depth
from depana.frontends.flow.memory.aliasing import NEVER, Footprint, overlap
from depana.frontends.flow.memory.footprint_index import FootprintIndex
from depana.frontends.symbolic.formula import Formula, equal
from depana.frontends.symbolic.linear import ZERO, Linear
from depana.frontends.symbolic.substitution import Substitution
from depana.races.barriers import Barriers, Point, Way
from depana.races.exclusion import ORDERED, REDUCTION
from depana.races.meetings import Meeting
from depana.races.ownership import Owner
from depana.races.schedules import (
    are_alike,
    chunk_names,
    chunk_of,
    first_owner,
    is_left_to_compiler,
    is_static,
    same_thread,
)
from depana.races.teams import Findings, Team, variable_of
from depana.races.view.scopes import TEAMS, Purpose, Role, Scope
from depana.results import Reason

MAX_DOUBTS = 40  # for one pair of pieces; then no more is looked for
MAX_SEARCHES = 1500  # for one region; then only the loops that are still clean are looked at
_DEFAULT_SCHEDULE = Imprecision(
    "schedule",
    "they meet for special sizes, unless the default schedule is static",
    "give both loops schedule(static)",
)


@dataclass(frozen=True, slots=True)
class CallerNote:
    """What a caller's region means for the loops of a callee that was not put in its place."""

    callee: str
    # "before" or "after": it bears on the loops with no barrier on that side. "proof": no race of
    # theirs is proved. "all": none is ruled out either. "nested": it bears on the loops that the
    # callee's own teams share out.
    side: str
    reason: Reason


@dataclass(eq=False)
class _Piece:
    point: Point
    mark: Scope | None
    unit: Scope | None
    purpose: Purpose
    is_body: bool  # within the iterations of its mark
    deferred: Scope | None  # the task that it is in
    unseen: tuple[str, ...]
    nested: tuple[str, ...] = ()
    accesses: dict[Footprint, list[Access]] = field(default_factory=dict)
    index: FootprintIndex = field(default_factory=FootprintIndex)  # of their footprints


class RegionCheck:
    def __init__(self, team: Team, findings: Mapping[Scope, Findings]) -> None:
        self._team, self._findings = team, findings
        self._unfolding, self._facts = team.unfolding, team.unfolding.facts
        self.notes: list[CallerNote] = []
        # A marked loop around the region answers for what no loop within it does.
        self._around = [findings[each] for each in team.scope.outward() if each in findings][:1]
        self._searches = 0
        assert team.variation is not None
        self._variation, loop = team.variation, team.loop
        marks = [
            each
            for each in self._facts.accesses[loop.start : loop.stop]
            if (site := self._unfolding.site(each.place)).purpose is Purpose.BARRIER
            if site.scope.team() is team.scope
        ]
        self._barriers = Barriers(self._facts.atoms, loop, team.variation.lockstep, marks)

    def run(self) -> None:
        pieces = list(self._pieces())
        for first, second in self._pairs(pieces):
            is_wanted = any(each.mark or each.unseen or each.nested for each in (first, second))
            if (is_wanted or self._around) and any(self._overlapping(first, second)):
                for way in self._barriers.ways(first.point, second.point):
                    if self._can_be_apart(first, second, way):
                        self._compare(first, second, way)
        for piece in pieces if self._team.scope.is_supposed else ():
            if piece.mark in self._findings and piece.accesses:
                assert piece.mark is not None
                found = self._findings[piece.mark]
                found.is_open_before |= self._barriers.is_open(piece.point, False)
                found.is_open_after |= self._barriers.is_open(piece.point, True)
        self._check_arguments()

    def written_by_all(self) -> Access | None:
        """A write outside all constructs, by which any two members provably race."""
        team = self._team
        for piece in self._pieces():
            if piece.mark or piece.unit or piece.deferred:
                continue
            for access in (each for group in piece.accesses.values() for each in group):
                is_plain = access.write and access.ref is not None and not team.exclusions(access)
                if is_plain and team.ownership.is_common(access):
                    way = next(self._barriers.ways(piece.point, piece.point))
                    meeting = team.meetings.between(access, access, way, lambda _: ([], []))
                    if meeting is not None and meeting.doubt is None:
                        return access
        return None

    # Pieces

    def _pieces(self) -> Iterator[_Piece]:
        for key, run in groupby(self._unfolding.accesses_in(self._team.loop), self._key):
            accesses = list(run)
            mark, unit, purpose, is_body, deferred, unseen, _ = key
            guard = reduce(common_ancestor, {each.guard: None for each in accesses})
            nest = accesses[0].nest
            nest = nest[: min(shared_depth(nest, each.nest) for each in accesses)]
            point = Point(accesses[0].order, guard, nest)
            piece = _Piece(point, mark, unit, purpose, is_body, deferred, unseen)
            if mark is None and not self._team.scope.is_supposed:
                piece.nested = self._unfolding.site(accesses[0].place).nested
            distinct = {
                (
                    a.location.key(),
                    a.guard,
                    a.write,
                    a.footprint,
                    *sorted(self._team.exclusions(a)),
                ): a
                for a in reversed(accesses)
                if self._team.ownership.of(a) is not Owner.OWN or self._is_lent(a, deferred)
            }
            for access in reversed(distinct.values()):
                piece.accesses.setdefault(access.footprint, []).append(access)
            for footprint in piece.accesses:
                piece.index.add(footprint)
            if piece.accesses:
                yield piece

    def _pairs(self, pieces: list[_Piece]) -> Iterator[tuple[_Piece, _Piece]]:
        """Without those that a barrier surely parts."""
        orders = [each.point.order for each in pieces]
        for first in pieces:
            start, last = self._barriers.reach(first.point)
            for second in pieces[bisect_left(orders, start) : bisect_right(orders, last)]:
                yield first, second

    def _key(
        self, access: Access
    ) -> tuple[Scope | None, Scope | None, Purpose, bool, Scope | None, tuple[str, ...], object]:
        site, team = self._unfolding.site(access.place), self._team.scope
        scopes = list(site.scope.outward(team))[::-1]
        mark = next((each for each in scopes if each.role is Role.LOOP), None)
        unit = next(
            (s for s in scopes if team in s.teams or (s.role is Role.ONE and s.team() is team)),
            None,
        )
        deferred = next((each for each in scopes if each.is_deferred()), None)
        is_body = mark is not None and self._unfolding.loop_of(mark) in access.nest
        purpose = site.purpose if site.scope is mark else Purpose.SOURCE
        within = None if is_body else (access.place.serial, len(access.nest))
        return mark, unit, purpose, is_body, deferred, () if mark else site.unseen, within

    def _is_lent(self, access: Access, deferred: Scope | None) -> bool:
        """Whether it is a thread's own, but a task of that thread may use it meanwhile."""
        variable, view = access.location.region.variable, self._unfolding.view
        if deferred is not None:
            return variable is None or not (
                variable.threadprivate or view.is_made_in(variable, deferred)
            )
        return self._unfolding.has_tasks

    def _overlapping(self, first: _Piece, second: _Piece) -> Iterator[tuple[Access, Access]]:
        for one, ones in first.accesses.items():
            for other in (second.index.footprints[each] for each in second.index.near(one)):
                if overlap(one, other) != NEVER:
                    others = second.accesses[other]
                    writes = [each for each in others if each.write]
                    yield from ((a, b) for a in ones for b in (others if a.write else writes))

    def _can_be_apart(self, first: _Piece, second: _Piece, way: Way) -> bool:
        """Whether two members may run them, or a task and the thread that made it."""
        unit, is_same_run = first.unit, way.carrier is None
        if first.deferred is not None and (
            first.deferred is not second.deferred or not is_same_run
        ):
            return True
        if _is_primary(unit) and _is_primary(second.unit):
            return False
        if first.unseen and not first.nested and first is second and is_same_run:
            return False  # the callee's own check covers this
        if unit is None or unit is not second.unit or not is_same_run:
            return True
        if unit.role is Role.ONE or (first.is_body and second.is_body):
            return False
        # The last iteration's value is stored by one thread, once all have read the first.
        purposes = {first.purpose, second.purpose}
        return Purpose.COPY_OUT not in purposes or not purposes <= {
            Purpose.COPY_IN,
            Purpose.COPY_OUT,
        }

    # Pairs

    def _compare(self, first: _Piece, second: _Piece, way: Way) -> None:
        team, doubts = self._team, 0
        marks = [each.mark for each in (first, second) if each.mark in self._findings]
        found = [self._findings[each] for each in marks if each is not None] or self._around

        def demands(copy: Substitution) -> tuple[list[Formula], list[Formula]]:
            return self._on_two_threads(first, second, copy)

        for one, other in self._overlapping(first, second):
            name = variable_of(one, other)
            if found and all(name in each.races for each in found):
                continue
            is_own = Owner.OWN in (team.ownership.of(one), team.ownership.of(other))
            is_moot = team.proves_nothing(one, other) or self._searches > MAX_SEARCHES
            is_noted = doubts > 0 or not any(p.unseen or p.nested for p in (first, second))
            if is_moot and is_noted and all(each.is_settled() for each in found):
                continue
            if (is_own and first.deferred is None) or self._exclude(one, other, way):
                continue
            meeting = team.meetings.between(one, other, way, demands)
            self._searches += 1
            if meeting is not None:
                if meeting.doubt is None and self._is_far_fetched(meeting, first, second, way):
                    meeting = replace(meeting, witness=None, doubt=_DEFAULT_SCHEDULE)
                self._record(first, second, self._doubted(meeting, first, second), way)
                doubts += 1
            if doubts > MAX_DOUBTS:
                return

    def _is_far_fetched(self, meeting: Meeting, first: _Piece, second: _Piece, way: Way) -> bool:
        """Whether it takes both a special input, as row n - 2 is row 1 only where n = 3, and a
        default schedule that is not static. The compiler's choice of that is not known."""
        units = [each.unit for each in (first, second) if each.is_body and each.unit is each.mark]
        loops = [self._unfolding.joined_loops(u) for u in units if u and is_left_to_compiler(u)]
        gaps = [one.minus(other) for one, other in meeting.case.subscripts or []]
        if len(loops) < 2 or not any(g.atoms and g.depth() < self._team.loop.depth for g in gaps):
            return False

        def demands(copy: Substitution) -> tuple[list[Formula], list[Formula]]:
            same = same_thread(self._facts.atoms, loops[0], loops[1], None, copy)
            return [] if same is None else [same.negation()], []

        return self._team.meetings.between(meeting.source, meeting.sink, way, demands) is None

    def _exclude(self, one: Access, other: Access, way: Way) -> bool:
        common = self._team.exclusions(one) & self._team.exclusions(other) - {ORDERED}
        return any(way.carrier is None or not each.startswith(REDUCTION) for each in common)

    def _on_two_threads(
        self, first: _Piece, second: _Piece, copy: Substitution
    ) -> tuple[list[Formula], list[Formula]]:
        number = self._team.loop.index.value
        sure = [equal(number, ZERO)] * (_is_primary(first.unit) and not first.deferred)
        sure += [equal(copy.linear(number), ZERO)] * (
            _is_primary(second.unit) and not second.deferred
        )
        if copy.kept >= self._team.loop.depth:
            sure = []  # neither asks which thread it is
        ones, others = self._static_loops(first), self._static_loops(second)
        if ones and others and first.unit and second.unit and self._alike(first.unit, second.unit):
            same = same_thread(self._facts.atoms, ones, others, chunk_of(first.unit), copy)
            sure += [] if same is None else [same.negation()]
        return sure, self._assignment(first, second, copy)

    def _alike(self, one: Scope, other: Scope) -> bool:
        """A chunk that is spelt the same is the same if the team changes nothing in it."""
        for name in chunk_names(one):
            variable = one.names.get(name)
            if variable is None or variable != other.names.get(name):
                return False
            footprint = self._facts.footprint_of_variable(variable)
            writes = (each for each in self._unfolding.accesses_in(self._team.loop) if each.write)
            if variable.type.kind is not ir.Kind.INTEGER or any(
                overlap(each.footprint, footprint) != NEVER for each in writes
            ):
                return False
        return are_alike(one, other)

    def _assignment(self, first: _Piece, second: _Piece, copy: Substitution) -> list[Formula]:
        """For a proof: where the threads are fixed, one choice of them that does occur."""
        owners: list[Linear | None] = []
        for piece in (first, second):
            loops = self._static_loops(piece)
            fixed = (
                first_owner(self._facts.atoms, piece.unit, loops) if piece.unit and loops else None
            )
            owners.append(ZERO if _is_primary(piece.unit) else fixed)
        one, other = owners[0], owners[1] and copy.linear(owners[1])
        if copy.kept >= self._team.loop.depth:
            return [] if one is None or other is None else [equal(one, other).negation()]
        number = self._team.loop.index.value
        pairs = ((number, one), (copy.linear(number), other))
        return [equal(thread, owner) for thread, owner in pairs if owner is not None]

    def _static_loops(self, piece: _Piece) -> list[LoopFacts]:
        is_fixed = (
            piece.is_body and piece.unit is piece.mark and piece.unit and is_static(piece.unit)
        )
        return self._unfolding.joined_loops(piece.unit) if is_fixed and piece.unit else []

    def _doubted(self, meeting: Meeting, first: _Piece, second: _Piece) -> Meeting:
        meeting = self._team.doubted(meeting, self._team.scope)
        cause = ""
        if first.deferred or second.deferred:
            cause = "when a task runs is not modelled"
        elif self._static_loops(first) and self._static_loops(second):
            assert first.unit is not None and second.unit is not None
            loops = self._static_loops(first), self._static_loops(second)
            itself = Substitution(self._facts.atoms, 1 << 20)
            is_modelled = same_thread(self._facts.atoms, *loops, None, itself) is not None
            if not (is_modelled and self._alike(first.unit, second.unit)):
                cause = "which thread each static schedule gives an iteration to is not modelled"
        elif any(each.unit and each.unit.directive.has("filter") for each in (first, second)):
            cause = "which thread a filter picks is not modelled"
        if meeting.doubt is not None or not cause:
            return meeting
        return replace(meeting, witness=None, doubt=Imprecision("synchronisation", cause))

    def _record(self, first: _Piece, second: _Piece, meeting: Meeting, way: Way) -> None:
        fix = self._barrier_for(first, second, way)
        if meeting.doubt is not None:
            doubt = meeting.doubt
            cause = f"no barrier need lie between them, and {doubt.described()}"
            meeting = replace(meeting, doubt=Imprecision("no-barrier", cause, doubt.advice))
        is_own_run = first is second and way.carrier is None and bool(first.unseen)
        for found in () if first.mark or second.mark or is_own_run else self._around:
            found.add(meeting, fix, meeting.sink.place.line)
        for piece, access, side in (
            (first, meeting.source, "after"),
            (second, meeting.sink, "before"),
        ):
            if piece.mark is not None and piece.mark in self._findings:
                self._findings[piece.mark].add(meeting, fix, access.place.line)
            other = meeting.sink if side == "after" else meeting.source
            message = (
                f"no barrier keeps it apart from {other.text}, which {self._facts.routine.name} "
                f"uses {side} calling it, on line {other.place.line} of that routine's file"
            )
            reason = Reason("no-barrier", 0, message)
            self.notes += [CallerNote(key, side, reason) for key in piece.unseen if not is_own_run]
            message = (
                f"a team calls it from {self._facts.routine.name}, on line {access.place.line} of "
                f"that routine's file, while another of its threads may use {other.text}"
            )
            reason = Reason("no-barrier", 0, message)
            self.notes += [CallerNote(key, "nested", reason) for key in piece.nested]

    def _barrier_for(self, first: _Piece, second: _Piece, way: Way) -> str | None:
        is_one_construct = first is second or (first.mark and first.mark is second.mark)
        if (is_one_construct and way.carrier is None) or self._team.scope.role is not Role.THREADS:
            return None
        if first.unit is not None and first.unit.directive.has("nowait"):
            return f"omp barrier in place of the nowait of the construct on line {first.unit.line}"
        scopes = self._unfolding.site(self._facts.accesses[second.point.order].place).scope
        inside = [s for s in scopes.outward(self._team.scope) if s.role is not Role.OTHER]
        line = inside[-1].line if inside else self._facts.accesses[second.point.order].place.line
        return f"omp barrier before line {line}"

    # Callees that were not put in place

    def _check_arguments(self) -> None:
        name = self._facts.routine.name
        for statement in self._unfolding.statements_of(self._team.loop):
            site = self._unfolding.site(statement.place)
            if not site.unseen or any(
                s.role in TEAMS for s in site.scope.outward(self._team.scope)
            ):
                continue
            call = f"the call in {name}, on line {statement.place.line} of its file,"
            if not self._variation.has_uniform_arguments(statement):
                side, reason = (
                    "all",
                    Reason("thread-value", 0, f"{call} may give each thread other arguments"),
                )
            elif self._team.ownership.is_lent_own(statement):
                side, reason = (
                    "proof",
                    Reason("sharing", 0, f"{call} passes storage that is private"),
                )
            else:
                continue
            self.notes += [CallerNote(key, side, reason) for key in site.unseen]


def _is_primary(unit: Scope | None) -> bool:
    return unit is not None and unit.is_primary()
