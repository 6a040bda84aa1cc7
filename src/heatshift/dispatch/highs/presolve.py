"""Give the interior point method a smaller programme with the same optimum.

A row goes if the bounds of its columns keep it anyway, as do the peak rows of plant that is not in service. An equation
of one or two columns goes with the one that it settles, as does a meter's import from its only unit's output.
"""

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch.highs.interior import InteriorPoint, Sparse, solve_interior

_ROUNDING = 1e-12
_NEAR_BOUND = 1e-6


def solve_reduced(programme: Sparse, tolerance: float) -> InteriorPoint | None:
    """As `solve_interior`."""
    from scipy.sparse import csr_array

    width, height, fixed = len(programme.cost), len(programme.row_lower), programme.lower == programme.upper
    whole = csr_array((programme.factors, (programme.rows, programme.columns)), (height, width))
    origin = np.where(fixed, programme.lower, 0.0)
    free, settled = csr_array(whole.multiply(~fixed)), whole @ origin
    free.eliminate_zeros()
    low, high = programme.row_lower - settled, programme.row_upper - settled
    rows = np.flatnonzero(np.isin(np.diff(free.indptr), (1, 2)) & (low == high))
    entries = np.array([free.indptr[rows], free.indptr[rows + 1] - 1])
    (leader, follower), (own, its) = free.indices[entries], free.data[entries]
    own[leader == follower] = 0
    gone = _follows(programme, leader, follower, -own / its, low[rows] / its)
    rows, leader, follower, own, its = (part[gone] for part in (rows, leader, follower, own, its))

    # Every column is its `origin` plus `mapping` times the columns that stay.
    origin[follower], stays = low[rows] / its, ~fixed
    stays[follower] = False
    staying, place = np.flatnonzero(stays), np.maximum(np.cumsum(stays) - 1, 0)
    places = np.append(staying, follower), np.append(place[staying], place[leader])
    if not stays.any():
        return solve_interior(programme, tolerance)
    mapping = csr_array((np.append(np.ones(len(staying)), -own / its), places), (width, len(staying)))
    matrix, settled = (free @ mapping).tocoo(), whole @ origin
    low, high = programme.row_lower - settled, programme.row_upper - settled
    lower, upper = programme.lower[stays], programme.upper[stays]
    least, most = _reach(matrix.data, lower[matrix.col], upper[matrix.col])
    needed = np.bincount(matrix.row, least, height) < low - _ROUNDING
    needed |= np.bincount(matrix.row, most, height) > high + _ROUNDING
    needed[rows] = False
    if not (used := needed[matrix.row]).any():
        return solve_interior(programme, tolerance)
    bounds = lower, upper, low[needed], high[needed]
    terms = (np.cumsum(needed) - 1)[matrix.row[used]], matrix.col[used].astype(np.int64), matrix.data[used]
    smaller = Sparse(programme.cost @ mapping, *bounds, programme.step[stays], *terms, programme.money)
    inner = solve_interior(smaller, tolerance)
    if inner is None:
        return None

    values, duals, freedom = origin + mapping @ inner.values, np.zeros(height), np.zeros(width + height)
    duals[needed], freedom[np.append(stays, needed)] = inner.duals, inner.freedom
    duals[rows] = (programme.cost - duals @ whole)[follower] / its
    room = np.minimum(values - programme.lower, programme.upper - values)[follower]
    freedom[follower] = np.maximum(freedom[leader], room > _NEAR_BOUND)
    slack = np.clip(whole @ values, programme.row_lower, programme.row_upper)
    return InteriorPoint(values, duals, slack, freedom, inner.gap)


def _follows(programme: Sparse, leader: Ints, follower: Ints, slope: Array, offset: Array) -> Bools:
    """Whether the leader's bounds keep the follower's, in one step, and no other such equation has the follower."""
    least, most = _reach(slope, programme.lower[leader], programme.upper[leader])
    kept = offset + least >= programme.lower[follower] - _ROUNDING
    kept &= offset + most <= programme.upper[follower] + _ROUNDING
    kept &= programme.step[leader] == programme.step[follower]
    uses = np.bincount(np.append(leader[kept & (slope != 0)], follower[kept]), minlength=len(programme.cost))
    return kept & (uses[follower] == 1)


def _reach(factor: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The least and the most of `factor` times a column."""
    ends = factor * np.where(factor == 0, 0.0, [lower, upper])
    return ends.min(axis=0), ends.max(axis=0)
