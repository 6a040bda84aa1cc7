"""One plan for the whole period, with perfect foresight."""

from dataclasses import dataclass

from heatshift.control.plans import orders_from, planned_flows
from heatshift.control.strategy import Present
from heatshift.dispatch.problem import Plan, Problem
from heatshift.plant.orders import Orders


@dataclass(frozen=True)
class Optimal:
    problem: Problem
    plan: Plan
    exact: bool  # the plant is as the plan sees it

    def orders(self, present: Present) -> Orders:
        steps = len(self.problem.demand)
        flows = None if self.exact else planned_flows(self.problem, self.plan, steps)
        return orders_from(self.problem, self.plan, steps, flows)
