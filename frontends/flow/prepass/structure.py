"""Makes the loops that backward jumps form explicit.

    10 x = x / 2                      While("goto"):
       if (x > 1) goto 10      =>         10 x = x / 2
       y = x                              if (x > 1) goto 10
                                          goto past
                                      past: y = x

After this every jump goes forward, or to a label in the innermost such loop that holds both, and
then begins its next iteration. These loops are *hidden*: no report lists them.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.ir import (
    LOGICAL,
    Block,
    Constant,
    Do,
    If,
    Jump,
    Label,
    Routine,
    Statement,
    While,
)
from depana.frontends.records import replace
from depana.frontends.traversal import blocks_of, statements_in

HIDDEN: Final = "goto"


def backward_targets(block: Block) -> list[str]:
    """The labels that are jumped to from later in the block, but not within a hidden loop of it."""
    seen: set[str] = set()
    targets: dict[str, None] = {}
    inner_jumps: set[Statement] = set()
    for statement in statements_in(block):
        if isinstance(statement, Label):
            seen.add(statement.name)
        elif isinstance(statement, While) and statement.form == HIDDEN:
            held = statements_in(statement.body)
            labels = {each.name for each in held if isinstance(each, Label)}
            inner_jumps.update([e for e in held if isinstance(e, Jump) and e.label in labels])
        elif (
            isinstance(statement, Jump) and statement.label in seen and statement not in inner_jumps
        ):
            targets[statement.label] = None
    return list(targets)


def with_explicit_loops(routine: Routine) -> Routine:
    if not backward_targets(routine.body):
        return routine
    return replace(routine, body=_Wrapper().block(routine.body))


class _Wrapper:
    def __init__(self) -> None:
        self.count = 0

    def block(self, block: Block) -> Block:
        statements = [self._statement(statement) for statement in block]
        for first, last in reversed(_spans(block)):
            self.count += 1
            start, end = block[first].place, block[last].place
            past = f"past goto loop {self.count}"
            body = (*statements[first : last + 1], Jump(end, past))
            loop = While(start, Constant(1, LOGICAL), body, (), end.line, HIDDEN)
            statements[first : last + 1] = [loop, Label(end, past)]
        return tuple(statements)

    def _statement(self, statement: Statement) -> Statement:
        if isinstance(statement, If):
            then, otherwise = self.block(statement.then), self.block(statement.otherwise)
            return replace(statement, then=then, otherwise=otherwise)
        if isinstance(statement, Do):
            return replace(statement, body=self.block(statement.body))
        if isinstance(statement, While):
            body, advance = self.block(statement.body), self.block(statement.advance)
            return replace(statement, body=body, advance=advance)
        return statement


def _spans(block: Block) -> list[tuple[int, int]]:
    """The runs of statements that backward jumps span, where no inner block holds both ends."""
    labels: dict[str, tuple[int, int]] = {}
    spans: list[tuple[int, int]] = []
    for position, outer in enumerate(block):
        for branch, inner in enumerate(blocks_of(outer) or [(outer,)]):
            for statement in statements_in(inner):
                if isinstance(statement, Label):
                    labels[statement.name] = (position, branch)
                elif isinstance(statement, Jump):
                    target = labels.get(statement.label)
                    if target is not None and target != (position, branch):
                        first = target[0]
                        while spans and spans[-1][1] >= first:
                            first = min(first, spans.pop()[0])
                        spans.append((first, position))
    return spans
