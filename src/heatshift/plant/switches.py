"""Decide which units are on in a step, keeping their minimum loads and times."""

import numpy as np

from heatshift.arrays import Ints
from heatshift.compiled import inline_kernel, step_kernel
from heatshift.dispatch.problem import DUMP, NONE, UNIT, Problem
from heatshift.plant.balance import Desk, balance
from heatshift.plant.orders import FREE, OFF, ON

RUNNING = 1e-7  # MW below which a unit is not needed

# What the plant holds to. Where a step cannot be balanced, it lets go of one after the other.
_ORDERS, _FORESIGHT, _MIN_UP, _FIXED, _NOTHING = range(5)


@step_kernel
def commit(desk: Desk, problem: Problem, now: int, history: Ints, ordered: Ints, on: Ints, held: float) -> None:
    """Balance the step, leaving ON or OFF in `on`. The heat stores would end it with `held` MWh if they were idle."""
    flows, switching = problem.flows, problem.switching
    for rigour in range(_NOTHING + 1):
        for flow in range(len(desk.lines)):
            desk.lines[flow].lower = flows.lower[now, flow] if rigour <= _FIXED else 0.0
        for switch in range(len(on)):
            flow, since = switching.flow[switch], history[switch]
            line, upper = desk.lines[flow], flows.upper[now, flow]
            if ordered[switch] == OFF:
                line.cap = 0.0
            if upper <= 0 or (-switching.min_down[switch] < since < 0 and line.lower == 0):
                on[switch] = OFF
            elif line.lower > 0 or (rigour <= _MIN_UP and 0 < since < switching.min_up[switch]):
                on[switch] = ON
            elif rigour == _ORDERS and ordered[switch] == FREE:
                on[switch] = ON if since > 0 and _missed(problem, now, history, on, switch, held) else FREE
            else:
                on[switch] = ON if rigour == _ORDERS and ordered[switch] == ON else FREE
        if _settle(desk, problem, now, history, on, held, rigour):
            return
    raise RuntimeError("the plant cannot balance a step even with every unit off")


@step_kernel
def _missed(problem: Problem, now: int, history: Ints, on: Ints, switch: int, held: float) -> bool:
    """Whether heat would be unmet if a running unit stopped for its minimum down time. `on` is set for those before."""
    flows, rules, stores = problem.flows, problem.switching, problem.stores
    own = rules.flow[switch]
    if rules.min_down[switch] == 1 or flows.kind[own] != UNIT:
        return False
    for step in range(now, min(now + rules.min_down[switch], len(problem.demand))):
        lacking, rate, retention = problem.demand[step] + flows.upper[step, own], 0.0, 1.0
        for flow in range(len(flows.kind)):
            lacking -= flows.upper[step, flow] if flows.kind[flow] == UNIT else 0.0
        for other in range(len(on)):
            flow, since = rules.flow[other], history[other]
            twin = other < switch and flows.upper[now, flow] == flows.upper[now, own]
            stopping = twin and since > 0 and on[other] == FREE and step - now < rules.min_down[other]
            if flows.kind[flow] == UNIT and (stopping or (since < 0 and step - now - since < rules.min_down[other])):
                lacking += flows.upper[step, flow]
        for store in range(len(stores.meter)):
            if stores.meter[store] == NONE:
                rate, retention = (
                    rate + stores.max_discharge[step, store],
                    min(retention, stores.retention[step, store]),
                )
        held = max(held, 0.0) * (retention if step > now else 1.0) - max(lacking, 0.0) * problem.hours
        if flows.upper[step, own] > 0 and (lacking > rate + RUNNING or held < -RUNNING):
            return True
    return False


@step_kernel
def _settle(desk: Desk, problem: Problem, now: int, history: Ints, on: Ints, held: float, rigour: int) -> bool:
    """Balance with the FREE units able to run at any load, and decide them one by one. False if that fails."""
    switching = problem.switching
    cost = _try(desk, problem, now, history, on, held, rigour)
    while cost < np.inf:
        switch = _undecided(desk, problem, history, on)
        if switch == NONE:
            for switch in range(len(on)):
                if on[switch] == FREE:
                    on[switch] = ON if desk.lines[switching.flow[switch]].value > 0 else OFF
            return True
        wanted, short = desk.lines[switching.flow[switch]].value > RUNNING, _below_minimum(desk, problem, switch)
        _keep_twins(desk, problem, history, on, switch)
        on[switch] = OFF
        cost_off = _try(desk, problem, now, history, on, held, rigour)
        on[switch] = ON
        cost = _try(desk, problem, now, history, on, held, rigour) if wanted else np.inf
        start = switching.start_cost[switch] / problem.hours if history[switch] < 0 else 0.0
        if cost == np.inf or (short and cost_off <= cost + start):
            on[switch] = OFF
            cost = _try(desk, problem, now, history, on, held, rigour)
    return False


