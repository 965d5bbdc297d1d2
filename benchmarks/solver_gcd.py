"""Sogno's table of GCDs (5.6) beside Euclid's loop and the library's, all compiled with mypyc."""

import importlib
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from solver_samples import microseconds, print_table

VARIANTS = """
import math
from typing import Final

SIZE: Final = 64
TABLE: Final = [math.gcd(a, b) for a in range(SIZE) for b in range(SIZE)]

def euclid(a: int, b: int) -> int:
    while b != 0:
        a, b = b, a % b
    return a

def table(a: int, b: int) -> int:
    while b != 0:
        if a < SIZE and b < SIZE:
            return TABLE[a * SIZE + b]
        a, b = b, a % b
    return a

def library(a: int, b: int) -> int:
    return math.gcd(a, b)
"""
# Each variant is called directly from compiled code, as it would be in the solver.
RUNNER = """
def run_{0}(rows: list[list[int]]) -> int:
    total = 0
    for row in rows:
        divisor = 0
        for entry in row:
            divisor = {0}(divisor, entry)
            if divisor == 1:
                break
        total += divisor
    return total
"""
NAMES = ["euclid", "table", "library"]
COEFFICIENTS = {
    "mostly 1": [1] * 30 + [2, 2, 3],
    "up to 9": range(1, 10),
    "up to 10^6": range(1, 10**6),
}
ROWS = 5000


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "gcds.py").write_text(VARIANTS + "".join(map(RUNNER.format, NAMES)))
        command = [sys.executable, "-m", "mypyc", "gcds.py"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        sys.path.insert(0, folder)
        variants = importlib.import_module("gcds")
    rng = random.Random(0)
    table: list[list[object]] = []
    for label, values in COEFFICIENTS.items():
        batches = [[rng.choices(values, k=3) for _ in range(ROWS)]] * 100
        times = [microseconds(getattr(variants, f"run_{name}"), batches.copy) for name in NAMES]
        table.append([label, *(time * 1000 / ROWS for time in times)])
    print_table(["coefficients", *(f"{name}, ns a row" for name in NAMES)], table)


if __name__ == "__main__":
    main()
