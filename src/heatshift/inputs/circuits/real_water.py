"""The tables with which the plant follows the real water of the tanks that heat pumps cool."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, BoolMatrix, Ints, Matrix
from heatshift.dispatch.by_step import by_step
from heatshift.dispatch.problem import Problem
from heatshift.inputs.assembly import Layout
from heatshift.inputs.circuits.source_stores import SourceStore
from heatshift.inputs.circuits.system import CircuitSystem
from heatshift.inputs.circuits.units import Placement, at_source_temperatures, at_tank_inlets, outlet_of
from heatshift.inputs.circuits.views import supply_if_stated
from heatshift.inputs.circuits.wiring import Wiring
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.stores import ResolvedStore
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.plant import source_tanks as plant
from heatshift.plant.source_tanks import NO_SOURCE_TANKS, POINTS, SourceTanks
from heatshift.plant.tank_model import Tank


class _Curve(NamedTuple):
    flow: int
    node: int | None  # None for a factor on the flow's upper limit
    points: list[Any]
    of_field: bool = False


class WiredPlant(NamedTuple):
    resolver: Resolver
    system: CircuitSystem
    units: Mapping[str, ResolvedUnit]
    resolved: Mapping[str, ResolvedStore]
    problem: Problem
    layout: Layout
    wiring: Wiring

    @property
    def stores(self) -> list[str]:
        return list(self.resolved)

    def node_of(self, store: str) -> int:
        return int(self.problem.stores.node[self.stores.index(store)])


def source_tanks(site: WiredPlant, contents: Matrix) -> tuple[SourceTanks, Matrix]:
    """And all stores' first `contents`, with the water of these tanks."""
    builds, conditions, curves, points, flows = list[Any](), [], [], [], site.problem.flows
    for name, store in site.system.source_stores.items():
        if (tank := store.tank) is None:
            continue
        span_k = float(tank.return_c.max()) - store.cold_c
        pumps = [unit for unit, own in site.system.units.items() if own.source == name]
        fields = [unit for unit, own in site.system.units.items() if name in own.outlets and name not in own.at]
        away_k = np.linspace(0, span_k, POINTS).tolist()
        found = [curve for pump in pumps for curve in _of_pump(site, pump, store, away_k)]
        found += [curve for field in fields for curve in _of_field(site, field, name, tank, away_k)]
        for flow, node, values, of_field in found:
            curves.append((len(builds), flow if node is None else flows.term(flow, node), node is None, of_field))
            points.append(by_step(values, site.problem.steps))
        conduction = tank.conduction[0] if tank.zone else 0.0
        temperatures = store.hot_c, store.return_c, store.cold_c, span_k, store.tolerance_k
        parts = (site.stores.index(part) for part in (name, store.warm, store.room))
        builds.append((tank.mwh_per_k, *temperatures, tank.cooling[0], tank.lid_share, conduction, tank.zone, *parts))
        around = tank.supply_c, tank.return_c, tank.lid_c, tank.wall_c, *_served(site, name, tank)
        conditions.append(by_step([*around, _full_load(site, pumps), _full_load(site, fields)], site.problem.steps))
    if not builds:
        return NO_SOURCE_TANKS, contents
    build, contents = (
        np.array(builds, plant.TANK),
        np.pad(contents, ((0, 0), (0, max(plant.PLACES - contents.shape[1], 0)))),
    )
    for own in build:
        plant.fill_to_levels(own, contents)
    tables = np.stack(conditions, 1), np.array(curves, plant.CURVE), np.stack(points, 1)
    return SourceTanks(build, *tables, _rivals(site, build["hot"])), contents


def _rivals(site: WiredPlant, tanks: Ints) -> BoolMatrix:
    reached = [
        {circuit for circuit, load in _loads(site, name).items() if load.any()}
        if place in tanks
        else {site.system.stores[name]}
        if store.tank and store.tank.zone
        else set()
        for place, (name, store) in enumerate(site.resolved.items())
    ]
    return np.array(
        [[other != tank and bool(reached[tank] & own) for other, own in enumerate(reached)] for tank in tanks]
    )


