"""The tokens of one statement, whose text is lower case outside its strings."""

from __future__ import annotations

import re
from typing import Final

from depana.frontends.fortran.parsing.syntax import NotPlainError

STRING: Final = r"""'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*\""""
_TOKEN: Final = re.compile(
    r"([a-z][a-z0-9_$]*"
    r"|(?:[0-9]+(?:\.(?![a-z]+\.)[0-9]*)?|\.[0-9]+)(?:[edq][+-]?[0-9]+)?(?:_[a-z0-9_]+)?"
    r"|\.(?:true|false)\._[a-z0-9_]+|\.[a-z]+\.|\*\*|//|[=/<>]=|=>|" + STRING + r"|\S)"
)
_SPELLING: Final = {
    ".eq.": "==",
    ".ne.": "/=",
    ".lt.": "<",
    ".le.": "<=",
    ".gt.": ">",
    ".ge.": ">=",
    ".xor.": ".neqv.",
}


def is_name(token: str) -> bool:
    return token != "" and ord("a") <= ord(token[0]) <= ord("z")


def is_label(token: str) -> bool:
    return len(token) <= 9 and token.isascii() and token.isdigit()


def _token_end(text: str, start: int) -> int:
    """As `_TOKEN` has it, which is asked only of the less usual ones. `start` for a blank."""
    code, end = ord(text[start]), start + 1
    if ord("a") <= code <= ord("z"):
        while end < len(text) and _is_in_name(ord(text[end])):
            end += 1
        return end
    if code == ord(" "):
        return start
    if ord("%") <= code <= ord("-") and code != ord("'") and code != ord("*"):  # % & ( ) + , -
        return end
    following = ord(text[end]) if end < len(text) else 0
    if code == ord(":") or (code == ord("*") and following != code):
        return end
    if code == ord("=") and following != code and following != ord(">"):
        return end
    if ord("0") <= code <= ord("9") and not (_is_in_name(following) or following == ord(".")):
        return end
    found = _TOKEN.match(text, start)
    return start if found is None else found.end()


def _is_in_name(code: int) -> bool:
    is_alphanumeric = ord("a") <= code <= ord("z") or ord("0") <= code <= ord("9")
    return is_alphanumeric or code == ord("_") or code == ord("$")


class Tokens:
    """A position in the tokens of one statement. `token` is "" at the end."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._starts: list[int] = []
        self.tokens: list[str] = []
        start = 0
        while start < len(text):
            end = _token_end(text, start)
            if end > start:
                self._starts.append(start)
                self.tokens.append(text[start:end])
            start = max(end, start + 1)
        self.tokens += ["", "", ""]
        self.position = 0
        self.token: str = self.tokens[0]

    def take(self) -> str:
        token = self.token
        if not token:
            raise NotPlainError
        self.position += 1
        self.token = self.tokens[self.position]
        return token

    def peek(self, ahead: int = 1) -> str:
        return self.tokens[self.position + ahead]

    def accept(self, token: str) -> bool:
        if self.token != token:
            return False
        self.take()
        return True

    def expect(self, token: str) -> None:
        if self.take() != token:
            raise NotPlainError

    def accept_colons(self) -> bool:
        if self.token != ":" or self.peek() != ":":
            return False
        self.take()
        self.take()
        return True

    def name(self) -> str:
        if not is_name(self.token):
            raise NotPlainError
        return self.take()

    def optional_name(self) -> str:
        return self.take() if is_name(self.token) else ""

    def label(self) -> str:
        if not is_label(self.token):
            raise NotPlainError
        return str(int(self.take()))

    def operator(self) -> str:
        token = self.take()
        return _SPELLING.get(token, token)

    def since(self, start: int) -> str:
        last = self.position - 1
        if last < start:
            return ""
        return self._text[self._starts[start] : self._starts[last] + len(self.tokens[last])]

    def after_group(self, position: int) -> int:
        """The position after the bracket that closes the one at `position`."""
        depth = 0
        while True:
            token = self.tokens[position]
            position += 1
            if token == "(" or token == "[":
                depth += 1
            elif token == ")" or token == "]":
                depth -= 1
                if depth == 0:
                    return position
            elif not token:
                raise NotPlainError
