"""What is listed changes no answer, and a verdict that asks little says what all would say."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import depana
from depana.cli import main
from depana.commands import shared
from depana.dependence import tester
from depana.dependence.carried import CarriedSearch

CASES = sorted((Path(__file__).parents[1] / "cases").glob("everyday.*"))
SOURCE = """\
subroutine s(a, b, n)
  real :: a(n), b(n), t
  do i = 2, n
    t = a(i - 1)
    a(i) = t
    b(i) = a(i)
  end do
end
"""


def with_causes(file):
    """Each loop, with the dependences that it cites in place of their positions."""

    def resolved(reason):
        cited = None if reason.dependence is None else file.dependences[reason.dependence]
        return replace(reason, dependence=cited)

    return [replace(loop, reasons=tuple(map(resolved, loop.reasons))) for loop in file.loops]


def files(listing):
    return depana.analyze(CASES, dependences=listing, jobs=1).files


@pytest.mark.parametrize("limit", [tester.MAX_WORK, 20])
def test_the_listing_changes_no_answer(limit, monkeypatch):
    monkeypatch.setattr(tester, "MAX_WORK", limit)
    for every, carried, causes in zip(*map(files, ("all", "carried", "causes")), strict=True):
        assert with_causes(every) == with_causes(carried) == with_causes(causes)
        cited = [r.dependence for loop in causes.loops for r in loop.reasons]
        assert [each for each in cited if each is not None] == [*range(len(causes.dependences))]
        assert [each for each in every.dependences if each.carrier] == [
            each for each in carried.dependences if each.carrier
        ]


@pytest.mark.skipif(depana.solver.compiled(), reason="compiled methods cannot be replaced")
def test_samples_give_the_verdicts_that_all_conflicts_give(monkeypatch):
    def answers():
        return [replace(loop, reasons=()) for file in files("causes") for loop in file.loops]

    sampled, all_like = answers(), CarriedSearch.all_like
    monkeypatch.setattr(CarriedSearch, "all_like", lambda self, like, *_: all_like(self, like))
    monkeypatch.setattr(CarriedSearch, "best_like", lambda self, like, *_: all_like(self, like))
    assert answers() == sampled


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.f90").write_text(SOURCE)
    return Path("s.f90")


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], {"a<", "a=", "t<", "t="}),
        (["--dependences", "carried"], {"a<", "t<"}),
        (["--dependences", "causes"], {"a<"}),
    ],
)
def test_the_flag_chooses_what_json_lists(source, capsys, flags, expected):
    assert main(["analyze", str(source), "--format", "json", *flags]) == 0
    listed = json.loads(capsys.readouterr().out)["files"][0]["dependences"]
    assert {each["variable"] + each["directions"][0] for each in listed} == expected


@pytest.mark.parametrize("name", ["text", "html", "sarif", "dot"])
@pytest.mark.parametrize("listing", ["all", "carried", "causes"])
def test_every_format_takes_every_listing(source, capsys, name, listing):
    assert main(["analyze", str(source), "--format", name, "--dependences", listing]) == 0
    assert "a(i - 1)" in capsys.readouterr().out or name == "html"


@pytest.mark.parametrize(("listing", "status"), [("all", 1), ("carried", 0), ("causes", 0)])
def test_check_follows_the_snapshot(source, listing, status):
    assert main(["snapshot", str(source), "-o", "s.json", "--dependences", listing]) == 0
    source.write_text(SOURCE.replace("b(i) = a(i)", "b(i) = 0"))
    assert main(["check", "s.json"]) == status
    assert main(["check", "s.json", "--update"]) == 0
    assert json.loads(Path("s.json").read_text())["dependences"] == listing


@pytest.mark.parametrize("command", ["analyze", "snapshot"])
def test_a_large_output_names_the_flag(source, capsys, monkeypatch, command):
    def hints(*flags):
        assert main([command, str(source), "-o", "out.json", *flags]) == 0
        return capsys.readouterr().err.count("--dependences causes")

    assert hints() == 0
    monkeypatch.setattr(shared, "_LARGE_BYTES", 100)
    assert (hints(), hints("--dependences", "causes")) == (1, 0)


def test_an_unknown_listing_is_refused(source):
    with pytest.raises(depana.UsageError, match="causes"):
        depana.analyze(source, dependences="some")
