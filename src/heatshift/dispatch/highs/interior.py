"""An interior point method for programmes that run along time, whose work grows only as their length.

With the rows in the order of their steps, the normal equations have all their entries near the diagonal, and are
factored within that envelope. A column that spans many steps, such as a peak, would fill it, so it stays an unknown of
its own after its last row. The method is Mehrotra's (1992). Its answer lies amid the optimal ones and is no vertex.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.compiled import entry_kernel, inline_kernel, linked_kernel
from heatshift.tolerances import SAME_COST

_MOST_ITERATIONS = 250
_PATIENCE = 4  # iterations in a row that gain little, after which a point near the optimum is taken
_LONGEST_SPAN = 100  # steps of a column that is still part of the normal equations
_ROUNDING = 3e-8  # share of the cost below which rounding may halt the method, and the last point is taken
_STALLED = 1e-5  # of a typical column: the residual of a row that is left to the simplex method
_LARGE, _SMALL = 70, 15  # the percentiles of the columns' ranges that serve as scales
_APART = 30  # times: scales that are nearer to each other give the same point
_FAR = 1e3  # times the largest finite bound: stands in for an infinite one
_FIRMNESS = 1e-11  # added to each pivot, so that dependent rows do no harm
_LEAST_DRAG, _MOST_DRAG = 1e-12, 1e-7  # the drag limits a column's weight, and its move to its reduced cost over this
_DEAREST = 100  # times a programme's `money`: a typical cost above that is a penalty, and no scale for the others
_NOISE = 1e-14  # share of its diagonal that each pivot gains too, so that rounding leaves the equations definite

# The rows of the table of columns, and of the table of unknowns.
_COST, _RANGE, _X, _ROOM, _ZL, _ZU, _WEIGHT, _REDUCED, _PULL, _DX, _AIM_L, _AIM_U = range(12)
_RIGHT, _Y, _LACKING, _DY, _PIVOT = range(5)


Places = Annotated[Any, np.dtype(np.uint32)]  # with no sign, so that a kernel need not look out for negative indices


class Sparse(NamedTuple):
    """A programme with bounds on its columns and rows. Columns that belong to no step have a `step` of -1."""

    cost: Array
    lower: Array
    upper: Array
    row_lower: Array
    row_upper: Array
    step: Ints
    rows: Ints  # [entry]
    columns: Ints
    factors: Array
    money: float  # a small price, above those that only settle ties


class InteriorPoint(NamedTuple):
    values: Array  # [column]
    duals: Array  # [row]
    slack: Array  # [row] what its left side should be, within its bounds
    freedom: Array  # [column, then row] large for what is basic, small for what is at a bound
    gap: float = np.inf  # from the optimum, as a share of the cost, with what the residuals are worth


class _Envelope(NamedTuple):
    """The columns, with their entries in rising order, and the lower triangle of the equations by unknown."""

    start: Places  # [column + 1]
    unknown: Places  # [entry]
    factor: Array  # [entry]
    own: Ints  # [column] its unknown, if it is long; else -1
    first: Places  # [unknown] the first one that it is tied to
    base: Places  # [unknown] its tie to unknown `j` is `triangle[base + j]`
    triangle: Array


def solve_interior(programme: Sparse, tolerance: float) -> InteriorPoint | None:
    """Within a relative `tolerance` of the optimum, or None where the method does not get there.

    It is quickest at the scale of the large columns. Where those are a pit's levels, the flows can get lost in
    rounding, and it then tries at their scale.
    """
    ranges = np.append(programme.upper - programme.lower, programme.row_upper - programme.row_lower)
    large, small = _typical(ranges), _typical(ranges, _SMALL)
    first = _solve_at_scale(programme, tolerance, large)
    if large < _APART * small or (first and first.gap < max(100 * tolerance, SAME_COST)):
        return first
    points = filter(None, (first, _solve_at_scale(programme, tolerance, small)))
    return min(points, key=lambda point: point.gap, default=None)


def _solve_at_scale(programme: Sparse, tolerance: float, typical: float) -> InteriorPoint | None:
    from scipy.sparse import csc_array

    width, height = len(programme.cost), len(programme.row_lower)
    lower, upper = np.append(programme.lower, programme.row_lower), np.append(programme.upper, programme.row_upper)
    far = _FAR * max(np.abs(bounds[np.isfinite(bounds)]).max(initial=typical) for bounds in (lower, upper))
    flipped = np.isinf(lower) & np.isfinite(upper)  # measured down from its upper bound
    origin, sign = np.where(flipped, upper, np.maximum(lower, -far)), np.where(flipped, -1.0, 1.0)
    extent = np.minimum(upper, far) - np.maximum(lower, -far)
    rows, columns = (
        np.append(programme.rows, np.arange(height)),
        np.append(programme.columns, width + np.arange(height)),
    )
    factors = np.append(programme.factors, np.full(height, -1.0))
    right = -np.bincount(rows, factors * origin[columns], height)
    free = np.flatnonzero(extent > 1e-12 * typical)
    row_step = np.full(height, -1)
    np.maximum.at(row_step, programme.rows, programme.step[programme.columns])

    order = np.argsort(row_step, kind="stable")
    place = np.empty(height, np.int64)
    place[order] = np.arange(height)
    matrix = csc_array((factors * sign[columns], (place[rows], columns)), (height, width + height))[:, free]
    envelope, unknown_of = _envelope(matrix.indptr, matrix.indices, matrix.data, row_step[order])

    cost = (np.append(programme.cost, np.zeros(height)) * sign)[free]
    money = min(max(_typical(np.abs(cost)), programme.money), _DEAREST * programme.money)
    table, unknowns = np.zeros((12, len(free))), np.zeros((5, len(envelope.first)))
    table[_COST], table[_RANGE], unknowns[_RIGHT, unknown_of[place]] = (
        cost / money,
        extent[free] / typical,
        right / typical,
    )
    table[_X] = np.minimum(table[_RANGE] / 2, 1.0)
    inside = np.flatnonzero((origin[free] < 0) & (origin[free] + extent[free] > 0) & ~flipped[free])
    table[_X, inside] = np.clip(
        -origin[free[inside]] / typical, table[_X, inside], table[_RANGE, inside] - table[_X, inside]
    )
    if not (iterate(envelope, table, unknowns, tolerance) or _stalled_near(table, unknowns)):
        return None
    values, freedom = origin, np.zeros(width + height)
    values[free] += sign[free] * table[_X] * typical
    freedom[free] = table[_WEIGHT]
    duals = unknowns[_Y, unknown_of[place]] * money
    return InteriorPoint(values[:width], duals, values[width:], freedom, _gap(table) + _blur(table, unknowns))


def _gap(table: Matrix) -> float:
    return float((table[_X] @ table[_ZL] + table[_ROOM] @ table[_ZU]) / (1 + np.abs(table[_COST]) @ table[_X]))


def _blur(table: Matrix, unknowns: Matrix) -> float:
    """What the residuals of the rows and of the prices are worth, as a share of the cost."""
    prices = np.abs(table[_REDUCED] - table[_ZL] + table[_ZU]) @ table[_X]
    return float((prices + np.abs(unknowns[_LACKING]) @ np.abs(unknowns[_Y])) / (1 + np.abs(table[_COST]) @ table[_X]))


def _stalled_near(table: Matrix, unknowns: Matrix) -> bool:
    """Whether the gap has closed, while rows that nearly depend on each other keep a little of their residual."""
    dual = np.abs(table[_REDUCED] - table[_ZL] + table[_ZU]) / (1 + np.abs(table[_COST]))
    return bool(_gap(table) < _ROUNDING and dual.max() < _ROUNDING and np.abs(unknowns[_LACKING]).max() < _STALLED)


def _typical(sizes: Array, percentile: float = _LARGE) -> float:
    sizes = sizes[:: max(len(sizes) // 997, 1)]
    sizes = sizes[(sizes > 1e-5 * np.median(sizes[sizes > 0]) if (sizes > 0).any() else False) & np.isfinite(sizes)]
    return float(np.percentile(sizes, percentile)) if len(sizes) else 1.0


def _envelope(start: Ints, row: Ints, factor: Array, row_step: Ints) -> tuple[_Envelope, Ints]:
    """Also returns each row's unknown."""
    start, used = start.astype(np.int64), np.flatnonzero(np.diff(start))
    top, bottom = row[start[used]], row[start[used + 1] - 1]
    long = (row_step[bottom] - row_step[top] > _LONGEST_SPAN) & (np.diff(start)[used] > 2)
    order = np.argsort(np.append(np.arange(len(row_step)), bottom[long] + 0.5), kind="stable")
    unknown_of = np.empty(len(order), np.int64)
    unknown_of[order] = np.arange(len(order))
    own, unknown, first = np.full(len(start) - 1, -1), unknown_of[row], np.arange(len(order))
    own[used[long]] = unknown_of[len(row_step) :]
    first[own[used[long]]] = unknown_of[top[long]]
    counts = np.diff(start)[used]
    np.minimum.at(first, unknown, np.where(np.repeat(long, counts), unknown, np.repeat(unknown_of[top], counts)))
    ends = np.cumsum(np.arange(len(order)) - first + 1)
    base = ends - 1 - np.arange(len(order))
    columns, rows = ([places.astype(np.uint32) for places in pair] for pair in ((start, unknown), (first, base)))
    envelope = _Envelope._make([*columns, factor, own, *rows, np.empty(ends[-1])])
    return envelope, unknown_of[: len(row_step)]


