"""Where the pointers of a program may point: Andersen's analysis (1994), with routines cloned.

An *object* is a global, or a local or an allocation of one *context*: a routine as reached by one
chain of calls. A *place* is an object, a path of components, and whether the pointer may have moved
off the first element there. Object 0 is all storage that only unseen code names.

    x = vector(n);  y = vector(n);  scale(y, x);  scale(x, y);

gives `vector` two contexts and so two objects. `scale` has two, in each of which its parameters
point to different objects. When a routine has had its share of contexts, further calls share one.

Invariant: each activation of a routine lies in one context, and all that its pointers ever point to
is in that context's sets. An *escaped* object may also be reached from object 0.
"""

from __future__ import annotations

from collections import deque
from typing import Any, Final

from depana.frontends.flow.callers.constraints import (
    CALL,
    COPY,
    DATA,
    ESCAPE,
    POINTER,
    RECORD,
    SHARED,
    STORE,
    result_of,
)
from depana.frontends.flow.callers.graph import ProgramGraph
from depana.frontends.flow.callers.notes import RoutineNote
from depana.frontends.flow.heap import UNSEEN, UNSEEN_PLACE, Heap, Place
from depana.frontends.flow.terms import ADDRESS, ANYWHERE, LOAD, RESULT, Term

CLONED_CONSTRAINTS: Final = 3000  # for each routine
MIN_CONTEXTS: Final = 4
MAX_CONTEXTS: Final = 200
MAX_PATH: Final = 8
WORK_FOR_EACH: Final = 400  # places handled for each constraint, before the analysis gives up


class Context:
    def __init__(self, routine: RoutineNote | None, caller: Context | None) -> None:
        self.routine = routine
        self.caller = caller
        self.objects: dict[Any, int] = {}  # by a variable's key, or an allocation's number
        self.siblings: list[tuple[str, str, Term]] = []  # two parameters, and the caller's table


class _Rule:
    """A constraint in its contexts: that of what is written, and that of what is read."""

    def __init__(self, constraint: Any, target: Context, source: Context, is_fresh: bool) -> None:
        self.constraint = constraint
        self.target = target
        self.source = source
        self.is_fresh = is_fresh
        self.is_waiting = True


