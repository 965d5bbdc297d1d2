"""Which of a file's functions and variables other files can name, and which names escape."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from depana.frontends import ir
from depana.frontends.c import library
from depana.frontends.c.builder import FileFacts, Function, Meaning, Named
from depana.frontends.c.names import may_be_function
from depana.frontends.c.stream import Stream
from depana.frontends.c.types import CType, Form, StructOrUnion
from depana.frontends.c.units import ExternalDeclaration
from depana.frontends.source.preprocess.tokens import Token

_WORD = re.compile(r"[^\W\d]\w*")
_RUN_UNASKED = frozenset({"constructor", "destructor", "used", "interrupt", "signal", "section"})
_KEYWORDS = """
    NULL nullptr true false void char short int long float double signed unsigned sizeof
    const volatile struct union enum _Bool _Complex
"""
_NAME_NO_OBJECT = frozenset(_KEYWORDS.split())
# A name, a string, a compound literal, or a number other than 0 that is cast to a pointer.
_MAY_POINT = re.compile(r'(^| )[^\W\d]|"|\) \{|\* \) (?!0( |$))')
_GIVE_A_VALUE = frozenset(("=", "(", ")", ",", "{", "&", "*", "?", ":", "return"))
_PRAGMAS_OF_NAMES = ("weak", "redefine_extname", "omp declare reduction", "omp declare variant")
_GIVE_ONLY_DATA = frozenset(
    {*library.ALLOCATORS, *library.SIGNATURES, "realloc", "bsearch", "mmap"}
)
_HOLD_NAMES = frozenset({"__attribute__", "__attribute", "__declspec", "asm", "__asm", "__asm__"})


def names_in_extensions(tokens: list[Token]) -> set[str]:
    """Those in attributes and assembly, which are dropped before parsing, and those that an
    attribute such as `constructor` is given to."""
    found: set[str] = set()
    stream = Stream(tokens)
    for at, word in enumerate(stream.words):
        if word == "#pragma" and stream.tokens[at].value.startswith(_PRAGMAS_OF_NAMES):
            found.update(_WORD.findall(stream.tokens[at].value))
        if word not in _HOLD_NAMES and not (word == "[" and stream.word(at + 1) == "["):
            continue
        opener = at
        while stream.word(opener).isidentifier():
            opener += 1
        inside = _WORD.findall(" ".join(stream.words[at : stream.after(opener)]))
        found.update(inside)
        if "asm" in word or not _RUN_UNASKED.isdisjoint(each.strip("_") for each in inside):
            found.update(_declared_around(stream, at))
    return found


def _declared_around(stream: Stream, at: int) -> list[str]:
    first = last = at
    while stream.word(first - 1) not in ("", ";", "{", "}"):
        first -= 1
    while stream.word(last) not in ("", ";", "{", "}"):
        last += 1
    return stream.words[first:last]


def linkage(
    facts: FileFacts, units: list[ExternalDeclaration], names: dict[str, Meaning]
) -> ir.Linkage | None:
    """The initialisers of lasting variables are not lowered, so all that they name escapes."""
    if facts.is_incomplete:
        return None
    stream = facts.stream
    functions = {name: each.key for name, each in facts.declared if isinstance(each, Function)}
    functions |= {name: each.key for name, each in names.items() if isinstance(each, Function)}
    addressed = facts.addressed | _addressed(stream, functions)
    escaping = {
        word
        for at, word in enumerate(stream.words)
        if word in facts.defined and stream.word(at + 1) != "("
    }
    declared = {*names, *[name for name, _ in facts.declared]}
    for value, declarator in _lasting_initialisers(stream, units):
        escaping.update([stream.words[at] for at in value], declarator)
        for at in value:
            word = stream.words[at]
            if word in functions:
                addressed[word] = functions[word]
            elif word not in declared and _may_be_library_function(stream, at):
                addressed[word] = word
    keys = [each.key for each in names.values() if isinstance(each, Function)]
    keys += [each.variable.key for each in names.values() if isinstance(each, Named)]
    local = frozenset(key for key in keys if key.startswith(f"{facts.path}:"))
    escaping.update(facts.in_extensions, addressed)
    if facts.path.lower().endswith(".h"):  # any file that includes it can name them
        escaping, local = escaping | local, frozenset()
    has_other_code = bool(facts.undeclared) or facts.casts_number_to_function
    return ir.Linkage(
        local,
        frozenset(escaping),
        frozenset([*addressed.values(), *[""] * has_other_code]),
        calls_indirectly=facts.calls_indirectly,
        initial=tuple(facts.initial.items()),
        imported=frozenset(facts.imported - facts.exported),
        exported=frozenset(facts.exported),
        suppliers=frozenset(_suppliers(facts)),
    )


def _addressed(stream: Stream, functions: dict[str, str]) -> dict[str, str]:
    """Those that are named but not called, also in text that is not lowered."""
    return {
        word: functions[word]
        for at, word in enumerate(stream.words)
        if word in functions
        and stream.word(at + 1) in (",", ")", ";", "}", ":")
        and stream.word(at - 1) in _GIVE_A_VALUE
    }


def _may_be_library_function(stream: Stream, at: int) -> bool:
    is_member_or_tag = stream.word(at - 1) in (".", "->", "struct", "union", "enum")
    word = stream.words[at]
    return not is_member_or_tag and stream.word(at + 1) != "(" and may_be_function(word)


def _suppliers(facts: FileFacts) -> Iterator[str]:
    """The variables and functions in use from which a function's address may come."""
    mentions = Counter(facts.stream.words)
    for name, each in facts.declared:
        if mentions[name] < 2:
            continue
        if isinstance(each, Named):
            if each.variable.is_external and _leads_to_function(each.type):
                yield each.variable.key
        elif name not in facts.defined and name not in _GIVE_ONLY_DATA:
            pointees = [p.inner for p in each.type.parameters or () if p.form is Form.POINTER]
            filled = [p for p in pointees if p.form is not Form.FUNCTION and not p.const]
            if any(_leads_to_function(part) for part in (each.type.inner, *filled)):
                yield each.key


