"""Source forms, includes, modules across files, and input that is wrong or too big."""

import itertools
import random
import re

import pytest
from support.fortran_ir import codes, loop_lines, nodes, read, show, variables

import depana
from depana.frontends import ir
from depana.frontends.fortran import FortranProject
from depana.frontends.source.settings import ReadSettings

CLEAN = """\
      SUBROUTINE S(A, N)
      REAL A(N)
C$OMP PARALLEL DO
C$OMP+PRIVATE(I)
      DO 10 I = 1, N
C        A comment between lines.
         A(I) = A(I)
     &      + 1000.0
   10 CONTINUE
   20 FORMAT(5HA;'!B)
      END
"""
SAVED = {
    "tabs": re.sub(r"(?m)^ {5}&", "\t1", CLEAN).replace("   10 ", "10\t").replace("      ", "\t"),
    "numbered": "".join(f"{x:72}SUB{n:05}\n" for n, x in enumerate(CLEAN.splitlines())),
    "lower case": CLEAN.lower(),
    "crlf": CLEAN.replace("\n", "\r\n").rstrip(),
    "zero in column 6": CLEAN.replace("      DO", "     0DO"),
    "blanks": CLEAN.replace("   10 ", " 1 0  ")
    .replace("DO 10 I", "DO10I")
    .replace("1000", "1 000"),
    "bang": CLEAN.replace("     &", "     !").replace("= 1, N", "= 1, N ! it's"),
}


def project(folder, files, **settings):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_text(text)
    paths = [str(folder / name) for name in files if not name.endswith((".h", ".inc"))]
    return FortranProject(paths, ReadSettings(**settings))


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_a_file_as_saved_gives_the_clean_result(text):
    file = read(text, "t.f")
    assert show(file.routines[0].body) == (
        "n; !omp parallel do private(i); do i = 1, n, 1 [a(i) = +(a(i), 1000.0)]"
    )
    assert (loop_lines(file), codes(file), file.fixed_form) == ([5], [], True)


def test_code_past_the_last_column_is_cut_with_a_warning():
    text = f"{'      X = Y':72}+ Z\n      END"
    cut, whole = read(text, "t.f"), read(text, "t.f", line_length=132)
    assert (show(cut.routines[0].body), codes(cut)) == ("x = y", ["long-line"])
    assert (show(whole.routines[0].body), codes(whole)) == ("x = +(y, z)", [])


def test_free_form_that_is_said_to_be_fixed_is_not_trusted():
    text = "subroutine s\n      do i = 1, 2\ncall f\n      end do\nend"
    file = read(text, "t.f", form="fixed")
    assert "wrong-form" in codes(file)
    assert "[{everything}" in show(file.routines[0].body)


def test_places():
    file = read("x = 1; outer: do i = 1, &\n ! why\n & 2\n  y = 2\n end &\n do outer\nend")
    first, loop = file.routines[0].body
    assert (loop.place.line, loop.place.column, loop.end_line) == (1, 8, 6)
    assert (loop.body[0].place.line, loop.body[0].place.column) == (4, 3)
    assert first.place.serial != loop.place.serial


def test_included_text_stands_at_the_include(tmp_path):
    files = {
        "t.F90": "#define N 3\n#include 'x.h'\ninclude 'Loop.inc'\nend".replace("'x.h'", '"x.h"'),
        "inc/x.h": "real a(N)",
        "inc/Loop.inc": "\ndo i = 1, 2\na(i) = 0.\nend do",
    }
    file = project(tmp_path, files, include_dirs=(str(tmp_path / "inc"),)).read(f"{tmp_path}/t.F90")
    loop = file.routines[0].body[0]
    assert (loop.place.line, loop.place.origin) == (3, (f"{tmp_path}/inc/Loop.inc", 2))
    assert file.uses == (f"{tmp_path}/inc/Loop.inc", f"{tmp_path}/inc/x.h")
    assert variables(file.routines[0])["a"].dimensions[0].upper.value == 3


@pytest.mark.parametrize("line", ["include 'gone.h'", '#include "gone.h"'])
def test_a_missing_include_may_declare_anything(line):
    file = read(f"real a(9), b(9)\n{line}\ndo i = 1, 9\na(i) = b(i) + c(i)\nend do\nend", "t.F90")
    assert codes(file) == ["missing-include"]
    found = variables(file.routines[0])
    assert found["a"].overlay == found["b"].overlay is not None
    hidden = list(nodes(file.routines[0].body[-1], ir.Opaque))
    assert "gone.h" in hidden[0].reason
    assert hidden[0].reach is ir.Reach.EVERYTHING


