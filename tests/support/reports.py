"""Hand-built results, for tests of what is done with them."""

import io

from depana.results import (
    Dependence,
    Diagnostic,
    Expectation,
    FileReport,
    Induction,
    Loop,
    Reason,
    Reduction,
    Reference,
    Witness,
)

# Markup of every kind that a report could mistake for its own.
AWKWARD = '[bold red]x[/] \x1b[2J \x9b "q" \\N &lt; {0} [a](b) é\u202e'

SOURCE = """\
subroutine relax(a, n, m)
  integer :: n, m, i, j
  real :: a(n, m)
  do j = 2, m
    do i = 1, n - 1
      a(i, j) = a(i + 1, j - 1)
    end do
  end do
  do i = 1, n
    t = b(p(i))
    b(i + k) = t; s = s + t
  end do
  do while (s > 0)
    call halve(s)
  end do
end subroutine"""


def dependence(**changes):
    fields = {
        "kind": "flow",
        "variable": "a",
        "source": Reference(6, "a(i, j)"),
        "sink": Reference(6, "a(i + 1, j - 1)"),
        "loops": ("relax/j", "relax/j/i"),
        "directions": ("<", ">"),
        "distances": (1, -1),
        "certainty": "exact",
        "decided_by": "reduction",
        "witness": Witness({"j": 2, "i": 2}, {"j": 3, "i": 1}, {"n": 3, "m": 3}),
    }
    return Dependence(**fields | changes)


def loop(id, verdict="parallel", line=4, **changes):
    routine, *indexes = id.split("/")
    fields = {"end_line": line + 2, "variable": indexes[-1].partition("#")[0]}
    return Loop(id, routine, line, depth=len(indexes), verdict=verdict, **fields | changes)


def sample():
    """A file with every verdict, every clause and both kinds of certainty."""
    possible = dependence(
        kind="anti",
        variable="b",
        source=Reference(10, "b(p(i))"),
        sink=Reference(11, "b(i + k)"),
        loops=("relax/i",),
        directions=("<",),
        distances=(None,),
        certainty="possible",
        witness=None,
        reason="p(i) is not affine",
    )
    within = dependence(
        variable="t",
        source=Reference(10, "t"),
        sink=Reference(11, "t"),
        loops=("relax/i",),
        directions=("=",),
        distances=(0,),
        witness=Witness({"i": 1}, {"i": 1}, {}),
    )
    carried = Reason(
        "carried", 6, "a(i + 1, j - 1) reads what a(i, j) wrote", "parallelize the inner loop", 0
    )
    loops = (
        loop("relax/j", "serial", 4, end_line=8, reasons=(carried,)),
        loop("relax/j/i", "parallel", 5),
        loop(
            "relax/i",
            "conditional",
            9,
            end_line=12,
            private=("t",),
            lastprivate=("i",),
            linear=(Induction("q", "2 * m"),),
            reductions=(Reduction("+", "s"),),
            condition="k >= n",
            assumes=("a and b do not overlap",),
        ),
        loop(
            "relax/while",
            "unknown",
            13,
            variable=None,
            origin="tail.inc:1",
            reasons=(Reason("call", 14, "the effects of halve are not known"),),
        ),
    )
    return FileReport(
        "relax.f90",
        "fortran",
        (Diagnostic("warning", 2, "odd", "something is odd"),),
        loops,
        (dependence(), possible, within),
        (Expectation(3, "serial", "relax/j"),),
        tuple(SOURCE.splitlines()),
    )


def awkward():
    """A file whose every text is `AWKWARD`."""
    end = Reference(1, AWKWARD)
    reason = Reason("carried", 1, AWKWARD, AWKWARD, 0)
    return FileReport(
        f"{AWKWARD}\n\udce9.c",
        "c",
        (Diagnostic("warning", 1, "odd", AWKWARD),),
        (loop("f/i", "conditional", 1, reasons=(reason,), condition=AWKWARD),),
        (
            dependence(
                variable=AWKWARD,
                source=end,
                sink=end,
                loops=("f/i",),
                directions=("<",),
                distances=(10**30,),
            ),
        ),
        source_lines=(AWKWARD,),
    )


def unreadable():
    error = Diagnostic("error", 0, "missing-file", "no such file")
    return FileReport("gone.f90", "unknown", (error,))


def written(write, files, **settings):
    out = io.StringIO()
    write(iter(files), out, **settings)
    return out.getvalue()
