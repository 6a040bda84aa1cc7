"""Each step's convex cost of total heat."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import kernel
from heatshift.dispatch.problem import Flows
from heatshift.dispatch.step import load, new_step, walk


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
    end = 0
    for now in range(steps):
        load(step, flows, power_demand, now)
        least[now], cost[now], _, segments = walk(step, count, np.inf)
        if end + segments > len(width):
            width, price = np.concatenate((width, width)), np.concatenate((price, price))
        for segment in range(segments):
            width[end + segment], price[end + segment] = step.width[segment], step.price[segment]
        first[now + 1] = end = end + segments
    return SupplyCurve(least, cost, first, width[:end], price[:end])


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
