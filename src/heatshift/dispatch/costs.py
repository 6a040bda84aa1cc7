"""The parts of a plan's objective, which all solvers count in the same way."""

import numpy as np

from heatshift.arrays import Array, Bools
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
    width, price = problem.final
    below = np.zeros_like(width)
    below[:, 1:] = np.cumsum(width[:, :-1], axis=1)
    filled = np.clip(level[:, None] - below, 0, width)
    return float((filled * price)[~problem.stores.cyclic].sum())


def relative_gap(objective: float, bound: float, worth: float) -> float:
    """The distance from the bound as a share of the cost, which is the objective without the final levels' `worth`."""
    distance = objective - bound
    if distance <= 1e-9 * max(abs(objective), 1.0):
        return 0.0
    return distance / max(abs(objective + worth), abs(bound + worth))


def prohibitive_price(problem: Problem) -> float:
    """A price per MWh that no flow or final level comes near."""
    return 100 * max(np.abs(problem.flows.cost).max(), np.abs(problem.final.price).max(initial=0), 1.0)
