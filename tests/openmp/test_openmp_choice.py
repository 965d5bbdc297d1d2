"""Which loops are chosen, their guards and schedules, and what the account says."""

import re
from pathlib import Path

import pytest
from support.command import depana as run
from support.openmp_programs import output_of

import depana

CHOICES = sorted((Path(__file__).parent / "choices").iterdir())
EXPECTATION = re.compile(r"(?:!|//) ((?:chosen|passed)\b.*)")
NEST = """\
subroutine s(a, m, n)
real a(m, n)
do j = 1, n
do i = 1, m
a(i, j) = 0
end do
end do
end
"""


def written(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def choice_of(marking):
    if not marking.chosen:
        return f"passed {(marking.refusal or marking.passed_over).code}"
    words = ["guard"] * bool(marking.guard) + ["collapse"] * (marking.collapse > 1)
    return " ".join(["chosen", *words, *(marking.schedule or "").split(",")[:1]]).strip()


@pytest.mark.parametrize("source", CHOICES, ids=lambda path: path.name)
def test_each_loop_is_chosen_as_it_says(source):
    lines = enumerate(source.read_text().splitlines(), 1)
    expected = {number: found[1] for number, line in lines if (found := EXPECTATION.search(line))}
    (plan,) = depana.plan_openmp(source)
    assert {m.loop.line: choice_of(m) for m in plan.markings if m.loop.line in expected} == expected


@pytest.mark.parametrize("source", CHOICES, ids=lambda path: path.name)
def test_the_results_stay_and_a_second_run_changes_nothing(source, tmp_path):
    rewritten = tmp_path / source.name
    assert run("parallelize", source, "-o", rewritten).status == 0
    assert output_of(rewritten, tmp_path, "-fopenmp") == output_of(source, tmp_path)
    assert run("parallelize", rewritten).out == rewritten.read_text()
    assert run("verify", rewritten).status == 0


@pytest.mark.parametrize("source", CHOICES, ids=lambda path: path.name)
def test_refusals_and_clauses_do_not_depend_on_the_choice(source):
    (chosen,), (every,) = (depana.plan_openmp(source, every_loop=each) for each in (False, True))
    assert [(m.refusal, m.clauses) for m in chosen.markings] == [
        (m.refusal, m.clauses) for m in every.markings
    ]


def test_a_caller_in_another_file_covers_a_loop(tmp_path):
    callee = written(tmp_path, "s.f90", NEST)
    text = (
        "program p\nreal, save :: a(300, 300, 64)\n{}do k = 1, 64\ncall s(a(1, 1, k), 300, 300)\n"
    )
    text += "end do\nend\n"
    caller = written(tmp_path, "p.f90", text.format(""))
    plans = depana.plan_openmp([callee, caller])
    assert [m.loop.id for plan in plans for m in plan.markings if m.chosen] == ["p/k"]
    for directive, marked in (("", True), ("!$omp parallel do\n", False)):
        caller.write_text(text.format(directive))
        assert ("!$omp" in run("parallelize", callee, "--with", caller).out) == marked


def test_a_guard_cannot_overflow_and_follows_min_work(tmp_path):
    source = written(tmp_path, "s.f90", NEST)
    # Each element is two operations: its store, and the step of the loop.
    assert " if(1d0*n*m >= 20000)\n" in run("parallelize", source).out
    assert " if(1d0*n*m >= 500)\n" in run("parallelize", "--min-work", "1000", source).out
    assert "if(" not in run("parallelize", "--every-loop", source).out


@pytest.mark.parametrize(
    ("heading", "guard"),
    [
        ("size_t i = 0; i < rows; i++", "rows >= 20000"),
        ("size_t i = 0; i < rows * rows; i++", "1.0*rows * rows >= 20000"),
        ("int i = n - 1; i >= 0; i -= 2", "n >= 40000"),
        ("int i = m; i < n; i++", "1.0*n - m >= 20000"),
        ("int i = 0; i < n / m; i++", "1.0*n / m >= 20000"),
    ],
)
def test_the_guard_of_each_sort_of_heading(tmp_path, heading, guard):
    text = "#include <stddef.h>\nvoid f(size_t rows, int m, int n, double *x) {\n"
    (plan,) = depana.plan_openmp(written(tmp_path, "f.c", f"{text}for ({heading}) x[i] = 0;\n}}\n"))
    assert plan.markings[0].guard == guard


def test_min_work_moves_the_threshold(tmp_path):
    text = "double a[1000];\nvoid f(void) {\nfor (int i = 0; i < 1000; i++) a[i] = 0;\n}\n"
    source = written(tmp_path, "f.c", text)
    assert "#pragma" in run("parallelize", "--min-work", "1900", source).out
    assert "#pragma" not in run("parallelize", "--min-work", "2100", source).out


@pytest.mark.parametrize("flag", ["--min-work=-1", "--min-work=x", "--stack-size=big"])
def test_a_wrong_number_is_a_wrong_call(tmp_path, flag):
    assert run("parallelize", flag, written(tmp_path, "s.f90", NEST)).status == 2


def test_a_large_copy_says_what_to_set_and_that_lifts_it(tmp_path):
    text = (
        "subroutine s(a, n)\nreal(8) a(64), w(n)\ndo j = 1, 64\nw = a(j)\na(j) = sum(w)\nend do\n"
        "end\nreal(8) a(64)\ncall s(a, 2000000)\nend\n"
    )
    source = written(tmp_path, "s.f90", text)
    for flags in ([], ["--every-loop"]):
        left = run("parallelize", *flags, source)
        assert left.out == text and "--stack-size 16M and run with OMP_STACKSIZE=17M" in left.err
    marked = run("parallelize", "--stack-size", "16M", source)
    assert "private(w)" in marked.out and "OMP_STACKSIZE=17M" in marked.err


def test_the_account_opens_with_the_heaviest_loop_and_counts_the_small_ones(tmp_path):
    text = "double a[5], b[100000];\nvoid f(double *x, double **y, int *p) {\n"
    text += "for (int i = 0; i < 5; i++) a[i] = 0;\n" * 30
    text += "for (int i = 0; i < 100000; i++) b[i] = i;\n"
    text += "for (int k = 0; k < 900000; k++) x[k] = y[k][0];\n}\n"
    source = written(tmp_path, "f.c", text)
    heaviest, second, counts = run("parallelize", source).err.splitlines()
    assert re.search(r"left f/k \(9\d% of the work\).*--assume-no-alias", heaviest)
    assert "marked f/i#31" in second and "30 too small" in counts
    assert len(run("parallelize", "--all", source).err.splitlines()) == 33
    report = run("analyze", "--sort", "work", source).out
    assert re.findall(r"f/[\w#]+", report)[:2] == ["f/k", "f/i#31"]


def test_a_lower_min_work_makes_a_handover_cheap():
    (plan,) = depana.plan_openmp(Path(__file__).parent / "choices" / "sweeps.f90", min_work=2000)
    assert plan.markings[0].loop.id == "weigh/j" and plan.markings[0].chosen
