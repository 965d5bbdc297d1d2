"""A file to its statements' texts, through the preprocessor, INCLUDE and continuation lines."""

from __future__ import annotations

import os
import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.parsing.form import (
    ANY_WIDTH,
    STANDARD_WIDTH,
    Form,
    form_of,
    has_long_lines,
)
from depana.frontends.fortran.parsing.grammar import is_format, lower_case, without_strings
from depana.frontends.fortran.parsing.joining import Item, item_at
from depana.frontends.fortran.parsing.layout import Layout, fixed_layout, free_layout
from depana.frontends.fortran.parsing.syntax import Statement, missing_statement
from depana.frontends.libraries import messages
from depana.frontends.records import mypyc_attr
from depana.frontends.source import limits
from depana.frontends.source.missing import missing_include
from depana.frontends.source.patterns import regex
from depana.frontends.source.settings import ReadSettings
from depana.frontends.source.text import SourceError, is_file, read_text

_INCLUDE: Final = regex(r"""include\s*(?:'([^']*)'|"([^"]*)")""")
_LABEL: Final = regex(r"\s*([0-9]{1,5})\s")
_PREPROCESSOR_LINE: Final = regex(r"(?! {5}#)\s*#")
_BLANKS: Final = regex(r"\s{2,}")
_NOTHING: Final = Statement("nothing")


@mypyc_attr(acyclic=True)
class StatementLine:
    """A statement or a directive where it stands. `statement` is set when it has been parsed."""

    __slots__ = ("conditional", "doubt", "label", "last", "place", "statement", "text")

    def __init__(self, place: ir.Place, text: str, label: str = "") -> None:
        self.place = place
        self.text = text
        self.label = label
        self.last: int = place.line
        self.conditional = False  # only some builds compile it
        self.doubt = ""  # why the text may not be what a compiler sees
        self.statement: Statement = _NOTHING


def _is_preprocessed(path: str, lines: Sequence[str], settings: ReadSettings) -> bool:
    suffix = os.path.splitext(path)[1]
    if settings.preprocess is not None:
        return settings.preprocess
    if suffix != suffix.lower() or suffix == ".fpp":
        return True
    text = "\n".join(lines)
    if "#" in text and any(_PREPROCESSOR_LINE.match(line) for line in lines):
        return True
    names = [re.split(r"[=(]", definition)[0] for definition in settings.defines]
    return settings.defines_imply_preprocessing and any(name in text for name in names)


def _with_single_blanks(text: str) -> str:
    if text.isascii() and text.isprintable() and text == text.strip():
        return " ".join(text.split())  # the same, but quicker
    return _BLANKS.sub(" ", text)


def _missing(name: str) -> Statement:
    return missing_statement(missing_include(name))


class _Where:
    """The user's line for each row of a text."""

    def __init__(self, places: Sequence[ir.Place] = ()) -> None:
        self._places = places  # empty: the text is the user's own, row for row

    def place(self, row: int, serial: int, column: int) -> ir.Place:
        if not self._places:
            return ir.Place(row + 1, serial, column)
        known = self._places[row]
        return ir.Place(known.line, serial, column, known.origin, known.from_macro)

    def line(self, row: int) -> int:
        return self._places[row].line if self._places else row + 1


class Statements:
    def __init__(self, fixed: bool) -> None:
        self.fixed = fixed
        self.lines: list[StatementLine] = []
        self.diagnostics: list[ir.Diagnostic] = []
        self.includes: list[str] = []
        self.wrong_form = False  # lines that were taken as comments may be code
        self.preprocessed = False


