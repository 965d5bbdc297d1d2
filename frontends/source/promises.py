"""The promises about index arrays in the text of an `assume`, which no language has words for."""

from __future__ import annotations

import re
from typing import NamedTuple

from depana.frontends import ir
from depana.frontends.source.patterns import regex

ARRAY_PROPERTIES = {"injective": 1, "increasing": 1, "within": 3}  # with their numbers of arguments
_PROPERTY = regex(rf"\s*({'|'.join(ARRAY_PROPERTIES)})\s*\((.*)\)\s*", re.I | re.S)
_AND = regex(r"\.and\.|&&", re.I)
_OR = regex(r"\.or\.|\|\||\.n?eqv\.|\?", re.I)
_COMMA = regex(",")


class Promise(NamedTuple):
    """A property with the text of its arguments; or with no `name`, one plain condition."""

    name: str
    texts: list[str]


class PromiseError(ValueError):
    """A property is given the wrong arguments."""


def promises_in(text: str) -> list[Promise]:
    found: list[Promise] = []
    for part in _split(text, _AND) if len(_split(text, _OR)) == 1 else [text]:
        named = _PROPERTY.fullmatch(part)
        if named is None or not _is_balanced(named[2]):
            found.append(Promise("", [part]))
            continue
        name, arguments = named[1].lower(), _split(named[2], _COMMA)
        if len(arguments) != ARRAY_PROPERTIES[name] or not all(arguments):
            wanted = "an array and two bounds" if name == "within" else "one array"
            raise PromiseError(f"{name} takes {wanted}")
        found.append(Promise(name, arguments))
    return found if any(each.name for each in found) else [Promise("", [text])]


def as_condition(name: str, operands: list[ir.Expr]) -> ir.Expr:
    array, kind = operands[0], operands[0].type
    if isinstance(array, ir.Ref) and kind.kind is not ir.Kind.POINTER:
        last = array.path[-1] if array.path else None
        subscripts = last.subscripts if isinstance(last, ir.Index) else ()
        is_array = bool(subscripts) and all(_is_dense(each) for each in subscripts)
        rank = len(subscripts)
    else:
        is_array, rank = isinstance(array, ir.Ref | ir.Address), 1 + len(kind.row)
        kind = kind.target or ir.UNKNOWN
    if not is_array or any(each.kind is not ir.Kind.INTEGER for each in _types(kind, operands)):
        raise PromiseError(f"{name} is about an array of integers")
    if rank > 1 and name == "increasing":
        raise PromiseError("increasing is about an array of one dimension")
    return ir.Operation(name, tuple(operands), ir.LOGICAL)


def _types(element: ir.Type, operands: list[ir.Expr]) -> list[ir.Type]:
    return [element, *[each.type for each in operands[1:]]]


def _is_dense(subscript: ir.Expr | ir.Section) -> bool:
    return isinstance(subscript, ir.Section) and subscript.step is None


def _is_balanced(text: str) -> bool:
    depth = 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if depth < 0:
            return False
    return depth == 0


def _split(text: str, separator: re.Pattern[str]) -> list[str]:
    """At the separators that no bracket encloses."""
    parts, start = [], 0
    for found in separator.finditer(text):
        if _is_balanced(text[start : found.start()]):
            parts.append(text[start : found.start()].strip())
            start = found.end()
    return [*parts, text[start:].strip()]