@inline_kernel
def _undecided(desk: Desk, problem: Problem, history: Ints, on: Ints) -> int:
    """A FREE unit that runs by rounding alone or below its minimum load, or that starts a minimum up time."""
    for switch in range(len(on)):
        value = desk.lines[problem.switching.flow[switch]].value
        binds_itself = history[switch] < 0 and problem.switching.min_up[switch] > 1
        doubtful = value <= RUNNING or binds_itself or _below_minimum(desk, problem, switch)
        if on[switch] == FREE and value > 0 and doubtful:
            return switch
    return NONE


@inline_kernel
def _keep_twins(desk: Desk, problem: Problem, history: Ints, on: Ints, switch: int) -> None:
    """Leave running modules of the same size on, so that none is stopped only for this one to take its place."""
    flow = problem.switching.flow
    for twin in range(len(on)):
        line = desk.lines[flow[twin]]
        if on[twin] == FREE and history[twin] > 0 and line.value == line.upper == desk.lines[flow[switch]].upper:
            on[twin] = ON


@inline_kernel
def _below_minimum(desk: Desk, problem: Problem, switch: int) -> bool:
    line = desk.lines[problem.switching.flow[switch]]
    return line.value < problem.switching.min_load[switch] * line.upper - RUNNING / 100


@step_kernel
def _try(desk: Desk, problem: Problem, now: int, history: Ints, on: Ints, held: float, rigour: int) -> float:
    flows, switching = problem.flows, problem.switching
    for switch in range(len(on)):
        flow = switching.flow[switch]
        line, upper = desk.lines[flow], flows.upper[now, flow]
        fixed = flows.lower[now, flow] if rigour <= _FIXED else 0.0
        line.upper = 0.0 if on[switch] == OFF else upper
        line.lower = max(fixed, switching.min_load[switch] * upper) if on[switch] == ON else 0.0
    ceiling = np.inf if rigour == _MIN_UP else _highest_level(problem, now, history, on)
    return np.inf if ceiling < 0 else balance(desk, problem.demand[now], (ceiling - held) / problem.hours)


@inline_kernel
def _highest_level(problem: Problem, now: int, history: Ints, on: Ints) -> float:
    """The most that the heat stores may hold after this step, if the units that are on are to finish their runs."""
    flows, switching, stores = problem.flows, problem.switching, problem.stores
    last = now
    for switch in range(len(on)):
        last = max(last, _bound_until(problem, now, history, on, switch))
    allowed, needed = np.inf, False
    for step in range(last, now, -1):
        surplus, capacity, rate, retention = -problem.demand[step], 0.0, 0.0, 1.0
        for flow in range(len(flows.kind)):
            surplus -= flows.upper[step, flow] if flows.kind[flow] == DUMP else 0.0
        for switch in range(len(on)):
            if step <= _bound_until(problem, now, history, on, switch):
                flow = switching.flow[switch]
                surplus += max(flows.heat[flow], 0.0) * switching.min_load[switch] * flows.upper[step, flow]
        for store in range(len(stores.meter)):
            if stores.meter[store] == NONE:
                capacity, rate = capacity + stores.capacity[step, store], rate + stores.max_charge[step, store]
                retention = min(retention, stores.retention[step, store])
        allowed = (min(allowed, capacity) - surplus * problem.hours) / retention
        if surplus > rate + RUNNING or allowed < -RUNNING:
            return -1.0
        needed |= surplus > 0
    return max(allowed, 0.0) + RUNNING if needed else np.inf


@inline_kernel
def _bound_until(problem: Problem, now: int, history: Ints, on: Ints, switch: int) -> int:
    """The last step through which a unit must go on running."""
    last = now
    if on[switch] == ON:
        end = min(now + problem.switching.min_up[switch] - max(history[switch], 0), len(problem.demand))
        while last + 1 < end and problem.flows.upper[last + 1, problem.switching.flow[switch]] > 0:
            last += 1
    return last
