"""Run a prosumer through a long period, in windows that share their peaks.

The linear plan sees the whole period, so it says where each peak is decided and how full each window should leave the
tank. The window around that place is solved first, for the lowest peak that the real circuit allows. All windows then
run in order with that peak already paid, each from the temperatures that the replay of the one before has left.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.collocation import Optimiser, Solution, Window
from heatshift.dispatch.problem import NONE
from heatshift.dispatch.prosumer import Circuit, Conditions, SetPoints
from heatshift.plant.prosumer import Replay, replay

_REFILL_PREMIUM = 1.05  # ending below the linear plan's level costs a little more than filling up would


class LinearPlan(NamedTuple):
    """The linear path's answer, by step."""

    supply_c: Array
    return_c: Array
    bought_mw: Array
    waste_mw: Array
    charge_mw: Array  # net, into the tank
    level_mwh: Array  # above the return temperature, at the step's end


class Task(NamedTuple):
    circuit: Circuit
    conditions: Conditions
    linear: LinearPlan
    start_c: Array  # [node]
    period: Ints  # [step] index into `peak_price`, or NONE
    peak_price: Array  # [period] per MW
    unmet_price: float
    horizon: int  # steps that a window sees
    kept: int  # steps of it that are carried out
    max_iterations: int


class Failure(NamedTuple):
    steps: slice  # that followed the linear plan
    status: str


@dataclass(frozen=True)
class Operation:
    replay: Replay
    planned_bought_mw: Array  # [step] what the optimiser expected, or the linear plan where it failed
    planned_waste_mw: Array
    windows: int
    iterations: int
    failures: list[Failure]


def operate(task: Task, progress: Callable[[int, int], None] = lambda done, total: None) -> Operation:
    """Optimise and replay the whole period. `progress` is told how many of how many windows are done."""
    given, steps = task.conditions, len(task.period)
    price = float(max(abs(given.bought_price).mean(), abs(given.waste_price).mean())) or 1.0
    optimiser = Optimiser(task.circuit, float(given.demand_mw.max()) or 1.0, price, task.max_iterations)
    fallback = follow_linear_plan(task.circuit, given, task.linear)
    starts = range(0, max(steps - task.horizon, 0) + task.kept, task.kept)
    probed = [period for period in np.flatnonzero(task.peak_price > 0) if len(starts) > 1 and period in task.period]
    total = len(probed) + len(starts)

    paid_mw = np.zeros(len(task.peak_price))
    for done, period in enumerate(probed):
        progress(done, total)
        paid_mw[period] = _lowest_peak(task, optimiser, fallback, period)

    nodes_c, parts, bought, waste, failures, iterations = task.start_c, [], [], [], [], 0
    for done, start in enumerate(starts, len(probed)):
        progress(done, total)
        seen = slice(start, min(start + task.horizon, steps))
        kept = seen if seen.stop == steps else slice(start, start + task.kept)
        solution = _solve(task, optimiser, fallback, seen, nodes_c, paid_mw)
        iterations += solution.iterations
        if solution.solved:
            first = slice(kept.stop - start)
            set_points, planned_mw = solution.set_points.during(first), solution.bought_mw[first]
        else:
            set_points, planned_mw = fallback.during(kept), task.linear.bought_mw[kept]
            failures.append(Failure(kept, solution.status))
        part = replay(task.circuit, given.during(kept), set_points, nodes_c)
        nodes_c = part.nodes_c[-1]
        paid_mw = np.maximum(paid_mw, _peaks(part.bought_mw, task.period[kept], len(paid_mw)))
        parts.append(part)
        bought.append(planned_mw)
        waste.append(set_points.waste_mw)
    progress(total, total)
    whole = Replay._make(np.concatenate(values) for values in zip(*parts, strict=True))
    return Operation(whole, np.concatenate(bought), np.concatenate(waste), len(starts), iterations, failures)


def bill(task: Task, bought_mw: Array, waste_mw: Array) -> float:
    """The energy and load charges (Li, Hou and Nord 2022, eqs. 1 to 3)."""
    energy = (task.conditions.bought_price @ bought_mw + task.conditions.waste_price @ waste_mw) * task.circuit.hours
    return float(energy + task.peak_price @ _peaks(bought_mw, task.period, len(task.peak_price)))


