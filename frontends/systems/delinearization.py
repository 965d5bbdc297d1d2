"""Splitting the subscript of a flattened array of many dimensions into one equation for each.

If s*d + r = 0 and the bounds show that -s < r < s, then d = 0 and r = 0. So

    a[(b*m + h)*n + t]      with 0 <= h < m and 0 <= t < n

gives t = t', then h = h', then b = b'. The cases of `products` find the same, but multiply with
each dimension. Invariant: the equations follow from the subscripts' own, where both accesses run.
"""

from __future__ import annotations

from collections.abc import Callable

from depana.frontends.symbolic.atoms import factors_of
from depana.frontends.symbolic.formula import Formula, at_most, is_zero
from depana.frontends.symbolic.linear import Linear
from depana.frontends.symbolic.proving import Premises
from depana.frontends.systems.products import Scaled


def is_worth_splitting(difference: Linear) -> bool:
    """Whether it has three dimensions or more, or a dimension whose size is a quotient."""
    for atom in difference.atoms:
        if not atom.is_product():
            continue
        factors = factors_of(atom)
        if len(factors) > 2 or (
            len(factors) == 2 and any(f.operator == "quotient" for f in factors)
        ):
            return True
    return False


def split(
    difference: Linear, splits_of: Callable[[Linear], list[Scaled]], known: Premises
) -> list[Formula]:
    """Equations that hold where the difference is 0; none if no split can be proved."""
    for scaled in splits_of(difference):
        rest, size = difference.minus(scaled.product), scaled.scale
        if all(known.refute([at_most(size, rest.times(sign))]) for sign in (1, -1)):
            parts = [
                split(each, splits_of, known) or [is_zero(each)] for each in (rest, scaled.count)
            ]
            return parts[0] + parts[1]
    return []
