"""Runs as Excel workbooks: summary, assumptions, cash flow, months and steps."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from heatshift.caveats import Caveat
from heatshift.finance.appraisal import Appraisal
from heatshift.report.cautions import in_plain_words
from heatshift.report.figures import number, percent
from heatshift.report.run.cash_flow_sheet import CashFlowSheet
from heatshift.report.run.money import COSTS, FINANCE, METHODS, RETURNS, basis, label, label_of_own
from heatshift.report.run.statements import add_statements
from heatshift.report.run.view import Run
from heatshift.report.sheets import Book, Sheet, SheetTable, flatten
from heatshift.scenario.io.saving import filled_values

# These follow the discount rate and have no formula, so they would go stale beside the figures that do.
NOT_LIVE = ("discounted_payback_years", ".per_mwh", "reference.lcoh_per_mwh", "cost_of.lcoh_per_mwh")
OPERATION = {
    "heat.demand_mwh": "Heat demand in the period (MWh)",
    "heat.unmet_mwh": "Unmet heat in the period (MWh)",
    "economics.unmet_mwh_per_year": "Unmet heat over the project (MWh a year)",
    "heat.peak_mw": "Peak load (MW)",
    "electricity.import_mwh": "Electricity bought in the period (MWh)",
    "cost.operating": "Operating cost in the period ({})",
    "co2_t": "CO2 in the period (t)",
}


class Case(NamedTuple):
    """What a workbook shows of a run. `assumptions` is the scenario as a mapping, with its defaults filled in."""

    summary: Mapping[str, Any]
    series: pd.DataFrame
    assumptions: Mapping[str, Any]
    appraisal: Appraisal | None
    years: pd.DataFrame | None = None
    caveats: Sequence[Caveat] = ()

    @classmethod
    def of(cls, run: Run) -> "Case":
        return cls(run.summary, run.series, filled_values(run.scenario), run.appraisal, run.years, run.caveats)


def workbook(case: Case) -> bytes:
    book = Book(case.summary["name"])
    add_run(book, case)
    return book.close()


def add_run(book: Book, case: Case) -> None:
    """The sheets of one run, as for the best design of a study."""
    sheet = book.sheet("Summary", case.summary["name"] or "Summary")
    book.notes_sheet("Assumptions", {**case.assumptions, "inputs": case.summary["inputs"]}, case.summary["warnings"])
    cash_flow = CashFlowSheet(book, "Cash flow", case.appraisal, case.summary) if case.appraisal else None
    if cash_flow:
        cash_flow.live |= add_statements(book, "Financing", cash_flow)
    if case.appraisal:
        sheet.line(_basis(case.appraisal, case.summary), style="note")
    currency = case.summary["currency"]
    _write_figures(sheet, {"Value": _figures(case, cash_flow)}, currency, in_plain_words(case.caveats, currency))
    if cash_flow:
        cash_flow.chart(on=sheet)
    if case.appraisal:
        _add_years(book, "Heat by year", case.appraisal)
    _add_operation(book, case)
    if case.years is not None:
        book.data_sheet("Years", case.years)


def comparison_workbook(cases: Mapping[str, Case]) -> bytes:
    """Runs side by side, by their names, each with a cash flow, months and steps of its own."""
    book = Book("Comparison")
    sheet, assumptions = book.sheet("Summary", "Comparison"), book.sheet("Assumptions", "Assumptions")
    _side_by_side(assumptions, {name: dict(flatten(case.assumptions)) for name, case in cases.items()})
    figures = {}
    for place, (name, case) in enumerate(cases.items(), 1):
        cash_flow = None
        if case.appraisal:
            sheet.line(f"{name}: {_basis(case.appraisal, case.summary)}", style="note")
            cash_flow = CashFlowSheet(book, f"Cash flow {place} {name}", case.appraisal, case.summary)
            cash_flow.live |= add_statements(book, f"Financing {place} {name}", cash_flow)
        figures[name] = _figures(case, cash_flow)
        _add_operation(book, case, f" {place} {name}")
    currency = "/".join(dict.fromkeys(case.summary["currency"] for case in cases.values()))
    warnings = [f"{name}: {warning}" for name, case in cases.items() for warning in case.summary["warnings"]]
    _write_figures(sheet, figures, currency, warnings)
    return book.close()


def _basis(appraisal: Appraisal, summary: Mapping[str, Any]) -> str:
    text = f"Levelised by {METHODS[appraisal.method]} over {basis(appraisal, summary['currency'])}"
    if own := summary["economics"].get("cost_of"):
        rate, cost = percent(appraisal.project.terms.rate, 2), number(own["lcoh_per_mwh"], 2)
        text += f" {label_of_own(own, summary['currency'])}: {cost} at {rate}."
    return text


def _figures(case: Case, cash_flow: CashFlowSheet | None) -> dict[str, Any]:
    """The summary by dotted name, with links to the cash flow for whatever its discount rate changes."""
    figures = dict(flatten({key: value for key, value in case.summary.items() if key not in ("warnings", "inputs")}))
    figures = {key: value for key, value in figures.items() if not (key.startswith("eco") and key.endswith(NOT_LIVE))}
    return figures | {f"economics.{key}": link for key, link in (cash_flow.live.items() if cash_flow else ())}


def _write_figures(sheet: Sheet, figures: Mapping[str, Mapping[str, Any]], currency: str, warnings: list[str]) -> None:
    sheet.row += 1
    sheet.warnings(warnings)
    returns = [f"{against}.{key}" for against in ("tariff", "reference") for key in RETURNS]
    returns += [f"finance.{key}" for key in FINANCE]
    names = {f"economics.{key}": label(key, currency) for key in (*COSTS, "discount_rate", *returns)}
    names["economics.investment"] = label("investment_total", currency)
    when = "the first year" if any(own.get("economics.years_differ") for own in figures.values()) else "the period"
    names |= {key: name.format(currency).replace("the period", when) for key, name in OPERATION.items()}
    _side_by_side(sheet, figures, "Key figures", names)
    split = _group(figures, "economics.parts.") or _group(figures, "cost.")
    split.pop("cost.operating", None)
    unit = f"{currency}/MWh" if any(key.startswith("economics") for key in split) else currency
    table = _side_by_side(sheet, figures, f"Parts of the cost ({unit})", split)
    _side_by_side(sheet, figures, "All figures, as named in summary.json")
    table.chart("bar", "Parts of the cost", table.columns[1:], unit=unit, stacked=False)


def _group(figures: Mapping[str, Mapping[str, Any]], prefix: str) -> dict[str, str]:
    keys = (key for column in figures.values() for key, value in column.items() if key.startswith(prefix) and value)
    return {key: label(key.removeprefix(prefix)) for key in keys}


def _side_by_side(
    sheet: Sheet, columns: Mapping[str, Mapping[str, Any]], title: str = "Key", names: Mapping[str, str] | None = None
) -> SheetTable:
    keys = {key: key for column in columns.values() for key in column}
    shown = keys if names is None else {key: name for key, name in names.items() if key in keys}
    rows = ([name, *(column.get(key) for column in columns.values())] for key, name in shown.items())
    return sheet.table([title, *columns], rows)


def _add_years(book: Book, name: str, appraisal: Appraisal) -> None:
    years = appraisal.table().iloc[-appraisal.project.terms.years :]
    units = [f"{unit}.heat_mwh" for unit in appraisal.heat_by_unit]
    table = book.data_sheet(name, years[["year", "heat_mwh", *units]].rename(columns={"heat_mwh": label("heat_mwh")}))
    table.chart("column", "The plant's heat by year", units, unit="MWh")


def _add_operation(book: Book, case: Case, suffix: str = "") -> None:
    series, minutes = case.series, case.summary["period"]["step_minutes"]
    heat = [f"{name}.heat_mw" for name in case.summary["units"] if f"{name}.heat_mw" in series]
    heat = [column for column in heat if series[column].any()]
    levels = [column for column in series if column.endswith(".level_mwh") and series[column].any()]
    prices = [column for column in series if column == "grid.price_per_mwh"]
    months = book.data_sheet(f"Monthly{suffix}", monthly(series, minutes / 60).reset_index())
    months.chart("column", "Heat by month", [f"{column}h" for column in heat], unit="MWh")
    steps = book.data_sheet(f"Hourly{suffix}", series.rename_axis(f"time ({series.index.tz})").reset_index())
    charts = book.sheet(f"Hourly charts{suffix}")
    steps.chart("area", "Heat production", heat, unit="MW", on=charts)
    steps.chart("line", "Store levels", levels, unit="MWh", on=charts)
    steps.chart("line", "Electricity price", prices, unit=f"{case.summary['currency']}/MWh", on=charts)


def monthly(series: pd.DataFrame, hours: float) -> pd.DataFrame:
    """Each month of the series' own clock: powers as energy, then mean prices and temperatures."""
    months = series.groupby(pd.Index(series.index.strftime("%Y-%m"), name="month"))
    energy = months[[column for column in series if column.endswith("_mw") and series[column].any()]].sum() * hours
    means = months[[column for column in series if column.endswith(("_per_mwh", "_c"))]].mean()
    return pd.concat(
        [(months.size() * hours).rename("hours"), energy.add_suffix("h"), means.add_suffix(" (mean)")], axis=1
    )
