"""Close one step's balances of heat and electricity, keeping as close to the orders as they allow."""

from typing import Any, NamedTuple

import numpy as np

from heatshift.compiled import inline_kernel, kernel, step_kernel
from heatshift.dispatch.problem import EXPORT, NONE, UNMET_HEAT, UNMET_POWER, Flows
from heatshift.dispatch.step import Step, new_step, walk

# A flow in this step: its real limits, the orders' cap and peak, what the plant counts for it, and the answer.
LINE = np.dtype(
    [(name, np.float64) for name in ("lower", "upper", "cap", "peak", "cost", "value")]
    + [("kind", np.int64), ("first", np.int64)]
)
# A store in this step, in net MW of charge: its real limits, what the orders want, and the answer.
PORT = np.dtype([(name, np.float64) for name in ("least", "most", "wish", "charge")] + [("meter", np.int64)])

# What giving way costs, in units of `Desk.penalty`. The steps leave room for a COP of 20 between heat and electricity.
_STORE, _FIRST, _CAP, _PEAK, _UNMET_HEAT, _UNMET_POWER = 1.0, -2.0, 30.0, 750.0, 2_500.0, 60_000.0
CLOSED = 1e-9  # MW by which a balance may be open


class Desk(NamedTuple):
    """One step as the plant sees it. `step` holds each flow's heat, power and share."""

    step: Step
    lines: Any
    ports: Any
    power_demand: Any  # [meter]
    penalty: float  # above every real cost
    shed: bool


@kernel
def new_desk(flows: Flows, meters: int, store_meters: Any, penalty: float, shed: bool) -> Desk:
    lines, ports = np.zeros(len(flows.kind), LINE), np.zeros(len(store_meters), PORT)
    for flow in range(len(lines)):
        lines[flow].kind = flows.kind[flow]
    for store in range(len(ports)):
        ports[store].meter = store_meters[store]
    step = new_step(flows, meters, 2 * len(lines) + 2 * len(ports))
    return Desk(step, lines, ports, np.zeros(meters), penalty, shed)


@step_kernel
def balance(desk: Desk, demand: float, room: float) -> float:
    """Set each line's `value` and each port's `charge`, with at most `room` MW into all heat stores.

    Returns the cost with its penalties; infinity if the lower limits cannot be kept. A meter whose export pays more
    than its import costs is tried in each direction.
    """
    tempted, best, lowest = 0, 0, np.inf
    for flow in range(len(desk.lines)):
        tempted += _pays_to_resell(desk, flow)
    for trial in range((1 << tempted) + 1 if tempted else 1):
        cost = _balance_with(desk, demand, room, trial if trial < 1 << tempted else best)
        if cost < lowest:
            best, lowest = trial, cost
    return lowest


@inline_kernel
def _pays_to_resell(desk: Desk, flow: int) -> bool:
    if desk.lines[flow].kind != EXPORT or desk.lines[flow].upper <= 0:
        return False
    return desk.lines[flow].cost + desk.lines[desk.step.meters[desk.step.offers[flow].meter].supplier].cost < 0


@inline_kernel
def _balance_with(desk: Desk, demand: float, room: float, exporting: int) -> float:
    """The bits of `exporting` give the direction of each meter that needs one."""
    step, lines, ports = desk.step, desk.lines, desk.ports
    offers, flows = step.offers, len(lines)
    for give_way in (False, True):
        target = demand + _offer_stores(desk, room, give_way)
        _offer_flows(desk, exporting, give_way)
        count = len(offers) if give_way else flows
        closed = abs(walk(step, count, target).heat - target) <= CLOSED
        if closed and not give_way and _content(desk, target > demand):
            break
    if not closed:
        return np.inf

    cost = 0.0
    for place in range(count):
        cost += offers[place].cost * offers[place].value
    for flow in range(flows):
        lines[flow].value = offers[flow].value + (offers[flows + flow].value if count > flows else 0.0)
    for store in range(len(ports) if count > flows else 0):
        ports[store].charge += offers[2 * flows + 2 * store].value - offers[2 * flows + 2 * store + 1].value
    return cost


@inline_kernel
def _content(desk: Desk, charging: bool) -> bool:
    """Whether a balance that keeps the orders stands: no unmet heat charges a store, and no FIRST flow is held back."""
    for flow in range(len(desk.lines)):
        line, value = desk.lines[flow], desk.step.offers[flow].value
        if (line.kind == UNMET_HEAT and charging and value > CLOSED) or (line.first and value < line.upper):
            return False
    return True


@inline_kernel
def _offer_flows(desk: Desk, exporting: int, give_way: bool) -> None:
    """Offer each flow within its orders and, to give way, once more for what lies beyond them."""
    offers, flows = desk.step.offers, len(desk.lines)
    for flow in range(flows):
        line, offer = desk.lines[flow], offers[flow]
        unmet = line.kind == UNMET_HEAT or line.kind == UNMET_POWER
        ordered = 0.0 if unmet and (give_way or not desk.shed) else min(line.upper, line.cap, line.peak)
        offer.lower, offer.upper, offer.cost = line.lower, max(ordered, line.lower), line.cost
        if give_way:
            offer.cost += _FIRST * desk.penalty * line.first
            penalty = _PEAK if line.peak <= line.cap else _CAP
            if unmet:
                penalty = _UNMET_HEAT if line.kind == UNMET_HEAT else _UNMET_POWER
            offers[flows + flow] = offer
            beyond = offers[flows + flow]
            beyond.lower, beyond.upper = 0.0, line.upper - offer.upper if line.upper > offer.upper else 0.0
            beyond.cost = penalty * desk.penalty + (0.0 if unmet else line.cost)
    for flow in range(flows):
        if _pays_to_resell(desk, flow):
            barred = desk.step.meters[offers[flow].meter].supplier if exporting & 1 else flow
            offers[barred].upper = offers[flows + barred].upper = 0.0
            exporting >>= 1


@inline_kernel
def _offer_stores(desk: Desk, room: float, give_way: bool) -> float:
    """Take each store's wish as given and, to give way, offer more and less. Returns the heat stores' wishes in all."""
    offers, meters, total = desk.step.offers, desk.step.meters, 0.0
    for meter in range(len(meters)):
        meters[meter].demand = desk.power_demand[meter]
    excess = -room
    for port in desk.ports:
        excess += port.most if port.meter == NONE else 0.0
    for store in range(len(desk.ports) - 1, -1, -1):
        port = desk.ports[store]
        most = port.most
        if port.meter == NONE and excess > 0:
            most = max(port.most - excess, port.least)
            excess -= port.most - most
        port.charge = min(max(port.wish, port.least), most)
        if port.meter == NONE:
            total += port.charge
        else:
            meters[port.meter].demand += port.charge
        for side in range(2 if give_way else 0):
            offer, sign = offers[2 * len(desk.lines) + 2 * store + side], 1.0 - 2 * side
            offer.upper = port.charge - port.least if side else most - port.charge
            offer.heat, offer.power = (-sign, 0.0) if port.meter == NONE else (0.0, sign)
            offer.meter, offer.cost, offer.share = port.meter, _STORE * desk.penalty, 2.0
    return total
