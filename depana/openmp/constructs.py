"""Which statements of a routine each directive governs.

The IR has directives as mere statements. Here a loop directive gets the loop that follows it, a
block directive all up to its `end`, and `atomic` its one or two statements.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from depana.analysis.files import directives_by_loop
from depana.frontends import ir
from depana.frontends.traversal import blocks_of, expressions_of, parts_of
from depana.openmp.directives import ParsedDirective, parse

LoopStatement = ir.Do | ir.While


@dataclass(eq=False)
class Construct:
    directive: ParsedDirective
    opening: ir.Statement
    parent: Construct | None
    loop: LoopStatement | None = None
    closing: ir.Statement | None = None
    statements: list[ir.Statement] = field(default_factory=list)  # nested ones too

    def outward(self) -> Iterator[Construct]:
        """Itself, then those around it."""
        construct: Construct | None = self
        while construct is not None:
            yield construct
            construct = construct.parent


class Constructs:
    def __init__(self, body: ir.Block) -> None:
        self.all: list[Construct] = []
        self.standalone: dict[ir.Statement, ParsedDirective] = {}  # barrier, flush, ...
        self.stray: list[ir.Directive] = []  # loop directives with no loop after them
        self.unreadable: dict[ir.Directive, ParsedDirective] = {}
        self._innermost: dict[int, Construct] = {}  # by a statement's serial
        self._loops = dict(directives_by_loop(body))
        self._open: list[Construct] = []
        self._last_closed: Construct | None = None
        self._block(body)
        self.opened_by = {each.opening: each for each in self.all}

    def around(self, place: ir.Place) -> list[Construct]:
        """Those that govern the statement, innermost first; a loop's own directive does."""
        innermost = self._innermost.get(place.serial)
        return list(innermost.outward()) if innermost else []

    def _block(self, block: ir.Block) -> None:
        for statement in block:
            self._end_atomic(statement)
            if isinstance(statement, ir.Directive):
                self._directive(statement)
                continue
            if self._open and not isinstance(statement, ir.Label):
                self._innermost.setdefault(statement.place.serial, self._open[-1])
            for construct in self._open:
                construct.statements.append(statement)
            for inner in blocks_of(statement):
                self._block(inner)
            self._close([each for each in self._open if each.loop is statement], statement)

    def _directive(self, statement: ir.Directive) -> None:
        directive = parse(statement.text)
        if directive is None:
            return
        if directive.is_end:
            self._end(directive, statement)
            return
        if directive.problem:
            self.unreadable[statement] = directive
        # One that cannot be read may be meant for the loop after it.
        loop = self._loops.get(statement) if directive.takes_loop or directive.problem else None
        if loop is not None or directive.opens_block or directive.is_any("atomic"):
            parent = self._open[-1] if self._open else None
            self._open.append(Construct(directive, statement, parent, loop))
            self.all.append(self._open[-1])
        elif directive.takes_loop:
            self.stray.append(statement)
        else:
            self.standalone[statement] = directive

    def _end(self, end: ParsedDirective, statement: ir.Directive) -> None:
        if replace(end, is_end=False).takes_loop:
            ended = self._last_closed
        else:
            matching = [
                each
                for each in self._open
                if each.loop is None and each.directive.words[:1] == end.words[:1]
            ]
            ended = matching[-1] if matching else None
            self._close(matching[-1:], statement)
        clauses = [each for each in end.clauses if each[0] in ("nowait", "copyprivate")]
        if ended is not None and clauses:
            ended.directive = replace(ended.directive, clauses=(*ended.directive.clauses, *clauses))

    def _close(self, constructs: list[Construct], closing: ir.Statement) -> None:
        if constructs:
            del self._open[self._open.index(constructs[0]) :]
            self._last_closed = constructs[0]
        for construct in constructs:
            construct.closing = closing

    def _end_atomic(self, following: ir.Statement) -> None:
        if not self._open or not self._open[-1].directive.is_any("atomic"):
            return
        atomic = self._open[-1]
        serials = {each.place.serial for each in atomic.statements}
        is_directive = isinstance(following, ir.Directive)
        if not serials or (following.place.serial in serials and not is_directive):
            return
        stores = [each for each in atomic.statements if _stores(each)]
        wanted = 2 if atomic.directive.has("capture") else 1
        if is_directive or len(stores) >= wanted or len(serials) > 2:
            self._close([atomic], atomic.statements[-1])


def _stores(statement: ir.Statement) -> bool:
    if not isinstance(statement, ir.Assign):
        return isinstance(statement, ir.Evaluate)
    base = statement.target.base
    return not isinstance(base, ir.Variable) or base.storage is not ir.Storage.TEMPORARY


def expressions_in(statements: Iterable[ir.Statement]) -> Iterator[ir.Expr]:
    """All parts of the statements' own expressions."""
    for statement in statements:
        for expr in expressions_of(statement):
            yield from parts_of(expr)