class PointsTo(Heap):
    """`notes` are each routine's `pointer_note`. Nothing holds unless `is_solved`."""

    def __init__(self, graph: ProgramGraph, notes: dict[RoutineNote, dict[str, Any]]) -> None:
        super().__init__()
        self.contexts: dict[RoutineNote, list[Context]] = {each: [] for each in graph.routines}
        self.globals = Context(None, None)
        self._graph = graph
        self._notes = notes
        self._count = 1
        self._shared: dict[RoutineNote, Context] = {}
        self._unopened: deque[Context] = deque()
        self._waiting: deque[_Rule] = deque()
        self._readers: dict[int, dict[_Rule, None]] = {}
        self._running: _Rule | None = None
        self._sorts: dict[tuple[int, str], str] = {}
        self._fresh: dict[RoutineNote, bool] = {}
        self._inert = _inert(graph, notes)
        self._work = 0
        for routine in graph.routines:
            if not graph.is_closed(routine):
                self._call_from_outside(routine)
        while self._unopened:
            self._open(self._unopened.popleft())
        self.is_solved = self._solve(WORK_FOR_EACH * (len(self._waiting) + 100))

    # Contexts

    def _context(self, routine: RoutineNote, caller: Context | None) -> Context:
        note, known = self._notes[routine], self.contexts[routine]
        share = 0 if routine in self._inert else CLONED_CONSTRAINTS
        share //= len(note["constraints"]) + 1
        is_own = len(known) < min(max(share, MIN_CONTEXTS), MAX_CONTEXTS)
        is_own = is_own and (
            note["result"] != DATA or any(p[1] != DATA for p in note["parameters"])
        )
        outer = caller if is_own and self._graph.is_recursive(routine) else None
        while outer is not None and is_own:
            is_own, outer = outer.routine is not routine, outer.caller
        if not is_own and routine in self._shared:
            return self._shared[routine]
        context = Context(routine, caller)
        known.append(context)
        self._unopened.append(context)
        if not is_own:
            self._shared[routine] = context
        return context

    def _add(self, constraint: Any, target: Context, source: Context) -> None:
        self._waiting.append(_Rule(constraint, target, source, False))

    def _call_from_outside(self, routine: RoutineNote) -> None:
        context = self._context(routine, None)
        for cell, kind, _ in self._notes[routine]["parameters"]:
            self._pass_unknown(cell, kind, context)
        self._add((ESCAPE, (ADDRESS, RESULT)), context, context)

    def _pass_unknown(self, cell: str, kind: int, context: Context) -> None:
        if kind == RECORD:
            self._add((ESCAPE, (ADDRESS, cell)), context, context)
        elif kind != DATA:
            self._add((STORE, (ADDRESS, cell), ANYWHERE), context, context)

    def _open(self, context: Context) -> None:
        routine = context.routine
        assert routine is not None
        for constraint in self._notes[routine]["constraints"]:
            if constraint[0] == CALL:
                for arguments in constraint[3]:
                    self._call(context, constraint, arguments)
            else:
                is_fresh = constraint[0] == STORE and self._are_fresh(routine, constraint[3])
                self._waiting.append(_Rule(constraint, context, context, is_fresh))

    def _are_fresh(self, caller: RoutineNote, keys: Any) -> bool:
        if keys is None:
            return False
        for key in keys:
            callee = self._graph.callee(caller, key)
            if callee is None:
                return False
            if callee not in self._fresh:
                self._fresh[callee] = False
                self._fresh[callee] = self._are_fresh(callee, self._notes[callee]["fresh"])
            if not self._fresh[callee]:
                return False
        return True

    def _call(self, caller: Context, constraint: Any, arguments: Any) -> None:
        number, result = constraint[1], constraint[2]
        assert caller.routine is not None
        target = self._graph.targets.get(caller.routine.calls[number])
        own = (ADDRESS, result_of(number))
        if target is None:
            for _, term, _ in arguments:
                self._add((ESCAPE, term), caller, caller)
            self._pass_unknown(result_of(number), result, caller)
            return
        routine, site = target
        callee, note = self._context(routine, caller), self._notes[routine]
        for position, (cell, kind, sort) in zip(site.positions, note["parameters"], strict=True):
            if position < 0:
                continue
            given, term, given_sort = arguments[position]
            if given != kind or (
                kind == SHARED and given_sort != sort and "pointer" in (sort, given_sort)
            ):
                self._add((ESCAPE, term), caller, caller)
                self._pass_unknown(cell, kind, callee)
            elif kind != DATA:
                self._add(
                    (COPY if kind == RECORD else STORE, (ADDRESS, cell), term), callee, caller
                )
        if callee is not self._shared.get(routine):
            for one, other in constraint[4]:
                keys = [routine.parameters[site.positions.index(each)] for each in (one, other)]
                callee.siblings.append((keys[0], keys[1], arguments[one][1][1]))
        if result != note["result"]:
            self._add((ESCAPE, (ADDRESS, RESULT)), callee, callee)
            self._pass_unknown(result_of(number), result, caller)
        elif result == POINTER:
            self._add((STORE, own, (LOAD, (ADDRESS, RESULT))), caller, callee)
        elif result == RECORD:
            self._add((COPY, own, (ADDRESS, RESULT)), caller, callee)

    # Objects

    def object_of(self, name: Any, context: Any) -> int:
        graph = self._graph
        is_global = name in graph.users
        if is_global and name in graph.borrowed:
            return UNSEEN
        objects: dict[Any, int] = (self.globals if is_global else context).objects
        number = objects.get(name)
        if number is None:
            number = objects[name] = self._count
            self._count += 1
            if is_global and name not in graph.closed_variables:
                self.escaped.add(number)
        return number

    def held(self, obj: int, path: str) -> set[Place]:
        self._note_reader(obj)
        return super().held(obj, path)

    def _note_reader(self, obj: int) -> None:
        if self._running is not None:
            self._readers.setdefault(obj, {})[self._running] = None

    def _changed(self, obj: int) -> None:
        for rule in self._readers.get(obj, {}):
            if not rule.is_waiting:
                rule.is_waiting = True
                self._waiting.append(rule)

    # Solving

    def _solve(self, budget: int) -> bool:
        while self._waiting and self._work < budget:
            rule = self._running = self._waiting.popleft()
            rule.is_waiting = False
            self._apply(rule)
        self._running = None
        return not self._waiting

    def _places(self, term: Term, context: Context) -> list[Place]:
        """In a fixed order, as the work that is left when the budget ends must be."""
        found = sorted(self.places(term, context))
        self._work += len(found) + 1
        for obj, path, _ in found:
            if path.count(".") > MAX_PATH:
                self._escape(obj)
        return [each if each[1].count(".") <= MAX_PATH else UNSEEN_PLACE for each in found]

    def _apply(self, rule: _Rule) -> None:
        constraint = rule.constraint
        kind, targets = constraint[0], self._places(constraint[1], rule.target)
        if kind == STORE:
            values = set(self._places(constraint[2], rule.source))
            for obj, path, _ in targets:
                self._store(obj, path, values, rule.is_fresh)
        elif kind == COPY:
            for source in self._places(constraint[2], rule.source):
                for target in targets:
                    self._copy(target, source)
        elif kind == ESCAPE:
            for obj, _, _ in targets:
                self._escape(obj)
        else:
            for obj, path, _ in targets:
                if self._sorts.setdefault((obj, path), constraint[2]) != constraint[2]:
                    self._escape(obj)

    def _store(self, obj: int, path: str, values: set[Place], is_fresh: bool) -> None:
        self._work += len(values)
        if obj in self.escaped:
            for each in sorted(values):
                self._escape(each[0])
            return
        if not is_fresh:
            self.mixed.add((obj, path))
        cell = self.cells.setdefault(obj, {}).setdefault(path, set())
        if not values <= cell:
            cell |= values
            self._changed(obj)

    def _copy(self, target: Place, source: Place) -> None:
        self._note_reader(source[0])
        if source[0] in self.escaped:
            self._escape(target[0])
            return
        for path, values in list(self.cells.get(source[0], {}).items()):
            if f"{path}.".startswith(f"{source[1]}."):
                own = target[1] + path[len(source[1]) :]
                if own.count(".") > MAX_PATH:
                    self._escape(target[0])
                self._store(target[0], own, set(values), False)

    def _escape(self, first: int) -> None:
        waiting = [first]
        while waiting:
            obj = waiting.pop()
            if obj not in self.escaped:
                self.escaped.add(obj)
                self._changed(obj)
                for values in self.cells.pop(obj, {}).values():
                    waiting.extend(sorted([each[0] for each in values]))

    def distinct_parameters(self, context: Context) -> list[list[str]]:
        """The pairs that point to different objects on entry, though of one allocation."""
        return [
            [one, other]
            for one, other, table in context.siblings
            if all(
                obj not in self.escaped and (obj, path) not in self.mixed
                for obj, path, _ in self.places(table, context.caller)
            )
        ]

    def kept_globals(self) -> set[str]:
        """The keys of those whose address may be elsewhere than in parameters and plain locals."""
        plain: set[int] = set()
        for routine, contexts in self.contexts.items():
            for context in contexts:
                keys = self._notes[routine]["plain"]
                plain.update([context.objects.get(key, UNSEEN) for key in keys])
        kept = set(self.escaped)
        for obj, cells in self.cells.items():
            for values in cells.values() if obj not in plain else ():
                kept.update([each[0] for each in values])
        return {key for key, obj in self.globals.objects.items() if obj in kept}


def _inert(graph: ProgramGraph, notes: dict[RoutineNote, dict[str, Any]]) -> set[RoutineNote]:
    """The routines of which further contexts tell nothing.

    They and their callees keep pointers only in local variables, so no caller learns by them. And
    unseen code may call each, so that in one context all its parameters may meet already.
    """

    def is_harmless(constraint: Any) -> bool:
        if constraint[0] == STORE:
            return constraint[1][0] == ADDRESS and constraint[1][1] not in graph.users
        return bool(constraint[0] != COPY)

    def is_inert(routine: RoutineNote) -> bool:
        note = notes[routine]
        return (
            not graph.is_closed(routine)
            and note["result"] == DATA
            and all(each[1] != RECORD for each in note["parameters"])
            and all(map(is_harmless, note["constraints"]))
        )

    found = {each for each in graph.routines if is_inert(each)}
    others = [each for each in graph.routines if each not in found]
    while others:
        for site in graph.sites[others.pop()]:
            if site.caller in found:
                found.remove(site.caller)
                others.append(site.caller)
    return found
