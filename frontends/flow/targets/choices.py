"""Rewrites each indirect call whose targets are known as a choice among direct ones."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from typing import Any, Final

from depana.frontends import ir
from depana.frontends.flow.targets.sets import Search, TargetSets
from depana.frontends.records import replace
from depana.frontends.traversal import expressions_of, parts_of, statements_in

MAX_TARGETS: Final = 24
_LEAVES: Final = (ir.Variable, ir.Type, ir.Place, ir.Dimension, ir.Constant)


def with_known_targets(source: ir.SourceFile, search: Search | None) -> ir.SourceFile:
    if source.linkage is None or not source.linkage.calls_indirectly:
        return source
    sets = TargetSets(source, search)
    routines = tuple([_Choices(sets, each).routine() for each in source.routines])
    uses = (*source.uses, ir.EVERY_FILE) if sets.has_searched else source.uses
    return replace(source, routines=routines, uses=uses)


class _Choices:
    def __init__(self, sets: TargetSets, routine: ir.Routine) -> None:
        self._routine = routine
        self._targets: dict[int, list[str]] = {}
        for statement in statements_in(routine.body):
            for expr in expressions_of(statement):
                for part in parts_of(expr):
                    if isinstance(part, ir.Call) and part.through is not None and not part.callee:
                        keys = sets.of(part, routine)
                        if 0 < len(keys) <= MAX_TARGETS:
                            self._targets[id(part)] = keys

    def routine(self) -> ir.Routine:
        routine = self._routine
        return replace(routine, body=self._node(routine.body)) if self._targets else routine

    def _node(self, node: Any) -> Any:
        if isinstance(node, tuple):
            parts = tuple([self._node(each) for each in node])
            return node if all(new is node[k] for k, new in enumerate(parts)) else parts
        if isinstance(node, _LEAVES) or not is_dataclass(node) or isinstance(node, type):
            return node
        if isinstance(node, ir.Evaluate) and id(node.value) in self._targets:
            assert isinstance(node.value, ir.Call)
            return self._statement(node.place, node.value)
        if isinstance(node, ir.Call) and id(node) in self._targets:
            return self._value(node)
        old = {each.name: getattr(node, each.name) for each in fields(node)}
        new = {name: self._node(value) for name, value in old.items()}
        return node if all(new[name] is old[name] for name in old) else replace(node, **new)

    def _calls(self, call: ir.Call) -> list[ir.Call]:
        arguments = self._node(call.arguments)
        if arguments and arguments[-1].value is call.through:
            arguments = arguments[:-1]  # the pointer itself, which the choice now reads
        return [
            replace(
                call, callee=key, name=key.rpartition(":")[2], arguments=arguments, through=None
            )
            for key in self._targets[id(call)]
        ]

    def _statement(self, place: ir.Place, call: ir.Call) -> ir.Statement:
        *others, last = [ir.Evaluate(place, each) for each in self._calls(call)]
        if not others:
            return ir.If(place, _always(call), (last,))
        found: ir.Statement = last
        for each in reversed(others):
            found = ir.If(place, _choice(call), (each,), (found,))
        return found

    def _value(self, call: ir.Call) -> ir.Expr:
        *others, last = self._calls(call)
        found: ir.Expr = last
        for each in reversed(others):
            found = ir.Operation("?:", (_choice(call), each, found), call.type, call.text)
        if others or not _reads(call):
            return found
        return ir.Operation("?:", (_always(call), last, ir.Constant(0, call.type)), call.type)


def _reads(call: ir.Call) -> tuple[ir.Expr, ...]:
    return (call.through,) if isinstance(call.through, ir.Ref) else ()


def _choice(call: ir.Call) -> ir.Expr:
    reason = f"which procedure {call.name} stands for"
    return ir.Opaque(reason, ir.LOGICAL, _reads(call), is_foregone=True)


def _always(call: ir.Call) -> ir.Expr:
    """True, once the pointer has been read."""
    true = ir.Constant(1, ir.LOGICAL)
    return ir.Operation("or", (_choice(call), true), ir.LOGICAL) if _reads(call) else true
