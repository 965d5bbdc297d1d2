"""The C functions after whose return some other file reads `errno`.

The search starts from the few files that name it or print it. It goes on through the files that
name a function which has been found.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence

from depana.frontends.source import limits

_READS = re.compile(rb"\berrno\b(?!\.h)|\b(perror|warn|err)\s*\(|%#?m")


def checked_functions(
    paths: Sequence[str], read: Callable[[str, tuple[str, ...]], Iterable[str]]
) -> tuple[str, ...]:
    """`read` gives those that one file checks, given the functions that have been found so far."""
    found: set[str] = set()
    sought = _READS
    while len(paths) > 1:
        known = tuple(sorted(found))
        naming = [path for path in paths if sought.search(_text(path))]
        fresh = {key for path in naming for key in read(path, known)} - found
        if not fresh:
            break
        found |= fresh
        sought = re.compile(rb"\b(%s)\b" % "|".join(map(re.escape, sorted(fresh))).encode())
    return tuple(sorted(found))


def _text(path: str) -> bytes:
    try:
        if not os.path.isfile(path):
            return b""
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES)
    except (OSError, ValueError):
        return b""  # reading the file itself reports that
