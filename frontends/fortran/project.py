"""The given Fortran files, each of which can be read alone, in any order, with the same result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Final

from depana.frontends import ir
from depana.frontends.fortran.interfaces import interface_of, statements_of
from depana.frontends.fortran.lowering.exception_flags import with_exception_flags
from depana.frontends.fortran.lowering.linkage import binding_labels
from depana.frontends.fortran.lowering.routines import Routines, used_modules
from depana.frontends.fortran.modules import ModuleIndex, nearest
from depana.frontends.fortran.parsing.source import StatementReader, Statements
from depana.frontends.fortran.parsing.units import ScopingUnit, UnitReader
from depana.frontends.fortran.semantics.builtin_modules import is_builtin_module
from depana.frontends.fortran.semantics.declarations import define
from depana.frontends.fortran.semantics.scope import MODULES, UnitScope
from depana.frontends.fortran.semantics.symbols import Scope, Surroundings
from depana.frontends.source import limits
from depana.frontends.source.settings import ReadSettings
from depana.frontends.source.text import SourceError, Text, read_text

# Of files that were parsed for their modules, and wait to be read themselves.
_MOST_WAITING_STATEMENTS: Final = 150_000


class _Behind:
    """What a module uses, at any depth: the files, and the candidates for each unavailable name."""

    def __init__(self, paths: list[str], unavailable: dict[str, list[str]]) -> None:
        self.paths = paths
        self.unavailable = unavailable


class _File:
    """A file sorted into units, with the scopes of its modules."""

    def __init__(self, project: FortranProject, path: str, source: Statements) -> None:
        settings = project.settings_of(path)
        reader = UnitReader(source)
        self.path = path
        self.fixed: bool = source.fixed
        self.units: list[ScopingUnit] = reader.units
        self.includes: list[str] = source.includes
        self.labels = binding_labels(source.lines)
        self.diagnostics: list[ir.Diagnostic] = source.diagnostics + reader.diagnostics
        self.modules: dict[str, ScopingUnit] = {
            u.name: u for u in self.units[::-1] if u.kind in MODULES
        }
        self.size = len(source.lines)
        self.source = source
        self._project = project
        self._surroundings = Surroundings(path, self.find_module, define, settings.dialect)
        self._scopes: dict[ScopingUnit, Scope | None] = {}
        self._providers: dict[str, list[_File]] = {}
        self._used: dict[str, list[str]] = {}
        self._behind: dict[str, _Behind | None] = {}

    def scope(self, unit: ScopingUnit) -> Scope | None:
        """None only while a submodule's own ancestors are being found."""
        if unit not in self._scopes:
            self._scopes[unit] = None
            head = unit.header.statement.head
            parent = self.find_module(head[0].value) if unit.kind == "submodule" else None
            self._scopes[unit] = UnitScope(unit, parent, self._surroundings)
        return self._scopes[unit]

    def providers(self, name: str) -> list[_File]:
        """The nearest files that define a module."""
        if name not in self._providers:
            found = [self] if name in self.modules else self._project.providers(name, self.path)
            self._providers[name] = found
        return self._providers[name]

    def used_by(self, name: str) -> list[str]:
        """The modules that one of its own names, in its procedures too."""
        if name not in self._used:
            module = self.modules[name]
            units = (module, *module.contained)
            self._used[name] = [other for unit in units for other, _ in used_modules(unit)]
        return self._used[name]

    def behind(self, name: str) -> _Behind | None:
        """Of one of its modules, found once for all users. None if they lead into a cycle."""
        if name not in self._behind:
            self._behind[name] = None
            paths: dict[str, None] = {}
            unavailable: dict[str, list[str]] = {}
            for other in reversed(self.used_by(name)):
                found = self.providers(other)
                inner = found[0].behind(other) if len(found) == 1 else _Behind([], {})
                if inner is None:
                    return None
                paths.update(dict.fromkeys(inner.paths))
                for provider in found:
                    paths.update(dict.fromkeys([provider.path, *provider.includes]))
                if len(found) != 1 and not is_builtin_module(other):
                    unavailable.setdefault(other, [each.path for each in found])
                for absent, candidates in inner.unavailable.items():
                    unavailable.setdefault(absent, candidates)
            self._behind[name] = _Behind(list(paths), unavailable)
        return self._behind[name]

    def forget(self) -> None:
        """Lets go of what is large. It may have waited out of the cycle collector's sight."""
        self.units, self.modules, self.source, self._scopes = [], {}, Statements(False), {}
        self._surroundings.release()

    def interface(self) -> str:
        dialect = self._surroundings.dialect
        return interface_of(self.source, self.units, dialect) if self.modules else ""

    def find_module(self, name: str) -> Scope | None:
        found = self.providers(name)
        return found[0].scope(found[0].modules[name]) if len(found) == 1 else None


