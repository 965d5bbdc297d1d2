"""How CPU time and peak memory grow with the input, on generated Fortran and C.

The cost of a run on one empty routine is taken off both sides of each ratio of times.
"""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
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


def cost(texts: list[str], suffix: str, keep: Path | None, repeats: int = 1) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        place = keep or Path(scratch)
        place.mkdir(parents=True, exist_ok=True)
        for number, text in enumerate(texts):
            (place / f"{number:05}{suffix}").write_text(text)
        return measure([*DEPANA, "analyze", *ONE_CORE, place], repeats)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--language", choices=LANGUAGES, default="fortran")
    parser.add_argument("--size", type=int, default=200, help="of the smaller input of each pair")
    parser.add_argument("--keep", type=Path, help="write the inputs here and leave them")
    arguments = parser.parse_args()
    syntax = LANGUAGES[arguments.language]
    writer = Writer(syntax)
    print_version()

    def run(shape: str, size: int, repeats: int = 1) -> Cost:
        keep = arguments.keep and arguments.keep / f"{shape}{size}"
        return cost(getattr(writer, shape)(size), syntax.suffix, keep, repeats)

    def growth() -> Iterator[list[object]]:
        empty = run("statements", 0, 3)
        for shape in ("files", "routines", "statements"):
            small, large = run(shape, arguments.size, 3), run(shape, 10 * arguments.size)
            times = small.cpu - empty.cpu, large.cpu - empty.cpu
            memory = round(small.megabytes), round(large.megabytes)
            yield [shape, *times, times[1] / times[0], *memory, large.megabytes / small.megabytes]

    sizes = f"{arguments.size}, {{0}} | {10 * arguments.size}, {{0}} | ratio"
    print_rows(f"number of | {sizes.format('s')} | {sizes.format('MB')}", growth())
    extremes = {"a 10-deep nest": ("depth", 10), "a 2,000-statement body": ("body", 2000)}
    print_rows(
        "input | CPU, s | peak, MB", ([name, *run(*how)[1:]] for name, how in extremes.items())
    )


if __name__ == "__main__":
    main()
