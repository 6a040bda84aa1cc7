"""The studies that the page can ask for, within limits, and their results as it shows them."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel, Field

import heatshift
from heatshift.api.sensitivity import Sensitivity
from heatshift.api.size import Sizing
from heatshift.api.sweep import Sweep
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
from heatshift.studies import sizing
from heatshift.studies.design_table import Designs
from heatshift.studies.designs import COST
from heatshift.studies.runner import Resources
from heatshift.studies.sensitivity import Questions, sensitivity
from heatshift.studies.sizing import MAX_KEYS
from heatshift.studies.sweep import sweep
from heatshift.studies.tally import UNFINISHED, NothingFinished
from heatshift.studio.blocks import blocks, shown_caveats
from heatshift.studio.results import loaded
from heatshift.studio.workbench import Origin
from heatshift.studio.worker import Cancelled
from heatshift.subprocesses import usable_cores

MAX_DESIGNS = 10_000

Kind = Literal["size", "sweep", "sensitivity", "compare"]
Content = dict[str, Any]
Made = tuple[str, dict[str, str]]  # the page's content as JSON, and the study's report by the name of its download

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
    quick: bool = False  # size under `optimal`, and run only the best design under the scenario's own strategy

    def check(self) -> None:
        if self.kind == "compare" and not self.strategies:
            raise InputError("No strategy is ticked.", "Tick those that you want to compare.")
        if self.kind in ("size", "sweep") and not self.vary:
            raise InputError("Nothing is ticked.", "Tick what is to be varied.")
        if len(self.vary) > MAX_KEYS or len(self.strategies) > MAX_KEYS:
            raise InputError(f"The studio takes up to {MAX_KEYS} values or strategies in a study.", _LARGER)
        if self.runs > MAX_DESIGNS:
            raise InputError(f"These are {self.runs:,} runs; the studio takes up to {MAX_DESIGNS:,}.", _LARGER)

    @property
    def runs(self) -> int:
        """Those that are known before it starts."""
        return {"sweep": math.prod(own.count for own in self.vary), "sensitivity": self.samples}.get(self.kind, 0)

    @property
    def ranges(self) -> dict[str, dict[str, float] | str]:
        return {own.key: own.ends for own in self.vary}


def carry_out(document: Document, stamp: Path, asked: Study, origin: Origin) -> Made:
    """Until it has ended, its runs are kept beside the stamp."""
    made = _made(document, asked, origin, Resources(checkpoint=(checkpoint := _checkpoint(stamp, asked))))
    checkpoint.unlink(missing_ok=True)
    return made


def so_far(document: Document, stamp: Path, asked: Study, origin: Origin) -> Made:
    """What a study had found when it was cancelled. Nothing is run."""
    if asked.kind == "compare" or not (checkpoint := _checkpoint(stamp, asked)).exists():
        raise Cancelled
    try:
        return _made(document, asked, origin, Resources(workers=1, checkpoint=checkpoint, only_kept=True))
    except NothingFinished:
        raise Cancelled from None


def effort(scenario: Scenario, asked: Study) -> Content:
    """About how many runs it takes, on how many cores, and whether most are `quicker` than the scenario's own."""
    runs, relaxed = asked.runs, False
    if asked.kind == "size":
        runs, relaxed = sizing.expected_designs(scenario, asked.ranges, asked.limits, asked.max_designs, asked.quick)
    return {"runs": runs, "cores": usable_cores(), "quicker": relaxed or asked.quick}


def _checkpoint(stamp: Path, asked: Study) -> Path:
    """One for each kind, so that a study that ends leaves another's runs alone."""
    return stamp.with_suffix(f".{asked.kind}")


