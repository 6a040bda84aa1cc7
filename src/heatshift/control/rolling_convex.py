"""`rolling` as one compiled loop, for a perfect forecast on the `convex` solver.

The supply curve is then the same in every window, and a window need only be solved until its first steps are decided.
With a tank, the loop tries its orders on a copy of the plant to learn each window's level. The orders are `Rolling`'s.
"""

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import kernel
from heatshift.control.plans import caps_from
from heatshift.dispatch.convex import first_steps
from heatshift.dispatch.problem import FinalValue, Flows, StoreViews
from heatshift.dispatch.supply import flows_at, supply_curve
from heatshift.plant.operation import carry_out, levels
from heatshift.plant.orders import Orders, Plant, Record, State

_WEEK_DAYS = 7


@kernel
def window_steps(now: int, end: int, total: int, hours: float) -> Ints:
    """The steps from `now` to `end`, and then the week before `end` once more, as far as the period's `total` allows.

    Early in the period, the whole days that there are stand in for the week.
    """
    day = round(24 / hours)
    week = _WEEK_DAYS * day
    known = min(end // day * day if end >= day else end, week)
    steps = np.arange(now, min(end + week, total))
    for place in range(len(steps) - (end - now)):
        steps[end - now + place] = end - known + (place if place < known else place % known)
    return steps


@kernel
def roll(
    plant: Plant, final: FinalValue, horizon: int, replan: int, orders: Orders, state: State, record: Record
) -> Array:
    """Fill in the levels of `orders` for the whole period, and its caps if it has room for them.

    Returns the planned flows that the caps came from. `state` and `record` are used up.
    """
    problem, views = plant.problem, plant.problem.stores
    curve, total = supply_curve(problem.flows, problem.power_demand), len(problem.demand)
    planned, worthless = np.empty(orders.cap.shape), FinalValue(final.width, 0 * final.price)
    level = levels(plant.stores, state.contents, 0)
    for now in range(0, total, replan):
        steps = window_steps(now, min(now + horizon, total), total, problem.hours)
        ahead, done = slice(now, now + len(steps)), slice(now, min(now + replan, total))
        level[0] = min(level[0], views.capacity[now, 0] / views.retention[now, 0])
        stores = StoreViews(
            views.meter, level, views.cyclic, views.floor, views.charge_efficiency, views.discharge_efficiency,
            views.capacity[ahead], views.retention[ahead], views.max_charge[ahead], views.max_discharge[ahead],
        )  # fmt: skip
        worth = final if now + len(steps) == total else worthless
        plan = first_steps(curve, problem.demand, steps, problem.hours, stores, worth, done.stop - now)
        for step in range(len(plan.level)):
            orders.low[now + step, 0] = plan.level[step]
        level[0] = plan.level[-1]
        if len(planned):
            flows = _part(problem.flows, done)
            values = flows_at(flows, problem.power_demand[done], plan.heat)
            caps = caps_from(flows, problem.peaks.flow, values)
            for step, flow in np.ndindex(values.shape):
                planned[now + step, flow], orders.cap[now + step, flow] = values[step, flow], caps[step, flow]
            low, on, cap = orders.low[done], orders.on[done], orders.cap[done]
            level = carry_out(plant, Orders(low, low, on, cap, orders.peak, orders.rank, False), now, state, record)
    return planned


@kernel
def _part(flows: Flows, steps: slice) -> Flows:
    return Flows(
        flows.kind, flows.heat, flows.meter, flows.lower[steps], flows.upper[steps], flows.cost[steps],
        flows.power[steps], flows.preheaters, flows.share[steps],
    )  # fmt: skip
