"""The scenario's forecast as tables: what comes true, and what is believed in its place."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Ints
from heatshift.caveats import NOTE, collect_warnings, pass_on, warn
from heatshift.dispatch.by_step import by_step
from heatshift.dispatch.problem import DUMP, Problem
from heatshift.errors import InputError
from heatshift.inputs.circuits.loads import circuit_load
from heatshift.inputs.circuits.units import performance_on_circuits
from heatshift.inputs.meters import Tariff
from heatshift.inputs.network import network_load
from heatshift.inputs.period import period_of, time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series
from heatshift.inputs.units.performance import Performance
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.inputs.units.support import support_terms
from heatshift.inputs.weather import site_weather
from heatshift.scenario.adjusted import Constant
from heatshift.scenario.files import PandasSeries
from heatshift.scenario.forecast import Forecasts, spelled_out
from heatshift.scenario.series import TimeOfUse
from heatshift.scenario.weather import Weather
from heatshift.series.grid import TimeGrid

Value = TypeVar("Value")

FULL_ERROR_HOURS = 120  # an error grows with the root of the lead time, up to this
_MEMORY_HOURS = 12  # over which errors are alike
_KEY = "control.forecast"
PUBLISHED_HOUR = 13
_PRICE, _DEMAND, _AIR, _SUN_WIND = range(4)  # each has an error of its own


class ForecastTable(NamedTuple):
    """Both tables are [step, column]. `other` is the truth with its full `error`, or the user's `own` forecast."""

    method: Literal["perfect", "day_ahead", "persistence", "error", "own"]
    truth: Array
    other: Array
    uncertain: Bools | None = None  # [column], where the others are known


class ExposedUnit(NamedTuple):
    """What a unit is without the price and the weather. Arrays have a value for each step."""

    scale: Array  # from one module's capacity to a flow's upper limit; NaN where the output is sold
    cost: Array  # without `bonus`
    bonus: Array | None  # support that is paid only at positive prices


class ForecastTables(NamedTuple):
    prices: ForecastTable  # each meter's price and then its export price
    demands: ForecastTable  # each node's
    weather: ForecastTable  # each exposed unit's capacity and power, and then each preheating module's share
    exposed: dict[str, ExposedUnit]  # all units but dumps
    published: Ints | None  # [now] the first step whose price is not yet known, under `day_ahead`


def forecast_tables(
    resolver: Resolver, units: Mapping[str, ResolvedUnit], tariffs: Mapping[str, Tariff], problem: Problem
) -> ForecastTables | None:
    """None for a forecast that comes true."""
    if (stated := resolver.get(_KEY)) == "perfect":
        return None
    spec = spelled_out(stated)
    exposed = {name: unit for name, unit in units.items() if unit.performance.kind != DUMP}
    weather = _believed_weather(resolver, spec)
    tables = (
        _prices(resolver, spec, tariffs),
        _demands(resolver, spec, problem.demand, 1 + len(tariffs), weather),
        _performances(resolver, spec, exposed, weather, problem.flows.share),
    )
    if all(table.method == "perfect" for table in tables):
        wording = "{key} changes nothing: fixed prices and tariffs by the clock are known, and so is all else here."
        if not resolver.get("reserves"):
            warn("forecast_without_effect", wording, key=_KEY, severity=NOTE)
        return None
    published = _published(resolver) if spec.price == "day_ahead" else None
    return ForecastTables(*tables, {name: _exposed(resolver, name, unit) for name, unit in exposed.items()}, published)


def full_error(day_ahead: float, steps: int, hours: float, seed: tuple[int, int]) -> Array:
    """A slowly wandering error at the longest lead, whose standard deviation a day ahead is `day_ahead`."""
    memory = np.exp(-np.arange(0, 6 * _MEMORY_HOURS, hours) / _MEMORY_HOURS)
    white = np.random.default_rng(seed).standard_normal(steps + len(memory) - 1)
    return day_ahead * np.sqrt(FULL_ERROR_HOURS / 24) * np.convolve(white, memory / np.linalg.norm(memory), "valid")


def _error(size: float, quantity: int, spec: Forecasts, time: TimeGrid) -> Array:
    return full_error(size, time.steps, time.hours, (spec.seed, quantity))


def _table(stated: Any, truth: Array, other: Array) -> ForecastTable:
    if stated in ("persistence", "day_ahead"):
        return ForecastTable(stated, truth, truth)
    if stated in ("perfect", None) or np.array_equal(truth, other):
        return ForecastTable("perfect", truth, truth)
    return ForecastTable("error" if stated == "error" else "own", truth, other)


@memoised
def _published(resolver: Resolver) -> Ints:
    wall = time_grid(resolver).local.tz_localize(None)
    day = np.asarray((wall.normalize() - wall[0].normalize()).days)
    return np.searchsorted(day, day + (wall.hour >= PUBLISHED_HOUR), side="right")


