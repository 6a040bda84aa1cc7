"""The rules of `Machines`: segments fill in order, and a module's output changes no faster than its ramp.

A start may reach the larger of the ramp and the minimum load, and a stop may leave from there. Where the module's
capacity falls or its minimum load rises by more than the ramp, its output may follow by as much.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Bools, Ints, Matrix
from heatshift.dispatch.problem import EARLIER_FLOW, FLOW, Machines, Plan, Problem, Ties
from heatshift.tolerances import UNMET


class RampLimits(NamedTuple):
    """[step, module] The most MW by which the output changes from the step before; infinite without a ramp."""

    rise: Matrix
    fall: Matrix
    start: Matrix
    stop: Matrix


def machines_of(problem: Problem) -> Machines:
    """Also where no module has a curve or a ramp."""
    count = len(problem.modules.flow)
    return problem.machines or Machines(np.ones(count, np.int64), np.full(count, np.inf), np.full(count, np.nan))


def has_ramps(problem: Problem) -> bool:
    return problem.machines is not None and bool(np.isfinite(problem.machines.ramp).any())


def segments_of(problem: Problem) -> list[slice]:
    """[module] Its flows."""
    return [slice(lead, lead + n) for lead, n in zip(problem.modules.flow, machines_of(problem).segments, strict=True)]


def by_module(problem: Problem, table: Matrix) -> Matrix:
    """[step, module] A table by step and flow, summed over each module's segments."""
    return np.column_stack([table[:, own].sum(axis=1) for own in segments_of(problem)])


def later_segments(problem: Problem) -> Ints:
    """The flows that may run only while the flow before them is full."""
    return np.array([flow for own in segments_of(problem) for flow in range(own.start + 1, own.stop)], np.int64)


def out_of_order(problem: Problem, flows: Matrix) -> Bools:
    """[step, later segment] Where it runs although the one before it has room."""
    later = later_segments(problem)
    return (flows[:, later] > UNMET) & (flows[:, later - 1] < problem.flows.upper[: len(flows), later - 1] - UNMET)


def keeps_order(problem: Problem, plan: Plan) -> bool:
    return problem.machines is None or plan.flows is None or not out_of_order(problem, plan.flows).any()


def in_order(problem: Problem, flows: Matrix) -> Matrix:
    """The same output of each module, from its first segments."""
    ordered = flows.copy()
    for own in segments_of(problem):
        width = problem.flows.upper[: len(flows), own]
        ordered[:, own] = np.clip(flows[:, own].sum(axis=1, keepdims=True) - width.cumsum(axis=1) + width, 0, width)
    return ordered


def ramp_limits(problem: Problem) -> RampLimits:
    """Before the first step, a module's capacity and minimum load are taken to be what suits its known output."""
    _, ramp, output = machines_of(problem)
    most, before = by_module(problem, problem.flows.upper), np.nan_to_num(output)
    least = problem.flows.upper[:, problem.modules.flow] * problem.modules.min_load
    lost = np.vstack([before, most[:-1]]) - most
    least_before = np.vstack([np.minimum(before, least[0]), least[:-1]])
    changes = least - least_before, lost, least, np.maximum(least_before, lost)
    limits = RampLimits._make(np.maximum(ramp, change) for change in changes)
    for limit in limits:
        limit[0, np.isnan(output)] = np.inf
    return limits


def without_ramps(problem: Problem) -> Problem:
    """But a module whose output is known must give at least what it has on its fastest way down from there."""
    if not has_ramps(problem):
        return problem
    machines, limits, lower = machines_of(problem), ramp_limits(problem), problem.flows.lower.copy()
    least = problem.flows.upper[:, problem.modules.flow] * problem.modules.min_load
    for module, (lead, output) in enumerate(zip(problem.modules.flow, machines.output, strict=True)):
        step = 0
        while step < problem.steps and output > limits.stop[step, module] + UNMET:
            lower[step, lead] = output = max(output - limits.fall[step, module], least[step, module], lower[step, lead])
            step += 1
    lower = np.maximum(problem.flows.lower, in_order(problem, lower))
    return replace(
        problem.with_flows(lower=lower), machines=machines._replace(ramp=np.full_like(machines.ramp, np.inf))
    )


def with_ramps_as_ties(problem: Problem, on: Bools) -> Problem:
    """`Problem.with_commitment` for all steps, which keeps the ramps too, from the second step on."""
    held = problem.with_commitment(on)
    if not has_ramps(problem):
        return held
    limits, ramped = ramp_limits(problem), np.flatnonzero(np.isfinite(machines_of(problem).ramp))
    lower = -np.where(on, limits.fall, limits.stop)[:, ramped]
    upper = np.where(np.roll(on, 1, axis=0), limits.rise, limits.start)[:, ramped]
    first, segments = held.ties.lower.shape[1] if held.ties else 0, segments_of(problem)
    tie, what, place = np.array(
        [
            (tie, what, flow)
            for tie, module in enumerate(ramped, first)
            for flow in range(segments[module].start, segments[module].stop)
            for what in (FLOW, EARLIER_FLOW)
        ]
    ).T
    added = [lower, upper, tie, what, place, np.tile(np.where(what == FLOW, 1.0, -1.0), (problem.steps, 1))]
    if held.ties:
        added = [np.concatenate(both, axis=-1) for both in zip(held.ties[:-1], added, strict=True)]
    return replace(held, ties=Ties._make([*added, np.zeros(len(held.flows.kind))]))


def ramp_breaches(problem: Problem, flows: Matrix, on: Bools) -> Bools:
    """[step, module] From the second step on."""
    rise, fall, start, stop = (limit[1:] for limit in ramp_limits(problem))
    change = np.diff(by_module(problem, flows), axis=0)
    return (change > np.where(on[:-1], rise, start) + UNMET) | (-change > np.where(on[1:], fall, stop) + UNMET)