@entry_kernel
def iterate(envelope: _Envelope, table: Matrix, unknowns: Matrix, tolerance: float) -> bool:
    """Minimise `cost * x` with `A x = right` and `x + room = range`, where `zl` and `zu` price `x, room >= 0`.

    With little drag, rounding keeps the rows of a long chain of levels open. With much, the prices stay unsettled. So
    it rises while the rows' residuals are worth more than the prices', and falls otherwise.
    """
    count = table.shape[1]
    for column in range(count):
        x, room = table[_X, column], table[_RANGE, column] - table[_X, column]
        table[_ROOM, column] = room
        table[_ZL, column] = max(table[_COST, column], 0.0) + 1 / max(x, 0.1)
        table[_ZU, column] = max(-table[_COST, column], 0.0) / max(room, 1.0) + 1 / max(room, 0.1)
    before, slow, drag = np.inf, 0, _LEAST_DRAG
    for _ in range(_MOST_ITERATIONS):
        gap, size, error, rows_lag = _measure(envelope, table, unknowns, drag)
        drag = min(4 * drag, _MOST_DRAG) if rows_lag else max(drag / 4, _LEAST_DRAG)
        near = gap < max(tolerance, _ROUNDING) * size and error < max(tolerance, _ROUNDING)
        slow = slow + 1 if gap > 0.8 * before else 0
        if near and (gap < tolerance * size or slow >= _PATIENCE):
            return True
        if gap < _NOISE * size:  # no step is left that could lower the residual
            return False
        factorise(envelope, table[_WEIGHT], unknowns[_PIVOT])
        for corrector in range(2):
            primal, dual = newton_step(envelope, table, unknowns)
            if not (corrector or _aim(table, primal, dual, gap)):
                return near
        _advance(table, unknowns, min(0.9995 * primal, 1.0), min(0.9995 * dual, 1.0))
        before = gap
    return False


