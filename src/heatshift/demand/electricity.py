"""Electricity demand from standard profiles, with seeded variation (Lyden and Tuohy, section 3.2)."""

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.demand.archetypes import bundled_schedules
from heatshift.demand.clock import calendar, public_holidays, regrid, scale_to_year
from heatshift.series.grid import TimeGrid

KWH_PER_M2 = {"residential": 35.0, "commercial": 95.0, "industrial": 150.0, "community": 50.0}
COMMUNITY_HOUSEHOLD_SHARE = 0.7


def electricity_mw(
    grid: TimeGrid,
    sector: str,
    annual_mwh: float,
    daily_variation: float = 0,
    hourly_variation: float = 0,
    seed: int = 0,
    country: str | None = None,
) -> Array:
    """A load that comes to `annual_mwh` in each calendar year, of which the grid may hold any part."""
    years = [_calendar_year(year, grid.timezone) for year in np.unique(grid.calendar_year)]
    loads = []
    for year in years:
        random = np.random.default_rng([seed, year.calendar_year[0], list(KWH_PER_M2).index(sector)])
        days = _factors(random, daily_variation, 366)[calendar(year).day]
        hours = _factors(random, hourly_variation, year.steps // 4 + 1)[np.arange(year.steps) // 4]
        loads.append(scale_to_year(_shape(year, sector, country) * days * hours, year, annual_mwh))
    load = np.concatenate(loads)
    return regrid(load, TimeGrid(years[0].start, 15, len(load), grid.timezone), grid)


def _calendar_year(year: int, timezone: str) -> TimeGrid:
    start, end = (pd.Timestamp(year=each, month=1, day=1, tz=timezone).tz_convert("UTC") for each in (year, year + 1))
    return TimeGrid(start, 15, (end - start) // pd.Timedelta(minutes=15), timezone)


def _factors(random: np.random.Generator, variation: float, count: int) -> Array:
    """Log-normal factors with a mean of 1 and a standard deviation of `variation`, so that none is negative."""
    variance = np.log1p(variation**2)
    return np.exp(np.sqrt(variance) * random.standard_normal(count) - variance / 2)


def _shape(year: TimeGrid, sector: str, country: str | None) -> Array:
    """A quarter-hourly profile with a mean of 1."""
    when = calendar(year, country)
    if sector == "community":
        homes, others = _shape(year, "residential", country), _shape(year, "commercial", country)
        return COMMUNITY_HOUSEHOLD_SHARE * homes + (1 - COMMUNITY_HOUSEHOLD_SHARE) * others
    if sector == "industrial":
        shape = bundled_schedules()["industrial_electricity"][when.weekend, when.hour]
        return shape / shape.mean()
    from demandlib.bdew import G25, H25

    wall_clock = pd.date_range(year.local[0].tz_localize(None), periods=96 * (when.day[-1] + 1), freq="15min")
    holidays = list(public_holidays(year, country).date)
    profile = (H25 if sector == "residential" else G25)(wall_clock, holidays=holidays or None)
    shape = np.asarray(profile)[when.day * 96 + when.hour * 4 + np.asarray(year.local.minute) // 15]
    return shape / shape.mean()
