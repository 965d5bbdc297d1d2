"""Preprocessing Fortran: its comments, strings and columns are not C's."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from depana.frontends.source.preprocess.engine import Engine
from depana.frontends.source.preprocess.output import OutputLine
from depana.frontends.source.preprocess.replacement import traditional_text
from depana.frontends.source.preprocess.tokens import (
    BLANK,
    COMMENT,
    DIRECTIVE_TOKEN,
    NAME,
    OTHER,
    STRING,
    Inclusion,
    MacroUse,
    Token,
    cut,
)
from depana.frontends.source.settings import ReadSettings

_REMARK = "remark"  # a Fortran comment, or the sequence number of a card
_LINES = "lines"  # in which nothing is replaced
_CODE = re.compile(
    r"""
     (?P<name>[A-Za-z_]\w*)
    |(?P<blank>[ \t]+)
    |(?P<string>'[^']*'?|"[^"]*"?)
    |(?P<remark>!.*)
    |(?P<comment>/\*)
    |(?P<dotted>\.(?i:and|or|not|n?eqv|eq|ne|[lg][te]|true|false)\.)
    |(?P<other>\d+|.)
    """,
    re.VERBOSE,
)
_WORD = re.compile(r"[A-Za-z_]\w*")
_OPEN_STRING = re.compile(r"""['"].*&""")
_REPLACED = re.compile(
    r"""(?P<name>[A-Za-z_]\w*)|(?P<blank>[ \t]+)|(?P<string>'[^']*'|"[^"]*")"""
    r"|(?P<dotted>\.(?i:and|or|not|n?eqv|eq|ne|[lg][te]|true|false)\.)|(?P<other>\d+|.)"
)
_FREE_BREAK = re.compile(r"&[ \t]*\n\s*&?")
_FIXED_BREAK = re.compile(r"\n+(?:[ ]{5}[^ 0\n]|[ ]*\t[1-9])")
_MOST_NESTED = 20  # replacements of one macro inside each other, as in GCC
# What starts a line that is code after all: `!$omp`, `!$acc`, `!$ `.
_FREE_MARGIN = re.compile(r"[ \t]*!\$\w*")
_FIXED_MARGIN = re.compile(r"[cC*!]\$\w*|[ \d]{0,5}\t[1-9]?|[ \d]{5}.")
_FIXED_COMMENT = re.compile(r"[cCdD*!](?!\$)|[ ]{0,4}!(?!\$)")
_CONTINUATION = re.compile(r"[ ]{5}[^ 0]|[ ]*\t[1-9]")


class FortranEngine(Engine):
    definition_pattern = DIRECTIVE_TOKEN

    def __init__(self, settings: ReadSettings, fixed: bool) -> None:
        super().__init__(settings)
        self.fixed = fixed
        self._is_traditional = True
        self.width = (settings.line_length or 72) if fixed and settings.line_length != 0 else None

    def continues(self, line: str) -> bool:
        if self._is_directive(line):
            return True
        return "!" not in line and not (self.fixed and _FIXED_COMMENT.match(line))

    def _is_directive(self, line: str) -> bool:
        return line.lstrip().startswith("#") and not (self.fixed and line.startswith("     #"))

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
        return self._with_operators(cut("".join(pieces), _REPLACED))

    def _one_line(self, argument: list[Token]) -> str:
        text = "".join(token.value for token in argument if token.type != _REMARK)
        return (_FIXED_BREAK if self.fixed else _FREE_BREAK).sub("", text).replace("\n", " ")

    def _with_operators(self, tokens: list[Token]) -> list[Token]:
        """A macro may rename `.EQ.`. One such as `#define TRUE 1` is not meant for `.TRUE.`."""
        result: list[Token] = []
        for token in tokens:
            macro = self.macros.get(token.value[1:-1]) if token.type == "dotted" else None
            if macro and [each.type for each in macro.value] == [NAME]:
                name = token.respelt(macro.name, NAME)
                result += [token.respelt("."), name, token.respelt(".")]
            else:
                result.append(token)
        return result

    def finish_use(self, made: list[Token], name: Token, use: MacroUse) -> list[Token]:
        # Marks the line even where the macro leaves nothing.
        mark = name.respelt("", BLANK)
        mark.use = use
        return [mark, *made]

    def lines_of(self, file: Inclusion) -> Iterator[list[Token]]:
        text, start, quote = file.text, 0, ""
        depth, may_be_in_call = 0, False  # of a macro, whose arguments need their tokens
        while start < len(text):
            end = text.index("\n", start)
            line = text[start:end]
            if self._is_directive(line):
                tokens = _directive(file, start)
            elif (self.fixed and _FIXED_COMMENT.match(line)) or _is_remark(line, self.fixed):
                tokens = [Token(_REMARK, line, file, start), Token(BLANK, "\n", file, end)]
            elif not (self.fixed or quote or may_be_in_call) and self._is_plain(line):
                end = self._end_of_plain(text, end)
                tokens = [
                    Token(_LINES, text[start:end], file, start),
                    Token(BLANK, "\n", file, end),
                ]
            else:
                goes_on = not self.fixed or _CONTINUATION.match(line)
                tokens, quote = self._code(file, start, end, quote if goes_on else "")
                tokens = self._with_operators(tokens)
                values = [token.value for token in tokens]
                depth = max(0, depth + values.count("(") - values.count(")"))
                may_be_in_call = "&" in values or depth > 0
            yield tokens
            start = tokens[-1].start + 1

    def _end_of_plain(self, text: str, end: int) -> int:
        """Of the run of plain lines and remarks that goes on after a line's end."""
        while end + 1 < len(text):
            later = text.index("\n", end + 1)
            line = text[end + 1 : later]
            if not _is_remark(line, False) and (
                self._is_directive(line) or not self._is_plain(line)
            ):
                break
            end = later
        return end

    def _is_plain(self, line: str) -> bool:
        """Whether it can pass as one token: it names no macro, and leaves no string open."""
        if "/*" in line or "__" in line or line.lstrip().startswith("("):
            return False
        if "&" in line and _OPEN_STRING.search(line):
            return False
        return bool(self.macros.keys().isdisjoint(_WORD.findall(line)))

    def _code(self, file: Inclusion, start: int, end: int, quote: str) -> tuple[list[Token], str]:
        """The tokens of one line, and the quote of a string that goes on in the next."""
        text, tokens, at = file.text, [], start
        last = min(end, start + self.width) if self.width else end
        if margin := (_FIXED_MARGIN if self.fixed else _FREE_MARGIN).match(text, start, last):
            tokens.append(Token(OTHER, margin[0], file, start))
            at = margin.end()
        if quote:
            closing = text.find(quote, at, last)
            stop, quote = (last, quote) if closing < 0 else (closing + 1, "")
            tokens.append(Token(STRING, text[at:stop], file, at))
            at = stop
        while match := _CODE.match(text, at, last):
            kind, value, after = match.lastgroup or OTHER, match[0], match.end()
            if kind == STRING and (len(value) == 1 or value[-1] != value[0]):
                quote = value[0]
            elif kind == COMMENT and (closing := text.find("*/", after)) >= 0:
                # As in a traditional preprocessor, `a/**/b` gives `ab`.
                kind, value, after = BLANK, "", closing + 2
                if after > last:
                    last = end = text.index("\n", after)
            tokens.append(Token(OTHER if kind == COMMENT else kind, value, file, at))
            at = after
        if last < end:
            tokens.append(Token(_REMARK, text[last:end], file, last))
        tokens.append(Token(BLANK, "\n", file, end))
        return tokens, quote if self.fixed or text[start:end].rstrip().endswith("&") else ""

    def lines(self, tokens: list[Token]) -> Iterator[OutputLine]:
        line: list[Token] = []
        for token in tokens:
            if token.value != "\n":
                line.append(token)
                continue
            if len(line) == 1 and line[0].type == _LINES and line[0].use is None:
                yield from _unchanged_lines(line.pop())
                continue
            first = next((each for each in line if each.value.strip()), token)
            number, _, origin = first.location()
            expanded = any(each.use for each in line)
            # Expansion moves the columns, so what stood beyond the last one has to go.
            text = "".join(t.value for t in line if not (expanded and t.type == _REMARK))
            for card in self._cards(text) if expanded else [text]:
                if card.strip():
                    yield OutputLine(card, number, origin, expanded)
            line = []

    def _cards(self, text: str) -> list[str]:
        """A fixed-form line that has grown too long goes on in continuation lines."""
        if not self.width or self.width <= 6 or text[:1] in "cC*!":
            return [text]
        if (margin := _FIXED_MARGIN.match(text)) and "\t" in margin[0]:
            label, _, mark = margin[0].partition("\t")
            text = f"{label:5}{mark:1}{text[margin.end() :]}"
        text, room = text.rstrip(), self.width - 6
        rest = range(self.width, len(text), room)
        return [text[: self.width], *("     &" + text[at : at + room] for at in rest)]


def _unchanged_lines(token: Token) -> Iterator[OutputLine]:
    file, start = token.file, token.start
    for text in token.value.split("\n"):
        if text.strip():
            number = file.line_at(start)
            if file.included_at is None:
                yield OutputLine(text, number)
            else:
                yield OutputLine(text, file.included_at, (file.path, number))
        start += len(text) + 1


def _is_remark(line: str, fixed: bool) -> bool:
    code = line.lstrip()
    is_continuation = fixed and line.startswith("     !")
    return not code or (code[0] == "!" and code[1:2] != "$" and not is_continuation)


def _directive(file: Inclusion, start: int) -> list[Token]:
    tokens = []
    for match in DIRECTIVE_TOKEN.finditer(file.text, start):
        kind, value = match.lastgroup or OTHER, match[0]
        if kind == COMMENT:
            kind, value = BLANK, ""
        tokens.append(Token(kind, value, file, match.start()))
        if value == "\n":
            return tokens
    return [*tokens, Token(BLANK, "\n", file, len(file.text) - 1)]
