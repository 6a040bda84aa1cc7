"""What many heat networks do for the power system (Siddiqui 2022, 5.2).

The reference has consumer heat pumps alone. Networks take a share of their heat in every step, and run in one of two
ways: following the reference's prices (`substitution`), or dispatched with the grid's storage (`central_dispatch`).
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import NOTE, Caveat, collect_warnings, pass_on, warn
from heatshift.errors import InputError
from heatshift.inputs.market.costs import CostBook
from heatshift.inputs.market.run import MarketRun
from heatshift.inputs.resolve import resolve
from heatshift.power_system.balance import Balance, balance
from heatshift.power_system.marginal_cost import marginal_cost
from heatshift.power_system.networks import Networks, dispatch_centrally, displaced_storage_mwh
from heatshift.power_system.system import HourType, PowerSystem
from heatshift.project.simulate import simulate
from heatshift.results.figures import ratio
from heatshift.scenario.files import PandasSeries
from heatshift.scenario.heat_pump import AirRegression, CopModel
from heatshift.scenario.power_system import HeatNetworks
from heatshift.scenario.root import Scenario
from heatshift.scenario.sources import Ground

# One network of the thesis's size is run and scaled up, since some strategies plan in whole MWh.
TYPICAL_NETWORK_MWH = 50_000
CURVE_POINTS = 5
NEGLIGIBLE = 1e-3  # a change from less than this has no meaningful share
WAYS = ("substitution", "central_dispatch")
# The typical network's keys, as the market file has them.
_KEYS = {"units.heat_networks": "heat_networks", "network.": "heat_networks.", "control": "heat_networks.control"}
_COMPUTED = ("demand.", "grid.", "control.surplus")  # its series that are not the user's data, so need no doubts


@dataclass(frozen=True)
class Integration:
    summary: dict[str, Any]
    columns: dict[str, Array]
    files: list[Path]


@dataclass(frozen=True)
class _HeatedSystem:
    """The power system with one way of heating. `heating_mw` is all electricity for heat, with the grid's losses."""

    system: PowerSystem
    heating_mw: Array
    flows: Balance
    price: Array
    warnings: list[Caveat]


def integrate(run: MarketRun, spec: HeatNetworks) -> Integration:
    """Compare `run` with the same system where `spec.share` of the heat is on networks."""
    if not run.inputs.heat_mw.any():
        raise InputError("The heat pumps have no heat for networks to take.", "Check heat_mw.", key="heat_pumps")
    if abs((years := run.inputs.grid.years) - round(years)) > 0.02 or years < 0.5:
        wording = (
            "The heat networks' size, cost and yearly figures are scaled from {years:.3g} years. Give whole years."
        )
        warn("networks_from_part_year", wording, key="period", years=years)
    whole, following_mw, files = _all_heat_on_networks(run, spec)
    reference = _outcome(run, 0.0, np.zeros_like(following_mw))
    curve = []
    for share in np.linspace(0, spec.share, CURVE_POINTS).tolist():
        central = dispatch_centrally(_without_heat_pumps(run, share), whole.scaled(share))
        drawn = dict(zip(WAYS, (following_mw * share, central.electricity_mw), strict=True))
        outcomes = {way: _outcome(run, share, drawn[way]) for way in WAYS}
        curve.append(
            {"share": share} | {way: _compared(run, outcomes[way], reference, drawn[way], share) for way in WAYS}
        )

    networks, book = whole.scaled(spec.share), CostBook(run.market)
    summary = {"share": spec.share, **_built(run, spec, networks, book), "reference": _figures(run, reference)}
    summary |= {way: curve[-1][way] for way in WAYS}
    summary |= {"displaced_storage": _displaced(run, spec, networks, summary["investment"]["total"], book)}
    summary |= {"costs": book.used, "by_share": curve}
    book.check_currency()
    columns = {"heat_networks.heat_mw": networks.heat_mw, "central_dispatch.heat_level_mwh": central.level_mwh}
    for way, outcome in outcomes.items():
        new = (caveat for caveat in outcome.warnings if caveat not in reference.warnings)
        pass_on(caveat.within("With heat networks: {caveat}") for caveat in new)
        columns |= {
            f"{way}.network_electricity_mw": drawn[way],
            f"{way}.demand_mw": outcome.system.demand_mw,
            f"{way}.dispatchable_mw": outcome.flows.dispatchable_mw,
            f"{way}.curtailed_mw": outcome.flows.curtailed_mw,
            f"{way}.price_per_mwh": outcome.price,
        }
    return Integration(summary, columns, files)


