"""A run's answer in sentences and headline figures, from its summary alone."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from heatshift.report.figures import listed, money, number, per_mwh, percent, rough
from heatshift.report.page import Headline
from heatshift.report.run.money import project_span
from heatshift.report.run.view import NEGLIGIBLE

Summary = Mapping[str, Any]

STRATEGIES = {
    "optimal": "The plant is run with perfect foresight, which no real controller has.",
    "rolling": "The plant is run by plans that look a limited time ahead.",
    "controller": "The plant is run by your own controller.",
    "merit_order": "The cheapest units follow the load.",
    "fixed_order": "The units run in a fixed order, under a thermostat.",
    "surplus_hours": "The store is charged while there is surplus electricity.",
    "trigger_price": "The store is charged while electricity costs less than a set price.",
    "three_mode": "The store is charged, left or discharged in the best sequence, with perfect foresight.",
    "three_mode_rolling": "The store is charged, left or discharged by plans that look some days ahead.",
    "priority": "The cheapest heat of the whole period is made first, with perfect foresight.",
    "collocation": "Temperatures and flows are optimised with perfect foresight, which no real controller has.",
}
_UNMET = {"heat": "unmet_mwh", "cooling": "unmet_cooling_mwh", "electricity": "unmet_electricity_mwh"}


def subtitle(summary: Summary) -> str:
    period, control = summary["period"], summary["control"]
    year = summary["period"].get("year") or summary.get("economics", {}).get("start_year")
    stands = f", standing for {year}" if _first_year(summary) and not _begins_in(period, year) else ""
    steps = f"{period['steps']:,} steps of {period['step_minutes']} minutes"
    solver = f", solver {control['solver']}" if control["solver"] else ""
    return f"{span(period)}{stands}, {steps}; strategy {control['strategy']}{solver}"


def span(period: Mapping[str, Any]) -> str:
    start, end = (dt.datetime.fromisoformat(period[edge]) for edge in ("start", "end"))
    if start.time() == end.time() == dt.time():
        return f"{_day(start)} to {_day(end - dt.timedelta(days=1))}"
    return f"{_instant(start)} to {_instant(end)}"


def _begins_in(period: Mapping[str, Any], year: int) -> bool:
    return (dt.datetime.fromisoformat(period["start"]) + dt.timedelta(days=1)).year == year


def _first_year(summary: Summary) -> int | None:
    """The year that the operation's figures are for, where the project's other years differ from it."""
    economics = summary.get("economics", {})
    if "year" in summary["period"]:
        return summary["period"]["year"]
    return economics["start_year"] if economics.get("years_differ") and summary["period"]["years"] < 1.5 else None


def which_year(summary: Summary) -> str | None:
    if year := summary["period"].get("year"):
        return f"The figures of operation are those of {year}."
    if year := _first_year(summary):
        return f"The project's years differ. The figures of operation are those of its first, {year}."
    return None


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
    if (cooling := summary.get("cooling", {})).get("unmet_first"):
        found.append(f"{number(cooling['unmet_mwh'])} MWh of cooling are missing, over {cooling['unmet_hours']:,g} h.")
    economics = summary.get("economics", {})
    if economics.get("years_differ") and (unmet := economics["unmet_mwh_per_year"] * economics["years"]) > NEGLIGIBLE:
        found.append(
            f"Over the project's {economics['years']} years, the plant leaves {number(unmet)} MWh of heat unmet. The "
            "levelised cost and the cash flow leave this heat out."
        )
    if power > NEGLIGIBLE:
        found.append(f"{number(power)} MWh of the electricity demand are not met.")
    return found


def answer(
    summary: Summary, savings: Mapping[str, Mapping[str, Any]] | None = None, *, with_strategy: bool = True
) -> list[str]:
    currency, heat, cost = summary["currency"], summary["heat"], summary["cost"]["operating"]
    each = f", or {per_mwh(cost / heat['delivered_mwh'])} {currency}/MWh" if heat["delivered_mwh"] > 0 else ""
    opening = f"In the first year, {year}, delivering" if (year := _first_year(summary)) else "Delivering"
    opening = f"In {year}, delivering" if "year" in summary["period"] else opening
    sentences = [
        *project_answer(summary),
        f"{opening} {rough(heat['delivered_mwh'])} MWh of heat costs {money(cost, currency)} to operate{each}.",
    ]
    if summary.get("reserves"):
        sentences.append(f"That is after {money(summary['cost']['reserve_revenue'], currency)} earned on reserves.")
    if "cooling" in summary:
        sentences.append(f"That cost includes delivering {number(summary['cooling']['delivered_mwh'])} MWh of cooling.")
    if summary["electricity"].get("demand_mwh", 0) > summary["electricity"].get("pumping_mwh", 0) + 1e-6:
        sentences.append("These are the costs of the whole site, with its other demand for electricity.")
    makers = sorted(summary["units"].items(), key=lambda unit: -unit[1]["heat_share"])
    if shares := [
        f"{percent(unit['heat_share'], 0)} from {name}" for name, unit in makers if unit["heat_share"] >= 0.005
    ]:
        sentences.append(f"The heat comes {listed(shares)}.")
    for name, change in (savings or {}).items():
        pumped = " and the heat pump that draws on it" * bool(summary["stores"][name].get("source_mwh"))
        sentences.append(_saving(f"the store ({name}){pumped}", change, currency))
    return sentences + strategy_in_words(summary) * with_strategy


def strategy_in_words(summary: Summary) -> list[str]:
    """Only where there is a store, with which it matters."""
    how = STRATEGIES.get(summary["control"]["strategy"])
    return [how] if how and summary["stores"] else []


def project_answer(summary: Summary) -> list[str]:
    """What the heat costs over the project, and whether the project pays."""
    if (levelised := _levelised(summary)) is None:
        return []
    economics, currency = summary["economics"], summary["currency"]
    years = project_span(economics["years"], economics["start_year"])
    if summary["period"]["years"] < 0.99:
        years += ", if they were all like this part of a year"
    sentences = [f"With investments and upkeep, the heat costs {per_mwh(levelised)} {currency}/MWh over {years}."]
    if (unaided := per_mwh(economics["lcoh_without_support_per_mwh"])) != per_mwh(levelised):
        sentences.append(f"Without grants and support it would cost {unaided}.")
    if economics["parts"].get("cooling"):
        sentences.append("That is after what the cooling earns.")
    elif "cooling" in summary:
        sentences.append("That includes the cost of the cooling, for which no income is counted.")
    if earned := economics["parts"].get("reserve_revenue"):
        sentences.append(f"The income from reserves takes {per_mwh(-earned)} {currency}/MWh off it.")
    if own := economics.get("cost_of", {}).get("lcoh_per_mwh"):
        sentences.append(f"For {economics['cost_of']['name']} alone it is {per_mwh(own)} for each MWh that is made.")
    for figures in (economics[against] for against in ("tariff", "reference") if against in economics):
        payback = figures["payback_years"]
        pays = "does not pay back" if payback is None else f"pays back in {number(payback, 1)} years"
        sentences.append(
            f"Against {figures.get('name', 'the heat tariff')}, the project has a net present value of "
            f"{money(figures['npv'], currency)}{'' if payback == 0 else f' and {pays}'}."
        )
    return [*sentences, *financing(economics, currency)]


def financing(economics: Summary, currency: str) -> list[str]:
    """Whether a grant is lacking, and whether the loans can be served."""
    if (finance := economics.get("finance")) is None:
        return []
    gap, cover = finance["funding_gap"], finance["least_debt_cover"]
    lacks = f"needs a further grant of {money(gap, currency)} at the start" if gap else "needs no further grant"
    sentences = [f"At the heat tariff, it {lacks}."]
    if cover is not None:
        can = "can be served in every year" if cover >= 1 else "cannot be served from the operation in every year"
        loss = ", since the sales do not even cover the running costs" * (cover < 0)
        sentences.append(
            f"The loans {can}: the debt cover is least in {finance['least_debt_cover_year']}, at {cover:.2f}{loss}."
        )
    return sentences


def _saving(store: str, change: Mapping[str, Any], currency: str) -> str:
    cost = change["operating_cost"]["change"]
    for kind, figure in _UNMET.items():
        if (unmet := change[figure]["change"]) < -1e-3:  # the costs would be those of different amounts
            return f"Without {store}, {number(-unmet)} MWh more {kind} would go undelivered."
    if round(cost) == 0:
        return f"The operating cost would be the same without {store}."
    return f"Without {store}, operation would cost {money(abs(cost), currency)} {'more' if cost < 0 else 'less'}."


def _levelised(summary: Summary) -> float | None:
    return (summary.get("economics") or {}).get("lcoh_per_mwh")


def headlines(summary: Summary) -> list[Headline]:
    currency, heat = summary["currency"], summary["heat"]
    when = f" in {year}" if (year := _first_year(summary)) else ""
    pumps = [unit for unit in summary["units"].values() if unit["type"] == "heat_pump"]
    pumped, drawn = (sum(unit[figure] for unit in pumps) for figure in ("heat_mwh", "electricity_mwh"))
    figures = [
        ("Levelised cost", _levelised(summary), 2, f"{currency}/MWh of heat"),
        ("Operating cost", summary["cost"]["operating"], 0, currency + when),
        ("Heat delivered", heat["delivered_mwh"], None, f"MWh{when}"),
        ("Peak load", heat["peak_mw"], None, f"MW{when}"),
        ("Seasonal COP", pumped / drawn if drawn else None, 2, "heat over electricity"),
        ("CO2", summary["co2_t"] or None, None, f"tonnes{when}"),
    ]
    return [
        Headline(label, number(value, decimals), unit) for label, value, decimals, unit in figures if value is not None
    ]
