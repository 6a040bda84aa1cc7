"""`heatshift run`, `check` and `schema`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from heatshift.caveats import collect_warnings, sentences
from heatshift.cli.common import (
    Json,
    NoReport,
    Out,
    Prove,
    ScenarioFile,
    Set,
    WriteModel,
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

_UNIT_FIGURES = ("capacity_mw", "heat_mwh", "cooling_mwh", "heat_share", "electricity_mwh")
_STORE_FIGURES = ("capacity_mwh", "discharged_mwh", "loss_mwh", "cycles")


def run(
    file: ScenarioFile,
    out: Out = None,
    set: Set = None,
    json: Json = False,
    xlsx: Xlsx = False,
    no_report: NoReport = False,
    prove: Prove = False,
    write_model: WriteModel = None,
    year: Annotated[int | None, typer.Option(metavar="YYYY", help="Show this project year, not the first.")] = None,
) -> None:
    """Simulate a scenario and write its results.

    They are summary.json, timeseries.csv, report.html and the scenario with its defaults filled in.
    """
    import heatshift
    from heatshift.project.run import check_year_of
    from heatshift.report.outputs import check_outputs
    from heatshift.report.run.files import REPORT, SCENARIO, SUMMARY, TIMESERIES
    from heatshift.scenario.io.saving import input_files

    set = [*(set or ()), "control.prove=true"] if prove else set
    scenario, folder = load_scenario(file, set), output_folder(out, file, "run")
    check_outputs(folder, [SUMMARY, TIMESERIES, SCENARIO, *[REPORT] * (not no_report)], input_files(scenario))
    if write_model:
        check_outputs(write_model.parent, [write_model.name], input_files(scenario))
    with progress("Running") as advance, watching(advance), collect_warnings() as warnings:
        if year is not None:
            check_year_of(scenario, year)
        result = heatshift.run(scenario)
        result = result if year is None else result.year(year)
        written = result.save(folder, report=not no_report, xlsx=xlsx)
        model = result.write_model(write_model) if write_model else None
    if json:
        show_json(result.summary)
    else:
        show_summary(result.summary)
    show_warnings(dict.fromkeys([*result.summary["warnings"], *sentences(warnings)]))
    show_written(written)
    if model:
        say(f"Wrote the model to {model}")


def check(file: ScenarioFile, set: Set = None, json: Json = False) -> None:
    """Report every problem of a scenario and its files, without running it."""
    import heatshift

    warnings = heatshift.check(load_scenario(file, set))
    show_warnings(warnings)
    if json:
        show_json({"errors": [], "warnings": warnings})
    else:
        show(
            f"{file} can be run" + (f", with {len(warnings)} warning{'s' * (len(warnings) > 1)}." if warnings else ".")
        )


def schema(json: Json = False) -> None:
    """Print the JSON Schema of a scenario file, for editors."""
    from heatshift.scenario.io.json_schema import json_schema
    from heatshift.scenario.root import Scenario

    show_json(json_schema(Scenario))


def show_summary(summary: Mapping[str, Any]) -> None:
    """A run's answer as a few short tables."""
    from heatshift.report.figures import number
    from heatshift.report.run.prosumer import bill_table
    from heatshift.report.run.tables import STORE_COLUMNS, UNIT_COLUMNS, by_name
    from heatshift.report.run.words import alerts, headlines, subtitle, which_year

    show("\n".join(filter(None, [summary["name"], subtitle(summary), which_year(summary), *alerts(summary)])) + "\n")
    heat = summary["heat"]
    rows = [[headline.label, headline.value, headline.unit] for headline in headlines(summary)]
    rows += [
        ["Unmet heat", number(heat["unmet_mwh"]), "MWh"],
        ["Balance error", f"{heat['balance_error_mwh']:.1g}", "MWh"],
    ]
    if "proven_gap" in (control := summary["control"]):
        rows.append(["Proven gap to the optimum", f"{control['proven_gap']:.2%}", ""])
    show_table(rows, align="<><")
    for kind, columns, keys in (("Unit", UNIT_COLUMNS, _UNIT_FIGURES), ("Store", STORE_COLUMNS, _STORE_FIGURES)):
        table = by_name(kind, summary[f"{kind.lower()}s"], [column for column in columns if column[1] in keys])
        if table.rows:
            show()
            show_table(table.rows, table.header)
    if "prosumer" in summary:
        show()
        show_table(bill_table(summary["prosumer"], summary["currency"]).rows)
    if "economics" in summary:
        _show_returns(summary["economics"], summary["currency"])


def _show_returns(economics: Mapping[str, Any], currency: str) -> None:
    from heatshift.report.figures import number
    from heatshift.report.run.money import FINANCE, label, label_of_own, project_span, shown_return

    rows = [[label("investment_total", currency), number(economics["investment"], 0)]]
    if own := economics.get("cost_of"):
        rows.append([label_of_own(own, currency), number(own["lcoh_per_mwh"], 2)])
    for against in (against for against in ("tariff", "reference") if against in economics):
        for figure in ("npv", "irr", "payback_years"):
            rows.append([label(f"{against}.{figure}", currency), shown_return(figure, economics[against][figure])])
    if finance := economics.get("finance"):
        rows += [[label(key, currency), shown_return(key, finance[key])] for key in FINANCE]
    show(f"\nThe project, over {project_span(economics['years'], economics['start_year'])}:")
    show_table(rows)
