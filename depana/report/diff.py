"""A change to a source file, as a unified diff."""

import os
from collections.abc import Iterator
from itertools import count

_NO_LAST_LINE_END = b"\n\\ No newline at end of file\n"
_CONTEXT = 3

_Change = tuple[range, range]  # the old lines, and the new ones that stand in their place


def unified_diff(path: str, old: bytes, new: bytes) -> bytes:
    """Of bytes, with lines as `patch` counts them, so that it applies in any encoding."""
    name, before, after = os.fsencode(path), _lines(old), _lines(new)
    hunks: list[list[_Change]] = []
    for change in _changes(before, after):
        if not hunks or change[0].start - hunks[-1][-1][0].stop > 2 * _CONTEXT:
            hunks.append([])
        hunks[-1].append(change)
    lines = [b"--- %s\n" % name, b"+++ %s\n" % name] if hunks else []
    lines += [line for each in hunks for line in _hunk(each, before, after)]
    return b"".join(line if line.endswith(b"\n") else line + _NO_LAST_LINE_END for line in lines)


def _lines(content: bytes) -> list[bytes]:
    *whole, rest = content.split(b"\n")
    return [line + b"\n" for line in whole] + ([rest] if rest else [])


def _changes(old: list[bytes], new: list[bytes]) -> Iterator[_Change]:
    """Each ends at the nearest line that both have, as our changes are of a few directives.

    difflib seeks the longest matches, which takes quadratic time where many lines are alike.
    """
    at = to = 0
    while at < len(old) or to < len(new):
        gone, added = next(
            (gone, size - gone)
            for size in count()
            for gone in range(size + 1)
            if old[at + gone : at + gone + 1] == new[to + size - gone : to + size - gone + 1]
        )
        if gone or added:
            yield range(at, at + gone), range(to, to + added)
        at, to = at + gone + 1, to + added + 1


def _hunk(changes: list[_Change], old: list[bytes], new: list[bytes]) -> Iterator[bytes]:
    (first, new_first), (last, new_last) = changes[0], changes[-1]
    lead, trail = min(_CONTEXT, first.start), min(_CONTEXT, len(old) - last.stop)
    at = first.start - lead
    new_span = _span(new_first.start - lead, new_last.stop + trail)
    yield b"@@ -%s +%s @@\n" % (_span(at, last.stop + trail), new_span)
    for gone, added in changes:
        yield from (b" " + line for line in old[at : gone.start])
        yield from (b"-" + old[row] for row in gone)
        yield from (b"+" + new[row] for row in added)
        at = gone.stop
    yield from (b" " + line for line in old[at : at + trail])


def _span(start: int, stop: int) -> bytes:
    """An empty one is told by the line before it."""
    length = stop - start
    return b"%d" % stop if length == 1 else b"%d,%d" % (start + (length > 0), length)
