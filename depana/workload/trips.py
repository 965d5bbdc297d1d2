"""How many trips a loop has: from its bounds if they are known, or else from its look."""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt

from depana.driver.products import Plain
from depana.workload.amounts import Amount, Value
from depana.workload.headings import Heading
from depana.workload.profile import LoopRun, Region

USUAL_TRIPS = 128  # where nothing tells
SHORT_TRIPS = 24  # of a search, or of a row of a sparse matrix
FEW_TRIPS = 4  # over blocks, or over the lines of a file of settings
_HEAVY_BODY = 20_000

Evaluator = Callable[[Plain], Value]  # gives a term's value


def by_lengths(heading: Heading, value: Evaluator) -> Amount | None:
    """A loop whose bounds are not known probably runs along all of its shortest array, or
    along one side of a square one that is kept in a single dimension."""
    if _reads_array(heading.first) or _reads_array(heading.last):
        return None
    lengths = _shortest(heading.lengths, value)
    if lengths is None and heading.extent is None and (area := _shortest(heading.widths, value)):
        lengths = isqrt(area) if heading.indexed else area
    return None if lengths is None else Amount(lengths, guessed=True)


def _shortest(terms: list[Plain], value: Evaluator) -> int | None:
    numbers = [each.number for each in map(value, terms) if isinstance(each, Amount)]
    return min((each for each in numbers if each > 1), default=None)


def by_body(heading: Heading, body: Region, value: Evaluator) -> float:
    """The trips that its body suggests, or 0: a heavy WHILE loop steps through time, and one
    that counts fills the rows of its inner loops' flattened arrays."""
    if heading.counter is None and 2 * body.overhead > body.work:
        return FEW_TRIPS
    if heading.counter is None or heading.extent:
        is_heavy = not (heading.counter or heading.indexed) and body.work > _HEAVY_BODY
        return USUAL_TRIPS if is_heavy else 0
    inner = [part.region for part in body.parts if isinstance(part.region, LoopRun)]
    areas = [(_shortest(each.heading.widths, value), each) for each in inner]
    rows = [area / each.trips for area, each in areas if area and each.heading.indexed]
    return max(1.0, min(rows)) if rows else 0.0


def runs_over_blocks(heading: Heading, body: Region) -> bool:
    callees = [part.region for part in body.parts if part.indexed]
    picks_records = heading.picks_records or any(each.picks_records for each in callees)
    return picks_records and body.work > _HEAVY_BODY


def count_of(first: Value, last: Value, step: Value) -> Amount | None:
    if not isinstance(first, Amount) or not isinstance(last, Amount):
        return None
    stride = step if isinstance(step, Amount) and step.number else Amount(1, guessed=True)
    number = (last.number - first.number) // stride.number + 1
    ends = (first, last, stride)
    count = Amount(max(number, 1), any(e.varies for e in ends), any(e.guessed for e in ends))
    return None if count.guessed and number <= 1 else count


def trips_of(heading: Heading, count: Amount | None, most: float) -> tuple[float, float]:
    """How many a loop usually has, and how many it can have. `most` is what its arrays allow."""
    if count is not None:
        trips = min(count.number, most)
        if heading.ends_early:
            return max(min(trips, SHORT_TRIPS), trips**0.75), most if count.guessed else trips
        return trips, most if count.guessed else min(most, trips * (1 + count.varies))
    if heading.counter is None:  # no guard could tell how long it is
        return SHORT_TRIPS, SHORT_TRIPS
    if heading.indexed and (_reads_array(heading.first) or _reads_array(heading.last)):
        return min(most, SHORT_TRIPS), most
    # An array that is much longer than usual was made so for a reason.
    return min(most, max(USUAL_TRIPS, (heading.extent or 0) / 4)), most


def _reads_array(term: Plain) -> bool:
    """Whether it reads an element whose subscript is no constant."""
    if not isinstance(term, list):
        return False
    if term[0] == "load":
        return len(term[1]) > 2 and not isinstance(term[1][2], int)
    return any(map(_reads_array, term[1:]))
