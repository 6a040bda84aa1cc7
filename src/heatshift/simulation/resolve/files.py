"""Files and pandas Series, on the run's time grid."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from heatshift.arrays import Array
from heatshift.errors import InputError
from heatshift.scenario.base import Model
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.series.grid import TimeGrid
from heatshift.series.loading import SeriesOptions, load_onto, span_of
from heatshift.series.weather import span_of_weather
from heatshift.simulation.resolve.resolver import Resolver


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


def measured_values(resolver: Resolver, spec: FileSeries | PandasSeries, grid: TimeGrid, unit: str) -> Array:
    currency = resolver.get("currency") or "EUR"
    return load_onto(_source(resolver, spec), grid, unit=unit, currency=currency, options=options_of(resolver, spec))


def own_span(resolver: Resolver, spec: FileSeries | PandasSeries, key: str, timezone: str) -> TimeGrid | None:
    """The time that a series covers; None if it has no real year."""
    with at_key(key):
        return span_of(_source(resolver, spec), timezone=timezone, options=options_of(resolver, spec))


def weather_span(resolver: Resolver, timezone: str) -> TimeGrid | None:
    """The same for the weather file."""
    weather = resolver.get("weather")
    with at_key("weather.file"):
        return span_of_weather(paths_of(resolver, weather), timezone=timezone, options=options_of(resolver, weather))


@contextmanager
def at_key(key: str) -> Iterator[None]:
    """Give a key to the faults that the block raises without one."""
    try:
        yield
    except InputError as error:
        raise InputError([replace(fault, key=fault.key or key) for fault in error.faults]) from None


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
