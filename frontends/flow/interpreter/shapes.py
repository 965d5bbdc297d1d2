"""The bounds of arrays, and the answers to SIZE, LBOUND and UBOUND.

Bounds that are not declared are symbols. Those of an allocatable or a component are dated by the
writes that can reshape it, so assigning to its elements leaves them as they are.

For `real a(0:n)`, UBOUND(a, 1) is the value that `n` had on entry, even after `n = 0`.
"""

from __future__ import annotations

from depana.frontends.flow.interpreter.evaluation import AbstractEvaluator
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.memory.locations import MEMBER, Axis, Location, Origin
from depana.frontends.flow.memory.store import blank_store
from depana.frontends.ir import (
    UNKNOWN,
    Constant,
    Dimension,
    Expr,
    Index,
    Inquiry,
    Kind,
    Operation,
    Ref,
    Section,
    Storage,
    Type,
    Variable,
)
from depana.frontends.symbolic.formula import equal, nonnegative
from depana.frontends.symbolic.linear import ONE, ZERO, Atom, Key, Linear
from depana.frontends.traversal import variables_in


class Shapes:
    def __init__(self, state: InterpreterState, evaluator: AbstractEvaluator) -> None:
        self.state = state
        self.evaluator = evaluator
        self._entry = blank_store(state.store.guard)
        self._declared: dict[str, list[Axis]] = {}
        self._symbolic_axes: dict[Key, list[Axis]] = {}

    def declare(self, variable: Variable) -> None:
        """Fixes the shape of a block's variable from the values here."""
        if variable.dimensions and not variable.allocatable:
            axes = [self._axis(dimension, True) for dimension in variable.dimensions]
            self._declared[variable.key] = axes

    def of_variable(self, variable: Variable) -> list[Axis]:
        """The shape of an array that is not allocatable."""
        axes = self._declared.get(variable.key)
        if axes is None:
            array, dimensions = self.state.location_of(variable), variable.dimensions
            if variable.storage is Storage.GLOBAL and not _are_constant(dimensions):
                # A host's array has the bounds that were computed on entry to the host.
                axes = self._undeclared(array, dimensions, len(dimensions), [])
            else:
                axes = [self._axis(dimension, False) for dimension in dimensions]
            if variable.assumed_shape:
                axes = [
                    Axis(axis.low, self._symbolic(array, k, []).extent)
                    for k, axis in enumerate(axes)
                ]
                for k, axis in enumerate(axes):
                    for atom in (axis.extent or ZERO).atoms:
                        self.state.memory.origins[atom.number] = Origin(array, None, k)
            self._declared[variable.key] = axes
        return axes

    def axes(
        self, ref: Ref, array: Location, dimensions: tuple[Dimension, ...], rank: int
    ) -> list[Axis]:
        variable = None if array.steps else array.region.variable
        if variable is not None and variable.dimensions and not variable.allocatable:
            return self.of_variable(variable)
        if dimensions and _are_constant(dimensions):
            return [self._axis(dimension, False) for dimension in dimensions]
        versions = self._versions(array)
        # A caller may have allocated its argument, and a summary may lose the subscripts.
        if versions or (variable is not None and variable.storage is Storage.REFERENCE):
            self._note_read(ref, array)
        return self._undeclared(array, dimensions, rank, versions)

    def pointer_axes(self, pointer: Type) -> list[Axis]:
        return [Axis(ZERO, None), *[self._axis(row, False) for row in pointer.row]]

    def row_size(self, pointer: Type) -> Linear:
        size = ONE
        for axis in self.pointer_axes(pointer)[1:]:
            extent = self.state.unknown() if axis.extent is None else axis.extent
            size = self.state.atoms.multiply(size, extent)
        return size

    def _axis(self, dimension: Dimension, here: bool) -> Axis:
        low = ONE if dimension.lower is None else self._bound(dimension.lower, here)
        if dimension.upper is None:
            return Axis(low, None)
        return Axis(low, self._bound(dimension.upper, here).minus(low).shifted(1))

    def _bound(self, expr: Expr, here: bool) -> Linear:
        """A declared bound has its value on entry, unless a front end froze it in temporaries."""
        if here or isinstance(expr, Constant):
            return self.evaluator.quietly(expr)
        state = self.state
        saved = (state.store, state.depth, state.memory.fixed)
        if not any(each.storage is Storage.TEMPORARY for each in variables_in(expr)):
            state.store, state.depth, state.memory.fixed = self._entry, 0, {}
        value = self.evaluator.quietly(expr)
        state.store, state.depth, state.memory.fixed = saved
        return value

    def _undeclared(
        self, array: Location, dimensions: tuple[Dimension, ...], rank: int, versions: list[Linear]
    ) -> list[Axis]:
        axes = self._all_symbolic(array, max(rank, len(dimensions)), versions)
        for k, dimension in enumerate(dimensions):
            if isinstance(dimension.lower, Constant):
                extent = axes[k].extent
                if isinstance(dimension.upper, Constant):
                    extent = self._axis(dimension, False).extent
                axes[k] = Axis(self._bound(dimension.lower, False), extent)
        return axes

    def _all_symbolic(self, array: Location, rank: int, versions: list[Linear]) -> list[Axis]:
        if any(value.depth() > self.state.depth for value in array.values()):
            return [self._symbolic(array, k, versions) for k in range(rank)]
        key: Key = (array.key(), rank, *[each.key() for each in versions])
        axes = self._symbolic_axes.get(key)
        if axes is None:
            axes = self._symbolic_axes[key] = [
                self._symbolic(array, k, versions) for k in range(rank)
            ]
        return axes.copy()

    def _symbolic(self, array: Location, k: int, versions: list[Linear]) -> Axis:
        atoms, name = self.state.atoms, array.region.name
        operands = tuple(self.state.settled(array.values()) + versions)
        low = atoms.derived(f"lbound {k} {array.outline()}", operands, f"lbound({name}, {k + 1})")
        size = atoms.derived(f"size {k} {array.outline()}", operands, f"size({name}, {k + 1})")
        low.is_input = size.is_input = not versions
        size.definition = size.definition or nonnegative(size.value)
        return Axis(low.value, size.value)

    def _versions(self, array: Location) -> list[Linear]:
        """What dates an array's bounds, beside its location."""
        if not _can_be_reshaped(array):
            return []
        state, member = self.state, array.steps[-1].name if array.steps else ""
        footprint = state.aliasing.footprint(state.objects_at(array), UNKNOWN, member, True)
        return state.memory.versions(state.store, footprint, True)

    def _note_read(self, ref: Ref, array: Location, question: str = "") -> None:
        access = self.state.record_ref(ref, False, array)
        if access is not None:
            access.shape_only, access.ref = True, None
            access.status_only = question == "allocated"
            access.asks_bounds = question in ("lbound", "ubound", "bounds")

    def answer(self, inquiry: Inquiry) -> Linear:
        ref, question = inquiry.array, inquiry.question
        array = self.evaluator.locate(ref)
        if _can_be_reshaped(array):
            self._note_read(ref, array, question)
        if question == "allocated" and array.steps and ref.type.kind is not Kind.POINTER:
            return self.status(array, inquiry.text)
        variable = None if array.steps else array.region.variable
        rank = len(variable.dimensions) if variable is not None else inquiry.dimension or 0
        if rank and question in ("size", "lbound", "ubound"):
            axes = self.axes(ref, array, (), rank)
            if inquiry.dimension is not None:
                axes = axes[inquiry.dimension - 1 : inquiry.dimension]
            measured = self._measured(inquiry, axes) if axes else None
            if measured is not None:
                return measured
        if inquiry.dimension is None and question in ("lbound", "ubound", "shape", "bounds"):
            self.evaluator.arrays_seen += 1
        operands = self.state.settled(array.values()) + self._versions(array)
        if ref.type.kind is Kind.POINTER:
            operands.append(self.evaluator.value(ref))
        operator = f"{question} {inquiry.dimension} of {array.outline()}"
        atom = self.state.atoms.derived(operator, tuple(operands), inquiry.text)
        if question == "present":
            self.state.memory.origins[atom.number] = Origin(array, None, None)
        if question == "allocated":
            return _as_status(atom, array, not self._versions(array))
        atom.is_data, atom.is_input = True, atom.is_input or not self._versions(array)
        return atom.value

    def status(self, component: Location, text: str) -> Linear:
        """1 if it is allocated."""
        state, versions = self.state, self._versions(component)
        operands = tuple(state.settled(component.values()) + versions)
        atom = state.atoms.derived(f"allocated None of {component.outline()}", operands, text)
        if not versions:
            state.memory.origins[atom.number] = Origin(component, None, None)
        return _as_status(atom, component, not versions)

    def size_of(self, extent: Linear) -> Linear:
        """Bounds may be any distance the wrong way round."""
        is_size = _is_symbol(extent, "size")
        return extent if is_size else self.state.atoms.extreme("max", extent, ZERO)

    def _measured(self, inquiry: Inquiry, axes: list[Axis]) -> Linear | None:
        atoms, size = self.state.atoms, ONE
        for axis in axes:
            extent = axis.extent
            if extent is None:
                return None
            size = atoms.multiply(size, self.size_of(extent))
        if inquiry.question == "size":
            return size
        if inquiry.dimension is None:
            return None
        low = axes[0].low
        if not _is_symbol(low, "lbound"):
            # An empty dimension has the bounds 1 and 0, however it was declared.
            low = atoms.choose(nonnegative(size.shifted(-1)), low, ONE)
        return low if inquiry.question == "lbound" else low.plus(size).shifted(-1)


