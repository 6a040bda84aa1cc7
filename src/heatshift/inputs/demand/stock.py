"""The options of a building stock as the arguments of its model."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.caveats import warn
from heatshift.demand.archetypes import Library, bundled_library
from heatshift.demand.clock import hourly, regrid
from heatshift.demand.hot_water import design_peak_kw
from heatshift.demand.sheet import plain, unknown_name
from heatshift.demand.stock import ArchetypeLoads, Changes, Habits, Station, archetype_loads
from heatshift.demand.tables import with_archetypes, with_schedules
from heatshift.demand.uses import BOILER_EFFICIENCY, benchmarks, degree_days_a_year
from heatshift.errors import Faults
from heatshift.inputs.clock import site_holidays
from heatshift.inputs.demand.span import ModelSpan, air_on
from heatshift.inputs.demand.weather import USUAL_WIND_M_S, station_over
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.scenario.demand import Stock, StockOptions
from heatshift.series.tables import read_table

FEW_DWELLINGS = 100
COMPARISON_SAMPLES = 32  # runs that are compared meet the same lots, so few buildings tell the difference
USUAL_SUNLIT_SHARE = 0.3  # roughly what windows on four sides get of the winter sun on a south window
BENCHMARK_RATIO = 1.5  # beyond which, either way, an archetype is far from its benchmark
HEATING_DEGREE_DAYS = 1000  # a yearly rate: in a milder period, a comparison would be one of hot water alone


def stock_load(spec: Stock, resolver: Resolver, key: str, span: ModelSpan) -> Array:
    library, habits, hours = library_of(resolver, spec), habits_of(resolver, spec), hourly(span.grid)
    buildings, changes = buildings_of(spec, library, key), changes_of(spec, library, f"{key}.")
    if span.design_c is not None:
        sunless = Station(air_on(resolver, span, key), np.zeros(hours.steps), np.full(hours.steps, USUAL_WIND_M_S), 0)
        cold = replace(changes, warming_k=0)
        return buildings @ archetype_loads(_without_taps(library), buildings > 0, sunless, hours, habits, cold).heat_mw
    station = station_over(resolver, resolver.get("weather"), time_grid(resolver), span.grid, key)

    def simulate(habits: Habits) -> ArchetypeLoads:
        return archetype_loads(library, buildings > 0, station, hours, habits, changes)

    loads = simulate(habits)
    warn_of_limits(library, buildings, loads.undersized)
    if (spec.annual_mwh, spec.scale_to_mwh, spec.factor) == (None, None, None):
        warn_uncalibrated(habits, lambda habits: float((buildings @ simulate(habits).heat_mw).sum()))
        warn_of_benchmarks(library, loads.heat_mw, station.air_c, changes)
    return regrid(buildings @ loads.heat_mw, hours, span.grid)


def _without_taps(library: Library) -> Library:
    """The same archetypes, but dwellings draw no hot water."""
    homes = {name: each for name, each in library.archetypes.items() if each.sector == "domestic"}
    dry = {name: replace(each, hot_water_kwh_day=0.0) for name, each in homes.items()}
    return replace(library, archetypes={**library.archetypes, **dry})


def library_of(resolver: Resolver, spec: StockOptions) -> Library:
    library = bundled_library()
    if spec.schedules_file:
        library = with_schedules(library, read_table(resolver.uses(spec.schedules_file)))
    if spec.archetypes_file:
        library = with_archetypes(library, read_table(resolver.uses(spec.archetypes_file)))
    return library


def habits_of(resolver: Resolver, spec: StockOptions) -> Habits:
    return Habits(
        set_point_c=spec.set_point_c,
        set_point_spread_k=spec.set_point_spread_k,
        diversity=spec.diversity,
        firing_share=spec.firing_share,
        sunlit_share=spec.sunlit_share,
        country=site_holidays(resolver),
        samples=spec.samples,
        seed=spec.seed,
        continuous=spec.heating == "continuous",
        heaters_sized_at_c=spec.heater_sizing.design_air_c if spec.heater_sizing else None,
        heater_margin=spec.heater_sizing.margin if spec.heater_sizing else Habits.heater_margin,
        heater_efficiency=spec.heater_efficiency,
    )


def changes_of(spec: StockOptions, library: Library, prefix: str = "") -> Changes:
    """`prefix` is the dotted key of the options, with its last dot."""
    loss = spec.heat_loss_factor
    return Changes(
        heat_loss_factor=_by_archetype(loss, library, f"{prefix}heat_loss_factor") if isinstance(loss, dict) else loss,
        glazing_factor=spec.glazing_factor,
        hot_water_factor=spec.hot_water_factor,
        set_point_change_k=spec.set_point_change_k,
        warming_k=spec.warming_k,
    )


def _by_archetype(factors: dict[str, float], library: Library, key: str) -> tuple[float, ...]:
    """A factor for each archetype. Where names overlap, the narrowest holds."""
    members = library.members("domestic") | library.members("non_domestic")
    members = {"domestic": library.domestic, "non_domestic": members.pop("all")} | members
    _refuse_unknown(factors, members, key)
    values = np.ones(len(library.archetypes))
    for name in sorted(factors, key=lambda name: -members[plain(name)].sum()):
        values[members[plain(name)]] = factors[name]
    return tuple(values)


def buildings_of(spec: Stock, library: Library, key: str) -> Array:
    """The number of buildings of each archetype."""
    buildings, faults = np.zeros(len(library.archetypes)), Faults()
    for field, sector in (("dwellings", "domestic"), ("non_domestic_m2", "non_domestic")):
        given, mixes = getattr(spec, field), library.mixes(sector)
        amounts = given if isinstance(given, dict) else {"all": given} if given else {}
        with faults.at(key):
            _refuse_unknown(amounts, mixes, f"{key}.{field}")
            buildings += sum(amount * mixes[plain(name)] for name, amount in amounts.items())
    faults.raise_any()
    return buildings


def _refuse_unknown(names: Iterable[str], known: Iterable[str], key: str) -> None:
    faults, known = Faults(), list(known)
    for name in names:
        if plain(name) not in known:
            faults.add(f"{name} is no archetype.", unknown_name(name, known), f"{key}.{name}")
    faults.raise_any()


def warn_of_limits(library: Library, buildings: Array, undersized: Bools) -> None:
    """Say where the model's peak is too low to size a plant by."""
    if undersized.any():
        names = ", ".join(np.array(list(library.archetypes))[undersized])
        warn(
            "heaters_too_small",
            "The heaters of these archetypes cannot hold the set-point through the coldest day, which limits their "
            "peak: {archetypes}. Give heater_sizing, or their heater_kw in an archetypes_file, if the real ones "
            "are larger.",
            archetypes=names,
        )
    if 0 < (dwellings := float(buildings @ library.domestic)) < FEW_DWELLINGS:
        warn(
            "few_dwellings",
            "The stock model gives the mean of many buildings, and so few dwellings ({dwellings:,.0f}) will peak "
            "higher. DS 439 gives {peak_kw:,.0f} kW as the design peak of their hot water alone.",
            dwellings=dwellings,
            peak_kw=design_peak_kw(dwellings),
        )


