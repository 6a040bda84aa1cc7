"""The demand models on the run's time grid."""

from collections.abc import Callable
from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, collect_warnings, warn
from heatshift.demand.bdew import DAILY_RANGE_C, bdew_shape
from heatshift.demand.clock import calendar, daily_mean, hourly, regrid, whole_years, yearly_weights
from heatshift.demand.degree_hours import degree_hours_line, degree_hours_shape
from heatshift.demand.electricity import KWH_PER_M2, electricity_mw
from heatshift.errors import InputError
from heatshift.inputs.clock import site_holidays
from heatshift.inputs.demand.span import ModelSpan, air_on, is_south, model_year
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.scenario.demand import (
    Bdew,
    BuildingSchedule,
    DegreeHours,
    Fitted,
    HeatModel,
    Residential,
    Scheme,
    Shape,
    StandardProfile,
    Stock,
    Town,
)
from heatshift.series.grid import TimeGrid


def with_yearly_total(resolver: Resolver, spec: HeatModel | StandardProfile, mwh: float, key: str) -> Any:
    """A model knows the rest of the year, so its `scale_to_mwh` can become a factor that keeps a season's weight."""
    if isinstance(spec, Shape | StandardProfile):
        return spec.model_copy(update={"annual_mwh": mwh, "scale_to_mwh": None, "factor": None})
    year, factor = model_year(resolver), spec.multiplier
    load = _heat_load(resolver, spec, key, year) * factor + spec.offset
    scale = _scale(load, year, mwh)
    return spec.model_copy(update={"factor": factor * scale, "offset": spec.offset * scale, "scale_to_mwh": None})


def _scale(load_mw: Array, year: TimeGrid, annual_mwh: float) -> float:
    if (modelled_mwh := float(load_mw @ yearly_weights(year))) <= 0:
        raise InputError("The model gives no heat, so it cannot be scaled to a yearly total.", "Check its inputs.")
    return annual_mwh / modelled_mwh


def heat_model(spec: HeatModel, resolver: Resolver, key: str, unit: str) -> Array:
    grid = time_grid(resolver)
    span = model_year(resolver) if spec.annual_mwh is not None or isinstance(spec, Shape | BuildingSchedule) else grid
    return regrid(_heat_load(resolver, spec, key, span), span, grid)


def _heat_load(resolver: Resolver, spec: HeatModel, key: str, grid: TimeGrid) -> Array:
    """A model's load and own loss on `grid`: the period or, where a yearly total is to be met, a year that holds it."""
    load = _own_load(resolver, spec, key, ModelSpan(grid)) * _to_annual(resolver, spec, key)
    return load + own_loss(resolver, spec, key, ModelSpan(grid))


def design_heat(resolver: Resolver, spec: HeatModel, key: str, week: ModelSpan) -> Array:
    """A model's load at design conditions, on the scale that it has under the scenario's weather."""
    with collect_warnings():  # which the period's own load has given
        scale = _to_annual(resolver, spec, key)
    return _own_load(resolver, spec, key, week) * scale


def dwelling_count(resolver: Resolver, spec: HeatModel, key: str) -> float:
    if isinstance(spec, Stock):
        from heatshift.inputs.demand import stock

        library = stock.library_of(resolver, spec)
        return float(stock.buildings_of(spec, library, key) @ library.domestic)
    return spec.dwelling_count if isinstance(spec, Scheme) else 0.0


@memoised
def _own_load(resolver: Resolver, spec: HeatModel, key: str, span: ModelSpan) -> Array:
    return HEAT_MODELS[type(spec)](spec, resolver, key, span)


def _to_annual(resolver: Resolver, spec: HeatModel, key: str) -> float:
    """The factor that meets `annual_mwh`."""
    if spec.annual_mwh is None:
        return 1.0
    today, year = spec.before_changes() if isinstance(spec, Stock) else spec, model_year(resolver)
    return _scale(_own_load(resolver, today, key, ModelSpan(year)), year, spec.annual_mwh)


