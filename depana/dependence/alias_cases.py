"""The ways in which two accesses can touch one cell.

Accesses of one region meet by their subscripts. Those of different regions meet only if the regions
may overlap, and then wherever both run. Each way is an *alias case*. For `p[i]` and `p[i + 1]` in a
loop over i within one over j that moves `p`, there are two: equal subscripts within one iteration
of j, and any overlap across its iterations.

Invariant: together the cases hold every meeting, and each that is not exact has an imprecision.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.derivation.origins import EXCHANGED, UNRELATED, UNTOLD, moves_within
from depana.frontends.flow.facts import Access, Imprecision, LoopFacts, RoutineFacts
from depana.frontends.flow.loops.seclusion import Seclusion, may_be_secluded
from depana.frontends.flow.memory.aliasing import LOADED, MAY
from depana.frontends.ir import Ref
from depana.frontends.records import mypyc_attr
from depana.frontends.systems.basic import Subscripts
from depana.frontends.systems.matching import ALWAYS, match, pointers_differ_within

_ALIAS_ADVICE: Final = "if they never do, declare a C pointer restrict or give --assume-no-alias"
_VIEW: Final = Imprecision(
    "moving-pointer", "which elements a pointer reaches is only partly known"
)
_PARTS: Final = Imprecision("overlay", "the two select parts of it in ways that cannot be compared")


@mypyc_attr(acyclic=True)
class AliasCase:
    """How two groups can touch one cell: by `subscripts`, or where None, by overlapping."""

    def __init__(self, subscripts: Subscripts | None, imprecision: Imprecision | None) -> None:
        self.subscripts = subscripts
        self.imprecision = imprecision
        self.assumption = ""  # the promise that would rule it out
        self.needs_test = False  # no promise would, but a test of addresses may
        self.shallowest = 0  # the depths of the vectors for which it holds
        self.deepest = ALWAYS

    def is_blocking(self) -> bool:
        """Whether neither a promise nor a test of addresses takes it away."""
        return not (self.assumption or self.needs_test)

    def key(self) -> tuple[object, ...]:
        """All of it but the subscripts' values."""
        why = self.imprecision
        words = None if why is None else (why.code, why.message, why.advice, why.missing)
        depths = (self.shallowest, self.deepest)
        return (self.subscripts is None, words, self.assumption, self.needs_test, depths)


