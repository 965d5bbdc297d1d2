"""Fortran's lines to tokens, and back: its comments, strings and columns are not C's."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, Final

from depana.frontends.source.preprocess.output import OutputLine
from depana.frontends.source.preprocess.tokens import (
    BLANK,
    COMMENT,
    DIRECTIVE_TOKEN,
    NAME,
    OTHER,
    STRING,
    Inclusion,
    Token,
)

REMARK: Final = "remark"  # a Fortran comment, or the sequence number of a card
_LINES: Final = "lines"  # in which nothing is replaced
_CODE: Final = re.compile(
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
_OPEN_STRING: Final = re.compile(r"""['"].*&""")
# What starts a line that is code after all: `!$omp`, `!$acc`, `!$ `.
_FREE_MARGIN: Final = re.compile(r"[ \t]*!\$\w*")
_FIXED_MARGIN: Final = re.compile(r"[cC*!]\$\w*|[ \d]{0,5}\t[1-9]?|[ \d]{5}.")
_FIXED_COMMENT: Final = re.compile(r"[cCdD*!](?!\$)|[ ]{0,4}!(?!\$)")
_CONTINUATION: Final = re.compile(r"[ ]{5}[^ 0]|[ ]*\t[1-9]")


class LineCutter:
    """`width` is the last column, or 0. `macros` are pcpp's, which change while lines are cut."""

    def __init__(self, fixed: bool, width: int, macros: dict[str, Any]) -> None:
        self.fixed = fixed
        self.width = width
        self.macros = macros

    def continues(self, line: str) -> bool:
        if self._is_directive(line):
            return True
        return "!" not in line and not (self.fixed and _FIXED_COMMENT.match(line))

    def _is_directive(self, line: str) -> bool:
        return line.lstrip().startswith("#") and not (self.fixed and line.startswith("     #"))

    def with_operators(self, tokens: list[Token]) -> list[Token]:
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

    def lines_of(self, file: Inclusion) -> Iterator[list[Token]]:
        text, start, quote = file.text, 0, ""
        depth, may_be_in_call = 0, False  # of a macro, whose arguments need their tokens
        while start < len(text):
            end = text.index("\n", start)
            line = text[start:end]
            if self._is_directive(line):
                tokens = _directive(file, start)
            elif (self.fixed and _FIXED_COMMENT.match(line)) or _is_remark(line, self.fixed):
                tokens = [Token(REMARK, line, file, start), Token(BLANK, "\n", file, end)]
            elif not (self.fixed or quote or may_be_in_call) and self._is_plain(line):
                end = self._end_of_plain(text, end)
                tokens = [
                    Token(_LINES, text[start:end], file, start),
                    Token(BLANK, "\n", file, end),
                ]
            else:
                goes_on = not self.fixed or _CONTINUATION.match(line)
                tokens, quote = self._code(file, start, end, quote if goes_on else "")
                tokens = self.with_operators(tokens)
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
        start = 0
        while start < len(line):
            end = _end_of_name(line, start)
            if end > start and line[start:end] in self.macros:
                return False
            start = end + 1
        return True

    def _code(self, file: Inclusion, start: int, end: int, quote: str) -> tuple[list[Token], str]:
        """The tokens of one line, and the quote of a string that goes on in the next."""
        text, tokens, at = file.text, list[Token](), start
        last = min(end, start + self.width) if self.width else end
        if margin := (_FIXED_MARGIN if self.fixed else _FREE_MARGIN).match(text, start, last):
            tokens.append(Token(OTHER, margin[0], file, start))
            at = margin.end()
        if quote:
            closing = text.find(quote, at, last)
            stop, quote = (last, quote) if closing < 0 else (closing + 1, "")
            tokens.append(Token(STRING, text[at:stop], file, at))
            at = stop
        while at < last:
            kind, after = _usual_token(text, at, last)
            if after > at:
                tokens.append(Token(kind, text[at:after], file, at))
                at = after
                continue
            match = _CODE.match(text, at, last)
            assert match is not None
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
            tokens.append(Token(REMARK, text[last:end], file, last))
        tokens.append(Token(BLANK, "\n", file, end))
        return tokens, quote if self.fixed or text[start:end].rstrip().endswith("&") else ""


def _usual_token(text: str, start: int, last: int) -> tuple[str, int]:
    """Its kind and end, as `_CODE` has them. The end is `start` if that has to be asked."""
    code, end = ord(text[start]), start + 1
    if code == ord(" "):
        while end < last and ord(text[end]) in (ord(" "), ord("\t")):
            end += 1
        return BLANK, end
    if ord("(") <= code <= ord("-") or ord(":") <= code <= ord(">"):  # ( ) * + , - : ; < = >
        return OTHER, end
    return NAME, min(_end_of_name(text, start), last)


def _end_of_name(line: str, start: int) -> int:
    """`start`, if none begins there."""
    if not _is_letter(ord(line[start])):
        return start
    for end in range(start + 1, len(line)):
        code = ord(line[end])
        is_plain = _is_letter(code) or ord("0") <= code <= ord("9")
        if not (is_plain or (code > 127 and line[end].isalnum())):
            return end
    return len(line)


def _is_letter(code: int) -> bool:
    return ord("a") <= code <= ord("z") or ord("A") <= code <= ord("Z") or code == ord("_")


def _is_remark(line: str, fixed: bool) -> bool:
    code = line.lstrip()
    is_continuation = fixed and line.startswith("     !")
    return not code or (code[0] == "!" and code[1:2] != "$" and not is_continuation)


def _directive(file: Inclusion, start: int) -> list[Token]:
    tokens: list[Token] = []
    for match in DIRECTIVE_TOKEN.finditer(file.text, start):
        kind, value = match.lastgroup or OTHER, match[0]
        if kind == COMMENT:
            kind, value = BLANK, ""
        tokens.append(Token(kind, value, file, match.start()))
        if value == "\n":
            return tokens
    return [*tokens, Token(BLANK, "\n", file, len(file.text) - 1)]


def output_lines(tokens: list[Token], width: int) -> list[OutputLine]:
    found: list[OutputLine] = []
    line: list[Token] = []
    for token in tokens:
        if token.value != "\n":
            line.append(token)
            continue
        if len(line) == 1 and line[0].type == _LINES and line[0].use is None:
            _add_unchanged(line.pop(), found)
            continue
        first = next((each for each in line if each.value.strip()), token)
        number, _, origin = first.location()
        expanded = any(each.use is not None for each in line)
        # Expansion moves the columns, so what stood beyond the last one has to go.
        text = "".join([t.value for t in line if not (expanded and t.type == REMARK)])
        for card in _cards(text, width) if expanded else [text]:
            if card.strip():
                found.append(OutputLine(card, number, origin, expanded))
        line = []
    return found


def _cards(text: str, width: int) -> list[str]:
    """A fixed-form line that has grown too long goes on in continuation lines."""
    if width <= 6 or text[:1] in "cC*!":
        return [text]
    if (margin := _FIXED_MARGIN.match(text)) and "\t" in margin[0]:
        label, _, mark = margin[0].partition("\t")
        text = f"{label:5}{mark:1}{text[margin.end() :]}"
    text, room = text.rstrip(), width - 6
    rest = range(width, len(text), room)
    return [text[:width], *["     &" + text[at : at + room] for at in rest]]


def _add_unchanged(token: Token, found: list[OutputLine]) -> None:
    file, start = token.file, token.start
    number = file.line_at(start)
    for text in token.value.split("\n"):
        while number < len(file.starts) and file.starts[number] <= start:
            number += 1
        if text.strip():
            if file.included_at is None:
                found.append(OutputLine(text, number))
            else:
                found.append(OutputLine(text, file.included_at, (file.path, number)))
        start += len(text) + 1
