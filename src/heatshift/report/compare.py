"""The report and the table of a comparison."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from heatshift.report import charts
from heatshift.report.charts import Panel, Trace
from heatshift.report.page import Chart, Section, Table, number, page, percent

Rows = Mapping[str, Mapping[str, Any]]

_NOTE = (
    "The valued cost adds unmet demand at its penalty, and takes off what the stores hold at the end beyond what they "
    "began with. The saving is against the best operation of the same plant without stores."
)


def _ran(rows: Rows) -> Rows:
    return {label: row for label, row in rows.items() if not row["error"]}


def comparison_table(rows: Rows, currency: str) -> Table:
    columns = {
        f"Cost ({currency})": lambda row: number(row["operating_cost"], 0),
        "Valued cost": lambda row: number(row["valued_cost"], 0),
        "Saving": lambda row: number(row["saving"], 0),
        "Of the optimum's": lambda row: percent(row["share_of_optimum"]),
        "Starts": lambda row: number(row["starts"], 0),
        "Unmet (MWh)": lambda row: number(row["unmet_mwh"]),
    }
    if any(row["lcoh_per_mwh"] is not None for row in _ran(rows).values()):
        columns[f"Levelised ({currency}/MWh)"] = lambda row: number(row["lcoh_per_mwh"], 2)
    body = [[label, *(cell(row) for cell in columns.values())] for label, row in _ran(rows).items()]
    rescued = max(row["unmet_without_stores_mwh"] or 0 for row in _ran(rows).values())
    note = f" That leaves up to {number(rescued)} MWh more unmet, which the saving gives the stores no credit for."
    return Table(["Run", *columns], body, note=_NOTE + note * (rescued > 1e-6))


def comparison_charts(rows: Rows, currency: str, series: Mapping[str, pd.DataFrame]) -> dict[str, Chart]:
    ran, colour = _ran(rows), charts.PALETTE[0]

    def bars(figure: str, title: str, scale: float = 1) -> charts.Figure:
        values = [scale * (row[figure] or 0) for row in ran.values()]
        return charts.bar_chart(list(ran), [Trace(title, values, colour, "area")], title, horizontal=True)

    found = {"cost": Chart(bars("valued_cost", currency), "Valued cost", half=True)}
    if any(row["share_of_optimum"] is not None for row in ran.values()):
        found["share"] = Chart(bars("share_of_optimum", "%", 100), "Share of the optimum's saving", half=True)
    found["starts"] = Chart(bars("starts", "Starts"), "Starts of all units", half=True)
    times, colours = next(iter(series.values())).index, charts.colours(series)
    stored = {
        label: table.filter(regex=r"\.level_mwh$") for label, table in series.items() if table.index.equals(times)
    }
    panels = [
        Panel("MWh", [Trace(label, table.sum(axis=1), colours[label], "mean")], 70)
        for label, table in stored.items()
        if table.shape[1]
    ]
    if panels:
        found["levels"] = Chart(charts.time_chart(times, panels), "Stored energy")
    return found


def comparison_report(summary: Mapping[str, Any], series: Mapping[str, pd.DataFrame], assumptions: str) -> str:
    rows, currency = summary["runs"], summary["currency"]
    ran = _ran(rows)
    refused = [[label, row["error"]] for label, row in rows.items() if row["error"]]
    return page(
        summary["name"],
        subtitle=f"A comparison of {len(ran)} runs",
        answer=_answer(ran, currency),
        alerts=[
            f"{label} leaves {number(row['unmet_mwh'])} MWh of heat unmet."
            for label, row in ran.items()
            if row["unmet_mwh"] > 1e-6
        ],
        warnings=summary["warnings"],
        sections=[
            Section(
                "Side by side", [comparison_table(rows, currency), *comparison_charts(rows, currency, series).values()]
            ),
            Section("Left out", [Table(["Run", "Why"], refused, words=True)]),
        ],
        inputs=summary["inputs"],
        assumptions=assumptions,
    )


def _answer(ran: Rows, currency: str) -> list[str]:
    best, worst = (pick(ran, key=lambda label: ran[label]["valued_cost"]) for pick in (min, max))
    low, high = (number(ran[label]["valued_cost"], 0) for label in (best, worst))
    sentences = [f"The cheapest to run is {best}, at {low} {currency}."]
    if best != worst:
        sentences.append(f"The dearest is {worst}, at {high} {currency}.")
    levelised = {
        label: row["lcoh_per_mwh"] for label, row in ran.items() if row["lcoh_per_mwh"] and row["unmet_mwh"] < 1e-6
    }
    if levelised and len({row["scenario"] for row in ran.values()}) > 1:
        lowest = min(levelised, key=levelised.__getitem__)
        cost = number(levelised[lowest], 2)
        sentences.append(f"With investments, {lowest} meets the demand most cheaply, at {cost} {currency}/MWh.")
    return sentences
