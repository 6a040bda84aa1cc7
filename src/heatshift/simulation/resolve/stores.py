"""A store as plans see it, and the tank behind that view."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.dispatch.problem import UNIT
from heatshift.errors import InputError, warn
from heatshift.physics import vessels
from heatshift.plant.tank_model import Shell, Tank
from heatshift.plant.tanks import HOT_SHARE
from heatshift.scenario.sources import Ground
from heatshift.scenario.stores import Battery, MultiNode, RatedStore, Store, TwoLayer, WaterStore
from heatshift.simulation.resolve.network import Load, return_temperature, supply_temperature
from heatshift.simulation.resolve.period import time_grid, years_of_steps
from heatshift.simulation.resolve.resolver import Resolver
from heatshift.simulation.resolve.series import series
from heatshift.simulation.resolve.service import ResolvedUnit
from heatshift.simulation.resolve.weather import air_temperature

_ROOM_C = 15.0  # Lyden and Tuohy, section 5.2
_MILD_C = 10.0
_SEASONAL_HOURS = 14 * 24  # of the mean load
_MOSTLY_USABLE = 0.6
_RESERVE = 0.05
_LEAST_M3 = 1e-6  # below this there is no tank


@dataclass(frozen=True)
class ResolvedStore:
    """One column of `StoreViews`, each entry a number or a value for each step, and the real tank if there is one."""

    nominal_mwh: float
    level: float
    cyclic: bool
    capacity: Array | float
    retention: Array | float
    max_charge: Array | float
    max_discharge: Array | float
    floor: float = 0.0
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    is_battery: bool = False
    seasonal: bool = False  # it holds more than two weeks of the mean load
    tank: Tank | None = None
    facts: dict[str, Any] = field(default_factory=dict)  # for the summary, under stores.NAME

    def columns(self, contents: Array) -> dict[str, Array]:
        """A tank's series, each as NAME.column, from its recorded contents as [step, place]."""
        if self.tank is None:
            return {}
        nodes = {f"node{node}_c": values for node, values in enumerate(self.tank.node_c(contents).T, 1)}
        return nodes | {"hot_share": contents[:, HOT_SHARE]} if self.tank.two_layer else nodes


def resolve_store(
    resolver: Resolver, name: str, spec: Store, load: Load, units: Iterable[ResolvedUnit] | None = None
) -> ResolvedStore:
    built = _in_service(resolver, spec)
    cyclic = spec.initial == "cyclic"
    share = spec.initial if isinstance(spec.initial, float | int) and (built is None or built[0]) else 0.0
    tank, more = None, dict[str, Any]()
    capacity: Array | float
    retention: Array | float
    if (built is not None and not built.any()) or (isinstance(spec, WaterStore) and spec.volume_m3 < _LEAST_M3):
        nominal, level, capacity, retention, built = 0.0, 0.0, 0.0, 1.0, None
    elif isinstance(spec, TwoLayer | MultiNode):
        tank = _tank(resolver, spec, f"stores.{name}", share, built)
        nominal, (usable, retention) = tank.nominal_mwh, tank.view(load.mean_mw)
        reserve = (
            _RESERVE * (units is not None and _covers_peaks(load, units)) if spec.reserve is None else spec.reserve
        )
        tank = replace(tank, reserve_mwh=reserve * usable.min())
        capacity = usable - tank.reserve_mwh
        retention[1:] = np.minimum(retention[1:], capacity[1:] / capacity[:-1])
        level = float(np.clip(tank.level_mwh - tank.reserve_mwh, 0, capacity[0]))
        more["facts"] = {"volume_m3": spec.volume_m3, "usable_mwh": float(usable.mean()), "reserve": reserve}
        _warn_if_mixed(tank, name, usable.mean() / nominal)
        if reserve and spec.initial == 0 and not tank.two_layer:
            warn(
                f"stores.{name} is relied on for peaks but starts cold, so it may miss one in the first days. "
                "Set initial: cyclic for a typical year."
            )
    else:
        assert isinstance(spec, RatedStore)
        nominal = capacity = spec.capacity_mwh
        level, retention = share * nominal, (1 - spec.loss_per_hour) ** time_grid(resolver).hours
        if isinstance(spec, Battery):
            capacity, more["floor"] = nominal * spec.max_level, nominal * spec.min_level
            more |= {"charge_efficiency": spec.charge_efficiency, "discharge_efficiency": spec.discharge_efficiency}
    rates: list[Any] = [np.inf if rate is None else rate for rate in (spec.max_charge_mw, spec.max_discharge_mw)]
    if built is not None:
        rates = [np.where(built, rate, 0.0) for rate in rates]
    is_battery = isinstance(spec, Battery)
    seasonal = not is_battery and nominal > _SEASONAL_HOURS * load.mean_mw > 0
    if seasonal and spec.initial == 0 and time_grid(resolver).years > 0.5:
        warn(
            f"stores.{name} holds {nominal / load.mean_mw / 24:,.0f} days of the mean load and starts empty, which "
            "makes the first months dearer than those of later years. Set initial: cyclic for a typical year."
        )
    return ResolvedStore(
        nominal, level, cyclic, capacity, retention, rates[0], rates[1],
        is_battery=is_battery, seasonal=seasonal, tank=tank, **more,
    )  # fmt: skip


