"""A parametric simplex method for one step whose flows share a side or a preheating limit.

The rows are the sides' balances and the preheating limits; heat is no row, but an objective. From the vertex of least
heat, each pivot takes the edge that adds heat most cheaply, so every point on the way is the cheapest for its heat.
Cheaper means less of each tier from the highest down, then lower ranks, and then less money. Ties go to the lowest
index (Bland's rule).
"""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Ints, Matrix
from heatshift.compiled import inline_kernel, linked_kernel, step_kernel
from heatshift.dispatch.problem import NONE
from heatshift.dispatch.step.workspace import HEADING_ROWS, Step
from heatshift.tolerances import CLOSED, DUST

# The tableau's first rows hold each column's bounds and value, and its reduced costs under each objective: the error,
# the heat, the tiers from the highest down, the ranks, and money. The constraints follow.
_LOWER, _UPPER, _VALUE, _ERROR, _HEAT = range(HEADING_ROWS)


class Walk(NamedTuple):
    least: float  # the least heat; NaN if the sides or preheating limits cannot be kept at all
    cost: float  # per hour, at the least heat
    heat: float  # where the walk ended
    segments: int


class _Extent(NamedTuple):
    """How much of the tableau is in use."""

    money: int  # the last objective's row
    rows: int  # of constraints
    columns: int


@linked_kernel
def blend(step: Step, count: int, priorities: int, target: float) -> Walk:
    offers, tableau, money = step.offers, step.tableau, HEADING_ROWS + priorities
    rows = _write_constraints(step, count, money)
    extent = _Extent(money, rows, count + 2 * rows)
    _add_artificials(step, count, extent)
    for first, last in ((_ERROR, _ERROR), (_HEAT, money)):
        _minimise(tableau, step.basis, extent, first, last, step.same_price)
        for artificial in range(count + 1, extent.columns, 2):
            if first == _ERROR and tableau[_VALUE, artificial] > CLOSED:
                return Walk(np.nan, np.nan, np.nan, 0)
            tableau[_UPPER, artificial] = 0.0

    least, cost = 0.0, 0.0
    for place in range(count):
        least += offers[place].heat * tableau[_VALUE, place]
        cost += offers[place].cost * tableau[_VALUE, place]

    heat, segments = least, 0
    for _ in range(20 * extent.columns):
        column = _cheapest_rise(tableau, extent)
        if column == NONE or target - heat <= DUST:
            break
        rise, price = abs(tableau[_HEAT, column]), tableau[money, column] / tableau[_HEAT, column]
        gained = rise * _move(tableau, step.basis, extent, column, (target - heat) / rise)
        heat += gained
        if gained > 0:
            if segments == len(step.width):
                raise RuntimeError("a step's supply curve has more segments than there is room for")
            step.width[segments] = gained
            step.price[segments] = max(price, step.price[segments - 1]) if segments else price
            segments += 1

    for place in range(count):
        offers[place].value = min(max(tableau[_VALUE, place], offers[place].lower), offers[place].upper)
    return Walk(least, cost, heat, segments)


@linked_kernel
def least_cost(step: Step, count: int, heat_price: float) -> float:
    """Per hour, where any heat is bought and sold at `heat_price`. The tableau is left at that optimum."""
    offers, tableau, money, rows = step.offers, step.tableau, HEADING_ROWS, _constraints(step, count)
    if np.isnan(blend(step, count, 0, -np.inf).least + heat_price):
        return np.nan
    extent, cost = _Extent(money, rows, count + 2 * rows), 0.0
    for column in range(extent.columns):
        tableau[money, column] -= heat_price * tableau[_HEAT, column]
    _minimise(tableau, step.basis, extent, money, money, step.same_price)
    for place in range(count):
        cost += (offers[place].cost - heat_price * offers[place].heat) * tableau[_VALUE, place]
    return cost


@inline_kernel
def side_price(step: Step, count: int, side: int, more: float) -> float:
    """After `least_cost`: of each MW `more` demand at a side. NaN if the flows that are in use cannot give so much."""
    tableau, slack, rows = step.tableau, count + 2 * side, _constraints(step, count)
    for row in range(rows):
        basic = step.basis[row]
        value = tableau[_VALUE, basic] - more * tableau[HEADING_ROWS + 1 + row, slack]
        if basic == slack or not tableau[_LOWER, basic] - DUST <= value <= tableau[_UPPER, basic] + DUST:
            return np.nan
    return tableau[HEADING_ROWS, slack]


@inline_kernel
def _constraints(step: Step, count: int) -> int:
    rows = len(step.sides)
    for place in range(count):
        rows += _preheats(step, place)
    return rows


@inline_kernel
def _preheats(step: Step, place: int) -> bool:
    return step.offers[place].share < 1 and step.offers[place].upper > 0


