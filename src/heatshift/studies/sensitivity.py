"""How sure a design's cost is: each input moved alone, all of them drawn together, and where it breaks even."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from heatshift.caveats import Caveat, collect_warnings, pass_on, sentences, warn
from heatshift.errors import InputError
from heatshift.progress import report_progress
from heatshift.project.run import check_scenario
from heatshift.scenario.io.loading import with_values
from heatshift.scenario.root import Scenario
from heatshift.studies.break_even import Target, break_even, sought, target_of
from heatshift.studies.designs import LCOH, Row, Values, check_any, table_of
from heatshift.studies.limits import check_figures, shortfalls
from heatshift.studies.runner import NOT_RUN, Resources, Runner
from heatshift.studies.tally import NothingFinished, pass_on_caveats, warn_of_failures, warn_unfinished
from heatshift.studies.temperatures import unmetered_caveats
from heatshift.studies.uncertainties import Amount, Cases, Uncertain, stated, usual
from heatshift.studies.varying import Vary, axes_of

MAX_SAMPLES = 1_000_000
_BREAK_EVEN_RUNS = 20


@dataclass(frozen=True)
class Questions:
    vary: Vary | None = None
    samples: int = 500
    seed: int = 0
    figure: str | None = None
    break_even: Vary | None = None
    target: str | float | Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.samples, int | np.integer) or not 0 <= self.samples <= MAX_SAMPLES:
            raise InputError(f"There cannot be {self.samples} samples.", f"Give 0 (none) to {MAX_SAMPLES:,}.")
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise InputError(f"{self.seed} cannot be a seed.", "Give a whole number from 0.")


@dataclass(frozen=True)
class Risk:
    """`table` has a row for each sample."""

    scenario: Scenario
    uncertain: list[Uncertain]
    summary: dict[str, Any]
    table: pd.DataFrame
    caveats: list[Caveat]
    inputs: dict[Path, str | None]
    resumed: int


def sensitivity(scenario: Scenario, asked: Questions, resources: Resources) -> Risk:
    figure = asked.figure or (LCOH if scenario.economics else "cost.operating")
    with collect_warnings() as warnings:
        check_scenario(scenario)
        uncertain, target = _uncertain(scenario, asked.vary), target_of(scenario, asked.target, figure)
        amounts = _sought(scenario, asked, uncertain, target)
        alternatives = [values for one in uncertain if isinstance(one, Cases) for values in one.cases.values()]
        moves = [(one, level) for one in uncertain for level in _levels(one)]
        pass_on(unmetered_caveats(scenario, (key for one, level in moves for key in one.values(level))))
        draws = _draws(uncertain, asked.samples, asked.seed)
        expected = 1 + len(moves) + len(draws) + _BREAK_EVEN_RUNS * len(amounts)
        with Runner(scenario, alternatives, resources, expected) as runner:
            base, *moved = runner.rows([{}, *(one.values(level) for one, level in moves)])
            _check_base(base, figure, target)
            evens = [break_even(scenario, amount, target, runner.rows) for amount in amounts if target]
            evens = [] if runner.lacking else evens
            rows = runner.rows([_together(uncertain, draw) for draw in draws])
        results = [(one, level, row) for (one, level), row in zip(moves, moved, strict=True)]
        if runner.lacking:  # the draws are in random order, so the first of them are a fair sample
            draws = [draw for draw, row in zip(draws, rows, strict=True) if row is not NOT_RUN]
            rows, moved = ([row for row in own if row is not NOT_RUN] for own in (rows, moved))
            lacking, count = [one for one, _, row in results if row is NOT_RUN], len(uncertain)
            uncertain = [one for one in uncertain if all(one is not own for own in lacking)]
            has = f"It has {len(uncertain)} of its {count} inputs, and {len(rows):,} of its {asked.samples:,} samples."
            warn_unfinished(1 + len(moved) + len(rows), "run", has)
        report_progress(runner.done, runner.done)
        pass_on(base.caveats)
        warn_of_failures(runs := [base, *moved, *rows], "runs")
        pass_on_caveats(runs, "runs", said=base.caveats)
        bars = [_bar(one, [(level, row) for own, level, row in results if own is one], figure) for one in uncertain]
        summary = {
            "name": scenario.name,
            "currency": scenario.currency,
            "figure": figure,
            "base": base.get(figure),
            **_spread(rows, figure, asked.seed),
            "tornado": sorted(bars, key=lambda bar: -_swing(bar, base.get(figure))),
            "target": target and _against(target, base, rows),
            "break_even": evens,
            "warnings": sentences(warnings),
        }
    drawn = {one.name: [draw[place] for draw in draws] for place, one in enumerate(uncertain)}
    return Risk(scenario, uncertain, summary, table_of(rows, drawn), warnings, runner.inputs, runner.resumed)


def _uncertain(scenario: Scenario, vary: Vary | None) -> list[Uncertain]:
    if not vary:
        return usual(scenario)
    found = [stated(scenario, axis) for axis in axes_of(scenario, vary, pairs_are_ranges=True)]
    for one in found:
        check_any(scenario, [one.values(level) for level in _levels(one)])
        for level in _levels(one) if isinstance(one, Amount) else ():
            with_values(scenario, one.values(level))
    return found


def _sought(scenario: Scenario, asked: Questions, uncertain: list[Uncertain], target: Target | None) -> list[Amount]:
    """The keys that are named; with none, every uncertain number, if there is anything to break even with."""
    if asked.break_even:
        amounts = sought(scenario, asked.break_even)
        if target is None:
            remedy = "Give --target with a cost, such as --target 80, or give economics a reference or a tariff."
            raise InputError("There is nothing to break even with.", remedy)
        return amounts
    numbers = [one for one in uncertain if isinstance(one, Amount) and target]
    return [one if one.own is None else replace(one, low=one.own, high=one.own) for one in numbers]


def _check_base(base: Row, figure: str, target: Target | None) -> None:
    if base is NOT_RUN:
        raise NothingFinished
    if base.error:
        raise InputError(base.error)
    for name in [figure, *([target.figure] if target else [])]:
        check_figures([name], [base])
        if math.isnan(base.get(name)):
            raise InputError(f"The scenario gives no {name}.", "Choose another figure.")


def _levels(one: Uncertain) -> list[Any]:
    return [one.low, one.high] if isinstance(one, Amount) else list(one.cases)


def _draws(uncertain: Sequence[Uncertain], count: int, seed: int) -> list[tuple[Any, ...]]:
    """A Latin hypercube: each input's range is cut into `count` equally likely parts, and each part is used once."""
    random = np.random.default_rng(seed)
    shares = [(random.permutation(count) + random.random(count)) / max(count, 1) for _ in uncertain]
    columns = [[one.quantile(share) for share in own.tolist()] for one, own in zip(uncertain, shares, strict=True)]
    return list(zip(*columns, strict=True))


