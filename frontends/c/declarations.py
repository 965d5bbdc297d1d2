"""Declarations of variables, functions and type names, and their initialisers."""

from __future__ import annotations

from depana.frontends import ir
from depana.frontends.c import library, objects, types, values
from depana.frontends.c.builder import Function, Named
from depana.frontends.c.expressions import CExpressions
from depana.frontends.c.names import external_key
from depana.frontends.c.objects import Object
from depana.frontends.c.stream import Node, kind
from depana.frontends.c.types import CType, Form
from depana.frontends.c.values import Rvalue
from depana.frontends.records import replace
from depana.frontends.traversal import variables_in

_THREAD_LOCAL = ("_Thread_local", "thread_local")


class Declarations(CExpressions):
    def start_unit(self) -> None:
        super().start_unit()
        self.cleanups: list[ir.Expr] = []  # due at the ends of the open blocks

    def declare(self, node: Node) -> None:
        if kind(node) not in ("Decl", "Typedef"):
            return
        if node.name is None:
            self._declare_tag(node.type)
            return
        if kind(getattr(node.type, "type", None)) == "InferredType" and node.storage == ["auto"]:
            value = self.value(node.init)
            ctype = replace(value.type, const=False, volatile=False, restrict=False)
            self.store(self._add_local(node, ctype.qualified(node.quals)), value)
            return
        ctype = self._completed(node)
        if kind(node) == "Typedef":
            if ctype.record is not None and not ctype.record.name:
                ctype.record.name = node.name
            self.scope[node.name] = ctype
        elif ctype.form is Form.FUNCTION:
            self.declare_function(node, ctype)
        elif self.function is None or {"static", "extern"}.intersection(node.storage):
            self._declare_lasting(node, ctype)
        else:
            self._declare_local(node, ctype)

    def _declare_tag(self, specifier: Node) -> None:
        """`struct s;` declares a new type, even where an outer scope has one of that name."""
        if kind(specifier) in ("Struct", "Union") and specifier.decls is None:
            outer, self.scope = self.scope, type(self.scope)(self.scope.maps[0])
            self.type_of(specifier)
            self.scope = outer
        else:
            self.type_of(specifier)

    def _completed(self, node: Node) -> CType:
        """The declared type, with what the initialiser says of it."""
        initialiser: Node = getattr(node, "init", None)
        ctype = self.declared_type(node)
        if "constexpr" in node.storage:
            ctype = ctype.qualified(["const"])
        if ctype.form is Form.ARRAY and ctype.length is None and kind(initialiser) == "InitList":
            items = [kind(item) for item in initialiser.exprs]
            is_scalar = ctype.inner.is_arithmetic or ctype.inner.form is Form.POINTER
            is_text = ctype.inner.bits == 8 and len(items) == 1
            is_plain = (is_scalar and not is_text) or set(items) == {"InitList"}
            if items and is_plain and "NamedInitializer" not in items:
                return replace(ctype, length=values.constant(len(items)).expr)
        return ctype

    def declare_function(self, node: Node, ctype: CType) -> Function:
        earlier = self.file_scope.get(node.name)
        key = self.function_key(node.name, "static" in node.storage)
        if isinstance(earlier, Function):
            key = earlier.key
            ctype = ctype if ctype.parameters is not None else earlier.type
        if self.attributes(node) & {"renamed", "weak"}:
            key = ""
        function = self.scope[node.name] = Function(key, ctype)
        self.facts.declared.append((node.name, function))
        return function

    def function_key(self, name: str, is_static: bool) -> str:
        return f"{self.facts.path}:{name}" if is_static else name

    def _declare_lasting(self, node: Node, ctype: CType) -> None:
        """A variable of the file, or a `static` or `extern` one of a block."""
        earlier = self.file_scope.get(node.name)
        storage, key = ir.Storage.GLOBAL, external_key(node.name)
        if self.function is not None and "static" in node.storage:
            storage, earlier = ir.Storage.STATIC, None
            key = f"{self.facts.path}:{self.function.decl.name}:{self.unique(node.name)}"
        elif isinstance(earlier, Named):
            key = earlier.variable.key
            ctype = earlier.type if ctype.form is Form.ARRAY and ctype.length is None else ctype
        elif "static" in node.storage:
            key = f"{self.facts.path}{key}"
        attributes, is_declared_volatile = self.attributes(node), ctype.element.volatile
        if "renamed" in attributes or (
            isinstance(earlier, Named) and earlier.type.element.volatile
        ):
            ctype = ctype.qualified(["volatile"])  # it may be another variable's storage
        elements = () if "weak" in attributes else self._table(node, ctype)
        variable = replace(
            self.variable(key, node.name, ctype, storage),
            exposed=True,
            changes_unseen=ctype.element.volatile and not is_declared_volatile,
            is_external=key == external_key(node.name),
            constant=ctype.element.const and not ctype.element.volatile,
            table=elements if ctype.element.const else (),
            initial=() if ctype.element.const else elements,
            threadprivate=node.name in self.facts.threadprivate
            or "thread" in attributes
            or any(word in node.storage for word in _THREAD_LOCAL),
        )
        known = earlier.value if isinstance(earlier, Named) else None
        if node.init is not None and ctype.is_integer and "weak" not in attributes:
            with self.captured():
                initial = values.converted(self._scalar(node.init), ctype)
            known = _if_constant(ctype, initial)
            if initial.number is not None:
                self.facts.initial[key] = initial.number
            else:
                self.facts.initial.pop(key, None)
        elif node.init is None and ctype.is_integer and "static" in node.storage and not attributes:
            is_again = isinstance(earlier, Named) and earlier.variable == variable
            self.facts.initial.update({} if is_again else {key: 0})
        named = self.scope[node.name] = Named(variable, ctype, known)
        self.facts.declared.append((node.name, named))
        if variable.is_external:
            is_defined = "extern" not in node.storage or node.init is not None
            is_own = is_defined and node.name not in library.VARIABLES
            (self.facts.exported if is_own else self.facts.imported).add(key)
        if self.function is not None and len(self.scope.maps) > 2:
            self.block.append(ir.Declare(self.place, variable))

    def _add_local(self, node: Node, ctype: CType) -> Object:
        variable = self.variable(self.unique(node.name), node.name, ctype, ir.Storage.LOCAL)
        variable = replace(variable, table=self._table(node, ctype) if ctype.element.const else ())
        self.scope[node.name] = Named(variable, ctype)
        # Bounds that name other locals have their values here, and none on entry.
        bounds = [each.upper for each in variable.dimensions if each.upper is not None]
        named = [each for bound in bounds for each in variables_in(bound)]
        if len(self.scope.maps) > 2 or any(each.storage is ir.Storage.LOCAL for each in named):
            self.block.append(ir.Declare(self.place, variable))
        return objects.whole(variable, ctype)

    def _declare_local(self, node: Node, ctype: CType) -> None:
        target = self._add_local(node, ctype)
        if node.init is not None and ctype.is_integer and isinstance(target.base, ir.Variable):
            value = self._scalar(node.init)
            self.store(target, value)
            self.scope[node.name] = Named(target.base, ctype, _if_constant(ctype, value))
        elif node.init is not None:
            self.initialise(target, node.init)
        if "cleanup" in self.attributes(node):
            reason = f"the cleanup function of {node.name}"
            # Once here too, for the ways out of the block that do not pass its end.
            self.evaluate(values.anything(reason, target.address().expr).expr)
            self.cleanups.append(values.anything(reason, target.address().expr).expr)

    def variable(self, key: str, name: str, ctype: CType, storage: ir.Storage) -> ir.Variable:
        return ir.Variable(
            key,
            name,
            ctype.lowered,
            storage,
            ctype.dimensions,
            exposed=ctype.has_unknown,
            restrict=ctype.restrict,
            volatile=ctype.element.volatile,
            element_bytes=ctype.element.rough_size if ctype.element.record else 0,
            enumerated=ctype.element.enumerated,
        )

    def _table(self, node: Node, ctype: CType) -> tuple[int, ...]:
        """The elements of an array of integers, if its initialiser lists them all."""
        if ctype.form is not Form.ARRAY or kind(node.init) != "InitList":
            return ()
        items, length = node.init.exprs, ctype.length
        if not ctype.inner.is_integer or ctype.inner.volatile:
            return ()
        if not isinstance(length, ir.Constant) or length.value != len(items):
            return ()
        numbers: list[int] = []
        for item in items:
            if kind(item.expr if kind(item) == "UnaryOp" else item) not in ("Constant", "ID"):
                return ()
            with self.captured():
                number = values.converted(self.value(item), ctype.inner).number
            if number is None:
                return ()
            numbers.append(number)
        return tuple(numbers)

    def _scalar(self, initialiser: Node) -> Rvalue:
        while kind(initialiser) == "InitList":
            if not initialiser.exprs:
                return values.constant(0)
            initialiser = initialiser.exprs[0]
        return self.value(initialiser)

    def initialise(self, target: Object, initialiser: Node) -> None:
        form = target.type.form
        is_list = kind(initialiser) == "InitList" and form in (Form.RECORD, Form.UNKNOWN)
        if not (is_list or form is Form.ARRAY):
            self.store(target, self._scalar(initialiser))
            return
        reads = []
        followed = _followed_items(target, initialiser)
        pending = [initialiser]
        while pending:
            item = pending.pop()
            if kind(item) == "InitList":
                pending += reversed(item.exprs)
            elif kind(item) == "NamedInitializer":
                pending.append(item.expr)
            elif kind(item) != "Constant" and id(item) not in followed:
                reads.append(self.value(item).expr)
        effect = ir.Opaque(
            f"the initialiser of {target.text}",
            types.VOID.lowered,
            tuple(read for read in reads if not isinstance(read, ir.Constant)),
            defines=(target.every_element(),),
        )
        self.evaluate(effect)
        for cell, item in followed.values():
            self.store(cell, self.value(item))


