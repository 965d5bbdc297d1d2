"""Designators to the cells that they name: subscripts, substrings, components and pointers."""

from __future__ import annotations

from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.syntax import ABSENT, Node
from depana.frontends.fortran.semantics.arithmetic import ONE, combine, converted, folded
from depana.frontends.fortran.semantics.context import UNDECLARED, NameContext
from depana.frontends.fortran.semantics.symbols import (
    ALL,
    ANY_RANK,
    Cells,
    Data,
    Designated,
    Hidden,
    Scope,
    Typed,
    TypedValue,
    Unknown,
)
from depana.frontends.fortran.semantics.types import component, lineage

Subscript = ir.Expr | ir.Section
_PARTS: Final = ("re", "im")


def _reach(cells: Cells, data: Data, text: str) -> Cells:
    """`cells` has just named `data`: go through it if it is a pointer, and note its shape."""
    if data.pointer:
        cells.pointer = ir.Ref(cells.base, cells.path, data.variable.type, text, cells.indirect)
        cells.base, cells.path = cells.pointer, ()
    cells.typed = data.typed
    cells.whole = data.dimensions
    cells.outer_rank, cells.rank = cells.rank, data.rank or cells.rank
    cells.allocatable = data.variable.allocatable
    cells.contiguous = data.contiguous
    return cells


def cells_of(context: NameContext, data: Data) -> Cells:
    cells = Cells(data.variable, (), data.typed)
    cells.indirect = context.indirect or context.is_second_name(data.variable)
    cells.constant = data.variable.constant
    return _reach(cells, data, data.variable.name)


def hidden_name(context: NameContext, name: str, unknown: Unknown) -> Hidden:
    cells: tuple[ir.Ref, ...] = ()
    context.escaping.add(name)
    if unknown.data is not None and not unknown.data.variable.constant:
        variable = context.seen_from_here(unknown.data).variable
        cells = (ir.Ref(variable, (), variable.type, name),)
    gap = unknown.gap
    origin = gap.words if gap == UNDECLARED else f"from {gap.words}"
    return Hidden(f"{name} ({origin})", unknown.reach, cells, missing=gap.missing)


def as_value(thing: Designated, text: str) -> TypedValue:
    if isinstance(thing, Cells):
        return TypedValue(thing.elements(text), thing.rank, thing.typed)
    return TypedValue(thing.read(), ANY_RANK) if isinstance(thing, Hidden) else thing


def hide(thing: Designated, text: str, reason: str, missing: str = "") -> Hidden:
    if isinstance(thing, Hidden):
        return thing
    if isinstance(thing, TypedValue):
        return Hidden(reason, ir.Reach.GLOBALS, (), (thing.expr,), missing=missing)
    held = () if thing.pointer is None else (thing.pointer,)
    return Hidden(reason, ir.Reach.GLOBALS, (thing.with_shape(text), *held), missing=missing)


def opened(cells: Cells, text: str) -> tuple[ir.Ref, ...]:
    """All that an unknown procedure can change when given `cells`, beside pointers' targets."""
    path = cells.indexed_path()
    while path and isinstance(path[-1], ir.Index):
        path = path[:-1]
    whole = cells.ref(path, text)
    return () if cells.constant else (whole,) if cells.pointer is None else (whole, cells.pointer)


def hidden_applied(context: NameContext, hidden: Hidden, arguments: tuple[Node, ...]) -> Hidden:
    """`x(...)` for an unknown `x`: a section if it has a colon, else perhaps a call."""
    reads, cells = list(hidden.reads), list(hidden.cells)
    is_section = any(node.kind == "triplet" for node in arguments)
    reach = hidden.reach
    for node in arguments:
        node = node.children[0] if node.kind == "keyword" else node
        thing = context.designate(node)
        reads.append(as_value(thing, node.text).expr)
        if isinstance(thing, Cells) and not is_section:
            cells += opened(thing, node.text)
        elif isinstance(thing, Hidden) and not is_section:
            cells += thing.cells
    called = hidden.called or not is_section
    return Hidden(hidden.reason, reach, tuple(cells), tuple(reads), called, hidden.missing)


def _scalar(context: NameContext, node: Node) -> ir.Expr | None:
    return None if node is ABSENT else _subscript(context, node).expr


