"""What a sketch keeps of a loop beside its body: how it counts, and how it uses its index."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from math import prod
from typing import NamedTuple

from depana.frontends import ir
from depana.frontends.traversal import statements_in, variables_in
from depana.workload.terms import Term, Terms, constant_extent, element_bytes, fixed_bytes

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "!=": "!="}
_PAST_THE_END = {"<": -1, ">": 1, "!=": -1}

Site = tuple[int, int]  # a loop's line, and its ordinal among the loops there


class Elements(NamedTuple):
    """Those of an array that a loop's index selects. Neighbours, as in a stencil, count as one."""

    array: str
    size: int  # of an element, in bytes
    sites: list[Site]  # of the inner loops whose indexes select them too
    is_written: bool


class Heading(NamedTuple):
    line: int
    ordinal: int  # among the loops of its line
    counter: str | None  # the name of its index; None if it does not count
    first: Term
    last: Term
    step: Term
    extent: int | None  # of the shortest dimension that its index runs along
    lengths: list[Term]  # of those that are not constant
    widths: list[Term]  # of those along which it runs from an offset, as in `a[row + i]`
    capacities: list[Term]  # of the arrays of `lengths`: it can have no more trips
    ends_early: bool
    assigned: list[str]  # the names of the integers that it changes
    indexed: bool
    picks_records: bool  # its index is a subscript of an array of records
    stride: int | None  # the fewest bytes between what two iterations' inner loops write
    copies: dict[str, Term]  # the bytes of each array of a run-time size that may be private
    sections: list[Elements]  # that each iteration writes through a pointer, which is named
    frame: int  # the bytes of the variables declared in it
    shared: bool  # a directive already shares it among threads, or it is in a parallel region
    elements: list[Elements]

    @property
    def site(self) -> Site:
        return self.line, self.ordinal


class Counter(NamedTuple):
    variable: ir.Variable | None = None
    first: Term = None
    last: Term = None
    step: Term = None
    ends_early: bool = True


def counter_of(loop: ir.Do | ir.While, terms: Terms) -> Counter:
    if isinstance(loop, ir.Do):
        first, last, step = (terms.term(each) for each in (loop.first, loop.last, loop.step))
        return Counter(_variable(loop.index), first, last, step, False)
    test, ends_early = loop.test, False
    while isinstance(test, ir.Operation) and test.operator in ("&&", "and"):
        test, ends_early = test.operands[0], True
    if not isinstance(test, ir.Operation) or test.operator not in _MIRRORED:
        return Counter()
    left, right = test.operands
    for own, bound, relation in (
        (left, right, test.operator),
        (right, left, _MIRRORED[test.operator]),
    ):
        variable = _variable(own)
        steps = [_step(each, variable, terms) for each in (*loop.advance, *loop.body)]
        found = [each for each in steps if each]
        if variable is not None and found:
            last = ["+", terms.term(bound), _PAST_THE_END.get(relation, 0)]
            return Counter(variable, terms.term(_plain(own)), last, found[0][0], ends_early)
    return Counter()


def _plain(expr: ir.Expr) -> ir.Expr:
    while isinstance(expr, ir.Operation) and expr.operator == "convert":
        expr = expr.operands[0]
    return expr


def _variable(expr: ir.Expr) -> ir.Variable | None:
    expr = _plain(expr)
    is_scalar = isinstance(expr, ir.Ref) and not expr.path
    base = expr.base if isinstance(expr, ir.Ref) and is_scalar else None
    return base if isinstance(base, ir.Variable) else None


def _step(statement: ir.Statement, variable: ir.Variable | None, terms: Terms) -> list[Term]:
    """The one term by which it advances the variable, or nothing."""
    if not isinstance(statement, ir.Assign) or _variable(statement.target) != variable:
        return []
    value = _plain(statement.value)
    if not isinstance(value, ir.Operation) or value.operator not in ("+", "-"):
        return []
    others = [terms.term(each) for each in value.operands if _variable(each) != variable]
    return [] if len(others) != 1 else others if value.operator == "+" else [["neg", others[0]]]


def has_exit(loop: ir.Do | ir.While) -> bool:
    """One that stops the program does not count: it is for errors."""
    inside = list(statements_in(loop.body))
    labels = {each.name for each in inside if isinstance(each, ir.Label)}
    return any(
        (isinstance(each, ir.Jump) and each.label not in labels)
        or (isinstance(each, ir.Return) and not each.stops)
        for each in inside
    )


def record_pickers(ref: ir.Ref) -> list[ir.Variable]:
    """The `k` of `blocks(k)%u`, or of `blocks(k)` where that is a record."""
    steps = [one for one, then in pairwise(ref.path) if isinstance(then, ir.Member)]
    steps += ref.path[-1:] if ref.type.kind is ir.Kind.RECORD else []
    subscripts = [each for step in steps if isinstance(step, ir.Index) for each in step.subscripts]
    found = [_variable(each) for each in subscripts if not isinstance(each, ir.Section)]
    return [each for each in found if each is not None]


