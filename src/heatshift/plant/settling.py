"""Any step, whatever the plant has and however far it must leave its orders."""

import numpy as np

from heatshift.arrays import Matrix
from heatshift.compiled import inline_kernel, linked_kernel
from heatshift.dispatch.problem import (
    DUMP,
    EXPORT,
    GENERATOR,
    IMPORT,
    NONE,
    RENEWABLE,
    UNMET_POWER,
    Machines,
    Modules,
    Peaks,
)
from heatshift.dispatch.step.workspace import load
from heatshift.plant.balance import balance
from heatshift.plant.commitment import commit
from heatshift.plant.foresight import Situation
from heatshift.plant.machines import module_output
from heatshift.plant.orders import ON, Inlets, Orders, Plant, Record, State
from heatshift.plant.stores import IDEAL, RETURN_C, SUPPLY_C, Tanks, bottom_c
from heatshift.plant.workspace import Workspace
from heatshift.tolerances import DUST, PREFERENCE

_STORE_PRICE = 4  # times the dearest price: more than two flows' costs can differ by


@linked_kernel
def settle_step(
    plant: Plant, orders: Orders, state: State, record: Record, work: Workspace, now: int, row: int
) -> None:
    """A battery's rule and a heat pump's inlet depend on a first balance, which they then change."""
    rules, store_price = plant.modules, _STORE_PRICE * plant.dearest
    modules = Modules(rules.flow, rules.min_load, rules.start_cost, rules.min_up, rules.min_down, state.history)
    machines = Machines(plant.machines.segments, plant.machines.ramp, state.output)
    at = Situation(
        now, plant.hours, plant.demand, plant.flows, modules, plant.stores, orders.shed, store_price, machines
    )
    load(work.step, plant.flows, plant.demand, now)
    _read_flows(work, orders, modules, plant.dearest, row)
    _read_peaks(work, plant.peaks, orders, state, now)
    for attempt in range(2):
        if len(work.on) or balance(work, orders.shed) == np.inf:
            commit(work, at, orders.on[row])
        if attempt or not _follow_site(work, orders.low, row) | _follow_inlet(
            work, plant.tanks, plant.inlets, state, now
        ):
            break
    _write_flows(work, record, now)
    for module in range(len(work.on)):
        state.output[module] = module_output(work, modules.flow[module], machines.segments[module])
    _write_state(work, plant.peaks, state, record, now)


@inline_kernel
def _read_flows(work: Workspace, orders: Orders, modules: Modules, dearest: float, row: int) -> None:
    """At equal cost the plant uses sun and wind, and dumps nothing."""
    for flow in range(len(work.lines)):
        line, offer = work.lines[flow], work.step.offers[flow]
        line.lower, line.upper, line.peak = offer.lower, offer.upper, np.inf
        line.cap = orders.cap[row, flow] if len(orders.cap) else np.inf
        line.rank = orders.rank[flow]
        line.cost = offer.cost + dearest * PREFERENCE * ((line.kind == DUMP) - (line.kind == RENEWABLE))
    for module in range(len(modules.flow)):  # at equal cost, what runs keeps running
        work.lines[modules.flow[module]].cost -= PREFERENCE / 2 * dearest * (modules.history[module] > 0)


@inline_kernel
def _read_peaks(work: Workspace, peaks: Peaks, orders: Orders, state: State, now: int) -> None:
    for charge in range(len(peaks.flow)):
        line, period = work.lines[peaks.flow[charge]], peaks.period[now, charge]
        if now == 0 or not len(peaks.interval) or peaks.interval[now, charge] != peaks.interval[now - 1, charge]:
            state.metered[charge, 0] = state.metered[charge, 1] = 0.0
        if period != NONE:  # a step may use up its whole interval only where a plan's cap looks after the others
            weight, allowed = _weight(peaks, now, charge), max(orders.peak[period], state.paid[period])
            share = 1.0 if line.cap < np.inf else state.metered[charge, 0] + weight
            line.peak = min(line.peak, max(allowed * share - state.metered[charge, 1], 0.0) / weight)


@inline_kernel
def _weight(peaks: Peaks, now: int, charge: int) -> float:
    return peaks.weight[now, charge] if len(peaks.weight) else 1.0


