"""One statement's text to its syntax.

Our parser reads nearly everything. What it declines goes to fparser2's statement classes, the
grammar of record, whose spelling of it our parser then reads. What is left costs only itself:
it becomes an "unread" statement, or a DO, IF or SELECT with an "unread" head, so blocks still nest.
"""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from itertools import accumulate
from typing import Final

from depana.frontends.fortran.parsing.declaration_parser import PREFIXES
from depana.frontends.fortran.parsing.expression_parser import TYPE_WORDS
from depana.frontends.fortran.parsing.statement_parser import RULES, parse_plain
from depana.frontends.fortran.parsing.syntax import Node, NotPlainError, Statement, TooDeepError
from depana.frontends.fortran.parsing.tokens import STRING
from depana.frontends.source.limits import EXPRESSION_DEPTH
from depana.frontends.source.patterns import regex

_STRINGS: Final = regex(f"({STRING})")
_FORMAT: Final = regex(r"\s*f\s*o\s*r\s*m\s*a\s*t\s*\(", re.IGNORECASE)
_HOLLERITH: Final = regex(STRING + r"|(?<=[(,/=*]) *([0-9]{1,4})h")
_CONSTRUCT: Final = regex(r"(?:([a-z][\w$]*):(?!:))?")
_KEYWORD: Final = regex("|".join(sorted({*RULES, *TYPE_WORDS}, key=len, reverse=True)))
_LENGTH: Final = regex(r"\*[0-9]+")
_PREFIX: Final = regex("|".join(sorted(PREFIXES | TYPE_WORDS)))
_HEADER: Final = regex(r"subroutine(?=[a-z])|function(?=[a-z][\w$]*\((?:\)|[a-z]))")
_LABEL_THEN_WORD: Final = regex(r"(do|assign)([0-9]+)(to(?=[^=]*$))?")
# To refuse a statement, fparser2 takes over ten times as long for each level of brackets.
_DEEPEST_FOR_FPARSER: Final = 2
_LONGEST_FOR_FPARSER: Final = 300

# What a statement without its blanks must look like to open or continue a block.
_SHAPES: Final = tuple(
    (kind, regex(pattern))
    for kind, pattern in (
        ("while", r"do([0-9]{0,5}),?(?:while\(|concurrent\(|[^=(]*=.*,|$)"),
        ("if", r"if\(.*then$"),
        ("elseif", r"elseif\("),
        ("selectcase", r"selectcase\("),
        ("selecttype", r"select(?:type|rank)\("),
        ("case", r"(?:case|typeis|classis|rank)\([^=]*$"),
        ("associate", r"associate\("),
        ("elsewhere", r"elsewhere\("),
    )
)


def lower_case(text: str) -> str:
    """`text` in lower case, but for its strings."""
    if "'" not in text and '"' not in text:
        return text.lower()
    pieces = _STRINGS.split(text)
    pieces[::2] = [piece.lower() for piece in pieces[::2]]
    return "".join(pieces)


def without_strings(text: str) -> str:
    """`text` with each string blanked out, keeping its length."""
    return _STRINGS.sub(lambda string: " " * len(string[0]), text)


def is_format(label: str, text: str) -> bool:
    """Whether this is a FORMAT, which may hold anything, and not an element of `format(:)`."""
    if not label or not _FORMAT.match(text):
        return False
    try:
        return parse_plain(_squeezed(lower_case(text))).kind != "assign"
    except (NotPlainError, TooDeepError):
        return True


@lru_cache(maxsize=1 << 13)
def parse(text: str, fixed: bool, starts_unit: bool = False) -> Statement:
    """`starts_unit`: a procedure may begin here, so `realfunctionf(x)` declares no array."""
    try:
        statement = _parse_ourselves(text, fixed, starts_unit)
        if statement is not None:
            return statement
        spelling = _spelling_of_record(text)
        if spelling is None:
            return unread(text, "a statement that could not be parsed")
        statement = _parse_ourselves(lower_case(spelling), False, starts_unit)
        return statement or unread(text, "a statement that is not modelled")
    except TooDeepError:
        return unread(text, f"an expression nested past the limit of {EXPRESSION_DEPTH} levels")


def is_plain(text: str, fixed: bool) -> bool:
    """Whether our own parser reads it, which is quick to find out."""
    try:
        return _parse_ourselves(text, fixed, False) is not None
    except TooDeepError:
        return False


