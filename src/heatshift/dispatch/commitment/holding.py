"""What a search for a pattern holds at a linear plan: the peaks, and all stores but one buffer."""

from itertools import product

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.dispatch.additions import Additions
from heatshift.dispatch.commitment.groups import Grouped
from heatshift.dispatch.problem import NONE, UNIT, UNMET_HEAT, Plan, Problem
from heatshift.tolerances import RUNNING

_BUFFER_HOURS = 8  # of the peak load: about what a store holds that is cycled by the day
_STEADY_HOURS = 168  # of a heat pump's output: a tank that holds so much hardly notices one run
_LEEWAY = 0.1  # of the dearest price: what it costs to move a held part of a tank by a MWh


def buffers_by_fit(problem: Problem) -> list[int]:
    """The heat stores, first that which does most for the machines' runs.

    A store that is too small or too slow bridges no run, and the grid of a seasonal one is too coarse to see a run.
    """
    stores = problem.stores
    size = np.where(problem.heat_stores, stores.capacity.max(axis=0), 0)
    wanted = _BUFFER_HOURS * np.maximum(np.abs(problem.demand).max(axis=0)[stores.node], RUNNING)
    reach = np.minimum(size, _BUFFER_HOURS * stores.max_discharge.max(axis=0))
    fit = np.minimum(reach, wanted) / np.maximum(size, wanted)
    return sorted(np.flatnonzero(size).tolist(), key=lambda store: -fit[store])


def held_charge(problem: Problem, plan: Plan) -> Array:
    """[step, store] The plan's charge. Where no unmet heat can close a node, it is just what the plan's flows leave."""
    charge, flows = plan.charge.copy(), problem.flows
    for store, node in enumerate(problem.stores.node.tolist()):
        if plan.flows is not None and problem.heat_stores[store] and not len(flows.of(UNMET_HEAT, node)):
            left = np.einsum("ij,ij->i", plan.flows, flows.at(node)) - problem.demand[:, node]
            charge[:, store] += left - charge[:, problem.stores.node == node].sum(axis=1)
    return charge


def with_caps(problem: Problem, plan: Plan, margin: float = 0.0) -> Matrix:
    """The flows' upper limits, with those that are billed cut to the plan's peaks."""
    upper, peaks = problem.flows.upper.copy(), problem.peaks
    for charge, (flow, period) in enumerate(zip(peaks.flow, peaks.period.T, strict=True)):
        cap = plan.peak[period] if plan.caps is None else plan.caps[:, charge]
        cap = np.where((period != NONE) & (peaks.price[period] > 0), cap, np.inf)
        upper[:, flow] = np.minimum(upper[:, flow], cap * (1 + margin) + margin)
    return upper


def with_leeway(alone: Problem, groups: Grouped, linear: Plan, free: int | None) -> Problem:
    """A heat pump that cools a held part of a tank would be pinned to the plan without rules.

    The held parts may then give and take more, at a little worse than their water values. The next linear plan moves
    them. Such a part is a store whose node cannot fall short. A small tank has no steady water value, and stays held.
    """
    problem, switched = groups.problem, groups.switched
    held = problem.stores.node[problem.heat_stores & (np.arange(len(problem.stores.node)) != free)].tolist()
    parts = [node for node in held if not len(problem.flows.of(UNMET_HEAT, node))]
    pinned = [flow for flow in switched if any(problem.flows.at(node)[:, flow].any() for node in parts)]
    mwh = problem.stores.capacity[:, np.isin(problem.stores.node, parts)].max(axis=0).sum()
    if not pinned or mwh < _STEADY_HOURS * problem.flows.upper[:, pinned].max():
        return alone
    more, plenty = Additions(alone), 10 * problem.flows.upper[:, switched].sum(axis=1)
    for node, side in product(parts, (1.0, -1.0)):
        price = side * np.nan_to_num(linear.shadow_price[:, node]) + _LEEWAY * problem.dearest
        more.terms.append((more.flow(UNIT, plenty, price), node, side))
    return more.added()
