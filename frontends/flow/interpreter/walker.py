"""Runs a routine's statements once, on symbolic values, in the order of the text.

Each side of a branch runs on its own copy of the store, and the two are *joined* where they meet.
After `k = 1;  if (n > 0) k = 2`, `k` is one value: 2 where n > 0, and otherwise 1.
Invariant: the store stands for every run that reaches the point. If none does, its guard is DEAD.
"""

from __future__ import annotations

from depana.frontends.flow.facts import Access, Imprecision, LoopFacts, Obstacle
from depana.frontends.flow.guards import DEAD, Guard
from depana.frontends.flow.interpreter.control import AbstractWalker
from depana.frontends.flow.interpreter.error_paths import ErrorPaths, PathStart
from depana.frontends.flow.interpreter.filling import ArrayFacts, is_element
from depana.frontends.flow.interpreter.loops import UNCOUNTED, LoopWalker
from depana.frontends.flow.interpreter.masks import Masks
from depana.frontends.flow.interpreter.shapes import counts_from_one, define_bound
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.memory.aliasing import Footprint
from depana.frontends.flow.memory.locations import Location
from depana.frontends.flow.memory.store import SymbolicStore
from depana.frontends.flow.prepass.folding import operator_of
from depana.frontends.flow.prepass.new_rows import fills_own_row
from depana.frontends.flow.prepass.reductions import (
    conditional_operator,
    skips_a_hazard,
    update_operator,
)
from depana.frontends.flow.prepass.scan import scalar_of
from depana.frontends.ir import (
    Address,
    Allocation,
    Assign,
    Assume,
    Block,
    Call,
    Constant,
    Declare,
    Directive,
    Do,
    Evaluate,
    Expr,
    If,
    Jump,
    Kind,
    Label,
    Opaque,
    Operation,
    Ref,
    Return,
    Statement,
    Storage,
    Variable,
    While,
)
from depana.frontends.symbolic.arrays import PROMISED, ArrayProperty
from depana.frontends.symbolic.formula import Formula
from depana.frontends.symbolic.linear import Atom, Linear