def _together(uncertain: Sequence[Uncertain], draw: Sequence[Any]) -> Values:
    return {key: value for one, level in zip(uncertain, draw, strict=True) for key, value in one.values(level).items()}


def _bar(one: Uncertain, results: list[tuple[Any, Row]], figure: str) -> dict[str, Any]:
    """Of alternatives, the two that give the least and the most."""
    ran = [result for result in results if not math.isnan(result[1].get(figure))]
    ends = results if isinstance(one, Amount) or not ran else sorted(ran, key=lambda result: result[1].get(figure))
    (low, at_low), (high, at_high) = ends[0], ends[-1]
    keys = one.weights if isinstance(one, Amount) else next(iter(one.cases.values()))
    return {
        "name": one.name,
        "keys": list(keys),
        "factor": isinstance(one, Amount) and one.factor,
        "low": low,
        "high": high,
        "at_low": _known(at_low.get(figure)),
        "at_high": _known(at_high.get(figure)),
        "misses": list(dict.fromkeys(name for _, row in ran for name in shortfalls(row, ()))),
    }


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


def _swing(bar: Mapping[str, Any], base: float) -> float:
    return float(np.ptp([value for value in (base, bar["at_low"], bar["at_high"]) if value is not None]))


def _spread(rows: Sequence[Row], figure: str, seed: int) -> dict[str, Any]:
    """P10 is the value that 10 % of the samples lie below."""
    ran = [row for row in rows if not math.isnan(row.get(figure))]
    values = np.array([row.get(figure) for row in ran])
    if len(ran) < sum(not row.error for row in rows):
        wording = "Only {count:,} of the {total:,} samples have a {figure}; the percentiles are theirs."
        warn("samples_lack_figure", wording, count=len(ran), total=len(rows), figure=figure)
    short = [any(name.endswith(" delivered") for name in shortfalls(row, ())) for row in ran]
    return {
        "samples": len(ran),
        "seed": seed,
        **{f"p{rank}": float(np.percentile(values, rank)) if ran else None for rank in (10, 50, 90)},
        "mean": float(values.mean()) if ran else None,
        "unmet_share": sum(short) / len(ran) if ran else None,
    }


def _against(target: Target, base: Row, rows: Sequence[Row]) -> dict[str, Any]:
    values = [value for row in rows if not math.isnan(value := row.get(target.figure))]
    above = sum(value > target.value for value in values) / len(values) if values else None
    return {**target._asdict(), "base": base.get(target.figure), "share_above": above}
