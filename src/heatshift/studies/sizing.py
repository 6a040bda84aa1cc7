"""The design with the lowest levelised cost, under the scenario's own strategy, forecast and stores."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from heatshift.caveats import SERIOUS, collect_warnings, pass_on, warn
from heatshift.errors import InputError
from heatshift.inputs.yearly_limits import stated_limits
from heatshift.progress import report_progress, watching
from heatshift.project.milestones import project_calendar
from heatshift.project.run import Outcome, run_scenario
from heatshift.scenario.io.loading import located, with_values
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import BY_YEAR, COST, LCOH, LEAST_MARGIN, Row, Values, check_any, row_of
from heatshift.studies.limits import (
    Limit,
    Limits,
    asked_by_year,
    check_figures,
    limit_columns,
    limits_of,
    shortfalls,
    warn_of_later_years,
)
from heatshift.studies.measure import UNMET_COOLING, UNMET_ELECTRICITY
from heatshift.studies.pattern_search import Scores, closely, roughly
from heatshift.studies.relaxing import plans_source_store, relaxing_values
from heatshift.studies.runner import NOT_RUN, Resources, Runner
from heatshift.studies.search import NEAR, Point, Score, SearchRange, expected_points, minimise
from heatshift.studies.sweep import ALL_YEARS, Combinations, Designs, design_table, tallied_table
from heatshift.studies.tally import warn_of_failures, warn_unfinished
from heatshift.studies.temperatures import unmetered_caveats
from heatshift.studies.varying import (
    Axis,
    Choice,
    Span,
    Vary,
    absolute,
    axes_of,
    is_number,
    spaced,
    takes_whole_numbers,
    value_at,
)

MAX_KEYS = 12
_UNSEEN = 1e-3  # of the cost: a difference between designs that needs no warning
_SIZES = ("capacity_mw", "capacity_mwh", "volume_m3", "area_m2", "count")
_NOT_LINEAR = (
    "min_load",
    "start_cost",
    "min_up_hours",
    "min_down_hours",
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
        labels = _values(axes, best, labels=True)
        _check_feasible(rows[best], labels, wanted, len(rows))
        if not finished:
            wording = "The search was stopped after {count:,} designs, so a cheaper one may exist."
            warn("search_stopped", wording, severity=SERIOUS, count=len(rows) + len(search.rough_rows))
        with watching(None):
            outcome = run_scenario(with_values(scenario, _values(axes, best) | (ALL_YEARS if search.thinned else {})))
        on_bound = _on_bound(scenario, axes, best)
        _warn_of_best(scenario, rows[best], labels, on_bound)
        if search.scenario is scenario:
            warn_of_later_years(rows[best], wanted)
            feasible = {point: row for point, row in rows.items() if not _score(row, wanted).excess}
            _warn_of_plans(scenario, axes, feasible, best)
        else:
            _warn_of_check(scenario, rows[best], row_of(outcome, search.asked.get(BY_YEAR, ())), wanted)
        table = design_table(list(rows.values()), _labels(axes, rows), wanted)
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
        labels, runner = _labels(search.axes, rows), search.runner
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
        self.axes, self.limits = _axes(scenario, vary), limits_of(limits, scenario)
        self.ranges, self.asked = [_range(axis) for axis in self.axes], asked_by_year(self.limits, scenario)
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
        guess = _own_point(self.scenario, self.axes) if self.most and self.most < self.usual else None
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
            feasible = [point for point, row in self.rows.items() if not _score(row, self.limits).excess]
            best = min(feasible, key=lambda point: (self.rows[point].get(COST), point not in checked), default=best)
        return best

    def _score(self, changes: Values, kept: dict[Point, Row], points: list[Point]) -> list[Score]:
        runner, first = self.runner, not self.runner.done
        expected = math.ceil(1.1 * (runner.done + len(points)))
        runner.expected = min(max(runner.expected, expected), self.most_runs)
        rows = runner.rows([{**_values(self.axes, point), **changes, **self.asked} for point in points])
        kept.update((point, row) for point, row in zip(points, rows, strict=True) if row is not NOT_RUN)
        if runner.lacking:
            raise _EndOfCheckpoint
        if first:
            check_figures(limit_columns(self.limits), rows)
        return [_score(row, self.limits) for row in rows]


def _axes(scenario: Scenario, vary: Vary) -> list[Axis]:
    axes: list[Axis] = []
    for axis in axes_of(scenario, vary, pairs_are_ranges=True):
        if isinstance(axis, Span):
            axis = absolute(scenario, axis)
            if axis.count or takes_whole_numbers(scenario, axis):
                axis = spaced(scenario, axis, min(math.ceil(axis.high - axis.low) + 1, 10_000))
        elif axis.numeric:
            labels, values = zip(*sorted(zip(axis.labels, axis.values, strict=True)), strict=True)
            axis = Choice(axis.key, labels, values)
        axes.append(axis)
    return axes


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
            or name not in _SIZES[:2]
            or not owner.startswith(("units.", "stores.", "links."))
        ):
            return False
        if any(value_at(scenario, f"{owner}.investment.{key}") for key in _NOT_BY_SIZE):
            return False
    return True


def _range(axis: Axis) -> SearchRange:
    return (
        SearchRange(axis.low, axis.high)
        if isinstance(axis, Span)
        else SearchRange(0, len(axis.values) - 1, True, axis.numeric)
    )


def _own_point(scenario: Scenario, axes: Sequence[Axis]) -> Point:
    """The scenario's own design, as near as the ranges allow. A key that it does not state is in the middle."""

    def place(axis: Axis) -> float:
        own = value_at(scenario, axis.key)
        if isinstance(axis, Span):
            return float(min(max(own, axis.low), axis.high)) if is_number(own) else _range(axis).at(0.5)
        if axis.numeric and is_number(own):
            return float(min(range(len(axis.labels)), key=lambda at: abs(axis.labels[at] - own)))
        return float(axis.labels.index(own)) if isinstance(own, str) and own in axis.labels else _range(axis).at(0.5)

    return tuple(map(place, axes))