class Walker(AbstractWalker):
    def __init__(self, state: InterpreterState) -> None:
        super().__init__(state)
        self._errors = ErrorPaths(state)
        self.results: list[Linear | None] = []  # the integer returned at each way out
        self.outputs: dict[int, list[Linear | None]] = {}  # those left in parameters, by position
        self._masks = Masks(state)
        self.promises: list[tuple[Assume, Formula, Guard]] = []

    def run(self) -> None:
        for label in self.state.routine.entries:
            self.fork(label)
        self.block(self.state.routine.body)
        self._note_result()
        self._note_outputs(True)

    def _note_outputs(self, are_known: bool) -> None:
        state = self.state
        if state.recording and state.store.guard is not DEAD:
            for position, each in enumerate(state.routine.parameters):
                if each.storage is Storage.REFERENCE and each.type.kind is Kind.INTEGER:
                    value = state.memory.known(state.store, each) if are_known else None
                    self.outputs.setdefault(position, []).append(value)

    def _note_result(self) -> None:
        state = self.state
        if state.recording and state.store.guard is not DEAD:
            named = [
                each for each in state.scan.variables.values() if each.storage is Storage.RESULT
            ]
            known = (
                len(named) == 1 and named[0].type.kind is Kind.INTEGER and not named[0].dimensions
            )
            self.results.append(state.memory.lookup(state.store, named[0]) if known else None)

    def block(self, block: Block) -> None:
        starts = [0, 0]  # how many accesses there were before each of the last two statements
        marks: PathStart | None = None
        for position, statement in enumerate(block):
            if marks is None and self.state.recording and id(statement) in self._errors.starts:
                marks = PathStart(self.state, self._errors.starts[id(statement)])
            elif marks is not None and isinstance(statement, Label):
                marks.end_path()  # other paths come in here
                marks = None
            if isinstance(statement, Label) and position > 1:
                test = block[position - 2]
                if isinstance(test, If) and _only_jumps_to(test, statement):
                    self._mark_extremum(starts[0], test, block[position - 1], False)
            starts = [starts[1], len(self.state.accesses)]
            self.state.place = statement.place
            self.state.step += 1
            if isinstance(statement, Assign):
                self._assign(statement)
            elif isinstance(statement, If):
                self._if(statement)
            elif isinstance(statement, Evaluate):
                self._evaluate(statement)
            elif isinstance(statement, (Do, While)):
                LoopWalker(self.state, self).walk(statement)
            elif isinstance(statement, Label):
                self.arrive(statement.name)
            elif isinstance(statement, Jump):
                self._jump(statement)
            elif isinstance(statement, Return):
                self._return(statement)
            elif isinstance(statement, Declare):
                self._declare(statement.variable)
            elif isinstance(statement, Assume):
                self._assume(statement)
            elif isinstance(statement, Directive) and statement.value is not None:
                self.begin(statement)
                self.evaluator.read(statement.value)
            if self.state.recording and id(statement) in self.state.derivation.transfers.exchanging:
                self.state.memory.epoch += 1
        if marks is not None:
            marks.end_path()

    def _evaluate(self, statement: Evaluate) -> None:
        value = statement.value
        self.begin(statement, value)
        if statement.masking is not None:
            self._masks.evaluate(self.evaluator, value, statement.masking)
            return
        if not isinstance(value, Call):
            self.evaluator.read(value)
            return
        self.evaluator.calls.result(value, alone=True)
        obstacles = self.state.mod_ref.summary(value).obstacles
        if any(each.certain and each.code == "early-exit" for each in obstacles):
            self.state.store.guard = DEAD

    def begin(self, statement: Statement, last: Expr | None = None) -> list[Footprint]:
        """Forgets, and returns, what the statement's calls may write.

        Each call forgets that too, but operands are evaluated in no set order. Nothing need be
        forgotten yet if the only call, or a DEALLOCATE, is `last`, and so follows all of them.
        """
        writes = self.state.mod_ref.side_effects(statement)
        if writes:
            parts = self.state.scan.effectful(statement)
            frees = isinstance(last, Opaque) and last.allocation is Allocation.FREED
            if len(parts) > 1 or parts[0] is not last or not (frees or isinstance(last, Call)):
                self.state.clobber(writes)
        return writes

    def _assign(self, statement: Assign) -> None:
        state, target, first = self.state, statement.target, len(self.state.accesses)
        variable = scalar_of(target)
        writes = self.begin(statement, None if variable is None else statement.value)
        value: Linear | None = None
        stored: Linear | None = None
        row: Linear | None = None
        kept: list[ArrayProperty] = []
        is_listed = state.recording and not writes and is_element(target)
        if is_listed and state.nest and statement.value.type == target.type:
            stored = self.evaluator.scalar(statement.value)
        elif variable is None and state.nest and fills_own_row(statement, state.nest[-1].statement):
            row = self.evaluator.value(statement.value)
        elif variable is None:
            self.evaluator.read(statement.value)
        else:
            value = self._scalar_value(variable, statement.value)
        location = self.evaluator.locator.locate(target) if state.recording else None
        if location is not None:
            access = state.record_ref(target, True, location)
            if access is not None and is_listed:
                access.value = stored
                if state.index_arrays.properties:
                    kept = ArrayFacts(state, self.evaluator).untouched_by(access, target)
            if access is not None and variable is None:
                access.from_one = counts_from_one(statement.value)
            if access is not None and statement.partial:
                access.imprecision = Imprecision(
                    "mask", f"which elements of {target.text} are set is not known"
                )
                access.completes = statement.completes
            if statement.masking is not None and not writes:
                self._masks.mark(first, statement.masking, access)
            if self._may_reduce(target) and (not writes or not target.path):
                self._mark_update(first, statement)
            if access is not None and variable is not None and self._may_reduce(target):
                self._mark_flag(access, statement)
        state.clobber(writes)  # also those of calls that were not evaluated
        if variable is not None and value is not None:
            state.memory.assign(state.store, variable, value, state.depth)
        else:
            state.clobber([state.aliasing.footprint_of(target)])
            if not statement.partial:
                self.evaluator.locator.note_filled(target, statement.value)
            if location is not None and not (statement.partial or writes):
                self.evaluator.locator.note_member(target, location, statement.value)
        if target.type.kind is Kind.LOGICAL and not statement.partial:
            self.evaluator.locator.note_uniform(target, statement.value)
        if row is not None:
            recording, state.recording = state.recording, False
            self.evaluator.locator.just_allocated[self.evaluator.value(target).atoms[0].number] = (
                row
            )
            state.recording = recording
        if kept:
            ArrayFacts(state, self.evaluator).restore(target, kept)

    def _scalar_value(self, variable: Variable, expr: Expr) -> Linear | None:
        state, value = self.state, self.evaluator.value(expr)
        wanted, given = variable.type.kind, expr.type.kind
        if wanted is not given and not (wanted is Kind.INTEGER and given is Kind.LOGICAL):
            return None
        if wanted is Kind.POINTER and isinstance(expr, Operation):
            if expr.operator == "view":
                # The same target may be given other bounds.
                address = state.atoms.leaf(state.depth, variable.name)
                state.memory.point(address, variable.name, expr).within = self._viewed(expr)
                return address.value
            if expr.operator == "allocate":
                state.memory.targets[value.atoms[0].number].location.region.name = variable.name
        return value if value.depth() <= state.depth else None

    def _viewed(self, view: Operation) -> Location | None:
        """The cells to which a view is confined. A mere address, as in C, is not confined."""
        state, address = self.state, view.operands[0]
        if (
            state.routine.conventions.pointer_arithmetic
            or len(view.operands) > 1
            or not isinstance(address, Address)
        ):
            return None
        recording, state.recording = state.recording, False
        location = self.evaluator.locator.locate(address.target)
        state.recording = recording
        return location if location.region.variable is not None and not location.follows else None

    def _may_reduce(self, target: Ref) -> bool:
        """In a loop, or in a caller's loop through a parameter."""
        if self.state.nest:
            return True
        base = target.base
        if isinstance(base, Variable):
            return base.storage is Storage.REFERENCE and not target.path
        return len(target.path) == 1 and isinstance(base, Ref) and scalar_of(base) is not None

    def _mark_update(self, first: int, statement: Assign) -> None:
        mod_ref = self.state.mod_ref
        if self.state.scan.effectful(statement):
            operator = operator_of(statement, lambda call: mod_ref.summary(call).folds)
        else:
            operator = update_operator(statement)
        self._mark_reduction(first, statement.target, operator, statement.value)

    def _mark_flag(self, write: Access, statement: Assign) -> None:
        """Setting a scalar to a constant under a test is an update too."""
        value, state = statement.value, self.state
        if not isinstance(value, Constant) or not isinstance(value.value, int) or value.value < 0:
            return
        write.constant = value.value
        guard = write.guard
        while guard.parent is not None and guard.is_fact:
            guard = guard.parent
        if guard.parent is None or guard.is_domain or statement.partial:
            return
        kind, is_c_like = statement.target.type.kind, state.routine.conventions.pointer_arithmetic
        if kind is Kind.INTEGER:
            write.reduction = "|" if value.value else "&"
        elif kind is Kind.LOGICAL:
            operators = ("&&", "||") if is_c_like else ("and", "or")
            write.reduction = operators[value.value != 0]

    def _mark_reduction(self, first: int, target: Ref, operator: str, expr: Expr) -> None:
        if operator:
            skips = skips_a_hazard(expr, target)
            for access in self.state.accesses[first:]:
                if access.ref == target or (access.actual == target and not access.write):
                    access.ref = target
                    access.reduction, access.skips = operator, skips

    def condition(self, statement: Statement, expr: Expr) -> Formula:
        self.begin(statement)
        return self.evaluator.truth(expr)

    def _if(self, statement: If) -> None:
        state, first = self.state, len(self.state.accesses)
        stores = [self._then(statement)]
        while (following := self._else_if(statement)) is not None:
            statement, first, state.place = following, len(state.accesses), following.place
            state.step += 1
            stores.append(self._then(statement))
        self.block(statement.otherwise)
        stores.append(state.store)
        state.store = state.memory.join_all(stores, state.depth)
        if len(statement.then) == 1 and not statement.otherwise:
            self._mark_extremum(first, statement, statement.then[0], True)

    def _else_if(self, statement: If) -> If | None:
        """Unless it starts an error path, which `block` has to mark."""
        only = statement.otherwise[0] if len(statement.otherwise) == 1 else None
        return only if isinstance(only, If) and id(only) not in self._errors.starts else None

    def _then(self, statement: If) -> SymbolicStore:
        """Gives the store at the end of that branch, and leaves the state at the other's start."""
        state = self.state
        condition = self.condition(statement, statement.condition)
        otherwise = state.store
        state.store = otherwise.under(otherwise.guard.branch(condition))
        otherwise.guard = otherwise.guard.branch(condition.negation())
        self.block(statement.then)
        then, state.store = state.store, otherwise
        return then

    def _mark_extremum(self, first: int, test: If, update: Statement, taken_if: bool) -> None:
        state = self.state
        if state.recording and isinstance(update, Assign) and self._may_reduce(update.target):
            pure = not state.mod_ref.side_effects(test)
            operator = conditional_operator(test.condition, update, taken_if) if pure else ""
            self._mark_reduction(first, update.target, operator, test.condition)

    def _jump(self, statement: Jump) -> None:
        state, store = self.state, self.state.store
        if store.guard is DEAD:
            return
        if state.recording:
            for loop in state.nest:
                if statement.label not in state.mod_ref.loop_effects(loop.statement).labels:
                    loop.obstacles.append(_exit_from(loop, statement, store.guard))
        self.arriving.setdefault(statement.label, []).append(store)
        state.store = store.under(DEAD)

    def _return(self, statement: Return) -> None:
        state = self.state
        if statement.value is not None:
            self.begin(statement)
            value = self.evaluator.value(statement.value)
            if state.recording and not statement.stops and state.store.guard is not DEAD:
                self.results.append(value if statement.value.type.kind is Kind.INTEGER else None)
        elif not statement.stops:
            self._note_result()
        if not statement.stops:
            self._note_outputs(not state.nest)
        if statement.stops:
            state.obstruct(Imprecision("early-exit", "the program may be stopped"), True)
        elif state.recording and state.store.guard is not DEAD:
            for loop in state.nest:
                loop.obstacles.append(_exit(statement.place.line, "return", state.store.guard))
        state.store.guard = DEAD

    def _declare(self, variable: Variable) -> None:
        state = self.state
        region = state.location_of(variable).region
        region.scope = max(region.scope, state.depth)
        if variable.storage is not Storage.LOCAL and variable.storage is not Storage.TEMPORARY:
            return
        region.born = state.depth
        state.clobber([state.aliasing.footprint_of_variable(variable)])
        self.evaluator.locator.shapes.declare(variable)

    def _assume(self, statement: Assume) -> None:
        state = self.state
        recording, state.recording = state.recording, False
        condition = statement.condition
        if isinstance(condition, Operation) and condition.operator in PROMISED:
            if recording:
                ArrayFacts(state, self.evaluator).promise(condition)
        elif statement.text:
            formula = self.evaluator.truth(statement.condition)
            if recording and state.store.guard is not DEAD:
                self.promises.append((statement, formula, state.store.guard))
            state.store.guard = state.store.guard.with_fact(formula)
        else:
            assert isinstance(statement.condition, Operation)
            asked, answer = [self.evaluator.number(each) for each in statement.condition.operands]
            define_bound(asked, answer)
        state.recording = recording


def _only_jumps_to(test: If, label: Label) -> bool:
    """As in `if (x <= s) goto 10; s = x; 10 continue`."""
    jump = test.then[0] if len(test.then) == 1 and not test.otherwise else None
    return isinstance(jump, Jump) and jump.label == label.name


def _exit_from(loop: LoopFacts, jump: Jump, guard: Guard) -> Obstacle:
    """A loop that has its test in its body may well count, though that is not worked out."""
    header = loop.statement
    if isinstance(header, While) and isinstance(header.test, Constant) and loop.inductions:
        atoms: dict[int, Atom] = {}
        guard.formula.collect_atoms(atoms)
        if all(a.modelled or a is loop.index or a.depth < loop.depth for a in atoms.values()):
            return Obstacle(jump.place.line, UNCOUNTED, False)
    return _exit(jump.place.line, jump.keyword, guard)


def _exit(line: int, keyword: str, guard: Guard) -> Obstacle:
    return Obstacle(
        line, Imprecision("early-exit", f"the {keyword} leaves the loop early"), True, guard
    )