def _all_heat_on_networks(run: MarketRun, spec: HeatNetworks) -> tuple[Networks, Array, list[Path]]:
    """Networks for all the heat, the electricity that they draw when they follow prices, and the files read."""
    inputs = run.inputs
    load_mw, yearly_mwh = inputs.heat_mw * (1 + spec.loss_share), _yearly_mwh(run, inputs.heat_mw)
    store_mwh = spec.store_share * spec.usable_share * yearly_mwh
    whole = Networks(load_mw, load_mw, float(spec.capacity_share * load_mw.max()), store_mwh, float(spec.loss_per_hour))
    scale = TYPICAL_NETWORK_MWH / yearly_mwh
    try:
        with collect_warnings() as warnings:
            typical = simulate(resolve(_typical_network(run, spec, whole.scaled(scale))))
    except InputError as error:
        raise InputError([replace(fault, key=_in_market_file(fault.key)) for fault in error.faults]) from None
    pass_on(_of_market_file(caveat) for caveat in warnings if not caveat.key.startswith(_COMPUTED))
    wording = "In a network of {mwh:,} MWh a year: {caveat}"
    pass_on(_of_market_file(caveat).within(wording, mwh=TYPICAL_NETWORK_MWH) for caveat in typical.warnings)
    at_station = 1 + inputs.transmission_loss
    cop = typical.inputs.units["heat_networks"].performance.columns["cop"]
    drawn_mw = typical.accounts.output["heat_networks"] / cop * at_station / scale
    return whole._replace(heat_per_mwh=cop / at_station), drawn_mw, typical.inputs.files


def _in_market_file(key: str) -> str:
    return next((key.replace(old, new, 1) for old, new in _KEYS.items() if key.startswith(old)), key)


def _of_market_file(caveat: Caveat) -> Caveat:
    figures = tuple((name, _in_market_file(value) if name.endswith("key") else value) for name, value in caveat.figures)
    return replace(caveat, key=_in_market_file(caveat.key), figures=figures)


def _typical_network(run: MarketRun, spec: HeatNetworks, network: Networks) -> Scenario:
    market, grid = run.market, run.inputs.grid
    price = run.price_per_mwh if run.consumer_price_per_mwh is None else run.consumer_price_per_mwh
    changes: dict[str, Any] = {}
    control = spec.control
    if (control.fixed_unmet_cost or 0) < 2 * price.max():  # heat is always served, however high the price peaks
        control = control.with_automatic_unmet_cost()
    if spec.control.strategy == "surplus_hours" and spec.control.surplus is None:
        changes["surplus"] = PandasSeries(series=pd.Series((run.flows.hour_type == HourType.SURPLUS) * 1.0, grid.utc))
    modelled = isinstance(spec.cop, CopModel)
    heat_pump = {"type": "heat_pump", "capacity_mw": network.capacity_mw, "cop": spec.cop}
    in_ground = modelled and spec.source_c is None and not isinstance(spec.cop, AirRegression)
    heat_pump["source_c"] = Ground() if in_ground else spec.source_c
    store = {"type": "ideal", "capacity_mwh": network.store_mwh, "loss_per_hour": network.loss_per_hour}
    return Scenario.model_validate(
        {
            "currency": market.currency,
            "site": market.site,
            "period": {"start": grid.start, "end": grid.end, "step_minutes": grid.step_minutes},
            "weather": market.weather,
            "demand": {"heat_mw": pd.Series(network.heat_mw, grid.utc)},
            "network": {"supply_c": spec.supply_c, "return_c": spec.return_c} if modelled else {},
            "grid": {"price_per_mwh": pd.Series(price, grid.utc)},
            "units": {"heat_networks": heat_pump},
            "stores": {"store": store},
            "control": control.model_copy(update=changes),
        }
    )


def _yearly_mwh(run: MarketRun, power_mw: Array) -> float:
    return float(power_mw.sum() * run.system.hours / run.inputs.grid.years)


def _without_heat_pumps(run: MarketRun, share: float) -> PowerSystem:
    return replace(run.system, demand_mw=run.system.demand_mw - share * run.inputs.loads["heat_pumps"])


def _outcome(run: MarketRun, share: float, network_mw: Array) -> _HeatedSystem:
    rest, pricing = _without_heat_pumps(run, share), run.inputs.pricing
    system = replace(rest, demand_mw=rest.demand_mw + network_mw)
    flows = balance(system, pricing.peak_share)
    with collect_warnings() as warnings:
        price = marginal_cost(system, flows, pricing).price_per_mwh
    return _HeatedSystem(system, (1 - share) * run.inputs.loads["heat_pumps"] + network_mw, flows, price, warnings)


