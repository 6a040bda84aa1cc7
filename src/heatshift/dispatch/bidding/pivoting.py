"""The simplex method from a known basis, for a small programme that is solved thousands of times with few changes.

Rows are equations `A x = 0`: each has a column of its own for its value. The basis is kept as its whole inverse, so a
pivot takes microseconds. The dual method mends what new bounds break, and the primal method then follows the new costs.
An optimum counts only once it is checked against `A` itself, so rounding cannot build up unseen.
"""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints, Matrix
from heatshift.compiled import entry_kernel, inline_kernel, step_kernel

OPTIMAL, INFEASIBLE, UNSURE = range(3)
_FEASIBLE = 1e-7  # by which a value or a reduced cost may be on the wrong side, as in HiGHS
_CLEAR = 1e-4  # a breach that cannot be mended proves that there is no solution, if it is so large
_PIVOT = 1e-8
_ZERO = 1e-12


class Compressed(NamedTuple):
    """A sparse matrix, by its columns or by its rows."""

    begin: Ints
    other: Ints  # [entry] its row, or its column
    factor: Array


class Basis(NamedTuple):
    by_column: Compressed
    by_row: Compressed
    lower: Array  # [column]
    upper: Array
    cost: Array
    value: Array
    reduced: Array  # [column] its cost less that of its rows
    dual: Array  # [row]
    member: Ints  # [place] the basic columns
    basic: Bools  # [column]
    inverse: Matrix  # [row, place]
    # Room for a pivot:
    down: Array  # [place] the entering column, in terms of the basis
    share: Array  # [row] the leaving place's part of the inverse
    across: Array  # [column] that place's part of each column
    weight: Array  # [column] Devex's (Harris 1973)
    places: Ints  # those in which `down` is not 0


@entry_kernel
def reoptimise(basis: Basis) -> int:
    """After any change of the bounds and costs."""
    for column in range(len(basis.value)):
        if not basis.basic[column]:
            basis.value[column] = min(max(basis.value[column], basis.lower[column]), basis.upper[column])
            if _gain(basis, column) > 0:  # as if it cost so much less or more, until the primal method takes over
                basis.reduced[column] = 0.0
    _balance_rows(basis)
    for _ in range(3):
        status = _mend_bounds(basis)
        if status != OPTIMAL:
            return status if _balance_rows(basis) < _FEASIBLE else UNSURE
        _price_columns(basis)
        if _follow_costs(basis) != OPTIMAL:
            return UNSURE
        exact = max(_balance_rows(basis), _price_columns(basis)) < _FEASIBLE / 10
        if exact and _worst_breach(basis) < 0 and _best_column(basis) < 0:
            return OPTIMAL
    return UNSURE


@step_kernel
def _balance_rows(basis: Basis) -> float:
    """Move the basic values so that `A x = 0`. Returns the largest error before."""
    rows, largest = basis.by_row, 0.0
    for row in range(len(basis.dual)):
        error = 0.0
        for entry in range(rows.begin[row], rows.begin[row + 1]):
            error += rows.factor[entry] * basis.value[rows.other[entry]]
        basis.down[row], largest = error, max(largest, abs(error))
    for row in range(len(basis.dual)):
        if abs(basis.down[row]) > _ZERO:
            for place in range(len(basis.member)):
                basis.value[basis.member[place]] -= basis.down[row] * basis.inverse[row, place]
    return largest


@step_kernel
def _price_columns(basis: Basis) -> float:
    """Move the duals so that no basic column has a reduced cost. Returns the largest one before."""
    columns, largest = basis.by_column, 0.0
    for column in range(len(basis.value)):
        reduced = basis.cost[column]
        for entry in range(columns.begin[column], columns.begin[column + 1]):
            reduced -= columns.factor[entry] * basis.dual[columns.other[entry]]
        basis.reduced[column] = reduced
    for place in range(len(basis.member)):
        error = basis.reduced[basis.member[place]]
        if abs(error) > 100 * _ZERO:
            _fill_across(basis, place)
            _shift_duals(basis, error)
            largest = max(largest, abs(error))
    return largest


@step_kernel
def _mend_bounds(basis: Basis) -> int:
    """The dual method. Of the columns whose reduced costs reach 0 about first, that with the largest pivot enters."""
    for _ in range(len(basis.value)):
        place = _worst_breach(basis)
        if place < 0:
            return OPTIMAL
        leaving = basis.member[place]
        bound = min(max(basis.value[leaving], basis.lower[leaving]), basis.upper[leaving])
        breach = basis.value[leaving] - bound
        _fill_across(basis, place)
        reach, entering, pivot = np.inf, -1, 0.0
        for choosing in range(2):
            for column in range(len(basis.value)):
                size = abs(basis.across[column])
                if size > _PIVOT and not basis.basic[column]:
                    way = 1.0 if basis.across[column] * breach > 0 else -1.0
                    if _room(basis, column, way) > 0:
                        loss = max(way * basis.reduced[column], 0.0)
                        if not choosing:
                            reach = min(reach, (loss + _FEASIBLE / 10) / size)
                        elif loss <= reach * size and size > pivot:
                            entering, pivot = column, size
        if entering < 0:
            return INFEASIBLE if abs(breach) > _CLEAR else UNSURE
        _fill_down(basis, entering)
        _exchange(basis, entering, place, bound)
    return UNSURE


