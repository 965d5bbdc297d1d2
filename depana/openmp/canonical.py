"""OpenMP's canonical loop form, which lets each thread work out the iterations for itself.

    do i = first, last, step            for (i = first; i < last; i += step)

Each thread evaluates the heading, while others may already run iterations. So it must have no
effects, and read nothing that the loop writes.
"""

from __future__ import annotations

import re

from depana.frontends import ir
from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.memory.aliasing import MAY, UNLESS_ASSUMED, overlap
from depana.frontends.flow.memory.store import limits_of
from depana.frontends.symbolic.formula import nonnegative
from depana.frontends.traversal import statements_in, variables_in
from depana.openmp.constructs import expressions_in
from depana.openmp.marking import RefusalError
from depana.openmp.ranges import proves, surely_iterates

_FORMS = {
    "concurrent": "it is a DO CONCURRENT, which already states that it is parallel",
    "forall": "it is a FORALL, which no loop directive may precede",
}
_RELATIONS = ("<", "<=", ">", ">=", "!=")
_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*|\\\n", re.DOTALL)
_HEADING_LINES = 20
_INT_BITS = 32
# INDEX stands for the name. Compilers are strict on the text too: no brackets around its parts.
_FOR = (
    r"\s*for\s*\([\w\s*]*\bINDEX\s*=[^;]+;"
    r"\s*(INDEX\s*(<|>|!=)[^;]+|[^;]+[<>=]\s*INDEX\s*);"
    r"\s*((\+\+|--)\s*INDEX\s*\)|INDEX\s*((\+\+|--)\s*\)|[-+]=|=\s*(INDEX\s*[-+]|[^;]+\+\s*INDEX)))"
)
_UNIT_STEP = r"[^;]*;[^;]*;(?:INDEX|[-+=\s]|\b1[lLuU]*\b)*\)"


def check_form(
    facts: RoutineFacts, loop: LoopFacts, heading: list[ir.Statement], source: ir.SourceFile
) -> None:
    """Raises a `RefusalError` if the loop does not have the form."""
    statement, index = loop.statement, loop.variable
    if statement.form in _FORMS:
        raise RefusalError("loop-form", _FORMS[statement.form])
    if statement.form not in ("do", "for") or index is None or not _counts(loop):
        wanted = "for" if source.language == "c" else "DO"
        advice = f"write it as a {wanted} loop that counts"
        raise RefusalError("loop-form", "OpenMP takes only loops with an index and a bound", advice)
    if isinstance(statement, ir.While):
        _check_for(loop, statement, heading)
        _check_text(statement, index.name, source)
    elif statement.index.indirect:
        raise RefusalError("loop-form", f"its index {statement.index.text} is an associate name")
    _check_span(loop, index)
    _check_effects(facts, heading)
    _check_reads(facts, loop)


def _counts(loop: LoopFacts) -> bool:
    """A STOP in a DO loop does no harm: its verdict or its test has ruled that out."""
    statement = loop.statement
    if loop.regular or not isinstance(statement, ir.Do):
        return loop.regular
    stops = any(isinstance(each, ir.Return) for each in statements_in(statement.body))
    return stops and statement.index.type.kind is ir.Kind.INTEGER and not loop.step.atoms


def _uncanonical(what: str) -> RefusalError:
    return RefusalError("loop-form", f"{what}, which OpenMP does not allow")


def _unconverted(expr: ir.Expr) -> ir.Expr:
    while isinstance(expr, ir.Operation) and expr.operator == "convert":
        expr = expr.operands[0]
    return expr


def _is_variable(expr: ir.Expr, variable: ir.Variable) -> bool:
    return isinstance(expr, ir.Ref) and expr.base == variable and not expr.path


def _check_for(loop: LoopFacts, statement: ir.While, heading: list[ir.Statement]) -> None:
    index = loop.variable
    assert index is not None
    if index.enumerated or index.type.kind is ir.Kind.LOGICAL:
        message = f"its index {index.name} is an enum or a _Bool, which compilers do not take"
        raise RefusalError("loop-form", message, "declare it int")
    position = heading.index(statement)
    for part, found in (("first", heading[:position]), ("third", list(statement.advance))):
        only = found[0] if len(found) == 1 else None
        if not isinstance(only, ir.Assign) or not _is_variable(only.target, index):
            raise _uncanonical(f"its {part} part is not one assignment to {index.name}")
    start = heading[0]
    assert isinstance(start, ir.Assign)
    if index in variables_in(start.value):
        raise _uncanonical(f"its start depends on {index.name}")
    for inner in statements_in(statement.body):
        if isinstance(inner, ir.Assign) and _is_variable(inner.target, index):
            raise _uncanonical(f"its body changes {index.name}")
    _check_test(loop, statement.test, index)
    _check_step(loop)


