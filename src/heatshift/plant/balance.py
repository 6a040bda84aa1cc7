"""Close one step's balances of heat and electricity, keeping as close to the orders as they allow."""

import numpy as np

from heatshift.compiled import inline_kernel, linked_kernel
from heatshift.dispatch.problem import NONE, UNIT, UNMET_HEAT, UNMET_POWER
from heatshift.dispatch.step.walk import walk
from heatshift.plant.orders import (
    CAPS,
    CONCESSIONS,
    FIRST,
    FIRST_FLOWS,
    HEAT_DEMAND,
    PEAKS,
    POWER_DEMAND,
    RANKS,
    STORE_LEVELS,
)
from heatshift.plant.workspace import BEST_DIRECTIONS, LAST, Workspace
from heatshift.tolerances import CLOSED


@linked_kernel
def balance(work: Workspace, shed: bool) -> float:
    """Set each line's `value`, each port's `charge`, and what was conceded.

    Returns the money; infinity if the lower limits cannot be kept. A meter whose export pays more than its import costs
    is tried in each direction.
    """
    tempted, best, lowest = 0, 0, np.inf
    for flow in range(len(work.lines)):
        tempted += _pays_to_resell(work, flow)
    trials = 1 << tempted
    for trial in range(trials + 1 if tempted else 1):
        cost = _balance_with(work, shed, trial if trial < trials else best)
        if not tempted or trial == trials:
            return cost
        if cost < np.inf and (lowest == np.inf or concedes_more(work, BEST_DIRECTIONS, RANKS, cost - lowest) < 0):
            best, lowest = trial, cost
            keep_concessions(work, BEST_DIRECTIONS)
    return np.inf


@inline_kernel
def keep_concessions(work: Workspace, kept: int) -> None:
    for concession in range(len(CONCESSIONS) + 1):
        work.conceded[kept, concession] = work.conceded[LAST, concession]


@inline_kernel
def concedes_more(work: Workspace, kept: int, lowest: int, otherwise: float) -> float:
    """Above 0 if the last balance gave up more than the `kept` one, of the concessions down to `lowest`."""
    for concession in range(len(CONCESSIONS), lowest - 1, -1):
        more = work.conceded[LAST, concession] - work.conceded[kept, concession]
        if abs(more) > CLOSED:
            return more
    return otherwise


@inline_kernel
def _pays_to_resell(work: Workspace, flow: int) -> bool:
    line = work.lines[flow]
    return line.supplier != NONE and line.upper > 0 and line.cost + work.lines[line.supplier].cost < 0


@inline_kernel
def _balance_with(work: Workspace, shed: bool, exporting: int) -> float:
    """The bits of `exporting` give the direction of each meter that needs one."""
    offers, flows = work.step.offers, len(work.lines)
    target, count, closed, priorities = take_charges(work), flows, False, 0
    for flow in range(flows):
        priorities |= work.lines[flow].rank != 0
    for give_way in range(2):
        _offer_flows(work, shed and not give_way, give_way > 0)
        if give_way:
            _offer_stores(work)
            count, priorities = len(offers), 1 + len(CONCESSIONS)
        for flow in range(flows):
            if _pays_to_resell(work, flow):
                barred = work.lines[flow].supplier if exporting >> _meters_before(work, flow) & 1 else flow
                offers[barred].upper = offers[flows + barred].upper = 0.0
        closed = abs(walk(work.step, count, priorities, target).heat - target) <= CLOSED
        if closed and not give_way and _orders_stand(work):
            break
    return _read_answer(work, count) if closed else np.inf


@inline_kernel
def _meters_before(work: Workspace, flow: int) -> int:
    tempted = 0
    for other in range(flow):
        tempted += _pays_to_resell(work, other)
    return tempted


@inline_kernel
def take_charges(work: Workspace) -> float:
    """Give each store the charge that is wanted, within its limits and its node's room. Returns the heat to be made."""
    nodes, ports, step = work.nodes, work.ports, work.step
    for node in range(len(nodes)):
        nodes[node].charge = 0.0
    for store in range(len(ports)):
        ports[store].charge = min(max(ports[store].wanted, ports[store].least), _most_charge(work, store))
        nodes[ports[store].node].charge += ports[store].charge
    for side in range(len(step.sides)):
        node = nodes[step.sides[side].node]
        step.sides[side].demand = node.demand + node.charge
    return nodes[step.node].demand + nodes[step.node].charge


