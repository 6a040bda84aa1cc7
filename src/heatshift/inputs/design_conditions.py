"""The units and meters on the worst day, from which firm capacity follows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Ints
from heatshift.caveats import NOTE, collect_warnings, warn
from heatshift.dispatch.problem import DUMP, UNIT
from heatshift.errors import InputError
from heatshift.inputs.meters import SITE, Tariff
from heatshift.inputs.period import in_years, time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series
from heatshift.inputs.units.performance import Performance
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.inputs.units.types import performance
from heatshift.inputs.weather import site_weather
from heatshift.scenario.adjusted import Constant
from heatshift.scenario.files import Measured, PandasSeries
from heatshift.scenario.heat_pump import CopTable, HeatPump
from heatshift.scenario.security import Security
from heatshift.scenario.units import Unit
from heatshift.scenario.weather import Weather

_AIR_KEY = "security.design_air_c"
_LEAST_PEAK_MW = 1e-9
_NEAR_PEAK = 0.95
_COLD_SPELL_HOURS = 72  # so that a river and a daily mean follow the design temperature


class DesignUnit(NamedTuple):
    """A unit at design conditions."""

    name: str
    mw: float  # of one module
    mw_with_one_out: float  # more, where the others can then use its share of the source
    modules: int
    heats: bool
    share: float  # of all the heat, which is below 1 if it only preheats
    power: float  # the electricity drawn for each MW, negative if made
    meter: str | None


class SecurityRule(NamedTuple):
    """The keys of `security`, with the year's design peak and, if a model gave that, what it is made of."""

    design_peak_mw: float | None
    design_air_c: float | None
    n_minus_1: bool
    design_load: dict[str, float] | None = None


class DesignConditions(NamedTuple):
    units: list[DesignUnit]  # those that can be counted on
    import_limits: dict[str, float]  # the MW that each limited meter can spare for heat
    security: SecurityRule | None


def design_conditions(
    resolver: Resolver,
    load: Array,
    air_c: Array | None,
    power_demand: Array,
    units: Mapping[str, ResolvedUnit],
    tariffs: Mapping[str, Tariff],
) -> DesignConditions:
    """Each unit counts with its lowest output in the coldest step and in those within 5 % of the peak load.

    `availability` derates it. Outages and a price cap do not, since they are planned and can be put off.
    """
    steps, stated = design_steps(load, air_c), resolver.get("security")
    firm = [
        _design_unit(resolver, name, unit, steps)
        for name, unit in units.items()
        if unit.performance.kind != DUMP and not unit.performance.weather_driven
    ]
    limits = {
        meter: float((tariff.import_limit[steps] - (power_demand[steps] if meter == SITE else 0.0)).min())
        for meter, tariff in tariffs.items()
        if tariff.import_limit is not None
    }
    security = None if stated is None else _security_rule(resolver, stated)
    if security and security.design_air_c is not None:
        _warn_of_unchanged_pumps(resolver.get("units"), air_c, security)
    return DesignConditions([unit for unit in firm if unit.mw and unit.modules], limits, security)


def design_steps(load: Array, air_c: Array | None) -> Ints:
    design = load >= _NEAR_PEAK * load.max()
    if air_c is not None:
        design[air_c.argmin()] = True
    return np.flatnonzero(design)


def _security_rule(resolver: Resolver, stated: Security) -> SecurityRule:
    peak = stated.design_peak_mw
    if isinstance(peak, Constant):
        peak = float(series(resolver, peak, "security.design_peak_mw", "MW", _LEAST_PEAK_MW).max())
    if not isinstance(peak, str):
        return SecurityRule(peak, stated.design_air_c, stated.n_minus_1)
    from heatshift.inputs.demand.design_peak import design_load

    assert stated.design_air_c is not None
    load = design_load(resolver, stated.design_air_c)
    return SecurityRule(load.peak_mw, stated.design_air_c, stated.n_minus_1, load._asdict())


