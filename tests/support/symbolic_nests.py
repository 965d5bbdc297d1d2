"""Random affine loop nests with symbolic bounds, and their dependences by running them."""

import random
from itertools import product

INDEXES = ("i", "j", "k")


class Nest:
    """One assignment in one to three loops. Its expressions are both Fortran and Python."""

    def __init__(self, seed):
        choose = self._choose = random.Random(seed).choice
        self.indexes = INDEXES[: choose([1, 2, 2, 2, 3])]
        self.bounds = [self._bounds(depth) for depth in range(len(self.indexes))]
        rank = choose([1, 2]) if len(self.indexes) > 1 else 1
        self.written, self.read = (
            "a(" + ", ".join(self._subscript() for _ in range(rank)) + ")" for _ in range(2)
        )
        self.guard = choose(["1 > 0"] * 4 + [f"{self.indexes[-1]} > 2", "i < n"])
        headers = [
            f"do {index} = {first}, {last}, {step}"
            for index, (first, last, step) in zip(self.indexes, self.bounds, strict=True)
        ]
        self.lines = [
            "subroutine s(a, n, m)",
            "integer :: n, m, i, j, k",
            f"real :: a({', '.join(['-999:999'] * rank)})",
            *headers,
            f"if ({self.guard}) {self.written} = 1 / {self.read}",
            *["end do"] * len(headers),
            "end\n",
        ]
        self.text = "\n".join(self.lines)

    def _bounds(self, depth):
        choices = [("1", "n", 1), ("2", "n - 1", 1), ("n", "1", -1), ("0", "n", 2), ("1", "5", 1)]
        outer = self.indexes[depth - 1]
        triangles = [("1", outer, 1), (f"{outer} + 1", "n", 1)]
        return self._choose(choices + triangles * (depth > 0))

    def _subscript(self):
        choose = self._choose
        terms = [choose(["", "", "2 * ", "-"]) + choose(self.indexes)]
        terms += choose([[], [], [], [choose(self.indexes)], ["m"]])
        return " + ".join(terms) + choose(["", "", " + 1", " - 1", " + 2"])

    def iterations(self, symbols, depth=None):
        """The values of the first `depth` indexes, in the order in which they run."""
        points = [{}]
        for index, (first, last, step) in list(zip(self.indexes, self.bounds, strict=True))[:depth]:
            points = [
                point | {index: value}
                for point in points
                for low, high in [eval(f"{first}, {last}", symbols | point)]
                for value in range(low, high + (1 if step > 0 else -1), step)
            ]
        return points

    def meetings(self, source, sink, symbols):
        """Each (earlier, later, directions) in which the two references touch one cell."""
        cells = {}
        for time, point in enumerate(self.iterations(symbols)):
            scope = symbols | point | {"a": lambda *subscripts: subscripts}
            if eval(self.guard, scope):
                for side, reference in enumerate((source, sink)):
                    cells.setdefault(eval(reference, scope), ([], []))[side].append((time, point))
        return [
            (early, late, self._directions(early, late))
            for sources, sinks in cells.values()
            for (before, early), (after, late) in product(sources, sinks)
            if before < after
        ]

    def _directions(self, early, late):
        steps = [step for _, _, step in self.bounds]
        gaps = [(late[x] - early[x]) * step for x, step in zip(self.indexes, steps, strict=True)]
        return ["<" if gap > 0 else ">" if gap < 0 else "=" for gap in gaps]
