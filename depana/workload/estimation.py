"""Runs the sketches of a program on typical values, from each routine that nothing calls.

A loop's body is run once, with its index halfway, and counted as often as the loop has trips. Both
arms of a test are run, each at half weight. A routine is run again for new arguments or globals,
but only a few times, so the cost is linear in the size of the program.

For `do i = 1, 1000;  do j = 1, i`, the inner loop has 500 trips, which vary.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, prod
from typing import NamedTuple

from depana.driver.products import Plain
from depana.frontends.source.limits import deep_recursion
from depana.workload.amounts import Amount, Memory, Value, applied, either
from depana.workload.headings import Heading
from depana.workload.profile import GREATEST, Footprint, LoopRun, Part, Profile, Region, loops_in
from depana.workload.trips import (
    FEW_TRIPS,
    SHORT_TRIPS,
    USUAL_TRIPS,
    by_body,
    by_lengths,
    count_of,
    runs_over_blocks,
    trips_of,
)

_UNSEEN_CALL = 100
_CALL = 10
_SELDOM = 0.02  # the weight of an arm that is mostly overhead
_NOW_AND_THEN = 0.1  # that a remainder is 0, where the divisor is not known
_DEAD = 0.001  # the weight of an arm that the known values do not take
_WAYS = 5  # to call one routine that are told apart by globals, and again by arguments alone
_DEEPEST_CALL = 100
_SMALL_STEP = 64
_REMAINDERS = ("rem", "modulo")
_AT_EXIT = frozenset(("atexit", "at_quick_exit", "on_exit", "signal", "sigaction"))
_ROUTINE = "("  # starts the value that stands for one
_UNKNOWN: tuple[Value, ...] = (None, None)


class Sketched(NamedTuple):
    file: int
    key: str
    callees: list[str]
    sketch: Plain


class _Outcome(NamedTuple):
    region: Region
    result: Value
    parameters: list[Value]  # as it leaves them


class _Routine:
    def __init__(self, file: int, number: int, sketch: Plain) -> None:
        self.file = file
        self.prefix = f"{number}"  # of its local cells
        self.sketch = sketch
        self.is_active = self.is_recursive = False
        self.outcomes: dict[tuple[object, int], _Outcome] = {}  # by arguments and version

    def name(self, name: str) -> str:
        """One of its sketch, for the whole program."""
        return self.prefix + name if name[0] == "." else name


def estimate(routines: Sequence[Sketched]) -> Profile:
    with deep_recursion():
        return _Program(routines).profile()


class _Program:
    def __init__(self, routines: Sequence[Sketched]) -> None:
        self.memory = Memory()
        self.passed: dict[str, set[str]] = {}
        self._all: list[tuple[_Routine, list[str]]] = []
        self._definitions: dict[tuple[int | None, str], _Routine] = {}
        self._finished: dict[_Routine, None] = {}
        self._depth = 0
        for number, (file, key, callees, sketch) in enumerate(routines):
            routine = _Routine(file, number, sketch)
            self._all.append((routine, callees))
            self._definitions.setdefault((file, key), routine)
            self._definitions.setdefault((None, key), routine)

    def find(self, caller: _Routine, key: str) -> _Routine | None:
        return self._definitions.get((caller.file, key)) or self._definitions.get((None, key))

    def profile(self) -> Profile:
        called = {self.find(r, key) for r, keys in self._all for key in keys + r.sketch["passed"]}
        roots = []
        for routine, _ in sorted(self._all, key=lambda each: each[0] in called):
            if routine not in self._finished:
                self.memory.cells = {}
                self.memory.version += 1
                outcome = self.call(routine, [])
                assert outcome is not None
                roots.append(outcome.region)
        ways = {r: [each.region for each in r.outcomes.values()] for r in reversed(self._finished)}
        recursive = {region for r, regions in ways.items() if r.is_recursive for region in regions}
        bodies = {(r.file, key): ways[r] for (_, key), r in self._definitions.items()}
        users: dict[str, set[int]] = {}
        for routine in ways:
            for key in routine.sketch["globals"]:
                users.setdefault(key, set()).add(routine.file)
        return Profile(
            roots,
            list(ways.values()),
            recursive,
            self.passed,
            bodies,
            users,
            has_directives=any(routine.sketch["has_directives"] for routine in ways),
            has_exit_handlers=any(not _AT_EXIT.isdisjoint(keys) for _, keys in self._all),
        )

    def call(self, routine: _Routine, arguments: list[tuple[Value, ...]]) -> _Outcome | None:
        """An argument is its value, its capacity, then its extents. Recursion is not followed."""
        if routine.is_active or self._depth > _DEEPEST_CALL:
            routine.is_recursive |= routine.is_active
            return None
        outcomes = routine.outcomes
        key: tuple[object, int] = tuple(arguments), self.memory.version
        if key not in outcomes and len(outcomes) >= _WAYS:
            alike = [each for each in outcomes if each[0] == key[0]]
            if alike or len(outcomes) >= 2 * _WAYS:
                key = alike[-1] if alike else ((), -1)
                arguments = arguments if alike else []
        if key not in outcomes:
            routine.is_active, self._depth = True, self._depth + 1
            outcomes[key] = _Activation(self, routine).run(arguments)
            routine.is_active, self._depth = False, self._depth - 1
            self._finished[routine] = None
        return outcomes[key]


class _Activation:
    def __init__(self, program: _Program, routine: _Routine) -> None:
        self._program = program
        self._routine = routine
        self._memory = program.memory
        self._results: dict[int, Value] = {}
        self._counter: Plain = []  # the term for the index of the long loop around a statement

    def run(self, arguments: list[tuple[Value, ...]]) -> _Outcome:
        sketch, memory = self._routine.sketch, self._memory
        names = [self._name(each) for each in sketch["parameters"]]
        for position, name in enumerate(names):
            value, capacity, *extents = (
                arguments[position] if position < len(arguments) else _UNKNOWN
            )
            memory.store(name, value)
            memory.store(f"{name}#all", capacity)
            dimension = 0
            while dimension < len(extents) or f"{name}#{dimension}" in memory.cells:
                extent = extents[dimension] if dimension < len(extents) else None
                memory.store(f"{name}#{dimension}", extent)
                dimension += 1
        region = self._block(sketch["body"])
        region.stack += sketch["frame"]
        region.picks_records, region.globals = sketch["picks_records"], sketch["globals"]
        region.is_sure = region.is_sure and not sketch["jumps"]
        result = self._load(sketch["result"])
        if isinstance(result, Amount):  # of its last RETURN, which need not be the one taken
            result = result._replace(guessed=True)
        return _Outcome(region, result, [memory.cells.get(name) for name in names])

    # Values

    def _name(self, name: str) -> str:
        return self._routine.name(name)

    def _array(self, cell: Plain) -> str:
        name = self._name(cell[0])
        target = self._memory.cells.get(name) if cell[1] else None
        return target if isinstance(target, str) else f"{name}*" if cell[1] else name

    def _element(self, cell: Plain) -> tuple[str, bool]:
        """Its name, and whether that stands for many cells."""
        name = self._array(cell)
        if len(cell) == 2 or name.endswith("&"):
            return name.removesuffix("&"), name[0] == "%"
        subscript = self._value(cell[2])
        if isinstance(subscript, Amount) and subscript.is_exact:
            return f"{name}[{subscript.number}]", name[0] == "%"
        return f"{name}[]", True

    def _load(self, cell: Plain) -> Value:
        name, is_many = self._element(cell)
        cells = self._memory.cells
        if name not in cells and name.endswith("]"):
            name, is_many = f"{name.rpartition('[')[0]}[]", True
        value = cells.get(name)
        if not is_many or not isinstance(value, Amount):
            return value
        return None if value.varies and name.endswith("]") else value._replace(guessed=True)

    def _store(self, cell: Plain, value: Value) -> None:
        name, is_many = self._element(cell)
        (self._memory.add if is_many else self._memory.store)(name, value)

    def _value(self, term: Plain) -> Value:
        if term is None or isinstance(term, int):
            return None if term is None else Amount(term)
        if term[0] == "load":
            return self._load(term[1])
        if term[0] == "address":  # that of a scalar ends in "&"
            is_scalar = len(term[1]) == 2 and not term[1][1]
            return self._array(term[1]) + ("&" if is_scalar else "")
        if term[0] == "routine":
            return _ROUTINE + str(term[1])
        if term[0] == "result":
            return self._results.get(term[1])
        return applied(term[0], [self._value(each) for each in term[1:]])

    # Statements

    def _block(self, block: list[Plain]) -> Region:
        region = Region()
        for kind, *rest in block:
            if kind == "work":
                self._work(region, *rest)
            elif kind == "overhead":
                region.add(Region(rest[0], rest[0], overhead=rest[0]), 1)
            elif kind == "set":
                self._store(rest[0], self._value(rest[1]))
            elif kind == "call":
                self._call(region, *rest)
            elif kind == "if":
                self._choice(region, *rest)
            else:
                self._loop(region, Heading._make(rest[0]), rest[1])
        return region

    def _work(self, region: Region, cost: int, *extents: Plain) -> None:
        work, most, is_exact = float(cost), float(cost), True
        for extent in map(self._value, extents):
            is_known = isinstance(extent, Amount) and not extent.guessed
            size = max(extent.number, 1) if isinstance(extent, Amount) else SHORT_TRIPS
            work, most = work * size, most * size if is_known else inf
            is_exact = is_exact and isinstance(extent, Amount) and extent.is_exact
        work = min(work, GREATEST)
        region.add(Region(work, most, is_exact, shapeless=work if most == inf else 0.0), 1)

    def _call(self, region: Region, number: int, target: Plain, given: Plain, *site: Plain) -> None:
        indexed, shared, line = site
        arguments = [
            (self._value(term), self._value(capacity), *map(self._value, shape))
            for term, _, shape, _, capacity in given
        ]
        key, callee, times = self._value(target), None, 1.0
        if isinstance(key, str):
            callee = self._program.find(self._routine, key.removeprefix(_ROUTINE))
        if callee is not None:
            self._note_arrays(callee, given)
            shapes = [each[2:] for each in arguments if each[2:] and callee.sketch["is_elemental"]]
            for extent in shapes[0] if shapes else ():
                times *= max(extent.number, 1) if isinstance(extent, Amount) else USUAL_TRIPS
            times, indexed = min(times, GREATEST), indexed or bool(shapes)
        outcome = self._program.call(callee, arguments) if callee else None
        self._results[number] = outcome.result if outcome else None
        for position, (term, cell, *_) in enumerate(given):
            before = arguments[position][0]
            if outcome is None and isinstance(before, str) and term[0] == "address":
                self._store(term[1], None)
            elif cell is not None and outcome is None:
                self._store(cell, either(before, None))
            elif cell is not None and outcome and position < len(outcome.parameters):
                after = outcome.parameters[position]
                if after != before:
                    self._store(cell, after if after is not None else either(before, None))
        if outcome is not None:
            region.add(outcome.region, times)
            region.add(Region(_CALL, _CALL if times == 1 else inf, is_exact=times == 1), times)
            region.parts.append(Part(outcome.region, times, indexed, shared, line))
        elif callee is not None:
            cost = _UNSEEN_CALL * USUAL_TRIPS
            region.add(Region(cost, inf, is_exact=False, erratic=cost), 1)
        else:
            region.add(Region(_UNSEEN_CALL, _UNSEEN_CALL), 1)

    def _note_arrays(self, callee: _Routine, given: Plain) -> None:
        for parameter, (*_, array, _) in zip(callee.sketch["parameters"], given, strict=False):
            if array is not None:
                self._program.passed.setdefault(callee.name(parameter), set()).add(
                    self._name(array)
                )

    def _chance(self, term: Plain) -> float:
        """That a test holds. Few values of an index are equal to something, or divide by it."""
        if not isinstance(term, list) or term[0] not in ("==", "!=", "not"):
            return 0.5
        chance, sides = 0.5, term[1:]
        remainders = [each for each in sides if isinstance(each, list) and each[0] in _REMAINDERS]
        if remainders:
            divisor = self._value(remainders[0][2])
            chance = 1 / max(divisor.number, 2) if isinstance(divisor, Amount) else _NOW_AND_THEN
        elif term[0] == "not":
            return 1 - self._chance(term[1])
        elif any(each == self._counter for each in sides):
            chance = _SELDOM
        return 1 - chance if term[0] == "!=" else chance

    def _choice(self, region: Region, term: Plain, on_data: bool, *arms: list[Plain]) -> None:
        memory, test = self._memory, self._value(term)
        taken = int(not test.number) if isinstance(test, Amount) and test.is_exact else None
        changes, chance = [], self._chance(term)
        for position, arm in enumerate(arms):
            memory.begin_trial()
            inner = self._block(arm)
            changes.append(memory.undo_trial())
            weight = (chance, 1 - chance)[position] if taken is None else float(position == taken)
            if taken is None and 2 * inner.overhead > inner.work:
                weight = min(weight, _SELDOM)
            if not weight:
                weight = _DEAD
                inner.most, inner.is_exact = inner.work * weight, True
            elif on_data and inner.parts:
                inner.erratic = inner.work
            inner.is_sure = not inner.parts or (inner.is_sure and taken is not None)
            region.add(inner, weight)
            region.parts += [part._replace(times=part.times * weight) for part in inner.parts]
        for name in changes[taken] if taken is not None else {**changes[0], **changes[1]}:
            one, other = (each.get(name, memory.cells.get(name)) for each in changes)
            memory.store(name, either(one, other) if taken is None else (one, other)[taken])

    def _loop(self, region: Region, heading: Heading, block: list[Plain]) -> None:
        first = self._value(heading.first)
        for name in heading.assigned:
            self._memory.store(self._name(name), None)
        last, step = self._value(heading.last), self._value(heading.step)
        count = count_of(first, last, step) or by_lengths(heading, self._value)
        capacities = [
            each for each in map(self._value, heading.capacities) if isinstance(each, Amount)
        ]
        bounds = [each.number for each in capacities if count is None or count.guessed]
        trips, most = trips_of(heading, count, min([heading.extent or inf, *bounds]))
        if heading.counter is not None:
            start = first if isinstance(first, Amount) else Amount(0, guessed=True)
            stride = step.number if isinstance(step, Amount) else 1
            middle = start.number + stride * (int(trips) // 2)
            index = Amount(middle, trips > 1, start.guessed or count is None or count.guessed)
            self._memory.store(self._name(heading.counter), index)
        body = self._repeated(heading, block, trips)
        if heading.counter is not None:
            self._memory.store(self._name(heading.counter), None)
        is_over_blocks = (count is None or count.guessed) and runs_over_blocks(heading, body)
        if count is None:
            trips = (
                min(trips, FEW_TRIPS)
                if is_over_blocks
                else by_body(heading, body, self._value) or trips
            )
        is_exact = count is not None and count.is_exact and not heading.ends_early
        work = min((body.work + 1) * trips, GREATEST)
        loop = LoopRun(
            work=work,
            most=(body.most + 1) * max(most, trips),
            is_exact=is_exact and body.is_exact,
            is_sure=body.is_sure and not heading.ends_early,
            erratic=work if heading.ends_early else body.erratic * trips,
            varying=work if count is not None and count.varies else body.varying * trips,
            overhead=body.overhead * trips,
            shapeless=body.shapeless * trips,
            stack=body.stack + heading.frame,
            parts=[part._replace(times=part.times * trips) for part in body.parts],
            key=(self._routine.file, heading.line, heading.ordinal),
            heading=heading,
            trips=trips,
            has_exact_trips=is_exact,
            has_bounded_trips=most < inf,
            is_over_blocks=is_over_blocks,
            copies=self._copies(heading, body),
            footprints=self._footprints(heading, trips, body),
        )
        region.add(loop, 1)
        region.stack = max(region.stack, body.stack)
        region.parts.append(Part(loop, 1, heading.indexed, False, heading.line))

    def _repeated(self, heading: Heading, block: list[Plain], trips: float) -> Region:
        """Runs the body once. A count that a callee raises a little is raised in each iteration."""
        memory, outer = self._memory, self._counter
        if heading.counter is not None and trips * _SELDOM >= 1:
            self._counter = ["load", [heading.counter, False]]
        memory.begin_trial()
        body = self._block(block)
        for name, before in memory.keep_trial().items():
            after = memory.cells[name]
            if isinstance(before, Amount) and isinstance(after, Amount) and trips > 1:
                step = after.number - before.number
                if 0 < step <= _SMALL_STEP:
                    memory.store(name, Amount(before.number + step * int(trips), guessed=True))
        self._counter = outer
        return body

    def _copies(self, heading: Heading, body: Region) -> dict[str, int]:
        sizes = {name: self._value(term) for name, term in heading.copies.items()}
        found = {name: size.number for name, size in sizes.items() if isinstance(size, Amount)}
        known = {each.heading.site: each.trips for each in loops_in(body) if each.has_exact_trips}
        for name, size, sites, _ in heading.sections:
            found[name] = int(size * prod(known.get((line, k), 0) for line, k in sites))
        return found

    def _footprints(self, heading: Heading, trips: float, body: Region) -> dict[str, Footprint]:
        inner = {each.heading.site: each.trips for each in loops_in(body)}
        found: dict[str, Footprint] = {}
        for array, size, sites, is_written in heading.elements:
            total = size * trips * prod(inner.get((line, k), 1) for line, k in sites)
            used, written = found.get(array, Footprint())
            found[array] = Footprint(used + total, written + total * is_written)
        return {self._name(array): each for array, each in found.items()}
