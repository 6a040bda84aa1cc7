"""The report of `heatshift stock`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heatshift.caveats import Caveat
from heatshift.report.charts import (
    PALETTE,
    Trace,
    bar_chart,
    evenly,
    line_chart,
)
from heatshift.report.demand.load import (
    LOAD_HEADER,
    Summary,
    duration_curve,
    load_answer,
    load_headlines,
    load_row,
    load_sections,
    period_in_words,
)
from heatshift.report.figures import number, percent
from heatshift.report.page import Chart, Headline, Section, Table, page

SECTOR_NAMES = {"domestic": "Dwellings", "non_domestic": "Non-domestic"}
MOVES = {
    "set_point_change_k": "Set-point {:+g} K",
    "heat_loss_factor": "Heat loss × {:g}",
    "glazing_factor": "Glazing × {:g}",
}
ZONES_SHOWN = 25


def stock_page(
    summary: Summary, series: pd.DataFrame, zones: pd.DataFrame, assumptions: str = "", caveats: Sequence[Caveat] = ()
) -> str:
    sectors = {label: series[f"{sector}_mw"] for sector, label in SECTOR_NAMES.items() if series[f"{sector}_mw"].any()}
    answer = [load_answer(summary["heat_mwh"], summary)]
    if summary["dwellings"]:
        each = summary["per_dwelling"]
        answer.append(
            f"A dwelling needs {number(each['annual_mwh'])} MWh a year and peaks at {number(each['peak_kw'])} kW."
        )
    return page(
        summary["name"],
        subtitle=period_in_words(summary, "Building stock"),
        answer=answer,
        headlines=[
            Headline("Dwellings", number(summary["dwellings"], 0)),
            *load_headlines(summary["heat_mwh"], summary),
        ],
        sections=[
            Section("Totals", [Table(LOAD_HEADER, stock_rows(summary))]),
            *load_sections(series["heat_mw"], sectors, series["air_c"]),
            _zones(zones, series),
            _sensitivity(summary["sensitivity"]),
            _archetypes(summary["archetypes"]),
        ],
        caveats=caveats,
        inputs=summary["inputs"],
        assumptions=assumptions,
    )


def stock_rows(summary: Summary) -> list[list[str]]:
    rows = [load_row(SECTOR_NAMES[sector], load) for sector, load in summary["sectors"].items() if load["heat_mwh"]]
    rows.append(load_row(f"All zones ({summary['zones']:,})", summary))
    if densest := summary["densest"]:
        rows.append(load_row(f"Densest {percent(densest['share'], 0)} of zones ({densest['zones']:,})", densest))
    return [*rows, load_row("Whole country", summary["country"])] if summary["country"] else rows


def _zones(zones: pd.DataFrame, series: pd.DataFrame) -> Section:
    ranked = zones.sort_values(["density_rank", "annual_mwh"], ascending=[True, False])
    rows = [
        [zone.zone, number(zone.dwellings, 0), number(zone.non_domestic_m2, 0), number(zone.annual_mwh),
         number(zone.peak_mw), number(zone.density_mwh_km2, 0), number(zone.calibration_factor, 2)]
        for zone in ranked.head(ZONES_SHOWN).itertuples()
    ]  # fmt: skip
    header = ["Zone", "Dwellings", "Non-domestic (m²)", "MWh a year", "Peak (MW)", "MWh/km² a year", "Calibration"]
    note = f"The first {ZONES_SHOWN} of {len(zones):,}; zone_summary.csv has all." if len(zones) > ZONES_SHOWN else ""
    table = Table(header, rows, "By heat density", note)
    if "densest_mw" not in series:
        return Section("Zones", [table])
    ranked = ranked.dropna(subset="density_mwh_km2")
    shown = evenly(len(ranked) + 1)
    land, heat = (
        100 * np.append(0, np.cumsum(ranked[key])) / ranked[key].sum() for key in ("land_area_km2", "annual_mwh")
    )
    curve = line_chart(land[shown], [Trace("Heat", heat[shown])], "Land, densest first (%)", "Heat (%)")
    loads = {"All zones": series["heat_mw"], "Densest zones": series["densest_mw"]}
    shapes = duration_curve({name: load / load.mean() for name, load in loads.items()}, "Load over its mean")
    charts = [
        Chart(curve, "How concentrated the demand is", half=True),
        Chart(shapes, "The densest zones' load", half=True),
    ]
    return Section("Zones", [table, *charts])


def _sensitivity(rows: list[Summary]) -> Section | None:
    labels = [MOVES[row["key"]].format(row["value"]) for row in rows]
    bars = [Trace("Heat demand", [100 * row["heat_change"] for row in rows], PALETTE[0], "area")]
    chart = Chart(bar_chart(labels, bars, "Change in heat demand (%)", horizontal=True), "One change at a time")
    return Section("Sensitivity", [chart]) if rows else None


def _archetypes(archetypes: dict[str, Summary]) -> Section:
    rows = [
        [name, number(each["buildings"], 0), number(each["annual_mwh"]), number(each["annual_kwh_m2"], 0),
         number(each["annual_hours_below_set_point"], 0)]
        for name, each in archetypes.items()
    ]  # fmt: skip
    header = ["Archetype", "Buildings", "MWh a year", "kWh/m² a year", "Hours a year below the set-point"]
    note = (
        "Hours in which a building's heater runs at full power and does not reach the set-point, warming up included."
    )
    return Section("Archetypes", [Table(header, rows, note=note)])
