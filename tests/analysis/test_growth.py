"""Twice the input takes about twice the function calls, which only Python can count."""

import cProfile

import pytest

import depana
from depana import solver

pytestmark = pytest.mark.skipif(solver.compiled(), reason="calls in compiled code are not counted")

MOST = 2.2
NEST = "do j = 2, n\ndo i = 2, n\nw(i) = c(i, j)\nend do\n{}end do\n"
USE = "do i = 2, n\nc(i, j) = w(i - 1)\nend do\n"
# The text before the repeated part, that part, and the text after it.
FORTRAN = {
    "cells never written": ("do i = 2, n\n", "w({k}) = w({k} + 500)\n", "a(i) = w(1)\nend do\n"),
    "under tests": ("do i = 2, n\nw(1) = 0\n", "if (a(i) > {k}) w(1) = -w(1)\n", "end do\n"),
    "nests that set a cell first": ("", "w(1) = 0\n" + NEST.format(USE), ""),
    "a far reader": ("", "do i = 2, n\nif (a(i) > 0) t = a(i)\nend do\n", "a(1) = t\n"),
    "unrolled": ("do i = 1, n, 999\n", "a(i + {k}) = a(i + {k}) + 1\n", "end do\n"),
    "tests of one value": ("do i = 2, n\n", "if (m == {k}) a(i + {k}) = 0\n", "end do\n"),
    "tests of the index": ("do i = 2, n\n", "if (i == {k}) a(i + {k}) = 0\n", "end do\n"),
    "an index array": ("do i = 2, n\n", "w(list(i) + {k}) = w(list(i) + {k} + 1)\n", "end do\n"),
}


def analyze(path):
    return depana.analyze(path, dependences="causes", jobs=1)


def growth(path, source, command=analyze):
    """The first run loads the code."""
    calls = []
    for count in (1, 34, 68):
        path.write_text(source(count))
        profile = cProfile.Profile()
        profile.runcall(command, path)
        calls.append(sum(each.callcount for each in profile.getstats()))
    return calls[2] / calls[1]


def repeated(text, count):
    return "".join(text.format(k=k) for k in range(1, count + 1))


@pytest.mark.parametrize("shape", FORTRAN)
def test_fortran(tmp_path, shape):
    before, text, after = FORTRAN[shape]
    head = "subroutine s(a, c, list, n, m)\nreal :: a(*), c(n, *), w(999)\ninteger :: list(*)\n"
    ratio = growth(tmp_path / "s.f90", lambda n: f"{head}{before}{repeated(text, n)}{after}end\n")
    assert ratio < MOST


def test_a_pointer_that_varies(tmp_path):
    head = "void f(float **c, int n) { for (int j = 0; j < n; j++) for (int i = 0; i < n; i++)"
    text = "c[j][i + {k}] = c[j][i + {k} + 1];\n"
    assert growth(tmp_path / "f.c", lambda n: f"{head} {{ {repeated(text, n)} }} }}") < MOST


def test_verify_on_tests_of_one_value(tmp_path):
    head = "subroutine s(a, n, m)\nreal :: a(*)\n!$omp parallel do\ndo i = 1, n\n"
    text = "if (m == {k}) a(i + {k}) = 0\n"

    def verify(path):
        [found] = depana.verify(path, jobs=1)
        assert [each.race for each in found.loops] == ["no"]

    def source(count):
        return f"{head}{repeated(text, 2 * count)}end do\nend\n"

    assert growth(tmp_path / "s.f90", source, verify) < MOST
