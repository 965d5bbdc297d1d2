"""Writes that fill a block element by element, taken as one.

    d(1, 1, i) = ...;  d(2, 1, i) = ...;  ...;  d(5, 5, i) = ...

set `d(1:5, 1:5, i)`. Each alone gives a proof of array kill one more alternative, and 25 are too
many. Invariant: the writes of a block have one guard, so where one of them runs, all do.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access
from depana.frontends.flow.loops.instances import Pairs
from depana.frontends.symbolic.formula import Formula, all_of, at_most
from depana.frontends.symbolic.linear import Key, constant

MIN_BLOCK: Final = 8

Writes = list[tuple[Access, Pairs]]


def rolled_up(writes: Writes) -> tuple[Writes, dict[Access, Formula]]:
    """Of each block one write, less its constant subscripts, and that the cell lies within them."""
    within: dict[Access, Formula] = {}
    if len(writes) < MIN_BLOCK:
        return writes, within
    blocks: dict[Key, Writes] = {}
    for write, pairs in writes:
        moving = tuple([written.key() if written.atoms else None for written, _ in pairs])
        key = (write.guard, id(write.nest), write.location.outline(), moving)
        if write.mask is None:
            blocks.setdefault(key, []).append((write, pairs))
    left_out: set[Access] = set()
    for block in blocks.values():
        bounds = _bounds(block) if len(block) >= MIN_BLOCK else None
        if bounds is not None:
            within[block[0][0]] = bounds
            left_out.update([write for write, _ in block[1:]])
    kept = [
        (write, [pair for pair in pairs if pair[0].atoms] if write in within else pairs)
        for write, pairs in writes
        if write in within or write not in left_out
    ]
    return kept, within


def _bounds(block: Writes) -> Formula | None:
    """None if they leave a gap."""
    first = block[0][1]
    fixed = [k for k, (written, _) in enumerate(first) if not written.atoms]
    cells = {tuple([pairs[k][0].constant for k in fixed]) for _, pairs in block}
    size, bounds = 1, list[Formula]()
    for k in fixed:
        values, used = [pairs[k][0].constant for _, pairs in block], first[k][1]
        size *= max(values) - min(values) + 1
        bounds += [at_most(constant(min(values)), used), at_most(used, constant(max(values)))]
    return all_of(bounds) if size == len(cells) >= MIN_BLOCK else None
