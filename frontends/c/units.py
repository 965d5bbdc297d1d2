"""Cuts a file into its declarations and functions, so that a bad one costs only itself."""

from __future__ import annotations

from depana.frontends.c.stream import Stream
from depana.frontends.records import dataclass

_LONG_TABLE = 2000  # tokens


@dataclass(frozen=True, slots=True)
class ExternalDeclaration:
    start: int
    stop: int
    body: int | None = None  # the opening brace of a function


def units(stream: Stream) -> list[ExternalDeclaration]:
    found: list[ExternalDeclaration] = []
    start = at = 0
    initialises = False
    old_style: int | None = None  # which unit may be the head of `f(a) int a; {`
    while at < len(stream.words):
        word, before, following = stream.words[at], stream.word(at - 1), stream.after(at)
        initialises |= word == "="
        if word == "(" and _is_name_list(stream, at) and stream.word(following).isidentifier():
            old_style = len(found)
        if word == "{" and not initialises and (at == start or before in (")", "]")):
            if at == start and old_style is not None and old_style < len(found):
                start = found[old_style].start
                del found[old_style:]
            following = following if at in stream.partner else len(stream.words)
            found.append(ExternalDeclaration(start, following, at))
            old_style = None
        elif word in (";", "}") or (word == "#pragma" and at == start):
            found.append(ExternalDeclaration(start, following))
        else:
            at = following
            continue
        start = at = following
        initialises = False
    if start < len(stream.words):
        found.append(ExternalDeclaration(start, len(stream.words)))
    return found


def without_tables(stream: Stream, unit: ExternalDeclaration) -> list[int]:
    """A unit's tokens, less the insides of a file's long initialisers, which bear on no loop."""
    if unit.body is not None or unit.stop - unit.start < _LONG_TABLE:
        return list(range(unit.start, unit.stop))
    kept, at = [], unit.start
    while at < unit.stop:
        kept.append(at)
        is_table = stream.word(at - 1) == "=" and stream.words[at] == "{" and at in stream.partner
        at = stream.partner[at] if is_table else at + 1
    return kept


def _is_name_list(stream: Stream, opener: int) -> bool:
    inside = stream.words[opener + 1 : stream.after(opener) - 1]
    return (
        stream.word(opener - 1) != "__typeof__"
        and all(word.isidentifier() for word in inside[::2])
        and all(word == "," for word in inside[1::2])
    )


def function_name(stream: Stream, unit: ExternalDeclaration) -> int | None:
    """The index of what looks like the name of a function that could not be parsed."""
    openers = (at for at in range(unit.start + 1, unit.body or 0) if stream.words[at] == "(")
    named = [at for at in openers if stream.words[at - 1].isidentifier()]
    last = next((at for at in named if stream.after(at) == unit.body), named[0] if named else None)
    return None if last is None else last - 1
