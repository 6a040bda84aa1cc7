"""Each step's convex cost of total heat."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import inline_kernel, kernel
from heatshift.dispatch.problem import IMPORT, NONE, Flows
from heatshift.dispatch.step import Step, load, new_step, walk


class SupplyCurve(NamedTuple):
    """From the least heat of each step, segments at rising prices. Dumped heat counts as negative."""

    least: Array  # [step] MW; NaN where the flows' lower limits cannot be kept
    cost: Array  # [step] per hour, at the least heat
    first: Ints  # [step + 1] where each step's segments begin
    width: Array  # [segment] MW
    price: Array  # [segment] per MWh


@kernel
def supply_curve(flows: Flows, power_demand: Array) -> SupplyCurve:
    """Exact where no meter that can export earns more by it than import costs."""
    steps, count = flows.upper.shape
    step = new_step(flows, power_demand.shape[1], count)
    least, cost, first = np.empty(steps), np.empty(steps), np.zeros(steps + 1, np.int64)
    width, price = np.empty(steps * count + len(step.width)), np.empty(steps * count + len(step.width))
    end, consumers_only = 0, power_demand.shape[1] == 1 and len(flows.preheaters) == 0
    for flow in range(count):
        consumers_only &= flows.meter[flow] == NONE or flows.kind[flow] == IMPORT or flows.heat[flow] > 0
    for now in range(steps):
        load(step, flows, power_demand, now)
        limit = np.inf
        if consumers_only and _frugal_first(step, count):
            supplier = step.offers[step.meters[0].supplier]
            limit, supplier.upper = supplier.upper, np.inf
        least[now], cost[now], _, segments = walk(step, count, np.inf)
        if limit < np.inf and not _cut_at_limit(step, count, segments, limit):
            least[now] = cost[now] = np.nan
        if end + segments > len(width):
            width, price = np.concatenate((width, width)), np.concatenate((price, price))
        for segment in range(segments):
            width[end + segment], price[end + segment] = step.width[segment], step.price[segment]
        first[now + 1] = end = end + segments
    return SupplyCurve(least, cost, first, width[:end], price[:end])


@inline_kernel
def _frugal_first(step: Step, count: int) -> bool:
    """Whether the only meter has a limit, and the cheaper of any two of its units also draws less.

    The limit then just cuts their merit order short, which is much quicker than blending them.
    """
    offers, supplier = step.offers, step.offers[step.meters[0].supplier]
    frugal = supplier.upper < np.inf and supplier.lower == 0 and step.meters[0].demand >= 0
    for one in range(count if frugal else 0):
        if offers[one].meter != NONE and offers[one].heat > 0:
            frugal &= offers[one].power > 0
            for other in range(count):
                saved = offers[other].power - offers[one].power
                if offers[other].meter != NONE and saved > 0:
                    frugal &= offers[other].cost - offers[one].cost + saved * supplier.cost > 1e-9
    return frugal


@inline_kernel
def _cut_at_limit(step: Step, count: int, segments: int, limit: float) -> bool:
    """Shorten the segments of a merit order to an import limit. False if the least heat already draws more."""
    left = limit - step.meters[0].demand
    for offer in step.offers[:count]:
        left -= offer.power * offer.lower if offer.meter != NONE else 0.0
    possible = left > -1e-9
    for segment in range(segments):
        offer = step.offers[step.order[segment]]
        if offer.meter != NONE:
            step.width[segment] = min(step.width[segment], max(left, 0.0) / offer.power)
            left -= step.width[segment] * offer.power
    return possible


@kernel
def flows_at(flows: Flows, power_demand: Array, heat: Array) -> Array:
    """[step, flow]: the cheapest flows that make `heat`, in as many of the first steps as it has."""
    count = len(flows.kind)
    step, values = new_step(flows, power_demand.shape[1], count), np.empty((len(heat), count))
    for now in range(len(heat)):
        load(step, flows, power_demand, now)
        walk(step, count, heat[now])
        for flow in range(count):
            values[now, flow] = step.offers[flow].value
    return values
