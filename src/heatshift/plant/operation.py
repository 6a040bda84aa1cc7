"""Carry out orders, step by step, with the real stores and limits."""

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import inline_kernel, kernel, step_kernel
from heatshift.dispatch.problem import (
    DUMP,
    EXPORT,
    GENERATOR,
    IMPORT,
    NONE,
    RENEWABLE,
    UNMET_HEAT,
    UNMET_POWER,
    Problem,
)
from heatshift.dispatch.step import load, walk
from heatshift.plant.balance import CLOSED, Desk, balance, new_desk
from heatshift.plant.orders import FIRST, ON, Orders, Plant, Record, State
from heatshift.plant.stores import IDEAL, Stores, advance, bottom_c, level_mwh, max_charge_mw, max_discharge_mw
from heatshift.plant.switches import commit

_TIE = 1e-6  # per MWh: at equal cost, use sun and wind, dump nothing, and keep running what runs
_DUST = 1e-11  # MW


@kernel
def carry_out(plant: Plant, orders: Orders, start: int, state: State, record: Record) -> Array:
    """Run the steps of `orders` from step `start`, changing `state` and filling `record`. Returns the levels."""
    problem, stores = plant.problem, plant.stores
    rank_cost = 4 * plant.dearest
    penalty = rank_cost * (orders.rank.max() + 1)
    desk = new_desk(problem.flows, problem.power_demand.shape[1], problem.stores.meter, penalty, orders.shed)
    on = np.empty(len(state.history), np.int64)
    _run(plant, orders, start, state, record, desk, on, rank_cost)
    return levels(stores, state.contents, min(start + len(orders.low), len(problem.demand) - 1))


@kernel
def levels(stores: Stores, contents: Array, step: int) -> Array:
    """The useful MWh in each store as `step` begins."""
    level = np.empty(len(contents))
    for store in range(len(level)):
        level[store] = max(level_mwh(stores, contents, store, step) - stores.reserve[store], 0.0)
    return level


@step_kernel
def _run(
    plant: Plant, orders: Orders, start: int, state: State, record: Record, desk: Desk, on: Ints, rank_cost: float
) -> None:
    problem, plain = plant.problem, _is_plain(plant, orders)
    for row in range(len(orders.low)):
        now = start + row
        held = _read_stores(desk, plant.stores, orders, state, now, row)
        if not (plain and _as_ordered(desk, problem, orders, record, now, row, rank_cost)):
            _weigh_up(plant, orders, state, record, desk, on, now, row, rank_cost, held)
        _write_stores(desk, plant.stores, orders, state, record, now, row)


@inline_kernel
def _is_plain(plant: Plant, orders: Orders) -> bool:
    """Whether a step that can keep its orders needs nothing but the merit order."""
    problem = plant.problem
    plain = len(problem.switching.flow) + len(problem.peaks.flow) + len(plant.inlet_flows) == 0
    for meter in problem.stores.meter:
        plain &= meter == NONE
    for flow in range(len(orders.rank)):
        plain &= orders.rank[flow] != FIRST and problem.flows.kind[flow] != EXPORT
    return plain


@inline_kernel
def _as_ordered(
    desk: Desk, problem: Problem, orders: Orders, record: Record, now: int, row: int, rank_cost: float
) -> bool:
    """The usual step, done quickly: False unless the orders can be kept with all demand met."""
    offers, flows, heat = desk.step.offers, len(desk.lines), problem.demand[now]
    load(desk.step, problem.flows, problem.power_demand, now)
    for flow in range(flows):
        offer = offers[flow]
        offer.cost += _bias(problem.flows.kind[flow], orders.rank[flow], rank_cost)
        if len(orders.cap):
            offer.upper = max(min(offer.upper, orders.cap[row, flow]), offer.lower)
    for port in desk.ports:
        port.charge = min(max(port.wish, port.least), port.most)
        heat += port.charge
    kept = abs(walk(desk.step, flows, heat).heat - heat) <= CLOSED
    for flow in range(flows):
        record.flows[now, flow] = offers[flow].value if offers[flow].value > _DUST else 0.0
        kept &= offers[flow].value <= 0 or problem.flows.kind[flow] not in (UNMET_HEAT, UNMET_POWER)
    return kept


