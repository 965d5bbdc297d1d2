"""A run-time test under which a loop's remaining dependences vanish.

Each dependence is projected onto the symbols that can be named before the loop, and the test is the
negation of that. For `a(i + k) = a(i)`, i = 1..n, the projection is 1 <= |k| <= n - 1, and the test
`k == 0 .or. abs(k) >= n`. Ways out that only keep an access from running, or a loop short, are
dropped. That makes the test stricter, never wrong.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.graph import Conflict
from depana.dependence.query import DependenceQuery
from depana.dependence.tester import AccessPair, DependenceTester
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.symbolic.formula import (
    ANY,
    Formula,
    all_of,
    any_of,
    equal,
    nonnegative,
)
from depana.frontends.symbolic.linear import Atom, Key, Linear
from depana.frontends.symbolic.projection import Projection
from depana.frontends.symbolic.proving import Premises
from depana.frontends.systems.basic import BasicSystem
from depana.frontends.systems.extended import ExtendedSystem
from depana.verdicts.printer import ExpressionPrinter
from depana.verdicts.simplifier import Simplifier

MAX_SYSTEMS: Final = 24
MAX_ATOMS: Final = 32  # of one system; a larger one would give no short test
MAX_COMPARISONS: Final = 10
HUGE: Final = 1 << 31  # a constant that tells of a type's range, not of the loop
LONG: Final = 1 << 28  # more iterations than this count as any number; it fits all index types


def could_depend_on_symbols(conflict: Conflict) -> bool:
    """A quick test. It fails for scalars, for one fixed element, and for ranges with no end."""
    subscripts = conflict.case.subscripts or []
    moves = any(one.depth() > 0 or not one.same(other) for one, other in subscripts)
    return moves and not always_meets(conflict)


def always_meets(conflict: Conflict) -> bool:
    """Whether both run on without end in each dimension, as an unseen callee's accesses do."""
    subscripts = conflict.subscripts()
    return len(subscripts) > 0 and all(
        _has_no_end(one, conflict.source) and _has_no_end(other, conflict.sink)
        for one, other in subscripts
    )


def _has_no_end(subscript: Linear, access: Access) -> bool:
    atom = subscript.as_atom()
    is_range = atom is not None and atom.dense and atom.depth > len(access.nest)
    return is_range and atom is not None and atom.high is None


