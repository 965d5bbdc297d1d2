"""What the checks of a loop and of a region know of one team, and how they record an answer."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from depana.analysis.assumptions import Assumptions
from depana.frontends import ir
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.symbolic.formula import FALSE, TRUE, Formula, all_of
from depana.frontends.traversal import parts_of
from depana.openmp.directives import split
from depana.openmp.ranges import is_untested
from depana.options import UsageError
from depana.races.exclusion import exclusions, may_be_done_once
from depana.races.meetings import Meeting, Meetings
from depana.races.ownership import Owner, Ownership
from depana.races.results import Race
from depana.races.unfolding import Unfolding
from depana.races.variation import Variation, atoms_in
from depana.races.view.scopes import Role, Scope
from depana.results import Reason, Reference
from depana.table import KINDS

_LITERALS = {"0": FALSE, ".false.": FALSE, "false": FALSE, ".true.": TRUE, "true": TRUE}
_DISCRETE = (ir.Kind.INTEGER, ir.Kind.LOGICAL)
_CAST = re.compile(r"\((?:long long|long|int)\)")
_NAME = re.compile(r"(?<![.\w])([^\W\d]\w*)(?!\w*\s*\()")
# For each kind of team: the word that picks its `if`, and the clause that gives its size.
_CLAUSES = {
    Role.THREADS: ("parallel", "num_threads"),
    Role.LEAGUE: ("teams", "num_teams"),
    Role.TASKS: ("taskloop", "num_tasks"),
    Role.LOOP: ("simd", ""),
}


@dataclass(eq=False)
class Findings:
    """Of one marked loop in one context."""

    races: dict[str, Race] = field(default_factory=dict)  # one for each variable
    reasons: dict[str, Reason] = field(default_factory=dict)  # one for each cause
    clauses: dict[str, str] = field(default_factory=dict)  # that might mend it, by variable
    # Whether a caller's code may run beside it, for want of a barrier before or after it.
    is_open_before: bool = False
    is_open_after: bool = False
    is_called_serially: bool = False  # its team is supposed, against all that is in view
    is_called_by_team: bool = False  # its supposed team stands for one in view

    def note(self, reasons: Iterable[Reason]) -> None:
        for reason in reasons:
            self.reasons.setdefault(reason.message, reason)

    def is_settled(self) -> bool:
        """Whether only a proof could still change the answer."""
        return bool(self.races or self.reasons)

    def add(self, meeting: Meeting, fix: str | None, line: int) -> None:
        source, sink, doubt = meeting.source, meeting.sink, meeting.doubt
        if doubt is None:
            assert meeting.witness is not None
            name = variable_of(source, sink)
            ends = [Reference(each.place.line, each.text) for each in (source, sink)]
            race = Race(
                KINDS[source.write, sink.write], name, ends[0], ends[1], meeting.witness, fix
            )
            self.races.setdefault(name, race)
            return
        far = source if sink.place.line == line else sink
        texts = [
            f"{each.text} on line {far.place.line}"
            if each is far and far.place.line != line
            else each.text
            for each in (source, sink)
        ]
        message = f"{texts[0]} and {texts[1]} may collide: {doubt.described()}"
        advice = doubt.advice or (f"{fix} would rule it out" if fix else None)
        self.reasons.setdefault(doubt.described(), Reason(doubt.code, line, message, advice))


def variable_of(one: Access, other: Access) -> str:
    return (other if one.footprint.reach else one).location.region.name


class Team:
    """Whoever runs at once: threads, teams or tasks, or the lanes or gangs of one loop."""

    def __init__(self, unfolding: Unfolding, scope: Scope, loop: LoopFacts) -> None:
        self.unfolding, self.scope, self.loop = unfolding, scope, loop
        self.ownership = Ownership(unfolding, scope, loop)
        self.variation = None if scope.role is Role.LOOP else Variation(self.ownership)
        self.given: list[Formula] = []  # what holds if there are several members
        self._unread: list[str] = []  # conditions that are not understood
        self._called: list[str] = []  # those of them that call a function, which may read anything
        self._exclusions: dict[Access, set[str]] = {}
        self._read_conditions()
        self.meetings = Meetings(unfolding, loop, self.variation, self.given)

    def is_alone(self) -> bool:
        return FALSE in self.given

    def exclusions(self, access: Access) -> set[str]:
        if access not in self._exclusions:
            self._exclusions[access] = exclusions(self.unfolding, access, self.scope)
        return self._exclusions[access]

    def _read_conditions(self) -> None:
        directive = self.scope.directive
        wanted, size = _CLAUSES[self.scope.role]
        if directive.family != "omp" or not directive.is_any(wanted):
            return
        operands, one = self.scope.operands, ir.Constant(1, ir.INTEGER)
        tests: dict[str, ir.Expr | None] = {}
        for text in (split(each, ":")[-1] for each in directive.arguments(size) if each.strip(":")):
            count = operands.get(text.strip())
            tests[f"({text}) > 1"] = count and ir.Operation(">", (count, one), ir.LOGICAL)
        for argument in directive.arguments("if") if wanted != "teams" else ():
            modifier, *rest = split(argument, ":") or [""]
            is_modified = bool(rest) and modifier.isidentifier()
            if not is_modified or modifier == wanted:
                text = ":".join(rest) if is_modified else argument
                tests[text] = operands.get(text.strip())
        for text, test in tests.items():
            # Only the front end knows the language's conversions. It leaves constants as text.
            formula = self._condition(text) if test is None else self._truth_of(test)
            if formula is None:
                self._unread.append(text)
                if test is not None and any(isinstance(each, ir.Call) for each in parts_of(test)):
                    self._called.append(text)
            else:
                self.given.append(formula)
        for limit in filter(str.isdecimal, directive.arguments(size)):
            assert self.scope.size is not None
            names = {"size": replace(self.scope.size, name="size")}
            self.given += filter(None, [self._condition(f"size <= {limit}", names)])

    def _condition(
        self, text: str, names: Mapping[str, ir.Variable | None] | None = None
    ) -> Formula | None:
        """Its value just before the construct; None if it is no test of integers."""
        if text in _LITERALS:
            return _LITERALS[text]
        facts, names = self.unfolding.facts, names or self.scope.names
        named = {name: names.get(name) for name in sorted(_names_in(text))}
        # An assumption is read in terms of a routine's parameters.
        parameters = tuple(
            replace(each, name=name, storage=ir.Storage.VALUE)
            for name, each in named.items()
            if each and each.type.kind in _DISCRETE and not (each.dimensions or each.volatile)
        )
        if len(parameters) < len(named):
            return None
        try:
            found = Assumptions([_CAST.sub("", text)]).statements(
                replace(facts.routine, parameters=parameters, body=())
            )
        except UsageError:
            return None
        conditions = [each.condition for each in found if isinstance(each, ir.Assume)]
        return all_of([facts.truth_before(self.loop, each) for each in conditions])

    def _truth_of(self, test: ir.Expr) -> Formula | None:
        """Likewise, for one that the front end has read. It may load values, as `cfg.on` does."""
        parts = list(parts_of(test))
        if any(isinstance(each, ir.Call | ir.Opaque) for each in parts):
            return None
        formula = self.unfolding.facts.truth_before(self.loop, test)
        refs = [each for each in parts if isinstance(each, ir.Ref)]
        if all(scalar_of(each) and each.type.kind in _DISCRETE for each in refs):
            return formula
        atoms = atoms_in((), [formula])
        return formula if all(each.is_settled() or each.is_load for each in atoms) else None

    def proves_nothing(self, one: Access, other: Access) -> bool:
        """Whether the two can give no proof, whatever the solver finds."""
        is_apart = one.location.region is not other.location.region
        return is_apart or bool(one.imprecision or other.imprecision)

    def doubted(self, meeting: Meeting, scope: Scope) -> Meeting:
        """The meeting, without its proof if the team's rules leave it open within that scope."""
        doubt = meeting.doubt or self._doubt(meeting, scope)
        return meeting if doubt is None else replace(meeting, witness=None, doubt=doubt)

    def _doubt(self, meeting: Meeting, scope: Scope) -> Imprecision | None:
        assert meeting.witness is not None
        ends = (meeting.source, meeting.sink)
        if Owner.UNSURE in map(self.ownership.of, ends):
            return Imprecision(
                "sharing", f"whether {variable_of(*ends)} is shared there is not known"
            )
        for end in ends:
            is_section = any(each.depth() > len(end.nest) for each in end.location.values())
            beside = (
                self.unfolding.by_serial[end.place.serial] if is_section and not end.write else []
            )
            if any(each.footprint.reach for each in beside):
                return Imprecision("call", f"how much of {end.text} is read there is not known")
        if scope.hidden_order is not None:
            return Imprecision("synchronisation", scope.hidden_order)
        if any(may_be_done_once(self.unfolding, *pair) for pair in (ends, ends[::-1])):
            message = "the test in the critical construct may let only the first thread write"
            return Imprecision("synchronisation", message)
        if self.scope.directive.variants:
            return Imprecision("directive", "which variant the compiler chooses is not known")
        guards = [formula for end in ends for formula in end.guard.since(self.loop.entry)]
        tested = [each for each in atoms_in((), guards) if not each.modelled]
        is_tested = not all(is_untested(end, self.loop) for end in ends)
        for text in self._unread:
            is_named = any(_names_in(text) & _names_in(each) for each in meeting.witness.symbols)
            if is_named or (is_tested and text in self._called):
                return Imprecision("clause", f"the condition {text} is not understood")
        if self._may_be_one_thread({each.name for each in tested} if is_tested else set()):
            return Imprecision("thread-value", "it may happen only where the team has one thread")
        return None

    def _may_be_one_thread(self, tested: set[str]) -> bool:
        """Whether the routine asks for one thread, or those values tell how many there are."""
        if self.scope.role is not Role.THREADS or self.scope.directive.arguments("num_threads"):
            return False
        for call in self.unfolding.thread_settings:
            if call.procedure == "omp_get_max_threads" and call.reason in tested:
                return True
            counts = call.reads if call.procedure == "omp_set_num_threads" else ()
            if any(isinstance(each, ir.Constant) and each.value == 1 for each in counts):
                return True
        return False


def _names_in(text: str) -> set[str]:
    return set(_NAME.findall(_CAST.sub("", text)))
