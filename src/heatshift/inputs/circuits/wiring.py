"""Spread a problem that was assembled for one circuit over all of them.

Nodes and flows are added behind those that are there. Links and outlets are flows of the kind UNIT that belong to no
unit. A cooling circuit's node balances cooling, just as the others balance heat.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.dispatch import problem as p
from heatshift.dispatch.additions import Additions
from heatshift.dispatch.problem import Problem
from heatshift.inputs.assembly import Layout
from heatshift.inputs.circuits.checks import ring_in
from heatshift.inputs.circuits.source_stores import SourceStore
from heatshift.inputs.circuits.system import CircuitSystem
from heatshift.inputs.circuits.units import Placement
from heatshift.scenario.circuits import MAIN

_AGAINST_CIRCLING = 1e-6  # of the dearest price, on flows that form a ring: no part of any reported cost


@dataclass
class Wiring:
    """Where the circuits are in the problem's arrays."""

    nodes: dict[str, int] = field(default_factory=dict)
    unmet: dict[str, int] = field(default_factory=dict)  # flows
    links: dict[str, list[int]] = field(default_factory=dict)  # a flow for each direction
    outlets: dict[str, dict[str, int]] = field(default_factory=dict)  # flows, named as in `Placement`
    sources: dict[str, dict[int, float]] = field(default_factory=dict)  # MW by node, for each that a heat pump takes
    ports: dict[str, tuple[int, int]] = field(default_factory=dict)  # of the tanks that are sources: flows in and out


def _add_flow(build: Additions, upper: Any, cost: Any, terms: dict[int, Any], share: Array | None = None) -> int:
    """The first of its terms is the one at which it delivers, and to which `share` applies."""
    flow = build.flow(p.UNIT, upper, cost)
    build.terms += [(flow, *term) for term in terms.items()]
    if share is not None:
        build.shares[flow, next(iter(terms))] = share
    return flow


def wire(problem: Problem, layout: Layout, system: CircuitSystem, stores: list[str]) -> tuple[Problem, Layout, Wiring]:
    """`problem` has the load of `main`, with all units and stores on it."""
    build, wiring = Additions.rewiring(problem, p.HEAT), Wiring({MAIN: layout.heat_node}, {MAIN: layout.unmet_heat})
    penalty = problem.flows.cost[:, layout.unmet_heat]
    for name, circuit in system.circuits.items():
        if name != MAIN:
            wiring.nodes[name] = node = build.node(circuit.load.total)
            wiring.unmet[name] = build.flow(p.UNMET_HEAT, circuit.load.total, penalty)
            build.terms.append((wiring.unmet[name], node, 1.0))
    wiring.sources = {name: {wiring.nodes[name]: 1.0 if own.cools else -1.0} for name, own in system.circuits.items()}
    homes = {store: wiring.nodes[circuit] for store, circuit in system.stores.items()}
    on_cold_water = {}
    for name, tank in system.source_stores.items():
        homes |= _add_source_store(build, wiring, name, tank, homes[name])
        on_cold_water[name] = _mixing(tank, homes[name], homes[tank.warm], homes[tank.room], tank.cold_part)
    for name, placement in system.units.items():
        if placement.at:
            _place(build, wiring, layout, name, placement, on_cold_water)
    _add_links(build, wiring, system)
    build.terms.sort(key=lambda term: term[0])
    wired, nodes = build.added(), problem.stores.node.copy()
    for store, home in homes.items():
        nodes[stores.index(store)] = home
    places = {ends: term for term, ends in enumerate(zip(wired.flows.term_flow, wired.flows.term_node, strict=True))}
    power_terms = {flow: places[flow, problem.flows.term_node[term]] for flow, term in layout.power_terms.items()}
    final = problem.final._replace(width=problem.final.width.copy())
    final.width[[stores.index(tank.room) for tank in system.source_stores.values()], 0] = 0.0
    wired = replace(wired, stores=problem.stores._replace(node=nodes), final=final)
    return wired, replace(layout, power_terms=power_terms), wiring


