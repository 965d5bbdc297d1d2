"""Expressions. Side effects become statements before the one that uses the value.

`a[k++] = x` is lowered as `t = k; k = k + 1; a[t] = x`.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable

from depana.frontends import ir
from depana.frontends.c import extensions, objects, types, values
from depana.frontends.c.builder import Named
from depana.frontends.c.calls import Calls
from depana.frontends.c.objects import Object
from depana.frontends.c.stream import Node, kind
from depana.frontends.c.types import CType, Form
from depana.frontends.c.values import Rvalue
from depana.frontends.records import replace
from depana.frontends.source import limits

STEPS = {"++": "+", "p++": "+", "--": "-", "p--": "-"}
# An operator and its conversions take up to three levels in the IR. A value that is built of
# more operators than this, one inside the other, goes through a temporary.
_TALLEST = 40


class CExpressions(Calls):
    def start_unit(self) -> None:
        super().start_unit()
        self._height = 0

    @abstractmethod
    def statement_value(self, node: Node) -> Rvalue:
        """`({ ...; value; })`."""

    @abstractmethod
    def initialise(self, target: Object, initialiser: Node) -> None: ...

    def value(self, node: Node) -> Rvalue:
        if kind(node) == "ID":
            meaning = self.scope.get(node.name)
            if isinstance(meaning, Named) and meaning.value is not None:
                return meaning.value
        return _read(self.selected(node))

    def selected(self, node: Node) -> Object | Rvalue:
        rule = _RULES.get(kind(node))
        if rule is None:
            raise self.error("this kind of expression is not supported")
        if self.expression_depth >= limits.EXPRESSION_DEPTH:
            raise self.too_deep("expressions", limits.EXPRESSION_DEPTH)
        siblings, self._height = self._height, 0
        self.expression_depth += 1
        result = self._kept_low(rule(self, node))
        self.expression_depth -= 1
        self._height = max(siblings, self._height)
        return result

    def _kept_low(self, result: Object | Rvalue) -> Object | Rvalue:
        self._height += 1
        if self._height <= _TALLEST:
            return result
        self._height = 1
        if isinstance(result, Rvalue):
            return result if result.type.form is Form.VOID else self.frozen(result)
        if isinstance(result.base, ir.Variable) and not result.path:
            return result
        return objects.pointed_to(self.frozen(result.address()), types.ZERO, result.text)

    def unevaluated_type(self, node: Node) -> CType:
        with self.captured():
            return self.selected(node).type

    def effect(self, node: Node) -> None:
        """Lowers an expression whose value is not used."""
        name = kind(node)
        if name == "ExprList":
            for part in node.exprs:
                self.effect(part)
        elif name == "Assignment":
            self._assignment(node, is_used=False)
        elif name == "UnaryOp" and node.op in STEPS:
            self._step(node, is_used=False)
        elif name == "TernaryOp" and getattr(node.iftrue, "name", "") != extensions.CONDITION:
            test = self.value(node.cond)
            self.branch(test, self._effects_of(node.iftrue), self._effects_of(node.iffalse))
        else:
            self.evaluate(self.value(node).expr)

    def _effects_of(self, node: Node | None) -> list[ir.Statement]:
        with self.captured() as block:
            if node is not None:
                self.effect(node)
        return block

    # Objects

    def _constant(self, node: Node) -> Object | Rvalue:
        return self.string(node.value) if node.type == "string" else values.literal(node.value)

    def _subscripted(self, node: Node) -> Object:
        return self._element(node.name, node.subscript, self.stream.text(node))

    def _element(self, left: Node, right: Node, text: str) -> Object:
        first = self.selected(left)
        if first.type.is_integer:
            subscript, first = _read(first), self.selected(right)
        else:
            subscript = self.value(right)
        index = values.offset(subscript).expr
        if isinstance(first, Object) and first.type.form is Form.ARRAY:
            return first.element(index, text)
        return objects.pointed_to(_read(first), index, text)

    def _member(self, node: Node) -> Object:
        text = self.stream.text(node)
        if node.type == "->":
            return self._target_of(node.name, text).member(node.field.name, text)
        record = self.selected(node.name)
        if isinstance(record, Rvalue):
            holder = self.unnamed("value", record.type)
            self.store(holder, record)
            record = holder
        return record.member(node.field.name, text)

    def _target_of(self, pointer: Node, text: str) -> Object:
        if kind(pointer) == "BinaryOp" and pointer.op == "+":
            return self._element(pointer.left, pointer.right, text)
        return objects.dereferenced(self.value(pointer), text)

    def _compound_literal(self, node: Node) -> Object:
        literal = self.unnamed("literal", self.type_of(node.type))
        self.initialise(literal, node.init)
        return literal

    def _assignable(self, node: Node) -> Object:
        return self._as_object(self.selected(node), node)

    def _as_object(self, target: Object | Rvalue, node: Node) -> Object:
        if isinstance(target, Object):
            return target
        text = self.stream.text(node)
        if not isinstance(target.expr, ir.Opaque):
            raise self.error(f"{text} cannot be assigned to")
        # What may be a macro may name any object.
        return objects.pointed_to(target, types.ZERO, text)

    def _steady(self, target: Object) -> Object:
        """The same object, selected in a way that can be repeated."""
        base = target.base if isinstance(target.base, ir.Variable) else self.once(target.base)
        path = tuple(
            replace(step, subscripts=tuple(map(self._steady_subscript, step.subscripts)))
            if isinstance(step, ir.Index)
            else step
            for step in target.path
        )
        return Object(base, path, target.type, target.text)

    def _steady_subscript(self, subscript: ir.Expr | ir.Section) -> ir.Expr | ir.Section:
        return subscript if isinstance(subscript, ir.Section) else self.once(subscript)

    # Side effects

    def _assignment(self, node: Node, is_used: bool = True) -> Rvalue:
        value = self.value(node.rvalue)
        target = self._assignable(node.lvalue)
        if node.op != "=":
            target = self._steady(target)
            value = values.binary(node.op[:-1], target.read(), value)
        if is_used:
            value = self.frozen(values.converted(value, target.type))
        self.store(target, value)
        return value

    def _step(self, node: Node, is_used: bool = True) -> Rvalue:
        target = self._steady(self._assignable(node.expr))
        old = self.frozen(target.read()) if is_used else target.read()
        is_plain = isinstance(target.base, ir.Variable) and not (
            target.path or target.type.volatile
        )
        new = values.binary(STEPS[node.op], target.read() if is_plain else old, values.constant(1))
        self.store(target, new)
        if node.op.startswith("p"):
            return old
        return values.converted(values.binary(STEPS[node.op], old, values.constant(1)), target.type)

    def _comma(self, node: Node) -> Rvalue:
        for part in node.exprs[:-1]:
            self.effect(part)
        return self.value(node.exprs[-1])

    # Operators

    def _unary(self, node: Node) -> Object | Rvalue:
        if node.op in STEPS:
            return self._step(node)
        if node.op in ("sizeof", "_Alignof", "alignof"):
            return self._measure(node)
        text = self.stream.text(node)
        if node.op == "*":
            return self._target_of(node.expr, text)
        if node.op in ("+", "-", "~", "!"):
            return values.unary(node.op, self.value(node.expr), text)
        operand = self.selected(node.expr)
        if node.op == "&":
            if isinstance(operand, Rvalue) and operand.type.inner.form is Form.FUNCTION:
                return operand
            return self._as_object(operand, node.expr).address()
        part = types.real(operand.type.bits // 2) if operand.type.form is Form.COMPLEX else None
        if isinstance(operand, Rvalue):
            return values.operation(node.op, part or types.UNKNOWN, operand, text=text)
        return replace(operand.member(node.op, text), type=part or types.UNKNOWN)

    def _measure(self, node: Node) -> Rvalue:
        if kind(node.expr) == "Typename":
            ctype = self.type_of(node.expr)
        else:
            with self.captured() as effects:
                ctype = self.selected(node.expr).type
            if ctype.form is Form.ARRAY and ctype.layout is None:
                self.block += effects  # the operand is evaluated if it has a variable length
        unknown = f"{node.op} at {node.coord.line} in {self.facts.path}"
        if node.op == "sizeof":
            return _size(ctype, unknown)
        if ctype.layout is None or not self.facts.has_natural_layout:
            return values.unknown_constant(unknown, types.SIZE)
        return values.constant(ctype.layout[1], types.SIZE)

    def _binary(self, node: Node) -> Rvalue:
        # `a + b + c + ...` leans to the left, and may be longer than any limit on depth.
        chain = [node]
        while kind(chain[-1].left) == "BinaryOp":
            chain.append(chain[-1].left)
        result = self.value(chain[-1].left)
        for link in reversed(chain):
            text = self.stream.text(link)
            if link.op in ("&&", "||"):
                result = self._short_circuit(link, result, text)
            else:
                result = values.binary(link.op, result, self.value(link.right), text)
            if link is not node:
                result = _read(self._kept_low(result))
        return result

    def _short_circuit(self, node: Node, left: Rvalue, text: str) -> Rvalue:
        with self.captured() as effects:
            right = self.value(node.right)
        if left.number is not None and not effects:
            decides = bool(left.number) == (node.op == "||")
            return values.truth(left if decides else right)
        if not effects:
            operands = values.condition(left), values.condition(right)
            return values.operation(node.op, types.INT, *operands, text=text)
        result = self.temporary(types.INT, text)
        effects.append(ir.Assign(self.place, result.ref, values.truth(right).expr))
        skipped: list[ir.Statement] = [
            ir.Assign(self.place, result.ref, values.constant(node.op == "||").expr)
        ]
        self.branch(left, *((effects, skipped) if node.op == "&&" else (skipped, effects)))
        return result.read()

    def _conditional(self, node: Node) -> Rvalue:
        test = self.value(node.cond)
        repeats = getattr(node.iftrue, "name", "") == extensions.CONDITION
        test = self.frozen(test) if repeats else test
        with self.captured() as first:
            then = test if repeats else self.value(node.iftrue)
        with self.captured() as second:
            otherwise = self.value(node.iffalse)
        ctype = values.choice_type(then, otherwise)
        then, otherwise = values.converted(then, ctype), values.converted(otherwise, ctype)
        text = self.stream.text(node)
        if not (first or second):
            if test.number is not None:
                return then if test.number else otherwise
            return values.operation("?:", ctype, values.condition(test), then, otherwise, text=text)
        result = self.temporary(ctype, text)
        first.append(ir.Assign(self.place, result.ref, then.expr))
        second.append(ir.Assign(self.place, result.ref, otherwise.expr))
        self.branch(test, first, second)
        return result.read()

    def _cast(self, node: Node) -> Rvalue:
        ctype = self.declared_type(node.to_type)
        if ctype.form is Form.VOID:
            self.effect(node.expr)
            return values.NOTHING
        given = self.value(node.expr)
        is_code = ctype.form is Form.POINTER and ctype.inner.form is Form.FUNCTION
        if is_code and given.type.form is not Form.POINTER and given.number is None:
            self.facts.casts_number_to_function = True
        result = values.converted(given, ctype)
        if isinstance(result.expr, ir.Operation) and result.expr.operator == "view":
            return Rvalue(replace(result.expr, text=self.stream.text(node)), result.type)
        return result

    def _generic(self, node: Node) -> Object | Rvalue:
        with self.captured():
            given = self.value(node.expr).type
        cases = [(case.type and self.type_of(case.type), case.expr) for case in node.associations]
        chosen = [expr for ctype, expr in cases if ctype == given]
        # Some distinct types, such as `long` and `long long`, are one here.
        if given.form in (Form.REAL, Form.COMPLEX) or given == types.INT:
            chosen = chosen or [expr for ctype, expr in cases if ctype is None]
            if len(chosen) == 1 and not any(ctype and ctype.has_unknown for ctype, _ in cases):
                return self.selected(chosen[0])
        return self._macro("a _Generic selection", [expr for _, expr in cases])


def _read(selected: Object | Rvalue) -> Rvalue:
    return selected.read() if isinstance(selected, Object) else selected


def _size(ctype: CType, unknown: str) -> Rvalue:
    if ctype.layout is not None:
        return values.constant(ctype.layout[0], types.SIZE)
    if ctype.form is Form.ARRAY and ctype.length is not None:
        length = Rvalue(
            ctype.length, types.integer(ctype.length.type.bits, ctype.length.type.signed)
        )
        return values.binary("*", length, _size(ctype.inner, unknown))
    if ctype.record is not None and any(
        field.type.length is not None and not isinstance(field.type.length, ir.Constant)
        for field in ctype.record.fields.values()
    ):
        return values.opaque("the size of a record of variable length", types.SIZE)
    return values.unknown_constant(unknown, types.SIZE)


_RULES: dict[str, Callable[[CExpressions, Node], Object | Rvalue]] = {
    "ID": CExpressions.named,
    "Constant": CExpressions._constant,
    "ArrayRef": CExpressions._subscripted,
    "StructRef": CExpressions._member,
    "CompoundLiteral": CExpressions._compound_literal,
    "Assignment": CExpressions._assignment,
    "ExprList": CExpressions._comma,
    "UnaryOp": CExpressions._unary,
    "BinaryOp": CExpressions._binary,
    "TernaryOp": CExpressions._conditional,
    "Cast": CExpressions._cast,
    "FuncCall": CExpressions.call,
    "GenericSelection": CExpressions._generic,
    "Compound": lambda self, node: self.statement_value(node),
}
