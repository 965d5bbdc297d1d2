"""Loops that need `ordered`, `threadprivate` or `critical`, and near misses. Model-labelled.

Each case fills the holes of a whole program. Rewritten, it must print what it prints in order.
"""

import os
import re
import subprocess
from string import Template

import pytest
from support.command import depana as run
from support.tools import need

import depana

SWEEP_C = """\
#include <stdio.h>
enum { N = 6000, K = 12 };
$ahead
$kind unsigned c[N][3][3], v[N], seen[K];
$declared
static void coefficients(int k) {
  unsigned t = k;
  $early
  for (int i = $first; i < N; i++) {
    for (int r = 0; r < 60; r++) t = t*t + 7*r + (t >> 3);
    c[i][0][0] = t; c[i][0][1] = t + 1; c[i][0][2] = t + 2; c[i][1][0] = t + 3; $middle
    c[i][1][2] = t + 5; c[i][2][0] = t + 6; c[i][2][1] = t + 7; c[i][2][2] = t + 8;
  }
}
static void sweep(unsigned (*a)[3][3]) {
  for (int i = 1; i < N; i++)
    for (int m = 0; m < 3; m++)
      for (int n = 0; n < 3; n++) v[i] = 3*v[i] + a[i][m][n] + v[i - 1];
}
int main(void) {
  $before
  for (int k = 0; k < K; k++) {
    $producer
    $body
  }
  $after
  printf("%u %u\\n", v[N - 1], seen[K - 1]);
}
"""
DISTANCE = "static long distance(int i, char *base) { return (char *) c[i] - base; }"
DISTANCES = """char *base = (char *) c;
for (int i = 0; i < N; i++)
  for (int r = 0; r < 2000; r++) v[i] = 3*v[i] + distance(i, base);"""
SWEEP_C_HOLES = {
    "kind": "static",
    "producer": "coefficients(k);",
    "first": "1",
    "middle": "c[i][1][1] = t + 4;",
    "body": "sweep(c);",
}
FILL = "for (int i = 0; i < N; i++)\nfor (int r = 0; r < 40; r++) c[i][0][0] = r*r + i;"
SWEEP_C_CASES = {
    "plain": ({}, True),
    "loop as the block": (
        {"body": "for (int j = 0; j < 2; j++) {\nsweep(c);\nif (v[1] % 2) break;\n}"},
        True,
    ),
    "skipped turns": ({"body": "if (k % 3 == 1) continue;\nsweep(c);"}, True),
    "work after the block": ({"body": "sweep(c);\nseen[k] = c[5][1][1];"}, True),
    "a lighter user gives way": ({"before": FILL}, True),
    "one element is kept": ({"middle": "if (k % 2 == 0) c[i][1][1] = t;"}, False),
    "one element is never set": ({"middle": "", "before": "c[9][1][1] = 5;"}, False),
    "the first row is kept": ({"first": "1 + k % 2"}, False),
    "read afterwards": ({"after": "seen[K - 1] = c[7][0][0];"}, False),
    "reached by a pointer": ({"before": "unsigned (*p)[3][3] = c;", "body": "sweep(p);"}, False),
    "its address is kept": (
        {"declared": "static unsigned (*p)[3][3] = c;", "body": "sweep(p);"},
        False,
    ),
    "two statements": ({"body": "sweep(c);\nseen[k] = v[9];"}, False),
    "a declaration": (
        {"body": "unsigned t = v[3] = 3*v[3] + c[k + 1][0][0];\nseen[k] = t;"},
        False,
    ),
    "a jump out of the block": (
        {"body": "if (v[3]++ == 4) continue;\nseen[k] = c[1][0][0];"},
        False,
    ),
    "all work after the block": (
        {"producer": "", "body": "v[1] = 3*v[1] + k;\ncoefficients(k);"},
        False,
    ),
    "all work in the block's own loop": (
        {"before": "int i;", "producer": "for (i = 0; i < 90; i++) sweep(c);", "body": ""},
        False,
    ),
    "work that may be skipped": ({"early": "if (seen[k]) return;", "first": "0"}, False),
    "a heavy loop takes addresses": ({"declared": DISTANCE, "after": DISTANCES}, False),
    "named before": (
        {
            "ahead": "void f(void) { extern unsigned c[6000][3][3]; c[0][0][0] = 0; }",
            "kind": "",
        },
        False,
    ),
    "output": ({"body": 'printf("%u\\n", c[k + 1][0][0]);'}, False),
    "directives of its own": (
        {"after": "#pragma omp parallel for\nfor (int i = 0; i < N; i++) v[i]++;"},
        False,
    ),
}

