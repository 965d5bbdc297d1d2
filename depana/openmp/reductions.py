"""What a reduction clause can name: a variable, a whole array, or in C a section of one.

The clause reads and writes all that it names, even in a loop with no iteration. So those cells
must surely exist, and must hold all that the loop updates.
"""

from __future__ import annotations

from collections.abc import Callable

from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.loops.naming import SourceNames
from depana.frontends.flow.memory.locations import INDEX
from depana.frontends.symbolic.formula import at_most, within
from depana.frontends.symbolic.linear import Linear
from depana.openmp.marking import RefusalError
from depana.openmp.ranges import (
    extreme,
    may_store_into_constant,
    proves,
    surely_exists,
    surely_happens,
)
from depana.results import Reduction
from depana.verdicts.printer import ExpressionPrinter

_ROUNDED = (ir.Kind.REAL, ir.Kind.COMPLEX)
_SCALAR_ADVICE = "accumulate in a local variable, and store it after the loop"


class Reductions:
    """`copy` checks a variable that a clause names in full, and gives its name at the loop."""

    def __init__(
        self, facts: RoutineFacts, loop: LoopFacts, language: str, copy: Callable[[str, str], str]
    ) -> None:
        self._facts = facts
        self._loop = loop
        self._language = language
        self._copy = copy
        self._accesses = facts.accesses[loop.start : loop.stop]
        self._updates: dict[str, list[Access]] = {}  # by the name of their variable
        for each in self._accesses:
            is_update = each.reduction and each.write and each.born < loop.depth
            if is_update and (root := _root(each.ref)) is not None:
                self._updates.setdefault(root.name, []).append(each)
        self._rounded: list[str] = []
        self._stored: list[str] = []  # arguments that an empty loop now stores into
        # Of the sections so far
        self.bounds: list[str] = []
        self.section_elements = 0
        self.unsized: list[str] = []

    def notes(self) -> list[str]:
        names = ", ".join(self._rounded)
        stored = [
            f"{name} is now set even by an empty loop: pass no constant" for name in self._stored
        ]
        return ([f"the reduction of {names} may round differently"] if names else []) + stored

    def clause(self, reduction: Reduction) -> Reduction:
        """Raises a `RefusalError` where OpenMP has no way to say it."""
        name, operator = reduction.variable, reduction.operator
        updates = self._updates.get(name, [])
        refs = [each.ref for each in updates if each.ref is not None]
        if not refs or any(isinstance(step, ir.Member) for ref in refs for step in ref.path):
            raise _unfit(name, "OpenMP reduces no component or element of one", _SCALAR_ADVICE)
        variable = _root(refs[0])
        assert variable is not None
        self._check_operator(operator, variable, updates)
        if operator in "+*" and refs[0].type.kind in _ROUNDED:
            self._rounded.append(name)
        if self._language == "c":
            return Reduction(operator, self._c_item(variable, updates))
        self._check_fortran(variable, updates)
        return Reduction(operator, self._copy(name, "reduction"))

    def _check_operator(self, operator: str, variable: ir.Variable, updates: list[Access]) -> None:
        loop = self._loop
        is_variable = self._language == "fortran" and operator in self._facts.namesakes
        if is_variable or operator in self._facts.routine.redefined:
            fault = f"the name {operator} has another meaning here"
            raise _unfit(variable.name, fault, f"rename that {operator}")
        if operator not in ("&&", "||") or variable.type.kind is ir.Kind.LOGICAL:
            return
        if variable.type.kind is ir.Kind.INTEGER and not variable.dimensions:
            start = self._facts.variable_before(loop, variable)
            is_truth = proves(loop.entry, within(start, 0, 1))
            if is_truth or any(surely_happens(each, loop) for each in updates):
                return
        fault = "the clause would turn it into 0 or 1 even if no iteration does"
        raise _unfit(variable.name, fault, "set it to 0 or 1 before the loop")

    def _is_partial(self, update: Access) -> bool:
        """Whether it keeps to one element, row or column, so that copying all would not pay."""
        subscripts = [value for step in update.location.steps for value in step.values]
        return any(value.depth() < self._loop.depth for value in subscripts)

    def _check_fortran(self, variable: ir.Variable, updates: list[Access]) -> None:
        name = variable.name
        if variable.type.kind is ir.Kind.POINTER:
            raise _unfit(name, "it is a pointer", _SCALAR_ADVICE)
        if variable.allocatable and not self._exists(updates):
            raise _unfit(name, "it may not be allocated if no iteration updates it")
        if may_store_into_constant(self._facts, self._loop, variable):
            fault = "a caller may pass a constant for it where no iteration updates it"
            raise _unfit(name, fault, "declare it INTENT(INOUT)")
        if not variable.dimensions:
            if may_store_into_constant(self._facts, self._loop, variable, if_empty=True):
                self._stored.append(name)
            return
        if all(map(self._is_partial, updates)):
            raise _unfit(name, "all of the array would be copied for a part of it", _SCALAR_ADVICE)
        is_open = variable.storage is ir.Storage.REFERENCE or variable.overlay is not None
        is_described = variable.assumed_shape or variable.allocatable
        if is_open and not is_described and not all(map(_within_extent, updates)):
            fault = "its declared extent may not be its real one"
            raise _unfit(name, fault, "give it an assumed shape, or use a local array")

    def _exists(self, updates: list[Access]) -> bool:
        return surely_exists(self._facts, self._loop, updates, self._language == "fortran")

    def _c_item(self, variable: ir.Variable, updates: list[Access]) -> str:
        is_pointer = variable.type.kind is ir.Kind.POINTER
        is_incomplete = any(each.upper is None for each in variable.dimensions)
        is_part = variable.dimensions and (is_incomplete or all(map(self._is_partial, updates)))
        if not is_pointer and not is_part:
            return self._copy(variable.name, "reduction")
        name = variable.name
        sections = {self._section(variable, each) for each in updates}
        if len(sections) != 1 or None in sections:
            fault = "the range of the elements that it updates is not known"
            raise _unfit(name, fault, "accumulate in a local array")
        if not self._exists(updates):
            fault = "the clause would touch its elements even if no iteration does"
            raise _unfit(name, fault, f"{_SCALAR_ADVICE}; or state with --assume that loops run")
        section = sections.pop()
        assert section is not None
        text, length = section
        self.bounds.append(text)
        if length is None:
            self.unsized.append(name)
        else:
            self.section_elements += length
        return name + text

    def _section(self, variable: ir.Variable, update: Access) -> tuple[str, int | None] | None:
        """Such as "[i:1][0:n]", and its length if that is a constant."""
        loop, location = self._loop, update.location
        if len(location.steps) != 1 or location.steps[0].kind != INDEX:
            return None
        if variable.type.kind is ir.Kind.POINTER and not self._points_to_start(variable):
            return None
        *rows, last = location.steps[0].values
        low, high = (extreme(last, loop.depth, upper=upper) for upper in (False, True))
        if low is None or high is None or not _has_exact_range(last, loop.depth):
            return None
        if any(row.depth() >= loop.depth for row in rows):
            return None
        length = high.minus(low).shifted(1)
        printer = ExpressionPrinter(SourceNames(self._facts, loop), self._language, set())
        texts = [printer.value(value) for value in (*rows, low, length)]
        if None in texts:
            return None
        text = "".join(f"[{row}:1]" for row in texts[:-2]) + f"[{texts[-2]}:{texts[-1]}]"
        return text, None if length.atoms else length.constant

    def _points_to_start(self, pointer: ir.Variable) -> bool:
        """Whether its subscripts are those of the location throughout the loop."""
        if any(a.write and a.location.region.variable == pointer for a in self._accesses):
            return False
        start = self._facts.variable_before(self._loop, pointer)
        return pointer != self._loop.variable and start.as_atom() is not None


def _has_exact_range(value: Linear, depth: int) -> bool:
    varying = [atom for atom in value.atoms if atom.depth >= depth]
    ends = [end for atom in varying for end in (atom.low, atom.high)]
    is_rectangular = all(end is not None and end.depth() < depth for end in ends)
    return is_rectangular and all(atom.dense for atom in varying)


def _within_extent(update: Access) -> bool:
    step = update.location.steps[0] if update.location.steps else None
    high = step.axes[-1].high() if step is not None and step.axes and step.kind == INDEX else None
    return (
        step is not None
        and high is not None
        and proves(update.guard, at_most(step.values[-1], high))
    )


def _root(ref: ir.Ref | None) -> ir.Variable | None:
    """The variable that is named, or the plain pointer that is followed."""
    base = None if ref is None else ref.base
    if isinstance(base, ir.Ref) and not base.path:
        base = base.base
    return base if isinstance(base, ir.Variable) else None


def _unfit(name: str, fault: str, advice: str | None = None) -> RefusalError:
    return RefusalError("variable", f"it needs a reduction of {name}, but {fault}", advice)