def _figures(run: MarketRun, outcome: _HeatedSystem) -> dict[str, Any]:
    """Energies and costs are per year."""
    cost = _yearly_mwh(run, outcome.heating_mw * outcome.price)
    return {
        "heating_electricity_mwh": _yearly_mwh(run, outcome.heating_mw),
        "heating_peak_mw": float(outcome.heating_mw.max()),
        "demand_mwh": _yearly_mwh(run, outcome.system.demand_mw),
        "demand_peak_mw": float(outcome.system.demand_mw.max()),
        "deficit_mwh": _yearly_mwh(run, outcome.flows.dispatchable_mw),
        "deficit_peak_mw": float(outcome.flows.dispatchable_mw.max()),
        "curtailed_mwh": _yearly_mwh(run, outcome.flows.curtailed_mw),
        "mean_price_per_mwh": float(outcome.price.mean()),
        "max_price_per_mwh": float(outcome.price.max()),
        "heating_cost": cost,
        "heating_cost_per_mwh": cost / _yearly_mwh(run, run.inputs.heat_mw),
    }


def _compared(
    run: MarketRun, outcome: _HeatedSystem, reference: _HeatedSystem, network_mw: Array, share: float
) -> dict[str, Any]:
    figures, before = _figures(run, outcome), _figures(run, reference)
    bases = {name: abs(value) if abs(value) > NEGLIGIBLE else 0.0 for name, value in before.items()}
    network_cost = _yearly_mwh(run, network_mw * outcome.price)
    return figures | {
        "change": {name: ratio(value - before[name], bases[name]) for name, value in figures.items()},
        "network_cost_per_mwh": ratio(network_cost, share * _yearly_mwh(run, run.inputs.heat_mw)),
        "same_price_share": float(np.isclose(outcome.price, reference.price).mean()),
    }


def _built(run: MarketRun, spec: HeatNetworks, networks: Networks, book: CostBook) -> dict[str, Any]:
    delivered_mwh = spec.share * _yearly_mwh(run, run.inputs.heat_mw)
    sizes = {"network": delivered_mwh, "heat_pump": networks.capacity_mw, "store": spec.store_share * delivered_mwh}
    rates = {
        part: book.capital(f"heat_networks.investment.{part}", getattr(spec.investment, part), part) for part in sizes
    }
    investment = {part: size * rates[part][0] for part, size in sizes.items()}
    return {
        "heat_mwh": delivered_mwh,
        "heat_pump_mw": networks.capacity_mw,
        "store_mwh": sizes["store"],
        "usable_store_mwh": networks.store_mwh,
        "investment": investment | {"total": sum(investment.values())},
        "fixed_cost_per_mwh": ratio(sum(size * rates[part][1] for part, size in sizes.items()), delivered_mwh),
    }


def _displaced(
    run: MarketRun, spec: HeatNetworks, networks: Networks, investment: float, book: CostBook
) -> dict[str, Any] | None:
    """In the design year: that with the largest share of its demand dispatched; on a tie, discharged."""
    system, storage, rest = run.system, run.market.storage, _without_heat_pumps(run, spec.share)
    if storage is None or not system.storage.capacity_mwh:
        return None
    shares = system.yearly_mwh(run.flows.dispatchable_mw) / np.maximum(system.yearly_mwh(system.demand_mw), 1e-9)
    design = int(np.lexsort((system.yearly_mwh(run.flows.discharge_mw), shares))[-1])
    by_year = [displaced_storage_mwh(system, rest, networks, year) for year in range(len(system.years))]
    if (displaced := by_year[design]) is None:
        wording = "With heat networks, no amount of grid storage brings the deficit back to that of the reference."
        warn("storage_cannot_make_up", wording, key="storage")
        return None
    if displaced >= system.storage.capacity_mwh * (1 - 1e-5):
        wording = "The heat networks displace all the grid's storage, and would displace more if there were more."
        warn("all_storage_displaced", wording, key="storage", severity=NOTE)
    value = displaced * book.capital("storage.investment", storage.investment, "battery")[0]
    return {
        "design_year": system.years[design].label,
        "capacity_mwh": displaced,
        "without_heat_stores_mwh": displaced_storage_mwh(system, rest, networks._replace(store_mwh=0.0), design),
        "heat_store_per_mwh": ratio(networks.store_mwh, max(displaced, 0)),
        "value": value,
        "net_investment": investment - value,
        "by_year_mwh": {year.label: mwh for year, mwh in zip(system.years, by_year, strict=True)},
    }
