"""What every kind of store does in a step.

A store's state is its row of `contents[store, place]`: the level in MWh of an ideal store or battery, or a tank's water
as `plant/tanks.py` describes it. Any flow within a step's limits is achieved exactly, and
`stored_mwh` changes by `flow * hours - loss`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import inline_kernel
from heatshift.dispatch.problem import StoreViews
from heatshift.plant import tanks
from heatshift.plant.tank_model import Tank

IDEAL, TWO_LAYER, MULTI_NODE = range(3)


class Stores(NamedTuple):
    """The real stores. An ideal store or battery is exactly its view; a tank takes only its rate limits from there."""

    hours: float  # of one step
    views: StoreViews
    kind: Ints  # [store]
    width: Ints  # [store] places of `contents` in use
    mwh_per_k: Array  # [store]
    reserve: Array  # [store] useful MWh that lie below the levels of plans and orders
    supply_c: Array  # [step, store], as are the next four
    return_c: Array
    useful_c: Array
    lid_c: Array
    wall_c: Array
    lid_share: Array  # [store]
    cooling: Array  # [store, node]
    conduction: Array  # [store, node]
    sweeps: Ints  # [store]


@inline_kernel
def level_mwh(stores: Stores, contents: Array, store: int, step: int) -> float:
    """What the store could give at this step's temperatures."""
    if stores.kind[store] == IDEAL:
        return contents[store, 0]
    water = contents[store, : stores.width[store]]
    return_c, useful_c = stores.return_c[step, store], stores.useful_c[step, store]
    if stores.kind[store] == TWO_LAYER:
        return stores.mwh_per_k[store] * tanks.layers_useful(water, return_c, useful_c)
    return stores.mwh_per_k[store] * tanks.nodes_useful(water, return_c, useful_c)


@inline_kernel
def stored_mwh(stores: Stores, contents: Array, store: int) -> float:
    """All the energy in the store, useful or not; a tank's counts from 0 °C."""
    if stores.kind[store] == IDEAL:
        return contents[store, 0]
    water = contents[store, : stores.width[store]]
    mean_c = tanks.layers_mean_c(water) if stores.kind[store] == TWO_LAYER else tanks.nodes_mean_c(water)
    return stores.mwh_per_k[store] * mean_c


@inline_kernel
def max_discharge_mw(stores: Stores, contents: Array, store: int, step: int) -> float:
    views, available = stores.views, level_mwh(stores, contents, store, step)
    if stores.kind[store] == IDEAL:
        available = (available * views.retention[step, store] - views.floor[store]) * views.discharge_efficiency[store]
    return min(max(available, 0.0) / stores.hours, views.max_discharge[step, store])


@inline_kernel
def max_charge_mw(stores: Stores, contents: Array, store: int, step: int) -> float:
    views, water = stores.views, contents[store, : stores.width[store]]
    if stores.kind[store] == IDEAL:
        room = (views.capacity[step, store] - water[0] * views.retention[step, store]) / views.charge_efficiency[store]
    elif stores.kind[store] == TWO_LAYER:
        room = stores.mwh_per_k[store] * tanks.layers_room(water, stores.supply_c[step, store])
    else:
        room = stores.mwh_per_k[store] * tanks.nodes_room(water, stores.supply_c[step, store])
    return min(max(room, 0.0) / stores.hours, views.max_charge[step, store])


@inline_kernel
def advance(stores: Stores, contents: Array, store: int, step: int, charge_mw: float) -> float:
    """Charge for a step, or discharge if negative. Returns the loss in MWh, a battery's conversion losses included."""
    views, water, charge_mwh = stores.views, contents[store, : stores.width[store]], charge_mw * stores.hours
    if stores.kind[store] == IDEAL:
        before = water[0]
        efficiency = views.charge_efficiency[store] if charge_mw > 0 else 1 / views.discharge_efficiency[store]
        water[0] = max(before * views.retention[step, store] + charge_mwh * efficiency, 0.0)
        return before + charge_mwh - water[0]
    inflow_c = stores.supply_c[step, store] if charge_mw > 0 else stores.return_c[step, store]
    heat, lid_share = charge_mwh / stores.mwh_per_k[store], stores.lid_share[store]
    lid_c, wall_c = stores.lid_c[step, store], stores.wall_c[step, store]
    if stores.kind[store] == TWO_LAYER:
        tanks.layers_exchange(water, inflow_c, heat)
        lost = tanks.layers_cool(water, stores.cooling[store, 0], wall_c + lid_share * (lid_c - wall_c))
    else:
        tanks.nodes_exchange(water, inflow_c, heat)
        tanks.nodes_conduct(water, stores.conduction[store], stores.sweeps[store])
        lost = tanks.nodes_cool(water, stores.cooling[store], lid_share, lid_c, wall_c)
        tanks.nodes_settle(water)
    return stores.mwh_per_k[store] * lost


@inline_kernel
def bottom_c(stores: Stores, contents: Array, store: int) -> float:
    """The water that a charge pushes out of a tank. Not for an ideal store."""
    if stores.kind[store] == MULTI_NODE:
        return contents[store, stores.width[store] - 1]
    return contents[store, tanks.HOT_C if contents[store, tanks.HOT_SHARE] == 1 else tanks.COLD_C]


def assemble(views: StoreViews, models: Sequence[Tank | None], hours: float) -> tuple[Stores, Array]:
    """The stores and their first contents. `models` has None for a store that is exactly its view."""
    steps, count = views.capacity.shape
    width = np.array([len(tank.water) if tank else 1 for tank in models], dtype=np.int64)
    contents, cooling, conduction = np.zeros((3, count, width.max(initial=1)))
    temperatures = np.zeros((5, steps if any(models) else 0, count))
    kind, sweeps = np.zeros((2, count), dtype=np.int64)
    mwh_per_k, reserve, lid_share = np.zeros((3, count))
    contents[:, 0] = views.level
    for store, tank in enumerate(models):
        if tank:
            kind[store], sweeps[store] = TWO_LAYER if tank.two_layer else MULTI_NODE, tank.sweeps
            mwh_per_k[store], reserve[store], lid_share[store] = tank.mwh_per_k, tank.reserve_mwh, tank.lid_share
            temperatures[:, :, store] = tank.supply_c, tank.return_c, tank.useful_c, tank.lid_c, tank.wall_c
            for row, values in ((contents, tank.water), (cooling, tank.cooling), (conduction, tank.conduction)):
                row[store, : len(values)] = values
    supply_c, return_c, useful_c, lid_c, wall_c = temperatures
    return Stores(
        float(hours), views, kind, width, mwh_per_k, reserve, supply_c, return_c, useful_c, lid_c, wall_c,
        lid_share, cooling, conduction, sweeps,
    ), contents  # fmt: skip
