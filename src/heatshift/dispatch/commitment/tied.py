"""Problems with ties, which the search for a pattern cannot see: it runs between linear programmes that keep them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from heatshift.arrays import Bools, Matrix
from heatshift.dispatch import costs
from heatshift.dispatch.highs.solver import Highs, rough_plan
from heatshift.dispatch.highs.ties import has_least
from heatshift.dispatch.problem import FLOW, Plan, Problem
from heatshift.tolerances import RUNNING

_DIGITS = 4  # of a guide's flow, as a share of its limit: the rest is noise, on which the simplex method trips


def tied_pattern(problem: Problem, pattern: Callable[[Problem], Plan | None]) -> Plan | None:
    """The plan without on/off rules, with a `pattern` that was found for no more of the tied flows than it has."""
    assert problem.ties is not None
    guide, tied = rough_plan(problem.relaxed()), problem.ties.place[problem.ties.what == FLOW]
    upper = problem.flows.upper.copy()
    upper[:, tied] *= np.round(_flows(guide)[:, tied] / np.maximum(upper[:, tied], RUNNING), _DIGITS)
    found = pattern(replace(problem.with_flows(upper=upper), ties=None))
    return found and replace(guide, on=found.on)


def tied_plan(problem: Problem, pattern: Callable[[Problem], Plan | None], linear: Highs) -> Plan | None:
    """Within such a pattern."""
    held, on, bound = problem.relaxed(), np.empty((problem.steps, 0), bool), None
    decided = problem.firm_steps + int(problem.modules.min_up.max(initial=1)) - 1
    if len(problem.modules.flow):
        if (guide := tied_pattern(problem, pattern)) is None:
            return None
        on, bound = guide.on, guide.bound
        held = problem.with_commitment(on[:decided])
    plan = linear.solve(held)
    bound, plan = plan.bound if bound is None else bound, _with_least_flows(problem, held, plan, linear)
    objective = plan.objective + costs.start_cost(problem, on[:decided])
    return costs.with_bound(problem, replace(plan, objective=objective, on=on, stopped=False), bound)


def _flows(plan: Plan) -> Matrix:
    assert plan.flows is not None
    return plan.flows


def _with_least_flows(problem: Problem, held: Problem, plan: Plan, linear: Highs) -> Plan:
    """A flow below its least is raised to that if it has half of it and can be, and is otherwise 0."""
    assert problem.ties is not None
    flows, least = held.flows, problem.ties.least * has_least(problem)
    short = (_flows(plan) > RUNNING) & (_flows(plan) < least - RUNNING)
    if not short.any():
        return plan

    def within(plan: Plan, raised: Bools) -> Problem:
        enough = _flows(plan) >= least - RUNNING
        lower = np.where(enough, np.maximum(flows.lower, np.minimum(least, _flows(plan))), flows.lower)
        upper = np.where(enough, flows.upper, np.minimum(least * raised, flows.upper))
        return held.with_flows(lower=lower, upper=upper, cost=flows.cost - problem.dearest * raised)

    if (raised := short & (_flows(plan) >= least / 2)).any():
        plan = linear.solve(within(plan, raised))
    return linear.solve(within(plan, np.zeros_like(raised)))
