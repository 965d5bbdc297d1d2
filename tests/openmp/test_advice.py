"""The account names a remedy, and the loop is marked once that is followed."""

import pytest
from support.command import depana as run

LOOP = "for (int i = 0; i < 900000; i++)"
MIX = (
    "static void mix(double *w, int n) {\nfor (int s = 1; s < n; s *= 2)\n"
    "for (int k = 0; k + s < n; k += 2 * s) w[k] += w[k + s];\n}\n"
)
USE = "for (int k = 0; k < n; k++) w[k * k % 64] = a[i];\nmix(w, n);\na[i] = w[0];\n}"
FILL = "for (int k = 0; k < n; k++) w[k] = a[i] * k;\na[i] = w[0] + w[n - 1];\n"
CHECK = "if (a[i] < 0) exit(1);"


def account(tmp_path, body, *flags, parameters="double *restrict a, int n"):
    source = tmp_path / "f.c"
    source.write_text(f"#include <stdlib.h>\n{MIX}void f({parameters}) {{\n{body}\n}}\n")
    lines = run("parallelize", *flags, source).err.splitlines()
    return "\n".join(each for each in lines if " f/i" in each)


@pytest.mark.parametrize(
    ("before", "advice", "after"),
    [
        (
            f"double w[64] = {{0}};\n{LOOP} {{\n{USE}",
            "declare w in the loop's body",
            f"{LOOP} {{\ndouble w[64];\n{USE}",
        ),
        (
            f"double *w = malloc(8 * n);\n{LOOP} {{\n{FILL}}}",
            "declare w in the loop's body",
            f"{LOOP} {{\ndouble *w = malloc(8 * n);\n{FILL}free(w);\n}}",
        ),
        (
            f"{LOOP} {{\n{CHECK}\na[i] *= 2;\n}}",
            "into a loop of their own",
            f"{LOOP} {CHECK}\n{LOOP} a[i] *= 2;",
        ),
    ],
)
def test_an_edit_lifts_it(tmp_path, before, advice, after):
    assert advice in account(tmp_path, before)
    assert "marked f/i" in account(tmp_path, after)


def test_restrict_is_advised_only_where_it_helps(tmp_path):
    flat, rows = f"{LOOP} a[i] = b[p[i]];", f"{LOOP} a[i][0] = b[i][1];"
    assert "pointers restrict" in account(tmp_path, flat, parameters="double *a, double *b, int *p")
    assert "marked" in account(tmp_path, flat, parameters="double *restrict a, double *b, int *p")
    parameters = "double **a, double **b"
    assert "pointers restrict" not in account(tmp_path, rows, parameters=parameters)
    assert "marked" in account(tmp_path, rows, "--assume-no-alias", parameters=parameters)


def test_no_flag_is_advised_that_was_given(tmp_path):
    body = f"{LOOP} a[n ^ i] = a[i];"
    assert "--whole-program" in account(tmp_path, body)
    assert "--whole-program" not in account(tmp_path, body, "--whole-program")


def test_a_promise_lifts_a_stop(tmp_path):
    source = tmp_path / "s.f90"
    text = "subroutine s(a, k)\nreal a(900000)\ninteger k(900000)\ndo i = 1, 900000\n{}"
    text += "if (k(i) < 0) stop\na(i) = i\nend do\nend\n"
    for promise, is_marked in (("", False), ("!$depana assume k(i) >= 0\n", True)):
        source.write_text(text.format(promise))
        assert ("!$omp" in run("parallelize", source).out) == is_marked
