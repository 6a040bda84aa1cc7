"""A report's section on money: the cost split and the cash flow."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from heatshift.finance.appraisal import Appraisal
from heatshift.finance.statements import CAPITAL
from heatshift.report.charts import INK, PALETTE, Trace, bar_chart, colours, year_chart
from heatshift.report.figures import number, per_mwh, percent, rough, table_scale
from heatshift.report.page import Block, Chart, Section, Table

METHODS = {"annuity": "annuities", "cash_flow": "discounted cash flow"}
LABELS = {
    "heat_mwh": "Heat delivered (MWh)",
    "unmet_mwh": "Unmet heat (MWh)",
    "co2_t": "CO2 (t)",
    "co2_avoided_t": "CO2 avoided (t)",
    "capital": "Investments",
    "export_revenue": "Electricity sold",
    "heat": "Bought heat",
    "variable": "Variable upkeep",
    "upkeep": "Fixed upkeep",
    "standing": "Standing charges",
    "support": "Operating support",
    "reserve_revenue": "Reserves sold",
    "cooling": "Cooling sold",
    "stored_heat": "Stored heat not put back",
    "against_tariff": "Net with heat sales",
    "against_reference": "Gain on the reference",
    "total_discounted_to_date": "Total, discounted to date",
    "against_tariff_discounted_to_date": "Net with heat sales, discounted to date",
    "against_reference_discounted_to_date": "Gain on the reference, discounted to date",
    "investment_total": "Investment before grants ({})",
    "lcoh_per_mwh": "Levelised cost of heat ({}/MWh)",
    "lcoh_without_support_per_mwh": "Levelised cost without grants and support ({}/MWh)",
    "lcoh_annuity_per_mwh": "Levelised cost by annuities ({}/MWh)",
    "lcoh_cash_flow_per_mwh": "Levelised cost by discounted cash flow ({}/MWh)",
    "co2_kg_mwh": "CO2 (kg/MWh delivered)",
    "npv": "Net present value ({})",
    "irr": "Internal rate of return",
    "payback_years": "Payback (years)",
    "discounted_payback_years": "Discounted payback (years)",
    "cost_per_t_co2_avoided": "Cost of CO2 avoided ({}/t)",
    "social_npv": "Net present value with the CO2 avoided ({})",
    "co2_avoided_value": "Value of the CO2 avoided",
    "funding_gap": "Funding gap ({})",
    "equity_npv": "The owner's net present value ({})",
    "equity_irr": "The owner's rate of return",
    "least_debt_cover_year": "Year of the least debt cover",
    "income": "Other income",
    "disposal": "Gain on the plant's sale",
    "purchases": "Purchases after grants",
    "equity_flow": "To the owner",
    "loss_carried": "Loss carried forward",
    "paid_in": "Paid in by the owner",
    "imbalance": "Assets less debt and equity",
}
RETURNS = (
    "npv",
    "irr",
    "payback_years",
    "discounted_payback_years",
    "co2_avoided_t",
    "cost_per_t_co2_avoided",
    "social_npv",
    "funding_gap",
)
FINANCE = ("funding_gap", "equity_npv", "equity_irr", "least_debt_cover", "least_debt_cover_year")
COSTS = ("lcoh_per_mwh", "lcoh_without_support_per_mwh", "lcoh_annuity_per_mwh", "lcoh_cash_flow_per_mwh", "co2_kg_mwh")


def label(key: str, currency: str = "") -> str:
    """A figure of the economics, or a column of the cash flow, in a reader's words."""
    group, _, name = key.rpartition(".")
    words = LABELS.get(name, name.replace("_", " ").capitalize()).format(currency)
    return {"": words, "finance": words, "parts": f"{words} ({currency}/MWh)"}.get(
        group, f"Against the {group}: {words}"
    )


def label_of_own(cost_of: Mapping[str, Any], currency: str) -> str:
    return f"Levelised cost of {cost_of['name']} alone ({currency}/MWh made)"


def asset_name(name: str) -> str:
    """That of a circuit's network is a key."""
    return f"network of {name.removeprefix('circuits.')}" if name.startswith("circuits.") else name


def project_span(years: int, start_year: int) -> str:
    return f"{years} year{'s' * (years > 1)} from {start_year}"


def basis(appraisal: Appraisal, currency: str) -> str:
    """What kind of money and of rate the figures are in."""
    terms, first = appraisal.project.terms, appraisal.start_year
    rising = f", rising by {100 * terms.inflation:g} % a year" if terms.inflation else ""
    money = "at constant prices" if appraisal.rates == "real" else f"of the day{rising}"
    differ = appraisal.project.operation.years_differ
    shown = " The years differ." if differ else ""
    later = "".join(f" After {year} years the rate is {100 * rate:g} %." for year, rate in terms.later_rates)
    return f"{project_span(terms.years, first)}.{later} Rates are {appraisal.rates}: {currency} {money}.{shown}"


def money_sections(summary: Mapping[str, Any], appraisal: Appraisal | None) -> list[Section]:
    if appraisal is None:
        return []
    economics, currency, table = summary["economics"], summary["currency"], appraisal.table()
    method = f"Levelised by {METHODS[appraisal.method]} at {100 * economics['discount_rate']:g} % over "
    cost: list[Block | None] = [
        method + basis(appraisal, currency),
        _split(economics, currency),
        _figures(economics, currency),
        _assets(economics, currency),
        *(_returns(economics, against, currency) for against in ("tariff", "reference") if against in economics),
    ]
    years: list[Block | None] = [
        _payments(appraisal, table, currency),
        *(_position(table, flow, currency) for flow in ("against_tariff", "against_reference") if flow in table),
        _years(appraisal, table, currency),
    ]
    return [Section("Cost of heat", cost), Section("Year by year", years)]


