"""A resolved scenario as the prosumer's circuit, or the reasons why it is none."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import Faults, InputError, suggest
from heatshift.inputs.network import Load, return_temperature, supply_temperature
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.inputs.stores import ResolvedStore
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.physics.water import SPECIFIC_HEAT_J_KGK
from heatshift.plant import tank_model
from heatshift.prosumer.circuit import Circuit, Conditions, NodeTank
from heatshift.scenario.network import Hydraulic, Pipes
from heatshift.scenario.prosumer import Prosumer
from heatshift.series.grid import TimeGrid

_WATER = SPECIFIC_HEAT_J_KGK / 1e6  # MW per kg/s and K
_HEADROOM_K = 5.0
_GROUND_C = 8.0
_NEEDED_BY = "control.strategy"
_OTHER_STRATEGY = "Remove it, or use the strategy optimal."


class Supplies(NamedTuple):
    """The names of the prosumer's two units."""

    bought: str
    waste: str | None


class ProsumerCircuit(NamedTuple):
    """What `collocation` works on."""

    circuit: Circuit
    conditions: Conditions
    return_c: Array  # as the linear plan takes it
    tank: tank_model.Tank | None
    window_hours: float
    lookahead_hours: float
    max_iterations: int


class ResolvedProsumer(NamedTuple):
    supplies: Supplies
    circuit: ProsumerCircuit | None  # only under `collocation`


class _Site(NamedTuple):
    """The resolved parts that the circuit is made of."""

    resolver: Resolver
    spec: Prosumer
    time: TimeGrid
    load: Load
    units: Mapping[str, ResolvedUnit]
    stores: Mapping[str, ResolvedStore]
    contents: Array

    @property
    def tank(self) -> tank_model.Tank | None:
        return next((store.tank for store in self.stores.values()), None)


def resolve_prosumer(
    resolver: Resolver,
    load: Load,
    units: Mapping[str, ResolvedUnit],
    stores: Mapping[str, ResolvedStore],
    contents: Array,
) -> ResolvedProsumer | None:
    """None for a site that is no prosumer. `contents` are those of the stores before the first step."""
    stated, collocated = resolver.get("prosumer"), resolver.get("control.strategy") == "collocation"
    if stated is None and not collocated:
        return None
    spec = stated or Prosumer()
    site = _Site(resolver, spec, time_grid(resolver), load, units, stores, contents)
    circuit = _checked_circuit(site) if collocated else None
    supplies = _supplies(site)
    if not collocated and spec != Prosumer(bought_heat=spec.bought_heat, waste_heat=spec.waste_heat):
        warn(
            "circuit_keys_unused",
            "The temperatures and flows under `prosumer` bind only with control.strategy: collocation, not in this "
            "run.",
            key="prosumer",
        )
    return ResolvedProsumer(supplies, circuit)


def _supplies(site: _Site) -> Supplies:
    spec = site.spec
    units = {name: unit for name, unit in site.units.items() if unit.type == "heat_supply"}
    for key, name in (("bought_heat", spec.bought_heat), ("waste_heat", spec.waste_heat)):
        if name is not None and name not in units:
            remedy = suggest(name, units) if units else "Add a unit of that name with type: heat_supply."
            raise InputError(f"{name} is not a heat_supply unit.", remedy, key=f"prosumer.{key}")
    rank = {name: (bool(unit.peaks), unit.cost.mean()) for name, unit in units.items() if name != spec.waste_heat}
    if not rank:
        raise InputError("A prosumer buys heat, and no unit sells it.", "Add one with type: heat_supply.", key="units")
    bought = spec.bought_heat or max(rank, key=rank.__getitem__)
    others = [name for name in rank if name != bought]
    if spec.bought_heat is None and any(rank[name] == rank[bought] for name in others):
        raise InputError("It is not clear which heat is bought.", "Name its unit here.", key="prosumer.bought_heat")
    if spec.waste_heat is None and len(others) > 1:
        cause = f"The waste heat could be {' or '.join(others)}."
        raise InputError(cause, "Name its unit here.", key="prosumer.waste_heat")
    return Supplies(bought, spec.waste_heat or next(iter(others), None))


def _offered_mw(site: _Site, name: str | None) -> Array:
    if name is None:
        return np.zeros(site.time.steps)
    unit = site.units[name]
    return unit.available * (unit.performance.capacity * unit.count)


