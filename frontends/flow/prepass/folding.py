"""Functions that fold their other arguments into one of them, as `max` and `+` do.

    double dmax(double a, double b) { return a > b ? a : b; }

*folds* into `a` by max, and into `b` too. So `m = dmax(m, x)` is a reduction.
Invariant: a function is said to fold only if its result is `p op rest`, with no `p` in the rest.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from depana.frontends.flow.prepass.reductions import update_operator
from depana.frontends.ir import (
    Assign,
    Block,
    Call,
    Constant,
    Declare,
    Expr,
    If,
    Operation,
    Ref,
    Return,
    Routine,
    Storage,
    Variable,
)
from depana.frontends.records import replace
from depana.frontends.traversal import parts_of, statements_in

MAX_STATEMENTS: Final = 8
_OWN: Final = (Storage.LOCAL, Storage.TEMPORARY, Storage.VALUE, Storage.RESULT)
# For a call: the positions of the parameters that it folds into, with the operators.
Folds = Callable[[Call], tuple[tuple[int, str], ...]]


def folds_of(routine: Routine, folds: Folds) -> tuple[tuple[int, str], ...]:
    if len(routine.body) > MAX_STATEMENTS or routine.entries:
        return ()
    if len(list(statements_in(routine.body))) > MAX_STATEMENTS:
        return ()
    result = _result(routine.body, {})
    found: list[tuple[int, str]] = []
    for position, parameter in enumerate(routine.parameters if result is not None else ()):
        assert result is not None
        if parameter.type == result.type and not (parameter.dimensions or parameter.optional):
            running = Ref(parameter, (), parameter.type, parameter.name)
            operator = operator_of(Assign(routine.place, running, result), folds)
            found.extend([(position, operator)] if operator not in ("", "&&", "||") else [])
    return tuple(found)


def operator_of(statement: Assign, folds: Folds) -> str:
    """As `update_operator`, with the calls that fold into the target written as operations."""
    value = _unfolded(statement.value, statement.target, folds)
    return update_operator(
        statement if value is statement.value else replace(statement, value=value)
    )


def _unfolded(expr: Expr, target: Ref, folds: Folds) -> Expr:
    if isinstance(expr, Operation):
        operands = tuple([_unfolded(each, target, folds) for each in expr.operands])
        is_same = all(new is old for new, old in zip(operands, expr.operands, strict=True))
        return expr if is_same else replace(expr, operands=operands)
    if not isinstance(expr, Call) or any(each.keyword for each in expr.arguments):
        return expr
    given = [each.value for each in expr.arguments]
    for position, operator in folds(expr):
        if position < len(given) and given[position].type == expr.type:
            running, rest = given[position], (*given[:position], *given[position + 1 :])
            if target in parts_of(running):
                others = Call(expr.callee, expr.name, (), expr.type)
                folded = Operation(expr.name + "()", (others, *rest), expr.type)
                return Operation(operator, (_unfolded(running, target, folds), folded), expr.type)
    return expr


def _result(block: Block, values: dict[Variable, Expr]) -> Expr | None:
    """What running the block to the routine's end gives, in terms of the values on entry."""
    for position, statement in enumerate(block):
        if isinstance(statement, Return) and not statement.stops:
            if statement.value is not None:
                return _written_out(statement.value, values)
            break
        if isinstance(statement, If):
            test, rest = _written_out(statement.condition, values), block[position + 1 :]
            then = _result(statement.then + rest, values)
            otherwise = _result(statement.otherwise + rest, values)
            if test is None or then is None or otherwise is None or then.type != otherwise.type:
                return None
            return Operation("?:", (test, then, otherwise), then.type)
        if isinstance(statement, Assign):
            variable, value = statement.target.base, _written_out(statement.value, values)
            if not isinstance(variable, Variable) or variable.storage not in _OWN:
                return None
            if value is None or statement.target.path or value.type != variable.type:
                return None
            values = {**values, variable: value}
        elif not isinstance(statement, Declare):
            return None
    results = [value for variable, value in values.items() if variable.storage is Storage.RESULT]
    return results[0] if len(results) == 1 else None


def _written_out(expr: Expr, values: dict[Variable, Expr]) -> Expr | None:
    if isinstance(expr, Ref) and isinstance(expr.base, Variable) and not expr.path:
        return values.get(expr.base, expr)
    if isinstance(expr, Constant):
        return expr
    if isinstance(expr, Operation):
        given = list(expr.operands)
    elif isinstance(expr, Call):
        given = [each.value for each in expr.arguments]
    else:
        return None
    parts = [part for each in given if (part := _written_out(each, values)) is not None]
    if len(parts) != len(given):
        return None
    if isinstance(expr, Operation):
        return replace(expr, operands=tuple(parts))
    arguments = [replace(each, value=parts[k]) for k, each in enumerate(expr.arguments)]
    return replace(expr, arguments=tuple(arguments))
