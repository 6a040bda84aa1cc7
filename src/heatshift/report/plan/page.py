"""The daily plan and its bids, as charts, tables and a page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from heatshift.caveats import Caveat
from heatshift.inputs.meters import SITE
from heatshift.report import charts
from heatshift.report.charts import GREY, Panel, Trace
from heatshift.report.figures import number
from heatshift.report.page import Chart, Headline, Section, Table, page
from heatshift.report.run.charts import electricity, operation
from heatshift.report.run.view import Run
from heatshift.scenario.io.saving import filled_in

_EXPORT_TO_IMPORT = [[0, "#b35806"], [0.5, "#ffffff"], [1, "#2166ac"]]
_LEVELS = 61  # of the price, in the map of the bids


@dataclass(frozen=True, eq=False)
class PlannedDays:
    """A plan as its page reads it. `run` has its series, and of a run's summary what the charts of operation need."""

    run: Run
    summary: Mapping[str, Any]
    find_bids: Callable[[], pd.DataFrame]
    find_offers: Callable[[], pd.DataFrame]
    meters: Sequence[str]
    caveats: Sequence[Caveat]

    @cached_property
    def due(self) -> pd.DataFrame:
        """The steps until the next plan."""
        return self.run.series[self.run.times < pd.Timestamp(self.summary["next_state"]["time"])]

    def price(self, meter: str) -> pd.Series:
        return self.run.series[f"{meter}.price_per_mwh"]

    def curves(self, meter: str) -> dict[pd.Timestamp, pd.DataFrame]:
        bids = self.find_bids()
        return dict(iter(bids[bids["meter"] == meter].groupby("time")))


def plan_charts(days: PlannedDays) -> dict[str, Callable[[], Chart]]:
    """By name. Each is made only when it is asked for."""
    run = days.run
    found: dict[str, Callable[[], Chart]] = {"operation": partial(operation, run)}
    if run.flows("grid.import_mw") or run.flows("grid.export_mw") or run.batteries:
        found["electricity"] = partial(electricity, run)
    if _breaking_even(run):
        found["break_even"] = partial(break_even, days)
    return found | {f"bids.{meter}": partial(bid_map, days, meter) for meter in days.meters}


def plan_sections(days: PlannedDays) -> list[Section]:
    known = {name: make() for name, make in plan_charts(days).items()}
    bids = [block for meter in days.meters for block in (known[f"bids.{meter}"], bid_table(days, meter))]
    return [
        Section("The plan", [known["operation"], known.get("electricity"), schedule_table(days)]),
        Section("Reserves to offer", [offer_table(days, product) for product in days.run.scenario.reserves]),
        Section("Bids", bids),
        Section("Break-even prices", [known.get("break_even")]),
    ]


def plan_report(days: PlannedDays) -> str:
    summary = days.summary
    return page(
        summary["name"],
        subtitle=subtitle(summary),
        headlines=headlines(days),
        caveats=days.caveats,
        sections=plan_sections(days),
        inputs=summary["inputs"],
        assumptions=filled_in(days.run.scenario),
    )


def subtitle(summary: Mapping[str, Any]) -> str:
    start, end = (f"{pd.Timestamp(summary[side]):%a %d %b %Y, %H:%M}" for side in ("start", "end"))
    return f"The plan from {start} to {end}"


def headlines(days: PlannedDays) -> list[Headline]:
    summary, due = days.summary, days.due
    figures = [
        Headline("Running cost of the whole plan", number(summary["cost"]["running"], 0), summary["currency"]),
        Headline("Heat demand in that time", number(summary["demand_mwh"]), "MWh"),
    ]
    if days.run.scenario.reserves:
        income = number(summary["cost"]["reserve_revenue"], 0)
        figures.insert(1, Headline("Income from reserves, counted in it", income, summary["currency"]))
    for column, label in (("grid.import_mw", "Import"), ("grid.export_mw", "Export")):
        if days.run.flows(column):
            figures.append(Headline(f"{label} until the next plan", number(due[column].sum() * days.run.hours), "MWh"))
    return figures


def schedule_table(days: PlannedDays) -> Table:
    """With the units that run, and every store."""
    run, due = days.run, days.due
    columns = {"Price": due["grid.price_per_mwh"], "Import": due["grid.import_mw"] - due["grid.export_mw"]}
    shown = list(columns.items()) if days.meters else []
    for name in run.scenario.units:
        own = next(column for part in ("heat", "cooling", "electricity") if (column := f"{name}.{part}_mw") in run)
        shown += [(name, due[own])] * bool(due[own].max() > 0.005)
    shown += [(name, due[f"{name}.level_mwh"]) for name in run.scenario.stores]
    shown += [(name, due[f"{name}.held_mw"]) for name in run.scenario.reserves]
    shown += [("Unmet", due["unmet_mw"])] * bool(due["unmet_mw"].max() > 0.005)
    cells = [[number(value, _decimals(values)) for value in values] for _, values in shown]
    rows = [list(row) for row in zip(due.index.strftime("%a %H:%M"), *cells, strict=True)]
    in_mw = "import, each unit's output and each reserve" if run.scenario.reserves else "import and each unit's output"
    note = f"The price is in {run.currency}/MWh, {in_mw} in MW, and each store's level in MWh."
    return Table(["Time", *(name for name, _ in shown)], rows, "Until the next plan", note)


