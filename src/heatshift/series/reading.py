"""Read a series from files as they were downloaded, or take it from pandas."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.series.clocks import ZoneEvidence
from heatshift.series.datafile import open_file
from heatshift.series.heading_units import unit_in
from heatshift.series.options import SeriesOptions
from heatshift.series.placing import Rows, to_record
from heatshift.series.record import RegularSeries
from heatshift.series.registers import looks_like_register
from heatshift.series.steps import check_length
from heatshift.series.timeline import Timeline, bare_timeline
from heatshift.series.units import is_amount, key_unit, parse_unit, same_kind
from heatshift.series.zones import label, seconds_of


def read_record(
    source: Sequence[Path] | pd.Series, options: SeriesOptions, *, site_zone: str | None = None, wanted: str = ""
) -> RegularSeries:
    """A series in its own unit and step. `wanted` is its key's unit, which may settle the column."""
    if isinstance(source, pd.Series):
        record = _from_pandas(source, options, site_zone, wanted)
    else:
        with enough_memory(source):
            files = (open_file(path, options.sheet) for path in source)
            record = join([file.record(file.choose(options, wanted), options, site_zone) for file in files])
    return _as_register(record, options, wanted)


@contextmanager
def enough_memory(paths: Sequence[Path]) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        names = ", ".join(path.name for path in paths)
        raise InputError(
            f"There is too little memory to read {names}.", "Keep only the columns and years that you need."
        ) from None


def _as_register(record: RegularSeries, options: SeriesOptions, wanted: str) -> RegularSeries:
    if options.cumulative and wanted == "MW" and not record.unit:
        warn(
            "register_unit_assumed",
            "{file} names no unit, so its register is taken to count MWh. Set unit if it counts kWh or GJ.",
            file=record.source,
        )
        return replace(record, unit="MWh")
    if options.cumulative and same_kind(record.unit, "MW"):
        raise InputError(
            f"{record.source}: a register cannot count {record.unit}.", "Set unit to an energy, such as kWh."
        )
    if options.cumulative is None and wanted in ("MW", "") and looks_like_register(record):
        if wanted:
            raise InputError(
                f"{record.source}: {record.column or 'it'} never falls, like the register of a meter.",
                "Set cumulative: true if it is one, or else cumulative: false.",
            )
        warn(
            "may_be_a_register",
            "{file}: {column} never falls, like the register of a meter. Set cumulative: true if it is one, or else "
            "cumulative: false.",
            file=record.source,
            column=record.column or "it",
        )
    return record


def _from_pandas(series: pd.Series, options: SeriesOptions, site_zone: str | None, wanted: str) -> RegularSeries:
    name, index = "the pandas Series", series.index
    try:
        values = series.to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(
            "The pandas Series holds something other than numbers.", "Convert it with pd.to_numeric."
        ) from None
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if np.isinf(values).any():
        raise InputError(
            f"The pandas Series is infinite at {index[np.argmax(np.isinf(values))]}.", "Use NaN for a gap."
        )
    if isinstance(index, pd.DatetimeIndex) and not index.hasnans:
        timeline = Timeline(seconds_of(index), None if index.tz is None else np.zeros(len(index), dtype=np.int64))
    elif pd.api.types.is_numeric_dtype(index.dtype):
        timeline = bare_timeline(len(values), name)
    else:
        raise InputError("The pandas Series has an index that is not all times.", "Convert it with pd.to_datetime.")
    column = "" if series.name is None else str(series.name)
    named, key = parse_unit(str(series.attrs.get("unit") or unit_in(column))), key_unit(wanted)
    if not options.unit and named and key and (named.scale, named.zero) != (key.scale, key.zero):
        warn(
            "pandas_series_not_converted",
            "The pandas Series {name!r} is taken to be in its key's unit, whatever its name. To convert it, give it "
            "as {{series, unit}}.",
            name=column,
        )
    rows = Rows(name, column, timeline, values, options.unit or "", np.arange(len(values)))
    return to_record(rows, options, ZoneEvidence(options.timezone, None, site_zone))


def join(records: Sequence[RegularSeries]) -> RegularSeries:
    """Several files as one series, in the unit of the first and the finest of their steps."""
    if not records:
        raise InputError("No file is given.", "Name at least one.")
    if len(records) == 1:
        return records[0]
    if any(record.typical for record in records):
        raise InputError("Files without a real year cannot be joined.", "Give one file, or files with dates.")
    unit = next((record.unit for record in records if record.unit), "")
    start, end = min(record.start for record in records), max(record.end for record in records)
    step = math.gcd(*(part for record in records for part in (record.step, record.start - start)))
    name = f"{records[0].source} to {records[-1].source}"
    check_length((end - start) // step, step, np.array([start, end]), name)
    values, bridged = np.full((2, (end - start) // step), np.nan)
    for record in records:
        parts = record.step // step
        own = _in_unit_of(record, unit, records[0].source).mapped(partial(_split, parts=parts, amounts=is_amount(unit)))
        place = slice((record.start - start) // step, (record.end - start) // step)
        if (differs := ~np.isclose(values[place], own.values) & ~np.isnan(values[place] + own.values)).any():
            first = label(record.start + step * int(np.argmax(differs)), record.timezone)
            warn(
                "joined_files_overlap",
                "{file} overlaps an earlier file with other values in {steps:,} steps from {time}: its own are used.",
                file=record.source,
                steps=int(differs.sum()),
                time=first,
            )
        values[place] = np.where(np.isnan(own.values), values[place], own.values)
        bridged[place] = np.nan if own.bridged is None else own.bridged
    if not unit and any(one.step != other.step for one, other in pairwise(records)):
        warn(
            "joined_steps_differ",
            "{file} differ in their step and name no unit: the values are taken for rates, not amounts.",
            file=name,
        )
    return replace(records[0], source=name, start=start, step=step, values=values, unit=unit, bridged=bridged)


def _split(values: np.ndarray, parts: int, amounts: bool) -> np.ndarray:
    return np.repeat(values / parts if amounts else values, parts)


def _in_unit_of(record: RegularSeries, unit: str, first: str) -> RegularSeries:
    have, want = parse_unit(record.unit), parse_unit(unit)
    if have is None and want is not None:
        warn(
            "joined_unit_assumed",
            "{file} names no unit, and is taken to be in {unit} like the files joined to it.",
            file=record.source,
            unit=unit,
        )
    if have is None or want is None or have == want:
        return record
    if have.powers != want.powers or (have.currencies and want.currencies and not have.currencies & want.currencies):
        raise InputError(
            f"{record.source} is in {record.unit}, but {first} is in {unit}.", "Join only files of one kind."
        )
    return record.mapped(lambda values: (values - have.zero) * (have.scale / want.scale) + want.zero)
