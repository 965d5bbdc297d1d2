"""What is the same in every iteration of a loop, through its callees in the same file.

Vocabulary: a value is *uniform* if each iteration computes the same one at the same point, and else
it *varies*. Control is uniform while every test on the way is. A *fatal check* is a uniform test,
under uniform control, whose one branch prints uniform values and stops the program. In

    do k = 1, nz;  w(1:n) = x(1:n, k);  call butterflies(n, w);  x(1:n, k) = w(1:n)

`n` is uniform and `x(i, k)` varies. If no test or subscript in `butterflies` follows the data, then
each iteration touches the same elements of `w`, in the same order.

Invariant: whatever is not followed varies. Each routine is taken whole, once for each call of it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from depana.frontends import ir
from depana.frontends.flow.effects import Summary, arguments_by_position
from depana.frontends.flow.facts import LoopFacts
from depana.frontends.flow.loops.privatization import Privatization
from depana.frontends.flow.memory.aliasing import overlapping
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.traversal import expressions_of, operands_of, parts_of

_MOST_STATEMENTS = 20_000  # that are visited
_DEEPEST_CALL = 12
_LASTING = (ir.Storage.GLOBAL, ir.Storage.STATIC)
_OWN = (ir.Storage.LOCAL, ir.Storage.VALUE, ir.Storage.TEMPORARY)
_DIVISIONS = ("/", "rem", "modulo")
_ARITHMETIC = (
    *_DIVISIONS, "+", "-", "*", "**", "min", "max", "<<", ">>", "&", "|", "^",
    "==", "!=", "<", "<=", ">", ">=",
)  # fmt: skip


class FatalCheck(NamedTuple):
    routine: ir.Routine
    statement: ir.If


class _NotUniformError(Exception):
    pass


class _Cell:
    """A variable, or all that a pointer points into."""

    def __init__(self, varies: bool = False, target: _Cell | None = None) -> None:
        self.varies = varies
        self.target = target  # of a pointer; None until it is set
        self.is_work = self.is_from_work = self.is_set = False
        self.is_bound = False  # it may be made from the loop's own bounds


class _Value(NamedTuple):
    varies: bool
    target: _Cell | None = None  # of a pointer, which `varies` if its offset does
    is_from_work: bool = False


class _Frame:
    """One call of a routine, or the loop's body."""

    def __init__(self, routine: ir.Routine, depth: int) -> None:
        self.routine = routine
        self.depth = depth
        self.cells: dict[str, _Cell] = {}
        self.callees: dict[int, _Frame] = {}
        self.result = _Cell()
        self.leaving = _Cell()  # whether it jumps or returns early varies


def fatal_checks(
    privatization: Privatization,
    loop: LoopFacts,
    routines: Mapping[str, ir.Routine],
    work: Iterable[ir.Variable],
) -> list[FatalCheck] | None:
    """None unless they are all its output and stops, and it uses the `work` arrays uniformly.

    Each of those must also be written before any of it is read, in the order of the text.
    """
    try:
        return _Walk(privatization, loop, routines, work).checks()
    except _NotUniformError:
        return None


