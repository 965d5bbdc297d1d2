"""Loops whose size, frequency or copies show only in other code. Model-labelled."""

import pytest

import depana

TINY = "subroutine tiny(n, y)\nreal y(n)\ndo i = 1, n\ny(i) = -y(i)*i\nend do\nend\n"
PAIRS = "do i = 1, n\ndo j = 1, n\nv(i) = v(i) + exp(x(i) - x(j))\nend do\nend do\nprint *, v\n"
ARRAYS = "real x(5000), v(5000)\n"
STEPS = "real(8), save :: x(100000), f(100000)\ndo it = 1, 1000\ndo i = 1, 100000\n{}\nend do\n"
DIGEST = "do k = 1, 100000\ns = 0.5*s + f(k)\nend do\n"

CASES = {
    "a count that a callee raises": (
        f"program p\n{ARRAYS}n = 0\ndo k = 1, 5000\ncall add(n, x)\nend do\n{PAIRS}end\n"
        "subroutine add(n, x)\nreal x(*)\nn = n + 1\nx(n) = n\nend\n",
        "p/i",
        None,
    ),
    "a count that a jump raises": (
        f"program p\n{ARRAYS}n = 0\n1 n = n + 1\nx(n) = n\nif (x(n) < 4000) goto 1\n{PAIRS}end\n",
        "p/i",
        None,
    ),
    "a solver that may end long before its limit": (
        f"program p\n{ARRAYS}n = 3000\n{PAIRS}do it = 1, 2000000000\ndo k = 2, 3000\n"
        "v(k) = (v(k - 1) + v(k))/3\nend do\nif (v(9) < 1) exit\nend do\nend\n",
        "p/i",
        None,
    ),
    "an elemental call": (
        "module m\ninteger n\ncontains\nimpure elemental real function f(x)\nintent(in) x\nf = 0\n"
        "do i = 1, n\nf = f + x/i\nend do\nend function\nend module\n"
        "use m\nreal, save :: a(1000000)\nread *, n\na = f(a)\nend\n",
        "f/i",
        "small",
    ),
    "a short array of the caller's": (
        f"{TINY}program p\nreal y(3)\nread *, n\n1 call tiny(n, y)\nif (y(1) < 1) goto 1\nend\n",
        "tiny/i",
        "small",
    ),
    "a routine that is passed": (
        f"{TINY}subroutine steps(f, n, y)\nexternal f\nreal y(n)\ndo k = 1, 1000000\n"
        "call f(n, y)\nend do\nend\nprogram p\nexternal tiny\nreal, allocatable :: y(:)\n"
        "call steps(tiny, 3, y)\nend\n",
        "tiny/i",
        "small",
    ),
    "a component of another type": (
        "program p\ntype s\ninteger n\nend type\ntype t\ninteger n\nend type\ntype(s) a\n"
        "type(t) b\nreal, allocatable :: x(:)\na%n = 200000\nb%n = 3\ndo k = 1, a%n\n"
        "do i = 1, b%n\nx(i) = x(i)*k\nend do\nprint *, x\nend do\nend\n",
        "p/k/i",
        "small",
    ),
    "a reduction far larger than its updates": (
        "program p\nreal(8), allocatable :: rho(:)\ninteger c(20000)\nallocate(rho(4000000))\n"
        "read *, c, rho\ndo i = 1, 20000\nrho(c(i)) = rho(c(i)) + i\nend do\nprint *, rho\nend\n",
        "p/i",
        "small",
    ),
    "a large copy that a callee fills": (
        f"{TINY}subroutine s(r, n)\nreal r(64), w(n)\ndo j = 1, 64\ncall fill(w, n)\nr(j) = w(n)\n"
        "end do\nend\nsubroutine fill(w, n)\nreal w(n)\ndo i = 1, n\nw(i) = i\nend do\nend\n"
        "real r(64)\ncall s(r, 2000000)\nend\n",
        "s/j",
        "large-copy",
    ),
    "a serial reader in each step": (
        f"program p\n{STEPS.format('f(i) = x(i) + it')}{DIGEST}end do\nprint *, s\nend\n",
        "p/it/i",
        "handover",
    ),
    "a serial reader now and then": (
        f"program p\n{STEPS.format('f(i) = x(i) + it')}if (mod(it, 500) == 0) then\n{DIGEST}"
        "end if\nend do\nprint *, s\nend\n",
        "p/it/i",
        None,
    ),
    "a serial reader of real powers": (
        f"program p\n{STEPS.format('f(i) = x(i)**(0.1*it)')}{DIGEST}end do\nprint *, s\nend\n",
        "p/it/i",
        None,
    ),
    "a serial reader of another record": (
        "program p\ntype t\nreal(8) v(100000)\nend type\ntype(t), save :: a, b\ndo it = 1, 99\n"
        "do i = 1, 100000\na%v(i) = a%v(i) + it\nend do\n"
        "do k = 2, 100000\nb%v(k) = b%v(k - 1) + it\nend do\nend do\nprint *, a, b\nend\n",
        "p/it/i",
        None,
    ),
}


def marking(tmp_path, name, text, loop):
    (tmp_path / name).write_text(text)
    (plan,) = depana.plan_openmp(tmp_path / name)
    return next(each for each in plan.markings if each.loop.id == loop)


@pytest.mark.parametrize("case", CASES)
def test_the_choice(tmp_path, case):
    text, loop, code = CASES[case]
    found = marking(tmp_path, "p.f90", text, loop)
    assert (found.chosen, found.passed_over and found.passed_over.code) == (code is None, code)


@pytest.mark.parametrize(("length", "fits"), [(1000, True), (1200000, False)])
def test_a_section_of_the_callers_length_must_fit_the_stack(tmp_path, length, fits):
    text = (
        "static void add(int n, const double *restrict a, double *restrict y) {\n"
        "for (int i = 0; i < 6400; i++)\n  for (int j = 0; j < n; j++) y[j] += a[i + j];\n}\n"
        f"void f(double *restrict a, double *restrict y) {{ add({length}, a, y); }}\n"
    )
    found = marking(tmp_path, "f.c", text, "add/i")
    assert (found.passed_over is not None and found.passed_over.code == "large-copy") != fits


@pytest.mark.parametrize(("attribute", "is_noted"), [("", True), (", save", False)])
def test_only_arrays_that_are_not_saved_fill_the_main_stack(tmp_path, attribute, is_noted):
    text = (
        f"program p\nreal(8){attribute} :: a(2000000)\ndo i = 1, 2000000\na(i) = i\nend do\nend\n"
    )
    assert bool(marking(tmp_path, "p.f90", text, "p/i").notes) == is_noted
