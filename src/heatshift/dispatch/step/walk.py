"""The cheapest way to make each amount of heat within one step.

`walk` starts at the least heat that the step allows and raises it along the cheapest edge there is, until a target is
reached or nothing can rise. Where every side simply imports what the offers draw, that is the merit order. Otherwise an
edge may blend flows (a heat pump taking PV surplus over from a boiler, preheating), and `simplex.py` finds it.
"""

import numpy as np

from heatshift.compiled import inline_kernel
from heatshift.dispatch.problem import EXPORT, IMPORT, METER, NONE, Problem
from heatshift.dispatch.step.simplex import Walk, blend
from heatshift.dispatch.step.workspace import Step
from heatshift.tolerances import DUST


def may_blend(problem: Problem) -> bool:
    """Whether some step is likely to need the simplex method."""
    flows = problem.flows
    several = np.count_nonzero(problem.nodes != METER) > 1
    limited = len(problem.peaks.flow) or np.isfinite(flows.upper[0, flows.kind == IMPORT]).any()
    return bool(several or limited or len(flows.preheaters) or EXPORT in flows.kind)


@inline_kernel
def walk(step: Step, count: int, priorities: int, target: float) -> Walk:
    """Raise the heat of the first `count` offers towards `target`, leaving each one's flow in its `value`.

    `priorities` counts what goes before money: 0 for nothing, 1 for the ranks, and one more for each tier.
    """
    if _start_apart(step, count):
        return _merit_order(step, count, priorities, target)
    return blend(step, count, priorities, target)


@inline_kernel
def _start_apart(step: Step, count: int) -> bool:
    """Set each offer for the least heat at the import prices. True if import can then follow whatever they do."""
    offers, draws, sides = step.offers, step.draws, step.sides
    for place in range(len(sides)):
        if sides[place].supplier == NONE:
            return False
        sides[place].least = sides[place].most = sides[place].demand
    for place in range(count):
        offer = offers[place]
        if offer.share < 1 and offer.upper > 0:
            return False
        price = offer.cost
        for term in range(offer.first, offer.end):
            price += draws[term].mw * offers[sides[draws[term].side].supplier].cost
        priority = offer.tier or offer.rank
        pays = priority < 0 or (priority == 0 and price < 0)
        offer.price, offer.value = price, offer.upper if offer.heat < 0 or (offer.heat == 0 and pays) else offer.lower
        for term in range(offer.first, offer.end):
            side, mw = sides[draws[term].side], draws[term].mw
            if place != side.supplier:
                change = 0.0 if offer.heat == 0 else mw * (offer.upper - offer.lower)
                change = -change if offer.heat < 0 else change
                side.least += mw * offer.value + min(change, 0.0)
                side.most += mw * offer.value + max(change, 0.0)
    for place in range(len(sides)):
        supplier = offers[sides[place].supplier]
        if sides[place].least < supplier.lower or sides[place].most > supplier.upper:
            return False
    return True


@inline_kernel
def _merit_order(step: Step, count: int, priorities: int, target: float) -> Walk:
    offers, order, sides = step.offers, step.order, step.sides
    least, cost, rising = 0.0, 0.0, 0
    for place in range(len(sides)):
        supplier = offers[sides[place].supplier]
        supplier.value = 0.0
        cost += sides[place].demand * supplier.cost
    for place in range(count):
        offer = offers[place]
        least += offer.heat * offer.value
        cost += offer.price * offer.value
        if offer.heat != 0 and offer.upper > offer.lower:
            price, turn = offer.price if offer.heat == 1 else offer.price / offer.heat, rising
            while turn > 0:
                ahead, worse = offers[order[turn - 1]], 0.0
                if priorities:
                    sign, own = np.sign(ahead.heat), np.sign(offer.heat)
                    worse = ahead.tier * sign - offer.tier * own or ahead.rank * sign - offer.rank * own
                if worse < 0 or (worse == 0 and step.price[turn - 1] <= price):
                    break
                step.price[turn], order[turn] = step.price[turn - 1], order[turn - 1]
                turn -= 1
            step.price[turn], order[turn] = price, place
            rising += 1

    heat, segments = least, 0
    while segments < rising and target - heat > DUST:
        offer = offers[order[segments]]
        step.width[segments] = width = min((offer.upper - offer.lower) * abs(offer.heat), target - heat)
        offer.value += width if offer.heat == 1 else width / offer.heat
        heat += width
        segments += 1
    if target < np.inf:  # a whole curve needs no flows
        _import_the_rest(step, count)
    return Walk(least, cost, heat, segments)


@inline_kernel
def _import_the_rest(step: Step, count: int) -> None:
    offers, draws, sides = step.offers, step.draws, step.sides
    for place in range(len(sides)):
        sides[place].most = sides[place].demand
    for place in range(count):
        for term in range(offers[place].first, offers[place].end):
            sides[draws[term].side].most += draws[term].mw * offers[place].value
    for place in range(len(sides)):
        offers[sides[place].supplier].value = sides[place].most
