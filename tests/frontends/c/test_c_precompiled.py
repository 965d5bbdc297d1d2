"""A header that is preprocessed once gives each file what reading it anew would give."""

import re

import pytest

from depana.frontends.c import CProject
from depana.frontends.source.settings import ReadSettings

HEADER = (
    "#ifndef H\n#define H\n#define K 2\ntypedef double real;\n"
    + "".join(f"real f{k}(const real *a, int n);\n" for k in range(300))
    + "static inline void g(real *a) { for (int i = 0; i < 9; i++) a[i] = f1(a, __COUNTER__); }\n"
    + "#endif\n"
)
BODY = "void s(real *a) { for (int i = 0; i < 9; i++) a[i + K] = f7(a, i) + __COUNTER__; }\n"
FILES = [
    '#include "h.h"\n#undef K\n#define K 5\n' + BODY,
    '/* two\n lines */\n#include "h.h"\n#include "h.h"\n' + BODY.replace("f7", "f8"),
    '#define H\n#include "h.h"\ntypedef int real;\n' + BODY,
    '\n#include "h.h"\n' + BODY,
    '#include <math.h>\n#define L (1 + K)\n#include "h.h"\n' + BODY.replace("K", "L"),
    '\n#include <math.h> // 2\n#define L (1 + K)\n#include "h.h"\n' + BODY.replace("K", "2 * L"),
    '#define L (2 + K)\n#include "h.h"\n' + BODY.replace("K", "L"),
    '#include <absent.h>\n#include "h.h"\n' + BODY,
    '#if 1\n#include "h.h"\n#endif\n' + BODY,
]


def unnumbered(source):
    """A prototype that is left out takes no serial number."""
    return re.sub(r"serial=\d+", "", repr(source.routines))


@pytest.mark.parametrize("start", ["", '#include "absent.h"\n'])
def test_a_shared_header_changes_nothing(tmp_path, start):
    (tmp_path / "h.h").write_text(start + HEADER)
    shared = {}
    for number, text in enumerate(FILES * 2):
        path = tmp_path / f"{number}.c"
        path.write_text(text)
        alone = CProject((), ReadSettings()).read(str(path))
        source = CProject((), ReadSettings(), shared).read(str(path))
        assert unnumbered(source) == unnumbered(alone)
        assert (source.uses, source.words) == (alone.uses, alone.words)
        assert (source.diagnostics, source.linkage) == (alone.diagnostics, alone.linkage)
    assert len(shared) == 3  # one for each preamble
