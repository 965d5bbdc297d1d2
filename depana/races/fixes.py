"""The clause or directive that would mend a race, where there is one."""

from __future__ import annotations

from dataclasses import dataclass

from depana import words
from depana.dependence.graph import Conflict
from depana.frontends import ir
from depana.frontends.flow.facts import Access
from depana.openmp.directives import split
from depana.races.meetings import Meeting
from depana.races.view.attributes import items_of
from depana.races.view.scopes import Role, Scope
from depana.results import Loop
from depana.verdicts.resolution import FIRSTPRIVATE, OWN_INDEX, REDUCTION, Resolution, Resolutions

# Each family's words for the verdict's clauses.
_CLAUSES = {
    "omp": {
        name: name for name in ("private", "firstprivate", "lastprivate", "linear", "reduction")
    },
    "acc": {"private": "private", "reduction": "reduction"},
    "fortran": {"private": "local", "reduction": "reduce"},
}

# The OpenMP constructs that do not take a clause.
_LACKING = {"linear": ("taskloop", "distribute", "loop"), "lastprivate": ("loop",)}


@dataclass(frozen=True)
class Serial:
    """What the analysis of a loop as written found: of the variables, not of their copies."""

    result: Loop
    resolutions: Resolutions

    def clause_for(self, access: Access) -> Resolution | None:
        variable = None if access.location.follows else access.location.region.variable
        if variable is None:
            return None
        key = variable.key.partition("@")[0]
        for footprint, reduction in self.resolutions.reductions.items() if access.reduction else ():
            if any(each.variable and each.variable.key == key for each in footprint.objects):
                return reduction
        return self.resolutions.copies.get(key)

    def is_ruled_out(self, conflict: Conflict, tests: list[str]) -> bool:
        """Whether the directive tests just the condition under which the verdict has none such."""
        needed = _conjuncts(self.result.condition or "")
        if not needed or not any(needed <= _conjuncts(each) for each in tests):
            return False
        if conflict.case.subscripts is None or conflict.case.assumption:
            return not words.promises(self.result)
        if self.resolutions.promised:
            return False
        is_reduced = bool(conflict.source.reduction and self.resolutions.reductions)
        return not is_reduced and self.clause_for(conflict.source) is None


def fix_for(
    meeting: Meeting, conflict: Conflict | None, mark: Scope, team: Scope, serial: Serial
) -> tuple[str | None, str | None]:
    """A data-sharing clause for the loop's directive, if there is one, and the advice to give."""
    source, sink, directive = meeting.source, meeting.sink, mark.directive
    needed = None if meeting.case.subscripts is None else serial.clause_for(source)
    names = _CLAUSES[directive.family]
    if needed is not None and needed.kind in names and _can_list(source, needed, mark):
        clause = f"{names[needed.kind]}({needed.argument()})".replace(" ", "")
        clause = f"{FIRSTPRIVATE}({needed.subject}) {clause}" if needed.copies_in else clause
        return clause, clause
    is_one_update = source.reduction and sink.reduction and source.place == sink.place
    if is_one_update and directive.family != "fortran":
        return None, f"{directive.family} atomic"
    if (needed and needed.kind != OWN_INDEX) or len(mark.serials) > 1 or conflict is None:
        return None, None
    carrier = conflict.vector.carrier
    if team is mark and directive.is_any("simd") and carrier and not carrier.step.atoms:
        distance = conflict.vector.distances[conflict.vector.shown.index(carrier)] or 0
        iterations = distance // abs(carrier.step.constant)
        return None, f"safelen({iterations})" if iterations > 1 else None
    if serial.result.condition and team.role is Role.THREADS and directive.starts_team:
        return None, f"if({serial.result.condition})"
    return None, None


def _conjuncts(condition: str) -> set[str]:
    """The parts of a condition that `and` joins, without blanks and outer brackets."""
    text = condition.replace(" ", "").replace(".and.", "&&").replace(".or.", "||")
    parts = split(text, "&") if len(split(text, "|?")) == 1 else [text]
    if len(parts) > 1:
        return {each for part in parts for each in _conjuncts(part)}
    is_bracketed = text.startswith("(") and len(split(text, " ")) == 1 and text.endswith(")")
    return _conjuncts(text[1:-1]) if is_bracketed else set(filter(None, parts))


def _can_copy(variable: ir.Variable, mark: Scope) -> bool:
    has_shape = variable.allocatable or variable.assumed_shape
    if not has_shape and any(each.upper is None for each in variable.dimensions):
        return False
    if variable.overlay is not None:
        # A COMMON block that is listed whole cannot give up one member.
        is_listed = any(item.name.startswith("/") for item in items_of(mark.directive))
        aliases = [v for v in mark.names.values() if v and v.overlay == variable.overlay]
        if is_listed or any(each != variable for each in aliases):
            return False
    return not (variable.optional or variable.in_namelist)


def _can_list(access: Access, needed: Resolution, mark: Scope) -> bool:
    variable = access.location.region.variable
    if variable is None or access.named_by_callee or not _can_copy(variable, mark):
        return False
    if access.ref is not None and not isinstance(access.ref.base, ir.Variable):
        return False  # the clause would name the pointer
    is_filled = needed.copies_in or needed.kind == FIRSTPRIVATE
    if is_filled and (mark.directive.family != "omp" or mark.directive.is_any("simd", "loop")):
        return False
    directive = mark.directive
    if variable in mark.copies or (needed.kind == "linear" and len(mark.serials) > 1):
        return False
    if directive.family == "omp" and directive.is_any(*_LACKING.get(needed.kind, ())):
        return False
    if needed.kind == REDUCTION and directive.words == ("distribute",):
        return False
    is_whole = variable.type.kind is not ir.Kind.RECORD and needed.subject.isidentifier()
    return needed.kind != REDUCTION or is_whole
