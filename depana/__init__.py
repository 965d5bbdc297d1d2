"""Exact dependence analysis of Fortran and C loops.

    report = depana.analyze("src")
    for loop in report.loops:
        print(loop.id, loop.verdict)

The names in `__all__` are the whole public interface. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from depana.version import __version__

if TYPE_CHECKING:
    from depana.api import analyze, analyze_source
    from depana.options import Options, UsageError
    from depana.report.json import load_report
    from depana.results import (
        Dependence,
        Diagnostic,
        FileReport,
        Induction,
        Loop,
        Reason,
        Reduction,
        Reference,
        Report,
        Witness,
    )
    from depana.systems import ConstraintError, Solution, solve

__all__ = [
    "ConstraintError",
    "Dependence",
    "Diagnostic",
    "FileReport",
    "Induction",
    "Loop",
    "Options",
    "Reason",
    "Reduction",
    "Reference",
    "Report",
    "Solution",
    "UsageError",
    "Witness",
    "__version__",
    "analyze",
    "analyze_source",
    "load_report",
    "solve",
]

# Any name not listed here is in depana.results.
_HOMES = {
    "analyze": "api",
    "analyze_source": "api",
    "Options": "options",
    "UsageError": "options",
    "load_report": "report.json",
    "ConstraintError": "systems",
    "Solution": "systems",
    "solve": "systems",
}


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'depana' has no attribute {name!r}")
        return getattr(import_module(f"depana.{_HOMES.get(name, 'results')}"), name)
