"""A run-time test that Fortran objects which may share storage are apart.

An *object* is a whole array or a scalar. Two are apart if each is contiguous, and

    loc(x)+sizeof(x) <= loc(y) .or. loc(y)+sizeof(y) <= loc(x)

The standard has no way to order addresses, but the common compilers all have these two functions.
An object that the loop uses only behind a test is also apart from all others if it does not exist.
"""

from __future__ import annotations

from typing import Final

from depana.dependence.graph import Conflict
from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.flow.loops.extents import Extents
from depana.frontends.flow.loops.naming import SourceNames
from depana.frontends.flow.memory.locations import INDEX, Location
from depana.frontends.ir import NUMBERS, Index, Ref, Storage, Variable
from depana.frontends.symbolic.linear import Key
from depana.verdicts.designators import Designator, Designators
from depana.verdicts.printer import ExpressionPrinter

MAX_PAIRS: Final = 16
_WORDS: Final = frozenset(
    [
        "allocated",
        "any",
        "associated",
        "is_contiguous",
        "loc",
        "merge",
        "present",
        "all",
        "lbound",
        "sizeof",
        "ubound",
    ]
)


class _Object:
    def __init__(self, name: Designator, ref: Ref, rank: int) -> None:
        self.name = name
        self.variable = ref.base if isinstance(ref.base, Variable) and not ref.path else None
        self.rank = rank
        variable = self.variable
        is_target = not ref.path and variable is None
        self.may_have_gaps = rank > 0 and (is_target or bool(variable and variable.assumed_shape))
        self.is_needed = False  # no test stands before some use of it
        self.limits: list[str] = []  # that its uses stay within its declared extent

    def packed(self) -> Designator:
        """Of an array with gaps, LOC would take a copy. Asking that reads no more than bounds."""
        name = self.name
        if not self.may_have_gaps:
            return name
        has_elements = f"all(lbound({name.text})<=ubound({name.text}))"
        gates = [*name.gates, f"is_contiguous({name.text}) .and. {has_elements}"]
        if self.variable is None:
            gates[-2:] = [" .and. ".join(gates[-2:])]
        return Designator(name.text, gates)

    def ends_within(self) -> str:
        """To gfortran a pointer to `cells(:)%u` is contiguous, though it has gaps."""
        text = self.name.text
        last = ",".join([f"ubound({text},{k + 1})" for k in range(self.rank)])
        return f"loc({text}({last})) < loc({text})+sizeof({text})"

    def lies_before(self, other: _Object) -> str:
        return f"loc({self.name.text})+sizeof({self.name.text}) <= loc({other.name.text})"


def fortran_overlap_test(
    facts: RoutineFacts, loop: LoopFacts, conflicts: list[Conflict]
) -> str | None:
    """Where it holds just before the loop, none of the conflicts occurs."""
    pairs: dict[frozenset[Key], tuple[Key, Key]] = {}
    for conflict in conflicts:
        one, other = _whole(conflict.source.location), _whole(conflict.sink.location)
        if one.key() == other.key() or conflict.source.shape_only or conflict.sink.shape_only:
            return None
        pairs.setdefault(frozenset([one.key(), other.key()]), (one.key(), other.key()))
    if len(pairs) > MAX_PAIRS or not _WORDS.isdisjoint(facts.taken_names):
        return None
    designators = Designators(facts, loop)
    objects = _objects(facts, loop, designators, {key for pair in pairs for key in pair})
    if objects is None:
        return None
    groups: dict[tuple[_Object, ...], list[tuple[_Object, _Object]]] = {}
    for first, second in pairs.values():
        pair = (objects[first], objects[second])
        optional = [each for each in objects.values() if each in pair and _may_be_absent(each)]
        groups.setdefault(tuple(optional), []).append(pair)
    tests = [limit for each in objects.values() for limit in each.limits]
    for absent, group in groups.items():
        test = _all_apart(designators, group, absent)
        if test is None:
            return None
        tests.append(test)
    return " .and. ".join(dict.fromkeys(tests))


