"""Jumps, and what the walk of a loop may ask of the walk of the statements around and in it.

A forward jump leaves its store at its label. In `if (c) goto 10;  k = 1;  10 continue`, the store
under `c` waits in `arriving` until the walk reaches 10, where it is joined with the other one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from depana.frontends.flow.guards import unknown_condition
from depana.frontends.flow.interpreter.state import InterpreterState
from depana.frontends.flow.interpreter.values import Evaluator
from depana.frontends.flow.memory.aliasing import Footprint
from depana.frontends.flow.memory.store import SymbolicStore
from depana.frontends.ir import Block, Expr, Statement
from depana.frontends.symbolic.formula import Formula


class AbstractWalker(ABC):
    def __init__(self, state: InterpreterState) -> None:
        self.state = state
        self.evaluator = Evaluator(state)
        self.arriving: dict[str, list[SymbolicStore]] = {}  # jumps whose label is still ahead

    @abstractmethod
    def block(self, block: Block) -> None: ...

    @abstractmethod
    def begin(self, statement: Statement, last: Expr | None = None) -> list[Footprint]: ...

    @abstractmethod
    def condition(self, statement: Statement, expr: Expr) -> Formula: ...

    def fork(self, label: str | None, is_foregone: bool = False) -> None:
        """Control may go on here, or at the label, or with None leave the routine."""
        state, store = self.state, self.state.store
        taken = unknown_condition(state.atoms, state.depth)
        taken.linear.atoms[0].is_foregone = is_foregone
        if label is not None:
            self.arriving.setdefault(label, []).append(store.under(store.guard.branch(taken)))
        store.guard = store.guard.branch(taken.negation())

    def arrive(self, label: str) -> None:
        state = self.state
        stores = [*self.arriving.pop(label, []), state.store]
        state.store = state.memory.join_all(stores, state.depth)
