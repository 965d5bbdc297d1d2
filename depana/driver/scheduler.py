"""Hands tasks to this process, to processes of our own, or to the caller's executor.

A *lane* is one place where tasks are done. A task goes to the lane that holds its file, unless
another has nothing to do. A run in this process alone does without `concurrent.futures` and
`pickle`, which are slow to import.
"""

from __future__ import annotations

import os
import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import lru_cache
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Protocol

from depana.driver.collector import rare_collections
from depana.driver.tasks import FileOutline, Outcome, RunSetup, Task, TaskFailure, files_of

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

    from depana.driver.worker import Worker
    from depana.frontends.ir import SourceFile

HELD_BYTES = 400 << 20  # of files that wait, read, for their analysis; in all lanes together
_SOURCE_BYTES_A_PROCESS = 100_000  # less is done sooner than a process starts
_DEPTH = 4  # tasks given to a process ahead, for it to do while a report is being written
_EXECUTOR_DEPTH = 1024
_PATIENCE_SECONDS = 0.25

Entry = tuple[int, Task]  # the lower ticket goes first


class Lane(Protocol):
    def submit(self, task: Task) -> Future[Outcome]: ...

    def close(self) -> None: ...


class _Here:
    def __init__(self, setup: RunSetup, given: Mapping[int, SourceFile]) -> None:
        self._setup, self._given = setup, given
        self._worker: Worker | None = None

    def perform(self, task: Task) -> Outcome:
        self._worker = self._worker or _new_worker(self._setup, HELD_BYTES, self._given, True)
        return self._worker.perform(task)

    def submit(self, task: Task) -> Future[Outcome]:
        from concurrent.futures import Future

        future: Future[Outcome] = Future()
        future.set_result(self.perform(task))
        return future

    def close(self) -> None:
        if self._worker is not None:
            self._worker.close()
        self._worker = None


class _Borrowed:
    def __init__(self, setup: RunSetup, executor: Executor) -> None:
        import pickle

        self._executor = executor
        # The random part keeps a later run from using what a worker remembers of this one.
        self._setup = zlib.compress(pickle.dumps((setup, os.urandom(16))))

    def submit(self, task: Task) -> Future[Outcome]:
        from concurrent.futures import BrokenExecutor, Future

        try:
            return self._executor.submit(_perform, self._setup, task)
        except BrokenExecutor as error:
            future: Future[Outcome] = Future()
            future.set_exception(error)
            return future

    def close(self) -> None:
        _worker_for.cache_clear()


def _perform(setup: bytes, task: Task) -> Outcome:
    return _worker_for(setup).perform(task)


@lru_cache(maxsize=1)
def _worker_for(setup: bytes) -> Worker:
    import pickle

    return _new_worker(pickle.loads(zlib.decompress(setup))[0], 0, {}, False)


