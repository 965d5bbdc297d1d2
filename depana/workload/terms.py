"""The IR's expressions as a sketch holds them: their integer values, and their cost.

A *term* is a number, None for a value that is not followed, or a list:

    [operator, term, ...]        + - * / min max and so on, as in the IR
    ["load", cell]               a *cell* is [name, whether it is a pointer to follow, subscript...]
    ["address", cell]
    ["result", number]           of the sketch's call of that number
    ["routine", key]             one that is passed as an argument

A local's name starts with ".". The component `n` of all records of type `t` is the one cell "%t%n",
and of an array only the last subscript is kept: `g%n + d(i, 2)` is
["+", ["load", ["%t%n", False]], ["load", [".d", False, 2]]].
"""

from __future__ import annotations

from math import prod

from depana.driver.products import Plain
from depana.frontends import ir
from depana.frontends.traversal import operands_of

Term = Plain

_COUNTED = (ir.Kind.INTEGER, ir.Kind.LOGICAL)
_FOLLOWED = frozenset((
    "+", "-", "*", "/", "neg", "abs", "min", "max", "rem", "modulo", "**", "<<", ">>", "?:",
    "==", "!=", "<", "<=", ">", ">=", "not", "and", "or", "&&", "||",
))  # fmt: skip
_FREE = ("convert", "view")
_COSTS = {"/": 4, "rem": 4, "modulo": 4, "sqrt": 8, "**": 4, "allocate": 200}
_TRANSCENDENTAL = (
    "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "pow", "erf", "cbrt", "hypot",
    "gamma", "lgamma", "tgamma", "bessel", "j0", "j1", "jn", "y0", "y1", "yn",
    "cexp", "clog", "csin", "ccos", "ctan", "cpow", "carg",
)  # fmt: skip
_LIBRARY_COST = 60
_DEEPEST = 12
_ELEMENT_BYTES = 8  # where the type does not tell


