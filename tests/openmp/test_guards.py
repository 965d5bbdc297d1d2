"""A guard is safe to evaluate and lets a large loop through; `collapse` loses no iteration."""

import re

import pytest
from support.command import depana as run
from support.openmp_programs import output_of

import depana


def markings(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    (plan,) = depana.plan_openmp(tmp_path / name)
    return {each.loop.id: each for each in plan.markings}


HEAVY = "s = s + sin(1d0*i)*cos(1d0*k) + exp(-1d0*k)*log(1d0*i) + tan(1d-9*i)"


@pytest.mark.parametrize(
    ("kind", "bound", "collapse"),
    [
        (4, "n", 1),
        (8, "n", 2),
        (4, "268435455", 2),
        (4, "268435457", 1),
        (2, "4095", 2),
        (2, "4097", 1),
    ],
)
def test_collapse_needs_a_product_that_fits_the_index(tmp_path, kind, bound, collapse):
    text = (
        f"subroutine f(n, s)\ninteger({kind}) n, i, k\nreal(8), intent(inout) :: s\n"
        f"do k = 1, 8\ndo i = 1, {bound}\n{HEAVY}\nend do\nend do\nend\n"
    )
    found = markings(tmp_path, "f.f90", text).values()
    assert [each.collapse for each in found if each.chosen] == [collapse]


@pytest.mark.parametrize(
    ("start", "bound"),
    [
        ("type t\ninteger, allocatable :: m\nend type\ntype(t) g", "g%m"),
        ("integer g\nentry other(a, n)", "g"),
    ],
)
def test_a_guard_reads_nothing_that_may_be_missing(tmp_path, start, bound):
    text = (
        f"subroutine f(a, n, g)\nreal a(99999, n)\n{start}\n"
        f"do j = 1, n\ndo i = 1, {bound}\na(i, j) = i\nend do\nend do\nend\n"
    )
    outer = markings(tmp_path, "f.f90", text)["f/j"]
    assert outer.chosen and not re.search(r"\bg\b", outer.guard or "")


def test_a_guard_keeps_a_large_constant(tmp_path):
    text = "void f(int g, double *a) {\nfor (int i = -g; i < 2000000 + g; i++) a[i] = 1;\n}\n"
    guard = markings(tmp_path, "f.c", text)["f/i"].guard
    assert guard is None or eval(guard, {"g": 2})


@pytest.mark.parametrize(
    "body",
    [
        "a(:, j) = 2*a(:, j)",
        "do i = 1, size(a, 1)\na(i, j) = j\nend do",
        "call column(a(1, j), m)",
    ],
)
def test_no_guard_rests_on_a_size_that_it_cannot_name(tmp_path, body):
    text = (
        "subroutine f(n, m)\nreal, allocatable, save :: a(:, :)\nallocate(a(m, n))\n"
        f"do j = 1, n\n{body}\nend do\nend\n"
        "subroutine column(x, m)\nreal x(m)\ndo i = 1, m\nx(i) = i\nend do\nend\n"
    )
    outer = markings(tmp_path, "f.f90", text)["f/j"]
    assert outer.chosen and (outer.guard is None or re.search(r"\bm\b", outer.guard))


def test_a_loop_with_no_guard_follows_min_work(tmp_path):
    source = tmp_path / "f.c"
    source.write_text(
        "void f(int q, double *a) {\nfor (int i = 0; i < 6400; i++)\n"
        "for (int j = 0; j < 1 << q; j++) a[i] = a[i]*a[i] + j;\n}\n"
    )
    assert "#pragma omp parallel for\n" in run("parallelize", source).out
    assert "#pragma" not in run("parallelize", "--min-work", "1000000000", source).out


def test_capitals_meet_no_macro_and_a_macro_may_be_a_bound(tmp_path):
    source, rewritten = tmp_path / "p.F90", tmp_path / "q.F90"
    source.write_text(
        "#define TMP\n#define STATIC save\n#define N 900\nPROGRAM p\nINTEGER a(N), tmp\na = 0\n"
        "DO i = 1, N\nDO j = 1, i\ntmp = MOD(i*j, 7)\na(i) = a(i) + tmp\nEND DO\nEND DO\n"
        "PRINT *, SUM(a)\nEND\n"
    )
    assert "marked p/i " in run("parallelize", source, "-o", rewritten).err
    assert output_of(rewritten, tmp_path, "-fopenmp") == output_of(source, tmp_path)


def test_capitals_meet_no_macro_of_the_command_line(tmp_path):
    source, rewritten = tmp_path / "p.f90", tmp_path / "q.f90"
    source.write_text(
        "PROGRAM p\nINTEGER a(N), tmp\na = 0\nDO i = 1, N\nDO j = 1, i\ntmp = MOD(i*j, 7)\n"
        "a(i) = a(i) + tmp\nEND DO\nEND DO\nPRINT *, SUM(a)\nEND\n"
    )
    flags = ["-DN=900", "-DTMP=1"]
    assert "marked p/i " in run("parallelize", source, *flags, "-o", rewritten).err
    serial = output_of(source, tmp_path, "-cpp", *flags)
    assert output_of(rewritten, tmp_path, "-cpp", "-fopenmp", *flags) == serial


@pytest.mark.parametrize(("extent", "collapse"), [("900", 2), ("n", 1)])
def test_an_arrays_extent_bounds_the_product(tmp_path, extent, collapse):
    text = (
        f"subroutine f(a, m, n)\nreal a(m, {extent}, 2)\n"
        "do k = 1, 2\ndo j = 1, n\ndo i = 1, m\na(i, j, k) = exp(1.0*i)\n"
        "end do\nend do\nend do\nend\n"
    )
    found = markings(tmp_path, "f.f90", text).values()
    assert [each.collapse for each in found if each.chosen] == [collapse]


@pytest.mark.parametrize(
    "heading",
    [
        "double *p = a; p < a + (n & m); p++",
        "int p = 0; p < (n & m); p++",
        "int p = n & m; p > n >> 30; p--",
    ],
)
def test_a_bound_that_is_not_modelled_is_guarded_as_written(tmp_path, heading):
    cell = "*p" if "*p" in heading else "a[p]"
    text = f"void f(double *a, int n, int m) {{\nfor ({heading}) {cell} *= 2;\n}}\n"
    guard = markings(tmp_path, "f.c", text)["f/p"].guard
    source = tmp_path / "guard.c"
    source.write_text(
        f"#include <stdio.h>\ndouble a[1000000];\nint holds(int n, int m) {{ return {guard}; }}\n"
        'int main(void) { printf("%d %d", holds(999999, 7), holds(999999, 999999)); }\n'
    )
    assert output_of(source, tmp_path) == b"0 1"


@pytest.mark.parametrize(
    "heading",
    [
        "double *p = buffer; p < end; p++",
        "double *p = a; p < (double *) buffer; p++",
        "int p = 2; p < HALF; p++",
        "int p = 0; p < (n | 1) / sizeof p; p++",
    ],
)
def test_a_guard_from_the_heading_compiles(tmp_path, heading):
    cell = "*p" if "*p" in heading else "a[p]"
    source, rewritten = tmp_path / "f.c", tmp_path / "g.c"
    source.write_text(
        "#define HALF n >> 1\nvoid f(void *buffer, double *a, double *end, int n) {\n"
        f"for ({heading}) {cell} *= 2;\n}}\nint main(void) {{ return 0; }}\n"
    )
    assert run("parallelize", source, "-o", rewritten).status == 0
    assert output_of(rewritten, tmp_path, "-fopenmp") == b""


def test_a_guard_names_no_dummy_of_a_statement_function(tmp_path):
    text = (
        "subroutine f(a, x, n)\nreal a(*), x(*)\nlim(k) = int(x(k))\n"
        "do i = 1, lim(n)\na(i) = 2*a(i)\nend do\nend\n"
    )
    assert "k" not in (markings(tmp_path, "f.f90", text)["f/i"].guard or "")


def test_loops_that_share_a_line_get_the_guard_of_those_that_do_not(tmp_path):
    text = (
        "subroutine f(a, l, m, n)\nreal a(l, m, n)\n"
        "do k = 1, n; do j = 1, m; do i = 1, l\n"
        "a(i, j, k) = 2*a(i, j, k)\nend do; end do; end do\nend\n"
    )
    guard = markings(tmp_path, "f.f90", text)["f/k"].guard
    assert guard.startswith("1d0*n*m*l >= ")
    assert guard == markings(tmp_path, "g.f90", text.replace("; ", "\n"))["f/k"].guard
