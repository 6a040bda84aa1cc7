"""A cost that no plan can beat."""

from dataclasses import replace

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.additions import Additions
from heatshift.dispatch.commitment.groups import Decision, grouped
from heatshift.dispatch.highs.solver import rough_plan
from heatshift.dispatch.problem import NONE, ROOM, Modules, Problem

_MOST_SWITCHES = 8  # the work grows with the cube of their number


def tight_bound(problem: Problem) -> float:
    """The least objective where any share of a module may be on, and pays that share of its start cost.

    Minimum loads hold for the share that is on. Minimum times are left out, since they add little but much work.
    Among many machines, those with similar start costs share a switch, so one may take over from another for nothing.
    """
    groups = grouped(problem)
    machines = [decision for decision in groups.decisions if decision.modules]
    more = Additions(replace(groups, decisions=machines).free)
    start_cost = np.array([machine.group.start_cost * machine.group.modules for machine in machines])
    sharing = [own for own in np.array_split(np.arange(len(machines)), _MOST_SWITCHES) if len(own)]
    switched = [
        machines[own[0]].flows if len(own) == 1 else _mean_load(more, [machines[at] for at in own], start_cost[own])
        for own in sharing
    ]
    whole = more.added()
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


def _mean_load(more: Additions, machines: list[Decision], weights: Array) -> Ints:
    """One more flow, which is the weighted mean of the shares at which these machines run."""
    weights = weights / weights.sum() if weights.any() else np.full(len(machines), 1 / len(machines))
    node, mean = more.node(), more.flow(ROOM, 1.0)
    for machine, weight in zip(machines, weights, strict=True):
        upper = more.problem.flows.upper[:, machine.flows[0]]
        more.terms.append((machine.flows[0], node, weight / np.where(upper > 0, upper, np.inf)))
    more.terms.append((mean, node, -1.0))
    return np.array([mean])
