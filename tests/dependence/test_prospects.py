"""What the search for reasons passes over would never have been proved."""

from pathlib import Path

from depana.dependence.prospects import Prospects
from depana.driver.entry import open_files, open_text
from depana.options import Options

CASES = Path(__file__).parents[1] / "cases"
SOURCE = """\
subroutine s(a, b, c, p, n, m)
  real :: a(*), b(*), c(*)
  integer :: p(n)
  do j = 1, n
    a(p(j)) = a(j)
  end do
  do j = m, ishft(n, m)
    b(j + n) = b(j)
    c(j + 1) = c(j)
  end do
end
"""


def judged(files):
    """Each carried conflict that has subscripts, and whether it is called unprovable."""
    for _, nest in files.analysis(0).nests:
        for each in nest.carried:
            if each.case.subscripts is not None:
                prospects = Prospects(nest.tester.slicer, each.vector.carrier)
                yield each, prospects.are_unprovable(each.source, each.sink, each.subscripts())


def test_a_vague_subscript_or_a_far_cell_has_no_prospect():
    found = judged(open_text(SOURCE, "fortran", Options()))
    answers = {(each.variable(), is_unprovable) for each, is_unprovable in found}
    assert answers == {("a", True), ("b", True), ("c", False)}


def test_the_tester_proves_none_of_those():
    passed_over = 0
    for name in ("hazards.f90", "subscripts.f90", "legacy.f", "proofs.c"):
        for conflict, is_unprovable in judged(open_files([CASES / name], Options())):
            assert not (is_unprovable and conflict.vector.proven)
            passed_over += is_unprovable
    assert passed_over > 20
