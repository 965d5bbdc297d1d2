"""Runs an analysis over files and folders."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from depana.options import Options, UsageError
from depana.project import Project
from depana.results import Diagnostic, FileReport
from depana.sources import PathLike, Reader, find_sources
from frontends.limits import deep_recursion

Progress = Callable[[int, int], None]
_SUFFIXES = {"fortran": ".f90", "c": ".c"}


def open_project(
    paths: Sequence[PathLike], options: Options, progress: Progress | None = None
) -> Project:
    files = find_sources(paths)
    reader = Reader(files, options, [os.fspath(path) for path in paths if os.path.isdir(path)])
    return Project(map(reader.read, files), options)


def open_text(text: str, language: str, options: Options, path: str | None = None) -> Project:
    if language not in _SUFFIXES:
        raise UsageError(f"the language is 'fortran' or 'c', not {language!r}")
    name = path or f"source{_SUFFIXES[language]}"
    return Project([Reader([], options).read(name, text, language)], options)


def analyze_files(
    paths: Sequence[PathLike],
    options: Options,
    *,
    jobs: int | None = None,
    cache: bool = False,
    progress: Progress | None = None,
) -> Iterator[FileReport]:
    """A report for each file, in a fixed order. `progress` is told the files done and in all."""
    return reports(open_project(paths, options), progress)


def reports(project: Project, progress: Progress | None = None) -> Iterator[FileReport]:
    total = len(project.sources)
    for done, source in enumerate(project.sources, 1):
        with deep_recursion():
            report = project.analysis(source).report()
        if done == total:
            warnings = map(_unused, project.assumptions.unused())
            report = replace(report, diagnostics=(*report.diagnostics, *warnings))
        if progress is not None:
            progress(done, total)
        yield report


def _unused(text: str) -> Diagnostic:
    message = (
        f"--assume {text!r} names the integer parameters or globals of no routine with loops; "
        "for local variables use a depana assume directive"
    )
    return Diagnostic("warning", 0, "unused-assumption", message)