def unread(text: str, reason: str) -> Statement:
    """The statement to stand for `text`. Its head is one "unread" node."""
    head = (Node("unread", reason, (), without_strings(text)),)
    construct, rest = _split_construct(_squeezed(text))
    statement = Statement("unread", "", head)
    for kind, shape in _SHAPES:
        found = shape.match(rest)
        if found:
            terminal = str(int(found[1])) if kind == "while" and found[1] else ""
            statement = Statement(kind, terminal, head)
            break
    statement.construct = construct
    return statement


def _parse_ourselves(text: str, fixed: bool, starts_unit: bool) -> Statement | None:
    statement = _attempt(text)
    if statement is not None and not (fixed and starts_unit and statement.kind == "declare"):
        return statement
    text = _quote_holleriths(text)
    if not fixed:
        return _attempt(text)
    construct, rest = _split_construct(_squeezed(text))
    prefix = construct + ":" if construct else ""
    return _attempt(prefix + _respaced(rest, starts_unit)) or statement


def _attempt(text: str) -> Statement | None:
    try:
        return parse_plain(text)
    except NotPlainError:
        return None


def _squeezed(text: str) -> str:
    pieces = _STRINGS.split(text)
    pieces[::2] = ["".join(piece.split()) for piece in pieces[::2]]
    return "".join(pieces)


def _split_construct(text: str) -> tuple[str, str]:
    found = _CONSTRUCT.match(text)
    return (found[1] or "", text[found.end() :]) if found else ("", text)


def _after_brackets(text: str, start: int) -> int:
    depth = 0
    for position, character in enumerate(without_strings(text)[start:], start + 1):
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return position
    return len(text)


def _respaced(text: str, starts_unit: bool) -> str:
    """Fixed-form text without blanks, with one put back after each keyword."""
    condition = ""
    if text.startswith("if(") and _attempt(text) is None:
        end = _after_brackets(text, 2)
        condition, text = text[:end], text[end:]
    plain = _attempt(text)
    if plain is not None and plain.kind in ("assign", "point"):
        return condition + text
    header = _respaced_header(text) if starts_unit else ""
    if header:
        return header
    found = _LABEL_THEN_WORD.match(text)
    if found:
        return f"{condition}{found[1]} {found[2]} {found[3] or ''} {text[found.end() :]}"
    found = _KEYWORD.match(text)
    if not found:
        return condition + text
    end = _after_selector(text, found.end()) if found[0] in TYPE_WORDS else found.end()
    rest = text[end:]
    if found[0] == "elseif":
        rest = rest.replace(")then", ")then ")
    return f"{condition}{text[:end]} {rest}"


def _after_selector(text: str, position: int) -> int:
    """The position after the `*8`, `*(*)` or `(8)` of a type, if one is at `position`."""
    length = _LENGTH.match(text, position)
    if length:
        return length.end()
    if text.startswith(("(", "*("), position):
        return _after_brackets(text, text.index("(", position))
    return position


def _respaced_header(text: str) -> str:
    words: list[str] = []
    while True:
        header = _HEADER.match(text)
        if header:
            return " ".join([*words, header[0], text[header.end() :]])
        prefix = _PREFIX.match(text)
        if not prefix or len(words) > len(PREFIXES):
            return ""
        end = _after_selector(text, prefix.end())
        words.append(text[:end])
        text = text[end:]


def _quote_holleriths(text: str) -> str:
    """`4habcd` as a string. Its letters do not matter to any dependence."""
    position = 0
    while found := _HOLLERITH.search(text, position):
        position = found.end()
        if found[1]:
            literal = f"'hollerith {len(text) - found.start()}'"
            text = text[: found.start()] + literal + text[found.end() + int(found[1]) :]
            position = found.start() + len(literal)
    return text


def _spelling_of_record(text: str) -> str | None:
    steps = [(each in "([") - (each in ")]") for each in without_strings(text)]
    if len(text) > _LONGEST_FOR_FPARSER or max(accumulate(steps), default=0) > _DEEPEST_FOR_FPARSER:
        return None
    from depana.frontends.fortran.parsing.fparser_rules import (
        parse_with_fparser,  # slow to import, and seldom needed
    )

    node = parse_with_fparser(text)
    spelling = "" if node is None else str(node)
    # Some of its classes pass over text that they do not know.
    is_whole = Counter(filter(str.isalnum, text.lower())) <= Counter(spelling.lower())
    return spelling if spelling and is_whole else None
