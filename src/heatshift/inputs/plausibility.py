"""Warn of slips that show only when the parts of a scenario are seen together."""

from dataclasses import replace

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import SERIOUS, Caveat, make_caveat, pass_on
from heatshift.inputs.demand.loads import heat_demand
from heatshift.inputs.files import led_by_key
from heatshift.inputs.period import time_grid, warn_of_longer_series
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.weather import site_weather
from heatshift.scenario.units import HeatUnit
from heatshift.series.plausibility import LEAST_HOURS, price_per_kwh

_LARGEST_NETWORK_MW = 10_000


def warn_of_slips(resolver: Resolver) -> None:
    """For a scenario whose demand, weather and units have been resolved without a fault."""
    warn_of_longer_series(resolver)
    grid, units = time_grid(resolver), resolver.get("units")
    if grid.steps * grid.hours < LEAST_HOURS:
        return
    sizes = [unit.capacity_mw * unit.count for unit in units.values() if isinstance(unit, HeatUnit)]
    if doubt := _kw_for_mw(_peak_demand(resolver), sizes):
        pass_on([replace(doubt, key="demand.heat_mw")])
    prices = {
        f"units.{name}.fuel_price_per_mwh": getattr(unit, "fuel_price_per_mwh", None) for name, unit in units.items()
    }
    prices |= {f"fuels.{name}.price_per_mwh": fuel.price_per_mwh for name, fuel in resolver.get("fuels").items()}
    for key, price in (prices | {"grid.price_per_mwh": resolver.get("grid.price_per_mwh")}).items():
        if isinstance(price, float) and price < 10 and (doubt := price_per_kwh(price, resolver.get("currency"))):
            pass_on([led_by_key(doubt, key)])


@memoised
def _peak_demand(resolver: Resolver) -> float:
    """Also compares the demand with the weather, which a sweep then need not do again."""
    load, air_c = heat_demand(resolver), site_weather(resolver).air_c
    if air_c is not None and (doubt := _rises_with_air(load, air_c, time_grid(resolver).hours)):
        pass_on([replace(doubt, key="demand.heat_mw")])
    return float(load.max())


def _kw_for_mw(peak_mw: float, capacities_mw: list[float]) -> Caveat | None:
    """A demand and a plant that are far out of proportion."""
    total = sum(capacities_mw)
    if peak_mw > 30 * total > 0:
        return make_caveat(
            "demand_far_above_plant",
            "The heat demand peaks at {peak_mw:,.6g} MW, {ratio:,.0f} times the units' {total_mw:,.6g} MW. If the "
            "demand is in kW, give it unit: kW.",
            severity=SERIOUS,
            peak_mw=peak_mw,
            ratio=peak_mw / total,
            total_mw=total,
        )
    if 0 < 100 * peak_mw < min(filter(None, capacities_mw), default=0):
        return make_caveat(
            "plant_far_above_demand",
            "Every unit is over 100 times larger than the peak demand of {peak_mw:.3g} MW. If the capacities are in "
            "kW, write them as in capacity_mw: 400 kW.",
            peak_mw=peak_mw,
        )
    if peak_mw > _LARGEST_NETWORK_MW:
        return make_caveat(
            "demand_may_be_in_kw",
            "The heat demand peaks at {peak_mw:,.0f} MW, like few networks. If it is in kW, give it unit: kW.",
            peak_mw=peak_mw,
        )
    return None


def _rises_with_air(load_mw: Array, air_c: Array, hours: float) -> Caveat | None:
    """A heat load that is higher on warmer days. Daily means leave out the rhythm of day and night."""
    per_day = round(24 / hours)
    days = len(load_mw) // per_day
    if days < 14:
        return None
    load, air = (values[: days * per_day].reshape(days, per_day).mean(axis=1) for values in (load_mw, air_c))
    if np.ptp(load) <= 1e-9 * load.max() or np.ptp(air) < 3 or (correlation := np.corrcoef(load, air)[0, 1]) < 0.5:
        return None
    return make_caveat(
        "demand_rises_with_air",
        "The heat demand rises with the air temperature (daily correlation {correlation:.2f}). Check the column of "
        "each, and that they are of the same dates.",
        correlation=float(correlation),
    )
