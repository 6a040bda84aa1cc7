"""A linear programme that is put together from blocks of columns and rows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch.highs.interior import Sparse


class Vertex(NamedTuple):
    values: Array  # [column]
    objective: float
    bound: float  # no solution is cheaper
    duals: Array  # [row] what one more unit on its right side costs; none from a search


class Programme:
    """Columns and rows come back as arrays of indices, shaped like their bounds, and broadcast against each other."""

    def __init__(self, steps: int = 0, money: float = 1.0) -> None:
        self.steps = steps
        self.spans_time = False  # whether a peak, a cycle or a ramp keeps it from being solved stage by stage
        self.needs_vertex = False  # whether an optimum amid others, which spreads its flows thinly, will not do
        self.money = money  # the unit in which HiGHS is given costs, since its tolerances are absolute
        self.step = np.empty(0, np.int64)  # of a column in a [step, anything] block or that was given one, else -1
        self.lower, self.upper, self.cost = np.empty(0), np.empty(0), np.empty(0)
        self.row_lower, self.row_upper = np.empty(0), np.empty(0)
        self.topic = "flow"  # what the next blocks are about, for the names in a written model
        self.column_blocks: list[tuple[str, tuple[int, ...]]] = []  # each one's topic and shape
        self.row_blocks: list[tuple[str, tuple[int, ...]]] = []
        self._entries: list[list[np.ndarray]] = []

    def columns(self, lower: ArrayLike, upper: ArrayLike, cost: ArrayLike = 0.0, step: ArrayLike = -1) -> Ints:
        first = len(self.cost)
        lower, upper, cost = np.broadcast_arrays(lower, upper, cost)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.cost = np.append(self.cost, cost)
        self.column_blocks.append((self.topic, cost.shape))
        stepwise = cost.ndim == 2 and len(cost) == self.steps
        self.step = np.append(self.step, np.indices(cost.shape)[0] if stepwise else np.broadcast_to(step, cost.shape))
        return np.arange(first, len(self.cost)).reshape(cost.shape)

    def rows(self, lower: ArrayLike, upper: ArrayLike, *terms: tuple[Ints, ArrayLike]) -> Ints:
        """Rows `lower <= sum(columns * factor for columns, factor in terms) <= upper`; `add` gives them more terms."""
        first = len(self.row_lower)
        lower, upper, *_ = np.broadcast_arrays(lower, upper, *(columns for columns, _ in terms))
        self.row_lower, self.row_upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)
        rows = np.arange(first, len(self.row_lower)).reshape(lower.shape)
        self.row_blocks.append((self.topic, lower.shape))
        for columns, factor in terms:
            self.add(rows, columns, factor)
        return rows

    def add(self, rows: Ints, columns: Ints, factor: ArrayLike) -> None:
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, columns, factor)])

    def rows_on(self, *topics: str) -> Bools:
        """[row] Whether it came in a block with one of these topics."""
        sizes = [math.prod(shape) for _, shape in self.row_blocks]
        return np.repeat([topic in topics for topic, _ in self.row_blocks], sizes)

    def last_steps(self) -> Ints:
        """[row] The latest step of its columns."""
        (rows, columns, _), last = self.entries(), np.full(len(self.row_lower), -1)
        np.maximum.at(last, rows, self.step[columns])
        return last

    def soften(self, penalty: float, rows: Ints | None = None) -> None:
        """Let these rows be missed at a price, or all."""
        rows = np.arange(len(self.row_lower)) if rows is None else rows
        for sign in (1.0, -1.0):
            self.add(rows, self.columns(np.zeros(len(rows)), np.inf, penalty), sign)

    def entries(self) -> tuple[Ints, Ints, Array]:
        rows, columns, factors = (np.concatenate(parts) for parts in zip(*self._entries, strict=True))
        used = factors != 0
        return rows[used], columns[used], factors[used]

    def sparse(self) -> Sparse:
        bounds = self.lower, self.upper, self.row_lower, self.row_upper
        return Sparse(self.cost, *bounds, self.step, *self.entries(), self.money)

    def matrix(self) -> tuple[np.ndarray, np.ndarray, Array]:
        """Compressed columns: where each starts, its rows and its factors. Repeated entries are summed."""
        from scipy.sparse import csc_array

        rows, columns, factors = self.entries()
        matrix = csc_array((factors, (rows, columns)), (len(self.row_lower), len(self.cost)), float)
        return matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
