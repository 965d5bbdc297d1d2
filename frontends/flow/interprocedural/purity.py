"""What the language lets a PURE routine do, even where the source of its callees is missing.

All that it calls is pure too. So unseen code in it does no input or output, and sets only those of
its arguments that may be defined, with what their pointers lead to. A function has none of those.
In any routine, unseen code leaves an INTENT(IN) argument as it is.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.effects import UNSEEN, Effect, Summary
from depana.frontends.flow.memory.aliasing import EVERYTHING, POINTEES
from depana.frontends.ir import Intent, Kind, Routine, Storage, Variable
from depana.frontends.records import replace

_PLAIN: Final = (Kind.INTEGER, Kind.REAL, Kind.COMPLEX, Kind.LOGICAL, Kind.TEXT)


def within_purity(summary: Summary, routine: Routine) -> Summary:
    if not any(each.code in UNSEEN for each in summary.obstacles):
        return summary
    # Unseen code may set these without naming them, which only its obstacle then stands for.
    has_target = any(each.exposed and not _is_read_only(each) for each in routine.parameters)
    if not routine.pure or has_target or any(each.reach == EVERYTHING for each in summary.effects):
        kept = [each for each in summary.effects if not _sets_read_only(each, routine)]
        return replace(summary, effects=tuple(kept))
    reaches = any(_may_lead_on(each) for each in routine.parameters)
    effects: list[Effect] = []
    for effect in summary.effects:
        target = effect.target
        if not effect.write:
            effects.append(effect)
        elif target is None:
            effects.extend([replace(effect, reach=POINTEES)] if reaches else [])
        elif not (isinstance(target, int) and _is_read_only(routine.parameters[target])):
            effects.append(effect)
    obstacles = tuple([each for each in summary.obstacles if each.code not in UNSEEN])
    return replace(summary, effects=tuple(effects), obstacles=obstacles)


def _sets_read_only(effect: Effect, routine: Routine) -> bool:
    target = effect.target
    if not effect.write or effect.pointee or not isinstance(target, int):
        return False
    parameter = routine.parameters[target]
    return parameter.type.kind in _PLAIN and _is_read_only(parameter) and not parameter.exposed


def _is_read_only(parameter: Variable) -> bool:
    is_shared = parameter.storage is Storage.REFERENCE and parameter.type.kind is not Kind.POINTER
    return is_shared and parameter.intent is Intent.IN


def _may_lead_on(parameter: Variable) -> bool:
    return not _is_read_only(parameter) and parameter.type.kind not in _PLAIN
