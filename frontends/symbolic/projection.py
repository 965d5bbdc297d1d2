"""For which values of some atoms a system can have a solution.

Alternatives are split into *cases*, and the other atoms are eliminated from each. For i + k = i',
1 <= i < i' <= n that gives 1 <= k <= n - 1. The cases hold wherever the system has a solution, and
perhaps elsewhere.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from depana.frontends.symbolic.elimination import Eliminator
from depana.frontends.symbolic.formula import ANY, IS_ZERO, NONZERO, Formula, all_of, nonnegative
from depana.frontends.symbolic.linear import Atom
from depana.frontends.symbolic.proving import Premises

MAX_CASES: Final = 48
MAX_SPLITS: Final = 400
_AT_ONCE: Final = 3  # if these are of use, so are most: the others wait until they are counted


class Projection:
    """Of several systems onto the same atoms."""

    def __init__(self, is_kept: Callable[[Atom], bool]) -> None:
        self._is_kept = is_kept
        self._eliminator = Eliminator(is_kept)

    def cases(
        self,
        formulas: list[Formula],
        known: list[Formula],
        is_of_use: Callable[[list[Formula]], bool] | None = None,
    ) -> list[list[Formula]] | None:
        """Conjunctions over the kept atoms. `known` prunes cases.

        None if there would be too many, or as soon as one is of no use.
        """
        cases: list[list[Formula]] = []
        later: list[_Case] = []
        defined = _defined(formulas, self._is_kept)
        # The alternatives of the loops are what most options clash with, so they are split first.
        parts = [part for each in defined + known for part in each.conjuncts()]
        premises = Premises(sorted(parts, key=_depth, reverse=True))
        options: dict[Formula, list[Formula]] = {}
        pending = [(_Case([], [], []), all_of(defined))]
        for _ in range(MAX_SPLITS):
            if not pending:
                return cases if all(self._add(each, cases, is_of_use) for each in later) else None
            parent, option = pending.pop()
            chosen = [*parent.chosen, option] if options else []
            if premises.refute(chosen):
                continue
            case = parent.narrowed(option, chosen)
            if case.alternatives:
                split = case.alternatives.pop(0)
                if split not in options:
                    options[split] = _options(split)
                pending.extend([(case, each) for each in options[split]])
            elif len(cases) + len(later) == MAX_CASES:
                break
            elif len(cases) == _AT_ONCE:
                later.append(case)
            elif not self._add(case, cases, is_of_use):
                break
        return None

    def _add(
        self,
        case: _Case,
        cases: list[list[Formula]],
        is_of_use: Callable[[list[Formula]], bool] | None,
    ) -> bool:
        cases.append(self._eliminator.eliminated(case.comparisons))
        return is_of_use is None or is_of_use(cases[-1])


class _Case:
    """Its comparisons so far, what is yet to be split, and the options that led there."""

    def __init__(
        self, comparisons: list[Formula], alternatives: list[Formula], chosen: list[Formula]
    ) -> None:
        self.comparisons = comparisons
        self.alternatives = alternatives
        self.chosen = chosen

    def narrowed(self, option: Formula, chosen: list[Formula]) -> _Case:
        case = _Case(self.comparisons.copy(), [], chosen)
        for part in option.conjuncts():
            (case.comparisons if part.kind <= IS_ZERO else case.alternatives).append(part)
        case.alternatives.extend(self.alternatives)
        return case


def _depth(formula: Formula) -> int:
    return formula.depth


def _defined(formulas: list[Formula], is_kept: Callable[[Atom], bool]) -> list[Formula]:
    """With the definitions of the atoms that are to be eliminated."""
    found, seen = list(formulas), set[int]()
    pending = list(formulas)
    while pending:
        formula = pending.pop()
        pending.extend(formula.parts)
        for atom in formula.linear.atoms:
            if atom.number not in seen and atom.definition is not None and not is_kept(atom):
                seen.add(atom.number)
                found.append(atom.definition)
                pending.append(atom.definition)
    return found


def _options(formula: Formula) -> list[Formula]:
    if formula.kind == ANY:
        return formula.parts
    assert formula.kind == NONZERO
    return [nonnegative(formula.linear.times(sign).shifted(-1)) for sign in (1, -1)]
