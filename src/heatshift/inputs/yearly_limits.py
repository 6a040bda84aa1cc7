"""The limits on a year's sums, for each twelve months of the period."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from heatshift.caveats import SERIOUS, warn
from heatshift.errors import InputError
from heatshift.inputs.meters import Tariff
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.scenario.names import distinct_name
from heatshift.series.grid import TimeGrid

SHARE, CO2 = "min_renewable_share", "max_co2_t"
PRICING_STRATEGIES = ("optimal", "rolling", "merit_order")  # the others follow rules that no price moves


class YearlyLimit(NamedTuple):
    name: str  # in the results
    key: str
    unit: str | None  # whose fuel it limits
    values: tuple[float | None, ...]  # for each twelve months; a part of a year gets its share of an amount


def twelve_months(time: TimeGrid) -> list[tuple[slice, float]]:
    """The steps of each twelve months of the period, and how much of a year they are."""
    edges = enumerate(pairwise(time.year_edges))
    return [(slice(round(a), min(round(b), time.steps)), min(time.years - year, 1.0)) for year, (a, b) in edges]


def stated_limits(limits: Any, units: Mapping[str, Any]) -> list[tuple[str, str, str | None, Any]]:
    """A scenario's `yearly_limits` and its units' limits on fuel: each one's name, dotted key, unit and value."""
    found: list[Any] = [(name, f"yearly_limits.{name}", None, getattr(limits, name, None)) for name in (SHARE, CO2)]
    for name, unit in units.items():
        own = distinct_name(name, {SHARE, CO2, *units}, "fuel") if name in (SHARE, CO2) else name
        found.append((own, f"units.{name}.max_fuel_mwh_per_year", name, getattr(unit, "max_fuel_mwh_per_year", None)))
    return [limit for limit in found if limit[-1] not in (None, {})]


def yearly_limits(
    resolver: Resolver, units: Mapping[str, ResolvedUnit], tariffs: Mapping[str, Tariff]
) -> list[YearlyLimit]:
    limits, time = [], time_grid(resolver)
    for name, key, unit, stated in stated_limits(resolver.get("yearly_limits"), resolver.get("units")):
        if (strategy := resolver.get("control.strategy")) not in PRICING_STRATEGIES:
            cause = f"{key} cannot be kept by the strategy {strategy}, whose rules no price moves."
            raise InputError(cause, f"Remove it, or use one of {', '.join(PRICING_STRATEGIES)}.", key=key)
        values = []
        for steps, share in twelve_months(time):
            value = _step_in(resolver, stated, steps) if isinstance(stated, dict) else stated
            values.append(value if value is None or name == SHARE else value * share)
        limits.append(YearlyLimit(name, key, unit, tuple(values)))
        if name == CO2:
            _warn_of_uncounted_co2(key, units, tariffs)
    return limits


def _step_in(resolver: Resolver, stated: dict[int, float], steps: slice) -> float | None:
    year = resolver.year or time_grid(resolver).year_from(steps.start)
    begun = [first for first in stated if first <= year]
    return stated[max(begun)] if begun else None


def _warn_of_uncounted_co2(key: str, units: Mapping[str, ResolvedUnit], tariffs: Mapping[str, Tariff]) -> None:
    missing = [unit.missing_co2_key for unit in units.values() if unit.missing_co2_key]
    missing += ["grid.co2_kg_mwh" for tariff in tariffs.values() if tariff.co2_kg is None]
    if missing:
        wording = "{key} is kept by moving to energy whose CO2 is not counted. Set {missing_key}, to 0 if it has none."
        warn("co2_limit_incomplete", wording, key=key, severity=SERIOUS, missing_key=missing[0])
