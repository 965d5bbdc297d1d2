"""The files that an analysis is given: finding them, and reading each with its front end."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from depana.driver.discovery import Exclusions, FolderWalk, folders_upward
from depana.driver.errno_checks import checked_functions
from depana.frontends.flow.targets.choices import with_known_targets
from depana.frontends.ir import Diagnostic, SourceFile
from depana.frontends.source.dialect import in_dialect
from depana.frontends.source.limits import deep_recursion
from depana.frontends.source.settings import ReadSettings
from depana.frontends.source.text import SourceError
from depana.options import Options, UsageError

if TYPE_CHECKING:
    from depana.frontends.c.preprocessor import Headers
    from depana.frontends.fortran import FortranProject
    from depana.frontends.source.compile_commands import CompileCommands

PathLike = str | os.PathLike[str]

_FORTRAN = (
    *(".f", ".for", ".ftn", ".f77", ".fpp"),
    *(".f90", ".f95", ".f03", ".f08", ".f18", ".f23", ".cuf"),
)
_CPP = (".cc", ".cpp", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".cu")


class _FrontEnd(Protocol):
    def read(self, path: str, text: str | None = None) -> SourceFile: ...


def language_of(path: str) -> str:
    suffix = os.path.splitext(path)[1].lower()
    return "fortran" if suffix in _FORTRAN else "c" if suffix in (".c", ".h", ".i") else "unknown"


def find_sources(
    paths: Sequence[PathLike], exclude: Sequence[str] = (), built: Sequence[str] = ()
) -> list[str]:
    """The files as given, and the sources under each folder in order of name; each file once.

    `built` are the files that the build database lists.
    """
    found: dict[str, str] = {}
    exclusions = Exclusions(exclude)
    for given in dict.fromkeys(os.fspath(path) for path in paths):
        is_folder = os.path.isdir(given)
        inside = FolderWalk(given, _is_source).sources(exclusions, built) if is_folder else []
        for path in inside or [given]:
            found.setdefault(os.path.realpath(path) if "\0" not in path else path, path)
    return list(found.values())


def _is_source(name: str) -> bool:
    """A header is analysed where it is included."""
    return language_of(name) != "unknown" and not name.lower().endswith((".h", ".i"))


class SourceReader:
    """Reads any of the given files. Fortran modules are found among all of them."""

    def __init__(self, paths: Sequence[str], options: Options, folders: Sequence[str] = ()) -> None:
        if options.form not in (None, "fixed", "free"):
            raise UsageError(f"the source form is 'fixed' or 'free', not {options.form!r}")
        self._paths = paths
        self._settings = ReadSettings(
            tuple(map(os.fspath, options.include_dirs)),
            tuple(options.defines),
            options.form,
            options.line_length,
        )
        self._build = build_database(options.compile_commands, folders) or _outer_database(paths)
        self._is_program = options.whole_program
        self._searched: dict[str, list[str]] = {}
        self._lowered: dict[str, SourceFile] = {}  # those that a search has found
        self._flags = tuple(options.compiler_flags)
        self._known: dict[str, ReadSettings] = {}
        self._fortran: FortranProject | None = None
        self._headers: Headers = {}
        self.stored_interface: Callable[[str], str | None] = lambda _: None

    def database_path(self) -> str | None:
        return None if self._build is None else self._build.path

    def language(self, path: str) -> str:
        """A file of no known suffix is Fortran if its source form was given."""
        language = language_of(path)
        is_other = language == "unknown" and not path.lower().endswith(_CPP)
        return (
            "fortran" if is_other and self._settings.form and not os.path.isdir(path) else language
        )

    def settings(self, path: str) -> ReadSettings:
        """Raises a `SourceError` if the build's command for the file cannot be used."""
        return self.flags(path, self.checked if self.language(path) == "c" else ())

    def flags(self, path: str, checked: tuple[str, ...] = ()) -> ReadSettings:
        """Its settings if those were the `checked` functions."""
        if path not in self._known:
            self._known[path] = self._find_settings(path)
        return replace(self._known[path], checked=checked) if checked else self._known[path]

    @cached_property
    def checked(self) -> tuple[str, ...]:
        """The C functions after which `errno` is read. Whoever knows them may set this."""
        return checked_functions(self.c_paths(), lambda *given: self.with_checked(*given).checked)

    def c_paths(self) -> list[str]:
        return [each for each in self._paths if self.language(each) == "c"]

    def with_checked(self, path: str, checked: tuple[str, ...]) -> SourceFile:
        try:
            settings = self.flags(path, checked)
        except SourceError:
            return SourceFile(path, "c", (), ())
        return self._front_end("c", settings).read(path)

    def _find_settings(self, path: str) -> ReadSettings:
        build = self._build
        if build is None and not self._flags:
            return self._settings
        if build is None:
            from depana.frontends.source.flags import settings_from

            return settings_from((), "", self._settings, self._flags)
        settings = build.settings_for(path, self._settings, self._flags)
        if path in self._paths[:1] and not any(map(build.lists, self._paths)):
            message = (
                f"{build.path} has a command for none of the given files, so they are read "
                "without the build's flags; was it written in another folder?"
            )
            return replace(settings, warnings=(*settings.warnings, message))
        return settings

    def read(self, path: str, text: str | None = None, language: str | None = None) -> SourceFile:
        def search(word: str) -> list[SourceFile]:
            return [self._found(each) for each in self._mentioning(word) if each != path]

        source = self._read(path, text, language or self.language(path))
        with deep_recursion():
            return with_known_targets(source, search if self._is_program else None)

    def _mentioning(self, word: str) -> list[str]:
        if word not in self._searched:
            self._searched[word] = [each for each in self._paths if self._mentions(each, word)]
        return self._searched[word]

    def _mentions(self, path: str, word: str) -> bool:
        from depana.driver.mentions import mentions

        try:
            return not word or mentions(path, word, self.settings(path))
        except SourceError:
            return True

    def _found(self, path: str) -> SourceFile:
        if path not in self._lowered:
            self._lowered[path] = self._read(path, None, self.language(path))
        return self._lowered[path]

    def _read(self, path: str, text: str | None, language: str) -> SourceFile:
        try:
            if language == "unknown":
                raise _not_a_source(path)
            settings = self.settings(path)
        except SourceError as error:
            return SourceFile(path, language, (), (), (error.diagnostic(),))
        source = self._front_end(language, settings).read(path, text)
        if settings.warnings:
            warnings = [Diagnostic("warning", 0, "build-flags", each) for each in settings.warnings]
            source = replace(source, diagnostics=(*warnings, *source.diagnostics))
        with deep_recursion():
            return in_dialect(source, settings.dialect)

    def interface(self, path: str) -> str:
        """What other files can see of one that has been read; "" if nothing."""
        if self._fortran is None or self.language(path) != "fortran":
            return ""
        with deep_recursion(), suppress(RecursionError):
            return self._fortran.interface(path)
        return ""

    def close(self) -> None:
        """Frees what the cycle collector may no longer look at."""
        if self._fortran is not None:
            self._fortran.forget()
        self._lowered.clear()
        self._headers.clear()

    def _front_end(self, language: str, settings: ReadSettings) -> _FrontEnd:
        if language == "c":
            from depana.frontends.c import CProject

            return CProject((), settings, self._headers)
        if self._fortran is None:
            from depana.frontends.fortran import FortranProject

            paths = [path for path in self._paths if self.language(path) == language]
            self._fortran = FortranProject(paths, self.settings)
            self._fortran.stored = self.stored_interface
        return self._fortran