@inline_kernel
def _most_charge(work: Workspace, store: int) -> float:
    """Where a node's stores lack room together, the last of them gives way first."""
    port = work.ports[store]
    room = work.nodes[port.node].room
    for other in range(len(work.ports) if room < np.inf else 0):
        if other != store and work.ports[other].node == port.node:
            room -= work.ports[other].most if other < store else work.ports[other].least
    return max(min(port.most, room), port.least)


@inline_kernel
def _offer_flows(work: Workspace, shed: bool, give_way: bool) -> None:
    """Offer each flow within its orders and, to give way, once more for what lies beyond them.

    What can pass a peak does so last. The first offer of a unit that was to be idle then reaches up to its peak.
    """
    offers, flows = work.step.offers, len(work.lines)
    for flow in range(flows):
        line, offer = work.lines[flow], offers[flow]
        unmet = line.kind == UNMET_HEAT or line.kind == UNMET_POWER
        ordered = 0.0 if unmet and not shed else min(line.upper, line.cap, line.peak)
        offer.lower, offer.upper, offer.cost = line.lower, max(ordered, line.lower), line.cost
        offer.tier, offer.rank = -FIRST_FLOWS if give_way and line.rank == FIRST else 0, line.rank
        if give_way:
            billed = line.peak < line.upper
            if billed and line.kind == UNIT and line.cap == 0:
                offer.upper, offer.tier = max(line.peak, line.lower), CAPS
            offers[flows + flow] = offer
            beyond = offers[flows + flow]
            beyond.lower, beyond.upper = 0.0, line.upper - offer.upper if line.upper > offer.upper else 0.0
            beyond.tier = PEAKS if billed else CAPS
            if unmet:
                beyond.tier, beyond.cost = HEAT_DEMAND if line.kind == UNMET_HEAT else POWER_DEMAND, 0.0


@inline_kernel
def _offer_stores(work: Workspace) -> None:
    """Offer more charge than was taken, and less."""
    step = work.step
    for store in range(len(work.ports)):
        port = work.ports[store]
        side = work.nodes[port.node].side
        for less in range(2):
            offer, draw = step.offers[2 * (len(work.lines) + store) + less], step.problem_draws + 2 * store + less
            offer.upper = port.charge - port.least if less else _most_charge(work, store) - port.charge
            offer.heat, offer.share, offer.tier = (2.0 * less - 1) * (side == NONE), 2.0, STORE_LEVELS
            offer.first, offer.end = draw, draw + (side != NONE)
            step.draws[draw].side, step.draws[draw].mw = side, 1.0 - 2 * less


@inline_kernel
def _orders_stand(work: Workspace) -> bool:
    """Whether a balance that keeps the orders stands: no unmet heat charges a store, and no FIRST flow is held back."""
    for flow in range(len(work.lines)):
        line, value = work.lines[flow], work.step.offers[flow].value
        if line.kind == UNMET_HEAT and value > CLOSED and work.nodes[line.node].charge > 0:
            return False
        if line.rank == FIRST and value < min(line.upper, line.cap - CLOSED):
            return False
    return True


@inline_kernel
def _read_answer(work: Workspace, count: int) -> float:
    offers, flows, cost = work.step.offers, len(work.lines), 0.0
    for concession in range(len(CONCESSIONS) + 1):
        work.conceded[LAST, concession] = 0.0
    for place in range(count):
        cost += offers[place].cost * offers[place].value
        work.conceded[LAST, RANKS] += offers[place].rank * offers[place].value
        if offers[place].tier > 0:
            work.conceded[LAST, offers[place].tier] += offers[place].value
    for flow in range(flows):
        line = work.lines[flow]
        line.value = offers[flow].value + (offers[flows + flow].value if count > flows else 0.0)
        work.conceded[LAST, FIRST_FLOWS] -= line.value if line.rank == FIRST else 0.0
    for store in range(len(work.ports) if count > flows else 0):
        work.ports[store].charge += offers[2 * (flows + store)].value - offers[2 * (flows + store) + 1].value
    return cost
