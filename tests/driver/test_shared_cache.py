"""`verify` and `parallelize` read only what they must after other runs, and answer as if cold."""

import json
from pathlib import Path

import pytest
from support.command import depana

from depana.driver.sources import SourceReader
from depana.workload.survey import Survey

MARKED = """subroutine marked(a, n)
use sizes
real :: a(n)
include 'step.inc'
!$omp parallel do
do i = 1, 9
  a(i + k * step * SCALE) = a(i)
  call leaf(a(i))
end do
end
"""
LEAF = "subroutine leaf(x)\n{}\nend\n"
SIZES = "module sizes\ninteger, parameter :: k = {}\nend module\n"
PLAIN = "subroutine plain(a)\nuse absent\nreal :: a(9)\ndo i = 1, 9\na(i) = {}\nend do\nend\n"
CHECKER = "#include <errno.h>\nvoid roots(double *x);\nint run(double *x) {{ roots(x); {} }}\n"
ROOTS = (
    "#include <math.h>\nvoid roots(double *x) {\nfor (int i = 0; i < 9; i++) x[i] = sqrt(x[i]);\n}"
)
PROGRAM = {
    "marked.F90": MARKED,
    "leaf.f90": LEAF.format("x = 1"),
    "sizes.f90": SIZES.format(20),
    "step.inc": "integer, parameter :: step = 1\n",
    "plain.f90": PLAIN.format(0),
    "checker.c": CHECKER.format("return errno;"),
    "roots.c": ROOTS,
}
COMMANDS = {
    "analyze": ["analyze", "--format", "json"],
    "verify": ["verify", "--format", "json"],
    "parallelize": ["parallelize", "--every-loop", "--diff"],
}
EDITS = {
    "include": {"step.inc": "integer, parameter :: step = 0\n"},
    "interface": {"sizes.f90": SIZES.format(1)},
    "callee": {"leaf.f90": LEAF.format("save\ny = y + x")},
    "lock in a callee": {"leaf.f90": LEAF.format("call take_lock()\nx = 1")},
    "directive in a callee": {"leaf.f90": LEAF.format("!$omp barrier\nx = 1")},
    "line for OpenMP alone": {"leaf.f90": LEAF.format("!$ save\n!$ y = y + x")},
    "new directive": {"plain.f90": PLAIN.format(1).replace("do i", "!$omp parallel do\ndo i")},
    "check of errno": {"checker.c": CHECKER.format("errno = 0; return 0;")},
}


@pytest.fixture(autouse=True)
def read(tmp_path, monkeypatch):
    """The names of the files that were parsed."""
    monkeypatch.chdir(tmp_path)
    write(PROGRAM)
    names = set()
    for method in ("read", "with_checked"):
        real = getattr(SourceReader, method)

        def spy(self, path, *more, real=real):
            names.add(Path(path).name)
            return real(self, path, *more)

        monkeypatch.setattr(SourceReader, method, spy)
    return names


def write(files):
    for name, text in files.items():
        Path(name).write_text(text)


def answer(command, *flags, scale=1):
    outcome = depana(*COMMANDS[command], ".", "--jobs=1", f"-DSCALE={scale}", *flags)
    return outcome.status, outcome.out, outcome.err


@pytest.mark.parametrize("flags", [[], ["--whole-program"]])
def test_verify_reads_only_the_files_with_directives(read, flags):
    answer("analyze", *flags)
    read.clear()
    found = answer("verify", *flags)
    assert read == {"marked.F90"}
    assert found == answer("verify", "--no-cache", *flags)


def test_parallelize_reads_no_file_of_declarations(read):
    answer("analyze")
    read.clear()
    found = answer("parallelize")
    assert "sizes.f90" not in read and "leaf.f90" in read
    assert found == answer("parallelize", "--no-cache")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_second_run_reads_only_the_edited_file(read, command):
    answer(command)
    write({"plain.f90": PLAIN.format(2)})
    read.clear()
    answer(command)
    assert read == {"plain.f90"}


def test_loops_are_chosen_anew_only_if_an_edit_bears_on_the_choice(monkeypatch):
    first, estimates, real = answer("parallelize"), [], Survey.profile
    monkeypatch.setattr(Survey, "profile", lambda self: estimates.append(self) or real(self))
    write({"leaf.f90": PROGRAM["leaf.f90"] + "! a comment\n"})
    assert answer("parallelize") == first and not estimates
    write({"leaf.f90": LEAF.format("x = 2 * x + 1")})
    answer("parallelize")
    assert len(estimates) == 1


def test_other_limits_need_no_file_without_loops(read):
    answer("parallelize")
    read.clear()
    answer("parallelize", "--no-reductions")
    assert read == {"marked.F90", "plain.f90", "roots.c"}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_reaches_every_command(name):
    for files in ({}, EDITS[name]):
        write(files)
        for command in COMMANDS:
            assert answer(command) == answer(command, "--no-cache")


def test_a_flag_reaches_verify():
    write(EDITS["interface"])
    for scale, race in ((0, "no"), (1, "yes")):
        answer("analyze", scale=scale)
        files = json.loads(answer("verify", scale=scale)[1])["files"]
        assert [loop["race"] for each in files for loop in each["loops"]] == [race]


def test_a_macro_may_paste_the_name_of_openmp():
    callee = "#define C(a, b) a##b\nint n;\nvoid f(void) {\n#if C(_OPEN, MP)\nn++;\n#endif\n}\n"
    caller = "void f(void);\nvoid g(void) {\n#pragma omp parallel for\n"
    write({"f.c": callee, "g.c": caller + "for (int i = 0; i < 9; i++) f();\n}\n"})
    assert depana("analyze", "f.c", "g.c").status == 0
    assert depana("verify", "f.c", "g.c").status == 1


def test_a_shared_header_stays_when_another_follows():
    def prototypes(prefix):
        return "".join(f"int {prefix}{k}(int a, double b, char *c);\n" for k in range(200))

    library = "static double sum;\nstatic double erf(double x) { return sum = sum / 2 + x; }\n"
    start = '#include <lib.h>\n#include "own.h"\n'
    loop = "void b(double *x) {\nfor (int i = 0; i < 9; i++) x[i] = erf(x[i]);\n}\n"
    write({"lib.h": prototypes("f") + library, "own.h": prototypes("g")})
    write({"a.c": start + "void a(void) {}\n", "b.c": start + loop})
    report = depana("analyze", "--format", "json", "--jobs", "1", "-I", ".", "a.c", "b.c")
    assert json.loads(report.out)["files"][1]["loops"][0]["verdict"] == "serial"
