"""The studies that the page can ask for, within limits, and their results as it shows them."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel, Field

import heatshift
from heatshift.errors import InputError
from heatshift.progress import watching
from heatshift.report.drawing import to_json
from heatshift.report.page import Chart
from heatshift.report.run.words import alerts
from heatshift.report.studies.compare import comparison_answer, comparison_table, in_readers_words, shortfalls
from heatshift.report.studies.parts import cost_title
from heatshift.report.studies.sensitivity import tornado_rows
from heatshift.report.studies.sizing import furthest_near_designs
from heatshift.scenario.io.document import Document
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import COST
from heatshift.studio.answers import loaded
from heatshift.studio.blocks import blocks, shown_caveats

MAX_DESIGNS = 10_000
MAX_KEYS = 12

Kind = Literal["size", "sweep", "sensitivity", "compare"]
Content = dict[str, Any]

_BEST_LISTED = 8
_LARGER = "Take fewer, or use the command line, which has no such limit."


class VariedKey(BaseModel):
    path: list[str]
    low: float
    high: float
    count: int = 11
    relative: bool = False  # the ends are changes in per cent

    @property
    def key(self) -> str:
        return ".".join(self.path)

    @property
    def ends(self) -> dict[str, float] | str:
        """Not a pair, which for a key that ends in `year` would mean only those two values."""
        return f"{self.low:+}%:{self.high:+}%" if self.relative else {"low": self.low, "high": self.high}


class Study(BaseModel):
    kind: Kind
    vary: list[VariedKey] = []
    limits: list[str] = []
    samples: int = 200
    strategies: list[str] = []
    max_designs: int = Field(MAX_DESIGNS, ge=1, le=MAX_DESIGNS)

    def check(self) -> None:
        if self.kind == "compare" and not self.strategies:
            raise InputError("No strategy is ticked.", "Tick those that you want to compare.")
        if self.kind in ("size", "sweep") and not self.vary:
            raise InputError("Nothing is ticked.", "Tick what is to be varied.")
        if len(self.vary) > MAX_KEYS or len(self.strategies) > MAX_KEYS:
            raise InputError(f"The studio takes up to {MAX_KEYS} values or strategies in a study.", _LARGER)
        runs = {"sweep": math.prod(own.count for own in self.vary), "sensitivity": self.samples}.get(self.kind, 0)
        if runs > MAX_DESIGNS:
            raise InputError(f"These are {runs:,} runs; the studio takes up to {MAX_DESIGNS:,}.", _LARGER)

    @property
    def ranges(self) -> dict[str, dict[str, float] | str]:
        return {own.key: own.ends for own in self.vary}


def carry_out(document: Document, asked: Study) -> tuple[str, dict[str, str]]:
    """The page's content as JSON, and the study's report by the name of its download."""
    do = {"size": _size, "sweep": _sweep, "sensitivity": _sensitivity, "compare": _compare}[asked.kind]
    study, content = do(scenario := loaded(document), asked)
    shared = {"data": document.data, "alerts": [], "caveats": shown_caveats(study._caveats, scenario.currency)}
    with watching(None):
        return to_json(shared | content), {asked.kind: study._report()}


def _size(scenario: Scenario, asked: Study) -> tuple[Any, Content]:
    study = heatshift.size(scenario, asked.ranges, limits=asked.limits, max_designs=asked.max_designs)
    listed = _rows(furthest_near_designs(study._sized), asked)
    title = "The best design, and those within 1 % of it with the least and the most of each size"
    return study, _designs(study, asked) | {"alerts": alerts(study.summary), "listed": listed, "listed_title": title}


def _sweep(scenario: Scenario, asked: Study) -> tuple[Any, Content]:
    vary = {own.key: own.model_dump(include={"low", "high", "count"}) for own in asked.vary}
    study = heatshift.sweep(scenario, vary, limits=asked.limits)
    content = _designs(study, asked)
    return study, content | {"listed": content["designs"][:_BEST_LISTED], "listed_title": "The cheapest designs"}


def _rows(designs: pd.DataFrame, asked: Study) -> list[Content]:
    return [{"values": row[:-1], "cost": row[-1]} for row in designs[[*asked.ranges, COST]].to_numpy(float).tolist()]


def _designs(study: Any, asked: Study) -> Content:
    """With the feasible designs, the cheapest first, and for each chart the places of the keys on its axes."""
    keys, table = list(asked.ranges), study.table
    ranked = table[table["feasible"] & table[COST].notna()].sort_values(COST, kind="stable")
    varied = [place for place, key in enumerate(keys) if table[key].nunique() > 1]
    axes = {"surface": varied[:2], "designs": varied[:2]} | {f"cost.{key}": [at] for at, key in enumerate(keys)}
    charts: Mapping[str, Chart] = study._charts()
    return {
        "answer": study._answer(),
        "warnings": study.warnings,
        "paths": [own.path for own in asked.vary],
        "best": study.best and [study.best[key] for key in keys],
        "cost_title": cost_title(study.scenario),
        "designs": _rows(ranked, asked),
        "blocks": [vars(chart) | {"axes": axes.get(name)} for name, chart in charts.items()],
    }


def _sensitivity(scenario: Scenario, asked: Study) -> tuple[Any, Content]:
    study = heatshift.sensitivity(scenario, asked.ranges or None, samples=asked.samples)
    parts = [*study._charts().values(), tornado_rows(study.summary)]
    return study, {"answer": study._answer(), "warnings": study.warnings, "blocks": blocks(parts)}


def _compare(scenario: Scenario, asked: Study) -> tuple[Any, Content]:
    study = heatshift.compare(scenario, asked.strategies)
    rows = in_readers_words(study.summary["runs"], study.summary["runs"])
    refused = [f"{label} is left out: {row['error']}" for label, row in rows.items() if row["error"]]
    return study, {
        "answer": comparison_answer(rows, scenario.currency),
        "alerts": [*refused, *shortfalls(rows)],
        "warnings": study.summary["warnings"],
        "blocks": blocks([comparison_table(rows, scenario.currency), *study._charts().values()]),
    }
