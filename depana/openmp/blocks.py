"""Where the directives of a block construct, such as `ordered`, can stand around statements.

Only directives are added, so in C the block is one statement. Invariant: control enters the block
at its top, and leaves it at its bottom or by stopping the program.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from depana.frontends import ir
from depana.frontends.traversal import blocks_of, statements_in
from depana.openmp.directives import fortran_statements
from depana.openmp.marking import Companion
from depana.openmp.placement import Placement

# The IR lays these flat, so that statements next to each other may lie on both sides of an end.
_FLATTENED = re.compile(
    r"^[\s\d]*(\w+\s*:\s*)?(end\s*)?(block|associate|select|case|critical|where|forall)"
    r"|^[\s\d]*(type|class|rank)\s*(is|default|\()",
    re.MULTILINE,
)
_IF_PARTS = re.compile(r"^[\s\d]*(?:(end\s*if)|(else)|.*\)\s*then\s*$)", re.MULTILINE)
_MACRO = re.compile(  # on a line of its own, where it may begin or end a construct
    r"^[ \t\d]*(?!(?:else|enddo|endif|continue|stop|write|if)\b)"
    r"[a-z_]\w*[ \t]*(\([^=\n]*\))?[ \t]*$",
    re.MULTILINE,
)
_NO_CODE = {False: re.compile(r"\s*(!(?!\$)|$)"), True: re.compile(r"[cC*](?!\$)|\s*(!(?!\$)|$)")}


def around(
    placement: Placement, statements: Sequence[ir.Statement], construct: str
) -> tuple[Companion, ...] | None:
    """For neighbours in one block of the routine, and all else that their own text gives."""
    block, holder = _block_of(placement.routine, statements[0])
    serials = {statements[0].place.serial, statements[-1].place.serial}
    positions = [k for k, each in enumerate(block) if each.place.serial in serials]
    positions = [k for k in positions if not isinstance(block[k], ir.Label)]
    if not positions:
        return None
    inside, after = block[positions[0] : positions[-1] + 1], block[positions[-1] + 1 :]
    place, source = inside[0].place, placement.source
    if not (placement.can_precede(place) and _keeps_control(placement.routine, inside, after)):
        return None
    if source.language == "c":
        return (Companion(place.line, construct),) if _is_one_statement(inside, after) else None
    end = _end_line(placement, inside, after, holder)
    if end is None or placement.routine.pure or any(map(_is_masked, inside)):
        return None
    return Companion(place.line, construct), Companion(end, f"end {construct}", place.line)


def _is_masked(statement: ir.Statement) -> bool:
    """Whether it is in a WHERE, which takes no directive."""
    if isinstance(statement, ir.Assign):
        return statement.partial or statement.completes or statement.masking is not None
    return isinstance(statement, ir.Evaluate) and statement.masking is not None


def _block_of(routine: ir.Routine, wanted: ir.Statement) -> tuple[ir.Block, ir.Statement | None]:
    """The block that holds a statement, and the statement that holds the block."""
    for holder in statements_in(routine.body):
        for block in blocks_of(holder):
            if wanted in block:
                return block, holder
    return routine.body, None


def _own_label(inside: ir.Block, after: ir.Block) -> ir.Label | None:
    """The one by which the last statement, a loop, is left."""
    last, label = inside[-1], after[0] if after else None
    if not (isinstance(last, ir.Do | ir.While) and isinstance(label, ir.Label)):
        return None
    jumps = [e for e in statements_in((last,)) if isinstance(e, ir.Jump) and e.label == label.name]
    is_own = jumps and all(each.keyword in ("break", "exit", "loop's test") for each in jumps)
    return label if is_own else None


def _keeps_control(routine: ir.Routine, inside: ir.Block, after: ir.Block) -> bool:
    held = {*statements_in(inside), _own_label(inside, after)}
    labels = {each.name for each in held if isinstance(each, ir.Label)}
    for each in statements_in(routine.body):
        if isinstance(each, ir.Jump) and (each in held) != (each.label in labels):
            return False
        if isinstance(each, ir.Return) and each in held and not each.stops:
            return False
    return True


def _is_one_statement(inside: ir.Block, after: ir.Block) -> bool:
    """And neither a declaration nor a part of a statement expression."""
    serial = inside[0].place.serial
    is_loop = any(isinstance(each, ir.While) for each in inside)
    return (
        all(each.place.serial == serial for each in inside)
        and (is_loop or not any(isinstance(each, ir.Declare) for each in inside))
        and all(each.place.serial > serial for each in after if not isinstance(each, ir.Label))
    )


def _end_line(
    placement: Placement, inside: ir.Block, after: ir.Block, holder: ir.Statement | None
) -> int | None:
    """Of Fortran: the line that follows the statements' text."""
    source, start, last = placement.source, inside[0].place.line, inside[-1]
    following = after[1:] if _own_label(inside, after) else after
    if following:
        stop = following[0].place.line if placement.starts_line(following[0].place) else 0
    elif isinstance(holder, ir.Do):
        stop = holder.end_line
    else:
        stop = _end_of_unit(source, last)
    ends = [getattr(each, "end_line", each.place.line) for each in statements_in(inside)]
    if stop <= max(ends) or any(line.lstrip()[:1] == "#" for line in source.lines[start:stop]):
        return None
    if ";" in source.lines[stop - 1].partition("!")[0]:
        return None
    while _NO_CODE[source.fixed_form].match(source.lines[stop - 2]):
        stop -= 1
    text = fortran_statements(source, start - 1, stop - 1)
    has_macro = source.preprocessed and _MACRO.search(text)
    return stop if _is_balanced(text) and not has_macro else None


def _end_of_unit(source: ir.SourceFile, last: ir.Statement) -> int:
    """The line of the first END after a routine's last statement that is not its own; else 0."""
    for line in range(last.place.line, len(source.lines) + 1):
        text = fortran_statements(source, line - 1, line)
        if "\n" in text:  # it has several statements
            break
        if re.match(r"[\s\d]*(end(?!\s*if)|contains)", text):
            return line
    return 0


def _is_balanced(text: str) -> bool:
    depth = 0
    for found in _IF_PARTS.finditer(text):
        if depth == 0 and (found[1] or found[2]):
            return False
        depth += -1 if found[1] else 0 if found[2] else 1
    return depth == 0 and not _FLATTENED.search(text)
