"""`heatshift demand` and `heatshift stock`: the demand models by themselves."""

from pathlib import Path
from typing import Annotated, Any

import typer

from heatshift.cli import common
from heatshift.cli.common import Json, NoReport, Out, ScenarioFile, Set, Xlsx

StockPath = Annotated[
    Path, typer.Argument(metavar="FILE", help="The stock file. `heatshift new stock DIR` writes one.")
]


def demand(
    file: ScenarioFile,
    out: Out = None,
    sets: Set = None,
    json: Json = False,
    xlsx: Xlsx = False,
    no_report: NoReport = False,
) -> None:
    """Work out a scenario's heat and electricity demand, with its report. The scenario needs no units yet."""
    import heatshift
    from heatshift.report.demand.page import demand_rows

    result = heatshift.run_demand(file, common.parse_sets(sets))
    written = result.save(common.output_folder(out, file, "demand"), report=not no_report, xlsx=xlsx)
    _show(result.summary, demand_rows(result.summary), json, written)


def stock(
    file: StockPath,
    out: Out = None,
    sets: Set = None,
    json: Json = False,
    xlsx: Xlsx = False,
    no_report: NoReport = False,
) -> None:
    """Work out the hourly heat load of a building stock from a table of zones."""
    import heatshift
    from heatshift.report.demand.stock import stock_rows

    result = heatshift.run_stock(file, common.parse_sets(sets))
    written = result.save(common.output_folder(out, file, "stock"), report=not no_report, xlsx=xlsx)
    _show(result.summary, stock_rows(result.summary), json, written)


def _show(summary: dict[str, Any], rows: list[list[str]], json: bool, written: list[Path]) -> None:
    from heatshift.report.demand.load import LOAD_HEADER

    common.show_warnings(summary["warnings"])
    if json:
        common.show_json(summary)
    else:
        common.show_table(rows, (summary["name"], *LOAD_HEADER[1:]))
    common.show_written(written)
