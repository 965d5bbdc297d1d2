"""Our parser's rules for expressions and types."""

from __future__ import annotations

from typing import Final

from depana.frontends.fortran.parsing.syntax import ABSENT, Node, NotPlainError, TooDeepError
from depana.frontends.fortran.parsing.tokens import Tokens, is_label, is_name
from depana.frontends.source.limits import EXPRESSION_DEPTH

_DEFINED: Final = 1
_NOT: Final = 5
_RELATION: Final = 6
_SUM: Final = 8
_POWER: Final = 10
_BINDING: Final = {
    **dict.fromkeys((".eqv.", ".neqv.", ".xor."), 2),
    ".or.": 3,
    ".and.": 4,
    **dict.fromkeys(("==", "/=", "<", "<=", ">", ">="), _RELATION),
    **dict.fromkeys((".eq.", ".ne.", ".lt.", ".le.", ".gt.", ".ge."), _RELATION),
    "//": 7,
    "+": _SUM,
    "-": _SUM,
    "*": 9,
    "/": 9,
    "**": _POWER,
}
_ASSOCIATIVE: Final = frozenset(("+", "*", "//", ".and.", ".or.", ".eqv.", ".neqv."))
_LONGEST_CHAIN: Final = 24
_LIST_ENDS: Final = frozenset((",", ")", "]", ":"))
_MOST_NAMES: Final = 1 << 13
_NAMES: Final[dict[str, Node]] = {}


def _name_node(name: str) -> Node:
    """Half of all nodes are names, and few of those differ."""
    node = _NAMES.get(name)
    if node is None:
        if len(_NAMES) >= _MOST_NAMES:
            _NAMES.clear()
        node = _NAMES[name] = Node("name", name, (), name)
    return node


def _is_dotted(token: str) -> bool:
    return len(token) > 2 and token[0] == "." and token[-1] == "."


def _balanced(operator: str, operands: list[Node], text: str) -> Node:
    if len(operands) == 1:
        return operands[0]
    half = len(operands) // 2
    sides = (_balanced(operator, operands[:half], ""), _balanced(operator, operands[half:], ""))
    return Node("operator", operator, sides, text)


def _rebalance(chain: Node, length: int) -> Node:
    """A shallow tree for the last `length` operators of `a + b - c + ...`, where order allows."""
    operator = "+" if chain.value == "-" else chain.value
    operands: list[Node] = []
    node = chain
    for _ in range(length):
        left, right = node.children
        if node.value == "-":
            right = Node("operator", "-", (right,), "-" + right.text)
        elif node.value != operator or operator not in _ASSOCIATIVE:
            return chain
        operands.append(right)
        node = left
    operands.append(node)
    return _balanced(operator, operands[::-1], chain.text)


