"""Set up model predictive control from the scenario's keys."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.control.controller import Controller
from heatshift.control.convex_horizon import compiled_horizon, covers, horizon_kernels
from heatshift.control.end_values import at_period_end, end_values
from heatshift.control.forecast import Forecast
from heatshift.control.guide_year import GuideYear, guide_year
from heatshift.control.horizon import RollingHorizon, lay_out_window, until_next_plan
from heatshift.control.plans import against_plan, counted_cost
from heatshift.control.reserve_horizon import ReserveHorizon, check_horizon
from heatshift.control.setup import BuiltStrategy, CreditedSolver, Setup, Strategy
from heatshift.errors import InputError
from heatshift.inputs.reserves.flows import without_reserves
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record

_UNKEPT = 0.02  # of the plans' cost: a real tank that adds more is warned of


def build_rolling(setup: Setup, steered: Callable[[RollingHorizon], Controller] | None = None) -> BuiltStrategy:
    inputs, year = setup.inputs, guide_year(setup, firm=steered is not None)
    rolling = rolling_horizon(setup, year)
    selling = rolling if isinstance(rolling, ReserveHorizon) else None
    problem, compiled = setup.problem, covers(rolling) and not steered and not selling
    own = [*(horizon_kernels(rolling) if compiled else []), *rolling.solver.kernels(problem), *rolling.forecast.kernels]
    setup.compile_with_plant([*own, lay_out_window, until_next_plan], as_planned=not len(rolling.planned))

    def report(record: Record) -> dict[str, Any]:
        rolling.solver.warn_of_time_limit()
        _warn_of_missed_targets(inputs, record)
        if year.run and not inputs.exact:
            _warn_of_cheaper_optimum(inputs, record, year.run.record)
        hours = {"horizon_hours": rolling.horizon * problem.hours, "replan_hours": rolling.replan * problem.hours}
        facts = {"gap": rolling.gap} | hours
        if not len(rolling.planned):
            return facts
        facts |= against_plan(inputs, record, counted_cost(inputs, rolling.planned, record.on))
        _warn_of_unkept_plans(inputs, facts)
        return facts

    state = year.run.first.copy() if year.run else setup.first_state(_cyclic_start(setup, year))
    controller = steered(rolling) if steered else compiled_horizon(rolling) if compiled else rolling
    return BuiltStrategy(controller, state, report, offered=selling.offered if selling else None)


def rolling_horizon(setup: Setup, year: GuideYear) -> RollingHorizon:
    inputs, (horizon, replan) = setup.inputs, _window_steps(setup.inputs)
    problem = replace(setup.problem, final=at_period_end(inputs, _cyclic_start(setup, year)))
    foreseen = inputs.forecast is None and (inputs.reserves is None or inputs.reserves.foreseen)
    planned = np.zeros((0 if inputs.exact and foreseen else problem.steps, len(problem.flows.kind)))
    # A seasonal store carries any other choice of on/off states on for months, so such a window is solved just as a
    # daily plan is. That takes longer, and gains nothing where a plan is not kept or is soon made again.
    daily = not len(planned) and replan * problem.hours >= 24
    solver = _window_solver(setup, horizon, afresh=year.run is not None and daily and len(problem.modules.flow) > 0)
    rest = solver, horizon, replan, setup.target_peak, end_values(inputs, year.courses), planned
    if inputs.reserves is None or (inputs.reserves.foreseen and problem.ties is None):
        return RollingHorizon(problem, Forecast(inputs), *rest)
    plain = without_reserves(problem, inputs.layout, inputs.reserves)
    forecast = Forecast(replace(inputs, problem=plain))
    return ReserveHorizon(plain, forecast, *rest, inputs=inputs, reserves=inputs.reserves)


def _window_solver(setup: Setup, horizon: int, *, afresh: bool = False) -> CreditedSolver:
    problem = setup.problem
    stores = problem.stores._replace(cyclic=np.zeros_like(problem.stores.cyclic))
    return setup.solver(replace(problem, stores=stores, firm_steps=min(horizon, problem.firm_steps)), afresh=afresh)


def _window_steps(inputs: Inputs) -> tuple[int, int]:
    control = inputs.control
    check_horizon(inputs)
    horizon = whole_steps(control.horizon_hours, "horizon_hours", inputs)
    return horizon, whole_steps(control.rolling_replan_hours, "replan_hours", inputs)


def whole_steps(hours: float, name: str, inputs: Inputs) -> int:
    steps = hours / inputs.time.hours
    if abs(steps - round(steps)) > 1e-3 or steps < 0.5:
        cause = f"{hours:g} hours are not a whole number of {inputs.time.step_minutes}-minute steps."
        raise InputError(cause, "Round it, or use shorter steps.", key=f"control.{name}")
    return round(steps)


def _cyclic_start(setup: Setup, year: GuideYear) -> Array | None:
    """[store] The levels at which the optimum's cycle closes, if any store is cyclic."""
    if not setup.problem.stores.cyclic.any():
        return None
    return year.run.last.level if year.run else setup.guide.start


def _warn_of_unkept_plans(inputs: Inputs, facts: dict[str, Any]) -> None:
    if not inputs.exact and (facts["plan_deviation"] or 0.0) > _UNKEPT:
        warn(
            "tank_rolled_as_ideal",
            "The controller plans with an ideal store. With the real tank{forecasts}, this run cost {money:money} "
            "({share:.1%}) more than its plans. A controller that knows the tank may do better.",
            forecasts="" if inputs.forecast is None else " and the forecasts' errors",
            money=facts["plant_cost"] - facts["plan_cost"],
            share=facts["plan_deviation"],
        )


def _warn_of_cheaper_optimum(inputs: Inputs, record: Record, optimal: Record) -> None:
    cost, best = (counted_cost(inputs, own.flows, own.on) for own in (record, optimal))
    if cost - best > _UNKEPT * abs(best) > 0:
        warn(
            "seasonal_tank_rolled_dearer",
            "This run cost {money:money} ({share:.1%}) more than the optimal run that guides its seasonal store. That "
            "run knows the whole year, but its plan is also fitted to the real water, and the controller's plans are "
            "not. A controller that knows the tank may save a part of this.",
            money=cost - best,
            share=(cost - best) / abs(best),
        )


def _warn_of_missed_targets(inputs: Inputs, record: Record) -> None:
    for index, (name, store) in enumerate(inputs.stores.items()):
        if name in inputs.target_levels:
            target, level = float(inputs.target_levels[name][-1]), float(record.level[-1, index])
            if target - level > 0.01 * store.nominal_mwh:
                wording = "{key} ends at {mwh:amount} MWh, as near as it could get to its target of {goal_mwh:amount}."
                warn("level_target_missed", wording, key=f"stores.{name}", mwh=level, goal_mwh=target)


ROLLING = Strategy(
    name="rolling",
    foresight="forecast",
    build=build_rolling,
    check=lambda setup: _window_solver(setup, _window_steps(setup.inputs)[0]),
)
