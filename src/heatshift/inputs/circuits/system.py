"""All circuits of a scenario, with their links and the places of their units and stores."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import collect_warnings, pass_on
from heatshift.errors import Faults
from heatshift.inputs.circuits.links import ResolvedLink, resolve_link
from heatshift.inputs.circuits.loads import circuit_load, heating_load, together
from heatshift.inputs.circuits.source_stores import SourceStore, as_source
from heatshift.inputs.circuits.units import Placement, placed_unit, seen_by_units
from heatshift.inputs.circuits.views import cools, seen_from
from heatshift.inputs.design_conditions import DesignConditions, design_conditions
from heatshift.inputs.meters import Tariff
from heatshift.inputs.network import Load
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.stores import ResolvedStore, resolve_store
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.scenario.circuits import MAIN, circuits_of
from heatshift.scenario.stores import Store


@dataclass(frozen=True)
class ResolvedCircuit:
    cools: bool
    load: Load  # of heat or of cooling
    design: DesignConditions | None = None  # of its own units


@dataclass
class CircuitSystem:
    """Filled in as the scenario is resolved."""

    circuits: dict[str, ResolvedCircuit]  # `main` first
    links: dict[str, ResolvedLink]
    units: dict[str, Placement] = field(default_factory=dict)
    stores: dict[str, str] = field(default_factory=dict)  # the circuit of each that is no battery
    source_stores: dict[str, SourceStore] = field(default_factory=dict)

    def named(self, *, cooling: bool) -> list[str]:
        return [name for name, circuit in self.circuits.items() if circuit.cools == cooling]

    def load(self, *, cooling: bool) -> Load:
        steps = len(self.circuits[MAIN].load.total)
        return together((self.circuits[name].load for name in self.named(cooling=cooling)), steps)

    def unit_cools(self, name: str) -> bool:
        return any(self.circuits[circuit].cools for circuit in self.units[name].at)

    def source_cools(self, pump: str) -> bool:
        """Whether what a heat pump takes from its source is cooling delivered."""
        return self.units[pump].source in self.named(cooling=True)

    @property
    def tank_parts(self) -> dict[str, str]:
        """By the name of each store that only stands for a part of a tank, that tank."""
        return {part: name for name, tank in self.source_stores.items() for part in (tank.warm, tank.room)}

    @property
    def link_prices(self) -> float:
        """A bound on what links add to the cost of a MWh."""
        return sum(float(link.cost.max()) for link in self.links.values())

    def add_unit(self, resolver: Resolver, name: str) -> ResolvedUnit:
        unit, self.units[name] = placed_unit(resolver, name)
        return unit

    def add_store(self, resolver: Resolver, name: str, spec: Store, units: Mapping[str, ResolvedUnit]) -> ResolvedStore:
        """Whether it is seasonal, or is relied on for peaks, is judged on all circuits that heat, or that cool."""
        circuit = next(iter(circuits_of(spec)), MAIN)
        cooling = self.circuits[circuit].cools
        self.stores |= dict.fromkeys([name] * len(circuits_of(spec)), circuit)
        own = [unit for other, unit in units.items() if self.unit_cools(other) == cooling]
        with seen_from(resolver, circuit) as view:
            return resolve_store(view, name, spec, self.load(cooling=cooling), own)

    def add_source_stores(self, resolver: Resolver, stores: Mapping[str, ResolvedStore]) -> dict[str, ResolvedStore]:
        """The stores that stand for the tanks which heat pumps cool."""
        parts = dict[str, ResolvedStore]()
        pumps = {name: pump for name in stores for pump, own in self.units.items() if own.source == name}
        for name, pump in pumps.items():
            self.source_stores[name], own = as_source(resolver, name, stores[name], pump)
            parts |= own
        return parts

    def add_designs(
        self, resolver: Resolver, air_c: Array | None, power_demand: Array, tariffs: Mapping[str, Tariff]
    ) -> DesignConditions:
        """A unit counts on the first circuit that it names. Returns the conditions of `main`."""
        for name, circuit in self.circuits.items():
            units = {unit: own.at[name] for unit, own in self.units.items() if next(iter(own.at), None) == name}
            air = None if air_c is None else np.negative(air_c) if circuit.cools else air_c
            with collect_warnings() as caveats, seen_by_units(resolver, name, list(units)) as view:
                design = design_conditions(view, circuit.load.total, air, power_demand, units, tariffs)
            # Only `main` has a stated design peak, so only there does it show whether the design air is used.
            pass_on([each for each in caveats if name == MAIN or each.code != "design_air_unused"])
            if name != MAIN and (rule := design.security) and rule.design_peak_mw:
                peak_mw = max(rule.design_peak_mw, circuit.load.peak_mw)
                design = design._replace(security=rule._replace(design_peak_mw=peak_mw))
            self.circuits[name] = replace(circuit, design=design)
        main = self.circuits[MAIN].design
        assert main is not None
        return main


def circuit_system(resolver: Resolver, main: Load) -> tuple[CircuitSystem, Load]:
    """The circuits and links, and the load of all that heat."""
    faults, loads, links = Faults(), {MAIN: main}, {}
    for name in resolver.get("circuits"):
        with faults.at(f"circuits.{name}"):
            loads[name] = circuit_load(resolver, name)
    faults.raise_any()
    for name, link in resolver.get("links").items():
        with faults.at(f"links.{name}"):
            links[name] = resolve_link(resolver, name, link)
    faults.raise_any()
    circuits = {name: ResolvedCircuit(cools(resolver, name), load) for name, load in loads.items()}
    return CircuitSystem(circuits, links), heating_load(resolver, loads)
