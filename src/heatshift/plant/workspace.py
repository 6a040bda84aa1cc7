"""One step as the plant sees it."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from heatshift.arrays import Ints, Matrix
from heatshift.dispatch.problem import HEAT, NONE, Problem
from heatshift.dispatch.step.workspace import Step, new_step, record_type
from heatshift.plant.orders import CONCESSIONS

# A flow: its real limits, the orders' cap, peak and rank, its cost, and the answer. `node` is its first
# node of heat, or else its meter. `supplier` is the IMPORT beside an EXPORT.
LINE = record_type("lower upper cap peak cost value", "kind rank node supplier")
# A store, in net MW of charge: its real limits, what the orders want, and the answer.
PORT = record_type("least most wanted charge", "node is_heat")
# A node. Idle, its stores would end the step with `held` MWh. They may take `room` MW, and take `charge`.
NODE = record_type("demand held room charge", "is_heat side")
# The last balance, and two that are kept for comparison. Each choice of a module tries the meters' directions anew.
LAST, BEST_DIRECTIONS, MODULE_OFF = range(3)


class Workspace(NamedTuple):
    """`step` offers each flow within its orders, each again for what lies beyond, and each store more and less."""

    step: Step
    lines: Annotated[Any, LINE]
    ports: Annotated[Any, PORT]
    nodes: Annotated[Any, NODE]
    on: Ints  # [module] ON, OFF, or FREE while it is undecided
    conceded: Matrix  # [LAST and so on, concession] the MW that a balance gave up


def new_workspace(problem: Problem) -> Workspace:
    flows, stores, heat = problem.flows, problem.stores.node.tolist(), (problem.nodes == HEAT).tolist()
    step = new_step(problem, len(flows.kind) + 2 * len(stores), 2 * len(stores), 1 + len(CONCESSIONS))
    homes = dict[int, int]()
    for flow, node in zip(flows.term_flow.tolist(), flows.term_node.tolist(), strict=True):
        homes[flow] = homes[flow] if flow in homes and (heat[homes[flow]] or not heat[node]) else node
    lines = np.zeros(len(flows.kind), LINE)
    lines["kind"], lines["node"], lines["supplier"] = flows.kind, [homes[flow] for flow in range(len(lines))], NONE
    for _, bought, sold in flows.trades():
        lines["supplier"][sold] = bought
    sides = {node: side for side, node in enumerate(step.sides["node"].tolist())}
    nodes = np.array([(0, 0, np.inf, 0, is_heat, sides.get(node, NONE)) for node, is_heat in enumerate(heat)], NODE)
    ports = np.array([(0, 0, 0, 0, node, heat[node]) for node in stores], PORT)
    on, conceded = np.zeros(len(problem.modules.flow), np.int64), np.zeros((3, len(CONCESSIONS) + 1))
    return Workspace(step, lines, ports, nodes, on, conceded)
