"""The command that shows how a data file is read."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from heatshift.cli.common import Json, show, show_json, show_table
from heatshift.errors import InputError


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table as it was downloaded: text, workbook, zip or gzip.")
    ],
    column: Annotated[str | None, _option("NAME", "Show only this column, by name or zero-based index.")] = None,
    select: Annotated[
        list[str] | None, _option("COLUMN=VALUE", "Keep only these rows. Repeatable, also for one column.")
    ] = None,
    sheet: Annotated[str | None, _option("NAME", "The workbook's sheet, or the zip's file.")] = None,
    unit: Annotated[str | None, typer.Option("--unit", metavar="UNIT", help="The values' unit, such as kWh.")] = None,
    timezone: Annotated[str | None, _option("ZONE", "The stamps' zone, such as Europe/Berlin or +01:00.")] = None,
    stamps: Annotated[str | None, _option("start|end", "Whether a stamp starts or ends its interval.")] = None,
    cumulative: Annotated[bool | None, typer.Option(help="Whether the values are a meter's register.")] = None,
    day_first: Annotated[bool | None, typer.Option("--day-first/--month-first", help="What 01/02 means.")] = None,
    decimal: Annotated[str | None, _option(".|,", "The decimal mark.")] = None,
    skipped_hour: Annotated[str | None, _option("drop", "Pass over values in the hour that spring skips.")] = None,
    json: Json = False,
) -> None:
    """Show how a data file is read: columns, unit, time zone, step, gaps."""
    from heatshift.series.inspection import inspect_file
    from heatshift.series.options import SeriesOptions
    from heatshift.series.paths import typed_path

    if wrong := [pair for pair in select or () if "=" not in pair]:
        raise InputError(f"--select {wrong[0]} is not COLUMN=VALUE.", "For example: --select PriceArea=DK1")
    values: dict[str, list[str]] = {}
    for name, _, value in (pair.partition("=") for pair in select or ()):
        values.setdefault(name.strip(), []).append(value)
    chosen = {name: own if len(own) > 1 else own[0] for name, own in values.items()}
    options = SeriesOptions(column, chosen, sheet, unit, timezone, stamps, cumulative, day_first, decimal)  # type: ignore[arg-type]
    options = replace(options, skipped_hour=skipped_hour)  # type: ignore[arg-type]
    report = inspect_file(typed_path(file), options)
    if json:
        show_json(report)
    else:
        _show_report(report)


def _show_report(report: dict[str, Any]) -> None:
    read = [column for column in report["columns"] if not column["error"]]
    time = ", ".join(f"column {name}" if isinstance(name, int) else name for name in report["time_columns"])
    show(f"{report['file']}{f' ({format_name})' if (format_name := report['format']) else ''}")
    show(f"{report['rows']:,} rows from line {report['first_line']}. Time: {time or 'counted from 1 January'}.")
    typical = " It has no year of its own, and is laid on any period." * read[0]["typical_year"]
    show(f"Time zone: {read[0]['timezone']}.{typical}\n")
    show_table(map(_row, read), ["", "Column", "Unit", "From", "To", "Step", "Gaps", "Min", "Mean", "Max"], "><<<<")
    _show_list("Cannot be read:", [column["error"] for column in report["columns"] if column["error"]])
    _show_list("Assumed or noticed:", report["warnings"])
    _show_list("To paste into a scenario:", report["scenario"])
    if report["scenario"] and not (file := Path(report["file"])).is_absolute() and file.parent.name:
        show(f"\nPaths in a scenario begin at its own folder. For a scenario in {file.parent}, write file: {file.name}")
    if any(column["unit"] is None for column in read):
        show("\nA column without a unit is taken to be in its key's unit. If it is in another, add it, as in unit: kW.")


def _row(column: dict[str, Any]) -> list[str]:
    minutes = column["step_minutes"]
    step = f"{minutes / 60:g} h" if minutes % 60 == 0 else f"{minutes:g} min"
    span = [column[edge][5 * column["typical_year"] : 16].replace("T", " ") for edge in ("start", "end")]
    gaps = f"{column['gaps']:,} ({column['missing'] * minutes / 60:,.6g} h)" if column["gaps"] else "none"
    figures = [
        f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
        for value in (column["min"], column["mean"], column["max"])
    ]
    return [str(column["index"]), column["name"], column["unit"] or "?", *span, step, gaps, *figures]


def _show_list(heading: str, lines: list[str]) -> None:
    if lines:
        show(f"\n{heading}")
    for line in lines:
        show(f"  {line}")
