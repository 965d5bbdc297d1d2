"""Results in words, shared by the reports and the regression tools."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from depana.results import Dependence, FileReport, Loop, Reason, clause_needs

# What the source and the sink do.
_ACCESSES = {
    "flow": ("written", "read"),
    "anti": ("read", "overwritten"),
    "output": ("written", "overwritten"),
}
_VERBS = {
    "flow": ("wrote", "read"),
    "anti": ("read", "overwrite"),
    "output": ("wrote", "overwrite"),
}
_LONGEST_QUOTE = 160
_FEW_SYMBOLS = 6
_VARIABLE = re.compile(r"\w+((%|\.|->)\w+)?")


def printable(text: str) -> str:
    """`text` on one line, with terminal escapes and other invisible characters spelled out."""
    if text.isprintable():
        return text
    return "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    if 0xDC80 <= ord(character) <= 0xDCFF:  # a byte of a path that is not in the system's encoding
        return f"\\x{ord(character) - 0xDC00:x}"
    return " " if character == "\t" else character.encode("unicode_escape").decode()


def message_line(path: str, line: int, message: str) -> str:
    """In the form that editors follow. Line 0 stands for the whole file."""
    return printable(f"{path}:{line}: {message}" if line else f"{path}: {message}")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quote(file: FileReport, line: int) -> str:
    """That line of the source, or nothing for a report that was read back without its source."""
    if not 0 < line <= len(file.source_lines):
        return ""
    text = file.source_lines[line - 1].strip()
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def clauses(loop: Loop) -> list[str]:
    """As OpenMP spells them, one for each variable."""
    return [f"{opening}{item})" for opening, item in _clause_items(loop)]


def _clause_items(loop: Loop) -> Iterator[tuple[str, str]]:
    yield from (("private(", name) for name in loop.private)
    yield from (("firstprivate(", name) for name in loop.firstprivate)
    yield from (("lastprivate(", name) for name in loop.lastprivate)
    yield from (("lastprivate(conditional:", name) for name in loop.conditional_lastprivate)
    yield from (("linear(", f"{item.variable}:{item.step}") for item in loop.linear)
    yield from ((f"reduction({item.operator}:", item.variable) for item in loop.reductions)


def promises(loop: Loop) -> list[str]:
    """What it assumes, but for what its clauses say."""
    said = clause_needs(loop.firstprivate, loop.conditional_lastprivate)
    return [each for each in loop.assumes if each not in said]


def may_run_at_once(loop: Loop) -> bool:
    return loop.verdict in ("parallel", "conditional")


def provisos(loop: Loop) -> list[str]:
    """What running the iterations at once rests on, as phrases that can follow the verdict."""
    if not may_run_at_once(loop):
        return []
    lists: dict[str, list[str]] = {}
    for opening, item in _clause_items(loop):
        lists.setdefault(opening, []).append(item)
    needed = [f"{opening}{', '.join(items)})" for opening, items in lists.items()]
    return [
        *([f"with {' '.join(needed)}"] if needed else []),
        *([f"if {loop.condition}"] if loop.condition else []),
        *(f"assuming {assumption}" for assumption in promises(loop)),
        *([f"as called by {', '.join(loop.callers)}"] if loop.callers else []),
    ]


def verdict_in_full(loop: Loop) -> str:
    return f"{loop.verdict} {', '.join(provisos(loop))}".rstrip()


def rounding_note(loop: Loop) -> str | None:
    has_sums = any(item.operator in ("+", "-", "*") for item in loop.reductions)
    if may_run_at_once(loop) and has_sums and loop.rounds:
        return "reductions may reorder floating-point sums"
    return None


def cause(file: FileReport, reason: Reason) -> Dependence | None:
    return None if reason.dependence is None else file.dependences[reason.dependence]


def home(dependence: Dependence) -> str:
    """The loop to list it under: the one that carries it, or else the innermost around it."""
    return dependence.carrier or dependence.loops[-1]


def dependence_name(kind: str, variable: str, certainty: str) -> str:
    """Such as "an anti dependence on a"."""
    name = f"{kind} dependence on {variable}"
    if certainty != "exact":
        return f"a possible {name}"
    return f"{'a' if kind == 'flow' else 'an'} {name}"


def story(dependence: Dependence, loop: str) -> str:
    """Such as "a(i - 1) reads what a(i) wrote in an earlier iteration", of `loop`."""
    did, does = _VERBS[dependence.kind]
    does = f"{does}s" if dependence.certainty == "exact" else f"may {does}"
    is_within = dependence.directions[dependence.loops.index(loop)] == "="
    when = "the same" if is_within else "an earlier"
    return f"{dependence.sink.text} {does} what {dependence.source.text} {did} in {when} iteration"


def vector(entries: Iterable[str | int | None]) -> str:
    """Such as "(1, *)", where "*" is a distance that is not one constant."""
    return f"({', '.join('*' if entry is None else str(entry) for entry in entries)})"


def vectors(directions: Iterable[str], distances: Iterable[int | None]) -> str:
    return f"direction {vector(directions)}, distance {vector(distances)}"


def example(dependence: Dependence) -> str | None:
    """The witness, such as "written at i = 1 and read at i = 2, when n = 2"."""
    witness = dependence.witness
    if witness is None or not (witness.source and witness.sink):
        return None
    first, second = _ACCESSES[dependence.kind]
    text = f"{first} at {_values(witness.source)} and {second} at {_values(witness.sink)}"
    # The other symbols stand for whole expressions, such as the guards around the loop.
    names = [name for name in witness.symbols if _VARIABLE.fullmatch(name)][:_FEW_SYMBOLS]
    if not names:
        return text
    rest = ", ..." if len(names) < len(witness.symbols) else ""
    return f"{text}, when {_values({name: witness.symbols[name] for name in names})}{rest}"


def _values(values: Mapping[str, int]) -> str:
    return ", ".join(f"{name}={value}" for name, value in values.items())