def _made(document: Document, asked: Study, origin: Origin, resources: Resources) -> Made:
    do = {"size": _size, "sweep": _sweep, "sensitivity": _sensitivity, "compare": _compare}[asked.kind]
    study, content = do(scenario := loaded(document), asked, resources)
    shared = {
        "data": document.data,
        "origin": origin._asdict(),
        "asked": asked.model_dump(),
        "cancelled": any(caveat.code == UNFINISHED for caveat in study._caveats),
        "alerts": [],
        "caveats": shown_caveats(study._caveats, scenario.currency),
    }
    with watching(None):
        return to_json(shared | content), {asked.kind: study._report()}


def _size(scenario: Scenario, asked: Study, resources: Resources) -> tuple[Any, Content]:
    question = scenario, asked.ranges, asked.limits, asked.max_designs, resources, asked.quick
    if resources.only_kept:
        return _cheapest(Sweep(sizing.designs_so_far(*question)), asked)
    study = Sizing(sized := sizing.size(*question))
    listed = _rows(furthest_near_designs(sized), asked)
    title = "The best design" + " so far" * sized.designs.unfinished
    title += ", and those within 1 % of it with the least and the most of each size" * (len(listed) > 1)
    title += ", under Optimal" * (study.scenario is not scenario)
    return study, _designs(study, sized.designs, asked) | {
        "alerts": alerts(study.summary),
        "listed": listed,
        "listed_title": title,
    }


def _sweep(scenario: Scenario, asked: Study, resources: Resources) -> tuple[Any, Content]:
    vary = {own.key: own.model_dump(include={"low", "high", "count"}) for own in asked.vary}
    return _cheapest(Sweep(sweep(scenario, vary, asked.limits, resources)), asked)


def _cheapest(study: Sweep, asked: Study) -> tuple[Any, Content]:
    content, title = (
        _designs(study, study._designs, asked),
        "The cheapest designs" + " so far" * study._designs.unfinished,
    )
    return study, content | {"listed": content["designs"][:_BEST_LISTED], "listed_title": title}


def _rows(designs: pd.DataFrame, asked: Study) -> list[Content]:
    return [{"values": row[:-1], "cost": row[-1]} for row in designs[[*asked.ranges, COST]].to_numpy(float).tolist()]


def _designs(study: Any, designs: Designs, asked: Study) -> Content:
    """With the feasible designs, the cheapest first, and for each chart the places of the keys on its axes."""
    keys, table = list(asked.ranges), study.table
    varied = [place for place, key in enumerate(keys) if table[key].nunique() > 1]
    axes = {"surface": varied[:2], "designs": varied[:2]} | {f"cost.{key}": [at] for at, key in enumerate(keys)}
    charts: Mapping[str, Chart] = study._charts()
    return {
        "answer": study._answer(),
        "warnings": study.warnings,
        "paths": [own.path for own in asked.vary],
        "best": study.best and [study.best[key] for key in keys],
        "cost_title": cost_title(study.scenario),
        "designs": _rows(designs.ranked, asked),
        "blocks": [vars(chart) | {"axes": axes.get(name)} for name, chart in charts.items()],
    }


def _sensitivity(scenario: Scenario, asked: Study, resources: Resources) -> tuple[Any, Content]:
    study = Sensitivity(sensitivity(scenario, Questions(asked.ranges or None, asked.samples), resources))
    parts = [*study._charts().values(), tornado_rows(study.summary)]
    return study, {"answer": study._answer(), "warnings": study.warnings, "blocks": blocks(parts)}


def _compare(scenario: Scenario, asked: Study, _: Resources) -> tuple[Any, Content]:
    study = heatshift.compare(scenario, asked.strategies)
    rows = in_readers_words(study.summary["runs"], study.summary["runs"])
    refused = [f"{label} is left out: {row['error']}" for label, row in rows.items() if row["error"]]
    return study, {
        "answer": comparison_answer(rows, scenario.currency),
        "alerts": [*refused, *shortfalls(rows)],
        "warnings": study.summary["warnings"],
        "blocks": blocks([comparison_table(rows, scenario.currency), *study._charts().values()]),
    }