def _may_be_absent(obj: _Object) -> bool:
    return bool(obj.name.gates) and not obj.is_needed


def _all_apart(
    designators: Designators, pairs: list[tuple[_Object, _Object]], absent: tuple[_Object, ...]
) -> str | None:
    members = list(dict.fromkeys([each for pair in pairs for each in pair]))
    apart = [f"({one.lies_before(other)} .or. {other.lies_before(one)})" for one, other in pairs]
    apart += [each.ends_within() for each in members if each.may_have_gaps]
    test = designators.gated(" .and. ".join(apart), [each.packed() for each in members])
    ways = [test]
    for each in absent:
        *before, last = each.name.gates
        there = designators.gated(last, [Designator(last, before)])
        ways.insert(-1, None if there is None else f".not.({there})")
    if None in ways:
        return None
    return f"({' .or. '.join([each for each in ways if each])})" if absent else test


def _whole(location: Location) -> Location:
    return location if location.last_array_step() is None else location.parent()


def _objects(
    facts: RoutineFacts, loop: LoopFacts, designators: Designators, keys: set[Key]
) -> dict[Key, _Object] | None:
    found: dict[Key, _Object] = {}
    for part in designators.in_loop():
        if not isinstance(part, Ref) or part.type.kind not in NUMBERS:
            continue
        last = part.path[-1] if part.path else None
        rank = len(last.subscripts) if isinstance(last, Index) else 0
        whole = Ref(part.base, part.path[:-1], part.type, "", part.indirect) if rank else part
        if isinstance(whole.base, Variable) and whole.base.dimensions and not part.path:
            continue
        key = facts.location_before(loop, whole).key()
        name = designators.spelt(whole, False) if key in keys and key not in found else None
        if name is not None:
            found[key] = _Object(name, whole, rank)
    if len(found) < len(keys):
        return None
    uses: dict[_Object, list[Access]] = {}
    for access in facts.accesses[loop.start : loop.stop]:
        obj = found.get(_whole(access.location).key())
        if obj is not None and not access.shape_only:
            uses.setdefault(obj, []).append(access)
            obj.is_needed = obj.is_needed or _is_untested(access, loop)
    return found if all(_is_confined(facts, loop, obj, uses[obj]) for obj in uses) else None


def _is_untested(access: Access, loop: LoopFacts) -> bool:
    guard = access.guard
    while (
        guard is not loop.entry and guard.parent is not None and (guard.is_domain or guard.is_fact)
    ):
        guard = guard.parent
    return guard is loop.entry


def _is_confined(facts: RoutineFacts, loop: LoopFacts, obj: _Object, uses: list[Access]) -> bool:
    """The last extent of an argument is no bound, so the test has to say that it is one here."""
    variable = obj.variable
    if variable is None or not obj.rank or variable.allocatable or variable.assumed_shape:
        return True
    if variable.dimensions[-1].upper is None:
        return False
    if variable.storage is not Storage.REFERENCE and variable.overlay is None:
        return True
    steps = [each.location.last_array_step() for each in uses]
    lasts = [step.values[-1] for step in steps if step is not None and step.kind == INDEX]
    if len(lasts) < len(uses) or variable.optional:
        return False
    extents = Extents(facts.atoms, loop)
    highs = extents.highest(list(zip(uses, lasts, strict=True)))
    if highs is None or extents.provisos():
        return False
    declared = facts.shape_of(variable)[-1].high()
    printer = ExpressionPrinter(SourceNames(facts, loop), "fortran", facts.taken_names)
    for high in highs:
        room = None if declared is None else declared.minus(high)
        if room is None or room.atoms or room.constant < 0:
            text = printer.value(high)
            if text is None:
                return False
            obj.limits.append(f"{text} <= ubound({variable.name}, {obj.rank})")
    return True
