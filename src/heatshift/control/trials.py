"""Try a plan for the whole period on the real tanks, and plan again with what that shows."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heatshift.control.controller import Standing
from heatshift.control.plans import counted_cost, orders_from, planned_cost
from heatshift.control.setup import CreditedSolver, Setup
from heatshift.control.source_fit import without_mixing
from heatshift.control.tank_fit import TankFit, fit_tanks
from heatshift.control.whole_run import Finished, change_by_store, run_through
from heatshift.dispatch.commitment.solver import ROUGH, Commitment, RoughCommitment
from heatshift.dispatch.highs.engine import LONG
from heatshift.dispatch.highs.solver import rough_plan
from heatshift.dispatch.problem import Plan, Problem
from heatshift.dispatch.step.supply import planned_flows
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Orders
from heatshift.plant.stores import steered_by_energy

_CORRECTIONS = 5
_TRACE = 1e-3  # of its limit or the highest demand: such a plan has up to this much in the flows that it leaves idle
_NEAR = 0.005  # of the plan's cost: a plant that comes so near needs no further plan
_NEAR_WITH_SOURCE = 0.03  # where a heat pump cools a tank, since each plan then takes seconds


class Trial(NamedTuple):
    problem: Problem
    plan: Plan
    orders: Orders
    run: Finished


def best_trial(setup: Setup, solver: CreditedSolver, plan: Plan) -> Trial:
    """Of the first `plan` and its corrections, the one that the plant carries out most cheaply."""
    inputs, problem = setup.inputs, setup.problem
    orders = orders_from(problem, plan, problem.steps, planned_flows(problem, plan, problem.steps))
    trials = [Trial(problem, plan, orders, run_through(inputs, Standing(orders), setup.first_state(plan.start)))]
    steered = replace(inputs, tanks=steered_by_energy(inputs.tanks))
    last: tuple[TankFit, Plan] | None = None
    while len(trials) <= _CORRECTIONS and not _is_kept(inputs, trials[-1]):
        fit = fit_tanks(inputs, trials[-1].run, last)
        plan = plan_to_try(inputs, solver, fit.problem)
        flows, state = planned_flows(fit.problem, plan, problem.steps), setup.first_state(plan.start)
        levels = without_mixing(fit.ordered_levels(plan), inputs, fit.problem, flows)
        orders = orders_from(fit.problem, plan, problem.steps, flows)._replace(low=levels, high=levels)
        last = fit, plan
        trials.append(Trial(fit.problem, plan, orders, run_through(steered, Standing(orders), state)))
    return min(trials, key=lambda trial: _valued_cost(inputs, trial.run, trials[0].plan)) if last else trials[0]


def plan_to_try(inputs: Inputs, solver: CreditedSolver, problem: Problem) -> Plan:
    """A long plan with a source tank takes longer to a vertex, and the real water does not keep it anyway."""
    plan = None
    if inputs.has_source_tanks and problem.ties is None and problem.steps > LONG:
        if not len(problem.modules.flow):
            plan = rough_plan(problem, ROUGH)
        elif solver.name == Commitment.name:
            plan = RoughCommitment().search(problem)
    if plan is None or plan.flows is None:
        return solver.solve(problem)
    trace = _TRACE * np.minimum(inputs.problem.demand.max(), problem.flows.upper)
    return replace(plan, flows=np.where(plan.flows > trace, plan.flows, 0.0))


def _is_kept(inputs: Inputs, trial: Trial) -> bool:
    planned, record = planned_cost(inputs, trial.problem, trial.plan), trial.run.record
    near = _NEAR_WITH_SOURCE if inputs.has_source_tanks else _NEAR
    return abs(counted_cost(inputs, record.flows, record.on) - planned) <= near * abs(planned)


def _valued_cost(inputs: Inputs, run: Finished, plan: Plan) -> float:
    """Less what the tanks have gained, at the usual cost of heat in the `plan`."""
    problem, changes, worth = inputs.problem, change_by_store(inputs, run.record), 0.0
    for name in inputs.real_tanks:
        node = problem.stores.node[list(inputs.stores).index(name)]
        price = plan.shadow_price[:, problem.main_node if name in inputs.source_stores else node]
        worth += float(np.median(np.nan_to_num(price)).clip(0, problem.dearest)) * changes[name]
    return counted_cost(inputs, run.record.flows, run.record.on) - worth