class StatementReader(Statements):
    """The statements of one file. Raises SourceError past a limit."""

    def __init__(self, path: str, lines: Sequence[str], settings: ReadSettings) -> None:
        form = Form(settings.form == "fixed") if settings.form else form_of(path, lines)
        super().__init__(form.fixed)
        self._path = path
        self._settings = settings
        self._open: list[str] = [path]
        self._included_bytes = 0
        if form.both_ways:
            message = (
                "this is a comment in fixed form, as the file was read, but code in free form; "
                "give --form fixed or --form free"
            )
            self._warn(form.both_ways, "ambiguous-form", message)
        self.preprocessed = _is_preprocessed(path, lines, settings)
        if self.preprocessed:
            self._preprocess(lines)
        elif settings.preprocess is False:  # a compiler then passes over the directives
            self._read(["" if _PREPROCESSOR_LINE.match(line) else line for line in lines], _Where())
        else:
            self._read(lines, _Where())

    def _preprocess(self, lines: Sequence[str]) -> None:
        from depana.frontends.source.preprocess import (
            preprocess_fortran,  # most files start faster without
        )

        settings = replace(self._settings, form="fixed" if self.fixed else "free")
        if self.fixed and settings.line_length is None and has_long_lines(lines):
            self._settings = settings = replace(settings, line_length=ANY_WIDTH)
        result = preprocess_fortran(self._path, lines, settings)
        self.diagnostics += result.diagnostics
        self.includes += result.uses
        places = [ir.Place(at.line, 0, 1, at.origin, at.from_macro) for at in result.lines]
        self._read([at.text for at in result.lines], _Where(places))
        for at in result.missing:
            position = bisect_right(self.lines, at.line, key=lambda line: line.place.line)
            line = StatementLine(ir.Place(at.line, len(self.lines), 1, at.origin), "")
            line.statement = _missing(at.text)
            self.lines.insert(position, line)

    def _warn(self, line: int, code: str, message: str, absent: str = "") -> None:
        self.diagnostics.append(ir.Diagnostic("warning", line, code, message, absent))

    def _add(
        self, where: _Where, row: int, column: int, text: str, label: str = ""
    ) -> StatementLine:
        line = StatementLine(where.place(row, len(self.lines), column), text, label)
        self.lines.append(line)
        return line

    def _add_directive(self, where: _Where, row: int, text: str) -> None:
        line = self._add(where, row, 1, " ".join(text.split()))
        line.statement = Statement("directive", line.text)

    def _lay_out(self, lines: Sequence[str], where: _Where) -> Layout:
        # A build with OpenMP surely compiles the lines that have its sentinel.
        has_openmp = any(each.partition("=")[0] == "_OPENMP" for each in self._settings.defines)
        if not self.fixed:
            return free_layout(lines, has_openmp)
        width = self._settings.line_length
        if width is None:
            width = ANY_WIDTH if has_long_lines(lines) else STANDARD_WIDTH
        width = width or ANY_WIDTH
        layout = fixed_layout(lines, width, has_openmp)
        if layout.overlong:
            count = len(layout.overlong)
            others = f" (and on {count - 1} more lines)" if count > 1 else ""
            message = (
                f"code runs past column {width}{others} and was cut there, as a compiler does; "
                "give --line-length if it is compiled with longer lines"
            )
            self._warn(where.line(layout.overlong[0]), "long-line", message)
        if len(layout.misplaced) > 1:
            self.wrong_form = True
            message = "this does not look like fixed form; if it is free form, give --form free"
            self._warn(where.line(min(layout.misplaced)), "wrong-form", message)
        return layout

    def _read(self, lines: Sequence[str], where: _Where) -> None:
        layout = self._lay_out(lines, where)
        directives, first = layout.directives[::-1], 0
        while first < len(layout.code):
            while directives and directives[-1][0] < layout.rows[first]:
                self._add_directive(where, *directives.pop())
            item = item_at(layout.code, first, self.fixed)
            self._read_item(item, layout, where, first)
            first = item.stop
        for row, text in reversed(directives):
            self._add_directive(where, row, text)

    def _read_item(self, item: Item, layout: Layout, where: _Where, first: int) -> None:
        doubt = "a line that could not be read" if item.is_unreadable else ""
        rows = layout.rows[first : item.stop]
        for comment in item.comments or ():
            if comment[:9].lower() == "!$depana ":
                self._add_directive(where, rows[0], comment[2:].partition("!")[0].lower())
        code = layout.code[first]
        indent = code[6:] if self.fixed else code.lstrip(" \t0123456789")
        if item.text:
            text, label = item.text, item.label
        elif doubt or indent.lstrip()[:1] not in "!":
            text, label = code.strip(), ""
        else:
            found = _LABEL.match(code + " ")
            if not found:
                return
            text, label = "continue", str(int(found[1]))
        conditional = rows[0] in layout.conditional
        if layout.conditional and any((row in layout.conditional) != conditional for row in rows):
            conditional, doubt = False, "a statement that only some builds compile in full"
        if rows[0] in layout.misplaced:
            doubt = "code in the columns of the label"
        if is_format(label, text):
            return
        text = lower_case(_with_single_blanks(text) if len(rows) > 1 else text)
        start = len(self.lines)
        self._split(where, rows[0], len(code) - len(indent.lstrip()) + 1, text, label)
        for line in self.lines[start:]:
            line.conditional = line.conditional or conditional
            line.doubt = line.doubt or doubt
            line.last = max(line.last, where.line(rows[-1]))

    def _split(self, where: _Where, row: int, column: int, text: str, label: str) -> None:
        if ";" not in text:
            included = _INCLUDE.fullmatch(text) if text.startswith("include") else None
            if included:
                self._include(where, row, included[1] or included[2] or "")
            else:
                self._add(where, row, column, text, label)
            return
        start = 0
        for blanked in without_strings(text).split(";"):
            piece = text[start : start + len(blanked)]
            labelled = _LABEL.match(piece)
            if labelled:
                label, piece = str(int(labelled[1])), piece[labelled.end() :]
            if piece.strip():
                offset = start + len(blanked) - len(piece.lstrip())
                self._add(where, row, column + offset, piece.strip(), label)
                label = ""
            start += len(blanked) + 1

    def _find(self, name: str, origin: tuple[str, int] | None) -> str:
        folders = [os.path.dirname(origin[0])] if origin else []
        for folder in (*folders, os.path.dirname(self._path), *self._settings.include_dirs):
            path = os.path.normpath(os.path.join(folder, name))
            if is_file(path):
                return path
        return ""

    def _include(self, where: _Where, row: int, name: str) -> None:
        at = where.place(row, 0, 1)
        if name == "omp_lib.h":
            self._add(where, row, 1, "use omp_lib")
            return
        path = self._find(name, at.origin)
        if not path and name in messages.INCLUDES:
            self._add(where, row, 1, f"use {messages.INCLUDES[name]}")
            return
        try:
            if not path:
                raise SourceError(0, "", "it was not found; give its folder with -I")
            lines = read_text(path, may_be_empty=True).lines
        except SourceError as error:
            self._warn(at.line, "missing-include", f"cannot include {name}: {error.message}", name)
            self._add(where, row, 1, "").statement = _missing(name)
            return
        self.includes.append(path)
        self._included_bytes += sum(len(line) + 1 for line in lines)
        self._check_include_limits(at.line, path)
        self._open.append(path)
        places = [ir.Place(at.line, 0, 1, (path, number + 1)) for number in range(len(lines))]
        self._read(lines, _Where(places))
        self._open.pop()

    def _check_include_limits(self, line: int, path: str) -> None:
        if path in self._open:
            raise SourceError(line, "limit", f"{os.path.basename(path)} includes itself")
        for amount, limit, what in (
            (len(self._open), limits.INCLUDE_DEPTH, "levels of INCLUDE"),
            (len(self.includes), limits.INCLUDE_COUNT, "included files"),
            (self._included_bytes, limits.FILE_BYTES, "included bytes"),
        ):
            if amount > limit:
                raise SourceError(line, "limit", f"more than the limit of {limit} {what}")
