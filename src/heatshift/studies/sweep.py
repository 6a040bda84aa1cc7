"""Every combination of some keys' values."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from heatshift.caveats import collect_warnings, pass_on
from heatshift.errors import InputError
from heatshift.project.appraised_keys import is_appraised
from heatshift.scenario.root import Scenario
from heatshift.studies.design_table import Designs, tallied_table
from heatshift.studies.designs import COST, Row, Values, check_any
from heatshift.studies.limits import (
    Limit,
    Limits,
    asked_by_year,
    check_figures,
    is_feasible,
    limit_columns,
    limits_of,
    warn_of_later_years,
)
from heatshift.studies.runner import NOT_RUN, Resources, Runner
from heatshift.studies.tally import warn_unfinished
from heatshift.studies.temperatures import unmetered_caveats
from heatshift.studies.varying import Choice, Span, Vary, axes_of, spaced

ALL_YEARS = {"economics.run_years": None}
MAX_DESIGNS = 2_000_000
_DEFAULT_COUNT = 11
_PROBES = 6


class Combinations(Sequence[Values]):
    """Each design's values, made when they are asked for. The last key changes fastest."""

    def __init__(self, axes: Sequence[Choice], shared: Values | None = None) -> None:
        self.axes, self.shape, self.shared = axes, [len(axis.values) for axis in axes], shared or {}

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __getitem__(self, place: Any) -> Any:
        if place >= len(self):
            raise IndexError(place)
        picked = []
        for axis in reversed(self.axes):
            place, index = divmod(place, len(axis.values))
            picked.append((axis.key, axis.values[index]))
        return {**dict(reversed(picked)), **self.shared}

    def labels(self) -> dict[str, list[Any]]:
        indices = np.unravel_index(np.arange(len(self)), self.shape)
        return {a.key: [a.labels[i] for i in own.tolist()] for a, own in zip(self.axes, indices, strict=True)}

    def probes(self) -> Iterator[Values]:
        """A few designs that differ widely: if none of them can be run, the input is at fault."""
        for place in (0, len(self) - 1, len(self) // 2):
            yield self[place]
            for axis in self.axes:
                stride = math.ceil(len(axis.values) / _PROBES) if axis.numeric else 1
                yield from ({**self[place], axis.key: value} for value in axis.values[::stride])


def sweep(scenario: Scenario, vary: Vary, limits: Limits, resources: Resources) -> Designs:
    with collect_warnings() as warnings:
        axes = axes_of(scenario, vary, pairs_are_ranges=False)
        pass_on(unmetered_caveats(scenario, (axis.key for axis in axes)))
        choices = [spaced(scenario, axis, _DEFAULT_COUNT) if isinstance(axis, Span) else axis for axis in axes]
        designs, wanted = Combinations(choices), limits_of(limits, scenario)
        if (count := math.prod(designs.shape)) > MAX_DESIGNS:
            cause = f"These are {count:,} designs; the most is {MAX_DESIGNS:,}."
            raise InputError(cause, "Take fewer values, or let `size` search the ranges.")
        check_any(scenario, designs.probes())
        designs = Combinations(choices, asked_by_year(wanted, scenario))
        alternatives = ({axis.key: value} for axis in choices for value in axis.values if not isinstance(value, float))
        with Runner(scenario, alternatives, resources, count) as runner:
            if wanted and count > 100:  # so that a slip in a limit is found now, and not after the whole study
                check_figures(limit_columns(wanted), runner.rows([designs[0], designs[count - 1]]))
                runner.done = runner.resumed = 0
            rows = _all_rows(designs, runner)
            if (best := _checked_best(scenario, designs, rows, wanted, runner)) is not None:
                warn_of_later_years(best, wanted)
        labels = designs.labels()
        if runner.lacking:
            ran = [place for place, row in enumerate(rows) if row is not NOT_RUN]
            rows, labels = [rows[i] for i in ran], {key: [own[i] for i in ran] for key, own in labels.items()}
            warn_unfinished(len(rows), "design", f"It was to run {count:,}, so a cheaper one may exist.")
        table = tallied_table(rows, labels, wanted)
    return Designs(scenario, [axis.key for axis in axes], wanted, table, warnings, runner.inputs, runner.resumed)


def _all_rows(designs: Combinations, runner: Runner) -> list[Row]:
    """Keys that leave the operation alone change fastest, and then those that leave the units and meters alone."""
    keys = [axis.key for axis in designs.axes]
    order = sorted(range(len(keys)), key=lambda place: (is_appraised(keys[place]), keys[place].startswith("stores.")))
    as_run = Combinations([designs.axes[place] for place in order], designs.shared)
    rows = runner.rows(as_run)
    return [rows[place] for place in np.arange(len(rows)).reshape(as_run.shape).transpose(np.argsort(order)).flat]


def _checked_best(
    scenario: Scenario, designs: Combinations, rows: list[Row], limits: Sequence[Limit], runner: Runner
) -> Row | None:
    """The best design's row. Where years are interpolated, the leader's row is replaced by one from all years."""
    few_years, checked = bool(scenario.economics and scenario.economics.run_years is not None), set[int]()
    while limits or few_years:
        feasible = (place for place, row in enumerate(rows) if is_feasible(row, limits) and not np.isnan(row.get(COST)))
        best = min(feasible, key=lambda place: rows[place].get(COST), default=None)
        if best is None or best in checked or not few_years:
            return None if best is None else rows[best]
        (row,) = runner.rows([{**designs[best], **ALL_YEARS}])
        rows[best] = rows[best] if row is NOT_RUN else row
        checked.add(best)
    return None
