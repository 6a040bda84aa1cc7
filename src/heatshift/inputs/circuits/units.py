"""Units at the temperatures of their circuits and sources.

A unit on several circuits feeds a header of its own, from which an outlet leads to each. Its own flow is the part of
its best capacity that is in use. Each outlet turns that into what the unit makes and draws at one circuit.
A solar field has one more for each tank with cold water on its circuits, since it yields more from that.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, collect_warnings, warn
from heatshift.errors import InputError
from heatshift.inputs.circuits.source_stores import cooled_between
from heatshift.inputs.circuits.views import as_series, seen_from, supply_of
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.units.performance import Performance
from heatshift.inputs.units.service import ResolvedUnit, resolve_unit
from heatshift.inputs.units.types import performance
from heatshift.physics.cop import glide_mean_c
from heatshift.physics.water import KELVIN
from heatshift.scenario.circuits import MAIN, circuits_of
from heatshift.scenario.heat_pump import CopModel, HeatPump, Lorenz
from heatshift.scenario.renewables import SolarThermal
from heatshift.scenario.units import Unit

# These count the unit's own flow, which is its output only where that is the same on each circuit.
_ON_OWN_FLOW = ("fixed_mw", "fixed_electricity_mw", "support", "peak_charge", "max_source_mw")


@dataclass(frozen=True)
class Outlet:
    """For each MW of the unit's own flow that goes to one circuit."""

    circuit: str
    output: Array | float
    more_power: Array | float  # electricity besides that of the own flow
    more_cost: Array | float
    share: Array | None  # where it only preheats


@dataclass(frozen=True)
class Placement:
    """Where a unit works, and how at each circuit."""

    at: dict[str, ResolvedUnit]  # by circuit; none for a unit that has only to do with electricity
    source: str | None  # a circuit or a tank
    outlets: dict[str, Outlet]  # by circuit, or by the tank whose cold water it heats; none if it has one way to work


@contextmanager
def seen_by_units(
    resolver: Resolver, circuit: str, names: Sequence[str], warmth_k: float | None = None
) -> Iterator[Resolver]:
    """A resolver for the circuit, in which these units have their sources' temperatures as `source_c`.

    A tank's water is `warmth_k` above `min_source_c`, or else at the return temperature.
    """
    units, sourced = resolver.get("units"), {}
    for name in names:
        if (source := vars(units[name]).get("source")) in resolver.get("stores"):
            sourced[name] = _on_tank(units[name], *cooled_between(resolver, name), warmth_k)
        elif source is not None and _needs_c(units[name]):
            source_c = as_series(resolver, supply_of(resolver, source, f"units.{name}.source"))
            sourced[name] = units[name].model_copy(update={"source_c": source_c})
    with seen_from(resolver, circuit, **({"units": units | sourced} if sourced else {})) as view:
        yield view


def _on_tank(pump: HeatPump, return_c: float, cold_c: float, warmth_k: float | None) -> HeatPump:
    """Every model sees the mean temperature of the water as it is cooled to `cold_c`.

    The Lorenz model keeps the glide from the return, at which it may be rated, and has it moved to that mean.
    """
    glide_k = return_c - cold_c
    mean_c = float(glide_mean_c(np.array(cold_c + (glide_k if warmth_k is None else warmth_k)), np.array(cold_c)))
    if not isinstance(pump.cop, Lorenz):
        return pump.model_copy(update={"source_c": mean_c, "min_source_c": None})
    if pump.cop.source_cooling_k not in (Lorenz().source_cooling_k, glide_k):
        cause = "A heat pump cools a tank's water from the return to min_source_c, whatever source_cooling_k says."
        raise InputError(cause, "Leave source_cooling_k out.")
    source_c = float(glide_k / -np.expm1(-glide_k / (mean_c + KELVIN)) - KELVIN)
    cop = pump.cop.model_copy(update={"source_cooling_k": glide_k})
    return pump.model_copy(update={"source_c": source_c, "cop": cop})


def _needs_c(pump: HeatPump) -> bool:
    return isinstance(pump.cop, CopModel) or pump.min_source_c is not None


def _on_circuits(resolver: Resolver, name: str, warmth_k: float | None = None) -> dict[str, ResolvedUnit]:
    at = {}
    for circuit in circuits_of(resolver.get("units")[name]) or (MAIN,):
        with seen_by_units(resolver, circuit, [name], warmth_k) as view:
            at[circuit] = resolve_unit(view, name, view.get("units")[name])
    return at


def placed_unit(resolver: Resolver, name: str) -> tuple[ResolvedUnit, Placement]:
    spec, at = resolver.get("units")[name], _on_circuits(resolver, name)
    first, source = next(iter(at.values())), vars(spec).get("source")
    if source is not None:
        _check_takes_heat(name, source, at)
    cold = {}
    for tank, (circuit, field) in _on_cold_water(resolver, name).items():
        with seen_from(resolver, circuit) as view:
            cold[tank] = circuit, resolve_unit(view, name, field)
    if len(at) == 1 and not cold:
        if source is not None:  # what it takes from its source has to go with its electricity
            first = replace(first, performance=replace(first.performance, power_by_inlet=None))
        return first, Placement(at if circuits_of(spec) else {}, source, {})
    ways = {circuit: (circuit, own) for circuit, own in at.items()} | cold
    unit = replace(first, performance=_of_header([own.performance for _, own in ways.values()]))
    outlets = {way: outlet_of(circuit, unit, own) for way, (circuit, own) in ways.items()}
    _check_same_output(name, spec, list(at.values()), outlets)
    return unit, Placement(at, source, outlets)


