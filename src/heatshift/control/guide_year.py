"""The optimal year from which `rolling` takes the courses of its seasonal stores, and its start."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from heatshift.caveats import collect_warnings, warn
from heatshift.control.operation import Operation, operate_under
from heatshift.control.setup import Setup
from heatshift.control.strategies.optimal import OPTIMAL
from heatshift.control.water_values import Course, StoreRun, courses, with_like_stores
from heatshift.dispatch.machines import without_ramps
from heatshift.dispatch.problem import Plan
from heatshift.inputs.resolve import Inputs


class GuideYear(NamedTuple):
    courses: dict[str, Course]
    run: Operation | None  # None where no store follows one


def steered_by_optimum(inputs: Inputs) -> list[str]:
    """The seasonal stores that have no target, where the period is long enough to show a season."""
    long = inputs.time.steps * inputs.time.hours > max(inputs.control.horizon_hours, 90 * 24)
    others = inputs.target_levels.keys() | inputs.tank_parts.keys()
    return [name for name, store in inputs.stores.items() if long and store.seasonal and name not in others]


def guide_year(setup: Setup, *, firm: bool = False) -> GuideYear:
    """The run of `optimal`, which a daily plan has as its guide too.

    Prices that steer toward a yearly limit swing far above any water value, and would empty a store early. So it can be
    held `firm` to the levels of the setup's guide instead.
    """
    inputs, seasonal = setup.inputs, steered_by_optimum(setup.inputs)
    if not seasonal:
        return GuideYear({}, None)
    for name in seasonal:
        warn(
            "level_target_from_optimum",
            "{key} is seasonal, so the controller steers it along the levels of an optimal run. That run knows the "
            "whole period's true prices and load, whatever the forecast is, so a real controller may do worse.{remedy}",
            key=f"stores.{name}",
            remedy="" if name in inputs.source_stores else " Set target_level to give it your own.",
        )
    names = with_like_stores(inputs, seasonal)
    if firm:
        return GuideYear(_held_to(setup.guide, inputs, names), None)
    run = _optimal_run(inputs)
    return GuideYear(courses(inputs, names, partial(_in_run, run), inputs.time.hours), run)


def _optimal_run(inputs: Inputs) -> Operation:
    """Without ramps, which mean little for a season and would take a year's MILP."""
    control = inputs.control._replace(strategy=OPTIMAL.name, solver="auto")
    problem = without_ramps(inputs.problem)
    with collect_warnings():  # of a run that the user does not see
        return operate_under(OPTIMAL, replace(inputs, control=control, problem=problem))


def _in_run(run: Operation, name: str) -> StoreRun:
    inputs, record = run.inputs, run.record
    index, tank, whole = list(inputs.stores).index(name), inputs.stores[name].tank, inputs.tank_parts.get(name, name)
    ports = inputs.wiring.ports.get(whole)
    charge = record.charge[:, index] if ports is None else record.flows[:, ports[0]] - record.flows[:, ports[1]]
    price = run.marginal_cost_in(inputs.circuit_of(whole)) if inputs.system else run.marginal_cost
    return StoreRun(np.maximum(record.level[:, index] - (tank.reserve_mwh if tank else 0.0), 0), charge, price)


def _held_to(plan: Plan, inputs: Inputs, names: list[str]) -> dict[str, Course]:
    none = np.zeros(inputs.time.steps)
    return {
        name: Course(np.maximum(plan.level[:, index], 0), none + inputs.unmet.penalty, none, 0.0)
        for index, name in enumerate(inputs.stores)
        if inputs.tank_parts.get(name, name) in names
    }
