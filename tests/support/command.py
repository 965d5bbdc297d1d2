"""Runs the `depana` command, in this process or in one of its own."""

import contextlib
import io
import os
import subprocess
import sys
from typing import NamedTuple

from depana.cli import main

# -P keeps the current folder, which may be the checkout, from hiding the installed package.
PYTHON = [sys.executable, "-P"]
DEPANA = [*PYTHON, "-m", "depana"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def depana(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, out.getvalue(), err.getvalue())


def depana_process(*words, environment=None, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    environment = os.environ | (environment or {})
    return subprocess.run([*DEPANA, *words], env=environment, timeout=60, check=False, **streams)
