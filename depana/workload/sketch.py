"""A routine as plain data that keeps only what bears on its work.

A sketch is a mapping: see `_Sketcher.sketch`. Its "body" is a block, which lists these:

    ["work", cost, extent...]             straight code, or an operation on arrays of that shape
    ["overhead", cost]                    input, output or the handling of text
    ["set", cell, term]
    ["call", number, term, arguments, indexed, in a parallel construct, line]
    ["if", term, whether it tests data, block, block]
    ["loop", heading, block]

A call or loop is *indexed* if it uses the index of a loop around it: it then runs for each part of
the data, and not just for each time step.
"""

from __future__ import annotations

import re

from depana.driver.products import Plain
from depana.frontends import ir
from depana.frontends.flow.prepass.structure import HIDDEN, with_explicit_loops
from depana.frontends.traversal import expressions_of, parts_of
from depana.workload.headings import Heading, Uses, counter_of, has_exit, record_pickers
from depana.workload.terms import Terms, cost_of, element_bytes, fixed_bytes, is_followed

RESULT = [".result", False]
_SHARES_LOOP = re.compile(r"(omp|acc) (?!end)[a-z ]*\b(do|for|loop|taskloop|paralleldo)\b")
_REGION = re.compile(r"(omp|acc) (end ?)?(parallel|teams|kernels)\b")
_LENGTHS = 4
_TRANSFER = 2000
_TEXT = 10
_LATENCY = 4  # of a sum or product of reals that waits for the last iteration's


def sketch_of(routine: ir.Routine) -> Plain:
    return _Sketcher(with_explicit_loops(routine)).sketch()


