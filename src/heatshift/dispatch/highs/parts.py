"""Solve a long programme in one part of its steps after another, while the rest of a solution is held."""

from collections.abc import Callable

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.highs.programme import Programme, Vertex

_STAGE, _AHEAD = 96, 12  # steps that are settled together, and those beyond them that are looked at
_PINNED = 1e3  # times a programme's `money`, so above every price: for missing what is held beyond a stage


class HeldSolution:
    """Values for all columns of a programme, of which some at a time are set free."""

    def __init__(self, programme: Programme, values: Array) -> None:
        from scipy.sparse import csc_array

        starts, rows, factors = programme.matrix()
        self._matrix = csc_array((factors, rows, starts), (len(programme.row_lower), len(values)))
        self._whole, self.values, self._left = programme, values.copy(), self._matrix @ values

    def part(self, columns: Ints) -> tuple[Programme, Ints]:
        """The programme in these columns, and which rows it has."""
        whole, own = self._whole, self._matrix[:, columns].tocoo()
        rows, row = np.unique(own.row, return_inverse=True)
        held, part = (self._left - own @ self.values[columns])[rows], Programme(money=whole.money)
        part.columns(whole.lower[columns], whole.upper[columns], whole.cost[columns])
        part.rows(whole.row_lower[rows] - held, whole.row_upper[rows] - held)
        part.add(row, own.col, own.data)
        return part, rows

    def put(self, columns: Ints, values: Array) -> None:
        self._left += self._matrix[:, columns] @ (values - self.values[columns])
        self.values[columns] = values


def settled_in_stages(programme: Programme, rough: Array, solve: Callable[[Programme], Vertex | None]) -> Array | None:
    """Values without traces that keep every row, and cost no more than the `rough` ones to speak of.

    Each stage goes on from the last, and heads for the rough values after it. None if one has no solution.
    A column outside time, such as a peak, keeps its rough value, unless it has a single row and so a stage.
    """
    rows, columns, _ = programme.entries()
    last, step = programme.last_steps(), programme.step.copy()
    lone = ((step < 0) & (np.bincount(columns, minlength=len(step)) == 1))[columns]
    step[columns[lone]] = last[rows[lone]]
    solution, free = (
        HeldSolution(programme, rough.clip(programme.lower, programme.upper)),
        programme.lower < programme.upper,
    )
    for first in range(0, programme.steps, _STAGE):
        end = first + _STAGE + _AHEAD
        if not len(own := np.flatnonzero(free & (step >= first) & (step < end))):
            continue
        part, own_rows = solution.part(own)
        part.soften(_PINNED * programme.money, np.flatnonzero(last[own_rows] >= end))
        if (found := solve(part)) is None:
            return None
        solution.put(own, found.values[: len(own)])
    return solution.values