def _covers_peaks(load: Load, units: Iterable[ResolvedUnit]) -> bool:
    """Whether a tank is relied on. A plan would then leave it to go cold, and charge it too late and too little."""
    capacity_mw: Array | float = 0.0
    for unit in units:
        if unit.peaks or (unit.tariff and (unit.tariff.peaks or unit.tariff.import_limit is not None)):
            return True
        if unit.performance.kind == UNIT:
            capacity_mw = capacity_mw + unit.performance.capacity * unit.available * unit.spec.count
    return bool((load.total > capacity_mw).any())


def _warn_if_mixed(tank: Tank, name: str, usable_share: float) -> None:
    if usable_share < _MOSTLY_USABLE:
        warn(
            f"stores.{name}: with nodes: {tank.nodes} it mixes so much that, when full, it gives {usable_share:.0%} "
            "of its heat before its top is too cold. A large tank with diffusers is nearer to 20 nodes or two_layer."
        )


def _in_service(resolver: Resolver, spec: Store) -> Bools | None:
    """None if it always is."""
    if spec.from_year is None and spec.until_year is None:
        return None
    years = years_of_steps(resolver)
    built = (years >= (spec.from_year or 0)) & (years <= (spec.until_year or np.inf))
    return None if built.all() else built


def _tank(resolver: Resolver, spec: TwoLayer | MultiNode, key: str, initial: float, built: Bools | None) -> Tank:
    supply_c, return_c = supply_temperature(resolver, key), return_temperature(resolver, key)
    vessel = _vessel(spec, key)
    shell = _shell(resolver, spec, key, vessel.height_m)
    if built is not None:  # until it is built, it loses nothing
        begun = np.logical_or.accumulate(built)
        shell = Shell(*shell[:2], np.where(begun, shell.lid_c, return_c[0]), np.where(begun, shell.wall_c, return_c[0]))
    hours, conductivity = time_grid(resolver).hours, spec.conductivity_w_mk if isinstance(spec, MultiNode) else 0.0
    two_layer = isinstance(spec, TwoLayer)
    return Tank(
        two_layer, spec.volume_m3, vessel, shell, supply_c, return_c, spec.tolerance_k, hours, initial, conductivity
    )


def _vessel(spec: TwoLayer | MultiNode, key: str) -> vessels.Vessel:
    volume_m3 = spec.volume_m3
    if spec.shape == "cylinder":
        height_m = spec.height_m or vessels.cylinder_height_m(volume_m3, spec.height_to_diameter or 0.5)
        return vessels.cylinder(volume_m3, height_m, spec.nodes)
    depth_m = spec.height_m or 0.4 * volume_m3 ** (1 / 3)
    if depth_m >= (deepest_m := vessels.deepest_pit_m(volume_m3)):
        raise InputError(
            f"The banks of a pit of {volume_m3:,g} m³ meet at a depth of {deepest_m:.1f} m.",
            "Make it shallower or larger.",
            key=f"{key}.height_m",
        )
    return vessels.pit(volume_m3, depth_m, spec.nodes)


def _shell(resolver: Resolver, spec: WaterStore, key: str, height_m: float) -> Shell:
    buried = spec.shape == "pit" or spec.surroundings == "ground"
    conductivity = vessels.INSULATION_W_MK[spec.insulation] if isinstance(spec.insulation, str) else spec.insulation
    lid_m2k_w = spec.insulation_m / conductivity
    wall_m2k_w = lid_m2k_w * (spec.shape != "pit") + vessels.soil_resistance_m2k_w(height_m) * buried
    u_values = (1 / lid_m2k_w, 1 / wall_m2k_w) if spec.u_w_m2k is None else (spec.u_w_m2k, spec.u_w_m2k)
    if spec.ambient_c is not None or spec.surroundings == "indoors":
        ambient = _ROOM_C if spec.ambient_c is None else spec.ambient_c
        lid_c = wall_c = series(resolver, ambient, f"{key}.ambient_c", "C", -90, 100)
    elif spec.surroundings is None and not _has_weather(resolver):
        warn(
            f"{key}: the scenario has no weather, so its surroundings are taken to be at {_MILD_C:g} °C. Set ambient_c."
        )
        lid_c = wall_c = series(resolver, _MILD_C, f"{key}.ambient_c", "C")
    else:
        lid_c = wall_c = air_temperature(resolver, f"{key}.surroundings")
        if buried:
            wall_c = _ground_c(resolver, key, round(height_m / 2, 1))
    return Shell(*u_values, lid_c, wall_c)


def _has_weather(resolver: Resolver) -> bool:
    return any(resolver.get(f"weather.{name}") is not None for name in ("air_c", "file", "reference_year"))


def _ground_c(resolver: Resolver, key: str, depth_m: float) -> Array:
    try:
        return series(resolver, Ground(depth_m=depth_m), f"{key}.surroundings", "C")
    except InputError as error:
        raise InputError(error.faults[0].cause, "Give ambient_c.", key=f"{key}.surroundings") from None
