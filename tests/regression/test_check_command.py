"""`depana snapshot` and `depana check` on a project that is then edited."""

import json
import os
import shutil
from pathlib import Path

import pytest
from support.command import depana

EXAMPLES = Path(__file__).parents[2] / "examples"
KERNEL = """\
subroutine relax(a, b, n)
  integer :: n, j
  real :: a(0:n), b(0:n)
  do j = 1, n
    a(j) = b(j - 1)
  end do
  do j = 2, n
    b(j) = b(j - 2)
  end do
end subroutine
"""
RESTYLED = """\
! A new heading

SUBROUTINE RELAX(A,B,N)
INTEGER :: N,J
REAL :: A(0:N),B(0:N)
DO J=1,N; A(J)=B(J-1); END DO
DO 10 J=2,N
  B( J ) = B(J & ! a remark
     & - 2)
10 CONTINUE
END
"""
RECURRENCE = KERNEL.replace("b(j - 1)", "a(j - 1)")
SOURCE = Path("src/relax.f90")
SNAPSHOT = Path("tests/loops.json")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    folder = tmp_path / "project"
    for name in ("src", "tests"):
        (folder / name).mkdir(parents=True)
    monkeypatch.chdir(folder)
    SOURCE.write_text(KERNEL)
    assert depana("snapshot", "src", "-o", SNAPSHOT).status == 0
    return folder


def check(*flags):
    return depana("check", SNAPSHOT, *flags)


def test_an_untouched_project_passes():
    assert check() == (0, f"{SNAPSHOT}: no change in 2 loops\n", "")


def test_restyling_changes_nothing_not_even_the_snapshots_bytes():
    before = SNAPSHOT.read_bytes()
    SOURCE.write_text(RESTYLED)
    assert check().status == 0
    depana("snapshot", "src", "-o", SNAPSHOT)
    assert SNAPSHOT.read_bytes() == before


def test_restyling_c_changes_nothing():
    source = Path("src/k.c")
    source.write_text("void f(int n, int *a) { for (int i = 1; i < n; i++) a[i] = a[i - 1]; }")
    depana("snapshot", "src", "-o", SNAPSHOT)
    source.write_text(
        "/* new */\nvoid f(int n,int*a)\n{\n for(int i=1;i<n;i++) {\n"
        "  a[ i ] = a[i /* left */\n -1];\n }\n}\n"
    )
    assert check() == (0, f"{SNAPSHOT}: no change in 3 loops\n", "")


def test_a_regression_fails_until_it_is_accepted():
    SOURCE.write_text(RECURRENCE)
    before = SNAPSHOT.read_bytes()
    status, out, _ = check()
    assert status == 1
    assert out.startswith(
        f"{SOURCE}:4: relax/j was parallel, now carries a flow dependence on a, distance 1\n"
    )
    assert SNAPSHOT.read_bytes() == before
    assert check("--update").status == 0
    assert check().status == 0


def test_new_and_removed_files_are_changes():
    SOURCE.rename("src/other.f90")
    status, out, _ = check()
    assert status == 1
    assert "other.f90: is a new file, with 2 loops\n" in out
    assert "relax.f90: is gone; it had 2 loops\n" in out


def test_removing_a_folders_last_file_is_a_change():
    SOURCE.unlink()
    status, out, _ = check()
    assert (status, out.splitlines()[0]) == (1, f"{SOURCE}: is gone; it had 2 loops")


def test_a_removed_file_that_was_named_can_be_accepted():
    Path("other.f90").write_text(KERNEL)
    depana("snapshot", "src", "other.f90", "-o", SNAPSHOT)
    Path("other.f90").unlink()
    assert [check().status, check("--update").status, check().status] == [1, 0, 0]


