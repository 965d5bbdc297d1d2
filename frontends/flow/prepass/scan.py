"""One pass over a routine that notes what later passes need to know in advance.

In `p = &x;  f(q);` it notes a store to a pointer, that the address of `x` is kept, the callee `f`,
and that `q` is handed out. Invariant: it notes what any path may do, whether or not that path runs.
"""

from __future__ import annotations

from depana.frontends.flow.prepass.caller_facts import CallerFacts
from depana.frontends.ir import (
    Address,
    Assign,
    Call,
    Declare,
    Expr,
    Index,
    Kind,
    Opaque,
    Operation,
    Reach,
    Ref,
    Routine,
    Statement,
    Storage,
    Variable,
)
from depana.frontends.traversal import expressions_of, parts_of, statements_in


def scalar_of(ref: Ref) -> Variable | None:
    """The variable, if `ref` is all of one whose value flow analysis follows."""
    variable = ref.base
    if ref.path or not isinstance(variable, Variable) or variable.dimensions or variable.volatile:
        return None
    kind = variable.type.kind
    return (
        variable if kind is Kind.INTEGER or kind is Kind.LOGICAL or kind is Kind.POINTER else None
    )


def callees_of(routine: Routine) -> list[str]:
    """The keys among a scan's `callees`, for less work."""
    found: dict[str, None] = {}
    for statement in statements_in(routine.body):
        for expr in expressions_of(statement):
            for part in parts_of(expr):
                if isinstance(part, Call) and part.callee:
                    found[part.callee] = None
    return list(found)


def _has_address(expr: Expr) -> bool:
    through_pointer = isinstance(expr, Ref) and not isinstance(expr.base, Variable)
    return through_pointer or expr.type.kind is Kind.POINTER


def _unmoved(pointer: Expr) -> Expr:
    while isinstance(pointer, Operation) and pointer.operator in ("+", "-", "view"):
        pointer = pointer.operands[0]
    return pointer


