"""Digests of all that reading a file could look at, found without parsing it.

The text is skimmed for the names of includes and modules, whatever the conditions around them, and
every file that such a name could mean counts. A file's *own* print is of its text, its includes and
its settings. Its *whole* print adds the interfaces of the modules that it uses, and that those use.

Skimming can be outwitted by macros, so a reading is only cached if the print `covers` what it used.
"""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from hashlib import sha256
from typing import NamedTuple

from depana.driver.sources import SourceReader
from depana.frontends.flow.interprocedural.cycles import components
from depana.frontends.source import limits
from depana.frontends.source.text import SourceError, is_file

_OPENMP_SENTINEL = re.compile(rb"\$(?<=[!c*]\$)[\s&0-9]")
_OPENMP_START = re.compile(
    rb"_O(?<!\w_O)(?:P|PE|PEN|PENM)?\b"
)  # which a macro may paste to the rest
_SPLICE = re.compile(rb"\\[ \t]*\n")
_INCLUDE = re.compile(rb"""include(?:_next)?[\s(&]*(?=("[^"\n]*|'[^'\n]*|<[^>\n]*))""")
_COMPUTED_INCLUDE = re.compile(
    rb"""(?:(?:\#|%:|\*/)[ \t]*include(?:_next)?\b|__has_include\w*\s*\()[ \t]*+[^"<\n]"""
)
_INCLUDE_WORD = re.compile(rb"include\w*[\s(]*")
_USE = re.compile(rb"[\n;][ \t\d!$]*+use(?:\s*,\s*\w+)?[\s:&]*([a-z][\w$]*)")
_PARENT = re.compile(rb"submodule\s*\(\s*(\w+)[\s:]*(\w*)")


class _Skim(NamedTuple):
    stamp: object  # changes when the file does
    digest: str
    includes: set[str]
    modules: set[str]
    has_computed_include: bool
    names_openmp: bool = False


class Fingerprints:
    def __init__(self, paths: Sequence[str], reader: SourceReader) -> None:
        self._paths = paths
        self._reader = reader
        self._skim = cache(_skim)
        self._is_file: dict[str, bool] = {}
        self._with_includes = cache(self._find_includes)
        self._providers = cache(self._find_providers)
        self._seen: dict[str, str | None] = {}  # a digest of all that users of a file can see

    def own(self, path: str, checked: tuple[str, ...] | None = None) -> str | None:
        """None for a file that is not to be cached. `checked` replaces that of its settings."""
        language = self._reader.language(path)
        if language == "unknown":
            return None
        try:
            reader = self._reader
            settings = reader.settings(path) if checked is None else reader.flags(path, checked)
        except SourceError:
            return None
        skims = {name: self._skim(name) for name in self._with_includes(path)}
        if any(skim.has_computed_include for skim in skims.values()):
            return None
        # Some commands define this macro, and most files read the same either way.
        defines = tuple(each for each in settings.defines if not each.startswith("_OPENMP="))
        if not any(skim.names_openmp for skim in skims.values()) and "OPENMP" not in "".join(
            defines
        ):
            settings = replace(settings, defines=defines)
        contents = sorted((name, skim.digest) for name, skim in skims.items())
        return _digest(path, language, settings, contents)

    def places(self) -> list[str]:
        """Where reading could look for a file."""
        for path in self._paths:
            self._with_includes(path)
        return [*self._paths, *self._is_file]

    def _is_there(self, path: str) -> bool:
        if path not in self._is_file:
            self._is_file[path] = is_file(path)
        return self._is_file[path]

    def module_files(self) -> set[str]:
        """Those that some other file may use."""
        return {provider for path in self._paths for provider in self._providers(path)}

    def whole(self, path: str, own: str, interfaces: Mapping[str, str]) -> str | None:
        """`interfaces` has a digest for each of the `module_files` whose interface is known."""
        seen = self._seen

        def unseen(user: str) -> list[str]:
            return [each for each in self._providers(user) if each not in seen]

        for cycle in components(unseen(path), unseen):
            parts = [interfaces.get(each) for each in sorted(cycle)]
            outside = {each for user in cycle for each in self._providers(user)}.difference(cycle)
            parts += [seen[each] for each in sorted(outside)]
            seen.update(
                dict.fromkeys(cycle, None if None in parts else _digest(sorted(cycle), parts))
            )
        parts = [seen[each] for each in self._providers(path)]
        return None if None in parts else _digest(own, parts)

    def covers(self, path: str, uses: Sequence[str], absent: list[tuple[str, str]]) -> bool:
        """Given those of its outline."""
        skims = self._inputs(path)
        if not all(used in skims or os.path.normpath(used) in skims for used in uses):
            return False
        return all(
            any(
                name in (skim.modules if code == "missing-module" else skim.includes)
                for skim in skims.values()
            )
            for code, name in absent
        )

    def covers_includes(self, path: str, interface: str) -> bool:
        """Whether the own print is enough for the file's interface."""
        from depana.frontends.fortran.interfaces import includes_of

        includes, absent = includes_of(interface)
        names = self._with_includes(path)
        sought = {name for each in names for name in self._skim(each).includes}
        is_known = all(each in names or os.path.normpath(each) in names for each in includes)
        return is_known and sought.issuperset(absent)

    def is_current(self, path: str, with_modules: bool) -> bool:
        """Whether nothing was edited since it was skimmed."""
        names = self._inputs(path) if with_modules else self._with_includes(path)
        return all(_stamp(name) == self._skim(name).stamp for name in names)

    def is_all_current(self) -> bool:
        return all(_stamp(name) == self._skim(name).stamp for name in self._all_inputs)

    @cached_property
    def _all_inputs(self) -> set[str]:
        paths = [path for path in self._paths if self._reader.language(path) != "unknown"]
        return {name for path in paths for name in self._with_includes(path)}

    @cached_property
    def _candidates(self) -> Callable[[str], list[str]]:
        from depana.frontends.fortran.modules import ModuleIndex

        paths = [path for path in self._paths if self._reader.language(path) == "fortran"]
        return ModuleIndex(paths).candidates

    def _find_providers(self, path: str) -> list[str]:
        if self._reader.language(path) != "fortran":
            return []
        names = {name for each in self._with_includes(path) for name in self._skim(each).modules}
        return sorted({each for name in names for each in self._candidates(name)} - {path})

    def _inputs(self, path: str) -> dict[str, _Skim]:
        users, seen = [path], {path}
        for user in users:
            fresh = [each for each in self._providers(user) if each not in seen]
            seen.update(fresh)
            users.extend(fresh)
        return {each: self._skim(each) for user in users for each in self._with_includes(user)}

    def _find_includes(self, path: str) -> list[str]:
        try:
            settings = self._reader.flags(path)
        except SourceError:
            return [path]
        folders = [os.path.dirname(path), *settings.include_dirs, *settings.system_dirs]
        forced = settings.forced_includes
        found, seen = [path], {path}
        for includer in found:
            names = [*self._skim(includer).includes, *(forced if includer == path else ())]
            for candidate in _places(names, {os.path.dirname(includer), *folders}):
                if candidate not in seen and self._is_there(candidate):
                    seen.add(candidate)
                    found.append(candidate)
        return found


