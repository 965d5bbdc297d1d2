"""Calls: of the user's functions, of the library's, and of names that may be macros."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable

from depana.frontends import ir
from depana.frontends.c import extensions, library, types, values
from depana.frontends.c.builder import Function
from depana.frontends.c.effects import effects
from depana.frontends.c.library import PureFunction, Signature
from depana.frontends.c.names import Identifiers
from depana.frontends.c.objects import Object, dereferenced
from depana.frontends.c.stream import Node, kind
from depana.frontends.c.types import CType, Form
from depana.frontends.c.values import Rvalue
from depana.frontends.libraries.interfaces import is_numerical, result_of
from depana.frontends.records import replace
from depana.frontends.source.missing import SOME_HEADER

_BUILT_IN = "__builtin_"
_LIBRARY_RESULTS: dict[ir.Type | None, CType] = {
    ir.INTEGER: types.INT,
    **{each.lowered: each for each in (types.FLOAT, types.DOUBLE)},
}


class Calls(Identifiers):
    @abstractmethod
    def selected(self, node: Node) -> Object | Rvalue:
        """The object that an expression means, or else its value."""

    @abstractmethod
    def jump_to_any(self, labels: list[str] | None, reason: str) -> None:
        """May jump to one of the labels; None stands for all whose address is taken."""

    def call(self, node: Node) -> Rvalue:
        nodes = node.args.exprs if node.args else []
        callee = node.name
        while kind(callee) == "UnaryOp" and callee.op == "*":
            callee = callee.expr
        name = callee.name if kind(callee) == "ID" else ""
        meaning = self.scope.get(name)
        if not name or not (meaning is None or isinstance(meaning, Function)):
            return self._indirect(node, nodes)
        if (result := self._known(name, meaning, node, nodes)) is not None:
            return result
        if meaning is None and (result := self._atomic(name, nodes)) is not None:
            return result
        if meaning is None:
            is_compilers = name.startswith(("__", "atomic_", "va_", "FD_", "CPU_"))
            if is_compilers:
                return self._macro(f"the call of {name}", nodes)
            if self.facts.is_incomplete and name not in self.facts.defined:
                reason = f"the call of {name} (perhaps a macro of a missing header)"
                return self._macro(reason, nodes, SOME_HEADER)
            returned = _LIBRARY_RESULTS.get(result_of(name), types.UNKNOWN)
            meaning = Function(name, CType(Form.FUNCTION, target=returned))
            if name.isupper() and name not in self.facts.defined:
                return self._macro(f"the undeclared name {name} (perhaps a macro)", nodes)
        return self._call(meaning.key, name, meaning.type, node, nodes)

    def _call(self, key: str, name: str, ctype: CType, node: Node, nodes: list[Node]) -> Rvalue:
        arguments = []
        for position, argument in enumerate(nodes):
            value = self.value(argument)
            if position < len(ctype.parameters or ()):
                value = values.converted(value, (ctype.parameters or ())[position])
            elif value.type == types.FLOAT:
                value = values.converted(value, types.DOUBLE)
            elif value.type.form is Form.POINTER and not is_numerical(key):
                # With no prototype, nothing says what the callee takes it to point to.
                value = values.converted(value, types.pointer(types.VOID))
            else:
                value = values.promoted(value)
            arguments.append(ir.Argument(value.expr))
        text = self.stream.text(node)
        return Rvalue(
            ir.Call(key, name, tuple(arguments), ctype.inner.lowered, text=text), ctype.inner
        )

    def _indirect(self, node: Node, nodes: list[Node]) -> Rvalue:
        pointer = node.name
        while kind(pointer) == "UnaryOp" and pointer.op == "*":
            if self.unevaluated_type(pointer).form is not Form.FUNCTION:
                break
            pointer = pointer.expr
        target = self.value(pointer)
        self.facts.calls_indirectly = True
        # Finding the function reads memory too, and a `Call` has no place for that.
        self.block.append(ir.Evaluate(self.place, target.expr))
        ctype = target.type.inner
        if ctype.form is not Form.FUNCTION:
            ctype = CType(Form.FUNCTION, target=types.UNKNOWN)
        call = self._call("", self.stream.text(node.name), ctype, node, nodes)
        assert isinstance(call.expr, ir.Call)
        return Rvalue(replace(call.expr, through=target.expr), call.type)

    def _macro(self, reason: str, nodes: list[Node], missing: str = "") -> Rvalue:
        """It may assign to its arguments, or keep their addresses."""
        reads = []
        for node in nodes:
            if kind(node) != "Typename":
                found = self.selected(node)
                reads.append((found.address() if isinstance(found, Object) else found).expr)
        return values.anything(reason, *reads, missing=missing)

    def _known(
        self, spelt: str, declared: Function | None, node: Node, nodes: list[Node]
    ) -> Rvalue | None:
        """The call of a function of the library, if it is one."""
        name = spelt.removeprefix(_BUILT_IN)
        if name == spelt:
            is_own = name in library.UNRESERVED and (declared or not self.facts.system_headers)
            if is_own or name in self.facts.defined or name in library.BUILT_IN_ONLY:
                return None
        if name in _SPECIAL and len(nodes) >= _SPECIAL[name][0]:
            return _SPECIAL[name][1](self, name, nodes)
        formula = library.FORMULAS.get(name) or library.FORMULAS.get(spelt)
        signature = library.SIGNATURES.get(name)
        if not (formula or signature or name in library.ALLOCATORS or name in library.STOPPERS):
            return None
        result = (formula.result or formula.operand) if formula else signature and signature.result
        if declared and result and not _is_alike(declared.type.inner, result):
            return None
        arguments = [self.value(argument) for argument in nodes]
        text = self.stream.text(node)
        if formula:
            return self._formula(formula, arguments, text)
        if signature and arguments and name in library.RETURN_FIRST:
            first = Rvalue(self.once(arguments[0].expr), arguments[0].type)
            self.evaluate(effects(name, signature, [first, *arguments[1:]], text).expr)
            return values.converted(first, signature.result)
        if signature:
            return effects(name, signature, arguments, text)
        if name in library.ALLOCATORS:
            arguments[:0] = [Rvalue(ir.IN_FRAME, types.VOID)] if name == "alloca" else []
            return values.operation("allocate", types.pointer(types.VOID), *arguments, text=text)
        self.block.append(ir.Return(self.place, arguments[0].expr if nodes else None, stops=True))
        return values.NOTHING

    def _formula(self, formula: PureFunction, arguments: list[Rvalue], text: str) -> Rvalue:
        operand = formula.operand
        result = formula.result or operand or types.UNKNOWN
        if any(argument.type.form in (Form.POINTER, Form.RECORD) for argument in arguments):
            # Some function of the user's that has the same name.
            return values.anything(text, *(argument.expr for argument in arguments))
        if "tgmath.h" in self.facts.system_headers and operand == types.DOUBLE and arguments:
            generic = [types.DOUBLE if a.type.is_integer else a.type for a in arguments]
            operand = types.common(generic[0], generic[-1])
            result = operand if result == types.DOUBLE else result
        operands = [values.converted(a, operand or a.type) for a in arguments]
        if formula.operator == "fma" and len(operands) == 3:
            # Spelt out, so that `s = fma(x, y, s)` is seen to be a sum.
            product = values.binary("*", operands[0], operands[1])
            return values.binary("+", product, operands[2], text)
        return values.operation(formula.operator, result, *operands, text=text)

    # Functions that are like no other

    def _atomic(self, name: str, nodes: list[Node]) -> Rvalue | None:
        """Like an access to an `_Atomic` object. The memory order, if given, is left aside."""
        use = library.atomic_use(name)
        count = 2 if "w" in use else 1
        if not use or len(nodes) < count or name in self.facts.defined:
            return None
        ctype = self.unevaluated_type(nodes[0])
        is_plain = all(kind(each) in ("ID", "Constant") for each in nodes[count:])
        if ctype.form not in (Form.POINTER, Form.ARRAY) or not is_plain:
            return None
        if ctype.inner.form in (Form.POINTER, Form.RECORD, Form.ARRAY):
            return None
        pointer, *operands = (self.value(each) for each in nodes[:count])
        pointer = Rvalue(self.once(pointer.expr), pointer.type)
        cell = dereferenced(pointer, self.stream.text(nodes[0]).removeprefix("&"))
        ref = replace(cell.ref, type=replace(cell.ref.type, atomic=True))
        reads = (*[each.expr for each in operands], *[ref] * ("r" in use))
        defines = (ref,) * ("w" in use)
        effect = ir.Opaque(
            f"the call of {name}",
            ctype.inner.lowered,
            reads,
            (),
            defines,
            ordered=True,
            procedure=name,
        )
        return Rvalue(effect, ctype.inner)

    def _assert(self, name: str, nodes: list[Node]) -> Rvalue:
        failed = values.unary("!", self.value(nodes[0]), f"!({self.stream.text(nodes[0])})")
        if failed.number != 0:
            self.branch(failed, [ir.Return(self.place, stops=True)])
        return values.NOTHING

    def _first_argument(self, name: str, nodes: list[Node]) -> Rvalue:
        first, *others = map(self.value, nodes)
        for other in others:
            self.evaluate(other.expr)
        return first

    def _reallocate(self, name: str, nodes: list[Node]) -> Rvalue:
        """`realloc` and `strdup`: what the old storage held goes into new storage."""
        arguments = [self.value(node) for node in nodes]
        signature = Signature(types.VOID, "mv" if name == "realloc" else "rv")
        self.block.append(ir.Evaluate(self.place, effects(name, signature, arguments, name).expr))
        return values.operation("allocate", types.pointer(types.VOID))

    def _jump_buffer(self, name: str, nodes: list[Node]) -> Rvalue:
        reads = tuple(self.value(node).expr for node in nodes)
        effect = ir.Opaque(
            name, ir.INTEGER, reads, reach=ir.Reach.EVERYTHING, ordered=True, procedure=name
        )
        if "longjmp" not in name:
            return Rvalue(effect, types.INT)
        self.block += [ir.Evaluate(self.place, effect), ir.Return(self.place)]
        return values.NOTHING

    def _next_argument(self, name: str, nodes: list[Node]) -> Rvalue:
        ctype = self.type_of(nodes[1]) if kind(nodes[1]) == "Typename" else types.UNKNOWN
        arguments = self.selected(nodes[0])
        if not isinstance(arguments, Object):
            return values.converted(values.anything(name, arguments.expr), ctype)
        state = (arguments.every_element(),)
        return Rvalue(
            ir.Opaque(name, ctype.lowered, state, state, ordered=True, procedure=name), ctype
        )

    def _offset_of(self, name: str, nodes: list[Node]) -> Rvalue:
        first, last = nodes[1].coord.line, self.stream.span(nodes[1])[1]
        if "[" in self.stream.words[first : last + 1]:
            return values.converted(values.anything("offsetof with a subscript"), types.SIZE)
        return values.unknown_constant(f"offsetof at {first} in {self.facts.path}", types.SIZE)

    def _assembly(self, name: str, nodes: list[Node]) -> Rvalue:
        labels = [node for node in nodes if label_of(node)]
        operands = [node for node in nodes if not label_of(node)]
        self.evaluate(self._macro("inline assembly", operands).expr)
        self.jump_to_any([label_of(label) for label in labels], "inline assembly")
        return values.NOTHING

    def _computed_goto(self, name: str, nodes: list[Node]) -> Rvalue:
        self.block.append(ir.Evaluate(self.place, self.value(nodes[0]).expr))
        self.jump_to_any(None, "a computed goto")
        self.block.append(ir.Return(self.place, stops=True))
        return values.NOTHING

    def _label(self, name: str, nodes: list[Node]) -> Rvalue:
        return values.opaque("the address of a label", types.pointer(types.VOID))


# The least number of arguments, and the rule.
_SPECIAL: dict[str, tuple[int, Callable[[Calls, str, list[Node]], Rvalue]]] = {
    "assert": (1, Calls._assert),
    **dict.fromkeys(("expect", "assume_aligned"), (1, Calls._first_argument)),
    **dict.fromkeys(("realloc", "strdup", "strndup"), (1, Calls._reallocate)),
    **dict.fromkeys(("setjmp", "_setjmp", "sigsetjmp"), (1, Calls._jump_buffer)),
    **dict.fromkeys(("longjmp", "_longjmp", "siglongjmp"), (1, Calls._jump_buffer)),
    "va_arg": (2, Calls._next_argument),
    "offsetof": (2, Calls._offset_of),
    extensions.ASSEMBLY: (1, Calls._assembly),
    extensions.GOTO: (1, Calls._computed_goto),
    extensions.LABEL: (1, Calls._label),
}


def _is_alike(declared: CType, result: CType) -> bool:
    """`void log(int)` is not the library's `log`."""
    return (declared.form, declared.bits) == (result.form, result.bits)


def label_of(node: Node) -> str:
    """The label in `&&label`, or ""."""
    if kind(node) == "FuncCall" and getattr(node.name, "name", "") == extensions.LABEL:
        return str(getattr(node.args.exprs[0], "name", "")) if node.args else ""
    return ""
