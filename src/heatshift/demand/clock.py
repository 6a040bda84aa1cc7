"""Hours, days and years as the demand models count them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Ints
from heatshift.errors import InputError
from heatshift.series.grid import TimeGrid

SATURDAY, SUNDAY = 5, 6


class Calendar(NamedTuple):
    """Each step's place on the site's wall clock."""

    day: Ints  # counted from the first
    hour: Ints
    weekday: Ints  # Monday is 0, and a public holiday is a Sunday
    month: Ints  # January is 0
    day_of_year: Ints

    @property
    def weekend(self) -> Ints:
        return (self.weekday >= SATURDAY).astype(np.int64)


def calendar(grid: TimeGrid, country: str | None = None) -> Calendar:
    wall = grid.local.tz_localize(None)
    dates = wall.normalize()
    weekday = np.where(dates.isin(public_holidays(grid, country)), SUNDAY, wall.day_of_week)
    columns = (dates - dates[0]).days, wall.hour, weekday, wall.month - 1, wall.day_of_year
    return Calendar(*(np.asarray(column, dtype=np.int64) for column in columns))


def public_holidays(grid: TimeGrid, country: str | None) -> pd.DatetimeIndex:
    """The public holidays of a country (`DE`) or region (`DE-SH`) in the grid's calendar years."""
    if country is None:
        return pd.DatetimeIndex([])
    import holidays

    code, _, region = country.upper().partition("-")
    years = range(grid.calendar_year[0], grid.calendar_year[-1] + 1)
    try:
        return pd.DatetimeIndex(sorted(holidays.country_holidays(code, subdiv=region or None, years=years)))
    except (NotImplementedError, TypeError):
        raise InputError(
            f"No public holidays are known for {country}.",
            "Give an ISO 3166 code, such as DE, DE-SH or GB-SCT.",
            key="site.holidays",
        ) from None


def hourly(grid: TimeGrid) -> TimeGrid:
    """The whole hours of the site's clock that cover a grid."""
    start = grid.start - pd.Timedelta(minutes=grid.local[0].minute)
    return TimeGrid(start, 60, int(np.ceil((grid.end - start) / pd.Timedelta(hours=1))), grid.timezone)


def regrid(values: Array, source: TimeGrid, target: TimeGrid) -> Array:
    """Each target step's mean over the part of it that the source covers, which conserves energy."""
    if source == target:
        return values
    edges = source.position(target.start) + np.arange(target.steps + 1) * target.step_minutes / source.step_minutes
    edges = np.clip(edges, 0, source.steps)
    total = np.interp(edges, np.arange(source.steps + 1), np.concatenate([[0], np.cumsum(values)]))
    return np.diff(total) / np.diff(edges)


def whole_years(grid: TimeGrid) -> Bools:
    """The steps of every complete twelve months from the start."""
    return np.arange(grid.steps) < grid.year_edges[int(grid.years)]


def yearly_weights(grid: TimeGrid) -> Array:
    """Weights that turn MW into the MWh of an average year, leaving out a part of a year at the end."""
    if grid.years < 1:
        raise ValueError("A yearly total needs a grid of twelve months or more.")
    return whole_years(grid) * grid.hours / int(grid.years)


def scale_to_year(shape: Array, grid: TimeGrid, annual_mwh: float) -> Array:
    """One factor for all years, so that a cold year keeps its larger demand."""
    return shape * annual_mwh / (shape @ yearly_weights(grid))


def daily_mean(values: Array, day: Ints) -> Array:
    """The mean of each day, by day."""
    return np.bincount(day, values) / np.bincount(day)


def lagged(values: Array, grid: TimeGrid, lag_hours: float) -> Array:
    """The past of a series, smoothed with a time constant. It starts from the first day's mean."""
    if lag_hours == 0:
        return values
    first_day = values[: round(24 / grid.hours)].mean()
    smoothed = pd.Series(np.append(first_day, values)).ewm(alpha=-np.expm1(-grid.hours / lag_hours), adjust=False)
    return smoothed.mean().to_numpy()[1:]