def _checked_circuit(site: _Site) -> ProsumerCircuit:
    """Raises every reason why the plant is not one that `collocation` can represent."""
    faults = Faults()
    _refuse_foreign_plant(site, faults)
    for needed in (supply_temperature, return_temperature):
        with faults.at("network"):
            needed(site.resolver, _NEEDED_BY)
    faults.raise_any()
    conditions, slope = _conditions(site)
    circuit = _circuit(site, conditions, slope)
    _refuse_impossible_limits(site, circuit, conditions)
    spec, return_c = site.spec, return_temperature(site.resolver, _NEEDED_BY)
    return ProsumerCircuit(
        circuit, conditions, return_c, site.tank, spec.window_hours, spec.lookahead_hours, spec.max_iterations
    )


def _refuse_foreign_plant(site: _Site, faults: Faults) -> None:
    def refuse(what: str, key: str, remedy: str = _OTHER_STRATEGY) -> None:
        faults.add(f"collocation cannot represent {what}.", remedy, key)

    named = None
    with faults.at("units"):
        named = _supplies(site)
    for name, unit in site.units.items():
        key = f"units.{name}"
        if unit.type != "heat_supply":
            refuse(f"a unit of type {unit.type}: it knows only bought heat and waste heat", key)
            continue
        if named and name not in named:
            refuse("a third supply of heat", key)
        for rule in ("min_load", "start_cost", "min_up_hours", "min_down_hours"):
            if getattr(site.resolver.get("units")[name], rule):
                refuse("on/off rules", f"{key}.{rule}")
        if unit.performance.flow_cost is not None:
            refuse("a flow charge, since it does not know the seller's temperatures", f"{key}.flow_charge_per_m3")
        if unit.rules and unit.rules.ramp < np.inf:
            refuse("a ramp limit", f"{key}.ramp_per_hour")
        if unit.fixed is not None:
            refuse("output that is fixed", unit.fixed_key)
        if named and len(unit.peaks) > (name == named.bought):
            refuse("any peak charge but a single one on the bought heat", f"{key}.peak_charge")
    for index, (name, store) in enumerate(site.stores.items()):
        kind, key = store.type, f"stores.{name}"
        if kind != "multi_node":
            refuse(f"a store of type {kind}", f"{key}.type", "Use type: multi_node, or the strategy optimal.")
        elif index:
            refuse("a second store", key)
        elif np.ndim(store.max_charge):
            refuse("a tank that serves for only a part of the period", key, "Run the parts one by one.")
    if isinstance(site.resolver.get("network.pumping_mw"), Hydraulic):
        refuse("pumping that follows the flow", "network.pumping_mw", "Give it as a series, or leave it out.")


def _conditions(site: _Site) -> tuple[Conditions, float]:
    """With the slope of the buildings' cooling against their supply."""
    resolver, spec, named, tank = site.resolver, site.spec, _supplies(site), site.tank
    supply_c, return_c = supply_temperature(resolver, _NEEDED_BY), return_temperature(resolver, _NEEDED_BY)
    zeros = np.zeros(site.time.steps)
    slope, offset_k = 1.0, -return_c
    if spec.max_cooling_k:
        (cool_c, least_k), (hot_c, most_k) = spec.max_cooling_k
        slope = (most_k - least_k) / (hot_c - cool_c)
        offset_k = zeros + least_k - slope * cool_c
    min_supply_c = supply_c
    if spec.min_supply_c is not None:
        min_supply_c = series(resolver, spec.min_supply_c, "prosumer.min_supply_c", "C", 0, 200)
    ground_c = _ground_c(site)
    excess_k = supply_c + return_c - 2 * ground_c
    if (warm := (ground_c >= np.minimum(return_c, min_supply_c)) & (site.load.loss > 0)).any():
        cause = f"The pipes lose heat to ground that is as warm as their water in {site.time.describe(warm)}."
        raise InputError(cause, "Give a colder ground.", key="prosumer.ground_c")
    conditions = Conditions(
        demand_mw=site.load.delivered,
        min_supply_c=min_supply_c,
        cooling_offset_k=offset_k,
        pipe_loss_mw_k=np.divide(site.load.loss, excess_k, out=zeros.copy(), where=excess_k > 0),
        ground_c=ground_c,
        lid_c=tank.lid_c if tank else zeros,
        wall_c=tank.wall_c if tank else zeros,
        waste_mw=_offered_mw(site, named.waste),
        waste_price=site.units[named.waste].cost if named.waste else zeros,
        bought_mw=_offered_mw(site, named.bought),
        bought_price=site.units[named.bought].cost,
    )
    return Conditions._make(np.array(values, dtype=float) for values in conditions), slope


