"""The parts of the IR's statements and expressions."""

from __future__ import annotations

from depana.frontends.ir import (
    Address,
    Assign,
    Assume,
    Block,
    Call,
    Directive,
    Do,
    Evaluate,
    Expr,
    If,
    Index,
    Inquiry,
    Opaque,
    Operation,
    Ref,
    Return,
    Section,
    Statement,
    Variable,
    While,
)


def operands_of(expr: Expr) -> list[Expr]:
    """The expressions directly inside one."""
    found: list[Expr] = []
    _add_operands(expr, found)
    return found


def _add_operands(expr: Expr, found: list[Expr]) -> None:
    if isinstance(expr, Ref):
        if not isinstance(expr.base, Variable):
            found.append(expr.base)
        for selector in expr.path:
            if isinstance(selector, Index):
                for subscript in selector.subscripts:
                    if isinstance(subscript, Section):
                        parts = [subscript.first, subscript.last, subscript.step]
                        found.extend([part for part in parts if part is not None])
                    else:
                        found.append(subscript)
    elif isinstance(expr, Operation):
        found.extend(expr.operands)
    elif isinstance(expr, Call):
        for argument in expr.arguments:
            found.append(argument.value)
    elif isinstance(expr, Opaque):
        found.extend([*expr.reads, *expr.writes, *expr.defines])
    elif isinstance(expr, Address):
        found.append(expr.target)
    elif isinstance(expr, Inquiry):
        found.append(expr.array)


def expressions_of(statement: Statement) -> list[Expr]:
    """The statement's own expressions, not those of statements inside it."""
    if isinstance(statement, Assign):
        return [statement.value, statement.target]
    if isinstance(statement, (If, Assume)):
        return [statement.condition]
    if isinstance(statement, Do):
        return [statement.first, statement.last, statement.step, statement.index]
    if isinstance(statement, While):
        return [statement.test]
    if isinstance(statement, (Evaluate, Return, Directive)) and statement.value is not None:
        return [statement.value]
    return []


def blocks_of(statement: Statement) -> list[Block]:
    if isinstance(statement, If):
        return [statement.then, statement.otherwise]
    if isinstance(statement, Do):
        return [statement.body]
    return [statement.body, statement.advance] if isinstance(statement, While) else []


def statements_in(block: Block) -> list[Statement]:
    """All of them, nested ones too, in the order of the text."""
    found: list[Statement] = []
    pending: list[Statement] = []
    _push(block, pending)
    while pending:
        statement = pending.pop()
        found.append(statement)
        if isinstance(statement, If):
            _push(statement.otherwise, pending)
            _push(statement.then, pending)
        elif isinstance(statement, Do):
            _push(statement.body, pending)
        elif isinstance(statement, While):
            _push(statement.advance, pending)
            _push(statement.body, pending)
    return found


def _push(block: Block, stack: list[Statement]) -> None:
    for position in range(len(block) - 1, -1, -1):
        stack.append(block[position])


def parts_of(expr: Expr) -> list[Expr]:
    """The expression and all within it."""
    found = [expr]
    position = 0
    while position < len(found):
        _add_operands(found[position], found)
        position += 1
    return found


def variables_in(expr: Expr) -> list[Variable]:
    return [p.base for p in parts_of(expr) if isinstance(p, Ref) and isinstance(p.base, Variable)]
