"""The design with the lowest levelised cost, under the scenario's own strategy, forecast and stores."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from heatshift.caveats import SERIOUS, collect_warnings, pass_on, warn
from heatshift.errors import InputError
from heatshift.inputs.yearly_limits import stated_limits
from heatshift.progress import report_progress, watching
from heatshift.project.run import Outcome, run_scenario
from heatshift.scenario.io.loading import located, with_values
from heatshift.scenario.root import Scenario
from heatshift.studies.design_space import labels_at, own_point, search_axes, search_range, values_at
from heatshift.studies.design_table import Designs, design_table, tallied_table
from heatshift.studies.designs import BY_YEAR, COST, Row, Values, check_any, row_of
from heatshift.studies.limits import (
    Limits,
    asked_by_year,
    check_figures,
    limit_columns,
    limits_of,
    warn_of_later_years,
)
from heatshift.studies.pattern_search import Scores, closely, roughly
from heatshift.studies.relaxing import plans_source_store, relaxing_values
from heatshift.studies.runner import NOT_RUN, Resources, Runner
from heatshift.studies.search import NEAR, Point, Score, expected_points, minimise
from heatshift.studies.sweep import ALL_YEARS, Combinations
from heatshift.studies.tally import warn_of_failures, warn_unfinished
from heatshift.studies.temperatures import unmetered_caveats
from heatshift.studies.varying import (
    Axis,
    Choice,
    Span,
    Vary,
    spaced,
    value_at,
)
from heatshift.studies.verdict import (
    check_feasible,
    keys_on_bound,
    score_of,
    warn_of_best,
    warn_of_check,
    warn_of_plans,
)

MAX_KEYS = 12
_LINEAR_SIZES = ("capacity_mw", "capacity_mwh")
_NOT_LINEAR = (
    "min_load",
    "start_cost",
    "min_up_hours",
    "min_down_hours",
    "part_load",
    "electric_part_load",
    "ramp_per_hour",
    "fixed_mw",
    "fixed_electricity_mw",
    "support",
    "target_heat_share",
)
_NOT_BY_SIZE = ("fixed", "power_law", "preset", "upkeep_per_year", "grant", "residual_value")


@dataclass(frozen=True)
class Sized:
    designs: Designs
    axes: list[Axis]
    best: dict[str, Any]
    place: int  # of the best design in the table
    outcome: Outcome
    on_bound: dict[str, str]  # low or high
    relaxed_designs: int = 0  # that were run on a quick stand-in before those of the table

    @cached_property
    def near(self) -> pd.DataFrame:
        """The feasible designs that were tried and cost at most 1 % more than the best."""
        ranked = self.designs.ranked
        least = ranked[COST].iloc[0]
        return ranked[ranked[COST] <= least + NEAR * abs(least)]


def size(
    scenario: Scenario, vary: Vary, limits: Limits, max_designs: int | None, resources: Resources, quick: bool = False
) -> Sized:
    """A `quick` search runs its designs under `optimal`, and only the best under the scenario's own strategy."""
    with collect_warnings() as warnings:
        search = _DesignSearch(scenario, vary, limits, max_designs, quick)
        best, finished = search.run(resources)
        axes, wanted, rows, runner = search.axes, search.limits, search.rows, search.runner
        report_progress(runner.done, runner.done)
        warn_of_failures(list(rows.values()))
        labels = values_at(axes, best, labels=True)
        check_feasible(rows[best], labels, wanted, len(rows))
        if not finished:
            wording = "The search was stopped after {count:,} designs, so a cheaper one may exist."
            warn("search_stopped", wording, severity=SERIOUS, count=len(rows) + len(search.rough_rows))
        with watching(None):
            outcome = run_scenario(with_values(scenario, values_at(axes, best) | (ALL_YEARS if search.thinned else {})))
        on_bound = keys_on_bound(scenario, axes, best)
        warn_of_best(scenario, rows[best], labels, on_bound)
        if search.scenario is scenario:
            warn_of_later_years(rows[best], wanted)
            feasible = {point: row for point, row in rows.items() if not score_of(row, wanted).excess}
            warn_of_plans(scenario, axes, feasible, best)
        else:
            warn_of_check(scenario, rows[best], row_of(outcome, search.asked.get(BY_YEAR, ())), wanted)
        table = design_table(list(rows.values()), labels_at(axes, rows), wanted)
    warnings += outcome.warnings
    designs = Designs(search.scenario, list(labels), wanted, table, warnings, runner.inputs, runner.resumed)
    return Sized(designs, axes, labels, list(rows).index(best), outcome, on_bound, len(search.rough_rows))