def test_a_file_that_includes_itself_is_refused(tmp_path):
    files = {"t.f90": "include 'a.inc'\nend", "a.inc": "include 'a.inc'"}
    assert codes(project(tmp_path, files).read(f"{tmp_path}/t.f90")) == ["limit"]


MODULES = {
    "user.f90": "subroutine s; use top, only: m => n, a, f; a(m) = f(1); hidden = 0.; end",
    "top.f90": "module top; use base, size => k; integer, parameter :: n = size + 1; end",
    "base.f90": """module base; private; public k, a, f
        integer, parameter :: k = 4; real a(k + 1), hidden
        interface; pure module function f(i); intent(in) i; end; end interface; end""",
    "sub.f90": "submodule (base) sub; contains; module procedure f; f = hidden + i; end; end",
}


def test_modules_give_the_same_result_in_any_order(tmp_path):
    results = set()
    for order in itertools.permutations(MODULES):
        reader = project(tmp_path, {name: MODULES[name] for name in order})
        files = {name: reader.read(str(tmp_path / name)) for name in order}
        results.add(repr(sorted(files.items())))
    assert len(results) == 1
    user, function = files["user.f90"].routines[0], files["sub.f90"].routines[0]
    assert show(user.body) == "a(5) = pure f<in 1>; hidden = 0."
    assert next(nodes(user, ir.Call)).callee == function.key
    assert [each.intent for each in function.parameters] == [ir.Intent.IN]
    assert variables(user)["hidden"].storage is ir.Storage.LOCAL
    assert variables(function)["hidden"].storage is ir.Storage.GLOBAL
    assert files["user.f90"].uses == (f"{tmp_path}/base.f90", f"{tmp_path}/top.f90")


def test_of_two_modules_with_one_name_the_nearer_counts(tmp_path):
    user = "use m, only: n; i = n; end"
    files = {f"{x}/m.f90": f"module m; parameter (n = {n}); end" for n, x in enumerate("ab")}
    reader = project(tmp_path, files | {"b/user.f90": user, "c/user.f90": user})
    assert show(reader.read(f"{tmp_path}/b/user.f90").routines[0].body) == "i = 1"
    assert codes(reader.read(f"{tmp_path}/c/user.f90")) == ["ambiguous-module"]


@pytest.mark.parametrize("statement", ["y = x(i)", "x(i) = y", "x = y", "call x(y)", "y = sum(i)"])
def test_a_name_from_a_missing_module_is_not_harmless(statement):
    file = read(f"use gone\nreal y\ninteger i\ni = 1\n{statement}\nend")
    assert [(each.code, each.line) for each in file.diagnostics] == [("missing-module", 1)]
    opaque = next(nodes(file.routines, ir.Opaque))
    assert opaque.reach is ir.Reach.GLOBALS
    assert "gone" in opaque.reason


def test_only_limits_what_a_missing_module_can_mean():
    file = read("use gone, only: wp\nreal(wp) a(9)\nx = sum(a) + f(i)\nend")
    assert show(file.routines[0].body) == "x = +(sum(a(:)), f<@i>)"


def test_a_statement_that_is_not_fortran_costs_only_itself():
    file = read("do i = 1, 2\nx = ? 9\nend do\ndo j = 1, ?\ny = 1.\nend do\n9 end")
    assert show(file.routines[0].body) == (
        "do i = 1, 2, 1 [{everything}; if {} [goto 9]]; while {everything} [y = 1.]; 9:"
    )
    assert [(each.code, each.line) for each in file.diagnostics] == [
        ("unread-statement", 2),
        ("unread-statement", 4),
    ]


def test_a_declaration_that_is_not_fortran_costs_its_names():
    file = read("real, odd :: a(9)\nreal b(9)\nb(1) = 0.\na(1) = 0.\nend")
    assert show(file.routines[0].body[1:]) == "b(1) = 0.; {reads a, 1, 0. | writes a | everything}"


@pytest.mark.parametrize("body", ["do i = 1, 2; x = 1", "do i = 1, 2; end if; end do"])
def test_no_loop_is_trusted_when_blocks_do_not_nest(body):
    file = read(f"do j = 1, 2; end do; {body}; end")
    assert "unbalanced" in codes(file)
    assert [show(loop.body[0]) for loop in nodes(file.routines, ir.Do)] == ["{everything}"] * 2


def depth(node):
    inner = [getattr(node, name, ()) for name in ("operands", "then", "otherwise", "body")]
    inner += [(getattr(node, name),) for name in ("value", "condition") if hasattr(node, name)]
    return 1 + max((depth(each) for group in inner for each in group), default=0)


