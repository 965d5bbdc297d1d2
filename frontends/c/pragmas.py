"""OpenMP and OpenACC directives, and the user's assumptions."""

from __future__ import annotations

import re

from depana.frontends import ir
from depana.frontends.c import headers, values
from depana.frontends.c.builder import Named
from depana.frontends.c.declarations import Declarations
from depana.frontends.c.extensions import MISSING
from depana.frontends.c.parsing import DeclarationParser, is_name
from depana.frontends.c.stream import Node, Stream, kind
from depana.frontends.c.types import CType
from depana.frontends.source import clauses
from depana.frontends.source.preprocess.tokens import cut, significant
from depana.frontends.source.promises import Promise, PromiseError, as_condition, promises_in
from depana.frontends.source.text import SourceError

_ASSUME = re.compile(r"depana assume\b(.*)")
_THREADPRIVATE = re.compile(r"omp threadprivate ?\((.*)\)")
_CLAUSE_ARGUMENTS = re.compile(r"\([^()]*\)")
_BLOCK_CONSTRUCT = re.compile(
    r"(omp|acc) ((?:(?:parallel|target|teams|sections|single|master|masked|critical|taskgroup"
    r"|task|scope|data|ordered|kernels|serial)\b ?)+)"
)
_WITHOUT_BLOCK = re.compile(
    r"\b(for|simd|loop|distribute|taskloop|update|enter|exit)\b|ordered +(depend|doacross)"
)


def closing_directive(text: str) -> str | None:
    """What ends a construct that applies to a block, as Fortran spells it. The IR has no blocks."""
    words = _CLAUSE_ARGUMENTS.sub(" ", text)
    construct = _BLOCK_CONSTRUCT.match(words)
    if construct is None or _WITHOUT_BLOCK.search(words.replace("ordered simd", "ordered")):
        return None
    return f"{construct[1]} end {construct[2].strip()}"


def threadprivate_names(text: str) -> list[str]:
    listed = _THREADPRIVATE.match(text)
    return listed[1].replace(",", " ").split() if listed else []


class Pragmas(Declarations):
    def pragma(self, node: Node) -> None:
        if node.string.startswith(MISSING):
            header = node.string.removeprefix(MISSING)
            self.evaluate(values.anything(node.string, missing=header).expr)
        elif assumed := _ASSUME.match(node.string):
            self._assume(assumed[1].strip())
        else:
            self.block.append(self._directive(node.string))

    def _directive(self, text: str) -> ir.Directive:
        meanings = [(name, self.scope.get(name)) for name in clauses.names_in(text)]
        names = {name: each.variable for name, each in meanings if isinstance(each, Named)}
        operands: list[ir.Expr] = []
        stream, depth = self.stream, self.expression_depth
        for expression in clauses.evaluated_in(text):
            try:
                operands.append(self._expression_in(expression, False, may_call=True))
            except SourceError:
                operands.append(clauses.some_cells(expression, names))
            finally:
                self.stream, self.expression_depth = stream, depth
        return ir.Directive(self.place, text, clauses.value_of(operands), tuple(names.items()))

    def _assume(self, text: str) -> None:
        stream, depth = self.stream, self.expression_depth
        try:
            conditions = [self._promised(each) for each in promises_in(text)]
            self.block.extend([ir.Assume(self.place, each, text) for each in conditions])
        except (SourceError, PromiseError) as error:
            cause = error.message if isinstance(error, SourceError) else str(error)
            message = f"the assumption '{text}' cannot be used: {cause}"
            self.facts.diagnostics.append(
                ir.Diagnostic("error", self.place.line, "bad-assumption", message)
            )
        finally:
            self.stream, self.expression_depth = stream, depth

    def _promised(self, promise: Promise) -> ir.Expr:
        operands = [self._expression_in(text, not promise.name) for text in promise.texts]
        return as_condition(promise.name, operands) if promise.name else operands[0]

    def _expression_in(self, text: str, is_test: bool, may_call: bool = False) -> ir.Expr:
        self.stream = stream = Stream(significant(cut(f"int _ = ({text});")))
        names = {token.value for token in stream.tokens[3:] if is_name(token)}
        type_names = [
            name
            for name in names
            if isinstance(self.scope.get(name, headers.type_names().get(name)), CType)
        ]
        parser = DeclarationParser(stream, self.scope.__contains__)
        nodes = parser.parse(range(len(stream.tokens)), type_names)
        if len(nodes) != 1 or kind(nodes[0]) != "Decl":
            raise self.error("it is not one expression")
        for at, token in enumerate(stream.tokens[3:], 3):
            is_variable = stream.word(at - 1) not in (".", "->") and stream.word(at + 1) != "("
            is_declared = token.value in self.scope or token.value in type_names
            if is_name(token) and is_variable and not is_declared:
                raise self.error(f"'{token.value}' is not declared")
        with self.captured() as effects:
            value = self.value(nodes[0].init)
            condition = (values.condition(value) if is_test else value).expr
        if effects or (values.has_effects(condition) and not may_call):
            raise self.error("it has side effects")
        return condition
