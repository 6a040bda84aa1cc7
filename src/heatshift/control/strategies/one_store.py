"""The site as the published strategies see it: one heat store, and the heat pumps that charge it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.control.flow_costs import free_heat, metered
from heatshift.control.plans import orders_from
from heatshift.control.setup import Setup
from heatshift.dispatch.problem import METER, NONE, UNIT, Flows, Plan, Problem, StoreViews, reach
from heatshift.dispatch.rules.modes import Output
from heatshift.dispatch.step.supply import planned_flows
from heatshift.errors import InputError
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import FREE, Orders, State


def charging_units(inputs: Inputs) -> list[str]:
    """The heat pumps, or the electric boilers where no heat pump is built and in service."""
    units = inputs.units
    kinds = [[name for name in units if units[name].type == kind] for kind in ("heat_pump", "electric_boiler")]
    serving = [own for own in kinds if any(units[name].rating_mw and units[name].in_service.any() for name in own)]
    if names := next(filter(None, serving + kinds), None):
        return names
    strategy = inputs.control.strategy
    cause = f"The strategy {strategy} charges the store with a heat pump or an electric boiler, and there is none."
    raise InputError(cause, "Choose priority, fixed_order, rolling or optimal.", key="control.strategy")


def charging_flows(inputs: Inputs) -> list[int]:
    return [flow for name in charging_units(inputs) for flow in inputs.layout.units[name]]


def check_chargers(setup: Setup) -> None:
    if setup.problem.heat_stores.any():
        charging_units(setup.inputs)


def is_exact(setup: Setup) -> bool:
    """Whether the plant's stores are just the one that these strategies plan with."""
    return setup.inputs.exact and len(setup.problem.stores.level) == 1


def with_start(setup: Setup) -> tuple[Problem, State]:
    """Cyclic stores begin where those of the optimum do, and aim to end there."""
    problem = setup.problem
    if not problem.stores.cyclic.any():
        return problem, setup.first_state()
    level = setup.guide.start
    stores, final = problem.stores._replace(level=level), reach(level, problem.final.price[:, 0])
    return replace(problem, stores=stores, final=final), setup.first_state(level)


def simplified(problem: Problem, target_peak: Array) -> Problem:
    """The problem with its heat stores as one, no batteries, and its peaks as limits. It must have a heat store."""
    stores, own = problem.stores, problem.heat_stores
    size = stores.capacity[:, own] + 1e-300
    retention = np.average(stores.retention[:, own], axis=1, weights=size, keepdims=True)
    capacity, max_charge, max_discharge = (
        table[:, own].sum(axis=1, keepdims=True) for table in (stores.capacity, stores.max_charge, stores.max_discharge)
    )
    level, efficiency = stores.level[own].sum(keepdims=True), np.ones(1)
    fixed = np.array([problem.main_node]), level, np.zeros(1, bool), np.zeros(1), efficiency, efficiency
    final = reach(problem.final.width[own, 0].sum(keepdims=True), problem.final.price[own, 0][:1])
    views = StoreViews(*fixed, capacity, retention, max_charge, max_discharge)
    return replace(problem, flows=_convex_flows(problem, target_peak), stores=views, final=final)


def _convex_flows(problem: Problem, target_peak: Array) -> Flows:
    flows, peaks = problem.flows, problem.peaks
    upper, cost, allowed = flows.upper.copy(), flows.cost.copy(), np.maximum(target_peak, peaks.paid)
    for flow, period in zip(peaks.flow, peaks.period.T, strict=True):
        cap = np.where(period == NONE, np.inf, allowed[period])
        upper[:, flow] = np.maximum(np.minimum(upper[:, flow], cap), flows.lower[:, flow])
    for _, bought, sold in flows.trades():  # no plan may count on buying in order to sell
        cost[:, sold] = np.maximum(cost[:, sold], -cost[:, bought])
    return flows._replace(upper=upper, cost=cost)


def output(problem: Problem, chargers: Sequence[int]) -> Output:
    """What free heat gives, and what it gives together with the flows `chargers` and the heat that tops them up."""
    free = problem.flows.upper[:, free_heat(problem)].sum(axis=1)
    return Output(free, free + problem.flows.upper[:, chargers].sum(axis=1) + top_up(problem, chargers))


def top_up(problem: Problem, chargers: Sequence[int]) -> Array:
    """[step] MW that others must add to the `chargers` at full load, where these only preheat."""
    flows = problem.flows
    preheaters = flows.term_flow[flows.preheaters]
    own = np.isin(preheaters, chargers)
    if not own.any():
        return np.zeros(problem.steps)
    upper, share = flows.upper[:, preheaters[own]], flows.share[:, own]
    lifting = (share > 0) & (upper > 0)
    lowest = share.min(axis=1, where=lifting, initial=1.0)
    return (upper * lifting).sum(axis=1) * (1 / lowest - 1)


def backup_heaters(problem: Problem, chargers: Sequence[int]) -> Bools:
    """[flow] The other electric units. As published, they only cover what is lacking, even at a negative price."""
    flows, heaters = problem.flows, (problem.flows.kind == UNIT) & metered(problem)
    heaters[chargers] = False
    terms = heaters[flows.term_flow] & (problem.nodes[flows.term_node] == METER)
    heaters[heaters] = flows.coefficient[:, terms].min(axis=0) < 0
    return heaters


def level_orders(problem: Problem, simple: Problem, levels: Array, target_peak: Array, exact: bool) -> Orders:
    """Orders that keep all heat stores equally full along the `levels` of the `simple` problem's one.

    Unless the plant is `exact`ly that problem, units that these levels do not need are held back.
    """
    steps, stores = len(levels), problem.stores
    before = np.append(simple.stores.level, levels[:-1])
    charge = (levels - before * simple.stores.retention[:steps, 0]) / simple.hours
    share = levels / np.maximum(simple.stores.capacity[:steps, 0], 1e-300)
    level = np.where(problem.heat_stores, share[:, None] * stores.capacity[:steps], np.nan)
    on = np.full((steps, len(problem.modules.flow)), FREE)
    plan = Plan(
        solver="", objective=np.nan, gap=np.nan, start=stores.level, level=level, charge=charge[:, None], on=on,
        peak=target_peak, flows=None, shadow_price=np.empty((0, len(problem.nodes))),
    )  # fmt: skip
    flows = None if exact and not on.size else planned_flows(simple, plan, steps)
    return orders_from(problem, plan, steps, flows)._replace(shed=False)
