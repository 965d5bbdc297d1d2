"""DEC's STRUCTURE, RECORD and UNION, which are read as derived types.

`structure /cell/` defines the type `structure /cell/`, a name that no variable can have, and
`record /cell/ r` declares `r` of that type. A member is selected with a dot: `r.v` is `r%v`.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Final

from depana.frontends.fortran.parsing.tokens import STRING
from depana.frontends.source.patterns import regex

_OPERATORS: Final = "and|or|not|n?eqv|xor|eq|ne|[lg][te]|true|false"
# Each alternative but the last is passed over, so that a dot inside it is not looked at.
_DOTTED: Final = regex(
    rf"{STRING}|\.(?:{_OPERATORS})\.|[a-z][\w$]*|[0-9]+(?:\.(?!(?:{_OPERATORS})\.))?\w*"
    rf"|(?<=[\w$)]) ?\.(?!(?:{_OPERATORS})\.) ?([a-z][\w$]*)"
    rf"(?=(\.(?!(?:{_OPERATORS})\.))?)"
)


def type_name(structure: str) -> str:
    return f"structure /{structure}/"


def with_member_signs(text: str, members: Collection[str]) -> str:
    """`r.v` as `r%v`. In `a.b.c`, `.b.` is an operator unless `b` is one of `members`."""
    pieces: list[str] = []
    at = 0
    while found := _DOTTED.search(text, at):
        name, end = found[1], found.end()
        pieces.append(text[at : found.start()])
        if name and found[2] and name not in members:
            end += 1
            name = None
        pieces.append("%" + name if name else text[found.start() : end])
        at = end
    return "".join(pieces) + text[at:]