def _ground_c(site: _Site) -> Array:
    given, loss = site.spec.ground_c, site.resolver.get("network.loss_mw")
    if given is None and isinstance(loss, Pipes):
        return series(site.resolver, loss.ground_c, "network.loss_mw.ground_c", "C", -90, 60)
    return series(site.resolver, _GROUND_C if given is None else given, "prosumer.ground_c", "C", -90, 60)


def _circuit(site: _Site, given: Conditions, slope: float) -> Circuit:
    spec = site.spec
    supply_c = np.maximum(supply_temperature(site.resolver, _NEEDED_BY), given.min_supply_c)
    max_supply_c = spec.max_supply_c or supply_c.max() + _HEADROOM_K
    cooling_k = np.maximum(slope * np.minimum(supply_c, max_supply_c) + given.cooling_offset_k, 1)
    needed = max((site.load.total / (_WATER * cooling_k)).max(), spec.min_flow_kg_s or 1e-3)
    max_flow = float(spec.max_flow_kg_s or needed)
    return Circuit(
        hours=site.time.hours,
        water=_WATER,
        tank=_tank(site),
        max_supply_c=float(max_supply_c),
        cooling_slope=slope,
        min_flow=float(spec.min_flow_kg_s or max_flow / 20),
        max_flow=max_flow,
        max_tank_flow=float(spec.max_tank_flow_kg_s or np.inf),
        max_charge_flow=float(spec.max_charge_flow_kg_s or max_flow),
        max_lift_flow=float(spec.max_lift_flow_kg_s or np.inf),
        max_waste_flow=float(spec.max_waste_flow_kg_s or np.inf),
        max_waste_c=float(min(spec.max_waste_c or np.inf, max_supply_c)),
    )


def _tank(site: _Site) -> NodeTank:
    if (tank := site.tank) is None:
        return NodeTank(0.0, 0.0, np.zeros(0), np.zeros(0), np.inf, np.inf)
    (store,), vessel, shell = site.stores.values(), tank.vessel, tank.shell
    return NodeTank(
        node_mwh_k=tank.mwh_per_k / tank.nodes,
        lid_mw_k=float(shell.lid_w_m2k * vessel.lid_m2 / 1e6),
        wall_mw_k=shell.wall_w_m2k * vessel.wall_m2 / 1e6,
        conduction_mw_k=tank.conductivity_w_mk * vessel.contact_m / 1e6,
        max_charge_mw=float(store.max_charge),
        max_discharge_mw=float(store.max_discharge),
    )


def _refuse_impossible_limits(site: _Site, circuit: Circuit, given: Conditions) -> None:
    faults, describe = Faults(), site.time.describe
    drop_k = given.pipe_loss_mw_k * (given.min_supply_c - given.ground_c) / (circuit.water * circuit.max_flow)
    if (too_cold := given.min_supply_c + drop_k > circuit.max_supply_c).any():
        faults.add(
            f"Water of {circuit.max_supply_c:g} °C reaches the buildings colder than they accept in "
            f"{describe(too_cold)}; they need up to {(given.min_supply_c + drop_k).max():.1f} °C from the substation.",
            "Raise max_supply_c or max_flow_kg_s, or lower min_supply_c.",
            "prosumer.max_supply_c",
        )
    if (uncooled := circuit.cooling_slope * circuit.max_supply_c + given.cooling_offset_k <= 0).any():
        cause = f"Even the hottest supply gives the buildings no heat in {describe(uncooled)}."
        faults.add(cause, "Raise it above the return temperature.", "prosumer.max_supply_c")
    if (tank := site.tank) and site.contents[0, : tank.nodes].max() > circuit.max_supply_c:
        cause = f"The tank starts at network.supply_c, which is above the {circuit.max_supply_c:g} °C allowed."
        faults.add(cause, "Raise it, or start the tank empty.", "prosumer.max_supply_c")
    pipes_mw = 2 * given.pipe_loss_mw_k * (given.min_supply_c - given.ground_c)
    hot_enough = circuit.max_waste_c > given.min_supply_c + drop_k
    if (cold := given.bought_mw + hot_enough * given.waste_mw < pipes_mw).any():
        cause = (
            f"collocation keeps the pipes warm, and there is too little hot enough heat for that in {describe(cold)}."
        )
        faults.add(cause, "Leave some capacity then, or use the strategy optimal.", f"units.{_supplies(site).bought}")
    faults.raise_any()
