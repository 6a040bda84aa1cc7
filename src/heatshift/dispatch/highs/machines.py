"""Ramps and the order of segments in a programme."""

import numpy as np

from heatshift.arrays import Bools, Ints
from heatshift.dispatch.highs.programme import Programme
from heatshift.dispatch.machines import by_module, later_segments, machines_of, ramp_limits, segments_of
from heatshift.dispatch.problem import Problem


def add_ramps(programme: Programme, problem: Problem, flow: Ints, on: Ints) -> None:
    programme.topic = "ramp"
    machines, segments = machines_of(problem), segments_of(problem)
    loose = by_module(problem, problem.flows.upper).max(axis=0) + np.nan_to_num(machines.output)
    limits = [np.minimum(limit, loose) for limit in ramp_limits(problem)]
    for module in np.flatnonzero(np.isfinite(machines.ramp)).tolist():
        rise, fall, start, stop = (limit[:, module] for limit in limits)
        known = np.array([np.nan_to_num(machines.output[module]), problem.modules.history[module] > 0])
        output_before, on_before = programme.columns(known, known)
        was_on = np.append(on_before, on[:-1, module])
        upward = programme.rows(-np.inf, start, (was_on, start - rise))
        downward = programme.rows(-np.inf, stop, (on[:, module], stop - fall))
        for rows, sign in ((upward, 1.0), (downward, -1.0)):
            programme.add(rows[:, None], flow[:, segments[module]], sign)
            programme.add(rows[1:, None], flow[:-1, segments[module]], -sign)
            programme.add(rows[0], output_before, -sign)


def add_room(programme: Programme, problem: Problem, flow: Ints, chosen: Bools) -> tuple[Ints, Ints]:
    """For the `chosen` [step, later segment]: columns of the room in the segment before, and its own columns."""
    programme.topic, later = "segment", later_segments(problem)
    width = problem.flows.upper[:, later - 1][chosen]
    room = programme.columns(0.0, width, step=np.nonzero(chosen)[0])
    programme.rows(width, width, (room, 1.0), (flow[:, later - 1][chosen], 1.0))
    return room, flow[:, later][chosen]