def _followed_items(
    target: Object, initialiser: Node, is_last: bool = True
) -> dict[int, tuple[Object, Node]]:
    """The members that a list sets to pointers or integer literals, as far as it is plain which
    item is for which. `is_last`: no later item of an outer list can set them again."""
    record = target.type.record
    if target.type.form is not Form.RECORD or record is None or record.has_unknown:
        return {}
    if any(len(each.path) != 1 or each.path[0].overlaid for each in record.fields.values()):
        return {}
    names, position = list(record.fields), 0
    is_last = is_last and _sets_each_once(initialiser.exprs or [])
    found: dict[int, tuple[Object, Node]] = {}
    for item in initialiser.exprs or ():
        if kind(item) == "NamedInitializer":
            name = getattr(item.name[0], "name", "")
            if len(item.name) != 1 or name not in names:
                break
            position, item = names.index(name), item.expr
        if position >= len(names):
            break
        cell = target.member(names[position], f"{target.text}.{names[position]}")
        position += 1
        if kind(item) == "InitList":
            found |= _followed_items(cell, item, is_last)
        elif cell.type.form is Form.POINTER:
            found[id(item)] = (cell, item)
        elif cell.type.is_integer and kind(item) == "Constant" and not cell.type.volatile:
            found.update({id(item): (cell, item)} if is_last else {})
        elif not cell.type.is_arithmetic:
            break  # its braces may have been left out
    return found


def _sets_each_once(items: list[Node]) -> bool:
    named = [each.name[0] for each in items if kind(each) == "NamedInitializer"]
    return not named or len({getattr(each, "name", "") for each in named}) == len(items)


def _if_constant(ctype: CType, initial: Rvalue) -> Rvalue | None:
    value = values.converted(initial, ctype)
    return value if ctype.const and not ctype.volatile and value.number is not None else None
