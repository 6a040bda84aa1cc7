"""Files and pandas Series, on the run's time grid."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, ClassVar, TypeGuard

import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import Caveat, collect_warnings, pass_on, warn
from heatshift.errors import InputError
from heatshift.inputs.resolver import Resolver
from heatshift.scenario.base import Model
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.series.aligning import of_source_year
from heatshift.series.grid import TimeGrid
from heatshift.series.loading import SeriesOptions, grid_of, lay_on, load_record
from heatshift.series.plausibility import LEAST_HOURS, price_per_kwh, spike, stuck
from heatshift.series.reading import read_record
from heatshift.series.record import RegularSeries
from heatshift.series.weather import leading_record
from heatshift.series.zones import DAY

_METERED = ("demand", "weather.air_c", "grid.price_per_mwh", "grid.export_price_per_mwh", "grid.co2_kg_mwh")
_UNITS_BY_KEY = {"weather": "C", "_c": "C", "_per_mwh": "per_mwh", "renewables": "share"}
_WEEKLY = ("MW", "per_mwh", "kg_mwh")


class _FileWithBlanks(FileSeries):
    keep_gaps: ClassVar[bool] = True


class _PandasWithBlanks(PandasSeries):
    keep_gaps: ClassVar[bool] = True


def keeping_blanks(spec: Any) -> Any:
    """The same series, but with NaN where a file or a pandas Series has no value."""
    if not isinstance(spec, FileSeries | PandasSeries):
        return spec
    kind = _FileWithBlanks if isinstance(spec, FileSeries) else _PandasWithBlanks
    return kind.model_construct(**dict(spec))


def measured_values(
    resolver: Resolver, spec: FileSeries | PandasSeries, grid: TimeGrid, unit: str, key: str = ""
) -> Array:
    currency, options = resolver.get("currency") or "EUR", options_of(resolver, spec)
    source = _on_steps(spec.series, grid) if is_array(spec) else _source(resolver, spec)
    record, has_unit = load_record(source, grid, unit=unit, currency=currency, options=options)
    record = of_source_year(record, options.source_year, grid.timezone)
    if (of_year := _of_project_year(resolver, record, grid)) is not None:
        record, options = of_year, replace(options, align=options.align or ("weekday" if unit in _WEEKLY else "date"))
    values = lay_on(record, grid, options)
    if grid.steps * grid.hours >= LEAST_HOURS and not options.keep_gaps:
        used = (
            record
            if options.align or record.typical
            else record.between(int(grid.start.timestamp()), int(grid.end.timestamp()))
        )
        doubts = [stuck(used, grid.timezone), spike(used, grid.timezone)] if key.startswith(_METERED) else []
        if key.endswith("price_per_mwh") and "export" not in key and not has_unit and spec.factor is None:
            doubts.append(price_per_kwh(values, currency))
        pass_on(led_by_key(doubt, key) for doubt in doubts if doubt)
    return values


def is_array(spec: Any) -> TypeGuard[PandasSeries]:
    """Whether it has no times of its own, and takes the period's."""
    return isinstance(spec, PandasSeries) and spec.is_array


def _on_steps(values: pd.Series, grid: TimeGrid) -> pd.Series:
    if len(values) != grid.steps:
        raise InputError(
            f"The array has {len(values):,} values, but {grid.steps:,} steps of {grid.step_minutes} minutes are "
            f"needed, from {grid.label(0)}.",
            "Give one for each step, or give their times: pd.Series(array, index=times).",
        )
    return values.set_axis(grid.utc)


def led_by_key(caveat: Caveat, key: str) -> Caveat:
    """The caveat as one about `key`, with which its sentence then begins."""
    return replace(caveat.within("{key}: {caveat}"), key=key)


