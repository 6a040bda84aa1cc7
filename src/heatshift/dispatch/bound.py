"""A cost that no plan can beat."""

from dataclasses import replace

import numpy as np

from heatshift.arrays import Array
from heatshift.dispatch.commitment.groups import UNDECIDED, Decision, grouped
from heatshift.dispatch.highs.solver import rough_plan
from heatshift.dispatch.problem import LIMIT, NONE, ROOM, Modules, Problem

_MOST_SWITCHES = 8  # the work grows with the cube of their number


def tight_bound(problem: Problem) -> float:
    """The least objective where any share of a module may be on, and pays that share of its start cost.

    Minimum loads hold for the share that is on. Minimum times are left out, since they add little but much work.
    Among many machines, those with similar start costs share a switch, so one may take over from another for nothing.
    """
    groups = grouped(problem)
    machines = [decision for decision in groups.decisions if decision.modules]
    whole = replace(groups, decisions=machines).held(np.full((problem.steps, len(machines)), UNDECIDED))
    start_cost = np.array([machine.group.start_cost * machine.group.modules for machine in machines])
    sharing = [own for own in np.array_split(np.arange(len(machines)), _MOST_SWITCHES) if len(own)]
    switched = []
    for own in sharing:
        if len(own) > 1:
            whole = _with_mean_load(whole, [machines[index] for index in own], start_cost[own])
        switched.append(machines[own[0]].flows if len(own) == 1 else np.array([len(whole.flows.kind) - 1]))
    module, once = np.full_like(whole.flows.module, NONE), np.ones(len(sharing), np.int64)
    for index, flows in enumerate(switched):
        module[flows] = index
    modules = Modules(
        flow=np.array([flows[0] for flows in switched], np.int64),
        min_load=np.array([min(machines[index].min_load for index in own) for own in sharing]),
        start_cost=np.array([start_cost[own].sum() for own in sharing]),
        min_up=once,
        min_down=once,
        history=np.array([max(machines[index].history.max() for index in own) for own in sharing], np.int64),
    )
    return rough_plan(replace(whole.with_flows(module=module), modules=modules)).bound + groups.constant


def _with_mean_load(problem: Problem, machines: list[Decision], weights: Array) -> Problem:
    """With one more flow, which is the weighted mean of the shares at which these machines run."""
    flows, leads, one = problem.flows, [machine.flows[0] for machine in machines], np.ones((problem.steps, 1))
    weights = weights / weights.sum() if weights.any() else np.full(len(leads), 1 / len(leads))
    upper = flows.upper[:, leads]
    flows = flows._replace(
        kind=np.append(flows.kind, ROOM),
        unit=np.append(flows.unit, NONE),
        module=np.append(flows.module, NONE),
        lower=np.hstack([flows.lower, 0 * one]),
        upper=np.hstack([flows.upper, one]),
        cost=np.hstack([flows.cost, 0 * one]),
        term_flow=np.append(flows.term_flow, [*leads, len(flows.kind)]),
        term_node=np.append(flows.term_node, [len(problem.nodes)] * (len(leads) + 1)),
        coefficient=np.hstack([flows.coefficient, weights / np.where(upper > 0, upper, np.inf), -one]),
    )
    ties = problem.ties and problem.ties._replace(least=np.append(problem.ties.least, 0.0))
    nodes, demand = np.append(problem.nodes, LIMIT), np.hstack([problem.demand, 0 * one])
    return replace(problem, nodes=nodes, demand=demand, flows=flows, ties=ties)
