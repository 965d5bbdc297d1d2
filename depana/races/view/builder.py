"""Constructs, carried over into a view."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from depana.frontends import ir
from depana.frontends.traversal import parts_of, statements_in, variables_in
from depana.openmp.constructs import Construct
from depana.openmp.directives import (
    ParsedDirective,
    cannot_read,
    parse,
)
from depana.races.view.attributes import AUTOMATIC, assigned_in, listed, stepped_in
from depana.races.view.copies import CopyBuilder
from depana.races.view.headings import associated, indexes_of, locality
from depana.races.view.renaming import whole
from depana.races.view.scopes import Purpose, Role, Scope, View
from depana.races.view.statements import NO_DIRECTIVE, Surroundings
from depana.results import Reason

_ROLES = {
    **dict.fromkeys(("single", "master", "masked", "workshare"), Role.ONE),
    **dict.fromkeys(("critical", "atomic", "ordered"), Role.EXCLUSIVE),
    "task": Role.TASK,
}
_WAITING = ("do", "loop", "sections", "single", "workshare", "scope")
Build = Callable[[], list[ir.Statement]]


def view_of(
    routine: ir.Routine,
    surroundings: Surroundings,
    threadprivate: list[ir.Variable],
    is_supposed: bool,
) -> View:
    """`is_supposed`: all threads of a team call it, with the same arguments."""
    builder = _Builder(routine, surroundings, threadprivate)
    body = builder.supposed() if is_supposed else builder.block(routine.body)
    builder.view.body = tuple(body)
    return builder.view


class _Builder(CopyBuilder):
    def __init__(
        self, routine: ir.Routine, surroundings: Surroundings, threadprivate: list[ir.Variable]
    ) -> None:
        super().__init__(routine, surroundings)
        self._threadprivate = threadprivate

    def supposed(self) -> list[ir.Statement]:
        frame = self.frames[0]
        routine, frame.end = frame.routine, "end@"

        def body() -> list[ir.Statement]:
            self.scope.is_supposed = True
            own = [v for v in frame.scan.variables.values() if v.storage in AUTOMATIC]
            self.view.homes.update(dict.fromkeys([*own, *routine.hosted], self.scope))
            end = ir.Label(self.new_place(routine.place.line, Purpose.SOURCE), "end@")
            return [*self.block(routine.body), end]

        return self._team(Role.THREADS, NO_DIRECTIVE, routine.place.line, body)

    def block(self, block: ir.Block) -> list[ir.Statement]:
        constructs = self.frames[-1].constructs
        built: list[ir.Statement] = []
        position = 0
        while position < len(block):
            statement = block[position]
            position += 1
            construct = constructs.opened_by.get(statement)
            if construct is not None:
                stop = _end_of(construct, block, position)
                count = len(self.view.scopes)
                built += self._construct(construct, block[position:stop])
                following = constructs.standalone.get(block[stop]) if stop < len(block) else None
                self._note_unawaited(construct.directive, self.view.scopes[count:], following)
                position = stop
            elif statement in constructs.standalone:
                self.meet(statement)
                built += self.evaluate_clauses(statement.place.line)
                built += self._standalone(constructs.standalone[statement], statement.place.line)
            elif isinstance(statement, ir.Do) and self._is_unmarked_concurrent(statement):
                directive = locality(self.surroundings.source, statement.place.line)
                self.meet(statement)
                built += self._shared_loop(directive, statement.place.line, (statement,), statement)
            else:
                built += self.statement(statement)
        return built

    def _note_unawaited(
        self, directive: ParsedDirective, scopes: list[Scope], following: ParsedDirective | None
    ) -> None:
        """Only the tasks of a team in view are compared with what runs after they are made."""
        goes_on = (
            directive.has("async")
            or (directive.is_any("target") and directive.has("nowait"))
            or (directive.is_any("task") and self.scope.team() is None)
        )
        wait = "wait" if directive.family == "acc" else "taskwait"
        if goes_on and not (following and following.words == (wait,) and not following.clauses):
            message = "the code after its construct does not wait for it, and is not compared"
            for scope in (each for each in scopes if each.role is Role.LOOP):
                scope.gaps.append(Reason("no-barrier", scope.line, message))

    def _is_unmarked_concurrent(self, loop: ir.Do) -> bool:
        origin = (self.frames[-1].routine.key, loop.place.serial)
        return loop.form == "concurrent" and all(s.origin != origin for s in self.scope.outward())

    def _standalone(self, directive: ParsedDirective, line: int) -> list[ir.Statement]:
        if directive.problem:
            self._gap(Reason("directive", line, cannot_read(directive)), everywhere=True)
        elif directive.is_any("barrier"):
            return [self.barrier(line)]
        elif directive.is_any("flush", "ordered", "cancel"):
            self.hide_order(f"what the {directive.words[0]} directive orders is not modelled")
        return []

    def _gap(self, reason: Reason, everywhere: bool = False) -> None:
        """It bears on the marked loops around it, or on all that the routine has."""
        for scope in self.scope.outward():
            if scope.role is Role.LOOP or (everywhere and scope.parent is None):
                scope.gaps.append(reason)

    def _construct(self, construct: Construct, body: ir.Block) -> list[ir.Statement]:
        directive, line = construct.directive, construct.opening.place.line
        self.meet(construct.opening)
        if directive.variants:
            chosen = directive.variants[self.surroundings.variant % len(directive.variants)]
            directive = replace(chosen, variants=directive.variants)
        if construct.loop is not None:
            return self._shared_loop(directive, line, body, construct.loop)
        if directive.family == "acc":
            operands = self.evaluate_clauses(line)
            with self.inside(Role.OTHER, directive, line):
                return operands + self._with_copies(directive, body, lambda: self.block(body))
        after: list[ir.Statement] = []

        def inner() -> list[ir.Statement]:
            return self._block_construct(directive, line, body, after)

        built = self.evaluate_clauses(line) + self._in_teams(directive, line, inner)
        return built + after + self._wait(directive, line)

    def _wait(self, directive: ParsedDirective, line: int) -> list[ir.Statement]:
        """The barrier that ends a worksharing construct (chapter 11)."""
        team = self.scope.team()
        waits = directive.is_any(*_WAITING) and not directive.has("nowait")
        is_bound = team is not None and team.role is Role.THREADS and not directive.starts_team
        return [self.barrier(line)] if waits and is_bound and directive.family == "omp" else []

    # Teams

    def _in_teams(self, directive: ParsedDirective, line: int, build: Build) -> list[ir.Statement]:
        def threads() -> list[ir.Statement]:
            if directive.is_any("parallel"):
                return self._team(Role.THREADS, directive, line, build)
            return build()

        if directive.family != "omp":
            return build()
        if directive.is_any("teams"):
            return self._team(Role.LEAGUE, directive, line, threads)
        return threads()

    def _team(
        self, role: Role, directive: ParsedDirective, line: int, build: Build
    ) -> list[ir.Statement]:
        place = self.new_place(line, Purpose.FORGET_ALIKE)
        word = {Role.THREADS: "thread", Role.LEAGUE: "team"}.get(role, "task")
        member = ir.Variable(f"@{word}{place.serial}", word, ir.INTEGER, ir.Storage.LOCAL)
        size = ir.Variable(f"@{word}s{place.serial}", f"{word}s", ir.INTEGER, ir.Storage.VALUE)
        names = self.visible_names()
        with self.inside(role, directive, line) as team:
            team.serial, team.member, team.size, team.names = place.serial, member, size, names
            self.view.homes[member], team.operands = team, dict(self.operands)
            body = build()
            # One member does not go on from the values of the one before.
            head = self.forget(stepped_in(body), Purpose.FORGET_ALIKE)
            named = {v: {v.name} for v in self._threadprivate}
            head += self.forget(v for v, items in listed(directive, named).items() if not items)
        zero, one = (ir.Constant(number, ir.INTEGER) for number in (0, 1))
        last = ir.Operation("-", (whole(size), one), ir.INTEGER)
        return [ir.Do(place, whole(member), zero, last, one, (*head, *body), line)]

    # Blocks

    def _block_construct(
        self, directive: ParsedDirective, line: int, body: ir.Block, after: list[ir.Statement]
    ) -> list[ir.Statement]:
        role = next((_ROLES[word] for word in directive.words if word in _ROLES), Role.OTHER)
        if directive.is_any("target") and directive.has("nowait"):
            role = Role.TASK
        if role is Role.TASK:
            message = f"the {directive.words[0]} directive inside it is not modelled"
            self._gap(Reason("directive", line, message))
        if directive.is_any("atomic") and directive.has("read"):
            self.note_waiting("an atomic read")
        if directive.is_any("critical"):
            self.note_waiting("a critical construct")
        names = self.visible_names()
        with self.inside(role, directive, line) as scope:
            scope.names = names
            content = self._sections if directive.is_any("sections") else self.block
            built = self._with_copies(directive, body, lambda: content(body), after)
            scope.statements = list(statements_in(tuple(built)))
            if role is Role.EXCLUSIVE:  # others have been here before, and will be after
                shared = [each for each in assigned_in(built) if self.is_shared(each)]
                return [*self.forget(shared), *built, *self.forget(shared)]
            if role is Role.TASK:
                return built + self.forget(assigned_in(built))
            return built + self._after_one(built) if role is Role.ONE else built

    def _with_copies(
        self,
        directive: ParsedDirective,
        body: ir.Block,
        build: Build,
        after: list[ir.Statement] | None = None,
        indexes: list[ir.Variable] | None = None,
    ) -> list[ir.Statement]:
        """A thread updates an original once its own work is done. One that its new team cannot
        reach is updated `after` the team has ended, so that all start from its known value."""
        before, back = self.make_copies(directive, body, indexes or [])
        built = before + build()
        for is_reachable, update in back:
            is_late = directive.starts_team and not is_reachable
            if directive.is_any("taskloop"):  # its reductions end with its group of tasks
                is_combined = self.view.sites[update.place.serial].purpose is Purpose.COMBINE
                is_late = is_combined or not is_reachable
            (after if after is not None and is_late else built).append(update)
        return built

    def _sections(self, body: ir.Block) -> list[ir.Statement]:
        standalone = self.frames[-1].constructs.standalone
        starts = [
            k for k, s in enumerate(body) if s in standalone and standalone[s].is_any("section")
        ]
        parts: list[list[ir.Statement]] = []
        for start, stop in zip([0, *starts], [*starts, len(body)], strict=True):
            with self.inside(Role.ONE, NO_DIRECTIVE, self.scope.line):
                parts.append(self.block(body[start:stop]))
        written = assigned_in(each for part in parts for each in part)
        built: list[ir.Statement] = []
        for part in parts:
            built += part + self.forget(v for v in written if not self.is_shared(v))
            built += self.forget(filter(self.is_shared, written), Purpose.FORGET_ALIKE)
        return built

    def _after_one(self, built: list[ir.Statement]) -> list[ir.Statement]:
        """The thread in view is taken to run it. What the others would not see is forgotten."""
        names = {v: {name} for name, v in self.scope.names.items() if v}
        items = listed(self.scope.directive, names)
        sent = [v for v in items if any(item.clause == "copyprivate" for item in items[v])]
        self.view.broadcast += sent
        plain = [each for each in built if self._is_common(each)]
        lost = assigned_in(each for each in built if each not in plain)
        own = [v for v in assigned_in(built) if not self.is_shared(v) and v not in sent]
        alike = [v for v in lost if v not in own]
        alike += [v for v in sent if v not in assigned_in(plain)]
        return self.forget(own) + self.forget(alike, Purpose.FORGET_ALIKE)

    def _is_common(self, statement: ir.Statement) -> bool:
        """Whether it assigns a value that any thread would."""
        return (
            isinstance(statement, ir.Assign)
            and all(map(self.is_shared, variables_in(statement.value)))
            and not any(isinstance(p, ir.Call | ir.Opaque) for p in parts_of(statement.value))
        )

    # Marked loops

    def _shared_loop(
        self, directive: ParsedDirective, line: int, body: ir.Block, loop: ir.Do | ir.While
    ) -> list[ir.Statement]:
        after: list[ir.Statement] = []
        team = self.scope.team()
        added = self.surroundings.added.get((self.frames[-1].routine.key, loop.place.serial))
        if added and loop in body:
            directive = _with_clauses(directive, added)
        is_nested = any(each.role is Role.LOOP for each in self.scope.outward(team))
        is_bound = directive.starts_team or not (
            is_nested or "thread" in directive.arguments("bind")
        )
        has_tasks = directive.family == "omp" and (
            directive.is_any("taskloop") or (directive.is_any("loop") and not is_bound)
        )

        def marked() -> list[ir.Statement]:
            return self._marked_loop(directive, line, body, loop, after)

        def tasks() -> list[ir.Statement]:
            if not directive.is_any("master", "masked"):
                return self._team(Role.TASKS, directive, line, marked)
            with self.inside(Role.ONE, directive, line):
                return self._team(Role.TASKS, directive, line, marked)

        built = self.evaluate_clauses(line) if directive.starts_team or has_tasks else []
        built += self._in_teams(directive, line, tasks if has_tasks else marked)
        return built + after + ([] if has_tasks else self._wait(directive, line))

    def _marked_loop(
        self,
        directive: ParsedDirective,
        line: int,
        body: ir.Block,
        loop: ir.Do | ir.While,
        after: list[ir.Statement],
    ) -> list[ir.Statement]:
        loops, is_complete = associated(directive, loop)
        indexes = [index for each in loops for index in indexes_of(each)]
        names = self.visible_names()
        with self.inside(Role.LOOP, directive, line) as scope:
            scope.origin = (self.frames[-1].routine.key, loop.place.serial)
            scope.teams, scope.is_complete, scope.names = _sharing(scope), is_complete, names
            if directive.problem:
                self._gap(Reason("directive", line, cannot_read(directive)), everywhere=True)
            if any(directive.arguments("ordered")):
                self.hide_order("the waits of a doacross loop are not modelled")
            built = self.evaluate_clauses(line)
            scope.operands = dict(self.operands)
            built += self._with_copies(directive, body, lambda: self.block(body), after, indexes)
            scope.serials = [self.place_of(each).serial for each in loops]
            scope.serial = scope.serials[0]
            return [self._skipping(each, scope) for each in built] if scope.teams else built

    def _skipping(self, statement: ir.Statement, scope: Scope) -> ir.Statement:
        """A member runs only some of the iterations, so its own variables do not count them."""
        if (
            not isinstance(statement, ir.Do | ir.While)
            or statement.place.serial not in scope.serials
        ):
            return statement
        body = [self._skipping(each, scope) for each in statement.body]
        loops = [s for s in statements_in((statement,)) if s.place.serial in scope.serials]
        counters = assigned_in(s for s in loops if isinstance(s, ir.Assign))
        lost = [
            each
            for each in stepped_in(body)
            if not self.is_shared(each) and each not in counters
            if all(item.clause != "linear" for item in scope.copies.get(each, ()))
        ]
        return replace(statement, body=(*self.forget(lost), *body))


def _end_of(construct: Construct, block: ir.Block, start: int) -> int:
    """The position in the block after its last statement."""
    for position in range(start, len(block)):
        if any(each is construct.closing for each in statements_in(block[position : position + 1])):
            return position + 1
    return len(block)


def _sharing(loop: Scope) -> list[Scope]:
    directive, found = loop.directive, list[Scope]()
    teams = [each for each in loop.outward() if each.member is not None]
    if directive.family != "omp" or not teams:
        return []
    if directive.is_any("taskloop", "loop") or (
        directive.is_any("do") and teams[0].role is Role.THREADS
    ):
        found.append(teams[0])
    if directive.is_any("distribute") or (directive.is_any("teams") and directive.is_any("loop")):
        leagues = [each for each in teams if each.role is Role.LEAGUE or each.is_supposed]
        found += [each for each in leagues[:1] if each not in found]
    return found


def _with_clauses(directive: ParsedDirective, clauses: list[str]) -> ParsedDirective:
    extra = parse(f"omp loop {' '.join(clauses)}")
    assert extra is not None
    return replace(directive, clauses=directive.clauses + extra.clauses)
