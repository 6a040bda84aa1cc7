"""The shadow prices of all nodes of heat, from those at the main node.

The main node's price stands for all that ties the steps together. With heat there bought and sold at that price, each
step is a problem of its own, and another node's price is what a little more demand adds to its cost.
"""

import numpy as np

from heatshift.arrays import Array, Bools, Matrix
from heatshift.compiled import entry_kernel
from heatshift.dispatch.problem import HEAT, NONE, UNMET_HEAT, Flows, Problem
from heatshift.dispatch.step.simplex import least_cost, side_price
from heatshift.dispatch.step.workspace import Step, load, new_step

_LITTLE = 1e-5  # of the highest demand


class NodePrices(dict[int, Array]):
    """[step] by node, for a problem without on/off rules or peak charges whose stores are all at the main node."""

    def __init__(self, problem: Problem, main_price: Array) -> None:
        super().__init__({problem.main_node: main_price})
        self._problem, self._main_price = problem, main_price

    def __missing__(self, node: int) -> Array:
        problem, flows = self._problem, self._problem.flows
        prices, more = np.full(problem.demand.shape, np.nan), _LITTLE * (float(problem.demand.max()) or 1.0)
        main_price, heat = np.ascontiguousarray(self._main_price), problem.nodes == HEAT
        _price_sides(prices, new_step(problem), flows, problem.demand, heat, main_price, more)
        for other in np.flatnonzero(heat).tolist():  # more demand can always be left unmet
            unmet = flows.cost[:, flows.of(UNMET_HEAT, other)].min(axis=1, initial=np.inf)
            self.setdefault(other, np.minimum(prices[:, other], unmet))
        return self[node]


@entry_kernel
def _price_sides(
    prices: Matrix, step: Step, flows: Flows, demand: Matrix, wanted: Bools, main_price: Array, more: float
) -> None:
    """One optimum prices most sides. Where a little more needs other flows, the step is solved again with it."""
    count = len(flows.kind)
    for now in range(len(demand)):
        load(step, flows, demand, now)
        cost = least_cost(step, count, main_price[now])
        if np.isnan(cost):
            continue
        for place in range(len(step.sides)):
            if wanted[step.sides[place].node]:
                prices[now, step.sides[place].node] = side_price(step, count, place, more)
        for place in range(len(step.sides)):
            side = step.sides[place]
            if wanted[side.node] and np.isnan(prices[now, side.node]):
                side.demand += more
                raised = least_cost(step, count, main_price[now])
                prices[now, side.node] = np.inf if np.isnan(raised) else (raised - cost) / more
                side.demand = demand[now, side.node]


def within_peaks(problem: Problem, peak: Array) -> Problem:
    """With each billed flow held below its period's `peak`, unless that is of means over several steps."""
    peaks, upper = problem.peaks, problem.flows.upper.copy()
    for flow, period in zip(peaks.flow, peaks.period.T, strict=True) if not len(peaks.interval) else ():
        billed = (period != NONE) & (peaks.price[period] > 0)
        upper[billed, flow] = np.minimum(upper[billed, flow], peak[period[billed]])
    return problem.with_flows(upper=upper)
