import pytest

from depana import NestBuilder, Reduction, UsageError, pair_dependences


def test_a_built_nest_has_loops_verdicts_and_dependences():
    nest = NestBuilder("relax")
    with nest.loop("j", 2, "m"), nest.loop("i", 1, "n - 1"):
        line = nest.statement(writes="a[i][j]", reads=["a(i + 1, j - 1)", "j"])
    report = nest.analyze().report
    assert [(each.id, each.verdict) for each in report.loops] == [
        ("relax/j", "serial"),
        ("relax/j/i", "parallel"),
    ]
    (found,) = report.dependences
    assert (found.kind, found.distances, found.sink.line) == ("flow", (1, -1), line)


@pytest.mark.parametrize(("temporaries", "clause"), [((), "lastprivate"), ("t", "private")])
def test_temporaries_and_reductions(temporaries, clause):
    nest = NestBuilder(temporaries=temporaries)
    with nest.loop("i", 1, "n") as loop:
        nest.statement(writes=["t", "b(i)"], reads="a(i)")
        nest.statement(writes="s", reads="t", reduction="max")
    answer = nest.analyze().parallelize(loop)
    assert getattr(answer, clause) == ("t",) and answer.reductions == (Reduction("max", "s"),)


@pytest.mark.parametrize("subscript", ["?", "k"])
def test_an_unknown_or_written_subscript_is_never_exact(subscript):
    nest = NestBuilder()
    with nest.loop("i", 1, "n") as loop:
        nest.statement(writes="k")
        nest.statement(writes=f"a({subscript})")
    assert nest.analyze().parallelize(loop).legal == "unknown"


def test_one_pair():
    (found,) = pair_dependences("a(i + 19)", "a(i)", [("i", 1, 20)])
    assert (found.kind, found.distances, found.source.line) == ("flow", (19,), 1)
    assert not pair_dependences("a(i + 20)", "a(i)", [("i", 1, 20)])
    assert not pair_dependences("a(i + 1)", "a(i)", [("i", 1, "n", 2)])
    assert not pair_dependences("a(i + k)", "a(i)", [("i", 1, "n")], where="k >= n and not k < 0")
    (found,) = pair_dependences("a(i)", "a(i + 1)", [("i", 1, "n")], other_writes=True)
    assert (found.kind, found.source.line, found.distances) == ("output", 2, (1,))


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda nest: nest.statement("a(i +)"), r"nest:2: 'a\(i \+\)' cannot be read"),
        (lambda nest: nest.statement("i + 1"), "not a reference"),
        (lambda nest: nest.statement("a(b(i))"), "expression of indexes"),
        (lambda nest: nest.statement("a(1.5)"), "expression of indexes"),
        (lambda nest: nest.statement("a(i)", "a(i, i)"), "rank 2 here, but an array of rank 1"),
        (lambda nest: nest.statement("i"), "cannot be written"),
        (lambda nest: nest.statement("s", reduction="-"), "a reduction is one of"),
        (lambda nest: nest.statement(3), "expected text"),
        (lambda nest: nest.assume("n + 1"), "expected a condition"),
        (lambda nest: nest.loop("i", 1, 2).__enter__(), "already the index"),
        (lambda nest: nest.loop("n", 1, 2).__enter__(), "but a scalar elsewhere"),
        (lambda nest: nest.loop("j k", 1, 2).__enter__(), "not a name"),
        (lambda nest: nest.loop("j", 1, 2, 0).__enter__(), "step of j is 0"),
        (lambda nest: nest.loop("j", 1, None).__enter__(), "an integer or text"),
        (lambda nest: nest.analyze(), "inside a loop"),
        (lambda nest: pair_dependences("a(i)", "a(i)", ["i"]), "expected loops"),
    ],
)
def test_bad_input_is_a_usage_error(misuse, message):
    nest = NestBuilder()
    with nest.loop("i", 1, "n"), pytest.raises(UsageError, match=message):
        misuse(nest)


def test_assumptions_that_contradict_each_other_are_refused():
    nest = NestBuilder()
    nest.assume("n > 0")
    nest.assume("n < 0")
    with pytest.raises(UsageError, match=r"nest:2: .* cannot hold"):
        nest.analyze()
