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
    from depana.legality import Answer, Legality, NestBuilder, pair_dependences
    from depana.openmp.marking import Companion, Marking, OpenMPPlan
    from depana.openmp.planning import plan_openmp
    from depana.options import Options, UsageError
    from depana.races.checking import verify
    from depana.races.results import CheckedLoop, Race, Verification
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
    from depana.solving import ConstraintError, Solution, solve

__all__ = [
    "Answer",
    "CheckedLoop",
    "Companion",
    "ConstraintError",
    "Dependence",
    "Diagnostic",
    "FileReport",
    "Induction",
    "Legality",
    "Loop",
    "Marking",
    "NestBuilder",
    "OpenMPPlan",
    "Options",
    "Race",
    "Reason",
    "Reduction",
    "Reference",
    "Report",
    "Solution",
    "UsageError",
    "Verification",
    "Witness",
    "__version__",
    "analyze",
    "analyze_source",
    "load_report",
    "pair_dependences",
    "plan_openmp",
    "solve",
    "verify",
]

# Any name not listed here is in depana.results.
_HOMES = {
    "analyze": "api",
    "analyze_source": "api",
    "Answer": "legality",
    "Legality": "legality",
    "NestBuilder": "legality",
    "pair_dependences": "legality",
    "Options": "options",
    "UsageError": "options",
    "load_report": "report.json",
    "ConstraintError": "solving",
    "Solution": "solving",
    "solve": "solving",
    "Companion": "openmp.marking",
    "Marking": "openmp.marking",
    "OpenMPPlan": "openmp.marking",
    "plan_openmp": "openmp.planning",
    "verify": "races.checking",
    "CheckedLoop": "races.results",
    "Race": "races.results",
    "Verification": "races.results",
}


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'depana' has no attribute {name!r}")
        return getattr(import_module(f"depana.{_HOMES.get(name, 'results')}"), name)
