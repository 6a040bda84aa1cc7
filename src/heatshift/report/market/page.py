"""The market report: what generates, what sets the price, and how the price is spread."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from heatshift.caveats import Caveat
from heatshift.report.charts import ALARM, GREY, INK, PALETTE, Panel, Trace, bar_chart, colours, time_chart
from heatshift.report.figures import number, percent
from heatshift.report.market.national import duration_chart, national_answer, national_section
from heatshift.report.page import Chart, Headline, Section, Table, page
from heatshift.report.run.words import span

Summary = dict[str, Any]

_TYPES = {
    "surplus": "Surplus",
    "charge": "Charge",
    "discharge_full": "Discharge, full cycle",
    "discharge_part": "Discharge, part cycle",
    "dispatch_off_peak": "Dispatch, off-peak",
    "dispatch_peak": "Dispatch, peak",
}
_STORAGE, _CURTAILED = "#882255", "#c9d1d9"


def market_page(summary: Summary, series: pd.DataFrame, assumptions: str = "", caveats: Sequence[Caveat] = ()) -> str:
    money, period, dispatchable = summary["currency"], summary["period"], summary["dispatchable"]
    surplus = summary["hour_types"]["surplus"]["hours"] / _hours(summary)
    return page(
        summary["name"],
        subtitle=". ".join(filter(None, [f"Power system, {span(period)}", summary["source"]])),
        answer=market_answer(summary),
        headlines=[
            Headline("Mean price", number(summary["price"]["mean_per_mwh"]), f"{money}/MWh"),
            Headline("Surplus hours", percent(surplus, 0)),
            Headline("Demand dispatched", percent(dispatchable["share"])),
            Headline("Dispatchable peak", number(dispatchable["peak_mw"]), "MW"),
            Headline("CO₂", number(_co2_kg_mwh(summary)), "kg/MWh"),
        ],
        sections=[
            _prices(summary, series),
            _generation(summary, series),
            national_section(summary, series),
            _years(summary),
            _costs(summary),
        ],
        caveats=caveats,
        inputs=summary["inputs"],
        assumptions=assumptions,
    )


def market_answer(summary: Summary) -> list[str]:
    price, unit, dispatchable = summary["price"], f"{summary['currency']}/MWh", summary["dispatchable"]
    sentences = [
        f"Electricity costs {number(price['mean_per_mwh'])} {unit} on average, "
        f"from {number(price['min_per_mwh'])} to {number(price['max_per_mwh'])}.",
        f"Dispatchable plant meets {percent(dispatchable['share'])} of demand, "
        f"with up to {number(dispatchable['peak_mw'])} MW.",
    ]
    if price["consumer_mean_per_mwh"] is not None:
        sentences.insert(
            1, f"With losses and fees, a large consumer pays {number(price['consumer_mean_per_mwh'])} {unit}."
        )
    if summary["multiplier"] != 1:
        sentences.append(f"The renewables and the storage are {summary['multiplier']:.4g} times their stated size.")
    return sentences + national_answer(summary)


def type_table(summary: Summary) -> Table:
    hours = _hours(summary)
    rows = [
        [_TYPES[name], number(kind["hours"], 0), percent(kind["hours"] / hours), number(kind["mean_price_per_mwh"], 1)]
        for name, kind in summary["hour_types"].items()
    ]
    rows.append(["All", number(hours, 0), percent(1), number(summary["price"]["mean_per_mwh"], 1)])
    header = ["Hour type", "Hours", "Share", f"Mean {summary['currency']}/MWh"]
    return Table(header, rows, "Hours and mean cost by type", total=True, half=True)


def _hours(summary: Summary) -> float:
    return summary["period"]["steps"] * summary["period"]["step_minutes"] / 60


def _co2_kg_mwh(figures: Summary) -> float | None:
    demand = figures["demand"]["energy_mwh"]
    return 1000 * figures["co2_t"] / demand if demand else None


def _generation(summary: Summary, series: pd.DataFrame) -> Section:
    shades = colours(summary["renewables"])
    stack = [
        Trace("Baseload", series["baseload_mw"], GREY, "area"),
        *(
            Trace(name, series[f"renewables.{name}.available_mw"], shades[name], "area")
            for name in summary["renewables"]
        ),
        Trace("Discharge", series["discharge_mw"], _STORAGE, "area"),
        Trace("Dispatchable", series["dispatchable_mw"], ALARM, "area"),
        Trace("Charge", -series["charge_mw"], PALETTE[3], "below"),
        Trace("Curtailed", -series["curtailed_mw"], _CURTAILED, "below"),
    ]
    demand = Trace("Demand", series["demand_mw"], INK)
    panels = [
        Panel("MW", [*stack, demand], 300),
        Panel("Stored MWh", [Trace("Storage level", series["level_mwh"], _STORAGE, "fill")], 120),
        Panel(f"{summary['currency']}/MWh", [Trace("Price", series["price_per_mwh"], PALETTE[7])], 120),
        Panel("CO₂ kg/MWh", [Trace("CO₂", series["co2_kg_mwh"], ALARM)] if summary["co2_t"] else [], 100),
    ]
    per_year = summary["period"]["step_minutes"] / 60 / 1000 / summary["period"]["years"]
    sizes = [fleet["capacity_mw"] for fleet in summary["renewables"].values()]
    peaks = [
        series["baseload_mw"].max(),
        *sizes,
        *(np.abs(np.asarray(trace.values)).max() for trace in [*stack[-4:], demand]),
    ]
    rows = [
        [trace.name, number(peak, 0), number(np.sum(trace.values) * per_year, 0)]
        for trace, peak in zip([*stack, demand], peaks, strict=True)
    ]
    note = (
        "Renewables are shown before curtailment, with their installed capacity; the others with their highest power."
    )
    return Section(
        "Generation",
        [
            Chart(
                time_chart(pd.DatetimeIndex(series.index), panels),
                "Generation stack, storage level, price and CO₂",
            ),
            Table(["", "MW", "GWh a year"], rows, "Energy balance", note, total=True),
        ],
    )


def _prices(summary: Summary, series: pd.DataFrame) -> Section:
    unit, kinds = f"{summary['currency']}/MWh", summary["hour_types"]
    means = [np.nan if kind["mean_price_per_mwh"] is None else kind["mean_price_per_mwh"] for kind in kinds.values()]
    bars = bar_chart([_TYPES[name] for name in kinds], [Trace("Mean cost", means, PALETTE[0])], unit, horizontal=True)
    prices = {"Generation": series["price_per_mwh"]}
    if "consumer_price_per_mwh" in series:
        prices["Consumer"] = series["consumer_price_per_mwh"]
    residual = {
        "Before storage": series["baseload_mw"] + series["renewable_mw"] - series["demand_mw"],
        "After storage": series["curtailed_mw"] - series["dispatchable_mw"],
    }
    return Section(
        "Prices",
        [
            type_table(summary),
            Chart(bars, "Mean cost by hour type", half=True),
            Chart(duration_chart(prices, unit), "Price duration curve", half=True),
            Chart(
                duration_chart(residual, "MW"),
                "Residual duration curve",
                "Baseload and renewables less demand.",
                half=True,
            ),
        ],
    )


def _years(summary: Summary) -> Section:
    years, money = summary["years"], summary["currency"]
    rows = [
        [
            label,
            number(year["demand"]["energy_mwh"] / 1000, 0),
            number(year["price"]["mean_per_mwh"], 1),
            number(year["price"]["max_per_mwh"], 0),
            number(year["hour_types"]["surplus"]["hours"], 0),
            percent(year["dispatchable"]["share"]),
            number(year["storage"]["cycles"], 0),
            number(_co2_kg_mwh(year)),
        ]
        for label, year in years.items()
    ]
    header = ["Year", "Demand GWh", f"Mean {money}/MWh", f"Highest {money}/MWh", "Surplus hours", "Dispatched"]
    return Section("Weather years", [Table([*header, "Storage cycles", "CO₂ kg/MWh"], rows if len(rows) > 1 else [])])


def _costs(summary: Summary) -> Section:
    owners = {"incremental": summary["incremental"], "storage": "Storage", "dispatchable": "Dispatchable"}
    accounts = [year["recovery"] for year in summary["years"].values()]
    per_year = 1e-6 / summary["period"]["years"]
    rows = [
        [label, *(number(per_year * sum(each[owner][part] for each in accounts)) for part in ("fixed_cost", "margin"))]
        for owner, label in owners.items()
    ]
    note = (
        "The margin is what it earns at these prices, less its variable cost. The storage's differs from its fixed "
        "cost because it also trades in surplus and dispatch hours, unless pricing.discharge is break_even."
    )
    costs = summary["costs"] | summary.get("heat_networks", {}).get("costs", {})
    return Section(
        "Costs",
        [
            Table([f"Million {summary['currency']} a year", "Fixed cost", "Margin"], rows, "Cost recovery", note),
            Table(["Key", "Value"], [[key, f"{value:,.10g}"] for key, value in costs.items()], "Costs used"),
        ],
    )