class AliasCases:
    def __init__(self, facts: RoutineFacts) -> None:
        self._facts = facts
        self._seclusions: dict[LoopFacts, Seclusion] = {}
        self._known: dict[tuple[object, ...], list[AliasCase]] = {}

    def between(self, one: Access, other: Access, relation: int) -> list[AliasCase]:
        """Those without subscripts are shared: a large loop has many pairs that are alike."""
        cases = self._by_promise(one, other, relation)
        if not cases or any(case.subscripts for case in cases):
            return cases
        key: tuple[object, ...] = tuple([case.key() for case in cases])
        return self._known.setdefault(key, cases)

    def only_overlap(self, one: Access, other: Access) -> bool:
        """Whether no case of theirs has subscripts or is exact. It is far cheaper than they are."""
        first, second, facts = one.location, other.location, self._facts
        if first.region.within is not None or second.region.within is not None:
            return False
        if one.footprint.reach or other.footprint.reach:
            return one.imprecision is not None or other.imprecision is not None
        if first.region is second.region and (
            one.footprint is other.footprint
            or match(facts.atoms, first, second, facts.routine.conventions.row_major) is not None
        ):
            return False
        return not _alike(one, other) or facts.match_rows(first, second) is None

    def _by_promise(self, one: Access, other: Access, relation: int) -> list[AliasCase]:
        cases = self._by_view(one, other, relation)
        erring = one if one.promised_within >= other.promised_within else other
        if not erring.promised_within:
            return cases
        found: list[AliasCase] = []
        for case in cases:
            promised = AliasCase(case.subscripts, case.imprecision)
            promised.assumption, promised.shallowest = erring.promise, case.shallowest
            promised.deepest = min(case.deepest, erring.promised_within)
            case.shallowest = max(case.shallowest, erring.promised_within + 1)
            found.extend([each for each in (promised, case) if each.shallowest <= each.deepest])
        return found

    def _by_view(self, one: Access, other: Access, relation: int) -> list[AliasCase]:
        """With `p => a(:, j)`, what `p` reaches in different iterations of j is told by `a`."""
        cases = self._by_name(one, other, relation)
        views = [each for each in (one.location, other.location) if each.region.within is not None]
        if not views or one.location.follows or other.location.follows:
            return cases
        first, second = [each.region.within or each for each in (one.location, other.location)]
        depth = min([each.region.address.depth() for each in views])
        if first.region is not second.region or depth == 0:
            return cases
        for case in cases:
            case.shallowest = max(case.shallowest, depth + 1)
        found = match(self._facts.atoms, first, second, False)
        if found is not None:
            cases.append(AliasCase(found.pairs, _VIEW))
            cases[-1].deepest = depth
        return cases

    def _by_name(self, one: Access, other: Access, relation: int) -> list[AliasCase]:
        first, second = one.location, other.location
        if not _shape_matters(one, other) or not _shape_matters(other, one):
            return []
        if first.region is not second.region and self._is_secluded(one, other):
            return []
        if one.footprint.reach or other.footprint.reach:
            return [AliasCase(None, None)]
        if first.region is not second.region:
            return self._overlapping(one, other, relation, ALWAYS)
        cases: list[AliasCase] = []
        facts = self._facts
        found = match(facts.atoms, first, second, facts.routine.conventions.row_major)
        if found is not None:
            born = 0 if first.follows else max(one.born, other.born)
            cases.append(AliasCase(found.pairs, None if found.exact else _PARTS))
            cases[-1].shallowest = max(born, found.moving) + 1
            if found.moving > born:
                message = f"where {pointer_name(one)} points changes within the loop"
                cases.append(AliasCase(None, Imprecision("moving-pointer", message)))
                cases[-1].shallowest, cases[-1].deepest = born + 1, found.moving
        if (first.follows or second.follows) and not self._is_secluded(one, other):
            cases.extend(
                self._overlapping(one, other, relation, pointers_differ_within(first, second))
            )
        return cases

    def _is_secluded(self, one: Access, other: Access) -> bool:
        facts = self._facts
        if not (may_be_secluded(facts, one) or may_be_secluded(facts, other)):
            return False
        if one.nest[:1] != other.nest[:1]:
            return False
        if one.nest[0] not in self._seclusions:
            self._seclusions[one.nest[0]] = Seclusion(facts, one.nest[0])
        return self._seclusions[one.nest[0]].are_apart(one, other)

    def _overlapping(
        self, one: Access, other: Access, relation: int, deepest: int
    ) -> list[AliasCase]:
        first, second = sorted([pointer_name(one), pointer_name(other)])
        names = f"{first} and {second}" if first != second else f"the targets of {first}"
        if first != second and (one.location.follows or other.location.follows):
            names = f"the targets of {names}"
        restricted = one.restricted != other.restricted and one.restricted and other.restricted
        if relation != MAY and restricted:
            return []
        cases = self._by_origin(one, other, relation, names, deepest)
        rows = None
        if cases and _alike(one, other):
            rows = self._facts.match_rows(one.location, other.location)
        if rows is not None and rows.is_by_name:
            return []
        if rows is not None and len(cases) == 1 and not (one.reduction and other.reduction):
            cases[0].subscripts, cases[0].needs_test = rows.pairs, False
        return cases

    def _by_origin(
        self, one: Access, other: Access, relation: int, names: str, deepest: int
    ) -> list[AliasCase]:
        """No promise parts pointers that are derived from one another."""
        kinship = self._facts.derivation().relation(one.location, other.location)
        if relation != MAY and kinship == UNRELATED:
            return self._promised(names, 0, deepest)
        case = _shared(names)
        case.deepest, case.needs_test = deepest, kinship == UNTOLD
        # For buffers that change places, a promise can hold while both pointers stand still.
        moving = max(moves_within(one.location), moves_within(other.location))
        if kinship == EXCHANGED and not self._facts.anything_goes:
            case.deepest = min(moving, deepest)
            return [case, *self._promised(names, moving + 1, deepest)]
        if pointer_name(one) != pointer_name(other) and _take_turns(one, other):
            still = _shared(names)
            still.assumption, still.shallowest = f"{names} do not overlap", moving + 1
            still.deepest, case.deepest = deepest, moving
            return [case, still]
        return [case]

    def _promised(self, names: str, shallowest: int, deepest: int) -> list[AliasCase]:
        if self._facts.assume_no_alias:
            return []
        case = AliasCase(None, Imprecision("may-overlap", f"{names} may overlap", _ALIAS_ADVICE))
        case.assumption = f"{names} do not overlap"
        case.shallowest, case.deepest = shallowest, deepest
        return [case]


def _shared(names: str) -> AliasCase:
    return AliasCase(None, Imprecision("shared-storage", f"{names} may be the same storage"))


def _alike(one: Access, other: Access) -> bool:
    """Whether both go through pointers, to elements of one size."""
    first, second = one.footprint, other.footprint
    if first.origins is None or first.kind is not second.kind or not 0 < first.bits == second.bits:
        return False
    places = (one.location, other.location)
    return all(each.follows or each.region.variable is None for each in places)


def _shape_matters(reader: Access, writer: Access) -> bool:
    """A use of an array's bounds meets only the writes that can change them."""
    if not reader.shape_only:
        return True
    if reader.location.region is writer.location.region:
        return len(writer.location.steps) <= len(reader.location.steps)
    return writer.footprint.reshapes


def _take_turns(one: Access, other: Access) -> bool:
    """Whether each points to one of several buffers. Only the loop's own promise says which."""
    return all(
        not each.follows and len([obj for obj in each.region.objects if obj.kind != LOADED]) > 1
        for each in (one.location, other.location)
    )


def pointer_name(access: Access) -> str:
    """As the access names it, where it does."""
    steps, ref = access.location.pointee().steps, access.ref
    if steps:
        return steps[-1].name
    if ref is not None and isinstance(ref.base, Ref) and ref.base.text:
        return ref.base.text
    return access.location.region.name