@inline_kernel
def _measure(envelope: _Envelope, table: Matrix, unknowns: Matrix, drag: float) -> tuple[float, float, float, bool]:
    """Set the residuals and weights.

    Returns the duality gap, the size of the cost, the largest residual, and whether those of the rows are worth most.
    """
    gap, size, error, lag = 0.0, 1.0, 0.0, 0.0
    for unknown in range(unknowns.shape[1]):
        unknowns[_LACKING, unknown] = unknowns[_RIGHT, unknown]
    for column in range(table.shape[1]):
        x, room, zl, zu = table[_X, column], table[_ROOM, column], table[_ZL, column], table[_ZU, column]
        reduced = table[_COST, column]
        for entry in range(envelope.start[column], envelope.start[column + 1]):
            unknowns[_LACKING, envelope.unknown[entry]] -= envelope.factor[entry] * x
            reduced -= envelope.factor[entry] * unknowns[_Y, envelope.unknown[entry]]
        table[_REDUCED, column], table[_WEIGHT, column] = (
            reduced,
            x * room / (zl * room + zu * x + drag * x * room),
        )
        table[_AIM_L, column] = table[_AIM_U, column] = 0.0
        gap, size = gap + x * zl + room * zu, size + abs(table[_COST, column]) * x
        error = max(error, abs(reduced - zl + zu) / (1 + abs(table[_COST, column])))
        lag -= abs(reduced - zl + zu) * x
    for unknown in range(unknowns.shape[1]):
        error = max(error, abs(unknowns[_LACKING, unknown]))
        lag += abs(unknowns[_LACKING, unknown] * unknowns[_Y, unknown])
    return gap, size, error, lag > 0


@linked_kernel
def factorise(envelope: _Envelope, weight: Array, inverse_pivot: Array) -> None:
    """Write `A weight A'` into the triangle, and turn it into its `L D L'`."""
    triangle, base, first = envelope.triangle, envelope.base, envelope.first
    for place in range(len(triangle)):
        triangle[place] = 0.0
    for column in range(len(weight)):
        own, begin = envelope.own[column], envelope.start[column]
        if own >= 0:
            triangle[base[own] + own] = -1 / weight[column]
        for entry in range(begin, envelope.start[column + 1]):
            unknown, factor = envelope.unknown[entry], envelope.factor[entry]
            if own >= 0:
                triangle[base[own] + unknown] = factor
            for other in range(begin, entry + 1 if own < 0 else begin):
                triangle[base[unknown] + envelope.unknown[other]] += factor * weight[column] * envelope.factor[other]
    for row in range(len(first)):
        here = base[row]
        for other in range(first[row] + 1, row):
            tie, there = triangle[here + other], base[other]
            for shared in range(max(first[row], first[other]), other):
                tie -= triangle[here + shared] * triangle[there + shared]
            triangle[here + other] = tie
        pivot = whole = triangle[here + row]
        for other in range(first[row], row):
            tie = triangle[here + other]
            triangle[here + other] = tie * inverse_pivot[other]
            pivot -= tie * triangle[here + other]
        inverse_pivot[row] = 1 / (pivot if whole < 0 else max(pivot, 0.0) + _NOISE * whole + _FIRMNESS)


