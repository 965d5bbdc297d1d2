"""Lays out the directives of the chosen loops."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from depana.openmp.marking import Companion, Marking, OpenMPPlan
from depana.results import Reason

_PIECE = re.compile(r"\s*(?:\.\w+\.|\d+\.\d+|[\w$]+[(,)]?|\(/|/\)|[-+<>=/!&|*]+|\S)")
_IN_CAPITALS = re.compile(r"[\s\d]*(?:\w+\s*:\s*)?[A-Z]")
_MAX_INDENT = 24


@dataclass(frozen=True, slots=True)
class _Layout:
    sentinel: str
    loop_words: str
    continuation: str
    line_end: str  # of a line that is continued
    width: int
    max_lines: int  # in Fortran 95, the strictest standard that has OpenMP
    is_indented: bool = True


_C = _Layout("#pragma omp", "parallel for", "    ", " \\", 100, 1000)
_FREE = _Layout("!$omp", "parallel do", "!$omp& ", " &", 100, 40)
_FIXED = _Layout("!$omp", "parallel do", "!$omp& ", "", 72, 20, is_indented=False)


def added_lines(plan: OpenMPPlan, line_length: int | None = None) -> dict[int, list[str]]:
    """The directives of the chosen loops, by the line that they go before."""
    layout, added = _layout(plan, line_length), defaultdict[int, list[str]](list)
    chosen = [each for each in plan.markings if each.chosen]
    companions = dict.fromkeys(each for marking in chosen for each in marking.companions)
    for each in sorted(companions, key=lambda each: each.opened_at is None):
        added[each.line] += _companion(plan, each, layout)
    for marking in chosen:
        added[marking.loop.line] += _directive(plan, marking, layout)
    return dict(added)


def decisions(plan: OpenMPPlan) -> Iterator[Marking]:
    """The markings of the loops that are not inside a chosen one."""
    marked_depth: int | None = None
    for marking in plan.markings:
        if marked_depth is None or marking.loop.depth <= marked_depth:
            marked_depth = marking.loop.depth if marking.chosen else None
            yield marking


def fitted(plan: OpenMPPlan, marking: Marking, line_length: int | None) -> Marking:
    """Without its tuning, or else passed over, if its directive would be too long."""
    layout = _layout(plan, line_length)
    if marking.refusal or layout is _C or _fits(_directive(plan, marking, layout), layout):
        return marking
    schedule = marking.schedule if marking.ordered else None
    plain = replace(marking, guard=None, collapse=1, schedule=schedule)
    if _fits(_directive(plan, plain, layout), layout):
        return plain
    message = f"its directive would not fit in {layout.max_lines} lines"
    reason = Reason("long-directive", marking.loop.line, message)
    return replace(plain, chosen=False, passed_over=reason)


def _layout(plan: OpenMPPlan, line_length: int | None) -> _Layout:
    if plan.fixed_form:
        return replace(_FIXED, width=min(_FIXED.width, line_length or _FIXED.width))
    return _C if plan.report.language == "c" else _FREE


def _fits(lines: list[str], layout: _Layout) -> bool:
    return len(lines) <= layout.max_lines and all(len(line) <= layout.width for line in lines)


def _directive(plan: OpenMPPlan, marking: Marking, layout: _Layout) -> list[str]:
    clauses = [layout.loop_words, *marking.tuned_clauses(plan.report.language)]
    return _laid_out(plan, clauses, plan.report.source_lines[marking.loop.line - 1], layout)


def _companion(plan: OpenMPPlan, companion: Companion, layout: _Layout) -> list[str]:
    line = companion.opened_at or companion.line
    like = "" if companion.is_declarative else plan.report.source_lines[line - 1]
    return _laid_out(plan, [companion.text], like, layout)


def _laid_out(plan: OpenMPPlan, clauses: list[str], like: str, layout: _Layout) -> list[str]:
    """A line is broken between clauses if it can be, and never within a name or an operator."""
    indent = like[: len(like) - len(like.lstrip(" \t"))][:_MAX_INDENT]
    indent = indent if layout.is_indented else ""
    room, fresh = layout.width - len(layout.line_end), indent + layout.continuation
    lines = [indent + layout.sentinel]
    for clause in clauses:
        fits_one_line = len(fresh + clause) <= room
        for piece in [f" {clause}"] if fits_one_line else _PIECE.findall(f" {clause}"):
            if len(lines[-1] + piece) <= room:
                lines[-1] += piece
            else:
                lines[-1] += layout.line_end
                lines.append(fresh + piece.lstrip())
    in_capitals = layout is not _C and not plan.preprocessed and _IN_CAPITALS.match(like)
    return [line.upper() for line in lines] if in_capitals else lines
