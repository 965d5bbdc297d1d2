"""Marks the outermost parallel loops of a file with OpenMP, by depana's analysis.

python examples/loki_openmp.py examples/verdicts.f90 [MODULES AND CALLEES...]
"""

import sys

from loki import Sourcefile

from depana.plugins.loki import DepanaOpenMPTransformation

if len(sys.argv) < 2:
    sys.exit(__doc__)
source = Sourcefile.from_file(sys.argv[1])
transformation = DepanaOpenMPTransformation(sources=sys.argv[1:])
transformation.apply(source)
print(source.to_fortran())
for loop, reason in transformation.refused:
    print(f"line {loop.source.lines[0]}: {reason}", file=sys.stderr)
