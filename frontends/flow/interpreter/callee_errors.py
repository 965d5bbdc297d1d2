"""A callee's error paths at one call, and what the call shows to be true.

`if (.not. allocated(s%shape)) call fail('no shape')` is not taken if the caller has just used
`s%shape`. Invariant: a promise is *avoided* only if each of its paths has a test that surely fails.
"""

from __future__ import annotations

from depana.frontends.flow.guards import DEAD
from depana.frontends.flow.interpreter.actuals import Actuals
from depana.frontends.ir import Kind, Member, Ref
from depana.frontends.symbolic.formula import FALSE, all_of, nonnegative


def follow_error_paths(actuals: Actuals) -> set[str]:
    """Notes those that may be taken here, and gives the promises that are avoided."""
    state, summary = actuals.state, actuals.summary
    guard = state.store.guard
    if not summary.obstacles or guard is DEAD:
        return set()
    avoided = {path.promise for path in summary.error_paths}
    promises = [each.promise for each in summary.obstacles if each.promise]
    promises += [each.promise for each in summary.effects if each.promise]
    for promise in dict.fromkeys(promises):
        if promise not in avoided:
            state.note_error_path(promise, guard)
    for path in summary.error_paths:
        tests = [test for each in path.when if (test := actuals.formula(each)) is not None]
        condition = all_of(tests)
        if condition is not FALSE and not any(
            state.truths.holds(each.negation(), guard) for each in tests
        ):
            avoided.discard(path.promise)
            state.note_error_path(path.promise, guard.branch(condition))
    return avoided


def note_truths(actuals: Actuals) -> None:
    """Only an allocatable or optional parameter can be given what is not allocated."""
    state, summary = actuals.state, actuals.summary
    guard = state.store.guard
    if guard is DEAD or summary.parameters is None:
        return
    for test in summary.shown:
        formula = actuals.formula(test)
        if formula is not None and formula.depth <= state.depth:
            state.truths.add(formula, guard)
    for position, place in actuals.places.items():
        argument, parameter = actuals.arguments[position], summary.parameters[position]
        ref = None if argument is None else argument.value
        if not isinstance(ref, Ref) or not ref.path or ref.type.kind is not Kind.RECORD:
            continue
        last = ref.path[-1]
        if (
            isinstance(last, Member)
            and last.allocatable
            and not (parameter.allocatable or parameter.optional)
        ):
            status = actuals.locator.shapes.status(place, f"allocated({ref.text})")
            state.truths.add(nonnegative(status.shifted(-1)), guard)
