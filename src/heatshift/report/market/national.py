"""The market report's part on heat networks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from heatshift.report.charts import PALETTE, Figure, Trace, evenly, line_chart
from heatshift.report.figures import NOTHING, number, percent
from heatshift.report.page import Chart, Section, Table

_WAYS = {"substitution": "Following prices", "central_dispatch": "Central dispatch"}


def duration_chart(curves: Mapping[str, pd.Series], unit: str) -> Figure:
    """Each series from its highest value to its lowest."""
    steps = len(next(iter(curves.values())))
    shown = evenly(steps, 1200)
    traces = [
        Trace(name, np.sort(values)[::-1][shown], PALETTE[at]) for at, (name, values) in enumerate(curves.items())
    ]
    return line_chart(100 * (shown + 0.5) / steps, traces, "% of hours", unit)


def national_answer(summary: dict[str, Any]) -> list[str]:
    if (study := summary.get("heat_networks")) is None:
        return []
    following, central, money = (
        study["substitution"]["change"],
        study["central_dispatch"]["change"],
        summary["currency"],
    )
    sentences = [
        f"With {100 * study['share']:.3g} % of the heat on networks that follow prices, electricity for heat "
        f"changes by {_change(following['heating_electricity_mwh'])} and its peak by "
        f"{_change(following['heating_peak_mw'])}."
    ]
    if central["deficit_mwh"] is not None:
        sentences.append(f"Dispatched centrally, they change the deficit by {_change(central['deficit_mwh'])}.")
    if displaced := study["displaced_storage"]:
        verb = "displace" if displaced["capacity_mwh"] >= 0 else "need another"
        sentences.append(
            f"They {verb} {number(abs(displaced['capacity_mwh']))} MWh of grid storage, worth "
            f"{number(abs(displaced['value']) / 1e6)} million {money}, "
            f"and cost {number(study['investment']['total'] / 1e6)} million to build."
        )
    return sentences


def national_section(summary: dict[str, Any], series: pd.DataFrame) -> Section | None:
    if (study := summary.get("heat_networks")) is None:
        return None
    left = {"Consumer heat pumps": series["curtailed_mw"] - series["dispatchable_mw"]}
    left |= {label: series[f"{way}.curtailed_mw"] - series[f"{way}.dispatchable_mw"] for way, label in _WAYS.items()}
    return Section(
        "Heat networks",
        [
            "Networks that follow prices take those of the system without them as given, so many networks together can "
            "make new peaks. Under central dispatch, their stores take only electricity that would be curtailed.",
            _comparison(study, summary["currency"]),
            _by_share(study, "Electricity for heat", {"heating_electricity_mwh": "energy", "heating_peak_mw": "peak"}),
            _by_share(
                study, "Deficit and cost of electricity for heat", {"deficit_mwh": "deficit", "heating_cost": "cost"}
            ),
            Chart(duration_chart(left, "MW"), "Surplus and deficit after storage", half=True),
            _investment(study, summary["currency"]),
        ],
    )


def _change(share: float | None) -> str:
    return NOTHING if share is None else f"{round(100 * share, 1) + 0.0:+,.1f} %"


def _comparison(study: dict[str, Any], money: str) -> Table:
    lines = {
        "heating_electricity_mwh": ("Electricity for heat, GWh a year", 1e-3),
        "heating_peak_mw": ("Its peak, MW", 1),
        "demand_peak_mw": ("Peak of all demand, MW", 1),
        "deficit_mwh": ("Deficit, GWh a year", 1e-3),
        "deficit_peak_mw": ("Largest deficit, MW", 1),
        "curtailed_mwh": ("Curtailed, GWh a year", 1e-3),
        "mean_price_per_mwh": (f"Mean price, {money}/MWh", 1),
        "max_price_per_mwh": (f"Highest price, {money}/MWh", 1),
        "heating_cost": (f"Electricity for heat, million {money} a year", 1e-6),
        "heating_cost_per_mwh": (f"The same, {money} per MWh of heat", 1),
    }
    rows = []
    for name, (label, scale) in lines.items():
        cells = [f"{number(study[way][name] * scale)} ({_change(study[way]['change'][name])})" for way in _WAYS]
        rows.append([label, number(study["reference"][name] * scale), *cells])
    rows.append(
        [
            "The networks alone",
            NOTHING,
            *(number(study[way]["network_cost_per_mwh"]) for way in _WAYS),
        ]
    )
    note = "Electricity is counted and priced at the power station, with the grid's losses and without fees."
    return Table(
        ["", "Consumer heat pumps", *_WAYS.values()], rows, f"With {percent(study['share'])} on networks", note
    )


def _by_share(study: dict[str, Any], title: str, figures: Mapping[str, str]) -> Chart:
    points = study["by_share"]
    traces = [
        Trace(
            f"{label}: {word}",
            100 * np.array([point[way]["change"][name] for point in points], dtype=float),
            PALETTE[1 + at],
            "dash" if second else "line",
        )
        for at, (way, label) in enumerate(_WAYS.items())
        for second, (name, word) in enumerate(figures.items())
    ]
    return Chart(
        line_chart([100 * point["share"] for point in points], traces, "% of heat on networks", "% change"),
        title,
        half=True,
    )


def _investment(study: dict[str, Any], money: str) -> Table:
    def row(label: str, size: str, cost: float) -> list[str]:
        return [label, size, number(cost / 1e6)]

    investment, displaced = study["investment"], study["displaced_storage"]
    rows = [
        row("Networks", f"{number(study['heat_mwh'] / 1000)} GWh a year", investment["network"]),
        row("Heat pumps", f"{number(study['heat_pump_mw'])} MW", investment["heat_pump"]),
        row("Heat stores", f"{number(study['store_mwh'])} MWh", investment["store"]),
    ]
    note = "The consumer heat pumps that are no longer needed are not credited."
    if displaced:
        rows.append(row("Grid storage displaced", f"{number(displaced['capacity_mwh'])} MWh", -displaced["value"]))
        note += (
            f" In {displaced['design_year']}, {number(displaced['heat_store_per_mwh'])} MWh of usable heat store "
            "stand for one of grid storage. Without heat stores, the networks would displace "
            f"{number(displaced['without_heat_stores_mwh'])} MWh."
        )
    rows.append(row("Net", "", displaced["net_investment"] if displaced else investment["total"]))
    return Table(["", "Size", f"Million {money}"], rows, "Investment", note, total=True, half=True)
