"""Resolve a scenario to the arrays that a run works on."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, warn
from heatshift.dispatch.problem import Problem
from heatshift.errors import Faults
from heatshift.inputs.assembly import Layout, assemble_problem
from heatshift.inputs.circuits.checks import check_circuits
from heatshift.inputs.circuits.real_water import WiredPlant, source_tanks
from heatshift.inputs.circuits.source_stores import SourceStore
from heatshift.inputs.circuits.system import CircuitSystem, circuit_system
from heatshift.inputs.circuits.wiring import Wiring, wire
from heatshift.inputs.control import ControlOptions, control_options
from heatshift.inputs.demand.loads import electricity_demand
from heatshift.inputs.design_conditions import DesignConditions, design_conditions
from heatshift.inputs.forecasts import ForecastTables, forecast_tables
from heatshift.inputs.meters import SITE, Tariff, tariff, warn_of_repeated_terms
from heatshift.inputs.network import Load, network_load
from heatshift.inputs.part_names import naming_parts
from heatshift.inputs.period import time_grid
from heatshift.inputs.plausibility import warn_of_slips
from heatshift.inputs.prosumer import ResolvedProsumer, resolve_prosumer
from heatshift.inputs.reserves.flows import ReserveLayout, true_markets, with_reserves
from heatshift.inputs.reserves.products import Reserves, resolve_reserves
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.inputs.series_models import resolver_for
from heatshift.inputs.stores import ResolvedStore, resolve_store
from heatshift.inputs.units.service import ResolvedUnit, resolve_unit
from heatshift.inputs.unmet import UnmetPrice, dearest_price, unmet_price
from heatshift.inputs.weather import site_weather
from heatshift.inputs.yearly_limits import YearlyLimit, yearly_limits
from heatshift.plant.orders import Inlets, Plant, real_plant
from heatshift.plant.source_tanks import NO_SOURCE_TANKS, SourceTanks, with_own_tables
from heatshift.plant.stores import Tanks, assemble
from heatshift.scenario.circuits import MAIN
from heatshift.scenario.control import Control, foreign_options
from heatshift.scenario.market import MarketPrice
from heatshift.scenario.root import Scenario
from heatshift.series.grid import TimeGrid
from heatshift.series.weather import WeatherSeries

_WEATHER_COLUMNS = ("air_c", "global_w_m2", "wind_m_s")
_DEFAULT = {name: field.default for name, field in Control.model_fields.items()}


@dataclass(frozen=True)
class Inputs:
    """A scenario as plain data: all that operating and pricing one period needs."""

    control: ControlOptions
    time: TimeGrid
    load: Load  # of all circuits that heat
    electricity_demand: Array | None  # besides pumping
    power_demand: Array  # with pumping, at the site's meter
    units: dict[str, ResolvedUnit]
    stores: dict[str, ResolvedStore]
    tariffs: dict[str, Tariff]  # by meter
    layout: Layout
    problem: Problem
    tanks: Tanks
    inlets: Inlets
    source_tanks: SourceTanks
    contents: Array  # of the stores, before the first step
    unmet: UnmetPrice
    surplus: Array | None  # `control.surplus`, or the market model's surplus hours
    target_levels: dict[str, Array]  # MWh
    weather_columns: dict[str, Array]  # for the time series, by whole name
    forecast: ForecastTables | None  # None if it is perfect
    design: DesignConditions
    prosumer: ResolvedProsumer | None
    limits: list[YearlyLimit]
    system: CircuitSystem | None  # None if `main` is the only circuit
    wiring: Wiring
    reserves: Reserves | None
    reserve_layout: ReserveLayout | None
    files: list[Path] = field(compare=False)  # all that were read
    year: int | None = field(compare=False)  # the project year; None for the period as it is
    used_year: bool = field(compare=False)  # whether another year could give other inputs

    @property
    def plant(self) -> Plant:
        plant = real_plant(self.problem, self.tanks, self.inlets)
        return with_own_tables(plant, self.source_tanks) if self.has_source_tanks else plant

    @property
    def has_source_tanks(self) -> bool:
        return len(self.source_tanks.build) > 0

    @property
    def source_stores(self) -> dict[str, SourceStore]:
        """The tanks that heat pumps cool, built or not."""
        return self.system.source_stores if self.system else {}

    @property
    def tank_parts(self) -> dict[str, str]:
        """By the name of each store that only stands for a part of such a tank, that tank."""
        return self.system.tank_parts if self.system else {}

    def circuit_of(self, store: str) -> str:
        return self.system.stores.get(store, MAIN) if self.system else MAIN

    @property
    def real_tanks(self) -> list[str]:
        """The stores whose water the plant follows."""
        return [name for name, store in self.stores.items() if self.source_stores.get(name, store).tank]

    @property
    def unmet_cost(self) -> float:
        """What results count for a MWh of unmet heat."""
        return self.unmet.counted

    @property
    def price(self) -> Array | None:
        """Electricity before fees at the site's meter, or else at the first that there is."""
        return next((tariff.price for tariff in self.tariffs.values()), None)

    @property
    def exact(self) -> bool:
        """Whether the plant is just as plans see it."""
        return not self.real_tanks


