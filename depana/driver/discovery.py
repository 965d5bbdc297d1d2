"""Finding the sources under a folder.

A folder is *passed over* if it is hidden, a build tree or a virtual environment, or if git ignores
it. What a tool made there would count a loop twice, or is not the user's to change. A file is still
taken if it is named, if git tracks it in spite of a rule, or if the build database lists it. Only
an *exclusion*, a pattern of the user's, goes before the database.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from depana.frontends.source.text import SourceError, read_text
from depana.options import UsageError

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

    _Rules = tuple[tuple[str, GitIgnoreSpec], ...]  # with the folder of each, outermost first

_MADE_BY_TOOLS = frozenset(("CMakeFiles", "site-packages", "node_modules", "meson-private"))
_ENVIRONMENT_MARKS = frozenset(("pyvenv.cfg", "conda-meta", "CACHEDIR.TAG"))
_BUILD_MARKS = frozenset(
    ("CMakeCache.txt", "CMakeFiles", "build.ninja", "meson-private", "config.status")
)
_SOURCE_MARKS = frozenset(("CMakeLists.txt", "meson.build", "configure"))  # a build in place
_GIT_SECONDS = 20


def folders_upward(path: str) -> Iterator[str]:
    """The folder that is or holds `path`, then those around it, as far as its repository goes."""
    start = os.path.abspath(path)
    folder = start if os.path.isdir(start) else os.path.dirname(start)
    yield folder
    while not _is_repository(folder) and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
        yield folder


def _is_repository(folder: str) -> bool:
    return os.path.lexists(os.path.join(folder, ".git"))


class Exclusions:
    """Patterns as in .gitignore. One with a slash inside starts from a given or current folder."""

    def __init__(self, patterns: Sequence[str]) -> None:
        self._spec: GitIgnoreSpec | None = None
        if patterns:
            from pathspec import GitIgnoreSpec

            try:
                lines = [each[1:] if each.startswith("./") else each for each in patterns]
                self._spec = GitIgnoreSpec.from_lines(lines)
                self._anchored = GitIgnoreSpec.from_lines(filter(is_anchored, lines))
            except ValueError as error:
                raise UsageError(f"--exclude: {error}") from error

    def match(self, path: str, folder: str) -> bool:
        if self._spec is None:
            return False
        inside = self._spec.check_file(os.path.relpath(path, folder)).include
        if inside is not None:
            return inside
        return any(map(self._anchored.match_file, (os.path.relpath(path), os.path.abspath(path))))


def is_anchored(pattern: str) -> bool:
    return "/" in pattern.rstrip("/") and not pattern.lstrip("!").startswith("**/")


class FolderWalk:
    def __init__(self, folder: str, is_source: Callable[[str], bool]) -> None:
        self._folder = folder
        self._is_source = is_source

    def sources(self, exclusions: Exclusions, built: Sequence[str]) -> list[str]:
        """In order of name. A folder that cannot be listed is given too, for reading to report."""
        from pathlib import Path  # slow to import, and named files do without

        folder = self._folder
        unreadable: list[OSError] = []
        found = {*self._walk(unreadable), *self._listed(built)}
        kept = [path for path in found if not exclusions.match(path, folder)]
        kept.sort(key=lambda path: (Path(path).parent.parts, os.path.basename(path)))
        lost = [error.filename for error in unreadable]
        return kept + [path for path in lost if not exclusions.match(path + "/x", folder)]

    def _walk(self, unreadable: list[OSError]) -> Iterator[str]:
        inherited = {self._folder: self._outer_rules()}
        for root, folders, files in os.walk(self._folder, onerror=unreadable.append):
            rules, here = inherited.pop(root), os.path.abspath(root)
            if root != self._folder and _is_made_by_a_tool(here, {*folders, *files}):
                folders.clear()
                continue
            if ".gitignore" in files:
                rules += _read_rules(here, ".gitignore")
            folders[:] = [name for name in folders if self._is_wanted(here, name + "/", rules)]
            inherited.update({os.path.join(root, name): rules for name in folders})
            for name in filter(self._is_source, files):
                if self._is_wanted(here, name, rules):
                    yield os.path.join(root, name)

    def _is_wanted(self, folder: str, name: str, rules: _Rules) -> bool:
        path = os.path.join(folder, name)
        return not name.startswith(".") and (not _is_ignored(path, rules) or path in self._tracked)

    def _listed(self, built: Sequence[str]) -> Iterator[str]:
        """CMake's own files are its probes, and preprocessed copies of the sources."""
        from pathlib import Path

        real = os.path.realpath(self._folder)
        for path in map(Path, built):
            if path.is_relative_to(real) and self._is_source(path.name) and os.path.isfile(path):
                inside = path.relative_to(real)
                if "CMakeFiles" not in inside.parts:
                    yield os.path.join(self._folder, inside)

    def _outer_rules(self) -> _Rules:
        """Those of the repository around the folder, unless they ignore the folder itself."""
        own, *around = folders_upward(self._folder)
        top = around[-1] if around else own
        if not _is_repository(top):
            return ()
        rules = _read_rules(top, ".git/info/exclude")
        for folder in reversed(around):
            rules += _read_rules(folder, ".gitignore")
        return () if _is_ignored(f"{own}/", rules) else rules

    @cached_property
    def _tracked(self) -> frozenset[str]:
        """The files that git tracks although a rule ignores them, and the folders around them."""
        import subprocess
        from pathlib import Path

        # A repository's own configuration could name a program as its monitor.
        command = ["git", "-c", "core.fsmonitor=false", "ls-files", "-zci", "--exclude-standard"]
        try:
            run = subprocess.run(
                command, cwd=self._folder, capture_output=True, timeout=_GIT_SECONDS, check=True
            )
        except (OSError, subprocess.SubprocessError):
            return frozenset()
        top = Path(os.path.abspath(self._folder))
        files = [top / name for name in os.fsdecode(run.stdout).split("\0") if name]
        return frozenset([*map(str, files), *(f"{up}/" for file in files for up in file.parents)])


def _is_made_by_a_tool(folder: str, names: set[str]) -> bool:
    name = os.path.basename(folder)
    if name in _MADE_BY_TOOLS or names & _ENVIRONMENT_MARKS:
        return True
    has_database = name == "build" and "compile_commands.json" in names
    return (has_database or bool(names & _BUILD_MARKS)) and not names & _SOURCE_MARKS


def _read_rules(folder: str, name: str) -> _Rules:
    try:
        lines = read_text(os.path.join(folder, name)).lines
    except SourceError:
        return ()
    lines = tuple(line for line in lines if line.strip() and not line.startswith("#"))
    if not lines:
        return ()
    from pathspec import GitIgnoreSpec

    def is_valid(line: str) -> bool:
        try:
            GitIgnoreSpec.from_lines([line])
        except ValueError:  # git passes over it too
            return False
        return True

    return ((os.path.join(folder, ""), GitIgnoreSpec.from_lines(filter(is_valid, lines))),)


def _is_ignored(path: str, rules: _Rules) -> bool:
    for folder, spec in reversed(rules):
        verdict = spec.check_file(path[len(folder) :]).include
        if verdict is not None:
            return verdict
    return False
