"""`merit_order` and `rolling` within yearly sums.

A limit's budget is what it allows beyond the use of a strict run, in which it has its highest price throughout. So a
boiler that December cannot do without has its fuel set aside from the start.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Matrix
from heatshift.caveats import Caveat, collect_warnings, pass_on
from heatshift.control.guide_year import steered_by_optimum
from heatshift.control.horizon import RollingHorizon
from heatshift.control.loop import Running
from heatshift.control.operation import Operation, operate_under
from heatshift.control.setup import BuiltStrategy, Setup
from heatshift.control.strategies.merit_order import MERIT_ORDER, follow_load
from heatshift.control.strategies.rolling import ROLLING, build_rolling
from heatshift.control.yearly.budgets import Budget, Steering, between, like_demand
from heatshift.control.yearly.price_search import guide_within
from heatshift.control.yearly.sums import YearlySum
from heatshift.dispatch.problem import Plan, Problem
from heatshift.dispatch.solvers import choose
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Orders, State

_HALVINGS = 4  # of the way from a peak target at which a limit is missed to one at which it is kept
_CORRECTIONS = 3  # times that a budget is cut by what the plant exceeded it


@dataclass
class SteeredMeritOrder:
    steering: Steering
    standing: Orders
    watch: Callable[[Running], Running]

    def orders(self, now: int, state: State) -> Orders:
        steps = _steps_at_one_price(self.steering.problem)
        self.steering.revise(now, steps)
        return self.standing.during(slice(now, now + steps))


def _steps_at_one_price(problem: Problem) -> int:
    return max(min(round(24 / problem.hours), problem.steps // 365), 1)


@dataclass
class SteeredHorizon:
    steering: Steering
    rolling: RollingHorizon
    watch: Callable[[Running], Running]

    def orders(self, now: int, state: State) -> Orders:
        rolling, window = self.rolling, self.rolling.window(now, state)
        count, steps = rolling.followed_steps(now, window), rolling.window_steps(now)[0]
        self.steering.revise(now, count)
        if not rolling.forecast.exact:  # the weights follow prices and weather, so the last day stands in for the next
            day = round(24 / window.hours)
            steps = np.where(steps > now, np.maximum(now - (now - steps) % day, 0), steps)
        window = self.steering.priced(window, steps)
        return rolling.orders_for(now, count, window, rolling.solver.solve(window))


class _SteeredRun(NamedTuple):
    operation: Operation
    warnings: list[Caveat]
    missed: list[float]  # [sum] by how much it exceeds each limit


def operate_steered(inputs: Inputs, sums: Sequence[YearlySum], free: Mapping[tuple[str, int], Matrix]) -> Operation:
    """`free` has the flows of a run in which each sum had no price."""
    problem, guide = inputs.problem, _guide(inputs, sums)
    strict: dict[str, Matrix] = {}
    for name in dict.fromkeys(own.group[0] for own in sums if own.is_limit):
        run, guide = _strict_run(inputs, [own for own in sums if own.group[0] == name], guide)
        strict[name] = run.operation.record.flows
    rolls = inputs.control.strategy == ROLLING.name
    steps = round(inputs.control.rolling_replan_hours / problem.hours) if rolls else _steps_at_one_price(problem)
    budgets = [
        between(problem, own, strict[own.group[0]], free[own.group], steps)
        if own.is_limit
        else like_demand(problem, own)
        for own in sums
    ]
    runs = [_run(inputs, sums, budgets, guide)]
    for _ in range(_CORRECTIONS):
        cuts = [
            by + own.burst if by and own.amount > 0 else 0.0 for own, by in zip(budgets, runs[-1].missed, strict=True)
        ]
        if not any(cuts):
            break
        budgets = [own._replace(amount=own.amount - cut) for own, cut in zip(budgets, cuts, strict=True)]
        runs.append(_run(inputs, sums, budgets, guide))
    operation, warnings, _ = min(runs, key=lambda run: np.dot(run.missed, [1 / own.largest_weight for own in sums]))
    pass_on(warnings)
    return operation


def _run(
    inputs: Inputs, sums: Sequence[YearlySum], budgets: Sequence[Budget | None], guide: Plan | None
) -> _SteeredRun:
    steering = Steering(inputs.problem, sums, budgets)
    strategy = ROLLING if inputs.control.strategy == ROLLING.name else MERIT_ORDER

    def build(setup: Setup) -> BuiltStrategy:
        if guide is not None:
            setup.guide = guide
        if strategy is ROLLING:
            return build_rolling(setup, lambda horizon: SteeredHorizon(steering, horizon, steering.start))
        return BuiltStrategy(SteeredMeritOrder(steering, follow_load(setup), steering.start), setup.first_state())

    with collect_warnings() as warnings:
        operation = operate_under(replace(strategy, build=build), inputs)
    flows, peak = operation.record.flows, operation.last.paid
    return _SteeredRun(operation, warnings, [own.missed(inputs.problem, flows, peak) for own in sums])


def _has_open_target(inputs: Inputs) -> bool:
    return any(charge.target_mw is None for _, charge, _ in inputs.layout.billings)


def _guide(inputs: Inputs, sums: Sequence[YearlySum]) -> Plan | None:
    """Peaks and levels that are taken from an optimal run must be those of one that keeps the limits."""
    rolls = inputs.control.strategy == ROLLING.name
    takes_levels = rolls and (inputs.problem.stores.cyclic.any() or steered_by_optimum(inputs))
    if not any(own.is_limit for own in sums) or not (takes_levels or _has_open_target(inputs)):
        return None
    problem = inputs.problem.relaxed()
    return guide_within(problem, sums, choose(problem, "auto", inputs.control.time_limit_seconds)[0].solve)


def _strict_run(inputs: Inputs, limit: Sequence[YearlySum], guide: Plan | None) -> tuple[_SteeredRun, Plan | None]:
    """And its guide, whose peaks are raised where a plant without foresight needs that to keep the limit."""
    problem, none = inputs.problem, [None] * len(limit)
    tight = _run(inputs, limit, none, guide)
    if guide is None or not any(tight.missed) or not _has_open_target(inputs):
        return tight, guide
    unlimited = guide.peak + 10 * problem.demand.sum(axis=1).max()  # more than any unit draws, but finite
    kept = _run(inputs, limit, none, replace(guide, peak=unlimited))
    if any(kept.missed):
        return tight, guide
    low, high = guide.peak, np.maximum(guide.peak, kept.operation.last.paid)
    for _ in range(_HALVINGS):
        run = _run(inputs, limit, none, replace(guide, peak=(middle := (low + high) / 2)))
        low, high, kept = (middle, high, kept) if any(run.missed) else (low, middle, run)
    return kept, replace(guide, peak=high)