class FortranProject:
    """A module is read with the settings of its own file, as it is compiled.

    `stored` gives the interface of a file that need not be read for it; "" if it has no module.
    """

    def __init__(
        self, paths: Sequence[str], settings: ReadSettings | Callable[[str], ReadSettings]
    ) -> None:
        self._settings = settings
        self._index = ModuleIndex(paths)
        self.stored: Callable[[str], str | None] = _nothing_stored
        self._interfaces: dict[str, str] = {}
        self._files: dict[str, _File | None] = {}  # as others see them
        self._waiting: dict[str, tuple[tuple[str, ...], _File]] = {}
        self._room = _MOST_WAITING_STATEMENTS

    def settings_of(self, path: str) -> ReadSettings:
        settings = self._settings
        return settings if isinstance(settings, ReadSettings) else settings(path)

    def read(self, path: str, text: str | None = None) -> ir.SourceFile:
        """Lowers one file, or `text` under its name. Bad input gives diagnostics."""
        lines: tuple[str, ...] = ()
        try:
            lines = (read_text(path) if text is None else Text.from_string(text)).lines
            with limits.deep_recursion():
                file = self._parsed(path, lines)
                if text is None:
                    self._interfaces[path] = file.interface()
                source = self._lower(file, lines)
                file.forget()
                return source
        except SourceError as error:
            fault = error.diagnostic()
        except RecursionError:
            self._files.clear()  # their scopes may be half made
            fault = ir.Diagnostic(
                "error", 0, "limit", "declarations depend on each other too deeply"
            )
        return ir.SourceFile(path, "fortran", lines, (), (fault,))

    def forget(self) -> None:
        """Lets go of the modules that other files have used."""
        for file in filter(None, self._files.values()):
            file.forget()
        self._files, self._interfaces, self._waiting = {}, {}, {}

    def providers(self, name: str, user: str) -> list[_File]:
        if name.startswith("iso_") and is_builtin_module(name):
            return []
        candidates = [path for path in self._index.candidates(name) if path != user]
        files = {path: self._file(path) for path in candidates}
        found = {path: file for path, file in files.items() if file and name in file.modules}
        return [found[path] for path in nearest(user, list(found))]

    def interface(self, path: str) -> str:
        """See `interfaces`. It is "" for a file that has no module, or cannot be read."""
        interface = self._interfaces.get(path)
        if interface is None:
            interface = self.stored(path)
        if interface is None:
            try:
                lines = read_text(path).lines
                file = self._parsed(path, lines)
            except SourceError:
                interface = ""  # reading the file itself reports that
            else:
                interface = file.interface()
                if file.size <= self._room:
                    self._waiting[path] = lines, file
                    self._room -= file.size
        self._interfaces[path] = interface
        return interface

    def _parsed(self, path: str, lines: tuple[str, ...]) -> _File:
        if path in self._waiting:
            earlier, file = self._waiting.pop(path)
            self._room += file.size
            if earlier == lines:
                return file
        return _File(self, path, StatementReader(path, lines, self.settings_of(path)))

    def _file(self, path: str) -> _File | None:
        if path not in self._files:
            interface = self.interface(path)
            self._files[path] = _File(self, path, statements_of(interface)) if interface else None
        return self._files[path]

    def _lower(self, file: _File, lines: tuple[str, ...]) -> ir.SourceFile:
        routines = Routines()
        for unit in file.units:
            scope = file.scope(unit)
            assert scope is not None
            routines.add(scope, scope.key if unit.kind == "program" else unit.name)
        uses, warnings = _follow_modules(file, routines.modules)
        diagnostics = _capped([*file.diagnostics, *routines.diagnostics, *warnings])
        found = with_exception_flags(routines.routines, lines)
        linkage = routines.links.linkage(file.labels)
        return ir.SourceFile(
            file.path,
            "fortran",
            lines,
            found,
            diagnostics,
            uses,
            file.fixed,
            linkage,
            preprocessed=file.source.preprocessed,
            declared=_declared(file),
        )


