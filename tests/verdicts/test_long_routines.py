"""Routines so long that most pairs of their accesses are passed over, each with one exception."""

import pytest

import depana

COUNT = 70


def verdicts(declarations, body):
    source = f"subroutine s(a, c, n, m)\nreal :: a(n), c(n, n)\n{declarations}\n{body}end\n"
    return depana.analyze_source(source, "fortran").loops


@pytest.mark.parametrize("outer", ["", "do k = 1, m\n"])
@pytest.mark.parametrize("reader", [1, 20, COUNT - 1])
def test_a_scalar_outlives_only_the_loop_before_its_reader(outer, reader):
    loop = "do i = 1, n\nt = a(i)\na(i) = t * t\nend do\n"
    body = "".join("c(1, 1) = t\n" * (k == reader) + loop for k in range(COUNT))
    loops = verdicts("", outer + body + "end do\n" * bool(outer))[bool(outer) :]
    assert [k for k, each in enumerate(loops) if "t" in each.lastprivate] == [reader - 1]


def test_a_work_array_outlives_the_nests_before_one_that_sets_only_part():
    nest = "do j = 1, n\ndo i = {}, n\nw(i) = c(i, j)\nend do\n"
    nest += "do i = 1, n\nc(i, j) = w(i)\nend do\nend do\n"
    loops = verdicts("real :: w(n)", "".join(nest.format(1 + (k == 5)) for k in range(COUNT)))
    is_private = ["w" in each.private for each in loops if each.depth == 1]
    assert not is_private[4] and not is_private[5] and all(is_private[6:])


@pytest.mark.parametrize(("late", "verdict"), [(0, "parallel"), (1, "serial")])
def test_one_read_before_its_write_among_many(late, verdict):
    chain = "".join(f"w({k + 1}) = w({k + late * (k == 50)}) * 2\n" for k in range(1, COUNT))
    body = f"do i = 1, n\nw(1) = a(i)\n{chain}a(i) = w({COUNT})\nend do\n"
    assert verdicts(f"real :: w({COUNT})", body)[0].verdict == verdict


@pytest.mark.parametrize(("sets", "is_parallel"), [("", True), ("shift = 1\n", False)])
@pytest.mark.parametrize("branch", [3, 150])
def test_branches_that_each_set_another_variable(sets, is_parallel, branch):
    chain = "else ".join(
        f"if (m == {k}) then\nk{k} = 1\n{sets * (k == branch)}" for k in range(200)
    )
    body = f"shift = 0\n{chain}end if\ndo i = 1, n - 1\na(i + shift) = 2 * a(i)\nend do\n"
    assert (verdicts("integer :: shift", body)[0].verdict == "parallel") == is_parallel


@pytest.mark.parametrize(("last", "verdict"), [("", "parallel"), ("c(i, 1) = a(i)\n", "serial")])
def test_many_updates_are_a_reduction_unless_the_array_is_read(last, verdict):
    updates = "".join(f"a(i + {k}) = a(i + {k}) + 1\n" for k in range(COUNT))
    assert verdicts("", f"do i = 1, m\n{updates}{last}end do\n")[0].verdict == verdict


def test_many_uses_of_two_pointers_get_one_test():
    body = "".join(f"p[30 * i + {k}] = q[i + {k}];\n" for k in range(30))
    source = f"void f(float *p, float *q, int n) {{ for (int i = 0; i < n; i++) {{ {body} }} }}"
    [loop] = depana.analyze_source(source, "c").loops
    assert loop.verdict == "conditional" and loop.condition.count("||") == 1


@pytest.mark.parametrize("hurried", [0, 10, 18])
def test_a_region_of_many_loops_races_only_after_its_nowait(tmp_path, hurried):
    loop = "!$omp do\ndo i = 2, n\n{}(i) = {}(i - 1)\nend do\n!$omp end do{}\n"
    loops = [loop.format("ab"[k % 2], "ba"[k % 2], " nowait" * (k == hurried)) for k in range(20)]
    path = tmp_path / "s.f90"
    head = "subroutine s(a, b, n)\nreal :: a(n), b(n)\n!$omp parallel\n"
    path.write_text(f"{head}{''.join(loops)}!$omp end parallel\nend\n")
    [found] = depana.verify(path)
    assert [k for k, each in enumerate(found.loops) if each.race != "no"] == [hurried, hurried + 1]


