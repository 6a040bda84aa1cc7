"""The parts of a plan's objective, which all solvers count in the same way."""

import math
from dataclasses import replace

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.dispatch.problem import NONE, Plan, Problem
from heatshift.tolerances import SAME_COST


def start_cost(problem: Problem, on: Bools) -> float:
    if not on.size:
        return 0.0
    before = np.vstack([problem.modules.history > 0, on[:-1]])
    return float((on & ~before).sum(axis=0) @ problem.modules.start_cost)


def highest_flows(problem: Problem, flows: Array) -> Array:
    """The MW billed in each period."""
    peaks = problem.peaks
    billed, counts = peaks.paid.copy(), peaks.period != NONE
    np.maximum.at(billed, peaks.period[counts], peaks.means(flows[:, peaks.flow])[counts])
    return billed


def peak_cost(problem: Problem, peak: Array) -> float:
    return float(problem.peaks.price @ (peak - problem.peaks.paid))


def operating_cost(problem: Problem, flows: Array, on: Bools) -> float:
    """The objective without the final levels' worth."""
    running = float(np.einsum("ij,ij", flows, problem.flows.cost)) * problem.hours + start_cost(problem, on)
    return running + (peak_cost(problem, highest_flows(problem, flows)) if len(problem.peaks.price) else 0.0)


def final_value(problem: Problem, level: Array) -> float:
    """The worth of each store's last `level`. A cyclic store only gives back what it was lent."""
    worth, final = 0.0, problem.final
    rows = level.tolist(), problem.stores.cyclic.tolist(), final.width.tolist(), final.price.tolist()
    for left, cyclic, widths, prices in zip(*rows, strict=True):
        for width, price in () if cyclic else zip(widths, prices, strict=True):
            filled = min(left, width)
            worth, left = worth + filled * price, left - filled
    return worth


def cost_of_plan(problem: Problem, plan: Plan) -> float:
    """Its objective without the worth of its final levels."""
    return plan.objective + final_value(problem, plan.level[-1])


def with_bound(problem: Problem, plan: Plan, bound: float) -> Plan:
    """With this bound, and the gap that follows from it."""
    worth = final_value(problem, plan.level[-1])
    return replace(plan, bound=bound, gap=relative_gap(problem, plan.objective, bound, worth))


def relative_gap(problem: Problem, objective: float, bound: float, worth: float) -> float:
    """The distance from the bound as a share of the cost, which is the objective without the final levels' `worth`."""
    distance = objective - bound
    if distance <= SAME_COST * max(abs(objective), problem.dearest):
        return 0.0
    return distance / max(abs(objective + worth), abs(bound + worth))


def prohibitive_price(problem: Problem) -> float:
    """A price per MWh that no flow or final level comes near."""
    return 100 * max(np.abs(problem.flows.cost).max(), np.abs(problem.final.price).max(initial=0), problem.dearest)


def power_of_ten_above(money: float) -> float:
    """A round scale, which stays the same while prices move a little."""
    return 10.0 ** math.ceil(math.log10(money) - SAME_COST)
