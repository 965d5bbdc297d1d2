"""Calls whose pointer result a summary can tell, put into terms that flow analysis follows.

An *accessor* only works out a pointer from its parameters and from memory. Its call becomes that
expression: with `double *at(Mat *a, int i) { return &a->d[i]; }`, `*at(m, 2*k)` is `m->d[2*k]`.
A call that returns storage which it has just allocated, and kept no pointer to, is an allocation.

Invariant: the caller reads and writes just what it did. What came from the callee is `indirect`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from depana.frontends.flow.effects import Summaries, Summary
from depana.frontends.flow.facts import RoutineFacts
from depana.frontends.flow.memory.aliasing import ALLOCATED
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.ir import (
    Address,
    Assign,
    Block,
    Call,
    Constant,
    Evaluate,
    Expr,
    If,
    Index,
    Kind,
    Member,
    Operation,
    Ref,
    Return,
    Routine,
    Section,
    Statement,
    Storage,
    Variable,
    While,
)
from depana.frontends.records import replace
from depana.frontends.traversal import parts_of, statements_in

MAX_PARTS: Final = 80
_OWN: Final = (Storage.LOCAL, Storage.TEMPORARY, Storage.VALUE)

Rewrite = Callable[[Expr], Expr]


def with_pointer_result(summary: Summary, facts: RoutineFacts) -> Summary:
    routine = facts.routine
    if not routine.conventions.pointer_arithmetic or facts.anything_goes:
        return summary
    returns = [each for each in statements_in(routine.body) if isinstance(each, Return)]
    values = [each.value for each in returns if each.value is not None and not each.stops]
    if not values or any(each.type.kind is not Kind.POINTER for each in values):
        return summary
    given: list[Expr] = [each for each in values if not isinstance(each, Constant)]
    objects = [obj for each in given for obj in facts.targets_of(each)]
    if objects and all(obj.kind == ALLOCATED and not obj.escaped for obj in objects):
        moves = any(map(_may_move, _pointer_values(facts, given)))
        return replace(summary, allocates=not (moves or _may_hold_callers_pointers(facts)))
    return replace(summary, accessor=_accessor(routine))


def _may_hold_callers_pointers(facts: RoutineFacts) -> bool:
    """What those are derived from is told by the summary's transfers, which need the call."""
    outer = [each for each in facts.variables if each.storage not in _OWN[:2] and not each.constant]
    is_given = any(
        each.type.kind not in (Kind.INTEGER, Kind.REAL) or each.dimensions for each in outer
    )
    return is_given and any(
        each.write
        and each.location.region.variable is None
        and each.footprint.kind not in (Kind.INTEGER, Kind.REAL)
        for each in facts.accesses
    )


def _pointer_values(facts: RoutineFacts, returned: list[Expr]) -> list[Expr]:
    return returned + [each.value for each in facts.pointer_stores if scalar_of(each.target)]


def _may_move(pointer: Expr) -> bool:
    """Off the start of the storage, before which a header may lie."""
    while isinstance(pointer, Operation) and pointer.operator == "view":
        pointer = pointer.operands[0]
    is_shifted = isinstance(pointer, Operation) and pointer.operator != "allocate"
    return is_shifted or isinstance(pointer, Address)


def _accessor(routine: Routine) -> Expr | None:
    known: dict[str, Expr] = {}
    for statement in routine.body:
        if not isinstance(statement, (Assign, Return)) or statement.value is None:
            return None
        if not _is_plain(statement.value, routine, known):
            return None
        value = _substituted(statement.value, known, False)
        if len(parts_of(value)) > MAX_PARTS:
            return None
        if isinstance(statement, Return):
            used = {each.key for each in _variables(routine.body) if each.key in known}
            return value if used >= known.keys() and not statement.stops else None
        variable = scalar_of(statement.target)
        if variable is None or variable.storage not in _OWN[:2] or variable.key in known:
            return None
        if statement.value.type != variable.type:
            return None
        known[variable.key] = value
    return None


def _variables(body: Block) -> list[Variable]:
    """Those that its values read."""
    values = [each.value for each in body if isinstance(each, (Assign, Return)) and each.value]
    refs = [part for value in values for part in parts_of(value) if isinstance(part, Ref)]
    return [each.base for each in refs if isinstance(each.base, Variable)]


def _is_plain(expr: Expr, routine: Routine, known: dict[str, Expr]) -> bool:
    """Whether it has no effects, and takes the routine's own variables only for their values."""
    for part in parts_of(expr):
        if not isinstance(part, (Ref, Address, Constant, Operation)):
            return False
        dimensions = list(part.type.row)
        if isinstance(part, Operation) and part.operator == "allocate":
            return False
        if isinstance(part, Address) and _is_own(part.target.base):
            return False
        if isinstance(part, Ref):
            dimensions += [d for s in part.path if isinstance(s, Index) for d in s.dimensions]
            base = part.base
            is_set = isinstance(base, Variable) and (
                base.key in known or base in routine.parameters
            )
            if _is_own(base) and not (is_set and scalar_of(part)):
                return False
        if any(not (each.upper is None or isinstance(each.upper, Constant)) for each in dimensions):
            return False
    return True