def _declared(file: _File) -> tuple[tuple[str, int], ...]:
    """The names of each module, with the line that ends its declarations."""
    found: list[tuple[str, int]] = []
    for unit in file.modules.values():
        end, scope = unit.specified_before, file.scope(unit)
        if end is None or scope is None or end.origin or end.from_macro or unit.kind != "module":
            continue
        if file.source.lines[end.serial - 1].place.line < end.line:
            names = scope.specification.declarations
            found.extend([(f"{scope.key}::{name}", end.line) for name in names])
    return tuple(found)


def _nothing_stored(_: str) -> str | None:
    return None


def _follow_modules(
    file: _File, wanted: list[tuple[str, int]]
) -> tuple[tuple[str, ...], list[ir.Diagnostic]]:
    """The files that `file` depends on, and a warning for each module that cannot be had."""
    uses = set(file.includes)
    warnings: dict[str, ir.Diagnostic] = {}
    seen: set[tuple[str, str]] = set()
    waiting = [(file, name, line) for name, line in sorted(wanted, key=lambda each: -each[1])]
    while waiting:
        user, name, line = waiting.pop()
        if (user.path, name) in seen:
            continue
        seen.add((user.path, name))
        found = user.providers(name)
        for provider in found:
            uses.update((provider.path, *provider.includes))
        behind = found[0].behind(name) if len(found) == 1 else None
        if behind is not None:
            uses.update(behind.paths)
            for absent, paths in behind.unavailable.items():
                if absent not in warnings:
                    warnings[absent] = _unavailable(absent, line, paths)
        elif len(found) == 1:
            waiting += [(found[0], other, line) for other in found[0].used_by(name)]
        elif not is_builtin_module(name):
            warnings.setdefault(name, _unavailable(name, line, [each.path for each in found]))
    return tuple(sorted(uses - {file.path})), list(warnings.values())


def _unavailable(name: str, line: int, paths: list[str]) -> ir.Diagnostic:
    if paths:
        message = f"module {name} is defined in {' and in '.join(paths)}, so its names are unknown"
        return ir.Diagnostic("warning", line, "ambiguous-module", message + "; give only one")
    message = (
        f"module {name} is not in the given files, so its names are unknown; give its file too"
    )
    return ir.Diagnostic("warning", line, "missing-module", message, name)


def _capped(diagnostics: list[ir.Diagnostic]) -> tuple[ir.Diagnostic, ...]:
    """In order of lines, each message about a name once, and not too many of one kind."""
    kept: dict[tuple[str, int], ir.Diagnostic] = {}
    counts: Counter[str] = Counter()
    for each in sorted(diagnostics, key=lambda each: each.line):
        key = each.message, 0 if each.code == "undeclared-name" else each.line
        if key not in kept and counts[each.code] < limits.DIAGNOSTICS:
            kept[key] = each
            counts[each.code] += 1
    return tuple(kept.values())