def _town(spec: Town, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    from heatshift.demand import town

    hours, air_c = hourly(span.grid), air_on(resolver, span, key)
    lowest, highest = town.CLIMATE_C
    if span.design_c is None and not lowest <= (mean_c := float(air_c[whole_years(span.grid)].mean())) <= highest:
        warn(
            "town_climate",
            "{key}: town holds for a yearly mean of {lowest_c} to {highest_c} °C, and this weather has {mean_c:.1f}. "
            "For a campus at 4.6 °C, its peak was over a third too low.",
            key=key,
            lowest_c=lowest,
            highest_c=highest,
            mean_c=mean_c,
        )
    if (spec.annual_mwh or 0) < town.SMALLEST_MWH:
        warn(
            "town_too_small",
            "{key}: town was learned from networks of 130 GWh a year and more. One of under {smallest_mwh:,} MWh may "
            "peak well above it; the model buildings suits a small scheme.",
            key=key,
            smallest_mwh=town.SMALLEST_MWH,
        )
    terms = town.town_terms(regrid(air_c, span.grid, hours), hours, site_holidays(resolver), is_south(resolver))
    return regrid(town.town_shape(terms, town.bundled_weights()), hours, span.grid)


def _degree_hours(spec: DegreeHours, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    year, options = model_year(resolver), (spec.base_c, spec.hot_water_share, spec.lag_hours)
    if span.design_c is None:
        return degree_hours_shape(air_on(resolver, span, key), span.grid, *options)
    steady_mw, mw_per_k = degree_hours_line(air_on(resolver, ModelSpan(year), key), year, *options)
    return np.full(span.grid.steps, steady_mw + mw_per_k * max(spec.base_c - span.design_c, 0))


def _bdew(spec: Bdew, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    grid, air_c, day = span.grid, air_on(resolver, span, key), calendar(span.grid).day
    lowest, highest = DAILY_RANGE_C
    if (beyond := ((daily_c := daily_mean(air_c, day)[day]) < lowest) | (daily_c > highest)).any():
        warn(
            "beyond_profile_range",
            "{key}: the daily mean is held within {lowest_c} to {highest_c} °C, the profiles' range, in {when}.",
            key=key,
            lowest_c=lowest,
            highest_c=highest,
            when=_when(span, grid.describe(beyond)),
        )
    country = site_holidays(resolver)
    return bdew_shape(air_c, grid, spec.building_type, spec.building_class or 11, spec.windy, spec.hot_water, country)


def _when(span: ModelSpan, steps: str) -> str:
    return steps if span.design_c is None else "the design peak"


def _fitted(spec: Fitted, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    from heatshift.inputs.demand.fitted import fitted_design_load, fitted_load

    load = fitted_load if span.design_c is None else fitted_design_load
    return load(resolver, spec, key, air_on(resolver, span, key), span.grid)


def _buildings(spec: BuildingSchedule, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    from heatshift.inputs.demand.buildings import buildings_load

    if spec.loss_w_per_dwelling is None and any(row.use.endswith("flat") for row in spec.buildings):
        warn(
            "riser_loss_left_out",
            "{key} is not given, so risers and heat interface units lose nothing. Each 100 W would add 876 kWh a year "
            "to a flat.",
            key=f"{key}.loss_w_per_dwelling",
            severity=NOTE,
        )
    return buildings_load(spec, resolver, key, span)


def _residential(spec: Residential, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    from heatshift.demand.residential import OUTDOOR_C, DwellingGroup, floor_area_m2, residential_mw

    hours = hourly(span.grid)
    air_c = regrid(air_on(resolver, span, key), span.grid, hours)
    if (beyond := air_c < OUTDOOR_C[0]).any():
        warn(
            "below_profile_range",
            "{key}: the profiles end at {lowest_c:g} °C, which is used in {when}.",
            key=key,
            lowest_c=OUTDOOR_C[0],
            when=_when(span, hours.describe(beyond)),
        )
    scheme = [
        DwellingGroup(each.type, each.age, each.count, each.floor_area_m2 or floor_area_m2(each.type, each.bedrooms))
        for each in spec.dwellings
    ]
    when = calendar(hours, site_holidays(resolver))
    load = residential_mw(scheme, air_c, when, spec.set_point_c, spec.diversity_dwellings, span.design_c is None)
    return regrid(load, hours, span.grid)


def own_loss(resolver: Resolver, spec: HeatModel, key: str, span: ModelSpan) -> Array:
    """Of a scheme's risers, heat interface units and pipes, in MW."""
    steady_w = spec.dwelling_count * (spec.loss_w_per_dwelling or 0) if isinstance(spec, Scheme) else 0.0
    loss = np.full(span.grid.steps, steady_w / 1e6)
    return loss + _pipe_loss(resolver, spec, key, span) if isinstance(spec, Residential) and spec.pipes else loss


def _pipe_loss(resolver: Resolver, spec: Residential, key: str, span: ModelSpan) -> Array:
    """By each day's mean air temperature, spread evenly over the day (Lyden and Tuohy, section 3.3, step 5)."""
    from heatshift.demand.residential import pipe_pair_w_mk

    if resolver.get("network.loss_mw") is not None and not resolver.get("demand.includes_losses"):
        warn(
            "pipe_loss_twice",
            "{key} and {loss_key} are both added. Keep only one if they describe the same pipes.",
            key=f"{key}.pipes",
            loss_key="network.loss_mw",
        )
    w_k = sum(
        pipe.length_m * pipe_pair_w_mk(pipe.diameter_mm, pipe.insulation_mm, pipe.conductivity_w_mk)
        for pipe in spec.pipes
    )
    day = calendar(span.grid).day
    return w_k * ((spec.supply_c + spec.return_c) / 2 - daily_mean(air_on(resolver, span, key), day)[day]) / 1e6


def _stock(spec: Stock, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    from heatshift.inputs.demand.stock import stock_load

    return stock_load(spec, resolver, key, span)


def standard_profile(spec: StandardProfile, resolver: Resolver, key: str, unit: str) -> Array:
    annual_mwh = 1 if spec.annual_mwh is None else spec.annual_mwh
    if spec.floor_area_m2 is not None:
        annual_mwh = spec.floor_area_m2 * (KWH_PER_M2[spec.type] if spec.kwh_per_m2 is None else spec.kwh_per_m2) / 1000
    variation, country = (spec.daily_variation, spec.hourly_variation), site_holidays(resolver)
    return electricity_mw(time_grid(resolver), spec.type, annual_mwh, *variation, spec.seed, country)


# Each gives the load in MW on `span`, before `annual_mwh` is met.
HEAT_MODELS: dict[type[HeatModel], Callable[[Any, Resolver, str, ModelSpan], Array]] = {
    Town: _town,
    DegreeHours: _degree_hours,
    Bdew: _bdew,
    Fitted: _fitted,
    BuildingSchedule: _buildings,
    Residential: _residential,
    Stock: _stock,
}