def _values(axes: Sequence[Axis], point: Point, *, labels: bool = False) -> dict[str, Any]:
    return {
        axis.key: value if isinstance(axis, Span) else (axis.labels if labels else axis.values)[int(value)]
        for axis, value in zip(axes, point, strict=True)
    }


def _labels(axes: Sequence[Axis], points: Iterable[Point]) -> dict[str, list[Any]]:
    designs = [_values(axes, point, labels=True) for point in points]
    return {axis.key: [design[axis.key] for design in designs] for axis in axes}


def _score(row: Row, limits: Sequence[Limit]) -> Score:
    cost = row.get(COST)
    return Score(math.inf, math.inf) if math.isnan(cost) else Score(cost, sum(shortfalls(row, limits).values()))


def _check_feasible(row: Row, labels: Values, limits: Sequence[Limit], tried: int) -> None:
    if math.isnan(row.get(COST)):
        raise InputError("There is no heat demand, so no design has a cost per MWh.", "Check demand.heat_mw.")
    if not (missed := shortfalls(row, limits)):
        return
    design = ", ".join(f"{key} = {value}" for key, value in labels.items())
    remedy = "Widen the ranges, add a unit, or ease the limits."
    if "all heat delivered" in missed:
        remedy += f' To accept unmet heat, give --limit "heat.unmet_mwh<={math.ceil(_unmet_mwh(row))}".'
    cause = f"None of the {tried:,} designs that were tried meets the limits. The nearest ({design})"
    years = "".join(f" {caveat}" for caveat in row.caveats if caveat.code == "yearly_limit_missed")
    raise InputError(f"{cause} {_lacks(row, limits)}.{years}", remedy)


def _unmet_mwh(row: Row) -> float:
    return max(row.get("heat.unmet_mwh"), row.get("economics.unmet_mwh_per_year"))


def _lacks(row: Row, limits: Sequence[Limit]) -> str:
    """What the design fails to meet, in words; nothing if it is feasible."""
    margin = row.get(LEAST_MARGIN)
    lacks = {
        "all heat delivered": f"leaves {_unmet_mwh(row):,.4g} MWh of heat unmet",
        "all cooling delivered": f"leaves {row.get(UNMET_COOLING):,.4g} MWh of cooling unmet",
        "all electricity delivered": f"leaves {row.get(UNMET_ELECTRICITY):,.4g} MWh of electricity unmet",
        "security of supply": f"is {-margin:,.4g} MW short of the design peak that security asks for",
        "the yearly limits": "misses a yearly limit",
    } | {str(own): f"has {own.worst(row)} = {row.get(own.worst(row)):,.6g} against {own}" for own in limits}
    return " and ".join(lacks[name] for name in shortfalls(row, limits))


