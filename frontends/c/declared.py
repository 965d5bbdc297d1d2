"""Where a directive about a variable of the file, such as `threadprivate`, can be added."""

from __future__ import annotations

import re
from collections import Counter

from depana.frontends import ir
from depana.frontends.c.builder import FileFacts, Named
from depana.frontends.c.units import ExternalDeclaration

_GOES_ON = re.compile(r"/\*(?!.*\*/)|\\\s*$")  # in a comment or a splice


def places_after(
    facts: FileFacts,
    lines: tuple[str, ...],
    units: list[ExternalDeclaration],
    declarations: list[tuple[ir.Variable, ExternalDeclaration]],
) -> list[tuple[str, int]]:
    """The key of each variable, with the line after its declaration or after that's `#include`.

    One that is declared again, or named before that line, is left out.
    """
    stream, ends = facts.stream, {unit.stop for unit in units}
    counts = Counter([each.variable for _, each in facts.declared if isinstance(each, Named)])
    by_line: dict[int, list[tuple[ir.Variable, ExternalDeclaration]]] = {}
    for variable, unit in declarations:
        if counts[variable] == 1 and variable.key not in facts.imported:
            by_line.setdefault(stream.tokens[unit.stop - 1].line, []).append((variable, unit))
    found: list[tuple[str, int]] = []
    for line, declared in by_line.items():
        start, stop = declared[0][1].start, declared[-1][1].stop
        while stop < len(stream.tokens) and stream.tokens[stop].line == line:
            stop += 1
        last = stream.tokens[stop - 1]
        is_written = last.use is None or last.location()[2] is not None
        if is_written and stop in ends and 0 < line < len(lines) and _is_whole(lines[line - 1]):
            words = Counter(stream.words[start:stop])
            found.extend([(each.key, line + 1) for each, _ in declared if words[each.name] == 1])
    return found


def _is_whole(line: str) -> bool:
    return line.count("(") <= line.count(")") and not _GOES_ON.search(line)
