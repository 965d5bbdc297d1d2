"""From the parser's declarators to types."""

from __future__ import annotations

from collections.abc import Callable

from depana.frontends import ir
from depana.frontends.c import headers, types, values
from depana.frontends.c.builder import Builder, descendants
from depana.frontends.c.parsing import token_type
from depana.frontends.c.stream import Node, kind
from depana.frontends.c.types import CType, Field, Form, StructOrUnion
from depana.frontends.c.values import Rvalue
from depana.frontends.records import replace
from depana.frontends.source import limits

_LONGEST_BOUND = 20  # parts of an expression that is repeated in each use of an array
_CHANGING = frozenset({"++", "--", "p++", "p--", "&"})


class Declarators(Builder):
    def start_unit(self) -> None:
        super().start_unit()
        # One `struct {...}` serves all the names that are declared with it.
        self.specified: dict[Node, CType] = {}
        self.type_depth = 0
        self._changed: set[str] | None = None

    def type_of(self, node: Node) -> CType:
        self.type_depth += 1
        if self.type_depth <= 3 * limits.NEST_DEPTH:
            ctype = _TYPE_RULES.get(kind(node), _unknown)(self, node)
            if ctype.depth <= limits.NEST_DEPTH:
                self.type_depth -= 1
                return ctype
        raise self.too_deep("types", limits.NEST_DEPTH)

    def declared_type(self, declaration: Node) -> CType:
        ctype = self.type_of(declaration.type)
        is_retyped = "retyped" in self.attributes(declaration) and ctype.form is not Form.FUNCTION
        return types.UNKNOWN if is_retyped else ctype

    def attributes(self, declaration: Node) -> set[str]:
        index = declaration.coord.line if declaration.coord else -1
        return self.facts.attributes.get(index, set())

    def parameter_type(self, declaration: Node) -> CType:
        """An array or a function is passed as a pointer."""
        declarator = declaration.type
        if kind(declarator) == "ArrayDecl":
            if declarator.dim is not None and getattr(declarator.dim, "name", "") != "*":
                self.evaluate(self.value(declarator.dim).expr)
            return types.pointer(self.type_of(declarator.type)).qualified(declarator.dim_quals)
        ctype = self.declared_type(declaration)
        if ctype.form is Form.ARRAY:
            return types.pointer(ctype.inner)
        return types.pointer(ctype) if ctype.form is Form.FUNCTION else ctype

    def _qualified(self, node: Node) -> CType:
        return self.type_of(node.type).qualified(node.quals or ())

    def _type_name(self, node: Node) -> CType:
        # Its other qualifiers are repeated on the innermost declarator, where they belong.
        return self.type_of(node.type).qualified({"_Atomic"}.intersection(node.quals or ()))

    def _named(self, node: Node) -> CType:
        name = next((word for word in node.names if token_type(word) == "ID"), None)
        if name is None:
            return types.named(node.names)
        meaning = self.scope.get(name)
        if len(node.names) > 1:
            return types.UNKNOWN
        if isinstance(meaning, CType):
            return meaning
        if name == "bool" and not self.facts.is_incomplete:
            return types.BOOL
        if name not in headers.type_names():
            self.file_scope.setdefault(name, types.unknown(name))
            self.facts.undeclared.setdefault(name, self.place.line)
        return headers.type_names().get(name) or types.unknown(name)

    def _pointer(self, node: Node) -> CType:
        return types.pointer(self.type_of(node.type)).qualified(node.quals or ())

    def _array(self, node: Node) -> CType:
        element = self.type_of(node.type)
        if node.dim is None or getattr(node.dim, "name", "") == "*":
            return types.array(element, None)
        length = values.offset(self.value(node.dim))
        if self.function is None and length.number is None:
            return types.array(element, None)
        if length.number is not None:
            known = values.constant(length.number, types.LONG if length.number >> 31 else types.INT)
            return types.array(element, known.expr if length.number > 0 else None)
        return types.array(
            element, (length if self._is_steady(length) else self.frozen(length)).expr
        )

    def _is_steady(self, length: Rvalue) -> bool:
        """Whether it depends only on locals that the function never changes."""
        if self._changed is None:
            self._changed = _changed_names(self.function)
        for count, part in enumerate(values.parts(length.expr)):
            if count > _LONGEST_BOUND:
                return False
            if isinstance(part, ir.Ref) and isinstance(base := part.base, ir.Variable):
                is_local = base.storage in (ir.Storage.VALUE, ir.Storage.LOCAL)
                if part.path or not is_local or base.name in self._changed:
                    return False
            elif not isinstance(part, ir.Constant | ir.Operation):
                return False
        return not self.facts.is_incomplete

    def _function(self, node: Node) -> CType:
        given = [p for p in (node.args.params if node.args else ()) if kind(p) != "EllipsisParam"]
        parameters = None
        if given and kind(given[0]) != "ID":
            function, self.function = self.function, None
            undeclared = dict(self.facts.undeclared)
            with self.inner_scope(), self.captured():
                parameters = tuple(map(self._prototype_parameter, given))
            self.function, self.facts.undeclared = function, undeclared
        return CType(Form.FUNCTION, target=self.type_of(node.type), parameters=parameters)

    def _prototype_parameter(self, declaration: Node) -> CType:
        ctype = self.parameter_type(declaration)
        if declaration.name:
            self.scope[declaration.name] = values.unknown_constant(declaration.name, ctype)
        return ctype

    def _type_of_operand(self, node: Node) -> CType:
        if node not in self.specified:
            find = self.type_of if kind(node.expr) == "Typename" else self.unevaluated_type
            self.specified[node] = find(node.expr)
        return self.specified[node]

    def _record(self, node: Node) -> CType:
        if node in self.specified:
            return self.specified[node]
        tag = f"{kind(node).lower()} {node.name}"
        known = (self.scope if node.decls is None else self.scope.maps[0]).get(tag)
        if node.name and isinstance(known, CType):
            ctype = known
        else:
            ctype = CType(Form.RECORD, record=StructOrUnion(node.name or "", has_unknown=True))
            if node.name:
                self.scope[tag] = ctype
        if node.decls is not None and ctype.record is not None:
            self.specified[node] = ctype
            self._define(ctype.record, node)
        return ctype

    def _define(self, record: StructOrUnion, node: Node) -> None:
        is_union = kind(node) == "Union"
        members = [member for member in node.decls if kind(member) == "Decl"]
        fields: dict[str, Field] = {}
        layouts = []
        for member in members:
            ctype = self.declared_type(member)
            layouts.append(None if member.bitsize or not member.name else ctype.layout)
            if member.bitsize is not None:
                ctype = _bit_field(ctype, self.value(member.bitsize).number)
            elif member is members[-1] and ctype.length == values.constant(1).expr:
                ctype = replace(ctype, length=None)  # the old way to write a flexible array
            if member.name and member.bitsize is not None:
                path = ir.Member("(bit-fields)", is_union), ir.Member(member.name, overlaid=True)
                fields[member.name] = Field(ctype, path)
            elif member.name:
                fields[member.name] = Field(
                    ctype, (ir.Member(member.name, is_union, ctype.restrict),)
                )
            elif ctype.record is not None:
                volatile = ["volatile"] if ctype.volatile else []
                step = ir.Member(f"(member {len(layouts)})", is_union)
                for name, inner in ctype.record.fields.items():
                    fields[name] = Field(inner.type.qualified(volatile), (step, *inner.path))
        record.rough_size = sum(field.type.rough_size for field in fields.values())
        record.fields = fields
        record.has_unknown = any(field.type.has_unknown for field in fields.values())
        if self.facts.has_natural_layout and layouts and None not in layouts:
            record.layout = _layout([layout for layout in layouts if layout], is_union)

    def _enumeration(self, node: Node) -> CType:
        if node.values is None or node in self.specified:
            known = self.specified.get(node) or self.scope.get(f"enum {node.name}")
            return known if isinstance(known, CType) else types.UNKNOWN
        numbers: list[int | None] = []
        number: int | None = -1
        for item in node.values.enumerators:
            if kind(item) != "Enumerator":
                number = None  # a missing header may hold any number of them
                continue
            if item.value is not None:
                number = self.value(item.value).number
            elif number is not None:
                number += 1
            if number is None or not -(1 << 31) <= number < 1 << 31:
                name = f"{item.name} at {item.coord.line} in {self.facts.path}"
                number, self.scope[item.name] = None, values.unknown_constant(name, types.UNKNOWN)
            else:
                self.scope[item.name] = values.constant(number)
            numbers.append(number)
        # GCC and Clang make it unsigned unless a value is negative.
        is_signed = any(number and number < 0 for number in numbers)
        ctype = replace(types.integer(32, is_signed), enumerated=True)
        is_packed = any("packed" in each for each in self.facts.attributes.values())
        if None in numbers or node.underlying_type is not None or is_packed:
            ctype = types.UNKNOWN
        self.specified[node] = self.scope[f"enum {node.name}"] = ctype
        return ctype


