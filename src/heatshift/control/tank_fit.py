"""Fit a plan's stores to the real tanks, from runs of the plant.

A tank's useful heat does not rise and fall with its charge, since mixing turns hot water lukewarm and the next charge
makes it hot again. All its energy does. So a fitted plan counts the energy above a floor, which is what the tank held
when it could give no more, and the plant steers the tank by its energy.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Matrix
from heatshift.control.source_fit import fit_source_tanks
from heatshift.control.whole_run import Finished
from heatshift.dispatch.problem import UNMET_HEAT, Plan, Problem, StoreViews
from heatshift.inputs.resolve import Inputs
from heatshift.plant.tank_model import Tank, moving_mean
from heatshift.tolerances import DUST

_WEEK_HOURS = 168
# Shares of a tank's nominal heat.
_NEARLY_EMPTY = 0.1  # of useful heat
_BEHIND = 0.002  # a tank that holds so much more than planned did not give what it should
_MARGIN = 0.03  # by which the floor is raised where that happened
_LEEWAY = 0.005  # kept from empty or full, where the plant could not keep a unit's planned state there
_STRANDED = 0.15  # a tank that gives nothing so far above its floor is too cold for the day, and not empty


@dataclass(frozen=True)
class TankFit:
    """Tables are [step, store] MWh, and `floor` has a first row for the start."""

    problem: Problem
    floor: Matrix  # the energy at a plan's level of 0
    loss: Matrix  # in a step, at that level
    most_given: Matrix  # MW
    room: Matrix  # that plans leave free at the top

    def ordered_levels(self, plan: Plan) -> Matrix:
        """The energy that a tank must reach before the step's loss. Other stores keep the plan's level."""
        kept = np.where(self.floor[1:] > 0, self.problem.stores.retention, 1.0)
        return np.ascontiguousarray(plan.level / kept + self.floor[1:] + self.loss)


class _Seen(NamedTuple):
    """What a run shows of one tank, in each step."""

    held: Array  # MWh at its end
    hot: Array  # the MWh of that which needed no topping up
    given: Array  # MW


def fit_tanks(inputs: Inputs, run: Finished, last: tuple[TankFit, Plan] | None) -> TankFit:
    """From a `run`, and from the fit and the plan behind it unless it is the first."""
    problem, hours, record = inputs.problem, inputs.time.hours, run.record
    views = StoreViews._make(part.copy() for part in problem.stores)
    demand, width, week = problem.demand.copy(), problem.final.width.copy(), round(_WEEK_HOURS / hours)
    floors, losses = np.zeros((problem.steps + 1, len(views.node))), np.zeros(views.capacity.shape)
    most_given, rooms = problem.stores.max_discharge.copy(), np.zeros(views.capacity.shape)
    for index, store in enumerate(inputs.stores.values()):
        if (tank := store.tank) is None:
            continue
        contents, first = record.contents[:, index], tank.stored_mwh(run.first.contents[index, None])[0]
        hot, given = tank.hot_mwh(contents, record.level[:, index]), np.maximum(-record.charge[:, index], 0)
        seen, full = _Seen(tank.stored_mwh(contents), hot, given), tank.mwh_per_k * moving_mean(tank.supply_c, week)
        if last is None:
            floor = _usual_floor(tank, seen, week)
        else:
            floor, most_given[:, index] = _after_shortfalls(tank, seen, week, index, *last)
            below, rooms[:, index] = _leeway(tank, record.on, week, index, *last)
            floor, full = floor + below, full - rooms[:, index]
        floor = np.minimum(floor, full)
        if store.cyclic:
            floor = np.append(floor[-1], floor)
        else:  # a tank that starts cold takes as long to reach its floor as it did
            floor = np.minimum(np.append(floor[0], floor), np.maximum.accumulate(np.append(first, seen.held)))
        cooling, serves = float(tank.cooling.mean()), views.max_charge[:, index] > 0
        loss = moving_mean(record.loss[:, index] - cooling * (seen.held - floor[1:]), week)
        upkeep = (loss + np.diff(floor)) / hours * serves  # the charge that holds the tank at its floor
        demand[:, views.node[index]] += upkeep
        views.max_charge[:, index] = np.maximum(views.max_charge[:, index] - upkeep, 0)
        views.max_discharge[:, index] = np.maximum(most_given[:, index] + upkeep, 0)
        views.capacity[:, index], views.retention[:, index] = full - floor[1:], 1 - cooling
        views.level[index] = width[index, 0] = np.clip(first - floor[0], 0, views.capacity[0, index])
        floors[:, index], losses[:, index] = floor, loss
    flows, upper = problem.flows, problem.flows.upper.copy()
    unmet = flows.kind[flows.term_flow] == UNMET_HEAT
    upper[:, flows.term_flow[unmet]] = np.maximum(demand[:, flows.term_node[unmet]], 0)
    flows = flows._replace(upper=upper, coefficient=_real_coefficients(inputs, run, week))
    final = problem.final._replace(width=width)
    problem = replace(problem, demand=demand, flows=flows, stores=views, final=final)
    return TankFit(fit_source_tanks(problem, inputs, record, week), floors, losses, most_given, rooms)


def _usual_floor(tank: Tank, seen: _Seen, week: int) -> Array:
    """The energy that the tank held when it ran empty in the weeks around, or else at any time; and its reserve."""
    reserve, dead = tank.reserve_mwh - tank.mixed_mwh, seen.held - seen.hot
    weight = seen.given * (seen.hot - reserve < _NEARLY_EMPTY * tank.nominal_mwh) + DUST
    usual, prior = np.average(dead, weights=weight), weight.mean() / 10
    near = (moving_mean(weight * dead, 2 * week) + prior * usual) / (moving_mean(weight, 2 * week) + prior)
    return moving_mean(near, week) + reserve


def _after_shortfalls(tank: Tank, seen: _Seen, week: int, index: int, fit: TankFit, plan: Plan) -> tuple[Array, Array]:
    """The floor, raised around the steps in which the tank ran dry, and the MW that it can be counted on to give."""
    floor, size = fit.floor[1:, index], tank.nominal_mwh
    behind = seen.held - fit.ordered_levels(plan)[:, index] > _BEHIND * size
    dry, stranded = seen.hot < _BEHIND * size, seen.held - floor > _STRANDED * size
    lacking = np.where(behind & dry & ~stranded, np.maximum(seen.held - floor, 0) + _MARGIN * size, 0.0)
    limit = np.where(dry & stranded, seen.given, np.inf)
    return floor + _around(lacking, week), np.minimum(limit, fit.most_given[:, index])


def _leeway(tank: Tank, on: Bools, week: int, index: int, fit: TankFit, plan: Plan) -> tuple[Array, Array]:
    """How much to raise the floor, and the room to leave at the top.

    A plan uses a tank to the last kWh. If the real one lacks that heat, a unit starts at its minimum load, and if it
    lacks that room, one stops. Either moves the level far, so the tank is never seen to be dry or full.
    """
    level, leeway = plan.level[:, index], _LEEWAY * tank.nominal_mwh
    started = (on > plan.on).any(axis=1) & (level < leeway)
    stopped = (on < plan.on).any(axis=1) & (level > fit.problem.stores.capacity[:, index] - leeway)
    below, above = (_around(np.where(steps, leeway, 0.0), week) for steps in (started, stopped))
    return below, fit.room[:, index] + above


def _around(mwh: Array, week: int) -> Array:
    """The most within a week, smoothed."""
    return moving_mean(pd.Series(mwh).rolling(week, center=True, min_periods=1).max().to_numpy(), week)


def _real_coefficients(inputs: Inputs, run: Finished, week: int) -> Matrix:
    """With what warm water from the tanks cost each heat pump in the week around."""
    flows = inputs.problem.flows
    coefficient = flows.coefficient.copy()
    for term in inputs.inlets.term.tolist():
        output = run.record.flows[:, flows.term_flow[term]] + 1e-6
        real, planned = (moving_mean(output * table[:, term], week) for table in (run.record.coefficient, coefficient))
        coefficient[:, term] *= real / planned
    return coefficient
