"""A scenario's optimisation for another solver, under the user's names."""

from collections.abc import Iterator

from heatshift.control.yearly.sums import claimed_support, least_scop, yearly_sums
from heatshift.dispatch.highs.mps import Condition, PartNames, SumRow, mps_text
from heatshift.dispatch.problem import EXPORT, IMPORT, LIMIT, NONE, UNMET_HEAT, UNMET_POWER
from heatshift.errors import InputError
from heatshift.inputs.meters import SITE
from heatshift.inputs.resolve import Inputs

_KINDS = {IMPORT: "import", EXPORT: "export", UNMET_HEAT: "unmet", UNMET_POWER: "unmet"}


def model_text(inputs: Inputs) -> str:
    """What `optimal` solves, as MPS."""
    problem, flows, units = inputs.problem, inputs.problem.flows, list(inputs.units)
    nodes = ["limit" if kind == LIMIT else "heat" for kind in problem.nodes]
    for name, node in inputs.wiring.nodes.items():
        nodes[node] = f"{name}.heat"
    for name, node in inputs.layout.meter_nodes.items():
        nodes[node] = "grid" if name == SITE else f"{name}.grid"
    names = [
        units[unit]
        if unit != NONE
        else f"{nodes[flows.term_node[flows.term_flow == flow][0]]}.{_KINDS.get(kind, 'flow')}"
        for flow, (unit, kind) in enumerate(zip(flows.unit.tolist(), flows.kind.tolist(), strict=True))
    ]
    for product, held in inputs.reserve_layout.held.items() if inputs.reserve_layout else ():
        names[held] = f"{product}.held"
        for flow, unit in inputs.reserve_layout.parts[product].items() if inputs.reserve_layout else ():
            names[flow] = f"{product}.{unit}"
    parts = PartNames(nodes, names, [names[flow] for flow in problem.modules.flow], list(inputs.stores))
    return mps_text(problem, parts, list(_sum_rows(inputs)), list(_conditions(inputs)))


def _sum_rows(inputs: Inputs) -> Iterator[SumRow]:
    for own in yearly_sums(inputs):
        if own.peak_weights is not None and own.peak_weights.any():
            cause = "A cap on support that counts peak charges cannot be written to a model."
            raise InputError(cause, "Leave its electricity_cost at the default for this.", key=own.group[0])
        yield SumRow(own.steps, own.weights, own.allowed, None if own.is_limit else own.group)


def _conditions(inputs: Inputs) -> Iterator[Condition]:
    for name, unit in inputs.units.items():
        if unit.support and unit.support.caps.min_scop:
            for own in least_scop(inputs, name):
                kept = SumRow(own.steps, own.weights, own.allowed, (unit.support.key, own.group[1]))
                yield Condition(kept, claimed_support(inputs, name)[own.steps])
