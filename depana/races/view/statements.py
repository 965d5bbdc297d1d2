"""Ordinary statements and calls, carried over into a view."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

from depana.frontends import ir
from depana.frontends.flow.prepass.scan import Scan
from depana.frontends.traversal import statements_in
from depana.openmp import library
from depana.openmp.callees import CallGraph
from depana.openmp.constructs import Constructs
from depana.openmp.directives import ParsedDirective
from depana.races.view.attributes import AUTOMATIC, assigned_in
from depana.races.view.inlining import Binding
from depana.races.view.renaming import Names, NotInlinableError, Renamer, whole
from depana.races.view.scopes import TEAMS, Origin, Purpose, Role, Scope, Site, View

MAX_INLINED = 20_000  # statements in one view
NO_DIRECTIVE = ParsedDirective("", "omp", False, (), ())
_BARRIER = ir.Variable("@barrier", "barrier", ir.Type(ir.Kind.REAL), ir.Storage.LOCAL)


@dataclass(frozen=True)
class Surroundings:
    """What a view is built from, beside its routine."""

    source: ir.SourceFile
    calls: CallGraph
    inlinable: Mapping[str, ir.Routine]  # the file's routines that matter to a region, by key
    promises: Mapping[str, ir.Block]  # the user's, for each of those
    added: Mapping[Origin, list[str]] = field(default_factory=dict)  # clauses to try on a loop
    variant: int = 0  # which of each metadirective's is taken


@dataclass(eq=False)
class Frame:
    """One call of one routine."""

    routine: ir.Routine
    constructs: Constructs
    suffix: str  # of its labels
    end: str | None = None  # the label to which it returns
    result: ir.Ref | None = None
    places: dict[int, ir.Place] = field(default_factory=dict)

    @cached_property
    def scan(self) -> Scan:
        return Scan(self.routine)

    @cached_property
    def names(self) -> dict[str, ir.Variable | None]:
        """What each means; None if it has several meanings."""
        found: dict[str, ir.Variable | None] = {}
        for variable in self.scan.variables.values():
            found[variable.name] = None if variable.name in found else variable
        return found


class StatementBuilder:
    def __init__(self, routine: ir.Routine, surroundings: Surroundings) -> None:
        self.view = View()
        self.surroundings = surroundings
        self.scope = Scope(Role.OTHER, NO_DIRECTIVE, routine.place.line, None)
        self.frames = [Frame(routine, Constructs(routine.body), "")]
        self.renamer = Renamer({}, self._special)
        self._site = Site(self.scope, Purpose.SOURCE)  # of the statement in hand
        self._waits = 0  # how many loops around this point may spin
        self._room = MAX_INLINED

    def block(self, block: ir.Block) -> list[ir.Statement]:
        raise NotImplementedError

    @contextmanager
    def inside(self, role: Role, directive: ParsedDirective, line: int) -> Iterator[Scope]:
        outer, renamer = self.scope, self.renamer
        self.scope = Scope(role, directive, line, outer)
        self.view.scopes.append(self.scope)
        try:
            yield self.scope
        finally:
            self.scope, self.renamer = outer, renamer

    def new_place(self, line: int, purpose: Purpose, scope: Scope | None = None) -> ir.Place:
        serial = len(self.view.sites) + 1
        self.view.sites[serial] = Site(scope or self.scope, purpose)
        return ir.Place(line, serial)

    def place_of(self, statement: ir.Statement) -> ir.Place:
        places, place = self.frames[-1].places, statement.place
        if place.serial not in places:
            places[place.serial] = self.new_place(place.line, Purpose.SOURCE)
        return places[place.serial]

    def barrier(self, line: int) -> ir.Statement:
        zero = ir.Constant("0.0", _BARRIER.type)
        return ir.Assign(self.new_place(line, Purpose.BARRIER), whole(_BARRIER), zero)

    def forget(
        self, variables: Iterable[ir.Variable], purpose: Purpose = Purpose.FORGET
    ) -> list[ir.Statement]:
        refs = tuple(map(whole, dict.fromkeys(variables)))
        lost = ir.Opaque("another thread's work", ir.UNKNOWN, writes=refs)
        return [ir.Evaluate(self.new_place(self.scope.line, purpose), lost)] if refs else []

    def is_shared(self, variable: ir.Variable) -> bool:
        """Whether all members of the team around this point have the one variable."""
        team = self.scope.team()
        is_own = variable.threadprivate or variable.storage is ir.Storage.TEMPORARY
        return not (is_own or (team is not None and self.view.is_made_in(variable, team)))

    def hide_order(self, cause: str) -> None:
        for scope in self.scope.outward():
            scope.hidden_order = scope.hidden_order or cause

    def note_waiting(self, what: str) -> None:
        if self._waits:
            self.hide_order(f"a wait on {what} is not modelled")

    # Statements

    def statement(self, statement: ir.Statement) -> list[ir.Statement]:
        place, frame, expr = self.place_of(statement), self.frames[-1], self.renamer.expr
        self._site = self.view.sites[place.serial]
        if (inlined := self._inlined(statement, place)) is not None:
            return inlined
        self._site = self.view.sites[place.serial]
        if isinstance(statement, ir.Assign):
            target, value = self.renamer.ref(statement.target), expr(statement.value)
            return [replace(statement, place=place, target=target, value=value)]
        if isinstance(statement, ir.Evaluate):
            return [ir.Evaluate(place, expr(statement.value)), *self._last_barrier(statement)]
        if isinstance(statement, ir.Declare):
            return [ir.Declare(place, self._declared(statement.variable))]
        if isinstance(statement, ir.If):
            return self._if(statement, place)
        if isinstance(statement, ir.Do | ir.While):
            return [self.loop(statement, place)]
        if isinstance(statement, ir.Label):
            return [ir.Label(place, statement.name + frame.suffix)]
        if isinstance(statement, ir.Jump):
            return [replace(statement, place=place, label=statement.label + frame.suffix)]
        if isinstance(statement, ir.Return):
            return self._return(statement, place)
        if isinstance(statement, ir.Assume):
            return [replace(statement, place=place, condition=expr(statement.condition))]
        return []

    def loop(self, loop: ir.Do | ir.While, place: ir.Place) -> ir.Do | ir.While:
        expr = self.renamer.expr
        if isinstance(loop, ir.Do):
            first, last, step = expr(loop.first), expr(loop.last), expr(loop.step)
            index, body = self.renamer.ref(loop.index), tuple(self.block(loop.body))
            return ir.Do(place, index, first, last, step, body, loop.end_line, loop.form)
        may_spin = loop.form != "for" or not loop.advance
        self._waits += may_spin
        try:
            test, body = expr(loop.test), tuple(self.block(loop.body))
            advance = tuple(self.block(loop.advance))
        finally:
            self._waits -= may_spin
        return ir.While(place, test, body, advance, loop.end_line, loop.form)

    def _declared(self, variable: ir.Variable) -> ir.Variable:
        known = self.renamer.names.get(variable, variable)
        assert isinstance(known, ir.Variable)
        if variable.dimensions or variable.type.row:
            bounds = self.renamer.declared(variable, known.key)
            known = replace(known, type=bounds.type, dimensions=bounds.dimensions)
            self.renamer.names[variable] = known
        if variable.storage in AUTOMATIC:
            self.view.homes[known] = self.scope
        return known

    def _if(self, test: ir.If, place: ir.Place) -> list[ir.Statement]:
        condition = self.renamer.expr(test.condition)
        then, otherwise = self.block(test.then), self.block(test.otherwise)
        built = ir.If(place, condition, tuple(then), tuple(otherwise))
        team = self.scope.team()
        if team is None or any(s.role in (Role.LOOP, Role.ONE) for s in self.scope.outward(team)):
            return [built]
        # A thread that does not take the branch sees the writes of one that does.
        written = filter(self.is_shared, assigned_in([built]))
        return [built, *self.forget(written, Purpose.FORGET_ALIKE)]

    def _return(self, statement: ir.Return, place: ir.Place) -> list[ir.Statement]:
        frame = self.frames[-1]
        value = None if statement.value is None else self.renamer.expr(statement.value)
        if statement.stops or frame.end is None:
            return [replace(statement, place=place, value=value)]
        jump = ir.Jump(place, frame.end, "return")
        if value is None:
            return [jump]
        kept = ir.Assign(place, frame.result, value) if frame.result else ir.Evaluate(place, value)
        return [kept, jump]

    # Calls

    def _special(self, part: ir.Call | ir.Opaque) -> ir.Expr:
        if self.scope.parent is None:
            return part
        name = part.name if isinstance(part, ir.Call) else part.procedure
        if library.is_lock(name):
            self.hide_order(f"what {name} excludes is not modelled")
        return self._call(part) if isinstance(part, ir.Call) else self._opaque(part)

    def _call(self, call: ir.Call) -> ir.Expr:
        notes = self.surroundings.calls.reached_from([call.callee])
        team, offset = self.scope.team(), notes[0].thread_offset if len(notes) == 1 else None
        if offset is not None and team and team.member and team.role is Role.THREADS:
            return ir.Operation(
                "+", (whole(team.member), ir.Constant(offset, call.type)), call.type
            )
        for note in notes:
            if note.has_construct or note.binds:
                self.hide_order(f"the directives in {note.name} are not modelled")
            elif note.lock:
                self.hide_order(f"what {note.lock} excludes is not modelled")
        if team is not None:
            self._site.unseen += tuple(note.key for note in notes if note.shares_work)
            self._site.nested += tuple(note.key for note in notes if note.starts_team)
            self.view.left.update(note.key for note in notes)
        states = tuple(whole(library.state(name)) for note in notes for name in note.states)
        if not states and not any(note.asks_thread for note in notes):
            return call
        procedure = library.THREAD_NUMBER if any(note.asks_thread for note in notes) else ""
        return ir.Opaque(
            f"the call of {call.name}", call.type, (call,), states, procedure=procedure
        )

    def _opaque(self, opaque: ir.Opaque) -> ir.Expr:
        for role, (member, size) in (
            (Role.THREADS, (library.THREAD_NUMBER, "omp_get_num_threads")),
            (Role.LEAGUE, (library.TEAM_NUMBER, "omp_get_num_teams")),
        ):
            team = self.scope.team()
            if role is Role.LEAGUE:
                team = next((each for each in self.scope.outward() if each.role is role), None)
            if team is not None and team.role is role and opaque.procedure in (member, size):
                variable = team.member if opaque.procedure == member else team.size
                assert variable is not None
                return whole(variable)
        if opaque.ordered and not opaque.procedure and opaque.type.kind is ir.Kind.INTEGER:
            self.note_waiting("a volatile or atomic variable")
        if name := library.state_of(opaque.procedure):
            cells = (whole(library.state(name)),)
            if library.is_unlocked(opaque.procedure):
                return replace(opaque, defines=opaque.defines + cells)
            return replace(opaque, writes=opaque.writes + cells)
        if not opaque.indexes:
            return opaque
        # The index of an implied DO is private in any construct (5.1.1).
        writes, defines = (
            tuple(each for each in refs if each not in opaque.indexes)
            for refs in (opaque.writes, opaque.defines)
        )
        return replace(opaque, writes=writes, defines=defines, indexes=())

    def _last_barrier(self, statement: ir.Evaluate) -> list[ir.Statement]:
        call = statement.value
        waits = isinstance(call, ir.Call) and self.surroundings.calls.ends_in_barrier(call.callee)
        return [self.barrier(statement.place.line)] if waits and self.scope.team() else []

    def _inlined(self, statement: ir.Statement, place: ir.Place) -> list[ir.Statement] | None:
        call = statement.value if isinstance(statement, ir.Assign | ir.Evaluate) else None
        if not isinstance(call, ir.Call) or not any(s.role in TEAMS for s in self.scope.outward()):
            return None
        callee = self.surroundings.inlinable.get(call.callee)
        if callee is None or self._room < 0 or any(f.routine is callee for f in self.frames):
            return None
        caller, count = self.renamer, len(self.view.scopes)
        self.frames.append(Frame(callee, Constructs(callee.body), f"@{place.serial}"))
        try:
            arguments = tuple(replace(a, value=caller.expr(a.value)) for a in call.arguments)
            result = caller.ref(statement.target) if isinstance(statement, ir.Assign) else None
            return self._body_of(callee, replace(call, arguments=arguments), result, place)
        except NotInlinableError:
            del self.view.scopes[count:]
            return None
        finally:
            self.renamer = caller
            self.frames.pop()

    def _body_of(
        self, callee: ir.Routine, call: ir.Call, result: ir.Ref | None, place: ir.Place
    ) -> list[ir.Statement]:
        frame, scan = self.frames[-1], self.frames[-1].scan
        has_tasks = any(c.directive.is_any("task", "taskloop") for c in frame.constructs.all)
        if has_tasks and any(p.storage is ir.Storage.REFERENCE for p in callee.parameters):
            raise NotInlinableError  # a task copies a dummy argument, whatever its actual is
        # Its globals are the originals, and a host's variables are as the host declares them.
        hosts = [each.routine for each in self.frames[:-1]]
        hosted = {each: each for host in hosts for each in host.hosted}
        hosted |= {
            p: p for host in hosts for p in host.parameters if p.key in host.shared_with_contained
        }
        names: Names = {
            v: hosted[v]
            for v in scan.variables.values()
            if v in hosted and v.storage is ir.Storage.GLOBAL
        }
        self.renamer = Renamer(names, self._special)
        binding = Binding(callee, call, self.renamer, place)
        statements = list(statements_in(callee.body))
        declared = {each.variable for each in statements if isinstance(each, ir.Declare)}
        binding.add_locals(dict.fromkeys([*scan.variables.values(), *callee.hosted]), declared)
        self.view.homes.update(dict.fromkeys(binding.made, self.scope))
        self._room -= len(statements)
        frame.end, frame.result = f"end{frame.suffix}", result
        body = self.block(self.surroundings.promises[callee.key] + callee.body)
        body.append(ir.Label(place, frame.end))
        for variable in scan.variables.values():
            if variable.storage is ir.Storage.RESULT and result is not None:
                body.append(ir.Assign(place, result, self.renamer.ref(whole(variable))))
        return [*binding.prologue, *body]