SWEEP_FORTRAN = """\
module work
  implicit none
  integer, parameter :: n = 6000
  integer :: c(n), v(n) = 0, total = 0
contains
  subroutine coefficients(k)
    integer :: k, i, r, t
    t = k
    do i = $first, n
      do r = 1, 60
        t = mod(t*t + 7*r + i, 1009)
      end do
      c(i) = t
    end do
  end subroutine
  subroutine sweep()
    integer :: i
    do i = 2, n
      v(i) = mod(3*v(i) + c(i) + v(i - 1), 1013)
    end do
  end subroutine
end module
program p
  use work, only: coefficients, sweep, v, total, n, c
  integer :: k, seen(12)
  seen = 0
  do k = 1, 12
    call coefficients(k)
    $body
  end do
  print *, v(n), total, seen
end
"""
SWEEP_FORTRAN_HOLES = {"first": "1", "body": "call sweep()"}
TALLY = "total = mod(2*total + v(9), 1013)"
SWEEP_FORTRAN_CASES = {
    "plain": ({}, True),
    "several statements": (
        {"body": f"call sweep()\nif (k > 2) then\n{TALLY}\nend if\n! done\nseen(k) = k"},
        True,
    ),
    "read before the block": ({"body": "seen(k) = c(3)\ncall sweep()"}, True),
    "the first element is kept": ({"first": "2 + mod(k, 2)"}, False),
    "half in a construct": (
        {"body": f"call sweep()\nblock\n{TALLY}\nseen(k) = k\nend block"},
        False,
    ),
    "in a WHERE": ({"body": "where (c > 3)\nv = mod(2*v + c, 1013)\nc = 0\nend where"}, False),
    "a shared line": ({"body": "call sweep(); seen(k) = k"}, False),
    "a cycle in the block": ({"body": f"call sweep()\nif (k > 3) cycle\n{TALLY}"}, False),
}

TRANSFORM_C = """\
#include <stdio.h>
#include <stdlib.h>
enum { N = 2048, K = 16 };
static unsigned a[K][N], b[K][N], kept[K];
static int limit = $limit;
static void stage(int n, int half, const unsigned *x, unsigned *y) {
  for (int i = 0; i < n / (2*half); i++)
    for (int j = 0; j < half; j++) {
      $lower
      y[2*i*half + half + j] = 3*x[i*half + j] - x[i*half + j + n/2];
    }
}
static void transform(int k, int n, unsigned *x, unsigned *y) {
  $check
  for (int round = 0; round < 10; round++) {
    stage(n, 1 << round, x, y);
    stage(n, 2 << round, y, x);
  }
}
static void rows(int n, unsigned x[][N], unsigned out[][N]) {
  unsigned w[N], y[N];
  $before
  int count = K;
  for (int k = 0; k < count; k++) {
    for (int i = 0; i < n; i++) w[i] = x[k][i];
    transform($given, $size, w, y);
    for (int i = 0; i < n; i++) out[k][i] = w[i];
  }
  $after
}
int main(void) {
  for (int i = 0; i < K*N; i++) a[i / N][i % N] = i;
  $calls
  unsigned sum = 0;
  for (int i = 0; i < K*N; i++) sum = 31*sum + b[i / N][i % N];
  printf("%u\\n", sum);
}
"""
STOP = 'if (n > limit) {\nprintf("%d is too long\\n", n);\nexit(3);\n}'
TRANSFORM_C_HOLES = {
    "limit": "N",
    "given": "k",
    "size": "n",
    "lower": "y[2*i*half + j] = x[i*half + j] + x[i*half + j + n/2];",
    "calls": "rows(N, a, a);\nrows(N, a, b);",
}
UNLESS_SMALL = "if (x[i*half + j] % 5) y[2*i*half + j] = x[i*half + j];"
SET_Y = "for (int i = 0; i < N; i++) y[i] = i;"
TRANSFORM_C_CASES = {
    "plain": ({}, True),
    "a check that holds": ({"check": STOP}, True),
    "a check that fires": ({"check": STOP, "limit": "N - 1"}, True),
    "a test for null": ({"check": 'if (!x) {\nfputs("none", stderr);\nabort();\n}'}, True),
    "a check of the iteration": ({"check": STOP.replace("n >", "n + k - 9 >")}, False),
    "a message with the iteration": (
        {"check": STOP.replace(", n)", ", k)"), "limit": "N - 1"},
        False,
    ),
    "a check of the bound, after a read": (
        {"check": STOP.replace("n >", "k >"), "given": "count"},
        False,
    ),
    "a division before the check": ({"check": f"x[0] = 99 / (k - 99);\n{STOP}"}, False),
    "a copy that only later iterations use": (
        {"check": "y[0] = 1;\nunsigned t = y[n - 1];\nif (k) kept[k] = t;"},
        False,
    ),
    "an exit handler": ({"check": STOP, "calls": "atexit(abort);\nrows(N, a, b);"}, False),
    "set before": ({"before": SET_Y, "lower": "if (j) y[2*i*half + j] = x[i*half + j];"}, False),
    "read afterwards": ({"after": "b[0][0] += y[5];"}, False),
    "the size varies": ({"size": "k ? n - 2 : n"}, False),
    "the data decide": ({"before": SET_Y, "lower": UNLESS_SMALL}, False),
    "shifted rows": ({"calls": "rows(N, a, b);\nrows(N, b + 1, b);", "after": ""}, False),
}