def resolve(scenario: Scenario, year: int | None = None) -> Inputs:
    """The scenario in the project year `year`, or as its period has it. Raises all the faults that it finds at once."""
    with naming_parts(scenario.demand):
        return _resolve(scenario, year)


def _resolve(scenario: Scenario, year: int | None) -> Inputs:
    resolver, control = resolver_for(scenario, year), scenario.control
    time, system, main, load, weather, electricity, surplus, units, stores, targets = _parts(resolver, scenario)
    warn_of_slips(resolver)

    power_demand = sum((part for part in (electricity, load.pumping) if part is not None), np.zeros(time.steps))
    tariffs = _tariffs(resolver, scenario, units, any([power_demand.any(), *(s.is_battery for s in stores.values())]))
    own_meters = {name: vars(scenario.units[name])["grid"] for name in tariffs if name != SITE}
    warn_of_repeated_terms(scenario.grid, own_meters, SITE in tariffs)
    dearest = dearest_price(units, tariffs) + (system.link_prices if system else 0.0)
    reserves = resolve_reserves(resolver, units, stores, tariffs, power_demand) if scenario.reserves else None
    dearest += reserves.dearest if reserves else 0.0
    peaks_mw = [load.peak_mw, system.load(cooling=True).peak_mw if system else 0.0]
    unmet = unmet_price(control, dearest, units, tariffs, time.hours, min(filter(None, peaks_mw), default=0.0))
    problem, layout = assemble_problem(
        time, main.total, power_demand, units, tariffs, [*stores.values()], unmet, dearest
    )
    wiring = Wiring()
    if system:
        problem, layout, wiring = wire(problem, layout, system, list(stores))
    tanks, contents = assemble(problem.stores, [store.tank for store in stores.values()])
    if surplus is None and isinstance(scenario.grid.price_per_mwh, MarketPrice):
        from heatshift.inputs.market.price import surplus_hours

        surplus = surplus_hours(resolver, scenario.grid.price_per_mwh)
    prosumer = resolve_prosumer(resolver, load, units, stores, contents)
    forecast = forecast_tables(resolver, units, tariffs, problem)
    held = None
    if reserves:
        problem, held = with_reserves(problem, layout, list(stores), reserves, true_markets(reserves))
    sources = NO_SOURCE_TANKS
    if system:
        wired = WiredPlant(resolver, system, units, stores, problem, layout, wiring)
        sources, contents = source_tanks(wired, contents)
        design = system.add_designs(resolver, weather.air_c, power_demand, tariffs)
    else:
        design = design_conditions(resolver, load.total, weather.air_c, power_demand, units, tariffs)
    return Inputs(
        control=control_options(control),
        time=time,
        load=load,
        electricity_demand=electricity,
        power_demand=power_demand,
        units=units,
        stores=stores,
        tariffs=tariffs,
        layout=layout,
        problem=problem,
        tanks=tanks,
        inlets=_inlets(units, layout),
        source_tanks=sources,
        contents=contents,
        unmet=unmet,
        surplus=surplus,
        target_levels=targets,
        weather_columns={
            f"weather.{name}": values for name in _WEATHER_COLUMNS if (values := getattr(weather, name)) is not None
        },
        forecast=forecast,
        design=design,
        prosumer=prosumer,
        limits=yearly_limits(resolver, units, tariffs),
        system=system,
        wiring=wiring,
        reserves=reserves,
        reserve_layout=held,
        files=resolver.files,
        year=year,
        used_year=resolver.used_year,
    )


class _ResolvedParts(NamedTuple):
    time: TimeGrid
    system: CircuitSystem | None
    main: Load  # of the circuit `main`
    load: Load
    weather: WeatherSeries
    electricity: Array | None
    surplus: Array | None
    units: dict[str, ResolvedUnit]
    stores: dict[str, ResolvedStore]
    targets: dict[str, Array]