def _add_source_store(build: Additions, wiring: Wiring, name: str, tank: SourceStore, circuit: int) -> dict[str, int]:
    """Hot water comes in, goes out, or mixes with cold to the return temperature. Returns its stores' nodes.

    The terms of 0 are for a fitted plan, in which a part of what comes in and goes out mixes too.
    """
    hot, warm, room = build.node(), build.node(), build.node()
    problem = build.problem
    most = min(
        tank.nominal_mwh / problem.hours,
        problem.flows.upper[:, problem.flows.kind == p.UNIT].sum(axis=1).max()
        + problem.demand.max()
        + sum(map(np.max, build.demands)),
    )
    tie = _AGAINST_CIRCLING * problem.dearest
    wiring.ports[name] = (
        _add_flow(build, np.minimum(tank.max_charge, most), tie, {hot: 1.0, circuit: -1.0, room: -1.0, warm: 0.0}),
        _add_flow(build, np.minimum(tank.max_discharge, most), 0.0, {circuit: 1.0, hot: -1.0, room: 1.0, warm: 0.0}),
    )
    _add_flow(build, most, 0.0, _mixing(tank, hot, warm, room))
    wiring.sources[name] = {warm: -1.0, room: -tank.room_per_warmth}
    return {name: hot, tank.warm: warm, tank.room: room}


def _mixing(tank: SourceStore, hot: int, warm: int, room: int, mw: float = 1.0) -> dict[int, float]:
    """The terms of heat that brings cold water to the return temperature, and comes out of the hot water."""
    return {warm: mw, hot: -mw, room: mw * (1 + tank.room_per_warmth)}


def _place(
    build: Additions,
    wiring: Wiring,
    layout: Layout,
    name: str,
    own: Placement,
    on_cold_water: dict[str, dict[int, float]],
) -> None:
    """`on_cold_water` has, by tank, the terms that come with each MW which is given to that tank's cold water."""
    flows, unit = layout.units[name], next(iter(own.at.values()))
    node = build.node() if own.outlets else wiring.nodes[next(iter(own.at))]
    meter = None if unit.meter is None else layout.meter_nodes[unit.meter]

    def at_source(heat: Any, electricity: Any) -> dict[int, Any]:
        """What a heat pump takes from a cooling circuit is cooling that it gives."""
        terms = {} if own.source is None else wiring.sources[own.source]
        return {node: (heat - electricity) * mw for node, mw in terms.items()}

    for place, (flow, at, heat) in list(enumerate(build.terms)):
        if flow in flows and at == layout.heat_node:
            build.terms[place] = flow, node, heat
            if (flow, at) in build.shares:
                build.shares[flow, node] = build.shares.pop((flow, at))
            drawn = sum(-term[2] for term in build.terms if term[:2] == (flow, meter))
            build.terms += [(flow, *source) for source in at_source(heat, drawn).items()]
    upper = build.problem.flows.upper[:, flows].sum(axis=1)
    sign = -1.0 if unit.performance.kind == p.DUMP else 1.0
    for way, outlet in own.outlets.items():
        terms = {wiring.nodes[outlet.circuit]: sign * outlet.output, node: -sign}
        terms |= {part: mw * outlet.output for part, mw in on_cold_water.get(way, {}).items()}
        if meter is not None and (own.source or np.any(outlet.more_power) or np.any(outlet.output != 1)):
            terms |= {meter: -outlet.more_power} | at_source(outlet.output - 1, outlet.more_power)
        flow = _add_flow(build, upper * (outlet.output > 0), outlet.more_cost, terms, outlet.share)
        wiring.outlets.setdefault(name, {})[way] = flow


def _add_links(build: Additions, wiring: Wiring, system: CircuitSystem) -> None:
    problem = build.problem
    made = problem.flows.upper[:, problem.flows.kind == p.UNIT].sum(axis=1).max()
    held = np.maximum(problem.stores.capacity.max(axis=0), problem.stores.level)
    plenty = made + np.minimum(2 * held / problem.hours, problem.stores.max_discharge.max(axis=0)).sum()
    circling = bool(ring_in(way[:2] for link in system.links.values() for way in link.directions))
    for name, link in system.links.items():
        capacity_mw = plenty if link.capacity_mw is None else link.capacity_mw
        cost = link.cost + circling * _AGAINST_CIRCLING * problem.dearest
        wiring.links[name] = [
            _add_flow(
                build,
                np.minimum(capacity_mw * way.open, plenty),
                cost,
                {wiring.nodes[way.end]: 1 - link.loss_share, wiring.nodes[way.start]: -1.0},
                way.share,
            )
            for way in link.directions
        ]
