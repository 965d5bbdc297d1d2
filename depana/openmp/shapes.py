"""What the choice of loops needs to know of one that can be marked, from its routine's facts.

A *span* is about the length of an index's range, as text that is valid just before the loop, and
that is computed in floating point so that it cannot overflow. In

    do j = jlo, jhi;  do i = 1, j;  ...

the spans are `jhi - jlo` and `jhi`, and the inner loop is *triangular*.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import TypeGuard

from depana.frontends import ir
from depana.frontends.flow.facts import LoopFacts, RoutineFacts
from depana.frontends.flow.loops.naming import SourceNames
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.symbolic.linear import Atom, Linear
from depana.frontends.traversal import statements_in, variables_in
from depana.openmp.canonical import heading_reads
from depana.openmp.constructs import expressions_in
from depana.openmp.ranges import extreme
from depana.verdicts.printer import ExpressionPrinter
from depana.workload.headings import Site

FLOATING_ONE = {"c": "1.0", "fortran": "1d0"}
_PRIMARY = re.compile(r"\w+((%|\.|->)\w+|\[\w+\]|\([\w%, ]*\))*")  # needs no brackets
_BIT_OPERATORS = (">>", "&", "|")  # of C; these cannot overflow
_MARGIN = 16
_MAY_TRAP = re.compile(r"/\s*[^\s\d]")


@dataclass(frozen=True, slots=True)
class Span:
    line: int  # of its loop
    ordinal: int  # among the loops of that line
    text: str | None = None  # a name, or a sum in brackets; None if it is constant or has no text
    step: int = 1
    triangular: bool = False  # it follows the index of the marked loop
    ragged: bool = False  # it follows data that the marked loop's iterations select

    @property
    def site(self) -> Site:
        return self.line, self.ordinal


@dataclass(frozen=True, slots=True)
class Shape:
    spans: tuple[Span, ...] = ()  # of the loop, and of those in it
    collapses: bool = False  # one directive can share it and the next loop together
    stack_bytes: int = 0  # of the copies whose size is known
    copied_bytes: int = 0  # those of them that each thread must fill or hand back
    rewrites_array: bool = False  # a clause stores into all of an array that callers see
    unsized: tuple[str, ...] = ()  # the other copies
    copied: tuple[str, ...] = ()  # of a size not known here, and to be filled or handed back
    redefined: tuple[str, ...] = ()  # the words that a macro would replace in its directive
    globals: tuple[str, ...] = ()  # the keys of those that it names or accesses
    threadprivate: Mapping[str, int] = field(default_factory=dict)  # the bytes of each
    ahead: tuple[int, ...] | None = None  # the lines that surely run before its ordered block
    locking: tuple[str, ...] = ()  # the keys of the callees to which it adds a lock
    locks_each_trip: bool = False

    @property
    def is_ordered(self) -> bool:
        return self.ahead is not None


def globals_of(facts: RoutineFacts, loop: LoopFacts) -> tuple[str, ...]:
    accesses = heading_reads(facts, loop) + facts.accesses[loop.start : loop.stop]
    objects = {obj for each in {access.footprint for access in accesses} for obj in each.objects}
    parts = expressions_in(statements_in((loop.statement,)))
    variables = [each.base for each in parts if isinstance(each, ir.Ref)]
    variables += [obj.variable for obj in objects if obj.variable]
    return tuple(sorted({v.key for v in variables if _is_global(v)}))


def _is_global(base: ir.Variable | ir.Expr) -> TypeGuard[ir.Variable]:
    return isinstance(base, ir.Variable) and base.storage is ir.Storage.GLOBAL


def spans_of(
    facts: RoutineFacts, loop: LoopFacts, heading: list[ir.Statement], language: str
) -> tuple[Span, ...]:
    printer = ExpressionPrinter(SourceNames(facts, loop), language, facts.taken_names)
    first = bisect_left(facts.loops, loop.start, key=attrgetter("start"))
    stop = bisect_right(facts.loops, loop.stop, key=attrgetter("start"))
    while first > 0 and facts.loops[first - 1].statement.place.line == loop.statement.place.line:
        first -= 1
    spans, ordinals = list[Span](), Counter[int]()
    for each in [each for each in facts.loops[first:stop] if not each.hidden]:
        line = each.statement.place.line
        if loop in each.nest:
            spans.append(_span(loop, each, (line, ordinals[line]), printer, FLOATING_ONE[language]))
        ordinals[line] += 1
    own, *others = spans
    if own.text is None and not loop.step.atoms and not _has_fixed_length(loop):
        names = {each.text for each in printer.names.all}
        own = replace(own, text=_between_ends(loop, heading, names, FLOATING_ONE[language]))
    return own, *others


def _has_fixed_length(loop: LoopFacts) -> bool:
    low, high = loop.index.low, loop.index.high
    return low is not None and high is not None and not high.minus(low).atoms


def _between_ends(
    loop: LoopFacts, heading: list[ir.Statement], names: set[str], one: str
) -> str | None:
    """From the marked loop's own heading, which is evaluated there in any case."""
    start = heading[0]
    first = start.value if isinstance(start, ir.Assign) else None
    first = loop.statement.first if isinstance(loop.statement, ir.Do) else first
    low, high = [first, _bound(loop)][:: loop.sign or 1]
    if isinstance(high, ir.Operation) and high.operator == "+" and high.operands[0] == low:
        return _written(high.operands[1], names, one, is_own=True)
    ends = [_pointer(each, loop) or _written(each, names, one, is_own=True) for each in (low, high)]
    if None in ends or low is None:
        return None
    if low.type.kind is ir.Kind.POINTER:
        return f"({one}*({ends[1]} - {ends[0]}))"
    return ends[1] if ends[0] in ("0", "1") else f"({one}*{ends[1]} - {ends[0]})"


