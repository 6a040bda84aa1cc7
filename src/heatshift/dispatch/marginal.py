"""The marginal cost of heat: the dual of each step's heat balance, with on/off states held."""

import numpy as np

from heatshift.arrays import Array
from heatshift.compiled import kernel
from heatshift.dispatch.commitment import with_pattern
from heatshift.dispatch.highs import heat_duals
from heatshift.dispatch.one_store import site_refusal
from heatshift.dispatch.problem import UNMET_HEAT, FinalValue, Plan, Problem, StoreViews
from heatshift.dispatch.supply import SupplyCurve, supply_curve

TINY = 1e-7  # MW or MWh from a limit that count as being at it


def marginal_cost(problem: Problem, plan: Plan) -> Array:
    """[step] per MWh, for a plan that is optimal within its on/off pattern.

    Where more demand costs more than less demand saves, any value between the two is a dual. With one heat store and no
    peak charge this is the cost of more.
    """
    general = site_refusal(problem) or problem.peaks.price.any()
    unmet = problem.flows.cost[:, problem.flows.kind == UNMET_HEAT].min(axis=1, initial=np.inf)
    return np.minimum(heat_duals(problem, plan) if general else _cost_of_more(problem, plan), unmet)


def _cost_of_more(problem: Problem, plan: Plan) -> Array:
    curve = supply_curve(with_pattern(problem, plan.on[: problem.firm_steps]), problem.power_demand)
    cost = _next_price(curve, problem.demand + plan.charge.sum(axis=1))
    if len(plan.start):
        level, charge = plan.level[:, 0].copy(), plan.charge[:, 0].copy()
        stored = _stored_cost(cost, problem.stores, problem.final, level, charge)
        cost = np.where(charge > TINY - problem.stores.max_discharge[:, 0], np.minimum(cost, stored), cost)
    return cost


@kernel
def _next_price(curve: SupplyCurve, heat: Array) -> Array:
    """The price of making more than `heat` in each step; infinite where no more can be made."""
    price = np.full(len(heat), np.inf)
    for step in range(len(heat)):
        reach = curve.least[step]
        for segment in range(curve.first[step], curve.first[step + 1]):
            reach += curve.width[segment]
            if reach > heat[step] + TINY:
                price[step] = curve.price[segment]
                break
    return price


@kernel
def _stored_cost(price: Array, stores: StoreViews, final: FinalValue, level: Array, charge: Array) -> Array:
    """The cheapest way to have more heat in the store in each step.

    It is made in that step, or carried from an earlier one while the store is not full, or borrowed from a later one
    while the store is not empty. A second round carries heat across the ends of a cycle.
    """
    steps, cyclic = len(level), stores.cyclic[0]
    cost = np.where(charge < stores.max_charge[:, 0] - TINY, price, np.inf)
    reached = 0.0
    for block in range(0 if cyclic else final.width.shape[1]):
        if reached + TINY < level[-1] <= reached + final.width[0, block] + TINY:
            cost[-1] = min(cost[-1], final.price[0, block])
        reached += final.width[0, block]
    links = 2 * steps if cyclic else steps - 1
    for link in range(links):
        step, following = link % steps, (link + 1) % steps
        if level[step] < stores.capacity[step, 0] - TINY:
            cost[following] = min(cost[following], cost[step] / stores.retention[following, 0])
    for link in range(links - 1, -1, -1):
        step, following = link % steps, (link + 1) % steps
        if level[step] > TINY:
            cost[step] = min(cost[step], cost[following] * stores.retention[following, 0])
    return cost
