"""Whether all that a read can see was written earlier in the same iteration.

    do i = 1, n;  w(i) = ...        ! W
    do k = 1, n;  ... w(n + 1 - k)  ! R

For each write, an instance is proposed from the subscripts: W at i = n + 1 - k. That instance runs
where its guard holds, here 1 <= n + 1 - k <= n. The read is *covered* if its own guard and the
failure of every proposal cannot hold together. Otherwise they are its *exposure*: a condition that
holds wherever it sees an older value, and perhaps elsewhere.
"""

from __future__ import annotations

from typing import Final

from depana.frontends.flow.facts import Access, LoopFacts
from depana.frontends.flow.guards import Guard, common_ancestor
from depana.frontends.flow.loops.instances import Pairs, Proposal, covering, same_cell, touching
from depana.frontends.flow.loops.retesting import Loads
from depana.frontends.flow.loops.rolling import rolled_up
from depana.frontends.flow.memory.locations import FLAT, INDEX, MEMBER, Location, Step
from depana.frontends.ir import Storage
from depana.frontends.records import mypyc_attr
from depana.frontends.symbolic.atoms import Atoms
from depana.frontends.symbolic.formula import FALSE, TRUE, Formula, all_of, at_most, equal
from depana.frontends.symbolic.knowledge import Knowledge
from depana.frontends.symbolic.linear import Key
from depana.frontends.symbolic.proving import refutes
from depana.frontends.symbolic.substitution import Substitution

MAX_WRITES: Final = 160
MAX_UNJOINED: Final = 3
MAX_FAILURES: Final = 48
MAX_KNOWN: Final = 60
MAX_REMEMBERED: Final = 5000


class Instances:
    """The instances of a routine's writes, by the cell that they were sought for.

    Each loop of a nest asks about the same reads, and many reads are of one cell.
    """

    def __init__(self) -> None:
        self.covers: dict[Key, Formula] = {}
        self.touches: dict[Key, tuple[Substitution, list[Formula] | None]] = {}

    def limit(self) -> None:
        if len(self.covers) + len(self.touches) > MAX_REMEMBERED:
            self.covers, self.touches = {}, {}


@mypyc_attr(acyclic=True)
class CellUse:
    """Cells that are needed at a point: by a read, or by whatever follows a loop or a routine."""

    def __init__(self, location: Location, guard: Guard, nest: list[LoopFacts], order: int) -> None:
        self.location = location
        self.guard = guard
        self.nest = nest
        self.order = order
        self.step = -1
        self.masks: list[Formula] = []
        self.loads: Loads | None = None  # with these, more of the tests on data are seen to agree
        self.instances: Instances | None = None


def use_by(read: Access, loads: Loads | None = None, instances: Instances | None = None) -> CellUse:
    use = CellUse(read.location, read.guard, read.nest, read.order)
    use.step, use.loads, use.instances = read.step, loads, instances
    use.masks = [each for each in (read.mask, read.element_mask) if each is not None]
    return use


def shared_depth(one: list[LoopFacts], other: list[LoopFacts]) -> int:
    depth = 0
    while depth < len(one) and depth < len(other) and one[depth] is other[depth]:
        depth += 1
    return depth


@mypyc_attr(acyclic=True)
class Exposure:
    """The use's guard is `known`, and all `failures` hold, wherever no write has covered it."""

    def __init__(
        self, atoms: Atoms, use: CellUse, known: list[Formula], failures: list[Formula]
    ) -> None:
        self.atoms = atoms
        self.use = use
        self.known = known
        self.failures = failures

    def meeting(self, write: Access, kept: int, apart_in: LoopFacts | None) -> list[Formula] | None:
        """What else holds where an instance of the write sets the exposed cell; None if none does.

        The instance is in the use's iteration of `kept` loops, and in another one of `apart_in`.
        """
        touches = {} if self.use.instances is None else self.use.instances.touches
        key = (write, kept, self.use.location.key())
        found = touches.get(key)
        if found is None:
            instance = Substitution(self.atoms, kept)
            found = touches[key] = (instance, touching(instance, write, self.use.location))
        instance, claims = found
        if claims is None:
            return None
        if apart_in is not None:
            claims = [
                *claims,
                equal(instance.atom(apart_in.index), apart_in.index.value).negation(),
            ]
        return self._left_of(claims)

    def _left_of(self, claims: list[Formula]) -> list[Formula] | None:
        left = Knowledge(self.known).undecided(claims + self.failures)
        return None if left is None or (left and refutes(self.known[-MAX_KNOWN:], left)) else left

    def meets(self, writes: list[Access], kept: int, apart_in: LoopFacts | None) -> bool:
        tried: dict[Key, set[Guard]] = {}
        apart: set[Key] = set()
        for write in reversed(writes):
            cell = write.location.key()
            guards = tried.setdefault(cell, set())
            if cell in apart or write.guard in guards:
                continue
            guards.add(write.guard)
            # A cell that is written under many tests may well be apart under none.
            if len(guards) == 2 and write.location.steps and self._is_apart(write, kept):
                apart.add(cell)
            elif self.meeting(write, kept, apart_in) is not None:
                return True
        return False

    def _is_apart(self, write: Access, kept: int) -> bool:
        if any(value.depth() > kept for value in write.location.values()):
            return False
        claims = same_cell(Substitution(self.atoms, kept), write, self.use.location)
        return claims is None or self._left_of(claims) is None