def _leads_to_function(ctype: CType) -> bool:
    """A `void *` may well hold a function's address, as that of `dlsym` does."""
    waiting, seen = [ctype], set[StructOrUnion]()
    while waiting:
        each = waiting.pop()
        if each.form is Form.FUNCTION or (each.target and each.target.form is Form.VOID):
            return True
        if each.target is not None:
            waiting.append(each.target)
        elif each.record is not None and each.record not in seen:
            seen.add(each.record)
            waiting += [field.type for field in each.record.fields.values()]
    return False


def _lasting_initialisers(
    stream: Stream, units: list[ExternalDeclaration]
) -> Iterator[tuple[list[int], list[str]]]:
    """For each that may give a pointer: where its names are, and those of its declarator."""
    for unit in units:
        if unit.body is None:
            yield from _initialisers(stream, unit.start, unit.stop)
            continue
        for at in range(unit.body, unit.stop):
            if stream.words[at] in ("static", "constexpr"):
                yield from _initialisers(stream, at, unit.stop)


def _initialisers(stream: Stream, at: int, stop: int) -> Iterator[tuple[list[int], list[str]]]:
    """Those from there to the end of the declaration, which is in no brackets."""
    while at < stop and stream.words[at] != ";":
        equals, at = at, stream.after(at)
        if stream.words[equals] == "=":
            while at < stop and stream.words[at] not in (",", ";"):
                at = stream.after(at)
            value = [k for k in range(equals + 1, at) if stream.word(k) not in _NAME_NO_OBJECT]
            if _MAY_POINT.search(" ".join([stream.word(k) for k in value])):
                named = [k for k in value if stream.word(k).isidentifier()]
                yield named, _declared_before(stream, equals)


def _declared_before(stream: Stream, equals: int) -> list[str]:
    """The names in the declarator that ends there."""
    first = equals
    while stream.word(first - 1) not in ("", ",", ";", "{", "}"):
        first = min(stream.partner.get(first - 1, first), first - 1)
    return [each for each in stream.words[first:equals] if each.isidentifier()]