class Conditions:
    def __init__(
        self, tester: DependenceTester, loop: LoopFacts, printer: ExpressionPrinter
    ) -> None:
        self._tester = tester
        self._loop = loop
        # A name whose value is more than one atom becomes a symbol of its own.
        self._named: list[Formula] = []
        self._symbols = _Symbols(loop, printer)
        self._runs: dict[Key, _Run] = {}
        self._posed: dict[Key, Premises] = {}
        self._meetings: dict[AccessPair, _Meeting | None] = {}
        self._projection = Projection(self._symbols.includes)
        for name in printer.names.all:
            symbol = name.value.as_atom()
            if symbol is None and not any(map(_holds_index, name.value.atoms)):
                symbol = tester.facts.atoms.leaf(0)
                printer.stand_in(symbol, name)
                self._named.append(equal(symbol.value, name.value))
            elif symbol is not None and symbol.operator == "choose":
                self._named.extend([] if symbol.definition is None else [symbol.definition])
            if symbol is not None:
                self._symbols.named.add(symbol)

    def ruling_out(self, conflicts: list[Conflict]) -> Formula | None:
        distinct: dict[Key, Conflict] = {}
        for conflict in conflicts:
            distinct.setdefault(conflict.system_key(), conflict)
        if len(distinct) > MAX_SYSTEMS:
            return None
        meetings: dict[_Meeting, None] = {}
        clauses: dict[Key, Formula] = {}
        needed_by: dict[Key, dict[_Run, None]] = {}
        for conflict in distinct.values():
            meeting = self._meeting(conflict)
            if meeting is None:
                return None
            meetings[meeting] = None
            clauses.update(meeting.clauses)
            for key in meeting.clauses:
                needed_by.setdefault(key, {})[meeting.run] = None
        runs = list({each.run: None for each in meetings})
        given = self._two_iterations(next(iter(meetings)).system)
        test = Simplifier(given).simplified(self._needed(clauses, needed_by, runs))
        if not 0 < test.size <= MAX_COMPARISONS:
            return None
        return test if all(run.allows(test) for run in runs) else None

    def defies(self, conflict: Conflict) -> bool:
        """Whether it leaves no test, whatever other conflicts there are."""
        return self._meeting(conflict) is None

    def _meeting(self, conflict: Conflict) -> _Meeting | None:
        subscripts = conflict.subscripts()
        pair = self._tester.pair(conflict.source, conflict.sink, subscripts, False, False)
        if pair not in self._meetings:
            self._meetings[pair] = self._projected(DependenceQuery(self._tester, conflict).system)
        return self._meetings[pair]

    def _projected(self, system: ExtendedSystem) -> _Meeting | None:
        if len(system.encoding.atoms) > MAX_ATOMS:
            return None
        meeting = _Meeting(system, self._run(system))
        formulas = [*system.basic.equations, *system.product_facts, system.levels[0].later]
        formulas += system.guards + self._named
        if self._projection.cases(formulas, system.facts, meeting.has_way_out) is None:
            return None
        # A test will imply these in that run, so it is allowed only if they are.
        return None if meeting.run.plainly_forbids(list(meeting.clauses.values())) else meeting

    def _needed(
        self,
        clauses: dict[Key, Formula],
        needed_by: dict[Key, dict[_Run, None]],
        all_runs: list[_Run],
    ) -> list[Formula]:
        """Without those that the others imply in each run that needs them."""
        common = self._in_all(all_runs)
        options = {key: _keys_of_options(clause) for key, clause in clauses.items()}
        for key in list(clauses):
            clause = clauses.pop(key)
            others, runs = [*clauses.values(), clause.negation()], needed_by[key]
            if (
                any(options[other] <= options[key] for other in clauses)
                or (len(runs) > 1 and common.refute(others))
                or all(run.premises.refute(others) for run in runs)
            ):
                for other in clauses:  # they now stand in for it
                    needed_by[other].update(runs)
            else:
                clauses[key] = clause
        return list(clauses.values())

    def _in_all(self, runs: list[_Run]) -> Premises:
        first, *others = [run.premises.formulas for run in runs]
        common = set(_keys(first)).intersection(*map(_keys, others))
        return self._premises([each for each in first if each.key() in common])

    def _run(self, system: ExtendedSystem) -> _Run:
        """Many pairs of accesses have one."""
        basic = system.basic
        formulas = [*self._named, *system.facts, *system.guards, system.levels[0].later]
        if any(loop.step.atoms for loop in basic.one.nest):
            formulas.extend(system.product_facts)
        # To keep a callee within the row that it is passed is no cap: a valid run does.
        room = _room(basic.one) + [basic.copy.formula(each) for each in _room(basic.other)]
        spans = _spans(basic)
        key = (_keys(formulas), _keys(room), tuple([each.key() for each in spans]))
        if key not in self._runs:
            self._runs[key] = _Run(self._premises(formulas), room, spans)
        return self._runs[key]

    def _premises(self, formulas: list[Formula]) -> Premises:
        key = _keys(formulas)
        if key not in self._posed:
            self._posed[key] = Premises(formulas)
        return self._posed[key]

    def _two_iterations(self, system: ExtendedSystem) -> list[Formula]:
        """What may be taken for granted: a loop with fewer has no dependence to fear."""
        loop = self._loop
        bounds = loop.domain.since(loop.entry)
        copied = [system.basic.copy.formula(formula) for formula in bounds]
        return [
            *self._named,
            *system.facts,
            *self._tester.slicer.of(loop.entry).kept,
            *bounds,
            *copied,
            system.levels[0].later,
        ]


