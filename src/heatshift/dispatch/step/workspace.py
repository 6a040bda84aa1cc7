"""One step of a problem, laid out for the kernels that solve it.

The step is seen from one node, whose supply is called heat. All other nodes are its sides, and have to balance.
"""

from functools import lru_cache
from typing import Annotated, Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.compiled import inline_kernel
from heatshift.dispatch.problem import IMPORT, NONE, Flows, Problem
from heatshift.tolerances import SAME_PRICE


def record_type(floats: str, integers: str) -> np.dtype:
    return np.dtype([(name, np.float64) for name in floats.split()] + [(name, np.int64) for name in integers.split()])


# A flow in one step. `value` is the answer, and `price` its cost with what it draws from the sides, which are
# `draws[first:end]`. Any amount of a higher `tier` is worse than any of a lower one, whatever they cost; a negative
# tier is wanted as much. Within a tier, a lower `rank` comes first, and then the lower price. A preheater's `share` is
# of the side `heats`, or of the heat where that is NONE. A share above 1 marks what comes from a store. `term` is where
# the problem has its `heat`.
OFFER = record_type("lower upper cost heat share value price", "tier rank first end heats term")
# The MW that each MW of an offer takes from a side. `term` is where the problem has it.
DRAW = record_type("mw", "side term")
# `supplier` is the side's IMPORT, if it has one. It would have to give between `least` and `most`.
SIDE = record_type("demand least most", "node supplier")
# A flow as `merit.py` has it. One that `draws` nothing has 0 there, and its own terms in place of a side's.
LANE = record_type("lower upper draw price draws", "rank flow heat_term draw_term supplier")

Offers = Annotated[Any, OFFER]
Draws = Annotated[Any, DRAW]
Sides = Annotated[Any, SIDE]

# The simplex method's rows above the objectives: see `simplex.py`.
HEADING_ROWS = 5


class Step(NamedTuple):
    """The first offers and draws are the problem's; a caller may ask for room behind them."""

    offers: Offers
    draws: Draws
    sides: Sides
    width: Array  # of the segments that the last walk passed, in MW
    price: Array
    order: Ints
    tableau: Matrix
    basis: Ints
    lanes: Annotated[Any, LANE]  # none unless every flow but import makes heat and draws from one meter at most
    ranking: Ints  # of the lanes
    node: int
    problem_draws: int
    same_price: float


def new_step(problem: Problem, more_offers: int = 0, more_draws: int = 0, priorities: int = 0) -> Step:
    flows, node = problem.flows, problem.main_node
    shape = (tuple(part.tolist()) for part in (flows.kind, flows.term_flow, flows.term_node, flows.preheaters))
    offers, draws, sides, lanes = (
        part.copy() for part in _wired(*shape, len(problem.nodes), node, more_offers, more_draws)
    )
    places, rows = len(offers), len(sides) + 2 * len(flows.preheaters)
    width, price = np.empty((2, (places + 2) * (2 * rows + 1)))
    tableau = np.empty((HEADING_ROWS + priorities + 1 + rows, places + 2 * rows))
    order, basis = np.empty(places, np.int64), np.empty(rows, np.int64)
    own, same_price = len(draws) - more_draws, SAME_PRICE * problem.dearest
    return Step(
        offers, draws, sides, width, price, order, tableau, basis, lanes, np.arange(len(lanes)), node, own, same_price
    )


@lru_cache(maxsize=32)
def _wired(
    kinds: tuple[int, ...], term_flow: tuple[int, ...], term_node: tuple[int, ...], preheaters: tuple[int, ...],
    nodes: int, node: int, more_offers: int, more_draws: int,
) -> tuple[Offers, Draws, Sides, Any]:  # fmt: skip
    others = [other for other in range(nodes) if other != node]
    terms = sorted((term for term, at in enumerate(term_node) if at != node), key=term_flow.__getitem__)
    offers, draws = np.zeros(len(kinds) + more_offers, OFFER), np.zeros(len(terms) + more_draws, DRAW)
    sides = np.array([(0, 0, 0, other, NONE) for other in others], SIDE)
    draws[: len(terms)] = [(0, others.index(term_node[term]), term) for term in terms]
    offers["share"], offers["heats"], offers["term"] = 1.0, NONE, NONE
    for field, end in (("first", "left"), ("end", "right")):
        offers[field] = np.searchsorted([term_flow[term] for term in terms], np.arange(len(offers)), end)  # type: ignore[call-overload]
    for term, (flow, at) in enumerate(zip(term_flow, term_node, strict=True)):
        if at == node:
            offers["term"][flow] = term
        elif term in preheaters:
            offers["heats"][flow] = others.index(at)
        elif kinds[flow] == IMPORT and term == term_flow.index(flow):
            sides["supplier"][others.index(at)] = flow
    return offers, draws, sides, _lanes(offers[: len(kinds)], draws, sides, len(preheaters) > 0)


def _lanes(offers: Offers, draws: Draws, sides: Sides, preheating: bool) -> Any:
    lanes = []
    for flow, offer in enumerate(offers):
        own = draws[offer["first"] : offer["end"]]
        if flow not in sides["supplier"]:
            if preheating or NONE in sides["supplier"] or offer["term"] == NONE or len(own) > 1:
                return np.empty(0, LANE)
            drawn = (own[0]["term"], sides[own[0]["side"]]["supplier"]) if len(own) else (offer["term"], flow)
            lanes.append((0, 0, 0, 0, len(own), 0, flow, offer["term"], *drawn))
    return np.array(lanes, LANE)


@inline_kernel
def load(step: Step, flows: Flows, demand: Matrix, now: int) -> None:
    """Put the flows of step `now` on offer."""
    for flow in range(len(flows.kind)):
        offer = step.offers[flow]
        offer.lower, offer.upper, offer.cost = flows.lower[now, flow], flows.upper[now, flow], flows.cost[now, flow]
        offer.heat = 0.0 if offer.term == NONE else flows.coefficient[now, offer.term]
    for place in range(step.problem_draws):
        step.draws[place].mw = -flows.coefficient[now, step.draws[place].term]
    for preheater in range(len(flows.preheaters)):
        step.offers[flows.term_flow[flows.preheaters[preheater]]].share = flows.share[now, preheater]
    for place in range(len(step.sides)):
        step.sides[place].demand = demand[now, step.sides[place].node]
