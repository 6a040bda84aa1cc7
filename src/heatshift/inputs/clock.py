"""Values by the site's wall clock."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Ints
from heatshift.caveats import CAUTION, NOTE, warn
from heatshift.demand.clock import public_holidays
from heatshift.errors import InputError
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.scenario.series import Window
from heatshift.series.grid import TimeGrid

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday")
_GROUPS = {"weekdays": _DAYS[:5], "weekend": _DAYS[5:]}


def time_of_use(resolver: Resolver, bands: Sequence[tuple[Window, float]], default: float) -> Array:
    grid, by_day = time_grid(resolver), any(window.days for window, _ in bands)
    region = site_holidays(resolver) if by_day else resolver.get("site.holidays")
    if region is None and any("holiday" in (window.days or ()) for window, _ in bands):
        raise InputError("A band is for holidays, but the site has none.", "Set site.holidays, such as DE-SH.")
    return _banded(grid, bands, default, public_holidays(grid, region))


def _banded(grid: TimeGrid, bands: Sequence[tuple[Window, float]], default: float, holidays: pd.DatetimeIndex) -> Array:
    """Each step's mean of a value that the first matching band gives. A holiday is no day of the week."""
    edges = [round(hour * 60) for window, _ in bands for hour in window.hours or ()]
    minutes = math.gcd(grid.step_minutes, grid.local[0].minute, *edges)
    parts = grid.step_minutes // minutes
    clock = replace(grid, step_minutes=minutes, steps=grid.steps * parts).local.tz_localize(None)
    day = np.where(clock.normalize().isin(holidays), _DAYS.index("holiday"), clock.day_of_week)
    values = np.full(len(clock), float(default))
    for window, value in reversed(bands):
        values[_within(window, clock, day)] = value
    return values.reshape(-1, parts).mean(axis=1)


def _within(window: Window, clock: pd.DatetimeIndex, day: Ints) -> Bools:
    inside = np.ones(len(clock), dtype=bool)
    if window.hours:
        start, end = (round(hour * 60) for hour in window.hours)
        minute = np.asarray(clock.hour * 60 + clock.minute)
        inside &= (minute >= start) & (minute < end) if start < end else (minute >= start) | (minute < end)
    if window.days:
        inside &= np.isin(day, [_DAYS.index(name) for given in window.days for name in _GROUPS.get(given, [given])])
    if window.months:
        inside &= np.isin(clock.month, window.months)
    return inside


def site_holidays(resolver: Resolver) -> str | None:
    """Whose holidays apply, for a model that uses them. A whole country has only those common to its regions."""
    place: str | None = resolver.get("site.holidays")
    if place is not None and "-" not in place:
        more = _regional_days(place.upper(), int(time_grid(resolver).calendar_year[0]))
        if 2 * sum(map(bool, more.values())) > len(more):
            warn(
                "holidays_of_whole_country",
                "{key}: {country} has only the holidays that are common to its regions, which have up to {days} more "
                "a year. Name yours: {regions}.",
                key="site.holidays",
                severity=CAUTION if all(more.values()) else NOTE,
                country=place,
                days=max(more.values()),
                regions=", ".join(list(more)[:30]) + ", ..." * (len(more) > 30),
            )
    return place


@cache
def _regional_days(country: str, year: int) -> dict[str, int]:
    """For each region, how many holidays it has beyond the country's."""
    import holidays

    try:
        common = holidays.country_holidays(country, years=year)
    except (NotImplementedError, TypeError):
        return {}  # `public_holidays` says so
    return {
        f"{country}-{region}": len(set(holidays.country_holidays(country, subdiv=region, years=year)) - set(common))
        for region in common.subdivisions
        if len(region) <= 3  # the others are towns, which have no code
    }
