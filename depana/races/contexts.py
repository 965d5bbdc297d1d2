"""The answers for a file's marked loops, over all the ways in which they are reached.

Vocabulary: a *context* is a loop as it stands in the view of one routine, the *root*. An orphaned
construct has one for each call from a region. If a routine is *open*, so that callers may exist
that are not in view, a team is also *supposed* to call it, all with the same arguments.

    subroutine fill(w);  !$omp do ...           three contexts: w shared, w private, and supposed
    !$omp parallel private(b);  call fill(a);  call fill(b)

A routine is *serial* if no team in view calls it, and a supposed one would race outside its
constructs: it was not written for a team. Only a proved conflict of two iterations is told then.

Invariant: "no" holds in every context, and says what it takes of callers not in view. A race
that only a supposed team has is no proof where the callers in view have none.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from depana.dependence.refinement import Refiner
from depana.frontends import ir
from depana.frontends.flow.facts import RoutineFacts
from depana.frontends.traversal import statements_in
from depana.openmp.callees import note_of
from depana.openmp.constructs import expressions_in
from depana.races.fixes import Serial
from depana.races.iterations import IterationCheck
from depana.races.misfits import gaps, misfits
from depana.races.regions import CallerNote, RegionCheck
from depana.races.teams import Findings, Team
from depana.races.unfolding import Unfolding
from depana.races.view.builder import view_of
from depana.races.view.scopes import Origin, Purpose, Role, Scope
from depana.races.view.statements import Surroundings
from depana.results import Reason

# The facts of a routine with another body.
Interpreter = Callable[[ir.Routine, ir.Block], RoutineFacts]

_OTHER_TEAMS = (
    "any team outside the given files calls {} with the same arguments on all threads, and runs "
    "nothing beside it"
)
_WHOLE_PROGRAM = "if no other caller exists, give --whole-program"


@dataclass(eq=False)
class Verdict:
    """On one marked loop, over its contexts."""

    directive: str
    directive_line: int
    real: list[Findings] = field(default_factory=list)
    supposed: list[Findings] = field(default_factory=list)
    is_reached: bool = False
    is_orphaned: bool = False  # a supposed team shares it out
    has_own_team: bool = False
    assumes: dict[str, None] = field(default_factory=dict)

    def joined(self, line: int) -> Findings:
        total = Findings()
        for found in (*self.real, *self.supposed):
            total.is_open_before |= found.is_open_before
            total.is_open_after |= found.is_open_after
            total.clauses |= found.clauses
            total.reasons = found.reasons | total.reasons
            if found in self.real or not (self.real or found.is_called_serially):
                total.races = found.races | total.races
            elif found.is_called_by_team and not total.races:
                message = "{} has a race if the team that calls the routine shares it"
                total.note(Reason("sharing", line, message.format(v)) for v in found.races)
            elif not total.races:
                message = (
                    "{} has a race if a team that is not in view calls the routine and shares it"
                )
                total.note(
                    Reason("sharing", line, message.format(v), _WHOLE_PROGRAM) for v in found.races
                )
        if not self.is_reached:
            total.note(
                [Reason("unreachable", line, "the loop is never reached, so it was not analysed")]
            )
        return total


@dataclass(frozen=True)
class FileFacts:
    """What the analysis of a file as written gives to the check of its views."""

    surroundings: Surroundings
    serials: Mapping[Origin, Serial]
    threadprivate: list[ir.Variable]
    interpreter: Interpreter
    refiner: Refiner
    is_whole_program: bool


class Contexts:
    """`wanted` are the routines whose loops are asked about; by default, all."""

    def __init__(self, file: FileFacts, wanted: set[str] | None = None) -> None:
        self.verdicts: dict[Origin, Verdict] = {}
        self.notes: list[CallerNote] = []
        self._file, self._calls = file, file.surroundings.calls
        self._left: set[str] = set()  # called from a team, and not put in the call's place
        self._called: set[str] = set()  # called from anywhere, and not put in the call's place
        self._serial: dict[str, str] = {}  # called so from serial routines alone: the assumption
        marked = {key for key, _ in file.serials}
        routines = [
            each
            for each in file.surroundings.source.routines
            if each.key in marked or self._calls.notes_of(each.key)
            if wanted is None or each.key in wanted or self._reaches(each, wanted)
        ]
        self._notes = {each.key: note_of(each) for each in routines}
        self._called_here = {k for n in self._notes.values() for k in n.calls if k != n.key}
        self._check_as_written(routines, marked)
        pending = [each for each in routines if self._may_be_called_by_team(each)]
        while ready := [each for each in pending if each.key in self._left or self._is_open(each)]:
            pending = _without(pending, ready)
            for routine in ready:
                self._check(routine, True)
        for routine in pending:
            if routine.key in self._serial:
                self._check(routine, True, self._serial[routine.key])

    def _check_as_written(self, routines: list[ir.Routine], marked: set[str]) -> None:
        """Not one whose every call is in view and put in place: its callers tell its inputs."""
        waiting: list[ir.Routine] = []
        for routine in routines:
            if routine.key in marked or self._notes[routine.key].has_directive:
                waiting.append(routine)
            else:
                self._called.update(self._notes[routine.key].calls)
        while ready := [
            each for each in waiting if each.key in self._called or self._is_open(each)
        ]:
            waiting = _without(waiting, ready)
            for routine in ready:
                self._check(routine, False)
        origins: dict[str, list[Origin]] = {}
        for origin in self._file.serials:
            origins.setdefault(origin[0], []).append(origin)
        for routine in waiting:
            loops = [self.verdicts.get(each) for each in origins.get(routine.key, ())]
            if not all(each is not None and each.is_reached for each in loops):
                self._check(routine, False)

    def _reaches(self, routine: ir.Routine, keys: set[str]) -> bool:
        return any(note.key in keys for note in self._calls.reached_from([routine.key]))

    def _may_be_called_by_team(self, routine: ir.Routine) -> bool:
        """One with a team of its own and no orphaned construct is taken to be serial."""
        seen, pending = {routine.key}, [] if routine.is_main else [self._notes[routine.key]]
        while pending:
            note = pending.pop()
            if note.shares_work:
                return True
            called = [] if note.starts_team else [k for k in note.calls if k not in seen]
            seen.update(called)
            pending += [each for key in called for each in self._calls.notes_of(key)]
        return False

    def _is_open(self, routine: ir.Routine) -> bool:
        linkage = self._file.surroundings.source.linkage
        if linkage is None or routine.entries or {routine.key, routine.name} & linkage.escaping:
            return True
        if routine.key in self._calls.called_elsewhere:
            return not (self._file.is_whole_program and routine.key in self._calls.called_serially)
        if routine.key not in self._called_here:
            return True
        return not (self._file.is_whole_program or routine.key in linkage.local)

    def _may_have_other_callers(self, routine: ir.Routine) -> bool:
        linkage = self._file.surroundings.source.linkage
        if linkage is None or {routine.key, routine.name} & linkage.escaping:
            return True
        is_called = routine.key in self._calls.called_elsewhere or routine.key in self._called_here
        return not (is_called and (self._file.is_whole_program or routine.key in linkage.local))

    def _has_known_callers(self, routine: ir.Routine) -> bool:
        """Whether what runs after it is compared where it is called."""
        return self._calls.called_elsewhere.get(routine.key, routine.key in self._called_here)

    def _may_be_called_indirectly(self, routine: ir.Routine) -> bool:
        source = self._file.surroundings.source
        return source.linkage is None or any(
            {each.key, each.name} & source.linkage.escaping and self._reaches(each, {routine.key})
            for each in source.routines
        )

    def _why_serial(self, root: ir.Routine, team: Team) -> str:
        """The assumption that no team calls it, if all that is in view speaks for that."""
        note = self._notes[root.key]
        is_called = root.key in self._calls.called_elsewhere or root.key in self._called_here
        if root.key in self._calls.called_by_team or (note.shares_work and not is_called):
            return ""
        if any(each.lock for each in self._calls.reached_from([root.key])):
            return ""
        is_blind = self._calls.has_indirect_team_call
        if is_blind and self._may_be_called_indirectly(root):
            return ""
        write = RegionCheck(team, {}).written_by_all()
        if write is None:
            return ""
        return (
            f"no team calls {root.name}: none in the given files does{' by name' * is_blind}, "
            f"and all its threads would write {write.text} on line {write.place.line}"
        )

    # One view

    def _check(self, root: ir.Routine, is_supposed: bool, serial: str = "") -> None:
        """`serial`: the assumption under which no team calls it, if that is known already."""
        file, variant, count = self._file, 0, 1
        while variant < count:
            surroundings = replace(file.surroundings, variant=variant)
            view = view_of(root, surroundings, file.threadprivate, is_supposed)
            count = max([1, *(len(each.directive.variants) for each in view.scopes)])
            variant += 1
            parts = expressions_in(statements_in(view.body))
            self._called.update(each.callee for each in parts if isinstance(each, ir.Call))
            unseen = any(
                site.unseen or (site.nested and not is_supposed) for site in view.sites.values()
            )
            marks = [each for each in view.scopes if each.origin in file.serials and _is_mark(each)]
            for mark in marks:
                self.verdicts.setdefault(mark.origin, Verdict(mark.directive.text, mark.line))
            if any(each.teams or _has_lanes(each) or each.gaps for each in marks) or unseen:
                facts = file.interpreter(root, view.body)
                unfolding = Unfolding(view, facts, file.refiner, self._untouched(facts))
                teams = _teams_of(unfolding)
                for team in (each for each in teams.values() if each.scope.is_supposed):
                    serial = serial or self._why_serial(root, team)
                self._check_view(root, unfolding, teams, marks, is_supposed, serial)
            else:
                for mark in marks:  # one thread runs it
                    self.verdicts[mark.origin].is_reached = True
            if serial:
                self._serial = dict.fromkeys(view.left, serial) | self._serial
            else:
                self._left.update(view.left)

    def _untouched(self, facts: RoutineFacts) -> set[ir.Variable]:
        """Nothing has run before the main program, unless a routine may be started unasked."""
        source = self._file.surroundings.source
        escaping = source.linkage.escaping if source.linkage else None
        if not facts.routine.is_main or escaping is None:
            return set()
        if any(each.name in escaping for each in source.routines):
            return set()
        is_whole = self._file.is_whole_program
        return {v for v in facts.variables if v.initial and (is_whole or not v.is_external)}

    def _check_view(
        self,
        root: ir.Routine,
        unfolding: Unfolding,
        teams: Mapping[Scope, Team],
        marks: list[Scope],
        is_supposed: bool,
        as_serial: str,
    ) -> None:
        findings: dict[Scope, Findings] = {}
        for mark in marks:
            loop, verdict = unfolding.loop_of(mark), self.verdicts[mark.origin]
            if loop is None or (is_supposed and not self._concerns_callers(root, mark)):
                continue
            verdict.is_reached = True
            verdict.is_orphaned |= is_supposed
            verdict.has_own_team |= not is_supposed and any(s.member for s in mark.outward())
            if is_supposed and (as_serial or self._may_have_other_callers(root)):
                verdict.assumes[as_serial or _OTHER_TEAMS.format(root.name)] = None
            found = findings[mark] = Findings(is_called_serially=bool(as_serial))
            found.is_called_by_team = root.key in self._calls.called_by_team and (
                root.key in self._left or root.key in self._calls.called_elsewhere
            )
            serial = self._file.serials[mark.origin]
            sharing = [teams[each] for each in mark.teams]
            sharing += [Team(unfolding, mark, loop)] if _has_lanes(mark) else []
            if sharing or mark.gaps:
                found.note(misfits(unfolding, mark, serial.result))
                (verdict.supposed if is_supposed else verdict.real).append(found)
            for team in (each for each in sharing if not each.is_alone()):
                IterationCheck(team, mark, serial, found).run()
            if not sharing or not all(each.is_alone() for each in sharing):
                found.note(gaps(unfolding, mark, loop))
        if as_serial:
            for found in findings.values():  # on one thread no doubt matters, but a proof is told
                found.reasons.clear()
            return
        before = {mark: set(found.races) for mark, found in findings.items()}
        for scope, team in teams.items():
            is_judged = is_supposed == scope.is_supposed
            if is_judged and _has_region(team) and not team.is_alone():
                check = RegionCheck(team, findings)
                check.run()
                self.notes += check.notes
        for mark, found in findings.items() if is_supposed else ():
            self._allow_for_callers(root, mark, found, before[mark])

    def _concerns_callers(self, root: ir.Routine, mark: Scope) -> bool:
        """A supposed team tells of the loops that it shares out or leaves to one thread. Of those
        that every thread runs it tells only if a team in view does call the routine."""
        ones = [each.team() for each in mark.outward() if each.role is Role.ONE]
        if any(each is not None and each.is_supposed for each in (*mark.teams, *ones)):
            return True
        return self._notes[root.key].shares_work and root.key in self._calls.called_by_team

    def _allow_for_callers(
        self, root: ir.Routine, mark: Scope, found: Findings, own: set[str]
    ) -> None:
        line = self._file.serials[mark.origin].result.line
        if found.is_open_after and not self._has_known_callers(root):
            message = "nothing waits for the loop to end, and what runs next is not known"
            found.note([Reason("no-barrier", line, message)])
        for name in [] if self._notes[root.key].shares_work else sorted(set(found.races) - own):
            message = f"{name} has a race if all threads of a team call {root.name}"
            found.note([Reason("no-barrier", line, message, found.races.pop(name).fix)])


def _without(routines: list[ir.Routine], done: list[ir.Routine]) -> list[ir.Routine]:
    gone = set(done)
    return [each for each in routines if each not in gone]


def _teams_of(unfolding: Unfolding) -> dict[Scope, Team]:
    scopes = [each for each in unfolding.view.scopes if each.member]
    return {s: Team(unfolding, s, loop) for s in scopes if (loop := unfolding.loop_of(s))}


def _has_region(team: Team) -> bool:
    """Beside its iterations, the tasks of a taskloop only store last values."""
    return team.scope.role is not Role.TASKS or any(
        team.unfolding.site(each.place).purpose is Purpose.COPY_OUT
        for each in team.unfolding.accesses_in(team.loop)
    )


def _has_lanes(mark: Scope) -> bool:
    return mark.directive.is_any("simd") or mark.directive.family != "omp"


def _is_mark(scope: Scope) -> bool:
    directive = scope.directive
    if directive.family != "acc" or directive.has("independent") or directive.problem:
        return True
    # `independent` is the default, except where the compiler is asked to find out.
    is_left_open = any(each.directive.is_any("kernels", "serial") for each in scope.outward())
    return not (is_left_open or directive.has("seq") or directive.has("auto"))
