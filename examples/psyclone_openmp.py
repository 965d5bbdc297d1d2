"""Marks the outermost parallel loops of a file with OpenMP, by depana's analysis.

    psyclone -l output -s examples/psyclone_openmp.py examples/verdicts.f90

DEPANA_SOURCES may list, as PATH does, the files and folders with the modules and callees.
"""

import os
import sys

from psyclone.psyir.nodes import Node, Routine

from depana.plugins.psyclone import DepanaOMPLoopTrans


def trans(psyir: Node) -> None:
    sources = filter(None, os.environ.get("DEPANA_SOURCES", "").split(os.pathsep))
    for loop, reason in DepanaOMPLoopTrans(sources).apply_outermost(psyir):
        print(f"{loop.ancestor(Routine).name}/{loop.variable.name}: {reason}", file=sys.stderr)