class Scan:
    """A routine's variables, its calls, and what it does with pointers."""

    def __init__(self, routine: Routine) -> None:
        self.routine = routine
        self.callers = CallerFacts()
        self.variables: dict[str, Variable] = {p.key: p for p in routine.parameters}
        self.read_by_callees: dict[str, Variable] = {}  # global integers; told by their summaries
        self.declared: set[str] = set()  # in inner blocks
        self.callees: dict[str, None] = {}
        self.addresses: list[Address] = []
        self.views: list[Operation] = []
        self.pointer_stores: list[Assign] = []
        self.handed_out: list[Expr] = []  # pointers given to a callee or turned into integers
        self.reassigned: list[Ref] = []  # pointers that a callee may point elsewhere
        # What a library routine that gives out a pointer was given: it may point into those.
        self.pointed_into: list[Expr] = []
        self.bytewise: list[Expr] = []  # pointers from which a run of bytes is accessed
        self.reinterprets = False  # such a pointer may have another type than its target
        # Variables whose address is kept, or that are given to unseen code such as a finaliser.
        self.watched: set[str] = set()
        self.pointed_at: set[str] = set()  # those whose address is kept only in pointer variables
        self._lent: set[int] = set()
        self._held: set[int] = set()
        self.anything_goes = False  # a statement was not understood
        self._effects: dict[int, list[Call | Opaque]] = {}
        for statement in statements_in(routine.body):
            self._statement(statement)

    def effectful(self, statement: Statement) -> list[Call | Opaque]:
        """The calls and opaque parts of the statement's own expressions."""
        return self._effects.get(id(statement), [])

    def _statement(self, statement: Statement) -> None:
        if isinstance(statement, Declare):
            self.declared.add(statement.variable.key)
            self.variables[statement.variable.key] = statement.variable
        elif isinstance(statement, Assign) and statement.target.type.kind is Kind.POINTER:
            self.pointer_stores.append(statement)
            if scalar_of(statement.target) is not None:
                self._held.add(id(_unmoved(statement.value)))
        effects: list[Call | Opaque] = []
        for expr in expressions_of(statement):
            for part in parts_of(expr):
                self._expression(part, effects)
        if effects:
            self._effects[id(statement)] = effects

    def _expression(self, expr: Expr, effects: list[Call | Opaque]) -> None:
        if isinstance(expr, Ref):
            base = expr.base
            if isinstance(base, Variable):
                self.variables.setdefault(base.key, base)
            else:
                self._lend([base])
                first = expr.path[0] if expr.path else None
                self.bytewise.extend([base] if isinstance(first, Index) and first.bytewise else [])
        elif isinstance(expr, Operation):
            if expr.operator == "view":
                self.views.append(expr)
            elif expr.operator == "convert" or expr.type.kind is Kind.RECORD:
                self._hand_out(list(expr.operands))
        elif isinstance(expr, Call):
            effects.append(expr)
            self.callees[expr.callee] = None
            self._hand_out([argument.value for argument in expr.arguments])
            self._lend([argument.value for argument in expr.arguments])
            self._share([argument.value for argument in expr.arguments if argument.shared])
            self._reassign([argument.value for argument in expr.arguments if argument.shared])
        elif isinstance(expr, Opaque):
            effects.append(expr)
            self._hand_out(list(expr.reads))
            self._lend(list(expr.reads) if expr.ordered else [])
            self._reassign([*expr.writes, *expr.defines])
            self._opaque(expr)
            self.anything_goes = self.anything_goes or expr.reach is Reach.EVERYTHING
        elif isinstance(expr, Address):
            self.addresses.append(expr)
            base = expr.target.base
            if id(expr) not in self._lent and isinstance(base, Variable):
                (self.pointed_at if id(expr) in self._held else self.watched).add(base.key)

    def _opaque(self, expr: Opaque) -> None:
        written = [*expr.writes, *expr.defines]
        if expr.type.kind is Kind.POINTER or any(ref.type.kind is Kind.POINTER for ref in written):
            operands = [*expr.reads, *expr.writes, *expr.defines]
            self.pointed_into.extend([each for each in operands if _has_address(each)])
            # Unseen Fortran keeps to the types of its pointers, as a call of it is taken to.
            is_typed = (
                expr.reach is Reach.GLOBALS and not self.routine.conventions.pointer_arithmetic
            )
            self.reinterprets = self.reinterprets or any(
                each.type.kind is Kind.RECORD or each.type.kind is Kind.POINTER
                for each in (() if is_typed else expr.reads)
            )
        if expr.reach is not Reach.NOTHING:
            for operand in (*expr.reads, *written):
                ref = operand.target if isinstance(operand, Address) else operand
                if isinstance(ref, Ref) and isinstance(ref.base, Variable) and not ref.path:
                    self.watched.add(ref.base.key)

    def _lend(self, pointers: list[Expr]) -> None:
        """Notes addresses that are used at once, and not kept."""
        self._lent.update([id(_unmoved(pointer)) for pointer in pointers])

    def _hand_out(self, values: list[Expr]) -> None:
        self.handed_out.extend([value for value in values if value.type.kind is Kind.POINTER])

    def _share(self, values: list[Expr]) -> None:
        """A TARGET dummy lets the callee point at the cells that it is given."""
        for value in values:
            if isinstance(value, Ref) and not isinstance(value.base, Variable):
                self.handed_out.append(value.base)

    def _reassign(self, values: list[Expr]) -> None:
        for value in values:
            if isinstance(value, Ref) and value.type.kind is Kind.POINTER:
                self.reassigned.append(value)

    def own(self, variable: Variable) -> Variable:
        """The routine's view of a variable that a callee names: a host's local is no global."""
        return self.variables.get(variable.key, variable)

    def is_shared(self, variable: Variable) -> bool:
        """Whether other routines, or other calls of this one, can name it."""
        return (
            variable.storage is Storage.GLOBAL
            or variable.storage is Storage.STATIC
            or variable.key in self.routine.shared_with_contained
        )