def _of_project_year(resolver: Resolver, record: RegularSeries, grid: TimeGrid) -> RegularSeries | None:
    """The project year's own twelve months, where a series holds the project's years and the period only one."""
    if record.typical or grid.years > 1.01 or record.end - record.start < 729 * DAY:
        return None
    if (years := resolver.get("economics.years")) is None:
        return None
    own = grid.year_from(0)
    first = resolver.get("economics.start_year") or own
    held = [year for year in range(first, first + years) if _holds(record, *_twelve_months(grid, year - own))]
    if not held or held[0] != first:
        return None
    if len(held) < years and _holds(record, *_twelve_months(grid, 0)):
        if held != [own] and resolver.get("economics.start_year"):
            warn(
                "series_ends_early",
                "{source} does not reach the project's end, so its values for the period stand for every year.",
                source=record.source,
            )
        return None
    if len(held) < years:
        warn(
            "last_year_repeated",
            "{source} ends with {year}, which also stands for the project's later years.",
            source=record.source,
            year=held[-1],
        )
    year = min(max(resolver.year or first, first), held[-1])
    start, end = _twelve_months(grid, year - own)
    return record.covering(start, end).between(start, end)


def _twelve_months(grid: TimeGrid, later: int) -> tuple[int, int]:
    first = grid.local[0].tz_localize(None)
    edges = (grid.position(first + pd.DateOffset(years=later + more)) for more in (0, 1))
    start, end = (int(grid.start.timestamp() + steps * 60 * grid.step_minutes) for steps in edges)
    return start, end


def _holds(record: RegularSeries, start: int, end: int) -> bool:
    return record.start <= start + DAY and record.end >= end - DAY


def own_span(resolver: Resolver, spec: FileSeries | PandasSeries, key: str, timezone: str) -> TimeGrid | None:
    """The time that a series covers; None if it has no real year."""
    if is_array(spec):
        return None
    record = whole_series(resolver, spec, key, timezone)
    return None if record.typical else grid_of(record, timezone)


def whole_series(resolver: Resolver, spec: FileSeries | PandasSeries, key: str, timezone: str) -> RegularSeries:
    unit = next((unit for ending, unit in _UNITS_BY_KEY.items() if key.endswith(ending)), "MW")
    with at_key(key):
        record = read_record(_source(resolver, spec), options_of(resolver, spec), site_zone=timezone, wanted=unit)
        return of_source_year(record, spec.source_year, timezone)


def weather_span(resolver: Resolver, timezone: str) -> TimeGrid | None:
    """The time that the weather file covers; None for a typical year."""
    record = whole_weather(resolver, timezone)
    return None if record.typical else grid_of(record, timezone)


def whole_weather(resolver: Resolver, timezone: str) -> RegularSeries:
    weather = resolver.get("weather")
    with at_key("weather.file"):
        return leading_record(paths_of(resolver, weather), timezone=timezone, options=options_of(resolver, weather))


@contextmanager
def at_key(key: str) -> Iterator[None]:
    """Give a key to the faults and caveats that arise in the block without one."""
    try:
        with collect_warnings() as caveats:
            yield
    except InputError as error:
        raise InputError([replace(fault, key=fault.key or key) for fault in error.faults]) from None
    pass_on(replace(caveat, key=caveat.key or key) for caveat in caveats)


def paths_of(resolver: Resolver, spec: Any) -> tuple[Path, ...]:
    return tuple(resolver.uses(path) for path in spec.file)


def _source(resolver: Resolver, spec: FileSeries | PandasSeries) -> Sequence[Path] | pd.Series:
    return spec.series if isinstance(spec, PandasSeries) else paths_of(resolver, spec)


def options_of(resolver: Resolver, spec: Model) -> SeriesOptions:
    """What a part of the scenario says about how its files are read."""
    stated = {field.name: getattr(spec, field.name, None) for field in fields(SeriesOptions)}
    stated["converts_currency"] = getattr(spec, "factor", None) is not None
    if station := stated["calibrate_to"]:
        stated["calibrate_to"] = paths_of(resolver, station), options_of(resolver, station)
    return SeriesOptions(**{name: value for name, value in stated.items() if value is not None})
