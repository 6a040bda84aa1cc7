"""A parametric simplex method for one step whose flows share a meter or a preheating limit.

The rows are the meters' balances and the preheating limits; heat is no row, but a second objective. From the vertex of
least heat, each pivot takes the edge that adds heat most cheaply, so every point on the way is the cheapest for its
heat. Ties go to the lowest index (Bland's rule).
"""

from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import step_kernel

DUST = 1e-11  # MW that are rounding
_TINY = 1e-9

# The tableau's first rows hold each column's bounds and value, and its reduced costs under the three objectives.
_LOWER, _UPPER, _VALUE, _ERROR, _HEAT, _COST, _FIRST = range(7)


class Walk(NamedTuple):
    least: float  # the least heat; NaN if the meters or preheating limits cannot be kept at all
    cost: float  # per hour, at the least heat
    heat: float  # where the walk ended
    segments: int


@step_kernel
def blend(offers: Any, meters: Any, tableau: Array, basis: Ints, width: Array, price: Array, target: float) -> Walk:
    rows = _set_up(offers, meters, tableau, basis)
    columns = len(offers) + 2 * rows
    _minimise(tableau, basis, rows, columns, _ERROR, _ERROR)
    for artificial in range(len(offers) + 1, columns, 2):
        if tableau[_VALUE, artificial] > _TINY:
            return Walk(np.nan, np.nan, np.nan, 0)
        tableau[_UPPER, artificial] = 0.0
    _minimise(tableau, basis, rows, columns, _HEAT, _COST)

    least, cost = 0.0, 0.0
    for place in range(len(offers)):
        least += offers[place].heat * tableau[_VALUE, place]
        cost += offers[place].cost * tableau[_VALUE, place]

    heat, segments = least, 0
    for _ in range(20 * columns):
        column, lowest = -1, np.inf
        for candidate in range(columns):
            rise = tableau[_HEAT, candidate]
            if _direction(tableau, candidate) * rise > _TINY and tableau[_COST, candidate] / rise < lowest:
                column, lowest = candidate, tableau[_COST, candidate] / rise
        if column < 0 or target - heat <= DUST:
            break
        rise = abs(tableau[_HEAT, column])
        gained = rise * _move(tableau, basis, rows, columns, column, (target - heat) / rise)
        heat += gained
        if gained > 0:
            if segments == len(width):
                raise RuntimeError("a step's supply curve has more segments than there is room for")
            width[segments], price[segments] = gained, max(lowest, price[segments - 1]) if segments else lowest
            segments += 1

    for place in range(len(offers)):
        offers[place].value = min(max(tableau[_VALUE, place], offers[place].lower), offers[place].upper)
    return Walk(least, cost, heat, segments)


@step_kernel
def _set_up(offers: Any, meters: Any, tableau: Array, basis: Ints) -> int:
    """Write the rows, each followed in the columns by its slack and its artificial variable. Returns their number."""
    count, rows = len(offers), len(meters)
    for row in range(len(tableau)):
        for column in range(min(tableau.shape[1], count + 2 * len(basis))):
            tableau[row, column] = 0.0
    for place in range(count):
        offer = offers[place]
        tableau[_LOWER, place] = tableau[_VALUE, place] = offer.lower
        tableau[_UPPER, place], tableau[_HEAT, place], tableau[_COST, place] = offer.upper, offer.heat, offer.cost
        if offer.meter >= 0:
            tableau[_FIRST + offer.meter, place] = offer.power
        if offer.share < 1 and offer.upper > 0:
            for other in range(count):
                if offers[other].heat > 0 and offers[other].share <= 1:  # a share above 1 marks heat from a store
                    tableau[_FIRST + rows, other] = (offers[other].share <= offer.share) - offer.share
            rows += 1

    for row in range(rows):
        line, slack = tableau[_FIRST + row], count + 2 * row
        residual = -meters[row].demand if row < len(meters) else 0.0
        for place in range(count):
            residual -= line[place] * offers[place].lower
        line[slack], tableau[_UPPER, slack] = 1.0, 0.0 if row < len(meters) else np.inf
        basis[row] = slack if residual == 0 or (residual > 0 and row >= len(meters)) else slack + 1
        if basis[row] != slack:
            for column in range(slack + 1):
                line[column] *= np.sign(residual)
                tableau[_ERROR, column] -= line[column]
            line[slack + 1], tableau[_UPPER, slack + 1] = 1.0, np.inf
        tableau[_VALUE, basis[row]] = abs(residual)
    return rows


@step_kernel
def _direction(tableau: Array, column: int) -> float:
    """The way in which a column outside the basis can move: 1 from its lower bound, -1 from its upper, else 0."""
    if tableau[_UPPER, column] <= tableau[_LOWER, column]:
        return 0.0
    return 1.0 if tableau[_VALUE, column] <= tableau[_LOWER, column] else -1.0


@step_kernel
def _minimise(tableau: Array, basis: Ints, rows: int, columns: int, first: int, second: int) -> None:
    """Minimise one objective and, among its optima, another. Columns in the basis have reduced costs of 0."""
    for _ in range(20 * columns):
        for column in range(columns):
            direction = _direction(tableau, column)
            gain = direction * tableau[first, column]
            if gain < -_TINY or (gain <= _TINY and direction * tableau[second, column] < -_TINY):
                _move(tableau, basis, rows, columns, column, np.inf)
                break
        else:
            return


@step_kernel
def _move(tableau: Array, basis: Ints, rows: int, columns: int, column: int, limit: float) -> float:
    """Move a column by at most `limit`, until it or a basic column meets a bound. Returns the distance."""
    direction, span = _direction(tableau, column), tableau[_UPPER, column] - tableau[_LOWER, column]
    distance, leaving = min(span, limit), -1
    for row in range(rows):
        rate, basic = -direction * tableau[_FIRST + row, column], basis[row]
        if abs(rate) > _TINY:
            room = max((tableau[_UPPER if rate > 0 else _LOWER, basic] - tableau[_VALUE, basic]) / rate, 0.0)
            if room < distance or (room == distance and leaving >= 0 and basic < basis[leaving]):
                distance, leaving = room, row
    for row in range(rows):
        tableau[_VALUE, basis[row]] -= direction * tableau[_FIRST + row, column] * distance
    tableau[_VALUE, column] += direction * distance
    if leaving < 0:
        if distance == span:
            tableau[_VALUE, column] = tableau[_UPPER if direction > 0 else _LOWER, column]
        return distance

    pivot_row = _FIRST + leaving
    pivot = tableau[pivot_row, column]
    tableau[_VALUE, basis[leaving]] = tableau[_UPPER if direction * pivot < 0 else _LOWER, basis[leaving]]
    basis[leaving] = column
    for other in range(columns):
        tableau[pivot_row, other] /= pivot
    for row in range(_ERROR, _FIRST + rows):
        factor = tableau[row, column]
        if row != pivot_row and factor != 0:
            for other in range(columns):
                tableau[row, other] -= factor * tableau[pivot_row, other]
    return distance
