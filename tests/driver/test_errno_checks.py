"""A loop that sets errno stays in order where a caller in another file reads that."""

import pytest

import depana

ROOTS = """#include <math.h>
void roots(double *x) { for (int i = 0; i < 9; i++) x[i] = sqrt(x[i]); }
void powers(double *x) { for (int i = 0; i < 9; i++) x[i] = exp(x[i]); }
"""
BETWEEN = "void roots(double *x); void step(double *x) { roots(x); }"
MAIN = """#include <errno.h>
void step(double *x), powers(double *x);
int run(double *x) { powers(x); errno = 0; step(x); return %s; }
"""


def test_a_check_reaches_through_files_and_through_the_cache(tmp_path):
    (tmp_path / "a.c").write_text(ROOTS)
    (tmp_path / "b.c").write_text(BETWEEN)
    for result, verdict in (("0", "parallel"), ("errno", "unknown")):
        (tmp_path / "c.c").write_text(MAIN % result)
        loops = depana.analyze([tmp_path], cache=True).files[0].loops
        assert [loop.verdict for loop in loops] == [verdict, "parallel"]


@pytest.mark.parametrize("check", ["return errno;", 'perror("roots"); return 0;'])
def test_a_check_need_not_clear_it_first(tmp_path, check):
    (tmp_path / "a.c").write_text(ROOTS)
    headers = "#include <errno.h>\n#include <stdio.h>\nvoid roots(double *x);\n"
    (tmp_path / "b.c").write_text(f"{headers}int run(double *x) {{ roots(x); {check} }}")
    loops = depana.analyze([tmp_path]).files[0].loops
    assert [loop.verdict for loop in loops] == ["unknown", "parallel"]


@pytest.mark.parametrize(
    ("before", "after", "verdict"),
    [
        ("int *e = &errno; *e = 0;", "x[0] = *e;", "unknown"),
        ("", 'printf("roots: %m");', "unknown"),
        ("", 'printf("100%%m");', "parallel"),
    ],
)
def test_it_may_be_read_through_a_pointer_or_by_a_format(tmp_path, before, after, verdict):
    headers = "".join(f"#include <{name}.h>\n" for name in ("errno", "math", "stdio"))
    loop = "for (int i = 0; i < 9; i++) x[i] = sqrt(x[i]);"
    (tmp_path / "a.c").write_text(f"{headers}void f(double *x) {{ {before} {loop} {after} }}")
    assert depana.analyze([tmp_path]).files[0].loops[0].verdict == verdict
