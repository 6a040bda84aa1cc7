"""`heatshift compare`."""

from pathlib import Path
from typing import Annotated

import typer

from heatshift.cli import common
from heatshift.cli.common import Json, NoReport, Out, Set, Xlsx
from heatshift.cli.scenario_file import load_scenario
from heatshift.progress import watching

Files = Annotated[list[Path], typer.Argument(metavar="SCENARIO...", help="One scenario file, or several.")]
Strategies = Annotated[
    str | None,
    typer.Option(
        "--strategies",
        metavar="A,B",
        help="Names, each perhaps with a forecast, as rolling:day_ahead. Default: all, or several files' own.",
    ),
]


def compare(
    files: Files,
    strategies: Strategies = None,
    out: Out = None,
    set: Set = None,
    json: Json = False,
    xlsx: Xlsx = False,
    no_report: NoReport = False,
) -> None:
    """Set strategies or scenarios side by side."""
    import heatshift
    from heatshift.report.studies.changes import changes_table
    from heatshift.report.studies.compare import comparison_table

    scenarios = [load_scenario(file, set) for file in files]
    with common.progress("Comparing") as advance, watching(advance):
        comparison = heatshift.compare(scenarios, strategies)
    written = comparison.save(common.output_folder(out, files[0], "compare"), report=not no_report, xlsx=xlsx)
    summary = comparison.summary
    if json:
        common.show_json(summary)
    else:
        table = comparison_table(summary["runs"], summary["currency"])
        common.show_table(table.rows, table.header)
        if table.note:
            common.show(f"\n{table.note}")
        if (changes := changes_table(summary["runs"], summary["currency"])).rows:
            common.show("")
            common.show_table(changes.rows, changes.header)
    refusals = [f"{label} is left out. {row['error']}" for label, row in summary["runs"].items() if row["error"]]
    common.show_warnings([*refusals, *summary["warnings"]])
    common.show_written(written)
