"""Carry out orders, step by step, with the real stores and limits."""

from typing import Any

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.compiled import entry_kernel, inline_kernel, step_kernel
from heatshift.dispatch.problem import DUMP, EXPORT, UNMET_HEAT, Flows, Problem, StoreViews
from heatshift.dispatch.step.merit import read_lanes, sort_lanes
from heatshift.dispatch.step.simplex import blend
from heatshift.dispatch.step.walk import may_blend
from heatshift.plant.balance import balance, take_charges
from heatshift.plant.commitment import balance_with_modules, commit
from heatshift.plant.foresight import highest_level
from heatshift.plant.orders import FIRST, Orders, Plant, Record, State
from heatshift.plant.preheating import allow_preheating
from heatshift.plant.settling import settle_step
from heatshift.plant.stores import (
    THERMOCLINE,
    Tanks,
    advance,
    advance_tank,
    charge_limits,
    stored_mwh,
    tank_heat,
    useful_mwh,
)
from heatshift.plant.workspace import Workspace
from heatshift.tolerances import CLOSED, DUST


def plant_kernels(problem: Problem, tanks: Tanks, *, as_planned: bool) -> list[Any]:
    """Those that a run will probably call. A plant that does not run `as_planned` has to give way at times."""
    switched, layered, blending = len(problem.modules.flow) > 0, len(tanks.temperature) > 0, may_blend(problem)
    general = (
        switched or layered or blending or not as_planned or not problem.heat_stores.all() or DUMP in problem.flows.kind
    )
    some = [settle_step, balance] * general + [commit, balance_with_modules, highest_level] * switched
    some += [allow_preheating] * (THERMOCLINE in tanks.build["kind"])
    return [carry_out, *some, *[blend] * blending, *[advance_tank, tank_heat] * layered]


@entry_kernel
def carry_out(plant: Plant, orders: Orders, start: int, state: State, record: Record, work: Workspace) -> None:
    """Run the steps of `orders` from step `start`, changing `state` and filling `record`."""
    plain = len(work.on) + len(plant.peaks.flow) + len(plant.inlets.term) == 0 and _is_plain(work, orders)
    preheats = _has_thermocline(plant.tanks)
    for row in range(len(orders.low)):
        now = start + row
        for node in range(len(work.nodes)):
            work.nodes[node].demand, work.nodes[node].held, work.nodes[node].room = plant.demand[now, node], 0.0, np.inf
        _read_stores(work, plant.stores, plant.tanks, plant.hours, orders.low[row], orders.high[row], state, now)
        if preheats:
            allow_preheating(work, plant.flows, plant.stores, plant.tanks, state.contents, plant.hours, now)
        if not (plain and _as_ordered(work, plant.flows, plant.demand, orders, record.flows, now, row)):
            settle_step(plant, orders, state, record, work, now, row)
        _write_stores(work, plant.stores, plant.tanks, plant.hours, state, record, now)
        _switch_thermostats(work, plant.stores.max_charge[now], orders.low[row], orders.high[row], state)
    read_levels(plant.tanks, state, min(start + len(orders.low), len(plant.demand) - 1))


@step_kernel
def read_levels(tanks: Tanks, state: State, step: int) -> None:
    """Set the state's levels as `step` begins."""
    for store in range(len(state.level)):
        state.level[store] = max(useful_mwh(tanks, state.contents, store, step) - tanks.build[store]["reserve"], 0.0)


@inline_kernel
def _has_thermocline(tanks: Tanks) -> bool:
    found = False
    for store in range(len(tanks.build)):
        found |= tanks.build[store].kind == THERMOCLINE
    return found


@inline_kernel
def _is_plain(work: Workspace, orders: Orders) -> bool:
    """Whether a step that can keep its orders needs nothing but the merit order."""
    plain = True
    for store in range(len(work.ports)):
        plain &= work.ports[store].is_heat != 0
    for flow in range(len(work.lines)):
        plain &= orders.rank[flow] != FIRST and work.lines[flow].kind != EXPORT
    return plain


@inline_kernel
def _as_ordered(
    work: Workspace, flows: Flows, demand: Matrix, orders: Orders, recorded: Matrix, now: int, row: int
) -> bool:
    """The usual step, done quickly: False unless the merit order keeps the orders with all demand met."""
    step, lanes = work.step, work.step.lanes
    if not read_lanes(step, flows, demand, now):
        return False
    lacking = take_charges(work)
    for place in range(len(lanes)):
        lane = lanes[place]
        flow = np.uint64(lane.flow)
        lane.rank = orders.rank[flow]
        upper = 0.0 if flows.kind[flow] == UNMET_HEAT and not orders.shed else lane.upper
        lane.upper = max(min(upper, orders.cap[row, flow]) if len(orders.cap) else upper, lane.lower)
        lacking -= lane.lower
    sort_lanes(step)
    for side in range(len(step.sides)):
        recorded[now, step.sides[side].supplier] = step.sides[side].demand
    kept = True
    for turn in range(len(lanes)):
        lane = lanes[np.uint64(step.ranking[turn])]
        more = min(lane.upper - lane.lower, lacking) if lacking > DUST else 0.0
        value, lacking = lane.lower + more if lane.lower + more > DUST else 0.0, lacking - more
        recorded[now, np.uint64(lane.flow)] = value
        recorded[now, np.uint64(lane.supplier)] += lane.draw * value
        kept &= (value == 0) | (flows.kind[np.uint64(lane.flow)] != UNMET_HEAT)
    for side in range(len(step.sides)):
        kept &= recorded[now, step.sides[side].supplier] <= step.sides[side].most
    return kept and abs(lacking) <= CLOSED


@inline_kernel
def _read_stores(
    work: Workspace, views: StoreViews, tanks: Tanks, hours: float, low: Array, high: Array, state: State, now: int
) -> None:
    """Turn the ordered levels into the charge that is wanted."""
    for store in range(len(work.ports)):
        port = work.ports[store]
        useful, most_out, port.most = charge_limits(views, tanks, state.contents, store, now, hours)
        port.least, idle = -most_out, useful * views.retention[now, store] - tanks.build[store].reserve
        work.nodes[port.node].held += idle
        if tanks.build[store].by_energy:
            idle = stored_mwh(tanks, state.contents, store)
        state.charging[store] |= low[store] < high[store] and idle <= low[store]
        change = 0.0 if np.isnan(low[store]) else (high[store] if state.charging[store] else low[store]) - idle
        efficiency = 1 / views.charge_efficiency[store] if change > 0 else views.discharge_efficiency[store]
        port.wanted = change * efficiency / hours


@inline_kernel
def _write_stores(
    work: Workspace, views: StoreViews, tanks: Tanks, hours: float, state: State, record: Record, now: int
) -> None:
    for store in range(len(work.ports)):
        port = work.ports[store]
        record.charge[now, store] = port.charge = port.charge if abs(port.charge) > DUST else 0.0
        record.loss[now, store] = advance(views, tanks, state.contents, store, now, port.charge * hours)
        record.level[now, store] = useful_mwh(tanks, state.contents, store, now)
        for place in range(state.contents.shape[1]):
            record.contents[now, store, place] = state.contents[store, place]


@inline_kernel
def _switch_thermostats(work: Workspace, max_charge: Array, low: Array, high: Array, state: State) -> None:
    for store in range(len(work.ports)):
        port = work.ports[store]
        if low[store] < high[store]:
            if state.charging[store]:
                full = port.most if port.most < max_charge[store] else np.inf
                state.charging[store] = port.charge < min(port.wanted, full) - CLOSED
            else:
                state.charging[store] = port.charge <= port.wanted + CLOSED