def warn_of_benchmarks(library: Library, heat_mw: Array, air_c: Array, changes: Changes) -> None:
    """Compare each simulated archetype (`heat_mw` is archetype by hour) with the benchmark of its use, if it has one.

    One whose heat loss was changed is meant to differ.
    """
    if (degree_days := degree_days_a_year(air_c + changes.warming_k)) < HEATING_DEGREE_DAYS:
        return
    usual = {name: (use, benchmark) for use, benchmark in benchmarks().items() for name in benchmark.archetypes}
    unchanged = np.broadcast_to(changes.heat_loss_factor, len(heat_mw)) == 1
    for (name, archetype), own_mw, compared in zip(library.archetypes.items(), heat_mw, unchanged, strict=True):
        if not (compared and name in usual and own_mw.any()):
            continue
        use, benchmark = usual[name]
        kwh_m2 = float(own_mw.mean()) * 8760e3 / archetype.floor_area_m2
        usual_kwh_m2 = BOILER_EFFICIENCY * sum(benchmark.yearly_fuel_kwh_m2(degree_days))
        if not 1 / BENCHMARK_RATIO <= kwh_m2 / usual_kwh_m2 <= BENCHMARK_RATIO:
            warn(
                "archetype_far_from_benchmark",
                "The archetype {archetype} takes heat at a yearly rate of {kwh_m2:.0f} kWh/m², where {source} suggests "
                "{usual_kwh_m2:.0f} in this weather. Give a known consumption, or the model buildings with use: {use}.",
                archetype=name,
                kwh_m2=kwh_m2,
                source=benchmark.source,
                usual_kwh_m2=usual_kwh_m2,
                use=use,
            )


def warn_uncalibrated(habits: Habits, heat_mwh: Callable[[Habits], float]) -> None:
    """Without a known consumption, say how much of the result rests on the thesis's generous solar gain."""
    if habits.sunlit_share < 1:
        return
    few = replace(habits, samples=min(habits.samples, COMPARISON_SAMPLES))
    sunny_mwh, usual_mwh = heat_mwh(few), heat_mwh(replace(few, sunlit_share=USUAL_SUNLIT_SHARE))
    if usual_mwh > 1.1 * sunny_mwh > 0:
        warn(
            "stock_not_calibrated",
            "The stock is not calibrated. Its model turns all windows to the sun, which suits its British archetypes "
            "in British weather; with a sunlit_share of {sunlit_share} the demand would be {higher_percent:.0f} % "
            "higher. Give a known yearly consumption if you can.",
            sunlit_share=USUAL_SUNLIT_SHARE,
            higher_percent=100 * (usual_mwh / sunny_mwh - 1),
        )