def _new_worker(
    setup: RunSetup, room: int, given: Mapping[int, SourceFile], is_local: bool
) -> Worker:
    with rare_collections():
        from depana.driver.worker import Worker

    return Worker(setup, room, given, is_local)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Scheduler:
    """With no number of `jobs`, processes are added as the source that is to be read grows."""

    def __init__(
        self,
        setup: RunSetup,
        jobs: int | None,
        executor: Executor | None,
        given: Mapping[int, SourceFile],
    ) -> None:
        self._setup, self._given = setup, given
        self._most = min(jobs or usable_cores(), len(setup.paths))
        self._lanes: list[Lane] = [
            _Here(setup, given) if executor is None else _Borrowed(setup, executor)
        ]
        self._queues: dict[Lane | None, list[Entry]] = defaultdict(list)  # None: for any lane
        self._running: dict[Future[Outcome], tuple[Lane, Entry]] = {}
        self._holders: dict[int, Lane] = {}
        self._retired: list[Lane] = []
        self._grows = executor is None and jobs is None
        self._source_bytes = 0
        if executor is None and jobs is not None and jobs > 1:
            self._employ(self._most)

    def add(self, ticket: int, task: Task) -> None:
        files = files_of(task)
        holder = self._holders.pop(files[0], None)
        heappush(self._queues[holder if holder in self._lanes else None], (ticket, task))
        if self._grows and holder is None:
            self._source_bytes += sum(_size(self._setup.paths[file]) for file in files)
            wanted = min(self._most, self._source_bytes // _SOURCE_BYTES_A_PROCESS)
            if wanted > 1:
                self._employ(wanted)

    def collect(self, patient: bool) -> list[tuple[int, Outcome]]:
        """Starts what can be started. Gives what has ended, if `patient` after a short wait."""
        lane = self._lanes[0]
        if isinstance(lane, _Here) and not self._running:
            entry = self._next(lane, True) if patient else None
            return [] if entry is None else [self._ended(entry, lane, lane.perform(entry[1]))]

        from concurrent.futures import FIRST_COMPLETED, wait

        if patient or not isinstance(lane, _Here):
            self._dispatch()
        ended = wait(self._running, _PATIENCE_SECONDS * patient, FIRST_COMPLETED).done
        outcomes = []
        for future in ended:
            lane, entry = self._running.pop(future)
            outcome = self._outcome(future, lane)
            if outcome is None:
                heappush(self._queues[None], entry)
            else:
                outcomes.append(self._ended(entry, lane, outcome))
        return outcomes

    def _ended(self, entry: Entry, lane: Lane, outcome: Outcome) -> tuple[int, Outcome]:
        if isinstance(outcome, FileOutline) and outcome.is_held:
            self._holders[files_of(entry[1])[0]] = lane
        return entry[0], outcome

    def close(self) -> None:
        for future in self._running:
            future.cancel()
        for lane in (*self._lanes, *self._retired):
            lane.close()

    def _outcome(self, future: Future[Outcome], lane: Lane) -> Outcome | None:
        """None if the lane is at fault, and has been replaced."""
        from concurrent.futures import BrokenExecutor, CancelledError

        is_borrowed = isinstance(lane, _Borrowed)
        try:
            return future.result()
        except CancelledError:
            raise
        except (BrokenExecutor, ChildProcessError):
            # A broken pool fails all of its tasks. Our own processes show which one is to blame.
            if is_borrowed and lane in self._lanes:
                self._employ(self._most)
            elif lane in self._lanes:
                self._grows = False
                self._replace([each for each in self._lanes if each is not lane])
            return None
        except Exception as error:
            if not is_borrowed or os.environ.get("DEPANA_DEBUG"):
                raise
            return TaskFailure("crash", f"the executor failed to analyse it: {error!r}")

    def _employ(self, count: int) -> None:
        from depana.driver.processes import WorkerProcess

        workers: list[Lane] = [lane for lane in self._lanes if isinstance(lane, WorkerProcess)]
        room = HELD_BYTES // max(self._most, 1)
        self._replace(
            workers + [WorkerProcess(self._setup, room) for _ in range(count - len(workers))]
        )

    def _replace(self, lanes: list[Lane]) -> None:
        for lane in self._lanes:
            if lane not in lanes:
                self._retired.append(lane)
                for entry in self._queues.pop(lane, []):
                    heappush(self._queues[None], entry)
        self._lanes = lanes or [_Here(self._setup, self._given)]

    def _dispatch(self) -> None:
        loads = Counter(lane for lane, _ in self._running.values())
        waiting = sum(map(len, self._queues.values()))
        # Few are given ahead near the end, so that all lanes finish together.
        depths = {_Here: 1, _Borrowed: _EXECUTOR_DEPTH}
        usual = min(_DEPTH, 1 + waiting // (2 * len(self._lanes)))
        for level in range(depths.get(type(self._lanes[0]), usual)):
            for lane in self._lanes:
                if not waiting:
                    return
                if loads[lane] <= level and (entry := self._next(lane, not loads[lane])):
                    self._running[lane.submit(entry[1])] = lane, entry
                    loads[lane] += 1
                    waiting -= 1

    def _next(self, lane: Lane, is_idle: bool) -> Entry | None:
        queues = [queue for queue in (self._queues[lane], self._queues[None]) if queue]
        if not queues and is_idle:
            queues = [queue for queue in self._queues.values() if queue]
        return heappop(min(queues, key=lambda queue: queue[0][0])) if queues else None


def _size(path: str) -> int:
    try:
        return os.path.getsize(path)
    except (OSError, ValueError):
        return 0
