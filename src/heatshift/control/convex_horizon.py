"""The orders of `RollingHorizon` as compiled code, for one store on the `convex` solver.

A step's supply curve is drawn again only when the beliefs about it change, and a window is solved only until its first
steps are decided.
"""

from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Bools, Ints, Matrix
from heatshift.compiled import entry_kernel, inline_kernel, linked_kernel
from heatshift.control.forecast import Beliefs, revise_problem
from heatshift.control.horizon import RollingHorizon, lay_out_window, until_next_plan
from heatshift.control.loop import CompiledController, Running, run_windows
from heatshift.control.plans import cap_idle_flows, cappable
from heatshift.dispatch.convex.prices import find_prices
from heatshift.dispatch.convex.schedule import OfferBook, OneStore, StorePath, first_steps, new_book, one_store
from heatshift.dispatch.problem import UNMET_HEAT, Flows
from heatshift.dispatch.step.supply import SupplyCurve, draw_curve, empty_curve, find_flows, supply_curve
from heatshift.dispatch.step.workspace import Step, new_step
from heatshift.plant.operation import carry_out
from heatshift.plant.orders import Orders, State, free_orders


class Outlook(NamedTuple):
    """The believed problem, and its supply curve with `stride` places for each step."""

    flows: Flows
    demand: Matrix
    curve: SupplyCurve
    step: Step
    stride: int
    beliefs: Beliefs


class Windows(NamedTuple):
    """How windows are cut, and room to solve one."""

    horizon: int
    replan: int
    news: Ints
    store: OneStore  # over the whole period
    end_width: Matrix  # the store's `EndValues`
    end_price: Matrix
    steps: Ints
    book: OfferBook
    scratch: Matrix  # [5, step]: the path and its prices


class ConvexHorizon(NamedTuple):
    outlook: Outlook
    windows: Windows
    latest: Orders  # room for those of one window
    planned: Matrix
    capped: Bools
    may_be_free: Bools
    unmet_price: float


def covers(rolling: RollingHorizon) -> bool:
    problem = rolling.problem
    plain = not len(problem.peaks.price) and not problem.flows.lower.any()
    return plain and rolling.solver.name == "convex" and len(problem.stores.level) == 1


def horizon_kernels(rolling: RollingHorizon) -> list[Any]:
    revising, capping = (
        [redraw_curve] * (not rolling.forecast.exact),
        [find_flows, cap_idle_flows] * (len(rolling.planned) > 0),
    )
    return [roll, plan_window, *revising, *capping]


def compiled_horizon(rolling: RollingHorizon) -> CompiledController:
    """It fills the `planned` flows of `rolling`, and revises its forecast."""
    problem, believed, step = rolling.problem, rolling.forecast.problem, new_step(rolling.problem)
    if rolling.forecast.exact:
        curve = supply_curve(problem)
        stride = int((curve.end - curve.first).max())
    else:
        curve = empty_curve(problem.steps, problem.steps * (stride := len(step.width)))
    outlook = Outlook(believed.flows, believed.demand, curve, step, stride, rolling.forecast.beliefs)
    replan, longest = min(rolling.replan, problem.steps), rolling.longest
    width, price = (table[:, 0].copy() for table in (rolling.ends.width, rolling.ends.price))
    windows = Windows(
        rolling.horizon, replan, rolling.forecast.news, one_store(problem, 0), width, price,
        np.empty(longest, np.int64), new_book(longest * stride),
        np.empty((5, replan)),
    )  # fmt: skip
    exact, prices = not len(rolling.planned), np.full((replan, len(problem.nodes)), np.nan)
    caps = np.empty((0 if exact else replan, len(problem.flows.kind)))
    orders = free_orders(problem, replan)._replace(cap=caps, shadow_price=prices, shed=exact)
    unmet_price = float(problem.flows.cost[0, problem.flows.of(UNMET_HEAT, step.node)].min(initial=np.inf))
    return CompiledController(
        roll, ConvexHorizon(outlook, windows, orders, rolling.planned, *cappable(problem), unmet_price)
    )


@entry_kernel
def roll(controller: ConvexHorizon, run: Running, now: int, until: int) -> int:
    return run_windows(_orders, controller, carry_out, run, now, until)


@inline_kernel
def _orders(controller: ConvexHorizon, now: int, state: State) -> Orders:
    outlook, windows, orders = controller.outlook, controller.windows, controller.latest
    total = len(outlook.demand)
    end, steps = min(now + windows.horizon, total), windows.steps[: min(len(windows.steps), total - now)]
    earliest = lay_out_window(steps, now, end, windows.store.hours)
    if len(outlook.beliefs.stale):
        redraw_curve(outlook, now, earliest, end)
    count = until_next_plan(windows.news, now, min(windows.replan, end - now))
    plan_window(windows, outlook.curve, steps, now, count, state.level[0])
    for row in range(count):
        orders.low[row, 0] = windows.scratch[2, row]
        orders.shadow_price[row, outlook.step.node] = min(windows.scratch[3, row], controller.unmet_price)
    if len(controller.planned):
        planned = controller.planned[now : now + count]
        find_flows(planned, outlook.step, outlook.flows, outlook.demand, now, windows.scratch[0][:count])
        cap_idle_flows(orders.cap, planned, outlook.flows.cost[now:], controller.capped, controller.may_be_free)
    level, price = orders.low[:count], orders.shadow_price[:count]
    return Orders(level, level, orders.on, orders.cap, price, orders.peak, orders.rank, orders.shed)


@linked_kernel
def redraw_curve(outlook: Outlook, now: int, begin: int, end: int) -> None:
    revise_problem(outlook.beliefs, outlook.flows, outlook.demand, now, begin, end)
    stale, first = outlook.beliefs.stale, begin
    for step in range(begin, end + 1):
        if step < end and stale[step]:
            stale[step] = False
            continue
        if first < step:
            draw_curve(outlook.curve, outlook.step, outlook.flows, outlook.demand, first, step, outlook.stride)
        first = step + 1


@linked_kernel
def plan_window(windows: Windows, curve: SupplyCurve, steps: Ints, now: int, count: int, level: float) -> None:
    """Leave the path of the first `count` steps and its prices in `scratch`."""
    whole, scratch, end = windows.store, windows.scratch, now + len(steps)
    row = min(end, len(windows.end_width)) - 1
    width, price = windows.end_width[row], windows.end_price[row]
    if end == len(whole.capacity):
        width, price = whole.final_width, whole.final_price
    store = OneStore(
        whole.hours, min(level, whole.capacity[now] / whole.retention[now]), whole.capacity[now:],
        whole.retention[now:], whole.max_charge[now:], whole.max_discharge[now:], width, price,
    )  # fmt: skip
    path = StorePath(scratch[0][:count], scratch[1][:count], scratch[2][:count])
    onward = first_steps(path, windows.book, curve, steps, store).onward
    find_prices(scratch[3], scratch[4], curve, now, store, path, onward, False)