@step_kernel
def _weigh_up(
    plant: Plant, orders: Orders, state: State, record: Record, desk: Desk, on: Ints, now: int, row: int,
    rank_cost: float, held: float,
) -> None:  # fmt: skip
    """Any step. A battery's rule and a heat pump's inlet depend on a first balance, which they then change."""
    problem = plant.problem
    _read_flows(desk, problem, orders, state, now, row, rank_cost)
    for second in (False, True):
        if len(on) or balance(desk, problem.demand[now], np.inf) == np.inf:
            commit(desk, problem, now, state.history, orders.on[row], on, held)
        if second or not _follow_site(desk, orders, row) | _follow_inlet(desk, plant, state, now):
            break
    _write_flows(desk, plant, state, record, on, now)


@inline_kernel
def _bias(kind: int, rank: int, rank_cost: float) -> float:
    return rank_cost * rank + _TIE * ((kind == DUMP) - (kind == RENEWABLE))


@inline_kernel
def _read_flows(
    desk: Desk, problem: Problem, orders: Orders, state: State, now: int, row: int, rank_cost: float
) -> None:
    load(desk.step, problem.flows, problem.power_demand, now)
    for meter in range(len(desk.power_demand)):
        desk.power_demand[meter] = problem.power_demand[now, meter]
    for flow in range(len(desk.lines)):
        line, offer = desk.lines[flow], desk.step.offers[flow]
        line.lower, line.upper, line.peak = offer.lower, offer.upper, np.inf
        line.cap = orders.cap[row, flow] if len(orders.cap) else np.inf
        line.first = orders.rank[flow] == FIRST
        line.cost = offer.cost + _bias(line.kind, orders.rank[flow], rank_cost)
    for switch in range(len(state.history)):
        desk.lines[problem.switching.flow[switch]].cost -= _TIE / 2 * (state.history[switch] > 0)
    for charge in range(len(problem.peaks.flow)):
        line, period = desk.lines[problem.peaks.flow[charge]], problem.peaks.period[now, charge]
        if period != NONE:
            line.peak = min(line.peak, max(orders.peak[period], state.paid[period]))


@inline_kernel
def _read_stores(desk: Desk, stores: Stores, orders: Orders, state: State, now: int, row: int) -> float:
    """Turn the ordered levels into wishes. Returns the MWh with which the heat stores would end the step if idle."""
    views, held = stores.views, 0.0
    for store in range(len(desk.ports)):
        port, low, high = desk.ports[store], orders.low[row, store], orders.high[row, store]
        port.least = -max_discharge_mw(stores, state.contents, store, now)
        port.most = max_charge_mw(stores, state.contents, store, now)
        idle = level_mwh(stores, state.contents, store, now) * views.retention[now, store] - stores.reserve[store]
        held += idle if port.meter == NONE else 0.0
        state.charging[store] |= low < high and idle <= low
        change = 0.0 if np.isnan(low) else (high if state.charging[store] else low) - idle
        efficiency = 1 / views.charge_efficiency[store] if change > 0 else views.discharge_efficiency[store]
        port.wish = change * efficiency / stores.hours
    return held


@inline_kernel
def _follow_site(desk: Desk, orders: Orders, row: int) -> bool:
    """Have the batteries without orders take their meter's surplus or cover its deficit. True if a wish changed."""
    changed = False
    for meter in range(len(desk.power_demand)):
        surplus = np.nan
        for store in range(len(desk.ports)):
            port = desk.ports[store]
            if port.meter == meter and np.isnan(orders.low[row, store]):
                surplus = _surplus(desk, meter) if np.isnan(surplus) else surplus
                port.wish = min(max(port.charge + surplus, port.least), port.most)
                surplus -= port.wish - port.charge
                changed |= port.wish != 0
    return changed


