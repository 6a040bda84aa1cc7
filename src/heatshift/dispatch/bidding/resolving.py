"""A programme whose bounds and costs change, and whose solution follows them."""

import numpy as np

from heatshift.arrays import Array
from heatshift.dispatch.bidding.pivoting import INFEASIBLE, OPTIMAL, Basis, Compressed, reoptimise
from heatshift.dispatch.highs.engine import Engine
from heatshift.dispatch.highs.programme import Programme

_MOST_ROWS = 2_000  # whose basis is inverted: that takes 32 MB for each side
_MOST_INVERSIONS = 10  # after so many, the programme is too ill-conditioned to gain by them
_OWN = ("value", "reduced", "dual", "member", "basic", "inverse")  # what two bases cannot share


class Resolving:
    """Change `lower`, `upper` and `cost` in place. HiGHS finds the first basis, and answers where pivots fail."""

    def __init__(self, programme: Programme, engine: Engine, *, often: bool) -> None:
        self._programme, self._engine = programme, engine
        self._bases: dict[int, Basis] = {}
        height, width = len(programme.row_lower), len(programme.cost)
        own = [programme.lower, programme.upper, programme.cost / programme.money]
        self._all = np.hstack([own, [programme.row_lower, programme.row_upper, np.zeros(height)]])
        self.lower, self.upper, self.cost = self._all[:, :width]  # the cost in the programme's `money`
        self._told = np.array(own)  # what the engine has
        self._inversions = _MOST_INVERSIONS if often and height <= _MOST_ROWS else 0
        engine.solve(programme)

    def solve(self, side: int = 0) -> tuple[float, Array] | None:
        """The objective, and the columns' values until the next call. None if there is no solution.

        Each `side` goes on from its own last basis, which saves pivots where costs swing between extremes.
        """
        if (self.lower > self.upper + 1e-7).any():
            return None
        if self._bases and side not in self._bases:
            any_basis = next(iter(self._bases.values()))
            self._bases[side] = any_basis._replace(**{name: getattr(any_basis, name).copy() for name in _OWN})
        status = reoptimise(self._bases[side]) if self._bases else None
        if status == INFEASIBLE:
            return None
        values = self._bases[side].value[: len(self.cost)] if status == OPTIMAL else self._by_engine(side)
        return None if values is None else (float(values @ self.cost) * self._programme.money, values)

    def _by_engine(self, side: int) -> Array | None:
        now, self._bases = self._all[:, : len(self.cost)], {}
        bounded, priced = (
            np.flatnonzero((now[:2] != self._told[:2]).any(axis=0)),
            np.flatnonzero(now[2] != self._told[2]),
        )
        self._engine.change_bounds(bounded, self.lower[bounded], self.upper[bounded])
        self._engine.change_costs(priced, self.cost[priced])
        self._told[:] = now
        if (values := self._engine.again()) is not None and self._inversions:
            self._bases[side], self._inversions = self._inverted(values), self._inversions - 1
        return values

    def _inverted(self, values: Array) -> Basis:
        from scipy.sparse import csc_array, hstack, identity
        from scipy.sparse.linalg import splu

        starts, rows, factors = self._programme.matrix()
        height, width = len(self._programme.row_lower), self._all.shape[1]
        own = csc_array((factors, rows, starts), (height, len(values)))
        whole, member = hstack([own, -identity(height)], "csc"), self._engine.basic_columns()
        inverse = np.ascontiguousarray(splu(whole[:, member]).solve(np.eye(height)).T)
        inverse[np.abs(inverse) < 1e-12] = 0
        dual = inverse @ self._all[2, member]
        by_column, by_row = (
            Compressed(each.indptr.astype(np.int64), each.indices.astype(np.int64), each.data)
            for each in (whole, whole.tocsr())
        )
        value, reduced = np.append(values, own @ values), self._all[2] - whole.T @ dual
        basic = np.isin(np.arange(width), member)
        for bound in self._all[:2]:  # a row's value is a sum, and so only near its bound
            np.copyto(value, bound, where=~basic & (np.abs(value - bound) < 1e-7))
        (lower, upper, cost), (down, share), (across, weight) = self._all, np.empty((2, height)), np.ones((2, width))
        return Basis(
            by_column, by_row, lower, upper, cost, value, reduced, dual, member, basic, inverse,
            down, share, across, weight, np.empty(height, np.int64),
        )  # fmt: skip
