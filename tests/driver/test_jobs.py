"""Processes and executors change no answer, and a fault costs one file."""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from support.command import DEPANA, depana, depana_process

from depana import Options, UsageError, analyze
from depana.analysis.files import FileAnalysis
from depana.dependence.refinement import Refiner
from depana.driver import collector, processes, scheduler, spill, worker
from depana.driver.entry import analyze_files
from depana.driver.plan import Definitions
from depana.driver.sources import SourceReader, find_sources
from depana.driver.summaries import pack_summary, unpack_summary
from depana.frontends import ir
from depana.frontends.flow.effects import Effect, Summary
from depana.frontends.flow.interprocedural.program import Program, is_reported

EXAMPLES = Path(__file__).parents[2] / "examples"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def looping(name, callee):
    head = f"subroutine {name}(a)\nreal :: a(9)\n"
    return f"{head}do i = 1, 9\ncall {callee}(a(i))\nend do\nend\n"


def setting(name):
    return f"subroutine {name}(x)\nx = 1\nend\n"


# The files bad.f90 and ring.f90 need each other, though no routine is recursive.
PROGRAM = {
    "a.f90": looping("top", "set_bad"),
    "bad.f90": looping("in_bad", "set_ring") + setting("set_bad"),
    "ring.f90": looping("in_ring", "set_bad") + setting("set_ring"),
    "z.f90": looping("last", "set_ring"),
}
# Loaded by each worker as it starts. It acts when the worker is about to report on bad.f90.
FAULT = """
import os, signal, sys, time
def inject(event, arguments):
    if event == "pickle.find_class" and not hasattr(sys, "injected"):
        worker = sys.modules.get("depana.driver.worker")
        if hasattr(worker, "Worker"):
            sys.injected = pack = worker.pack_output
            def faulty(output, **settings):
                if output.report.path.endswith("bad.f90"):
                    {}
                return pack(output, **settings)
            worker.pack_output = faulty
sys.addaudithook(inject)
"""


@pytest.fixture(autouse=True)
def _program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DEPANA_DEBUG", raising=False)
    Path("src").mkdir()
    for name, text in PROGRAM.items():
        Path("src", name).write_text(text)


@pytest.fixture
def inject(tmp_path, monkeypatch):
    def into_workers(statement):
        Path("site").mkdir()
        Path("site/sitecustomize.py").write_text(FAULT.format(statement))
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)

    return into_workers


def all_at_once(*paths):
    """The reports with every routine at hand, and no task or packed summary."""
    files = find_sources(paths)
    sources = list(map(SourceReader(files, Options()).read, files))
    homes, defined = {}, Definitions()
    for file, source in enumerate(sources):
        for routine in source.routines:
            homes[routine] = file, source.language
            defined.add(file, source.language, routine.key, routine)
    program = Program(lambda caller, key: defined.find(*homes[caller], key), lambda _: (), False)
    return tuple(
        FileAnalysis(
            each, list(filter(is_reported, each.routines)), program, Refiner("default")
        ).report()
        for each in sources
    )


def assert_only_bad_is_lost(report, code):
    errors = {Path(f.path).name: [d.code for d in f.diagnostics] for f in report.files if f.failed}
    assert errors == {"bad.f90": [code]}
    verdicts = {loop.routine: loop.verdict for loop in report.loops}
    assert verdicts == {"top": "unknown", "in_ring": "unknown", "last": "parallel"}


def test_calls_reach_other_files():
    assert [loop.verdict for loop in analyze("src").loops] == ["parallel"] * 4


def test_recursion_through_files_hides_no_write():
    Path("src/p.f90").write_text("recursive subroutine p(x)\nif (x > 0) call q(x)\nend\n")
    Path("src/q.f90").write_text("recursive subroutine q(x)\ncommon s\ns = s + x\ncall p(x)\nend\n")
    Path("src/a.f90").write_text(looping("top", "p"))
    report = analyze("src")
    assert report.files == all_at_once("src")
    assert report.files[0].loops[0].verdict != "parallel"


def test_a_callee_that_is_ambiguous_elsewhere_stays_unseen_within_a_group():
    Path("src/twin.f90").write_text(setting("set_bad"))
    Path("src/bad.f90").write_text(PROGRAM["bad.f90"] + setting("other"))
    Path("src/ring.f90").write_text(PROGRAM["ring.f90"] + looping("second", "other"))
    verdicts = {loop.routine: loop.verdict for loop in analyze("src").loops}
    assert (verdicts["in_ring"], verdicts["second"]) == ("unknown", "parallel")


def test_the_bytes_are_the_same_whatever_jobs_cache_and_hash_seed():
    words = ["analyze", "src", str(EXAMPLES), "--format", "json"]
    other = depana_process(*words, "-j2", environment={"PYTHONHASHSEED": "7"}).stdout.decode()
    assert other == depana(*words).out == depana(*words, "-j1", "--no-cache").out


