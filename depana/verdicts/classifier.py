"""A loop's verdict, from what it carries and what else keeps it in order."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from depana.dependence.carried import CarriedSearch, Ranking, subject_of
from depana.dependence.graph import Conflict, ConflictFinder, text_order
from depana.dependence.tester import DependenceTester
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts, Obstacle, RoutineFacts
from depana.frontends.flow.guards import DEAD
from depana.frontends.flow.interprocedural.samples.cells import Touch
from depana.frontends.flow.loops.naming import SourceNames
from depana.frontends.flow.loops.privatization import Privatization
from depana.frontends.ir import Variable
from depana.results import Loop, Reason, Verdict
from depana.table import KINDS
from depana.verdicts.clauses import Clauses
from depana.verdicts.collisions import Collision, CollisionSearch
from depana.verdicts.conditions import could_depend_on_symbols
from depana.verdicts.necessity import Necessity
from depana.verdicts.overlaps import copies_hide, overlap_test
from depana.verdicts.printer import ExpressionPrinter, both
from depana.verdicts.remedies import Remedies
from depana.verdicts.resolution import Resolutions, pair_key

MAX_REASONS: Final = 12
_PROMISED: Final = 8  # the best rank of a conflict that a promise would take away
_UNREACHED: Final = Imprecision("unreachable", "the loop is never reached, so it was not analysed")
_IF_REACHED: Final = ("input-output", "early-exit")  # in a callee, these may lie behind a test


class _LazyPrinter:
    """Apart from the classifier, so that it and its clauses form no reference cycle."""

    def __init__(self, facts: RoutineFacts, loop: LoopFacts, language: str) -> None:
        self._facts = facts
        self._loop = loop
        self._language = language
        self._printer: ExpressionPrinter | None = None

    def get(self) -> ExpressionPrinter:
        if self._printer is None:
            names = SourceNames(self._facts, self._loop)
            self._printer = ExpressionPrinter(names, self._language, self._facts.taken_names)
        return self._printer


class Classifier:
    """Classifies one loop. `cite` gives the number by which a reason refers to a conflict."""

    def __init__(
        self,
        loop: LoopFacts,
        tester: DependenceTester,
        privatization: Privatization,
        language: str,
        cite: Callable[[Conflict], int],
    ) -> None:
        self.loop = loop
        self.tester = tester
        self.language = language
        self.cite = cite
        self.privatization = privatization
        self.printer = _LazyPrinter(tester.facts, loop, language).get
        self.clauses = Clauses(loop, privatization, self.printer, language)
        self.remedies = Remedies(tester, loop, self.printer)
        self.condition: str | None = None
        self._tests_overlaps = False
        self._assumed: list[Conflict] = []
        self._shared: list[Variable] = []
        self._errors: set[str] = set()  # the promises that rule out its error paths
        self._missing: dict[str, None] = {}  # the files that its reasons blame
        self._is_complete = False  # every conflict that no clause removes has been found
        self._gave_up = False  # on finding them all
        self.necessity = Necessity(loop, tester, privatization)

    def classify(self, loop_id: str, routine: str, carried: CarriedSearch) -> Loop:
        loop, clauses = self.loop, self.clauses
        obstacles = list(loop.obstacles)
        if any(each.certain for each in obstacles) and not self.tester.context.is_reached():
            obstacles = [each.unproved() for each in obstacles]
        if loop.domain is DEAD:
            obstacles.append(Obstacle(loop.statement.place.line, _UNREACHED, False))
        obstacles.extend(self._thread_data())
        blocking = [each for each in obstacles if each.promised_within < loop.depth]
        samples = self._unresolved(carried)
        left = self._telling(carried, blocking, samples)
        verdict = self._verdict(carried, blocking, left)
        shown: tuple[Reason, ...] = ()
        if verdict == "unknown" and loop.domain is not DEAD:
            collision = CollisionSearch(self.tester, loop, self.necessity).among(left)
            if collision is not None:
                alike = (_citable(collision, carried, samples) if self._gave_up else None) or left
                verdict, shown = "serial", (self._shown(collision, alike),)
        self._errors = {each.promise for each in obstacles if each.promised_within >= loop.depth}
        if self._errors and verdict == "parallel":
            verdict = "conditional"
        elif self._errors and verdict != "conditional":
            obstacles = blocking or ([] if left else obstacles)  # an error path is the least of it
        if verdict == "unknown" and not blocking:
            self._shared = _only_variables(left)
        origin = loop.statement.place.origin
        usual = [each for each in left if each.case.assumption not in self._errors]
        assumptions = {each.case.assumption for each in usual if each.case.assumption}
        if verdict == "conditional":
            self.condition = self.remedies.condition
            self._assumed = [
                each for each in usual if each.case.assumption or each in self.remedies.promises
            ]
            self._test_overlaps(usual)
        assumptions = set() if self._tests_overlaps else assumptions
        assumptions |= clauses.assumptions() | self._errors
        assumptions.update([text for texts in self.remedies.promises.values() for text in texts])
        reasons = (*shown, *self._reasons(obstacles, left))[:MAX_REASONS]
        return Loop(
            id=loop_id,
            routine=routine,
            line=loop.statement.place.line,
            end_line=loop.statement.end_line,
            variable=None if loop.variable is None else loop.variable.name,
            depth=len([each for each in loop.nest if not each.hidden]),
            verdict=verdict,
            reasons=reasons,
            private=_listed(clauses.private),
            lastprivate=_listed(clauses.lastprivate),
            linear=tuple(sorted(clauses.linear, key=lambda each: each.variable)),
            reductions=tuple(sorted(clauses.reductions, key=lambda each: each.variable)),
            firstprivate=_listed(clauses.firstprivate),
            conditional_lastprivate=_listed(clauses.conditional_lastprivate),
            condition=self.condition,
            assumes=tuple(sorted(assumptions)) if verdict == "conditional" else (),
            origin=None if origin is None else f"{origin[0]}:{origin[1]}",
            missing=tuple([name for name in self._missing if name and verdict == "unknown"]),
        )

    def resolutions(self, verdict: Verdict) -> Resolutions:
        """After `classify`, which gave that verdict."""
        found = self.clauses.resolutions()
        found.condition = self.condition
        found.tests_overlaps, found.shared = self._tests_overlaps, self._shared
        found.assumed, found.reduced = self._assumed, self.clauses.reductions
        for conflict, texts in self.remedies.promises.items():
            found.promised[pair_key(conflict)] = " and ".join(texts)
        found.may_run_at_once = verdict == "parallel" or verdict == "conditional"
        return found

    def remainder(self, carried: CarriedSearch) -> list[Conflict] | None:
        """In place of `classify`: a conflict of each sort that no clause takes away.

        None if more than conflicts and error paths keep the loop in order.
        """
        loop = self.loop
        is_blocked = any(each.promised_within < loop.depth for each in loop.obstacles)
        if is_blocked or loop.domain is DEAD or self._thread_data():
            return None
        return self._unresolved(carried) + carried.all_overlaps()

    def _thread_data(self) -> list[Obstacle]:
        for access in self.tester.facts.accesses[self.loop.start : self.loop.stop]:
            variable = access.location.region.variable
            if variable is not None and variable.threadprivate:
                message = f"each thread has its own {variable.name}, with a value of its own"
                return [Obstacle(access.place.line, Imprecision("threadprivate", message), False)]
        return []

    def _unresolved(self, carried: CarriedSearch) -> list[Conflict]:
        """The samples that no clause takes away."""
        indexes = self._inner_indexes()
        # An inner index that can be private is, whatever the loop carries on it.
        settled = {
            each.key
            for each in indexes
            if self.clauses.has_no_other(each) and self.clauses.makes_private(each)
        }
        left: list[Conflict] = []
        by_region: dict[str, list[Conflict]] = {}
        for conflict in carried.samples(settled):
            if conflict.case.subscripts is None:
                left.append(conflict)
            else:
                by_region.setdefault(conflict.source.location.region.key, []).append(conflict)
        for conflicts in by_region.values():
            left.extend(self.clauses.remove(conflicts))
        for variable, uses in indexes.items():
            is_open = variable.key not in settled and variable.key not in by_region
            if is_open and not self.clauses.makes_private(variable):
                found = ConflictFinder(self.tester).conflicts(uses, True)
                found = [each for each in found if each.vector.carrier is self.loop]
                left.extend(self.clauses.remove(found) if found else [])
        return left

    def _telling(
        self, carried: CarriedSearch, obstacles: list[Obstacle], samples: list[Conflict]
    ) -> list[Conflict]:
        """All like the samples if a test might rule them out, and else those that give reasons."""
        if (
            not obstacles
            and all(could_depend_on_symbols(each) for each in samples if each.case.is_blocking())
            and not carried.has_blocking_overlap()
        ):
            found = carried.all_like(samples, self.remedies.is_in_vain)
            if found is not None:
                self._is_complete = True
                return carried.all_overlaps() + found
            self._gave_up = True
        told = {each.what.described() for each in obstacles}

        def is_told(conflict: Conflict) -> bool:
            imprecision = conflict.imprecision() if told else None
            return imprecision is not None and imprecision.described() in told

        def rank(conflict: Conflict, is_hope: bool) -> int:
            is_proof = conflict.proven if is_hope else self._is_proof(conflict)
            return _rank(conflict, self._outlives(conflict), is_proof)

        # Overlaps are many and rank low, so they are sought only while reasons are left to give.
        could_prove = self.necessity.could_prove
        ranking = Ranking(rank, could_prove, is_told, self._gave_up)
        overlaps = carried.best_overlaps(False, ranking) if len(told) < MAX_REASONS else []
        named = carried.best_like(samples, ranking)
        if len(told) + sum([each < _PROMISED for each in ranking.best.values()]) < MAX_REASONS:
            anew = Ranking(rank, could_prove, is_told, self._gave_up)
            overlaps += carried.best_overlaps(True, anew)
        return sorted(overlaps, key=text_order) + named

    def _inner_indexes(self) -> dict[Variable, list[Access]]:
        loop = self.loop
        found: dict[Variable, list[Access]] = {}
        for access in self.tester.facts.accesses[loop.start : loop.stop]:
            variable = access.location.region.variable
            if (
                access.counts
                and access.born < loop.depth
                and variable
                and variable != loop.variable
            ):
                found.setdefault(variable, []).append(access)
        return found

    def _verdict(
        self, carried: CarriedSearch, obstacles: list[Obstacle], left: list[Conflict]
    ) -> Verdict:
        if (
            not obstacles
            and self._is_complete
            and self._overlap_test([each for each in left if each.case.needs_test]) is not None
            and (self.remedies.can_rule_out(left) or self.remedies.can_promise(left))
        ):
            # A test is better than a reduction over an array whose elements all differ.
            for reduction, samples in list(self.clauses.reductions.items()):
                conflicts = self.clauses.reductions[reduction] = carried.updates_like(samples)
                if self.remedies.can_rule_out(left + conflicts):
                    left.extend(self.clauses.reductions.pop(reduction))
            return "conditional" if left or self.clauses.assumptions() else "parallel"
        proven = any(each.certain for each in obstacles) or any(map(self._is_proof, left))
        return "serial" if proven else "unknown"

    def _is_proof(self, conflict: Conflict) -> bool:
        return conflict.proven and self.necessity.gap(conflict) is None

    def _test_overlaps(self, conflicts: list[Conflict]) -> None:
        """Adds to the condition that all pointers are apart, or else those that need a test."""
        needed = [each for each in conflicts if each.case.needs_test]
        promised = [each for each in conflicts if each.case.assumption]
        # Fortran's test is no standard Fortran, and says less to a reader than a promise does.
        is_wanted = bool(promised) and (self.language == "c" or bool(needed))
        test = self._overlap_test(promised + needed) if is_wanted else None
        self._tests_overlaps = test is not None
        test = test or self._overlap_test(needed)
        if test:
            self.condition = both(self.condition, test, self.language)

    def _overlap_test(self, overlaps: list[Conflict]) -> str | None:
        """Empty if there are none."""
        if not overlaps:
            return ""
        if copies_hide(overlaps, self.clauses.reductions, self.clauses.resolutions().copies):
            return None
        return overlap_test(self.tester.facts, self.loop, overlaps)

    def _reasons(self, obstacles: list[Obstacle], left: list[Conflict]) -> tuple[Reason, ...]:
        """Proofs first; one for each kind of obstacle and each variable."""
        causes: dict[str, tuple[int, Obstacle | Conflict]] = {}
        for obstacle in obstacles:
            causes.setdefault(obstacle.what.described(), (0 if obstacle.certain else 4, obstacle))
        for conflict in left:
            imprecision = conflict.imprecision()
            if imprecision is None or imprecision.described() not in causes:
                key = subject_of(conflict)
                rank = _rank(conflict, self._outlives(conflict), self._is_proof(conflict))
                if key not in causes or rank < causes[key][0]:
                    causes[key] = (rank, conflict)
        ranked = sorted(causes.values(), key=lambda cause: cause[0])[:MAX_REASONS]
        return tuple([self._reason(cause) for _, cause in ranked])

    def _shown(self, collision: Collision, left: list[Conflict]) -> Reason:
        """It cites a dependence on that array, of its own kind and statements if there is one."""
        source, sink = collision.source, collision.sink
        kind, places = KINDS[source.write, sink.write], (source.by.place, sink.by.place)
        alike = [each for each in left if each.source.location.region is source.start.region]
        cited = max(
            alike, key=lambda c: (c.kind() == kind, (c.source.place, c.sink.place) == places)
        )
        verb, did = "overwrites" if sink.write else "reads", "wrote" if source.write else "read"
        story = f"{_toucher(sink)} {verb} what {_toucher(source)} {did} in an earlier iteration"
        return Reason(f"{kind}-dependence", sink.by.place.line, story, None, self.cite(cited))

    def _outlives(self, conflict: Conflict) -> bool:
        location = conflict.source.location
        by_name = conflict.case.subscripts is not None and not location.follows
        return by_name and location.region.key in self.clauses.outliving

    def _is_read(self, conflict: Conflict) -> bool:
        variable = conflict.source.location.region.variable
        accesses = [] if variable is None else self.privatization.accesses(variable, self.loop)
        return not all(each.write for each in accesses)

    def _reason(self, cause: Obstacle | Conflict) -> Reason:
        if isinstance(cause, Obstacle):
            what = cause.what
            proviso = (
                ", if that is reached" if what.code in _IF_REACHED and not cause.certain else ""
            )
            self._missing[what.missing] = None
            return Reason(what.code, cause.line, what.described() + proviso, what.advice)
        imprecision = self.necessity.gap(cause) if cause.proven else cause.imprecision()
        story, line = _story(cause, imprecision is None), cause.sink.place.line
        if imprecision is None and self._outlives(cause) and self._is_read(cause):
            story = (
                f"{cause.variable()} would be private, but it is needed after the loop and "
                "not every iteration sets all of it"
            )
        if imprecision is None:
            return Reason(f"{cause.kind()}-dependence", line, story, None, self.cite(cause))
        for each in (cause.sink.imprecision, cause.source.imprecision, imprecision):
            self._missing["" if each is None else each.missing] = None
        return Reason(
            imprecision.code,
            line,
            f"{story}: {imprecision.described()}",
            imprecision.advice,
            self.cite(cause),
        )


def _citable(
    collision: Collision, carried: CarriedSearch, samples: list[Conflict]
) -> list[Conflict] | None:
    """The conflicts of its own kind and statements, or if there are none, all."""
    source, sink = collision.source, collision.sink
    own = [
        each
        for each in carried.between(samples, source.by.place, sink.by.place)
        if each.source.location.region is source.start.region
        and each.kind() == KINDS[source.write, sink.write]
    ]
    return own or carried.all_like(samples)


def _listed(names: list[str]) -> tuple[str, ...]:
    return tuple(sorted(set(names)) if len(names) > 1 else names)


def _only_variables(conflicts: list[Conflict]) -> list[Variable]:
    """Those that the conflicts are on, if each that no promise takes away is on one."""
    found: dict[Variable, None] = {}
    for conflict in [each for each in conflicts if not each.case.assumption]:
        location = conflict.source.location
        if conflict.case.subscripts is None or location.follows or location.region.variable is None:
            return []
        found[location.region.variable] = None
    return list(found)


def _story(conflict: Conflict, is_sure: bool) -> str:
    source, sink = conflict.source, conflict.sink
    is_whole = source.text == sink.text == conflict.variable() and not sink.location.steps
    if is_whole and conflict.kind() == "flow":
        verb = "carries" if is_sure else "may carry"
        return f"{sink.text} {verb} a value from one iteration to another"
    verb = "overwrite" if sink.write else "read"
    did = "wrote" if source.write else "read"
    verb = f"{verb}s" if is_sure else f"may {verb}"
    return f"{_actor(sink)} {verb} what {_actor(source)} {did} in an earlier iteration"


def _actor(access: Access) -> str:
    return f"{access.callee} (given {access.text})" if access.callee else access.text


def _toucher(touch: Touch) -> str:
    by = touch.by
    return touch.text if isinstance(by, Access) else f"{by.call.name} (given {touch.text})"


def _rank(conflict: Conflict, writes_first: bool, is_proof: bool) -> int:
    kinds = ("output", "anti", "flow") if writes_first else ("flow", "anti", "output")
    rank = kinds.index(conflict.kind())
    if is_proof:
        return 1 + rank
    return (_PROMISED if conflict.case.assumption else 5) + rank
