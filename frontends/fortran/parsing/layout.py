"""Lines as saved to lines that can be joined: comments dropped, directives set aside, tab format
and the columns of fixed form dealt with. A *row* is a position in the list of lines given."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Final

from depana.frontends.fortran.parsing.grammar import without_strings
from depana.frontends.source.patterns import regex

_FIXED_DIRECTIVE: Final = regex(r"[c*!]\$(omp|acc)(.?)(.*)", re.IGNORECASE)
_FREE_DIRECTIVE: Final = regex(r"!\$(omp|acc|depana)(\w?)(\s*&)?(.*)", re.IGNORECASE)
_FIXED_OWN: Final = regex(r"(?:[c*]|\s*!)\$(depana)\b\s*([&+]?)(.*)", re.IGNORECASE)
_FIXED_CONDITIONAL: Final = regex(r"[c*!]\$(?=[ 0-9]{3}|[ 0-9]*\t)|d(?=[ 0-9]{4}|\t)", re.I)
_TAB_FORMAT: Final = regex(r"([ 0-9]{0,5})\t([1-9]?)")
_LABEL_FIELD: Final = regex(r"[ 0-9]*")
_SEQUENCE_FIELD: Final = regex(r"&|[\w\s]{0,8}|[\w\s][\w\s.#/-]{3,5}[0-9]{2}")
_WORD_AT_EDGE: Final = regex(r"\w[a-z0-9]{1,4}", re.IGNORECASE)


class Layout:
    def __init__(self) -> None:
        self.code: list[str] = []
        self.rows: list[int] = []  # of each line of code
        self.conditional: set[int] = set()  # rows that only some builds compile
        self.directives: list[tuple[int, str]] = []  # first row, and text
        self.overlong: list[int] = []  # rows whose code runs past the last column
        self.misplaced: set[int] = set()  # rows with code where only a label may be

    def awaits_continuation(self) -> bool:
        """Whether the last directive ends in an ampersand, with no code since."""
        row, text = self.directives[-1] if self.directives else (0, "")
        return text.endswith("&") and not (self.rows and self.rows[-1] > row)

    def add_directive(self, row: int, family: str, text: str, continues: bool) -> None:
        """`continues`: the line has a continuation mark, and `text` is what follows that."""
        family = family.lower()
        text = text.partition("!")[0].rstrip().lower()
        if not text and not continues:  # a comment line
            return
        awaited = self.awaits_continuation()
        start, seam = family, " "
        if (continues or awaited) and self.directives and self.directives[-1][1].startswith(family):
            row, start = self.directives.pop()
            start = start.removesuffix("&")
            # A name or a number may be split: between two ampersands, or anywhere in fixed form.
            if continues and (awaited or start.count("(") > start.count(")")):
                seam = ""
        self.directives.append((row, start + seam + text))


def free_layout(lines: Sequence[str], has_openmp: bool = False) -> Layout:
    layout = Layout()
    for row, line in enumerate(lines):
        stripped = line.lstrip()
        if not stripped:
            continue
        if stripped[0] == "!":
            if not stripped.startswith("!$"):
                continue
            directive = _FREE_DIRECTIVE.match(stripped)
            if directive and (not directive[2] or layout.awaits_continuation()):
                text = stripped[directive.end(1) :] if directive[2] else directive[4]
                marked = bool(directive[3]) and not directive[2]
                layout.add_directive(row, directive[1], text, marked)
            if stripped[2:3] not in (" ", "\t", "&"):
                continue
            line = line.replace("!$", "  ", 1)
            if not has_openmp:
                layout.conditional.add(row)
        # The reader takes an ampersand in column 2 for a continuation mark, even in a string.
        layout.code.append("  " + line if line[1:2] == "&" else line)
        layout.rows.append(row)
    return layout


def fixed_layout(lines: Sequence[str], width: int, has_openmp: bool = False) -> Layout:
    layout = Layout()
    for row, line in enumerate(lines):
        if not line:
            continue
        first = line[0]
        if first in "*Cc!Dd":
            if first not in "Dd" and line[1:2] != "$":
                continue
            sentinel = _FIXED_CONDITIONAL.match(line)
            if sentinel:
                line = " " * sentinel.end() + line[sentinel.end() :]
                if first in "Dd" or not has_openmp:
                    layout.conditional.add(row)
            elif first not in "Dd":
                _fixed_comment(layout, row, line, width)
                continue
        _fixed_code(layout, row, line, width)
    return layout


def _fixed_comment(layout: Layout, row: int, line: str, width: int) -> None:
    directive = _FIXED_OWN.match(line) or _FIXED_DIRECTIVE.match(line[:width])
    if directive:
        layout.add_directive(row, directive[1], directive[3], directive[2] not in " 0\t")


def _fixed_code(layout: Layout, row: int, line: str, width: int) -> None:
    if "\t" in line:
        tabbed = _TAB_FORMAT.match(line)
        if tabbed:
            line = tabbed[1].ljust(5) + (tabbed[2] or " ") + line[tabbed.end() :]
        line = line.replace("\t", " ")
    if "!" in line and line.lstrip()[0] == "!" and line.index("!") != 5:
        _fixed_comment(layout, row, line.lstrip() if "$depana" in line.lower() else "", width)
        return
    if len(line) > width and "!" not in without_strings(line[6:width]):
        if _is_code(line, width):
            layout.overlong.append(row)
        comment = line[width:].lstrip()
        line = line[:width] + (comment if comment.lower().startswith("!$depana") else "")
    if not line.startswith("      "):
        label, mark = line[:5], line[5:6]
        if not _LABEL_FIELD.fullmatch(label):
            layout.misplaced.add(row)
            line = "      " + line
        elif mark in " 0":
            line = label.replace(" ", "").rjust(5) + " " + line[6:]
        else:
            line = "     &" + line[6:]
    if line.strip():
        layout.code.append(line)
        layout.rows.append(row)


def _is_code(line: str, width: int) -> bool:
    """Whether what follows the last column looks like code, not a sequence number or comment."""
    tail = line[width:].partition("!")[0].rstrip()
    if not _SEQUENCE_FIELD.fullmatch(tail):
        return True
    return _WORD_AT_EDGE.fullmatch(line[width - 1] + tail) is not None