def _unknown(lowering: Declarators, node: Node) -> CType:
    return types.UNKNOWN


_TYPE_RULES: dict[str, Callable[[Declarators, Node], CType]] = {
    "TypeDecl": Declarators._qualified,
    "Typename": Declarators._type_name,
    "IdentifierType": Declarators._named,
    "PtrDecl": Declarators._pointer,
    "ArrayDecl": Declarators._array,
    "FuncDecl": Declarators._function,
    "TypeOf": Declarators._type_of_operand,
    "Struct": Declarators._record,
    "Union": Declarators._record,
    "Enum": Declarators._enumeration,
}


def _bit_field(declared: CType, width: int | None) -> CType:
    if declared.form is Form.BOOL:
        return declared
    if not declared.is_integer or declared.is_char or width is None or not 0 < width <= 32:
        return replace(types.UNKNOWN, volatile=declared.volatile)
    return replace(declared, bits=width)


def _layout(members: list[tuple[int, int]], is_union: bool) -> tuple[int, int]:
    end = 0
    for size, alignment in members:
        end = max(end, size) if is_union else end + -end % alignment + size
    strictest = max(alignment for _, alignment in members)
    return end + -end % strictest, strictest


def _changed_names(function: Node) -> set[str]:
    """The names that are assigned, stepped or have their address taken, in any scope."""
    changed = []
    for node in descendants(function):
        if kind(node) == "Assignment":
            changed.append(node.lvalue)
        elif kind(node) == "UnaryOp" and node.op in _CHANGING:
            changed.append(node.expr)
        elif kind(node) == "FuncCall" and str(getattr(node.name, "name", "")).startswith("__"):
            changed += node.args.exprs if node.args else ()  # assembly, or a compiler's own
    return {node.name for node in changed if kind(node) == "ID"}
