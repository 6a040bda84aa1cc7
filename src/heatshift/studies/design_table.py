"""The designs that a sweep or a sizing ran: their table, their ranking and their warnings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from heatshift.caveats import SERIOUS, Caveat, warn
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import COST, Row, table_of
from heatshift.studies.limits import (
    Limit,
    check_figures,
    is_feasible,
    limit_columns,
    shortfalls,
)
from heatshift.studies.tally import UNFINISHED, pass_on_caveats, warn_of_failures


@dataclass(frozen=True)
class Designs:
    """The designs that a study ran. `table` has a row for each."""

    scenario: Scenario
    keys: list[str]
    limits: list[Limit]
    table: pd.DataFrame
    caveats: list[Caveat]
    inputs: dict[Path, str | None]
    resumed: int

    @cached_property
    def ranked(self) -> pd.DataFrame:
        """The feasible designs, the cheapest first."""
        return self.table[self.table["feasible"] & self.table[COST].notna()].sort_values(COST, kind="stable")

    @property
    def unfinished(self) -> bool:
        """Whether it was cancelled, or a search ended at its cap."""
        return any(caveat.code in (UNFINISHED, "search_stopped") for caveat in self.caveats)

    @property
    def co2(self) -> str:
        return "economics.co2_t_per_year" if "economics.co2_t_per_year" in self.table else "co2_t"

    @cached_property
    def front(self) -> pd.DataFrame:
        """The feasible designs that no other beats in both cost and CO2, the cheapest first."""
        ordered = self.ranked.sort_values([COST, self.co2], kind="stable")
        return ordered[ordered[self.co2] < ordered[self.co2].cummin().shift(fill_value=np.inf) - 1e-9]

    def labels(self, row: Any) -> dict[str, Any]:
        """The varied keys of the table's row with this index."""
        return {key: self.table[key].iloc[[row]].tolist()[0] for key in self.keys}


def design_table(rows: Sequence[Row], labels: dict[str, list[Any]], limits: Sequence[Limit]) -> pd.DataFrame:
    check_figures(limit_columns(limits), rows)
    misses = ["; ".join(shortfalls(row, limits)) if not row.error else "" for row in rows]
    feasible = [not (row.error or missed) for row, missed in zip(rows, misses, strict=True)]
    table = table_of(rows, {**labels, "feasible": feasible, "misses": misses})
    yearly, used = tuple(f"{limit.figure}@" for limit in limits), limit_columns(limits)
    unused = [name for name in table.columns if name.startswith(yearly) and name not in used]
    return table.drop(columns=unused) if unused else table


def tallied_table(rows: Sequence[Row], labels: dict[str, list[Any]], limits: Sequence[Limit]) -> pd.DataFrame:
    """The table of designs, with the warnings of them all."""
    warn_of_failures(rows)
    pass_on_caveats(rows)
    table = design_table(rows, labels, limits)
    if not any(is_feasible(row, limits) for row in rows):
        wording = "No design meets the demand and all the limits. The column misses says what each one lacks."
        warn("no_feasible_design", wording, severity=SERIOUS)
    return table
