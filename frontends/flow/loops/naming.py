"""What can be written in the source just before a loop, and means the same as inside it.

Only names from the loop's own text and its arrays' bounds are used: others may be hidden. Of those,
only ones that neither the loop nor its header changes, and that are safe to read before it begins.

In `do i = 1, n;  a(i + m) = a(i);  k = k + 1`, a condition on the loop may name `m`, but not `k`.
"""

from __future__ import annotations

from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.memory.aliasing import MAY, overlap
from depana.frontends.flow.memory.footprint_index import FootprintIndex
from depana.frontends.ir import (
    Constant,
    Expr,
    Inquiry,
    Kind,
    Member,
    Operation,
    Ref,
    Storage,
    Variable,
)
from depana.frontends.symbolic.linear import Linear
from depana.frontends.traversal import (
    expressions_of,
    operands_of,
    parts_of,
    statements_in,
)


class SourceName:
    """The text of an integer variable, component or inquiry, and its value before the loop."""

    def __init__(self, text: str, signed: bool, value: Linear) -> None:
        self.text = text
        self.signed = signed
        self.value = value


class SourceNames:
    def __init__(self, facts: RoutineFacts, loop: LoopFacts) -> None:
        self._facts = facts
        self._loop = loop
        header = self._header_accesses()
        self._writes = FootprintIndex(
            [*loop.writes, *[access.footprint for access in header if access.write]]
        )
        found: dict[str, SourceName] = {}
        unguarded = set(loop.statement.body)
        for statement in statements_in((loop.statement,)):
            for expr in expressions_of(statement):
                surely = {id(part) for part in _surely_evaluated(expr)}
                for part in parts_of(expr):
                    if isinstance(part, (Ref, Inquiry)) and part.text and part.text not in found:
                        sure = id(part) in surely
                        if (sure and statement is loop.statement) or _is_there(
                            part, sure and statement in unguarded
                        ):
                            self._add(part, found)
        for ref in [access.ref for access in header if access.ref] + self._extents():
            if ref.text and ref.text not in found and _is_there(ref, False):
                self._add(ref, found)
        self.all = list(found.values())

    def _header_accesses(self) -> list[Access]:
        """Those made before the first iteration: by the bounds, or the first part of a `for`."""
        loop, accesses = self._loop, self._facts.accesses
        first = loop.start
        while first > 0 and accesses[first - 1].place.serial == loop.statement.place.serial:
            first -= 1
        return accesses[first : loop.start]

    def _extents(self) -> list[Ref]:
        """The parameters that the loop's arrays are declared with, as `lda` in `a(lda, *)`."""
        facts, loop = self._facts, self._loop
        used = [each.location.region.variable for each in facts.accesses[loop.start : loop.stop]]
        declared = facts.declared([each for each in used if each is not None])
        uppers = [dimension.upper for each in declared for dimension in each.dimensions]
        return [
            upper
            for upper in uppers
            if isinstance(upper, Ref)
            and upper.base in facts.routine.parameters
            and facts.namesakes[upper.text] == 1
        ]

    def _add(self, expr: Ref | Inquiry, found: dict[str, SourceName]) -> None:
        element = expr.type
        if element.kind is not Kind.INTEGER or not self._is_steady(expr):
            return
        value = self._facts.offset_before(self._loop, expr)
        if value is not None and value.atoms:
            found[expr.text] = SourceName(expr.text, element.signed, value)

    def _is_steady(self, expr: Expr) -> bool:
        for part in parts_of(expr):
            if not isinstance(part, Ref):
                if part is not expr and not isinstance(part, Constant):
                    return False
                continue
            base = part.base
            if part.indirect or (isinstance(base, Variable) and not _is_users(base)):
                return False
            if isinstance(base, Variable) and self._is_inner(base):
                return False
            only_shape = isinstance(expr, Inquiry) and part is expr.array
            read = self._facts.footprint_of(part)
            for write in self._writes.neighbours(read):
                # Where pointers merely may overlap, the verdict assumes that they do not.
                if overlap(write, read) == MAY and (write.reshapes or not only_shape):
                    return False
        return True

    def _is_inner(self, variable: Variable) -> bool:
        return self._facts.location_of(variable).region.scope >= self._loop.depth

    def holder(self, value: Linear) -> tuple[SourceName, int, int] | None:
        """A name v, a sign s and a constant c such that the value is s*v + c."""
        best: tuple[SourceName, int, int] | None = None
        for name in self.all:
            for sign in (1, -1):
                gap = value.plus(name.value, -sign)
                if not gap.atoms:
                    if sign == 1 and gap.constant == 0:
                        return name, 1, 0
                    best = best or (name, sign, gap.constant)
        return best


def _is_users(variable: Variable) -> bool:
    return variable.storage is not Storage.TEMPORARY and not variable.volatile


def _surely_evaluated(expr: Expr) -> list[Expr]:
    operands = [] if isinstance(expr, Inquiry) else operands_of(expr)
    if isinstance(expr, Operation) and expr.operator in ("&&", "||", "?:"):
        operands = operands[:1]
    return [expr, *[part for operand in operands for part in _surely_evaluated(operand)]]


def _is_there(expr: Ref | Inquiry, is_unguarded: bool) -> bool:
    """Whether it can be read even where the loop would not have come to it."""
    ref = expr if isinstance(expr, Ref) else expr.array
    if not isinstance(ref.base, Variable) or ref.base.optional or ref.base.allocatable:
        return False
    if not ref.path or isinstance(expr, Inquiry):
        return not ref.path
    step = ref.path[0]
    return is_unguarded and len(ref.path) == 1 and isinstance(step, Member) and not step.allocatable
