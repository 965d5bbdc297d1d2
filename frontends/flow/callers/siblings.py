"""Pointer arguments that are taken from different elements of one table.

In `j = k - 1;  coarsen(grid[k], grid[j])` the two are *siblings*. If the table holds only fresh
pointers they lead to different objects, though one statement allocated both.

Subscripts are followed through straight code only, each as a variable and a constant.
"""

from __future__ import annotations

from depana.frontends.flow.callers.integer_notes import integer_of
from depana.frontends.flow.prepass.scan import Scan
from depana.frontends.ir import (
    Assign,
    Block,
    Call,
    Constant,
    Declare,
    Directive,
    Evaluate,
    Expr,
    If,
    Index,
    Kind,
    Operation,
    Ref,
    Section,
    Storage,
    Variable,
)
from depana.frontends.records import replace
from depana.frontends.traversal import blocks_of

Offset = tuple[str, int]  # a variable's key, or "" for none, and what is added to it


class Siblings:
    def __init__(self, scan: Scan) -> None:
        self.pairs: dict[int, list[tuple[int, int]]] = {}  # of positions, by the call's `id`
        self._scan = scan
        addressed = [each.target.base for each in scan.addresses]
        keys = {each.key for each in addressed if isinstance(each, Variable)}
        self._own = {""} | {
            key
            for key, each in scan.variables.items()
            if each.storage in (Storage.LOCAL, Storage.VALUE)
            and key not in keys
            and not each.exposed
        }
        if scan.routine.conventions.pointer_arithmetic:
            self._block(scan.routine.body, {})

    def _block(self, block: Block, known: dict[str, Offset]) -> None:
        for statement in block:
            parts = self._scan.effectful(statement)
            if len(parts) == 1 and isinstance(parts[0], Call) and not blocks_of(statement):
                self._call(parts[0], known)
            target = integer_of(statement.target) if isinstance(statement, Assign) else None
            if parts or (
                isinstance(statement, Assign) and (not target or target.key not in self._own)
            ):
                known = {k: v for k, v in known.items() if k in self._own and v[0] in self._own}
            for inner in blocks_of(statement):
                self._block(inner, dict(known) if isinstance(statement, If) else {})
            if isinstance(statement, Assign) and target is not None:
                value = _offset(statement.value, known)
                known = {k: v for k, v in known.items() if target.key not in (k, v[0])}
                if value is not None and value[0] != target.key:
                    known[target.key] = value
            elif not isinstance(statement, (Assign, Evaluate, Directive, Declare)):
                known = {}

    def _call(self, call: Call, known: dict[str, Offset]) -> None:
        elements: list[tuple[int, Ref, Offset]] = []
        for position, argument in enumerate(call.arguments):
            value = argument.value
            if isinstance(value, Ref) and value.type.kind is Kind.POINTER and value.path:
                last = value.path[-1]
                if isinstance(last, Index) and len(last.subscripts) == 1:
                    offset = _offset(last.subscripts[0], known)
                    table = replace(value, path=value.path[:-1])
                    elements.extend([] if offset is None else [(position, table, offset)])
        self.pairs[id(call)] = [
            (one[0], other[0])
            for one in elements
            for other in elements
            if one[1] == other[1] and one[2][0] == other[2][0] and one[2][1] < other[2][1]
        ]


def _offset(expr: Expr | Section, known: dict[str, Offset]) -> Offset | None:
    if isinstance(expr, Constant):
        return ("", expr.value) if isinstance(expr.value, int) else None
    if isinstance(expr, Operation) and expr.operator in ("+", "-") and len(expr.operands) == 2:
        one, other = _offset(expr.operands[0], known), _offset(expr.operands[1], known)
        if one is None or other is None or other[0] or expr.type.wraps:
            return None
        return one[0], one[1] + (other[1] if expr.operator == "+" else -other[1])
    variable = integer_of(expr) if isinstance(expr, Ref) else None
    return None if variable is None else known.get(variable.key, (variable.key, 0))
