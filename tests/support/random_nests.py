"""Random loop nests: as Fortran, as C, through the builder, and run instance by instance."""

from dataclasses import dataclass, field
from functools import cache

import depana

SIZES = range(5)  # the values of n
STEPS = (-2, -1, 1, 2)  # and of s, where a nest uses it


@dataclass(eq=False)
class Statement:
    write: tuple
    reads: list
    guard: str | None
    reduces: bool = False
    line: int = 0


@dataclass(eq=False)
class Loop:
    index: str
    first: str
    last: str
    step: str
    body: list = field(default_factory=list)
    line: int = 0


@dataclass
class Instance:
    statement: Statement
    loops: list  # (loop, index in the loop's own direction, iterations before this one)
    reads: list
    write: tuple


def random_program(random, symbolic_steps):
    def affine(indexes):
        terms = [f"{random.choice([1, 1, 1, 1, -1, 2])}*{i}" for i in indexes]
        terms = random.sample(terms, min(len(terms), random.choice([1, 1, 1, 2])))
        return " + ".join(f"({each})" for each in [*terms, random.randint(-3, 3)])

    def reference(indexes, scalars):
        if random.random() < scalars:
            return ("t",)
        if random.random() < 0.6:
            pair = (indexes * 2)[-2:] if random.random() < 0.7 else (indexes * 2)[:2]
            return ("a", *(f"{i} + ({random.randint(-1, 1)})" for i in pair))
        return (random.choice("bc"), affine(indexes))

    def statement(indexes, scalars):
        guard = f"{affine(indexes)} {random.choice(['<', '>=', '=='])} {affine(indexes)}"
        reads = [reference(indexes, scalars) for _ in range(random.randint(0, 2))]
        reduces = random.random() < 0.08
        write = ("r",) if reduces else reference(indexes, scalars)
        return Statement(write, reads, guard if random.random() < 0.15 else None, reduces)

    def bounds(outer):
        low = random.choice(["1", "1", "0", *outer[-1:]])
        high = random.choice(["n", "n", "4", *outer[-1:]])
        step = random.choice(["1", "1", "1", "1", "2", "-1", "-2", *["s"] * symbolic_steps])
        return (high, low, step) if step.startswith("-") else (low, high, step)

    def block(outer, depth, scalars):
        index, body = "ijk"[len(outer)], []
        for _ in range(random.choice([1, 1, 2])):
            twin = body and random.random() < 0.8
            header = (body[0].first, body[0].last, body[0].step) if twin else bounds(outer)
            loop, inside = Loop(index, *header), [*outer, index]
            loop.body = block(inside, depth - 1, scalars) if depth > 1 else []
            extra = random.randint(1, 3) if depth == 1 else random.choice([0, 0, 0, 1])
            for _ in range(extra):
                loop.body.insert(random.randint(0, len(loop.body)), statement(inside, scalars))
            body.append(loop)
        return body

    return block([], random.choice([1, 1, 1, 2, 2, 2, 2, 2, 2, 3]), random.choice([0, 0, 0.3]))


def loops_in(block):
    for node in block:
        if isinstance(node, Loop):
            yield node
            yield from loops_in(node.body)


def _text(reference, c=False):
    name, *subscripts = reference
    if c:
        return name + "".join(f"[{each} + 40]" for each in subscripts)
    return f"{name}({', '.join(subscripts)})" if subscripts else name


_FACTS = [f"0 <= n and n <= {SIZES[-1]}", "-2 <= s and s <= 2 and s != 0"]


def built(program):
    nest = depana.NestBuilder()
    for fact in _FACTS:
        nest.assume(fact)

    def add(node):
        if isinstance(node, Loop):
            with nest.loop(node.index, node.first, node.last, node.step) as node.line:
                for each in node.body:
                    add(each)
            return
        parts = (_text(node.write), map(_text, node.reads), "+" if node.reduces else None)
        if node.guard is None:
            node.line = nest.statement(*parts)
        else:
            with nest.guard(node.guard):
                node.line = nest.statement(*parts) - 1

    for node in program:
        add(node)
    return nest.analyze()


def parsed(program, language):
    c = language == "c"
    lines = ["subroutine f(a, b, c, t, r, n, s)", "integer :: n, s, i, j, k"]
    lines.append("real :: a(-40:40, -40:40), b(-40:40), c(-40:40), t, r")
    if c:
        lines = ["float a[81][81], b[81], c[81], t, r;", "void f(int n, int s) { int i, j, k;"]

    def add(node):
        node.line = len(lines) + 1
        if isinstance(node, Statement):
            terms = [_text(each, c) for each in node.reads] or ["1"]
            value = f"{'r + ' * node.reduces}sqrt({' + '.join(terms)} + 1.0)"
            guard = f"if ({node.guard}) " if node.guard else ""
            lines.append(f"{guard}{_text(node.write, c)} = {value}{';' * c}")
            return
        i, test = node.index, ">=" if node.step.startswith("-") else "<="
        header = f"for ({i} = {node.first}; {i} {test} {node.last}; {i} += {node.step}) {{"
        lines.append(header if c else f"do {i} = {node.first}, {node.last}, {node.step}")
        for each in node.body:
            add(each)
        lines.append("}" if c else "end do")

    for node in program:
        add(node)
    text = "\n".join(["#include <math.h>"] * c + [*lines, "}" if c else "end", ""])
    if c:
        for node in _nodes(program):
            node.line += 1
    facts = [fact.replace(" and ", " && ") for fact in _FACTS]
    return depana.Legality.of_source(text, language, depana.Options(assume=facts))


def _nodes(block):
    for node in block:
        yield node
        yield from _nodes(getattr(node, "body", []))


@cache
def _compiled(text):
    return compile(text, "", "eval")


def runs(program):
    """The statement instances in their order, for each value of the symbols."""

    def run(block, values, around):
        def value(text):
            return eval(_compiled(text), {}, values)

        def cell(reference):
            return (reference[0], *map(value, reference[1:]))

        for node in block:
            if isinstance(node, Loop):
                step = value(node.step)
                sign = 1 if step > 0 else -1
                for count, i in enumerate(range(value(node.first), value(node.last) + sign, step)):
                    inside = [*around, (node, i * sign, count)]
                    yield from run(node.body, {**values, node.index: i}, inside)
            elif node.guard is None or value(node.guard):
                reads = [cell(each) for each in node.reads] + [("r",)] * node.reduces
                yield Instance(node, around, reads, cell(node.write))

    steps = STEPS if any(loop.step == "s" for loop in loops_in(program)) else (1,)
    return [list(run(program, {"n": n, "s": s}, [])) for n in SIZES for s in steps]
