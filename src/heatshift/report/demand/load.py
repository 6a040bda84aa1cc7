"""What the reports of a demand and of a building stock share: a load in words, rows and charts."""

import calendar
from typing import Any

import numpy as np
import pandas as pd

from heatshift.report.charts import (
    GREY,
    INK,
    Panel,
    Trace,
    bar_chart,
    colours,
    evenly,
    heat_map,
    line_chart,
    scatter_chart,
    time_chart,
)
from heatshift.report.figures import number
from heatshift.report.page import Chart, Headline, Section

Summary = dict[str, Any]
SEASONS = {"December to February": (12, 1, 2), "March to May": (3, 4, 5), "June to August": (6, 7, 8),
           "September to November": (9, 10, 11)}  # fmt: skip
LOAD_HEADER = ("", "MWh in the period", "Peak (MW)", "Full-load hours")


def load_row(name: str, load: Summary) -> list[str]:
    energy_mwh = load["heat_mwh" if "heat_mwh" in load else "demand_mwh"]
    return [name, number(energy_mwh), number(load["peak_mw"]), number(load["full_load_hours"], 0)]


def period_in_words(summary: Summary, what: str) -> str:
    period = summary["period"]
    return f"{what} from {period['start'][:10]} to {period['end'][:10]}, in steps of {period['step_minutes']} minutes"


def load_answer(heat_mwh: float, load: Summary) -> str:
    return (
        f"The heat demand is {number(heat_mwh)} MWh in the period, and peaks at {number(load['peak_mw'])} MW"
        f" on {load['peak_time'][:10]} at {load['peak_time'][11:16]}."
    )


def load_headlines(heat_mwh: float, load: Summary) -> list[Headline]:
    return [
        Headline("Heat demand", number(heat_mwh), "MWh"),
        Headline("Peak", number(load["peak_mw"]), "MW"),
        Headline("Full-load hours", number(load["full_load_hours"], 0), "h"),
    ]


def load_sections(load: pd.Series, parts: dict[str, pd.Series], air_c: pd.Series | None) -> list[Section]:
    layers = parts or {"Heat demand": load}
    colour = colours(layers)
    stack = [Trace(name, part, colour[name], "area") for name, part in layers.items()]
    air = [] if air_c is None else [Trace("Air", air_c, GREY)]
    months = load.index.tz_localize(None).to_period("M")
    monthly = {name: part.groupby(months).sum() * _step_hours(load) for name, part in layers.items()}
    bars = [Trace(name, totals, colour[name], "area") for name, totals in monthly.items()]
    peak_day = load[load.index.date == load.idxmax().date()]
    by_hour = load.groupby([load.index.month, load.index.hour]).mean().unstack()
    hour_map = heat_map(
        list(by_hour), [calendar.month_abbr[month] for month in by_hour.index], by_hour, "Hour", "", "MW"
    )
    return [
        Section("Load", [
            Chart(time_chart(load.index, [Panel("MW", stack, 260), Panel("°C", air, 110)]), "Through the period"),
            Chart(duration_curve({"Heat demand": load}, "MW"), "Duration curve", half=True),
            Chart(bar_chart(list(months.unique().strftime("%b %Y")), bars, "MWh"), "By month", half=True),
        ]),
        Section("Weather and time of day", [
            None if air_c is None else _against_temperature(load, air_c),
            Chart(hour_map, "Mean load by month and hour", half=air_c is not None),
            Chart(typical_days(load[load.index.day_of_week < 5], peak_day), "Typical weekdays", half=True),
            Chart(typical_days(load[load.index.day_of_week >= 5], peak_day), "Typical weekend days", half=True),
        ]),
    ]  # fmt: skip


def _step_hours(load: pd.Series) -> float:
    return pd.Timedelta(load.index.freq) / pd.Timedelta(hours=1)


def duration_curve(loads: dict[str, pd.Series], unit: str) -> dict[str, Any]:
    first, colour = next(iter(loads.values())), colours(loads)
    shown = np.union1d(evenly(len(first)), np.arange(min(len(first), 50)))  # the few highest hours in full
    traces = [Trace(name, np.sort(load.to_numpy())[::-1][shown], colour[name]) for name, load in loads.items()]
    return line_chart((shown + 1) * _step_hours(first), traces, "Hours at or above", unit)


def _against_temperature(load: pd.Series, air_c: pd.Series) -> Chart:
    dots = [Trace("Heat demand", load, x=air_c)]
    figure = scatter_chart(dots, "Air (°C)", "MW", shade=load.index.hour, shade_title="Hour")
    return Chart(figure, "Load against air temperature", half=True)


def typical_days(load: pd.Series, peak_day: pd.Series) -> dict[str, Any]:
    """The mean day of each season, beside the day of the peak."""
    days = {name: load[load.index.month.isin(months)] for name, months in SEASONS.items()} | {
        "Day of the peak": peak_day
    }
    colour, traces = colours(SEASONS), []
    for name, part in days.items():
        mean = part.groupby(part.index.hour + part.index.minute / 60).mean()
        if len(mean):
            traces.append(Trace(name, mean, colour.get(name, INK), "line" if name in SEASONS else "dash", mean.index))
    return line_chart(None, traces, "Hour of day", "MW")
