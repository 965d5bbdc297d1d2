"""What a call does, as plain data: the callee's summary, or the worst case for an unseen one.

An *input* is a parameter, by its position, or a global. An *effect* is a read or write that a
caller can see, over a *regular section* whose bounds are polynomials in *symbols*: the inputs,
and what else a caller can work out. `v(1:n) = 0` in `clear(v, n)` is a write of input 0, from
offset 0 to input 1 less one.

Invariant: a summary holds no atom, so it means the same in any caller and in any process.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import field
from typing import Final

from depana.frontends.flow.memory.aliasing import GLOBALS, POINTEES, Footprint
from depana.frontends.flow.memory.locations import FOLLOW
from depana.frontends.ir import (
    LEFT_OUT,
    UNKNOWN,
    Argument,
    Call,
    Constant,
    Expr,
    Intent,
    Kind,
    Member,
    Type,
    Variable,
)
from depana.frontends.records import dataclass, mypyc_attr, replace

ASSOCIATED: Final = "associated logical0"  # the operator of that question's atom
UNSEEN: Final = ("unseen-call", "opaque")  # the codes of obstacles that stand for missing code

# A value on entry to the callee: a parameter's, by position, or a global's.
Input = int | Variable


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Load:
    """What one cell holds on entry: `g%first`, `a->n`, `range(2)`. The effect is its read.

    If that is `shape_only`, it is whether the component is allocated.
    """

    effect: Effect
    text: str = field(compare=False)


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Extent:
    """The size of an assumed-shape parameter in one dimension, counted from 0."""

    position: int
    dimension: int


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Presence:
    """1 if an optional parameter is given, else 0."""

    position: int


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Computed:
    """An atom's operator on values that a caller knows: `min(m, n)`, or a choice by `test`."""

    operator: str
    operands: tuple[Bound, ...]
    test: Test | None
    size: int  # how many symbols it is made of
    text: str = field(compare=False)


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Outcome:
    """The integer that the call leaves in a parameter; with no position, its result."""

    position: int | None


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Element:
    """Each number in a range, in a kill that holds of one element at a time."""

    low: Bound
    high: Bound
    dimension: int


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Letter:
    """In a sample: the code of a character parameter's first letter, as a capital."""

    position: int


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Tie:
    """In a sample: 1 if a real parameter is given that constant, else 0."""

    position: int
    number: int


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Datum:
    """In a sample: a small integer that the callee's data decide."""

    number: int


Symbol = Input | Load | Extent | Presence | Computed | Outcome | Element | Letter | Tie | Datum
# A sum of coefficients times products of symbols. None: not known.
Bound = tuple[tuple[int, tuple[Symbol, ...]], ...] | None


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Test:
    """A formula on inputs: a comparison of `value` with 0, or all or any of `parts`."""

    kind: int
    value: Bound
    parts: tuple[Test, ...]


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class RegularSection:
    """A range of subscripts in each dimension, or one range of offsets if `flat`.

    Those of a parameter itself count from 0, whatever bounds the callee declares. One with a
    `stride` has one dimension, and holds that input's multiples by the numbers in its range.
    """

    lows: tuple[Bound, ...]
    highs: tuple[Bound, ...]
    extents: tuple[Bound, ...]
    flat: bool = False
    complete: tuple[int, ...] = ()  # the dimensions in which it is all of an assumed-shape array
    stride: Input | None = None


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Component:
    """A step that has no subscripts: of `kind` MEMBER, OVERLAID or FOLLOW."""

    name: str
    kind: int
    member: Member | None = field(default=None, compare=False)  # in a `Load`


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Effect:
    """A read or write of `target`, or of what it points to, or else of all within `reach`."""

    write: bool
    target: Input | None
    pointee: bool = False
    steps: tuple[RegularSection | Component, ...] = ()
    element: Type = UNKNOWN
    reach: int = 0
    certain: bool = False  # every call accesses all of it
    fresh: bool = False  # a read of what the callee has written before
    shape_only: bool = False
    when: tuple[Test, ...] = ()  # it takes place only if all of these hold
    bytewise: bool = False  # it may go on past the member that its pointer points into
    promise: str = ""  # it lies on an error path, which this promise rules out
    reduction: str = ""  # the operator, if it is a side of an update such as `s = s + x`


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Sample:
    """An element of an array parameter that is touched on generic data, if `when` holds."""

    write: bool
    target: int
    offset: Bound
    when: tuple[Test, ...]


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class CalleeObstacle:
    """Input, output, a STOP, or something unseen, in a callee or in what it calls."""

    code: str
    message: str
    advice: str | None
    within: str
    certain: bool
    when: tuple[Test, ...] = ()
    promise: str = ""  # as an effect may have
    missing: str = ""  # as an imprecision may have


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class ErrorPath:
    """One of those that a promise rules out. It is taken only if all of `when` hold."""

    promise: str
    when: tuple[Test, ...]


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class SummaryValue:
    """An integer: one polynomial in the inputs, or the two of which it is the `extreme`."""

    parts: tuple[Bound, ...]
    extreme: str = "min"


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Transfer:
    """A copy of pointers from one path to another: see `derivation.transfers`."""

    target: tuple[str, ...]
    source: tuple[str, ...]
    exchange: bool = False  # it is one of those that make pointers change places


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Summary:
    """`parameters` is None for a callee whose source was not given."""

    parameters: tuple[Variable, ...] | None
    effects: tuple[Effect, ...] = ()
    obstacles: tuple[CalleeObstacle, ...] = ()
    result: SummaryValue | None = None  # a function's
    outputs: tuple[tuple[int, SummaryValue], ...] = ()  # what it leaves in parameters, by position
    transfers: tuple[Transfer, ...] = ()
    # Cells that are surely set on return, wherever `when` holds. Each lies within the effects.
    kills: tuple[Effect, ...] = ()
    accessor: Expr | None = None  # the pointer that it returns, if it does nothing else
    allocates: bool = False  # it returns new storage, to which it keeps no pointer
    # Accesses that some data lead to, wherever `when` holds. Each lies within the effects too.
    occurring: tuple[Effect, ...] = ()
    folds: tuple[tuple[int, str], ...] = ()  # a function's result is a parameter `op` the others
    error_paths: tuple[ErrorPath, ...] = ()  # a promise that none of them has may always fail
    shown: tuple[Test, ...] = ()  # what held on entry, if the call is valid and returns
    samples: tuple[Sample, ...] = ()
    sampled: tuple[Symbol, ...] = ()  # the symbols in them that a call gives values
    accepts: tuple[str, ...] | None = None  # the letters for which a function of them is true
    compares: int = 0  # with what it may compare an argument's address: see `loops.originals`


