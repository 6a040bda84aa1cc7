"""The report and workbook of a sensitivity study."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from heatshift.report.assumptions import assumption_tables
from heatshift.report.charts import GREY, INK, PALETTE, axis, figure, text
from heatshift.report.figures import number, percent, rough
from heatshift.report.labels import heading, is_share
from heatshift.report.page import Chart, Headline, Section, Table, page
from heatshift.report.sheets import Book
from heatshift.report.studies.parts import input_names, named, shown, titled
from heatshift.scenario.economics import ReferenceChanges
from heatshift.scenario.io.saving import filled_in, filled_values
from heatshift.scenario.root import Scenario
from heatshift.studies.sensitivity import Risk
from heatshift.studies.uncertainties import Amount, Uncertain
from heatshift.studies.varying import is_number

Summary = Mapping[str, Any]

_RANKS = {"p10": "One in ten is below (P10)", "p50": "Median (P50)", "p90": "One in ten is above (P90)"}


def _result(summary: Summary, value: float | None) -> str:
    return number(value, 2) if summary["figure"].endswith("per_mwh") else rough(value)


def _level(value: Any, factor: bool, name: str = "") -> str:
    if factor:
        return f"{round(100 * (value - 1), 1) + 0.0:+,.10g} %"
    if is_share(name.lower().replace(" ", "_")) and is_number(value):
        return f"{100 * value:.4g} %"
    return shown(float(f"{value:.4g}") if isinstance(value, float) else value)


def _input(name: str, factor: bool = True, currency: str = "") -> str:
    """One that the user named is called by its key."""
    if name.partition(".")[0] not in Scenario.model_fields:
        return name
    return heading(name) if factor else titled(name, currency)


def risk_answer(summary: Summary) -> list[str]:
    words, unit = named(summary["figure"], summary["currency"])
    sentences = [f"{words}, as the scenario stands: {_result(summary, summary['base'])} {unit}".strip() + "."]
    if summary["samples"]:
        low, middle, high = (_result(summary, summary[rank]) for rank in ("p10", "p50", "p90"))
        sentences.append(
            f"With all the inputs uncertain at once, 80 % of {summary['samples']:,} samples lie between {low} (P10) "
            f"and {high} (P90), and the median is {middle} (P50)."
        )
    for bar in summary["tornado"][:1]:
        ends = " and ".join(_result(summary, bar[end]) for end in ("at_low", "at_high"))
        sentences.append(f"{_input(bar['name'])} matters most: its ends give {ends}.")
    if (target := summary["target"]) and target["share_above"] is not None:
        words, unit = named(target["figure"], summary["currency"])
        level = f"{shown(target['value'])} {unit}".strip()
        sentences.append(f"{words} is above {level} in {percent(target['share_above'], 0)} of the samples.")
    return sentences


def risk_alerts(summary: Summary) -> list[str]:
    if not summary["unmet_share"]:
        return []
    share = percent(summary["unmet_share"], 1)
    return [f"In {share} of the samples the plant does not meet the demand. Their costs leave out what is lacking."]


def tornado_rows(summary: Summary) -> Table:
    rows = [
        [
            _input(bar["name"], bar["factor"], summary["currency"]) + " *" * bool(bar["misses"]),
            *(_level(bar[end], bar["factor"], bar["name"]) for end in ("low", "high")),
            *(_result(summary, bar[end]) for end in ("at_low", "at_high")),
        ]
        for bar in summary["tornado"]
    ]
    missed = dict.fromkeys(name for bar in summary["tornado"] for name in bar["misses"])
    note = f"* At an end, the plant misses: {', '.join(missed)}." * bool(missed)
    return Table(
        ["Input", "From", "To", "Gives from", "Gives to"], rows, titled(summary["figure"], summary["currency"]), note
    )


def break_even_rows(summary: Summary) -> Table:
    def row(found: Summary) -> list[str]:
        name, factor = found["name"], found["factor"]
        searched = " to ".join(_level(end, factor, name) for end in found["searched"] or ())
        own = "-" if found["own"] is None else "as given" if factor else _level(found["own"], False, name)
        value = "none" if found["value"] is None else _level(found["value"], factor, name)
        return [_input(name, factor, summary["currency"]), own, value, searched]

    if not (target := summary["target"]):
        return Table([], [])
    title = f"{titled(target['figure'], summary['currency'])}: where it is {shown(target['value'])}"
    note = f"In the scenario it is {rough(target['base'])}. Each input moves alone."
    return Table(["Input", "Scenario", "Break-even", "Searched"], list(map(row, summary["break_even"])), title, note)


def risk_charts(risk: Risk) -> dict[str, Chart]:
    return {"tornado": _tornado(risk.summary)} | ({"distribution": _spread(risk)} if risk.summary["samples"] else {})


def _mark(value: float, colour: str, dash: str = "solid") -> dict[str, Any]:
    line = {"color": colour, "width": 1.5, "dash": dash}
    return {"type": "line", "x0": value, "x1": value, "y0": 0, "y1": 1, "yref": "paper", "line": line}


def _tornado(summary: Summary) -> Chart:
    bars, base = summary["tornado"], summary["base"]
    data: list[dict[str, Any]] = []
    for end, name, colour in (("low", "Input at its low end", PALETTE[0]), ("high", "At its high end", PALETTE[1])):
        results = np.array([bar[f"at_{end}"] for bar in bars], dtype=float)
        labels = [text(_level(bar[end], bar["factor"], bar["name"])) for bar in bars]
        hovers = [f"{label}: {_result(summary, result)}" for label, result in zip(labels, results, strict=True)]
        look = {"marker": {"color": colour, "opacity": 0.85}, "textposition": "outside", "cliponaxis": False}
        data.append(
            {"type": "bar", "orientation": "h", "name": name, "base": base, "x": results - base, "text": labels}
            | {
                "y": [text(_input(bar["name"], bar["factor"], summary["currency"])) for bar in bars],
                "hovertext": hovers,
                "hoverinfo": "text",
                **look,
            }
        )
    reach = 1.2 * max(np.nan_to_num(np.abs(trace["x"])).max(initial=1e-9) for trace in data)
    layout = {
        "xaxis": axis(titled(summary["figure"], summary["currency"]), range=[base - reach, base + reach]),
        "yaxis": axis("", type="category", autorange="reversed", showgrid=False),
    }
    chart = figure(data, 120 + 32 * len(bars), barmode="overlay", shapes=[_mark(base, INK)], **layout)
    return Chart(chart, "Each input by itself", "The line is the scenario as it stands.")


def _spread(risk: Risk) -> Chart:
    summary = risk.summary
    values = risk.table[summary["figure"]].dropna().to_numpy(float)
    edges = np.linspace(values.min(), values.max() + 1e-9 * max(abs(values).max(), 1), min(31, len(values) // 8 + 6))
    shares = 100 * np.histogram(values, edges)[0] / len(values)
    bars = {"type": "bar", "x": (edges[:-1] + edges[1:]) / 2, "y": shares, "marker": {"color": PALETTE[4]}}
    ranks = {rank.upper(): summary[rank] for rank in ("p10", "p50", "p90")}
    notes = [
        {"x": value, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False, "text": rank}
        for rank, value in ranks.items()
    ]
    chart = figure(
        [bars | {"hovertemplate": "%{x:,.4~r}: %{y:.1f} %<extra></extra>"}],
        xaxis=axis(titled(summary["figure"], summary["currency"]), linecolor=GREY),
        yaxis=axis("Share of the samples (%)"),
        shapes=[_mark(value, INK, "dot") for value in ranks.values()],
        annotations=notes,
        bargap=0.05,
    )
    note = f"{summary['samples']:,} samples of a Latin hypercube, seed {summary['seed']}. 10 % lie below P10."
    return Chart(chart, "All inputs together", note)


def _assumed(one: Uncertain, currency: str) -> list[str]:
    if not isinstance(one, Amount):
        return [_input(one.name, False, currency), "equally likely: " + "; ".join(map(shown, one.cases))]
    span = f"from {_level(one.low, one.factor, one.name)} to {_level(one.high, one.factor, one.name)}"
    peaked = one.own is not None and one.low <= one.own <= one.high
    return [_input(one.name, one.factor, currency), f"{'triangular' if peaked else 'uniform'} {span}"]


def _reference_moves(scenario: Scenario) -> str | None:
    if not (reference := scenario.economics and scenario.economics.reference):
        return None
    if isinstance(reference, ReferenceChanges) and reference.scenario is None:
        return "Prices and demand move in the reference too, wherever it shares them."
    return "The reference keeps its own prices and demand."


def risk_report(risk: Risk) -> str:
    summary, charts = risk.summary, risk_charts(risk)
    words, unit = named(summary["figure"], summary["currency"])
    figures = {words: summary["base"]} | {name: summary[rank] for rank, name in _RANKS.items()}
    limits = (
        "The ranges are assumptions, and the percentiles are only as good as they are. "
        "A triangular range peaks at the scenario's value. The inputs are drawn independently of each other, and each "
        "draw holds for the project's whole life. The plant's sizes stay as they are; its operation adapts."
    )
    assumed = Table(["Input", "Drawn"], [_assumed(one, summary["currency"]) for one in risk.uncertain], words=True)
    return page(
        summary["name"],
        subtitle=f"Sensitivity to {len(risk.uncertain)} input{'s' * (len(risk.uncertain) != 1)}",
        alerts=risk_alerts(summary),
        answer=risk_answer(summary),
        headlines=[
            Headline(name, _result(summary, value), unit) for name, value in figures.items() if value is not None
        ],
        caveats=risk.caveats,
        sections=[
            Section("What matters", [charts["tornado"], tornado_rows(summary)]),
            Section("Risk", [charts.get("distribution")]),
            Section("Break-even", [break_even_rows(summary)]),
            Section("What is uncertain", [limits, _reference_moves(risk.scenario), assumed]),
        ],
        currency=summary["currency"],
        assumed=assumption_tables(risk.scenario),
        inputs=input_names(risk.scenario, risk.inputs),
        assumptions=filled_in(risk.scenario),
    )


def tornado_table(summary: Summary) -> pd.DataFrame:
    rows = [bar | {name: "; ".join(bar[name]) for name in ("keys", "misses")} for bar in summary["tornado"]]
    return pd.DataFrame(rows)


def risk_workbook(risk: Risk) -> bytes:
    summary = risk.summary
    book, title = Book(summary["name"]), titled(summary["figure"], summary["currency"])
    sheet = book.sheet("Summary", summary["name"] or "Sensitivity")
    for sentence in [*risk_alerts(summary), *risk_answer(summary)]:
        sheet.line(sentence)
    sheet.row += 1
    sheet.table(["Figure", title], [[name, summary[name]] for name in ("base", "p10", "p50", "p90", "mean")])
    if summary["break_even"]:
        found = [[one[name] for name in ("name", "own", "value", "factor")] for one in summary["break_even"]]
        sheet.table(["Input", "Scenario", "Break-even", "Is a factor"], found)
    sheet.warnings(summary["warnings"])
    bars = tornado_table(summary)
    changes = {
        f"change_{end}": [value - summary["base"] if is_number(value) else None for value in bars[f"at_{end}"].tolist()]
        for end in ("low", "high")
    }
    table = book.sheet("Tornado", title).frame(bars.assign(**changes))
    table.chart("bar", "Change from the scenario", list(changes), unit=title, stacked=False)
    book.data_sheet("Samples", risk.table)
    book.notes_sheet("Assumptions", {**filled_values(risk.scenario), "inputs": input_names(risk.scenario, risk.inputs)})
    return book.close()