class Terms:
    def __init__(self, routine: ir.Routine) -> None:
        self._shared = routine.shared_with_contained
        self._locals: dict[str, str] = {}
        self._parameters = frozenset(routine.parameters)
        self.passed: dict[str, None] = {}  # the keys of the routines that it uses as values
        self.calls: dict[int, int] = {}  # the number of each, by its identity

    def name(self, variable: ir.Variable) -> str:
        if variable.storage is ir.Storage.GLOBAL or variable.key in self._shared:
            return f":{variable.key}"
        return self._locals.setdefault(variable.key, f".{len(self._locals)}")

    def cell(self, ref: ir.Ref) -> Plain:
        """None for one that is reached in a way that is not followed."""
        members = [step for step in ref.path if isinstance(step, ir.Member)]
        base, last = ref.base, ref.path[-1] if ref.path else None
        if members:
            cell = [f"%{members[-1].owner}%{members[-1].name}", False]
        elif isinstance(base, ir.Variable):
            cell = [self.name(base), base.storage is ir.Storage.REFERENCE and bool(base.dimensions)]
        elif isinstance(base, ir.Ref) and (pointer := self.cell(base)):
            cell = [pointer[0], True]
        else:
            return None
        if isinstance(last, ir.Index):
            subscript = last.subscripts[-1]
            cell.append(None if isinstance(subscript, ir.Section) else self.term(subscript, 8))
        return cell

    def array(self, expr: ir.Expr) -> str | None:
        """The name of the array that it selects from, is or points into."""
        while isinstance(expr, ir.Operation) and expr.operator in _FREE:
            expr = expr.operands[0]
        ref = expr.target if isinstance(expr, ir.Address) else expr
        if not isinstance(ref, ir.Ref):
            return None
        is_whole = isinstance(ref.base, ir.Variable) and bool(ref.base.dimensions)
        is_part = any(isinstance(step, ir.Index) for step in ref.path)
        is_array = is_whole or is_part or ref.type.kind is ir.Kind.POINTER
        return self._full_name(ref) if is_array else None

    def _full_name(self, ref: ir.Ref) -> str | None:
        """Unlike a cell's, it tells `a%v` from `b%v`."""
        base = ref.base
        start = self.name(base) if isinstance(base, ir.Variable) else None
        start = self._full_name(base) if isinstance(base, ir.Ref) else start
        members = [step.name for step in ref.path if isinstance(step, ir.Member)]
        return start and "%".join([start, *members])

    def capacity(self, expr: ir.Expr) -> Term:
        """The most elements that the array can have, if a declaration here or in a caller says."""
        ref = expr.target if isinstance(expr, ir.Address) else expr
        if not isinstance(ref, ir.Ref) or any(isinstance(each, ir.Member) for each in ref.path):
            return None
        base = ref.base.base if isinstance(ref.base, ir.Ref) and not ref.base.path else ref.base
        if not isinstance(base, ir.Variable) or base.allocatable:
            return None
        if base in self._parameters:
            return ["load", [f"{self.name(base)}#all", False]]
        size = prod(constant_extent(each) or 0 for each in base.dimensions)
        return size if base.dimensions and size > 1 and base.overlay is None else None

    def routine(self, expr: object) -> Term:
        """The one that it names, or that a parameter was given."""
        if isinstance(expr, ir.Constant) and expr.routine:
            self.passed[expr.routine] = None
            return ["routine", expr.routine]
        if isinstance(expr, ir.Operation) and expr.operator in (*_FREE, "constant"):
            return self.routine(expr.operands[0]) if expr.operands else None
        base = expr.base if isinstance(expr, ir.Ref) and not expr.path else None
        is_given = isinstance(base, ir.Variable) and base in self._parameters
        if isinstance(base, ir.Variable) and is_given and not is_followed(base.type):
            is_code = (base.type.target or base.type).kind is ir.Kind.UNKNOWN
            return ["load", [self.name(base), False]] if is_code else None
        return None

    def term(self, expr: ir.Expr | None, depth: int = 0) -> Term:
        if expr is None or depth > _DEEPEST:
            return None
        if isinstance(expr, ir.Address):
            cell = self.cell(expr.target) if expr.target.type.kind in _COUNTED else None
            return cell and ["address", cell]
        if isinstance(expr, ir.Operation) and expr.operator in _FREE:
            return self.term(expr.operands[0], depth + 1)
        if not is_followed(expr.type):
            return None
        if isinstance(expr, ir.Constant):
            return expr.value if isinstance(expr.value, int) else None
        if isinstance(expr, ir.Ref):
            cell = self.cell(expr)
            return cell and ["load", cell]
        if isinstance(expr, ir.Operation) and expr.operator in _FOLLOWED:
            operands = [self.term(each, depth + 1) for each in expr.operands]
            return [expr.operator, *operands] if any(t is not None for t in operands) else None
        if isinstance(expr, ir.Call) and id(expr) in self.calls:
            return ["result", self.calls[id(expr)]]
        return self._inquiry(expr, depth) if isinstance(expr, ir.Inquiry) else None

    def _inquiry(self, inquiry: ir.Inquiry, depth: int) -> Term:
        array, position = inquiry.array, inquiry.dimension
        declared = array.base.dimensions if isinstance(array.base, ir.Variable) else ()
        dimensions = () if array.path else declared
        if inquiry.question == "size" and position is None:
            extents = [self.extent(array, dimensions, k, depth) for k in range(len(dimensions))]
            return ["*", *extents] if extents else self.extent(array, (), 0, depth)
        if position is None or inquiry.question not in ("size", "lbound", "ubound"):
            return None
        if inquiry.question != "lbound":  # near enough: most arrays start at 0 or 1
            return self.extent(array, dimensions, position - 1, depth)
        return 1

    def extent(
        self, array: ir.Ref, dimensions: tuple[ir.Dimension, ...], position: int, depth: int = 0
    ) -> Term:
        """One that is not declared is in the cell "name#position", set by a call or ALLOCATE."""
        if position < len(dimensions) and (declared := dimensions[position]).upper is not None:
            if (constant := constant_extent(declared)) is not None:
                return constant
            low, high = self.term(declared.lower, depth + 4), self.term(declared.upper, depth + 4)
            return ["+", ["-", high, low], 1]
        cell = self.cell(array)
        return cell and ["load", [f"{cell[0]}#{position}", False]]

    def length(self, pointer: ir.Expr, type: ir.Type | None = None) -> Term:
        """How many elements, or rows, a pointer of that type leads to."""
        type = type or pointer.type
        while isinstance(pointer, ir.Operation) and pointer.operator in _FREE:
            pointer = pointer.operands[0]
        if isinstance(pointer, ir.Address) and pointer.target.path:
            last = pointer.target.path[-1]
            if isinstance(last, ir.Index) and len(last.subscripts) <= len(last.dimensions):
                return constant_extent(last.dimensions[len(last.subscripts) - 1])
        if isinstance(pointer, ir.Operation) and pointer.operator == "allocate":
            sizes = [self.term(each) for each in pointer.operands]
            is_plain = type.target is not None and type.target.bits and not type.row and sizes
            return ["/", ["*", *sizes], type.target.bits // 8] if type.target and is_plain else None
        return self.extent(pointer, (), 0) if isinstance(pointer, ir.Ref) else None

    def shape(self, ref: ir.Ref) -> list[Term]:
        """The extents of the sections that it selects."""
        if not ref.path and isinstance(ref.base, ir.Variable):
            dimensions = ref.base.dimensions
            return [self.extent(ref, dimensions, k) for k in range(len(dimensions))]
        extents = []
        for step in ref.path if ref.type.kind is not ir.Kind.TEXT else ():
            for position, each in enumerate(step.subscripts if isinstance(step, ir.Index) else ()):
                if isinstance(each, ir.Section) and isinstance(step, ir.Index):
                    whole = self.extent(ref, step.dimensions, position)
                    last = whole if each.last is None else self.term(each.last)
                    first = 1 if each.first is None else self.term(each.first)
                    extents.append(last if first == 1 else ["+", ["-", last, first], 1])
        return extents


def is_followed(type: ir.Type) -> bool:
    """Integers and truth values are, and pointers to them."""
    return (type.target or type).kind in _COUNTED


def constant_extent(dimension: ir.Dimension) -> int | None:
    low, high = dimension.lower, dimension.upper
    if isinstance(low, ir.Constant) and isinstance(high, ir.Constant):
        return int(high.value) - int(low.value) + 1
    return None


def element_bytes(type: ir.Type) -> int:
    return type.bits // 8 or _ELEMENT_BYTES


def fixed_bytes(variable: ir.Variable) -> int:
    """0 where its size is known only at run time."""
    elements = prod(constant_extent(each) or 0 for each in variable.dimensions)
    return elements * (variable.element_bytes or element_bytes(variable.type))


def cost_of(expr: ir.Expr) -> int:
    """For one element, without its callees. The arithmetic of subscripts is all but free."""
    total, pending = 0, [(expr, True)]
    while pending:
        part, counts = pending.pop()
        if isinstance(part, ir.Ref):
            total += any(isinstance(step, ir.Index) for step in part.path)
            counts = False
        elif isinstance(part, ir.Operation) and counts and part.operator not in _FREE:
            is_power = part.operator == "**" and part.operands[1].type.kind is not ir.Kind.INTEGER
            is_slow = is_power or part.operator.startswith(_TRANSCENDENTAL)
            total += _LIBRARY_COST if is_slow else _COSTS.get(part.operator, 1)
        elif isinstance(part, ir.Opaque) and part.procedure:
            total += _LIBRARY_COST
        pending += [(operand, counts) for operand in operands_of(part)]
    return total
