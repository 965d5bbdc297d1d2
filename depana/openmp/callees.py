"""The directives and locks that statements can reach through calls, in any file.

A *note* says what one routine holds itself, and what it calls. A name with several definitions
reaches them all. A file is given only the notes on a way from its routines to a directive or lock.

Example: `a` calls `b` and `c`, and `b` calls `d`, which has a barrier. The file of `a` gets the
notes of `b` and `d`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from depana.analysis.traits import Traits, traits_of
from depana.driver.products import Plain, RoutineOutline
from depana.frontends import ir
from depana.frontends.flow.prepass.scan import callees_of, scalar_of
from depana.frontends.traversal import statements_in
from depana.openmp import library
from depana.openmp.constructs import Construct, Constructs, expressions_in

# Outside any parallel construct of their own routine, these would bind to a caller's.
BINDING = (
    "do", "loop", "sections", "single", "workshare", "master", "masked", "barrier", "ordered",
    "task", "taskloop", "taskwait", "target", "teams", "distribute", "cancel",
)  # fmt: skip
_OWN_STORAGE = (ir.Storage.LOCAL, ir.Storage.RESULT, ir.Storage.TEMPORARY)
_WAITING = ("do", "sections", "single", "workshare")


class CalleeNote(NamedTuple):
    key: str
    name: str
    calls: list[str]
    binds: bool  # a directive of it would bind to a parallel region around the call
    has_construct: bool  # one that starts no team
    lock: str | None
    has_directive: bool
    starts_team: bool
    shares_work: bool  # it has a loop or barrier that a caller's team must meet together
    ends_in_barrier: bool
    asks_thread: bool
    states: list[str]  # the hidden states of the library that it uses
    text_function: str | None  # one that it calls, whose result has a deferred length
    team_calls: list[str]  # those made by a team of its own; "" for one through a pointer
    calls_indirectly: bool
    is_main: bool
    thread_offset: int | None  # all that it does is to return the thread's number plus this

    def matters(self) -> bool:
        is_noted = self.has_directive or self.asks_thread
        return bool(is_noted or self.lock or self.states or self.text_function)


def unmarked_note(key: str, calls: list[str], traits: Traits) -> CalleeNote:
    """Of a routine that has no directive, and does not ask for the thread's number."""
    return CalleeNote(
        key,
        traits.name,
        calls,
        binds=False,
        has_construct=False,
        lock=next(filter(library.is_lock, traits.procedures), None),
        has_directive=False,
        starts_team=False,
        shares_work=False,
        ends_in_barrier=False,
        asks_thread=not {library.THREAD_NUMBER, library.TEAM_NUMBER}.isdisjoint(traits.procedures),
        states=sorted({library.state_of(name) for name in traits.library_calls} - {""}),
        text_function=traits.text_function,
        team_calls=[],
        calls_indirectly=traits.calls_indirectly,
        is_main=traits.is_main,
        thread_offset=None,
    )


def note_of(routine: ir.Routine) -> CalleeNote:
    traits = traits_of(routine)
    note = unmarked_note(routine.key, callees_of(routine), traits)
    if library.THREAD_NUMBER in traits.procedures:
        note = note._replace(thread_offset=_thread_offset(routine))
    if not traits.is_marked:
        return note
    found = Constructs(routine.body)
    orphans = [each.directive for each in found.all if not _is_in_team(each)]
    binds = _binds(found)
    in_teams = [s for each in found.all if each.directive.starts_team for s in each.statements]
    team_calls = (p.callee for p in expressions_in(in_teams) if isinstance(p, ir.Call))
    return note._replace(
        binds=binds,
        has_construct=any(not each.directive.starts_team for each in found.all),
        has_directive=bool(found.all or found.standalone),
        starts_team=any(each.directive.starts_team for each in found.all),
        shares_work=any(each.is_any(*_WAITING, "loop", "distribute") for each in orphans)
        or (binds and any(each.is_any("barrier") for each in found.standalone.values())),
        ends_in_barrier=_ends_in_barrier(routine, found),
        team_calls=list(dict.fromkeys(team_calls)),
    )


