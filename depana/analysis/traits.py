"""What `verify` has to know of a routine that has no directive, as plain data for the cache."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from depana.frontends import ir
from depana.frontends.traversal import expressions_of, parts_of, statements_in


class Traits(NamedTuple):
    name: str
    is_main: bool
    is_marked: bool  # it has a directive or a DO CONCURRENT
    procedures: list[str]  # the names of all that it calls
    library_calls: list[str]  # those of them that the language or its library defines
    text_function: str | None  # one that it calls, whose result has a deferred length
    calls_indirectly: bool


def is_marked(routine: ir.Routine) -> bool:
    return any(
        isinstance(each, ir.Directive) or (isinstance(each, ir.Do) and each.form == "concurrent")
        for each in statements_in(routine.body)
    )


def text_function_in(parts: Iterable[ir.Expr]) -> str | None:
    return next((p.name for p in parts if isinstance(p, ir.Call) and p.deferred_length), None)


def traits_of(routine: ir.Routine) -> Traits:
    procedures: dict[str, None] = {}
    library_calls: dict[str, None] = {}
    calls: list[ir.Call] = []
    for statement in statements_in(routine.body):
        for expr in expressions_of(statement):
            for part in parts_of(expr):
                if isinstance(part, ir.Call):
                    procedures[part.name] = None
                    calls.append(part)
                elif isinstance(part, ir.Opaque):
                    procedures[part.procedure] = library_calls[part.procedure] = None
    return Traits(
        routine.name,
        routine.is_main,
        is_marked(routine),
        list(procedures),
        list(library_calls),
        text_function_in(calls),
        any(not each.callee for each in calls),
    )