def _warn_of_unchanged_pumps(units: Mapping[str, Unit], air_c: Array | None, security: SecurityRule) -> None:
    pumps = {f"units.{name}": unit for name, unit in units.items() if isinstance(unit, HeatPump)}
    if not pumps and security.design_load is None:
        warn("design_air_unused", "{key} has no effect, since there is no heat pump.", key=_AIR_KEY, severity=NOTE)
    for key, pump in pumps.items():
        if pump.source is not None:  # a circuit or tank, which does not follow the air
            continue
        limits = (pump.rated_at, pump.min_source_c, pump.max_supply_c, pump.max_source_mw)
        if all(limit is None for limit in limits) and not isinstance(pump.cop, CopTable):
            wording = "{key} counts with its whole capacity at {air_key}. Give rated_at to derate it."
            warn("not_derated", wording, key=key, air_key=_AIR_KEY)
        elif isinstance(pump.source_c, Measured) or air_c is None:
            wording = "{key} counts at its source's given temperatures, which do not follow {air_key}."
            warn("source_ignores_design_air", wording, key=key, air_key=_AIR_KEY)


def _design_unit(resolver: Resolver, name: str, unit: ResolvedUnit, steps: Ints) -> DesignUnit:
    spec, key, design_c = resolver.get("units")[name], f"units.{name}", resolver.get(_AIR_KEY)
    able = one_out = unit.performance
    if design_c is not None and isinstance(spec, HeatPump):
        able = one_out = _in_cold_spell(resolver, spec, key, design_c) or able
    if isinstance(spec, HeatPump) and spec.max_source_mw is not None and spec.count > 1:
        rest = spec.model_copy(update={"count": spec.count - 1})
        cold = None if design_c is None else _in_cold_spell(resolver, rest, key, design_c)
        one_out = cold or performance(rest, resolver, key)
    usable: Any = 1.0
    if spec.availability != 1:
        usable = series(resolver, spec.availability, f"{key}.availability", "share", 0, 1)[steps]
    if spec.from_year or spec.until_year:
        usable = usable * _in_service(resolver, spec, unit, steps)
    share = 1.0 if able.share is None else float(able.share[steps].min())
    limited = unit.tariff is not None and unit.tariff.import_limit is not None
    power = float(np.max(_at(able.power, steps))) if limited and able.power is not None else 0.0
    outputs = (_at(each.capacity, steps) * usable for each in (able, one_out))
    mw, with_one_out = (float(output.min() if isinstance(output, np.ndarray) else output) for output in outputs)
    return DesignUnit(name, mw, with_one_out, unit.count, able.kind == UNIT, share, power, unit.meter)


def _at(values: Array | float, steps: Ints) -> Array | float:
    return values[steps] if isinstance(values, np.ndarray) else values


def _in_service(resolver: Resolver, spec: Unit, unit: ResolvedUnit, steps: Ints) -> Any:
    time = time_grid(resolver)
    if time.years <= 1.01 and time.calendar_year[-1] == time.calendar_year[0]:
        return bool(unit.available.any())
    return in_years(resolver, spec.from_year, spec.until_year)[steps]


def _in_cold_spell(resolver: Resolver, pump: HeatPump, key: str, air_c: float) -> Performance | None:
    """A heat pump in weather whose coldest days are at the design temperature; None if no air temperature is known."""
    if (weather := _cold_spell(resolver, air_c)) is None:
        return None
    try:
        with collect_warnings(), resolver.reading(resolver.get("").model_copy(update={"weather": weather})) as cold:
            return performance(pump, cold, key)
    except InputError as error:
        fault = error.faults[0]
        raise InputError(f"At this temperature: {fault.cause}", fault.remedy, key=_AIR_KEY) from None


@memoised
def _cold_spell(resolver: Resolver, design_c: float) -> Weather | None:
    if (own_c := site_weather(resolver).air_c) is None:
        return None
    grid, air_c = time_grid(resolver), np.maximum(own_c, design_c)
    coldest = int(own_c.argmin())
    air_c[max(coldest - round(_COLD_SPELL_HOURS / grid.hours), 0) : coldest + round(24 / grid.hours)] = design_c
    return resolver.get("weather").model_copy(update={"air_c": PandasSeries(series=pd.Series(air_c, grid.utc))})
