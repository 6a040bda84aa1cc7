"""The summary's `heat`."""

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import SERIOUS, warn
from heatshift.dispatch.problem import DUMP, UNIT
from heatshift.results.accounts import Accounts
from heatshift.results.cold_heat import cold_heat_figures
from heatshift.results.figures import Figures, check_balance, ratio
from heatshift.tolerances import UNMET

_FIRST_DAYS_HOURS = 168


def delivered_per_electricity(accounts: Accounts) -> float | None:
    """The heat delivered, over what the units and the network's pumps draw."""
    pumping = accounts.inputs.load.pumping
    drawn = sum(max(accounts.mwh(mw), 0.0) for mw in (*accounts.drawn.values(), pumping) if mw is not None)
    return ratio(accounts.delivered_mwh.sum(), drawn)


def unmet_figures(accounts: Accounts, unmet: Array) -> Figures:
    time, short = accounts.inputs.time, unmet > UNMET
    return {
        "unmet_mwh": accounts.mwh(unmet),
        "unmet_hours": np.count_nonzero(short) * time.hours,
        "unmet_first": time.local[int(short.argmax())].isoformat() if short.any() else None,
        "unmet_peak_mw": float(unmet.max()),
    }


def store_imbalance_mwh(store: Figures) -> float:
    kept = store["charged_mwh"] - store["discharged_mwh"] - store.get("source_mwh", 0) - store["loss_mwh"]
    return abs(kept - store["change_mwh"])


def heat_figures(accounts: Accounts, made: float, stores: dict[str, Figures]) -> Figures:
    inputs, time, unmet = accounts.inputs, accounts.inputs.time, accounts.unmet
    short = unmet > UNMET
    first = int(short.argmax()) if short.any() else None
    heat_stores = [(index, name) for index, (name, store) in enumerate(inputs.stores.items()) if not store.is_battery]
    if first is not None:
        warn(
            "unmet_heat",
            "{mwh:amount} MWh of heat are not delivered, in {when}; the largest shortfall is {peak_mw:amount} MW. "
            "Costs leave this heat out.",
            key="demand.heat_mw",
            severity=SERIOUS,
            mwh=accounts.mwh(unmet),
            when=time.describe(short),
            peak_mw=float(unmet.max()),
        )
        empty = [name for _, name in heat_stores if inputs.stores[name].starts_empty and stores[name]["cycles"]]
        if empty and first * time.hours < _FIRST_DAYS_HOURS < time.steps * time.hours / 4:
            warn(
                "unmet_after_empty_start",
                "Heat is unmet in the first days, and {key} starts empty. Try initial: cyclic.",
                key=f"stores.{empty[0]}",
                severity=SERIOUS,
            )
    dumped = [accounts.output[name] for name in accounts.units_of_kind(DUMP)]
    uses = sum((*dumped, *(accounts.record.charge[:, index] for index, _ in heat_stores)), inputs.load.total)
    error = accounts.mwh(np.abs(sum((accounts.output[name] for name in accounts.units_of_kind(UNIT)), unmet) - uses))
    error += sum(store_imbalance_mwh(stores[name]) for _, name in heat_stores)
    check_balance("heat", error, made + sum(figures["capacity_mwh"] for figures in stores.values()))
    return {
        "demand_mwh": inputs.load.summed_mw["delivered"] * time.hours,
        "delivered_mwh": float(accounts.delivered_mwh.sum()),
        "network_loss_mwh": inputs.load.summed_mw["loss"] * time.hours,
        "produced_mwh": made,
        "dumped_mwh": float(sum(accounts.mwh(mw) for mw in dumped)),
        **unmet_figures(accounts, unmet),
        "peak_mw": inputs.load.peak_mw,
        **cold_heat_figures(accounts),
        "delivered_per_electricity": delivered_per_electricity(accounts),
        "balance_error_mwh": error,
    }