@step_kernel
def _follow_costs(basis: Basis) -> int:
    """The primal method. Of the basic columns that reach a bound about first, that with the largest pivot leaves."""
    basis.weight[:] = 1.0
    for _ in range(len(basis.value)):
        entering = _best_column(basis)
        if entering < 0:
            return OPTIMAL
        way = -1.0 if basis.reduced[entering] > 0 else 1.0
        _fill_down(basis, entering)
        reach, leaving, pivot = np.inf, -1, 0.0
        for choosing in range(2):
            for place in range(len(basis.member)):
                size = abs(basis.down[place])
                if size > _PIVOT:
                    room = max(_room(basis, basis.member[place], -way * basis.down[place]), 0.0)
                    if not choosing:
                        reach = min(reach, (room + 100 * _ZERO) / size)
                    elif room <= reach * size and size > pivot:
                        leaving, pivot = place, size
        own = _room(basis, entering, way)
        if own <= reach:
            if own == np.inf:
                return UNSURE
            _move(basis, entering, way * own)
            basis.value[entering] = basis.upper[entering] if way > 0 else basis.lower[entering]
            continue
        _fill_across(basis, leaving)
        column, weight = basis.member[leaving], basis.weight[entering] / pivot**2
        for other in range(len(basis.value)):
            basis.weight[other] = max(basis.weight[other], basis.across[other] ** 2 * weight)
        _exchange(
            basis, entering, leaving, basis.lower[column] if way * basis.down[leaving] > 0 else basis.upper[column]
        )
    return UNSURE


@inline_kernel
def _room(basis: Basis, column: int, way: float) -> float:
    return basis.upper[column] - basis.value[column] if way > 0 else basis.value[column] - basis.lower[column]


@inline_kernel
def _gain(basis: Basis, column: int) -> float:
    """What a unit of this column saves, if it can move that way."""
    return abs(basis.reduced[column]) if _room(basis, column, -basis.reduced[column]) > 0 else 0.0


@step_kernel
def _best_column(basis: Basis) -> int:
    best, most = -1, 0.0
    for column in range(len(basis.value)):
        if abs(basis.reduced[column]) > _FEASIBLE and _gain(basis, column) ** 2 > most * basis.weight[column]:
            best, most = column, basis.reduced[column] ** 2 / basis.weight[column]
    return best


@step_kernel
def _worst_breach(basis: Basis) -> int:
    worst, most = -1, _FEASIBLE
    for place in range(len(basis.member)):
        column = basis.member[place]
        breach = max(basis.lower[column] - basis.value[column], basis.value[column] - basis.upper[column])
        if breach > most:
            worst, most = place, breach
    return worst


@step_kernel
def _fill_down(basis: Basis, column: int) -> None:
    columns, down = basis.by_column, basis.down
    down[:] = 0.0
    for entry in range(columns.begin[column], columns.begin[column + 1]):
        factor, row = columns.factor[entry], columns.other[entry]
        for place in range(len(down)):
            down[place] += factor * basis.inverse[row, place]


@step_kernel
def _fill_across(basis: Basis, place: int) -> None:
    rows = basis.by_row
    basis.across[:] = 0.0
    for row in range(len(basis.dual)):
        basis.share[row] = basis.inverse[row, place]
    for row in range(len(basis.dual)):
        share = basis.share[row]
        if share != 0:
            for entry in range(rows.begin[row], rows.begin[row + 1]):
                basis.across[rows.other[entry]] += share * rows.factor[entry]


@step_kernel
def _shift_duals(basis: Basis, by: float) -> None:
    for row in range(len(basis.dual)):
        basis.dual[row] += by * basis.share[row]
    for column in range(len(basis.value)):
        basis.reduced[column] -= by * basis.across[column]


@step_kernel
def _move(basis: Basis, column: int, by: float) -> None:
    basis.value[column] += by
    for place in range(len(basis.member)):
        basis.value[basis.member[place]] -= by * basis.down[place]


@step_kernel
def _exchange(basis: Basis, entering: int, place: int, bound: float) -> None:
    """The column in this place leaves the basis, at that bound."""
    leaving, down, pivot, count = basis.member[place], basis.down, basis.down[place], 0
    _move(basis, entering, (basis.value[leaving] - bound) / pivot)
    _shift_duals(basis, basis.reduced[entering] / pivot)
    basis.value[leaving], basis.reduced[entering], basis.member[place] = bound, 0.0, entering
    basis.basic[leaving], basis.basic[entering] = False, True
    for other in range(len(down)):
        if abs(down[other]) > _ZERO:
            basis.places[count], count = other, count + 1
    for row in range(len(basis.dual)):
        if basis.share[row] != 0:
            own, share = basis.inverse[row], basis.share[row] / pivot
            for index in range(count):
                other = basis.places[index]
                left = own[other] - share * down[other]
                own[other] = left if abs(left) > _ZERO else 0.0
            own[place] = share