class _Walk:
    def __init__(
        self,
        privatization: Privatization,
        loop: LoopFacts,
        routines: Mapping[str, ir.Routine],
        work: Iterable[ir.Variable],
    ) -> None:
        self._privatization = privatization
        self._facts = privatization.facts
        self._loop = loop
        self._routines = routines
        self._top = self._frame = _Frame(self._facts.routine, 0)
        self._anywhere = _Cell(varies=True)
        self._changing: set[ir.Variable] = set()
        self._changing_targets: set[ir.Variable] = set()  # by their pointers
        self._checks: dict[ir.If, ir.Routine] = {}
        self._in_varying_control = self._in_check = self._has_grown = False
        self._visited = self._work_loads = self._bound_loads = 0
        # So far in the text: whether it has read, or acted on, what belongs to its own iteration.
        self._has_read_ahead = self._has_acted = False
        heading = [part for each in expressions_of(loop.statement) for part in parts_of(each)]
        self._bounds = [
            each for each in heading if isinstance(each, ir.Ref) and each.base != loop.variable
        ]
        self._note_changes()
        for variable in work:
            self._top.cells[variable.key] = cell = _Cell(varies=True)
            cell.is_work = True

    def _note_changes(self) -> None:
        accesses = self._facts.accesses[self._loop.start : self._loop.stop]
        writes = {each.footprint for each in accesses if each.write and not each.promise}
        changed = overlapping({each.footprint for each in accesses}, writes)
        for region in {each.location.region for each in accesses if each.footprint in changed}:
            if region.variable is not None:
                self._changing.add(region.variable)
            elif region.entry_of is not None:
                self._changing_targets.add(region.entry_of)

    def checks(self) -> list[FatalCheck]:
        self._has_grown = True
        while self._has_grown:
            self._has_grown = self._has_read_ahead = self._has_acted = False
            self._checks = {}
            self._block(self._loop.statement.body, self._top.leaving.varies)
        return [FatalCheck(routine, statement) for statement, routine in self._checks.items()]

    # Cells

    def _cell(self, variable: ir.Variable) -> _Cell:
        frame = self._top if variable.storage in _LASTING else self._frame
        if variable.storage is ir.Storage.RESULT and frame is not self._top:
            return frame.result
        if variable.key not in frame.cells:
            is_outer = frame is self._top and variable.storage is not ir.Storage.TEMPORARY
            frame.cells[variable.key] = self._on_entry(variable) if is_outer else _Cell()
        cell = frame.cells[variable.key]
        if variable.volatile or variable.overlay is not None:
            self._lose(cell)
        return cell

    def _on_entry(self, variable: ir.Variable) -> _Cell:
        """To an iteration. A scalar that it sets before use is as uniform as what it is set to."""
        loop, privatization = self._loop, self._privatization
        varies = variable in self._changing or variable == loop.variable
        is_scalar = variable.type.kind in ir.NUMBERS and not variable.dimensions
        if varies and is_scalar and variable.storage in _OWN and variable != loop.variable:
            is_carried = next(privatization.exposures(variable, loop), None) is not None
            is_known = variable.key in self._facts.watched
            varies = is_carried or is_known or privatization.is_set_by_other_names(variable, loop)
        varies = varies or variable.key in loop.inductions
        if variable.type.kind is not ir.Kind.POINTER:
            return _Cell(varies)
        is_as_given = (
            variable.storage is ir.Storage.VALUE
            and not self._facts.storage_of(variable).addressed
            and all(scalar_of(each.target) != variable for each in self._facts.pointer_stores)
        )
        is_steady = is_as_given and variable not in self._changing_targets
        return _Cell(varies, _Cell() if is_steady else self._anywhere)

    def _vary(self, cell: _Cell) -> None:
        self._has_grown |= not cell.varies
        cell.varies = True

    def _lose(self, cell: _Cell | None) -> None:
        """It may now be reached in ways that are not followed."""
        if cell is None or cell is self._anywhere:
            return
        if cell.is_work:
            raise _NotUniformError
        self._vary(cell)
        target, cell.target = cell.target, self._anywhere
        self._has_grown |= target is not self._anywhere
        self._lose(target)

    def _store(self, cell: _Cell, value: _Value) -> None:
        self._has_grown |= value.is_from_work and not cell.is_from_work
        cell.is_set, cell.is_from_work = True, cell.is_from_work or value.is_from_work
        if value.varies or self._in_varying_control:
            self._vary(cell)
        if value.target is not None and cell.target is None:
            cell.target, self._has_grown = value.target, True
        elif value.target is not None and value.target is not cell.target:
            self._lose(value.target)
            self._lose(cell)

    # Expressions

    def _place(self, ref: ir.Ref) -> tuple[_Cell, bool]:
        """The cell, and whether the position in it varies."""
        base, dimensions = ref.base, list[ir.Dimension]()
        if isinstance(base, ir.Variable):
            cell, moves = self._cell(base), False
            dimensions += base.dimensions
        else:
            pointer = self._value(base)
            cell, moves = pointer.target or self._anywhere, pointer.varies
        dimensions += [
            each for step in ref.path if isinstance(step, ir.Index) for each in step.dimensions
        ]
        subscripts = [each for each in operands_of(ref) if each is not base]
        moves = any([moves, self._any_varies(subscripts), self._bounds_vary(dimensions)])
        # The IR does not tell what the length of a text follows.
        moves = moves or (ref.type.kind is ir.Kind.TEXT and not self._in_check)
        self._has_read_ahead |= moves
        if cell.is_work and (moves or self._in_varying_control):
            raise _NotUniformError
        return cell, moves

    def _any_varies(self, expressions: Iterable[ir.Expr]) -> bool:
        values = [self._value(each) for each in expressions]
        for value in values:
            self._lose(value.target if value.target and value.target.is_work else None)
        return any(each.varies for each in values)

    def _bounds_vary(self, dimensions: Iterable[ir.Dimension]) -> bool:
        bounds = [bound for each in dimensions for bound in (each.lower, each.upper)]
        return self._any_varies([each for each in bounds if each is not None])

    def _value(self, expr: ir.Expr) -> _Value:
        if isinstance(expr, ir.Constant):
            return _Value(False)
        loads = self._work_loads
        if isinstance(expr, ir.Ref):
            value = self._load(expr)
        elif isinstance(expr, ir.Address):
            value = self._address(expr.target)
        elif isinstance(expr, ir.Operation):
            value = self._operation(expr)
        elif isinstance(expr, ir.Inquiry):
            value = self._inquiry(expr)
        elif isinstance(expr, ir.Call):
            value = self._call(expr)
        else:
            value = self._opaque(expr)
        if expr.type.kind is not ir.Kind.POINTER:
            return _Value(value.varies, None, self._work_loads > loads)
        return _Value(self._bounds_vary(expr.type.row) or value.varies, value.target)

    def _load(self, ref: ir.Ref) -> _Value:
        cell, moves = self._place(ref)
        # Bytes and records may be copied though they have no value.
        is_number = ref.type.kind in ir.NUMBERS and ref.type.bits != 8
        if cell.is_work and not (cell.is_set and is_number):
            raise _NotUniformError
        # The first iteration may copy an unset element, if only later ones use the copy.
        if cell.is_from_work and self._in_varying_control:
            raise _NotUniformError
        self._work_loads += cell.is_work or cell.is_from_work
        self._bound_loads += cell.is_bound or ref in self._bounds
        target = cell.target if scalar_of(ref) is not None else self._anywhere
        return _Value(moves or cell.varies, target)

    def _address(self, ref: ir.Ref) -> _Value:
        cell, moves = self._place(ref)
        if ref.type.kind is ir.Kind.POINTER:
            self._lose(cell)
        return _Value(moves, cell)

    def _operation(self, expr: ir.Operation) -> _Value:
        values = self._operands(expr)
        varies = any(each.varies for each in values)
        if expr.operator in _DIVISIONS and expr.type.kind is ir.Kind.INTEGER:
            self._has_acted |= values[1].varies  # it may trap
        if expr.type.kind is ir.Kind.POINTER and expr.operator in ("+", "-"):
            return _Value(varies, values[0].target)
        has_constant = any(isinstance(each, ir.Constant) for each in expr.operands)
        if expr.operator == "not" or (expr.operator in ("==", "!=") and has_constant):
            return _Value(varies)  # a test for null
        for each in values:
            self._lose(each.target)
        is_address = any(each.target for each in values) or expr.operator == "allocate"
        return _Value(varies or is_address, self._anywhere)

    def _operands(self, expr: ir.Operation) -> list[_Value]:
        """One that varies may choose among the elements of another, as in `sum(w, mask=m)`."""
        outer, values = self._in_varying_control, list[_Value]()
        working, choosing = set[int](), set[int]()
        for position, operand in enumerate(expr.operands):
            loads = self._work_loads
            values.append(self._value(operand))
            if self._work_loads > loads:
                working.add(position)
            if values[-1].varies and operand.type.kind in (ir.Kind.INTEGER, ir.Kind.LOGICAL):
                choosing.add(position)
            self._in_varying_control |= expr.operator in ("?:", "&&", "||") and values[0].varies
        self._in_varying_control = outer
        if expr.operator not in _ARITHMETIC and any(working - {each} for each in choosing):
            raise _NotUniformError
        return values

    def _inquiry(self, expr: ir.Inquiry) -> _Value:
        cell, moves = self._place(expr.array)
        base = expr.array.base
        is_fixed = isinstance(base, ir.Variable) and not (base.allocatable or expr.array.path)
        is_fixed = is_fixed and (cell.is_work or self._frame is self._top)
        return _Value(moves or (cell.varies and not is_fixed))

    def _opaque(self, expr: ir.Opaque) -> _Value:
        values = [self._value(each) for each in expr.reads]
        is_unseen = expr.reach is not ir.Reach.NOTHING
        if is_unseen or (expr.ordered and not self._in_check):
            raise _NotUniformError
        if expr.ordered and any(each.varies for each in values):
            raise _NotUniformError
        for each in values:
            self._lose(None if self._in_check else each.target)
        for ref in (*expr.writes, *expr.defines):
            self._lose(self._place(ref)[0])
        for read in expr.reads:
            if isinstance(read, ir.Ref) and self._place(read)[0].is_work:
                raise _NotUniformError
        return _Value(True, self._anywhere)

    # Calls

    def _call(self, call: ir.Call) -> _Value:
        routine = self._routines.get(call.callee)
        arguments = arguments_by_position(call, Summary(routine.parameters)) if routine else None
        if routine is None or arguments is None or call.repeated:
            return self._foreign_call(call)
        caller = self._frame
        if routine.entries or routine.shared_with_contained or caller.depth >= _DEEPEST_CALL:
            raise _NotUniformError
        frame = caller.callees.setdefault(id(call), _Frame(routine, caller.depth + 1))
        for parameter, argument in zip(routine.parameters, arguments, strict=True):
            if argument is not None:
                self._pass(argument, parameter, frame)
        self._frame = frame
        self._block(routine.body, frame.leaving.varies)
        self._frame = caller
        self._lose(frame.result.target)
        return _Value(frame.result.varies, self._anywhere)

    def _pass(self, argument: ir.Argument, parameter: ir.Variable, frame: _Frame) -> None:
        given, declared = argument.value, parameter.type
        is_alike = (given.type.target or given.type) == (declared.target or declared)
        if argument.shared and isinstance(given, ir.Ref):
            cell, moves = self._place(given)
            cell.is_bound |= given in self._bounds
            is_plain = ir.Kind.POINTER not in (declared.kind, given.type.kind)
            if moves or not (is_alike and is_plain):
                self._lose(cell)
            if parameter.storage is ir.Storage.REFERENCE:
                frame.cells[parameter.key] = cell
                return
        loads, value = self._bound_loads, self._value(given)
        self._lose(None if is_alike else value.target)
        self._store(frame.cells.setdefault(parameter.key, _Cell()), value)
        frame.cells[parameter.key].is_bound |= self._bound_loads > loads

    def _foreign_call(self, call: ir.Call) -> _Value:
        """Of a routine in another file."""
        if self._frame is not self._top or self._in_check:
            summary = None  # only the loop's own routine has the summaries of its callees
        else:
            summary = self._facts.summary_of(call)
        if summary is None or summary.parameters is None or summary.obstacles:
            raise _NotUniformError
        written = {each.target for each in summary.effects if each.write}
        for position, argument in enumerate(arguments_by_position(call, summary) or ()):
            given = None if argument is None else argument.value
            if argument is not None and argument.shared and isinstance(given, ir.Ref):
                cell = self._place(given)[0]
                self._lose(cell if cell.is_work or position in written else None)
            elif given is not None:
                self._lose(self._value(given).target)
        return _Value(True, self._anywhere)

    # Statements

    def _block(self, block: ir.Block, control_varies: bool) -> None:
        outer = self._in_varying_control
        self._in_varying_control |= control_varies
        self._visited += len(block)
        if self._visited > _MOST_STATEMENTS:
            raise _NotUniformError
        for statement in block:
            self._statement(statement)
        self._in_varying_control = outer

    def _statement(self, statement: ir.Statement) -> None:
        if isinstance(statement, ir.Assign):
            self._assign(statement)
        elif isinstance(statement, ir.Evaluate):
            self._lose(self._value(statement.value).target)
        elif isinstance(statement, ir.If):
            self._if(statement)
        elif isinstance(statement, ir.Do):
            varies = self._any_varies([statement.first, statement.last, statement.step])
            self._store(self._place(statement.index)[0], _Value(varies))
            self._block(statement.body, varies)
        elif isinstance(statement, ir.While):
            varies = self._value(statement.test).varies
            test = ir.Evaluate(statement.place, statement.test)
            self._block((*statement.body, *statement.advance, test), varies)
        elif isinstance(statement, ir.Return) and statement.stops:
            if not self._in_check or (statement.value and self._value(statement.value).varies):
                raise _NotUniformError
        elif isinstance(statement, ir.Return | ir.Jump):
            if isinstance(statement, ir.Return) and statement.value is not None:
                self._store(self._frame.result, self._value(statement.value))
            self._store(self._frame.leaving, _Value(False))
        elif isinstance(statement, ir.Directive) and not statement.text.startswith("depana"):
            raise _NotUniformError

    def _assign(self, statement: ir.Assign) -> None:
        outer = self._in_varying_control
        self._in_varying_control |= statement.partial
        loads, value = self._bound_loads, self._value(statement.value)
        cell, moves = self._place(statement.target)
        cell.is_bound |= self._bound_loads > loads and not statement.target.path
        self._has_acted |= moves
        if scalar_of(statement.target) is None:
            self._lose(value.target)
            value = _Value(value.varies or moves, None, value.is_from_work)
        self._store(cell, value)
        self._in_varying_control = outer

    def _if(self, statement: ir.If) -> None:
        loads, varies = self._bound_loads, self._value(statement.condition).varies
        if self._in_check or statement.otherwise or not self._surely_stops(statement.then, 0):
            self._block(statement.then, varies)
            self._block(statement.otherwise, varies)
        elif varies or self._in_varying_control:
            raise _NotUniformError
        elif statement not in self._checks and (
            self._has_acted or (self._has_read_ahead and self._bound_loads > loads)
        ):
            raise _NotUniformError  # it may be what keeps later iterations inside their arrays
        else:
            self._checks[statement], self._in_check = self._frame.routine, True
            self._block(statement.then, False)
            self._in_check = False

    def _surely_stops(self, block: ir.Block, depth: int) -> bool:
        """Whether it is straight code that ends the program."""
        for statement in block:
            if isinstance(statement, ir.Return):
                return statement.stops
            if not isinstance(statement, ir.Assign | ir.Evaluate | ir.Declare):
                return False
            call = statement.value if isinstance(statement, ir.Evaluate) else None
            callee = self._routines.get(call.callee) if isinstance(call, ir.Call) else None
            if callee and depth < _DEEPEST_CALL and self._surely_stops(callee.body, depth + 1):
                return True
        return False
