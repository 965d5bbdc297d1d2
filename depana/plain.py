"""Dataclasses as plain data (dicts, lists, strings, numbers) and back, checked against their types.

A key is a field's name. Reading passes over keys that it does not know and lets a field with a
default be absent, so a stored document stays readable as long as new fields have defaults.
"""

from __future__ import annotations

import dataclasses
import json
import os
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, Literal, TypeVar

from depana.options import UsageError

T = TypeVar("T")
Reader = Callable[[Any], Any]

_SCALARS = {str: "a string", int: "a whole number", float: "a number", bool: "true or false"}


class ShapeError(ValueError):
    """Data of the wrong shape. `keys` lead to the place, innermost first."""

    def __init__(self, problem: str) -> None:
        super().__init__(problem)
        self.keys: list[str] = []

    def __str__(self) -> str:
        return f"{'.'.join(reversed(self.keys))} {self.args[0]}".lstrip()


def to_data(value: Any) -> Any:
    """A field that takes no part in comparisons is left out."""
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (tuple, Sequence)):  # the first is far quicker to tell
        return [to_data(item) for item in value]
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return {name: to_data(getattr(value, name)) for name in field_names(value.__class__)}


def from_data(kind: type[T], data: object) -> T:
    """Raises a `ShapeError`, which is a `ValueError`, on anything that `to_data` cannot give."""
    result: T = _reader(typing.cast(Any, kind))(data)
    return result


def load(path: str | os.PathLike[str], kind: type[T], version_key: str, version: int) -> T:
    """Reads a JSON file whose `version_key` is at most `version`, or raises a `UsageError`."""
    noun, name = kind.__name__.lower(), os.fspath(path)
    try:
        with open(path, "rb") as file:
            data = json.loads(file.read())
    except OSError as error:
        raise UsageError(f"cannot read {name}: {(error.strerror or '').lower()}") from error
    except json.JSONDecodeError as error:
        message = f"{name}:{error.lineno}: not a depana {noun}, or a damaged one: {error.msg}"
        raise UsageError(message) from error
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{name}: not a depana {noun}: it is not JSON text") from error
    found = data.get(version_key) if isinstance(data, dict) else None
    if type(found) is not int or found < 1:
        raise UsageError(f'{name}: not a depana {noun}: it has no "{version_key}" number')
    if found > version:
        raise UsageError(f"{name}: this {noun} has format {found}, which needs a later depana")
    try:
        return from_data(kind, data)
    except ShapeError as error:
        raise UsageError(f"{name}: a damaged {noun}: {error}") from error


@cache
def field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind) if field.compare)


@cache
def _reader(kind: Any) -> Reader:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (tuple, Sequence):
        read_item = _reader(arguments[0])
        return lambda data: tuple(map(read_item, _checked(data, list, "a list")))
    if origin is Mapping:
        read_value = _reader(arguments[1])
        return lambda data: {k: read_value(v) for k, v in _checked(data, dict, "an object").items()}
    if origin in (types.UnionType, typing.Union):  # always `X | None`
        read_present = _reader(arguments[0])
        return lambda data: None if data is None else read_present(data)
    if origin is Literal:
        return lambda data: data if data in arguments else _refuse(" or ".join(arguments))
    if kind in _SCALARS:
        return lambda data: data if type(data) is kind else _refuse(_SCALARS[kind])
    return _record_reader(kind)


def _record_reader(kind: Any) -> Reader:
    hints = typing.get_type_hints(kind)
    readers = [(name, _reader(hints[name])) for name in field_names(kind)]
    required = {f.name for f in dataclasses.fields(kind) if f.default is dataclasses.MISSING}

    def read(data: Any) -> Any:
        _checked(data, dict, "an object")
        values = {}
        for name, read_field in readers:
            try:
                if name in data:
                    values[name] = read_field(data[name])
                elif name in required:
                    raise ShapeError("is missing")
            except ShapeError as error:
                error.keys.append(name)
                raise
        return kind(**values)

    return read


def _checked(data: Any, kind: type, wanted: str) -> Any:
    return data if type(data) is kind else _refuse(wanted)


def _refuse(wanted: str) -> typing.NoReturn:
    raise ShapeError(f"should be {wanted}")
