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
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.problem import Plan
from heatshift.inputs.resolve import Inputs


class GuideYear(NamedTuple):
    courses: dict[str, Course]
    run: Operation | None  # None where a plan without on/off rules stands in for it


def steered_by_optimum(inputs: Inputs) -> list[str]:
    """The seasonal stores that have no target, where the period is long enough to show a season."""
    long = inputs.time.steps * inputs.time.hours > max(inputs.control.horizon_hours, 90 * 24)
    others = inputs.target_levels.keys() | inputs.tank_parts.keys()
    return [name for name, store in inputs.stores.items() if long and store.seasonal and name not in others]


def guide_year(setup: Setup, *, planned: bool = False) -> GuideYear:
    """The run of `optimal`, which a daily plan has as its guide too.

    The setup's own guide is taken if that is `planned` for a purpose, or if the run would be a year's MILP.
    """
    inputs, seasonal = setup.inputs, steered_by_optimum(setup.inputs)
    if not seasonal:
        return GuideYear({}, None)
    for name in seasonal:
        warn(
            "level_target_from_optimum",
            "{key} is seasonal, so the controller steers it along the levels of an optimal run, which no real one "
            "knows beforehand.{remedy}",
            key=f"stores.{name}",
            remedy="" if name in inputs.source_stores else " Set target_level to give it your own.",
        )
    run = None if planned or Commitment.refusal(inputs.problem) else _optimal_run(inputs)
    run_of = partial(_in_run, run) if run else partial(_in_plan, inputs, setup.guide)
    return GuideYear(courses(inputs, with_like_stores(inputs, seasonal), run_of, inputs.time.hours), run)


def _optimal_run(inputs: Inputs) -> Operation:
    control = inputs.control._replace(strategy=OPTIMAL.name, solver="auto")
    with collect_warnings():  # of a run that the user does not see
        return operate_under(OPTIMAL, replace(inputs, control=control))


def _in_run(run: Operation, name: str) -> StoreRun:
    inputs, record = run.inputs, run.record
    index, tank, whole = list(inputs.stores).index(name), inputs.stores[name].tank, inputs.tank_parts.get(name, name)
    ports = inputs.wiring.ports.get(whole)
    charge = record.charge[:, index] if ports is None else record.flows[:, ports[0]] - record.flows[:, ports[1]]
    price = run.marginal_cost_in(inputs.circuit_of(whole)) if inputs.system else run.marginal_cost
    return StoreRun(np.maximum(record.level[:, index] - (tank.reserve_mwh if tank else 0.0), 0), charge, price)


def _in_plan(inputs: Inputs, plan: Plan, name: str) -> StoreRun:
    index = list(inputs.stores).index(name)
    price = inputs.unmet.as_counted(plan.shadow_price[:, inputs.problem.stores.node[index]])
    return StoreRun(np.maximum(plan.level[:, index], 0), plan.charge[:, index], price)
