"""Solutions in the user's names: the indexes around each instance, and the symbols."""

from __future__ import annotations

from depana.frontends.flow.facts import Access, LoopFacts, RoutineFacts
from depana.frontends.ir import While
from depana.frontends.symbolic.encoding import Encoding
from depana.frontends.symbolic.linear import Atom
from depana.frontends.systems.extended import ExtendedSystem
from depana.results import Witness


def witness_of(
    facts: RoutineFacts,
    system: ExtendedSystem,
    point: list[int],
    forward: bool,
    extended: Encoding | None = None,
) -> Witness:
    """`forward`: the system's first access is the source. `extended`: of a longer point."""
    basic, encoding = system.basic, extended or system.encoding
    columns, atoms = encoding.columns, encoding.atoms
    context = basic.slicer.context
    first: dict[str, int] = {}
    second: dict[str, int] = {}
    for loop in _loops_to_show(basic.one, basic.other)[context.kept :]:
        first[loop.index.name] = point[columns[loop.index.number]]
    for loop in _loops_to_show(basic.other, basic.one)[context.kept :]:
        second[loop.index.name] = point[columns[basic.copy.atom(loop.index).atoms[0].number]]
    values = [(atom, point[columns[number]]) for number, atom in atoms.items()]
    symbols = _symbols(facts, values + context.examples_beside(atoms))
    return Witness(first, second, symbols) if forward else Witness(second, first, symbols)


def _symbols(facts: RoutineFacts, values: list[tuple[Atom, int]]) -> dict[str, int]:
    """A name stands for the value on entry to the routine; later values of it get primes."""
    symbols: dict[str, int] = {}
    for atom, value in sorted(values, key=_age):
        if atom.name and not atom.modelled and not facts.is_address(atom):
            name = atom.name
            if facts.input_of(atom) is None and name in facts.parameter_names:
                name += "'"
            while name in symbols:
                name += "'"
            symbols[name] = value
    return symbols


def _loops_to_show(access: Access, other: Access) -> list[LoopFacts]:
    """A loop's test runs past its bound, so the solver's value of its index may not occur."""
    last = access.nest[-1] if access.nest else None
    if last is not None and last.statement.place == access.place and last not in other.nest:
        return access.nest[:-1] if isinstance(last.statement, While) else access.nest
    return access.nest


def _age(item: tuple[Atom, int]) -> tuple[bool, int]:
    return bool(item[0].operands) or not item[0].operator, item[0].number
