"""The plans of a program's files: what can be marked in each, and then what pays in the whole."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import replace

from depana.driver.entry import listed, produce
from depana.driver.products import Plain
from depana.driver.sources import PathLike
from depana.frontends.source.text import SourceError, read_unchanged
from depana.openmp import stacks
from depana.openmp.choice import MIN_WORK, Candidate, Chooser, Policy
from depana.openmp.directives import as_compiled_with_openmp
from depana.openmp.markability import Markings
from depana.openmp.marking import Marking, OpenMPPlan
from depana.openmp.rewriting import fitted
from depana.openmp.shapes import Shape
from depana.openmp.threadprivate import GlobalCopies, fits_program
from depana.options import Options, UsageError
from depana.plain import from_data, to_data
from depana.results import Diagnostic, FileReport, Reason
from depana.workload.profile import LoopKey, Profile, keys_of
from depana.workload.survey import Survey


def plan_openmp(
    paths: PathLike | Iterable[PathLike],
    options: Options | None = None,
    *,
    context: Iterable[PathLike] = (),
    reductions: bool = True,
    every_loop: bool = False,
    min_work: int = MIN_WORK,
    stack_size: int = stacks.STACK_BYTES,
    companions: bool = False,
    jobs: int | None = None,
    cache: bool = False,
    executor: Executor | None = None,
) -> Iterator[OpenMPPlan]:
    """A plan for each file of `paths`. The files of `context` supply modules, callees and callers.

    The source is read with `_OPENMP` defined. Without `reductions`, a loop that needs one is
    refused, so that results stay the same bit for bit. A loop pays from `min_work` operations on.
    With `every_loop`, each outermost loop that can be marked is chosen, whether or not it pays.
    A loop may put `stack_size` bytes on each thread's stack. With `companions`, a chosen loop may
    need directives on other lines too. `jobs`, `cache` and `executor` are as for `analyze`.
    """
    for name, number in (("the least work", min_work), ("the stack size", stack_size)):
        if not isinstance(number, int) or not 0 <= number < 1 << 63:
            raise UsageError(f"{name} is a whole number from 0 to 2**63, not {number!r}")
    options, survey = as_compiled_with_openmp(options), Survey()
    outputs = produce(
        Markings(reductions, stack_size, companions and not every_loop, survey=survey),
        listed(paths),
        options,
        context=list(context),
        jobs=jobs,
        cache=cache,
        executor=executor,
        defer=True,
    )
    plans: list[OpenMPPlan] = []
    rows: list[Plain] = []  # of each file, as `Markings` gives them
    for report, data in outputs:
        plans.append(_plan(report, data))
        rows.append(data[2] if plans[-1].markings else [])
    policy = Policy(every_loop, min_work, stack_size)

    def decide() -> dict[LoopKey, Marking]:
        return _decided(survey.profile(), *_candidates(plans, rows, options.line_length), policy)

    forms = [(plan.report.language, plan.fixed_form, plan.preprocessed) for plan in plans]
    grounds = [survey.routines, rows, forms, repr(policy), options.line_length]
    decided = _stored(grounds, decide) if cache else decide()
    for file, plan in enumerate(plans):
        markings = []
        for key, marking in zip(keys_of(file, plan.report), plan.markings, strict=False):
            if key in decided and decided[key].loop == marking.loop:
                marking = fitted(plan, decided[key], options.line_length)
            markings.append(marking)
        yield replace(plan, markings=tuple(markings))


def _candidates(
    plans: list[OpenMPPlan], rows: list[Plain], line_length: int | None
) -> tuple[dict[LoopKey, Candidate], dict[LoopKey, Candidate]]:
    """All loops as they stand, and some in the form that needs companions."""
    plain: dict[LoopKey, Candidate] = {}
    relaxed: dict[LoopKey, Candidate] = {}
    for file, plan in enumerate(plans):
        language = plan.report.language
        for key, own, row in zip(
            keys_of(file, plan.report), plan.markings, rows[file], strict=False
        ):
            if key in plain:
                continue
            _, shape, *other = row
            plain[key] = Candidate(
                fitted(plan, own, line_length), from_data(Shape, shape), language
            )
            if other:
                marking = fitted(plan, from_data(Marking, other[0]), line_length)
                relaxed[key] = Candidate(marking, from_data(Shape, other[1]), language)
    return plain, relaxed


def _stored(grounds: Plain, decide: Callable[[], dict[LoopKey, Marking]]) -> dict[LoopKey, Marking]:
    """From the cache, unless one of its `grounds` has changed."""
    from depana.driver.cache import remembered

    found = remembered(["choice", grounds], lambda: to_data(list(decide().items())))
    return {(file, line, k): from_data(Marking, marking) for (file, line, k), marking in found}


def _decided(
    profile: Profile,
    plain: dict[LoopKey, Candidate],
    relaxed: dict[LoopKey, Candidate],
    policy: Policy,
) -> dict[LoopKey, Marking]:
    """A loop keeps its refusal unless it is chosen in the form that needs companions."""
    relaxed = {key: each for key, each in relaxed.items() if fits_program(profile, key, each)}
    while True:
        candidates = plain | relaxed
        decided = Chooser(profile, candidates, policy).markings
        copies = GlobalCopies(profile, candidates, decided)
        if unwanted := copies.clashing():
            for key in unwanted:
                if relaxed.pop(key, None) is None:
                    plain[key] = _giving_way(plain[key])
        elif overflow := copies.overflow(policy.stack_bytes):
            key, advice = overflow
            del relaxed[key]
            plain[key] = _advised(plain[key], f"for each thread to have its own globals, {advice}")
        else:
            break
    decided |= copies.with_stack_note()
    for key in relaxed.keys() & decided.keys():
        if not decided[key].chosen:
            decided[key] = replace(plain[key].marking, estimate=decided[key].estimate)
    return decided


def _giving_way(candidate: Candidate) -> Candidate:
    marking = candidate.marking
    message = "it uses a global of which a heavier loop gives each thread its own"
    reason = Reason("threadprivate", marking.loop.line, message)
    return candidate._replace(marking=replace(marking, passed_over=reason))


def _advised(refused: Candidate, advice: str) -> Candidate:
    marking = refused.marking
    assert marking.refusal is not None
    refusal = replace(marking.refusal, advice=advice)
    return refused._replace(marking=replace(marking, refusal=refusal))


def _plan(report: FileReport, data: Plain) -> OpenMPPlan:
    if report.failed:
        return OpenMPPlan(report)
    fixed_form, preprocessed, rows = data
    try:
        text = read_unchanged(report.path, report.source_lines)
    except SourceError as error:
        problem = Diagnostic("error", error.line, error.code, error.message)
        return OpenMPPlan(replace(report, diagnostics=(*report.diagnostics, problem)))
    return OpenMPPlan(
        report,
        tuple(from_data(Marking, row[0]) for row in rows),
        fixed_form,
        lambda lines: text.encode(text.with_insertions(lines)),
        preprocessed,
    )