class CalleePass:
    name = "openmp-callees"

    def note(self, routine: ir.Routine) -> Plain:
        return list(note_of(routine))

    def solve(self, files: Sequence[Sequence[RoutineOutline]]) -> list[Plain]:
        by_file = [[CalleeNote._make(each.notes[self.name]) for each in file] for file in files]
        notes: dict[str, list[CalleeNote]] = defaultdict(list)
        callers: dict[str, list[str]] = defaultdict(list)
        foreign: dict[str, bool] = {}
        for file in by_file:
            keys = {note.key for note in file}
            for note in file:
                notes[note.key].append(note)
                for key in note.calls:
                    callers[key].append(note.key)
                    if key not in keys:
                        foreign[key] = foreign.get(key, True) and note.has_directive
        everything = [note for file in by_file for note in file]
        leading = closure([note.key for note in everything if note.matters()], callers)
        sharing = closure([note.key for note in everything if note.shares_work], callers)
        kept = {
            key: [n._replace(calls=[k for k in n.calls if k in leading]) for n in notes[key]]
            for key in leading
        }
        onward = {key: [k for note in each for k in note.calls] for key, each in kept.items()}
        teamed, serial = _by_caller(everything, callers)
        is_blind = "" in teamed or any(n.calls_indirectly and n.key in teamed for n in everything)
        findings = []
        for file in by_file:
            own = [note.key for note in file if note.key in leading]
            called = {key: foreign[key] for key in own if key in foreign and key in sharing}
            reached = {key: kept[key] for key in sorted(closure(own, onward))}
            by_team, serially = ([k for k in own if k in keys] for keys in (teamed, serial))
            findings.append([reached, called, by_team, serially, is_blind and bool(own)])
        return findings


def _by_caller(
    notes: list[CalleeNote], callers: Mapping[str, list[str]]
) -> tuple[set[str], set[str]]:
    """The routines that a team calls, and those that only a main program's serial code does."""
    calls: dict[str, list[str]] = defaultdict(list)
    for note in notes:
        calls[note.key] += note.calls
    teamed = closure([key for note in notes for key in note.team_calls], calls)
    uncalled = [n.key for n in notes if not n.is_main and set(callers.get(n.key, ())) <= {n.key}]
    doubtful = teamed | closure(uncalled, calls)
    if "" in teamed or any(note.calls_indirectly and note.key in doubtful for note in notes):
        return teamed, set()
    return teamed, closure([note.key for note in notes if note.is_main], calls) - doubtful


class CallGraph:
    """What `CalleePass` found for one file."""

    def __init__(self, findings: Mapping[str, Plain]) -> None:
        nothing: Plain = ({}, {}, (), (), False)
        found, called, teamed, serial, is_blind = findings.get(CalleePass.name, nothing)
        self._notes = {key: list(map(CalleeNote._make, notes)) for key, notes in found.items()}
        # Its routines that other files call, and whether all those callers hold directives.
        self.called_elsewhere: dict[str, bool] = called
        # Those that a team in the given files calls, at any depth, and those that surely none does.
        self.called_by_team: frozenset[str] = frozenset(teamed)
        self.called_serially: frozenset[str] = frozenset(serial)
        self.has_indirect_team_call: bool = is_blind  # through a pointer or a type's binding

    def notes_of(self, key: str) -> list[CalleeNote]:
        return self._notes.get(key, [])

    def reached(self, statements: Iterable[ir.Statement]) -> list[CalleeNote]:
        return self.reached_from(_calls(expressions_in(statements)))

    def reached_from(self, keys: list[str]) -> list[CalleeNote]:
        seen: set[str] = set()

        def new(keys: list[str]) -> list[CalleeNote]:
            fresh = [key for key in keys if key not in seen]
            seen.update(fresh)
            return [note for key in fresh for note in self.notes_of(key)]

        found = new(keys)
        pending = list(found)
        while pending:
            more = new(pending.pop().calls)
            found += more
            pending += more
        return found

    def ends_in_barrier(self, key: str) -> bool:
        return bool(self.notes_of(key)) and all(n.ends_in_barrier for n in self.notes_of(key))