def _fixed_steps(ref: ir.Ref) -> list[object]:
    """Its members and constant subscripts: the 2 and the `x` of `p(i, 2)%x`."""
    found: list[object] = [step.name for step in ref.path if isinstance(step, ir.Member)]
    for step in ref.path:
        subscripts = step.subscripts if isinstance(step, ir.Index) else ()
        found += [each.value if isinstance(each, ir.Constant) else None for each in subscripts]
    return found


class Uses:
    """Gathered while the body of a loop is sketched. `conditions` are the tests around the loop."""

    def __init__(
        self, index: ir.Variable | None, site: Site, conditions: int, row_major: bool
    ) -> None:
        self._index = index
        self._site = site
        self._row_major = row_major
        self.conditions = conditions
        self.read: set[str] = set()
        self.assigned: dict[str, None] = {}
        self.declared: list[ir.Variable] = []
        self.scratch: dict[str, ir.Variable] = {}
        self.sections: dict[str, Elements] = {}
        self.extent: int | None = None
        # By text, an array and which of its dimensions the index runs along.
        self.arrays: dict[str, tuple[ir.Ref, tuple[ir.Dimension, ...], int]] = {}
        self.flattened: dict[str, tuple[ir.Ref, tuple[ir.Dimension, ...], int]] = {}  # likewise
        self.picks_records = False
        self.stride: int | None = None
        self.elements: dict[tuple[object, ...], Elements] = {}

    def note_array(self, array: str, ref: ir.Ref, inner: list[Uses], is_written: bool) -> None:
        selectors = variables_in(ref)
        sites = [each._site for each in inner if each._index in selectors]
        found = Elements(array, element_bytes(ref.type), sites, is_written)
        key = (array, len(sites), *_fixed_steps(ref))
        if self._index in selectors and (is_written or key not in self.elements):
            self.elements[key] = found
        pointer = _variable(ref.base) if isinstance(ref.base, ir.Ref) else None
        if is_written and sites and pointer is not None and self._index not in selectors:
            self.sections[pointer.name] = found._replace(array=pointer.name)

    def note_scratch(self, ref: ir.Ref) -> None:
        """One that is written or passed on, and of which the index selects no part."""
        base = ref.base
        if isinstance(base, ir.Variable) and base.dimensions and not fixed_bytes(base):
            self.scratch[base.key] = base

    def note_parts(self, parts: list[ir.Expr], is_sure: bool) -> None:
        for part in parts:
            if not isinstance(part, ir.Ref):
                continue
            if isinstance(part.base, ir.Variable):
                self.read.add(part.base.key)
            for position, step in enumerate(part.path):
                if isinstance(step, ir.Index) and self._index is not None and is_sure:
                    self._note_subscripts(replace(part, path=part.path[: position + 1]), step)
            self.picks_records |= self._index in record_pickers(part)

    def _note_subscripts(self, array: ir.Ref, step: ir.Index) -> None:
        for position, subscript in enumerate(step.subscripts):
            if isinstance(subscript, ir.Section) or not self._is_shifted_index(subscript):
                continue
            declared = step.dimensions[position : position + 1]
            extent = constant_extent(declared[0]) if declared else None
            is_alone = len(variables_in(subscript)) == 1
            if extent is None or not is_alone:
                found = self.arrays if is_alone else self.flattened
                found[array.text] = array, step.dimensions, position
            elif extent > 1:  # an argument's `a(1)` is no bound
                self.extent = min(extent, self.extent or extent)

    def _is_shifted_index(self, subscript: ir.Expr) -> bool:
        subscript = _plain(subscript)
        if isinstance(subscript, ir.Operation) and subscript.operator in ("+", "-"):
            return any(_variable(each) == self._index for each in subscript.operands)
        return _variable(subscript) == self._index

    def note_write(self, target: ir.Ref, is_inner: bool) -> None:
        steps = [step for step in target.path if isinstance(step, ir.Index)]
        if not steps:
            self.note_scratch(target)
            return
        order = -1 if self._row_major else 1  # the fastest first
        subscripts, dimensions = steps[-1].subscripts[::order], steps[-1].dimensions[::order]
        faster = [
            position
            for position, each in enumerate(subscripts)
            if not isinstance(each, ir.Section) and self._is_shifted_index(each)
        ]
        if not faster:
            self.note_scratch(target)
        elif is_inner:
            extents = [constant_extent(each) for each in dimensions[: faster[0]]]
            if len(extents) == faster[0] and None not in extents:
                stride = element_bytes(target.type) * prod(filter(None, extents))
                self.stride = min(stride, self.stride or stride)
