"""Parallel loops found, and loops wrongly called parallel, on random nests.

The truth comes from running each nest: a loop is parallel if it carries no dependence. depana and
PSyclone read the nests as Fortran, and depana and LLVM as C. A loop that depana calls parallel
only with a private copy of an array counts as neither found nor wrong.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile
from pathlib import Path

from measuring import (
    DEPANA,
    PEERS,
    add_psyclone_flag,
    has_psyclone,
    output_of,
    print_rows,
    print_version,
)

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from support.nests import RANKS, Loop, Statement, all_loops, truth_of, write_nests

Nests = dict[Path, Loop]
Claims = dict[Path, set[int]]  # the lines of the loops that are called parallel

# No pass here removes a loop, so that LLVM's levels stay those of the source.
PASSES = "mem2reg,instcombine<no-verify-fixpoint>,loop-simplify,loop-rotate,print<da>"
_PAIR = re.compile(r"Src:.*!dbg (!\d+).*--> Dst:.*!dbg (!\d+).*\n\s*da analyze - ([^!]*)!")
_LOCATION = re.compile(r"(!\d+) = !DILocation\(line: (\d+)")


def depana(nests: Nests) -> Claims:
    report = json.loads(output_of([*DEPANA, "analyze", "--no-cache", "--format=json", *nests]))
    return {
        Path(file["path"]): {
            loop["line"]
            for loop in file["loops"]
            if loop["verdict"] == "parallel"
            and not RANKS.keys() & {*loop["private"], *loop["lastprivate"]}
        }
        for file in report["files"]
    }


def psyclone(python: str, nests: Nests) -> Claims:
    read = json.loads(output_of([python, "-P", PEERS, "psyclone", *nests]))
    claims = {}
    for path, found in read.items():
        answers = zip(all_loops(nests[Path(path)]), found["answer"], strict=True)
        claims[Path(path)] = {loop.line for loop, is_parallel in answers if is_parallel}
    return claims


def llvm(suffix: str, nests: Nests) -> Claims:
    claims = {}
    for path, nest in nests.items():
        flags = ["-O0", "-Xclang", "-disable-O0-optnone", "-gline-tables-only", "-S", "-emit-llvm"]
        code = output_of([f"clang{suffix}", *flags, path, "-o", "-"])
        command = [f"opt{suffix}", "-S", f"-passes={PASSES}"]
        printed = subprocess.run(command, input=code, capture_output=True, text=True, check=True)
        lines, around = dict(_LOCATION.findall(printed.stdout)), dict(loops_around(nest, ()))
        claims[path] = {loop.line for loop in all_loops(nest)}
        for source, sink, answer in _PAIR.findall(printed.stderr):
            pairs = zip(around[int(lines[source])], around[int(lines[sink])], strict=False)
            common = [one for one, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]
            claims[path] -= set(carriers(answer, common))
    return claims


def loops_around(node: Loop | Statement, outer: tuple[int, ...]) -> Iterator[tuple[int, tuple]]:
    """Each statement's line, with those of its loops."""
    if isinstance(node, Statement):
        yield node.line, outer
    else:
        for child in node.body:
            yield from loops_around(child, (*outer, node.line))


def carriers(answer: str, common: list[int]) -> Iterator[int]:
    """The loops that may carry one of LLVM's dependences, such as `flow [0 <= S|<]`."""
    if "none" in answer or "input" in answer:
        return
    vector = re.search(r"\[([^|\]]*)", answer)
    entries = [entry.strip("p") for entry in vector[1].split()] if vector else []
    if len(entries) < len(common):
        entries = ["*"] * len(common)
    for line, entry in zip(common, entries, strict=False):
        if entry not in ("0", "="):
            yield line
        if entry not in ("0", "=", "<=", "=>", "*", "S"):
            return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=200, help="of nests")
    parser.add_argument(
        "--llvm", default="-22", metavar="SUFFIX", help="of clang's and opt's names"
    )
    add_psyclone_flag(parser)
    arguments = parser.parse_args()
    print_version()
    tools: list[tuple[str, str, Callable[[Nests], Claims]]] = [
        ("depana", "fortran", depana),
        ("depana", "c", depana),
    ]
    if has_psyclone(arguments.psyclone):
        tools.append(("PSyclone", "fortran", partial(psyclone, arguments.psyclone)))
    if shutil.which(f"opt{arguments.llvm}") and shutil.which(f"clang{arguments.llvm}"):
        tools.append(("LLVM", "c", partial(llvm, arguments.llvm)))
    else:
        print(f"LLVM is left out: it needs clang{arguments.llvm} and opt{arguments.llvm}.\n")

    def row(name: str, language: str, tool: Callable[[Nests], Claims]) -> list[object]:
        with tempfile.TemporaryDirectory() as scratch:
            nests = write_nests(Path(scratch), language, arguments.seed, arguments.count)
            claimed = {(path, line) for path, lines in tool(nests).items() for line in lines}
        parallel = set()
        for path, nest in nests.items():
            carried = truth_of(nest, language).carried
            parallel |= {(path, loop.line) for loop in all_loops(nest) if not carried[loop.line]}
        return [name, language, len(parallel), len(claimed & parallel), len(claimed - parallel)]

    heading = "tool | language | parallel loops | found | wrongly called parallel"
    print_rows(heading, (row(*each) for each in tools))


if __name__ == "__main__":
    main()
