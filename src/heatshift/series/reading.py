"""Read a series from a file."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from heatshift.errors import InputError
from heatshift.series.options import SeriesOptions
from heatshift.series.record import Record
from heatshift.series.units import fits, unit_in
from heatshift.series.zones import seconds_of


def read_record(
    source: Sequence[Path] | pd.Series, options: SeriesOptions, *, site_zone: str | None = None, wanted: str = ""
) -> Record:
    name, series = "the pandas Series", source
    if not isinstance(source, pd.Series):
        name = source[0].name
        frame = pd.concat([pd.read_csv(path, index_col=0) for path in source])
        frame.index = pd.to_datetime(frame.index)
        names = [n for n in frame if len(frame.columns) == 1 or fits(unit_in(n), wanted)]
        if options.column is None and len(names) != 1:
            raise InputError(f"{name} has several columns.", f"Set column to one of: {', '.join(frame)}.")
        series = frame[options.column or names[0]]
    index = series.index if series.index.tz else series.index.tz_localize(options.timezone or site_zone or "UTC")
    times = seconds_of(index)
    step = int(np.diff(times).min()) if len(times) > 1 else 3600
    values = np.full((times[-1] - times[0]) // step + 1, np.nan)
    values[(times - times[0]) // step] = series.to_numpy(float)
    column = str(series.name or "")
    return Record(name, column, int(times[0]), step, values, options.unit or unit_in(column))
