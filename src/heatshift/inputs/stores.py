"""A store as plans see it, and the tank behind that view."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.caveats import warn
from heatshift.dispatch.problem import UNIT
from heatshift.errors import InputError
from heatshift.inputs.network import Load, return_temperature, supply_temperature
from heatshift.inputs.period import in_years, time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.inputs.weather import air_temperature
from heatshift.physics import vessels
from heatshift.physics.water import CONDUCTIVITY_W_MK
from heatshift.plant.tank_model import Shell, Tank
from heatshift.plant.tanks import HOT_SHARE
from heatshift.scenario.sources import Ground
from heatshift.scenario.stores import Battery, MultiNode, RatedStore, Store, Thermocline, TwoLayer, WaterStore

_ROOM_C = 15.0  # Lyden and Tuohy, section 5.2
_MILD_C = 10.0
SEASONAL_HOURS = 14 * 24  # of the mean load
_MOSTLY_USABLE = 0.75
# A large tank then gives about the 90 % of the Danish Energy Agency's catalogue.
_ZONE_SHARE, _THICKEST_ZONE_M = 0.2, 2.0
_POOR_INSULATION_W_MK = 0.15
_RESERVE = 0.05
_LEAST_M3 = 1e-6  # below this there is no tank

AnyTank = Thermocline | TwoLayer | MultiNode


@dataclass(frozen=True)
class ResolvedStore:
    """One column of `StoreViews`, each entry a number or a value for each step, and the real tank if there is one."""

    nominal_mwh: float
    level: float
    capacity: Array | float
    retention: Array | float
    cyclic: bool = False
    max_charge: Array | float = np.inf
    max_discharge: Array | float = np.inf
    floor: float = 0.0
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    is_battery: bool = False
    seasonal: bool = False  # it holds more than two weeks of the mean load
    type: str = ""
    starts_empty: bool = False  # by the scenario's word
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
    built, key = _in_service(resolver, spec), f"stores.{name}"
    share = spec.initial if isinstance(spec.initial, float | int) and (built is None or built[0]) else 0.0
    if (built is not None and not built.any()) or (isinstance(spec, WaterStore) and spec.volume_m3 < _LEAST_M3):
        store = ResolvedStore(nominal_mwh=0.0, level=0.0, capacity=0.0, retention=1.0)
    elif isinstance(spec, AnyTank):
        usual = _RESERVE if units is not None and _covers_peaks(load, units) else 0.0
        reserve = usual if spec.reserve is None else spec.reserve
        store = _tank_store(_tank(resolver, spec, key, share, built), spec, key, reserve, load)
    else:
        assert isinstance(spec, RatedStore)
        store = _rated_store(spec, share, time_grid(resolver).hours)
    charge, discharge = (_rate(rate, built) for rate in (spec.max_charge_mw, spec.max_discharge_mw))
    is_battery, cyclic = isinstance(spec, Battery), spec.initial == "cyclic"
    seasonal = not is_battery and store.nominal_mwh > SEASONAL_HOURS * load.mean_mw > 0
    if seasonal and spec.initial == 0 and time_grid(resolver).years > 0.5:
        warn(
            "seasonal_store_starts_empty",
            "{key} holds {days:,.0f} days of the mean load and starts empty, which makes the first months dearer than "
            "those of later years. Set initial: cyclic for a typical year.",
            key=key,
            days=store.nominal_mwh / load.mean_mw / 24,
        )
    return replace(
        store,
        cyclic=cyclic,
        max_charge=charge,
        max_discharge=discharge,
        is_battery=is_battery,
        seasonal=seasonal,
        type=vars(spec)["type"],
        starts_empty=spec.initial == 0,
    )


def _rate(rate_mw: float | None, built: Bools | None) -> Array | float:
    limit_mw = np.inf if rate_mw is None else rate_mw
    return limit_mw if built is None else np.where(built, limit_mw, 0.0)


def _rated_store(spec: RatedStore, share: float, hours: float) -> ResolvedStore:
    mwh = spec.capacity_mwh
    store = ResolvedStore(mwh, level=share * mwh, capacity=mwh, retention=(1 - spec.loss_per_hour) ** hours)
    if not isinstance(spec, Battery):
        return store
    return replace(
        store,
        capacity=mwh * spec.max_level,
        floor=mwh * spec.min_level,
        charge_efficiency=spec.charge_efficiency,
        discharge_efficiency=spec.discharge_efficiency,
    )


def _tank_store(tank: Tank, spec: WaterStore, key: str, reserve: float, load: Load) -> ResolvedStore:
    usable, retention = tank.view(load.mean_mw)
    tank = replace(tank, reserve_mwh=reserve * usable.min() + tank.mixed_mwh)
    capacity = usable - reserve * usable.min()
    retention[1:] = np.minimum(retention[1:], capacity[1:] / capacity[:-1])
    level = float(np.clip(tank.level_mwh - tank.reserve_mwh, 0, capacity[0]))
    usable_share = usable.mean() / tank.nominal_mwh
    if usable_share < _MOSTLY_USABLE:
        warn(
            "tank_gives_little",
            "{key} mixes so much that, when full, it gives {usable_share:.0%} of its heat before its top is too cold. "
            "For a tank with diffusers, set {advice}.",
            key=key,
            usable_share=usable_share,
            advice="a thinner thermocline_m" if tank.thermocline_m else "type: thermocline, or more nodes",
        )
    if reserve and spec.initial == 0 and not tank.two_layer:
        warn(
            "reserve_starts_cold",
            "{key} is relied on for peaks but starts cold, so it may miss one in the first days. Set initial: cyclic "
            "for a typical year.",
            key=key,
        )
    facts = {"volume_m3": spec.volume_m3, "usable_mwh": float(usable.mean()), "reserve": reserve}
    return ResolvedStore(tank.nominal_mwh, level, capacity, retention, tank=tank, facts=facts)


def _covers_peaks(load: Load, units: Iterable[ResolvedUnit]) -> bool:
    """Whether a tank is relied on. A plan would then leave it to go cold, and charge it too late and too little."""
    capacity_mw: Array | float = 0.0
    for unit in units:
        if unit.peaks or (unit.tariff and (unit.tariff.peaks or unit.tariff.import_limit is not None)):
            return True
        if unit.performance.kind == UNIT:
            capacity_mw = capacity_mw + unit.performance.capacity * unit.available * unit.count
    return bool((load.total > capacity_mw).any())


def _in_service(resolver: Resolver, spec: Store) -> Bools | None:
    """None if it always is."""
    if spec.from_year is None and spec.until_year is None:
        return None
    built = in_years(resolver, spec.from_year, spec.until_year)
    return None if built.all() else built


def _tank(resolver: Resolver, spec: AnyTank, key: str, initial: float, built: Bools | None) -> Tank:
    supply_c, return_c = supply_temperature(resolver, key), return_temperature(resolver, key)
    vessel = _vessel(spec, key)
    shell = _shell(resolver, spec, key, vessel.height_m)
    if built is not None:  # until it is built, it loses nothing
        begun = np.logical_or.accumulate(built)
        shell = Shell(*shell[:2], np.where(begun, shell.lid_c, return_c[0]), np.where(begun, shell.wall_c, return_c[0]))
    hours, conductivity = time_grid(resolver).hours, spec.conductivity_w_mk if isinstance(spec, MultiNode) else 0.0
    two_layer = not isinstance(spec, MultiNode)
    tank = Tank(
        two_layer, spec.volume_m3, vessel, shell, supply_c, return_c, spec.tolerance_k, hours, initial, conductivity
    )
    if not isinstance(spec, Thermocline):
        return tank
    zone_m = spec.thermocline_m or min(_ZONE_SHARE * vessel.height_m, _THICKEST_ZONE_M)
    if zone_m > vessel.height_m:
        cause = f"A mixed zone of {zone_m:g} m is thicker than the tank, which is {vessel.height_m:.3g} m high."
        raise InputError(cause, "Make it thinner, or the tank higher.", key=f"{key}.thermocline_m")
    return replace(tank, thermocline_m=zone_m, conductivity_w_mk=CONDUCTIVITY_W_MK)


def _vessel(spec: AnyTank, key: str) -> vessels.Vessel:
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
    if conductivity >= _POOR_INSULATION_W_MK:
        warn(
            "poor_insulation",
            "{key} is a conductivity, and {conductivity_w_mk:g} W/mK is several times that of any insulation. A "
            "thickness is insulation_m, and a U-value u_w_m2k.",
            key=f"{key}.insulation",
            conductivity_w_mk=conductivity,
        )
    lid_m2k_w = spec.insulation_m / conductivity
    wall_m2k_w = lid_m2k_w * (spec.shape != "pit") + vessels.soil_resistance_m2k_w(height_m) * buried
    u_values = (1 / lid_m2k_w, 1 / wall_m2k_w) if spec.u_w_m2k is None else (spec.u_w_m2k, spec.u_w_m2k)
    if spec.ambient_c is not None or spec.surroundings == "indoors":
        ambient = _ROOM_C if spec.ambient_c is None else spec.ambient_c
        lid_c = wall_c = series(resolver, ambient, f"{key}.ambient_c", "C", -90, 100)
    elif spec.surroundings is None and not _has_weather(resolver):
        warn(
            "ambient_assumed",
            "{key}: the scenario has no weather, so its surroundings are taken to be at {ambient_c:g} °C. Set "
            "ambient_c.",
            key=key,
            ambient_c=_MILD_C,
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
