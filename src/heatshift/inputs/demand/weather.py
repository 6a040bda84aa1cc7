"""Weather for the demand models, which need more of it than the period holds: a whole year, or the years measured."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import NOTE, collect_warnings, warn
from heatshift.demand.building import average_sky
from heatshift.demand.clock import hourly, regrid
from heatshift.demand.stock import Station
from heatshift.errors import InputError
from heatshift.inputs.period import period_of
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.weather import air_temperature, global_irradiance, site_position, wind_speed
from heatshift.scenario.base import Model
from heatshift.scenario.site import Period, Site
from heatshift.scenario.weather import Weather
from heatshift.series.grid import TimeGrid

Value = TypeVar("Value")

STAND_IN = Weather(reference_year="potsdam")
USUAL_WIND_M_S = 4.0


class SiteAndWeather(Model):
    """Just enough of a scenario to resolve a series for another time or under other weather."""

    site: Site
    period: Period
    weather: Weather


def elsewhere(resolver: Resolver, period: Period, weather: Weather, work: Callable[[Resolver], Value]) -> Value:
    """Do `work` for another period and weather, and let `resolver` know the files and the year that it rested on."""
    setting = SiteAndWeather(site=resolver.get("site") or Site(), period=period, weather=weather)
    with resolver.reading(setting) as other:
        return work(other)


def year_around(resolver: Resolver, grid: TimeGrid, weathers: Iterable[Weather]) -> TimeGrid:
    """The grid itself if it has twelve months; else twelve that hold it, if possible ones that the weather covers."""
    if grid.years >= 1:
        return grid
    first, end = (time.tz_convert(grid.timezone).tz_localize(None) for time in (grid.start, grid.end))
    earlier = [first.normalize().replace(day=1) - pd.DateOffset(months=back) for back in range(12)]
    starts = [pd.Timestamp(first.year, 1, 1), first, end - pd.DateOffset(years=1), *earlier]
    years = [
        year
        for year in (twelve_months(grid, start) for start in starts)
        if year.start <= grid.start and grid.end <= year.end
    ]
    weathers = list(weathers)
    for year in years:
        with suppress(InputError), collect_warnings():
            for weather in weathers:
                elsewhere(resolver, period_of(year), weather, lambda other: air_temperature(other, ""))
            return year
    return years[0]


def twelve_months(grid: TimeGrid, start: pd.Timestamp) -> TimeGrid:
    """A year from `start`, in site time, on the steps of `grid`."""
    first = int(np.floor(grid.position(start)))
    year = replace(grid, start=grid.start + pd.Timedelta(minutes=first * grid.step_minutes), steps=1)
    return replace(year, steps=int(np.ceil(year.year_edges[1])))


def air_over(resolver: Resolver, weather: Weather, grid: TimeGrid, year: TimeGrid, key: str) -> Array:
    """The air temperature on `year`, which holds the run's `grid`."""
    return _over(resolver, weather, grid, year, lambda other, _: [air_temperature(other, key)])[0]


def station_over(resolver: Resolver, weather: Weather, grid: TimeGrid, year: TimeGrid, key: str) -> Station:
    """Air, sun and wind in each hour of `year`, which holds the run's `grid`."""
    latitude, longitude = elsewhere(resolver, period_of(grid), weather, site_position)
    if latitude is None:
        raise InputError(
            "The sun's heat needs a latitude.", "Give site.latitude, or a weather file that has one.", key=key
        )

    def read(other: Resolver, steps: TimeGrid) -> list[Array]:
        air_c, ghi_w_m2, wind_m_s = air_temperature(other, key), global_irradiance(other), wind_speed(other)
        if ghi_w_m2 is None:
            warn(
                "irradiance_assumed",
                "{key}: the weather has no irradiance, so every day gets the sun of an average sky.",
                key=key,
            )
            ghi_w_m2 = average_sky(np.asarray(steps.local.day_of_year), _solar_hour(steps, longitude), latitude)
        if wind_m_s is None:
            warn(
                "wind_assumed",
                "{key}: the weather has no wind speed, so {wind_m_s:g} m/s is taken, which matters little.",
                key=key,
                severity=NOTE,
                wind_m_s=USUAL_WIND_M_S,
            )
            wind_m_s = np.full(steps.steps, USUAL_WIND_M_S)
        return [air_c, ghi_w_m2, wind_m_s]

    air_c, ghi_w_m2, wind_m_s = (
        regrid(values, year, hourly(year)) for values in _over(resolver, weather, grid, year, read)
    )
    return Station(air_c, ghi_w_m2, wind_m_s, latitude)


def _solar_hour(grid: TimeGrid, longitude: float | None) -> Array:
    """The middle of each step by the sun, or without a longitude by the clock."""
    clock = grid.local if longitude is None else grid.utc
    return np.asarray(clock.hour + clock.minute / 60) + grid.hours / 2 + (longitude or 0) / 15


def _over(
    resolver: Resolver,
    weather: Weather,
    grid: TimeGrid,
    year: TimeGrid,
    read: Callable[[Resolver, TimeGrid], list[Array]],
) -> list[Array]:
    """What `read` gives on `year`. Where the weather ends with the period, a reference year stands in for the rest."""

    def columns(weather: Weather, steps: TimeGrid) -> list[Array]:
        return elsewhere(resolver, period_of(steps), weather, lambda other: read(other, steps))

    if year != grid:
        with suppress(InputError):
            return columns(weather, year)
    own = columns(weather, grid)
    if year == grid:
        return own
    latitude, _ = elsewhere(resolver, period_of(grid), weather, site_position)
    warn(
        "climate_assumed",
        "The weather covers less than a year, so the period's part of a yearly demand is judged as if the other months"
        " had the climate of Potsdam. Give a whole year of weather for a better figure."
        + " If the site is south of the equator, give site.latitude."
        * (latitude is None),
        key="weather",
    )
    half_year = year.steps // 2 * ((latitude or 0) < 0)
    filled, first = [np.roll(values, half_year) for values in columns(STAND_IN, year)], round(year.position(grid.start))
    for values, known in zip(filled, own, strict=True):
        values[first : first + grid.steps] = known
    return filled
