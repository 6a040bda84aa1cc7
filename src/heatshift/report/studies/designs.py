"""What the reports of a sweep and of a sizing both show of their designs."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd

from heatshift.report.charts import evenly
from heatshift.report.page import Headline, Table
from heatshift.report.studies.parts import (
    design_rows,
    limit_in_words,
    named,
    shown,
    size_of,
    titled,
)
from heatshift.scenario.root import Scenario
from heatshift.studies.design_table import Designs
from heatshift.studies.designs import COST, LCOH
from heatshift.studies.tally import failure_kinds

RANKING = (
    "Designs are compared by their cost per MWh of heat demanded. Demand that is not met is charged at a "
    "high penalty. A store that ends emptier than it began pays for that heat at the dearest unit's "
    "cost, and one that ends fuller is credited at the cheapest unit's."
)


def values_in_words(values: list[Any]) -> str:
    if len(values) <= 12:
        return "; ".join(map(shown, values))
    return f"{len(values):,} values from {shown(values[0])} to {shown(values[-1])}"


def size_headlines(scenario: Scenario, best: Mapping[str, Any]) -> list[Headline]:
    names = {key: named(key, scenario.currency) for key in best}
    return [Headline(words, size_of(scenario, best, key), unit) for key, (words, unit) in names.items()]


def front_rows(designs: Designs) -> Table:
    front = designs.front
    return design_rows(designs, front.iloc[evenly(len(front), 10)], "Designs on the front")


def ruled_out(designs: Designs) -> Table:
    missed = Counter(name for names in designs.table["misses"] for name in names.split("; ") if name)
    failed = failure_kinds(designs.table["error"])
    limits = {str(limit): limit_in_words(limit, designs.scenario.currency) for limit in designs.limits}
    rows = [[f"Misses: {limits.get(name, name)}", f"{count:,}"] for name, count in missed.most_common()]
    rows += [[f"Failed: {reason}", f"{count:,}"] for reason, count in failed]
    return Table(["Reason", "Designs"], rows, "Designs that are ruled out", words=True)


def main_figures(designs: Designs, rows: pd.DataFrame) -> pd.DataFrame:
    figures = [LCOH, "economics.investment", "cost.operating", "heat_pump_share", designs.co2, "heat.firm_capacity_mw"]
    figures = [name for name in figures if name in rows and name not in designs.keys]
    titles = {name: titled(name, designs.scenario.currency) for name in figures}
    return rows[[*designs.keys, COST, *figures]].rename(columns=titles)
