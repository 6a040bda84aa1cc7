"""Model predictive control: plan over a horizon, carry out the first steps, and plan again.

What is left in a store at the horizon is valued by planning on through a repeat of the last week, which is made of the
past and the forecast alone. A store with a target level is steered to it instead.
"""

from dataclasses import dataclass, field

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.control.plans import orders_from, planned_flows, reach, window
from heatshift.control.strategy import Forecast, Present
from heatshift.dispatch.problem import FinalValue, Problem
from heatshift.dispatch.solvers import Solver
from heatshift.plant.orders import Orders

_WEEK_DAYS = 7


@dataclass
class Rolling:
    problem: Problem  # the stores, rules and tariff periods; all else comes from the forecast
    forecast: Forecast
    solver: Solver
    horizon: int  # steps
    replan: int  # steps
    exact: bool  # the plant is as plans see it
    target_peak: Array  # [billing period] MW that plans take as paid for
    target_level: Array | None  # [step, store] MWh, NaN for a store that has no target
    firmness: Array  # [store] the price per MWh at which a level is reached if it can be
    gap: float = 0.0  # the largest of any plan
    planned: list[Array] = field(default_factory=list)  # the flows of each window, where the plant may differ

    def __post_init__(self) -> None:
        self._worthless = reach(np.zeros_like(self.firmness), self.firmness)
        self._repeats = len(self.firmness) > 0 and (self.target_level is None or np.isnan(self.target_level[0]).any())

    def orders(self, present: Present) -> Orders:
        problem = self.window(present)
        plan = self.solver.solve(problem)
        self.gap = max(self.gap, plan.gap)
        steps, flows = min(self.replan, problem.firm_steps), None
        if not (self.exact and self.forecast.exact):
            self.planned.append(flows := planned_flows(problem, plan, steps))
        return orders_from(problem, plan, steps, flows)

    def window(self, present: Present) -> Problem:
        total = len(self.problem.demand)
        end = min(present.now + self.horizon, total)
        steps = np.arange(present.now, end)
        if self._repeats and end < total:
            steps = np.concatenate((steps, self._last_week(end)[: total - end]))
        if len(self.target_peak):
            present = present._replace(paid=np.maximum(present.paid, self.target_peak))
        outlook = self.forecast.outlook(present.now, steps)
        return window(self.problem, present, outlook, self._final(present.now + len(steps)), end - present.now)

    def _last_week(self, end: int) -> Ints:
        """The steps of the week before `end`; early in the period, the whole days that there are, repeated."""
        day = round(24 / self.problem.hours)
        week = _WEEK_DAYS * day
        if end >= week:
            return np.arange(end - week, end)
        known = end // day * day or end
        return end - known + np.arange(week) % known

    def _final(self, end: int) -> FinalValue:
        if self.target_level is None:
            return self.problem.final if end == len(self.problem.demand) else self._worthless
        target = self.target_level[end - 1]
        otherwise = self.problem.final.width[:, 0] if end == len(self.problem.demand) else 0.0
        return reach(np.where(np.isnan(target), otherwise, target), self.firmness)