def _calls(parts: Iterable[ir.Expr]) -> list[str]:
    keys = dict.fromkeys(part.callee for part in parts if isinstance(part, ir.Call))
    return [key for key in keys if key]


def _thread_offset(routine: ir.Routine) -> int | None:
    values: dict[ir.Variable, tuple[int, int] | None] = {}
    result: tuple[int, int] | None = None
    for statement in routine.body if not (routine.parameters or routine.entries) else ():
        if isinstance(statement, ir.Return) and not statement.stops:
            result = result if statement.value is None else _by_thread(statement.value, values)
            break
        if isinstance(statement, ir.Declare):
            continue
        variable = scalar_of(statement.target) if isinstance(statement, ir.Assign) else None
        if variable is None or not isinstance(statement, ir.Assign):
            return None
        values[variable] = value = _by_thread(statement.value, values)
        if value is None or variable.storage not in _OWN_STORAGE:
            return None
        result = value if variable.storage is ir.Storage.RESULT else result
    return result[1] if result is not None and result[0] == 1 else None


def _by_thread(
    expr: ir.Expr, values: Mapping[ir.Variable, tuple[int, int] | None]
) -> tuple[int, int] | None:
    """The factor of the thread's number and the constant, if it is just such a sum."""
    if isinstance(expr, ir.Constant):
        return (0, expr.value) if isinstance(expr.value, int) else None
    if isinstance(expr, ir.Opaque):
        return (1, 0) if expr.procedure == library.THREAD_NUMBER else None
    if isinstance(expr, ir.Ref):
        variable = scalar_of(expr)
        return None if variable is None else values.get(variable)
    if not isinstance(expr, ir.Operation) or expr.operator not in ("+", "-"):
        return None
    terms = [_by_thread(each, values) for each in expr.operands]
    if len(terms) != 2 or terms[0] is None or terms[1] is None:
        return None
    sign = 1 if expr.operator == "+" else -1
    return terms[0][0] + sign * terms[1][0], terms[0][1] + sign * terms[1][1]


def _is_in_team(construct: Construct) -> bool:
    return any(
        each.directive.starts_team or each.directive.family != "omp" for each in construct.outward()
    )


def _ends_in_barrier(routine: ir.Routine, found: Constructs) -> bool:
    """Whether each call does. What follows the last barrier is only `end` and `return`."""
    body = list(routine.body)
    if body and isinstance(body[-1], ir.Return) and body[-1].value is None:
        body.pop()
    if routine.entries or any(isinstance(s, ir.Return) for s in statements_in(tuple(body))):
        return False
    for statement in reversed(body):
        closed = [each.directive for each in found.all if each.closing is statement]
        if closed:
            last = closed[0]
            return last.is_any(*_WAITING) and not (last.starts_team or last.has("nowait"))
        if statement in found.standalone:
            return found.standalone[statement].is_any("barrier")
        if not isinstance(statement, ir.Directive):
            break
    return False


def _binds(found: Constructs) -> bool:
    outermost = [each for each in found.all if each.parent is None]
    covered = {
        line
        for each in outermost
        if each.directive.starts_team and each.closing is not None
        for line in range(each.opening.place.line, each.closing.place.line + 1)
    }
    directives = [each.directive for each in outermost if not each.directive.starts_team]
    directives += [d for at, d in found.standalone.items() if at.place.line not in covered]
    return any(directive.is_any(*BINDING) for directive in directives)


def closure(starts: Iterable[str], edges: Mapping[str, list[str]]) -> set[str]:
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(edges.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found
