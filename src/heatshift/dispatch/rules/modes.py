"""A store run in three modes: discharge, follow the load, or charge at full output (Siddiqui 2022, 4.2.1 and 4.3).

A mode is a wish for the store's gain in a step, which the store and the units grant as far as they can.
"""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.compiled import inline_kernel, kernel
from heatshift.dispatch.convex.schedule import OneStore, final_costs, one_store
from heatshift.dispatch.problem import Problem
from heatshift.dispatch.step.corners import find_corners
from heatshift.dispatch.step.supply import SupplyCurve, supply_curve
from heatshift.tolerances import CLOSED

DISCHARGE, FOLLOW, CHARGE = range(3)
_TABLE_CELLS = 16_000_000  # held in memory at once


class Output(NamedTuple):
    """[step] MW of heat."""

    free: Array  # solar and waste heat, which is used in every mode
    full: Array  # that, and the heat pumps at full load


class Modes(NamedTuple):
    """What each step can do to the store, at what cost, and what each mode asks of it."""

    corners: Ints  # [step] how many; 0 where the step's limits cannot be kept
    gain: Matrix  # [step, corner] MWh into the store, rising
    cost: Matrix  # [step, corner]
    capacity: Array  # [step], positive
    retention: Array  # [step]
    wish: Matrix  # [step, mode] MWh into the store


def best_levels(problem: Problem, output: Output) -> Array:
    """[step] levels of the cheapest sequence of modes (eq. 4.17).

    Costs to come are kept on a grid of 1 MWh or finer, as far as memory allows; the levels are the true ones.
    """
    modes, steps = _modes(problem, output), problem.steps
    fine = max(modes.capacity.max(), 120, min(50_000 / steps, 5040))
    grid = np.linspace(0, modes.capacity[-1], int(np.ceil(min(fine, max(_TABLE_CELLS / steps, 120)))) + 1)
    table = np.empty((steps, len(grid)))
    table[-1] = final_costs(one_store(problem, 0), grid)
    _fill(modes, table)
    return _follow(modes, table, problem.stores.level[0])


def best_trigger(problem: Problem, output: Output, price: Array, worth: float) -> float:
    """The price below which to charge, and else to discharge, that costs least if heat left over has this `worth`.

    The cost is ragged, so it is tried at 64 quantiles of the price, and then between the best one's neighbours.
    """
    modes, prices = _modes(problem, output), np.unique(price)
    triggers = np.concatenate([prices[:1], (prices[:-1] + prices[1:]) / 2, prices[-1:] + 1])
    while True:
        places = np.unique(np.linspace(0, len(triggers) - 1, 64).round().astype(int))
        costs = [_trigger_cost(modes, price, trigger, problem.stores.level[0], worth) for trigger in triggers[places]]
        best = int(np.argmin(costs))
        if len(places) == len(triggers):
            return float(triggers[best])
        triggers = triggers[places[max(best - 1, 0)] : places[min(best + 1, len(places) - 1)] + 1]


def _modes(problem: Problem, output: Output) -> Modes:
    curve, store = supply_curve(problem), one_store(problem, 0)
    gain, cost = np.zeros((2, problem.steps, int((curve.end - curve.first).max()) + 1))
    corners = _all_corners(curve, store, gain, cost)
    heat = np.column_stack([output.free, np.clip(curve.demand, output.free, output.full), output.full])
    wish, hours = heat - curve.demand[:, None], problem.hours
    return Modes(corners, gain * hours, cost * hours, np.maximum(store.capacity, CLOSED), store.retention, wish * hours)


@kernel
def _all_corners(curve: SupplyCurve, store: OneStore, gain: Matrix, cost: Matrix) -> Ints:
    corners = np.empty(len(gain), np.int64)
    for step in range(len(gain)):
        count = find_corners(curve, step, -store.max_discharge[step], store.max_charge[step], gain[step], cost[step])
        corners[step] = count if gain[step, 0] <= store.max_charge[step] + CLOSED else 0
    return corners


@inline_kernel
def _value_at(values: Array, level: float, capacity: float) -> float:
    """Between values on an even grid from empty to full."""
    last = len(values) - 1
    if level >= capacity:
        return values[last]
    place = level * (last / capacity)
    below = min(int(place), last - 1)
    return values[below] + (place - below) * (values[below + 1] - values[below])


@inline_kernel
def _take(modes: Modes, step: int, mode: int, level: float) -> tuple[float, float]:
    """The cost of a step in a mode, and the level after it."""
    kept, last = level * modes.retention[step], modes.corners[step] - 1
    if last < 0:  # the step's limits cannot be kept in any mode
        return 0.0, min(kept, modes.capacity[step])
    gain = min(max(modes.wish[step, mode], -kept), modes.capacity[step] - kept)
    gain = min(max(gain, modes.gain[step, 0]), modes.gain[step, last])
    cost = modes.cost[step, 0]
    for corner in range(last):
        low, high = modes.gain[step, corner], modes.gain[step, corner + 1]
        if gain <= low:
            break
        cost += (modes.cost[step, corner + 1] - modes.cost[step, corner]) * min((gain - low) / (high - low), 1)
    return cost, min(max(kept + gain, 0.0), modes.capacity[step])


@inline_kernel
def _best_mode(modes: Modes, step: int, level: float, after: Array) -> tuple[float, float]:
    """The least cost from `level` onwards, and the next level. On a tie the store rests."""
    least, reached = np.inf, level
    for mode in (FOLLOW, DISCHARGE, CHARGE):
        cost, end = _take(modes, step, mode, level)
        cost += _value_at(after, end, modes.capacity[step])
        if cost < least:
            least, reached = cost, end
    return least, reached


@kernel
def _fill(modes: Modes, table: Array) -> None:
    """From `table[-1]`, fill the rest: the least cost from each level at the end of each step."""
    steps, levels = table.shape
    for step in range(steps - 1, 0, -1):
        spacing, after = modes.capacity[step - 1] / (levels - 1), table[step]
        for index in range(levels):
            table[step - 1, index] = _best_mode(modes, step, index * spacing, after)[0]


@kernel
def _follow(modes: Modes, table: Array, level: float) -> Array:
    levels = np.empty(len(table))
    for step in range(len(table)):
        levels[step] = level = _best_mode(modes, step, level, table[step])[1]
    return levels


@kernel
def _trigger_cost(modes: Modes, price: Array, trigger: float, level: float, worth: float) -> float:
    total = 0.0
    for step in range(len(price)):
        cost, level = _take(modes, step, CHARGE if price[step] < trigger else DISCHARGE, level)
        total += cost
    return total - worth * level
