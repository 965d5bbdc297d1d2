"""What the benchmarks of the whole analysis share: each run is a process of its own."""

import argparse
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

PYTHON = [sys.executable, "-P"]
DEPANA = [*PYTHON, "-m", "depana"]
ONE_CORE = ["--jobs=1", "--no-cache"]
PEERS = Path(__file__).with_name("peers.py")


class Cost(NamedTuple):
    wall: float  # seconds
    cpu: float  # seconds, with those of its workers
    megabytes: float  # at the peak, of its largest process


def measure(
    command: Sequence[object], repeats: int = 1, statuses: Sequence[int] = (0,), **settings: object
) -> Cost:
    """The least of each cost. A run that fails has none: it may have ended before its work."""
    costs = []
    for _ in range(repeats):
        started = time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen(list(map(str, command)), **(quiet | settings))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            sys.exit(f"{' '.join(process.args[:6])} ... ended with status {process.returncode}")
        megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        costs.append((time.perf_counter() - started, usage.ru_utime + usage.ru_stime, megabytes))
    return Cost(*map(min, zip(*costs, strict=True)))


def output_of(command: Sequence[object], **settings: object) -> str:
    words = list(map(str, command))
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True, **settings).stdout


def folder(text: str) -> Path:
    if not os.path.isdir(text):
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return Path(text)


def add_psyclone_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--psyclone", default=sys.executable, metavar="PYTHON", help="a Python that has PSyclone"
    )


def has_psyclone(python: str) -> bool:
    program = "import importlib.util as u; print(u.find_spec('psyclone') is not None)"
    is_there = output_of([python, "-c", program]).strip() == "True"
    if not is_there:
        print("PSyclone is left out: give --psyclone a Python that has it.\n")
    return is_there


def sample(paths: Iterable[Path], count: int) -> list[Path]:
    """The same ones each time; all of them for a count of 0."""
    ordered = sorted(paths)
    return sorted(random.Random(0).sample(ordered, min(count or len(ordered), len(ordered))))


def print_version() -> None:
    print(output_of([*DEPANA, "--version"]), flush=True)


def print_rows(heading: str, rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, printed as it is measured. `heading` is its cells, split by " | "."""
    print(f"| {heading} |\n|---|{'---|' * heading.count(' | ')}", flush=True)
    for row in rows:
        cells = [format(cell, ".2f" if isinstance(cell, float) else "") for cell in row]
        print("|", " | ".join(cells), "|", flush=True)
    print()
