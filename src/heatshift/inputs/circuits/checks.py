"""Refuse arrangements of circuits that cannot work, before any series is read."""

from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from heatshift.caveats import warn
from heatshift.errors import Fault, InputError, suggest
from heatshift.scenario.circuits import MAIN, Chiller, circuits_of
from heatshift.scenario.control import OWN
from heatshift.scenario.heat_pump import CopModel
from heatshift.scenario.root import Scenario
from heatshift.scenario.stores import Thermocline, TwoLayer, WaterStore
from heatshift.scenario.units import HeatDump, HeatSupply, Unit

_CIRCUIT_STRATEGIES = ("optimal", "rolling", "merit_order")


def check_circuits(scenario: Scenario) -> None:
    """The later checks rely on the earlier ones."""
    for checks in ((_names,), (_links, _units, _stores, _rules, _offers), (_rings,), (_supply, _support)):
        if faults := [fault for check in checks for fault in check(scenario)]:
            raise InputError(faults)
        if not (scenario.circuits or scenario.links or _sources(scenario) or _has_chiller(scenario)):
            return


def ring_in(edges: Iterable[tuple[str, str]]) -> list[str]:
    """Names along a ring of these directed edges, with the first again at the end; none if there is no ring."""
    graph = TopologicalSorter[str]()
    for start, end in edges:
        graph.add(end, start)
    try:
        graph.prepare()
    except CycleError as error:
        return error.args[1]
    return []


def _has_chiller(scenario: Scenario) -> bool:
    return any(unit.type == "chiller" for unit in scenario.units.values())


def _sources(scenario: Scenario) -> dict[str, str]:
    return {name: source for name, unit in scenario.units.items() if (source := vars(unit).get("source")) is not None}


def _cools(scenario: Scenario, circuit: str) -> bool:
    return circuit in scenario.circuits and scenario.circuits[circuit].cools


def _names(scenario: Scenario) -> Iterator[Fault]:
    known = [MAIN, *scenario.circuits]
    for name in scenario.circuits:
        if name == MAIN or not name.strip():
            cause = "A circuit needs a name of its own, and main is that of the top-level demand and network."
            yield Fault(cause, "Rename it.", f"circuits.{name}")
    named = [
        (f"{section}.{name}.circuit", circuit)
        for section, components in (("units", scenario.units), ("stores", scenario.stores))
        for name, component in components.items()
        if vars(component).get("circuit") is not None
        for circuit in circuits_of(component)
    ]
    named += [
        (f"links.{name}.{end}", getattr(one, end)) for name, one in scenario.links.items() for end in ("from", "to")
    ]
    for key, circuit in named:
        if circuit not in known:
            yield Fault(f"{circuit} is not one of the scenario's circuits.", suggest(circuit, known), key)
    for name, source in _sources(scenario).items():
        key = f"units.{name}.source"
        if source in known and source in scenario.stores:
            yield Fault(f"{source} names both a circuit and a store.", "Rename the store.", key)
        elif source in scenario.stores:
            yield from _tank_as_source(scenario, name, source)
        elif source not in known:
            remedy = f"{suggest(source, [*known, *scenario.stores])} For air, ground or a river, use source_c."
            yield Fault(f"{source} is not one of the scenario's circuits or stores.", remedy, key)


def _tank_as_source(scenario: Scenario, pump: str, name: str) -> Iterator[Fault]:
    store, key = scenario.stores[name], f"units.{pump}"
    coldest = {vars(scenario.units[other])["min_source_c"] for other, own in _sources(scenario).items() if own == name}
    if not isinstance(store, Thermocline | TwoLayer):
        cause = f"{name} is of the type {store.type}, which cannot be a heat pump's source."
        yield Fault(cause, "Make it a thermocline or a two_layer tank.", f"{key}.source")
    elif None in coldest or len(coldest) > 1:
        cause = f"Every heat pump that cools {name} needs the same min_source_c, from which the tank's energy counts."
        yield Fault(cause, "Give it, such as min_source_c: 10.", f"{key}.min_source_c")
    elif store.target_level is not None:
        cause = "A tank that is a heat pump's source has no single level to steer to."
        yield Fault(cause, "Remove it.", f"stores.{name}.target_level")
    elif store.reserve:
        cause = "A tank that is a heat pump's source keeps no reserve."
        yield Fault(cause, "Remove it.", f"stores.{name}.reserve")
    if (own := vars(scenario.units[pump]))["fixed_electricity_mw"] is not None and isinstance(own["cop"], CopModel):
        cause = f"The COP of {pump} follows the water of {name}, so its electricity cannot be fixed beforehand."
        yield Fault(cause, "Use fixed_mw, or give the COP as a number or a series.", f"{key}.fixed_electricity_mw")
    for taken in {f"{name} (warm)", f"{name} (room)"} & {*scenario.stores, *scenario.units}:
        yield Fault(f"The name {taken!r} is needed for a part of {name}.", "Choose another.", f"stores.{name}")