def _parts(resolver: Resolver, scenario: Scenario) -> _ResolvedParts:
    """Each part by itself, so that the faults of all can be raised together."""
    faults = Faults()
    _check_options(scenario.control, faults)
    if not scenario.units:
        faults.add("There is no unit.", "Add one, such as boiler: {type: electric_boiler, capacity_mw: 1}.", "units")
    with faults.at("circuits"):
        check_circuits(scenario)
    if scenario.has_circuits:
        faults.raise_any()
    time, system = None, None
    with faults.at("period"):
        time = time_grid(resolver)
    if time is None:
        faults.raise_any()
    assert time is not None

    load, electricity, surplus, control = None, None, None, scenario.control
    with faults.at("demand"):
        load = main = network_load(resolver)
        if scenario.has_circuits:
            system, load = circuit_system(resolver, main)
    if scenario.has_circuits:
        faults.raise_any()
    with faults.at("weather"):
        weather = site_weather(resolver)
    with faults.at("demand.electricity_mw"):
        electricity = electricity_demand(resolver)
    with faults.at("control.surplus"):
        surplus = None if control.surplus is None else series(resolver, control.surplus, "control.surplus", "")
    units = _units(resolver, scenario, system, faults)
    stores, targets = _stores(resolver, scenario, system, load, units, faults) if load else ({}, {})
    faults.raise_any()
    assert load is not None
    if system:
        stores |= system.add_source_stores(resolver, stores)
    return _ResolvedParts(time, system, main, load, weather, electricity, surplus, units, stores, targets)


def _check_options(control: Control, faults: Faults) -> None:
    for key in sorted(foreign_options(control.strategy)):
        if getattr(control, key) != _DEFAULT[key]:
            cause = f"control.{key} has no effect under the strategy {control.strategy}."
            faults.add(cause, "Remove it, or choose a strategy that takes it.", f"control.{key}")
        elif key in control.model_fields_set and _DEFAULT[key] is not None:
            wording = "{key} has no effect under the strategy {strategy}. Only its default is accepted there."
            warn("option_unused", wording, key=f"control.{key}", severity=NOTE, strategy=control.strategy)


def _units(
    resolver: Resolver, scenario: Scenario, system: CircuitSystem | None, faults: Faults
) -> dict[str, ResolvedUnit]:
    units = {}
    for name, unit in scenario.units.items():
        with faults.at(f"units.{name}"):
            units[name] = system.add_unit(resolver, name) if system else resolve_unit(resolver, name, unit)
    return units


def _stores(
    resolver: Resolver, scenario: Scenario, system: CircuitSystem | None, load: Load, units: dict[str, ResolvedUnit],
    faults: Faults,
) -> tuple[dict[str, ResolvedStore], dict[str, Array]]:  # fmt: skip
    """The stores, and the target levels of those that have one."""
    stores, targets, strategy = {}, {}, scenario.control.strategy
    for name, store in scenario.stores.items():
        with faults.at(key := f"stores.{name}"):
            stores[name] = resolved = (
                system.add_store(resolver, name, store, units)
                if system
                else resolve_store(resolver, name, store, load, units.values())
            )
            if store.target_level is not None:
                share = series(resolver, store.target_level, f"{key}.target_level", "share", 0, 1)
                targets[name] = share * resolved.capacity
                if strategy != "rolling":
                    cause = f"A target level has no effect under the strategy {strategy}."
                    faults.add(cause, "Remove it, or use the strategy rolling.", f"{key}.target_level")
    return stores, targets


def _tariffs(resolver: Resolver, scenario: Scenario, units: dict[str, ResolvedUnit], used: bool) -> dict[str, Tariff]:
    """The site's meter comes first. It is there if anything is behind it, or if it is the only one and has a price."""
    own = {unit.meter: unit.tariff for unit in units.values() if unit.meter and unit.tariff}
    if used or SITE in own or (not own and scenario.grid.price_per_mwh is not None):
        return {SITE: tariff(resolver, None, "")} | own
    return own


def _inlets(units: dict[str, ResolvedUnit], layout: Layout) -> Inlets:
    known = {
        layout.power_terms[flow]: power * segment.power
        for name, unit in units.items()
        for flow, segment in zip(layout.units[name], unit.segments, strict=True)
        if (power := unit.performance.power_by_inlet) is not None
    }
    table = np.stack(list(known.values()), axis=1) if known else np.zeros((0, 0, 3))
    return Inlets(np.array(list(known), dtype=np.int64), np.ascontiguousarray(table))
