"""One design of a study: the scenario with some values changed, run and reduced to a row."""

import math
import os
import time
import traceback
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import Caveat, sentences
from heatshift.errors import InputError
from heatshift.progress import watching
from heatshift.project.run import Outcome, check_scenario, run_scenario
from heatshift.project.year_figures import PUMP_SHARE, figure_in, pump_share
from heatshift.scenario.functions import RAISED_IN
from heatshift.scenario.io.loading import with_values
from heatshift.scenario.root import Scenario
from heatshift.studies.measure import ranked_cost_per_mwh, unmet_besides_heat
from heatshift.studies.row_caveats import portable

Values = Mapping[str, Any]  # by dotted key, as for `--set`

COST = "ranked_cost_per_mwh"
LCOH = "economics.lcoh_per_mwh"
LEAST_MARGIN = "security.least_margin_mw"
LIMITS_MISSED = "yearly_limits_missed_share"  # the largest shortfall of any yearly limit, as a share
BY_YEAR = "@"  # among a design's values: the figures that its row is to have for each project year, as FIGURE@YEAR
FAULT = "This is a fault in heatshift"
OWN_FAULT = "Your function failed"
_PACKAGE = f"{Path(__file__).parents[1]}{os.sep}"


class Row(NamedTuple):
    """A design's figures by dotted name. A number that is missing, or is a text, is NaN."""

    names: tuple[str, ...]
    numbers: Array
    texts: tuple[tuple[str, str | bool], ...] = ()
    caveats: tuple[Caveat, ...] = ()
    error: str = ""
    seconds: float = 0.0

    def get(self, name: str) -> float:
        place = _places(self.names).get(name)
        return math.nan if place is None else float(self.numbers[place])


@lru_cache(maxsize=64)
def _places(names: tuple[str, ...]) -> dict[str, int]:
    return {name: place for place, name in enumerate(names)}


@lru_cache(maxsize=256)
def shared(part: tuple[Any, ...]) -> tuple[Any, ...]:
    """One copy of names and texts for all the rows that have them."""
    return part


def compact(row: Row) -> Row:
    return Row(shared(row.names), row.numbers, shared(row.texts), shared(row.caveats), row.error, row.seconds)


def evaluate_all(scenario: Scenario, designs: Iterable[Values]) -> list[Row]:
    """A design may take over the operation of the one before it, so each row has the mean of their times."""
    rows, earlier, start = list[Row](), None, time.perf_counter()
    with watching(None):
        for values in designs:
            try:
                design = with_values(scenario, {key: value for key, value in values.items() if key != BY_YEAR})
                outcome = run_scenario(design, earlier)
                rows.append(row_of(outcome, values.get(BY_YEAR, ())))
                earlier = outcome.project
            except Exception as error:
                rows.append(failed(_explained(error)))
    seconds = (time.perf_counter() - start) / max(sum(not row.error for row in rows), 1)
    return [row if row.error else row._replace(seconds=seconds) for row in rows]


def _explained(error: Exception) -> str:
    """Whatever goes wrong with a design becomes its row's error."""
    if isinstance(error, InputError):
        return reason(error)
    if any(note.startswith(RAISED_IN) for note in getattr(error, "__notes__", ())):
        return _own_traceback(error)
    return f"{FAULT}: {type(error).__name__}: {error}"


def row_of(outcome: Outcome, by_year: Iterable[str]) -> Row:
    names: list[str] = []
    numbers: list[Any] = []
    texts: list[Any] = []
    _flatten(_study_figures(outcome, by_year) | outcome.figures, "", names, numbers, texts)
    caveats = tuple(map(portable, outcome.warnings))
    return compact(Row(tuple(names), np.array(numbers, dtype=np.float64), tuple(texts), caveats))


def _own_traceback(error: Exception) -> str:
    """That of a user's function, without the frames that led to it."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(_PACKAGE)]
    return "".join([OWN_FAULT, ":\n", *traceback.format_list(frames), *traceback.format_exception_only(error)]).strip()


def failed(error: str) -> Row:
    return Row((), np.empty(0), error=error)


def reason(error: InputError) -> str:
    parts = ((f"{f.key}:" if f.key not in f.cause else "", f.cause, f.remedy) for f in error.faults)
    return " ".join(word for part in parts for word in part if word)


def check_any(scenario: Scenario, designs: Iterable[Values]) -> None:
    """Raise what is wrong with the first design, unless it or one of the others can be run."""
    errors = []
    for values in designs:
        try:
            check_scenario(with_values(scenario, values))
            return
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _flatten(figures: Mapping[str, Any], above: str, names: list[str], numbers: list[Any], texts: list[Any]) -> None:
    for name, value in figures.items():
        if (kind := type(value)) is dict:
            _flatten(value, f"{above}{name}.", names, numbers, texts)
            continue
        names.append(f"{above}{name}")
        if kind is not float and value is not None and (kind is bool or not isinstance(value, int | float | np.number)):
            texts.append((names[-1], value if kind is bool else str(value)))
            value = None
        numbers.append(value)


def _study_figures(outcome: Outcome, by_year: Iterable[str]) -> dict[str, Any]:
    """Security and the yearly limits count in their worst year, as the load grows and units retire."""
    figures = {COST: ranked_cost_per_mwh(outcome), PUMP_SHARE: pump_share(outcome.figures)}
    figures |= unmet_besides_heat(outcome)
    project = outcome.project.years if outcome.project else None
    years = [own for own in project.figures if own] if project else [outcome.figures]
    if outcome.scenario.security:
        figures[LEAST_MARGIN] = min(own["security"]["margin_mw"] for own in years)
    if limits := [limit for own in years for limit in own.get("yearly_limits", {}).values()]:
        missed = (own["shortfall"] / max(own["limit"], own["value"]) for own in limits if own["shortfall"])
        figures[LIMITS_MISSED] = max(missed, default=0.0)
    for name in by_year:
        if project and (values := figure_in(project.figures, name)) is not None:
            figures |= {f"{name}@{year}": value for year, value in zip(project.calendar, values.tolist(), strict=True)}
    return figures


def table_of(rows: Sequence[Row], leading: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """The `leading` columns, `error`, the figures and `warnings`. A leading column hides a figure of its name."""
    layouts = {id(row.names): row.names for row in rows}
    names = [name for name in dict.fromkeys(name for own in layouts.values() for name in own) if name not in leading]
    place = {name: index for index, name in enumerate(names)}
    columns = {key: np.array([place.get(name, -1) for name in own], dtype=int) for key, own in layouts.items()}
    numbers = np.full((len(rows), len(names) + 1), np.nan)  # the last column takes what is hidden
    texts: dict[str, list[Any]] = {}
    for index, row in enumerate(rows):
        numbers[index, columns[id(row.names)]] = row.numbers
        for name, text in row.texts:
            if name not in texts:
                texts[name] = [None] * len(rows)
            texts[name][index] = text
    figures = {name: texts.get(name, numbers[:, index]) for name, index in place.items()}
    first = {name: figures.pop(name) for name in (COST, LCOH) if name in figures}
    joined = {caveats: " | ".join(sentences(caveats)) for caveats in {row.caveats for row in rows}}
    errors, warnings = [row.error for row in rows], [joined[row.caveats] for row in rows]
    return pd.DataFrame({**leading, **first, "error": errors, **figures, "warnings": warnings}, copy=False)
