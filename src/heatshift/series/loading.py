"""From a file or a pandas Series to one value for each step of the period, in the unit of its key."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Ints
from heatshift.caveats import SERIOUS, warn
from heatshift.errors import InputError
from heatshift.series.aligning import of_source_year, source_times
from heatshift.series.calibration import calibrate
from heatshift.series.gaps import fill_gaps
from heatshift.series.grid import TimeGrid
from heatshift.series.options import SeriesOptions
from heatshift.series.reading import read_record
from heatshift.series.record import RegularSeries
from heatshift.series.units import convert, fits, parse_unit
from heatshift.series.zones import DAY, HOUR, label, offset_at, offset_name

Source: TypeAlias = Sequence[Path] | pd.Series

STEPS_MINUTES = (5, 6, 10, 12, 15, 20, 30, 60)


def load_record(
    source: Source, grid: TimeGrid, *, unit: str, currency: str, options: SeriesOptions
) -> tuple[RegularSeries, bool]:
    """A whole series in its key's `unit`, and whether its own unit was known."""
    if (
        isinstance(source, pd.Series)
        and not isinstance(source.index, pd.DatetimeIndex | pd.PeriodIndex)
        and len(source) == grid.steps
    ):
        source = source.set_axis(grid.utc)
    record = read_record(source, options, site_zone=grid.timezone, wanted=unit)
    converted = in_unit(record, unit, None if options.converts_currency else currency)
    return calibrated_if_asked(converted, options, grid.timezone), bool(record.unit)


def calibrated_if_asked(record: RegularSeries, options: SeriesOptions, site_zone: str) -> RegularSeries:
    """`record`, which is in its key's unit, corrected by the station that `options` name."""
    if options.calibrate_to is None:
        return record
    station = read_record(*options.calibrate_to, site_zone=site_zone, wanted=record.unit)
    return calibrate(record, in_unit(station, record.unit))


def grid_of(record: RegularSeries, timezone: str) -> TimeGrid:
    """The span of a series' values, at the nearest step allowed. A typical year starts at the site's midnight."""
    known = np.flatnonzero(~np.isnan(record.values) | np.isnan(record.values).all())
    start, end = (record.start + int(edge) * record.step for edge in (known[0], known[-1] + 1))
    if record.typical:
        shift = offset_at(start, record.timezone) - offset_at(start, timezone)
        start, end = start + shift, end + shift
    minutes = max((minutes for minutes in STEPS_MINUTES if record.step % (60 * minutes) == 0), default=5)
    if record.step < 60 * minutes:
        start = -(-start // 300) * 300
    return TimeGrid(pd.Timestamp(start, unit="s", tz="UTC"), minutes, max(1, (end - start) // (60 * minutes)), timezone)


def in_unit(record: RegularSeries, unit: str, currency: str | None = None) -> RegularSeries:
    """`record` in the unit of a key. Amounts per interval become rates."""
    stated = parse_unit(record.unit)
    if stated is not None and not any(stated.powers) and stated.scale == 1:
        return replace(record, unit=unit)
    try:
        converted = record.mapped(
            partial(convert, source=record.unit, unit=unit, hours=record.step / HOUR, currency=currency)
        )
    except InputError as error:
        fault = error.faults[0]
        misfit = stated is not None and not fits(record.unit, unit)
        remedy = "Choose another column, or set unit if the file's is wrong." if misfit else fault.remedy
        raise InputError(f"{record.source}, {record.column}: {fault.cause}", remedy) from None
    own = parse_unit((currency or "").strip(". "))  # `convert` knows only its code
    if own and stated and own.currencies and stated.currencies and not own.currencies & stated.currencies:
        warn(
            "other_currency",
            "{file} is in {unit}, but the scenario's currency is {currency}, and nothing is converted. Give the "
            "exchange rate as factor.",
            severity=SERIOUS,
            file=record.source,
            unit=record.unit,
            currency=currency,
        )
    return replace(converted, unit=unit)


def lay_on(record: RegularSeries, grid: TimeGrid, options: SeriesOptions, *, by_sun: bool = False) -> Array:
    """The mean of `record` in each step. Weather is aligned `by_sun`, which knows no summer time."""
    step, record = 60 * grid.step_minutes, of_source_year(record, options.source_year, grid.timezone)
    times = int(grid.start.timestamp()) + step * np.arange(grid.steps)
    if record.typical:
        if options.align == "weekday":
            warn("aligned_by_date", "{file} has no year and so no weekdays: it is aligned by date.", file=record.source)
        times = source_times(record, times, "date", record.timezone)
    elif options.align:
        zone = offset_name(offset_at(record.start, grid.timezone)) if by_sun or record.unit == "W/m2" else grid.timezone
        times = source_times(record, times, options.align, zone)
    first, end = int(times.min()), int(times.max()) + step
    if options.keep_gaps and (first >= record.end or end <= record.start):
        return np.full(grid.steps, np.nan)
    if not options.keep_gaps:
        _check_cover(record, grid, options, first, end)
        record = record.covering(first, end)
        record = fill_gaps(record, _needed(record, times, step), options.fill_gaps_hours, grid.timezone)
    return record.means(first, step, -((first - end) // step))[(times - first) // step]


def _needed(record: RegularSeries, times: Ints, step: int) -> Bools:
    size = len(record.values) + 1
    opened = np.bincount((times - record.start) // record.step, minlength=size)
    closed = np.bincount(-((record.start - times - step) // record.step), minlength=size)
    return np.cumsum(opened - closed)[:-1] > 0


def _check_cover(record: RegularSeries, grid: TimeGrid, options: SeriesOptions, first: int, end: int) -> None:
    """Refuse a series that ends well inside the period. The hours between a UTC and a local year are only a gap."""
    known = np.flatnonzero(~np.isnan(record.values))
    since, until = (record.start + int(edge) * record.step for edge in (known[0], known[-1] + 1))
    lack = max(since - first, end - until)
    if lack <= min(max(options.fill_gaps_hours * HOUR, DAY), (end - first) / 10):
        return
    period = f"{grid.label(0)} to {label(int(grid.end.timestamp()), grid.timezone)}"
    cause = f"{record.source} runs from {label(since, grid.timezone)} to {label(until, grid.timezone)}"
    if record.typical or options.align:
        raise InputError(
            f"{cause}, too little of a year to lay on the period {period}.", "Give a whole year, or shorten period."
        )
    remedy = "Give a file that covers it, or change period."
    if until - since >= min(end - first, 364 * DAY):
        remedy += " To use this one for another year, set align: weekday (prices, loads) or align: date (weather)."
    raise InputError(f"{cause} and does not cover the period {period}.", remedy)
