"""Charge on a signal and discharge otherwise: the rule of `surplus_hours` and `trigger_price` (Siddiqui 2022, 4.3)."""

from collections.abc import Sequence

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.control.baselines import free_heat, merit_order
from heatshift.control.one_store import backup_heaters, top_up
from heatshift.dispatch.problem import DUMP, NONE, RENEWABLE, UNIT, Problem
from heatshift.plant.orders import FIRST, Orders


def charge_when(signal: Bools, problem: Problem, chargers: Sequence[int], target_peak: Array) -> Orders:
    """On the `signal`, the flows `chargers` run until the heat stores are full. Without it, the stores meet the load.

    What empty stores leave is made in merit order, backup heaters last. Free heat runs whenever there is room.
    """
    flows, stores = problem.flows, problem.stores
    free = free_heat(problem)
    others = (flows.kind == UNIT) & ~free
    others[chargers] = False
    cap, lift = np.full(flows.upper.shape, np.inf), top_up(problem, chargers)
    cap[:, others] = np.where(signal, lift, np.inf)[:, None]
    cap[:, backup_heaters(problem, chargers)] = lift[:, None]
    cap[:, flows.kind == DUMP] = 0
    level = stores.capacity * signal[:, None]
    level[:, stores.meter != NONE] = np.nan
    return merit_order(problem, target_peak)._replace(low=level, high=level, cap=cap, rank=np.where(free, FIRST, 0))


def local_surplus(problem: Problem) -> Bools | None:
    """[step] Sun and wind could give more than the electricity demand besides heating. None without either."""
    renewable = problem.flows.kind == RENEWABLE
    if not renewable.any():
        return None
    return problem.flows.upper[:, renewable].sum(axis=1) > problem.power_demand.sum(axis=1)
