"""`read_series`: a file's series by itself, with no scenario and no period."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.series.aligning import of_source_year, source_times
from heatshift.series.gaps import fill_gaps
from heatshift.series.options import SeriesOptions
from heatshift.series.paths import typed_path
from heatshift.series.reading import read_record
from heatshift.series.record import RegularSeries, runs
from heatshift.series.stamps import stamps_at
from heatshift.series.units import convert, fits
from heatshift.series.zones import DAY, HOUR, offset_at, offset_name, to_wall

File = str | os.PathLike[str]


def read_series(
    path: File | Sequence[File],
    *,
    column: str | int | None = None,
    select: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
    unit: str | None = None,
    timezone: str | None = None,
    stamps: Literal["start", "end"] | None = None,
    cumulative: bool | None = None,
    day_first: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    year: int | None = None,
    align: Literal["weekday", "date"] | None = None,
    fill_gaps_hours: float = 0,
    factor: float = 1,
    offset: float = 0,
    scale_to_mwh: float | None = None,
    by_year: Mapping[int, float] | None = None,
    source_year: int | None = None,
    skipped_hour: Literal["drop"] | None = None,
) -> pd.Series:
    """One column of a file, or of several files joined, on a regular UTC index of interval starts.

    Values keep the file's own step and unit, which `attrs["unit"]` names. What had to be assumed is issued as a
    `HeatshiftWarning`; what cannot be settled raises `InputError`.

    Args:
        path: The file, or a list of them.
        column: The column's name or zero-based index.
        select: Keeps the rows with these values in these columns.
        sheet: The workbook's sheet or the zip's file, by name or index.
        unit: The values' unit, where the file does not state it.
        timezone: The stamps' time zone, where the file does not state it.
        stamps: Whether a stamp marks the `start` or the `end` of its interval.
        cumulative: The values are readings of a meter's register.
        day_first: Whether 01/02 is 1 February, where the file cannot settle it.
        decimal: The decimal mark, where the file cannot settle it.
        year: Places a typical year, a bare column or, with `align`, any year.
        align: Lays the series on `year` by `weekday` or by `date`.
        fill_gaps_hours: The longest gap that is filled. Longer ones are NaN.
        factor: Multiplies every value.
        offset: Added to every value after the factor.
        scale_to_mwh: Scales a power so that it comes to this energy per year.
        by_year: A factor for each year, interpolated between these years and held outside.
        source_year: The calendar year to take from a longer series.
        skipped_hour: `drop` passes over values in the hour that spring skips.

    Example:
        >>> _ = heatshift.run(demo).save("results", report=False)
        >>> round(heatshift.read_series("results/timeseries.csv", column="demand.heat_mw").sum())
        20000
    """
    paths = [typed_path(Path(one)) for one in ([path] if isinstance(path, str | os.PathLike) else path)]
    options = SeriesOptions(
        column, select, sheet, unit, timezone, stamps, cumulative, day_first, decimal, year, align=align
    )
    record = read_record(paths, replace(options, source_year=source_year, skipped_hour=skipped_hour))
    record = of_source_year(_without_short_gaps(record, fill_gaps_hours), source_year, record.timezone)
    record = in_year(record, year, align)
    record = replace(record, values=record.values * factor + offset)
    if scale_to_mwh is not None:
        record = replace(record, values=record.values * scale_to_mwh / _mwh_per_year(record))
    if by_year:
        years, known = stamps_at(to_wall(record.starts, record.timezone)).year, sorted(by_year)
        record = replace(record, values=record.values * np.interp(years, known, [by_year[own] for own in known]))
    return record.to_pandas()


def _without_short_gaps(record: RegularSeries, limit_hours: float) -> RegularSeries:
    short = np.zeros(len(record.values), dtype=bool)
    for first, end in zip(*runs(np.isnan(record.values)), strict=True):
        short[first:end] = (end - first) * record.step <= limit_hours * HOUR
    filled = fill_gaps(record, short, limit_hours, record.timezone)
    return replace(record, values=np.where(short, filled.values, record.values))


def in_year(record: RegularSeries, year: int | None, align: Literal["weekday", "date"] | None = None) -> RegularSeries:
    """A typical year, or with `align` any year, on the calendar of `year`."""
    if align and year is None:
        raise InputError("align needs a year to lay the series on.", "Give year as well.")
    if year is None or not (record.typical or align):
        return record
    offset = offset_at(record.start, record.timezone)
    first, end = (int(np.datetime64(f"{year + later}-01-01", "s").astype(np.int64)) - offset for later in (0, 1))
    times = np.arange(first + (record.start - first) % min(record.step, DAY), end, record.step)
    how, zone = (align, record.timezone) if align and not record.typical else ("date", offset_name(offset))
    at = (source_times(record, times, how, zone) - record.start) // record.step
    inside = (at >= 0) & (at < len(record.values))
    kept = slice(int(np.argmax(inside)), len(at) - int(np.argmax(inside[::-1])))
    values = np.where(inside, record.values[at.clip(0, len(record.values) - 1)], np.nan)
    return replace(record, start=int(times[kept][0]), values=values[kept], bridged=None)


def _mwh_per_year(record: RegularSeries) -> float:
    """A gap counts at the mean of the rest. A series without a unit is in MW."""
    if record.unit and not fits(record.unit, "MW"):
        raise InputError(f"scale_to_mwh applies only to a power or an energy, not to {record.unit}.", "Use factor.")
    mean_mw = float(np.nanmean(convert(record.values, record.unit, "MW", hours=record.step / HOUR)))
    if not mean_mw > 0:
        raise InputError(f"{record.source} holds no energy, so it cannot be scaled.", "Check its column and unit.")
    hours = (record.end - record.start) / HOUR
    years = round(hours / 8766)
    if years and abs(hours / 8766 - years) <= 0.01:
        return mean_mw * hours / years
    warn(
        "part_year_read_as_mean",
        "{file} is not whole years, so scale_to_mwh sets its mean to that of a year, whatever its season.",
        file=record.source,
    )
    return mean_mw * 8760