def designs_so_far(
    scenario: Scenario, vary: Vary, limits: Limits, max_designs: int | None, resources: Resources, quick: bool = False
) -> Designs:
    """What the checkpoint holds of a sizing that was stopped. Nothing is run."""
    with collect_warnings() as warnings:
        search = _DesignSearch(scenario, vary, limits, max_designs, quick)
        with suppress(_EndOfCheckpoint):
            search.run(replace(resources, only_kept=True))
        rows, follows = search.rows or search.rough_rows, "A cheaper one may exist."
        if not search.rows:
            follows += (
                " All were run on a quicker, simpler model: the real plant costs more or less, and may miss a limit."
            )
        if search.scenario is not scenario:
            follows += " They were operated knowing the whole period, and none under the scenario's own strategy."
        warn_unfinished(len(rows), "design", follows)
        labels, runner = labels_at(search.axes, rows), search.runner
        table = tallied_table(list(rows.values()), labels, search.limits)
    return Designs(search.scenario, list(labels), search.limits, table, warnings, runner.inputs, runner.resumed)


def expected_designs(
    scenario: Scenario, vary: Vary, limits: Limits, max_designs: int | None, quick: bool = False
) -> tuple[int, bool]:
    """About how many designs `size` runs, and whether it begins on a quicker model."""
    with collect_warnings():
        search = _DesignSearch(scenario, vary, limits, max_designs, quick)
    return search.expected, bool(search.relaxing)


class _EndOfCheckpoint(Exception):
    pass


class _DesignSearch:
    """`rows` are those of the true model, and `rough_rows` of its stand-in. The best design's is from all years."""

    runner: Runner

    def __init__(self, scenario: Scenario, vary: Vary, limits: Limits, most: int | None, quick: bool) -> None:
        if quick and scenario.control.strategy != "optimal":
            scenario = with_values(scenario, {"control.strategy": "optimal"})
        self.scenario, self.most = scenario, most
        self.axes, self.limits = search_axes(scenario, vary), limits_of(limits, scenario)
        self.ranges, self.asked = [search_range(axis) for axis in self.axes], asked_by_year(self.limits, scenario)
        varied = [f"{axis.key}." for axis in self.axes]
        relaxing = relaxing_values(scenario)
        clash = any(f"{key}.".startswith(own) or own.startswith(f"{key}.") for key in relaxing for own in varied)
        of_reference = any(limit.figure.startswith("economics.reference") for limit in self.limits)
        self.relaxing = {} if clash or of_reference else relaxing
        self.convex = not self.limits and _is_convex(scenario, self.axes)
        self.thinned = bool(scenario.economics and scenario.economics.run_years is not None)
        self.most_runs = (most or 10**9) * (2 if self.relaxing else 1)  # `most` holds for each model
        self.rows: dict[Point, Row] = {}
        self.rough_rows: dict[Point, Row] = {}

    @property
    def usual(self) -> int:
        """About how many designs it takes without a cap."""
        if self.relaxing:
            return min(30 * len(self.axes), expected_points(self.ranges, convex=False) + 2)
        return 25 * len(self.axes) if plans_source_store(self.scenario) else expected_points(self.ranges, self.convex)

    @property
    def expected(self) -> int:
        return min(self.usual, self.most_runs)

    def run(self, resources: Resources) -> tuple[Point, bool]:
        """The best point, and whether the search came to its own end."""
        _check(self.scenario, self.axes, self.most)
        pass_on(unmetered_caveats(self.scenario, (axis.key for axis in self.axes)))
        alternatives = [{axis.key: value} for axis in self.axes if isinstance(axis, Choice) for value in axis.values]
        few = {key: value for key, value in self.relaxing.items() if key in ALL_YEARS}
        score = partial(self._score, few, self.rows)
        guess = own_point(self.scenario, self.axes) if self.most and self.most < self.usual else None
        with Runner(self.scenario, alternatives, resources, self.expected) as self.runner:
            if self.relaxing:
                rough = Scores(partial(self._score, self.relaxing, self.rough_rows), self.most)
                starts = filter(None, [roughly(self.ranges, rough, guess), guess])
                best = closely(self.ranges, rough, true := Scores(score, self.most), starts)
                finished = not (true.stopped or rough.stopped)
            elif plans_source_store(self.scenario):
                best, finished = roughly(self.ranges, true := Scores(score, self.most), guess), not true.stopped
            else:
                best, finished = minimise(self.ranges, score, self.most, self.convex, guess)
            return self._checked(best) if self.thinned or few else best, finished

    def _checked(self, best: Point) -> Point:
        """The leader is run on all years, until one that has been stays the leader."""
        checked = set[Point]()
        while best not in checked:
            self._score(ALL_YEARS, self.rows, [best])
            checked.add(best)
            feasible = [point for point, row in self.rows.items() if not score_of(row, self.limits).excess]
            best = min(feasible, key=lambda point: (self.rows[point].get(COST), point not in checked), default=best)
        return best

    def _score(self, changes: Values, kept: dict[Point, Row], points: list[Point]) -> list[Score]:
        runner, first = self.runner, not self.runner.done
        expected = math.ceil(1.1 * (runner.done + len(points)))
        runner.expected = min(max(runner.expected, expected), self.most_runs)
        rows = runner.rows([{**values_at(self.axes, point), **changes, **self.asked} for point in points])
        kept.update((point, row) for point, row in zip(points, rows, strict=True) if row is not NOT_RUN)
        if runner.lacking:
            raise _EndOfCheckpoint
        if first:
            check_figures(limit_columns(self.limits), rows)
        return [score_of(row, self.limits) for row in rows]