Summaries = Callable[[str], Summary | None]
_ELEMENTS: Final[dict[Kind, dict[int, Type]]] = {kind: {} for kind in Kind}


def element_of(footprint: Footprint) -> Type:
    """One object for each, since effects are hashed, compared and packed by the thousand."""
    by_bits = _ELEMENTS[footprint.kind]
    element = by_bits.get(footprint.bits)
    if element is None:
        element = by_bits[footprint.bits] = Type(footprint.kind, footprint.bits)
    return element


def is_behind_pointer(effect: Effect) -> bool:
    """Whether it follows a pointer that is stored in its target, as `v->data[i]` does."""
    return any(isinstance(step, Component) and step.kind == FOLLOW for step in effect.steps)


def without_steps(effect: Effect) -> Effect:
    """An effect that holds it and needs no subscripts."""
    if is_behind_pointer(effect):
        element, promise = effect.element, effect.promise
        return Effect(effect.write, None, element=element, reach=POINTEES, promise=promise)
    if not (effect.steps or effect.certain or effect.shape_only or effect.reduction):
        return effect
    return replace(effect, steps=(), certain=False, shape_only=False, reduction="")


def any_number_of(summary: Summary) -> Summary:
    """Of calls in a row, each of which may change what the next is given, or of none."""
    if not summary.obstacles and not any(effect.write for effect in summary.effects):
        return summary
    effects = tuple([replace(without_steps(each), when=()) for each in summary.effects])
    obstacles = tuple([replace(each, certain=False, when=()) for each in summary.obstacles])
    transfers, compares = summary.transfers, summary.compares
    return Summary(summary.parameters, effects, obstacles, transfers=transfers, compares=compares)


def arguments_by_position(call: Call, summary: Summary) -> list[Argument | None] | None:
    """The argument for each parameter; None if the call does not fit them."""
    if summary.parameters is None:
        return list(call.arguments)
    names = [parameter.name for parameter in summary.parameters]
    bound: list[Argument | None] = [None] * len(names)
    for position, argument in enumerate(call.arguments):
        if argument.keyword:
            if argument.keyword not in names:
                return None
            position = names.index(argument.keyword)
        if position >= len(names):
            return None
        value = argument.value
        bound[position] = None if isinstance(value, Constant) and value == LEFT_OUT else argument
    return bound


def summary_of(call: Call, summaries: Summaries) -> Summary:
    summary = summaries(call.callee) if call.callee else None
    if summary is not None and arguments_by_position(call, summary) is not None:
        return summary
    return _worst_case(call, fits=summary is None)


def _worst_case(call: Call, fits: bool) -> Summary:
    effects = [Effect(False, None, reach=GLOBALS)]
    for position, argument in enumerate(call.arguments):
        element = argument.value.type
        if argument.shared:
            if argument.intent is not Intent.OUT:
                effects.append(Effect(False, position))
            if argument.intent is not Intent.IN:
                effects.append(Effect(True, position, certain=argument.intent is Intent.OUT))
        if element.kind is Kind.POINTER:
            effects.append(Effect(False, position, pointee=True))
            effects.append(Effect(True, position, pointee=True))
        if call.pure and argument.shared and argument.intent is not Intent.IN:
            effects.extend(_through_components(element))
    if call.pure:
        return Summary(None, tuple(effects))
    effects.append(Effect(True, None, reach=GLOBALS))
    advice = None
    if not fits:
        message = f"the call of {call.name} does not fit its parameters"
    elif call.callee:
        message = f"the source of {call.name} was not given"
        advice = f"add the file that defines {call.name}"
    else:
        message = f"which procedure {call.name} stands for is not known"
    obstacle = CalleeObstacle("unseen-call", message, advice, "", False, missing=call.missing)
    return Summary(None, tuple(effects), (obstacle,))


def _through_components(element: Type) -> list[Effect]:
    """Even a pure procedure may write what the pointer components of its arguments point to."""
    if element.kind is Kind.RECORD or element.kind is Kind.UNKNOWN:
        return [Effect(True, None, reach=POINTEES)]
    return []
