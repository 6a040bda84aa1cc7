"""Rules that need no forecast: follow the load in merit order, or keep a thermostat on the stores."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.control.strategy import Present
from heatshift.dispatch.problem import DUMP, EXPORT, IMPORT, NONE, UNIT, Problem
from heatshift.plant.orders import FIRST, Orders, free_orders


class Standing(NamedTuple):
    """Orders that were settled for the whole period before it began."""

    standing: Orders

    def orders(self, present: Present) -> Orders:
        return self.standing


def merit_order(problem: Problem, target_peak: Array) -> Orders:
    """The cheapest units follow the load. A heat store only takes or gives what they cannot."""
    return free_orders(problem, len(problem.demand))._replace(peak=target_peak)


def fixed_order(
    problem: Problem, target_peak: Array, order: Sequence[Sequence[int]], on_below: float, off_above: float
) -> Orders:
    """Units run in `order`, given as each one's flows. The first that costs anything charges the heat stores.

    Free heat ahead of it runs whenever there is room. The others run only for demand that the stores cannot meet.
    """
    flows, stores = problem.flows, problem.stores
    rank, cap = np.zeros(len(flows.kind), dtype=np.int64), np.full(flows.upper.shape, np.inf)
    cap[:, flows.kind == DUMP] = 0
    free, leader = free_heat(problem), False
    for place, unit in enumerate(map(list, order)):
        rank[unit] = FIRST if free[unit].all() and not leader else place + 1
        cap[:, unit] = 0 if leader else np.inf
        leader |= not free[unit].all()
    size = np.where(stores.meter == NONE, stores.capacity, np.nan)
    low, high = (on_below * size, off_above * size) if leader else (0 * size, 0 * size)
    return merit_order(problem, target_peak)._replace(low=low, high=high, cap=cap, rank=rank)


def free_heat(problem: Problem) -> Bools:
    """[flow] Solar and waste heat: units that never cost anything."""
    flows = problem.flows
    free = (flows.kind == UNIT) & (flows.meter == NONE)
    free[free] = flows.cost[:, free].max(axis=0) <= 0
    return free


def mean_heat_cost(problem: Problem, flow: int) -> float:
    """A unit's cost per MWh over the period, buying the electricity that it draws and selling what it makes.

    Where its meter has a demand of its own, what it makes is worth the import price as far as it meets that.
    """
    flows, meter = problem.flows, problem.flows.meter[flow]
    cost, power = flows.cost[:, flow], flows.power[:, flow]
    if meter != NONE:
        bought, sold = (
            flows.cost[:, (flows.kind == kind) & (flows.meter == meter)].sum(1) for kind in (IMPORT, EXPORT)
        )
        made = np.maximum(-power * flows.upper[:, flow], 0)
        exported = np.maximum(made - problem.power_demand[:, meter], 0) / np.maximum(made, 1e-12)
        cost = cost + power * ((1 - exported) * bought - exported * sold)
    return float(cost.mean())
