"""The summary's `electricity`."""

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import SERIOUS, warn
from heatshift.dispatch.problem import EXPORT, IMPORT, UNMET_POWER
from heatshift.inputs.meters import EXCESS, SITE, meter_key
from heatshift.results.accounts import Accounts
from heatshift.results.figures import Figures, check_balance, ratio
from heatshift.tolerances import UNMET

OVERSIZED = 10  # a connection over its highest import; backup plant alone rarely makes it so large


def electricity_figures(accounts: Accounts) -> Figures:
    inputs, bought = accounts.inputs, accounts.metered(IMPORT)
    sold, unmet = accounts.metered(EXPORT), accounts.metered(UNMET_POWER)
    if unmet.max() > UNMET:
        when = inputs.time.describe(unmet > UNMET)
        warn(
            "unmet_electricity",
            "{mwh:amount} MWh of electricity demand are not met, in {when}.",
            key="demand.electricity_mw",
            severity=SERIOUS,
            mwh=accounts.mwh(unmet),
            when=when,
        )
    for meter in inputs.tariffs:
        _warn_of_unpriced_flows(accounts, meter)
        _warn_of_oversized_connection(accounts, meter)
    drawn = [accounts.mwh(mw) for mw in accounts.drawn.values()]
    demand = accounts.mwh(inputs.power_demand)
    used, generated = demand - accounts.mwh(unmet) + sum(max(d, 0) for d in drawn), sum(max(-d, 0) for d in drawn)
    imported, exported, error = accounts.mwh(bought), accounts.mwh(sold), accounts.electricity_imbalance()
    check_balance("electricity", error, used + generated)
    figures = {
        "import_mwh": imported,
        "export_mwh": exported,
        "peak_import_mw": float(bought.max()),
        "peak_export_mw": float(sold.max()),
        "demand_mwh": demand,
        "pumping_mwh": inputs.load.summed_mw["pumping"] * inputs.time.hours,
        "consumed_mwh": used,
        "generated_mwh": float(generated),
        "unmet_mwh": accounts.mwh(unmet),
        "self_consumption": None,
        "autonomy": 0.0 if used else None,
        "balance_error_mwh": error,
    }
    if generated:
        local = np.sum([_used_locally(accounts, meter) for meter in inputs.tariffs], axis=0)
        figures |= {"self_consumption": ratio(local[0], generated), "autonomy": ratio(local[1], used)}
    if inputs.surplus is not None:
        figures["surplus_share"] = ratio(accounts.mwh(bought[inputs.surplus > 0]), imported)
    return figures


def _warn_of_unpriced_flows(accounts: Accounts, meter: str) -> None:
    tariff, key = accounts.inputs.tariffs[meter], meter_key(meter)
    if tariff.connection_mw is not None and not any(charge.key.endswith(EXCESS) for charge in tariff.peaks):
        bought = accounts.metered(IMPORT, meter)
        if (above := bought > tariff.connection_mw + UNMET).any():
            warn(
                "connection_exceeded",
                "{key} is {connection_mw:amount} MW, but the meter draws up to {peak_mw:amount} MW, in {when}. Nothing "
                "is charged for that. Set {limit_key} to stay within it, or {charge_key} to pay for the excess.",
                key=f"{key}.connection_mw",
                severity=SERIOUS,
                connection_mw=tariff.connection_mw,
                peak_mw=float(bought.max()),
                when=accounts.inputs.time.describe(above),
                limit_key=f"{key}.import_limit_mw",
                charge_key=f"{key}.{EXCESS}",
            )
    if tariff.exports_at_retail and (earned := -float(np.sum(accounts.items["meter", meter].get("export", 0)))) > 0:
        warn(
            "export_at_import_price",
            "{mwh:amount} MWh are exported at the price of import, and earn {earned:money}. A supplier usually pays "
            "much less than it charges. Set {key}.",
            key=f"{key}.export_price_per_mwh",
            mwh=accounts.mwh(accounts.metered(EXPORT, meter)),
            earned=earned,
        )


def _warn_of_oversized_connection(accounts: Accounts, meter: str) -> None:
    """A size that was only meant to be large enough is billed in full by a capacity charge."""
    tariff, key = accounts.inputs.tariffs[meter], meter_key(meter)
    if tariff.connection_mw is not None or tariff.capacity_per_mw_year is None:
        return
    rating_mw, peak_mw = accounts.connection_mw(meter), float(accounts.metered(IMPORT, meter).max())
    per_year = float(np.mean(tariff.capacity_per_mw_year)) * rating_mw
    if per_year and rating_mw > OVERSIZED * peak_mw:
        warn(
            "connection_oversized",
            "The capacity charge of {per_year:money} a year is on {rating_mw:amount} MW, the rating of all behind the "
            "meter, which draws at most {peak_mw:amount} MW. If the connection is smaller, set {key}.",
            key=f"{key}.connection_mw",
            per_year=per_year,
            rating_mw=rating_mw,
            peak_mw=peak_mw,
        )


def _used_locally(accounts: Accounts, meter: str) -> Array:
    """The MWh made behind a meter that stay there, and those that are consumed there without having been imported.

    A battery gives back local and imported electricity in the ratio in which it took them.
    """
    inputs, shares, zeros = accounts.inputs, accounts.source_shares(meter), np.zeros(accounts.inputs.time.steps)
    drawn = [mw for name, mw in accounts.drawn.items() if inputs.units[name].meter == meter]
    consumed, charged = sum((np.maximum(mw, 0) for mw in drawn), zeros), zeros
    if meter == SITE:
        consumed = consumed + inputs.power_demand - accounts.metered(UNMET_POWER, meter)
        charged = np.maximum(accounts.record.charge[:, accounts.batteries(meter)], 0).sum(axis=1)
    local = shares["renewables"] + shares["generators"]
    local = local + shares["storage"] * (ratio(float(charged @ local), charged.sum()) or 0.0)
    kept = sum((np.maximum(-mw, 0) for mw in drawn), zeros) - accounts.metered(EXPORT, meter) * local
    return np.array([max(accounts.mwh(kept), 0), accounts.mwh(consumed * local)])
