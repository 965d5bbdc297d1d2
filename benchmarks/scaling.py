"""How CPU time and peak memory grow with the input, on generated Fortran and C.

Each run is a new process, so it remembers no system. It first runs the command on one small
routine, which loads all code, and then times it on the input: that is the *analysis*. The *command*
is the whole process. A machine's speed drifts, so small runs share a core with the large one for as
long as that lasts, and their times are means.
"""

import argparse
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from measuring import DEPANA, ONE_CORE, PYTHON, measure, print_rows, print_version
from scaling_inputs import LANGUAGES, Writer

# How many times `--size` a small input has, so that it takes long enough to be timed.
AXES = {
    **{"files": 2, "routines": 2, "statements": 10, "private_loops": 4},
    **{"one_body": 16, "arrays": 16, "flattened": 16, "updates": 16},
    **{"unrolled": 16, "work_cells": 8},
    **{"branches": 6, "cases": 16, "guards": 4, "calls": 8, "call_depth": 1},
}
COMMANDS = {
    "analyze": ["analyze"],
    "whole-program": ["analyze", "--whole-program"],
    "parallelize": ["parallelize", "--diff"],
    "verify": ["verify"],
}
TIMED_RUN = """
import sys, time
from depana.cli import main

least, place, *command = sys.argv[1:]
for each in (least, place):
    sys.argv[1:], started = [*command, each], time.process_time()
    status = main()
print(time.process_time() - started, file=sys.stderr)
sys.exit(status)
"""


class Run(NamedTuple):
    analysis: float  # CPU seconds
    command: float
    megabytes: float


def write(texts: list[str], suffix: str, place: Path) -> Path:
    place.mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(texts):
        (place / f"{number:05}{suffix}").write_text(text)
    return place


def timed(command: list[str], least: Path, place: Path) -> Run:
    with tempfile.TemporaryFile("w+") as errors:
        words = [*PYTHON, "-c", TIMED_RUN, least, place, *command]
        cost = measure(words, statuses=(0, 1), stderr=errors)
        errors.seek(0)
        return Run(float(errors.readlines()[-1]), cost.cpu, cost.megabytes)


def growth(command: list[str], least: Path, small: Path, large: Path, rounds: int) -> list[object]:
    with ThreadPoolExecutor(1) as pool:
        larges = [pool.submit(timed, command, least, large) for _ in range(rounds)]
        smalls = [timed(command, least, small)]
        while not larges[-1].done():
            smalls.append(timed(command, least, small))
    one, ten = (
        Run(*map(mean, zip(*runs, strict=True)))
        for runs in (smalls, [each.result() for each in larges])
    )
    ratios = Run(*(after / before for before, after in zip(one, ten, strict=True)))
    return [one.analysis, ten.analysis, *ratios[:2], round(ten.megabytes), ratios.megabytes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--language", choices=LANGUAGES, default="fortran")
    parser.add_argument("--command", choices=COMMANDS, default="analyze")
    parser.add_argument("--size", type=int, default=50, help="scales all inputs")
    parser.add_argument("--rounds", type=int, default=1, help="runs of each large input")
    parser.add_argument("--keep", type=Path, help="write the inputs here and leave them")
    parser.add_argument("--only", action="append", choices=[*AXES, "depth"])
    arguments = parser.parse_args()
    chosen = arguments.only or [*AXES, "depth"]
    command = [*COMMANDS[arguments.command], *ONE_CORE]
    syntax = LANGUAGES[arguments.language]
    writer = Writer(syntax, arguments.command == "verify")
    print_version()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    with tempfile.TemporaryDirectory() as scratch:

        def made(shape: str, size: int) -> Path:
            place = (arguments.keep or Path(scratch)) / f"{shape}{size}"
            return write(getattr(writer, shape)(size), syntax.suffix, place)

        def row(shape: str) -> list[object]:
            size = arguments.size * AXES[shape]
            inputs = made("routines", 2), made(shape, size), made(shape, 10 * size)
            name = f"{shape.replace('_', ' ')}: {size:,} and {10 * size:,}"
            return [name, *growth(command, *inputs, arguments.rounds)]

        print_rows(
            "inputs | small, s | large, s | analysis, times | command, times | large, MB"
            " | memory, times",
            (row(shape) for shape in AXES if shape in chosen),
        )
        if "depth" in chosen:
            deep = measure([*DEPANA, *command, made("depth", 10)], statuses=(0, 1))
            print_rows("input | CPU, s | peak, MB", [["a 10-deep nest", *deep[1:]]])


if __name__ == "__main__":
    main()
