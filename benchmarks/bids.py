"""The daily plan: the time for its bids, and a month of plans beside the rolling strategy."""

import tempfile

import numpy as np
import pandas as pd

import heatshift
from benchmarks.billund import billund
from benchmarks.harness import DATA, Row, best_time, duration

PLANTS = DATA.parent / "plants"
ROLLING = {"strategy": "rolling"}
DAYS = ("2025-05-15", "2025-08-15", "2025-11-15", "2026-02-15")
MONTHS = ("2025-07", "2025-09", "2025-10", "2026-01")
EVERY_MONTH = tuple(pd.period_range("2025-04", "2026-03", freq="M").astype(str))
ESTATE_DAYS = ("2025-10-23", "2026-01-20", "2026-03-20")


def plants() -> dict[str, heatshift.Scenario]:
    return {
        "Billund": billund(PLANTS, reserves=False, control=ROLLING),
        "Billund with reserves": billund(PLANTS, control=ROLLING),
        "Pit and tank": heatshift.load(PLANTS / "pit.yaml", set={"control": ROLLING}),
    }


def forecast(scenario: heatshift.Scenario, year: pd.DataFrame, day: pd.Timestamp) -> heatshift.Scenario:
    """With the past week and the horizon alone, as an operator's files have them."""
    start, end = day - pd.Timedelta(days=7), day + pd.Timedelta(hours=scenario.control.horizon_hours)
    period = {"start": max(start, year.index[0]), "end": min(end, year.index[-1] + pd.Timedelta(hours=1))}
    return heatshift.load(scenario, set={"period": period, "demand.heat_mw": year["demand.heat_mw"]})


def state_at(scenario: heatshift.Scenario, year: pd.DataFrame, day: pd.Timestamp) -> dict:
    past, units = year[year.index < day], {}
    for name in scenario.units:
        if (on := past.get(f"{name}.modules_on")) is not None:
            units[name] = {"running": bool(on.iloc[-1]), "for_hours": int((on == on.iloc[-1])[::-1].cumprod().sum())}
    stores = {name: {"level_mwh": max(past[f"{name}.level_mwh"].iloc[-1], 0)} for name in scenario.stores}
    return {"time": day, "stores": stores, "units": units}


def hourly_cost(scenario: heatshift.Scenario, series: pd.DataFrame) -> pd.Series:
    """From the series alone, for these plants: prices but the spot price are constant, and all reserves are up."""
    price, cost = series["grid.price_per_mwh"], 0.0
    for name, unit in scenario.units.items():
        cost += series[f"{name}.heat_mw"] * unit.variable_cost_per_mwh
        cost += series.get(f"{name}.fuel_mw", 0) * getattr(unit, "fuel_price_per_mwh", 0)
        if (on := series.get(f"{name}.modules_on")) is not None:
            cost += on.diff().fillna(on).clip(lower=0) * unit.start_cost
    for name in scenario.reserves:
        cost += series[f"{name}.activated_mw"] * price - series[f"{name}.reserve_revenue"]
    export_offset = getattr(scenario.units["engine"].grid.export_price_per_mwh, "offset", 0)
    sold = series["engine.export_mw"] * (price + export_offset)
    return cost + series["grid.import_mw"] * (price + scenario.grid.import_fee_per_mwh) - sold


def month_of_plans(scenario: heatshift.Scenario, year: pd.DataFrame, guide: str, month: str) -> tuple[float, ...]:
    """The rolling run's cost, and what the plans cost more: as paid, and with the stores made good.

    The plans begin at the hour at which `rolling` plans, and the year's first day has no state before it.
    """
    days = year.index[24::24]
    days = days[days.strftime("%Y-%m") == month]
    state, parts = state_at(scenario, year, days[0]), [year[year.index < days[0]]]
    for _ in days:
        schedule = heatshift.plan(forecast(scenario, year, pd.Timestamp(state["time"])), state=state, guide=guide)
        state, series = schedule.next_state, schedule._planned.schedule  # without the break-even prices
        parts.append(series[series.index < pd.Timestamp(state["time"])])
    planned = pd.concat(parts)
    rolled = year[: len(planned)]
    ours, theirs = (hourly_cost(scenario, series)[len(parts[0]) :].sum() for series in (planned, rolled))
    lack = sum(rolled[f"{name}.level_mwh"].iloc[-1] - planned[f"{name}.level_mwh"].iloc[-1] for name in scenario.stores)
    worth = rolled["marginal_cost_per_mwh"].iloc[-168:].median()
    return theirs, ours - theirs, ours + lack * worth - theirs


def cost_row(what: str, apart: dict[str, tuple[float, ...]], method: str) -> Row:
    measured = "; ".join(
        f"{span}: {good / abs(cost):+.2%} ({paid / abs(cost):+.2%}) of {cost:,.0f} DKK"
        for span, (cost, paid, good) in apart.items()
    )
    met = all(abs(good) < 0.01 * abs(cost) for cost, _, good in apart.values())
    return Row(what, "within 1 % of `rolling`", measured, met, method)


def plan_and_bids(scenario: heatshift.Scenario, **given) -> tuple[float, float]:
    """The seconds for a plan alone, and those that its bids add."""
    plan = best_time(lambda: heatshift.plan(scenario, **given), 2)
    return plan, best_time(lambda: heatshift.plan(scenario, **given).bids, 2) - plan


def speed_row(name: str, times: list[tuple[float, float]], method: str) -> Row:
    plan, bids = max(times, key=lambda own: own[1] / own[0])
    measured = f"{bids / plan:.1f} times as long as the plan ({duration(bids)} against {duration(plan)})"
    return Row(f"{name}: a day's bid curves", "under 10 times one plan", measured, bids < 10 * plan, method)


def rows_of(name: str, scenario: heatshift.Scenario) -> list[Row]:
    result = heatshift.run(scenario)
    year = result.series
    assert np.isclose(hourly_cost(scenario, year).sum(), result.summary["cost"]["operating"], rtol=1e-6)
    with tempfile.TemporaryDirectory() as guide:
        heatshift.run(heatshift.load(scenario, set={"control.strategy": "optimal"})).save(guide, report=False)
        days = [pd.Timestamp(day, tz=year.index.tz) for day in DAYS]
        times = [
            plan_and_bids(forecast(scenario, year, day), state=state_at(scenario, year, day), guide=guide)
            for day in days
        ]
        months = EVERY_MONTH if "pit" in scenario.stores else MONTHS
        apart = {month: month_of_plans(scenario, year, guide, month) for month in months}
    method = (
        "Each plan has the last one's state, series for the past week and the horizon, and the year's optimum as its "
        "guide. It begins at the hour at which `rolling` plans. Heat that the stores lack at the end counts at the "
        "last week's median marginal cost; in brackets, not."
    )
    rows = [
        speed_row(
            name, times, "The worst of four days, one in each season. The plan is without its break-even prices."
        ),
        cost_row(f"{name}: a month of daily plans, against `rolling`", apart, method),
    ]
    return rows


def measure() -> list[Row]:
    rows = [row for name, scenario in plants().items() for row in rows_of(name, scenario)]
    estate = heatshift.load(PLANTS / "estate.yaml")
    method = "Quarter hours, three switched modules, a battery and a peak charge: each price is a linear programme."
    return rows + [
        speed_row(f"Estate, {day}", [plan_and_bids(estate, start=f"{day}T00:00")], method) for day in ESTATE_DAYS
    ]
