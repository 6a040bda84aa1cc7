"""The cheapest way to make each amount of heat within one step.

`walk` starts at the least heat that the step allows and raises it along the cheapest edge there is, until a target is
reached or nothing can rise. Where every meter simply imports what its units draw, that is a sort by price. Otherwise an
edge may blend units (a heat pump taking PV surplus over from a boiler, preheating), and `dispatch/simplex.py` finds it.
"""

from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import inline_kernel, kernel
from heatshift.dispatch.problem import IMPORT, NONE, Flows
from heatshift.dispatch.simplex import DUST, Walk, blend

# A flow in one step, with the fields of `Flows`. `value` is the answer, `price` the cost of its heat with electricity.
OFFER = np.dtype(
    [(name, np.float64) for name in ("lower", "upper", "cost", "heat", "power", "share", "value", "price")]
    + [("meter", np.int64)]
)
METER = np.dtype([("demand", np.float64), ("least", np.float64), ("most", np.float64), ("supplier", np.int64)])


class Step(NamedTuple):
    """Room to work in. The first offers are the problem's flows; a caller may put more behind them."""

    offers: Any
    meters: Any
    width: Array  # of the segments that the last walk passed, in MW
    price: Array
    order: Ints
    tableau: Array
    basis: Ints


@kernel
def new_step(flows: Flows, meters: int, places: int) -> Step:
    offers, rows = np.zeros(places, OFFER), meters + 2 * len(flows.preheaters)
    segments = (places + 2) * (2 * rows + 1)
    meter_table = np.zeros(meters, METER)
    for place in range(places):
        offers[place].share, offers[place].meter = 1.0, NONE
    for flow in range(len(flows.kind)):
        offers[flow].heat, offers[flow].meter = flows.heat[flow], flows.meter[flow]
        if flows.kind[flow] == IMPORT:
            meter_table[flows.meter[flow]].supplier = flow
    order, basis = np.empty(places, np.int64), np.empty(rows, np.int64)
    tableau = np.empty((rows + 6, places + 2 * rows))
    return Step(offers, meter_table, np.empty(segments), np.empty(segments), order, tableau, basis)


@inline_kernel
def load(step: Step, flows: Flows, power_demand: Array, now: int) -> None:
    """Put the flows of step `now` on offer."""
    for flow in range(len(flows.kind)):
        offer = step.offers[flow]
        offer.lower, offer.upper = flows.lower[now, flow], flows.upper[now, flow]
        offer.cost, offer.power = flows.cost[now, flow], flows.power[now, flow]
    for preheater in range(len(flows.preheaters)):
        step.offers[flows.preheaters[preheater]].share = flows.share[now, preheater]
    for meter in range(len(step.meters)):
        step.meters[meter].demand = power_demand[now, meter]


@inline_kernel
def walk(step: Step, count: int, target: float) -> Walk:
    """Raise the heat of the first `count` offers towards `target`, leaving each one's flow in its `value`."""
    if _start_apart(step, count):
        return _sort(step, count, target)
    return blend(step.offers[:count], step.meters, step.tableau, step.basis, step.width, step.price, target)


@inline_kernel
def _start_apart(step: Step, count: int) -> bool:
    """Set each offer for the least heat at the import price. True if import can then follow whatever they do."""
    offers, meters = step.offers, step.meters
    for meter in meters:
        meter.least = meter.most = meter.demand
    for place in range(count):
        offer = offers[place]
        if offer.share < 1 and offer.upper > 0:
            return False
        offer.price = offer.cost
        if offer.meter != NONE:
            offer.price += offer.power * offers[meters[offer.meter].supplier].cost
        offer.value = offer.upper if offer.heat < 0 or (offer.heat == 0 and offer.price < 0) else offer.lower
        if offer.meter != NONE and place != meters[offer.meter].supplier:
            meter, draw = meters[offer.meter], offer.power * offer.value
            change = offer.power * offer.heat * (offer.upper - offer.lower) if offer.heat else 0.0
            meter.least += draw + min(change, 0.0)
            meter.most += draw + max(change, 0.0)
    for meter in meters:  # numba compiles no generator here
        if meter.least < offers[meter.supplier].lower or meter.most > offers[meter.supplier].upper:
            return False
    return True


@inline_kernel
def _sort(step: Step, count: int, target: float) -> Walk:
    offers, order = step.offers, step.order
    least, cost, rising = 0.0, 0.0, 0
    for meter in step.meters:
        offers[meter.supplier].value = 0.0
        cost += meter.demand * offers[meter.supplier].cost
    for place in range(count):
        offer = offers[place]
        least += offer.heat * offer.value
        cost += offer.price * offer.value
        if offer.heat != 0 and offer.upper > offer.lower:
            price, rank = offer.price * offer.heat, rising
            while rank > 0 and step.price[rank - 1] > price:
                step.price[rank], order[rank] = step.price[rank - 1], order[rank - 1]
                rank -= 1
            step.price[rank], order[rank] = price, place
            rising += 1

    heat, segments = least, 0
    while segments < rising and target - heat > DUST:
        offer = offers[order[segments]]
        step.width[segments] = width = min(offer.upper - offer.lower, target - heat)
        offer.value += offer.heat * width
        heat += width
        segments += 1

    for index in range(len(step.meters) if target < np.inf else 0):  # a whole curve needs no flows
        draw = step.meters[index].demand
        for place in range(count):
            if offers[place].meter == index:
                draw += offers[place].power * offers[place].value
        offers[step.meters[index].supplier].value = draw
    return Walk(least, cost, heat, segments)