def _prices(resolver: Resolver, spec: Forecasts, tariffs: Mapping[str, Tariff]) -> ForecastTable:
    time, site, columns, traded = time_grid(resolver), resolver.get("grid"), [], []
    for name, tariff in tariffs.items():
        own = getattr(resolver.get("units").get(name), "grid", None) or site
        price = site.price_per_mwh if own.price_per_mwh is None else own.price_per_mwh
        export = next(
            (each for each in (own.export_price_per_mwh, site.export_price_per_mwh) if each is not None), price
        )
        columns += [tariff.price, tariff.export_price]
        traded += [not isinstance(each, float | int | Constant | TimeOfUse | None) for each in (price, export)]
    truth = other = by_step(columns, time.steps)
    if spec.price == "error":
        other = truth + _error(spec.price_error_per_mwh, _PRICE, spec, time)[:, None]
    elif not isinstance(spec.price, str) and columns:
        traded = [np.array_equal(column, columns[0]) for column in columns]
        other = by_step([series(resolver, spec.price, f"{_KEY}.price", "per_mwh")] * len(columns), time.steps)
    table = _table(spec.price if any(traded) else "perfect", truth, other)
    return table if all(traded) or table.method == "perfect" else table._replace(uncertain=np.array(traded))


def _believed_weather(resolver: Resolver, spec: Forecasts) -> Weather:
    """The user's own forecast, or the weather with the air's full error, which also shows what depends on the air."""
    weather, air_c, time = resolver.get("weather"), site_weather(resolver).air_c, time_grid(resolver)
    if isinstance(spec.weather, Weather):
        return spec.weather
    if spec.weather == "perfect" or air_c is None:
        return weather
    wrong = pd.Series(np.clip(air_c + _error(spec.air_error_k, _AIR, spec, time), -90, 60), time.utc)
    return weather.model_copy(update={"air_c": PandasSeries.model_validate(wrong)})


def _as_believed(resolver: Resolver, key: str, work: Callable[[Resolver], Value], **parts: Any) -> Value:
    """Do `work` for the scenario with other `parts`. Its faults are those of `key`; only what concerns a file warns."""
    scenario = resolver.get("").model_copy(update=parts | {"period": period_of(time_grid(resolver))})
    try:
        with collect_warnings() as caveats, resolver.reading(scenario) as other:
            value = work(other)
    except InputError as error:
        raise InputError([replace(fault, key=f"{_KEY}.{key}") for fault in error.faults]) from None
    pass_on(caveat for caveat in caveats if any(file.name in str(caveat) for file in other.files))
    return value


def _demands(resolver: Resolver, spec: Forecasts, truth: Array, first_circuit: int, weather: Weather) -> ForecastTable:
    """The circuits besides `main` have the nodes from `first_circuit` on. They follow the believed weather."""
    time, demand, method = time_grid(resolver), resolver.get("demand"), spec.demand
    other = truth.copy()
    if method == "error":
        other *= np.maximum(1 + _error(spec.demand_error, _DEMAND, spec, time), 0)[:, None]
    elif not isinstance(method, str):
        demand = demand if method is None else demand.model_copy(update={"heat_mw": method})
        other[:, 0] = _as_believed(resolver, "demand", network_load, demand=demand, weather=weather).total
        for node, name in enumerate(resolver.get("circuits") if method is None else (), first_circuit):
            other[:, node] = _as_believed(
                resolver, "demand", partial(circuit_load, circuit=name), weather=weather
            ).total
        if method is None and not np.array_equal(truth, other):
            return _table(spec.weather, truth, other)
    return _table(method, truth, other)


def _performances(
    resolver: Resolver, spec: Forecasts, units: dict[str, ResolvedUnit], weather: Weather, share: Array
) -> ForecastTable:
    """Of the preheaters' `share`, those behind the units' own belong to links and outlets, and are taken as known."""
    time = time_grid(resolver)

    def table(performances: list[Performance], factor: Array | float = 1.0) -> Array:
        columns, shares = [], []
        for unit, able in zip(units.values(), performances, strict=True):
            most = np.max(able.capacity)
            columns += [np.minimum(able.capacity * factor, most) if able.weather_driven else able.capacity]
            columns += [0.0 if able.power is None else able.power]
            if unit.performance.share is not None:
                shares += [1.0 if able.share is None else able.share] * len(unit.segments)
        return by_step([*columns, *shares, *share.T[len(shares) :]], time.steps)

    def performances(believed: Resolver) -> list[Performance]:
        return [performance_on_circuits(believed, name) for name in units]

    truth = other = table([unit.performance for unit in units.values()])
    if spec.weather not in ("perfect", "persistence"):
        error = _error(spec.sun_wind_error, _SUN_WIND, spec, time) * (spec.weather == "error")
        other = table(_as_believed(resolver, "weather", performances, weather=weather), np.maximum(1 + error, 0))
    return _table(spec.weather, truth, other)


def _exposed(resolver: Resolver, name: str, unit: ResolvedUnit) -> ExposedUnit:
    spec, bonus, cost = resolver.get("units")[name], None, unit.variable_cost
    scale = unit.in_service * (1 if unit.rules else unit.count)
    if unit.support and spec.support.only_positive_prices:
        terms = support_terms(resolver, spec, f"units.{name}", unit.performance, np.ones(len(scale)))
        bonus, cost = terms.per_mwh if terms else None, replace(unit, support=None).cost
    return ExposedUnit(scale if unit.fixed is None else np.where(np.isnan(unit.fixed), scale, np.nan), cost, bonus)