@inline_kernel
def _write_constraints(step: Step, count: int, money: int) -> int:
    """Write the offers' columns. Returns the number of constraints."""
    offers, draws, tableau, rows = step.offers, step.draws, step.tableau, len(step.sides)
    for row in range(money + 1 + len(step.basis)):
        for column in range(count + 2 * len(step.basis)):
            tableau[row, column] = 0.0
    for place in range(count):
        offer = offers[place]
        tableau[_LOWER, place] = tableau[_VALUE, place] = offer.lower
        tableau[_UPPER, place], tableau[_HEAT, place], tableau[money, place] = offer.upper, offer.heat, offer.cost
        if offer.rank:
            tableau[money - 1, place] = offer.rank
        if offer.tier:
            tableau[money - 1 - abs(offer.tier), place] = 1.0 if offer.tier > 0 else -1.0
        for term in range(offer.first, offer.end):
            tableau[money + 1 + draws[term].side, place] = draws[term].mw
    for place in range(count):
        offer = offers[place]
        if _preheats(step, place):
            for column in range(count):
                other = offers[column]
                gives = other.heat if offer.heats == NONE else -tableau[money + 1 + offer.heats, column]
                if gives > 0 and other.share <= 1:
                    cooler = other.share <= offer.share and other.heats == offer.heats
                    tableau[money + 1 + rows, column] = gives * (cooler - offer.share)
            rows += 1
    return rows


@inline_kernel
def _add_artificials(step: Step, count: int, extent: _Extent) -> None:
    """Behind the offers, each constraint has a slack and an artificial column. One of them is in the first basis."""
    tableau, basis = step.tableau, step.basis
    for row in range(extent.rows):
        line, slack, balance = extent.money + 1 + row, count + 2 * row, row < len(step.sides)
        residual = -step.sides[row].demand if balance else 0.0
        for place in range(count):
            residual -= tableau[line, place] * tableau[_LOWER, place]
        tableau[line, slack], tableau[_UPPER, slack] = 1.0, 0.0 if balance else np.inf
        basis[row] = slack if residual == 0 or (residual > 0 and not balance) else slack + 1
        if basis[row] != slack:
            for column in range(slack + 1):
                tableau[line, column] *= 1.0 if residual > 0 else -1.0
                tableau[_ERROR, column] -= tableau[line, column]
            tableau[line, slack + 1], tableau[_UPPER, slack + 1] = 1.0, np.inf
        tableau[_VALUE, basis[row]] = abs(residual)


@inline_kernel
def _direction(tableau: Matrix, column: int) -> float:
    """The way in which a column outside the basis can move: 1 from its lower bound, -1 from its upper, else 0."""
    if tableau[_UPPER, column] <= tableau[_LOWER, column]:
        return 0.0
    return 1.0 if tableau[_VALUE, column] <= tableau[_LOWER, column] else -1.0


@inline_kernel
def _minimise(tableau: Matrix, basis: Ints, extent: _Extent, first: int, last: int, same_price: float) -> None:
    """Minimise the objectives from `first` to `last`, each among the optima of those before it."""
    for _ in range(20 * extent.columns):
        entering = NONE
        for column in range(extent.columns):
            direction = _direction(tableau, column)
            for row in range(first, last + 1 if direction else 0):
                gain = direction * tableau[row, column]
                if abs(gain) > (same_price if row == extent.money else CLOSED):
                    entering = column if gain < 0 else NONE
                    break
            if entering != NONE:
                break
        if entering == NONE:
            return
        _move(tableau, basis, extent, entering, np.inf)


@inline_kernel
def _cheapest_rise(tableau: Matrix, extent: _Extent) -> int:
    best = NONE
    for column in range(extent.columns):
        rise = tableau[_HEAT, column]
        if _direction(tableau, column) * rise > CLOSED:
            best = column if best == NONE else best
            for row in range(HEADING_ROWS, extent.money + 1 if best != column else 0):
                saved = tableau[row, best] / tableau[_HEAT, best] - tableau[row, column] / rise
                if row == extent.money or abs(saved) > CLOSED:
                    best = column if saved > 0 else best
                    break
    return best


@step_kernel
def _move(tableau: Matrix, basis: Ints, extent: _Extent, column: int, limit: float) -> float:
    """Move a column by at most `limit`, until it or a basic column meets a bound. Returns the distance."""
    direction, span = _direction(tableau, column), tableau[_UPPER, column] - tableau[_LOWER, column]
    distance, leaving, first = min(span, limit), NONE, extent.money + 1
    for row in range(extent.rows):
        rate, basic = -direction * tableau[first + row, column], basis[row]
        if abs(rate) > CLOSED:
            room = max((tableau[_UPPER if rate > 0 else _LOWER, basic] - tableau[_VALUE, basic]) / rate, 0.0)
            if room < distance or (room == distance and leaving != NONE and basic < basis[leaving]):
                distance, leaving = room, row
    for row in range(extent.rows):
        tableau[_VALUE, basis[row]] -= direction * tableau[first + row, column] * distance
    tableau[_VALUE, column] += direction * distance
    if leaving == NONE:
        if distance == span:
            tableau[_VALUE, column] = tableau[_UPPER if direction > 0 else _LOWER, column]
        return distance

    pivot_row = first + leaving
    pivot = tableau[pivot_row, column]
    tableau[_VALUE, basis[leaving]] = tableau[_UPPER if direction * pivot < 0 else _LOWER, basis[leaving]]
    basis[leaving] = column
    for other in range(extent.columns):
        tableau[pivot_row, other] /= pivot
    for row in range(_ERROR, first + extent.rows):
        factor = tableau[row, column]
        if row != pivot_row and factor != 0:
            for other in range(extent.columns):
                tableau[row, other] -= factor * tableau[pivot_row, other]
    return distance
