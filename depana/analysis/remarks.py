"""What is told of a loop beside its verdict: the files that it lacks, and whether it rounds."""

from __future__ import annotations

import re

from depana.frontends import ir
from depana.frontends.flow.facts import LoopFacts, RoutineFacts
from depana.frontends.records import replace
from depana.frontends.source.missing import SOME_HEADER
from depana.frontends.traversal import expressions_of, parts_of, statements_in
from depana.results import Loop

_FEW = 3


def with_remarks(
    loop: Loop, facts: LoopFacts, routine: RoutineFacts, source: ir.SourceFile
) -> Loop:
    if loop.reductions and _reduces_only_integers(loop, facts, routine):
        loop = replace(loop, rounds=False)
    missing = _missing(loop, facts, source) if loop.verdict == "unknown" else []
    if not missing or not loop.reasons:
        return replace(loop, missing=()) if loop.missing else loop
    # Until those are read, any other advice is a guess.
    first, *others = [replace(each, advice=None) for each in loop.reasons]
    reasons = (replace(first, advice=_advice(missing)), *others)
    return replace(loop, reasons=reasons, missing=tuple(missing))


def _reduces_only_integers(loop: Loop, facts: LoopFacts, routine: RoutineFacts) -> bool:
    names = {_root(each.variable) for each in loop.reductions if each.operator in ("+", "-", "*")}
    kinds: dict[str, set[ir.Kind]] = {name: set() for name in names}
    for access in routine.accesses[facts.start : facts.stop]:
        if access.reduction and _root(access.text) in names:
            ref = None if access.callee else access.ref
            kinds[_root(access.text)].add(access.footprint.kind if ref is None else ref.type.kind)
    return all(found == {ir.Kind.INTEGER} for found in kinds.values())


def _root(designator: str) -> str:
    found = re.search(r"[\w$]+", designator)
    return found[0] if found else ""


def _missing(loop: Loop, facts: LoopFacts, source: ir.SourceFile) -> list[str]:
    """Those that its reasons blame; if none does, those that its own statements need."""
    absent = [each.absent for each in source.diagnostics if each.absent]
    found = list(loop.missing)
    for statement in statements_in((facts.statement,)) if absent and not found else ():
        for expr in expressions_of(statement):
            for part in parts_of(expr):
                if isinstance(part, ir.Opaque) and part.missing:
                    found.append(part.missing)
    names = [name for each in found for name in (absent if each == SOME_HEADER else [each])]
    return list(dict.fromkeys(names))


def _advice(missing: list[str]) -> str:
    steps = [
        f"give the folder of the missing file {name} with -I"
        if "." in name or "/" in name
        else f"give the file that defines the missing module {name}"
        for name in missing[:_FEW]
    ]
    rest = f"; {len(missing) - _FEW} more are missing" if len(missing) > _FEW else ""
    return "; ".join(steps) + rest
