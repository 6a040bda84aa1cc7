"""The parts of a plan's objective, which all solvers count in the same way."""

import math
from dataclasses import replace

import numpy as np

from heatshift.arrays import Array, Bools, Matrix
from heatshift.dispatch.problem import NONE, UNMET_HEAT, UNMET_POWER, Plan, Problem
from heatshift.dispatch.step.supply import planned_flows
from heatshift.tolerances import SAME_COST

_LEAST_PAID = 1e-4  # of the penalties for unmet demand, so that their rounding makes no gap


def started(problem: Problem, on: Bools) -> Bools:
    """[step, module]"""
    return on & ~np.vstack([problem.modules.history > 0, on[:-1]])


def start_cost(problem: Problem, on: Bools) -> float:
    return float(started(problem, on).sum(axis=0) @ problem.modules.start_cost) if on.size else 0.0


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


def unmet_penalties(problem: Problem, flows: Matrix) -> float:
    """What the objective has for the demand that these flows leave unmet."""
    unmet = [flow for flow, kind in enumerate(problem.flows.kind.tolist()) if kind in (UNMET_HEAT, UNMET_POWER)]
    return sum(float(flows[:, flow].sum() * problem.flows.cost[0, flow]) for flow in unmet) * problem.hours


def paid_cost(problem: Problem, objective: float, level: Array, flows: Matrix) -> float:
    """An objective without the worth of the last `level` and without unmet demand.

    Gaps and the tolerances of searches are shares of this, since either of those two can dwarf all that is paid.
    """
    penalties = unmet_penalties(problem, flows)
    paid = objective + final_value(problem, level) - penalties
    return math.copysign(max(abs(paid), _LEAST_PAID * penalties), paid)


def cost_of_plan(problem: Problem, plan: Plan) -> float:
    """Its `paid_cost`."""
    return paid_cost(problem, plan.objective, plan.level[-1], planned_flows(problem, plan, problem.steps))


def with_bound(problem: Problem, plan: Plan, bound: float) -> Plan:
    """With this bound, and the gap that follows from it."""
    return replace(plan, bound=bound, gap=relative_gap(problem, plan.objective, bound, cost_of_plan(problem, plan)))


def relative_gap(problem: Problem, objective: float, bound: float, paid: float) -> float:
    """The distance from the bound, as a share of what is `paid` in the plan or would be at the bound."""
    distance = objective - bound
    if distance <= SAME_COST * max(abs(objective), problem.dearest):
        return 0.0
    return share_of_cost(distance, max(abs(paid), abs(paid - distance)))


def share_of_cost(money: float, paid: float) -> float:
    """At most 1."""
    return money / max(abs(paid), money) if money > 0 else 0.0


def prohibitive_price(problem: Problem) -> float:
    """A price per MWh that no flow or final level comes near."""
    return 100 * max(np.abs(problem.flows.cost).max(), np.abs(problem.final.price).max(initial=0), problem.dearest)


def power_of_ten_above(money: float) -> float:
    """A round scale, which stays the same while prices move a little."""
    return 10.0 ** math.ceil(math.log10(money) - SAME_COST)