def test_the_project_can_move_and_be_checked_from_anywhere(project, tmp_path, monkeypatch):
    depana("snapshot", project / "src", "-I", project / "tests", "-o", project / SNAPSHOT)
    stored = json.loads(SNAPSHOT.read_text())
    assert (stored["paths"], stored["options"]["include_dirs"]) == (["../src"], ["."])
    assert stored["files"][0]["path"] == "../src/relax.f90"
    monkeypatch.chdir(tmp_path)
    project.rename("moved")
    assert depana("check", "moved" / SNAPSHOT).status == 0


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_a_project_reached_through_a_link_gets_the_same_snapshot(project, tmp_path):
    before = SNAPSHOT.read_bytes()
    (tmp_path / "link").symlink_to(project)
    depana("snapshot", tmp_path / "link" / "src", "-o", tmp_path / "link" / SNAPSHOT)
    assert SNAPSHOT.read_bytes() == before


def test_the_recorded_options_are_used_again(monkeypatch):
    Path("include").mkdir()
    Path("include/lag.h").write_text("#define LAG (BASE - 1)\n")
    Path("src/lag.F90").write_text(
        '#include "lag.h"\n' + RECURRENCE.replace("j - 1", "j - LAG").replace("relax", "lag")
    )
    depana("snapshot", "src", "-Iinclude", "-DBASE=1", "-o", SNAPSHOT)
    assert '{"id": "lag/j", "verdict": "parallel"' in SNAPSHOT.read_text()
    monkeypatch.chdir("src")
    assert depana("check", ".." / SNAPSHOT).status == 0
    assert "options that it records" in depana("check", ".." / SNAPSHOT, "-DBASE=2").err


def test_a_file_that_cannot_be_read_is_never_accepted_by_update():
    before = SNAPSHOT.read_bytes()
    SOURCE.write_bytes(bytes(range(256)))
    status, out, err = check("--update")
    assert (status, SNAPSHOT.read_bytes()) == (2, before)
    assert f"{SOURCE}: error: " in err
    assert "gone" not in out


def test_an_error_that_the_snapshot_records_does_not_fail_the_check():
    Path("src/empty.f90").write_text("")
    assert depana("snapshot", "src", "-o", SNAPSHOT).status == 2
    assert check().status == 0


def test_a_mistyped_path_or_a_moved_snapshot_loses_nothing():
    before = SNAPSHOT.read_bytes()
    assert depana("snapshot", "scr", "-o", SNAPSHOT).status == 2
    shutil.copy(SNAPSHOT, "moved.json")
    status, _, err = depana("check", "moved.json", "--update")
    assert (status, "was it moved?" in err) == (2, True)
    assert SNAPSHOT.read_bytes() == Path("moved.json").read_bytes() == before


def test_a_snapshot_is_known_by_its_content_however_it_was_saved():
    Path("tests/loops.snap").write_text(SNAPSHOT.read_text(), "utf-16", newline="\r\n")
    assert depana("check", "tests/loops.snap").out == "tests/loops.snap: no change in 2 loops\n"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{\n<<<<<<< HEAD\n"snapshot": 1', "bad.json:2: not a depana snapshot, or a damaged one"),
        ('{"format": 1, "files": []}', "not a depana snapshot"),
        ('{"snapshot": 2}', "needs a later depana"),
        ('{"snapshot": 1, "paths": "src"}', "paths should be a list"),
    ],
)
def test_a_bad_snapshot_is_named_and_the_others_are_still_checked(text, complaint):
    Path("bad.json").write_text(text)
    status, out, err = depana("check", "bad.json", SNAPSHOT)
    assert (status, out) == (2, f"{SNAPSHOT}: no change in 2 loops\n")
    assert complaint in err


@pytest.mark.parametrize(("wish", "status"), [("parallel", 0), ("serial", 1), ("paralel", 2)])
@pytest.mark.parametrize("call", [["src"], [SNAPSHOT], [SNAPSHOT, "--update"]])
def test_expectations_are_checked_with_or_without_a_snapshot(call, wish, status):
    SOURCE.write_text(KERNEL.replace("  do j = 1", f"  !$depana expect {wish}\n  do j = 1"))
    outcome = depana("check", *call)
    assert outcome.status == status
    assert f"{int(not status)} of 1 expectation met" in outcome.out


def test_the_examples_meet_their_expectations():
    assert depana("check", EXAMPLES) == (0, "7 of 7 expectations met\n", "")