def is_covered(atoms: Atoms, use: CellUse, writes: list[Access], floor: int) -> bool:
    """`writes` are of the use's region; they count within one iteration of `floor` loops."""
    return exposure_of(atoms, use, writes, floor) is None


def exposure_of(atoms: Atoms, use: CellUse, writes: list[Access], floor: int) -> Exposure | None:
    """None if the use is covered."""
    if _is_flat(use.location) and not any(_is_flat(write.location) for write in writes):
        use = _anywhere_in_array(atoms, use)
    earlier: list[tuple[Access, Pairs]] = []
    later: list[tuple[Access, Pairs]] = []
    for write in reversed(sure_writes(writes) + _under_masks(writes, use)):
        pairs = _subscript_pairs(write.location, use.location)
        if pairs is None:
            continue
        if _precedes(write, use):
            if use.guard.extends(write.guard) and all(one.same(other) for one, other in pairs):
                return None
            earlier.append((write, pairs))
        if shared_depth(write.nest, use.nest) > floor and (write.mask is None or write.completes):
            later.append((write, pairs))
    known = use.guard.since(None) + declared_bounds(use.location)
    known += use.masks
    if not earlier and not later:
        return Exposure(atoms, use, known, [])
    knowledge, failures = Knowledge(known), list[Formula]()
    earlier = _joined(earlier) if len(earlier) > MAX_UNJOINED else earlier
    earlier, within = rolled_up(earlier)
    instances = use.instances or Instances()
    instances.limit()
    covers, cell = instances.covers, use.location.key()
    around = use.nest[-1] if use.location.steps and use.nest else None
    for write, pairs in earlier[:MAX_WRITES]:
        common, kept = common_ancestor(write.guard, use.guard), shared_depth(write.nest, use.nest)
        loads = use.loads if len(write.nest) > kept else None
        order = None if loads is None else use.order
        key: Key = (write, cell, around, common, kept, order, len(pairs))
        cover = covers.get(key)
        if cover is None:
            guards, proposal = write.guard.since(common), Proposal(atoms, kept, write.nest)
            proposal.choose_indexes(pairs, guards, use.nest)
            if loads is not None:
                loads.identify(proposal, write, use.guard, use.order)
            cover = covers[key] = covering(proposal, write, pairs, guards, None)
        cover = knowledge.simplified(all_of([cover, within[write]]) if write in within else cover)
        if cover is TRUE:
            return None
        if cover is not FALSE:
            failures.append(cover.negation())
    for write, pairs in later[:MAX_WRITES]:
        for loop in write.nest[floor : shared_depth(write.nest, use.nest)]:
            key = (write, cell, around, loop)
            cover = covers.get(key)
            if cover is None:
                proposal = Proposal(atoms, loop.depth - 1, write.nest)
                guards = write.guard.since(loop.entry)
                proposal.choose_indexes(pairs, guards, use.nest)
                cover = covers[key] = covering(proposal, write, pairs, guards, loop)
            if cover is not FALSE:
                failures.append(cover.negation())
    left = knowledge.undecided(failures)
    if left is None or (left and refutes(known[-MAX_KNOWN:], left[:MAX_FAILURES])):
        return None
    return Exposure(atoms, use, known, left[:MAX_FAILURES])