def _digest(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()


def _places(names: list[str], folders: set[str]) -> Iterator[str]:
    for name in {*names, *(name.replace("\\", "/") for name in names)}:
        for folder in folders:
            path = os.path.join(folder, name)
            yield (short := os.path.normpath(path))
            if ".." in path and os.path.realpath(path) != os.path.realpath(short):
                yield path


def _stamp(path: str) -> object:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


def _skim(path: str) -> _Skim:
    stamp = _stamp(path)
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            return _Skim(stamp, "special", set(), set(), False)
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        return _Skim(stamp, repr(error), set(), set(), False)
    digest = sha256(data).hexdigest() + os.path.realpath(path)
    # Without its zeros, UTF-16 is ASCII.
    text = data.replace(b"\0", b"")
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    text = _SPLICE.sub(b"", text)
    lower = b"\n" + text.lower()
    spans = [found.span(1) for found in _INCLUDE.finditer(lower)]
    # `lower` is one ahead of `text`, which leaves out the opening quote.
    includes = {text[start : end - 1].decode(errors="replace") for start, end in spans} - {""}
    modules = {name.decode() for name in _USE.findall(lower)}
    for ancestor, parent in _PARENT.findall(lower):
        modules |= {ancestor.decode(), f"{ancestor.decode()}:{parent.decode()}"}
    if "omp_lib.h" in includes:
        modules.add("omp_lib")
    names_openmp = b"OPENMP" in text or _OPENMP_SENTINEL.search(lower) is not None
    names_openmp = names_openmp or (b"_O" in text and _OPENMP_START.search(text) is not None)
    return _Skim(stamp, digest, includes, modules, _has_computed_include(text), names_openmp)


def _has_computed_include(text: bytes) -> bool:
    """Only the text around each `include` is searched, since the pattern is slow to fail."""
    start = 0
    for word in _INCLUDE_WORD.finditer(text):
        start = max(start, text.rfind(b"\n", start, word.start()))
        if _COMPUTED_INCLUDE.search(text, start, word.end() + 1):
            return True
        start = word.end()
    return False
