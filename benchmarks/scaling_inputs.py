"""Generated Fortran and C of any size, in the shapes that `scaling.py` times."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple


class Syntax(NamedTuple):
    suffix: str
    routine: str
    loop: str
    call: str
    element: Callable[[str, list[str]], str]
    end: str
    test: str
    chain: tuple[str, str, str]  # the first branch, a later one, and the end
    select: tuple[str, str, str]
    arrays: str  # declares the array of that name, which other routines can name too
    work: str  # declares `t` and the array `w`
    directive: str


LANGUAGES = {
    "fortran": Syntax(
        ".f90",
        "subroutine {name}(a, b, c, n)\nreal :: a(*), b(*), c({extents})\n{body}end subroutine\n",
        "do {index} = 2, n\n{body}end do\n",
        "call {name}(a, b, c, n)\n",
        lambda array, subscripts: f"{array}({', '.join(subscripts)})",
        "\n",
        "if ({test}) {body}",
        ("if ({test}) then\n{body}", "else if ({test}) then\n{body}", "end if\n"),
        ("select case ({value})\n", "case ({value})\n{body}", "end select\n"),
        "real :: {name}(999)\ncommon /{name}s/ {name}\n",
        "real :: t, w(999)\n",
        "!$omp parallel do\n",
    ),
    "c": Syntax(
        ".c",
        "void {name}(float *restrict a, float *restrict b, float c[restrict][99]{more}, int n)"
        " {{\n{body}}}\n",
        "for (int {index} = 2; {index} < n; {index}++) {{\n{body}}}\n",
        "{name}(a, b, c, n);\n",
        lambda array, subscripts: array + "".join(f"[{each}]" for each in subscripts),
        ";\n",
        "if ({test}) {body}",
        ("if ({test}) {{\n{body}", "}} else if ({test}) {{\n{body}", "}\n"),
        ("switch ({value}) {{\n", "case {value}:\n{body}break;\n", "}\n"),
        "extern float {name}[999];\n",
        "float t, w[999];\n",
        "#pragma omp parallel for\n",
    ),
}


class Writer:
    """Each public method gives the texts of the files of one input."""

    def __init__(self, syntax: Syntax, marks_loops: bool) -> None:
        self._syntax = syntax
        self._directive = syntax.directive * marks_loops

    def _routine(self, number: int, body: str, rank: int = 2) -> str:
        shape = {"extents": ", ".join(["99"] * rank), "more": "[99]" * (rank - 2)}
        return self._syntax.routine.format(name=f"r{number}", body=body, **shape)

    def _loop(self, index: str, body: str) -> str:
        is_marked = index == "j"
        return self._directive * is_marked + self._syntax.loop.format(index=index, body=body)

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

    def private_loops(self, count: int) -> list[str]:
        """All use one scalar and one work array, whose values are dead after each."""
        element, end = self._syntax.element, self._syntax.end
        cell, work = element("c", ["i", "j"]), element("w", ["i"])
        fill = self._loop("i", f"t = {cell}{end}{work} = t * t{end}")
        nest = self._loop("j", fill + self._loop("i", f"{cell} = {work}{end}"))
        return [self._routine(0, self._syntax.work + nest * count)]

    def one_body(self, count: int) -> list[str]:
        """Each statement depends on all others."""
        cells = [("a", [f"j + {k}"]) for k in range(count + 1)]
        return [self._routine(0, self._loop("j", self._relay(cells)))]

    def arrays(self, count: int) -> list[str]:
        """In one loop, each statement sets another."""
        cells = [(f"x{k}", ["j"]) for k in range(count + 1)]
        declarations = "".join(self._syntax.arrays.format(name=name) for name, _ in cells)
        return [self._routine(0, declarations + self._loop("j", self._relay(cells)))]

    def flattened(self, count: int) -> list[str]:
        """In one loop, each statement sets another row."""
        cells = [("a", [f"j + {k} * n"]) for k in range(count + 1)]
        return [self._routine(0, self._loop("j", self._relay(cells)))]

    def updates(self, count: int) -> list[str]:
        """In one loop, each statement adds to another element."""
        cells = [("a", [f"j + {k}"]) for k in range(count)]
        body = "".join(self._assign(each, each, ("b", ["j"])) for each in cells)
        return [self._routine(0, self._loop("j", body))]

    def unrolled(self, count: int) -> list[str]:
        """In one loop, each statement sets another element of a block."""
        cells = [("a", [f"{count + 1} * j + {k}"]) for k in range(count + 1)]
        return [self._routine(0, self._loop("j", self._relay(cells)))]

    def work_cells(self, count: int) -> list[str]:
        """In one loop, each statement sets a cell of a work array, from one that none sets."""
        pairs = [(("w", [f"{k + 1}"]), ("w", [f"{count + k + 1}"])) for k in range(count)]
        body = "".join(self._assign(*each, ("b", ["j"])) for each in pairs)
        body += self._assign(("a", ["j"]), ("w", ["1"]))
        work = self._syntax.work.replace("999", f"{2 * count + 1}")
        return [self._routine(0, work + self._loop("j", body))]

    def _relay(self, cells: list[tuple[str, list[str]]]) -> str:
        return "".join(self._assign(cell, last, ("b", ["j"])) for last, cell in pairwise(cells))

    def _chain(self, tests: list[str], bodies: list[str]) -> str:
        first, later, end = self._syntax.chain
        branches = zip([first] + [later] * len(tests), tests, bodies, strict=False)
        return "".join(form.format(test=test, body=body) for form, test, body in branches) + end

    def _updates(self, count: int) -> list[str]:
        return [self._assign(("a", ["i"]), ("b", [f"i + {k}"])) for k in range(count)]

    def branches(self, count: int) -> list[str]:
        """Chains of `else if`: on the index, on data, and around loops."""
        updates, datum = self._updates(count), self._syntax.element("b", ["i"])
        chains = [
            self._loop("i", self._chain([f"i == {k}" for k in range(count)], updates)),
            self._loop("i", self._chain([f"{datum} < {k}" for k in range(count)], updates)),
            self._chain([f"n == {k}" for k in range(count)], list(map(self._nest, range(count)))),
        ]
        return [self._routine(number, body) for number, body in enumerate(chains)]

    def cases(self, count: int) -> list[str]:
        start, case, end = self._syntax.select
        body = "".join(case.format(value=k, body=b) for k, b in enumerate(self._updates(count)))
        return [self._routine(0, self._loop("i", start.format(value="i") + body + end))]

    def guards(self, count: int) -> list[str]:
        """Each may return, so that all are known at the loops after them."""
        leave = "return" + self._syntax.end
        tests = (self._syntax.test.format(test=f"n == {3 * k}", body=leave) for k in range(count))
        return [self._routine(0, "".join(test + self._nest(k) for k, test in enumerate(tests)))]

    def calls(self, count: int) -> list[str]:
        """In one loop, of a routine that is seen and of others that are not."""
        calls = (self._syntax.call.format(name=f"r{1 + k % 2 * k}") for k in range(count))
        return [self._routine(0, self._loop("i", "".join(calls))) + self._routine(1, self._nest(1))]

    def call_depth(self, count: int) -> list[str]:
        """Each routine calls the next, in a loop."""
        calls = [self._syntax.call.format(name=f"r{k + 1}") for k in range(count - 1)] + [""]
        bodies = (self._nest(k) + self._loop("i", call) for k, call in enumerate(calls))
        return ["".join(map(self._routine, range(count), bodies))]

    def depth(self, count: int) -> list[str]:
        indexes = [f"i{level}" for level in range(count)]
        body = self._assign(("c", indexes), ("c", [f"{index} - 1" for index in indexes]))
        body += self._assign(("a", indexes[-1:]), ("a", indexes[:1]))
        for index in reversed(indexes):
            body = self._loop(index, body)
        return [self._routine(0, body, count)]
