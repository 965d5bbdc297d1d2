"""Which of the given files defines a module. Files are only skimmed, and only when first needed."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Final

from depana.frontends.source.patterns import regex
from depana.frontends.source.text import SourceError, decode, read_bytes

_UNUSUAL: Final = (b"\0", b"\r", b"\f", b"\v", b"\x1a")  # what decoding changes in ASCII
_GAP: Final = r"(?:[ \t]|&[^\n]*\n[ \t]*&?|\n {5}\S)*"
_MODULE: Final = regex(rf"module{_GAP}([a-z][\w$]*)")
_SUBMODULE: Final = regex(r"submodule\s*\(\s*(\w+)[\s:\w]*\)\s*(\w+)")


def _names_in(path: str) -> set[str]:
    try:
        data = read_bytes(path)
        lower = data.lower()
        if b"module" not in lower and b"\0" not in data:
            return set()
        is_plain = data.isascii() and not any(each in data for each in _UNUSUAL)
        text = lower.decode() if is_plain else "\n".join(decode(data).lines).lower()
    except SourceError:
        return set()  # reading the file itself reports that
    names = {found[1] for found in _statements(_MODULE, "module", text)}
    return names | {f"{each[1]}:{each[2]}" for each in _statements(_SUBMODULE, "submodule", text)}


def _statements(pattern: re.Pattern[str], word: str, text: str) -> list[re.Match[str]]:
    """Where the word starts one. To find the word first is ten times as quick as one search."""
    matches: list[re.Match[str]] = []
    at = text.find(word)
    while at >= 0:
        start = at
        while start > 0 and text[start - 1] in " \t0123456789":
            start -= 1
        found = pattern.match(text, at) if start == 0 or text[start - 1] in ";\n" else None
        if found is not None:
            matches.append(found)
        at = text.find(word, at + 1 if found is None else found.end())
    return matches


class ModuleIndex:
    def __init__(self, paths: Sequence[str]) -> None:
        self._paths = paths
        self._files: dict[str, list[str]] | None = None

    def candidates(self, name: str) -> list[str]:
        """The files that seem to define a module, or a submodule named `ancestor:name`."""
        if self._files is None:
            self._files = {}
            distinct = {os.path.realpath(path): path for path in sorted(self._paths, reverse=True)}
            for path in sorted(distinct.values()):
                for defined in _names_in(path):
                    self._files.setdefault(defined, []).append(path)
        return self._files.get(name, [])


def nearest(user: str, paths: Sequence[str]) -> list[str]:
    """Those of `paths` whose folders are closest to that of `user`."""
    own = os.path.abspath(user).split(os.sep)[:-1]

    def distance(path: str) -> tuple[int, int]:
        folder = os.path.abspath(path).split(os.sep)[:-1]
        shared = len(list(takewhile(bool, map(operator.eq, own, folder))))
        return -shared, int(len(folder) > shared or len(own) > shared)

    least = min(map(distance, paths), default=None)
    return [path for path in paths if distance(path) == least]