@inline_kernel
def _surplus(desk: Desk, meter: int) -> float:
    """What the meter exports or curtails, less what it imports, generates from fuel or lacks."""
    surplus = 0.0
    for flow in range(len(desk.lines)):
        line = desk.lines[flow]
        if desk.step.offers[flow].meter == meter:
            if line.kind == RENEWABLE:
                surplus += line.upper - line.value
            elif line.kind in (EXPORT, IMPORT, GENERATOR, UNMET_POWER):
                surplus += desk.step.offers[flow].power * line.value
    return surplus


@inline_kernel
def _follow_inlet(desk: Desk, plant: Plant, state: State, now: int) -> bool:
    """Give heat pumps the COP of the network's return mixed with what charging pushes out of the tanks."""
    stores, heat = plant.stores, plant.problem.demand[now]
    water = heat  # as the heat that it would take from the return temperature
    for store in range(len(desk.ports) if len(plant.inlet_flows) else 0):
        charge = desk.ports[store].charge
        if stores.kind[store] != IDEAL and charge > 0:
            supply_c, return_c = stores.supply_c[now, store], stores.return_c[now, store]
            heat += charge
            water += charge * (supply_c - return_c) / max(supply_c - bottom_c(stores, state.contents, store), 0.1)
    if water == heat:
        return False
    warmth = max(1 - heat / water, -1.0)  # 0 at the return temperature, 1 at the supply's
    for index in range(len(plant.inlet_flows)):
        cold, middle, hot = plant.inlet_power[now, index]
        bend = 2 * (cold - 2 * middle + hot)
        power = cold + warmth * (hot - cold) + bend * warmth * (warmth - 1)
        desk.step.offers[plant.inlet_flows[index]].power = max(power, 0.5 * cold)
    return True


@inline_kernel
def _write_flows(desk: Desk, plant: Plant, state: State, record: Record, on: Ints, now: int) -> None:
    lines, peaks = desk.lines, plant.problem.peaks
    for flow in range(len(lines)):
        if lines[flow].kind == EXPORT:  # at equal prices, a meter may have been left doing both
            bought = lines[desk.step.meters[desk.step.offers[flow].meter].supplier]
            both = min(bought.value, lines[flow].value)
            bought.value, lines[flow].value = bought.value - both, lines[flow].value - both
    for flow in range(len(lines)):
        record.flows[now, flow] = lines[flow].value if lines[flow].value > _DUST else 0.0
    for flow in plant.inlet_flows:
        record.power[now, flow] = desk.step.offers[flow].power
    for switch in range(len(on)):
        record.on[now, switch], since = on[switch] == ON, state.history[switch]
        state.history[switch] = max(since, 0) + 1 if on[switch] == ON else min(since, 0) - 1
    for charge in range(len(peaks.flow)):
        period = peaks.period[now, charge]
        if period != NONE:
            state.paid[period] = max(state.paid[period], lines[peaks.flow[charge]].value)


@inline_kernel
def _write_stores(desk: Desk, stores: Stores, orders: Orders, state: State, record: Record, now: int, row: int) -> None:
    for store in range(len(desk.ports)):
        port = desk.ports[store]
        record.charge[now, store] = charge = port.charge if abs(port.charge) > _DUST else 0.0
        record.loss[now, store] = advance(stores, state.contents, store, now, charge)
        record.level[now, store] = level_mwh(stores, state.contents, store, now)
        for place in range(state.contents.shape[1]):
            record.contents[now, store, place] = state.contents[store, place]
        if orders.low[row, store] < orders.high[row, store]:
            if state.charging[store]:
                full = port.most if port.most < stores.views.max_charge[now, store] else np.inf
                state.charging[store] = charge < min(port.wish, full) - 1e-9
            else:
                state.charging[store] = charge <= port.wish + 1e-9