def _pointer(end: ir.Expr | None, loop: LoopFacts) -> str | None:
    """The name of a variable that has the type of the loop's own pointer."""
    variable = scalar_of(end) if isinstance(end, ir.Ref) else None
    if variable is None or loop.variable is None or variable.storage is ir.Storage.TEMPORARY:
        return None
    is_alike = variable.type.kind is ir.Kind.POINTER and variable.type == loop.variable.type
    return variable.name if is_alike and variable.name != loop.variable.name else None


def _span(
    loop: LoopFacts, inner: LoopFacts, site: Site, printer: ExpressionPrinter, one: str
) -> Span:
    low, high = inner.index.low, inner.index.high
    if low is None or high is None or inner.step.atoms:
        return Span(*site)
    length = high.minus(low)
    longest = extreme(length, loop.depth, upper=True)
    triangular = any(_follows(atom, loop.index) for atom in length.atoms)
    ragged = any(
        atom.depth >= loop.depth and atom.low is None and atom.operator not in ("min", "max")
        for atom in length.atoms
    )
    text = None if longest is None else _text(longest, printer, one)
    if text is None and length.atoms and inner.sign > 0 and not inner.first.atoms:
        names = {each.text for each in printer.names.all}
        text = _written(_bound(inner), names, one, is_own=inner is loop)
    return Span(*site, text, abs(inner.step.constant) or 1, triangular, ragged)


def _follows(atom: Atom, index: Atom) -> bool:
    ends = [end for end in (atom.low, atom.high) if end is not None and atom.depth > index.depth]
    return atom is index or any(_follows(each, index) for end in ends for each in end.atoms)


def _text(length: Linear, printer: ExpressionPrinter, one: str) -> str | None:
    """Without the constant term, where that is a mere margin."""
    terms = sorted(zip(length.coefficients, length.atoms, strict=True), key=lambda t: t[0] < 0)
    has_constant = bool(terms) and (terms[0][0] < 0 or abs(length.constant) > _MARGIN)
    whole = printer.value(length.shifted(-length.constant)) if terms and not has_constant else None
    if whole is not None and _PRIMARY.fullmatch(whole):
        return whole
    parts = [f"{length.constant}{one[1:]}"] if has_constant else []
    for factor, atom in terms:
        name = printer.value(atom.value)
        if name is None or _MAY_TRAP.search(name):
            return None
        name = name if _PRIMARY.fullmatch(name) else f"({name})"
        if abs(factor) > 1 or not parts:
            name = f"{one.replace('1', str(abs(factor)), 1)}*{name}"
        parts.append(f"{'-' if factor < 0 else '+'} {name}" if parts else name)
    return f"({' '.join(parts)})" if parts else None


def _bound(loop: LoopFacts) -> ir.Expr | None:
    statement = loop.statement
    if isinstance(statement, ir.Do):
        return statement.last
    sides = statement.test.operands if isinstance(statement.test, ir.Operation) else ()
    bounds = [each for each in sides if loop.variable not in variables_in(each)]
    return bounds[0] if len(sides) == 2 and len(bounds) == 1 else None


def _written(bound: ir.Expr | None, names: set[str], one: str, is_own: bool) -> str | None:
    """A bound that flow analysis does not take apart, such as an unsigned one, from its names.

    Only the marked loop's own may divide: it is computed in any case."""
    if isinstance(bound, ir.Constant):
        return str(bound.value) if isinstance(bound.value, int) and bound.value >= 0 else None
    if isinstance(bound, ir.Ref | ir.Inquiry):
        return bound.text if bound.text in names and _PRIMARY.fullmatch(bound.text) else None
    if not isinstance(bound, ir.Operation):
        return None
    parts = [_written(each, names, one, is_own) for each in bound.operands]
    if bound.operator == "convert":
        return parts[0] if bound.type.kind is ir.Kind.INTEGER else None
    is_plain = all(_PRIMARY.fullmatch(each or "") for each in parts)
    if is_own and is_plain and bound.operator in _BIT_OPERATORS and one == FLOATING_ONE["c"]:
        return f"({one}*({parts[0]} {bound.operator} {parts[1]}))"
    if None in parts or bound.operator not in ("+", "-", "*", "/")[: 3 + is_own]:
        return None
    return f"({one}*{parts[0]} {bound.operator} {parts[1]})"
