"""Search from other peaks. A pattern is found under a held peak, and a linear plan then moves the peak only within it.

What the best pattern costs jumps wherever the peak lets one more module run, so no slope leads to the best peak.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from heatshift.arrays import Array
from heatshift.dispatch import costs
from heatshift.dispatch.commitment.groups import Grouped
from heatshift.dispatch.machines import in_order, keeps_order
from heatshift.dispatch.problem import IMPORT, METER, NONE, Plan, Problem
from heatshift.dispatch.step.supply import planned_flows

_MOVES = ((-1, -1 / 2, -1 / 4, 1 / 4, 1 / 2, 1), (-1 / 8, 1 / 8), (-1 / 16, 1 / 16), (-1 / 32, 1 / 32))  # in modules
_SUSPECT = 0.01  # of its cost: what a plan may lose to the on/off rules before its peaks are doubted
_COARSE = 2 / 3  # of a peak: a module that makes it nearly alone
_NEEDED_STARTS = 3 / 4  # the share of their cost that no other peak is likely to save
_NEAR = 1e-3  # of a peak or of a module's size: a rough plan is no more exact


def from_other_peaks(
    problem: Problem, groups: Grouped, relaxed: Plan, best: Plan, search: Callable[[Plan], list[Plan]]
) -> list[Plan]:
    """Plans from peaks far around those without on/off rules, and then ever nearer around the best so far.

    A peak that stays at what is paid already rises only by what the plan's gap could pay for.
    """
    peaks, module_mw = problem.peaks, _module_mw(groups, relaxed)
    plans, centre, tried = list[Plan](), relaxed.peak, [relaxed.peak]
    worth = np.where(relaxed.peak > (1 + _NEAR) * peaks.paid, np.inf, best.objective - best.bound)
    for moves in _MOVES:
        for move in moves:
            peak = np.maximum(centre + move * module_mw, peaks.paid)
            peak = np.where(peaks.price * (peak - relaxed.peak) < worth, peak, centre)
            if not any(np.allclose(peak, other, rtol=_NEAR) for other in tried):
                tried.append(peak)
                plans += search(with_peak(problem, relaxed, peak))
        if not plans:
            break
        centre = best_peaks(problem, [best, *plans])
    return plans


def peaks_in_doubt(problem: Problem, groups: Grouped, relaxed: Plan, plan: Plan) -> bool:
    """Whether others could save enough of what is paid, or of all with the penalties, to be worth the time.

    They seldom do where several modules make each peak.
    """
    if not problem.peaks.price.any():
        return False
    coarse = (_module_mw(groups, plan) > _COARSE * plan.peak).any()
    needed, suspect = (_NEEDED_STARTS, _SUSPECT) if coarse else (1, 2 * _SUSPECT)
    lost = plan.objective - plan.bound - needed * costs.start_cost(problem, plan.on)
    paid, penalties = abs(costs.cost_of_plan(problem, plan)), _penalties(problem, plan)
    more_unmet = penalties and penalties - _penalties(groups.free, relaxed)
    return lost - more_unmet > suspect * paid or lost > suspect * (paid + penalties)


def _penalties(problem: Problem, plan: Plan) -> float:
    return costs.unmet_penalties(problem, planned_flows(problem, plan, problem.steps))


def peaks_need_more(problem: Problem, plan: Plan) -> bool:
    """Whether they are set for the best parts of curves, and the same heat from segments in order would raise them."""
    if plan.flows is None or not problem.peaks.price.any() or keeps_order(problem, plan):
        return False
    table, ordered = problem.flows, in_order(problem, plan.flows)
    for meter in np.flatnonzero(problem.nodes == METER).tolist():
        ordered[:, table.of(IMPORT, meter)[0]] -= np.einsum("ij,ij->i", table.at(meter), ordered - plan.flows)
    return bool((costs.highest_flows(problem, ordered) > (1 + _NEAR) * plan.peak)[problem.peaks.price > 0].any())


def best_peaks(problem: Problem, plans: list[Plan]) -> Array:
    """In each billing period that of the plan which is cheapest there."""
    peaks, by_period = problem.peaks, []
    for plan in plans:
        assert plan.flows is not None
        cost = np.einsum("ij,ij->i", plan.flows, problem.flows.cost) * problem.hours
        cost[: len(plan.on)] += costs.started(problem, plan.on) @ problem.modules.start_cost
        cost[-1] -= costs.final_value(problem, plan.level[-1])
        running = sum(np.bincount(own[own != NONE], cost[own != NONE], len(plan.peak)) for own in peaks.period.T)
        by_period.append(running + peaks.price * plan.peak)
    return np.array([plan.peak for plan in plans])[np.argmin(by_period, axis=0), np.arange(len(peaks.price))]


def with_peak(problem: Problem, plan: Plan, peak: Array) -> Plan:
    caps = None if plan.caps is None else np.maximum(plan.caps + (peak - plan.peak)[problem.peaks.period], 0)
    return replace(plan, peak=peak, caps=caps)


def with_engines_free_to_pause(groups: Grouped, relaxed: Plan) -> Plan | None:
    """Under a held peak an engine can never pause while it charges a held battery, or covers the site's own load."""
    problem, binds = groups.problem, False
    for node in np.flatnonzero(problem.nodes == METER).tolist():
        for period in problem.peaks.period[:, problem.peaks.flow == problem.flows.of(IMPORT, node)[0]].T:
            covered = (problem.demand[:, node] > (1 + _NEAR) * relaxed.peak[period]) & (period != NONE)
            fed = node in problem.stores.node or covered.any()
            binds |= bool(fed and problem.peaks.price.any() and (problem.flows.at(node)[:, groups.switched] > 0).any())
    return replace(relaxed, charge=relaxed.charge * problem.heat_stores) if binds else None


def _module_mw(groups: Grouped, relaxed: Plan) -> Array:
    """[period] The most by which one module changes the billed flow; the peak itself if they share no node."""
    flows, peaks, most = groups.problem.flows, groups.problem.peaks, np.zeros(len(relaxed.peak))
    for billed, period in zip(peaks.flow.tolist(), peaks.period.T, strict=True):
        for node in flows.term_node[flows.term_flow == billed].tolist():
            at = flows.at(node)
            counts = (period != NONE) & (at[:, billed] != 0)
            for own in (each.flows for each in groups.decisions if each.modules):
                mw = (at[:, own] * flows.upper[:, own]).sum(axis=1)[counts] / at[counts, billed]
                np.maximum.at(most, period[counts], np.abs(mw))
    return np.where(most > 0, most, relaxed.peak) * (peaks.price > 0)
