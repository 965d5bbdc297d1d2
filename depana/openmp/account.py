"""What `parallelize` tells the user: the heaviest loops, what stands in their way, and the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from depana.openmp.marking import Marking, OpenMPPlan
from depana.openmp.rewriting import decisions
from depana.words import counted, message_line, promises

_HEAVIEST = 10
_LEAST_SHARE = 0.01
# For a cause that comes with no advice of its own.
_REMEDIES = {
    "serial": "that needs another algorithm; `depana explain {place}` shows why",
    "unknown": "`depana explain {place}` shows what is missing",
    "reduction": "leave out --no-reductions",
    "pure": "take PURE or ELEMENTAL off the procedure, or mark a loop that calls it",
    "macro": "write the loop out",
    "included": "move the loop into this file",
    "variable": "use a plain local variable in the loop",
    "loop-form": "write it as a plain loop that counts",
    "long-directive": "move its body into a routine, whose locals need no clause",
    "other-directive": "remove that directive",
}
_CALLERS_REMEDY = "; --whole-program may supply it"
_CAUSE_REMEDIES = {
    "input-output": "move the input, output or random numbers into a loop of their own",
    "early-exit": "set a flag in place of leaving, and test it after the loop",
}
_GROUPS = {
    **dict.fromkeys(("small", "false-sharing", "handover", "one-iteration"), "too small"),
    **dict.fromkeys(("covered", "inside-construct"), "inside marked loops"),
    **dict.fromkeys(("inner-loop", "holds-directive"), "around marked loops"),
    "marked": "marked before",
    "serial": "serial",
    **dict.fromkeys(("unknown", "assumption"), "not known to be parallel"),
}


def full_account(plan: OpenMPPlan) -> Iterator[str]:
    """A line for each loop of one file that is not inside a newly marked one."""
    path = plan.report.path
    for marking in decisions(plan):
        yield _line(plan, marking)
    marked = sum(each.chosen for each in plan.markings)
    yield message_line(path, 0, f"marked {marked:,} of {counted(len(plan.markings), 'loop')}")


def short_account(plans: Sequence[OpenMPPlan], min_work: int, whole_program: bool) -> Iterator[str]:
    """The heaviest loops, then the other marked ones, then a line of counts."""
    listed = [(plan, each) for plan in plans for each in _worth_a_line(plan, min_work)]
    listed.sort(key=lambda pair: -_weight(pair[1]))
    heavy = [pair for pair in listed[:_HEAVIEST] if _weight(pair[1]) >= _LEAST_SHARE]
    for plan, marking in heavy:
        share = f" ({_weight(marking):.0%} of the work)"
        yield _heavy_line(plan, marking, share, whole_program)
    for plan, marking in listed[len(heavy) :]:
        if marking.chosen:
            yield _line(plan, marking)
    markings = [each for plan in plans for each in plan.markings]
    groups = Counter(_group(each) for plan in plans for each in decisions(plan) if not each.chosen)
    marked = sum(each.chosen for each in markings)
    groups[_GROUPS["covered"]] += len(markings) - marked - groups.total()
    counts = ", ".join(f"{count:,} {group}" for group, count in groups.most_common() if count)
    summary = f"marked {marked:,} of {counted(len(markings), 'loop')}"
    summary += f"; left {counts}; --all lists them" if counts else ""
    yield message_line(plans[0].report.path, 0, summary) if len(plans) == 1 else summary


def _weight(marking: Marking) -> float:
    estimate = marking.estimate
    return 0.0 if estimate is None else estimate.share if marking.chosen else estimate.serial_share


def _group(marking: Marking) -> str:
    cause = marking.refusal or marking.passed_over
    return _GROUPS.get(cause.code if cause else "", "that take no directive")


def _worth_a_line(plan: OpenMPPlan, min_work: int) -> Iterator[Marking]:
    """Of a nest that is left, the outermost loop over data, and the next that a remedy can lift."""
    around: list[Marking] = []
    for marking in decisions(plan):
        estimate, depth = marking.estimate, marking.loop.depth
        around = [each for each in around if each.loop.depth < depth]
        if marking.chosen:
            yield marking
        elif estimate and not estimate.repeats and 2 * estimate.serial_share > estimate.share:
            is_new = all(_group(each) == "serial" != _group(marking) for each in around)
            is_new = is_new or (marking.refusal is None and all(each.refusal for each in around))
            if is_new and not (around and estimate.work < min_work):
                around.append(marking)
                yield marking


def _heavy_line(plan: OpenMPPlan, marking: Marking, share: str, whole_program: bool) -> str:
    """With a remedy, where the cause has no advice of its own."""
    loop, cause = marking.loop, marking.refusal or marking.passed_over
    if cause is None:
        return _line(plan, marking, share)
    remedy = _REMEDIES.get(cause.code, "").replace("{place}", f"{plan.report.path}:{loop.line}")
    if cause.code == "unknown" and not whole_program:
        remedy += _CALLERS_REMEDY
    if cause.code == loop.verdict:
        remedy = _CAUSE_REMEDIES.get(loop.reasons[0].code, remedy)
    message, needs = cause.message, promises(loop)
    if cause.code == "assumption" and len(needs) > 2:
        message = f"it is parallel only if {needs[0]}, and {len(needs) - 1} more such things"
    told = replace(cause, message=message, advice=cause.advice or remedy)
    return _line(plan, replace(marking, refusal=told), share)


def _line(plan: OpenMPPlan, marking: Marking, share: str = "") -> str:
    loop, cause = marking.loop, marking.refusal or marking.passed_over
    if cause is None:
        clauses = marking.tuned_clauses(plan.report.language)
        words = [" ".join([f"marked {loop.id}", *clauses]) + share, *marking.notes]
    else:
        words = [f"left {loop.id}{share}: {cause.message}", cause.advice or ""]
    return message_line(plan.report.path, loop.line, "; ".join(filter(None, words)))
