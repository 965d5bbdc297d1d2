"""A project's settings: `depana.toml`, or `[tool.depana]` in `pyproject.toml`.

    paths = ["src"]
    include-dirs = ["include"]
    defines = ["NDEBUG"]

A key is the name of a field of `Options`, and its paths start from the file's folder. The files of
`paths` are read for every command, so that a loop has one verdict whichever file is asked about.
"""

from __future__ import annotations

import os
import re
import shlex
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from depana.driver.discovery import folders_upward, is_anchored
from depana.frontends.source.text import SourceError, read_text
from depana.options import Options, UsageError

if TYPE_CHECKING:
    from pathlib import Path

_DEFAULTS = {each.name: each.default for each in fields(Options) if each.name != "context"}
_DEFAULTS["paths"] = ()
_OUR_TABLE = re.compile(r"^\s*(\[\s*tool\s*\.\s*)?[\"']?depana\b|^\s*tool\.depana\b", re.MULTILINE)


def find_settings(path: str) -> str | None:
    """The nearest settings file at or above a source file or folder."""
    for folder in folders_upward(path):
        own, shared = os.path.join(folder, "depana.toml"), os.path.join(folder, "pyproject.toml")
        if os.path.isfile(own):
            return _shortest(own)
        # Someone else's file may be broken, and is then no concern of ours.
        if os.path.isfile(shared) and _OUR_TABLE.search(_text(shared, "")) and _table(shared):
            return _shortest(shared)
    return None


def read_settings(path: str) -> Options:
    """The project's `paths` come as the `context` of the options."""
    from pathlib import Path  # slow to import, and a run with no settings does without

    folder = Path(os.path.abspath(path)).parent
    table = _table(path)
    chosen = {key.replace("-", "_"): _checked(path, key, value) for key, value in table.items()}
    chosen["context"] = chosen.pop("paths", None) or (".",)
    for name in ("context", "include_dirs"):
        chosen[name] = tuple(_shortest(folder / each) for each in chosen.get(name, ()))
    for each in chosen["context"]:
        if not os.path.lexists(each):
            raise UsageError(f"{path}: `paths` names {each}, which does not exist")
    if database := chosen.get("compile_commands"):
        chosen["compile_commands"] = _shortest(folder / database)
    chosen["exclude"] = tuple(_anchored_at(folder, each) for each in chosen.get("exclude", ()))
    chosen["compiler_flags"] = _flags_at(folder, chosen.get("compiler_flags", ()))
    return Options(**chosen)


def overridden(settings: Options, flags: dict[str, Any]) -> Options:
    """A flag replaces a single value. It adds to a list, at the end that counts most."""
    chosen = dict(flags)
    for name, value in flags.items():
        if isinstance(value, tuple):
            old = tuple(getattr(settings, name))
            chosen[name] = value + old if name == "include_dirs" else old + value
    return replace(settings, **chosen)


def _text(path: str, otherwise: str | None = None) -> str:
    try:
        return "\n".join(read_text(path, may_be_empty=True).lines)
    except SourceError as error:
        if otherwise is None:
            raise UsageError(f"{_shortest(path)}: {error.message}") from error
        return otherwise


def _table(path: str) -> dict[str, Any]:
    import tomllib

    try:
        table: Any = tomllib.loads(_text(path))
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{_shortest(path)}: it is not TOML: {error}") from error
    if os.path.basename(path) == "pyproject.toml" or set(table) == {"tool"}:
        tools = table.get("tool")
        table = tools.get("depana", {}) if isinstance(tools, dict) else {}
    if not isinstance(table, dict):
        raise UsageError(f"{_shortest(path)}: tool.depana is not a table")
    return table


def _checked(path: str, key: str, value: Any) -> Any:
    name = key.replace("-", "_")
    if name not in _DEFAULTS:
        known = ", ".join(sorted(each.replace("_", "-") for each in _DEFAULTS))
        raise UsageError(f"{path}: there is no setting `{key}`; the settings are {known}")
    default = _DEFAULTS[name]
    if isinstance(default, tuple):
        if isinstance(value, str):
            value = _words(path, value) if name == "compiler_flags" else [value]
        wanted, fits = "a list of strings", isinstance(value, list) and all(map(_is_text, value))
    elif isinstance(default, bool):
        wanted, fits = "true or false", isinstance(value, bool)
    elif name == "line_length":
        wanted, fits = "a positive whole number", type(value) is int and value > 0
    elif name == "form":
        wanted, fits = '"fixed" or "free"', value in ("fixed", "free")
    else:
        wanted, fits = "a string", _is_text(value)
    if not fits:
        raise UsageError(f"{path}: `{key}` must be {wanted}, not {value!r}")
    return tuple(value) if isinstance(value, list) else value


def _is_text(value: object) -> bool:
    return isinstance(value, str) and "\0" not in value


def _words(path: str, text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise UsageError(f"{path}: `compiler-flags`: {str(error).lower()}") from error


def _shortest(path: str | Path) -> str:
    """As the user would write it from the current folder."""
    near, whole = os.path.relpath(path), os.path.abspath(path)
    return near if len(near) <= len(whole) else whole


def _anchored_at(folder: Path, pattern: str) -> str:
    if not is_anchored(pattern):
        return pattern
    body = pattern.removeprefix("!")
    start = re.sub(r"([][*?\\])", r"\\\1", folder.as_posix().rstrip("/"))
    return f"{'!' * (body != pattern)}{start}/{body.removeprefix('./').lstrip('/')}"


def _flags_at(folder: Path, flags: tuple[str, ...]) -> tuple[str, ...]:
    moved = []
    for before, flag in zip(("", *flags), flags, strict=False):
        if before in ("-I", "-isystem", "-iquote", "-idirafter", "-include"):
            flag = _shortest(folder / flag)
        elif found := re.fullmatch(r"(-I|@)(.+)", flag):
            flag = found[1] + _shortest(folder / found[2])
        moved.append(flag)
    return tuple(moved)
