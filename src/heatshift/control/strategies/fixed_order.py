"""Units run in a fixed order, and a thermostat keeps the heat stores charged."""

from collections.abc import Sequence

import numpy as np

from heatshift.control.controller import Standing
from heatshift.control.flow_costs import free_heat, mean_heat_cost
from heatshift.control.setup import BuiltStrategy, Setup, Strategy
from heatshift.control.strategies.merit_order import follow_load
from heatshift.dispatch.problem import DUMP, UNIT
from heatshift.errors import InputError, suggest
from heatshift.plant.orders import FIRST, Orders


def _heat_makers(setup: Setup) -> list[str]:
    makers = [name for name, unit in setup.inputs.units.items() if unit.performance.kind == UNIT]
    for name in setup.inputs.control.order or ():
        if name not in makers:
            raise InputError(f"{name} is no unit that makes heat.", suggest(name, makers), key="control.order")
    return makers


def _build(setup: Setup) -> BuiltStrategy:
    inputs, flows, makers = setup.inputs, setup.inputs.layout.units, _heat_makers(setup)
    by_cost = sorted(makers, key=lambda name: mean_heat_cost(setup.problem, flows[name]))
    built = {name for name in makers if inputs.units[name].rating_mw > 0 and inputs.units[name].available.any()}
    order = [name for name in dict.fromkeys([*(inputs.control.order or ()), *by_cost]) if name in built]
    orders = in_order(setup, [flows[name] for name in order])
    return BuiltStrategy(Standing(orders), setup.first_state(), lambda record: {"order": order})


def in_order(setup: Setup, order: Sequence[Sequence[int]]) -> Orders:
    """Units run in `order`, given as each one's flows. The first that costs anything charges the heat stores.

    Free heat ahead of it runs whenever there is room. The others run only for demand that the stores cannot meet.
    """
    problem, flows, control = setup.problem, setup.problem.flows, setup.inputs.control
    rank, cap = np.zeros(len(flows.kind), dtype=np.int64), np.full(flows.upper.shape, np.inf)
    cap[:, flows.kind == DUMP] = 0
    free, leader = free_heat(problem), False
    for place, unit in enumerate(map(list, order)):
        rank[unit] = FIRST if free[unit].all() and not leader else place + 1
        cap[:, unit] = 0 if leader else np.inf
        leader |= not free[unit].all()
    size = np.where(problem.heat_stores, problem.stores.capacity, np.nan)
    low, high = (control.on_below * size, control.off_above * size) if leader else (0 * size, 0 * size)
    return follow_load(setup)._replace(low=low, high=high, cap=cap, rank=rank)


FIXED_ORDER = Strategy(name="fixed_order", foresight="none", build=_build, check=_heat_makers)
