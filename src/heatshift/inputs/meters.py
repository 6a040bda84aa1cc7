"""An electricity meter's tariff on the run's time grid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import Faults, InputError
from heatshift.inputs.peaks import Billing, billing, billings
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series
from heatshift.scenario.files import Measured
from heatshift.scenario.grid import Grid, PeakCharge
from heatshift.scenario.market import MarketPrice
from heatshift.scenario.support_years import SupportYears

SITE = "grid"  # the name of the site's meter; a unit's own has the unit's
EXCESS = "excess_charge_per_mw_month"
_OF_ONE_CONNECTION = ("import_limit_mw", "export_limit_mw", "standing_charge_per_year", "connection_mw", "peak_charge")


@dataclass(frozen=True)
class Tariff:
    """Prices are per MWh and limits in MW. A limit of None is no limit."""

    price: Array
    fees: dict[str, Array]
    import_cost: Array  # the price and all fees
    export_price: Array
    import_limit: Array | None
    export_limit: Array | None
    co2_kg: Array | None
    peaks: list[Billing]
    standing_per_year: Array | None
    capacity_per_mw_year: Array | None
    connection_mw: float | None
    exports_at_retail: bool  # no export price is given, and the price looks like a supplier's
    dearest: float  # the largest of its prices, whatever the sign


def meter_key(meter: str) -> str:
    """The dotted key of a meter's own terms."""
    return "grid" if meter == SITE else f"units.{meter}.grid"


@memoised
def tariff(resolver: Resolver, own: Grid | None, owner: str) -> Tariff:
    """The site's tariff, overlaid with the keys of `own`, which stands at the key `owner`."""
    site: Grid = resolver.get("grid")
    faults, zeros = Faults(), np.zeros(time_grid(resolver).steps)

    def stated(name: str) -> tuple[Any, str]:
        value = getattr(own, name, None)
        return (getattr(site, name), f"grid.{name}") if value is None else (value, f"{owner}.{name}")

    def values(spec: Any, key: str, unit: str = "per_mwh", low: float = -np.inf) -> Array | None:
        with faults.at(key):
            return None if spec is None else series(resolver, spec, key, unit, low)
        return zeros

    price, export_price = values(*stated("price_per_mwh")), values(*stated("export_price_per_mwh"))
    import_limit, export_limit = (values(*stated(name), "MW", 0) for name in ("import_limit_mw", "export_limit_mw"))
    co2_kg = values(*stated("co2_kg_mwh"), "kg_mwh")
    fee, key = stated("import_fee_per_mwh")
    named = (
        {name: (spec, f"{key}.{name}") for name, spec in fee.items()} if isinstance(fee, dict) else {"fee": (fee, key)}
    )
    fees = {name: found for name, given in named.items() if (found := values(*given)) is not None}
    standing, per_mw = (
        values(*stated(name), "money", 0) for name in ("standing_charge_per_year", "capacity_charge_per_mw_year")
    )
    charges, key = stated("peak_charge")
    with faults.at(key):
        peaks = billings(resolver, charges, key.removesuffix(".peak_charge"), 15)

    island = import_limit is not None and not import_limit.any()
    if island and export_limit is None and export_price is None:
        export_limit = zeros
    if price is None and not (island and (export_price is not None or not np.any(export_limit))):
        remedy = "Give grid.price_per_mwh as a number or a series, or import_limit_mw: 0 for an island."
        faults.add("The site uses electricity, but it has no price.", remedy, stated("price_per_mwh")[1])
    faults.raise_any()

    if co2_kg is None and isinstance(market := stated("price_per_mwh")[0], MarketPrice):
        from heatshift.inputs.market.price import co2

        co2_kg = co2(resolver, market)
    at_retail = export_price is None and not _is_wholesale(stated("price_per_mwh")[0])
    price = zeros if price is None else price
    import_cost, export_price = sum(fees.values(), price), price if export_price is None else export_price
    connection_mw, (excess, key) = stated("connection_mw")[0], stated(EXCESS)
    if excess is not None:
        peaks = [*peaks, _excess_charge(resolver, excess, key, connection_mw)]
    elif connection_mw is not None and per_mw is None:
        remedy = "Give capacity_charge_per_mw_year, or use import_limit_mw to limit the import."
        raise InputError("Nothing is charged on the connection.", remedy, key=stated("connection_mw")[1])
    dearest = float(max(np.abs(import_cost).max(), np.abs(export_price).max()))
    return Tariff(
        price, fees, import_cost, export_price, import_limit, export_limit, co2_kg, peaks,
        standing, per_mw, connection_mw, at_retail, dearest,
    )  # fmt: skip


def _is_wholesale(price: Any) -> bool:
    return isinstance(price, Measured | MarketPrice | SupportYears) and price.offset <= 0


def _excess_charge(resolver: Resolver, per_mw: Any, key: str, connection_mw: float | None) -> Billing:
    """A monthly peak charge of which the connection is paid for already, so that plans weigh it like any other."""
    if connection_mw is None:
        raise InputError("There is no connection that could be exceeded.", "Give connection_mw.", key=key)
    series(resolver, per_mw, key, "per_mw", 0)  # so that a fault names this key
    charge = PeakCharge(per_mw=per_mw, every="month", target_mw=connection_mw)
    return replace(billing(resolver, charge, key, max(time_grid(resolver).step_minutes, 15)), free_mw=connection_mw)


def warn_of_repeated_terms(site: Grid, own: Mapping[str, Grid], site_is_metered: bool) -> None:
    """`own` are the units' own meters. Each gets the whole of a limit or charge that it takes from the site's."""
    repeated: dict[str, list[str]] = {}
    for term in _OF_ONE_CONNECTION if own else ():
        heirs = [name for name, grid in own.items() if getattr(site, term) and getattr(grid, term) is None]
        for name in heirs if len(heirs) + site_is_metered > 1 else ():
            repeated.setdefault(name, []).append(term)
    for name, terms in repeated.items():
        warn(
            "meter_repeats_terms",
            "{key} is a meter of its own, and gets the site's {terms} a second time. State its own under it; 0 is no "
            "charge, and [] no peak charge. For one shared connection, remove the unit's grid.",
            key=f"units.{name}.grid",
            terms=" and ".join(filter(None, [", ".join(terms[:-1]), terms[-1]])),
        )
