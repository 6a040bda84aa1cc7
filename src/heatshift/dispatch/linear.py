"""A linear programme that is put together from blocks of columns and rows, and solved by HiGHS."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heatshift.arrays import Array, Ints


class Solution(NamedTuple):
    values: Array  # [column]
    objective: float
    bound: float  # no solution is cheaper


class Programme:
    """Columns and rows come back as arrays of indices, shaped like their bounds, and broadcast against each other."""

    def __init__(self) -> None:
        self.lower, self.upper, self.cost = np.empty(0), np.empty(0), np.empty(0)
        self.row_lower, self.row_upper = np.empty(0), np.empty(0)
        self._entries: list[list[np.ndarray]] = []

    def columns(self, lower: ArrayLike, upper: ArrayLike, cost: ArrayLike = 0.0) -> Ints:
        first = len(self.cost)
        lower, upper, cost = np.broadcast_arrays(lower, upper, cost)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.cost = np.append(self.cost, cost)
        return np.arange(first, len(self.cost)).reshape(cost.shape)

    def rows(self, lower: ArrayLike, upper: ArrayLike, *terms: tuple[Ints, ArrayLike]) -> Ints:
        """Rows `lower <= sum(columns * factor for columns, factor in terms) <= upper`; `add` gives them more terms."""
        first = len(self.row_lower)
        lower, upper, *_ = np.broadcast_arrays(lower, upper, *(columns for columns, _ in terms))
        self.row_lower, self.row_upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)
        rows = np.arange(first, len(self.row_lower)).reshape(lower.shape)
        for columns, factor in terms:
            self.add(rows, columns, factor)
        return rows

    def add(self, rows: Ints, columns: Ints, factor: ArrayLike) -> None:
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, columns, factor)])

    def soften(self, penalty: float) -> None:
        """Let every row be missed, at a price."""
        rows = np.arange(len(self.row_lower))
        for sign in (1.0, -1.0):
            self.add(rows, self.columns(np.zeros(len(rows)), np.inf, penalty), sign)

    def matrix(self) -> tuple[np.ndarray, np.ndarray, Array]:
        """Compressed columns: where each starts, its rows and its factors. Repeated entries are summed."""
        rows, columns, factors = (np.concatenate(parts) for parts in zip(*self._entries, strict=True))
        height = len(self.row_lower)
        places, entry = np.unique(columns * height + rows, return_inverse=True)
        factors = np.bincount(entry, factors)
        places, factors = places[factors != 0], factors[factors != 0]
        starts = np.searchsorted(places, np.arange(len(self.cost)) * height)
        return starts.astype(np.int32), (places % height).astype(np.int32), factors


class Engine:
    """One HiGHS instance. A programme starts from the basis of the last one that had its shape."""

    def __init__(self) -> None:
        import highspy

        self._highs: Any = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("mip_rel_gap", 0.0)
        self._optimal = highspy.HighsModelStatus.kOptimal
        self._shape, self._basis = (0, 0), None

    def solve(self, programme: Programme) -> Solution | None:
        """The optimum with every column continuous, or None if there is none."""
        highs = self._highs
        shape = self._load(programme, np.empty(0, np.int64))
        highs.setOptionValue("time_limit", np.inf)
        if shape == self._shape:
            highs.setBasis(self._basis)
        highs.run()
        if highs.getModelStatus() != self._optimal:
            return None
        self._shape, self._basis = shape, highs.getBasis()
        objective = highs.getObjectiveValue()
        return Solution(np.array(highs.getSolution().col_value), objective, objective)

    def search(
        self, programme: Programme, integers: Ints, start: Solution | None, seconds: float, tolerance: float
    ) -> Solution | None:
        """The best whole-numbered solution found in time. The search ends within `tolerance` money of the bound."""
        highs = self._highs
        self._load(programme, integers)
        highs.setOptionValue("time_limit", seconds)
        highs.setOptionValue("mip_abs_gap", tolerance)
        if start is not None:
            highs.setSolution(len(start.values), np.arange(len(start.values), dtype=np.int32), start.values)
        highs.run()
        info = highs.getInfo()
        if info.primal_solution_status != 2:  # feasible
            return None
        return Solution(np.array(highs.getSolution().col_value), info.objective_function_value, info.mip_dual_bound)

    def duals(self, rows: Ints) -> Array:
        """What one more unit on each row's right side costs, after `solve`."""
        return np.array(self._highs.getSolution().row_dual)[rows]

    def _load(self, programme: Programme, integers: Ints) -> tuple[int, int]:
        starts, rows, factors = programme.matrix()
        shape = len(programme.cost), len(programme.row_lower)
        integrality = np.zeros(shape[0], np.int32)
        integrality[integers] = 1
        by_column, minimise, offset = 1, 1, 0.0
        bounds = programme.lower, programme.upper, programme.row_lower, programme.row_upper
        self._highs.passModel(
            *shape, len(rows), by_column, minimise, offset, programme.cost, *bounds, starts, rows, factors, integrality
        )
        return shape