def define_bound(symbol: Linear, value: Linear) -> None:
    """The symbol is dated by the allocation that has just set it, so this holds wherever it is."""
    atom = symbol.as_atom()
    if (
        atom is not None
        and not atom.modelled
        and value.depth() <= atom.depth
        and not value.coefficient(atom)
    ):
        atom.definition, atom.modelled = equal(symbol, value), True


def counts_from_one(value: Expr) -> bool:
    """Whether an array that is allocated to hold the value has every lower bound 1."""
    while isinstance(value, Operation) and value.operator == "convert":
        value = value.operands[0]
    if not isinstance(value, Ref):
        return True
    last = value.path[-1] if value.path else None
    if not isinstance(last, Index) or any(each != Section() for each in last.subscripts):
        return value.type.kind is not Kind.RECORD
    return all(isinstance(d.lower, Constant) and d.lower.value == 1 for d in last.dimensions)


def _is_symbol(value: Linear, question: str) -> bool:
    atom = value.as_atom()
    return atom is not None and atom.operator.startswith(question)


def _can_be_reshaped(array: Location) -> bool:
    if array.steps:
        return array.steps[-1].kind == MEMBER
    return array.region.variable is not None and array.region.variable.allocatable


def _are_constant(dimensions: tuple[Dimension, ...]) -> bool:
    return all(
        isinstance(dimension.lower, Constant) and isinstance(dimension.upper, Constant)
        for dimension in dimensions
    )


def _as_status(atom: Atom, array: Location, is_unchanged: bool) -> Linear:
    """Whether a local is allocated is up to the routine itself, and no input."""
    variable = None if array.follows else array.region.variable
    atom.is_data = variable is None or variable.storage is not Storage.LOCAL
    atom.is_input = atom.is_input or (atom.is_data and is_unchanged)
    return atom.value