def _of_pump(site: WiredPlant, name: str, store: SourceStore, away_k: list[float]) -> Iterator[_Curve]:
    unit, own, warm = site.units[name], site.system.units[name], site.node_of(store.warm)
    assert unit.meter
    meter, each = site.layout.meter_nodes[unit.meter], at_source_temperatures(site.resolver, name, away_k)
    for circuit, flow in site.wiring.outlets.get(name, {}).items():
        outlets = [outlet_of(circuit, unit, at[circuit]) for at in each]
        yield _Curve(flow, site.wiring.nodes[circuit], [outlet.output for outlet in outlets])
        yield _Curve(flow, meter, [-outlet.more_power for outlet in outlets])
        yield _Curve(flow, warm, [1 - outlet.output + outlet.more_power for outlet in outlets])
    able = [at[next(iter(own.at))].performance for at in each]
    for flow, segment in zip(site.layout.units[name], unit.segments, strict=True) if not own.outlets else ():
        drawn = [segment.power * np.asarray(one.power) for one in able]
        yield _Curve(flow, meter, [-mw for mw in drawn])
        yield _Curve(flow, warm, [mw - 1 for mw in drawn])
        yield _Curve(flow, None, [_output_factor(unit, one.capacity) for one in able])


def _output_factor(unit: ResolvedUnit, capacity: Array | float) -> Array:
    """Output that is sold stays as it is, as long as the modules can give it."""
    factor = np.asarray(capacity / np.maximum(unit.performance.capacity, 1e-300))
    if unit.fixed is None:
        return factor
    spare = capacity * unit.available * unit.count / np.maximum(unit.fixed, 1e-9)
    return np.where(unit.fixed > 0, np.minimum(spare, 1.0), factor)


def _of_field(site: WiredPlant, name: str, store: str, tank: Tank, away_k: list[float]) -> Iterator[_Curve]:
    """The part of its heat that brings the cold water to the return temperature goes into the warm store."""
    own: Placement = site.system.units[name]
    circuit, flow = own.outlets[store].circuit, site.wiring.outlets[name][store]
    output = [
        outlet_of(circuit, site.units[name], at).output for at in at_tank_inlets(site.resolver, name, circuit, away_k)
    ]
    below = [mw * k / (tank.supply_c - tank.return_c + k) for mw, k in zip(output, away_k, strict=True)]
    yield _Curve(flow, site.wiring.nodes[circuit], output, of_field=True)
    yield _Curve(flow, site.node_of(site.system.source_stores[store].warm), below, of_field=True)
    yield _Curve(flow, site.node_of(store), [-mw for mw in below], of_field=True)


def _full_load(site: WiredPlant, units: list[str]) -> Array:
    """The MW that these units give, less their electricity."""
    total = np.zeros(site.problem.steps)
    for name in units:
        power = site.units[name].performance.power
        total += site.problem.flows.upper[:, site.layout.units[name]].sum(axis=1) * (
            1 - (0 if power is None else power)
        )
    return np.maximum(total, 0)


def _loads(site: WiredPlant, name: str) -> dict[str, Array]:
    """What a tank can preheat: its circuit's load, or without one, what links can carry to the next circuits' loads."""
    system, home, carried = site.system, site.system.stores[name], dict[str, Array]()
    for link, own in system.links.items() if not system.circuits[home].load.total.any() else ():
        for way, flow in zip(own.directions, site.wiring.links[link], strict=True):
            if way.start == home and system.circuits[way.end].load.total.any():
                carried[way.end] = carried.get(way.end, 0.0) + site.problem.flows.upper[:, flow]
    loads = {end: np.minimum(mw, system.circuits[end].load.total) for end, mw in carried.items()}
    return {home: system.circuits[home].load.total} | loads


def _served(site: WiredPlant, name: str, tank: Tank) -> tuple[Array, Array, Array]:
    """The load that a tank can preheat, the temperature that this needs, and the share that others may preheat."""
    flows, loads = site.problem.flows, _loads(site, name)
    stated = (supply_if_stated(site.resolver, end) for end in list(loads)[1:])
    needed_c = [tank.supply_c if each is None else each for each in stated] or [tank.supply_c]
    at_loads = np.isin(flows.term_node[flows.preheaters], [site.wiring.nodes[circuit] for circuit in loads])
    running = flows.upper[:, flows.term_flow[flows.preheaters]] > 0
    preheated = np.max(flows.share, axis=1, where=at_loads & running & (flows.share < 1), initial=0.0)
    return np.sum(list(loads.values()), axis=0), np.max(needed_c, axis=0), preheated
