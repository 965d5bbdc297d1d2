"""Constructs that are open while their statements are lowered, and the IR that each closes to."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.lowering.emitter import Emitter
from depana.frontends.fortran.parsing.source import StatementLine
from depana.frontends.fortran.semantics.symbols import Entity, Scope
from depana.frontends.records import replace

_LONGEST_CHAIN: Final = 16  # of ELSE IFs inside each other
_DEEPEST_CHAIN: Final = 32  # with the constructs around them


class Arm:
    """A block with its condition, which is None for ELSE."""

    def __init__(self, place: ir.Place, condition: ir.Expr | None) -> None:
        self.place = place
        self.condition = condition
        self.body: list[ir.Statement] = []


class LoopControl:
    """The head of one counted loop."""

    def __init__(self, index: ir.Ref, first: ir.Expr, last: ir.Expr, step: ir.Expr) -> None:
        self.index = index
        self.first = first
        self.last = last
        self.step = step


class OpenConstruct:
    """`kind` is the word after END. It remembers what to go back to when it closes."""

    def __init__(
        self, kind: str, line: StatementLine, emitter: Emitter, outer: OpenConstruct | None
    ) -> None:
        self.kind = kind
        self.line = line
        self.name: str = line.statement.construct
        self.depth: int = 1 if outer is None else outer.depth + max(1, len(outer.arms))
        self.loops: int = 0 if outer is None else outer.loops
        self.out: list[ir.Statement] = emitter.out
        self.scope: Scope = emitter.context.scope
        self.bound: dict[str, Entity] = emitter.context.bound
        self.partial: bool = emitter.partial
        self.masks: tuple[tuple[int, bool], ...] | None = emitter.masks
        self.arms: list[Arm] = []
        self.exit_label = ""
        # Of a loop
        self.terminal = ""
        self.cycle_label = ""
        self.ranges: list[LoopControl] = []
        self.form = "do"
        self.test: ir.Expr | None = None  # of a DO WHILE, or the mask of a DO CONCURRENT
        self.advance: ir.Block = ()
        # Of a WHERE
        self.starts: list[int] = []  # of its arms, in `out`
        self.is_plain = True  # it holds no other WHERE
        self.is_exhaustive = False
        self.pending = self.masks  # of the elements that no arm so far has taken
        # Of a SELECT
        self.selector: ir.Expr | None = None
        self.selected: tuple[str, Entity] | None = None

    def jump(self, emitter: Emitter, keyword: str) -> ir.Jump:
        """EXIT or CYCLE."""
        if keyword == "cycle" and self.kind == "do":
            label = self.cycle_label = self.cycle_label or emitter.fresh(keyword)
        else:
            label = self.exit_label = self.exit_label or emitter.fresh(keyword)
        return ir.Jump(emitter.place, label, keyword)


def loop_of(construct: OpenConstruct, body: list[ir.Statement], end_line: int) -> ir.Statement:
    place, test = construct.line.place, construct.test
    if not construct.ranges:
        assert test is not None
        return ir.While(place, test, tuple(body), construct.advance, end_line)
    block = tuple(body) if test is None else (ir.If(place, test, tuple(body)),)
    for each in reversed(construct.ranges):
        loop = ir.Do(
            place, each.index, each.first, each.last, each.step, block, end_line, construct.form
        )
        block = (loop,)
    return block[0]


def choice_of(construct: OpenConstruct, emitter: Emitter) -> ir.Block:
    """An IF or SELECT. A long one is flat, each block jumping to the end."""
    arms = [arm for arm in construct.arms if arm.condition is not None]
    rest = tuple(each for arm in construct.arms if arm.condition is None for each in arm.body)
    if len(arms) == 1 and not rest and arms[0].condition is not None:
        return (only_if(arms[0].place, arms[0].condition, arms[0].body),)
    if len(arms) < 2 or (
        len(arms) <= _LONGEST_CHAIN and construct.depth + len(arms) <= _DEEPEST_CHAIN
    ):
        for arm in reversed(arms):
            assert arm.condition is not None
            rest = (ir.If(arm.place, arm.condition, tuple(arm.body), rest),)
        return rest
    construct.exit_label = construct.exit_label or emitter.fresh("end")
    flat: list[ir.Statement] = []
    for arm in arms:
        assert arm.condition is not None
        leave = ir.Jump(arm.place, construct.exit_label, "else")
        flat.append(ir.If(arm.place, arm.condition, (*arm.body, leave)))
    return (*flat, *rest)


def only_if(place: ir.Place, test: ir.Expr, body: list[ir.Statement]) -> ir.Statement:
    """`if (allocated(w)) deallocate(w)` leaves `w` free whatever it was, and so reads nothing."""
    action = body[0].value if len(body) == 1 and isinstance(body[0], ir.Evaluate) else None
    if isinstance(test, ir.Inquiry) and isinstance(action, ir.Opaque):
        frees = action.allocation is ir.Allocation.FREED and action.defines == (test.array,)
        if frees and action.reads == (test,) and not action.writes:
            return ir.Evaluate(body[0].place, replace(action, reads=()))
    return ir.If(place, test, tuple(body))


def perhaps_each(construct: OpenConstruct) -> ir.Block:
    """An IF whose own lines only some builds compile: any of its blocks may run, or all."""
    reason = "conditional compilation"
    return tuple(
        ir.If(
            arm.place,
            ir.Opaque(reason, ir.LOGICAL, () if arm.condition is None else (arm.condition,)),
            tuple(arm.body),
        )
        for arm in construct.arms
    )
