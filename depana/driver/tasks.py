"""What a worker is asked, and what it answers. A file is known by its position in the run."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import NamedTuple

from depana.driver.products import Output, Plain, Product, RoutineOutline
from depana.options import Options

CALLERS = "callers"  # the findings of `flow.callers`, if the files are a whole program


class RunSetup(NamedTuple):
    """What all tasks of a run share."""

    paths: list[str]
    folders: list[str]
    options: Options
    directory: str  # that the paths are relative to
    product: Product
    is_cached: bool = False
    interfaces: Mapping[str, str] = {}  # by path, the cache's key of each that it holds
    checked: tuple[str, ...] | None = None  # as `SourceReader` has them, if they are known


class FileOutline(NamedTuple):
    routines: list[RoutineOutline]
    uses: list[str]  # the other files that were read for it
    absent: list[tuple[str, str]]  # the warning's code, and the name, of each thing not found
    errors: list[tuple[int, str, str]]  # the line, code and message of each
    output: bytes  # packed, if no routine is reported; else empty
    note: Plain = None  # for `flow.callers`, if the files are a whole program
    is_held: bool = False  # the worker keeps what it read, for a later task
    interface: str = ""  # what other files can see of it
    synopsis: bytes = b""  # a packed output: its report, and the rest as its data


class FileTask(NamedTuple):
    """One of the files that are analysed together."""

    file: int
    # By key, each callee that is seen: the position of its member, or else its packed summary.
    links: dict[str, int | bytes]
    called: list[str]  # the keys of its routines whose summaries are needed
    exported: list[str]  # those of them that other groups need
    is_wanted: bool  # else it is there only for its summaries, or has nothing to report on
    findings: dict[str, Plain]  # by the name of the pass


class FileOutcome(NamedTuple):
    """For one member."""

    output: bytes  # packed; empty if it is not wanted
    summaries: dict[str, bytes]
    assumed: list[str]  # the `--assume` texts that applied
    unpacked: Output | None = None  # in place of `output`, for a short way within one process


class TaskFailure(NamedTuple):
    code: str
    message: str


Task = int | list[FileTask]  # a file to outline, or files to analyse
Outcome = FileOutline | list[FileOutcome] | TaskFailure


def files_of(task: Task) -> list[int]:
    return [task] if isinstance(task, int) else [member.file for member in task]


def working_directory() -> str:
    """Empty if it has been deleted."""
    try:
        return os.getcwd()
    except OSError:
        return ""
