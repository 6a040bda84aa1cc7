"""The way from today's plant to the finished one, year by year."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from heatshift.report.charts import ALARM, INK, PALETTE, Trace, year_chart
from heatshift.report.figures import number, percent, rough
from heatshift.report.page import Chart, Section, Table
from heatshift.report.run.money import in_spans
from heatshift.report.run.view import Run

SHARE, MARGIN = "heat.renewable_share", "security.margin_mw"
_LIMITS = {"min_renewable_share": ("Renewable share", "MWh"), "max_co2_t": ("CO2", "t")}
_NO_PRICE = " A limit that binds has one only under the strategy optimal, and where the plant could do better still."


def _changing(run: Run) -> pd.DataFrame | None:
    """The figures by year, if they differ."""
    if run.years is None or run.appraisal is None:
        return None
    differ = run.appraisal.project.operation.years_differ or run.years["co2_t"].nunique() > 1
    return run.years if differ else None


def year_charts(run: Run) -> dict[str, Callable[[], Chart]]:
    if (years := _changing(run)) is None:
        return {}
    firm = MARGIN if MARGIN in years else "heat.firm_capacity_mw"
    charts = {
        "years": partial(_heat, run, years),
        "years.renewable_share": partial(_bars, years, SHARE, "Renewable share", "%", 100, "min_renewable_share"),
        "years.co2": partial(_bars, years, "co2_t", "CO2", "t", 1, "max_co2_t"),
        "years.cost": partial(_bars, years, "cost.operating", "Operating cost, after support", run.currency),
    }
    title = "Margin of firm capacity over the design peak" if firm == MARGIN else "Firm capacity"
    return charts | ({"years.firm_capacity": partial(_bars, years, firm, title, "MW")} if firm in years else {})


def _heat(run: Run, years: pd.DataFrame) -> Chart:
    made = {name: years[f"units.{name}.heat_mwh"] for name in run.heat_units}
    traces = [Trace(name, heat, run.colours[name]) for name, heat in made.items() if heat.any()]
    if years["heat.unmet_mwh"].any():
        traces.append(Trace("Unmet", years["heat.unmet_mwh"], ALARM))
    traces.append(Trace("Delivered to customers", years["heat.delivered_mwh"], INK, "dash"))
    return Chart(year_chart(list(map(str, years["year"])), traces, "MWh"), "Heat by source")


def _bars(years: pd.DataFrame, figure: str, title: str, unit: str, scale: float = 1, limit: str = "") -> Chart:
    traces = [Trace(title, scale * years[figure], PALETTE[4])]
    if (column := f"yearly_limits.{limit}.limit") in years:
        traces.append(Trace("Limit", scale * years[column], INK, "dash"))
    chart = year_chart(list(map(str, years["year"])), traces, unit)
    for limits in chart["data"][1:]:
        limits["line"]["shape"] = "hvh"
    return Chart(chart, title, half=True)


def way_section(run: Run) -> Section | None:
    if (years := _changing(run)) is None:
        return None
    between = ", ".join(map(str, years["year"][~years["operated"]]))
    note = f"These years are interpolated: {between}." if between else None
    part = "Each year's amounts are those of the period, which is part of a year." if _is_part_year(run) else None
    return Section("The way there", [part, *(make() for make in year_charts(run).values()), note, *_limits(run, years)])


def _is_part_year(run: Run) -> bool:
    return run.summary["period"]["years"] < 0.99


def _limits(run: Run, years: pd.DataFrame) -> list[Table]:
    tables = []
    for name in run.summary.get("yearly_limits", {}):
        title, unit = _LIMITS.get(name, (f"Fuel of {name}", "MWh"))
        shown = percent if name == "min_renewable_share" else number
        parts = "limit", "value", "shortfall", "shadow_price"
        own = years.reindex(columns=[f"yearly_limits.{name}.{part}" for part in parts])
        rows = [
            [
                str(year),
                shown(limit),
                shown(value),
                "missed" if short else "not known" if pd.isna(price) else number(price),
            ]
            for year, operated, (limit, value, short, price) in zip(
                years["year"], years["operated"], own.to_numpy(), strict=True
            )
            if operated and pd.notna(limit)
        ]
        note = f"The shadow price is what the last {unit} of the limit costs to keep, with the plant as it is built."
        note += _NO_PRICE * any(row[-1] == "not known" for row in rows)
        tables.append(
            Table(["Years", "Limit", "Reached", f"Shadow price ({run.currency}/{unit})"], in_spans(rows), title, note)
        )
    return tables


def way_in_words(run: Run) -> list[str]:
    """For a plant that is built in phases."""
    if run.finished is None or (years := _changing(run)) is None:
        return []
    first, last = years.iloc[0], years.iloc[-1]
    unit = "t in the period" if _is_part_year(run) else "t a year"
    return [
        f"From {first['year']} to {last['year']}, the renewable share goes from {percent(first[SHARE], 0)} to "
        f"{percent(last[SHARE], 0)}, and the CO2 from {rough(first['co2_t'])} to {rough(last['co2_t'])} {unit}."
    ]
