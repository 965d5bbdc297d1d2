"""How the value of an atom can be written in the source just before a loop."""

from __future__ import annotations

from collections import Counter
from typing import Final

from frontends.flow.facts import LoopFacts
from frontends.flow.routine import RoutineFacts
from frontends.flow.scan import expressions_of, statements_in, variables_in
from frontends.ir import Inquiry, Kind, Member, Ref, Storage, Variable
from frontends.symbolic.linear import Atom, Linear


class Names:
    def __init__(self, facts: RoutineFacts, loop: LoopFacts) -> None:
        self._facts: Final = facts
        self._loop: Final = loop
        self._values: Final = [(each, self._value(_ref(each))) for each in self._visible()]

    def _visible(self) -> list[Variable]:
        """Integer scalars that can surely be named, and read, before the loop; its own first."""
        scan = self._facts.cursor.scan
        found: dict[Variable, None] = {}
        for statement in statements_in((self._loop.statement,)):
            for expr in expressions_of(statement):
                found.update(dict.fromkeys(variables_in(expr)))
        uses = Counter(variable.name for variable in scan.variables.values())
        for variable in scan.variables.values():
            if uses[variable.name] == 1 and variable.key not in scan.declared:
                found[variable] = None
        return [variable for variable in found if _is_plain_integer(variable)]

    def _value(self, expr: Ref | Inquiry) -> Linear:
        cursor, loop = self._facts.cursor, self._loop
        cursor.state, cursor.depth, cursor.memory.fixed = loop.entry, loop.depth - 1, loop.fixed
        return self._facts.evaluator.quietly(expr)

    def holder(self, value: Linear) -> tuple[Variable, int, int] | None:
        """A variable v, a sign s and a constant c such that the value is s*v + c."""
        best: tuple[Variable, int, int] | None = None
        for variable, held in self._values:
            for sign in (1, -1):
                gap = value.plus(held, -sign)
                if held.atoms and not gap.atoms:
                    if sign == 1 and gap.constant == 0:
                        return variable, 1, 0
                    best = best or (variable, sign, gap.constant)
        return best

    def text(self, atom: Atom) -> str | None:
        """The user's own words for it, if they are safe to evaluate and give it there."""
        expr = self._facts.evaluator.spellings.get(atom.number)
        if expr is None or not expr.text or expr.type.kind is not Kind.INTEGER or expr.type.wraps:
            return None
        ref = expr if isinstance(expr, Ref) else expr.array
        if not isinstance(ref.base, Variable) or ref.base.optional or ref.indirect:
            return None
        if ref.base.key in self._facts.cursor.scan.declared:
            return None
        safe = all(isinstance(selector, Member) for selector in ref.path)
        return expr.text if safe and self._value(expr).same(atom.value) else None


def _ref(variable: Variable) -> Ref:
    return Ref(variable, (), variable.type, variable.name)


def _is_plain_integer(variable: Variable) -> bool:
    element = variable.type
    if variable.dimensions or variable.volatile or variable.optional or variable.allocatable:
        return False
    fits = element.signed or element.bits < 64
    return element.kind is Kind.INTEGER and fits and variable.storage is not Storage.TEMPORARY
