"""How a routine moves pointers from cell to cell, with what its callees do.

Vocabulary: a *path* names cells without subscripts: a root, then members and `*` for each pointer
that is followed. A *transfer* copies the pointers in one path to another, member by member; a
source that ends in `&` is an address, which any pointer in the target may then hold.

    h = *g;  h.v = g->u + 1        (h) <- (#0 *)        (h v) <- (#0 * u)

Invariant: each way in which code in view can make one pointer from another is a transfer. Unseen
code is taken to make only the pointers that it gives back, from what it was given.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.effects import Transfer, arguments_by_position
from depana.frontends.flow.library_calls import Callees
from depana.frontends.flow.memory.aliasing import Aliasing
from depana.frontends.flow.prepass.scan import Scan, scalar_of
from depana.frontends.ir import (
    Address,
    Argument,
    Assign,
    Block,
    Call,
    Declare,
    Expr,
    Index,
    Intent,
    Kind,
    Member,
    Opaque,
    Operation,
    Ref,
    Return,
    Section,
    Storage,
    Type,
    Variable,
)
from depana.frontends.traversal import blocks_of

Path = tuple[str, ...]

TARGET: Final = "*"
ADDRESS: Final = "&"
BEYOND: Final = "**"  # the cell, and all that can be reached from it
_PARAMETER: Final = "#"
_SHARED: Final = "@"
_RESULT: Final = "="
_NUMBERS: Final = ("@ pointers that were turned into numbers",)
_HOLDERS: Final = (Kind.POINTER, Kind.RECORD, Kind.UNKNOWN)
MAX_EXPORTED: Final = 96


class Transfers:
    def __init__(self, scan: Scan, callees: Callees) -> None:
        self._scan = scan
        self._callees = callees
        self._positions = {each.key: k for k, each in enumerate(scan.routine.parameters)}
        self._values: dict[int, tuple[Expr, Path]] = {}
        self.found: dict[Transfer, None] = {}
        self.exchanging: set[int] = set()  # the statements that make pointers change places
        self.unshared: set[tuple[Path, str]] = set()  # a target, and a root that is new each time
        self._lent: list[Expr] = []  # pointers that a callee or an initialiser may put in memory
        self._given_out: set[str] = set()  # the roots from which callees copy pointers
        self._outgrown: list[Path] = []  # what the next new storage is a copy of
        self._block(scan.routine.body)

    def root(self, variable: Variable) -> Path:
        if self._scan.is_shared(variable):
            return (_SHARED + variable.key,)
        if variable.key in self._positions:
            return (f"{_PARAMETER}{self._positions[variable.key]}",)
        return (_RESULT,) if variable.storage is Storage.RESULT else (f"{variable.key} ",)

    def cells(self, ref: Ref) -> list[Path]:
        base = ref.base
        members = [each.name for each in ref.path if isinstance(each, Member) and not each.overlaid]
        if isinstance(base, Variable):
            return [(*self.root(base), *members)]
        return [(*_followed(source), *members) for source in self.sources(base)]

    def sources(self, value: Expr) -> list[Path]:
        """Where the pointers in a value come from."""
        if isinstance(value, Ref):
            return self.cells(value)
        if isinstance(value, Address):
            return [(*cell, ADDRESS) for cell in self.cells(value.target)]
        if isinstance(value, (Call, Opaque)):
            return [self._value_of(value)]
        if not isinstance(value, Operation):
            return []
        if value.operator == "allocate":
            if not value.operands and id(value) not in self._values:
                self._add([(*self._value_of(value), TARGET)], self._outgrown)
                self._outgrown = []
            return [self._value_of(value)]
        found: list[Path] = [_NUMBERS] if value.operator.startswith("transfer") else []
        for operand in value.operands:
            found.extend(self._within(operand, value.type))
        if value.operator == "view" and _changes_record(value):
            return [(*_object_of(_followed(each)), BEYOND, ADDRESS) for each in found]
        return found

    def _value_of(self, expr: Expr) -> Path:
        known = self._values.get(id(expr))
        if known is None:
            known = self._values[id(expr)] = (expr, (f"{len(self._values)}/{_RESULT}",))
        return known[1]

    def _within(self, part: Expr, whole: Type) -> list[Path]:
        """What a value of the type `whole` may get from one that it is made of."""
        kind = part.type.kind
        if kind is not Kind.POINTER and kind is not Kind.RECORD:
            return self.sources(part) if kind is Kind.UNKNOWN and isinstance(part, Ref) else []
        sources = self.sources(part)
        if kind is whole.kind and (kind is Kind.POINTER or part.type.name == whole.name):
            return sources
        return [(*_followed(s), ADDRESS) if kind is Kind.POINTER else _beyond(s) for s in sources]

    def _add(self, targets: list[Path], sources: list[Path], exchange: bool = False) -> None:
        for target in targets:
            for source in sources:
                self.found[Transfer(target, source, exchange)] = None

    def _block(self, block: Block) -> None:
        run: list[Assign] = []  # assignments of pointers that follow each other
        new: dict[str, list[str]] = {}  # the pointers that it sets to new storage, with their roots
        for statement in block:
            for part in self._scan.effectful(statement):
                if isinstance(part, Opaque):
                    self._opaque(part)
                elif self._call(part):
                    self.exchanging.add(id(statement))
            if isinstance(statement, Assign) and statement.target.type.kind in _HOLDERS:
                run.append(statement)
                self._note_new(statement, new)
            elif not isinstance(statement, Declare):
                self._assignments(run)
                run = []
                if isinstance(statement, Return) and statement.value is not None:
                    self._add([(_RESULT,)], self._within(statement.value, statement.value.type))
                for inner in blocks_of(statement):
                    self._block(inner)
        self._assignments(run)

    def _note_new(self, statement: Assign, new: dict[str, list[str]]) -> None:
        variable = scalar_of(statement.target)
        for source in self.sources(statement.value):
            roots = [source[0]] if source[0].endswith("/" + _RESULT) else new.get(source[0], [])
            if variable is not None and roots:
                root = self.root(variable)[0]
                new[root] = [root, *roots]
            self.unshared.update(
                [(cell, r) for cell in self.cells(statement.target) for r in roots]
            )

    def _assignments(self, run: list[Assign]) -> None:
        position = 0
        while position < len(run):
            length = _rotation(run, position)
            first = run[position]
            self._add(self.cells(first.target), self.sources(first.value))
            for each in run[position + 1 : position + length]:
                self._add(self.cells(each.target), self.sources(each.value), True)
                self.exchanging.add(id(each))
            position += length

    def _opaque(self, expr: Opaque) -> None:
        made = [(self.cells(r), r.type) for r in (*expr.writes, *expr.defines) if _may_hold(r.type)]
        if expr.type.kind is Kind.POINTER or expr.type.kind is Kind.RECORD:
            made.append(([self._value_of(expr)], expr.type))
        if expr.procedure == "realloc":
            self._outgrown = [cell for cells, _ in made for cell in cells]
            return
        pointers = [each for each in expr.reads if each.type.kind is Kind.POINTER]
        if not expr.procedure and expr.type.kind in (Kind.INTEGER, Kind.RECORD):
            self._add([_NUMBERS], [source for each in pointers for source in self.sources(each)])
        for targets, element in made:
            if element.kind is Kind.INTEGER:  # bytes, which a library routine may copy
                given = [each for each in expr.reads if isinstance(each, Ref) and each.path]
                self._add(targets, [c for r in given if _may_hold(r.type) for c in self.cells(r)])
                continue
            self._lent.extend(pointers)
            self._add(targets, [s for each in expr.reads for s in self._within(each, element)])
            is_made = element is expr.type and element.kind is Kind.POINTER and not pointers
            self._add(targets, [_NUMBERS] if is_made and not expr.procedure else [])

    def _call(self, call: Call) -> bool:
        """Whether it makes pointers change places."""
        summary = self._callees.summary(call)
        if summary.parameters is None:
            self._unseen(call)
        if not summary.transfers or summary.parameters is None:
            return False
        site = self._value_of(call)[0].removesuffix(_RESULT)
        roots: dict[str, list[Path]] = {}
        used = {path[0] for each in summary.transfers for path in (each.target, each.source)}
        for position, argument in enumerate(arguments_by_position(call, summary) or []):
            name = f"{_PARAMETER}{position}"
            if argument is None or name not in used:
                continue
            value, is_copy = argument.value, summary.parameters[position].storage is Storage.VALUE
            if argument.shared and isinstance(value, Ref) and not is_copy:
                roots[name] = self.cells(value)
            else:
                self._add([(site + name,)], self.sources(value))
            self._lent.extend([value] if value.type.kind is Kind.POINTER else [])
        for each in summary.transfers:
            targets, sources = (
                _at_site(each.target, site, roots),
                _at_site(each.source, site, roots),
            )
            self._add(targets, sources, each.exchange)
            self._given_out.update([source[0] for source in sources])
        return any(each.exchange for each in summary.transfers)

    def _unseen(self, call: Call) -> None:
        outputs = [(each, _pointer_set_by(each)) for each in call.arguments]
        made = [(self.cells(ref), ref.type) for _, ref in outputs if ref is not None]
        if call.type.kind is Kind.POINTER or call.type.kind is Kind.RECORD:
            made.append(([self._value_of(call)], call.type))
        for targets, element in made:
            for argument, output in outputs:
                if output is None:
                    self._given_to_unseen(argument.value, targets, element)

    def _given_to_unseen(self, value: Expr, targets: list[Path], made: Type) -> None:
        if value.type.kind is Kind.POINTER:
            base = value.target.base if isinstance(value, Address) else None
            if isinstance(base, Variable) and base.constant:
                return
            cells, given = [_followed(each) for each in self.sources(value)], value.type.target
            self._lent.append(value)
        elif isinstance(value, Ref) and (_may_be_target(value) or value.type.kind is Kind.RECORD):
            cells, given = self.cells(value), value.type
        else:
            return
        wanted = made.target or made
        if given is not None and given.kind is Kind.RECORD:
            if wanted.kind is not Kind.RECORD:
                self._add(targets, [_beyond(cell) for cell in cells])
            elif wanted.name == given.name:
                is_pointer = made.kind is Kind.POINTER
                self._add(targets, [(*cell, ADDRESS) if is_pointer else cell for cell in cells])
        elif wanted.kind is Kind.RECORD and made.kind is Kind.POINTER:
            self._add([(*each, TARGET) for each in targets], [(*cell, ADDRESS) for cell in cells])
        else:
            self._add(targets, [(*cell, ADDRESS) for cell in cells])

    def exported(self) -> tuple[Transfer, ...]:
        """Those by which a pointer that a caller knows may come to be in a cell that it sees."""
        groups: dict[str, list[Transfer]] = {}
        leaders: dict[str, str] = {}
        for each in self.found:
            own = [_leader(leaders, p[0]) for p in (each.target, each.source) if _is_own(p[0])]
            if len(own) == 2 and own[0] != own[1]:
                leaders[own[0]] = own[1]
        for each in self.found:
            own = [_leader(leaders, p[0]) for p in (each.target, each.source) if _is_own(p[0])]
            groups.setdefault(own[0] if own else "", []).append(each)
        kept = [group for group in groups.values() if any(not _is_own(t.source[0]) for t in group)]
        found = [each for group in kept for each in group]
        if not any(self._is_seen(each.target) for each in found):
            return ()
        return tuple(found) if len(found) <= MAX_EXPORTED else coarsened(found)

    def _is_seen(self, target: Path) -> bool:
        root = target[0]
        if TARGET in target or BEYOND in target or root == _RESULT or root.startswith(_SHARED):
            return True
        parameters = self._scan.routine.parameters
        return (
            root.startswith(_PARAMETER) and parameters[int(root[1:])].storage is not Storage.VALUE
        )

    def mark_lent(self, aliasing: Aliasing) -> None:
        for pointer in self._lent:
            aliasing.lend(aliasing.targets_of(pointer))
        for variable in self._scan.variables.values() if self._given_out else ():
            if self.root(variable)[0] in self._given_out and self._scan.is_shared(variable):
                aliasing.lend([aliasing.storage_of(variable), aliasing.entry_target_of(variable)])


def coarsened(transfers: list[Transfer]) -> tuple[Transfer, ...]:
    """Whatever the roots that callers know can reach may come to be anywhere in any of them."""
    paths = [path for each in transfers for path in (each.target, each.source)]
    hub = ("pointers ", BEYOND)
    found: list[Transfer] = []
    for root in sorted({path[0] for path in paths if not _is_own(path[0]) or path[0] == _RESULT}):
        found.append(Transfer(hub, (root, BEYOND, ADDRESS)))
        found.append(Transfer((root, BEYOND), (*hub, ADDRESS)))
    return tuple(found)


def _is_own(root: str) -> bool:
    return not root.startswith((_PARAMETER, _SHARED))


def _leader(leaders: dict[str, str], root: str) -> str:
    while root in leaders:
        root = leaders[root]
    return root


def _at_site(path: Path, site: str, roots: dict[str, list[Path]]) -> list[Path]:
    if path[0].startswith(_SHARED):
        return [path]
    return [(*root, *path[1:]) for root in roots.get(path[0], [(site + path[0],)])]


def _followed(source: Path) -> Path:
    return source[:-1] if source[-1] == ADDRESS else (*source, TARGET)


def _beyond(source: Path) -> Path:
    return (*(source[:-1] if source[-1] == ADDRESS else source), BEYOND, ADDRESS)


def _object_of(path: Path) -> Path:
    while len(path) > 1 and path[-1] != TARGET:
        path = path[:-1]
    return path


def _changes_record(view: Operation) -> bool:
    """Whether a cast gives the members of one record the names of another."""
    operand, wanted = view.operands[0], view.type.target
    given = operand.type.target
    if wanted is None or given is None or wanted.kind not in (Kind.RECORD, Kind.POINTER):
        return False
    if given.kind is Kind.RECORD:
        return given.name != wanted.name
    if not isinstance(operand, Operation) or operand.operator not in ("+", "-"):
        return False
    # By a member's offset: from the record to the member, or back.
    start = operand.operands[0]
    inner = start.operands[0].type.target if isinstance(start, Operation) else None
    return operand.operator == "-" or (inner is not None and inner.kind is Kind.RECORD)


def _may_hold(element: Type) -> bool:
    return element.kind in _HOLDERS or (element.kind is Kind.INTEGER and element.bits == 8)


def _may_be_target(ref: Ref) -> bool:
    return not isinstance(ref.base, Variable) or ref.base.exposed


def _pointer_set_by(argument: Argument) -> Ref | None:
    """The pointer to plain data that a callee can point elsewhere through this argument."""
    value = argument.value
    ref = value.target if isinstance(value, Address) else value if argument.shared else None
    if not isinstance(ref, Ref) or argument.intent is Intent.IN or ref.type.target is None:
        return None
    return None if ref.type.target.kind is Kind.RECORD else ref


def _rotation(run: list[Assign], start: int) -> int:
    """How many assignments from here on are `t = a;  a = b;  b = t`, or longer such; else 1."""
    kept = run[start].target
    if kept.path or not isinstance(kept.base, Variable):
        return 1
    for position in range(start + 1, len(run)):
        each = run[position]
        if each.target != _copied(run[position - 1].value) or each.partial:
            return 1
        if _copied(each.value) == kept:
            return position - start + 1
    return 1


def _copied(value: Expr) -> Expr:
    """The pointer `q`, where the value is a view of all that it points to: Fortran's `=> q`."""
    if isinstance(value, Operation) and value.operator == "view":
        address = value.operands[0]
        if isinstance(address, Address) and not isinstance(address.target.base, Variable):
            path = address.target.path
            if all(isinstance(step, Index) and _is_all(step) for step in path):
                return address.target.base
    return value


def _is_all(index: Index) -> bool:
    return all(each == Section() for each in index.subscripts)
