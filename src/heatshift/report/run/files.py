"""The files that a run leaves."""

from pathlib import Path

from heatshift.caveats import NOTE, warn
from heatshift.report.outputs import Files, csv_text, json_text
from heatshift.report.run.view import Run
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.saving import filled_in, python_keys

SUMMARY, TIMESERIES, SCENARIO = "summary.json", "timeseries.csv", "scenario.filled.yaml"
REPORT, WORKBOOK, CASH_FLOW = "report.html", "results.xlsx", "cash_flow.csv"
STATEMENTS, YEARS = "statements.csv", "years.csv"

_HEADING = "# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.\n"


def run_files(run: Run, folder: Path, *, report: bool = True, xlsx: bool = False) -> Files:
    """For `write_outputs`. An earlier run's file that this one does not write is removed, for it would mislead."""
    files: Files = {
        SUMMARY: json_text(run.summary),
        TIMESERIES: csv_text(run.series),
        SCENARIO: _heading(run) + filled_in(run.scenario, folder),
    }
    if (folder / SCENARIO).is_file():
        files |= {CASH_FLOW: None, STATEMENTS: None, YEARS: None, REPORT: None}
        if not xlsx and (folder / WORKBOOK).is_file():  # people work on in a workbook, so it is never removed
            wording = "{file} is from an earlier run. Use --xlsx to write it again."
            warn("stale_workbook", wording, file=str(folder / WORKBOOK))
    if run.appraisal:
        files[CASH_FLOW] = csv_text(run.appraisal.table())
        if (statements := run.appraisal.statement_table()) is not None:
            files[STATEMENTS] = csv_text(statements)
    if run.years is not None:
        files[YEARS] = csv_text(run.years)
    if report:
        from heatshift.report.run.page import run_report

        files[REPORT] = run_report(run)
    if xlsx:
        from heatshift.report.run.workbook import Case, workbook

        files[WORKBOOK] = workbook(Case.of(run))
    return files


def _heading(run: Run) -> str:
    if not (keys := python_keys(run.scenario)):
        return _HEADING
    for key in python_keys(run.scenario, UserFunction):
        wording = "{key} holds a Python function, which {file} only names. Keep its code to run the scenario again."
        warn("function_not_saved", wording, key=key, severity=NOTE, file=SCENARIO)
    return (
        "# The scenario that gave these results, with its defaults filled in. It cannot be run as it is: it only\n"
        f"# names the Python values in {' '.join(', '.join(keys).split())}.\n"
    )
