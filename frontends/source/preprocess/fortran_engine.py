"""Preprocessing Fortran: macros are replaced as text, by the traditional rules."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from depana.frontends.source.preprocess.engine import Engine
from depana.frontends.source.preprocess.fortran_lines import REMARK, LineCutter
from depana.frontends.source.preprocess.replacement import traditional_text
from depana.frontends.source.preprocess.tokens import (
    BLANK,
    DIRECTIVE_TOKEN,
    Inclusion,
    MacroUse,
    Token,
    cut,
)
from depana.frontends.source.settings import ReadSettings

_REPLACED = re.compile(
    r"""(?P<name>[A-Za-z_]\w*)|(?P<blank>[ \t]+)|(?P<string>'[^']*'|"[^"]*")"""
    r"|(?P<dotted>\.(?i:and|or|not|n?eqv|eq|ne|[lg][te]|true|false)\.)|(?P<other>\d+|.)"
)
_FREE_BREAK = re.compile(r"&[ \t]*\n\s*&?")
_FIXED_BREAK = re.compile(r"\n+(?:[ ]{5}[^ 0\n]|[ ]*\t[1-9])")
_MOST_NESTED = 20  # replacements of one macro inside each other, as in GCC


class FortranEngine(Engine):
    definition_pattern = DIRECTIVE_TOKEN

    def __init__(self, settings: ReadSettings, fixed: bool) -> None:
        super().__init__(settings)
        self.fixed = fixed
        self._is_traditional = True
        self.width = (settings.line_length or 72) if fixed and settings.line_length != 0 else 0
        self._cutter = LineCutter(fixed, self.width, self.macros)

    def continues(self, line: str) -> bool:
        return self._cutter.continues(line)

    def lines_of(self, file: Inclusion) -> Iterator[list[Token]]:
        return self._cutter.lines_of(file)

    def expand_condition(self, tokens: list[Token]) -> list[Token]:
        self._is_traditional = False
        expanded = [token for token in self.expand_operand(tokens) if token.type != BLANK]
        self._is_traditional = True
        return expanded

    def may_expand(self, macro: Any, active: int) -> bool:
        """Arguments are not expanded first, so `F(F(1))` meets F inside its own replacement."""
        if not self._is_traditional or macro.arglist is None:
            return False
        return active < _MOST_NESTED and all(token.value != macro.name for token in macro.value)

    def replacement(self, macro: Any, arguments: list[list[Token]]) -> list[Token]:
        if not self._is_traditional:
            return super().replacement(macro, arguments)
        pieces = []
        for piece in traditional_text(macro, list(map(self._one_line, arguments))):
            self.spend(1 + len(piece) // 2)
            pieces.append(piece)
        return self._cutter.with_operators(cut("".join(pieces), _REPLACED))

    def _one_line(self, argument: list[Token]) -> str:
        text = "".join(token.value for token in argument if token.type != REMARK)
        return (_FIXED_BREAK if self.fixed else _FREE_BREAK).sub("", text).replace("\n", " ")

    def finish_use(self, made: list[Token], name: Token, use: MacroUse) -> list[Token]:
        # Marks the line even where the macro leaves nothing.
        mark = name.respelt("", BLANK)
        mark.use = use
        return [mark, *made]
