"""Lines of code to statements: labels set apart, comments dropped, continuation lines joined.

We join ordinary lines ourselves. fparser's reader, which is slow to import and to run, is left with
the rest: strings that go on in the next line, names of constructs, and whatever looks amiss.
"""

from __future__ import annotations

import re
from typing import Final

_CODE: Final = re.compile(r"""(?:[^'"!]+|'[^'\\]*'|"[^"\\]*")*+""")
_START: Final = re.compile(r" *(?:([0-9]+) +)?(?=[A-Za-z])(?!\w+\s*:(?!:))")


class Item:
    """What some lines hold, up to the one before `stop`. `text` is "" if that is no statement."""

    def __init__(self, text: str, label: str, stop: int) -> None:
        self.text = text
        self.label = label
        self.stop = stop
        self.comments: list[str] | None = None  # None unless one may be a directive
        self.is_unreadable = False


def item_at(code: list[str], first: int, fixed: bool) -> Item:
    own = _fixed_item(code, first) if fixed else _free_item(code, first)
    return own or item_by_fparser(code, first, fixed)


def _uncommented(line: str) -> str | None:
    """None if a string is left open, or the comment may be a directive."""
    if "!" not in line and "'" not in line and '"' not in line:
        return line
    found = _CODE.match(line)
    end = found.end() if found else 0
    if end < len(line) and (line[end] != "!" or line.startswith(("!$", "!f2py"), end)):
        return None
    return line[:end]


def _plain_start(line: str, start: int) -> int:
    """Where a statement with no label or construct name begins, if that is quick to see; or -1."""
    while start < len(line) and ord(line[start]) == ord(" "):
        start += 1
    code = ord(line[start]) | 32 if start < len(line) else 0
    return start if ord("a") <= code <= ord("z") and ":" not in line else -1


def _fixed_item(code: list[str], first: int) -> Item | None:
    line = code[first]
    if _plain_start(line, 6) < 0 and ((start := _START.match(line, 6)) is None or start[1]):
        return None
    if line[5] != " ":
        return None
    label = "" if line.startswith("     ") else str(int(line[:5]))
    text, stop = "", first
    while True:
        piece = _uncommented(line[6:].rstrip())
        if piece is None:
            return None
        text, stop = text + piece, stop + 1
        line = code[stop] if stop < len(code) else ""
        if not line.startswith("     &"):
            return Item(text.strip(), label, stop)


def _free_item(code: list[str], first: int) -> Item | None:
    line, label = _untabbed(code[first]), ""
    column = _plain_start(line, 0)
    if column < 0:
        start = _START.match(line)
        if start is None:
            return None
        column, label = start.end(), str(int(start[1])) if start[1] else ""
    text, stop, line = "", first, line[column:]
    while True:
        piece = (_uncommented(line) or "").rstrip()
        if not piece or (piece.endswith("&") and not piece[:-1].strip()):
            return None
        stop += 1
        if piece.lstrip().startswith("&"):
            piece = piece.lstrip()[1:]
        if not piece.endswith("&"):
            return Item((text + piece).strip(), label, stop)
        if stop == len(code):
            return None
        text, line = text + piece[:-1], _untabbed(code[stop])


def _untabbed(line: str) -> str:
    return line.expandtabs() if "\t" in line else line


def item_by_fparser(code: list[str], first: int, fixed: bool) -> Item:
    from fparser.common import readfortran
    from fparser.common.sourceinfo import FortranFormat

    lines = map(code.__getitem__, range(first, len(code)))
    reader = readfortran.FortranReaderBase(lines, FortranFormat(not fixed, False), False)
    reader.id, reader.exit_on_error = "", False
    item = Item("", "", 0)
    try:
        read = reader.get_source_item()
    except (readfortran.FortranReaderError, ValueError, AttributeError, IndexError):
        read, item.is_unreadable = None, True
    if isinstance(read, readfortran.Line):
        item.text = f"{read.name}: {read.line}" if read.name else read.line
        item.label = "" if read.label is None else str(read.label)
    item.stop = first + reader.linecount
    item.comments = [each.comment for each in reader.fifo_item]
    return item
