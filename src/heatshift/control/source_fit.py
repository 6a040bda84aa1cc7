"""Fit a plan to the real water of the tanks that heat pumps cool, from a run of the plant."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Matrix
from heatshift.dispatch.problem import Problem, StoreViews
from heatshift.inputs.circuits.source_stores import LEAST_LOSS
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record
from heatshift.plant.source_tanks import MOST_GIVEN_MW, upper_limits
from heatshift.plant.tank_model import moving_mean
from heatshift.tolerances import RUNNING

_TRACE = 0.02  # of a MW, or of a MW for each MW
_SPARE = 1e-3  # of its capacity: more room, so that the three stores never meet their limits at once
_LOW = 0.01  # of its capacity: a tank that holds less is taken to lose as it would with that much
_WIDENED = 2  # about what a season's conduction makes of a new boundary's thickness
_PLENTY = 0.05  # of its capacity: with so much hot water for weeks, a tank has a lasting boundary


def fit_source_tanks(problem: Problem, inputs: Inputs, record: Record, week: int) -> Problem:
    """With each step's real COP, yield and limits, and with the losses and the mixing of the `week` around."""
    sources, flows = inputs.source_tanks, problem.flows
    if not inputs.has_source_tanks:
        return problem
    coefficient, terms = flows.coefficient.copy(), sources.curves["place"][sources.curves["is_limit"] == 0]
    coefficient[:, terms] = _plain(record.coefficient[:, terms])
    upper = upper_limits(sources, flows.upper, record).copy()
    flows = flows._replace(lower=np.minimum(flows.lower, upper), upper=upper, coefficient=coefficient)
    views = StoreViews._make(part.copy() for part in problem.stores)
    fitted = replace(problem, demand=problem.demand.copy(), flows=flows, stores=views)
    for tank in sources.build:
        ports = _ports(inputs, tank)
        upper[:, ports[1]] = np.minimum(upper[:, ports[1]], _plain(record.contents[:, tank["room"], MOST_GIVEN_MW]))
        _fit_mixing(fitted, tank, ports, record, _fit_losses(fitted, tank, record, week), week)
        _fit_room(fitted, tank, _boundary_room(fitted, tank, record, week))
    return fitted


def without_mixing(levels: Matrix, inputs: Inputs, fitted: Problem, planned: Matrix) -> Matrix:
    """Ordered `levels` less the mixing that the `planned` flows count on, since the water does that by itself."""
    levels = levels.copy()
    for tank in inputs.source_tanks.build:
        warm, ports, mixed = fitted.stores.node[tank["warm"]], _ports(inputs, tank), 0.0
        mixed_mw = (planned * fitted.flows.at(warm))[:, ports].sum(axis=1) - fitted.demand[:, warm]
        for step, kept in enumerate(inputs.problem.stores.retention[:, tank["hot"]].tolist()):
            mixed = mixed * kept + mixed_mw[step] * fitted.hours
            levels[step, tank["hot"]] += mixed
            levels[step, tank["warm"]] -= mixed
    return levels


def _ports(inputs: Inputs, tank: Any) -> list[int]:
    return list(inputs.wiring.ports[list(inputs.stores)[tank["hot"]]])


def _plain(values: Array) -> Array:
    """Without traces, which keep the solver from its quick way."""
    return np.where(np.abs(values) < _TRACE, 0.0, values)


def _least_around(values: Array, week: int) -> Array:
    return pd.Series(values).rolling(2 * week, center=True, min_periods=1).min().to_numpy()


def _fit_losses(fitted: Problem, tank: Any, record: Record, week: int) -> Array:
    """Have all three stores lose the share that the tank lost. Returns the MW that its hot water lost beyond that."""
    hot, warm, views = tank["hot"], tank["warm"], fitted.stores
    lost, held = (moving_mean(table[:, hot] + table[:, warm], week) for table in (record.loss, record.level))
    share = np.clip(
        lost / np.maximum(held, _LOW * views.capacity[0, [hot, warm]].sum()), LEAST_LOSS * fitted.hours, 0.5
    )
    views.retention[:, [hot, warm, tank["room"]]] = 1 - share[:, None]
    return moving_mean(record.loss[:, hot] - share * record.level[:, hot], week) / fitted.hours


def _fit_mixing(fitted: Problem, tank: Any, ports: list[int], record: Record, mixed_mw: Array, week: int) -> None:
    """Heat passes from hot to warm. At a lasting boundary it does so whatever the plan does.

    In a tank with little hot water, it is a share of what comes in and goes out, which a plan can avoid.
    """
    flows, (hot, warm) = fitted.flows, fitted.stores.node[[tank["hot"], tank["warm"]]]
    least = _least_around(record.level[:, tank["hot"]], week)
    lasting = np.clip(least / (_PLENTY * fitted.stores.capacity[0, tank["hot"]]), 0, 1)
    fitted.demand[:, hot], fitted.demand[:, warm] = lasting * mixed_mw, -lasting * mixed_mw
    moved_mw = moving_mean(record.flows[:, ports].sum(axis=1), week)
    share = _plain(np.clip((1 - lasting) * mixed_mw / np.maximum(moved_mw, RUNNING), 0, 1))
    for port in ports:
        flows.coefficient[:, flows.term(port, hot)] -= share
        flows.coefficient[:, flows.term(port, warm)] += share


def _boundary_room(fitted: Problem, tank: Any, record: Record, week: int) -> Array:
    """[step] The room in the lukewarm water between hot and cold. It cannot be used up while the tank holds both."""
    hot, warm, room = (record.level[:, tank[part]] for part in ("hot", "warm", "room"))
    cold = (fitted.stores.capacity[0, tank["warm"]] - warm) * _room_per_warmth(tank)
    most = _WIDENED * tank["zone"] * tank["mwh_per_k"] * (tank["hot_c"] - tank["cold_c"]) / 2
    return moving_mean(_least_around(np.clip(np.min([room, hot, cold], axis=0), 0, most), week), week)


def _room_per_warmth(tank: Any) -> float:
    return (tank["hot_c"] - tank["return_c"]) / (tank["return_c"] - tank["cold_c"])


def _fit_room(fitted: Problem, tank: Any, kept: Array) -> None:
    """All that changes the room follows from the other two stores. Its level counts from the MWh that are `kept`."""
    flows, views, demand, store = fitted.flows, fitted.stores, fitted.demand, tank["room"]
    hot, warm, room = (views.node[tank[part]] for part in ("hot", "warm", "room"))
    room_per_warmth = _room_per_warmth(tank)
    terms, spare = flows.term_node == room, _SPARE * views.capacity[0, store]
    flows.coefficient[:, terms] = (room_per_warmth * flows.at(warm) - flows.at(hot))[:, flows.term_flow[terms]]
    views.level[store], views.capacity[:, store] = views.level[store] + spare, views.capacity[:, store] + 2 * spare
    views.capacity[:, store] -= kept
    before = np.append(kept[-1] if views.cyclic[store] else 0.0, kept[:-1])
    set_aside_mw = (kept - spare - (before - spare) * views.retention[:, store]) / fitted.hours
    demand[:, room] = room_per_warmth * demand[:, warm] - demand[:, hot] + set_aside_mw