TRANSFORM_FORTRAN = """\
subroutine stage(n, half, x, y)
  integer :: n, half, x(0:n - 1), y(0:n - 1), i, j
  do i = 0, n/(2*half) - 1
    do j = 0, half - 1
      y(2*i*half + j) = mod(x(i*half + j) + x(i*half + j + n/2), 1009)
      y(2*i*half + half + j) = mod(3*x(i*half + j) + x(i*half + j + n/2), 1009)
    end do
  end do
end
subroutine transform(k, n, x, y)
  integer :: k, n, x(n), y(n), round
  $check
  do round = 0, 9
    call stage(n, 2**round, x, y)
    call stage(n, 2**(round + 1), y, x)
  end do
end
subroutine columns(n, a)
  integer :: n, a(n, 16), w(2048), y(2048), k
  do k = 1, 16
    w(1:n) = a(:, k)
    call transform(k, $size, w, y)
    a(:, k) = w(1:n)
    $after
  end do
end
integer :: a(2048, 16), i
a = reshape([(mod(i*7, 1009), i = 1, size(a))], shape(a))
call columns(2048, a)
print *, sum(a), a(5, :)
end
"""
FORTRAN_STOP = "if (n > 2000) then\nprint *, n\nstop 3\nend if"
LAST_CHECK = "subroutine check(n)\nif (n > 3000) then\nstop 3\nendif; end\n"
TRANSFORM_FORTRAN_CASES = {
    "plain": ({}, True),
    "a check that fires": ({"check": FORTRAN_STOP}, True),
    "a check of the iteration": ({"check": FORTRAN_STOP.replace("n > 2000", "k > 7")}, False),
    "a length varies": ({"check": "character(k) :: s\nif (len(s) == 3) return"}, False),
    "a shift varies": ({"after": "a(:, k) = eoshift(y, k)"}, False),
    "a mask varies": ({"after": "a(1, k) = sum(y, mask=a(:, k) > 5)"}, False),
    "the size varies": ({"size": "n - 2*mod(k + 1, 2)"}, False),
}

CASES = [
    pytest.param(name, loop, text, holes | own, is_marked, id=f"{name}: {case}")
    for name, loop, text, holes, cases in [
        ("sweep.c", "main/k", SWEEP_C, SWEEP_C_HOLES, SWEEP_C_CASES),
        ("sweep.f90", "p/k", SWEEP_FORTRAN, SWEEP_FORTRAN_HOLES, SWEEP_FORTRAN_CASES),
        ("transform.c", "rows/k", TRANSFORM_C, TRANSFORM_C_HOLES, TRANSFORM_C_CASES),
        ("transform.f90", "columns/k", TRANSFORM_FORTRAN, {"size": "n"}, TRANSFORM_FORTRAN_CASES),
    ]
    for case, (own, is_marked) in cases.items()
]


def written(path, text, holes):
    template = Template(text)
    path.write_text(template.substitute(dict.fromkeys(template.get_identifiers(), "") | holes))
    return path


def outcome_of(source, *flags):
    compiler = need("gcc" if source.suffix == ".c" else "gfortran")
    command = [compiler, "-w", *flags, source.name, "-o", "program"]
    compiled = subprocess.run(command, cwd=source.parent, capture_output=True, text=True)
    assert compiled.returncode == 0, compiled.stderr
    settings = os.environ | {"OMP_NUM_THREADS": "4", "OMP_WAIT_POLICY": "passive"}
    ran = subprocess.run(
        [source.with_name("program")], env=settings, capture_output=True, timeout=60, check=False
    )
    return ran.returncode, ran.stdout


