"""A market file as arrays."""

from dataclasses import dataclass

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, warn
from heatshift.errors import Faults, InputError
from heatshift.inputs.demand.loads import total_load
from heatshift.inputs.market.costs import CostBook, technology_of
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.inputs.weather import air_temperature
from heatshift.physics.cop import carnot
from heatshift.power_system.loads import loss_share, scale_each_year, seasons
from heatshift.power_system.marginal_cost import Pricing
from heatshift.power_system.system import Dispatchable, PowerSystem, Renewable, Storage, Year
from heatshift.scenario.power_system import ConsumerHeatPumps, DispatchablePlant, Market, SeasonalLoss
from heatshift.series.grid import TimeGrid

HIGHEST_CONSUMER_COP = 10.0


@dataclass(frozen=True)
class MarketInputs:
    """`system` is before any multiplier. `loads` are the parts of its demand; the heat pumps' includes their losses."""

    grid: TimeGrid
    system: PowerSystem
    pricing: Pricing
    loads: dict[str, Array]
    heat_mw: Array
    transmission_loss: Array
    fees_per_mwh: Array
    costs: dict[str, float]


def resolve_market(resolver: Resolver) -> MarketInputs:
    market: Market = resolver.get("")
    grid, faults, book = time_grid(resolver), Faults(), CostBook(market)
    years = _accounting_years(grid, market.pricing.recover_over)

    def read(key: str, spec: object, unit: str, low: float = 0.0, high: float = np.inf) -> Array:
        with faults.at(key):
            return series(resolver, spec, key, unit, low, high)
        return np.zeros(grid.steps)

    demand, baseload = read("demand_mw", market.demand_mw, "MW"), read("baseload_mw", market.baseload_mw, "MW")
    factors = {}
    for name, fleet in market.renewables.items():
        given = read(f"renewables.{name}.capacity_factor", fleet.capacity_factor, "share", 0, 1)
        factors[name] = given if fleet.capacity_factor_exponent == 1 else given**fleet.capacity_factor_exponent
    fees = market.consumer_price.fees_per_mwh if market.consumer_price else {}
    fee, heat, pumps = np.zeros((3, grid.steps))
    for name, spec in fees.items():
        fee += read(f"consumer_price.fees_per_mwh.{name}", spec, "per_mwh", -np.inf)
    for name, group in market.heat_pumps.items():
        with faults.at(key := f"heat_pumps.{name}"):
            delivered = total_load(resolver, group.heat_mw, f"{key}.heat_mw")
            heat += delivered
            pumps += delivered / _consumer_cop(resolver, group, key)
    faults.raise_any()

    loads = {"base": _scaled_demand(market, demand, grid)}
    if vehicles := market.electric_vehicles:
        weights = np.array(vehicles.profile)[grid.local.hour] / sum(vehicles.profile)
        loads["electric_vehicles"] = weights * vehicles.annual_mwh / _days_in_year(grid)
    pumps *= 1 + _loss(market, market.losses.distribution, pumps, grid)
    transmission = _loss(market, market.losses.transmission, sum(loads.values(), pumps), grid)
    if market.heat_pumps:
        loads["heat_pumps"] = pumps * (1 + transmission)

    rules = market.pricing
    incremental = rules.incremental or max(
        factors, key=lambda name: market.renewables[name].capacity_mw * factors[name].sum()
    )
    renewables = {name: _renewable(book, name, factors[name], name == incremental) for name in factors}
    total = sum(loads.values(), np.zeros(grid.steps))
    system = PowerSystem(grid.hours, years, total, baseload, renewables, _storage(book), _dispatchable(book))
    book.check_currency()
    pricing = Pricing(incremental, **rules.model_dump(exclude={"incremental", "recover_over"}))
    return MarketInputs(grid, system, pricing, loads, heat, transmission, fee, book.used)


def _accounting_years(grid: TimeGrid, recover_over: str) -> tuple[Year, ...]:
    """Each twelve months from the start. A rest of less than half a year joins the year before it."""
    years = _years(grid, 1 if recover_over == "period" else max(1, int(grid.years + 0.5)))
    if abs((last := years[-1]).length - round(last.length)) > 0.02 or last.length < 0.5:
        warn(
            "market_part_year",
            "The market's prices for {label} rest on {years:.3g} years, which bear that share of the fixed costs "
            "whatever their season. Give whole years.",
            key="period",
            label=last.label,
            years=last.length,
        )
    return years


