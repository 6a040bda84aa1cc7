"""A run as the page shows it, and as files to download. This is done in a worker."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field

from heatshift.report.drawing import to_json
from heatshift.report.run import tables, words
from heatshift.report.run.charts import run_charts
from heatshift.report.run.circuits import circuits_section
from heatshift.report.run.money import money_sections
from heatshift.report.run.page import run_report
from heatshift.report.run.reserves import reserves_section
from heatshift.report.run.statements import finance_section
from heatshift.report.run.view import Run
from heatshift.report.run.workbook import Case, workbook
from heatshift.report.run.years import way_section
from heatshift.scenario.io.document import Document
from heatshift.scenario.io.saving import filled_values
from heatshift.studio.blocks import blocks, shown_caveats
from heatshift.studio.figures import figures
from heatshift.studio.results import result_of

# What each view shows of the report.
_VIEWS: dict[str, Callable[[Run], list[Any]]] = {
    "operation": lambda run: [tables.security(run), circuits_section(run), reserves_section(run)],
    "years": lambda run: [*getattr(way_section(run), "blocks", ())],
    "money": lambda run: [
        *money_sections(run.summary, run.appraisal),
        finance_section(run.summary, run.appraisal),
    ],
}


class Wanted(BaseModel):
    """What the page shows of a run. A `year` that the project lacks gives its first."""

    charts: list[str] = Field(max_length=8)
    view: Literal["", "operation", "years", "money"] = ""
    year: int | None = None


def answer(document: Document, stamp: Path, wanted: Wanted) -> tuple[str, list[dict[str, Any]]]:
    """The page's content as JSON, and its figures."""
    result, seconds = result_of(document, stamp)
    years = _years(result.summary)
    run = (result.year(wanted.year) if wanted.year and wanted.year in years[1:] else result)._view()
    summary, charts, own = run.summary, run_charts(run), figures(run.summary)
    content = {
        "summary": summary,
        "seconds": seconds,
        "values": filled_values(run.scenario),
        "years": years,
        "peak_mw": _highest_peak(run, bool(years)),
        "energies": {column: run.energy(column) for column in run.series if column.endswith("_mw")},
        "subtitle": words.subtitle(summary),
        "alerts": words.alerts(summary),
        "caveats": shown_caveats(run.caveats, run.currency),
        "answer": words.answer(summary),
        "figures": own,
        "chart_names": list(charts),
        "charts": {name: vars(charts[name]()) for name in wanted.charts if name in charts},
        "tables": blocks([tables.units(run), tables.stores(run), tables.costs(run), tables.bill(run)]),
        "views": {wanted.view: blocks(_VIEWS[wanted.view](run))} if wanted.view else {},
    }
    return to_json(content), own


def _years(summary: dict[str, Any]) -> list[int]:
    """Those that can be shown, if they differ."""
    if not words.which_year(summary) or summary["period"]["years"] > 1.5:
        return []
    economics = summary["economics"]
    return list(range(economics["start_year"], economics["start_year"] + economics["years"]))


def _highest_peak(run: Run, years_differ: bool) -> float:
    """What the plant must be able to give, in whichever year that is most."""
    security = run.summary.get("security") or {}
    if (years_differ or security) and run.years is not None:
        return float(run.years.filter(["heat.peak_mw", "security.design_peak_mw"]).to_numpy().max())
    return max(run.summary["heat"]["peak_mw"], security.get("design_peak_mw", 0))


def report(document: Document, stamp: Path) -> bytes:
    return run_report(result_of(document, stamp).result._view(savings=True)).encode(errors="replace")


def spreadsheet(document: Document, stamp: Path) -> bytes:
    run = result_of(document, stamp).result._view()
    return workbook(Case.of(run))
