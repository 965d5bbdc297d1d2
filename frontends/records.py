"""Data classes that are made by the million. This module stays uncompiled.

A frozen data class guards each field at run time, which makes it four times as slow to build. These
are frozen for the type checker alone, which every change must pass. In a compiled module their
methods are written by `depana/compiling/records.py`.
"""

import dataclasses
import enum
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING

from depana.solver.native import mypyc_attr

__all__ = ["Enum", "dataclass", "mypyc_attr", "replace"]


class Enum(enum.Enum):
    __hash__ = object.__hash__  # the usual one is written in Python


if TYPE_CHECKING:
    from dataclasses import dataclass, replace
else:

    def dataclass(*, frozen, slots, eq=True, init=True):
        def declare(kind):
            # One of each for each class would take most of their import.
            kind.__repr__, kind.__reduce__ = _spelling, _reduction
            kind.__doc__ = kind.__doc__ or kind.__name__
            return dataclasses.dataclass(
                kind, init=init, repr=False, slots=slots, eq=eq, unsafe_hash=eq and frozen
            )

        return declare

    def replace(record, /, **changes):
        """As that of `dataclasses`, for a class whose fields can all be given by position."""
        kind = type(record)
        read, positions = _layout(kind)
        values = [*read(record)]
        for name in changes:
            values[positions[name]] = changes[name]
        return kind(*values)

    @cache
    def _layout(kind):
        names = [field.name for field in dataclasses.fields(kind)]
        read = attrgetter(*names)
        positions = {name: position for position, name in enumerate(names)}
        return read if len(names) > 1 else lambda record: (read(record),), positions

    def _reduction(record):
        return type(record), _layout(type(record))[0](record)

    def _spelling(record):
        names = [field.name for field in dataclasses.fields(record)]
        fields = ", ".join(f"{name}={getattr(record, name)!r}" for name in names)
        return f"{type(record).__name__}({fields})"