def test_little_memory_changes_no_answer(monkeypatch):
    monkeypatch.setattr(scheduler, "HELD_BYTES", 0)
    monkeypatch.setattr(spill, "MEMORY_BYTES", 0)
    assert analyze(["src", EXAMPLES]).files == all_at_once("src", EXAMPLES)


def test_one_job_reads_each_file_once(monkeypatch):
    paths, read = [], SourceReader.read
    monkeypatch.setattr(
        SourceReader, "read", lambda self, path: paths.append(path) or read(self, path)
    )
    analyze("src", jobs=1)
    assert [Path(path).name for path in paths] == list(PROGRAM)


@pytest.mark.parametrize(("bytes_a_process", "started"), [(100_000, 0), (10, 2)])
def test_only_a_large_input_gets_processes(monkeypatch, bytes_a_process, started):
    starts, start = [], processes.WorkerProcess._start
    monkeypatch.setattr(processes.WorkerProcess, "_start", lambda self: starts.append(start(self)))
    monkeypatch.setattr(scheduler, "usable_cores", lambda: 2)
    monkeypatch.setattr(scheduler, "_SOURCE_BYTES_A_PROCESS", bytes_a_process)
    assert analyze("src").files == all_at_once("src")
    assert len(starts) == started


def test_where_no_process_can_be_started_the_work_is_done_here(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    assert analyze("src", jobs=2).files == all_at_once("src")


def test_a_wrong_number_of_jobs_is_refused():
    with pytest.raises(UsageError, match="jobs"):
        analyze("src", jobs=0)


def test_an_executor_does_the_work_and_stays_open():
    with ThreadPoolExecutor(3) as executor:
        assert analyze(["src", EXAMPLES], executor=executor).files == all_at_once("src", EXAMPLES)
        assert executor._threads
        assert executor.submit(abs, -1).result() == 1


@posix_only
def test_a_pool_that_breaks_costs_one_file(inject):
    inject("os.kill(os.getpid(), signal.SIGKILL)")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert_only_bad_is_lost(analyze("src", executor=executor, jobs=1), "crash")


@posix_only
def test_a_crash_costs_one_file_and_is_not_remembered(inject):
    inject("os.kill(os.getpid(), signal.SIGKILL)")
    assert_only_bad_is_lost(analyze("src", jobs=2, cache=True), "crash")
    assert analyze("src", jobs=1, cache=True).files == all_at_once("src")


@pytest.mark.parametrize("stage", ["reading", "analysis"])
def test_an_exception_costs_one_file(monkeypatch, stage):
    owner, name = (SourceReader, "read") if stage == "reading" else (worker.Product, "make")
    original = getattr(owner, name)

    def faulty(*arguments):
        first = arguments[1]
        if (first if stage == "reading" else first.source.path).endswith("bad.f90"):
            raise KeyError("oops")
        return original(*arguments)

    monkeypatch.setattr(owner, name, faulty)
    assert_only_bad_is_lost(analyze("src", jobs=1), "internal-error")
    status, _, err = depana("analyze", "src")
    assert status == 2
    assert "bad.f90: error: internal error: KeyError('oops')" in err


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, check=False)
    return state.stdout.strip()[:1] not in (b"", b"Z")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_an_ended_run_leaves_no_output_and_no_worker(inject, name, status):
    inject("open(f'{os.getpid()}.pid', 'w').close(); time.sleep(100)")
    Path("out").mkdir()
    run = subprocess.Popen(
        [*DEPANA, "analyze", "src", "-j2", "-o", "out/report.json"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: list(Path().glob("*.pid")))
    run.send_signal(getattr(signal, name))
    assert run.wait(60) == status
    wait_until(lambda: not is_running(next(Path().glob("*.pid")).stem))
    assert not list(Path("out").iterdir())


def test_progress_runs_from_nothing_to_everything():
    told = []
    list(analyze_files(["src"], Options(), progress=lambda *counts: told.append(counts)))
    assert (told[0], told[-1]) == ((0, 4), (4, 4))
    assert told == sorted(told)


def test_the_callers_settings_hold_between_reports():
    before = gc.get_threshold(), gc.isenabled(), sys.getrecursionlimit()
    for _ in analyze_files(["src"], Options()):
        assert (gc.get_threshold(), gc.isenabled(), sys.getrecursionlimit()) == before


def test_what_a_run_freezes_it_thaws(monkeypatch):
    monkeypatch.setattr(collector, "_FEW_OBJECTS", -1)
    assert all(gc.get_freeze_count() for _ in analyze_files(["src"], Options()))
    assert gc.get_freeze_count() == 0


def test_a_packed_summary_keeps_what_equality_ignores():
    bounds = tuple(ir.Dimension(None, ir.Opaque("n", ir.INTEGER)) for _ in range(2))
    table = ir.Variable("m.t", "t", ir.INTEGER, ir.Storage.GLOBAL, bounds, volatile=True)
    summary = Summary((table,), (Effect(True, table), Effect(True, 1), Effect(True, 0)))
    copy = unpack_summary(pack_summary(summary))
    assert repr(copy) == repr(summary)
    first, second = copy.parameters[0].dimensions
    assert first != second
