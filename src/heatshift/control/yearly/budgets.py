"""Yearly sums without foresight: each day's prices follow what is left of the budgets.

A price is 0 while the use of its budget lags well behind the course, and rises to the highest as the use catches up. A
small reserve is kept for the last days. Of the future, a course tells only the totals.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.control.loop import Running
from heatshift.control.yearly.sums import YearlySum, priced
from heatshift.dispatch.problem import Problem

_HIGHEST = 4  # times the dearest price: more than two flows' costs can differ by
_RESERVE, _BAND, _LAST_BAND = 0.02, 0.1, 0.01  # shares of a budget


class Budget(NamedTuple):
    """What a sum allows beyond the use that cannot be avoided, and when that is to be spent."""

    amount: float
    unavoidable: Array  # [step of the sum, and its end] used before it
    course: Array  # likewise, the share of the amount that is due before it
    burst: float = 0.0  # the most that may be spent before a price is set again


def like_demand(problem: Problem, own: YearlySum) -> Budget:
    """For a cap on support, which may be exceeded at no harm."""
    demand = _before(problem.demand[own.steps, problem.main_node])
    return Budget(own.allowed, np.zeros(len(demand)), demand / demand[-1] if demand[-1] > 0 else np.ones(len(demand)))


def between(problem: Problem, own: YearlySum, strict: Matrix, free: Matrix, steps: int) -> Budget:
    """For a limit, from the flows at its highest price and at none. The price is set every so many `steps`."""
    least, most = (_before((own.weights * flows[own.steps]).sum(axis=1) * problem.hours) for flows in (strict, free))
    ends = np.append(np.arange(0, len(least) - 1, steps), len(least) - 1)
    avoidable = np.diff((most - least)[ends]).clip(0)
    course = np.interp(range(len(least)), ends, _before(avoidable) / (avoidable.sum() or 1.0))
    return Budget(own.allowed - least[-1], least, course, float(avoidable.max()))


def _before(amounts: Array) -> Array:
    return np.append(0, amounts.cumsum())


class Steering:
    """The sums' prices, as the plant runs. A sum without a budget has its highest price throughout."""

    def __init__(self, problem: Problem, sums: Sequence[YearlySum], budgets: Sequence[Budget | None]) -> None:
        self.problem, self.sums, self.budgets = problem, sums, budgets
        self.highest = [_HIGHEST * problem.dearest / own.largest_weight if own.is_limit else 1.0 for own in sums]

    def start(self, run: Running) -> Running:
        """The run with costs of its own, which follow the prices."""
        self.record, self.cost, self.counted = run.record, run.plant.flows.cost.copy(), 0
        self.used, self.gross, self.prices = np.zeros((3, len(self.sums)))
        return run._replace(plant=run.plant._replace(flows=run.plant.flows._replace(cost=self.cost)))

    def revise(self, now: int, steps: int) -> None:
        """Set the prices, and the plant's costs in the next `steps`."""
        for place, own in enumerate(self.sums):
            begin, end = max(self.counted, own.steps.start), min(now, own.steps.stop)
            if begin < end:
                parts = own.weights[begin - own.steps.start : end - own.steps.start] * self.record.flows[begin:end]
                self.used[place] += parts.sum() * self.problem.hours
                self.gross[place] += np.abs(parts).sum() * self.problem.hours
            self.prices[place] = self.highest[place] * self._pressure(place, now, steps)
        groups = [[other.group == own.group for other in self.sums] for own in self.sums]
        for place, together in enumerate(groups @ self.prices):  # the caps of one support take it away only once
            self.prices[place] /= 1 if self.sums[place].is_limit else max(together, 1)
        ahead, self.counted = np.arange(now, min(now + steps, self.problem.steps)), now
        self.cost[ahead] = self.priced(self.problem.window(ahead), ahead).flows.cost

    def _pressure(self, place: int, now: int, steps: int) -> float:
        own, budget = self.sums[place], self.budgets[place]
        if not own.steps.start - steps < now < own.steps.stop:
            return 0.0
        if not own.is_limit and own.allowed <= 0:  # the lesser of two payments, each of which grows with the output
            return float(np.clip(1 + self.used[place] / max(_BAND * self.gross[place], 1e-300), 0, 1))
        if budget is None or budget.amount <= 0:
            return 1.0
        step = max(now - own.steps.start, 0)
        spent, due = self.used[place] - budget.unavoidable[step], budget.course[step]
        if spent + budget.burst >= budget.amount:
            return 1.0
        ahead = spent / budget.amount - due * (1 - _RESERVE)
        return float(np.clip(ahead / max(_BAND * (1 - due), _LAST_BAND), 0, 1) ** 2)

    def priced(self, window: Problem, steps: Ints) -> Problem:
        """At today's prices, with the weights of these steps."""
        found = []
        for own in self.sums:
            within = (steps >= own.steps.start) & (steps < own.steps.stop)
            weights = np.zeros((len(steps), self.cost.shape[1]))
            weights[within] = own.weights[steps[within] - own.steps.start]
            found.append(own._replace(steps=slice(len(steps)), weights=weights, peak_weights=None))
        return priced(window, found, self.prices)
