import dataclasses
import io
import re

import pytest
from support.reports import awkward, dependence, loop, sample, unreadable, written

from depana.report.text import write
from depana.results import FileReport, Reason, Witness

STYLE = re.compile(r"\x1b\[[\d;]*m")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def on_terminal(monkeypatch):
    def show(files, columns):
        for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setenv("COLUMNS", str(columns))
        out = Terminal()
        write(files, out)
        return out.getvalue()

    return show


def test_the_verdict_comes_first_and_then_its_cause():
    expected = """\
relax.f90

serial      relax/j, line 4: do j = 2, m
    a(i + 1, j - 1) reads what a(i, j) wrote
      6 | a(i, j) = a(i + 1, j - 1)
      a flow dependence on a: direction (<, >), distance (1, -1)
      for example, written at j=2, i=2 and read at j=3, i=1, when n=3, m=3
    advice: parallelize the inner loop

parallel    relax/j/i, line 5: do i = 1, n - 1

conditional relax/i, line 9: do i = 1, n
    with private(t) lastprivate(i) linear(q:2 * m) reduction(+:s); \
reductions may reorder floating-point sums
    if k >= n
    assuming a and b do not overlap

unknown     relax/while, line 13 (tail.inc:1): do while (s > 0)
    the effects of halve are not known
      14 | call halve(s)

4 loops in 2 files: 1 parallel, 1 conditional, 1 serial, 1 unknown; 1 file with errors
"""
    assert written(write, [sample(), unreadable()]) == expected


def test_everything_lists_each_dependence_once():
    text = written(write, [sample()], everything=True)
    assert text.count("direction (") == 3
    assert "b(i + k) may overwrite what b(p(i)) read in an earlier iteration: p(i) is not" in text
    assert "a possible anti dependence on b: direction (<), distance (*)" in text
    assert "t reads what t wrote in the same iteration" in text


def test_only_a_few_reasons_are_shown_unless_all_are_asked_for():
    reasons = tuple(Reason("call", 4, f"obstacle {number}") for number in range(5))
    file = FileReport("a.f", "fortran", loops=(loop("s/i", "unknown", reasons=reasons),))
    assert written(write, [file]).count("obstacle") == 3
    assert "and 2 more reasons: see --all" in written(write, [file])
    assert written(write, [file], everything=True).count("obstacle") == 5


@pytest.mark.parametrize(("verdict", "is_shown"), [("parallel", True), ("serial", False)])
def test_clauses_are_shown_only_where_they_are_of_use(verdict, is_shown):
    file = FileReport("a.f", "fortran", loops=(loop("s/i", verdict, private=("t", "u")),))
    assert ("with private(t, u)" in written(write, [file])) == is_shown


def test_a_witness_is_cut_down_to_its_variables():
    symbols = {"n": 3, "lsame(side, 'L')": 1, "x.eq.zero": 0, "grid%m": 2}
    cause = dependence(witness=Witness({"j": 2}, {"j": 3}, symbols))
    file = dataclasses.replace(sample(), dependences=(cause,))
    assert "read at j=3, when n=3, grid%m=2, ...\n" in written(write, [file])


def test_a_report_without_its_source_is_shown_without_quotes():
    text = written(write, [dataclasses.replace(sample(), source_lines=())])
    assert "serial      relax/j, line 4\n" in text
    assert "|" not in text


def test_a_terminal_gets_the_same_text_in_color(on_terminal):
    styled = on_terminal([sample()], 200)
    assert "\x1b[1;31mserial" in styled
    assert STYLE.sub("", styled) == written(write, [sample()])


def test_a_narrow_terminal_loses_no_word(on_terminal):
    text = STYLE.sub("", on_terminal([sample()], 40))
    assert max(map(len, text.splitlines())) <= 40
    assert text.split() == written(write, [sample()]).split()


def test_text_from_the_user_stays_text(on_terminal):
    plain = written(write, [awkward()], everything=True)
    assert "[bold red]x[/] \\x1b[2J \\x9b" in plain
    assert "é\\u202e\\n\\xe9.c\n" in plain
    assert plain.replace("\n", "").isprintable()
    assert STYLE.sub("", on_terminal([awkward()], 500)) == plain
