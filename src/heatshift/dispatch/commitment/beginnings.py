"""Other plans to begin a search from, where the one without on/off rules would hold the machines to a bad pattern."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from heatshift.arrays import Array, IntMatrix, Matrix
from heatshift.dispatch.commitment.groups import Grouped, identical_modules
from heatshift.dispatch.problem import IMPORT, METER, NONE, UNIT, Plan, Problem
from heatshift.dispatch.step.supply import planned_flows
from heatshift.tolerances import RUNNING

_NEAR = 1e-3  # of a peak or of a module's size: a rough plan is no more exact


def with_engines_free_to_pause(groups: Grouped, relaxed: Plan) -> list[Plan]:
    """Under a held peak an engine can never pause while it charges a held battery, or covers the site's own load."""
    problem, switched = groups.problem, [flow for each in groups.decisions if each.modules for flow in each.flows]
    binds = False
    for node in np.flatnonzero(problem.nodes == METER).tolist():
        for period in problem.peaks.period[:, problem.peaks.flow == problem.flows.of(IMPORT, node)[0]].T:
            covered = (problem.demand[:, node] > (1 + _NEAR) * relaxed.peak[period]) & (period != NONE)
            fed = node in problem.stores.node or covered.any()
            binds |= bool(fed and problem.peaks.price.any() and (problem.flows.at(node)[:, switched] > 0).any())
    return [replace(relaxed, charge=relaxed.charge * problem.heat_stores)] if binds else []


def with_peaks_for_whole_modules(groups: Grouped, relaxed: Plan) -> list[Plan]:
    """A peak that is set for a share of a module can be too low for that module to run at all."""
    problem, machines = groups.problem, [(each.flows[None], each.min_load) for each in groups.decisions if each.modules]
    if not (machines and problem.peaks.price.any()):
        return []
    more = _lacking_mw(problem, machines, planned_flows(groups.free, relaxed, problem.steps), relaxed.peak)
    return [_with_peak(problem, relaxed, relaxed.peak + more)] if more.any() else []


def with_the_better_peaks(problem: Problem, relaxed: Plan, plans: list[Plan]) -> list[Plan]:
    """In each billing period the peak of the plan that is cheapest there, unless one plan is so in all."""
    peaks, by_period = problem.peaks, []
    for plan in plans:
        assert plan.flows is not None
        cost = np.einsum("ij,ij->i", plan.flows, problem.flows.cost) * problem.hours
        cost[1 : len(plan.on)] += (plan.on[1:] & ~plan.on[:-1]) @ problem.modules.start_cost
        running = sum(np.bincount(own[own != NONE], cost[own != NONE], len(plan.peak)) for own in peaks.period.T)
        by_period.append(running + peaks.price * plan.peak)
    peak = np.choose(np.argmin(by_period, axis=0), [plan.peak for plan in plans])
    return [] if any(np.allclose(peak, plan.peak) for plan in plans) else [_with_peak(problem, relaxed, peak)]


def _with_peak(problem: Problem, plan: Plan, peak: Array) -> Plan:
    caps = None if plan.caps is None else np.maximum(plan.caps + (peak - plan.peak)[problem.peaks.period], 0)
    return replace(plan, peak=peak, caps=caps)


def peaks_bar_modules(problem: Problem, relaxed: Plan) -> bool:
    """Whether the plan without on/off rules has such a peak."""
    machines = []
    for members in identical_modules(problem):
        owns = (np.flatnonzero(problem.flows.module == module) for module in members)
        leading = [sorted(own, key=lambda flow: flow not in problem.modules.flow) for own in owns]
        machines.append((np.array(leading), float(problem.modules.min_load[members[0]])))
    if not machines:
        return False
    flows = planned_flows(problem.relaxed(), relaxed, problem.steps)
    return bool(_lacking_mw(problem, machines, flows, relaxed.peak).any())


def _lacking_mw(problem: Problem, machines: Iterable[tuple[IntMatrix, float]], flows: Matrix, peak: Array) -> Array:
    """[period] What the peak lacks for the modules that run at it to have their least load, if it mostly lacks any.

    Each kind of machine has its flows by module, the leading one first, and its least load.
    """
    table, peaks, lacking = problem.flows, problem.peaks, np.zeros(len(peak))
    least = np.zeros(flows.shape)
    for own, min_load in machines:
        output = np.isin(table.kind[own[0]], table.kind[own[0, 0]])
        size = np.maximum(table.upper[:, own[0, output]].sum(axis=1), RUNNING)
        running = np.ceil(flows[:, own[:, output].ravel()].sum(axis=1) / size - _NEAR)
        least[:, own[0, 0]] = running * min_load * table.upper[:, own[0, 0]]
    change = np.where(table.kind == UNIT, least - flows, 0.0)
    for billed, period in zip(peaks.flow.tolist(), peaks.period.T, strict=True):
        if table.kind[billed] == IMPORT:
            drawn = np.maximum(-table.at(table.term_node[table.term_flow == billed][0]), 0)
            needed = flows[:, billed] + np.einsum("ij,ij->i", drawn, change)
        else:
            needed = flows[:, billed] + change[:, billed]
        for index in np.unique(period[period != NONE]).tolist():
            at_peak = needed[(period == index) & (flows[:, billed] >= (1 - _NEAR) * peak[index])]
            if peaks.price[index] > 0 and len(at_peak) and np.median(at_peak) > peak[index] + _NEAR * least.max():
                lacking[index] = np.quantile(at_peak, 0.9) - peak[index]
    return lacking
