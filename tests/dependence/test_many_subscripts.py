"""Loops with so many different subscripts that their accesses are paired as families."""

import random
from collections import defaultdict
from itertools import product

import pytest

import depana

TURNS = range(1, 7)


def random_body(rng):
    """Statements as a write and a read, each `a(stride * i + offset, row)`."""
    stride, rows = rng.choice([1, 3, 40, 40]), rng.choice([1, 3, 60])

    def cell():
        return (stride if rng.random() < 0.98 else 2, rng.randrange(42), rng.randrange(rows))

    return [(cell(), cell()) for _ in range(rng.randrange(6, 12))]


def carried(body):
    """The lines of the source and the sink, and the kind, of each carried dependence."""
    touches = [
        (i, line, is_write, (stride * i + offset, row))
        for i in TURNS
        for line, cells in enumerate(body, 4)
        for is_write, (stride, offset, row) in zip((True, False), cells, strict=True)
    ]
    kinds = {(True, False): "flow", (False, True): "anti", (True, True): "output"}
    return {
        (one[1], other[1], kinds[one[2], other[2]])
        for one in touches
        for other in touches
        if one[0] < other[0] and one[3] == other[3] and (one[2] or other[2])
    }


@pytest.mark.parametrize("seed", range(40))
def test_the_verdict_and_the_dependences_are_those_of_a_run(seed):
    body = random_body(random.Random(seed))
    lines = [" = ".join("a({} * i + {}, {})".format(*cell) for cell in cells) for cells in body]
    head = ["subroutine s(a)", "real :: a(0:999, 0:99)", f"do i = 1, {TURNS[-1]}"]
    report = depana.analyze_source("\n".join([*head, *lines, "end do", "end"]), "fortran")
    [loop], truth = report.loops, carried(body)
    listed = [(d.source.line, d.sink.line, d.kind, d.directions) for d in report.dependences]
    assert {each[:3] for each in listed if each[3] == ("<",)} == truth
    assert loop.verdict == ("serial" if truth else "parallel")
    for reason in loop.reasons:
        assert listed[reason.dependence][:3] in truth


def long_body(rng):
    """Statements in the branches of `m`, on cells `a(stride * i + offset + rows * n, column)`."""
    stride, offsets, rows, columns, branches = rng.choice(
        [
            (1, 1, 40, 1, 1),
            (1, 2, 40, 1, 1),
            (1, 9, 1, 900, 1),
            (90, 99, 1, 1, 1),
            (1, 99, 1, 1, 30),
        ]
    )

    def cell():
        return (stride, rng.randrange(offsets), rng.randrange(rows), rng.randrange(columns))

    count = rng.choice([30, 31])
    return [(k % branches, cell(), cell() if branches == 1 else None) for k in range(count)]


@pytest.mark.parametrize("seed", range(30))
def test_a_partitioned_body_has_the_verdict_of_its_runs(seed):
    rng = random.Random(seed)
    body, excess = long_body(rng), rng.randrange(2)
    lines = ["subroutine s(a, n, m)", "real :: a(0:9999, 0:999)", "if (n > 6) return"]
    lines += [f"do i = 1, n + {excess}", "select case (m)"]
    for branch in sorted({each[0] for each in body}):
        lines.append(f"case ({branch})")
        for _, *cells in (each for each in body if each[0] == branch):
            texts = ["a({} * i + {} + {} * n, {})".format(*c) if c else "0" for c in cells]
            lines.append("{} = 2 * {} + 1".format(*texts))
    turns = defaultdict(set)
    for n, (branch, *cells) in product(TURNS, body):
        for i, (position, cell) in product(range(1, n + excess + 1), enumerate(cells)):
            if cell:
                turns[n, branch, cell[0] * i + cell[1] + cell[2] * n, cell[3]].add(
                    (i, not position)
                )
    is_carried = any(
        i != j and is_write
        for each in turns.values()
        for (i, is_write), (j, _) in product(each, each)
    )
    source = "\n".join([*lines, "end select", "end do", "end"])
    report = depana.analyze_source(source, "fortran")
    assert any(each.directions == ("<",) for each in report.dependences) == is_carried
    assert (report.loops[0].verdict == "parallel") != is_carried
