"""Decide which modules are on in a step, keeping their minimum loads and times."""

import numpy as np

from heatshift.arrays import Ints
from heatshift.compiled import inline_kernel, linked_kernel
from heatshift.dispatch.problem import FLOOR, NONE, Modules
from heatshift.plant.balance import balance, concedes_more, keep_concessions
from heatshift.plant.foresight import Situation, highest_level, would_be_missed
from heatshift.plant.machines import disordered_range, keep_ramp, limit_output, module_output, ramp_range
from heatshift.plant.orders import FIRST_FLOWS, FREE, OFF, ON, RANKS, STORE_LEVELS
from heatshift.plant.workspace import LAST, MODULE_OFF, Workspace
from heatshift.tolerances import CLOSED, RUNNING

# What the plant holds to. Where a step cannot be balanced, it lets go of one after the other.
_ORDERS, _FORESIGHT, _MIN_UP, _SOLD_OUTPUT, _NOTHING = range(5)


@linked_kernel
def commit(work: Workspace, at: Situation, ordered: Ints) -> None:
    """Balance the step, leaving ON or OFF in `work.on`."""
    for holding in range(_NOTHING + 1):
        _follow_rules(work, at, ordered, holding)
        if _decide_free_modules(work, at, holding):
            return
    raise RuntimeError("the plant cannot balance a step even with every unit off")


@inline_kernel
def _follow_rules(work: Workspace, at: Situation, ordered: Ints, holding: int) -> None:
    """Set the modules that have no choice, and those that have orders."""
    flows, modules, on = at.flows, at.modules, work.on
    for flow in range(len(work.lines)):
        work.lines[flow].lower = flows.lower[at.now, flow] if holding <= _SOLD_OUTPUT else 0.0
        if flows.module[flow] != NONE and ordered[flows.module[flow]] == OFF:
            work.lines[flow].cap = 0.0
    for module in range(len(on)):
        flow, since = modules.flow[module], modules.history[module]
        sold = work.lines[flow].lower > 0
        if flows.upper[at.now, flow] <= 0 or (-modules.min_down[module] < since < 0 and not sold):
            on[module] = OFF
        elif sold or (holding <= _MIN_UP and (0 < since < modules.min_up[module] or not ramp_range(at, module)[2])):
            on[module] = ON
        elif holding == _ORDERS and ordered[module] == FREE:
            on[module] = ON if since > 0 and would_be_missed(work, at, module) else FREE
        else:
            on[module] = ON if holding == _ORDERS and ordered[module] == ON else FREE


@inline_kernel
def _decide_free_modules(work: Workspace, at: Situation, holding: int) -> bool:
    """Balance with the FREE modules able to run at any load, and decide them one by one. False if that fails."""
    modules, on = at.modules, work.on
    cost = balance_with_modules(work, at, holding)
    while cost < np.inf:
        module = _undecided(work, at)
        if module == NONE:
            for module in range(len(on)):
                if on[module] == FREE:
                    on[module] = ON if work.lines[modules.flow[module]].value > 0 else OFF
            return True
        wanted = module_output(work, modules.flow[module], at.machines.segments[module]) > RUNNING
        short = _may_not_pay(work, at, module)
        _keep_twins(work, modules, module)
        on[module] = OFF
        cost_off = balance_with_modules(work, at, holding)
        keep_concessions(work, MODULE_OFF)
        surplus_mw, on[module] = _below_minimum_mw(work, at), ON
        cost = balance_with_modules(work, at, holding) if wanted else np.inf
        if work.conceded[LAST, STORE_LEVELS] > work.conceded[MODULE_OFF, STORE_LEVELS] + CLOSED:
            work.conceded[MODULE_OFF, STORE_LEVELS] += surplus_mw  # a stand-in at its minimum load overfills them too
        if cost == np.inf or (short and cost_off < np.inf and _is_better_off(work, at, module, cost - cost_off)):
            on[module] = OFF
            cost = balance_with_modules(work, at, holding)
    return False


@inline_kernel
def _is_better_off(work: Workspace, at: Situation, module: int, dearer: float) -> bool:
    """The last balance has the module on, and is so much `dearer` than the kept one, which has it off.

    Where ranks tell the two apart, money does not count. Otherwise a start is weighed against the stores' levels, so
    that no engine starts for a trifle.
    """
    if abs(work.conceded[LAST, RANKS] - work.conceded[MODULE_OFF, RANKS]) > CLOSED:
        return concedes_more(work, MODULE_OFF, RANKS, 0.0) > 0
    start = at.modules.start_cost[module] / at.hours if at.modules.history[module] < 0 else 0.0
    stores = at.store_price * (work.conceded[LAST, STORE_LEVELS] - work.conceded[MODULE_OFF, STORE_LEVELS])
    return concedes_more(work, MODULE_OFF, FIRST_FLOWS, dearer + start + stores) >= 0


