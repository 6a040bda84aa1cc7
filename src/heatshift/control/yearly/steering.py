"""Yearly sums without foresight: each day's prices follow what is left of the budgets.

A budget is spread over the year as the heat demand is. Its price is 0 while its use lags well behind that, and rises to
the highest as the use catches up. A small reserve is kept for the last days.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.control.horizon import RollingHorizon
from heatshift.control.loop import Running
from heatshift.control.operation import Operation, operate_under
from heatshift.control.setup import BuiltStrategy, Setup
from heatshift.control.strategies.merit_order import MERIT_ORDER, follow_load
from heatshift.control.strategies.rolling import ROLLING, build_rolling
from heatshift.control.yearly.price_search import guide_within
from heatshift.control.yearly.sums import YearlySum
from heatshift.dispatch.problem import Problem
from heatshift.dispatch.solvers import choose
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Orders, State

_HIGHEST = 4  # times the dearest price: more than two flows' costs can differ by
_RESERVE, _BAND, _LAST_BAND = 0.02, 0.1, 0.01  # shares of a budget


class Budgets:
    """What is used of each sum, as the plant runs."""

    def __init__(self, problem: Problem, sums: Sequence[YearlySum]) -> None:
        self.problem, self.sums = problem, sums
        self.demand_before = np.append(0, problem.demand[:, problem.main_node].cumsum())
        self.highest = [_HIGHEST * problem.dearest / own.largest_weight if own.is_limit else 1.0 for own in sums]

    def start(self, run: Running) -> Running:
        """The run with costs of its own, which follow the prices."""
        self.record, self.cost, self.counted = run.record, run.plant.flows.cost.copy(), 0
        self.used, self.gross, self.prices, self.price_steps = np.zeros((4, len(self.sums)))
        return run._replace(plant=run.plant._replace(flows=run.plant.flows._replace(cost=self.cost)))

    def revise(self, now: int, steps: int) -> None:
        """Set the prices, and the plant's costs in the next `steps`."""
        for place, own in enumerate(self.sums):
            begin, end = max(self.counted, own.steps.start), min(now, own.steps.stop)
            if begin < end:
                parts = own.weights[begin - own.steps.start : end - own.steps.start] * self.record.flows[begin:end]
                self.used[place] += parts.sum() * self.problem.hours
                self.gross[place] += np.abs(parts).sum() * self.problem.hours
            self.prices[place] = self.highest[place] * self._pressure(place, now)
        for place, own in enumerate(self.sums):  # the caps of one support take it away only once
            together = sum(
                price for other, price in zip(self.sums, self.prices, strict=True) if other.group == own.group
            )
            self.prices[place] /= 1 if own.is_limit else max(together, 1)
        ahead, self.counted = np.arange(now, min(now + steps, self.problem.steps)), now
        self.price_steps += self.prices * len(ahead)
        self.cost[ahead] = self.problem.flows.cost[ahead] + self.surcharge(ahead)

    def _pressure(self, place: int, now: int) -> float:
        own = self.sums[place]
        if not own.steps.start <= now < own.steps.stop:
            return 0.0
        if not own.is_limit and own.allowed <= 0:  # the lesser of two payments, each of which grows with the output
            return float(np.clip(1 + self.used[place] / max(_BAND * self.gross[place], 1e-300), 0, 1))
        first, so_far, last = self.demand_before[[own.steps.start, now, own.steps.stop]]
        elapsed = (so_far - first) / (last - first) if last > first else 1.0
        budget = own.allowed if own.allowed > 0 else self.gross[place] / max(elapsed, 1e-9)
        if budget <= 0:
            return 1.0
        ahead = (self.used[place] - own.allowed * elapsed) / budget + _RESERVE * elapsed
        return float(np.clip(ahead / max(_BAND * (1 - elapsed), _LAST_BAND), 0, 1) ** 2)

    def surcharge(self, steps: Ints) -> Matrix:
        extra = np.zeros((len(steps), self.cost.shape[1]))
        for own, price in zip(self.sums, self.prices.tolist(), strict=True):
            within = (steps >= own.steps.start) & (steps < own.steps.stop)
            extra[within] += price * own.weights[steps[within] - own.steps.start]
        return extra

    @property
    def mean_prices(self) -> Array:
        return self.price_steps / [own.steps.stop - own.steps.start for own in self.sums]


@dataclass
class SteeredMeritOrder:
    budgets: Budgets
    standing: Orders
    watch: Callable[[Running], Running]

    def orders(self, now: int, state: State) -> Orders:
        problem = self.budgets.problem
        steps = max(min(round(24 / problem.hours), problem.steps // 365), 1)
        self.budgets.revise(now, steps)
        return self.standing.during(slice(now, now + steps))


@dataclass
class SteeredHorizon:
    budgets: Budgets
    rolling: RollingHorizon
    watch: Callable[[Running], Running]

    def orders(self, now: int, state: State) -> Orders:
        rolling, window = self.rolling, self.rolling.window(now, state)
        count, steps = rolling.followed_steps(now, window), rolling.window_steps(now)[0]
        self.budgets.revise(now, count)
        if not rolling.forecast.exact:  # the weights follow prices and weather, so the last day stands in for the next
            day = round(24 / window.hours)
            steps = np.where(steps > now, np.maximum(now - (now - steps) % day, 0), steps)
        extra = self.budgets.surcharge(steps)
        window = replace(
            window.with_flows(cost=window.flows.cost + extra), dearest=window.dearest + np.abs(extra).max()
        )
        return rolling.orders_for(now, count, window, rolling.solver.solve(window))


def operate_steered(inputs: Inputs, sums: Sequence[YearlySum]) -> tuple[Operation, Array]:
    """The operation, and each sum's mean price."""
    budgets = Budgets(inputs.problem, sums)

    def merit_order(setup: Setup) -> BuiltStrategy:
        return BuiltStrategy(SteeredMeritOrder(budgets, follow_load(setup), budgets.start), setup.first_state())

    def rolling(setup: Setup) -> BuiltStrategy:
        return build_rolling(setup, lambda horizon: SteeredHorizon(budgets, horizon, budgets.start))

    strategy, build = (ROLLING, rolling) if inputs.control.strategy == ROLLING.name else (MERIT_ORDER, merit_order)
    guided = replace(strategy, build=lambda setup: build(_guided(setup, sums)))
    return operate_under(guided, inputs), budgets.mean_prices


def _guided(setup: Setup, sums: Sequence[YearlySum]) -> Setup:
    """A peak target that is taken from an optimal run must leave room for the plant that keeps the limits."""
    inputs = setup.inputs
    if any(own.is_limit for own in sums) and any(charge.target_mw is None for _, charge, _ in inputs.layout.billings):
        problem = setup.problem.relaxed()
        setup.guide = guide_within(problem, sums, choose(problem, "auto", inputs.control.time_limit_seconds)[0].solve)
    return setup
