"""The temperatures of heat sources."""

import datetime as dt
from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import collect_warnings, warn
from heatshift.errors import InputError
from heatshift.inputs.files import at_key, keeping_blanks, measured_values, own_span
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.weather import air_temperature, site_position
from heatshift.physics import sources
from heatshift.scenario.site import Period
from heatshift.scenario.sources import Air, Ground, River, RiverRecord
from heatshift.scenario.weather import ForecastWeather
from heatshift.series.grid import TimeGrid

# Fitted to daily means of 2002 to 2012, from the Swiss Federal Office for the Environment and MeteoSwiss.
MENTUE = sources.RiverResponse(slope=0.825, offset_c=1.41, floor_c=0.41, memory_days=2.14)
_LEAST_DAYS = 180
_TEMPERATE = sources.AnnualWave(mean_c=9.0, amplitude_k=9.0, coldest_day=20.0)  # round figures for central Europe


def air(spec: Air, resolver: Resolver, key: str, unit: str) -> Array:
    return air_temperature(resolver, key)


def ground(spec: Ground, resolver: Resolver, key: str, unit: str) -> Array:
    stated = {name: value for name in sources.AnnualWave._fields if (value := getattr(spec, name)) is not None}
    surface = sources.AnnualWave(**stated) if len(stated) == 3 else _surface(resolver, key)._replace(**stated)
    return sources.ground(_day_of_year(time_grid(resolver)), surface, spec.depth_m, spec.diffusivity_m2_s)


def _day_of_year(grid: TimeGrid) -> Array:
    first = grid.start.day_of_year - 1 + (grid.start.hour + grid.start.minute / 60) / 24
    return first + (np.arange(grid.steps) + 0.5) * grid.hours / 24


@memoised
def _surface(resolver: Resolver, key: str) -> sources.AnnualWave:
    """From the period's air, or from that of its whole calendar year if the period is too short to show a swing."""
    grid, air_c = time_grid(resolver), air_temperature(resolver, key)
    if grid.years < 0.9:
        year = int(grid.calendar_year[0])
        period = Period(start=dt.datetime(year, 1, 2), end=dt.datetime(year, 12, 31), step_minutes=60)
        try:
            with collect_warnings(), resolver.reading(resolver.get("").model_copy(update={"period": period})) as whole:
                grid, air_c = time_grid(whole), air_temperature(whole, key)
        except InputError:
            if isinstance(weather := resolver.get("weather"), ForecastWeather):
                return weather.guide_wave or _assumed_wave(resolver, key)
            raise InputError(
                f"The ground's temperature follows from a year of air temperatures, and {year} is incomplete.",
                "Give mean_c, amplitude_k and coldest_day, or a number.",
                key=key,
            ) from None
    return sources.fit_annual_wave(_day_of_year(grid), air_c)


def _assumed_wave(resolver: Resolver, key: str) -> sources.AnnualWave:
    wave = _TEMPERATE._replace(coldest_day=_TEMPERATE.coldest_day + 183 * ((site_position(resolver)[0] or 0) < 0))
    warn(
        "ground_assumed",
        "{key}: there is no year of air temperatures, so the ground follows a year with a mean of {mean_c:g} °C and a "
        "swing of ±{amplitude_k:g} K. It is off by as much as the site's mean differs. Give a year's run of the plant "
        "as the guide (--guide).",
        key=key,
        mean_c=wave.mean_c,
        amplitude_k=wave.amplitude_k,
    )
    return wave


def river(spec: River, resolver: Resolver, key: str, unit: str) -> Array:
    grid = time_grid(resolver)
    stated = {name: value for name in sources.RiverResponse._fields if (value := getattr(spec, name)) is not None}
    model = _fitted_river(resolver, spec.fit_to, key)[0] if spec.fit_to else MENTUE._replace(**stated)
    if not spec.fit_to and not {"slope", "offset_c"} <= stated.keys():
        warn(
            "river_assumed",
            "{key}: the river is modelled on the Mentue, a small lowland river in Switzerland. A large, regulated or "
            "mountain river differs by several kelvin: fit it to your own with fit_to.",
            key=key,
        )
    daily_air_c = _daily_means(air_temperature(resolver, key), grid)
    daily_c = sources.river(daily_air_c, model, cyclic=grid.is_whole_years)
    return np.interp((np.arange(grid.steps) + 0.5) * grid.hours / 24, np.arange(len(daily_c)) + 0.5, daily_c)


def _daily_means(values: Array, grid: TimeGrid, least: float = 0.0) -> Array:
    """Of each 24 hours from the start; NaN where no more than the share `least` of their values is known."""
    day, known = np.arange(grid.steps) * grid.step_minutes // 1440, np.isfinite(values)
    counts = np.bincount(day, known)
    return np.bincount(day, np.where(known, values, 0)) / np.where(counts > least * 24 / grid.hours, counts, np.nan)


@memoised
def _fitted_river(resolver: Resolver, record: RiverRecord, key: str) -> tuple[sources.RiverResponse, float]:
    """The river and its RMS error in kelvin."""
    key = f"{key}.fit_to"
    grid = own_span(resolver, record.water_c, f"{key}.water_c", resolver.get("site.timezone") or "UTC")
    if grid is None:
        raise InputError("The river's measurements have no dates.", "Give a file with a time column.", key=key)

    def daily(name: str) -> Array:
        with at_key(f"{key}.{name}"):
            values = measured_values(resolver, keeping_blanks(getattr(record, name)), grid, "C")
        return _daily_means(values, grid, least=0.75)

    air_c, water_c = daily("air_c"), daily("water_c")
    days = np.isfinite(sources.river(air_c, MENTUE) + water_c).sum()
    if days < _LEAST_DAYS:
        raise InputError(
            f"Only {days} days have a water temperature and two weeks of air temperatures before them.",
            f"Give at least {_LEAST_DAYS}, from winter to summer.",
            key=key,
        )
    model = sources.fit_river(air_c, water_c)
    return model, float(np.sqrt(np.nanmean((sources.river(air_c, model) - water_c) ** 2)))


def source_facts(resolver: Resolver, spec: Any, key: str) -> dict[str, Any]:
    """What the summary says of a source."""
    if not isinstance(spec, River) or spec.fit_to is None:
        return {}
    model, error_k = _fitted_river(resolver, spec.fit_to, key)
    return {"river_fit": {**model._asdict(), "error_k": error_k}}
