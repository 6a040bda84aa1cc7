"""Warn where the plant broke a unit's rules: it wastes no heat and passes no meter's limit, whatever they say."""

import numpy as np

from heatshift.arrays import Bools, Matrix
from heatshift.caveats import SERIOUS, warn
from heatshift.dispatch.machines import has_ramps, in_order, ramp_breaches, ramp_limits, segments_of
from heatshift.dispatch.minimum_times import breaches
from heatshift.dispatch.problem import Problem
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record
from heatshift.tolerances import UNMET


def warn_of_broken_rules(inputs: Inputs, record: Record) -> None:
    problem, layout = inputs.problem, inputs.layout
    early_stops = breaches(problem, record.on).early_stop if record.on.size else record.on
    too_fast = np.zeros_like(record.on)
    if has_ramps(problem):
        too_fast[1:] = ramp_breaches(problem, record.flows, record.on)
    for name, unit in inputs.units.items():
        key, modules = f"units.{name}", layout.modules.get(name, range(0))
        if times := int(too_fast[:, modules].sum()):
            why = _obstacle(inputs, record, too_fast[:, modules], _ramping_down(problem, record, too_fast))
            wording = "{key} is exceeded {times} times, since {why}."
            warn("ramp_exceeded", wording, key=f"{key}.ramp_per_hour", severity=SERIOUS, times=times, why=why)
        flows = layout.units[name]
        if unit.fixed is not None and (short := record.flows[:, flows].sum(axis=1) < unit.fixed - UNMET).any():
            wording = "{key} gives less than its {term} in {when}, since {why}."
            term, when = unit.fixed_key.rpartition(".")[2], inputs.time.describe(short)
            why = _obstacle(inputs, record, short[:, None], problem.flows.lower)
            warn("sold_output_missed", wording, key=key, severity=SERIOUS, term=term, when=when, why=why)
        if times := int(early_stops[:, modules].sum()):
            why = _obstacle(inputs, record, early_stops[:, modules], _minimum_loads(problem, early_stops))
            wording = "{key} stops before its min_up_hours {times} times, since {why}."
            warn("minimum_run_cut", wording, key=key, severity=SERIOUS, times=times, why=why)


def _minimum_loads(problem: Problem, running: Bools) -> Matrix:
    """[step, flow] The least flows, with these modules on."""
    least, leads = problem.flows.lower.copy(), problem.modules.flow
    least[:, leads] = np.maximum(least[:, leads], running * problem.modules.min_load * problem.flows.upper[:, leads])
    return least


def _ramping_down(problem: Problem, record: Record, running: Bools) -> Matrix:
    """[step, flow] The least flows, with these modules on and falling no faster than their ramps."""
    least, fall = _minimum_loads(problem, running), ramp_limits(problem).fall
    for module, own in enumerate(segments_of(problem)):
        lowest = np.roll(record.flows[:, own].sum(axis=1), 1) - fall[:, module]
        least[:, own.start] = np.maximum(least[:, own.start], np.where(running[:, module], lowest, 0.0))
    return in_order(problem, least)


def _obstacle(inputs: Inputs, record: Record, broken: Bools, least: Matrix) -> str:
    """Why the flows could not be at their `least` where a rule is `broken`, by step and module."""
    problem, flows, steps = inputs.problem, inputs.problem.flows, broken.sum(axis=1) > 0
    found, unexplained = [], steps.copy()
    for node in inputs.layout.meter_nodes.values():
        own, charge = flows.term_node == node, record.charge[:, problem.stores.node == node].sum(axis=1)
        ends = np.array([limit[:, flows.term_flow[own]] * flows.coefficient[:, own] for limit in (least, flows.upper)])
        lacking = problem.demand[:, node] + np.minimum(charge, 0) - ends.max(axis=0).sum(axis=1)
        spare = ends.min(axis=0).sum(axis=1) - problem.demand[:, node] - np.maximum(charge, 0)
        for beyond, limit in ((lacking, "import_limit_mw"), (spare, "export_limit_mw")):
            if (held_back := steps & (beyond > UNMET)).any():
                found.append(f"the meter's {limit} is up to {beyond[held_back].max():.3g} MW too low for that")
                unexplained &= ~held_back
    return ", or ".join(found + ["nothing could take the unit's output"] * bool(unexplained.any()))
