"""Operating support: its rate in each step, for the dispatch, and its yearly caps."""

from dataclasses import dataclass

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.caveats import SERIOUS, warn
from heatshift.dispatch.problem import GENERATOR, RENEWABLE
from heatshift.errors import InputError
from heatshift.finance.support import BEW_PER_ELECTRICITY, BEW_PER_HEAT, Caps
from heatshift.inputs.period import first_year, time_grid, years_of_steps
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.inputs.units.performance import Performance
from heatshift.scenario.economics import BewRate, Support
from heatshift.scenario.heat_pump import HeatPump
from heatshift.scenario.units import Unit


@dataclass(frozen=True)
class SupportTerms:
    """`per_mwh` is per MWh of the unit's output, and `rate` per MWh of what the support is `of`."""

    key: str
    caps: Caps  # for a whole year
    of: str
    rate: Array
    per_mwh: Array
    offered: Bools  # [step] whether it is paid, were the price of electricity above 0
    electricity_cost: str | None  # the readings of the caps, where they are stated
    hours_counted: str | None
    bew: bool  # `rate` then follows each step's COP, which adds up to the rate of the seasonal one
    only_positive_prices: bool


def support_terms(
    resolver: Resolver, unit: Unit, key: str, performance: Performance, price: Array | None
) -> SupportTerms | None:
    """The support of the unit at the dotted `key`. `price` is that of electricity at its meter, before fees."""
    if (spec := unit.support) is None:
        return None
    key, makes_heat = f"{key}.support", performance.kind not in (RENEWABLE, GENERATOR)
    bew = isinstance(spec.per_mwh, BewRate)
    of = spec.of or ("source_heat" if bew else "heat" if makes_heat else "electricity")
    _check(spec, key, of, unit, performance, price)
    power = 0.0 if performance.power is None else performance.power
    rate = _bew_rate(resolver, power, key) if bew else series(resolver, spec.per_mwh, f"{key}.per_mwh", "per_mwh", 0)
    if spec.years is not None:
        rate = rate * (years_of_steps(resolver) < (unit.from_year or first_year(resolver)) + spec.years)
    offered = rate > 0
    if spec.only_positive_prices and price is not None:
        rate = rate * (price > 0)
    basis = {"heat": 1.0, "source_heat": np.maximum(1 - power, 0), "electricity": np.abs(power)}[of]
    caps = Caps(spec.min_scop, spec.max_share_of_electricity_cost, spec.full_load_hours_per_year, spec.full_load_hours)
    readings = spec.electricity_cost, spec.hours_counted
    return SupportTerms(key, caps, of, rate, rate * basis, offered, *readings, bew, spec.only_positive_prices)


def _bew_rate(resolver: Resolver, power: Array | float, key: str) -> Array:
    if (currency := resolver.get("currency")).upper() not in ("EUR", "€"):
        wording = "{key}: the BEW rate is in euros, and is counted as {currency} with no conversion."
        warn("bew_in_other_currency", wording, key=key, severity=SERIOUS, currency=currency)
    source = np.full(time_grid(resolver).steps, 1.0) - power
    return (BEW_PER_HEAT + BEW_PER_ELECTRICITY * power) / np.maximum(source, 1e-9)


def _check(spec: Support, key: str, of: str, unit: Unit, performance: Performance, price: Array | None) -> None:
    draws = performance.power is not None and np.max(performance.power) > 0
    pump, makes_heat = isinstance(unit, HeatPump), performance.kind not in (RENEWABLE, GENERATOR)
    bew = isinstance(spec.per_mwh, BewRate)
    refusals = (
        ("per_mwh", bew and not pump, "is no heat pump"),
        ("of", bew and of != "source_heat", "gets the BEW rate, which is on its source heat"),
        ("of", of == "heat" and not makes_heat, "makes no heat"),
        ("of", of == "source_heat" and not pump, "is no heat pump"),
        ("of", of == "electricity" and performance.power is None, "neither makes nor takes electricity"),
        ("min_scop", spec.min_scop is not None and not pump, "is no heat pump"),
        ("max_share_of_electricity_cost", spec.max_share_of_electricity_cost is not None and not draws, "buys none"),
        ("only_positive_prices", spec.only_positive_prices and price is None, "has no electricity price"),
    )
    for name, refused, reason in refusals:
        if refused:
            stated = f"of: {of}" if name == "of" else "The BEW rate" if name == "per_mwh" else name
            raise InputError(f"{stated} cannot apply, since this unit {reason}.", "Remove it.", key=f"{key}.{name}")
