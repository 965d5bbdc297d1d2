"""Seeded integer systems of several kinds, and isl as their oracle."""

import random

from solver import FEASIBLE, INFEASIBLE, System


def _row(width, constant, *terms):
    row = [constant] + [0] * width
    for column, coefficient in terms:
        row[column] += coefficient
    return row


def dependence_like(rng):
    """Two instances of a nest, with symbolic and triangular bounds, subscripts and directions."""
    depth, symbols = rng.randint(1, 4), rng.randint(0, 3)
    width = 2 * depth + symbols
    equations, inequalities = [], []
    for level in range(1, depth + 1):
        lowest, highest = rng.randint(0, 2), rng.choice([3, 10, 20, 100])
        outer = rng.randint(1, level - 1) if level > 1 and rng.random() < 0.3 else 0
        symbol = 2 * depth + rng.randint(1, symbols) if symbols and rng.random() < 0.7 else 0
        for shift in (0, depth):
            index = level + shift
            start = [(outer + shift, -1)] if outer else []
            inequalities.append(_row(width, -lowest, (index, 1), *start))
            end = (0, (symbol, 1)) if symbol else (highest,)
            inequalities.append(_row(width, *end, (index, -1)))
    for _ in range(rng.randint(1, 3)):
        terms = []
        for shift, sign in ((0, 1), (depth, -1)):
            for level in rng.sample(range(1, depth + 1), rng.randint(1, min(2, depth))):
                terms.append((level + shift, sign * rng.choice([1, 1, 1, 1, 1, -1, 2, 2, 3, 10])))
        if symbols and rng.random() < 0.2:
            terms.append((2 * depth + rng.randint(1, symbols), rng.choice([1, -1])))
        equations.append(_row(width, rng.randint(-3, 3), *terms))
    for level in range(1, rng.randint(0, depth) + 1):
        sign = rng.choice([0, 1, -1])
        if sign:
            inequalities.append(_row(width, -1, (level, -sign), (level + depth, sign)))
        else:
            equations.append(_row(width, 0, (level, 1), (level + depth, -1)))
    return System(width, equations, inequalities)


def _random_rows(rng, count, width, size, constant):
    return [
        [rng.randint(-constant, constant)] + [rng.randint(-size, size) for _ in range(width)]
        for _ in range(count)
    ]


def dense(rng):
    """2 to 6 variables, coefficients up to 9; about half have a point."""
    width = rng.randint(2, 6)
    rows = _random_rows(rng, rng.randint(width + 1, 2 * width + 2), width, 9, 20)
    for row in rows:
        row[0] += rng.randint(0, 8)
    return System(width, _random_rows(rng, rng.choice([0, 0, 0, 1]), width, 9, 20), rows)


def _slabs(rng, count, width, size, thickness):
    """Pairs of nearly opposite bounds around a rational point: rational points, few integer ones."""
    centre = [rng.randint(-200, 200) for _ in range(width)]
    rows = []
    for row in _random_rows(rng, count, width, size, 0):
        at_centre = sum(a * x for a, x in zip(row[1:], centre, strict=True)) // 7
        rows.append([rng.randint(0, thickness) - at_centre, *row[1:]])
        rows.append([rng.randint(0, thickness) + at_centre, *(-a for a in row[1:])])
    return rows


def unbounded(rng):
    """A thin polytope of fewer dimensions, askew in the space, and some half-spaces."""
    width = rng.randint(2, 6)
    thin = rng.randint(1, width - 1)
    rows = [row + [0] * (width - thin) for row in _slabs(rng, thin + 1, thin, 9, 7)]
    rng.shuffle(rows)
    rows = rows[rng.randint(0, 1) :]
    for _ in range(2 * width):
        target, source = rng.sample(range(1, width + 1), 2)
        times = rng.randint(-2, 2)
        for row in rows:
            row[target] += times * row[source]
    return System(width, [], rows + _random_rows(rng, rng.randint(0, width), width, 9, 50))


def huge(rng):
    """Coefficients of up to 30 digits."""
    width = rng.randint(2, 5)
    size = 10 ** rng.choice([4, 9, 18, 30])
    if rng.random() < 0.3:
        rows = _random_rows(rng, rng.randint(width, 2 * width + 1), width, size, 5 * size)
        return System(width, _random_rows(rng, rng.randint(0, 1), width, size, size), rows)
    rows = _slabs(rng, rng.randint(width - 1, width + 1), width, size, size)
    for row in rows:
        row[rng.randint(1, width)] += rng.randint(-1, 1)
    return System(width, [], rows)


KINDS = {"dependence": dependence_like, "dense": dense, "unbounded": unbounded, "huge": huge}


def seeded(kind, count, seed=0):
    rng = random.Random(f"{kind} {seed}")
    return [KINDS[kind](rng) for _ in range(count)]


def isl_form(row):
    return " + ".join([str(row[0])] + [f"{a}*x{j}" for j, a in enumerate(row) if j and a])


def isl_set(system):
    """The system as an isl set that is not simplified yet, so that nothing is decided."""
    import islpy as isl

    context = isl.DEFAULT_CONTEXT

    def matrix(rows):
        result = isl.Mat.alloc(context, len(rows), system.width + 1)
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                result = result.set_element_val(i, j, isl.Val(str(entry), context))
        return result

    kind = isl.dim_type
    return isl.BasicSet.from_constraint_matrices(
        isl.Space.set_alloc(context, 0, system.width),
        matrix(system.equations),
        matrix(system.inequalities),
        kind.cst,
        kind.set,
        kind.param,
        kind.div,
    )


def isl_answer(system):
    return INFEASIBLE if isl_set(system).is_empty() else FEASIBLE


def satisfies(system, point):
    """Checks a point without the solver's help."""

    def value(row):
        return row[0] + sum(a * x for a, x in zip(row[1:], point, strict=True))

    return (
        all(type(x) is int for x in point)
        and all(value(row) == 0 for row in system.equations)
        and all(value(row) >= 0 for row in system.inequalities)
    )
