"""Reserves in a problem.

A unit's own flows stay what it really does. Each holder has a RESERVE flow in each of its products, which carries the
money of activation. A product's HELD flow sums these, and carries its price. What spans steps or concerns a store is
a tie.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch import problem as p
from heatshift.dispatch.additions import Additions, without_additions
from heatshift.dispatch.problem import Problem
from heatshift.inputs.assembly import Layout
from heatshift.inputs.reserves.holders import Call, Holder, beyond, holders_of, keep_within_limits, keep_within_stores
from heatshift.inputs.reserves.products import Product, Reserves


class ReserveMarket(NamedTuple):
    """A product by step, as it comes true or is believed."""

    price: Array
    activated: Array
    premium: dict[str, Array]  # by meter, as in `Reserves`


@dataclass
class ReserveLayout:
    held: dict[str, int] = field(default_factory=dict)  # each product's flow
    parts: dict[str, dict[int, str]] = field(default_factory=dict)  # by product: its RESERVE flows, and whose they are


def true_markets(reserves: Reserves) -> dict[str, ReserveMarket]:
    return {
        name: ReserveMarket(one.price, one.activated, {at: reserves.premium(name, at) for at in reserves.meters})
        for name, one in reserves.products.items()
    }


def with_reserves(
    problem: Problem, layout: Layout, stores: list[str], reserves: Reserves, markets: Mapping[str, ReserveMarket],
    steps: Ints | slice = slice(None),
) -> tuple[Problem, ReserveLayout]:  # fmt: skip
    """`problem` and `markets` are for these `steps` of the period."""
    more, found = Additions(problem), ReserveLayout()
    holders = {name: holders_of(name, problem, layout, stores) for name in reserves.meter_of}
    for name, product in reserves.products.items():
        found.held[name], found.parts[name] = _add_product(name, product, markets[name], holders, reserves, more)
        if product.block is not None:  # the repeat of a week at a window's end may begin within a block
            free = np.where(np.diff(product.block[steps], prepend=-1) == 0, 0.0, np.inf)
            more.tie(-free, free, [(p.FLOW, found.held[name], 1.0), (p.EARLIER_FLOW, found.held[name], -1.0)])
    every, spreads = [holder for own in holders.values() for holder in own], {}
    for holder in every:
        keep_within_limits(holder, more)
    for sign in (-1, 1):
        if hours := max((one.hold_hours for one in reserves.products.values() if one.sign == sign), default=0.0):
            keep_within_stores(every, sign, hours, more)
    for name, meter in reserves.meters.items():
        behind = [holder for unit, own in holders.items() if reserves.meter_of[unit] == name for holder in own]
        calls, flows = [call for holder in behind for call in holder.calls], layout.meters[name]
        for sign, limit in meter.limits.items():
            _limit_meter(flows, sign, limit[steps], calls, more)
        if meter.spread is not None:
            priced = [call for call in calls if reserves.products[call.product].energy_price is not None]
            most = sum(holder.most_mw for holder in behind) + problem.flows.upper[:, flows[p.EXPORT]]
            spreads[flows[p.EXPORT]] = _settle_schedule(flows, meter.fees[steps], priced, most, more)
    whole = more.added()
    for flow, spread in spreads.items():
        whole.flows.cost[:, flow] -= spread
    return whole, found


def without_reserves(problem: Problem, layout: Layout, reserves: Reserves) -> Problem:
    plain = without_additions(problem)
    for name, meter in reserves.meters.items():
        if meter.spread is not None:
            plain.flows.cost[:, layout.meters[name][p.EXPORT]] += meter.spread
    return plain


def _add_product(
    name: str, product: Product, market: ReserveMarket, holders: Mapping[str, list[Holder]], reserves: Reserves,
    more: Additions,
) -> tuple[int, dict[int, str]]:  # fmt: skip
    total, most, parts = more.node(), np.zeros(more.problem.steps), {}
    for names, max_mw in product.offers:
        own = [(unit, holder) for unit in names for holder in holders[unit]]
        nodes = [total]
        if len(own) > 1 and len(product.offers) > 1 and max_mw < np.inf:
            nodes.append(more.node())
            more.terms.append((more.flow(p.ROOM, max_mw), nodes[1], 1.0))
        for unit, holder in own:
            cost = market.premium[reserves.meter_of[unit]]
            flow = more.flow(p.RESERVE, np.minimum(holder.most_mw, max_mw), cost, holder.module)
            more.terms += [(flow, node, -1.0) for node in nodes]
            holder.calls.append(Call(name, flow, product.sign, market.activated))
            parts[flow] = unit
        most += np.minimum(sum(holder.most_mw for _, holder in own), max_mw)
    held = more.flow(p.HELD, most * (most >= product.min_bid_mw), -market.price)
    more.terms.append((held, total, 1.0))
    more.least[held] = product.min_bid_mw
    return held, parts


def _net_draw(flows: Mapping[int, int], node: int, sign: int) -> list[tuple[int, int, float]]:
    return [(flows[kind], node, sign * own) for kind, own in ((p.IMPORT, 1.0), (p.EXPORT, -1.0)) if kind in flows]


def _limit_meter(flows: Mapping[int, int], sign: int, limit: Array, calls: list[Call], more: Additions) -> None:
    node = more.node(limit)
    more.terms += [*_net_draw(flows, node, sign), *((flow, node, share) for flow, share in beyond(calls, sign))]
    more.terms.append((more.flow(p.ROOM, np.inf), node, 1.0))


def _settle_schedule(flows: Mapping[int, int], fees: Array, calls: list[Call], most: Array, more: Additions) -> Array:
    """Real export is to earn the price of import, since what the schedule exports pays the spread. Returns that."""
    cost, node = more.problem.flows.cost, more.node()
    spread = np.maximum(cost[:, flows[p.IMPORT]] - fees + cost[:, flows[p.EXPORT]], 0)
    more.terms += [*_net_draw(flows, node, 1), *((call.flow, node, -call.sign * call.activated) for call in calls)]
    more.terms += [(more.flow(p.ROOM, most, spread), node, 1.0), (more.flow(p.ROOM, np.inf), node, -1.0)]
    return spread