def follow_linear_plan(circuit: Circuit, given: Conditions, linear: LinearPlan) -> SetPoints:
    """The linear plan's heat flows, at temperatures and water flows within the circuit's limits."""
    bought_charge_mw = np.clip(linear.charge_mw, 0, linear.bought_mw)
    draw_mw = bought_charge_mw - linear.charge_mw
    supply_c = np.maximum(given.min_supply_c, linear.supply_c)
    if circuit.cooling_slope > 0:  # hot enough for the largest flow to carry the demand
        needed_k = given.demand_mw / (circuit.water * circuit.max_flow)
        supply_c = np.maximum(supply_c, (needed_k - given.cooling_offset_k) / circuit.cooling_slope)
    # The return water leaves waste heat in the tank only while it is the warmer of the two.
    supply_c = np.where(draw_mw < 0, np.maximum(supply_c, _mixed_c(circuit, linear) + 2), supply_c)
    supply_c = np.minimum(supply_c, circuit.max_supply_c)

    def flow_at(supply_c: Array) -> Array:
        cooling_k = np.maximum(circuit.cooling_slope * supply_c + given.cooling_offset_k, 1e-3)
        return np.clip(given.demand_mw / (circuit.water * cooling_k), circuit.min_flow, circuit.max_flow)

    drop_k = given.pipe_loss_mw_k * (supply_c - given.ground_c) / (circuit.water * flow_at(supply_c))
    supply_c = np.minimum(supply_c, circuit.max_supply_c - drop_k)
    return SetPoints(supply_c, flow_at(supply_c), linear.waste_mw, draw_mw, bought_charge_mw, np.zeros_like(draw_mw))


def _mixed_c(circuit: Circuit, linear: LinearPlan) -> Array:
    """The tank's mean temperature at the linear plan's levels."""
    tank_mwh_k = circuit.tank.node_mwh_k * len(circuit.tank.loss_mw_k)
    return linear.return_c + (linear.level_mwh / tank_mwh_k if tank_mwh_k else 0)


def _peaks(bought_mw: Array, period: Ints, periods: int) -> Array:
    peaks, counted = np.zeros(periods), period != NONE
    np.maximum.at(peaks, period[counted], bought_mw[counted])
    return peaks


def _solve(
    task: Task, optimiser: Optimiser, fallback: SetPoints, seen: slice, start_c: Array, paid_mw: Array
) -> Solution:
    given, guess, period = task.conditions.during(seen), fallback.during(seen), task.period[seen]
    periods = np.unique(period[period != NONE])
    if seen.stop == len(task.period) and len(start_c):  # the period ends with the heat that it began with
        final_c, final_price = float(task.start_c.mean()), task.unmet_price / 2
    else:
        final_c = float(_mixed_c(task.circuit, task.linear)[seen.stop - 1])
        final_price = _REFILL_PREMIUM * max(float(given.bought_price.min()), 0)
    window = Window(
        conditions=given,
        start_c=start_c,
        period=np.where(period == NONE, NONE, np.searchsorted(periods, period)),
        peak_price=task.peak_price[periods],
        paid_mw=paid_mw[periods],
        final_c=final_c,
        final_price=max(final_price, 1e-6 * task.unmet_price),
        unmet_price=task.unmet_price,
    )
    trial = replay(task.circuit, given, guess, start_c)
    reached = SetPoints(*(getattr(trial, name) for name in SetPoints._fields))
    return optimiser.solve(window, reached, trial.nodes_c)


def _lowest_peak(task: Task, optimiser: Optimiser, fallback: SetPoints, period: int) -> float:
    """The peak of a billing period's hardest window, entered with a full tank."""
    counted = task.period == period
    linear_mw = float(task.linear.bought_mw[counted].max())
    # Just below the linear plan's peak, the tank would have to give most by the end of the hardest spell.
    excess_mw = np.where(counted, task.linear.bought_mw - task.linear.charge_mw - 0.999 * linear_mw, -linear_mw)
    drawn = np.cumsum(excess_mw)
    hardest = int(np.argmax(drawn - np.minimum.accumulate(np.minimum(drawn, 0))))
    start = int(np.clip(hardest - task.horizon * 7 // 8, 0, len(counted) - task.horizon))
    seen = slice(start, start + task.horizon)
    start_c = np.full_like(task.start_c, task.circuit.tank.max_c - 1) if start else task.start_c
    unguided = task._replace(linear=task.linear._replace(level_mwh=np.zeros(len(counted))))
    solution = _solve(unguided, optimiser, fallback, seen, start_c, np.zeros(len(task.peak_price)))
    return float(solution.bought_mw[counted[seen]].max(initial=0)) if solution.solved else linear_mw