def performance_on_circuits(resolver: Resolver, name: str) -> Performance:
    """That of the unit's own flow."""
    found = []
    for circuit in circuits_of(resolver.get("units")[name]) or (MAIN,):
        with seen_by_units(resolver, circuit, [name]) as view:
            found.append(performance(view.get("units")[name], view, f"units.{name}"))
    for circuit, field in _on_cold_water(resolver, name).values():
        with seen_from(resolver, circuit) as view:
            found.append(performance(field, view, f"units.{name}"))
    return found[0] if len(found) == 1 else _of_header(found)


def _on_cold_water(resolver: Resolver, name: str) -> dict[str, tuple[str, SolarThermal]]:
    """By tank that a heat pump cools: its circuit, and the solar field as it works with that tank's cold water."""
    units, stores, found = resolver.get("units"), resolver.get("stores"), {}
    if not isinstance(field := units[name], SolarThermal):
        return {}
    for pump, tank in ((pump, vars(own).get("source")) for pump, own in units.items()):
        if tank in stores and (circuit := circuits_of(stores[tank])[0]) in circuits_of(field):
            return_c, cold_c = cooled_between(resolver, pump)
            found[tank] = circuit, _with_colder_inlet(field, return_c - cold_c)
    if found and (keys := _on_own_flow(field)):
        wording = "With {key}, the field is taken to heat the return alone, and gains nothing from a tank's cold water."
        warn("field_without_cold_water", wording, key=f"units.{name}.{keys[0]}", severity=NOTE)
        return {}
    return found


def _with_colder_inlet(field: SolarThermal, by_k: float) -> SolarThermal:
    """Its fluid's mean temperature falls by half as much."""
    return field.model_copy(update={"exchanger_k": field.exchanger_k - by_k / 2})


def at_tank_inlets(resolver: Resolver, name: str, circuit: str, colder_k: Sequence[float]) -> list[ResolvedUnit]:
    """A solar field with water that is so much colder than the circuit's return."""
    field = resolver.get("units")[name]
    with collect_warnings(), seen_from(resolver, circuit) as view:
        return [resolve_unit(view, name, _with_colder_inlet(field, by_k)) for by_k in colder_k]


def at_source_temperatures(resolver: Resolver, name: str, warmth_k: Sequence[float]) -> list[dict[str, ResolvedUnit]]:
    """A heat pump on each of its circuits, with a tank's water that is so much warmer than its `min_source_c`."""
    with collect_warnings():
        return [_on_circuits(resolver, name, each) for each in warmth_k]


def _on_own_flow(spec: Unit) -> list[str]:
    return [key for key in _ON_OWN_FLOW if vars(spec).get(key) not in (None, ())]


def _of_header(each: Sequence[Performance]) -> Performance:
    capacity = reduce(np.maximum, (able.capacity for able in each))
    rating_mw = max(able.electric_rating_mw for able in each)
    return replace(each[0], capacity=capacity, electric_rating_mw=rating_mw, share=None, power_by_inlet=None)


def outlet_of(circuit: str, unit: ResolvedUnit, own: ResolvedUnit) -> Outlet:
    whole, able = unit.performance, own.performance
    output: Array | float = 1.0
    if np.any(able.capacity != whole.capacity):
        output = np.where(whole.capacity > 0, able.capacity / np.maximum(whole.capacity, 1e-300), 1.0)
    more_power = 0.0 if able.power is None or whole.power is None else output * able.power - whole.power
    return Outlet(circuit, output, more_power, output * own.cost - unit.cost, able.share)


def _check_takes_heat(name: str, source: str, at: dict[str, ResolvedUnit]) -> None:
    if (cop := min(float(np.min(own.performance.columns["cop"])) for own in at.values())) < 1:
        cause = f"The COP of {name} is as low as {cop:.2f}, so it would heat its source {source}."
        raise InputError(cause, "Give a COP of at least 1.", key=f"units.{name}.cop")


def _check_same_output(name: str, spec: Unit, at: list[ResolvedUnit], outlets: dict[str, Outlet]) -> None:
    first = at[0].performance
    if any(np.any(own.performance.fuel != first.fuel) or np.any(own.cost != at[0].cost) for own in at):
        cause = f"The fuel or the cost of {name}'s heat differs between its circuits."
        raise InputError(cause, "Put it on the hottest, and add links to the others.", key=f"units.{name}.circuit")
    if any(np.any(outlet.output != 1) or np.any(outlet.more_power) for outlet in outlets.values()):
        for key in _on_own_flow(spec):
            cause = f"{key} cannot be kept for a unit whose output or COP differs between its circuits."
            raise InputError(cause, "Remove it, or put the unit on one circuit.", key=f"units.{name}.{key}")
