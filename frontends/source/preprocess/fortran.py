"""Preprocessing Fortran: the way in, which costs nothing for a file that has no use for it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from depana.frontends.source import limits
from depana.frontends.source.preprocess.output import OutputLine, Preprocessed
from depana.frontends.source.settings import ReadSettings

_FIXED_SUFFIXES = (".f", ".for", ".ftn", ".f77", ".fpp")
_NEEDS_PREPROCESSING = re.compile(r"^[ \t]*#|__LINE__|__FILE__|/\*|\\$", re.MULTILINE)


def preprocess_fortran(path: str, lines: Sequence[str], settings: ReadSettings) -> Preprocessed:
    """Raises a `SourceError` past a limit, or where the directives make no sense."""
    text = "\n".join(lines)
    names = (re.split(r"[=(]", definition)[0] for definition in settings.defines)
    forced = settings.forced_includes
    if not (forced or _NEEDS_PREPROCESSING.search(text) or any(name in text for name in names)):
        return Preprocessed(tuple(OutputLine(line, number) for number, line in enumerate(lines, 1)))

    from depana.frontends.source.preprocess.fortran_engine import FortranEngine
    from depana.frontends.source.preprocess.fortran_lines import output_lines

    by_suffix = os.path.splitext(path)[1].lower() in _FIXED_SUFFIXES
    engine = FortranEngine(settings, settings.form == "fixed" if settings.form else by_suffix)
    with limits.deep_recursion():
        result = tuple(output_lines(engine.run(path, lines), engine.width))
    missing = tuple(OutputLine(name, at.line, at.location()[2]) for name, at in engine.missing)
    return Preprocessed(result, tuple(engine.diagnostics), tuple(engine.uses), missing)
