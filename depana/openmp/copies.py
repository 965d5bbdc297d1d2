"""The verdict's clauses as OpenMP takes them, where each thread's copy can really be made."""

from __future__ import annotations

import re
from math import prod

from depana.analysis.routines import RoutineAnalysis
from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.traversal import statements_in
from depana.openmp import stacks
from depana.openmp.canonical import heading_reads
from depana.openmp.last_values import check_stores
from depana.openmp.marking import Marking, RefusalError
from depana.openmp.ranges import (
    may_store_into_constant,
    surely_exists,
    surely_iterates,
)
from depana.openmp.reductions import Reductions
from depana.openmp.shapes import Shape
from depana.results import Loop

_ELEMENT_BYTES = 8  # where the type does not tell
_NAME = re.compile(r"[^\W\d][\w$]*")


class Copies:
    """`reverses`: the program may give a routine an array that runs backwards."""

    def __init__(
        self, routine: RoutineAnalysis, loop: LoopFacts, source: ir.SourceFile, reverses: bool
    ) -> None:
        self._reverses = reverses
        self._facts = routine.facts
        self._loop = loop
        self._source = source
        self._is_fortran = source.language == "fortran"
        self._by_name: dict[str, list[Access]] = {}
        for access in self._facts.accesses[loop.start : loop.stop]:
            self._by_name.setdefault(access.location.region.name, []).append(access)
        self._bytes = 0
        self._unsized: dict[str, int] = {}  # the bytes of an element of each
        self._private_bytes = 0
        self._rewrites_array = False
        self._filled: tuple[str, ...] = ()
        self._copied: dict[str, ir.Variable] = {}  # by the name in the clause

    def marking(self, result: Loop, stack_bytes: int) -> Marking:
        """Raises a `RefusalError` for the first variable that no clause can take."""
        index = self._loop.variable
        assert index is not None
        self._check_threadprivate(index)
        private = [self._copy(name, "private") for name in result.private if name != index.name]
        self._private_bytes = self._bytes
        last = [
            self._copy(name, "lastprivate") for name in result.lastprivate if name != index.name
        ]
        first = [] if not last or surely_iterates(self._loop) else list(last)
        kept = [self._copy(name, "firstprivate") for name in result.firstprivate]
        first += kept
        for name in kept:
            if name in last and may_store_into_constant(
                self._facts, self._loop, self._copied[name]
            ):
                raise _unfit(name, "lastprivate", "has no INTENT, and may stand for a constant")
        set_last = [self._copy(name, "lastprivate") for name in result.conditional_lastprivate]
        for name in set_last:
            check_stores(self._loop, self._copied[name], name)
        if index.name in result.lastprivate:
            last.append(self._last_index(index))
        linear = [
            type(each)(self._copy(each.variable, "linear"), each.step) for each in result.linear
        ]
        builder = Reductions(self._facts, self._loop, self._source.language, self._copy)
        reductions = [builder.clause(each) for each in result.reductions]
        self._bytes += builder.section_elements * _ELEMENT_BYTES
        handed_back = [name for name in kept if name in last] + [r.variable for r in reductions]
        self._filled = (*first, *last, *builder.unsized, *(each.variable for each in reductions))
        self._rewrites_array = any(
            each is None or (each.dimensions and each.storage is not ir.Storage.LOCAL)
            for each in map(self._copied.get, handed_back)
        )
        self._check_inner_indexes()
        self._check_outer_uses([each.step for each in linear] + builder.bounds)
        if self._bytes > stack_bytes:
            message = (
                f"its private copies would take {self._bytes >> 10:,} KiB of each thread's stack"
            )
            raise RefusalError("large-copy", message, stacks.advice(self._bytes))
        self._unsized |= dict.fromkeys(builder.unsized, _ELEMENT_BYTES)
        notes = [stacks.note(name, size, stack_bytes) for name, size in self._unsized.items()]
        return Marking(
            result,
            private=tuple(private),
            firstprivate=tuple(sorted(set(first))),
            lastprivate=tuple(sorted(last)),
            conditional_lastprivate=tuple(set_last),
            linear=tuple(linear),
            reductions=tuple(reductions),
            condition=result.condition,
            notes=(*notes, *builder.notes()),
        )

    def shape(self) -> Shape:
        """Of the copies of `marking`."""
        return Shape(
            stack_bytes=self._bytes,
            copied_bytes=self._bytes - self._private_bytes,
            rewrites_array=self._rewrites_array,
            unsized=tuple(self._unsized),
            copied=tuple(dict.fromkeys(self._filled)),
        )

    def _check_threadprivate(self, index: ir.Variable) -> None:
        reads = heading_reads(self._facts, self._loop)
        used = [each.location.region.variable for each in reads]
        for variable in (index, *used):
            if variable is not None and variable.threadprivate:
                message = f"its heading uses {variable.name}, of which other threads have their own"
                raise RefusalError("threadprivate", message)

    def _last_index(self, index: ir.Variable) -> str:
        statement = self._loop.statement
        name = statement.index.text.lower() if isinstance(statement, ir.Do) else index.name
        self._check_copy(index, name, "lastprivate", [])
        if not surely_iterates(self._loop):
            message = (
                f"{name} may be read after it, and OpenMP leaves that value open if there is no "
                "iteration"
            )
            advice = "use a local index, or state with an assume directive that the loop runs"
            raise RefusalError("last-index", message, advice)
        return name

    def _copy(self, name: str, clause: str) -> str:
        """Checks the variable that the verdict names so, and gives its name at the loop."""
        named = [
            each
            for each in self._by_name.get(name, ())
            if each.location.region.variable is not None
            and each.born < self._loop.depth
            and not each.location.follows
        ]
        direct = [
            each for each in named if not (self._is_fortran and each.bypasses_copies(self._loop))
        ]
        variables = {each.location.region.variable for each in direct}
        variable = variables.pop() if len(variables) == 1 else None
        texts = [each.association.name if each.association else each.text for each in direct]
        spelt = _NAME.match(texts[0].lower() if self._is_fortran and direct else name)
        if variable is None or spelt is None:
            raise _unfit(name, clause, "has no plain name at the loop")
        # A callee may know it by another declaration.
        variable = next(iter(self._facts.declared([variable])), variable)
        self._check_copy(variable, spelt[0], clause, direct)
        if spelt[0] not in self._copied:
            self._count_bytes(variable, spelt[0], direct)
        self._copied[spelt[0]] = variable
        return spelt[0]

    def _check_copy(
        self, variable: ir.Variable, name: str, clause: str, accesses: list[Access]
    ) -> None:
        if not self._is_fortran:
            if any(each.upper is None for each in variable.dimensions):
                raise _unfit(name, clause, "is declared without its size here")
            return
        kind = variable.type.kind
        is_dynamic = variable.allocatable or variable.storage is ir.Storage.REFERENCE
        reshaped = any(each.write and not each.location.steps for each in accesses)
        has_gaps = variable.assumed_shape and not variable.contiguous
        faults = {
            "is an argument that may be absent": variable.optional,
            "is in a NAMELIST": variable.in_namelist,
            "shares storage through EQUIVALENCE": self._is_equivalenced(variable),
            "has a type that is not known": kind is ir.Kind.UNKNOWN,
            "may be polymorphic": kind is ir.Kind.RECORD and is_dynamic,
            "has a finaliser, or a part whose type or length may vary": variable.intricate,
            "may have a deferred length": kind is ir.Kind.TEXT and variable.allocatable,
            "may be allocated anew": variable.allocatable
            and reshaped
            and (clause != "private" or self._is_used_after(variable)),
            "may not be allocated if there is no iteration": variable.allocatable
            and clause == "lastprivate"
            and not surely_exists(self._facts, self._loop, accesses, whole=True),
            "is not declared CONTIGUOUS, and gfortran copies it as if it were": has_gaps
            and (self._reverses or clause not in ("private", "reduction")),
            "is a pointer": clause == "linear" and kind is ir.Kind.POINTER,
        }
        for fault, applies in faults.items():
            if applies:
                raise _unfit(name, clause, fault)

    def _is_used_after(self, variable: ir.Variable) -> bool:
        """Whether a callee or a caller may mind if it is allocated. The verdict knows the rest."""
        loop, accesses = self._loop, self._facts.accesses
        outside = [*accesses[loop.nest[0].start : loop.start], *accesses[loop.stop :]]
        is_named = any(
            each.location.region.variable == variable and (each.callee or each.named_by_callee)
            for each in outside
        )
        return is_named or variable.storage is not ir.Storage.LOCAL

    def _is_equivalenced(self, variable: ir.Variable) -> bool:
        others = self._facts.variables
        return variable.overlay is not None and any(
            other.overlay == variable.overlay and other != variable for other in others
        )

    def _count_bytes(self, variable: ir.Variable, name: str, accesses: list[Access]) -> None:
        """A record of no known size is judged by the array components that the loop uses."""
        if variable.allocatable:
            return
        shapes = {
            each.location.outline(): [a.extent for step in each.location.steps for a in step.axes]
            for each in accesses
        }
        has_parts = variable.type.kind is ir.Kind.RECORD and any(shapes.values())
        if variable.element_bytes or (variable.dimensions and not has_parts):
            axes = self._facts.shape_of(variable) if variable.dimensions else []
            shapes = {"": [axis.extent for axis in axes]}
        element = variable.type.bits // 8 * (2 if variable.type.kind is ir.Kind.COMPLEX else 1)
        for extents in shapes.values():
            sizes = [each.constant for each in extents if each is not None and not each.atoms]
            if len(sizes) == len(extents):
                self._bytes += prod(sizes) * (variable.element_bytes or element or _ELEMENT_BYTES)
            elif variable.dimensions:
                self._unsized[name] = variable.element_bytes or element or _ELEMENT_BYTES

    def _check_inner_indexes(self) -> None:
        """In Fortran they are private whatever the clauses say."""
        inner = list(statements_in(self._loop.statement.body))
        declared = [each.variable for each in inner if isinstance(each, ir.Declare)]
        own = {each for each in declared if each.storage is ir.Storage.LOCAL}
        for statement in inner:
            if isinstance(statement, ir.Do) and statement.form == "do":
                base = statement.index.base
                if base not in own and base not in self._copied.values():
                    name = statement.index.text
                    message = f"OpenMP would make the index {name} private, which it cannot be"
                    raise RefusalError("variable", message)

    def _check_outer_uses(self, expressions: list[str]) -> None:
        """The heading, steps and section bounds may see a thread's copy, not the original."""
        used = {word for text in expressions for word in _NAME.findall(text)}
        read = {each.location.region.variable for each in heading_reads(self._facts, self._loop)}
        index = self._loop.variable
        assert index is not None
        for name, variable in {**self._copied, index.name: index}.items():
            if name in used or variable in read:
                message = f"its bounds or steps use {name}, of which each thread needs a copy"
                raise RefusalError("loop-form", message, "copy that value to a variable first")


def _unfit(name: str, clause: str, fault: str) -> RefusalError:
    return RefusalError("variable", f"it needs {clause}({name}), but {name} {fault}")
