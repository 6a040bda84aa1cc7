"""The report of `heatshift demand`."""

from collections.abc import Sequence

import pandas as pd

from heatshift.caveats import Caveat
from heatshift.report.demand.load import (
    LOAD_HEADER,
    Summary,
    duration_curve,
    load_answer,
    load_headlines,
    load_row,
    load_sections,
    period_in_words,
    typical_days,
)
from heatshift.report.figures import number, percent
from heatshift.report.page import Chart, Section, Table, page


def demand_page(summary: Summary, series: pd.DataFrame, assumptions: str = "", caveats: Sequence[Caveat] = ()) -> str:
    return page(
        summary["name"],
        subtitle=period_in_words(summary, "Heat demand"),
        answer=demand_sentences(summary),
        headlines=load_headlines(summary["heat"]["demand_mwh"], summary["heat"]),
        sections=demand_sections(summary, series),
        caveats=caveats,
        inputs=summary["inputs"],
        assumptions=assumptions,
    )


def demand_sentences(summary: Summary) -> list[str]:
    return [
        load_answer(summary["heat"]["demand_mwh"], summary["heat"]),
        *(_fit_sentence(fit) for fit in summary["fits"].values()),
        *_design_sentences(summary["design"]),
        *_growth_sentences(summary),
    ]


def demand_sections(summary: Summary, series: pd.DataFrame) -> list[Section | None]:
    parts = {name: series[f"{name}.heat_mw"] for name in summary["parts"]}
    rows = [load_row(name, part) for name, part in summary["parts"].items()]
    electricity = series.get("demand.electricity_mw")
    return [
        *load_sections(series["demand.heat_mw"], parts, series.get("weather.air_c")),
        Section("Parts", [Table(LOAD_HEADER, rows, note="The parts' peaks need not fall in the same hour.")]),
        _years(summary["years"]),
        _buildings(summary["buildings"]),
        None if electricity is None else _electricity(summary["electricity"], electricity),
    ]


def demand_rows(summary: Summary) -> list[list[str]]:
    totals = {"Heat demand": "heat", "Own pipes and risers": "loss", "Electricity": "electricity"}
    loads = [*summary["parts"].items(), *((name, summary[key]) for name, key in totals.items())]
    rows = [load_row(name, load) for name, load in loads if load]
    rows += _design_rows("Design peak at the plant", summary["design"])
    for year, load in summary["years"].items():
        rows += [load_row(f"Heat demand in {year}", load), *_design_rows(f"Design peak in {year}", load["design"])]
    return rows


def _design_rows(name: str, design: Summary | None) -> list[list[str]]:
    return [[name, "", number(design["peak_mw"]), ""]] if design else []


def _design_sentences(design: Summary | None) -> list[str]:
    if not design:
        return []
    return [
        f"The design peak at the plant is {number(design['peak_mw'])} MW: {number(design['heating_mw'])} for heating,"
        f" {number(design['hot_water_mw'])} for the hot water of {number(design['dwellings'], 0)} dwellings (DS 439)"
        f" and {number(design['loss_mw'])} for losses."
    ]


def _growth_sentences(summary: Summary) -> list[str]:
    """The period's load is not the one to build for, if more is connected later."""
    year, load = max(summary["years"].items(), key=lambda item: item[1]["heat_mwh"], default=("", None))
    if load is None or load["heat_mwh"] <= summary["heat"]["demand_mwh"] * (1 + 1e-9):
        return []
    design = f", and the design peak to {number(load['design']['peak_mw'])} MW" if load["design"] else ""
    return [f"As more is connected, the demand grows to {number(load['heat_mwh'])} MWh in {year}{design}."]


def _years(years: dict[str, Summary]) -> Section | None:
    if not years:
        return None
    rows = [[*load_row(year, load), number((load["design"] or {}).get("peak_mw"))] for year, load in years.items()]
    note = "Each year in which a connection begins or ends, under the period's weather."
    return Section("As buildings connect", [Table((*LOAD_HEADER, "Design peak (MW)"), rows, note=note)])


def _buildings(buildings: list[Summary]) -> Section | None:
    if not buildings:
        return None
    rows = [
        [
            each["name"] or "",
            each["use"].replace("_", " "),
            *(number(each[key], 0) for key in ("floor_area_m2", "dwellings")),
            str(each["from_year"] or ""),
            number(each["annual_mwh"]),
            each["source"],
        ]
        for each in buildings
    ]
    header = ("Building", "Use", "Floor area (m²)", "Dwellings", "Connected", "MWh a year", "Source")
    return Section("Buildings", [Table(header, rows)])


def _fit_sentence(fit: Summary) -> str:
    return (
        f"With {fit['left_out']} left out in turn, the fitted load has an hourly CV(RMSE) of {percent(fit['cv_rmse'])},"
        f" and is off by {percent(fit['total_error'])} in total and {percent(fit['peak_error'])} at the peak."
    )


def _electricity(figures: Summary, load: pd.Series) -> Section:
    peak_day = load[load.index.date == load.idxmax().date()]
    return Section("Electricity", [
        Table(LOAD_HEADER, [load_row("Electricity demand", figures)]),
        Chart(duration_curve({"Electricity demand": load}, "MW"), "Duration curve", half=True),
        Chart(typical_days(load, peak_day), "Typical days", half=True),
    ])  # fmt: skip
