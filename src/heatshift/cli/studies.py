"""`heatshift sweep`, `size` and `sensitivity`."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from heatshift.caveats import collect_warnings, sentences
from heatshift.cli.common import (
    FAILED,
    Json,
    NoReport,
    Out,
    ScenarioFile,
    Set,
    Xlsx,
    output_folder,
    progress,
    say,
    show,
    show_json,
    show_table,
    show_warnings,
    show_written,
)
from heatshift.cli.scenario_file import load_scenario
from heatshift.progress import watching

if TYPE_CHECKING:
    from heatshift.api.study import StudyResult
    from heatshift.report.page import Table
    from heatshift.scenario.root import Scenario

Study = TypeVar("Study", bound="StudyResult")

_RESULTS = {
    "sweep": ["sweep.csv"],
    "size": ["size.json", "designs.csv", "summary.json", "timeseries.csv", "scenario.filled.yaml", "cash_flow.csv"],
    "sensitivity": ["sensitivity.json", "tornado.csv", "samples.csv"],
}


def _repeatable(name: str, metavar: str, words: str) -> Any:
    return typer.Option(name, metavar=metavar, help=f"{words} Repeatable.")


Limit = Annotated[
    list[str] | None,
    _repeatable("--limit", "LIMIT", 'What a design must meet, in quotes: "heat_pump_share>=0.8", "co2_t<=900@2035".'),
]
Workers = Annotated[int | None, typer.Option(metavar="N", help="The number of processes. Default: one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")]


def sweep(
    file: ScenarioFile,
    vary: Annotated[list[str] | None, _repeatable("--vary", "KEY=VALUES", "LOW:HIGH:COUNT, or a,b,c.")] = None,
    limit: Limit = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    set: Set = None,
    json: Json = False,
    xlsx: Xlsx = False,
    no_report: NoReport = False,
) -> None:
    """Run every combination of some keys' values.

    Writes sweep.csv, with a row for each design, and a report. If it is stopped, the same command resumes.
    """
    import heatshift
    from heatshift.report.studies.parts import design_rows

    options: dict[str, Any] = {"vary": vary or [], "limits": limit, "workers": workers, "scheduler": scheduler}
    study, written = _carry_out(heatshift.sweep, load_scenario(file, set), options, file, out, xlsx, no_report)
    cheapest = design_rows(study._designs, study._designs.ranked.head(5))
    _show(study, [cheapest], study._overview() if json else None, written)


def size(
    file: ScenarioFile,
    vary: Annotated[list[str] | None, _repeatable("--vary", "KEY=RANGE", "LOW:HIGH, or a catalogue a,b,c.")] = None,
    limit: Limit = None,
    max_designs: Annotated[
        int | None, typer.Option(metavar="N", help="Try at most so many designs, and as many on a quicker model.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    set: Set = None,
    json: Json = False,
    xlsx: Xlsx = False,
    no_report: NoReport = False,
) -> None:
    """Find the design with the lowest levelised cost, over one to twelve keys.

    Every design is run under the scenario's own strategy. The best meets all demand, its security and any limits.
    """
    import heatshift
    from heatshift.report.studies.sizing import size_rows

    options: dict[str, Any] = {"vary": vary or [], "limits": limit, "max_designs": max_designs}
    options |= {"workers": workers, "scheduler": scheduler}
    study, written = _carry_out(heatshift.size, load_scenario(file, set), options, file, out, xlsx, no_report)
    _show(study, [size_rows(study._sized)], study._overview() if json else None, written)


def sensitivity(
    file: ScenarioFile,
    vary: Annotated[
        list[str] | None,
        _repeatable("--vary", "KEY=RANGE", "In place of the usual inputs: LOW:HIGH, -20%:+30%, or a,b,c."),
    ] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="The Monte Carlo's runs; 0 for none.")] = 500,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same samples.")] = 0,
    figure: Annotated[
        str | None, typer.Option(metavar="NAME", help="The summary's figure to follow. Default: the levelised cost.")
    ] = None,
    break_even: Annotated[
        list[str] | None, _repeatable("--break-even", "KEY[=LOW:HIGH]", "Find its value that reaches the target.")
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(metavar="[FIGURE=]VALUE", help="Default: an NPV of 0 against the reference, or else the tariff."),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    set: Set = None,
    json: Json = False,
    xlsx: Xlsx = False,
    no_report: NoReport = False,
) -> None:
    """Show how sure the cost is: tornado chart, Monte Carlo and break-even values.

    By default it varies prices, demand, COP, investments, the discount rate, and the years that the data holds.
    """
    import heatshift
    from heatshift.report.studies.sensitivity import break_even_rows, tornado_rows

    options: dict[str, Any] = {"vary": vary, "samples": samples, "seed": seed, "figure": figure, "target": target}
    options |= {"break_even": break_even, "workers": workers, "scheduler": scheduler}
    study, written = _carry_out(heatshift.sensitivity, load_scenario(file, set), options, file, out, xlsx, no_report)
    tables = [tornado_rows(study.summary), break_even_rows(study.summary)]
    _show(study, tables, study.summary if json else None, written)


def _carry_out(
    function: Callable[..., Study],
    scenario: "Scenario",
    options: dict[str, Any],
    file: Path,
    out: Path | None,
    xlsx: bool,
    no_report: bool,
) -> tuple[Study, list[Path]]:
    """Run a study and save it. Until then its finished rows are in a checkpoint beside the results."""
    from heatshift.report.outputs import check_outputs
    from heatshift.scenario.io.saving import input_files

    command = function.__name__
    folder = output_folder(out, file, command)
    checkpoint = folder / f"{command}.checkpoint"
    names = [checkpoint.name, *_RESULTS[command], *["report.html"] * (not no_report), *["results.xlsx"] * xlsx]
    check_outputs(folder, names, input_files(scenario))
    try:
        with progress("Designs") as advance, watching(advance):
            study = function(scenario, checkpoint=checkpoint, **options)
        with collect_warnings() as warnings:
            written = study.save(folder, report=not no_report, xlsx=xlsx)
    except KeyboardInterrupt:
        kept = f" The finished designs are kept in {checkpoint}, and the same command resumes."
        say(f"\nStopped.{kept * checkpoint.is_file()}")
        raise typer.Exit(FAILED) from None
    if study._resumed:
        say(f"Resumed: {study._resumed:,} designs were finished before.")
    with suppress(OSError):
        checkpoint.unlink()
    study.warnings = list(dict.fromkeys([*study.warnings, *sentences(warnings)]))
    return study, written


def _show(study: "StudyResult", tables: "Iterable[Table]", json: Any, written: list[Path]) -> None:
    if json is not None:
        show_json(json)
    else:
        show("\n".join([study.scenario.name, *study._answer()]))
        for table in (table for table in tables if table.rows):
            show(f"\n{table.title}".rstrip(" ") if table.title else "")
            show_table(table.rows, table.header)
            if table.note:
                show(table.note)
    show_warnings(study.warnings)
    show_written(written)
