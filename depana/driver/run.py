"""One analysis of many files: outline each, then analyse each group once its callees are done.

A *job* is a generator that yields tasks and is sent their outcomes, be they from the cache or from
the scheduler.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Container, Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from depana.driver.collector import rare_collections
from depana.driver.packing import pack_output
from depana.driver.plan import CallOrder
from depana.driver.products import Output, Plain, RoutineOutline
from depana.driver.scheduler import Scheduler
from depana.driver.spill import SpillBuffer
from depana.driver.tasks import (
    CALLERS,
    FileOutcome,
    FileOutline,
    FileTask,
    Outcome,
    RunSetup,
    Task,
    TaskFailure,
    files_of,
)
from depana.frontends.source.limits import deep_recursion
from depana.results import Diagnostic, FileReport

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from depana.driver.cache import Cache
    from depana.frontends.ir import SourceFile

Progress = Callable[[int, int], None]
Job = Generator[Task, Any, None]


class Run:
    """The `given` files are read already. They may differ from the disk: none is cached."""

    def __init__(
        self,
        setup: RunSetup,
        languages: Sequence[str],
        *,
        jobs: int | None,
        cache: Cache | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
        given: Mapping[int, SourceFile] | None = None,
    ) -> None:
        self.assumed: set[str] = set()
        self.errors: dict[int, list[Diagnostic]] = {}  # of reading each file, or of losing it
        self._setup, self._paths, self._languages = setup, setup.paths, languages
        self._given = given or {}
        if cache is not None:
            setup = setup._replace(
                is_cached=True, interfaces=cache.interface_keys, checked=cache.checked
            )
        self._new_scheduler = partial(Scheduler, setup, jobs, executor, self._given)
        self._cache = cache
        self._progress = progress
        self._outlines: dict[int, list[RoutineOutline]] = {}
        self._summaries: dict[int, dict[str, bytes]] = {}
        self._notes: dict[int, Plain] = {}
        self._answers: list[Plain] = []  # of `flow.callers`, for each file

    def outputs(self, count: int) -> Iterator[Output]:
        """Of the first `count` files, in their order."""
        with self._working(range(count)):
            self._schedule(self._order(range(count)))
            for file in range(count):
                self._work_until(lambda: file in self._finished)  # noqa: B023 - called at once
                with rare_collections():
                    output = self._spill.take(file)
                yield output

    def group_of(self, file: int) -> list[FileTask]:
        """The task that would analyse the file, with the summaries that it needs. It is not run."""
        with self._working(()):
            order = self._order((file,))
            own = next(group for group in order.groups if file in group)
            self._schedule(order, without=own)
            self._work_until(lambda: len(self._finished) == len(self._paths))
            return order.members(own, self._summaries)

    @contextmanager
    def _working(self, kept: Container[int]) -> Iterator[None]:
        self._kept = kept  # the files whose outputs will be taken
        self._jobs: dict[int, tuple[Job, Task]] = {}  # those with the scheduler, by ticket
        self._startable: deque[tuple[int, Job]] = deque()
        self._finished: set[int] = set()
        self._spill, self._scheduler = SpillBuffer(), self._new_scheduler()
        try:
            with closing(self._spill), closing(self._scheduler):
                yield
        finally:
            if self._cache is not None:
                self._cache.close()

    def _order(self, wanted: Container[int]) -> CallOrder:
        """Outlines all files, and then solves what needs the whole program."""
        files = range(len(self._paths))
        if self._cache is not None:
            self._outline_all(self._cache.unknown_modules(self._given))
            self._cache.settle()
        self._outline_all(files)
        routines = [self._outlines[file] for file in files]
        order = CallOrder(routines, self._languages, wanted, self._setup.product)
        if self._setup.options.whole_program:
            order.findings[CALLERS] = self._answers = self._answers or self._solve_callers()
        return order

    def _outline_all(self, files: Sequence[int]) -> None:
        missing = [file for file in files if file not in self._outlines]
        count = len(self._outlines) + len(missing)
        self._startable.extend((file, self._outline(file)) for file in missing)
        self._work_until(lambda: len(self._outlines) == count)

    def _solve_callers(self) -> list[Plain]:
        from depana.frontends.flow.callers.knowledge import solve_program

        with deep_recursion(), rare_collections():
            return solve_program([self._notes.pop(file) for file in range(len(self._paths))])

    def _work_until(self, is_done: Callable[[], bool]) -> None:
        """Even if it is done already, the workers get more to do."""
        while True:
            while self._startable:
                self._tell_progress()
                self._advance(*self._startable.popleft(), None)
            self._tell_progress()
            for ticket, outcome in self._scheduler.collect(patient=not is_done()):
                job, task = self._jobs.pop(ticket)
                if self._cache is not None:
                    self._cache.put(task, outcome)
                self._advance(ticket, job, outcome)
            if is_done() and not self._startable:
                self._tell_progress()
                return

    def _advance(self, ticket: int, job: Job, outcome: Outcome | None) -> None:
        try:
            task = job.send(outcome)
            while (known := self._cached(task)) is not None:
                task = job.send(known)
        except StopIteration:
            return
        self._jobs[ticket] = job, task
        self._scheduler.add(ticket, task)

    def _cached(self, task: Task) -> Outcome | None:
        if self._cache is None or any(file in self._given for file in files_of(task)):
            return None
        return self._cache.get(task)

    def _tell_progress(self) -> None:
        if self._progress is not None:  # reading counts for a third of a file
            done = (len(self._outlines) + 2 * len(self._finished)) // 3
            self._progress(done, len(self._paths))

    def _outline(self, file: int) -> Job:
        outline: FileOutline | TaskFailure = yield file
        if isinstance(outline, TaskFailure):
            outline = FileOutline([], [], [], [], self._failed(file, outline).output)
        else:
            self.errors[file] = [Diagnostic("error", *each) for each in outline.errors]
        self._outlines[file], self._notes[file] = outline.routines, outline.note
        if outline.output and file in self._kept:
            self._spill.put(file, outline.output)

    def _schedule(self, order: CallOrder, without: list[int] | None = None) -> None:
        users: list[list[int]] = [[] for _ in order.groups]

        def job(number: int) -> Job:
            files = order.groups[number]
            if files != without and any(self._has_work(order, file) for file in files):
                yield from self._analyze(order, files)
            self._finished.update(files)
            for user in users[number]:
                order.needs[user].remove(number)
                if not order.needs[user]:
                    self._startable.append((user, job(user)))

        for number, needed in enumerate(order.needs):
            for other in needed:
                users[other].append(number)
            if not needed:
                self._startable.append((number, job(number)))

    def _has_work(self, order: CallOrder, file: int) -> bool:
        """The output of a file with nothing to report came with its outline."""
        if file in self._kept and any(each.reported for each in self._outlines[file]):
            return True
        return not order.exported[file] <= self._summaries.get(file, {}).keys()

    def _analyze(self, order: CallOrder, files: list[int]) -> Job:
        outcome = yield order.members(files, self._summaries)
        answers: dict[int, FileOutcome] = {}
        if isinstance(outcome, TaskFailure) and len(files) > 1:
            # Each is tried alone, to find those that the others must do without.
            for file in files:
                alone = yield order.members([file], self._summaries)
                if isinstance(alone, TaskFailure):
                    answers[file] = self._failed(file, alone)
            files = [file for file in files if file not in answers]
            outcome = (yield order.members(files, self._summaries)) if files else []
        if isinstance(outcome, TaskFailure):
            outcome = [self._failed(file, outcome) for file in files]
        answers.update(zip(files, outcome, strict=True))
        for file, answer in answers.items():
            if file in self._kept and (output := answer.unpacked or answer.output):
                self._spill.put(file, output)
            self._summaries.setdefault(file, {}).update(answer.summaries)
            self.assumed.update(answer.assumed)

    def _failed(self, file: int, failure: TaskFailure) -> FileOutcome:
        error = Diagnostic("error", 0, failure.code, failure.message)
        report = FileReport(self._paths[file], self._languages[file], (error,))
        self.errors.setdefault(file, []).append(error)
        return FileOutcome(pack_output(Output(report)), {}, [])
