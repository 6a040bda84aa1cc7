"""A run's answer in sentences and headline figures, from its summary alone."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from heatshift.report.page import Headline, number, percent
from heatshift.report.view import NEGLIGIBLE

Summary = Mapping[str, Any]

_STRATEGIES = {
    "optimal": "The plant is run with perfect foresight, which no real controller has.",
    "rolling": "The plant is run by plans that look a limited time ahead.",
    "merit_order": "The cheapest units follow the load.",
    "fixed_order": "The units run in a fixed order, under a thermostat.",
}


def subtitle(summary: Summary) -> str:
    period, control = summary["period"], summary["control"]
    start, end = (dt.datetime.fromisoformat(period[edge]) for edge in ("start", "end"))
    whole_days = start.time() == end.time() == dt.time()
    span = (
        f"{_day(start)} to {_day(end - dt.timedelta(days=1))}"
        if whole_days
        else f"{_instant(start)} to {_instant(end)}"
    )
    solver = f", solver {control['solver']}" if control["solver"] else ""
    return (
        f"{span}, {period['steps']:,} steps of {period['step_minutes']} minutes; strategy {control['strategy']}{solver}"
    )


def _day(time: dt.datetime) -> str:
    return f"{time.day} {time:%b %Y}"


def _instant(time: dt.datetime) -> str:
    return f"{_day(time)} {time:%H:%M}"


def alerts(summary: Summary) -> list[str]:
    """What the plant fails to deliver."""
    heat, power, found = summary["heat"], summary["electricity"]["unmet_mwh"], []
    if heat["unmet_first"]:
        first = _instant(dt.datetime.fromisoformat(heat["unmet_first"]))
        found.append(
            f"The plant does not meet the demand: {number(heat['unmet_mwh'])} MWh of heat are missing, over "
            f"{heat['unmet_hours']:,g} h. The first shortfall is on {first}, and the largest is "
            f"{number(heat['unmet_peak_mw'])} MW. No cost below includes this heat."
        )
    if power > NEGLIGIBLE:
        found.append(f"{number(power)} MWh of the electricity demand are not met.")
    return found


def answer(summary: Summary, savings: Mapping[str, Mapping[str, Any]] | None = None) -> list[str]:
    currency, heat, cost = summary["currency"], summary["heat"], summary["cost"]["operating"]
    each = f", or {number(cost / heat['delivered_mwh'], 2)} {currency}/MWh" if heat["delivered_mwh"] > 0 else ""
    sentences = [
        f"Delivering {number(heat['delivered_mwh'])} MWh of heat costs {number(cost, 0)} {currency} to operate{each}."
    ]
    if (levelised := _levelised(summary)) is not None:
        years = "{years} years from {start_year}".format_map(summary["economics"])
        sentences.append(
            f"With investments and upkeep, the heat costs {number(levelised, 2)} {currency}/MWh over {years}."
        )
    makers = sorted(summary["units"].items(), key=lambda unit: -unit[1]["heat_share"])
    if shares := [
        f"{percent(unit['heat_share'], 0)} from {name}" for name, unit in makers if unit["heat_share"] >= 0.005
    ]:
        sentences.append(f"The heat comes {_listed(shares)}.")
    sentences += [_saving(f"the store ({name})", change, currency) for name, change in (savings or {}).items()]
    if summary["stores"] and (how := _STRATEGIES.get(summary["control"]["strategy"])):
        sentences.append(how)
    return sentences


def _saving(store: str, change: Mapping[str, Any], currency: str) -> str:
    cost, unmet = change["operating_cost"]["change"], change["unmet_mwh"]["change"]
    if unmet < -1e-3:  # the costs would be those of different amounts of heat
        return f"Without {store}, {number(-unmet)} MWh more heat would go undelivered."
    if round(cost) == 0:
        return f"The operating cost would be the same without {store}."
    return f"Without {store}, operation would cost {number(abs(cost), 0)} {currency} {'more' if cost < 0 else 'less'}."


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _levelised(summary: Summary) -> float | None:
    return (summary.get("economics") or {}).get("lcoh_per_mwh")


def headlines(summary: Summary) -> list[Headline]:
    currency, heat = summary["currency"], summary["heat"]
    pumps = [unit for unit in summary["units"].values() if unit["type"] == "heat_pump"]
    pumped, drawn = (sum(unit[figure] for unit in pumps) for figure in ("heat_mwh", "electricity_mwh"))
    figures = [
        ("Levelised cost", _levelised(summary), 2, f"{currency}/MWh of heat"),
        ("Operating cost", summary["cost"]["operating"], 0, currency),
        ("Heat delivered", heat["delivered_mwh"], None, "MWh"),
        ("Peak load", heat["peak_mw"], None, "MW"),
        ("Seasonal COP", pumped / drawn if drawn else None, 2, "heat over electricity"),
        ("CO2", summary["co2_t"] or None, None, "tonnes"),
    ]
    return [
        Headline(label, number(value, decimals), unit) for label, value, decimals, unit in figures if value is not None
    ]
