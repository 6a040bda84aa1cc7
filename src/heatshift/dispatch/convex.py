"""The exact optimum for one heat store, by dynamic programming on a list of offers.

The cost of reaching each level is convex and piecewise linear, so it is a list of offers: energy at a price, from one
segment of one step's supply curve. Each step adds its offers, takes the cheapest until the level is no longer below
empty, and drops the dearest until it could no longer exceed full. The offers that were taken are the schedule.
"""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import kernel
from heatshift.dispatch.offers import ENTRY, dearest, pop_cheapest, pop_dearest, push
from heatshift.dispatch.problem import FinalValue, StoreViews
from heatshift.dispatch.simplex import DUST
from heatshift.dispatch.supply import SupplyCurve

_OFFER = np.dtype([("open", np.float64), ("taken", np.float64), ("weight", np.float64)])  # MW, MW, scaled MWh per MW


class Schedule(NamedTuple):
    heat: Array  # [step] MW made in all
    charge: Array  # [step] net MW into the store
    level: Array  # [step]
    cost: float  # of the heat, without the final value
    excess_mwh: float  # heat that had to be made and had nowhere to go; the schedule is valid only if this is 0


@kernel
def schedule(curve: SupplyCurve, demand: Array, hours: float, stores: StoreViews, final: FinalValue) -> Schedule:
    """The cheapest schedule with the first store of `stores`, or with none if there is none."""
    return first_steps(curve, demand, np.arange(len(demand)), hours, stores, final, len(demand))


@kernel
def first_steps(
    curve: SupplyCurve, demand: Array, steps: Ints, hours: float, stores: StoreViews, final: FinalValue, wanted: int
) -> Schedule:
    """The `wanted` first steps of the cheapest schedule through these `steps` of the curve and the demand.

    It stops as soon as each of their offers has been taken or dropped, since nothing later can change them.
    """
    stored, places = len(stores.level) > 0, 1
    for step in steps:
        places += curve.first[step + 1] - curve.first[step]
    offers, heap = np.empty(places, _OFFER), np.empty(places, ENTRY)
    last, wanted_last, undecided = 0, 0, 0  # offers so far, those of the wanted steps, and how many of these are open
    level = stores.level[0] if stored else 0.0
    size, spare, scale, excess = 0, 0.0, 1.0, 0.0

    # Invariant: `level` results from the offers taken so far, and the open offers in the heap can add `spare` to it.
    # Energies in the heap are divided by `scale`, the product of all retentions, and prices multiplied by it.
    for now, step in enumerate(steps):
        if now >= wanted and undecided == 0:
            break
        capacity, retention, max_charge, max_discharge = 0.0, 1.0, 0.0, 0.0
        if stored:
            capacity, retention = stores.capacity[now, 0], stores.retention[now, 0]
            max_charge, max_discharge = stores.max_charge[now, 0], stores.max_discharge[now, 0]
        level, spare, scale = level * retention, spare * retention, scale * retention
        if not 1e-60 < scale < 1e60:
            for entry in heap[:size]:
                entry.price /= scale
                offers[entry.offer].weight *= scale
            scale = 1.0

        # The rate limits take from the cheap end of the step's offers, and cut the dear end.
        charge = reach = curve.least[step] - demand[step]
        first, shift = last, curve.first[step] - last  # from an offer to its segment
        last = curve.first[step + 1] - shift
        wanted_last = last if now < wanted else wanted_last
        for index in range(first, last):
            offer, width = offers[index], min(curve.width[index + shift], max(max_charge - reach, 0.0))
            offer.taken = min(width, max(-max_discharge - reach, 0.0))
            offer.open, offer.weight = width - offer.taken, hours / scale
            charge += offer.taken
            reach += width
        excess += max(charge - max_charge, 0.0) * hours
        level += min(charge, max_charge) * hours
        excess += max(level - capacity, 0.0)
        level = min(level, capacity)

        index = first
        while True:
            while size and level + spare > capacity:
                over = level + spare - capacity
                offer = offers[heap[dearest(size)].offer]
                energy = offer.open * offer.weight * scale
                if energy > over + DUST:
                    offer.open -= over / (offer.weight * scale)
                    spare = capacity - level
                    break
                undecided -= heap[dearest(size)].offer < wanted_last
                pop_dearest(heap, size)
                size, spare = size - 1, spare - energy if size > 1 else 0.0
            while index < last and offers[index].open <= 0:
                index += 1
            if index == last:
                break
            price = curve.price[index + shift] * scale
            if level + spare >= capacity - DUST and (size == 0 or price > heap[dearest(size)].price):
                break
            push(heap, size, price, index)
            undecided += now < wanted
            size, spare, index = size + 1, spare + offers[index].open * hours, index + 1

        # Lift the level to empty; after the last step, through each block whose worth is above the price.
        goal, worth, block = 0.0, np.inf, 0
        while True:
            while size and level < goal - DUST and heap[0].price < worth * scale:
                offer = offers[heap[0].offer]
                amount = min(offer.open, (goal - level) / (offer.weight * scale))
                offer.open, offer.taken = offer.open - amount, offer.taken + amount
                level, spare = level + amount * offer.weight * scale, spare - amount * offer.weight * scale
                if offer.open <= 0:
                    undecided -= heap[0].offer < wanted_last
                    pop_cheapest(heap, size)
                    size -= 1
            if now < len(steps) - 1 or not stored or block == final.width.shape[1]:
                break
            goal, worth, block = goal + final.width[0, block], final.price[0, block], block + 1

    heat, charges, levels = np.empty(wanted), np.empty(wanted), np.zeros(wanted)
    level, cost, index = stores.level[0] if stored else 0.0, 0.0, 0
    for now, step in enumerate(steps[:wanted]):
        heat[now] = curve.least[step]
        cost += curve.cost[step]
        for segment in range(curve.first[step], curve.first[step + 1]):
            heat[now] += offers[index].taken
            cost += offers[index].taken * curve.price[segment]
            index += 1
        charges[now] = heat[now] - demand[step]
        if stored:
            level = level * stores.retention[now, 0] + charges[now] * hours
            levels[now] = level = min(max(level, 0.0), stores.capacity[now, 0])
    return Schedule(heat, charges, levels, cost * hours, excess)
