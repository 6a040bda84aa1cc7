"""`heatshift plan`."""

from pathlib import Path
from typing import Annotated

import typer

from heatshift.cli import common
from heatshift.cli.common import Json, Out, ScenarioFile, Set

Start = Annotated[
    str | None,
    typer.Option("--start", metavar="TIME", help="In site time, as 2025-01-15T00:00. Default: the state's time."),
]
StateFile = Annotated[
    Path | None,
    typer.Option("--state", metavar="FILE", help="The plant's present state, such as the last plan's next_state.json."),
]


def plan(
    file: ScenarioFile,
    start: Start = None,
    state: StateFile = None,
    out: Out = None,
    set: Set = None,
    json: Json = False,
    no_report: Annotated[bool, typer.Option("--no-report", hidden=True)] = False,
) -> None:
    """Plan the next days from the plant's present state, with the scenario's series as forecasts.

    It writes plan.csv, plan.json and next_state.json.
    """
    import heatshift
    from heatshift.report.page import number

    schedule = heatshift.plan(heatshift.load(file, common.parse_sets(set)), start, state)
    summary, series = schedule.summary, schedule.series
    day = summary["start"][:16].replace(":", "")  # each plan has its own folder, so the last one's state can be read
    folder = common.output_folder(out, file, "plan")
    written = schedule.save(folder if out else folder / day)
    if json:
        common.show_json(summary)
    else:
        cost = f"{number(summary['cost']['running'], 0)} {summary['currency']}"
        common.show(f"{summary['name']}\nFrom {summary['start']} to {summary['end']}, at a running cost of {cost}\n")
        shown = series.filter(regex=r"^grid\.price_per_mwh$|\.heat_mw$|\.level_mwh$")
        shown = shown[shown.index < summary["next_state"]["time"]]
        rows = [[f"{time:%a %H:%M}", *(number(value, 2) for value in step)] for time, step in shown.iterrows()]
        common.show_table(rows, ["Until the next plan", *shown.columns])
    common.show_warnings(summary["warnings"])
    common.show_written(written)