@pytest.mark.parametrize(("twin", "is_parallel"), [("", True), ("equivalence (y, x7)", False)])
def test_many_arrays_in_common_meet_only_through_an_equivalence(twin, is_parallel):
    names = [f"x{k}" for k in range(20)]
    declarations = f"real :: y(99)\ncommon /b/ {'(99), '.join(names[:10])}(99)\n"
    declarations += "".join(f"common /b{name}/ {name}(99)\n" for name in names[10:]) + twin
    body = "".join(f"{name}(i) = y(i - 1)\n" for name in names)
    [loop] = verdicts(declarations, f"do i = 2, 99\n{body}end do\n")
    assert (loop.verdict == "parallel") == is_parallel


@pytest.mark.parametrize(("test", "is_last"), [("", False), ("if (j == 1) ", True)])
def test_a_write_in_one_outer_iteration_hides_no_later_run_of_the_loop(test, is_last):
    inner = "do i = 1, n\nt = c(i, j)\nc(i, j) = t * t\nend do\n"
    body = f"if (m < 2) return\ndo j = 1, m\n{inner}{test}t = 0\nend do\na(1) = t\n"
    assert ("t" in verdicts("", body)[1].lastprivate) == is_last


@pytest.mark.parametrize(("first", "is_private"), [("", True), ("if (m > 0) ", False)])
@pytest.mark.parametrize("cell", ["t", "w(1)"])
def test_updates_under_tests_far_from_the_first_write(cell, first, is_private):
    updates = "".join(f"if (a(i) > {k}) {cell} = 2 * {cell} + 1\n" for k in range(2 * COUNT))
    [loop] = verdicts(
        "real :: w(2)", f"do i = 1, n\n{first}{cell} = 0\n{updates}a(i) = {cell}\nend do\n"
    )
    assert (loop.verdict == "parallel") == is_private


@pytest.mark.parametrize("met", [False, True])
@pytest.mark.parametrize(
    ("heading", "statement", "last"),
    [
        ("1, n, 70", "a(i + {k}) = 0", "a(i + 70) = 1"),
        ("1, n", "if (m == {k}) a(i + {k}) = 0", "if (m == 9) a(i) = 1"),
        ("0, n", "if (i == {k}) a(i + {k} + 1) = 0", "if (i == 8) a(i + 11) = 1"),
    ],
)
def test_many_writes_that_a_step_or_a_test_keeps_apart(heading, statement, last, met):
    lines = [statement.format(k=k) for k in range(30)] + [last] * met
    [loop] = verdicts("", "\n".join([f"do i = {heading}", *lines, "end do\n"]))
    assert (loop.verdict == "parallel") != met


@pytest.mark.parametrize(("stride", "inner"), [(30, "parallel"), (29, "serial")])
def test_many_uses_of_a_row_that_varies(stride, inner):
    body = "".join(f"c[j][{stride} * i + {k}] = 0;\n" for k in range(30))
    loops = "for (int j = 0; j < n; j++) for (int i = 0; i < n; i++)"
    source = f"void f(float **c, int n) {{ {loops} {{ {body} }} }}"
    rows, columns = depana.analyze_source(source, "c").loops
    assert rows.verdict != "parallel" and columns.verdict == inner


def test_a_write_after_each_run_hides_the_loop_from_a_far_read(tmp_path):
    tests = "".join(f"if (m == {k}) w[m % 2] = {k};\n" for k in range(100, 140))
    (tmp_path / "f.c").write_text(
        "int f(int n, int m, int *restrict a) {\nint w[2];\nfor (int j = 0; j < 3; j++) {\n"
        "for (int i = 0; i < n; i++) { w[1] = a[i] + i; a[i] = 5*w[1]; }\n"
        f"w[1] = 63;\n}}\n{tests}return w[1];\n}}\n"
    )
    inner = depana.analyze(tmp_path / "f.c").files[0].loops[1]
    assert (inner.verdict, inner.private) == ("parallel", ("w",))
