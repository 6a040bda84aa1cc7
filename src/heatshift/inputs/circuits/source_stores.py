"""A tank that a heat pump cools, as plans see it: three volumes of water, hot, at the return temperature, and cold.

Its energy counts from the cold water, and is that of two ideal stores. The tank's own holds the heat above the return.
The `warm` one holds the heat between cold and return, of all water that is not cold. A third, `room`, is no energy: it
is the heat that the water at the return temperature could still take, and keeps hot and cold water from exceeding the
tank. All three lose the same share in a step, which turns hot and return water into cold.

The plant has the real water in their place: see `real_water.py`.
"""

from dataclasses import dataclass, replace

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.inputs.circuits.views import return_of, supply_of
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.stores import ResolvedStore
from heatshift.plant.tank_model import Tank
from heatshift.scenario.circuits import circuits_of

LEAST_LOSS = 1e-7  # in an hour: with none, the three levels at which a cycle begins would not be tied together
_TOLERANCE_K = 5.0


@dataclass(frozen=True)
class SourceStore:
    """Temperatures are the period's means."""

    warm: str  # the names of its other two stores
    room: str
    hot_c: float
    return_c: float
    cold_c: float
    mwh_per_k: float
    slices: int  # whose temperatures are reported
    max_charge: Array | float
    max_discharge: Array | float
    tank: Tank | None  # None if it is not built

    @property
    def room_per_warmth(self) -> float:
        """The MWh that water takes from the return to hot, for each that it took from cold to the return."""
        return (self.hot_c - self.return_c) / (self.return_c - self.cold_c)

    @property
    def cold_part(self) -> float:
        """Of the heat that makes cold water hot, the share that brings it to the return temperature."""
        return 1 / (1 + self.room_per_warmth)

    @property
    def tolerance_k(self) -> float:
        return min(self.tank.tolerance_k, _TOLERANCE_K) if self.tank else 0.0

    @property
    def nominal_mwh(self) -> float:
        return self.mwh_per_k * (self.hot_c - self.cold_c)


def cooled_between(resolver: Resolver, pump: str) -> tuple[float, float]:
    """The temperatures from and to which a heat pump cools its store's water."""
    spec, key = resolver.get("units")[pump], f"units.{pump}"
    return_c = float(return_of(resolver, circuits_of(resolver.get("stores")[spec.source])[0], f"{key}.source").mean())
    if spec.min_source_c > return_c - 1:
        cause = f"min_source_c is not at least 1 K below the return of {spec.source}, which is {return_c:.1f} °C."
        raise InputError(
            cause, "Lower it: the heat pump cools the tank's water from the return.", key=f"{key}.min_source_c"
        )
    return return_c, spec.min_source_c


def as_source(
    resolver: Resolver, name: str, store: ResolvedStore, pump: str
) -> tuple[SourceStore, dict[str, ResolvedStore]]:
    """In place of a resolved tank, its three stores by name."""
    spec, key, tank = resolver.get("stores")[name], f"stores.{name}", store.tank
    (return_c, cold_c), hours = cooled_between(resolver, pump), time_grid(resolver).hours
    hot_c = float(supply_of(resolver, circuits_of(spec)[0], key).mean())
    if tank and np.ndim(store.max_charge):
        cause = "A tank that is a heat pump's source cannot come into service, or leave it, within the period."
        raise InputError(cause, "Run one year at a time, with economics for the project.", key=key)
    mwh_per_k = tank.mwh_per_k if tank else 0.0
    own = SourceStore(
        f"{name} (warm)",
        f"{name} (room)",
        hot_c,
        return_c,
        cold_c,
        mwh_per_k,
        spec.nodes,
        store.max_charge,
        store.max_discharge,
        tank,
    )
    hot_mwh, warm_mwh = mwh_per_k * (hot_c - return_c), mwh_per_k * (return_c - cold_c)
    usable_mwh = min(store.facts["usable_mwh"], hot_mwh) if tank else 0.0
    level = min(tank.initial * hot_mwh, usable_mwh) if tank else 0.0
    retention = float(np.exp(-max(_loss_mw(tank, hot_c) / own.nominal_mwh if tank else 0.0, LEAST_LOSS) * hours))
    ideal = replace(store, tank=None, retention=retention, max_charge=np.inf, max_discharge=np.inf, starts_empty=False)
    if tank and tank.tolerance_k > own.tolerance_k:
        wording = "{key} counts as {most_k:g} K in a tank that is a heat pump's source. Colder water preheats."
        warn("source_store_tolerance", wording, key=f"{key}.tolerance_k", most_k=own.tolerance_k)
    facts = store.facts | ({"usable_mwh": usable_mwh + warm_mwh, "reserve": 0.0} if tank else {})
    return own, {
        name: replace(ideal, nominal_mwh=own.nominal_mwh, level=level, capacity=usable_mwh, facts=facts),
        own.warm: replace(ideal, nominal_mwh=warm_mwh, level=warm_mwh, capacity=warm_mwh, facts={}),
        own.room: replace(ideal, nominal_mwh=hot_mwh, level=hot_mwh - level, capacity=hot_mwh, facts={}),
    }


def _loss_mw(tank: Tank, hot_c: float) -> float:
    """Of the full tank, in its mean surroundings."""
    lid_w_k, wall_w_k = tank.shell.lid_w_m2k * tank.vessel.lid_m2, tank.shell.wall_w_m2k * tank.vessel.wall_m2.sum()
    return float(lid_w_k * (hot_c - tank.lid_c.mean()) + wall_w_k * (hot_c - tank.wall_c.mean())) / 1e6