@inline_kernel
def _follow_site(work: Workspace, low: Matrix, row: int) -> bool:
    """Have the batteries without orders take their meter's surplus or cover its deficit. True if one is to."""
    changed = False
    for node in range(len(work.nodes)):
        surplus = np.nan
        for store in range(len(work.ports)):
            port = work.ports[store]
            if port.node == node and not port.is_heat and np.isnan(low[row, store]):
                surplus = _surplus(work, node) if np.isnan(surplus) else surplus
                port.wanted = min(max(port.charge + surplus, port.least), port.most)
                surplus -= port.wanted - port.charge
                changed |= port.wanted != 0
    return changed


@inline_kernel
def _surplus(work: Workspace, meter: int) -> float:
    """What the meter exports or curtails, less what it imports, generates from fuel or lacks."""
    surplus = 0.0
    for flow in range(len(work.lines)):
        line = work.lines[flow]
        if line.node == meter:
            if line.kind == RENEWABLE:
                surplus += line.upper - line.value
            elif line.kind == EXPORT:
                surplus += line.value
            elif line.kind == IMPORT or line.kind == GENERATOR or line.kind == UNMET_POWER:
                surplus -= line.value
    return surplus


@inline_kernel
def _follow_inlet(work: Workspace, tanks: Tanks, inlets: Inlets, state: State, now: int) -> bool:
    """Give heat pumps the COP of the network's return mixed with what charging pushes out of the tanks."""
    changed, step = False, work.step
    for flow in range(len(work.lines) if len(inlets.term) else 0):
        for draw in range(step.offers[flow].first, step.offers[flow].end):
            for pump in range(len(inlets.term)):
                if inlets.term[pump] == step.draws[draw].term:
                    warmth = _warmth(work, tanks, state, work.lines[flow].node, now)
                    cold, middle, hot = (
                        inlets.power[now, pump, 0],
                        inlets.power[now, pump, 1],
                        inlets.power[now, pump, 2],
                    )
                    bend = 2 * (cold - 2 * middle + hot)
                    step.draws[draw].mw = max(cold + warmth * (hot - cold) + bend * warmth * (warmth - 1), 0.5 * cold)
                    changed |= warmth != 0
    return changed


@inline_kernel
def _warmth(work: Workspace, tanks: Tanks, state: State, node: int, now: int) -> float:
    """Of the water that a node's units take in: 0 at the return temperature, 1 at the supply's."""
    heat = water = work.nodes[node].demand  # water counts as the heat that it would take from the return temperature
    for store in range(len(work.ports)):
        charge = work.ports[store].charge
        if work.ports[store].node == node and tanks.build[store].kind != IDEAL and charge > 0:
            supply_c, return_c = tanks.temperature[now, store, SUPPLY_C], tanks.temperature[now, store, RETURN_C]
            heat += charge
            water += charge * (supply_c - return_c) / max(supply_c - bottom_c(tanks, state.contents, store), 0.1)
    return 0.0 if water == heat else max(1 - heat / water, -1.0)


@inline_kernel
def _write_flows(work: Workspace, record: Record, now: int) -> None:
    lines, step = work.lines, work.step
    for flow in range(len(lines)):
        if lines[flow].supplier != NONE:  # at equal prices, a meter may have been left buying and selling
            bought = lines[lines[flow].supplier]
            both = min(bought.value, lines[flow].value)
            bought.value, lines[flow].value = bought.value - both, lines[flow].value - both
    for flow in range(len(lines)):
        record.flows[now, flow] = lines[flow].value if lines[flow].value > DUST else 0.0
    for place in range(step.problem_draws):
        draw = step.draws[place]
        if record.coefficient[now, draw.term] != -draw.mw:  # only a record of its own can differ
            record.coefficient[now, draw.term] = -draw.mw


@inline_kernel
def _write_state(work: Workspace, peaks: Peaks, state: State, record: Record, now: int) -> None:
    for module in range(len(work.on)):
        record.on[now, module], since = work.on[module] == ON, state.history[module]
        state.history[module] = max(since, 0) + 1 if work.on[module] == ON else min(since, 0) - 1
    for charge in range(len(peaks.flow)):
        period = peaks.period[now, charge]
        if period != NONE:
            state.metered[charge, 0] += _weight(peaks, now, charge)
            state.metered[charge, 1] += _weight(peaks, now, charge) * work.lines[peaks.flow[charge]].value
            state.paid[period] = max(state.paid[period], state.metered[charge, 1])
