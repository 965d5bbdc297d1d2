"""Gomory's dual algorithm with fractional cuts (Sogno 11.2.1, 11.2.2, 11.4.3).

A row says `d*x + sum(a_j x_j) = c` with x an integer. So for every integer m,
`sum((m*a_j mod d) x_j) >= m*c mod d`, which the vertex violates if d does not divide m*c.
"""

import math

from solver.methods.board import Board
from solver.methods.preparation import Attempt
from solver.methods.simplex import find_vertex
from solver.rows import Row


def classical(attempt: Attempt) -> None:
    """Solve over the rationals, cut the vertex off with m = 1, and again."""
    board = Board.standard(attempt)
    while board and find_vertex(board):
        board.drop_idle_cuts()
        denominator = board.tableau.denominator
        source = max(board.tableau.rows, key=lambda row: row[0] % denominator)
        _cut(board, source, 1)


def decreasing_congruences(attempt: Attempt) -> None:
    """Pivot once on each deepest cut, feasible or not, until the vertex is an integer point.

    The pivot is below d and becomes the next denominator, so each such round ends.
    """
    board = Board.standard(attempt)
    while board and find_vertex(board):
        board.drop_idle_cuts()
        tableau = board.tableau
        while not board.problem.decided and (
            source := next((row for row in tableau.carried if row[0] % tableau.denominator), None)
        ):
            _cut(board, source, _deepest_multiplier(source[0], tableau.denominator))
        if board.problem.decided:
            return


def _deepest_multiplier(constant: int, denominator: int) -> int:
    """An m prime to d that makes `m*c mod d` greatest, namely d - gcd(c, d)."""
    common = math.gcd(constant, denominator)
    period = denominator // common
    multiplier = -pow(constant // common, -1, period) % period
    while math.gcd(multiplier, denominator) != 1:
        multiplier += period
    return multiplier


def _cut(board: Board, source: Row, multiplier: int) -> None:
    denominator = board.tableau.denominator
    cut = [-multiplier * entry % denominator for entry in source]
    cut[0] = -(multiplier * source[0] % denominator)
    index = board.add_cut(cut)
    if column := board.tableau.raising_column(cut):
        board.pivot(index, column)
