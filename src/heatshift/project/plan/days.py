"""The next days' schedule from the plant's present state, with the scenario's series as forecasts."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Matrix
from heatshift.caveats import NOTE, SERIOUS, collect_warnings, warn
from heatshift.control.controller import InTurn
from heatshift.control.guide_year import guide_year, steered_by_optimum
from heatshift.control.heat_share import with_target_share
from heatshift.control.horizon import RollingHorizon
from heatshift.control.loop import Loop
from heatshift.control.one_way import first_and_one_way
from heatshift.control.operation import Operation
from heatshift.control.plans import holding
from heatshift.control.reserve_horizon import require_sold
from heatshift.control.setup import Setup
from heatshift.control.strategies.rolling import rolling_horizon
from heatshift.dispatch.problem import UNMET_POWER, Plan, Problem, during
from heatshift.dispatch.step.supply import planned_flows
from heatshift.errors import InputError
from heatshift.inputs.plan_guide import Guide
from heatshift.inputs.plan_period import plan_period
from heatshift.inputs.resolve import Inputs, resolve
from heatshift.inputs.units.service import SOLD_KEYS
from heatshift.inputs.yearly_limits import stated_limits
from heatshift.physics.sources import AnnualWave
from heatshift.plant.operation import read_levels
from heatshift.plant.orders import Record, first_state
from heatshift.project.plan.bidding import Bidding, bid_limits, bid_steps, must_serve_at_any_price
from heatshift.project.plan.bids import warn_of_other_volumes
from heatshift.project.plan.offers import held_flows, sold_reserves, still_sold, warn_of_sales
from heatshift.project.plan.seasons import Seasons, follow, warn_of_unguided
from heatshift.project.states import plant_state, state_document
from heatshift.results.accounts import REVENUES, Accounts
from heatshift.results.timeseries import timeseries
from heatshift.scenario.io.loading import located, with_values
from heatshift.scenario.root import Scenario
from heatshift.scenario.site import Period
from heatshift.scenario.state import PlantState
from heatshift.scenario.weather import ForecastWeather
from heatshift.series.grid import TimeGrid
from heatshift.tolerances import UNMET

_WEEK = pd.Timedelta(days=7)


@dataclass(frozen=True)
class DailyPlan:
    schedule: pd.DataFrame
    figures: dict[str, Any]
    next_state: dict[str, Any]
    files: list[Path]
    bidding: Bidding


class _OperatedDays(NamedTuple):
    operation: Operation
    record: Record
    steps: slice
    window: Problem
    plan: Plan
    sold: Matrix
    replan: int
    next_state: dict[str, Any]


def plan_ahead(
    scenario: Scenario, start: dt.datetime | None, given: PlantState | None, guide: Guide | None = None
) -> DailyPlan:
    with located(scenario):
        scenario = _for_planning(scenario)
        time = plan_period(scenario, start or (given.time if given else None))
        now = _first_step(time, start, given)
    resolved = partial(_resolved, time, guide.annual_wave if guide else None)
    with located(scenario):
        inputs = resolved(scenario)
    seasons = follow(guide, inputs) if guide else None
    inputs = _with_targets(inputs, seasons, guided=guide is not None)
    days = first_and_one_way(partial(_operate_days, scenario, now, given, seasons), inputs)[1]
    with collect_warnings():  # of yearly settlements, which mean nothing for a few days
        accounts = Accounts(days.operation)
        schedule = timeseries(accounts).iloc[days.steps]
        unbound = resolved(with_values(scenario, values)) if (values := _unbinding(scenario)) else inputs
    figures = _figures(accounts, days.steps) | {"solver": days.plan.solver, "gap": days.plan.gap}
    steps = bid_steps(inputs, now, days.replan, days.window.firm_steps)
    limits = bid_limits(scenario, inputs, slice(now, now + steps))
    must_serve = must_serve_at_any_price(scenario, inputs, max(limits.values(), default=0.0))
    bidding = Bidding(inputs, unbound, now, steps, days.window, days.plan, limits, must_serve, days.sold)
    if not inputs.exact:
        warn_of_other_volumes(bidding, days.record.flows[now : now + steps])
    sales = {"reserves": still_sold(bidding, given or PlantState(), days.replan)} if inputs.reserves else {}
    return DailyPlan(
        schedule, figures, days.next_state | sales, [*inputs.files, *([guide.file] if guide else [])], bidding
    )


def _with_targets(inputs: Inputs, seasons: Seasons | None, *, guided: bool) -> Inputs:
    """A store that follows the guide counts as having a target. Only an optimum that gives targets needs cycles."""
    targets = {name: np.zeros(inputs.time.steps) for name in (seasons.courses if seasons else ())}
    stores = {name: replace(store, seasonal=store.seasonal and not guided) for name, store in inputs.stores.items()}
    inputs = replace(inputs, stores=stores, target_levels=inputs.target_levels | targets)
    if steered_by_optimum(inputs):
        return inputs
    views = inputs.problem.stores
    return replace(inputs, problem=replace(inputs.problem, stores=views._replace(cyclic=np.zeros_like(views.cyclic))))


def _unbinding(scenario: Scenario) -> dict[str, Any]:
    """The changes that leave no output sold, and no cap or support that depends on the price."""
    values: dict[str, Any] = {}
    for name, unit in scenario.units.items():
        keys = [
            key for key in (*SOLD_KEYS, "max_price_per_mwh", "target_heat_share") if vars(unit).get(key) is not None
        ]
        keys += ["support.only_positive_prices"] * bool(unit.support and unit.support.only_positive_prices)
        values |= {f"units.{name}.{key}": None for key in keys}
    return values


def _operate_days(
    scenario: Scenario, now: int, given: PlantState | None, seasons: Seasons | None, inputs: Inputs
) -> _OperatedDays:
    with located(scenario):
        setup = Setup(inputs)
        setup.target_peak = _target_peaks(inputs)
        rolling = _open_ended(rolling_horizon(setup, guide_year(setup)), inputs, now)
    if given is None:
        warn("no_state", "No state is given, so the stores start at their `initial` level and all units are off.")
        state, sold = (
            first_state(inputs.problem, inputs.contents),
            sold_reserves(inputs, PlantState(), now, rolling.horizon),
        )
    else:
        with located(given):
            state, sold = plant_state(inputs, given, now), sold_reserves(inputs, given, now, rolling.horizon)

    setup.compile_with_plant(rolling.solver.kernels(rolling.problem), as_planned=inputs.exact)
    read_levels(inputs.tanks, state, now)
    window = rolling.window(now, state.copy())
    if seasons:
        window = seasons.valued(window, inputs.time.utc[now] + window.steps * pd.Timedelta(hours=window.hours))
    require_sold(window, held := list(held_flows(inputs).values()), sold)
    plan = rolling.solver.solve(window)
    warn_of_unguided(inputs, [*inputs.target_levels, *steered_by_optimum(inputs)], plan, rolling.horizon)
    rolling.solver.warn_of_time_limit()
    orders, first = rolling.orders_for(now, rolling.horizon, window, plan), state.copy()
    if held:
        orders = holding(orders, held, planned_flows(window, plan, rolling.horizon)[:, held])
    parts = orders.during(slice(rolling.replan)), orders.during(slice(rolling.replan, None))
    loop = Loop(inputs, InTurn(iter(parts)), state, now)
    loop.advance()
    handover = state.copy()
    loop.advance(now + rolling.horizon)

    steps, record = slice(now, loop.now), loop.run.record
    due, really = (
        np.pad(sold, ((now, inputs.time.steps - loop.now), (0, 0)), constant_values=np.nan),
        record.flows[:, held],
    )
    warn_of_sales(inputs, due, really, now)
    offered = np.where(np.isnan(due), really, due)
    operation = Operation(inputs, record, first, state, {}, None, loop.run.shadow_price, offered=offered)
    next_state = state_document(inputs, handover, now + rolling.replan, given or PlantState())
    return _OperatedDays(operation, record, steps, window, plan, sold, rolling.replan, next_state)


def _for_planning(scenario: Scenario) -> Scenario:
    control = scenario.control
    if control.strategy not in ("optimal", "rolling") or control.forecast != "perfect":
        wording = "A plan optimises as `rolling` does, and takes the series as its forecasts, whatever `control` says."
        warn("plan_ignores_control", wording, key="control", severity=NOTE)
    for _, key, _, _ in stated_limits(scenario.yearly_limits, scenario.units):
        wording = "A plan of a few days does not keep {key}. Add its shadow price under optimal to the costs it limits."
        warn("plan_ignores_yearly_limit", wording, key=key)
    for name, unit in scenario.units.items():
        if unit.support and unit.support.has_caps:
            wording = "A plan of a few days counts on {key} in full. Where a cap will bind, state a lower rate."
            warn("plan_ignores_support_cap", wording, key=f"units.{name}.support")
    return with_values(scenario, {"control.strategy": "rolling", "control.forecast": "perfect"})


def _resolved(time: TimeGrid, wave: AnnualWave | None, scenario: Scenario) -> Inputs:
    """Meeting the demand comes first, so a stated cost of unmet heat that a peak charge outweighs is set aside."""
    period = Period(start=time.start, end=time.end, step_minutes=time.step_minutes)
    weather = ForecastWeather.model_construct(**dict(scenario.weather), guide_wave=wave)
    scenario = scenario.model_copy(update={"period": period, "weather": weather, "security": None, "prosumer": None})
    inputs = resolve(scenario)
    peaks = sum(charge.whole_price.max() for _, charge, _ in inputs.layout.billings)
    if 2 * peaks / inputs.time.hours > inputs.unmet.penalty:
        control = scenario.control.with_automatic_unmet_cost()
        with collect_warnings():
            inputs = resolve(scenario.model_copy(update={"control": control}))
    for name, unit in scenario.units.items():
        if getattr(unit, "target_heat_share", None) is not None and inputs.time.steps * inputs.time.hours < 8760:
            raise InputError(
                "A share of the year's heat cannot be found from forecasts of less than a year.",
                "Give the max_price_per_mwh that a run of the year reports in its place.",
                key=f"units.{name}.target_heat_share",
            )
    return with_target_share(inputs)


def _first_step(time: TimeGrid, start: dt.datetime | None, given: PlantState | None) -> int:
    stated = time.position(pd.Timestamp(given.time)) if given and given.time else None
    now = stated if start is None else time.position(pd.Timestamp(start))
    if now is None or now != int(now) or not 0 <= now < time.steps:
        raise InputError(f"The plan does not start on one of the {time.step_minutes}-minute steps.", "Round --start.")
    if stated is not None and stated != now:
        side = "before" if stated < now else "after"
        hours = abs(now - stated) * time.hours
        warn("state_of_other_time", "The state is for {hours:g} hours {side} the start.", hours=hours, side=side)
    return int(now)


def _target_peaks(inputs: Inputs) -> Array:
    target = np.zeros(len(inputs.problem.peaks.price))
    for _, charge, periods in inputs.layout.billings:
        target[periods] = charge.target_mw or 0.0
        if charge.target_mw is None:
            wording = "{key} has no target_mw, so a higher peak has to pay for itself within this one plan."
            warn("no_peak_target", wording, key=charge.key)
    return target


def _open_ended(rolling: RollingHorizon, inputs: Inputs, now: int) -> RollingHorizon:
    """Time goes on after the forecast: the final level keeps its value, and a peak costs a whole billing period."""
    time, problem = inputs.time, rolling.problem
    horizon = min(rolling.horizon, time.steps - now)
    if horizon < rolling.horizon:
        warn(
            "short_forecast",
            "The forecast is too short: it reaches {hours:g} hours ahead, and horizon_hours is {horizon_hours:g}. "
            "The plan's last hours are the least sure.",
            hours=horizon * time.hours,
            horizon_hours=rolling.horizon * time.hours,
        )
    steps = np.minimum(np.arange(time.steps + _WEEK // pd.Timedelta(hours=time.hours) + 1), time.steps - 1)
    whole = np.concatenate([[], *(charge.whole_price for _, charge, _ in inputs.layout.billings)])
    longer = problem.window(steps, peaks=during(problem.peaks, steps)._replace(price=whole))
    replan = min(_by_the_clock(rolling.replan, time, now), horizon)
    return replace(rolling, problem=longer, horizon=horizon, replan=replan)


def _by_the_clock(steps: int, time: TimeGrid, now: int) -> int:
    """Whole days end at the time of day at which they began, also when the clocks change."""
    days, rest = divmod(steps * time.step_minutes, 24 * 60)
    if rest:
        return steps
    return round(time.position(time.local[now].tz_localize(None) + pd.Timedelta(days=days))) - now


def _figures(accounts: Accounts, steps: slice) -> dict[str, Any]:
    inputs, time, unmet = accounts.inputs, accounts.inputs.time, accounts.unmet
    for code, what, mw in (
        ("plan_leaves_heat_unmet", "heat", unmet),
        ("plan_leaves_cooling_unmet", "cooling", accounts.unmet_cooling),
        ("plan_leaves_electricity_unmet", "electricity", accounts.metered(UNMET_POWER)),
    ):
        if (short := mw > UNMET).any():
            wording = "{unmet_mwh:amount} MWh of {what} cannot be delivered, in {when}."
            warn(code, wording, severity=SERIOUS, what=what, unmet_mwh=accounts.mwh(mw), when=time.describe(short))
    parts = {
        part: float(money.sum()) for part, money in accounts.parts.items() if part not in ("standing", "peak_charges")
    }
    running = sum(-money if part in REVENUES else money for part, money in parts.items())
    end = time.local[steps.stop - 1] + pd.Timedelta(minutes=time.step_minutes)
    return {
        "start": time.local[steps.start].isoformat(),
        "end": end.isoformat(),
        "step_minutes": time.step_minutes,
        "cost": {"running": running} | parts,
        "demand_mwh": float(inputs.load.delivered[steps].sum()) * time.hours,
        "unmet_mwh": float(unmet.sum()) * time.hours,
    }