def _years(grid: TimeGrid, count: int) -> tuple[Year, ...]:
    edges = [*grid.year_edges[:count].round().astype(int).tolist(), grid.steps]
    years = []
    for index in range(count):
        # Up to a day on the other side of New Year, as when a series in UTC meets site time, does not count.
        day = min(round(24 / grid.hours), (edges[index + 1] - edges[index] - 1) // 2)
        first, last = grid.calendar_year[[edges[index] + day, edges[index + 1] - 1 - day]]
        length = 1.0 if index < count - 1 else grid.years - index
        years.append(Year(f"{first}" if first == last else f"{first}/{last}", slice(*edges[index : index + 2]), length))
    return tuple(years)


def _days_in_year(grid: TimeGrid) -> Array:
    edges = grid.year_edges
    return (np.diff(edges) * grid.hours / 24)[np.searchsorted(edges, np.arange(grid.steps), side="right") - 1]


def _scaled_demand(market: Market, demand: Array, grid: TimeGrid) -> Array:
    if market.demand_mwh_per_year is not None:
        years = _years(grid, max(1, int(grid.years + 0.5)))
        if empty := [year.label for year in years if not demand[year.steps].any()]:
            raise InputError(f"There is no demand to scale in {empty[0]}.", "Check its column.", key="demand_mw")
        demand = scale_each_year(demand, market.demand_mwh_per_year, years, grid.hours)
    return demand * market.demand_factor


def _consumer_cop(resolver: Resolver, group: ConsumerHeatPumps, key: str) -> Array:
    if group.cop is not None:
        return series(resolver, group.cop, f"{key}.cop", "", 0.5, 20)
    air_c = air_temperature(resolver, key)
    cop = carnot(air_c, np.full_like(air_c, group.supply_c), group.carnot_efficiency)
    if (capped := cop > HIGHEST_CONSUMER_COP).any():
        warn(
            "national_cop_capped",
            "{key}: the COP is held at {highest:g} in {when}.",
            key=key,
            severity=NOTE,
            highest=HIGHEST_CONSUMER_COP,
            when=time_grid(resolver).describe(capped),
        )
    return np.minimum(cop, HIGHEST_CONSUMER_COP)


def _loss(market: Market, loss: float | SeasonalLoss, load_mw: Array, grid: TimeGrid) -> Array:
    if not isinstance(loss, SeasonalLoss):
        return np.full(grid.steps, loss)
    season = seasons(np.asarray(grid.local.month, dtype=np.int64), (market.site.latitude or 0) < 0)
    return loss_share(load_mw, season, [loss.winter, loss.spring, loss.summer, loss.autumn])


def _renewable(book: CostBook, name: str, capacity_factor: Array, incremental: bool) -> Renewable:
    fleet, key, before = book.market.renewables[name], f"renewables.{name}", len(book.defaulted)
    known = fleet.technology or technology_of(name)
    technology = known or "onshore_wind"
    variable = book.value(f"{key}.variable_cost_per_mwh", fleet.variable_cost_per_mwh, technology)
    fixed = book.capital(f"{key}.investment", fleet.investment, technology)[1] if incremental else 0.0
    if not known and len(book.defaulted) > before:
        warn(
            "costs_assumed",
            "{key} has the default costs of onshore wind. Give its technology, or its own costs.",
            key=key,
        )
    return Renewable(fleet.capacity_mw, capacity_factor, fixed, variable, fleet.curtailment_cost_per_mwh)


def _storage(book: CostBook) -> Storage:
    if (storage := book.market.storage) is None:
        return Storage()
    return Storage(
        float(storage.capacity_mwh),
        np.inf if storage.power_mw is None else float(storage.power_mw),
        float(storage.efficiency),
        float(storage.initial),
        float(book.capital("storage.investment", storage.investment, "battery")[1]),
        float(book.value("storage.variable_cost_per_mwh", storage.variable_cost_per_mwh, "battery")),
    )


def _dispatchable(book: CostBook) -> Dispatchable:
    plant = book.market.dispatchable
    rules = book.market.pricing
    if (
        rules.dispatch == "flexibility"
        and rules.charge != "floored"
        and plant != DispatchablePlant(co2_kg_mwh=plant.co2_kg_mwh)
    ):
        warn(
            "dispatchable_costs_unused",
            "{key} is flexibility, so dispatchable's costs set no price in a year with a discharge hour.",
            key="pricing.dispatch",
            severity=NOTE,
        )
    variable = book.value("dispatchable.variable_cost_per_mwh", plant.variable_cost_per_mwh, "gas")
    fixed = book.capital("dispatchable.investment", plant.investment, "gas")[1]
    return Dispatchable(variable, fixed, plant.outage_rate, plant.co2_kg_mwh)