def _subscript(context: NameContext, node: Node) -> TypedValue:
    value = context.value(node)
    expr = value.expr
    if value.rank:
        reason = f"the vector subscript {node.text}"
        if value.rank == ANY_RANK:
            reason = expr.reason if isinstance(expr, ir.Opaque) else node.text
        missing = expr.missing if isinstance(expr, ir.Opaque) else ""
        return TypedValue(ir.Opaque(reason, ir.INTEGER, (expr,), missing=missing), value.rank)
    if context.unsettled and not context.unsettled.isdisjoint(node.names()):
        return TypedValue(ir.Opaque(f"the newly read {node.text}", ir.INTEGER, (expr,)))
    return value if expr.type.kind is ir.Kind.INTEGER else TypedValue(converted(expr, ir.INTEGER))


def subscripts(context: NameContext, nodes: tuple[Node, ...]) -> tuple[tuple[Subscript, ...], int]:
    """The subscripts, and the rank of what they select."""
    found: list[Subscript] = []
    rank = 0
    for node in nodes:
        if node.kind == "triplet":
            first, last, step = [_scalar(context, part) for part in node.children]
            found.append(ir.Section(first, last, step))
            rank = rank if rank == ANY_RANK else rank + 1
        else:
            value = _subscript(context, node)
            found.append(value.expr)
            if value.rank:
                rank = ANY_RANK if ANY_RANK in (rank, value.rank) else rank + 1
    return tuple(found), rank


def is_subscripted(cells: Cells, arguments: tuple[Node, ...]) -> bool:
    """Whether parentheses after `cells` select from it; if not, it names a function."""
    if cells.whole or (cells.is_alias and cells.rank):
        return True
    return len(arguments) == 1 and arguments[0].kind == "triplet"


def subscripted(context: NameContext, cells: Cells, node: Node) -> Designated:
    arguments = node.children[1:]
    composes = cells.is_alias and not cells.whole and cells.rank != 0
    expected = len(cells.whole) or (cells.rank if composes else 1)
    if len(arguments) != expected or any(each.kind in ("keyword", "star") for each in arguments):
        hidden = hide(cells, node.text, f"{node.text} (unlike its declaration)")
        return hidden_applied(context, hidden, arguments)
    found, rank = subscripts(context, arguments)
    if composes:
        return cells.extended(_composed(cells, found), rank)
    if cells.whole:
        return cells.extended((*cells.path, ir.Index(found, cells.whole)), rank or cells.outer_rank)
    if _ends_in_substring(cells.path):
        return _within_substring(cells, found[0])
    return cells.extended((*cells.path, ir.Index(found)), cells.rank)


def _ends_in_substring(path: tuple[ir.Index | ir.Member, ...]) -> bool:
    return bool(path) and isinstance(path[-1], ir.Index) and not path[-1].dimensions


def _within_substring(cells: Cells, inner: Subscript) -> Cells:
    last = cells.path[-1]
    assert isinstance(last, ir.Index)
    outer = last.subscripts[0]
    assert isinstance(outer, ir.Section)
    index = ir.Index((_within(outer, outer.first or ONE, inner),))
    return cells.extended((*cells.path[:-1], index), cells.rank)


def _section_step(path: tuple[ir.Index | ir.Member, ...]) -> int:
    """Where in `path` the one Index with sections of an array is; else -1."""
    for position, step in enumerate(path):
        if isinstance(step, ir.Index) and step.dimensions and _sections(step):
            return position
    return -1


def _sections(index: ir.Index) -> list[int]:
    return [at for at, each in enumerate(index.subscripts) if isinstance(each, ir.Section)]


def may_have_gaps(cells: Cells) -> bool:
    """Whether an array's elements may lie apart, so that passing it may take a copy."""
    last = cells.indexed_path()[-1] if cells.rank else None
    if not isinstance(last, ir.Index):
        return cells.rank != 0
    sections = _sections(last)
    if not cells.contiguous or not last.dimensions or sections != list(range(cells.rank)):
        return True
    final = last.subscripts[cells.rank - 1]
    is_strided = isinstance(final, ir.Section) and final.step not in (None, ONE)
    return is_strided or any(each != ALL for each in last.subscripts[: cells.rank - 1])


def triplets(cells: Cells) -> list[tuple[ir.Expr, ir.Expr, ir.Expr]]:
    """First, last and step of each dimension of a section; none if it has a vector subscript."""
    position = _section_step(cells.path)
    index = cells.path[position] if position >= 0 else None
    if not isinstance(index, ir.Index) or len(_sections(index)) != cells.rank:
        return []
    name = cells.base.name if isinstance(cells.base, ir.Variable) and not position else ""
    array = cells.ref(cells.path[:position], name)
    found: list[tuple[ir.Expr, ir.Expr, ir.Expr]] = []
    for at, section in enumerate(index.subscripts):
        if isinstance(section, ir.Section):
            declared = index.dimensions[at]
            first = section.first or _own_bound("lbound", array, at + 1, declared.lower)
            last = section.last or _own_bound("ubound", array, at + 1, declared.upper)
            found.append((first, last, section.step or ONE))
    return found


