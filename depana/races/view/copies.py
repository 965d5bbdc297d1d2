"""The statements that make a construct's copies, fill them, and update their originals."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import replace

from depana.frontends import ir
from depana.frontends.source.clauses import evaluated_in
from depana.frontends.traversal import variables_in
from depana.openmp.directives import ParsedDirective
from depana.races.view.attributes import AUTOMATIC, REDUCTIONS, copies_by
from depana.races.view.renaming import Names, whole
from depana.races.view.scopes import Item, Purpose, Role
from depana.races.view.statements import StatementBuilder


class CopyBuilder(StatementBuilder):
    # Of the directive in hand:
    _unevaluated: ir.Directive | None = None
    _named: tuple[tuple[str, ir.Variable], ...] = ()  # what the words of its clauses mean
    operands: Mapping[str, ir.Expr] = {}  # their expressions in the view, by their text

    def meet(self, opening: ir.Statement) -> None:
        self._unevaluated = directive = opening if isinstance(opening, ir.Directive) else None
        self._named, self.operands = () if directive is None else directive.names, {}

    def evaluate_clauses(self, line: int) -> list[ir.Statement]:
        """What the clauses of the directive in hand evaluate, the first time that it is asked."""
        directive, self._unevaluated = self._unevaluated, None
        if directive is None or directive.value is None:
            return []
        place = self.new_place(line, Purpose.SOURCE)
        self._site = self.view.sites[place.serial]
        reads = tuple(map(self.renamer.expr, directive.value.reads))
        self.operands = dict(zip(evaluated_in(directive.text), reads, strict=True))
        return [ir.Evaluate(place, replace(directive.value, reads=reads))]

    def visible_names(self) -> Mapping[str, ir.Variable | None]:
        """What the names of the directive in hand mean, and the others that have one meaning."""
        plain, renamed = self.frames[-1].names, self.renamer.names
        named = {each.name: each for each in renamed if plain.get(each.name) == each}
        meanings = {name: renamed.get(v, v) for name, v in (named | dict(self._named)).items()}
        own = {name: v if isinstance(v, ir.Variable) else None for name, v in meanings.items()}
        return ChainMap(own, plain)

    def make_copies(
        self, directive: ParsedDirective, body: ir.Block, indexes: list[ir.Variable]
    ) -> tuple[list[ir.Statement], list[tuple[bool, ir.Statement]]]:
        """What runs before the construct's statements, and what after. Renames them in between.

        Each update comes with whether a callee or a pointer may still reach its original.
        """
        scope, conventions = self.scope, self.frames[-1].routine.conventions
        before: list[ir.Statement] = []
        after: list[tuple[bool, ir.Statement]] = []
        names: Names = {}
        found = copies_by(
            directive, self._named, body, conventions, indexes, self._is_shared_by_team
        )
        for variable, items in found.items():
            place = self.new_place(scope.line, Purpose.COPY_IN)
            copy = names[variable] = replace(
                self.renamer.declared(variable, f"{variable.key}@{place.serial}"),
                storage=ir.Storage.LOCAL,
                intent=ir.Intent.INOUT,
                overlay=None,
                is_external=False,
                exposed=variable.exposed and not conventions.any_variable_is_target,
            )
            self.view.homes[copy], scope.copies[copy] = scope, items
            original = self.renamer.ref(whole(variable))
            before += [ir.Declare(place, copy), *self._filled(copy, original, items, place)]
            after += [(self._is_reachable(original), s) for s in self._updated(original, items)]
        self.renamer = self.renamer.within(names)
        return before, after

    def _is_reachable(self, original: ir.Ref) -> bool:
        variable = original.base
        if not isinstance(variable, ir.Variable) or variable.exposed or variable.overlay:
            return True
        key = variable.key.partition("@")[0]
        return variable.storage in (ir.Storage.GLOBAL, ir.Storage.STATIC) or any(
            key in frame.routine.shared_with_contained
            or any(v.key == key for each in frame.scan.addresses for v in variables_in(each.target))
            for frame in self.frames
        )

    def _is_shared_by_team(self, variable: ir.Variable) -> bool:
        meaning = self.renamer.names.get(variable, variable)
        if not isinstance(meaning, ir.Variable):
            return True
        team = next((each for each in self.scope.outward() if each.role is Role.THREADS), None)
        if team is not None and not team.is_supposed:
            return not self.view.is_made_in(meaning, team)
        return meaning.storage not in (*AUTOMATIC, ir.Storage.REFERENCE)

    def _filled(
        self, copy: ir.Variable, original: ir.Ref, items: list[Item], place: ir.Place
    ) -> list[ir.Statement]:
        if any(item.clause in ("firstprivate", "linear") for item in items):
            return [ir.Assign(place, whole(copy), original)]
        if not any(item.clause in REDUCTIONS for item in items):
            return []
        if copy.type.kind is ir.Kind.POINTER:  # what it points to is reduced, and so is new
            return [ir.Assign(place, whole(copy), ir.Operation("allocate", (), copy.type))]
        start = ir.Opaque("the start of a reduction", ir.UNKNOWN, defines=(whole(copy),))
        return [ir.Evaluate(place, start)]

    def _updated(self, original: ir.Ref, items: list[Item]) -> list[ir.Statement]:
        reduces = any(item.clause in REDUCTIONS for item in items)
        if not reduces and not any(item.clause in ("lastprivate", "linear") for item in items):
            return []
        place = self.new_place(self.scope.line, Purpose.COMBINE if reduces else Purpose.COPY_OUT)
        cells, target = original, original.type.target
        if reduces and target is not None:
            is_array = self.frames[-1].routine.conventions.pointer_arithmetic
            rest = ir.Index(tuple(ir.Section() for _ in range(1 + len(original.type.row))))
            cells = ir.Ref(original, (rest,) if is_array else (), target, original.text)
        if cells is not original or any(item.is_section for item in items):
            update = ir.Opaque("the reduction of a section", ir.UNKNOWN, writes=(cells,))
        else:
            update = ir.Opaque("the update of an original", ir.UNKNOWN, defines=(cells,))
        return [ir.Evaluate(place, update)]
