"""A promise about index arrays, or about wrapping, that would rule a dependence out.

    do i = 1, n;  a(p(i)) = 0                              if p is injective
    do i = 1, n;  do k = start(i), start(i + 1) - 1        if start is increasing
    for (k = 0; k < count[b]; k++) a[64*b + k] = 0         if no count is above 64
    a[i*m + j] = 0, all unsigned                           if i*m + j does not wrap around

Invariant: a promise is offered only if the dependence's system has no solution under it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from depana.dependence.graph import Conflict
from depana.dependence.query import DependenceQuery
from depana.dependence.tester import DependenceTester
from depana.frontends.flow.facts import LoopFacts
from depana.frontends.symbolic.arrays import INCREASING, INJECTIVE, WITHIN, ArrayProperty, Element
from depana.frontends.symbolic.atoms import Atoms, factors_of
from depana.frontends.symbolic.linear import ONE, ZERO, Atom, Key, Linear, constant
from depana.frontends.systems.basic import BasicSystem
from depana.frontends.systems.lemmas import element_lemmas, elements_of
from depana.verdicts.printer import ExpressionPrinter

MAX_PROMISED: Final = 32  # systems of one loop
MAX_ARRAYS: Final = 3  # in one system
_WIDE: Final = 1 << 32  # narrower types are meant to wrap
_LARGE: Final = 1 << 24  # and so is a subscript with such a constant

_MEANINGS: Final = {INJECTIVE: "its elements all differ", INCREASING: "its elements never fall"}
_Hypothesis = tuple[list[str], dict[Key, ArrayProperty]]


class Hypotheses:
    def __init__(
        self, tester: DependenceTester, loop: LoopFacts, printer: Callable[[], ExpressionPrinter]
    ) -> None:
        self._tester = tester
        self._loop = loop
        self._printer = printer
        self._found: dict[tuple[object, ...], _Hypothesis] = {}

    def ruling_out(self, conflict: Conflict) -> list[str]:
        """The promises that together do; none if there are no such."""
        return self._hypothesis(conflict)[0]

    def supposed_for(self, conflict: Conflict) -> dict[Key, ArrayProperty]:
        """What those promises say of index arrays, by family."""
        return self._hypothesis(conflict)[1]

    def could_help(self, conflict: Conflict) -> bool:
        """A quick test: whether there is anything to promise."""
        return _has_wraps(conflict) or bool(self._elements(conflict))

    def _hypothesis(self, conflict: Conflict) -> _Hypothesis:
        if conflict.case.subscripts is None:
            return [], {}
        key = conflict.system_key()
        if key not in self._found:
            is_spent = len(self._found) >= MAX_PROMISED
            texts = [] if is_spent else self._unwrapped(conflict)
            self._found[key] = (texts, {}) if is_spent or texts else self._of_arrays(conflict)
        return self._found[key]

    def _unwrapped(self, conflict: Conflict) -> list[str]:
        if not _has_wraps(conflict):
            return []
        atoms, pairs = self._tester.facts.atoms, conflict.subscripts()
        plain = [(_without_wraps(atoms, one), _without_wraps(atoms, other)) for one, other in pairs]
        numbers = [
            n for pair in plain for each in pair for n in (each.constant, *each.coefficients)
        ]
        if max(map(abs, numbers)) >= _LARGE:
            return []
        if DependenceQuery(self._tester, conflict, subscripts=plain).can_be_carried([]):
            return []
        return [f"the unsigned subscripts of {conflict.variable()} do not wrap around"]

    def _elements(self, conflict: Conflict) -> list[Element]:
        """Of the index arrays that a promise could be about, one each."""
        arrays, slicer = self._tester.facts.index_arrays, self._tester.slicer
        if conflict.proven or not arrays.elements:
            return []
        source, sink, kept = conflict.source, conflict.sink, conflict.vector.depth - 1
        basic = BasicSystem(slicer, kept, source, sink, conflict.subscripts())
        steady: dict[Key, Element] = {}
        for element in elements_of(basic, True) + elements_of(basic, False):
            is_fixed = all(each.depth() < self._loop.depth for each in element.dating)
            varies = element.value.depth() >= self._loop.depth
            if is_fixed and varies and element.name and not arrays.has_known_values(element):
                steady.setdefault(element.family(), element)
        return list(steady.values())[:MAX_ARRAYS]

    def _of_arrays(self, conflict: Conflict) -> _Hypothesis:
        elements = self._elements(conflict)
        if not elements:
            return [], {}
        query = DependenceQuery(self._tester, conflict)
        for texts, supposed in self._of_order(elements) + self._of_size(elements, query):
            if not query.can_be_carried(element_lemmas(query.system.basic, supposed)):
                return texts, supposed
        return [], {}

    def _of_order(self, elements: list[Element]) -> list[_Hypothesis]:
        lists = [each for each in elements if len(each.subscripts) == 1]
        found = [_all_are([each], kind) for kind in (INJECTIVE, INCREASING) for each in lists]
        return found + ([_all_are(lists, INJECTIVE)] if len(lists) > 1 else [])

    def _of_size(self, elements: list[Element], query: DependenceQuery) -> list[_Hypothesis]:
        """That elements stay within the stride by which the loop moves."""
        system, found = query.system, list[_Hypothesis]()
        strides = [each.scale for each in system.scaled]
        for difference in system.basic.differences:
            stride = abs(difference.coefficient(self._loop.index))
            strides.extend([constant(stride)] if stride > 1 else [])
        for element in elements:
            for size in strides[:2]:
                for low, high in ((None, size), (ZERO, size.shifted(-1)), (ONE, size)):
                    most = self._printer().value(high)
                    if most is None:
                        continue
                    text = f"no element of {element.name} is above {most}"
                    text += "" if low is None else f" or below {low.constant}"
                    found.append(([text], {element.family(): ArrayProperty(WITHIN, low, high)}))
        return found


def _all_are(elements: list[Element], kind: str) -> _Hypothesis:
    texts = [f"{kind}({each.name}): {_MEANINGS[kind]}" for each in elements]
    return texts, {each.family(): ArrayProperty(kind) for each in elements}


def _is_wide_wrap(atom: Atom) -> bool:
    return atom.operator == "wrap" and atom.operands[2].constant >= _WIDE


def _has_wraps(conflict: Conflict) -> bool:
    atoms = [atom for pair in conflict.subscripts() for each in pair for atom in each.atoms]
    return any(_is_wide_wrap(factor) for atom in atoms for factor in factors_of(atom))


def _without_wraps(atoms: Atoms, value: Linear) -> Linear:
    total = constant(value.constant)
    for position, atom in enumerate(value.atoms):
        term = ONE
        for factor in factors_of(atom):
            wraps = _is_wide_wrap(factor)
            plain = _without_wraps(atoms, factor.operands[0]) if wraps else factor.value
            term = atoms.multiply(term, plain)
        total = total.plus(term, value.coefficients[position])
    return total
