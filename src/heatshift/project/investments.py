"""A scenario's investments as assets with a cost, a life and years of service."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from heatshift.caveats import NOTE, collect_warnings, warn
from heatshift.errors import InputError
from heatshift.finance.assets import Asset, forfeited_value, purchases
from heatshift.finance.catalogue import CATALOGUE
from heatshift.finance.presets import Preset, preset_in
from heatshift.inputs.period import first_year
from heatshift.inputs.series_models import resolver_for
from heatshift.scenario.economics import Economics, Investment
from heatshift.scenario.names import distinct_name
from heatshift.scenario.root import Scenario
from heatshift.scenario.units import Chp

# A component's size by measure (mw, mwh, m3, m2). The first is the one that it states, and is 0 if it is not built.
Sizes = Mapping[str, float]

SIZE_KEYS = {"capacity_mw": "MW", "volume_m3": "m³", "area_m2": "m²", "capacity_mwh": "MWh"}  # with their units
_STATED = {"m3": "volume_m3", "m2": "area_m2", "mwh": "capacity_mwh", "mw": "capacity_mw"}
_PER_SIZE = (("per_mw", "mw"), ("per_mwh", "mwh"), ("per_m3", "m3"), ("per_m2", "m2"))
_UPKEEP_PER_SIZE = tuple((f"upkeep_{name}_year", measure) for name, measure in _PER_SIZE)
_UNITS = {"mw": "MW", "mwh": "MWh", "m3": "m³", "m2": "m²"}


class Priced(NamedTuple):
    """Something with an investment, which stands at the dotted `key`."""

    name: str
    key: str
    investment: Investment
    owner: Any

    @property
    def owner_key(self) -> str:
        return self.key.removesuffix(".investment")


def network_name(scenario: Scenario) -> str:
    """What results call the network's investment. A unit, store or item may have taken `network`."""
    items = scenario.economics.items if scenario.economics else {}
    return distinct_name("network", {*scenario.units, *scenario.stores, *scenario.links, *items}, "pipes")


def priced(scenario: Scenario) -> Iterator[Priced]:
    for section, components in (("units", scenario.units), ("stores", scenario.stores), ("links", scenario.links)):
        for name, component in components.items():
            if component.investment is not None:
                yield Priced(name, f"{section}.{name}.investment", component.investment, component)
    if scenario.network.investment is not None:
        yield Priced(network_name(scenario), "network.investment", scenario.network.investment, scenario.network)
    for name, circuit in scenario.circuits.items():
        if (pipes := circuit.network).investment is not None:
            yield Priced(f"circuits.{name}", f"circuits.{name}.network.investment", pipes.investment, pipes)
    for name, item in scenario.economics.items.items() if scenario.economics else ():
        key = f"economics.items.{name}"
        if name in scenario.units or name in scenario.stores or name in scenario.links:
            raise InputError(f"The name {name!r} is already in use.", "Give the item a name of its own.", key=key)
        yield Priced(name, key, item, item)


def stated_sizes(component: Any) -> dict[str, float]:
    """The sizes that a unit or store gives in its own keys."""
    keys = vars(component)
    sizes = {measure: keys[key] for measure, key in _STATED.items() if keys.get(key) is not None}
    if limits := [keys[key] for key in ("max_charge_mw", "max_discharge_mw") if keys.get(key) is not None]:
        sizes["mw"] = max(limits)
    return sizes


def asset_of(one: Priced, sizes: Sizes, economics: Economics, start_year: int, currency: str) -> Asset:
    """`sizes` are those of one module."""
    year, preset = _year_bought(one, start_year), one.investment.preset
    if preset:
        _check_preset(one, preset_in(preset, year), currency)
    investment, owner = _with_preset(one, year), vars(one.owner)
    modules = owner.get("count", 1) if next(iter(sizes.values()), 1) > 0 else 0
    factor = investment.factor * economics.investment_factor
    cost = _module_cost(investment, sizes, one.key) * factor
    upkeep = (investment.upkeep_per_year or 0.0) + _by_size(investment, _UPKEEP_PER_SIZE, sizes, one.key)
    grant = investment.grant_share * cost + investment.grant
    if grant > cost and modules:
        warn(
            "grant_cut",
            "{key}: the grant of {grant:,.0f} exceeds the investment, so it is cut to {cost:,.0f}.",
            key=one.key,
            grant=grant,
            cost=cost,
        )
    start, end = _service(one, investment, start_year, economics.years)
    residual = investment.residual_value
    asset = Asset(
        one.name,
        modules * cost,
        investment.lifetime_years or economics.years,
        modules * (upkeep + investment.upkeep_share * cost),
        modules * min(grant, cost),
        investment.replacement_share,
        start,
        end,
        investment.remaining_years,
        None if residual is None else modules * residual,
        owner.get("income_per_year", 0.0),
        investment.build_years,
        investment.depreciation_years,
        tuple(
            (later - start_year, modules * factor * _module_cost(_with_preset(one, later), sizes, one.key))
            for later in (CATALOGUE[preset].years if preset in CATALOGUE else ())
        ),
    )
    if asset.grant or asset.residual_value:
        _warn_of_residual_value(asset, economics.years, one.key)
    return asset


def _warn_of_residual_value(asset: Asset, years: int, key: str) -> None:
    if not (bought := purchases(asset, years)):
        return
    paid = bought[-1].cost - bought[-1].grant
    if (asset.residual_value or 0.0) > paid:
        warn(
            "residual_value_above_cost",
            "{key} is {value:money}, but the owner pays only {paid:money}. Merely owning it may show as a gain.",
            key=f"{key}.residual_value",
            value=asset.residual_value,
            paid=paid,
        )
    elif forfeited_value(asset, bought, years) > 1e-9 * asset.cost:
        warn(
            "residual_value_capped",
            "{key}: the cash flow counts a residual value of {paid:money}, which is all that the owner paid after the "
            "grant. By its remaining life it would be {value:money}. Set residual_value to count another.",
            key=key,
            severity=NOTE,
            value=bought[-1].book_value,
            paid=paid,
        )


