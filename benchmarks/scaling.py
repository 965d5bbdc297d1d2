"""How CPU time and peak memory grow with the input, on generated Fortran and C.

The cost of a run on one empty routine is taken off both sides of each ratio of times. A machine's
speed drifts, so each large run lies amid ten small ones, which last as long, and times are means.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from measuring import DEPANA, ONE_CORE, Cost, measure, print_rows, print_version


class Syntax(NamedTuple):
    suffix: str
    routine: str
    loop: str
    call: str
    element: Callable[[str, list[str]], str]
    end: str


LANGUAGES = {
    "fortran": Syntax(
        ".f90",
        "subroutine {name}(a, b, c, n)\nreal :: a(*), b(*), c({extents})\n{body}end subroutine\n",
        "do {index} = 2, n\n{body}end do\n",
        "call {name}(a, b, c, n)\n",
        lambda array, subscripts: f"{array}({', '.join(subscripts)})",
        "\n",
    ),
    "c": Syntax(
        ".c",
        "void {name}(float *restrict a, float *restrict b, float c[restrict][99]{more}, int n)"
        " {{\n{body}}}\n",
        "for (int {index} = 2; {index} < n; {index}++) {{\n{body}}}\n",
        "{name}(a, b, c, n);\n",
        lambda array, subscripts: array + "".join(f"[{each}]" for each in subscripts),
        ";\n",
    ),
}


class Writer:
    """Each public method gives the texts of the files of one input."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax

    def _routine(self, number: int, body: str, rank: int = 2) -> str:
        shape = {"extents": ", ".join(["99"] * rank), "more": "[99]" * (rank - 2)}
        return self._syntax.routine.format(name=f"r{number}", body=body, **shape)

    def _loop(self, index: str, body: str) -> str:
        return self._syntax.loop.format(index=index, body=body)

    def _assign(self, *references: tuple[str, list[str]]) -> str:
        target, *reads = (self._syntax.element(*each) for each in references)
        return f"{target} = {' + '.join(reads)}{self._syntax.end}"

    def _nest(self, number: int) -> str:
        """Five statements, with subscripts that no other nest has."""
        inner = self._assign(("c", ["i", "j"]), ("c", ["i - 1", "j"]), ("b", [f"j + {number}"]))
        shift = self._assign(("a", [f"i + {number}"]), ("a", ["i"]), ("b", ["i"]))
        return self._loop(
            "i", shift + self._loop("j", inner) + self._assign(("b", ["i"]), ("a", ["i"]))
        )

    def files(self, count: int) -> list[str]:
        """Each routine calls an earlier one."""
        calls = [self._syntax.call.format(name=f"r{k // 2}") * (k > 0) for k in range(count)]
        return [self._routine(k, self._nest(k) + self._loop("i", calls[k])) for k in range(count)]

    def routines(self, count: int) -> list[str]:
        return ["".join(self.files(count))]

    def statements(self, count: int) -> list[str]:
        return [self._routine(0, "".join(map(self._nest, range(count // 5))))]

    def depth(self, count: int) -> list[str]:
        indexes = [f"i{level}" for level in range(count)]
        body = self._assign(("c", indexes), ("c", [f"{index} - 1" for index in indexes]))
        body += self._assign(("a", indexes[-1:]), ("a", indexes[:1]))
        for index in reversed(indexes):
            body = self._loop(index, body)
        return [self._routine(0, body, count)]

    def body(self, count: int) -> list[str]:
        """Each statement depends on the one before it."""
        cells = [("a", [f"{count + 1} * i + {k}"]) for k in range(count + 1)]
        body = "".join(self._assign(cells[k + 1], cells[k], ("b", ["i"])) for k in range(count))
        return [self._routine(0, self._loop("i", body))]


def write(texts: list[str], suffix: str, place: Path) -> Path:
    place.mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(texts):
        (place / f"{number:05}{suffix}").write_text(text)
    return place


def cost(place: Path, repeats: int = 1) -> Cost:
    return measure([*DEPANA, "analyze", *ONE_CORE, place], repeats)


def growth(empty: Path, small: Path, large: Path, rounds: int) -> list[object]:
    costs: dict[Path, list[Cost]] = {empty: [], small: [], large: []}
    around = [empty, *[small] * 5]
    for place in [*around, large, *around] * rounds:
        costs[place].append(cost(place))
    start, *times = (mean(each.cpu for each in runs) for runs in costs.values())
    _, *sizes = (max(each.megabytes for each in runs) for runs in costs.values())
    times = [each - start for each in times]
    return [*times, times[1] / times[0], *map(round, sizes), sizes[1] / sizes[0]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--language", choices=LANGUAGES, default="fortran")
    parser.add_argument("--size", type=int, default=200, help="files or routines of a small input")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each large input")
    parser.add_argument("--keep", type=Path, help="write the inputs here and leave them")
    arguments = parser.parse_args()
    syntax = LANGUAGES[arguments.language]
    writer = Writer(syntax)
    print_version()

    with tempfile.TemporaryDirectory() as scratch:

        def made(shape: str, size: int) -> Path:
            place = (arguments.keep or Path(scratch)) / f"{shape}{size}"
            return write(getattr(writer, shape)(size), syntax.suffix, place)

        def row(shape: str, size: int) -> list[object]:
            inputs = made("statements", 0), made(shape, size), made(shape, 10 * size)
            return [f"{size:,} and {10 * size:,} {shape}", *growth(*inputs, arguments.rounds)]

        size = arguments.size
        print_rows(
            "inputs | small, s | large, s | ratio | small, MB | large, MB | ratio",
            map(row, ("files", "routines", "statements"), (size, size, 10 * size)),
        )
        extremes = {"a 10-deep nest": ("depth", 10), "a 2,000-statement body": ("body", 2000)}
        print_rows(
            "input | CPU, s | peak, MB",
            ([name, *cost(made(*how))[1:]] for name, how in extremes.items()),
        )


if __name__ == "__main__":
    main()