@inline_kernel
def _below_minimum_mw(work: Workspace, at: Situation) -> float:
    """What the FREE modules that run lack of their minimum loads."""
    lacking = 0.0
    for module in range(len(work.on)):
        flow = at.modules.flow[module]
        if work.on[module] == FREE and work.lines[flow].value > RUNNING:
            lacking += max(at.modules.min_load[module] * at.flows.upper[at.now, flow] - work.lines[flow].value, 0.0)
    return lacking


@inline_kernel
def _undecided(work: Workspace, at: Situation) -> int:
    """A FREE module that runs by rounding alone or that may not pay, or that starts a minimum up time."""
    modules = at.modules
    for module in range(len(work.on)):
        value = module_output(work, modules.flow[module], at.machines.segments[module])
        binds_itself = modules.history[module] < 0 and modules.min_up[module] > 1
        doubtful = value <= RUNNING or binds_itself or _may_not_pay(work, at, module)
        if work.on[module] == FREE and value > 0 and doubtful:
            return module
    return NONE


@inline_kernel
def _keep_twins(work: Workspace, modules: Modules, module: int) -> None:
    """Leave running modules of the same size on, so that none is stopped only for this one to take its place."""
    size = work.lines[modules.flow[module]].upper
    for twin in range(len(work.on)):
        line = work.lines[modules.flow[twin]]
        if work.on[twin] == FREE and modules.history[twin] > 0 and line.value == line.upper == size:
            work.on[twin] = ON


@inline_kernel
def _may_not_pay(work: Workspace, at: Situation, module: int) -> bool:
    """Whether it runs below its minimum load, or on a curve, whose cheap segments hide the cost of the first."""
    short = at.machines.segments[module] > 1
    for flow in range(len(work.lines)):
        if flow == at.modules.flow[module] or (work.lines[flow].kind == FLOOR and at.flows.module[flow] == module):
            short |= work.lines[flow].value < at.modules.min_load[module] * at.flows.upper[at.now, flow] - CLOSED
    return short


@linked_kernel
def balance_with_modules(work: Workspace, at: Situation, holding: int) -> float:
    flows, modules = at.flows, at.modules
    for flow in range(len(work.lines)):
        module = flows.module[flow]
        if module != NONE:
            line, upper, on = work.lines[flow], flows.upper[at.now, flow], work.on[module]
            sold = flows.lower[at.now, flow] if holding <= _SOLD_OUTPUT else 0.0
            least = modules.min_load[module] * upper if modules.flow[module] == flow or line.kind == FLOOR else 0.0
            line.lower, line.upper = max(sold, least) if on == ON else 0.0, 0.0 if on == OFF else upper
    for module in range(len(work.on)):
        if at.machines.ramp[module] < np.inf:
            keep_ramp(work, at, module, work.on[module] == ON and holding <= _MIN_UP)
    for node in range(len(work.nodes) if len(work.on) else 0):
        own = work.nodes[node]
        ceiling = highest_level(work, at, node) if own.is_heat and holding != _MIN_UP else np.inf
        if ceiling < 0:
            return np.inf
        own.room = (ceiling - own.held) / at.hours
    return _balance_in_order(work, at)


@inline_kernel
def _balance_in_order(work: Workspace, at: Situation) -> float:
    """Hold each module whose segments run out of order within the segment of its output, and balance again.

    If a meter cannot carry that, the module stays below this segment.
    """
    held, begin, rule_mw = NONE, 0.0, 0.0
    while True:
        cost = balance(work, at.shed)
        if cost == np.inf and held != NONE:
            lead = at.modules.flow[held]
            for flow in range(lead, lead + at.machines.segments[held]):
                work.lines[flow].lower = 0.0
            limit_output(work, at, held, rule_mw, max(begin, rule_mw))
            held = NONE
            continue
        held = NONE
        for module in range(len(work.on) if cost < np.inf else 0):
            begin, end = disordered_range(work, at, module)
            if end > 0 and work.on[module] == ON:  # a FREE one is decided next
                held, rule_mw, lead = module, 0.0, at.modules.flow[module]
                for flow in range(lead, lead + at.machines.segments[module]):
                    rule_mw += work.lines[flow].lower
                limit_output(work, at, module, begin, end)
                break
        if held == NONE:
            return cost
