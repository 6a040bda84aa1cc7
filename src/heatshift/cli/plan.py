"""`heatshift plan`."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from heatshift.cli import common
from heatshift.cli.common import Json, NoReport, Out, ScenarioFile, Set

Start = Annotated[
    str | None,
    typer.Option("--start", metavar="TIME", help="In site time, as 2025-01-15T00:00. Default: the state's time."),
]
StateFile = Annotated[
    Path | None,
    typer.Option("--state", metavar="FILE", help="The plant's present state, such as the last plan's next_state.json."),
]
GuideFolder = Annotated[
    Path | None,
    typer.Option("--guide", metavar="DIR", help="The results of a year's run, by which seasonal stores are valued."),
]

_WIDTH = 80


def plan(
    file: ScenarioFile,
    start: Start = None,
    state: StateFile = None,
    guide: GuideFolder = None,
    out: Out = None,
    set: Set = None,
    json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Plan the next days from the plant's present state, with the scenario's series as forecasts.

    It writes plan.csv, plan.json, bids.csv, next_state.json and plan.html, and offers.csv for reserves.
    """
    import heatshift
    from heatshift.report.figures import number
    from heatshift.report.plan.page import schedule_table, subtitle

    schedule = heatshift.plan(heatshift.load(file, common.parse_sets(set)), start, state, guide=guide)
    summary = schedule.summary
    day = summary["start"][:16].replace(":", "")  # each plan has its own folder, so the last one's state can be read
    folder = common.output_folder(out, file, "plan")
    written = schedule.save(folder if out else folder / day, report=not no_report)
    if json:
        common.show_json(summary)
    else:
        cost, table = number(summary["cost"]["running"], 0), schedule_table(schedule._view())
        common.show(f"{summary['name']}\n{subtitle(summary)}\nRunning cost: {cost} {summary['currency']}\n")
        common.show(textwrap.fill(f"{table.title}. {table.note}", _WIDTH))
        for columns in _side_by_side(table.header, table.rows):
            common.show()
            common.show_table([[row[at] for at in columns] for row in table.rows], [table.header[at] for at in columns])
    common.show_warnings(summary["warnings"])
    common.show_written(written)


def _side_by_side(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[list[int]]:
    """The columns in groups that each fit a narrow terminal, and begin with the first."""
    widths, groups = [max(map(len, column)) + 2 for column in zip(header, *rows, strict=True)], [[0]]
    for column in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[at] for at in (*groups[-1], column)) > _WIDTH:
            groups.append([0])
        groups[-1].append(column)
    return groups
