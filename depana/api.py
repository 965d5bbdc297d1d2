"""Analysing files and source text."""

from __future__ import annotations

import os
from collections.abc import Iterable

from depana.driver import analyze_files, open_text, reports
from depana.options import Options
from depana.results import FileReport, Report
from depana.sources import PathLike


def analyze(paths: PathLike | Iterable[PathLike], options: Options | None = None) -> Report:
    """Analyses files and folders as one program. A file that cannot be read gets a diagnostic."""
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    return Report(tuple(analyze_files(given, options or Options())))


def analyze_source(text: str, language: str, options: Options | None = None) -> FileReport:
    """Analyses "fortran" or "c" text. Fortran is in free form unless `options` say otherwise."""
    return next(reports(open_text(text, language, options or Options())))