@pytest.mark.parametrize(("name", "loop", "text", "holes", "is_marked"), CASES)
def test_a_loop_is_marked_only_where_the_results_stay(name, loop, text, holes, is_marked, tmp_path):
    source, rewritten = written(tmp_path / name, text, holes), tmp_path / f"parallel_{name}"
    account = run("parallelize", "--whole-program", source, "-o", rewritten).err
    assert (f"marked {loop} " in account) == is_marked, account
    if is_marked:
        assert outcome_of(rewritten, "-fopenmp") == outcome_of(source)
        assert run("parallelize", "--whole-program", rewritten).out == rewritten.read_text()
        assert run("verify", "--whole-program", rewritten).status == 0


def test_companions_come_only_to_those_who_ask(tmp_path):
    source = written(tmp_path / "sweep.c", SWEEP_C, SWEEP_C_HOLES)

    def marking(**keywords):
        (plan,) = depana.plan_openmp(source, **keywords)
        return next(each for each in plan.markings if each.loop.id == "main/k")

    assert marking().refusal is not None
    assert marking(companions=True, every_loop=True).refusal is not None
    asked = marking(companions=True)
    assert (asked.chosen, asked.clauses) == (True, ("ordered",))
    assert [(each.line, each.text) for each in asked.companions] == [
        (24, "ordered"),
        (5, "threadprivate(c)"),
    ]
    assert "ordered" not in run("parallelize", "--loops-only", source).out


def test_a_global_that_another_file_names_stays_shared(tmp_path):
    source = written(tmp_path / "sweep.c", SWEEP_C, SWEEP_C_HOLES | {"kind": ""})
    assert "threadprivate(c)" in run("parallelize", "--whole-program", source).out
    other = tmp_path / "other.c"
    other.write_text("extern unsigned c[6000][3][3];\nvoid clear(void) { c[0][0][0] = 0; }\n")
    assert "threadprivate" not in run("parallelize", "--whole-program", source, "--with", other).out


@pytest.mark.parametrize(
    "declaration",
    [
        "#define WORK(a, n) static unsigned a[n][3][3];\nWORK(c,\nN)",
        "static unsigned c[N][3][3]; static void old(a) int a;\n{}",
        "static unsigned c[N][3][3]; /* it goes\non */",
    ],
)
def test_no_directive_goes_into_other_text(declaration, tmp_path):
    text = SWEEP_C.replace("$kind unsigned c[N][3][3],", f"{declaration}\nstatic unsigned")
    source, rewritten = written(tmp_path / "sweep.c", text, SWEEP_C_HOLES), tmp_path / "new.c"
    assert run("parallelize", "--whole-program", source, "-o", rewritten).status == 0
    assert outcome_of(rewritten, "-fopenmp") == outcome_of(source)


def test_a_block_ends_within_its_routine(tmp_path):
    text = TRANSFORM_FORTRAN.replace("subroutine stage", f"{LAST_CHECK}subroutine stage")
    source = written(tmp_path / "p.f90", text, {"size": "n", "check": "call check(n)"})
    assert run("parallelize", source, "-o", tmp_path / "new.f90").status == 0
    assert outcome_of(tmp_path / "new.f90", "-fopenmp") == outcome_of(source)


@pytest.mark.parametrize(("stack_size", "marked"), [("300K", 1), ("500K", 2), ("200K", 0)])
def test_all_copies_together_fit_the_stack(stack_size, marked, tmp_path):
    """Each of the two globals takes 6000*9*4 bytes, which is 211 KiB."""
    first = written(tmp_path / "sweep.c", SWEEP_C, SWEEP_C_HOLES).read_text()
    second = re.sub(r"\b(c|v|seen|N|K|coefficients|sweep|main)\b", r"\g<1>2", first)
    (tmp_path / "sweep.c").write_text(first + second)
    outcome = run("parallelize", "--stack-size", stack_size, tmp_path / "sweep.c")
    assert outcome.out.count("threadprivate") == marked
    assert outcome.err.count("give --stack-size 1M") == 2 - marked


def test_a_block_crosses_no_macro(tmp_path):
    body = f"call sweep()\nOPENING\n{TALLY}\nseen(k) = k\nCLOSING"
    text = f"#define OPENING block\n#define CLOSING end block\n{SWEEP_FORTRAN}"
    source = written(tmp_path / "p.F90", text, SWEEP_FORTRAN_HOLES | {"body": body})
    assert run("parallelize", "--whole-program", source, "-o", tmp_path / "new.F90").status == 0
    assert outcome_of(tmp_path / "new.F90", "-fopenmp") == outcome_of(source)
