"""How far an operation can be from the cheapest one, at most."""

from dataclasses import replace

import numpy as np

from heatshift.caveats import SERIOUS, warn
from heatshift.control.operation import Operation
from heatshift.dispatch import costs
from heatshift.dispatch.bound import tight_bound
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.highs.solver import Highs
from heatshift.dispatch.problem import Problem, reach
from heatshift.errors import InputError
from heatshift.inputs.resolve import Inputs

_WIDE = 0.02
_WORTH_A_SEARCH = 0.001  # a gap that HiGHS tries to narrow, where there are few enough decisions
_SEARCHABLE = 3_000


def check_proof(inputs: Inputs) -> None:
    if inputs.control.prove and not inputs.exact and inputs.control.strategy != "optimal":
        cause = f"With a layered tank, no bound is known for the strategy {inputs.control.strategy}."
        raise InputError(cause, "Prove the plan of optimal, or use an ideal store.", key="control.prove")


def with_proof(operation: Operation) -> Operation:
    """`optimal` is judged by its plan, and by what the plant cost beyond that.

    Any other strategy is set against plans that begin and end with its stores' levels.
    """
    inputs, plan, record = operation.inputs, operation.plan, operation.record
    problem, last = operation.fitted or inputs.problem, record.level[-1] if plan is None else plan.level[-1]
    if plan is None:
        stores = problem.stores._replace(level=operation.first.level, cyclic=np.zeros(len(last), bool))
        problem = replace(problem, stores=stores, final=reach(last, inputs.unmet.firmness(problem.heat_stores)))
    as_run = costs.operating_cost(problem, record.flows, record.on) - costs.final_value(problem, last)
    objective, paid = as_run if plan is None else plan.objective, costs.paid_cost(problem, as_run, last, record.flows)
    bound = objective if plan and plan.gap == 0 else max(plan.bound if plan else -np.inf, tight_bound(problem))
    if costs.relative_gap(problem, objective, bound, paid) > _WORTH_A_SEARCH:
        bound = max(bound, _searched_bound(problem, inputs.control.time_limit_seconds))
    beyond = max(operation.control["plant_cost"] - operation.control["plan_cost"], 0.0) if plan else 0.0
    searchable = plan is not None and plan.solver != Highs.name and objective - bound > beyond
    objective += beyond
    money = max(objective - bound, 0.0) if costs.relative_gap(problem, objective, bound, paid) else 0.0
    gap = costs.share_of_cost(money, paid)
    if gap > _WIDE:
        warn(
            "wide_proven_gap",
            "The cheapest operation may cost up to {gap:.1%} less than this one, which is {money:money}."
            "{unmet}{advice}",
            key="control.prove",
            severity=SERIOUS,
            gap=gap,
            money=money,
            unmet=inputs.unmet.in_gap(problem, record.flows, money),
            advice=" solver: highs searches on, and may narrow this." if searchable else "",
        )
    return replace(operation, control=operation.control | {"proven_gap": gap, "proven_gap_money": money})


def _searched_bound(problem: Problem, seconds: float) -> float:
    if not 0 < problem.steps * len(problem.modules.flow) <= _SEARCHABLE or Commitment.refusal(problem):
        return -np.inf
    return Highs(seconds, most_nodes=100).solve(problem, Commitment().search(problem)).bound
