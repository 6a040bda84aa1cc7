"""Model predictive control: plan over a horizon, carry out the first steps, and plan again.

What is left in a store at the horizon is valued by planning on through a repeat of the last week, which is made of the
past and the forecast alone. `end_values.py` values a store that has a target level or is seasonal.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.compiled import entry_kernel
from heatshift.control.end_values import EndValues
from heatshift.control.forecast import Forecast
from heatshift.control.plans import orders_from, own_dearest, window
from heatshift.control.setup import CreditedSolver
from heatshift.dispatch.costs import cost_of_plan
from heatshift.dispatch.problem import Plan, Problem
from heatshift.dispatch.step.supply import planned_flows
from heatshift.plant.orders import Orders, State

_WEEK_DAYS = 7


@dataclass
class RollingHorizon:
    problem: Problem  # the stores, rules and tariff periods; all else comes from the forecast
    forecast: Forecast
    solver: CreditedSolver
    horizon: int  # steps
    replan: int  # steps
    target_peak: Array  # [billing period] MW that plans take as paid for
    ends: EndValues
    planned: Matrix  # [step, flow] that the plans meant; no steps where the plant is as they see it
    gaps: list[tuple[float, float]] = field(default_factory=list)  # of each plan, with its cost

    @property
    def repeats(self) -> bool:
        """Whether plans go on through a repeat of the last week."""
        return not self.ends.complete

    @property
    def longest(self) -> int:
        """The steps of a whole window."""
        return min(self.horizon + self.repeats * _WEEK_DAYS * round(24 / self.problem.hours), self.problem.steps)

    @property
    def gap(self) -> float:
        """The plans' mean, weighted by their cost: a plan that costs next to nothing can have any gap."""
        total = sum(cost for _, cost in self.gaps)
        return sum(gap * cost for gap, cost in self.gaps) / total if total else 0.0

    def orders(self, now: int, state: State) -> Orders:
        problem = self.window(now, state)
        return self.orders_for(now, self.followed_steps(now, problem), problem, self.solver.solve(problem))

    def followed_steps(self, now: int, window: Problem) -> int:
        """Those of a plan that are carried out before the next one is made."""
        return until_next_plan(self.forecast.news, now, min(self.replan, window.firm_steps))

    def orders_for(self, now: int, steps: int, problem: Problem, plan: Plan) -> Orders:
        if plan.flows is not None:  # a solver that gives none is exact
            self.gaps.append((plan.gap, abs(cost_of_plan(problem, plan))))
        flows = None
        if len(self.planned):
            self.planned[now : now + steps] = flows = planned_flows(problem, plan, steps)
        return orders_from(problem, plan, steps, flows)

    def window_steps(self, now: int) -> tuple[Ints, int, int]:
        """The steps of the period that a window has, the earliest of them, and the end of its horizon."""
        end = min(now + self.horizon, self.problem.steps)
        steps = np.empty(min(self.longest, self.problem.steps - now), np.int64)
        return steps, lay_out_window(steps, now, end, self.problem.hours), end

    def window(self, now: int, state: State) -> Problem:
        steps, begin, end = self.window_steps(now)
        self.forecast.revise(now, begin, end)
        state = state._replace(paid=np.maximum(state.paid, self.target_peak))
        final = self.problem.final if now + len(steps) == self.problem.steps else self.ends.after(now + len(steps) - 1)
        cut = window(self.problem, self.forecast.problem, steps, now, state, final, end - now)
        # The search for on/off states depends on this scale, and a daily plan does not know that of the year.
        return replace(cut, dearest=own_dearest(cut)) if self.ends.steers and len(cut.modules.flow) else cut


@entry_kernel
def lay_out_window(steps: Ints, now: int, end: int, hours: float) -> int:
    """Fill `steps` with those from `now` to `end`, and then the week before `end` again. Returns the earliest.

    Early in the period, the whole days that there are stand in for the week.
    """
    day = round(24 / hours)
    known, repeated = min(end // day * day if end >= day else end, _WEEK_DAYS * day), 0
    for place in range(end - now):
        steps[place] = now + place
    for place in range(end - now, len(steps)):
        steps[place] = end - known + repeated
        repeated = repeated + 1 if repeated + 1 < known else 0
    return min(now, end - known) if len(steps) > end - now else now


@entry_kernel
def until_next_plan(news: Ints, now: int, steps: int) -> int:
    """So many `steps`, or fewer if new prices are published before."""
    low, high = 0, len(news)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if news[middle] <= now else (low, middle)
    return min(steps, news[low] - now) if low < len(news) else steps
