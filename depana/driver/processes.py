"""A worker process of our own, spoken to through pipes.

A process pool would not do: it cannot send a task to the worker that holds the file, one crash
breaks all of it, and it either forks a program that has threads or runs the user's script again.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from depana.driver.collector import rare_collections, use_own_allocator
from depana.driver.tasks import Outcome, RunSetup, Task, TaskFailure

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_READY = b"depana worker ready\n"


class WorkerProcess:
    """Started when first needed, and again after a crash."""

    def __init__(self, setup: RunSetup, room: int) -> None:
        self._settings = setup, room
        self._thread = ThreadPoolExecutor(1)
        self._process: subprocess.Popen[bytes] | None = None
        self._is_closed = False

    def submit(self, task: Task) -> Future[Outcome]:
        return self._thread.submit(self._perform, task)

    def close(self) -> None:
        self._is_closed = True
        if process := self._process:
            process.kill()
        self._thread.shutdown(cancel_futures=True)
        self._stop()

    def _perform(self, task: Task) -> Outcome:
        if self._process is None or self._process.poll() is not None:
            self._start()
        try:
            outcome: Outcome = self._ask(task)
        except (OSError, EOFError, pickle.UnpicklingError):
            return TaskFailure("crash", f"the process that analysed it {_ending(self._stop())}")
        return outcome

    def _start(self) -> None:
        """Raises `ChildProcessError` if no process can be had."""
        self._stop()
        if getattr(sys, "frozen", False) or not sys.executable:
            raise ChildProcessError("this program has no Python to start")
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if os.environ.get("DEPANA_DEBUG") else subprocess.DEVNULL,
            )
            # Start-up files may print something first.
            lines = () if self._is_closed else self._process.stdout or ()
            if not any(line.endswith(_READY) for line in lines):
                raise EOFError
            self._ask(self._settings)
        except (OSError, EOFError) as error:
            self._stop()
            raise ChildProcessError("a worker process cannot be started") from error

    def _ask(self, question: object) -> Any:
        assert self._process and self._process.stdin and self._process.stdout
        pickle.dump(question, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def _stop(self) -> int:
        process, self._process = self._process, None
        if process is None:
            return 0
        with suppress(OSError), process:
            process.kill()
        return process.wait()


def _ending(status: int) -> str:
    if status >= 0:
        return f"ended with status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"


def serve() -> None:
    """The worker's side. It ends as soon as its input does, however the run has ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_own_allocator()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    questions: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            with open(0, "rb") as stream:
                while True:
                    questions.put(pickle.load(stream))
        finally:
            os._exit(0)

    with rare_collections():
        from depana.driver.worker import Worker

        threading.Thread(target=listen, daemon=True).start()
        answers.write(_READY)
        answers.flush()
        worker, answer = Worker(*questions.get()), None
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = worker.perform(questions.get())
