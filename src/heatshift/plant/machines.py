"""Keep a module's ramp, and fill its segments in order. `dispatch/machines.py` states the rules."""

import numpy as np

from heatshift.compiled import inline_kernel
from heatshift.plant.foresight import Situation
from heatshift.plant.workspace import Workspace
from heatshift.tolerances import CLOSED, UNMET


@inline_kernel
def _capacity(at: Situation, module: int, step: int) -> float:
    total, lead = 0.0, at.modules.flow[module]
    for flow in range(lead, lead + at.machines.segments[module]):
        total += at.flows.upper[step, flow]
    return total


@inline_kernel
def _least(at: Situation, module: int, step: int) -> float:
    return at.modules.min_load[module] * at.flows.upper[step, at.modules.flow[module]]


@inline_kernel
def ramp_range(at: Situation, module: int) -> tuple[float, float, bool]:
    """The least and the most MW that the ramp allows a module that is on, and whether it allows a stop."""
    ramp, output, earlier = at.machines.ramp[module], at.machines.output[module], max(at.now - 1, 0)
    if ramp == np.inf or np.isnan(output):
        return 0.0, np.inf, True
    least, least_before = _least(at, module, at.now), _least(at, module, earlier)
    if at.modules.history[module] < 0:
        return 0.0, max(ramp, least), True
    fall = max(ramp, max(_capacity(at, module, earlier), output) - _capacity(at, module, at.now))
    rise = max(ramp, least - min(least_before, output))
    return output - fall, output + rise, output <= max(fall, least_before) + UNMET / 2


@inline_kernel
def keep_ramp(work: Workspace, at: Situation, module: int, falls_slowly: bool) -> None:
    """Hold a module within its ramp. It cannot rise faster even for a least output that a plan has set."""
    least, most, _ = ramp_range(at, module)
    lead, left = at.modules.flow[module], most
    for flow in range(lead, lead + at.machines.segments[module]):
        work.lines[flow].lower = min(work.lines[flow].lower, max(left, 0.0))
        left -= at.flows.upper[at.now, flow]
    limit_output(work, at, module, least if falls_slowly else 0.0, most)


@inline_kernel
def limit_output(work: Workspace, at: Situation, module: int, least: float, most: float) -> None:
    """Narrow the limits of a module's segments, so that together they give between `least` and `most`."""
    lead, below = at.modules.flow[module], 0.0
    for flow in range(lead, lead + at.machines.segments[module]):
        line = work.lines[flow]
        line.upper = max(min(line.upper, most - below), line.lower)
        line.lower = min(max(line.lower, least - below), line.upper)
        below += at.flows.upper[at.now, flow]


@inline_kernel
def disordered_range(work: Workspace, at: Situation, module: int) -> tuple[float, float]:
    """If a module's segments run out of order, the MW at both ends of the one in which its output lies. Else zeros."""
    lead, upper, output, room, disordered = at.modules.flow[module], at.flows.upper[at.now], 0.0, False, False
    for flow in range(lead, lead + at.machines.segments[module]):
        value = work.lines[flow].value
        disordered |= room and value > CLOSED
        room |= value < upper[flow] - CLOSED
        output += value
    begin = end = 0.0
    for flow in range(lead, lead + at.machines.segments[module] if disordered else lead):
        if flow == lead or end < output:
            begin, end = end, end + upper[flow]
    return begin, end


@inline_kernel
def module_output(work: Workspace, lead: int, segments: int) -> float:
    output = 0.0
    for flow in range(lead, lead + segments):
        output += work.lines[flow].value
    return output