@linked_kernel
def newton_step(envelope: _Envelope, table: Matrix, unknowns: Matrix) -> tuple[float, float]:
    """The direction towards the products `aim`. Returns how far its primal and its dual part can be followed."""
    change = unknowns[_DY]
    for unknown in range(len(change)):
        change[unknown] = unknowns[_LACKING, unknown]
    for column in range(table.shape[1]):
        pull = table[_REDUCED, column] - table[_AIM_L, column] + table[_AIM_U, column]
        table[_PULL, column] = pull
        if envelope.own[column] >= 0:
            change[envelope.own[column]] = pull
            continue
        for entry in range(envelope.start[column], envelope.start[column + 1]):
            change[envelope.unknown[entry]] += envelope.factor[entry] * table[_WEIGHT, column] * pull
    _substitute(envelope, unknowns[_PIVOT], change)
    for column in range(table.shape[1]):
        pushed = -table[_PULL, column]
        for entry in range(envelope.start[column], envelope.start[column + 1]):
            pushed += envelope.factor[entry] * change[envelope.unknown[entry]]
        own = envelope.own[column]
        table[_DX, column] = table[_WEIGHT, column] * pushed if own < 0 else change[own]
    primal = dual = 1e-9  # the inverses
    for column in range(table.shape[1]):
        up, down = table[_DX, column] / table[_X, column], table[_DX, column] / table[_ROOM, column]
        primal = max(primal, -up, down)
        low, high = table[_AIM_L, column] / table[_ZL, column], table[_AIM_U, column] / table[_ZU, column]
        dual = max(dual, 1 + up - low, 1 - down - high)
    return 1 / primal, 1 / dual


@inline_kernel
def _substitute(envelope: _Envelope, inverse_pivot: Array, values: Array) -> None:
    triangle, base, first = envelope.triangle, envelope.base, envelope.first
    for row in range(len(first)):
        value = values[row]
        for other in range(first[row], row):
            value -= triangle[base[row] + other] * values[other]
        values[row] = value
    for row in range(len(first)):
        values[row] *= inverse_pivot[row]
    for row in range(len(first) - 1, -1, -1):
        for other in range(first[row], row):
            values[other] -= triangle[base[row] + other] * values[row]


@inline_kernel
def _aim(table: Matrix, primal: float, dual: float, gap: float) -> bool:
    """After the predictor: each product's aim, divided by its `x` or `room`. False if the method has broken down."""
    primal, dual, reached = min(primal, 1.0), min(dual, 1.0), 0.0
    for column in range(table.shape[1]):
        x, room, dx = table[_X, column], table[_ROOM, column], table[_DX, column]
        low, high = -table[_ZL, column] * (1 + dx / x), -table[_ZU, column] * (1 - dx / room)
        reached += (x + primal * dx) * (table[_ZL, column] + dual * low)
        reached += (room - primal * dx) * (table[_ZU, column] + dual * high)
        table[_AIM_L, column], table[_AIM_U, column] = -dx * low, dx * high
    mean = (reached / gap) ** 2 * reached / (2 * table.shape[1])
    trust = min(primal, dual) ** 0.5  # a predictor that was cut short says little of the second order
    for column in range(table.shape[1]):
        table[_AIM_L, column] = (mean + trust * table[_AIM_L, column]) / table[_X, column]
        table[_AIM_U, column] = (mean + trust * table[_AIM_U, column]) / table[_ROOM, column]
    return mean < np.inf


@inline_kernel
def _advance(table: Matrix, unknowns: Matrix, primal: float, dual: float) -> None:
    for column in range(table.shape[1]):
        x, room, dx = table[_X, column], table[_ROOM, column], table[_DX, column]
        table[_ZL, column] += dual * (table[_AIM_L, column] - table[_ZL, column] * (1 + dx / x))
        table[_ZU, column] += dual * (table[_AIM_U, column] - table[_ZU, column] * (1 - dx / room))
        table[_X, column], table[_ROOM, column] = x + primal * dx, room - primal * dx
    for unknown in range(unknowns.shape[1]):
        unknowns[_Y, unknown] += dual * unknowns[_DY, unknown]
