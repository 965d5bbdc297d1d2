"""The state of lowering: the names in scope, and the block that statements are added to.

The classes that lower C build on each other in this order: `Builder`, `Declarators`, `Identifiers`,
`Calls`, `CExpressions`, `Declarations`, `Pragmas`, `Statements`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import ChainMap, Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from depana.frontends import ir
from depana.frontends.c import objects, values
from depana.frontends.c.objects import Object
from depana.frontends.c.stream import Node, Stream
from depana.frontends.c.types import CType, Form
from depana.frontends.c.values import Rvalue
from depana.frontends.records import replace
from depana.frontends.source import limits
from depana.frontends.source.text import SourceError


@dataclass(frozen=True, slots=True)
class Named:
    """A variable. `value` is that of a `const` one whose initialiser is an integer constant."""

    variable: ir.Variable
    type: CType
    value: Rvalue | None = None


@dataclass(frozen=True, slots=True)
class Function:
    key: str  # "" if another definition may take its place
    type: CType


# A `Rvalue` is an enumerator, and a `CType` a typedef name or a tag, such as "struct point".
Meaning = Named | Function | Rvalue | CType


@dataclass
class FileFacts:
    """What holds for a whole file."""

    path: str
    stream: Stream
    attributes: dict[int, set[str]]
    system_headers: set[str]
    has_natural_layout: bool
    is_incomplete: bool  # a header or a declaration was not read, so any name may be a macro
    defined: set[str] = field(default_factory=set)  # the names of its functions
    redefined: frozenset[str] = frozenset()  # macros that would change an added directive
    in_extensions: set[str] = field(default_factory=set)  # names used by attributes and assembly
    calls_indirectly: bool = False
    casts_number_to_function: bool = False
    addressed: dict[str, str] = field(default_factory=dict)  # keys of functions as values, by name
    # Its functions and lasting variables, in whichever scope they are declared.
    declared: list[tuple[str, Function | Named]] = field(default_factory=list)
    imported: set[str] = field(default_factory=set)  # the keys of the variables that are `extern`
    exported: set[str] = field(default_factory=set)  # and of those that it defines
    initial: dict[str, int] = field(default_factory=dict)  # of lasting integers, by key
    threadprivate: set[str] = field(default_factory=set)
    undeclared: dict[str, int] = field(default_factory=dict)  # names, and the first line of each
    diagnostics: list[ir.Diagnostic] = field(default_factory=list)


class Builder(ABC):
    def __init__(self, facts: FileFacts) -> None:
        self.facts = facts
        self.stream = facts.stream
        self.file_scope: dict[str, Meaning] = {}
        self.serial = 0
        self.place = ir.Place(0, 0)
        self.start_unit()

    def start_unit(self) -> None:
        self.scope: ChainMap[str, Meaning] = ChainMap(self.file_scope)
        self.block: list[ir.Statement] = []
        self.function: Node | None = None
        self.keys: Counter[str] = Counter()
        self.depth = 0
        self.expression_depth = 0
        self.stream.forget_spans()

    @abstractmethod
    def value(self, node: Node) -> Rvalue:
        """Lowers an expression. Its side effects become statements of the current block."""

    @abstractmethod
    def unevaluated_type(self, node: Node) -> CType:
        """The type of an expression, an array staying an array."""

    def begin(self, index: int) -> ir.Place:
        """Starts the source statement whose first token this is."""
        self.serial += 1
        self.place = self.stream.place(index, self.serial)
        return self.place

    def error(self, message: str, code: str = "syntax") -> SourceError:
        return SourceError(self.place.line, code, message)

    def too_deep(self, what: str, limit: int) -> SourceError:
        return self.error(f"{what} are nested deeper than the limit of {limit}", "limit")

    @contextmanager
    def captured(self) -> Iterator[list[ir.Statement]]:
        """Collects the statements that are added meanwhile, for a block inside the current one."""
        if self.depth >= limits.NEST_DEPTH:
            raise self.too_deep("statements", limits.NEST_DEPTH)
        outer, place = self.block, self.place
        self.block = []
        self.depth += 1
        try:
            yield self.block
        finally:
            self.depth -= 1
            self.block, self.place = outer, place

    @contextmanager
    def inner_scope(self) -> Iterator[None]:
        outer = self.scope
        self.scope = outer.new_child()
        try:
            yield
        finally:
            self.scope = outer

    def unique(self, name: str) -> str:
        self.keys[name] += 1
        return name if self.keys[name] == 1 else f"{name}#{self.keys[name]}"

    def unnamed(self, name: str, ctype: CType) -> Object:
        """A new local object, which no name of the user's can mean."""
        key = self.unique(f"({name})")
        variable = ir.Variable(
            key, key, ctype.lowered, ir.Storage.LOCAL, ctype.dimensions, exposed=ctype.has_unknown
        )
        self.block.append(ir.Declare(self.place, variable))
        return objects.whole(variable, ctype)

    def temporary(self, ctype: CType, text: str = "") -> Object:
        ctype = replace(ctype, volatile=False) if ctype.volatile else ctype
        if ctype.form is Form.RECORD:
            return self.unnamed("value", ctype)
        key = self.unique("(temporary)")
        variable = ir.Variable(key, key, ctype.lowered, ir.Storage.TEMPORARY)
        return objects.whole(variable, ctype, text)

    def frozen(self, value: Rvalue) -> Rvalue:
        """The value as it is now, whatever is assigned later."""
        if isinstance(value.expr, ir.Constant):
            return value
        kept = self.temporary(value.type, getattr(value.expr, "text", ""))
        self.store(kept, value)
        return kept.read()

    def once(self, expr: ir.Expr) -> ir.Expr:
        """The same value, in a form that can be evaluated again with no further effect."""
        if not values.has_effects(expr):
            return expr
        key = self.unique("(temporary)")
        variable = ir.Variable(key, key, expr.type, ir.Storage.TEMPORARY)
        kept = ir.Ref(variable, (), expr.type, getattr(expr, "text", "") or key)
        self.block.append(ir.Assign(self.place, kept, expr))
        return kept

    def store(self, target: Object, value: Rvalue) -> None:
        if target.type.form in (Form.ARRAY, Form.FUNCTION):
            raise self.error(f"{target.text} cannot be assigned to")
        expr = values.converted(value, target.type).expr
        if target.type.volatile:
            self.evaluate(target.volatile_access((expr,), (target.ref,)))
        else:
            self.block.append(ir.Assign(self.place, target.ref, expr))

    def evaluate(self, expr: ir.Expr) -> None:
        """Keeps the effects of a value that is not used."""
        if values.has_effects(expr):
            self.block.append(ir.Evaluate(self.place, expr))

    def branch(
        self, test: Rvalue, then: list[ir.Statement], otherwise: list[ir.Statement] | None = None
    ) -> None:
        condition = values.condition(test).expr
        self.block.append(ir.If(self.place, condition, tuple(then), tuple(otherwise or ())))


def descendants(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += node
