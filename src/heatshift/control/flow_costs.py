"""What rules know about a flow's cost."""

from collections.abc import Sequence

import numpy as np

from heatshift.arrays import Bools
from heatshift.dispatch.problem import EXPORT, IMPORT, METER, UNIT, Problem
from heatshift.tolerances import DUST


def metered(problem: Problem) -> Bools:
    """[flow] Whether it takes or makes electricity."""
    found = np.zeros(len(problem.flows.kind), bool)
    found[problem.flows.term_flow[problem.nodes[problem.flows.term_node] == METER]] = True
    return found


def free_heat(problem: Problem) -> Bools:
    """[flow] Solar and waste heat: units that never cost anything."""
    free = (problem.flows.kind == UNIT) & ~metered(problem)
    free[free] = problem.flows.cost[:, free].max(axis=0) <= 0
    return free


def mean_heat_cost(problem: Problem, unit: Sequence[int]) -> float:
    """Per MWh over the period, of one module of a unit with these flows, at full load.

    It buys the electricity that it draws and sells what it makes. Where its meter has a demand of its own, what it
    makes is worth the import price as far as it meets that.
    """
    flows = problem.flows
    own = [flow for flow in unit if flows.module[flow] == flows.module[unit[0]]]
    upper = flows.upper[:, own]
    share = upper.sum(axis=0) / upper.sum() if upper.any() else np.full(len(own), 1 / len(own))
    cost = flows.cost[:, own] @ share
    for meter in np.flatnonzero(problem.nodes == METER).tolist():
        power = -flows.at(meter)[:, own] @ share
        bought, sold = (flows.cost[:, flows.of(kind, meter)].sum(1) for kind in (IMPORT, EXPORT))
        made = np.maximum(-power * upper.sum(axis=1), 0)
        exported = np.maximum(made - problem.demand[:, meter], 0) / np.maximum(made, DUST)
        cost = cost + power * ((1 - exported) * bought - exported * sold)
    return float(cost.mean())
