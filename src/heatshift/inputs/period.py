"""The time grid of a run."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Bools, Ints
from heatshift.caveats import CAUTION, NOTE, collect_warnings, warn
from heatshift.errors import InputError
from heatshift.inputs.files import is_array, whole_series, whole_weather
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.scenario.base import Model
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.scenario.site import Period
from heatshift.series.grid import TimeGrid
from heatshift.series.loading import grid_of
from heatshift.series.record import RegularSeries
from heatshift.series.zones import DAY, HOUR, label

MAX_STEPS = 2_200_000  # twenty years of five minutes
_TYPICAL_YEAR = 2023  # where nothing says which year it is: no leap day

# Where to look for a series that gives the period, in a scenario and in a market file.
_LEADING_KEYS = ("demand.heat_mw", "demand_mw", "renewables", "heat_pumps", "weather", "grid.price_per_mwh")


class _Span(NamedTuple):
    """The time in which a series has values, and whether that time is its own."""

    key: str
    record: RegularSeries
    grid: TimeGrid
    dated: bool


@memoised
def time_grid(resolver: Resolver) -> TimeGrid:
    """The stated period, completed by the span and step of the heat demand, or else of the weather or the price."""
    period: Period = resolver.get("period") or Period()
    zone = resolver.get("site.timezone") or "UTC"
    start, end, minutes = _instant(period.start, zone), _instant(period.end, zone), period.step_minutes
    if period.weather_year:
        month = 1 if (resolver.get("site.latitude") or 0) < 0 else 7
        start, end = (_instant(dt.datetime(period.weather_year + later, month, 1), zone) for later in (0, 1))
    spans = _spans(resolver, zone)
    lead = next(spans, None) if start is None or end is None or minutes is None else None
    minutes = minutes or (lead.grid.step_minutes if lead else 60)
    if lead and not lead.dated and (start is None or end is None):
        lead = next((other for other in spans if other.dated), lead)
    if lead and (lead.dated or (start is None and end is None)):
        _warn_of_blank_ends(lead, before=start is None, after=end is None)
        start, end = start or lead.grid.start, end or lead.grid.end
        if not lead.dated:
            warn(
                "year_assumed",
                "No period is given and no series says which year it is, so it starts on {day}.",
                key="period",
                severity=NOTE,
                day=lead.grid.label(0)[:10],
            )
    elif start is None and end is None:
        start, end = _typical_year(resolver, zone)
    start = start or _years_on(end, -1, zone)
    return _grid(start, end or _years_on(start, 1, zone), minutes, zone)


def _warn_of_blank_ends(lead: _Span, *, before: bool, after: bool) -> None:
    record, grid = lead.record, lead.grid
    known = np.flatnonzero(~np.isnan(record.values))
    if not len(known):
        return
    blank = (before * int(known[0]) + after * int(len(record.values) - 1 - known[-1])) * record.step
    if blank > HOUR * 3:
        warn(
            "period_without_blank_ends",
            "{file} has {days:.3g} days without values at its start or end, so the period that it gives runs only "
            "from {start} to {end}. Give period to simulate another.",
            key=lead.key,
            file=record.source,
            days=blank / DAY,
            start=grid.label(0),
            end=label(int(grid.end.timestamp()), grid.timezone),
        )


@memoised
def warn_of_longer_series(resolver: Resolver) -> None:
    """Where the period is left to the data. It is no part of `time_grid`, which would then depend on every series."""
    period: Period = resolver.get("period") or Period()
    if period.weather_year or (period.start and period.end):
        return
    grid, spans = time_grid(resolver), list[_Span]()
    with collect_warnings(), suppress(InputError):  # each series reports its own
        spans.extend(span for span in _spans(resolver, grid.timezone) if span.dated)
    for span in spans[1:]:
        before = 0 if period.start else (grid.start - span.grid.start).total_seconds()
        after = 0 if period.end else (span.grid.end - grid.end).total_seconds()
        if max(before, after) > DAY:
            warn(
                "period_shorter_than_series",
                "The period is the {days:,.4g} days that {lead_key} covers, from {start}, while {other_key} covers "
                "{other_days:,.4g}. Give period to confirm it.",
                key="period",
                severity=NOTE if grid.years > 0.99 else CAUTION,
                days=grid.steps * grid.hours / 24,
                start=grid.label(0),
                lead_key=spans[0].key,
                other_key=span.key,
                other_days=span.grid.steps * span.grid.hours / 24,
            )
            return


def _years_on(time: pd.Timestamp, years: int, zone: str) -> pd.Timestamp:
    wall = time.tz_convert(zone).tz_localize(None) + pd.DateOffset(years=years)
    return wall.tz_localize(zone, True, "shift_forward").tz_convert("UTC")


def _grid(start: pd.Timestamp, end: pd.Timestamp, minutes: int, zone: str) -> TimeGrid:
    steps = (end - start) / pd.Timedelta(minutes=minutes)
    span = f"The period from {start.tz_convert(zone):%Y-%m-%d %H:%M} to {end.tz_convert(zone):%Y-%m-%d %H:%M}"
    if steps <= 0:
        raise InputError(f"{span} is empty.", "Give a start and an end within the data.", key="period")
    if steps != int(steps):
        raise InputError(
            f"{span} is not a whole number of {minutes}-minute steps.", "Move its start or end.", key="period"
        )
    if steps > MAX_STEPS:
        raise InputError(
            f"{span} has {steps:,.0f} steps; the limit is {MAX_STEPS:,}.",
            "Shorten it, or use longer steps.",
            key="period",
        )
    return TimeGrid(start, minutes, int(steps), zone)


def _instant(time: dt.datetime | None, zone: str) -> pd.Timestamp | None:
    if time is None:
        return None
    if not 1900 <= time.year <= 2200:
        raise InputError(f"{time} is out of range.", "Give a date from 1900 to 2200.", key="period")
    stamp = pd.Timestamp(time)
    return (stamp if stamp.tzinfo else stamp.tz_localize(zone, True, "shift_forward")).tz_convert("UTC")


def _typical_year(resolver: Resolver, zone: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    weather = resolver.get("weather")
    if weather is None or not (weather.file or weather.reference_year):
        raise InputError(
            "No series says which time to simulate.", "Give period: {start: 2025-01-01, end: 2026-01-01}.", key="period"
        )
    warn(
        "typical_year_dated",
        "No period is given, so the weather's typical year is laid on the calendar of {year}.",
        key="period",
        severity=NOTE,
        year=_TYPICAL_YEAR,
    )
    start, end = (pd.Timestamp(year, 1, 1).tz_localize(zone) for year in (_TYPICAL_YEAR, _TYPICAL_YEAR + 1))
    return start.tz_convert("UTC"), end.tz_convert("UTC")


def _spans(resolver: Resolver, zone: str) -> Iterator[_Span]:
    """Those of the series that may give the period, the first choice first."""
    for key in _LEADING_KEYS:
        if key == "weather" and resolver.get("weather.file") and not (record := whole_weather(resolver, zone)).typical:
            yield _Span("weather.file", record, grid_of(record, zone), not resolver.get("weather.align"))
        for source in _measured(resolver.get(key)):
            record = whole_series(resolver, source, key, zone)
            yield _Span(key, record, grid_of(record, zone), not (record.typical or source.align))


def _measured(part: Any) -> Iterator[FileSeries | PandasSeries]:
    """The series that a part of the scenario is or adds up, leaving out those that a demand model only learns from."""
    if isinstance(part, FileSeries | PandasSeries):
        yield from [] if is_array(part) else [part]
    elif isinstance(part, tuple | dict):
        for item in part.values() if isinstance(part, dict) else part:
            yield from _measured(item)
    elif isinstance(part, Model) and not hasattr(part, "model"):
        yield from _measured(tuple(getattr(part, name) for name in type(part).model_fields))


def years_of_steps(resolver: Resolver) -> Ints:
    """The year that each step stands for: the project year, or else its own calendar year."""
    grid, year = time_grid(resolver), resolver.year
    return grid.calendar_year if year is None else np.full(grid.steps, year)


def first_year(resolver: Resolver) -> int:
    """The project's first year of operation."""
    return resolver.get("economics.start_year") or time_grid(resolver).year_from(0)


def in_years(resolver: Resolver, from_year: int | None, until_year: int | None) -> Bools:
    """The steps that stand for these years, of which either end may be open."""
    years = years_of_steps(resolver)
    return (years >= (from_year or 0)) & (years <= (until_year or np.inf))


def period_of(grid: TimeGrid) -> Period:
    return Period(start=grid.start, end=grid.end, step_minutes=grid.step_minutes)
