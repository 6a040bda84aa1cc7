"""The report and workbook of a sweep."""

from typing import Any

import pandas as pd

from heatshift.caveats import sentences
from heatshift.report.assumptions import assumption_tables
from heatshift.report.figures import listed, number
from heatshift.report.labels import phrase
from heatshift.report.page import Headline, Section, Table, page
from heatshift.report.sheets import Book
from heatshift.report.studies.charts import sweep_charts
from heatshift.report.studies.designs import (
    RANKING,
    front_rows,
    main_figures,
    ruled_out,
    size_headlines,
    values_in_words,
)
from heatshift.report.studies.parts import (
    cost_name,
    design_rows,
    in_words,
    input_names,
    requirements,
    titled,
)
from heatshift.scenario.io.saving import filled_in, filled_values
from heatshift.studies.design_table import Designs
from heatshift.studies.designs import COST, LCOH
from heatshift.studies.search import NEAR


def sweep_answer(designs: Designs) -> list[str]:
    scenario, ranked, count = designs.scenario, designs.ranked, len(designs.table)
    meets = listed(requirements(designs))
    if ranked.empty:
        return [f"None of the {count:,} designs {meets}."]
    best, cost = designs.labels(ranked.index[0]), ranked[COST].iloc[0]
    near = int((ranked[COST] <= cost + NEAR * abs(cost)).sum()) - 1
    chosen = f"The cheapest of {count:,} designs" if count > 1 else "The only design"
    chosen += " so far" * designs.unfinished
    answer = [
        f"{chosen} has {in_words(scenario, best)}: its "
        f"{cost_name(scenario).lower()} is {number(cost, 2)} {scenario.currency}/MWh.",
        *[f"{f'{near:,}' if near else 'No'} other{'s lie' if near > 1 else ' lies'} within 1 % of it."] * (count > 1),
    ]
    if round(added := cost - _cost_in_money(ranked.iloc[0]), 2):
        answer.append(
            f"Of that cost, {number(added, 2)} {scenario.currency}/MWh are not paid: they stand for unmet demand and "
            "for stores that end at another level."
        )
    if len(ranked) < count:
        answer.append(f"{count - len(ranked):,} of them are ruled out; a feasible design {meets}.")
    for key, value in best.items():
        column = designs.table[key]
        if column.dtype.kind in "fi" and column.nunique() > 2 and value and value in (column.min(), column.max()):
            answer += [f"The best value for {phrase(key)} is at an end of those that were tried."] * key.endswith(
                ("_mw", "capacity_mwh", "_m3", "_m2")
            )
    if scenario.economics is None:
        answer.append("No investment is counted, since the scenario has no economics.")
    return answer


def _cost_in_money(design: pd.Series) -> float:
    """Per MWh of heat demanded, as the ranked cost is."""
    if LCOH in design:
        heat, unmet = design["economics.heat_mwh_per_year"], design["economics.unmet_mwh_per_year"]
        return design[LCOH] * heat / (heat + unmet) if heat else 0.0
    return design["cost.operating"] / (design["heat.delivered_mwh"] + design["heat.unmet_mwh"])


def _values(column: pd.Series) -> list[Any]:
    return list(dict.fromkeys((column.sort_values() if column.dtype.kind in "fi" else column).tolist()))


def sweep_report(designs: Designs) -> str:
    scenario, ranked, table, charts = designs.scenario, designs.ranked, designs.table, sweep_charts(designs)
    front, best = charts.pop("front", None), designs.labels(ranked.index[0]) if len(ranked) else {}
    lowest = f"Lowest {cost_name(scenario).lower()}" + " so far" * designs.unfinished
    heads = [Headline(lowest, number(ranked[COST].min(), 2), f"{scenario.currency}/MWh")]
    heads += [*size_headlines(scenario, best), Headline("Feasible designs", f"{len(ranked):,}", f"of {len(table):,}")]
    values = [[titled(key, scenario.currency), values_in_words(_values(table[key]))] for key in designs.keys]
    own = "These take the place of the scenario's own values, which the assumptions below give."
    return page(
        scenario.name,
        subtitle="An unfinished study" if designs.unfinished else f"A sweep of {len(table):,} designs",
        alerts=sweep_answer(designs) if ranked.empty else (),
        answer=sweep_answer(designs) if len(ranked) else (),
        headlines=heads if len(ranked) else (),
        caveats=designs.caveats,
        sections=[
            Section("Cost", [*charts.values(), design_rows(designs, ranked.head(10), "The cheapest designs")]),
            Section("Cost and CO2", [front, front and front_rows(designs)]),
            Section(
                "What was varied",
                [Table(["Varied", "Values"], values, note=own, words=True), RANKING, ruled_out(designs)],
            ),
        ],
        currency=scenario.currency,
        assumed=assumption_tables(scenario),
        inputs=input_names(scenario, designs.inputs),
        assumptions=filled_in(scenario),
    )


def sweep_workbook(designs: Designs) -> bytes:
    book, currency = Book(designs.scenario.name), designs.scenario.currency
    sheet = book.sheet("Summary", designs.scenario.name or "Sweep")
    for sentence in sweep_answer(designs):
        sheet.line(sentence)
    sheet.row += 1
    sheet.frame(main_figures(designs, designs.ranked.head(20)))
    sheet.warnings(sentences(designs.caveats))
    book.data_sheet("Designs", designs.table)
    if len(designs.ranked) and designs.ranked[designs.co2].any():
        front = book.sheet("Front", "Cost against CO2").frame(main_figures(designs, designs.front))
        front.chart("scatter", "Cost against CO2", [COST], x=titled(designs.co2, currency), unit=f"{currency}/MWh")
    assumptions = {**filled_values(designs.scenario), "inputs": input_names(designs.scenario, designs.inputs)}
    book.notes_sheet("Assumptions", assumptions)
    return book.close()