def _outer_database(paths: Sequence[str]) -> CompileCommands | None:
    """That of a folder around the files, if it has a command for one of them."""
    for folder in folders_upward(paths[0]) if paths else ():
        with suppress(UsageError):
            build = build_database(None, [str(folder)])
            if build and any(map(build.lists, paths)):
                return build
    return None


def build_database(given: str | None, folders: Sequence[str]) -> CompileCommands | None:
    places = [os.path.join(folder, inner) for folder in folders for inner in ("", "build")]
    found = (os.path.join(place, "compile_commands.json") for place in places)
    path = given or next(filter(os.path.isfile, found), None)
    if path is None:
        return None
    from depana.frontends.source.compile_commands import CompileCommands

    try:
        return CompileCommands(path)
    except SourceError as error:
        where = f"{path}:{error.line}" if error.line else path
        raise UsageError(f"{where}: {error.message}") from error


def _not_a_source(path: str) -> SourceError:
    if os.path.isdir(path):
        if not os.access(path, os.R_OK | os.X_OK):
            return SourceError(0, "unreadable", "the folder cannot be read")
        return SourceError(
            0,
            "no-sources",
            "the folder holds no Fortran or C source, unless in what is passed over",
        )
    if not os.path.lexists(path):
        return SourceError(0, "missing", "there is no such file")
    if path.lower().endswith(_CPP):
        return SourceError(0, "c++", "this is C++; depana reads Fortran and C")
    message = "the suffix is not Fortran's or C's; for Fortran, give --form fixed or --form free"
    return SourceError(0, "unknown-language", message)