class _Sketcher:
    def __init__(self, routine: ir.Routine) -> None:
        self._routine = routine
        self._terms = Terms(routine)
        self._open: list[Uses] = []  # of the loops around the present statement
        self._derived: set[str] = set()  # the keys of their indexes, and of what is made from them
        self._variables: dict[str, ir.Variable] = {}
        self._pickers: set[ir.Variable] = set()  # the subscripts of arrays of records
        self._conditions = 0  # around the present statement
        self._in_region = self._shares_next = self._has_directives = False
        self._jumps = False  # behind a test, and not to stop the program
        self._ordinals: dict[int, int] = {}  # how many loops each line has had

    def sketch(self) -> Plain:
        body, terms = self._block(self._routine.body), self._terms
        variables = self._variables.values()
        results = [each for each in variables if each.storage is ir.Storage.RESULT]
        return {
            "parameters": [terms.name(each) for each in self._routine.parameters],
            "result": [terms.name(results[0]), False] if results else RESULT,
            "frame": sum(map(_stack_bytes, variables)),
            "picks_records": not self._pickers.isdisjoint(self._routine.parameters),
            "is_elemental": self._routine.elemental,
            "passed": list(terms.passed),
            "globals": [each.key for each in variables if each.storage is ir.Storage.GLOBAL],
            "has_directives": self._has_directives,
            "jumps": self._jumps,
            "body": body,
        }

    def _block(self, block: ir.Block) -> list[Plain]:
        out: list[Plain] = []
        for statement in block:
            if isinstance(statement, ir.Do | ir.While):
                self._loop(statement, out)
            elif isinstance(statement, ir.Directive):
                self._directive(statement.text)
            elif isinstance(statement, ir.Assume):
                self._allocated(statement, out)
            elif isinstance(statement, ir.If):
                self._choice(statement, out)
            else:
                self._simple(statement, out)
        return out

    def _directive(self, text: str) -> None:
        self._has_directives |= text.startswith(("omp", "acc"))
        if _SHARES_LOOP.match(text):
            self._shares_next = True
        elif region := _REGION.match(text):
            self._in_region = not region[2]

    def _allocated(self, statement: ir.Assume, out: list[Plain]) -> None:
        test = statement.condition
        asked = test.operands[0] if isinstance(test, ir.Operation) and not statement.text else None
        if isinstance(asked, ir.Inquiry) and asked.question != "lbound" and asked.dimension:
            assert isinstance(test, ir.Operation)
            if extent := self._terms.extent(asked.array, (), asked.dimension - 1):
                out.append(["set", extent[1], self._terms.term(test.operands[1])])

    def _choice(self, statement: ir.If, out: list[Plain]) -> None:
        parts = self._evaluate(statement, out)
        on_data = any(isinstance(each, ir.Ref) and each.path for each in parts)
        on_data = self._is_indexed(parts) and (on_data or any(map(_is_real, parts)))
        self._conditions += 1
        then, otherwise = self._block(statement.then), self._block(statement.otherwise)
        self._conditions -= 1
        if all(each[0] == "work" and len(each) == 2 for each in then + otherwise):
            _add_work(out, sum(each[1] for each in then + otherwise) // 2)
        else:
            out.append(["if", self._terms.term(statement.condition), on_data, then, otherwise])

    def _simple(self, statement: ir.Statement, out: list[Plain]) -> None:
        parts = self._evaluate(statement, out)
        if isinstance(statement, ir.Jump | ir.Return) and self._conditions:
            self._jumps |= isinstance(statement, ir.Jump) or not statement.stops
        if isinstance(statement, ir.Declare):
            for uses in self._open:
                uses.declared.append(statement.variable)
        elif isinstance(statement, ir.Assign):
            target = statement.target
            if isinstance(target.base, ir.Variable) and not target.path:
                if self._is_indexed(parts):
                    self._derived.add(target.base.key)
                if _is_real(target) and parts.count(target) > 1:
                    _add_work(out, _LATENCY)
            self._set(target, self._terms.term(statement.value), out)
            if target.type.kind is ir.Kind.POINTER and (cell := self._terms.length(target)):
                out.append(["set", cell[1], self._terms.length(statement.value, target.type)])
        elif isinstance(statement, ir.Return) and statement.value is not None:
            out.append(["set", RESULT, self._terms.term(statement.value)])

    def _set(self, target: ir.Ref, term: Plain, out: list[Plain]) -> None:
        if is_followed(target.type) and (cell := self._terms.cell(target)):
            out.append(["set", cell, term])
            for uses in self._open if len(cell) == 2 else ():
                uses.assigned[cell[0]] = None

    def _evaluate(self, statement: ir.Statement, out: list[Plain]) -> list[ir.Expr]:
        """Adds the calls and the cost of its expressions, and gives all their parts."""
        expressions = expressions_of(statement)
        parts = [part for each in expressions for part in parts_of(each)]
        passed: set[int] = set()
        shape: list[Plain] = []
        for part in parts:
            if isinstance(part, ir.Call):
                passed.update(id(each.value) for each in part.arguments)
            elif isinstance(part, ir.Inquiry):
                passed.add(id(part.array))
            elif isinstance(part, ir.Ref):
                if isinstance(part.base, ir.Variable):
                    self._variables[part.base.key] = part.base
                self._pickers.update(record_pickers(part) if part.path else ())
                if part.path and not shape and id(part) not in passed:
                    shape = self._terms.shape(part)
        for part in reversed(parts):
            if isinstance(part, ir.Call):
                self._call(part, statement.place.line, out)
            elif isinstance(part, ir.Opaque):
                out += [["overhead", _TRANSFER]] * part.ordered
                for ref in (*part.writes, *part.defines):
                    self._set(ref, None, out)
        if self._open:
            self._note_uses(statement, parts)
        cost = sum(map(cost_of, expressions))
        if any(each.type.kind is ir.Kind.TEXT for each in parts):
            out.append(["overhead", cost + _TEXT])
        elif shape and isinstance(statement, ir.Assign):
            out.append(["work", cost, *shape])
        else:
            _add_work(out, cost)
        return parts

    def _note_uses(self, statement: ir.Statement, parts: list[ir.Expr]) -> None:
        target = statement.target if isinstance(statement, ir.Assign) else None
        refs = [each for each in parts if isinstance(each, ir.Ref)]
        arrays = [(name, each) for each in refs if (name := self._terms.array(each))]
        calls = [each for each in parts if isinstance(each, ir.Call)]
        given = [argument.value for call in calls for argument in call.arguments]
        passed = [each.target if isinstance(each, ir.Address) else each for each in given]
        for position, uses in enumerate(self._open):
            inner = self._open[position + 1 :]
            uses.note_parts(parts, is_sure=self._conditions == uses.conditions)
            if target is not None:
                uses.note_write(target, is_inner=bool(inner))
            for ref in (each for each in passed if isinstance(each, ir.Ref)):
                uses.note_scratch(ref)
            for name, ref in arrays:
                uses.note_array(name, ref, inner, is_written=ref is target)

    def _is_indexed(self, parts: list[ir.Expr]) -> bool:
        bases = (each.base for each in parts if isinstance(each, ir.Ref))
        return any(isinstance(base, ir.Variable) and base.key in self._derived for base in bases)

    def _call(self, call: ir.Call, line: int, out: list[Plain]) -> None:
        """An argument is [value, the cell that the callee may set, extents, array, capacity]."""
        terms = self._terms
        arguments: list[Plain] = []
        for each in call.arguments:
            value = each.value
            if not (each.shared and isinstance(value, ir.Ref)):
                is_pointer = value.type.kind is ir.Kind.POINTER
                arguments.append([terms.term(value), None, [terms.length(value)] * is_pointer])
                continue
            shape, cell = terms.shape(value), terms.cell(value) if is_followed(value.type) else None
            if shape:
                arguments.append([cell and ["address", cell], None, shape])
            else:
                changed = None if each.intent is ir.Intent.IN else cell
                arguments.append([terms.term(value), changed, []])
        for argument, each in zip(arguments, call.arguments, strict=True):
            argument[0] = terms.routine(each.value) or argument[0]
            argument += [terms.array(each.value), terms.capacity(each.value)]
        number = terms.calls.setdefault(id(call), len(terms.calls))
        indexed = self._is_indexed(parts_of(call))
        callee = ["routine", call.callee] if call.callee else terms.routine(call.through)
        out.append(["call", number, callee, arguments, indexed, self._in_region, line])

    def _loop(self, statement: ir.Do | ir.While, out: list[Plain]) -> None:
        terms, line = self._terms, statement.place.line
        is_shared, self._shares_next = self._shares_next, False
        ordinal = -1  # no report lists a loop that jumps form
        if statement.form != HIDDEN:
            ordinal = self._ordinals[line] = self._ordinals.get(line, -1) + 1
        counter = counter_of(statement, terms)
        row_major = self._routine.conventions.row_major
        uses = Uses(counter.variable, (line, ordinal), self._conditions, row_major)
        outer = set(self._derived)
        self._open.append(uses)
        body: list[Plain] = []
        self._evaluate(statement, body if counter.variable is None else out)
        self._derived.update([counter.variable.key] if counter.variable else [])
        body += self._block(statement.body)
        if isinstance(statement, ir.While) and counter.variable is None:
            body += self._block(statement.advance)
        self._open.pop()
        self._derived = outer
        copies = {
            each.name: ["*", element_bytes(each.type), *terms.shape(_whole(each))]
            for each in uses.scratch.values()
        }
        heading = Heading(
            line=line,
            ordinal=ordinal,
            counter=terms.name(counter.variable) if counter.variable else None,
            first=counter.first,
            last=counter.last,
            step=counter.step,
            extent=uses.extent,
            lengths=[terms.extent(*each) for each in uses.arrays.values()][:_LENGTHS],
            widths=[terms.extent(*each) for each in uses.flattened.values()][:_LENGTHS],
            capacities=[terms.capacity(each[0]) for each in uses.arrays.values()][:_LENGTHS],
            ends_early=counter.ends_early or has_exit(statement),
            assigned=list(uses.assigned),
            indexed=not outer.isdisjoint(uses.read),
            picks_records=uses.picks_records,
            stride=uses.stride,
            copies=copies,
            sections=list(uses.sections.values()),
            frame=sum(map(_stack_bytes, uses.declared)),
            shared=is_shared or self._in_region,
            elements=list(uses.elements.values()),
        )
        out.append(["loop", list(heading), body])


def _add_work(out: list[Plain], cost: int) -> None:
    if out and out[0][0] == "work" and len(out[0]) == 2:
        out[0][1] += cost
    elif cost:
        out.insert(0, ["work", cost])


def _is_real(expr: ir.Expr) -> bool:
    return expr.type.kind in (ir.Kind.REAL, ir.Kind.COMPLEX)


def _whole(variable: ir.Variable) -> ir.Ref:
    return ir.Ref(variable, (), variable.type, variable.name)


def _stack_bytes(variable: ir.Variable) -> int:
    is_local = variable.storage is ir.Storage.LOCAL and not (variable.constant or variable.saved)
    return fixed_bytes(variable) if is_local else 0
