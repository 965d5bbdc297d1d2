"""Lays out the directives of the chosen loops."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from os.path import splitext

from depana.openmp.marking import Marking, OpenMPPlan
from depana.results import Reason

_PIECE = re.compile(r"\s*(?:\.\w+\.|\d+\.\d+|[\w$]+[(,)]?|\(/|/\)|[-+<>=/!&|*]+|\S)")
_DO_IN_CAPITALS = re.compile(r"[\s\d]*(?:\w+\s*:\s*)?D")
_MAX_INDENT = 24


@dataclass(frozen=True, slots=True)
class _Layout:
    opening: str
    continuation: str
    line_end: str  # of a line that is continued
    width: int
    max_lines: int  # in Fortran 95, the strictest standard that has OpenMP
    is_indented: bool = True


_C = _Layout("#pragma omp parallel for", "    ", " \\", 100, 1000)
_FREE = _Layout("!$omp parallel do", "!$omp& ", " &", 100, 40)
_FIXED = _Layout("!$omp parallel do", "!$omp& ", "", 72, 20, is_indented=False)


def added_lines(plan: OpenMPPlan, line_length: int | None = None) -> dict[int, list[str]]:
    """The directive to put before the line of each chosen loop."""
    layout = _layout(plan, line_length)
    return {m.loop.line: _directive(plan, m, layout) for m in plan.markings if m.chosen}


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
    plain = replace(marking, guard=None, collapse=1, schedule=None)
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
    """A line is broken between clauses if it can be, and never within a name or an operator."""
    loop_line = plan.report.source_lines[marking.loop.line - 1]
    indent = loop_line[: len(loop_line) - len(loop_line.lstrip(" \t"))][:_MAX_INDENT]
    indent = indent if layout.is_indented else ""
    room, fresh = layout.width - len(layout.line_end), indent + layout.continuation
    lines = [indent + layout.opening]
    for clause in marking.tuned_clauses(plan.report.language):
        fits_one_line = len(fresh + clause) <= room
        for piece in [f" {clause}"] if fits_one_line else _PIECE.findall(f" {clause}"):
            if len(lines[-1] + piece) <= room:
                lines[-1] += piece
            else:
                lines[-1] += layout.line_end
                lines.append(fresh + piece.lstrip())
    in_capitals = layout is not _C and _DO_IN_CAPITALS.match(loop_line)
    return [line.upper() for line in lines] if in_capitals and not _has_macros(plan) else lines


def _has_macros(plan: OpenMPPlan) -> bool:
    """Whether a preprocessor reads it, so that a word in capitals may be replaced."""
    suffix = splitext(plan.report.path)[1]
    if suffix != suffix.lower() or suffix == ".fpp":
        return True
    return any(line.startswith("#") for line in plan.report.source_lines)