def _joined(writes: list[tuple[Access, Pairs]]) -> list[tuple[Access, Pairs]]:
    """Writes of the same cells on both sides of a test become one, before the test."""
    waiting: dict[Key, int] = {}
    found: dict[int, tuple[Access, Pairs]] = {}
    for position, (write, pairs) in enumerate(writes):
        guard, cells = write.guard, (write.location.key(), id(write.nest))
        while write.mask is None and guard.previous is not None and not guard.is_domain:
            other = waiting.pop((cells, guard.previous, guard.formula.negation().key()), None)
            if other is None:
                waiting[cells, guard.previous, guard.formula.key()] = position
                break
            del found[other]
            guard = guard.previous
        found[position] = (write if guard is write.guard else write.under(guard), pairs)
    return list(found.values())


def sure_writes(writes: list[Access]) -> list[Access]:
    """Those that leave all of their cells set."""
    found: list[Access] = []
    for write in writes:
        if write.imprecision is None or write.completes:
            found.append(write)
        if write.kills:
            found.extend(write.kills)
    return found


def _is_flat(location: Location) -> bool:
    return bool(location.steps) and location.steps[0].kind == FLAT


def _anywhere_in_array(atoms: Atoms, use: CellUse) -> CellUse:
    """An offset does not compare with subscripts, so it stands for each of them."""
    region, (flat, *rest) = use.location.region, use.location.steps
    if region.variable is None or len(flat.axes) != len(region.variable.dimensions):
        return use
    cells = Step(INDEX, "", [atoms.leaf(len(use.nest) + 1).value for _ in flat.axes], flat.axes)
    wider = CellUse(Location(region, [cells, *rest]), use.guard, use.nest, use.order)
    wider.step = use.step
    return wider


def _under_masks(writes: list[Access], use: CellUse) -> list[Access]:
    """Masked writes as sure ones, with their masks as guards."""
    found: list[Access] = []
    for write in writes:
        if write.element_mask is not None:
            found.append(write.under(write.guard.with_fact(write.element_mask)))
        # A mask on a whole section tells of the use's element only if that has the same section.
        if write.mask is None or len(write.location.steps) != len(use.location.steps):
            continue
        aligned = [write.mask]
        for step, other in zip(write.location.steps, use.location.steps, strict=True):
            for k in step.strides.keys() | other.strides.keys():
                mine, theirs = step.strides.get(k), other.strides.get(k)
                if mine is None or theirs is None or mine.step != theirs.step or not mine.step:
                    aligned.append(FALSE)
                else:
                    aligned.append(equal(mine.first, theirs.first))
        steady = all(each.depth <= shared_depth(write.nest, use.nest) for each in aligned[1:])
        if FALSE not in aligned and steady:
            found.append(write.under(write.guard.with_fact(all_of(aligned))))
            found[-1].mask = write.mask
    return found


def _precedes(write: Access, use: CellUse) -> bool:
    same_statement = write.step == use.step and not write.counts
    return write.order < use.order and not same_statement


def _subscript_pairs(written: Location, used: Location) -> Pairs | None:
    """The subscripts that must agree for the write to hold the use; None if it cannot."""
    if len(written.steps) > len(used.steps):
        return None
    for position, step in enumerate(written.steps):
        other = used.steps[position]
        if step.kind != other.kind or step.name != other.name or step.kind > MEMBER:
            return None
        if len(step.values) != len(other.values):
            return None
    pairs: Pairs = []
    for position, step in enumerate(written.steps):
        for dimension, value in enumerate(step.values):
            pairs.append((value, used.steps[position].values[dimension]))
    return pairs


def declared_bounds(location: Location) -> list[Formula]:
    """That the subscripts of a variable stay inside it. An argument's last extent is no bound."""
    variable = location.region.variable
    if variable is None or not location.steps or location.steps[0].kind != INDEX:
        return []
    step, facts = location.steps[0], []
    open_ended = variable.storage is Storage.REFERENCE or variable.overlay is not None
    for dimension, axis in enumerate(step.axes[: len(step.values)]):
        facts.append(at_most(axis.low, step.values[dimension]))
        high, is_last = axis.high(), dimension == len(step.axes) - 1
        if high is not None and not (is_last and open_ended and not variable.assumed_shape):
            facts.append(at_most(step.values[dimension], high))
    return facts