def _decimals(values: pd.Series) -> int:
    """Four digits in the largest."""
    return int(np.clip(3 - np.floor(np.log10(max(values.abs().max(), 1))), 0, 2))


def offer_table(days: PlannedDays, product: str) -> Table | None:
    offers = days.find_offers()
    rows = [
        [f"{time:%a %H:%M}", f"{end:%H:%M}", number(mw, 2), number(price if mw else None, 2)]
        for time, end, name, mw, price in offers.itertuples(index=False)
        if name == product
    ]
    note = f"Below the least price, in {days.run.currency} per MW and hour, the plant is better off without that offer."
    return Table(["From", "To", "Offer (MW)", "Least price"], rows, product, note) if rows else None


def _meter_name(meter: str) -> str:
    return "the site" if meter == SITE else meter


def bid_table(days: PlannedDays, meter: str) -> Table:
    rows = []
    for time, curve in days.curves(meter).items():
        price, volume, forecast = (
            curve["price_per_mwh"].to_numpy(),
            curve["import_mw"].to_numpy(),
            days.price(meter)[time],
        )
        at = min(int(price.searchsorted(forecast)), len(price) - 1)
        figures = [forecast, volume[at], price[at - 1] if at else None, price[at], volume[0], volume[-1]]
        rows.append([f"{time:%a %H:%M}", *(number(value, 2) for value in figures), str(len(price))])
    header = ["Time", "Forecast", "Import (MW)", "Holds from", "Holds up to", "Most (MW)", "Least (MW)", "Rows"]
    note = (
        f"The import at the forecast, and the prices in {days.run.currency}/MWh between which it stays the same. "
        "Export is negative. bids.csv has the whole curves."
    )
    return Table(header, rows, f"The bids of {_meter_name(meter)}", note)


def bid_map(days: PlannedDays, meter: str) -> Chart:
    """Each step's curve as a column of colours, over the prices at which most of them change."""
    curves = days.curves(meter)
    forecast = days.price(meter)[list(curves)]
    corners = np.concatenate([curve["price_per_mwh"].to_numpy()[:-1] for curve in curves.values()])
    prices = np.linspace(*_span(forecast.to_numpy(), corners), _LEVELS)
    volumes = [
        curve["import_mw"].to_numpy()[curve["price_per_mwh"].searchsorted(prices).clip(max=len(curve) - 1)]
        for curve in curves.values()
    ]
    labels = list(forecast.index.strftime("%a %H:%M" if forecast.index.tz_localize(None).is_unique else "%a %H:%M %z"))
    title = f"Price ({days.run.currency}/MWh)"
    figure = charts.heat_map(labels, list(prices), np.transpose(volumes), "", title, "Import (MW)")
    most = max(float(np.abs(volumes).max()), 1e-6)
    figure["data"][0] |= {"colorscale": _EXPORT_TO_IMPORT, "zmin": -most, "zmax": most}
    figure["data"][0]["hovertemplate"] = "%{x} at %{y:,.4~r}: %{z:,.4~r} MW<extra></extra>"
    line = {"color": charts.RED, "width": 2, "shape": "hvh"}
    figure["data"].append(
        {"type": "scatter", "mode": "lines", "name": "Forecast", "x": labels, "y": forecast.to_numpy(), "line": line}
    )
    figure["layout"] |= {"showlegend": True, "height": 380}
    figure["layout"]["xaxis"]["nticks"] = 9
    note = "Each step's bid answers its own price, with the other steps' prices as forecast. Export is negative."
    return Chart(figure, f"What {_meter_name(meter)} takes at each price", note)


def _span(forecast: np.ndarray, others: np.ndarray) -> tuple[float, float]:
    """Prices that take in the forecast and those `others` that are not far beyond it."""
    reach = 3 * (np.abs(forecast).max() or 1.0)
    shown = np.append(forecast, others[np.abs(others) <= reach])
    margin = 0.1 * (np.ptp(shown) or reach)
    return shown.min() - margin, shown.max() + margin


def _breaking_even(run: Run) -> list[str]:
    return [name for name in run.scenario.units if run.flows(f"{name}.break_even_mw")]


def break_even(days: PlannedDays) -> Chart:
    run, names = days.run, _breaking_even(days.run)
    prices = [run.trace(name, "break_even_price_per_mwh") for name in names]
    low, high = _span(run["grid.price_per_mwh"], np.concatenate([trace.values for trace in prices]))
    panels = [
        Panel(f"{run.currency}/MWh", [Trace("Forecast", run["grid.price_per_mwh"], GREY, "fill"), *prices], 240),
        Panel("Holds for (MW)", [run.trace(name, "break_even_mw") for name in names], 110),
    ]
    figure = charts.time_chart(run.times, panels)
    figure["layout"]["yaxis"]["range"] = [low, high]
    note = "A unit that draws power pays below its price, and one that makes power above it. Starts are not counted."
    return Chart(figure, "The price at which each unit begins to pay", note)
