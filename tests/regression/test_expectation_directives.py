import pytest
from support.reports import loop, sample

from depana.regression.expectations import MalformedExpectation, judge
from depana.results import Expectation, FileReport, Reduction


def complaint(text, loop_id="relax/i", file=None):
    failure = judge(Expectation(1, text, loop_id), file or sample())
    return failure and failure.message


@pytest.mark.parametrize(
    "text",
    [
        "conditional",
        "parallel|conditional",
        "serial | CONDITIONAL  ! or so we hope",
        "conditional private=t lastprivate=i linear=q reduction=+:s",
        "conditional private = T, I",
        "conditional private( t ), reduction(+ : s) linear(q:2*m)",
    ],
)
def test_met(text):
    assert complaint(text) is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("parallel", "expected to be parallel, but is conditional with private(t)"),
        ("serial|unknown", "expected to be serial or unknown"),
        ("conditional private=t,u", "expected to have private(u), but"),
        ("conditional lastprivate=t", "expected to have lastprivate(t), but"),
        ("conditional reduction=*:s", "expected to have reduction(*:s), but"),
        ("conditional linear=q:3", "expected to have linear(q:3), but"),
    ],
)
def test_not_met(text, words):
    assert words in complaint(text)


def test_a_serial_loop_is_told_with_its_cause():
    assert complaint("parallel", "relax/j") == (
        "relax/j is expected to be parallel, but carries a flow dependence on a, distance 1"
    )


def test_an_expectation_needs_a_loop():
    assert complaint("parallel", None) == "no loop follows this expectation"


def test_reductions_in_c():
    reductions = (Reduction("||", "any"), Reduction("+", "S"), Reduction("+", "t"))
    file = FileReport("a.c", "c", loops=(loop("f/i", reductions=reductions),))
    assert complaint("parallel reduction=+:S,t,||:any // why", "f/i", file) is None
    assert "reduction(+:s)" in complaint("parallel reduction=+:s", "f/i", file)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "paralel",
        "parallel|",
        "parallel serial",
        "private=t",
        "parallel shared=t",
        "parallel private=",
        "parallel private=t,",
        "parallel reduction=s",
        "parallel reduction=+:",
    ],
)
def test_a_mistyped_expectation_never_passes(text):
    with pytest.raises(MalformedExpectation):
        complaint(text)
