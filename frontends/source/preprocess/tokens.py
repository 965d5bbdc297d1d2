"""Preprocessing tokens that remember where they were written, and C's rules for cutting them."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import Final

from depana.frontends.records import mypyc_attr
from depana.frontends.source import limits

NAME: Final = "name"
NUMBER: Final = "number"
STRING: Final = "string"
CHARACTER: Final = "character"
BLANK: Final = "blank"
COMMENT: Final = "comment"
OTHER: Final = "other"
PRAGMA: Final = "pragma"

_LITERALS = r"""
     (?P<string>(?:u8|[uUL])?"(?:[^"\\\n]|\\.)*+")
    |(?P<character>(?:u8|[uUL])?'(?:[^'\\\n]|\\.)*+')
    |(?P<name>(?:[^\W\d]|\$)[\w$]*)
    |(?P<blank>[ \t]+|\n)
    |(?P<number>\.?\d(?:[eEpP][+-]|'?\w|\.)*+)
"""
# A quote that is never closed takes the rest of its line, as in `#error don't`.
_OPERATORS = r"""
    |(?P<other>\.\.\.|<<=|>>=|\+\+|--|->|&&|\|\||<<|>>|\#\#|[-+*/%&|^<>=!]=|["'][^\n]*|.)
"""
_BLOCK_COMMENT = r"/\*(?s:.*?)(?:\*/|\Z)"
C_TOKEN = re.compile(rf"{_LITERALS}|(?P<comment>{_BLOCK_COMMENT}|//[^\n]*){_OPERATORS}", re.X)
# In Fortran `//` joins strings, and a quote after a digit opens one.
DIRECTIVE_TOKEN = re.compile(
    _LITERALS.replace(r"'?\w", r"\w") + rf"|(?P<comment>{_BLOCK_COMMENT}){_OPERATORS}", re.X
)
_MERGING = re.compile(r"\w\w|\+\+|--|&&|/\*")


class Inclusion:
    """One inclusion of a file. `text` has its backslash-continued lines joined."""

    def __init__(
        self,
        path: str,
        lines: Sequence[str],
        continues: Callable[[str], bool] = lambda _: True,
        included_at: int | None = None,
        system: bool = False,
    ) -> None:
        self.path = path
        self.included_at = included_at  # a line of the user's file; None for that file itself
        self.system = system
        self.starts: list[int] = []
        pieces, offset, joined = [], 0, False
        for line in lines:
            self.starts.append(offset)
            joined = "\\" in line and line.rstrip().endswith("\\") and (joined or continues(line))
            piece = line.rstrip()[:-1] if joined else line + "\n"
            pieces.append(piece)
            offset += len(piece)
        self.text = "".join(pieces) + "\n" * joined

    def line_at(self, offset: int) -> int:
        return max(1, bisect_right(self.starts, offset))


@mypyc_attr(acyclic=True)
class MacroUse:
    """The stretch of a file that names a macro and its arguments."""

    def __init__(self, file: Inclusion, start: int, end: int) -> None:
        self.file = file
        self.start = start
        self.end = end


@mypyc_attr(acyclic=True)
class Token:
    """`type`, `value`, `lineno` and `source` are what pcpp works with."""

    __slots__ = ("file", "lineno", "source", "start", "type", "use", "value")

    def __init__(self, kind: str, value: str, file: Inclusion, start: int) -> None:
        self.type: str | None = kind
        self.value = value
        self.file = file
        self.start = start
        self.use: MacroUse | None = None  # the outermost macro that produced it
        self.lineno = 0
        self.source = ""

    def __copy__(self) -> Token:
        return self.respelt(self.value, self.type or OTHER)

    def respelt(self, value: str, kind: str = OTHER) -> Token:
        """Another token at the same place."""
        twin = Token(kind, value, self.file, self.start)
        twin.use = self.use
        return twin

    @property
    def is_written(self) -> bool:
        """It stands in the text at this point, if only as a macro's argument."""
        use = self.use
        return use is None or (use.file is self.file and use.start < self.start < use.end)

    def position(self) -> tuple[Inclusion, int]:
        if self.use is None or self.is_written:
            return self.file, self.start
        return self.use.file, self.use.start

    def location(self) -> tuple[int, int, tuple[str, int] | None]:
        """The line in the user's file, the column, and the included file and line if any."""
        file, offset = self.position()
        line = file.line_at(offset)
        column = offset - file.starts[line - 1] + 1 if file.starts else 1
        if file.included_at is None:
            return line, column, None
        return file.included_at, column, (file.path, line)

    @property
    def line(self) -> int:
        return self.location()[0]


NOWHERE = Inclusion("<command line>", (), included_at=0)


def cut(text: str, pattern: re.Pattern[str] = C_TOKEN) -> list[Token]:
    """The tokens of text that is in no file."""
    return [Token(m.lastgroup or OTHER, m[0], NOWHERE, 0) for m in pattern.finditer(text)]


def c_lines(file: Inclusion) -> Iterator[list[Token]]:
    """The tokens of each logical line, with comments as blanks."""
    line: list[Token] = []
    for match in C_TOKEN.finditer(file.text):
        kind, value = match.lastgroup or OTHER, match[0]
        if kind == COMMENT:
            if value[1] == "*" and not value.endswith("*/", 2):
                kind, value = OTHER, "/*"
            else:
                kind, value = BLANK, " "
        line.append(Token(kind, value, file, match.start()))
        if value == "\n" or len(line) > limits.TOKENS:
            yield line
            line = []
    if line:
        yield line


def significant(tokens: Sequence[Token]) -> list[Token]:
    return [token for token in tokens if token.type != BLANK]


def spelling(tokens: Sequence[Token]) -> str:
    """The text of tokens, with a blank between two that would otherwise read as one."""
    pieces = [" "]
    for token in tokens:
        merges = _MERGING.fullmatch(pieces[-1][-1:] + token.value[:1])
        pieces.append(" " + token.value if merges else token.value)
    return "".join(pieces).strip()