def _is_own(base: Variable | Expr) -> bool:
    return isinstance(base, Variable) and base.storage in _OWN


def _substituted(expr: Expr, values: dict[str, Expr], is_foreign: bool) -> Expr:
    def rewrite(part: Expr) -> Expr:
        if isinstance(part, Ref) and isinstance(part.base, Variable) and part.base.key in values:
            return values[part.base.key]
        part = _with_operands(part, rewrite)
        if is_foreign and isinstance(part, Ref):
            return replace(part, indirect=True, named_by_callee=True)
        return part

    return rewrite(expr)


def _with_operands(expr: Expr, rewrite: Rewrite) -> Expr:
    """The operands of unseen code are left as they are."""
    if isinstance(expr, Ref):
        base = expr.base if isinstance(expr.base, Variable) else rewrite(expr.base)
        return replace(expr, base=base, path=tuple([_selector(s, rewrite) for s in expr.path]))
    if isinstance(expr, Address):
        target = rewrite(expr.target)
        assert isinstance(target, Ref)
        return replace(expr, target=target)
    if isinstance(expr, Operation):
        return replace(expr, operands=tuple([rewrite(each) for each in expr.operands]))
    if isinstance(expr, Call):
        arguments = [replace(each, value=rewrite(each.value)) for each in expr.arguments]
        return replace(expr, arguments=tuple(arguments))
    return expr


def _selector(step: Index | Member, rewrite: Rewrite) -> Index | Member:
    if isinstance(step, Member):
        return step
    subscripts = [each if isinstance(each, Section) else rewrite(each) for each in step.subscripts]
    return replace(step, subscripts=tuple(subscripts))


def tells_its_pointer(summary: Summary | None) -> bool:
    return summary is not None and (summary.allocates or summary.accessor is not None)


def with_results_told(routine: Routine, summaries: Summaries) -> Routine:
    return replace(routine, body=_Rewriter(summaries).block(routine.body))


class _Rewriter:
    def __init__(self, summaries: Summaries) -> None:
        self._summaries = summaries
        self._inlined = 0

    def block(self, block: Block) -> Block:
        return tuple([self._statement(each) for each in block])

    def _statement(self, each: Statement) -> Statement:
        if isinstance(each, Assign):
            target = self._expression(each.target)
            assert isinstance(target, Ref)
            return replace(each, target=target, value=self._expression(each.value))
        if isinstance(each, Evaluate):
            return replace(each, value=_with_operands(each.value, self._expression))
        if isinstance(each, Return) and each.value is not None:
            return replace(each, value=self._expression(each.value))
        if isinstance(each, If):
            then, otherwise = self.block(each.then), self.block(each.otherwise)
            condition = self._expression(each.condition)
            return replace(each, condition=condition, then=then, otherwise=otherwise)
        if isinstance(each, While):  # a directive needs its heading as it is written
            return replace(each, body=self.block(each.body))
        return each

    def _expression(self, expr: Expr) -> Expr:
        before = self._inlined
        expr = _with_operands(expr, self._expression)
        if isinstance(expr, Ref) and self._inlined > before:
            return replace(expr, indirect=True)
        if isinstance(expr, Operation) and expr.operator == "view":
            new = expr.operands[0]  # which has no type until it is given one
            is_new = isinstance(new, Operation) and new.operator == "allocate"
            is_untyped = new.type.target is not None and new.type.target.kind is Kind.UNKNOWN
            return replace(new, type=expr.type) if is_new and is_untyped else expr
        if not isinstance(expr, Call) or expr.type.kind is not Kind.POINTER or not expr.callee:
            return expr
        summary = self._summaries(expr.callee)
        if summary is None or len(summary.parameters or ()) != len(expr.arguments):
            return expr
        if summary.allocates:
            return Operation("allocate", (expr,), expr.type, expr.text)
        inlined = _inlined(expr, summary)
        self._inlined += inlined is not None
        return inlined or expr


def _inlined(call: Call, summary: Summary) -> Expr | None:
    accessor = summary.accessor
    if accessor is None or accessor.type != call.type:
        return None
    used = {part.base for part in parts_of(accessor) if isinstance(part, Ref) and scalar_of(part)}
    values: dict[str, Expr] = {}
    for parameter, argument in zip(summary.parameters or (), call.arguments, strict=True):
        parts = parts_of(argument.value)
        is_plain = all(isinstance(part, (Ref, Address, Constant, Operation)) for part in parts)
        is_plain = is_plain and not any(
            isinstance(p, Operation) and p.operator == "allocate" for p in parts
        )
        is_dropped = parameter not in used and not isinstance(argument.value, Constant)
        kinds = [
            (each.kind, each.bits, each.signed, each.target)
            for each in (parameter.type, argument.value.type)
        ]
        if is_dropped or not is_plain or len(parts) > MAX_PARTS or kinds[0] != kinds[1]:
            return None
        values[parameter.key] = argument.value
    return _substituted(accessor, values, True)