class _Symbols:
    """The atoms that a test may mention."""

    def __init__(self, loop: LoopFacts, printer: ExpressionPrinter) -> None:
        self._loop = loop
        self._printer = printer
        self.named: set[Atom] = set()
        self._known: dict[Atom, bool] = {}

    def includes(self, atom: Atom) -> bool:
        known = self._known.get(atom)
        if known is None:
            fixed = atom.depth < self._loop.depth and not _holds_index(atom)
            known = self._known[atom] = fixed and (atom in self.named or self._is_built(atom))
        return known

    def _is_built(self, atom: Atom) -> bool:
        parts = [each for operand in atom.operands for each in operand.atoms]
        return atom.modelled and all(map(self.includes, parts)) and self._printer.can_print(atom)


class _Meeting:
    """One system. For each case in which its accesses meet, a clause says that it does not hold."""

    def __init__(self, system: ExtendedSystem, run: _Run) -> None:
        self.system = system
        self.run = run
        self.clauses: dict[Key, Formula] = {}

    def has_way_out(self, case: list[Formula]) -> bool:
        plain = [each for each in case if -HUGE < each.linear.constant < HUGE]
        ways_out = [each.negation() for each in plain if self.run.allows(each.negation())]
        clause = any_of(ways_out)
        self.clauses[clause.key()] = clause
        return bool(ways_out)


def _holds_index(atom: Atom) -> bool:
    """Whether it is an outer loop's index or computed from one, and so no symbol."""
    if not atom.modelled or atom.depth == 0:
        return False
    inner = [each for operand in atom.operands for each in operand.atoms]
    return not inner or atom.condition is not None or any(map(_holds_index, inner))


class _Run:
    """Both accesses take place, in different iterations, whether or not they meet."""

    def __init__(self, premises: Premises, room: list[Formula], spans: list[Linear]) -> None:
        self.premises = premises
        self._room = room
        self._spans = spans
        self._lengths: list[Formula] | None = None
        self._allowed: dict[Formula, bool] = {}

    def allows(self, test: Formula) -> bool:
        """Whether that can be so where the test holds, with each loop as long as it can ever be."""
        allowed = self._allowed.get(test)
        if allowed is None:
            premises = self.premises
            allowed = self._allowed[test] = not premises.refute([test]) and (
                premises.admit([*self._longest(), test])
                or not any(premises.refute([test, length]) for length in self._longest())
            )
        return allowed

    def plainly_forbids(self, clauses: list[Formula]) -> bool:
        if not self.premises.plainly_refute(self._longest() + clauses):
            return False
        return not self.allows(all_of(clauses))

    def _longest(self) -> list[Formula]:
        if self._lengths is None:
            spans = {span.key(): span for span in self._spans}.values()
            self._lengths = [nonnegative(span.shifted(-LONG)) for span in spans]
            if not self.premises.admit(self._room + self._lengths):
                self._lengths = [self._furthest(span) for span in spans]
        return self._lengths

    def _furthest(self, span: Linear) -> Formula:
        reached, beyond = 0, LONG + 1
        trial = LONG
        while beyond - reached > 1:
            if self.premises.refute([*self._room, nonnegative(span.shifted(-trial))]):
                beyond = trial
            else:
                reached = trial
            trial = min(2 * reached + 1, (reached + beyond) // 2)
        return nonnegative(span.shifted(-reached))


def _keys(formulas: list[Formula]) -> Key:
    return tuple([each.key() for each in formulas])


def _keys_of_options(clause: Formula) -> frozenset[Key]:
    return frozenset([each.key() for each in (clause.parts if clause.kind == ANY else [clause])])


def _spans(basic: BasicSystem) -> list[Linear]:
    """How far each loop, and each section in a subscript, runs."""
    spans = [loop.count for loop in basic.one.nest]
    spans += [basic.copy.linear(loop.count) for loop in basic.other.nest[basic.kept :]]
    for difference in basic.differences:
        for atom in difference.atoms:
            if atom.low is not None and atom.definition is not None:
                spans.append(atom.value.minus(atom.low))
    return spans


def _room(access: Access) -> list[Formula]:
    return [nonnegative(each) for step in access.location.steps for each in step.room]
