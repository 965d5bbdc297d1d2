"""Formulas with alternatives, and their projections, against enumeration over a small box."""

import itertools
import random

from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.encoding import Encoding
from depana.frontends.symbolic.formula import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    below,
    is_zero,
    nonnegative,
    within,
)
from depana.frontends.symbolic.knowledge import Knowledge
from depana.frontends.symbolic.linear import constant
from depana.frontends.symbolic.projection import Projection
from depana.frontends.symbolic.proving import Premises
from depana.frontends.symbolic.substitution import Substitution

BOX = range(-3, 4)


def random_formula(rng, atoms, depth):
    """A formula, and the same as a Python function of the atoms' values."""
    if depth == 0:
        factors, offset = [rng.randint(-2, 2) for _ in atoms], rng.randint(-3, 3)
        linear = constant(offset)
        for atom, factor in zip(atoms, factors, strict=True):
            linear = linear.plus(atom.value, factor)

        def value(point):
            return offset + sum(k * x for k, x in zip(factors, point, strict=True))

        return rng.choice(
            [
                (nonnegative(linear), lambda point: value(point) >= 0),
                (nonnegative(linear).negation(), lambda point: value(point) < 0),
                (is_zero(linear), lambda point: value(point) == 0),
                (is_zero(linear).negation(), lambda point: value(point) != 0),
            ]
        )
    formulas, tests = zip(*[random_formula(rng, atoms, depth - 1) for _ in range(2)], strict=True)
    join, fold = rng.choice([(all_of, all), (any_of, any)])
    return join(list(formulas)), lambda point: fold(test(point) for test in tests)


def random_problem(seed, count):
    rng, table = random.Random(seed), Atoms()
    atoms = [table.leaf(0) for _ in range(3)]
    formulas, tests = zip(*[random_formula(rng, atoms, 2) for _ in range(count)], strict=True)
    boxed = [within(atom.value, BOX[0], BOX[-1]) for atom in atoms]
    points = [p for p in itertools.product(BOX, repeat=3) if all(test(p) for test in tests)]
    return atoms, [*boxed, *formulas], points


def find(formulas):
    encoding = Encoding()
    for formula in formulas:
        encoding.require(formula)
    return encoding.region(encoding.close(), "default").find()


def test_a_point_is_found_just_where_there_is_one():
    empty = 0
    for seed in range(300):
        _, formulas, points = random_problem(seed, 4)
        finding = find(formulas)
        assert tuple(finding.point) in points if points else finding.empty
        empty += finding.empty
    assert 30 < empty < 270


def test_a_projection_holds_at_every_solution():
    for seed in range(60):
        atoms, formulas, points = random_problem(seed, 2)
        cases = Projection(lambda atom, kept=atoms[0]: atom is kept).cases(formulas, [])
        shadow = any_of([all_of(case) for case in cases])
        for value in {point[0] for point in points}:
            assert find([shadow, is_zero(atoms[0].value.shifted(-value))]).found
        assert bool(cases) == bool(points)


def test_premises_refute_just_the_claims_that_no_point_allows():
    for seed in range(30):
        atoms, formulas, points = random_problem(seed, 1)
        premises, rng = Premises(formulas), random.Random(seed)
        for _ in range(8):
            claim, test = random_formula(rng, atoms, 1)
            assert premises.refute([claim]) == (not any(map(test, points)))


def test_the_range_of_an_atom_that_one_claim_brings_does_not_bind_the_next():
    table = Atoms()
    size, element = table.leaf(0), table.leaf(1)
    element.definition = all_of([nonnegative(element.value), below(element.value, size.value)])
    premises = Premises([nonnegative(size.value)])
    assert premises.refute([is_zero(size.value), nonnegative(element.value)])
    assert not premises.refute([is_zero(size.value)])


def test_encodings_that_give_one_atom_different_columns_can_be_used_in_turn():
    for seed in range(60):
        atoms, formulas, points = random_problem(seed, 3)
        orders, regions = [atoms, atoms[::-1]], []
        for order in orders:
            encoding = Encoding()
            for atom in order:
                encoding.include(atom.value)
            encoding = encoding.extended(formulas)
            regions.append(encoding.region(encoding.close(), "default"))
        first, second = (region.find() for region in regions)
        assert first.empty == second.empty == (not points)
        assert not points or {tuple(first.point), tuple(second.point[::-1])} <= set(points)


def test_what_is_known_simplifies_a_formula_without_changing_it_there():
    decided = 0
    for seed in range(150):
        rng, table = random.Random(seed), Atoms()
        atoms = [table.leaf(0) for _ in range(2)]
        known, is_known = random_formula(rng, atoms, rng.randrange(2))
        claim, holds = random_formula(rng, atoms, rng.randrange(2))
        knowledge, encoding = Knowledge([known]), Encoding()
        for atom in atoms:
            encoding.include(atom.value)
        simpler = knowledge.simplified(claim)
        for point in filter(is_known, itertools.product(BOX, repeat=2)):
            assert encoding.holds(simpler, list(point)) == holds(point)
        decided += simpler.size < claim.size
        assert known is FALSE or knowledge.simplified(known) is TRUE
    assert decided > 0


def test_a_substitution_gives_the_value_at_the_substituted_point():
    for seed in range(100):
        rng, table = random.Random(seed), Atoms()
        atoms = [table.leaf(depth) for depth in (1, 0, 1)]
        formula, holds = random_formula(rng, atoms, 1)
        substitution, encoding = Substitution(table, 0), Encoding()
        x, y, z = (atom.value for atom in atoms)
        substitution.values[atoms[0].number] = z.minus(y).shifted(1)
        substitution.values[atoms[2].number] = x.plus(z, -1)
        encoding.include(x.plus(y).plus(z))
        changed = substitution.formula(formula)
        for a, b, c in itertools.product(range(-1, 2), repeat=3):
            assert encoding.holds(changed, [a, b, c]) == holds((c - b + 1, b, a - c))
