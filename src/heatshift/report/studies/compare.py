"""The report and the table of a comparison."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from heatshift.caveats import Caveat
from heatshift.report import charts
from heatshift.report.assumptions import assumption_tables, differences_table
from heatshift.report.charts import Panel, Trace
from heatshift.report.figures import number, percent
from heatshift.report.labels import capitalised, words
from heatshift.report.page import Chart, Points, Section, Table, page
from heatshift.report.run.view import NEGLIGIBLE
from heatshift.report.run.words import STRATEGIES
from heatshift.report.studies.changes import changes_table
from heatshift.scenario.io.saving import filled_in
from heatshift.scenario.root import Scenario

Rows = Mapping[str, Mapping[str, Any]]

_VALUED = (
    "The valued cost adds unmet demand at its penalty, and takes off what the stores hold at the end beyond what they "
    "began with."
)
_SAVING = "The saving is against the best operation of the same plant without stores."
_RESERVES = "The reserves' worth is against the same plant and strategy without them."
_MONEY = "It is money alone, so a run that leaves demand unmet saves what meeting it would have cost."
_PROJECT = "The levelised cost is over the whole project, and the other figures are of the period that begins it."
_LABEL_WIDTH = 22
_BESIDES_HEAT = ("cooling", "electricity")


def _ran(rows: Rows) -> Rows:
    return {label: row for label, row in rows.items() if not row["error"]}


def in_readers_words(by_label: Mapping[str, Any], rows: Rows) -> dict[str, Any]:
    """Under labels in which a strategy and its forecast are words, as "Rolling, day ahead"."""

    def said(label: str) -> str:
        strategy = rows[label]["strategy"]
        found = strategy in STRATEGIES and re.fullmatch(rf"(.*: )?({strategy}(?::\w+)?)", label)
        own = f"{found[1] or ''}{capitalised(', '.join(map(words, found[2].split(':'))))}" if found else label
        return label if own in rows else own

    return {said(label): value for label, value in by_label.items()}


def _any(rows: Rows, figure: str) -> bool:
    return any(row[figure] for row in rows.values())


def comparison_table(rows: Rows, currency: str) -> Table:
    ran = _ran(rows)
    heat = [row["delivered_mwh"] for row in ran.values()]
    valued = _is_valued(ran)
    saving, levelised = any(round(row["saving"] or 0) for row in ran.values()), _any(ran, "lcoh_per_mwh")
    lacking = [kind for kind in _BESIDES_HEAT if any(row[f"unmet_{kind}_mwh"] > NEGLIGIBLE for row in ran.values())]
    whole = partial(number, decimals=0)
    columns: list[tuple[str, str, Callable[[float], str], bool]] = [
        (f"Operating cost ({currency})", "operating_cost", whole, True),
        (f"Valued cost ({currency})", "valued_cost", whole, valued),
        (f"Saving ({currency})", "saving", whole, saving),
        ("Of the optimum's", "share_of_optimum", percent, saving),
        (f"Reserves' worth ({currency})", "reserve_value", whole, _any(ran, "reserve_value")),
        ("Of the optimum's worth", "share_of_reserve_value", percent, _any(ran, "share_of_reserve_value")),
        ("Starts", "starts", whole, True),
        ("Heat (MWh)", "delivered_mwh", number, max(heat) > 1.001 * min(heat)),
        ("Unmet (MWh)", "unmet_mwh", number, True),
        *((f"Unmet {kind} (MWh)", f"unmet_{kind}_mwh", number, True) for kind in lacking),
        ("CO2 (t)", "co2_t", number, _any(ran, "co2_t") and _several_scenarios(ran)),
        (f"Levelised ({currency}/MWh)", "lcoh_per_mwh", partial(number, decimals=2), levelised),
    ]
    columns = [column for column in columns if column[3]]
    body = [[label, *(write(row[key]) for _, key, write, _ in columns)] for label, row in ran.items()]
    rescued = max(row["unmet_without_stores_mwh"] or 0 for row in ran.values())
    uncredited = f"Without stores up to {number(rescued)} MWh more are unmet, for which the saving gives no credit."
    notes = (
        (_VALUED, valued),
        (_SAVING, saving),
        (_MONEY, saving and any(map(unmet_demand, ran.values()))),
        (_RESERVES, _any(ran, "reserve_value")),
        (uncredited, rescued > NEGLIGIBLE),
        (_PROJECT, levelised),
    )
    note = " ".join(note for note, shown in notes if shown)
    return Table(["Run", *(column[0] for column in columns)], body, note=note)


def _is_valued(rows: Rows) -> bool:
    return any(round(row["valued_cost"] - row["operating_cost"]) for row in rows.values())


def _several_scenarios(rows: Rows) -> bool:
    return len({row["scenario"] for row in rows.values()}) > 1


def comparison_charts(rows: Rows, currency: str, series: Mapping[str, pd.DataFrame]) -> dict[str, Chart]:
    ran, series = _ran(in_readers_words(rows, rows)), in_readers_words(series, rows)
    short = max(map(len, ran)) <= _LABEL_WIDTH

    def bars(figure: str, title: str, unit: str, scale: float = 1) -> Chart:
        trace = Trace(unit, [scale * (row[figure] or 0) for row in ran.values()], charts.PALETTE[0], "area")
        return Chart(charts.bar_chart(list(ran), [trace], unit, horizontal=True), title, half=short)

    found = {"cost": bars("valued_cost", "Valued cost" if _is_valued(ran) else "Operating cost", currency)}
    if all(row["lcoh_per_mwh"] is not None for row in ran.values()):
        found["levelised"] = bars("lcoh_per_mwh", "Levelised cost of heat", f"{currency}/MWh")
    if any(row["share_of_optimum"] is not None for row in ran.values()):
        found["share"] = bars("share_of_optimum", "Share of the optimum's saving", "%", 100)
    found["starts"] = bars("starts", "Starts of all units", "Starts")
    times, colours = next(iter(series.values())).index, charts.colours(series)
    stored = {
        label: table.filter(regex=r"\.level_mwh$").sum(axis=1)
        for label, table in series.items()
        if table.index.equals(times)
    }
    panels = [
        Panel("MWh", [Trace(label, level, colours[label], "mean")], 70)
        for label, level in stored.items()
        if level.any()
    ]
    if panels:
        note = "From the top, in the order of the legend. Runs that store nothing are left out."
        found["levels"] = Chart(charts.time_chart(times, panels), "Stored energy", note)
    return found


def comparison_report(
    summary: Mapping[str, Any],
    series: Mapping[str, pd.DataFrame],
    scenarios: Mapping[str, Scenario],
    caveats: Sequence[Caveat],
) -> str:
    (name, first), several = next(iter(scenarios.items())), len(scenarios) > 1
    rows, currency = in_readers_words(summary["runs"], summary["runs"]), summary["currency"]
    ran = _ran(rows)
    refused = [[label, row["error"]] for label, row in rows.items() if row["error"]]
    used = dict.fromkeys(row["strategy"] for row in ran.values())
    return page(
        summary["name"],
        subtitle=f"A comparison of {len(ran)} runs",
        answer=comparison_answer(rows, currency),
        alerts=shortfalls(rows),
        caveats=caveats,
        sections=[
            Section(
                "Side by side",
                [
                    comparison_table(rows, currency),
                    changes_table(rows, currency),
                    *comparison_charts(summary["runs"], currency, series).values(),
                ],
            ),
            Section("What differs", [differences_table(scenarios)] * several),
            Section(
                "The strategies",
                [Points([f"{capitalised(words(name))}: {STRATEGIES[name]}" for name in used if name in STRATEGIES])],
            ),
            Section("Left out", [Table(["Run", "Why"], refused, words=True)]),
        ],
        currency=currency,
        assumed=assumption_tables(first, f"{name}: " * several),
        inputs=summary["inputs"],
        assumptions="---\n".join(map(filled_in, scenarios.values())),
    )


def shortfalls(rows: Rows) -> list[str]:
    short = {label: unmet for label, row in _ran(rows).items() if (unmet := unmet_demand(row))}
    return [f"{label} leaves {unmet}, which its operating cost does not include." for label, unmet in short.items()]


def unmet_demand(row: Mapping[str, Any]) -> str:
    """The heat, cooling or electricity that a run lacks, or nothing."""
    if row["unmet_mwh"] > NEGLIGIBLE:
        return f"{number(row['unmet_mwh'])} MWh of heat unmet"
    if (row["unmet_mwh_per_year"] or 0) > NEGLIGIBLE:
        return f"heat unmet in later years: {number(row['unmet_mwh_per_year'])} MWh a year over the project"
    for kind in _BESIDES_HEAT:
        if (mwh := row[f"unmet_{kind}_mwh"]) > NEGLIGIBLE:
            return f"{number(mwh)} MWh of {kind} unmet"
    return ""


def comparison_answer(rows: Rows, currency: str) -> list[str]:
    """Only runs that meet their demand are ranked, since the penalty on unmet heat is no money."""
    ran = _ran(rows)
    met = {label: row for label, row in ran.items() if not unmet_demand(row)}
    if not met:
        return ["No run meets the demand."]
    sentences = ["Only the runs that meet the demand are ranked here."] if len(met) < len(ran) else []
    levelised = {label: row["lcoh_per_mwh"] for label, row in met.items() if row["lcoh_per_mwh"] is not None}
    if len(levelised) == len(met) and _several_scenarios(ran):
        lowest = min(levelised, key=lambda label: met[label]["ranked_cost_per_mwh"])
        cost = number(levelised[lowest], 2)
        sentences.append(f"With investments, {lowest} meets the demand most cheaply, at {cost} {currency}/MWh.")
    heat = [row["delivered_mwh"] for row in met.values()]
    if max(heat) > 1.001 * min(heat):
        return [*sentences, "The runs deliver different amounts of heat, so their operating costs are not ranked."]
    costs = {label: round(row["valued_cost"]) for label, row in met.items()}
    best, worst = (pick(costs, key=costs.__getitem__) for pick in (min, max))
    sentences.append(f"The cheapest to run is {best}, at {number(costs[best], 0)} {currency}.")
    if equal := [label for label, cost in costs.items() if cost == costs[best] and label != best]:
        sentences.append(f"It costs the same as {', '.join(equal)}.")
    if best != worst:
        sentences.append(f"The dearest is {worst}, at {number(costs[worst], 0)} {currency}.")
    return sentences