def _module_cost(investment: Investment, sizes: Sizes, key: str) -> float:
    cost = (investment.fixed or 0.0) + _by_size(investment, _PER_SIZE, sizes, key)
    if (law := investment.power_law) is not None:
        measure = law.of or [*sizes, "mw"][0]
        cost += law.cost * (_size(sizes, measure, f"{key}.power_law") / law.at) ** law.exponent
    return cost


def _by_size(investment: Investment, prices: tuple[tuple[str, str], ...], sizes: Sizes, key: str) -> float:
    stated, total = vars(investment), 0.0
    for name, measure in prices:
        if stated[name]:
            total += stated[name] * _size(sizes, measure, f"{key}.{name}")
    return total


def _size(sizes: Sizes, measure: str, key: str) -> float:
    if measure not in sizes:
        remedy = f"Give it per {' or '.join(_UNITS[known] for known in sizes)}." if sizes else "Give it as a fixed sum."
        if measure == "mw" and key.startswith("stores."):
            remedy += " A cost per MW needs max_charge_mw or max_discharge_mw."
        raise InputError(f"This cost follows a size in {_UNITS[measure]}, and there is none here.", remedy, key=key)
    return sizes[measure]


def _service(one: Priced, investment: Investment, start_year: int, years: int) -> tuple[int, float]:
    """From and until when it serves, in years from the project's start."""
    first, last = vars(one.owner).get("from_year"), vars(one.owner).get("until_year")
    start, end = (first or start_year) - start_year, math.inf if last is None else last + 1 - start_year
    if start >= years or end <= 0:
        warn(
            "serves_outside_project",
            "{name} does not serve within the project ({first} to {last}), so it costs nothing. Check "
            "economics.start_year.",
            key=one.key,
            name=one.name,
            first=start_year,
            last=start_year + years - 1,
        )
        return years, years
    if start < 0 and investment.remaining_years is None:
        warn(
            "counted_as_new",
            "{name} serves from {first}, before the project, and is counted as bought new for {start_year}. If it is "
            "paid for already, set {key}.",
            key=f"{one.key}.remaining_years",
            name=one.name,
            first=first,
            start_year=start_year,
        )
    return max(start, 0), end


def catalogue_range(scenario: Scenario, one: Priced) -> tuple[float, float] | None:
    """The catalogue's lowest and highest investment over its central one, where the cost is the catalogue's."""
    entry = CATALOGUE.get(one.investment.preset or "")
    if entry is None or any(getattr(one.investment, key) is not None for key in ("fixed", *dict(_PER_SIZE))):
        return None
    with collect_warnings():
        return entry.spread_in(_year_bought(one, first_year(resolver_for(scenario))))


def _year_bought(one: Priced, start_year: int) -> int:
    return max(vars(one.owner).get("from_year") or start_year, start_year)


def _check_preset(one: Priced, preset: Preset, currency: str) -> None:
    investment = one.investment
    if investment.exchange_rate is None and preset.currency != {"€": "EUR", "£": "GBP"}.get(currency, currency.upper()):
        raise InputError(
            f"The preset {investment.preset} is in {preset.currency} of {preset.year}, and the scenario in {currency}.",
            f"Give exchange_rate beside it: the {currency} that one {preset.currency} of {preset.year} is worth.",
            key=f"{one.key}.preset",
        )
    if investment.exchange_rate is None and investment.preset in CATALOGUE:
        warn(
            "preset_in_old_prices",
            "{key} is in euros of {year}. To bring it to today's prices, give their ratio as exchange_rate.",
            key=f"{one.key}.preset",
            year=preset.year,
        )
    if preset.variable_cost_per_mwh and not getattr(one.owner, "variable_cost_per_mwh", True):
        variable = preset.variable_cost_per_mwh * (investment.exchange_rate or 1) * _per_output(one, preset)
        warn(
            "preset_variable_cost_missing",
            "{name} has no variable_cost_per_mwh. The source of its preset adds {cost_per_mwh:.3g} {currency}/MWh.",
            key=f"{one.key}.preset",
            name=one.name,
            cost_per_mwh=variable,
            currency=currency,
        )


def _per_output(one: Priced, preset: Preset) -> float:
    """An engine is priced by its electricity, and a CHP unit's size is its heat."""
    if not preset.electric or not isinstance(one.owner, Chp):
        return 1
    if not isinstance(one.owner.efficiency, float):
        cause = "The preset is per MW of electricity, and an efficiency that varies gives no one such rating."
        raise InputError(cause, "Give the costs per MW of heat in its place.", key=f"{one.key}.preset")
    return one.owner.electric_efficiency / one.owner.efficiency


def _with_preset(one: Priced, year: int) -> Investment:
    if (name := one.investment.preset) is None:
        return one.investment
    return _filled(one.investment, name, year, _per_output(one, preset_in(name, year)))


@lru_cache(maxsize=256)
def _filled(investment: Investment, preset: str, year: int, factor: float) -> Investment:
    stated = preset_in(preset, year).keys
    published, rate = Investment(**stated), (investment.exchange_rate or 1.0) * factor
    keys = {name: getattr(published, name) for name in stated if getattr(investment, name) is None}
    for name, value in keys.items():
        if name == "power_law":
            keys[name] = value.model_copy(update={"cost": value.cost * rate})
        elif name != "lifetime_years":
            keys[name] = value * rate
    return investment.model_copy(update=keys)
