"""`!$omp`, `!$acc` and `!$depana` comments."""

from __future__ import annotations

from typing import Final

from frontends import ir
from frontends.fortran.emitter import Emitter
from frontends.fortran.statement_parser import parse_expression
from frontends.fortran.syntax import NotPlainError, TooDeepError

_ASSUME: Final = "depana assume"


def lower_directive(emitter: Emitter, text: str) -> None:
    if text != _ASSUME and not text.startswith((_ASSUME + " ", _ASSUME + "(")):
        emitter.out.append(ir.Directive(emitter.place, text))
        return
    promise = text.removeprefix(_ASSUME).strip()
    try:
        condition = emitter.expression(parse_expression(promise))
    except (NotPlainError, TooDeepError):
        fault = "it is not a Fortran expression"
    else:
        fault = _fault(emitter, condition)
    if fault:
        emitter.report("error", "bad-assume", f"cannot assume '{promise}': {fault}")
    else:
        emitter.out.append(ir.Assume(emitter.place, condition, promise))


def _fault(emitter: Emitter, condition: ir.Expr) -> str:
    undeclared = list(emitter.context.undeclared)
    emitter.context.undeclared.clear()
    if undeclared:
        return f"{undeclared[0]} is not declared"
    if condition.type.kind is not ir.Kind.LOGICAL and not isinstance(condition, ir.Call):
        return "it is not a condition"
    return "it calls a procedure" if _calls(condition) else ""


def _calls(expr: ir.Expr) -> bool:
    if isinstance(expr, ir.Operation):
        return any(_calls(operand) for operand in expr.operands)
    return isinstance(expr, ir.Call) and not expr.pure
