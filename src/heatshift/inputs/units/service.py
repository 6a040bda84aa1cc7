"""A unit in service: its performance with availability, outages, sold hours, support and on/off rules."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import NOTE, warn
from heatshift.dispatch.problem import UNIT
from heatshift.errors import Faults, InputError
from heatshift.inputs.meters import SITE, Tariff, tariff
from heatshift.inputs.peaks import Billing, billings
from heatshift.inputs.period import in_years, time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series, series_with_blanks
from heatshift.inputs.units.performance import Performance, Segment
from heatshift.inputs.units.simple import fuel_of
from heatshift.inputs.units.support import SupportTerms, support_terms
from heatshift.inputs.units.types import performance
from heatshift.scenario.fuels import Fuelled
from heatshift.scenario.units import Switchable, Unit
from heatshift.series.grid import TimeGrid

SOLD_KEYS = ("fixed_mw", "fixed_electricity_mw")
_ROUNDING_MW = 1e-6  # of the volumes in bids.csv


@dataclass(frozen=True)
class Rules:
    """On/off rules, with times in steps."""

    min_load: float
    start_cost: float
    min_up: int
    min_down: int
    ramp: float = np.inf  # MW in a step


@dataclass(frozen=True)
class ResolvedUnit:
    type: str
    count: int  # of modules
    performance: Performance
    in_service: Array  # [step] the share of its capacity that it can give
    available: Array  # the same, but 0 where the price is above its cap and nothing is sold
    fixed: Array | None  # [step] MW of all modules that are sold, NaN where it is free
    fixed_key: str
    variable_cost: Array
    support: SupportTerms | None
    rules: Rules | None
    meter: str | None
    tariff: Tariff | None
    peaks: list[Billing]
    max_price: float | None  # of electricity, above which it gives only what is sold
    target_heat_share: float | None
    has_variable_cost: bool
    missing_co2_key: str | None  # where its fuel's CO2 would be stated, if it is not
    fuel_kwh_per_kg: float | None
    renewable_share: float

    @property
    def rating_mw(self) -> float:
        """Of all modules."""
        return float(self.performance.rating_mw * self.count)

    @property
    def modules(self) -> int:
        """Modules that need not be told apart are one."""
        return self.count if self.rules else 1

    @property
    def segments(self) -> tuple[Segment, ...]:
        """One for each of its flows, module by module."""
        return self.performance.segments * self.modules

    @cached_property
    def cost(self) -> Array:
        """Per MWh of output, without electricity."""
        parts = (
            self.performance.fuel_cost,
            self.performance.heat_cost,
            -self.support.per_mwh if self.support else None,
        )
        return sum((part for part in parts if part is not None), self.variable_cost)

    @cached_property
    def dearest(self) -> float:
        """A bound on what a MWh of its output costs or earns, with electricity."""
        power = self.performance.power
        electricity = self.tariff.dearest * np.abs(power).max() if self.tariff and power is not None else 0.0
        return float(np.abs(self.cost).max() + electricity)


@memoised
def resolve_unit(resolver: Resolver, name: str, unit: Unit) -> ResolvedUnit:
    key, faults, fixed, stated = f"units.{name}", Faults(), None, vars(unit)
    with faults.at(key):
        able = performance(unit, resolver, key)
    with faults.at(key):
        in_service = _availability(resolver, unit.availability, unit.outages, unit.from_year, unit.until_year, key)
    with faults.at(key):
        variable_cost = series(resolver, unit.variable_cost_per_mwh, f"{key}.variable_cost_per_mwh", "per_mwh")
    with faults.at(key):
        peaks = billings(resolver, stated.get("peak_charge"), key, 60)
    sold_as = [name for name in SOLD_KEYS if stated.get(name) is not None]
    for term in sold_as:
        with faults.at(key):
            fixed = series_with_blanks(resolver, stated[term], f"{key}.{term}", "MW", 0)
    own = stated.get("grid")
    with faults.at(key):
        billed = tariff(resolver, own, f"{key}.grid" if own else "") if "grid" in stated else None
    faults.raise_any()

    if fixed is not None and "fixed_electricity_mw" in sold_as:
        fixed = _output_for(fixed, unit, able, able.capacity * in_service * unit.count, key)
    price = billed.price if billed else None
    max_price = stated.get("max_price_per_mwh")
    sold = False if fixed is None else fixed > 0
    available = in_service if max_price is None else in_service * ((price <= max_price) | sold)
    rules = _rules(unit, able, key, time_grid(resolver)) if isinstance(unit, Switchable) and unit.count else None
    if rules and peaks and unit.count > 1:
        remedy = "Give the supply as one unit, or remove its on/off rules."
        raise InputError("A peak charge cannot span modules that switch one by one.", remedy, key=f"{key}.count")
    support = support_terms(resolver, unit, key, able, price)
    fuel, fuel_keys = fuel_of(unit, resolver, key) if isinstance(unit, Fuelled) else (None, {})
    return ResolvedUnit(
        type=stated["type"],
        count=unit.count,
        performance=able,
        in_service=in_service,
        available=available,
        fixed=fixed,
        fixed_key=f"{key}.{sold_as[0]}" if sold_as else "",
        variable_cost=variable_cost,
        support=support,
        rules=rules,
        meter=None if billed is None else name if own else SITE,
        tariff=billed,
        peaks=peaks,
        max_price=max_price,
        target_heat_share=stated.get("target_heat_share"),
        has_variable_cost=bool(unit.variable_cost_per_mwh),
        missing_co2_key=fuel_keys["co2_kg_mwh"] if fuel and fuel.co2_kg_mwh is None else None,
        fuel_kwh_per_kg=fuel.kwh_per_kg if fuel else None,
        renewable_share=_renewable_share(unit, able, key),
    )


def _output_for(electricity: Array, unit: Unit, able: Performance, most: Array, key: str) -> Array:
    key = f"{key}.fixed_electricity_mw"
    if vars(unit)["fixed_mw"] is not None:
        raise InputError("The sold hours are given twice.", "Keep this or fixed_mw.", key=key)
    if able.power is None or not np.any(able.power):
        raise InputError("This unit neither draws nor makes electricity.", "Use fixed_mw.", key=key)
    output = electricity / np.abs(able.power)
    return np.where((output > most) & (electricity <= most * np.abs(able.power) + _ROUNDING_MW), most, output)


def _renewable_share(unit: Unit, able: Performance, key: str) -> float:
    if unit.renewable_share is None:
        return float(vars(unit)["type"] in ("heat_pump", "solar_thermal"))
    if able.kind != UNIT:
        raise InputError("This unit makes no heat, so none is renewable.", "Remove it.", key=f"{key}.renewable_share")
    return unit.renewable_share


@memoised
def _availability(
    resolver: Resolver, spec: Any, outages: tuple[Any, ...], from_year: int | None, until_year: int | None, key: str
) -> Array:
    """An outage stops the unit in every step that it touches."""
    grid = time_grid(resolver)
    available = series(resolver, spec, f"{key}.availability", "share", 0, 1).copy()
    for start, end in outages:
        first, last = (min(max(grid.position(pd.Timestamp(time)), 0), grid.steps) for time in (start, end))
        if first == last:
            warn(
                "outage_outside_period",
                "{key}: the one from {start} lies outside the period and has no effect.",
                key=f"{key}.outages",
                severity=NOTE,
                start=f"{start:%Y-%m-%d %H:%M}",
            )
        available[math.floor(first) : math.ceil(last)] = 0
    if from_year or until_year:
        available *= in_years(resolver, from_year, until_year)
    return available


def _rules(unit: Switchable, able: Performance, key: str, grid: TimeGrid) -> Rules | None:
    ramp = (vars(unit).get("ramp_per_hour") or np.inf) * grid.hours
    ramp = ramp * able.rating_mw if able.rating_mw else np.inf
    switched = unit.min_load or unit.start_cost or unit.min_up_hours or unit.min_down_hours
    if not switched and ramp == np.inf and len(able.segments) == 1:
        return None
    if switched and not unit.min_load:
        warn(
            "no_min_load",
            "{key} has on/off rules but no min_load, so it may stay on while it gives nothing. Set min_load.",
            key=key,
        )
    up, down = (max(math.ceil(hours / grid.hours - 1e-9), 1) for hours in (unit.min_up_hours, unit.min_down_hours))
    return Rules(unit.min_load, unit.start_cost, up, down, ramp)
