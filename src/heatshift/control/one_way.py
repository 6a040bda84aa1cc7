"""Keep heat from going round a ring of links.

Where heat is worth less than nothing, as at negative prices, a linear model would waste it in the links' losses. So
the period is operated again with the least used link of each ring closed in that step, until no heat circles.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, TypeVar

import numpy as np

from heatshift.arrays import BoolMatrix, Matrix
from heatshift.caveats import collect_warnings, pass_on, warn
from heatshift.control.operation import Operation
from heatshift.control.plans import counted_cost
from heatshift.dispatch.costs import operating_cost, relative_gap, unmet_penalties
from heatshift.inputs.circuits.checks import ring_in
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record
from heatshift.tolerances import KEPT, UNMET

_CAREFUL_ROUNDS = 4  # after these, every step gets its directions, so that the waste cannot move on to another


class Recorded(Protocol):
    @property
    def record(self) -> Record: ...


AnyRun = TypeVar("AnyRun", bound=Recorded)


def one_way(operate: Callable[[Inputs], Operation], inputs: Inputs) -> Operation:
    first, last = first_and_one_way(operate, inputs)
    return last if first.plan is None or last is first else _with_gap(last, first)


def first_and_one_way(run: Callable[[Inputs], AnyRun], inputs: Inputs) -> tuple[AnyRun, AnyRun]:
    """The run in which heat may circle, and the one in which it does not. Only the second one warns."""
    ends = link_ends(inputs)
    if not ends or not ring_in(ends.values()):
        return (only := run(inputs)), only
    first, rounds = None, 0
    while True:
        with collect_warnings() as caveats:
            last = run(inputs)
        first, upper, flows = first or last, inputs.problem.flows.upper.copy(), last.record.flows
        if not _close_rings(upper, flows, ends, flows > UNMET):
            pass_on(caveats)
            return first, last
        if (rounds := rounds + 1) > _CAREFUL_ROUNDS:
            _close_rings(upper, flows, ends, upper > 0)
        inputs = replace(inputs, problem=inputs.problem.with_flows(upper=upper))


def link_ends(inputs: Inputs) -> dict[int, tuple[str, str]]:
    """By flow."""
    if inputs.system is None:
        return {}
    return {
        flow: (way.start, way.end)
        for name, link in inputs.system.links.items()
        for flow, way in zip(inputs.wiring.links[name], link.directions, strict=True)
    }


def _close_rings(upper: Matrix, flows: Matrix, ends: dict[int, tuple[str, str]], counted: BoolMatrix) -> bool:
    """Leave no ring among the `counted` flows of any step. Returns whether there was one."""
    links, found = np.array(list(ends)), False
    patterns, which = np.unique(counted[:, links], axis=0, return_inverse=True)
    for place, pattern in enumerate(patterns):
        if ring_in(ends[flow] for flow in links[pattern]):
            found = True
            for step in np.flatnonzero(which.ravel() == place):
                kept = list[tuple[str, str]]()
                for flow in sorted(links[pattern], key=lambda flow: -flows[step, flow]):
                    if ring_in([*kept, ends[flow]]):
                        upper[step, flow] = 0.0
                    else:
                        kept.append(ends[flow])
    return found


def _with_gap(operation: Operation, wasteful: Operation) -> Operation:
    """The run that let heat circle is a bound on the best choice of directions."""
    cost, bound = (counted_cost(each.inputs, each.record.flows, each.record.on) for each in (operation, wasteful))
    problem, record = operation.inputs.problem, operation.record
    paid = operating_cost(problem, record.flows, record.on) - unmet_penalties(problem, record.flows)
    if cost - bound <= KEPT * abs(paid):
        return operation
    warn(
        "link_directions_chosen",
        "It would have paid to waste heat in a ring of {key}, so each step was given one direction. Other directions "
        "could save up to {money:money}.",
        key="links",
        money=cost - bound,
    )
    gap = operation.control["gap"] + relative_gap(problem, cost, bound, paid)
    return replace(operation, control=operation.control | {"gap": gap, "is_bound": False})
