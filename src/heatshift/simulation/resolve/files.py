"""Files and pandas Series, on the run's time grid."""

from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path

import pandas as pd

from heatshift.arrays import Array
from heatshift.errors import InputError
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.series.grid import TimeGrid
from heatshift.series.loading import SeriesOptions, load_onto, span_of
from heatshift.simulation.resolve.resolver import Resolver


def measured_values(resolver: Resolver, spec: FileSeries | PandasSeries, grid: TimeGrid, unit: str) -> Array:
    currency = resolver.get("currency") or "EUR"
    return load_onto(_source(resolver, spec), grid, unit=unit, currency=currency, options=_options(spec))


def own_span(resolver: Resolver, spec: FileSeries | PandasSeries, key: str, timezone: str) -> TimeGrid | None:
    """The time that a series covers; None if it has no real year."""
    try:
        return span_of(_source(resolver, spec), timezone=timezone, options=_options(spec))
    except InputError as error:
        raise InputError([replace(fault, key=fault.key or key) for fault in error.faults]) from None


def _source(resolver: Resolver, spec: FileSeries | PandasSeries) -> Sequence[Path] | pd.Series:
    return spec.series if isinstance(spec, PandasSeries) else [resolver.uses(path) for path in spec.file]


def _options(spec: FileSeries | PandasSeries) -> SeriesOptions:
    stated = {field.name: getattr(spec, field.name, None) for field in fields(SeriesOptions)}
    stated["converts_currency"] = spec.factor is not None
    return SeriesOptions(**{name: value for name, value in stated.items() if value is not None})
