"""Holds depana's reports against many random programs, run with every access traced.

Prints each fault with a shrunk program, then counts of what was checked. Exits with 1 on a fault.
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.oracle.checking import first_fault
from support.oracle.generator import generate
from support.oracle.shrinking import explained, loosened


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000, help="how many programs")
    parser.add_argument("--seed", type=int, default=0, help="of the first; the others follow it")
    parser.add_argument("--shrink", type=int, default=5, help="how many faults of a kind to shrink")
    arguments = parser.parse_args()

    tally: Counter[str] = Counter()
    faults: Counter[str] = Counter()
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        program = loosened(generate(seed)) if seed % 2 else generate(seed)
        fault = first_fault(program, tally=tally)
        tally[f"{program.language} programs"] += 1
        if fault is not None:
            faults[fault.kind] += 1
            in_full = faults[fault.kind] <= arguments.shrink
            text = explained(program, fault) if in_full else ": ".join(fault)
            print(f"seed {seed}: {text}", flush=True)
    for name, number in sorted(tally.items()):
        print(f"{number:9,} {name}")
    print(f"{faults.total():9,} faults, in {time.process_time():.0f} s of CPU time")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