def _on_bound(scenario: Scenario, axes: Sequence[Axis], best: Point) -> dict[str, str]:
    """The keys at an end of their range. Nothing lies below a size of zero, or before the project's first year."""
    found = {}
    for axis, value in zip(axes, best, strict=True):
        own = _range(axis)
        slack = 0 if own.listed else 1e-3 * (own.high - own.low)
        least = axis.low if isinstance(axis, Span) else axis.labels[0]
        floor = project_calendar(scenario)[0] if axis.key.endswith(".from_year") else 0
        if own.ordered and own.high > own.low:
            if value >= own.high - slack:
                found[axis.key] = "high"
            elif value <= own.low + slack and least != floor:
                found[axis.key] = "low"
    return found


def _warn_of_best(scenario: Scenario, row: Row, best: Values, on_bound: dict[str, str]) -> None:
    for key, side in on_bound.items():
        wording = "{key} is best at the {side} end of its range ({value:g}). A wider range may hold a cheaper design."
        warn("best_at_bound", wording, key=key, side=side, value=best[key])
    for key in best:
        owner, _, name = key.rpartition(".")
        sized = name in _SIZES and owner.startswith(("units.", "stores.")) and owner.count(".") == 1
        if sized and value_at(scenario, f"{owner}.investment") is None:
            wording = "{key} has no investment, so its size costs nothing and the best one means little."
            warn("size_costs_nothing", wording, key=owner, severity=SERIOUS)
    if (extra := row.get(COST) - row.get(LCOH)) > 1e-4 * abs(row.get(LCOH)):
        warn(
            "best_design_is_charged",
            "The best design leaves demand unmet or its stores emptier than it found them. Designs were compared "
            "with the cost of that, which adds {extra:.3g} {currency}/MWh to its levelised cost.",
            extra=extra,
            currency=scenario.currency,
        )


def _warn_of_check(scenario: Scenario, searched: Row, real: Row, limits: Sequence[Limit]) -> None:
    """Of a design that was found under `optimal`, and then run under the scenario's own strategy."""
    strategy = scenario.control.strategy
    warn(
        "sized_under_optimal",
        "The designs were compared with the whole period known in advance, where the best one's heat costs "
        "{searched:,.2f} {currency}/MWh. Under the strategy {strategy} it costs {real:,.2f}, and other sizes may suit "
        "that strategy better.",
        searched=searched.get(LCOH),
        real=real.get(LCOH),
        currency=scenario.currency,
        strategy=strategy,
    )
    warn_of_later_years(real, limits)
    if reason := _lacks(real, limits):
        wording = "Under the strategy {strategy} this design {reason}, so it is not feasible as it stands."
        warn("best_fails_check", wording, severity=SERIOUS, strategy=strategy, reason=reason)


def _warn_of_plans(scenario: Scenario, axes: Sequence[Axis], rows: dict[Point, Row], best: Point) -> None:
    """Real tanks fall short of their plans, and more so in some designs than in others."""

    def as_planned(point: Point) -> float:
        row = rows[point]
        more, mwh = row.get("control.plant_cost") - row.get("control.plan_cost"), row.get("heat.delivered_mwh")
        return row.get(COST) - (more / mwh if more > 0 and mwh > 0 else 0.0)

    other = min(rows, key=as_planned)
    if as_planned(other) < as_planned(best) - _UNSEEN * abs(rows[best].get(COST)):
        warn(
            "best_differs_as_planned",
            "The design with {design} costs {share:.1%} more to run than its plan. If all designs kept their plans, "
            "it would be cheaper than the best one, by {less:.2g} {currency}/MWh. Better control may favour it.",
            design=", ".join(f"{key} = {value}" for key, value in _values(axes, other, labels=True).items()),
            share=rows[other].get("control.plan_deviation"),
            less=as_planned(best) - as_planned(other),
            currency=scenario.currency,
        )
