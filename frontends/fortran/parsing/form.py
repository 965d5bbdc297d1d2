"""Tells a file's source form, and the length of its fixed-form lines, from its text.

A line is *evidence* for one reading if the other cannot take it: `module m` in column 1 is no
fixed form, and `C     Sums` no free form. The suffix and column 72 decide where nothing else does.
If the two readings then differ, as for a `call f(x)` in column 1, the file *reads both ways*.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

from depana.frontends.fortran.parsing.grammar import is_plain, lower_case, without_strings
from depana.frontends.fortran.parsing.layout import fixed_layout
from depana.frontends.source.patterns import regex

STANDARD_WIDTH: Final = 72
ANY_WIDTH: Final = 1_000_000
_FIXED_SUFFIXES: Final = (".f", ".for", ".ftn", ".f77", ".fpp")
_FIXED_MARGIN: Final = regex(r"[ 0-9]{0,5}(?:\t|$)|[ 0-9]{5}")
_CONTINUATION: Final = regex(r" {5}[^ 0\t]| {0,5}\t[1-9]")
_ONLY_CONTINUES: Final = regex(r" {5}[^\w\s!]| {5}[1-9](?![0-9]*\s)")
_DEBUG_LINE: Final = regex(r"[dD](?:[ 0-9]{4}|\t)")
_SKIPPED: Final = regex(r"#\s*if\s+0\b")
_CONDITIONAL: Final = regex(r"#\s*(if|el|endif)")
_ENOUGH: Final = 50  # lines of evidence, where there is none against


class Form(NamedTuple):
    fixed: bool
    both_ways: int = 0  # a line that is a comment as the file is read, and code in free form


def form_of(path: str, lines: Sequence[str]) -> Form:
    for_fixed = for_free = both_ways = 0
    before = ""  # the last line of code
    for number, line in _fortran_lines(lines):
        code = _code(line)
        if not code.strip():
            continue
        is_open = before.endswith("&")
        if line[0] in "cC*":
            if is_open:
                before = before if line[0] == "*" or code[1:2] in " \t" else code
                continue
            if line[0] == "*" or not (code.endswith("&") or _is_statement(code)):
                for_fixed += 1
                continue
            for_free += code.lower() == "contains"
            both_ways = both_ways or number
        elif not (_FIXED_MARGIN.match(code) or _DEBUG_LINE.match(line)):
            for_free += 1
        elif is_open:
            # Text for both forms has an ampersand in column 73, and the next line's in column 6.
            is_aside = len(before) > STANDARD_WIDTH >= len(before[:-1].rstrip())
            is_code = len(before) > 6 and before[0] not in "cC"
            for_free += is_code and not (is_aside and _CONTINUATION.match(line))
        elif _ONLY_CONTINUES.match(line):
            for_fixed += 1
        elif _CONTINUATION.match(line) and _is_statement(code) and _is_statement(before):
            for_free += not _reads(before + code[6:])
        before = code
        if for_fixed + for_free >= _ENOUGH and not (for_fixed and for_free):
            break
    if os.path.splitext(path)[1].lower() not in _FIXED_SUFFIXES:
        return Form(for_fixed > 0 and not for_free)
    return Form(for_fixed >= for_free, 0 if for_fixed or for_free else both_ways)


def _code(line: str) -> str:
    if "!" in line:
        line = line[: len(without_strings(line).partition("!")[0])]
    return line.rstrip()


def _is_statement(code: str) -> bool:
    return is_plain(lower_case(code.partition(";")[0]), False)


def _fortran_lines(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """With their numbers, but for the preprocessor's own lines, its comments, and `#if 0`."""
    skipped, in_directive, in_comment = 0, False, False
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if in_comment or text.startswith("/*"):
            in_comment = "*/" not in text
        elif in_directive or (text.startswith("#") and not line.startswith("     #")):
            in_directive = text.endswith("\\")
            in_comment = text.rfind("/*") > text.rfind("*/")
            found = _CONDITIONAL.match(text)
            if not skipped:
                skipped = int(_SKIPPED.match(text) is not None)
            elif found and (found[1] != "el" or skipped == 1):
                skipped += 1 if found[1] == "if" else -1
        elif not skipped:
            yield number, line


def has_long_lines(lines: Sequence[str]) -> bool:
    """Whether fixed-form statements make sense only with what stands past column 72."""
    long = (line for line in lines if len(line) + 5 * ("\t" in line) > STANDARD_WIDTH)
    if all(line[0] in "cC*!" and line[1] != "$" for line in long):
        return False
    code = [line for _, line in _fortran_lines(lines)]
    whole = _statements(code, ANY_WIDTH)
    for_long = for_short = 0
    for row, cut in _statements(code, STANDARD_WIDTH).items():
        if cut != whole.get(row, cut):
            reads_cut, reads_whole = _reads(cut), _reads(whole[row])
            for_long += reads_whole and not reads_cut
            for_short += reads_cut and not reads_whole
            if for_long + for_short >= _ENOUGH:
                break
    return for_long > for_short


def _statements(lines: Sequence[str], width: int) -> dict[int, str]:
    """By their first rows."""
    layout = fixed_layout(lines, width)
    found: dict[int, str] = {}
    first = -1
    for row, line in zip(layout.rows, layout.code, strict=True):
        first = first if line[5:6] == "&" else row
        found[first] = _code(found.get(first, "") + line[6:])
    return found


def _reads(text: str) -> bool:
    last = text[without_strings(text).rfind(";") + 1 :]
    return is_plain(lower_case(last).strip(), True)
