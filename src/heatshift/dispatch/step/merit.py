"""The merit order of the commonest step, in which every flow makes heat and buys what it draws.

It gives what `walk` would, in a third of the time: it reads the problem's tables directly, and begins at the last
step's order, which seldom changes.
"""

import numpy as np

from heatshift.arrays import Matrix
from heatshift.compiled import inline_kernel
from heatshift.dispatch.problem import Flows
from heatshift.dispatch.step.workspace import Step
from heatshift.tolerances import CLOSED


@inline_kernel
def read_lanes(step: Step, flows: Flows, demand: Matrix, now: int) -> bool:
    """Set each lane's limits, draw and price, and each side's `most`. False if the step is not of this kind."""
    row, plain = np.uint64(now), len(step.lanes) > 0
    for place in range(len(step.sides) if plain else 0):
        side = step.sides[place]
        supplier = np.uint64(side.supplier)
        side.demand = demand[row, np.uint64(side.node)]
        side.most = flows.upper[row, supplier]
        plain &= (flows.lower[row, supplier] == 0) & (side.demand >= 0)
    for place in range(len(step.lanes) if plain else 0):
        lane = step.lanes[place]
        flow = np.uint64(lane.flow)
        lane.lower, lane.upper = flows.lower[row, flow], flows.upper[row, flow]
        lane.draw = -flows.coefficient[row, np.uint64(lane.draw_term)] * lane.draws
        lane.price = flows.cost[row, flow] + lane.draw * flows.cost[row, np.uint64(lane.supplier)]
        plain &= (flows.coefficient[row, np.uint64(lane.heat_term)] == 1) & (lane.draw >= 0)
    return plain


@inline_kernel
def sort_lanes(step: Step) -> None:
    """Put `ranking` in the order of the ranks, then of the prices, and of the flows on a tie."""
    lanes, ranking = step.lanes, step.ranking
    for place in range(1, len(lanes)):
        own, turn = ranking[place], place
        rank, price = lanes[np.uint64(own)].rank, lanes[np.uint64(own)].price
        while turn > 0:
            ahead = ranking[np.uint64(turn - 1)]
            other = lanes[np.uint64(ahead)]
            cheaper = other.price < price or (other.price == price and ahead < own)
            if cheaper if other.rank == rank else other.rank < rank:
                break
            ranking[np.uint64(turn)], ranking[np.uint64(turn - 1)] = ahead, own
            turn -= 1


@inline_kernel
def cut_to_import_limit(step: Step) -> bool:
    """Shorten the sorted lanes to what may be imported. False unless that is still the cheapest order.

    It is if there is one meter, and the cheaper of any two lanes also draws less. That is much quicker than blending.
    """
    limited = False
    for side in range(len(step.sides)):
        limited |= step.sides[side].most < np.inf
    if not limited or len(step.sides) > 1:
        return not limited
    left, draw, price = step.sides[0].most - step.sides[0].demand, 0.0, -np.inf
    for place in range(len(step.lanes)):
        left -= step.lanes[place].draw * step.lanes[place].lower
    frugal = left > -CLOSED
    for turn in range(len(step.lanes)):
        lane = step.lanes[np.uint64(step.ranking[turn])]
        if lane.draw > 0 and lane.upper > lane.lower:
            frugal &= (lane.draw == draw) | ((lane.draw > draw) & (lane.price > price + step.same_price))
            width = min(lane.upper - lane.lower, max(left, 0.0) / lane.draw)
            lane.upper = lane.lower + width if width < lane.upper - lane.lower else lane.upper
            left, draw, price = left - width * lane.draw, lane.draw, lane.price
    return frugal