def _check(scenario: Scenario, axes: Sequence[Axis], max_designs: int | None) -> None:
    if len(axes) > MAX_KEYS:
        raise InputError(f"{len(axes)} keys are varied; size takes up to {MAX_KEYS}.", "Fix some of them with --set.")
    if max_designs is not None and max_designs < 1:
        raise InputError(f"A search cannot end after {max_designs} designs.", "Allow some hundreds.")
    choices = [spaced(scenario, axis, 3) if isinstance(axis, Span) else axis for axis in axes]
    check_any(scenario, Combinations(choices).probes())
    for span in (axis for axis in axes if isinstance(axis, Span)):
        if not any(other.key.rpartition(".")[0] in span.key for other in axes if isinstance(other, Choice)):
            for end in (span.low, span.high):
                with_values(scenario, {span.key: end or span.high})  # a key that refuses just 0 is searched above it
    if scenario.economics is None:
        with located(scenario):
            raise InputError(
                "Sizing weighs investments against running costs, and the scenario has no economics.",
                "Add economics: {discount_rate: 0.05, years: 20}, and an investment to what is sized.",
                key="economics",
            )


def _is_convex(scenario: Scenario, axes: Sequence[Axis]) -> bool:
    """Whether the cost is that of one linear programme whose bounds are the varied keys, each at its price."""
    if (
        scenario.control.strategy != "optimal"
        or scenario.prosumer
        or stated_limits(scenario.yearly_limits, scenario.units)
    ):
        return False
    if any(product.min_bid_mw for product in scenario.reserves.values()):
        return False
    if any(store.type != "ideal" for store in scenario.stores.values()):
        return False
    if any(getattr(unit, key, None) for unit in scenario.units.values() for key in _NOT_LINEAR):
        return False
    for axis in axes:
        owner, _, name = axis.key.rpartition(".")
        if (
            not isinstance(axis, Span)
            or name not in _LINEAR_SIZES
            or not owner.startswith(("units.", "stores.", "links."))
        ):
            return False
        if any(value_at(scenario, f"{owner}.investment.{key}") for key in _NOT_BY_SIZE):
            return False
    return True