class ExpressionParser(Tokens):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._nesting = 0

    # expression: [unary] operand { binary operand }, by precedence climbing
    def expression(self, weakest: int = _DEFINED) -> Node:
        self._nesting += 1
        if self._nesting > EXPRESSION_DEPTH:
            raise TooDeepError
        start = self.position
        left = self._operand(weakest)
        binding = self._binding()
        while binding >= weakest:
            left = self._chain(left, binding, start)
            binding = self._binding()
        if left.depth > EXPRESSION_DEPTH:
            raise TooDeepError
        self._nesting -= 1
        return left

    def _binding(self) -> int:
        token = self.token
        binding = _BINDING.get(token, 0)
        if binding:
            return 0 if token == "/" and self.peek() == ")" else binding
        return _DEFINED if _is_dotted(token) and token != ".not." else 0

    def _chain(self, left: Node, binding: int, start: int) -> Node:
        length = 0
        while True:
            operator = self.operator()
            right = self.expression(binding if binding == _POWER else binding + 1)
            length += 1
            last = self._binding() != binding
            text = self.since(start) if last or length <= _LONGEST_CHAIN else ""
            left = Node("operator", operator, (left, right), text)
            if last:
                return _rebalance(left, length) if length > _LONGEST_CHAIN else left
            if binding == _RELATION:
                raise NotPlainError

    def _operand(self, weakest: int) -> Node:
        token = self.token
        if is_name(token):
            return self.designator()
        if token == "-" or token == "+":
            binding = max(weakest, _SUM + 1)  # compilers take `a * -b`
        elif token == ".not.":
            binding = _NOT
        elif _is_dotted(token) and token not in _BINDING and token not in (".true.", ".false."):
            binding = _POWER + 1
        else:
            return self.primary()
        start = self.position
        self.take()
        operand = self.expression(binding)
        return Node("operator", token, (operand,), self.since(start))

    # primary: literal | designator | ( expression ) | complex | array constructor | implied DO
    def primary(self) -> Node:
        if is_name(self.token):
            return self.designator()
        start = self.position
        token = self.take()
        if token == "[" or (token == "(" and self.accept("/")):
            return self._array(start, "]" if token == "[" else "/")
        if token == "(":
            return self._parenthesised(start)
        if token[0] in "'\"" and len(token) > 1:
            return self._selectors(Node("text", token, (), token), start)
        value, _, kind = token.partition("_")
        parameter = (Node("name" if is_name(kind) else "integer", kind, (), kind),) if kind else ()
        if value in (".true.", ".false."):
            return Node("logical", value, parameter, token)
        if len(token) > 1000 or not "0" <= token.removeprefix(".")[:1] <= "9":
            raise NotPlainError
        return Node("integer" if value.isdigit() else "real", value, parameter, token)

    # designator: name { ( arguments ) | [ arguments ] | % name }
    def designator(self) -> Node:
        start = self.position
        node = _name_node(self.name())
        name, following = node.value, self.token
        if following == "(" or following == "%" or following == "[":
            return self._selectors(node, start)
        if following.startswith(("'", '"')) and (name in ("b", "o", "z") or name[-1] == "_"):
            literal = self.take()
            if name[-1] == "_":
                return Node("text", literal, (), self.since(start))
            return Node("boz", name + literal[1:-1].lower(), (), self.since(start))
        return node

    def _selectors(self, node: Node, start: int) -> Node:
        while node.depth <= EXPRESSION_DEPTH:
            if self.token == "(":
                node = Node("apply", "", (node, *self.arguments()), self.since(start))
            elif self.token == "[":
                node = Node("image", "", (node, *self.arguments("[", "]")), self.since(start))
            elif self.accept("%"):
                node = Node("member", _name_node(self.name()).value, (node,), self.since(start))
            else:
                return node
        raise TooDeepError

    # arguments: ( [ argument { , argument } ] )
    def arguments(self, opener: str = "(", closer: str = ")") -> tuple[Node, ...]:
        self.expect(opener)
        found = () if self.token == closer else self.argument_list()
        self.expect(closer)
        return found

    def argument_list(self) -> tuple[Node, ...]:
        found = [self.argument()]
        while self.accept(","):
            found.append(self.argument())
        return tuple(found)

    # argument: [ name = | name => ] ( * [label] | expression | triplet )
    def argument(self) -> Node:
        following = self.peek()
        if (following == "=" or following == "=>") and is_name(self.token):
            start = self.position
            name = self.take()
            self.take()
            return Node("keyword", name, (self._subscript(),), self.since(start))
        return self._subscript()

    def _subscript(self) -> Node:
        start = self.position
        first = self._bound()
        if not self.accept(":"):
            if first is ABSENT:
                raise NotPlainError
            return first
        last = self._bound()
        step = self.expression() if self.accept(":") else ABSENT
        return Node("triplet", "", (first, last, step), self.since(start))

    def _bound(self) -> Node:
        if self.token in _LIST_ENDS:
            return ABSENT
        if self.accept("%"):
            return self._passing_mode()
        if self.accept("*"):
            return Node("star", self.label() if is_label(self.token) else "", (), "*")
        return self.expression()

    # %val(x) | %ref(x) | %loc(x), an old extension
    def _passing_mode(self) -> Node:
        if self.token == "loc":
            return self.expression()
        mode, operand = self.name(), self.expression()
        if operand.kind != "paren" or mode not in ("val", "ref"):
            raise NotPlainError
        return operand if mode == "val" else operand.children[0]

    # ( expression ) | ( expression , expression ) | ( items , name = first , last [, step] )
    def _parenthesised(self, start: int) -> Node:
        items = [self.expression()]
        if self.token == "?":
            node = self._conditional(items[0], start)
            self.expect(")")
            return Node(node.kind, "", node.children, self.since(start))
        while self.accept(","):
            if self.peek() == "=":
                index = self.name()
                control = self.loop_control()
                self.expect(")")
                return Node("implied", index, (*control, *items), self.since(start))
            items.append(self.expression())
        self.expect(")")
        if len(items) > 2:
            raise NotPlainError
        return Node("paren" if len(items) == 1 else "complex", "", tuple(items), self.since(start))

    # test ? value : ( value | test ? ... )   An actual argument may be .NIL., for absent.
    def _conditional(self, test: Node, start: int) -> Node:
        self.expect("?")
        chosen = self._alternative()
        self.expect(":")
        inner = self.position
        self._nesting += 1
        other = self._alternative()
        if self.token == "?":
            other = self._conditional(other, inner)
        self._nesting -= 1
        return Node("conditional", "", (test, chosen, other), self.since(start))

    def _alternative(self) -> Node:
        return ABSENT if self.accept(".nil.") else self.expression()

    # = first , last [, step]
    def loop_control(self) -> tuple[Node, Node, Node]:
        self.expect("=")
        first = self.expression()
        self.expect(",")
        last = self.expression()
        return first, last, self.expression() if self.accept(",") else ABSENT

    def expression_list(self) -> tuple[Node, ...]:
        found = [self.expression()]
        while self.accept(","):
            found.append(self.expression())
        return tuple(found)

    # [ [type ::] items ]   A type comes first among the children.
    def _array(self, start: int, closer: str) -> Node:
        items = self.type_prefix()
        if self.token != closer:
            items += self.expression_list()
        self.expect(closer)
        if closer == "/":
            self.expect(")")
        return Node("array", "", items, self.since(start))

    def type_prefix(self) -> tuple[Node, ...]:
        """The `real(8) ::` that may open a constructor, an ALLOCATE or a FORALL."""
        if not is_name(self.token):
            return ()
        end = self.position + (2 if self.token == "double" and is_name(self.peek()) else 1)
        if self.tokens[end] == "(":
            end = self.after_group(end)
        elif self.tokens[end] == "*":
            end += 2
        if self.tokens[end : end + 2] != [":", ":"]:
            return ()
        found = self.type_name()
        if not self.accept_colons():
            raise NotPlainError
        return (found,)

    def type_name(self) -> Node:
        """A type where a derived one is written with its bare name."""
        found = self.type_spec()
        if found is ABSENT:
            found = Node("type", "type", (self.designator(),))
        return found

    # type: integer [(kind)] | real*8 | double precision | character*(*) | type(name) | ...
    def type_spec(self, letters_follow: bool = False) -> Node:
        name = self.token
        if name == "double" and self.peek() in ("precision", "complex"):
            self.take()
            name += self.token
        elif name not in TYPE_WORDS:
            return ABSENT
        self.take()
        if self.accept("*"):
            return Node("type", name, (Node("keyword", "*", (self.length(),)),))
        if self.token != "(" or (
            letters_follow and self.tokens[self.after_group(self.position)] != "("
        ):
            return Node("type", name)
        if name in ("type", "class", "procedure") and self.peek() in _INTRINSIC_TYPE_WORDS:
            self.take()
            inner = self.type_spec()
            if inner is ABSENT:
                inner = self.designator()
            self.expect(")")
            return Node("type", name, (inner,))
        return Node("type", name, self.arguments())

    # length, after a star: digits | ( expression ) | ( * ) | ( : )
    def length(self) -> Node:
        if self.token != "(":
            digits = self.label()
            return Node("integer", digits, (), digits)
        self.take()
        found = self._subscript()
        self.expect(")")
        return found


_INTRINSIC_TYPE_WORDS: Final = frozenset(
    ("integer", "real", "complex", "logical", "character", "double", "doubleprecision")
)
TYPE_WORDS: Final = (_INTRINSIC_TYPE_WORDS - {"double"}) | frozenset(
    ("doublecomplex", "byte", "type", "class", "procedure", "typeof", "classof")
)