def _check_span(loop: LoopFacts, index: ir.Variable) -> None:
    """Threads count the iterations in the index's own type."""
    low, high, limits = loop.index.low, loop.index.high, limits_of(index.type)
    if limits is None or not index.type.signed:
        return
    span = None if low is None or high is None else high.minus(low)
    if span is not None and not span.atoms:
        fits = span.constant + abs(loop.step.constant) <= limits[1]
    else:
        is_positive = low is not None and proves(loop.entry, nonnegative(low))
        fits = index.type.bits >= _INT_BITS or is_positive
    if not fits:
        message = f"its number of iterations may not fit the type of {index.name}"
        raise RefusalError("loop-form", message, "give the index a wider type")


def _check_step(loop: LoopFacts) -> None:
    """Threads divide by the step even where the test would fail at once."""
    forward = loop.step.times(loop.sign)
    if forward.atoms and not (
        proves(loop.entry, nonnegative(forward.shifted(-1))) or surely_iterates(loop)
    ):
        advice = "promise its sign with --assume or a depana assume directive"
        raise RefusalError("loop-form", "its step may be 0 or lead away from its bound", advice)


def _check_test(loop: LoopFacts, test: ir.Expr, index: ir.Variable) -> None:
    sides = test.operands if isinstance(test, ir.Operation) and test.operator in _RELATIONS else ()
    own = [side for side in sides if _is_variable(_unconverted(side), index)]
    bounds = [side for side in sides if index not in variables_in(side)]
    if len(own) != 1 or len(bounds) != 1 or own[0].type.kind is not index.type.kind:
        raise _uncanonical(f"its test is not a comparison of {index.name} with an integer bound")
    assert isinstance(test, ir.Operation)
    if test.operator == "!=" and not (loop.step.equals(1) or loop.step.equals(-1)):
        raise _uncanonical("its test is != and its step is not 1 or -1")
    # A compiler converts the bound to the index's type, where C converts the index.
    compared, declared = own[0].type, index.type
    if declared.kind is ir.Kind.POINTER or not isinstance(own[0], ir.Operation):
        return
    if declared.signed and declared.bits >= _INT_BITS:
        is_safe = compared.signed or proves(loop.entry, nonnegative(loop.first))
    else:
        bound = _unconverted(bounds[0])
        limit = 1 << (declared.bits - declared.signed)
        is_safe = isinstance(bound, ir.Constant) and bound.value in range(limit)
    if not is_safe:
        message = f"OpenMP would convert its bound to the type of {index.name}, and may change it"
        raise RefusalError("loop-form", message, "give the index the type of the bound")


def _check_text(statement: ir.While, name: str, source: ir.SourceFile) -> None:
    line, test = statement.place.line, statement.test
    text = _COMMENT.sub(" ", "\n".join(source.lines[line - 1 : line - 1 + _HEADING_LINES]))
    if not re.match(_FOR.replace("INDEX", re.escape(name)), text):
        raise _uncanonical(f"its heading is not spelt as `for ({name} = a; {name} < b; {name}++)`")
    is_unequal = isinstance(test, ir.Operation) and test.operator == "!="
    if is_unequal and not re.match(_UNIT_STEP.replace("INDEX", re.escape(name)), text):
        raise _uncanonical("its test is != and its step is not spelt as 1 or -1")


def _check_effects(facts: RoutineFacts, heading: list[ir.Statement]) -> None:
    for part in expressions_in(heading):
        if isinstance(part, ir.Call):
            summary = facts.summary_of(part)
            if summary.obstacles or any(effect.write for effect in summary.effects):
                raise _repeated(f"the call of {part.name}")
        elif isinstance(part, ir.Opaque) and (
            part.writes or part.defines or part.ordered or part.reach is not ir.Reach.NOTHING
        ):
            raise _repeated(part.reason)


def _repeated(what: str) -> RefusalError:
    message = f"each thread would repeat {what} in its heading, which may have effects"
    return RefusalError("loop-form", message, "compute the bounds before the loop")


def heading_reads(facts: RoutineFacts, loop: LoopFacts) -> list[Access]:
    serial, start = loop.statement.place.serial, loop.start
    while start > 0 and facts.accesses[start - 1].place.serial == serial:
        start -= 1
    accesses = facts.accesses[start : loop.stop]
    return [a for a in accesses if a.place.serial == serial and not a.write and not a.counts]


def _check_reads(facts: RoutineFacts, loop: LoopFacts) -> None:
    """The reads of a `for`'s test are in its iterations, and the verdict has dealt with them."""
    writes = {each.footprint for each in facts.accesses[loop.start : loop.stop] if each.write}
    harmful = (MAY,) if facts.assume_no_alias else (MAY, UNLESS_ASSUMED)
    for read in heading_reads(facts, loop):
        changed = any(
            overlap(read.footprint, write) in harmful and (write.reshapes or not read.shape_only)
            for write in writes
        )
        if (changed and read.order < loop.start) or read.location.region.variable == loop.variable:
            message = f"its heading reads {read.text}, which the loop may change"
            raise RefusalError("loop-form", message, "copy that value to a variable first")
