"""What the arms of a WHERE construct assign between them.

    where (a > 0);  w = 1;  elsewhere;  w = 2;  end where

Neither assignment sets all of `w`, but after the second one all of it has been set. Each also
reads only the elements that its mask selects, unless they go to a function that is not elemental.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.semantics.intrinsic_table import ELEMENTAL, OPERATORS
from depana.frontends.records import replace
from depana.frontends.traversal import expressions_of, operands_of, parts_of, statements_in

_ELEMENTAL: Final = frozenset([
    "+", "-", "*", "/", "**", "neg", "convert", "==", "!=", "<", "<=", ">", ">=", "not", "and",
    "or", "eqv", "neqv", *[OPERATORS.get(name, name) for name in ELEMENTAL],
])  # fmt: skip


def masking(
    tests: tuple[tuple[int, bool], ...] | None, value: ir.Expr, is_mask: bool = False
) -> ir.Masking | None:
    """A mask lists its reads only if it is elemental throughout."""
    if tests is None:
        return None
    by_element: list[ir.Ref] = []
    in_full: list[ir.Expr] = []
    pending = [value]
    is_elemental = True
    while pending:
        expr = pending.pop()
        if isinstance(expr, ir.Operation) and expr.operator in _ELEMENTAL:
            pending.extend(expr.operands)
            continue
        is_elemental = is_elemental and isinstance(expr, ir.Ref | ir.Constant)
        if isinstance(expr, ir.Ref):
            by_element.append(expr)
        in_full.extend([part for each in operands_of(expr) for part in parts_of(each)])
    reads = tuple([ref for ref in by_element if ref not in in_full])
    return ir.Masking(tests, reads if is_elemental or not is_mask else ())


def mark_completions(out: list[ir.Statement], starts: list[int]) -> None:
    """The arms begin at `starts` in `out`. The last has no mask, and none holds another WHERE."""
    for statement in statements_in(tuple(out[starts[0] :])):
        for expr in expressions_of(statement):
            if any(isinstance(part, (ir.Call, ir.Opaque)) for part in parts_of(expr)):
                return  # it may change a subscript
    earlier = [
        [each.target for each in out[start:stop] if isinstance(each, ir.Assign)]
        for start, stop in pairwise(starts)
    ]
    for position in range(starts[-1], len(out)):
        last = out[position]
        if not isinstance(last, ir.Assign) or not _stands_still(last.target):
            continue
        if all(last.target in targets for targets in earlier):
            out[position] = replace(last, completes=True)


def _stands_still(target: ir.Ref) -> bool:
    """Whether its subscripts are made of scalar variables, which a WHERE cannot assign."""
    refs = [p for each in operands_of(target) for p in parts_of(each) if isinstance(p, ir.Ref)]
    return target.type.kind is not ir.Kind.RECORD and all(
        isinstance(ref.base, ir.Variable) and not ref.path and not ref.base.overlay for ref in refs
    )
