"""How a file is read, as plain data for the command line and the studio."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from heatshift.caveats import NOTE, collect_warnings, pass_on, sentences, warn
from heatshift.errors import InputError
from heatshift.series.columns import Column
from heatshift.series.datafile import DataFile, open_file
from heatshift.series.options import SeriesOptions
from heatshift.series.plausibility import spike, stuck
from heatshift.series.reading import enough_memory
from heatshift.series.record import RegularSeries, runs
from heatshift.series.registers import looks_like_register
from heatshift.series.selecting import as_yaml
from heatshift.series.units import fits
from heatshift.series.weather import weather_columns
from heatshift.series.zones import HOUR, label, offset_at, offset_name

MAX_COLUMNS_SHOWN = 60

_KEYS = {"per_mwh": "grid.price_per_mwh", "kg_mwh": "grid.co2_kg_mwh", "MW": "demand.heat_mw"}
_WEATHER_KEYS = {
    "air": "air_c",
    "global": "global_w_m2",
    "direct_normal": "direct_normal_w_m2",
    "diffuse": "diffuse_w_m2",
    "wind": "wind_m_s",
}
_PASTED = ("sheet", "select", "timezone", "stamps", "day_first", "decimal", "skipped_hour")


def inspect_file(path: Path, options: SeriesOptions | None = None, site_zone: str | None = None) -> dict[str, Any]:
    """A file's columns with their unit, span, step, gaps and range, what was assumed, and lines for a scenario.

    `choices` holds the values that the options `sheet`, `select` and `column` can take. A column that cannot be read
    has an `error`; if none can be, that is raised.
    """
    options = replace(options or SeriesOptions(), keep_gaps=False)
    with collect_warnings() as warnings, enough_memory([path]):
        file = open_file(path, options.sheet)
        stack = file.stack(options)
        if stack.labels:
            options = replace(options, select=stack.first_series())
            warn(
                "first_series_shown",
                "{file} holds several series, of which the first is shown. Choose with select: {choices}.{legend}",
                severity=NOTE,
                file=file.name,
                choices=stack.choices(),
                legend=file.publisher.legend_of(stack.labels),
            )
        every = file.columns(options)
        shown = every[:MAX_COLUMNS_SHOWN] if options.column is None and every else [file.choose(options)]
        if len(every) > len(shown) > 1:
            warn(
                "first_columns_shown",
                "{file} has {columns} columns, of which the first {shown} are shown.",
                severity=NOTE,
                file=file.name,
                columns=len(every),
                shown=len(shown),
            )
        weather = weather_columns(file, options)
        columns = [_column(path, file, column, options, site_zone, weather) for column in shown]
        if all(column["error"] for column in columns):
            file.record(shown[0], options, site_zone)
    is_weather = (
        "air" in weather and options.column is None and (len(weather) > 1 or len(every) == 1 or file.publisher.name)
    )
    lines = []
    if is_weather:
        air = [own for own in columns if own["index"] == weather["air"].index]
        lines.append(f"weather: {as_yaml(_entry(path, options, air))}")
    return {
        "file": str(path),
        "format": file.publisher.name or None,
        "rows": len(file.layout.body),
        "first_line": int(file.layout.body[0]) + 1,
        "time_columns": [file.layout.names[at] or at for at in sorted(file.time.used)],
        "columns": columns,
        "choices": {
            "sheet": list(file.sheets),
            "select": stack.labels,
            "column": [own.name or own.index for own in every],
        },
        "warnings": sentences(warnings),
        "scenario": lines or [_line(column) for column in columns if not column["error"]],
    }


def _column(
    path: Path,
    file: DataFile,
    column: Column,
    options: SeriesOptions,
    site_zone: str | None,
    weather: dict[str, Column],
) -> dict[str, Any]:
    facts: dict[str, Any] = {"index": column.index, "name": column.name, "unit": column.unit or None, "error": None}
    try:
        with collect_warnings():
            record = file.record(column, options, site_zone)
        if options.cumulative is None and looks_like_register(record):
            options = replace(options, cumulative=True)
            warn(
                "shown_as_register",
                "{file}: {column} never falls, so it is shown as a register, by what was used in each step.",
                severity=NOTE,
                file=file.name,
                column=column.label,
            )
        record = file.record(column, options, site_zone)
    except InputError as error:
        return facts | {"error": " ".join(str(error).split())}
    facts |= _figures(record) | {"cumulative": bool(options.cumulative)}
    if options.column is not None or len(file.columns(options)) == 1:
        pass_on(filter(None, (stuck(record, record.timezone), spike(record, record.timezone))))
    by_name = column.name and (file.layout.names.count(column.name) == 1 or file.time.quantities)
    entry = _entry(
        path,
        options,
        [facts],
        column=None if list(file.time.quantities) == [""] else column.name if by_name else column.index,
        unit=options.unit,
        cumulative=options.cumulative,
    )
    keys = [f"weather.{key}" for name, key in _WEATHER_KEYS.items() if weather.get(name) == column]
    keys += [key for unit, key in _KEYS.items() if fits(record.unit, unit)]
    return facts | {"key": next(iter(keys), None), "series": entry}


def _figures(record: RegularSeries) -> dict[str, Any]:
    missing = np.isnan(record.values)
    firsts, ends = runs(missing)
    inner = (firsts > 0) & (ends < len(missing))
    start, end = (_iso(time, record.timezone) for time in (record.start, record.end))
    return {
        "unit": record.unit or None,
        "timezone": record.timezone,
        "typical_year": record.typical,
        "start": start,
        "end": end,
        "step_minutes": record.step // 60 if record.step % 60 == 0 else record.step / 60,
        "steps": len(missing),
        "missing": int(missing.sum()),
        "gaps": len(firsts),
        "longest_gap_hours": float((ends - firsts)[inner].max(initial=0) * record.step / HOUR),
        "min": float(np.nanmin(record.values)),
        "mean": float(np.nanmean(record.values)),
        "max": float(np.nanmax(record.values)),
    }


def _iso(time: int, zone: str) -> str:
    return label(time, zone).replace(" ", "T") + offset_name(offset_at(time, zone)).replace("UTC", "Z")


def _entry(path: Path, options: SeriesOptions, columns: list[dict[str, Any]], **own: object) -> dict[str, Any]:
    """A `{file: ...}` that reads the file as it was read here."""
    entry = {"file": path.as_posix(), **own, **{name: getattr(options, name) for name in _PASTED}}
    entry["select"] = {
        name: list(own) if isinstance(own, tuple) else own for name, own in dict(options.select or ()).items()
    } or None
    gap = max((column.get("longest_gap_hours", 0) for column in columns), default=0)
    entry["fill_gaps_hours"] = math.ceil(gap) if gap > options.fill_gaps_hours else None
    return {name: value for name, value in entry.items() if value is not None}


def _line(column: dict[str, Any]) -> str:
    section, _, key = (column["key"] or "").partition(".")
    return f"{section}: {{{key}: {as_yaml(column['series'])}}}" if key else as_yaml(column["series"])
