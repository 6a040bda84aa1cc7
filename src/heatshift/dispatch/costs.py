"""The parts of a plan's objective, which all solvers count in the same way."""

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.compiled import step_kernel
from heatshift.dispatch.problem import NONE, Problem


def start_cost(problem: Problem, on: Bools) -> float:
    before = np.vstack([problem.switching.history > 0, on[:-1]])
    return float((on & ~before).sum(axis=0) @ problem.switching.start_cost)


def highest_flows(problem: Problem, flows: Array) -> Array:
    """The MW billed in each period."""
    peaks = problem.peaks
    billed, counts = peaks.paid.copy(), peaks.period != NONE
    np.maximum.at(billed, peaks.period[counts], flows[:, peaks.flow][counts])
    return billed


def peak_cost(problem: Problem, peak: Array) -> float:
    return float(problem.peaks.price @ (peak - problem.peaks.paid))


def final_value(problem: Problem, level: Array) -> float:
    """The worth of each store's last `level`. A cyclic store only gives back what it was lent."""
    return _worth(*problem.final, problem.stores.cyclic, level)


@step_kernel
def _worth(width: Array, price: Array, cyclic: Bools, level: Array) -> float:
    worth = 0.0
    for store in range(len(level)):
        left = 0.0 if cyclic[store] else level[store]
        for block in range(width.shape[1]):
            filled = min(left, width[store, block])
            worth, left = worth + filled * price[store, block], left - filled
    return worth


def relative_gap(objective: float, bound: float, worth: float) -> float:
    """The distance from the bound as a share of the cost, which is the objective without the final levels' `worth`."""
    distance = objective - bound
    if distance <= 1e-9 * max(abs(objective), 1.0):
        return 0.0
    return distance / max(abs(objective + worth), abs(bound + worth))


def prohibitive_price(problem: Problem) -> float:
    """A price per MWh that no flow or final level comes near."""
    return 100 * max(np.abs(problem.flows.cost).max(), np.abs(problem.final.price).max(initial=0), 1.0)
