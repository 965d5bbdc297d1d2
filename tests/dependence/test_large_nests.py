"""In a large nest, pairs that can have no proof are only asked whether they have a solution."""

import random
from itertools import product

import pytest

import depana

TURNS = range(1, 9)
KINDS = {(True, False): "flow", (False, True): "anti", (True, True): "output"}
FILLING = [f"b(i, j, {k}) = b(i, j, {k}) + 1" for k in range(1, 56)]


def random_body(rng):
    """Statements as the range of j in which they run, a write and a read."""

    def cell():
        return rng.choice([1, 1, 2, -1]), rng.randrange(-4, 5)

    return [(sorted(rng.sample(TURNS, 2)), cell(), cell()) for _ in range(3)]


def carried_by_i(body):
    """If all elements of p are equal: the lines of the source and the sink, and the kind."""
    touches = [
        (line, is_write, stride * j + offset)
        for line, ((low, high), *cells) in enumerate(body, 6)
        for j in range(low, high + 1)
        for is_write, (stride, offset) in zip((True, False), cells, strict=True)
    ]
    return {
        (one[0], other[0], KINDS[one[1], other[1]])
        for one, other in product(touches, touches)
        if one[2] == other[2] and (one[1] or other[1])
    }


@pytest.mark.parametrize("seed", range(20))
def test_what_is_possible_is_what_some_index_array_gives(seed):
    body = random_body(random.Random(seed))
    lines = [
        "if (j >= {} .and. j <= {}) ".format(*tests)
        + " = ".join("a(p(i), {} * j + ({}))".format(*cell) for cell in cells)
        for tests, *cells in body
    ]
    head = ["subroutine s(a, b, p, n)", "integer :: p(n)", "real :: a(n, -20:20), b(n, 8, 55)"]
    text = [*head, "do i = 1, n", "do j = 1, 8", *lines, *FILLING, "end do", "end do", "end"]
    report = depana.analyze_source("\n".join(text), "fortran")
    found = [each for each in report.dependences if each.directions[0] == "<"]
    assert {(each.source.line, each.sink.line, each.kind) for each in found} == carried_by_i(body)
    assert {each.certainty for each in found} == {"possible"}
