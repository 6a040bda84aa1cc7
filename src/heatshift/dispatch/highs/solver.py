"""The solver that takes every problem: a linear programme, with whole numbers only where they are needed."""

import time
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch import costs
from heatshift.dispatch.highs.engine import STAGE, Engine, rough_bound
from heatshift.dispatch.highs.formulation import Formulation, add_direction, formulate, spans_time
from heatshift.dispatch.highs.integers import GAP, IntegerSearch
from heatshift.dispatch.highs.interior import factorise, iterate, newton_step
from heatshift.dispatch.highs.presolve import solve_reduced
from heatshift.dispatch.highs.programme import Vertex
from heatshift.dispatch.machines import keeps_order
from heatshift.dispatch.problem import NONE, UNMET_HEAT, Plan, Problem
from heatshift.tolerances import SAME_COST

_ROUGH = 1e-6  # share of the cost within which a guide is optimal


class Highs:
    """Solves one window after another, each from the basis of the last."""

    name = "highs"

    def __init__(self, time_limit_seconds: float = 60.0, most_nodes: int = 2**31 - 1, *, exact: bool = True) -> None:
        """Unless it is `exact`, a long plan without either-or decisions too may be a millionth off its optimum."""
        self.seconds, self._nodes, self._exact = time_limit_seconds, most_nodes, exact

    @staticmethod
    def kernels(problem: Problem) -> list[Any]:
        long = problem.firm_steps > 2 * STAGE and spans_time(problem)
        return [iterate, newton_step, factorise] if long else []

    @cached_property
    def _engine(self) -> Engine:
        return Engine()

    def solve(self, problem: Problem, start: Plan | None = None, seconds: float | None = None) -> Plan:
        """The best plan found in time. Where the rules contradict each other, the plan that breaks them least.

        The search begins at the plan `start`, if there is one. That keeps every rule, but for the order of segments.
        """
        deadline = time.monotonic() + (self.seconds if seconds is None else seconds)
        no_time = seconds is not None and seconds <= self._engine.linear_seconds
        if start is not None and no_time and keeps_order(problem, start):
            return replace(start, stopped=start.gap > GAP)
        for soft in (False, True):
            model = formulate(problem)
            if soft:
                model.programme.soften(costs.prohibitive_price(problem))
            search = IntegerSearch(problem, model, self._engine, deadline, self._nodes, exact=self._exact)
            if solution := search.run() if start is None else search.run_from(start):
                plan = _read_plan(problem, model, solution)
                return replace(plan, stopped=search.stopped and plan.gap > GAP and self.seconds > 0)
            if start is not None:
                return replace(start, stopped=time.monotonic() > deadline)
        raise RuntimeError("HiGHS found no plan, although every limit was allowed to give way")

    def with_ramps(self, problem: Problem, blind: Plan, seconds: float) -> Plan | None:
        """A plan that keeps every rule, from one that is `blind` to the ramps. None if its pattern allows none."""
        model = formulate(problem)
        solution = IntegerSearch(problem, model, self._engine, time.monotonic() + seconds, self._nodes).mend(blind)
        return solution and _read_plan(problem, model, solution)


def rough_plan(problem: Problem, tolerance: float = _ROUGH) -> Plan:
    """A guide and a bound, with every either-or decision taken as a share. It is no vertex.

    The `tolerance` is a share of the objective. Where most of that is for unmet demand, a finer one follows.
    """
    model = formulate(problem)
    programme, (bought, sold, tempting) = model.programme, model.trading
    add_direction(programme, bought[tempting], sold[tempting])
    if (inner := solve_reduced(programme.sparse(), tolerance)) is None:
        return Highs(0).solve(problem)
    flows, level = inner.values[model.flow], inner.values[model.level[-1]]
    paid = abs(costs.paid_cost(problem, float(inner.values @ programme.cost), level, flows))
    if (penalties := costs.unmet_penalties(problem, flows)) > 2 * paid:
        finer = max(tolerance * paid / penalties, SAME_COST)
        if (sharp := solve_reduced(programme.sparse(), finer)) and sharp.gap < tolerance:
            inner, tolerance = sharp, max(finer, sharp.gap)
    objective, bound = float(inner.values @ programme.cost), rough_bound(programme, inner, tolerance)
    plan = _read_plan(problem, model, Vertex(inner.values, objective, bound, inner.duals))
    nudges = float(((programme.cost[model.flow] - problem.flows.cost * problem.hours) * inner.values[model.flow]).sum())
    return replace(plan, bound=bound - nudges - float(problem.peaks.price @ problem.peaks.paid))


def whole_model(problem: Problem) -> tuple[Formulation, Ints]:
    """With every rule that a search adds only where it is needed, and the columns that are whole numbers."""
    model = formulate(problem)
    return model, IntegerSearch(problem, model, Engine(), 0, 0).with_every_rule()


def _step_caps(problem: Problem, flows: Array, peak: Array) -> Array | None:
    """Each step's own flow, and what its interval leaves to spare."""
    peaks, billed = problem.peaks, flows[:, problem.peaks.flow]
    if not len(peaks.interval):
        return None
    return np.where(peaks.period == NONE, np.inf, billed + peak[peaks.period] - peaks.means(billed))


def _read_plan(problem: Problem, model: Formulation, solution: Vertex) -> Plan:
    count = len(solution.values)  # the programme may have grown since
    values = np.clip(solution.values, model.programme.lower[:count], model.programme.upper[:count])
    bought, sold, _ = model.trading
    through = np.minimum(values[bought], values[sold])  # a tie, where both have one price
    values[bought] -= through
    values[sold] -= through
    flows, level, charge = values[model.flow], values[model.level], values[model.charge]
    if model.given.size:
        charge[:, problem.heat_stores] -= values[model.given]
    charge[:, model.batteries] -= values[model.cycling.backward]
    if model.follows.any():
        gained = level - np.vstack([values[model.start], level[:-1]]) * problem.stores.retention
        charge[:, model.follows] = gained[:, model.follows] / problem.hours
    on, peak = values[model.on] > 0.5, costs.highest_flows(problem, flows)
    worth = costs.final_value(problem, level[-1])
    objective = float((flows * problem.flows.cost).sum()) * problem.hours - worth
    objective += costs.start_cost(problem, on) + costs.peak_cost(problem, peak)
    bound = objective - (solution.objective - solution.bound)
    gap = costs.relative_gap(problem, objective, bound, costs.paid_cost(problem, objective, level[-1], flows))
    price = solution.duals[model.balance] / problem.hours
    for term in np.flatnonzero(problem.flows.kind[problem.flows.term_flow] == UNMET_HEAT):
        node, unmet = problem.flows.term_node[term], problem.flows.term_flow[term]
        price[:, node] = np.minimum(price[:, node], problem.flows.cost[:, unmet])
    return Plan(
        solver=Highs.name,
        objective=objective,
        gap=gap,
        bound=bound,
        start=values[model.start],
        level=level,
        charge=charge,
        on=on,
        peak=peak,
        caps=_step_caps(problem, flows, peak),
        flows=flows,
        shadow_price=price,
    )