@pytest.mark.parametrize(
    "body",
    [
        "x = y" + " + y - z" * 1000,
        "if (x > 0" + " .or. x > 1" * 2000 + ") stop",
        "if (i == 0) then\n" + "else if (i == 1) then\nx = 1\n" * 500 + "end if",
        "select case (i)\n" + "".join(f"case ({k})\nx = 1\n" for k in range(500)) + "end select",
        "select case (i)\ncase (0" + ", 1" * 2000 + ")\nend select",
        "parameter (n0 = 1" + "".join(f", n{k + 1} = n{k}" for k in range(3000)) + ")\ni = n3000",
    ],
    ids=["sum", "or", "else if", "cases", "values", "constants"],
)
def test_long_chains_stay_shallow(body):
    file = read(f"{body}\nend")
    assert codes(file) == []
    assert depth(file.routines[0]) < 30


@pytest.mark.parametrize(
    "body",
    [
        "x = " + "(" * 5000 + "y" + ")" * 5000,
        "x = y" + " / y" * 5000,
        "x = y" + "%y" * 5000,
        "x = " + "-" * 5000 + "y",
        "if (x > 0) then\n" * 5000,
        "do\n" * 5000,
        "block\n" * 5000,
    ],
    ids=["brackets", "quotients", "components", "signs", "if", "do", "block"],
)
def test_past_a_limit_the_refusal_is_clear(body):
    assert "limit" in codes(read(f"x = 1\n{body}\nend"))


@pytest.mark.parametrize("levels", [2, 9])
def test_a_fault_inside_brackets_does_not_hang(levels):
    assert codes(read(f"x = {'a(1 + ' * levels}b c{')' * levels}\nend")) == ["unread-statement"]


def test_a_file_in_another_language_is_refused():
    assert codes(read("int main() {\n" * 2000)) == ["limit"]


def test_statement_functions_cannot_explode():
    functions = "".join(f"f{k + 1}(x) = f{k}(x + x) * f{k}(x + x)\n" for k in range(40))
    file = read(f"f0(x) = x * x\n{functions}y = f40(z)\ny = {'f0(' * 40}z{')' * 40}\nend")
    assert len(list(itertools.islice(nodes(file.routines), 200_000))) < 200_000


SAMPLE = """module m
type t
real, pointer :: v(:)
contains
procedure :: p
end type
interface g
module procedure p
end interface
integer, parameter :: n = 2 * kind(1.0)
contains
subroutine p(x, a, c)
class(t) :: x
real :: a(0:n, *), w(3)
character(len=*) :: c
common /b/ y, z(2)
equivalence (w(1), y)
f(k) = a(k, 1)
do 10 i = 1, size(x%v, dim=1)
associate (s => a(2:n:2, i), d => c(2:))
if (s(1) > f(i)) then
x%v(i) = sum(s(:2), 1) + merge(1, 2, d(1:1) == 'a')
else
read(c, *, err=10) (z(j), j = 1, 2)
end if
end associate
select type (x)
type is (t)
call g(x, a, c=c)
end select
do concurrent (j = 1:2) local(w)
where (z > 0) z = [1., (2., k = 1, 1)]
end do
allocate(x%v(3), stat=k)
10 continue
end subroutine
end module"""


@pytest.mark.parametrize("seed", range(4))
def test_damaged_source_never_crashes_and_keeps_its_loops(seed):
    rng = random.Random(seed)
    tokens = re.findall(r"\w+|\W", SAMPLE)
    for _ in range(40):
        damaged = list(tokens)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.randint(0, 2)] = rng.choices(
                [*tokens, *"&'!;#"], k=rng.randint(0, 2)
            )
        text = "".join(damaged)
        fixed = rng.random() < 0.3
        text = re.sub(r"(?m)^(\d*)", lambda label: f"{label[1]:6}", text) if fixed else text
        file = read(text, "t.f" if fixed else "t.f90")
        if not file.diagnostics:
            starts = [n for n, x in enumerate(file.lines, 1) if re.match(r" *do (10 i =|conc)", x)]
            assert set(starts) <= set(loop_lines(file)), text
        for routine in file.routines:
            labels = [label.name for label in nodes(routine, ir.Label)]
            assert len(labels) == len(set(labels)), text
            assert {jump.label for jump in nodes(routine, ir.Jump)} <= set(labels), text


def test_each_user_is_warned_of_what_is_missing_behind_its_modules(tmp_path):
    texts = {"a": "use b\nuse c", "b": "use c\nuse far", "c": "use near", "d": "use a", "e": ""}
    for name, uses in texts.items():
        (tmp_path / f"{name}.f90").write_text(f"module {name}\n{uses}\nend module\n")
    files = depana.analyze(tmp_path).files
    absent = [sorted(each.missing for each in file.diagnostics) for file in files]
    assert absent == [["far", "near"], ["far", "near"], ["near"], ["far", "near"], []]
