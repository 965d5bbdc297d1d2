"""What reads, sets and resets `errno` and the floating-point flags and modes."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from depana.frontends import ir
from depana.frontends.c import library
from depana.frontends.c.names import external_key
from depana.frontends.floating_modes import SETTERS, with_floating_modes
from depana.frontends.thread_state import ThreadState, sets_flags, with_thread_state
from depana.frontends.traversal import expressions_of, parts_of, statements_in

_ERRNO = external_key("errno")
_PRINT_ERRNO = frozenset({"perror", "warn", "err"})
_ERRNO_FORMAT = re.compile(r'".*(?<!%)(%%)*%#?m(?![sc[])')  # but not scanf's %ms
_TEST_FLAGS = frozenset({"fetestexcept", "fegetexceptflag"})
_MAY_FAIL = ("allocate", "ato", "strto", "sscanf", "sincos", "remquo")
_NEVER_FAIL = frozenset(("abs", "min", "max", "floor", "ceil", "trunc", "round", "copysign"))


def with_library_state(
    routines: Sequence[ir.Routine],
    words: Collection[str],
    declared: Collection[str],
    checked: Collection[str],
) -> tuple[tuple[ir.Routine, ...], tuple[str, ...]]:
    """The routines, and the functions of other files after which they read `errno`.

    `words` are the file's tokens, `declared` the names that it has declarations of, and `checked`
    the functions after which other files read it.
    """
    defined = {each.key for each in routines}
    observed = defined.intersection(checked)

    def resets_errno(statement: ir.Statement) -> bool:
        """It is assigned, or the result of a call that reports its own failure is taken."""
        if isinstance(statement, ir.Evaluate):
            value = statement.value
            return isinstance(value, ir.Opaque) and any(map(_is_errno, value.defines))
        parts = [part for expr in expressions_of(statement) for part in parts_of(expr)]
        return any(_reports_failure(part, declared) for part in parts)

    has_pointer = "errno" in words and any(map(_points_to_errno, routines))
    has_format = any(map(_ERRNO_FORMAT.match, words))

    def reads_errno(part: ir.Expr) -> bool:
        if has_pointer and isinstance(part, ir.Ref) and not isinstance(part.base, ir.Variable):
            return part.type.kind is ir.Kind.INTEGER
        return _reads_errno(part) or (has_format and _prints(part))

    if observed or has_format or "errno" in words or not _PRINT_ERRNO.isdisjoint(words):
        errno = ThreadState("errno", reads_errno, _sets_errno, resets_errno)
        routines = with_thread_state(routines, errno, observed)
    if not _TEST_FLAGS.isdisjoint(words):
        flags = ThreadState("floating-point status", _tests_flags, sets_flags, lambda _: False)
        routines = with_thread_state(routines, flags, set())
    if not SETTERS.isdisjoint(words):
        routines = with_floating_modes(routines)
    return tuple(routines), tuple(sorted(key for key in observed - defined if key in declared))


def _is_errno(expr: ir.Expr) -> bool:
    return isinstance(expr, ir.Ref) and getattr(expr.base, "key", "") == _ERRNO


def _points_to_errno(routine: ir.Routine) -> bool:
    return any(
        isinstance(part, ir.Address) and _is_errno(part.target)
        for statement in statements_in(routine.body)
        for expr in expressions_of(statement)
        for part in parts_of(expr)
    )


def _prints(part: ir.Expr) -> bool:
    if isinstance(part, ir.Opaque):
        return part.procedure.endswith("printf")
    return isinstance(part, ir.Call) and part.name.endswith(("printf", "syslog"))


def _reads_errno(part: ir.Expr) -> bool:
    if isinstance(part, ir.Opaque):
        return part.procedure in _PRINT_ERRNO or any(map(_is_errno, part.reads))
    if isinstance(part, ir.Call):
        return part.name in _PRINT_ERRNO
    return isinstance(part, ir.Address) and _is_errno(part.target)


def _sets_errno(part: ir.Expr) -> bool:
    if isinstance(part, ir.Operation):
        is_formula = part.operator in library.FORMULAS and part.type.kind is not ir.Kind.INTEGER
        may_fail = is_formula and part.operator.removesuffix("f") not in _NEVER_FAIL
        return may_fail or part.operator.startswith(_MAY_FAIL)
    if isinstance(part, ir.Opaque):
        return part.procedure.startswith(_MAY_FAIL)
    return isinstance(part, ir.Call)


def _reports_failure(part: ir.Expr, declared: Collection[str]) -> bool:
    if isinstance(part, ir.Opaque):
        return part.ordered and part.procedure.startswith(("f", "remove", "system"))
    if isinstance(part, ir.Call):  # of the system's, whose headers are not read
        return bool(part.callee) and part.name not in declared
    return isinstance(part, ir.Operation) and part.operator == "allocate"


def _tests_flags(part: ir.Expr) -> bool:
    return isinstance(part, ir.Call) and part.name in _TEST_FLAGS