def _own_bound(question: str, array: ir.Ref, dimension: int, declared: ir.Expr | None) -> ir.Expr:
    if declared is not None and folded(declared) is not None:
        return declared
    text = f"{question}({array.text}, {dimension})" if array.text else ""
    return ir.Inquiry(question, array, dimension, ir.INTEGER, text)


def _composed(cells: Cells, given: tuple[Subscript, ...]) -> tuple[ir.Index | ir.Member, ...]:
    """The path of `x(given)`, where `x` is associated with a section: x(j) is a(first + j - 1)."""
    position = _section_step(cells.path)
    index = cells.path[position]
    assert isinstance(index, ir.Index)
    composed = list(index.subscripts)
    for at, triplet, inner in zip(_sections(index), triplets(cells), given, strict=True):
        outer = composed[at]
        assert isinstance(outer, ir.Section)
        composed[at] = _within(outer, triplet[0], inner)
    step = ir.Index(tuple(composed), index.dimensions)
    return (*cells.path[:position], step, *cells.path[position + 1 :])


def _within(outer: ir.Section, first: ir.Expr, inner: Subscript) -> Subscript:
    step = outer.step or ONE

    def place(number: ir.Expr) -> ir.Expr:
        if isinstance(number, ir.Opaque):  # it may stand for many values, and must stay on top
            return ir.Opaque(
                number.reason, ir.INTEGER, (number, first, step), missing=number.missing
            )
        if step == ONE:
            return combine("+", number, combine("-", first, ONE))
        return combine("+", first, combine("*", combine("-", number, ONE), step))

    if not isinstance(inner, ir.Section):
        return place(inner)
    if inner == ALL:
        return outer
    last = outer.last if inner.last is None else place(inner.last)
    if inner.last is None and inner.step is not None and outer.step is not None:
        # Counting backwards, `last` would have to be the section's last element exactly.
        return ir.Opaque(
            "a section of a section", ir.INTEGER, (place(inner.first or ONE), inner.step)
        )
    stride = outer.step if inner.step is None else combine("*", inner.step, step)
    return ir.Section(outer.first if inner.first is None else place(inner.first), last, stride)


def member(thing: Designated, node: Node) -> Designated | None:
    """`thing % name`. None if that is a procedure."""
    name, base_text = node.value, node.children[0].text
    if isinstance(thing, Hidden):
        return thing
    typed = thing.typed or Typed(thing.expr.type) if isinstance(thing, TypedValue) else thing.typed
    if isinstance(thing, Cells) and name in _PARTS and typed.type.kind is ir.Kind.COMPLEX:
        part = thing.extended((*thing.indexed_path(), ir.Member(name)), thing.rank)
        part.typed = Typed(ir.Type(ir.Kind.REAL, typed.type.bits))
        return part
    reason, missing = f"{node.text} ({UNDECLARED.words})", ""
    for ancestor in lineage(typed):
        record = ancestor.record
        if record is None or record.scope.specification.gap:
            if gap := ancestor.gap:
                reason, missing = f"{node.text} (of a type from {gap.words})", gap.missing
            break
        found = component(record, name)
        if isinstance(found, Data):
            return _component(thing, found, node, record.scope)
        if found is not None:
            return None
        if ancestor is not typed and record.scope.unit.name == name and isinstance(thing, Cells):
            # The parent's components are named as the child's own, so it has no step.
            parent = thing.extended(thing.indexed_path(), thing.rank)
            parent.typed, parent.partial = ancestor, True
            return parent
    return hide(thing, base_text, reason, missing)


def _component(thing: Cells | TypedValue, data: Data, node: Node, owner: Scope) -> Designated:
    if isinstance(thing, TypedValue):
        expr = ir.Operation("%" + node.value, (thing.expr,), data.typed.type, node.text)
        return TypedValue(expr, data.rank or thing.rank, data.typed)
    if data.member is None:
        specification, allocatable = owner.specification, data.variable.allocatable
        is_private = specification.access.get(node.value, specification.private)
        data.member = ir.Member(node.value, False, False, owner.unit.name, allocatable, is_private)
    cells = thing.extended((*thing.indexed_path(), *data.within, data.member), thing.rank)
    return _reach(cells, data, node.text)
