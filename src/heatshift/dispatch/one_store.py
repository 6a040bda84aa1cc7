"""The `convex` solver: the exact schedule of one heat store, with searches around it for a cycle and for a peak."""

import math
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch import costs
from heatshift.dispatch.convex import Schedule, schedule
from heatshift.dispatch.highs import Highs
from heatshift.dispatch.problem import EXPORT, IMPORT, NONE, FinalValue, Flows, Plan, Problem
from heatshift.dispatch.search import minimise
from heatshift.dispatch.supply import SupplyCurve, flows_at, supply_curve

ROUNDING_MWH = 1e-9


class Optimum(NamedTuple):
    schedule: Schedule
    start: Array  # [store]
    objective: float  # NaN where some step's lower limits cannot be kept
    breach_mwh: float  # heat with nowhere to go, and the distance from closing a cycle


class Convex:
    name = "convex"

    def __init__(self, time_limit_seconds: float = 60.0) -> None:
        self._general = Highs(time_limit_seconds)

    @staticmethod
    def refusal(problem: Problem) -> str:
        if len(problem.switching.flow):
            return "a unit has a minimum load, a start cost or a minimum up or down time"
        if _billed_periods(problem) > 1:
            return "peaks are charged more than once"
        return site_refusal(problem)

    def solve(self, problem: Problem) -> Plan:
        """The optimum. Limits that contradict each other are left to `highs`, which breaks them least."""
        peak, flows = problem.peaks.paid, None
        if not len(peak) or not _billed_periods(problem):
            best = optimise(problem, problem.flows)
        elif _billed_periods(problem) == 1 and (capped := _cap_peak(problem)):
            best, flows = capped
            peak = costs.highest_flows(problem, flows)
            best = best._replace(objective=best.objective + costs.peak_cost(problem, peak))
        else:
            return self._general.solve(problem)
        if math.isnan(best.objective):
            return self._general.solve(problem)
        level, charge = store_columns(best)
        return Plan(
            self.name, best.objective, 0.0, best.start, level, charge, np.empty((len(level), 0), bool), peak, flows
        )


def site_refusal(problem: Problem) -> str:
    """Why the site is more than one heat store and a convex supply curve, or nothing."""
    flows = problem.flows
    if (problem.stores.meter != NONE).any():
        return "there is a battery"
    if len(problem.stores.meter) > 1:
        return "there are several stores"
    for sold in np.flatnonzero(flows.kind == EXPORT):
        bought = np.flatnonzero((flows.kind == IMPORT) & (flows.meter == flows.meter[sold]))[0]
        possible = (flows.upper[:, sold] > 0) & (flows.upper[:, bought] > 0)
        if steps := np.count_nonzero(possible & (flows.cost[:, sold] + flows.cost[:, bought] < 0)):
            return f"export pays more than import costs in {steps:,} of the steps"
    return ""


def optimise(problem: Problem, flows: Flows) -> Optimum:
    """The optimum with these `flows` in place of the problem's, and without its on/off rules and peak charges."""
    curve = supply_curve(flows, problem.power_demand)
    stores = problem.stores
    if len(stores.cyclic) and stores.cyclic[0]:
        return _close_cycle(problem, curve)
    best = schedule(curve, problem.demand, problem.hours, stores, problem.final)
    worth = costs.final_value(problem, best.level[-1:]) if len(stores.level) else 0.0
    return Optimum(best, stores.level, best.cost - worth, best.excess_mwh)


def store_columns(best: Optimum) -> tuple[Array, Array]:
    """The level and the charge as [step, store]."""
    stores = len(best.start)
    return best.schedule.level[:, None][:, :stores], best.schedule.charge[:, None][:, :stores]


def ending_at(level: float, penalty: float) -> FinalValue:
    return FinalValue(np.array([[level, np.inf]]), np.array([[penalty, -penalty]]))


def _close_cycle(problem: Problem, curve: SupplyCurve) -> Optimum:
    """The cost of a cycle is convex in the level at which it begins and ends."""
    penalty = costs.prohibitive_price(problem)

    def cycle(level: float) -> Optimum:
        stores = problem.stores._replace(level=np.array([level]))
        best = schedule(curve, problem.demand, problem.hours, stores, ending_at(level, penalty))
        return Optimum(best, stores.level, best.cost, best.excess_mwh + abs(best.level[-1] - level))

    if np.isnan(curve.least).any():
        return cycle(0.0)
    return cycle(minimise(lambda level: _penalised(cycle(level), penalty), [0.0, problem.stores.capacity[-1, 0]]))


def _penalised(best: Optimum, penalty: float) -> float:
    return best.objective + (penalty * best.breach_mwh if best.breach_mwh > ROUNDING_MWH else 0.0)


def _billed_periods(problem: Problem) -> int:
    period = problem.peaks.period
    return int(np.count_nonzero(problem.peaks.price[np.flatnonzero(np.bincount(period[period != NONE]))]))


def _cap_peak(problem: Problem) -> tuple[Optimum, Array] | None:
    """The optimum under the best cap, and its flows: the cost is convex in the cap. None if there is no optimum."""
    peaks, penalty = problem.peaks, costs.prohibitive_price(problem)
    steps, charges = np.nonzero((peaks.period != NONE) & (peaks.price[peaks.period] > 0))
    period = peaks.period[steps[0], charges[0]]
    billed = np.ravel_multi_index((steps, peaks.flow[charges]), problem.flows.upper.shape)
    flows, upper = problem.flows._replace(upper=problem.flows.upper.copy()), problem.flows.upper.take(billed)

    def capped(cap: float) -> Flows:
        flows.upper.put(billed, np.minimum(upper, cap))
        return flows

    def total(cap: float) -> float:
        if cap not in tried:
            tried[cap] = optimise(problem, capped(cap))
        return _penalised(tried[cap], penalty) + peaks.price[period] * (cap - peaks.paid[period])

    free = optimise(problem, flows)
    if np.isnan(free.objective):
        return None
    drawn = flows_at(flows, problem.power_demand, free.schedule.heat).take(billed)
    lowest, cap = max(peaks.paid[period], flows.lower.take(billed).max()), drawn.max()
    tried = {cap: free}
    if cap > lowest and np.isnan(total(lowest)):
        lowest = min(_unavoidable(problem, billed), cap)
    if cap > lowest:
        likely = cap * (drawn.mean() / cap) ** np.array([0.75, 0.5])  # the best cap is seldom far above the mean
        cap = minimise(total, [lowest, *np.clip(likely, lowest, cap), cap])
    return tried[cap], flows_at(capped(cap), problem.power_demand, tried[cap].schedule.heat)


def _unavoidable(problem: Problem, billed: Ints) -> float:
    """The lowest cap that every step can keep, such as the electricity demand that nothing else can meet."""
    cost = np.zeros_like(problem.flows.cost)
    cost.put(billed, 1.0)
    curve = supply_curve(problem.flows._replace(cost=cost), problem.power_demand)
    saved = np.append(0, np.cumsum(curve.width * np.minimum(curve.price, 0)))
    return float((curve.cost + np.diff(saved[curve.first])).max())