def _links(scenario: Scenario) -> Iterator[Fault]:
    for name, link in scenario.links.items():
        (start, end), key = link.directions[0], f"links.{name}"
        if start == end:
            yield Fault(f"{key} leads from {start} to itself.", "Name two different circuits.", key)
        elif _cools(scenario, start) != _cools(scenario, end):
            cause = f"{key} joins {start} and {end}, of which one heats and one cools."
            yield Fault(cause, "Use a heat pump whose source is the cooling circuit.", key)


def _units(scenario: Scenario) -> Iterator[Fault]:
    for name, unit in scenario.units.items():
        own, key = circuits_of(unit), f"units.{name}"
        cold = [circuit for circuit in own if _cools(scenario, circuit)]
        if len(set(own)) < len(own):
            yield Fault("A circuit is named twice.", "Name each once.", f"{key}.circuit")
        elif isinstance(unit, Chiller) and (warm := [circuit for circuit in own if circuit not in cold]):
            cause = f"The chiller {name} is on {warm[0]}, which is no cooling circuit."
            yield Fault(cause, "Give it the circuit that has the cooling_mw.", f"{key}.circuit")
        elif cold and not isinstance(unit, Chiller | HeatSupply | HeatDump):
            cause = f"{name} makes heat, and {cold[0]} is a cooling circuit."
            yield Fault(cause, f"Use a chiller, or a heat pump with source: {cold[0]}.", f"{key}.circuit")
        elif 0 < len(cold) < len(own):
            yield Fault(f"{name} is on circuits that heat and that cool.", "Make it two units.", f"{key}.circuit")
        if vars(unit).get("source") in own:
            cause = f"The heat pump {name} would take its heat from the circuit that it heats."
            yield Fault(cause, "Give it another source or another circuit.", f"{key}.source")


def _stores(scenario: Scenario) -> Iterator[Fault]:
    for name, store in scenario.stores.items():
        if isinstance(store, WaterStore) and _cools(scenario, circuits_of(store)[0]):
            cause = f"A {store.type} tank holds hot water, and {circuits_of(store)[0]} is a cooling circuit."
            remedy = "Use type: ideal. A cubic metre holds 0.00114 MWh for each kelvin between supply and return."
            yield Fault(cause, remedy, f"stores.{name}.type")


def _rules(scenario: Scenario) -> Iterator[Fault]:
    if not scenario.has_circuits:
        return
    if (strategy := scenario.control.strategy) not in (*_CIRCUIT_STRATEGIES, OWN):
        cause = f"The strategy {strategy} knows one heat balance, and the scenario has several."
        yield Fault(cause, "Use optimal, rolling or merit_order.", "control.strategy")
    if scenario.control.controller is not None:
        cause = "A controller of your own sees one heat balance, and the scenario has several."
        yield Fault(cause, "Use optimal, rolling or merit_order.", "control.controller")
    if scenario.prosumer is not None:
        yield Fault("A prosumer has one heat balance, and the scenario has several.", "Remove one of them.", "prosumer")
    for name, unit in scenario.units.items():
        if getattr(scenario.yearly_limits, "min_renewable_share", None) and _varies_by_circuit(scenario, unit):
            cause = f"The share cannot be kept with {name}, whose output differs between its circuits."
            yield Fault(
                cause,
                "Put it on one circuit, or limit the CO2 or the fuel in its place.",
                "yearly_limits.min_renewable_share",
            )
        if vars(unit).get("target_heat_share") is not None:
            cause = "target_heat_share is a share of one heat balance, and the scenario has several."
            yield Fault(cause, "Give max_price_per_mwh in its place.", f"units.{name}.target_heat_share")


