"""A scenario's demand by itself, part by part, for a scenario that may have no plant."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, collect_warnings, warn
from heatshift.errors import Faults, InputError
from heatshift.inputs.demand.buildings import yearly_heat
from heatshift.inputs.demand.design_peak import DesignLoad, design_load
from heatshift.inputs.demand.fitted import learn
from heatshift.inputs.demand.loads import (
    KEY,
    connected,
    connection_years,
    electricity_demand,
    part_loads,
    part_losses,
    parts_of,
    phases_by_part,
)
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series_models import resolver_for
from heatshift.inputs.weather import air_temperature
from heatshift.scenario.demand import BuildingSchedule, Fitted
from heatshift.scenario.root import Scenario
from heatshift.scenario.weather import Weather
from heatshift.series.grid import TimeGrid


class DemandOfYear(NamedTuple):
    load_mw: Array
    design: DesignLoad | None


class DemandInputs(NamedTuple):
    grid: TimeGrid
    names: list[str]  # of the heat demand's parts
    loads_mw: list[Array]  # delivered
    loss_mw: Array  # of the parts' own pipes, risers and heat interface units
    design: DesignLoad | None  # at `security.design_air_c`
    years: dict[int, DemandOfYear]  # each in which a connection begins or ends
    buildings: list[dict[str, Any]]  # the rows of all schedules
    electricity_mw: Array | None
    air_c: Array | None
    fits: dict[str, dict[str, Any]]  # how well each fitted part meets its measurements, by key
    files: list[Path]


def resolve_demand(scenario: Scenario) -> DemandInputs:
    resolver, faults = _with_a_load(scenario), Faults()
    grid, specs = time_grid(resolver), parts_of(resolver.get(KEY), KEY)
    with faults.at(KEY):
        loads = part_loads(resolver, resolver.get(KEY), KEY)
    with faults.at("demand.electricity_mw"):
        electricity = electricity_demand(resolver)
    faults.raise_any()
    _warn_of_other_circuits(scenario)
    air_c = _air_if_known(resolver)
    fits = {key: _fit_figures(resolver, spec, key) for key, spec in specs.items() if isinstance(spec, Fitted)}
    names = [getattr(spec, "name", None) or f"part {number}" for number, spec in enumerate(specs.values(), 1)]
    losses, design = part_losses(resolver, resolver.get(KEY), KEY), _design(resolver)
    if design:
        _warn_of_low_design(design, float(np.sum(loads, axis=0).max()))
    return DemandInputs(
        grid=grid,
        names=names,
        loads_mw=[load - loss for load, loss in zip(loads, losses, strict=True)],
        loss_mw=np.sum(losses, axis=0),
        design=design,
        years={year: _of_year(scenario, year) for year in sorted(connection_years(resolver, resolver.get(KEY), KEY))},
        buildings=[row for key, spec in specs.items() for row in _building_figures(resolver, spec, key)],
        electricity_mw=electricity,
        air_c=air_c,
        fits=fits,
        files=resolver.files,
    )


def _with_a_load(scenario: Scenario) -> Resolver:
    """For the period as it is. If nothing is connected then, for the year in which the last connection begins."""
    resolver = resolver_for(scenario)
    time_grid(resolver)  # a fault in the period belongs to no part
    phases = _all_phases(resolver)
    if any(np.any(connected(resolver, phase)) for phase in phases):
        return resolver
    if not (year := max((phase.from_year or 0 for phase in phases), default=0)):
        return resolver
    wording = (
        "Nothing in {key} is connected in the period. The results show the load of {year}, when the last connection "
        "begins, under the period's weather."
    )
    warn("demand_of_a_later_year", wording, key=KEY, severity=NOTE, year=year)
    return resolver_for(scenario, year)


def _all_phases(resolver: Resolver) -> list[Any]:
    parts = phases_by_part(resolver, resolver.get(KEY), KEY, Faults())
    return [phase for phases in parts.values() for phase in phases]


def _design(resolver: Resolver) -> DesignLoad | None:
    air_c = resolver.get("security.design_air_c")
    return None if air_c is None else design_load(resolver, air_c)


def _warn_of_other_circuits(scenario: Scenario) -> None:
    demands = {name: circuit.demand for name, circuit in scenario.circuits.items()}
    if loaded := [name for name, own in demands.items() if own.heat_mw is not None or own.cooling_mw is not None]:
        wording = "These results are for the circuit main. They leave out the demand of {names}, which a run shows."
        warn("other_circuits_left_out", wording, key="circuits", names=", ".join(loaded))


def _warn_of_low_design(design: DesignLoad, own_peak_mw: float) -> None:
    if design.peak_mw < own_peak_mw * (1 - 1e-3):
        warn(
            "design_air_too_mild",
            "The design peak of {design_mw:,.4g} MW is below the period's own peak of {peak_mw:,.4g} MW. Check {key} "
            "and its sign.",
            key="security.design_air_c",
            design_mw=design.peak_mw,
            peak_mw=own_peak_mw,
        )


def _of_year(scenario: Scenario, year: int) -> DemandOfYear:
    resolver = resolver_for(scenario, year)
    with collect_warnings():  # the period has given them
        loads, losses = (np.sum(each(resolver, resolver.get(KEY), KEY), axis=0) for each in (part_loads, part_losses))
        return DemandOfYear(loads - losses, _design(resolver))


def _building_figures(resolver: Resolver, spec: Any, key: str) -> list[dict[str, Any]]:
    if not isinstance(spec, BuildingSchedule):
        return []
    with collect_warnings():
        rows = yearly_heat(resolver, spec, key)
    shown = ("name", "use", "floor_area_m2", "dwellings", "from_year", "until_year")
    return [
        {name: getattr(row.building, name) for name in shown}
        | {"annual_mwh": row.annual_mwh * spec.multiplier, "source": row.source}
        for row in rows
    ]


def _air_if_known(resolver: Resolver) -> Array | None:
    """For the report alone, so a demand that does not need the weather is not held up by it."""
    if resolver.get("weather") == Weather():
        return None
    try:
        return air_temperature(resolver, "weather")
    except InputError as error:
        wording = "The results have no air temperature. {cause}"
        warn("no_air_temperature", wording, key="weather", severity=NOTE, cause=error.faults[0].cause)
        return None


def _fit_figures(resolver: Resolver, spec: Fitted, key: str) -> dict[str, Any]:
    _, errors, left_out, hours = learn(resolver, spec, key)
    return {
        "measured_hours": hours,
        "left_out": left_out,
        "cv_rmse": errors.cv_rmse,
        "total_error": errors.total,
        "peak_error": errors.peak,
    }