def _split(economics: Mapping[str, Any], currency: str) -> Chart | None:
    parts = dict(sorted(((k, v) for k, v in economics["parts"].items() if v), key=lambda part: -part[1]))
    if not parts:
        return None
    names = [f"{label(part)}: {per_mwh(value)}" for part, value in parts.items()]
    chart = bar_chart(names, [Trace("Cost", list(parts.values()))], f"{currency}/MWh delivered", horizontal=True)
    return Chart(chart, f"What makes up the {per_mwh(economics['lcoh_per_mwh'])} {currency}/MWh")


def _figures(economics: Mapping[str, Any], currency: str) -> Table:
    unsaid = ["co2_kg_mwh"] * (not economics["co2_kg_mwh"])
    unsaid += ["lcoh_without_support_per_mwh"] * (
        economics["lcoh_without_support_per_mwh"] == economics["lcoh_per_mwh"]
    )
    rows = [[label("investment_total", currency), rough(economics["investment"])]]
    rows += [
        [label(key, currency), number(economics[key], None if key == "co2_kg_mwh" else 2)]
        for key in COSTS
        if key not in unsaid
    ]
    if own := economics.get("cost_of"):
        rows.append([label_of_own(own, currency), number(own["lcoh_per_mwh"], 2)])
    note = "The two methods differ in the value that they give to plant which outlives the project."
    return Table(["Figure", "Value"], rows, "Key figures", note, half=True)


def _assets(economics: Mapping[str, Any], currency: str) -> Table:
    rows = [
        [asset_name(name), rough(one["cost"]), number(one["per_mwh"], 2)] for name, one in economics["assets"].items()
    ]
    note = "Per MWh delivered: capital less grants, and fixed upkeep. Existing plant is paid for when it is replaced."
    return Table(["Asset", f"Cost new ({currency})", f"{currency}/MWh"], rows, "Investments", note, half=True)


def _returns(economics: Mapping[str, Any], against: str, currency: str) -> Table:
    figures = economics[against]
    rows = [[label(key, currency), shown_return(key, figures[key], rough)] for key in RETURNS if key in figures]
    if against == "reference":
        rows.append([f"The reference's levelised cost ({currency}/MWh)", per_mwh(figures["lcoh_per_mwh"])])
    title = f"Against {figures['name']}" if against == "reference" else "Against the heat tariff"
    return Table(["Figure", "Value"], rows, title, half=True)


def shown_return(key: str, value: float | None, write: Callable[[float], str] = number) -> str:
    if value is None:
        return "not within the project" if "payback" in key else "no single one" if key.endswith("irr") else "none"
    return percent(value) if key.endswith("irr") else str(value) if key.endswith("_year") else write(value)


def _year_labels(table: pd.DataFrame) -> list[str]:
    return [str(year) if number else "Start" for year, number in zip(table["year"], table["project_year"], strict=True)]


def _payments(appraisal: Appraisal, table: pd.DataFrame, currency: str) -> Chart:
    kinds = [kind for kind in (*appraisal.project.payments, "heat_sales") if kind in table and table[kind].any()]
    bars = {label(kind): table[kind] for kind in kinds}
    if len(kinds) > len(PALETTE):  # or two would have one colour
        small = sorted(bars, key=lambda name: bars[name].abs().max())[: len(kinds) - len(PALETTE) + 1]
        bars["Other"] = pd.concat([bars.pop(name) for name in small], axis=1).sum(axis=1)
    traces = [Trace(name, bars[name], colour) for name, colour in colours(list(bars)).items()]
    traces.append(Trace("Sum", table.get("against_tariff", table["total"]), INK, "dots"))
    note = "Payments fall at the end of their year, so plant is paid for in the year before it first runs."
    return Chart(year_chart(_year_labels(table), traces, currency), "Cash flow", note)


def _position(table: pd.DataFrame, flow: str, currency: str) -> Chart:
    to_date = (table[flow] * table["discount_factor"]).cumsum()
    traces = [Trace("In the year", table[flow]), Trace("Discounted, to date", to_date, INK, "dash")]
    return Chart(
        year_chart(_year_labels(table), traces, currency), label(flow), "The line ends at the net present value."
    )


def _years(appraisal: Appraisal, table: pd.DataFrame, currency: str) -> Table:
    running = [kind for kind in appraisal.project.payments if kind not in CAPITAL]
    table = table.assign(unmet_mwh=appraisal.project.terms.padded(appraisal.project.operation.unmet_mwh))
    columns = {label(kind): table[kind] for kind in CAPITAL if table[kind].any()}
    columns["Operation and upkeep"] = table[running].sum(axis=1)
    ends = ("total", "heat_sales", "against_tariff", "against_reference")
    columns |= {label(kind): table[kind] for kind in ends if kind in table}
    scale, unit = table_scale((cells.abs().max() for cells in columns.values()), currency)
    amounts = {label(kind): table[kind] for kind in ("heat_mwh", "unmet_mwh", "co2_t") if table[kind].any()}
    columns = amounts | {name: cells / scale for name, cells in columns.items()}
    rows = zip(_year_labels(table), *([number(value, 0) for value in cells] for cells in columns.values()), strict=True)
    note = "Money spent is negative. The figures are those of one year, also where several years share a row."
    return Table(["Year", *columns], in_spans(rows), f"Cash flow in {unit}", note)


def in_spans(rows: Iterable[Sequence[str]]) -> list[list[str]]:
    """Years that follow each other and say the same share a row."""
    spans = (list(alike) for _, alike in groupby(rows, key=lambda row: row[1:]))
    return [[" to ".join(dict.fromkeys([own[0][0], own[-1][0]])), *own[0][1:]] for own in spans]