def _offers(scenario: Scenario) -> Iterator[Fault]:
    for product, reserve in scenario.reserves.items():
        for name in (name for offer in reserve.offers for name in offer.units if name in scenario.units):
            if len(circuits_of(scenario.units[name])) > 1:
                cause = f"{name} cannot hold reserve, since it serves several circuits."
                remedy = "Put it on one with links to the others, or remove it from the offer."
                yield Fault(cause, remedy, f"reserves.{product}.offers")


def _varies_by_circuit(scenario: Scenario, unit: Unit) -> bool:
    """Whether its heat may differ from its own flow. A solar field yields more from a tank's cold water."""
    own, kind = set(circuits_of(unit)), vars(unit)["type"]
    tanks = [scenario.stores[name] for name in _sources(scenario).values() if name in scenario.stores]
    on_cold_water = kind == "solar_thermal" and any(own & set(circuits_of(tank)) for tank in tanks)
    return on_cold_water or (len(own) > 1 and kind in ("heat_pump", "solar_thermal"))


def _rings(scenario: Scenario) -> Iterator[Fault]:
    pumps = {
        (source, circuit): name
        for name, source in _sources(scenario).items()
        for circuit in circuits_of(scenario.units[name])
    }
    if ring := ring_in(pumps):
        names = [pumps[edge] for edge in pairwise(ring)]
        cause = f"The heat pumps {', '.join(names)} feed each other in a ring: {' → '.join(ring)}."
        yield Fault(cause, "Give one of them another source.", f"units.{names[0]}.source")


def _lifted_from(scenario: Scenario) -> dict[str, str]:
    """By heat pump, the heating circuit that is its source, or on which its source stands."""
    return {
        name: circuits_of(scenario.stores[source])[0] if source in scenario.stores else source
        for name, source in _sources(scenario).items()
        if not _cools(scenario, source)
    }


def _reached(scenario: Scenario, circuits: Iterable[str]) -> set[str]:
    """These circuits, and all that their heat can get to through links and heat pumps."""
    edges, found = [ends for link in scenario.links.values() for ends in link.directions], set(circuits)
    edges += [
        (start, end) for name, start in _lifted_from(scenario).items() for end in circuits_of(scenario.units[name])
    ]
    for _ in edges:
        found |= {end for start, end in edges if start in found}
    return found


def _support(scenario: Scenario) -> Iterator[Fault]:
    for name, start in _lifted_from(scenario).items():
        if (pump := scenario.units[name]).support and start in _reached(scenario, circuits_of(pump)):
            cause = f"The heat of {name} can flow back to its source, so it would earn support by lifting it again."
            remedy = "Put its source on a circuit that its own heat cannot reach, or remove the support."
            yield Fault(cause, remedy, f"units.{name}.support")


def _supply(scenario: Scenario) -> Iterator[Fault]:
    sources, lifts, fed = _sources(scenario), _lifted_from(scenario), set[str]()
    for name, unit in scenario.units.items():
        if name not in lifts and not isinstance(unit, HeatDump):
            fed |= {*circuits_of(unit), sources.get(name, "")}
    supplied = _reached(scenario, fed)
    demands = {name: one.demand.heat_mw or one.demand.cooling_mw for name, one in scenario.circuits.items()}
    for name, demand in ({MAIN: scenario.demand.heat_mw} | demands).items():
        if name not in supplied and demand:
            remedy = f"Give a unit circuit: {name}, or add a link to it from a circuit that has one."
            yield Fault(
                f"Nothing can supply the circuit {name}.", remedy, "demand" if name == MAIN else f"circuits.{name}"
            )
        elif name not in supplied and name != MAIN:
            warn("circuit_unsupplied", "Nothing can supply {key}, so it has no effect.", key=f"circuits.{name}")
