"""What counts as a change, and its words, on hand-built results."""

from dataclasses import replace
from pathlib import Path

import pytest
from support.reports import awkward, dependence, loop, sample

from depana import Options
from depana.regression import snapshot
from depana.regression.changes import compare
from depana.results import FileReport, Reason, Reduction, Reference


def record(file):
    return snapshot.record_file(file, "relax.f90")


def changes(old, new):
    return [str(change) for change in compare(record(old), record(new), new)]


def file_of(*loops, dependences=(), language="fortran"):
    return FileReport("s.f90", language, loops=loops, dependences=tuple(dependences))


def recurrence(distance, sink=None):
    return dependence(
        source=Reference(5, "a(i)"),
        sink=Reference(5, sink or f"a(i - {distance})"),
        loops=("s/i",),
        directions=("<",),
        distances=(distance,),
    )


SERIAL = loop("s/i", "serial", reasons=(Reason("carried", 5, "it carries", dependence=0),))


def test_a_lost_parallel_loop_is_told_with_its_cause():
    assert changes(file_of(loop("s/i")), file_of(SERIAL, dependences=[recurrence(1)])) == [
        "s.f90:4: s/i was parallel, now carries a flow dependence on a, distance 1\n"
        "    now carries a flow dependence on a from a(i) to a(i-1), direction (<), distance (1)"
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            loop("s/i"),
            loop("s/i", "unknown", reasons=(Reason("call", 5, "f is not known"),)),
            "was parallel, now is unknown: f is not known",
        ),
        (
            loop("s/i", "serial"),
            loop("s/i", reductions=(Reduction("+", "x"),)),
            "was serial, now is parallel with reduction(+:x)",
        ),
        (loop("s/i"), loop("s/i", private=("t",)), "is still parallel, but now needs private(t)"),
        (
            loop("s/i", "conditional", condition="k > 0"),
            loop("s/i", "conditional", condition="k > 1"),
            "is still conditional, but\n    now needs the condition k > 1\n"
            "    no longer needs the condition k > 0",
        ),
        (
            loop("s/i", "conditional", assumes=("x", "y")),
            loop("s/i", "conditional", assumes=("x",)),
            "is still conditional, but no longer assumes that y",
        ),
    ],
)
def test_verdicts_and_provisos(old, new, words):
    assert changes(file_of(old), file_of(new)) == [f"s.f90:4: s/i {words}"]


@pytest.mark.parametrize(
    "difference",
    [
        {"kind": "anti"},
        {"distances": (2,)},
        {"distances": (None,)},
        {"certainty": "possible"},
        {"sink": Reference(5, "a(k)")},
    ],
)
def test_a_changed_dependence_counts_even_if_the_verdict_stays(difference):
    old, new = recurrence(1), replace(recurrence(1), **difference)
    [change] = changes(file_of(SERIAL, dependences=[old]), file_of(SERIAL, dependences=[new]))
    assert "is still serial, but\n    now carries" in change
    assert "no longer carries a flow dependence on a from a(i) to a(i-1)" in change


def test_lines_layout_order_witnesses_and_messages_do_not_count():
    old = file_of(SERIAL, dependences=[recurrence(1), recurrence(2)])
    respelled = replace(recurrence(1, "A( I-1 )"), witness=None, decided_by="other")
    new = file_of(replace(SERIAL, line=40, reasons=()), dependences=[recurrence(2), respelled])
    assert record(old) == record(new)


def test_the_layout_of_source_in_a_condition_or_assumption_does_not_count():
    old = loop("s/i", "conditional", condition="k(1) > 0", assumes=("p(i) and q differ",))
    new = loop("s/i", "conditional", condition="K( 1 )>0", assumes=("P( I ) and q differ",))
    assert changes(file_of(old), file_of(new)) == []


def test_letter_case_counts_in_c():
    old, new = (
        file_of(SERIAL, dependences=[recurrence(1, sink)], language="c")
        for sink in ("a[i - n]", "a[i - N]")
    )
    assert len(changes(old, new)) == 1


def test_one_new_loop_is_one_change_though_it_renumbers_the_others():
    verdicts = ["serial", "unknown", "conditional"] * 4

    def numbered(verdicts):
        names = ["s/i"] + [f"s/i#{number}" for number in range(2, len(verdicts) + 1)]
        return file_of(*map(loop, names, verdicts))

    short, long = numbered(verdicts), numbered(["parallel", *verdicts])
    assert changes(short, long) == ["s.f90:4: s/i is a new loop, and is parallel"]
    assert changes(long, short) == ["s.f90: s/i is gone; it was parallel"]


def test_two_loops_that_trade_verdicts_are_two_changes():
    old = file_of(loop("s/i"), loop("s/i#2", "serial"))
    assert len(changes(old, file_of(loop("s/i", "serial"), loop("s/i#2")))) == 2


def test_a_long_list_of_differences_is_cut_short():
    many = file_of(SERIAL, dependences=map(recurrence, range(1, 11)))
    [change] = changes(file_of(SERIAL), many)
    assert change.splitlines()[5:] == ["    and 6 more"]


def test_a_snapshot_reads_back(tmp_path):
    files = (record(sample()), snapshot.record_file(awkward(), awkward().path))
    taken = snapshot.Snapshot((".",), Options(defines=("N=1",), line_length=132), files)
    snapshot.save(taken, str(tmp_path / "s.json"))
    assert snapshot.load(str(tmp_path / "s.json")) == taken


def test_a_stored_snapshot_of_format_1_still_matches():
    """Never regenerate the stored file: it stands for those that users keep."""
    stored = snapshot.load(str(Path(__file__).parent / "stored" / "snapshot-1.json"))
    assert stored.options == Options(include_dirs=("include",), assume=("n >= 1",))
    assert compare(stored.files[0], record(sample()), sample()) == []
