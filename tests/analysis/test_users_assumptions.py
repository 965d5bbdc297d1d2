"""Facts given with --assume and with directives."""

import itertools

import pytest

import depana

SHIFT = "subroutine s(a, n, k)\nreal a(*)\n{}\ndo i = 1, n\na(i + k) = a(i)\nend do\nend"
STRIDE = "subroutine s(a, n, inc, k)\nreal a(*)\ndo i = 1, n\na(i*inc) = a(i*inc + k)\nend do\nend"


def analysed(text, *facts, language="fortran"):
    return depana.analyze_source(text, language, depana.Options(assume=facts))


@pytest.mark.parametrize(
    "fact",
    ["k >= n", "K .GE. N", "k == 0 || k > n", ".not. (k /= 0)", "n <= k <= 2*n", "abs(k) > n"],
)
def test_a_fact_in_either_spelling_makes_the_loop_parallel(fact):
    report = analysed(SHIFT.format(""), fact)
    assert (report.loops[0].verdict, report.diagnostics) == ("parallel", ())


def test_a_fact_that_is_one_short_does_not():
    assert analysed(SHIFT.format(""), "k >= n - 1").loops[0].verdict == "conditional"


def test_a_directive_holds_from_where_it_stands():
    assert analysed(SHIFT.format("!$depana assume k >= n")).loops[0].verdict == "parallel"
    changed = SHIFT.format("!$depana assume k >= n\nk = k - 1")
    assert analysed(changed).loops[0].verdict == "conditional"
    text = """void f(int n, int k, double *a) {
      #pragma depana assume k >= n
      for (int i = 0; i < n; i++) a[i + k] = a[i];
    }"""
    assert analysed(text, language="c").loops[0].verdict == "parallel"


@pytest.mark.parametrize(
    ("strides", "shifts"),
    [((4, 8), (1, 3)), ((4, 8), (1, 4)), ((4, 5), (11, 11)), ((4, 5), (10, 11))],
)
def test_a_stride_of_known_range(strides, shifts):
    facts = [f"{strides[0]} <= inc <= {strides[1]}", f"{shifts[0]} <= k <= {shifts[1]}"]
    report = analysed(STRIDE, *facts)
    values = itertools.product(*(range(low, high + 1) for low, high in (strides, shifts)))
    distances = {k // inc for inc, k in values if k % inc == 0}
    assert (report.loops[0].verdict == "parallel") == (not distances)
    assert {each.distances[0] for each in report.dependences} == distances


@pytest.mark.parametrize("facts", [["n > 3", "n < 2"], ["2*n == 1"], ["n /= 1", "1 <= n <= 1"]])
def test_contradictory_options_are_refused(facts):
    with pytest.raises(depana.UsageError, match="cannot hold"):
        analysed(SHIFT.format(""), *facts)


def test_a_contradictory_directive_is_an_error_and_proves_nothing():
    report = analysed(SHIFT.format("!$depana assume n < 0"), "n >= 1")
    assert [(each.severity, each.line) for each in report.diagnostics] == [("error", 3)]
    assert report.loops[0].verdict == "unknown"


@pytest.mark.parametrize("fact", ["", "n >=", "n > 1.5", "f(n) > 0", "__import__('os')", "(" * 999])
def test_what_is_no_condition_is_refused(fact):
    with pytest.raises(depana.UsageError, match="not a condition"):
        analysed(SHIFT.format(""), fact)


def test_a_fact_about_no_routine_is_pointed_out():
    report = analysed(SHIFT.format(""), "kk >= n")
    assert [each.code for each in report.diagnostics] == ["unused-assumption"]
