"""The figures and series of a tank that a heat pump cools, from those of its three stores."""

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.inputs.circuits.source_stores import SourceStore
from heatshift.plant.layers import slice_c
from heatshift.plant.source_tanks import PLACES, SOURCE_C
from heatshift.results.accounts import Accounts
from heatshift.results.figures import Figures, ratio
from heatshift.tolerances import DUST

_GIFT = 0.01  # of its capacity


def source_store_figures(accounts: Accounts, stores: dict[str, Figures]) -> dict[str, Figures]:
    """All stores that the scenario names."""
    figures = dict(stores)
    for name, tank in accounts.inputs.source_stores.items():
        hot, warm, _ = figures[name], figures.pop(tank.warm), figures.pop(tank.room)
        charge, drawn = accounts.charge(name), accounts.mwh(_drawn(accounts, name))
        discharged = accounts.mwh(np.maximum(-charge, 0))
        parts = [list(accounts.inputs.stores).index(part) for part in (name, tank.warm)]
        lost = dict.fromkeys(("loss_mwh", "standing_loss_mwh"), float(accounts.record.loss[:, parts].sum()))
        figures[name] = own = (
            hot
            | {figure: hot[figure] + warm[figure] for figure in ("change_mwh", "final_level_mwh")}
            | lost
            | {"charged_mwh": accounts.mwh(np.maximum(charge, 0)), "discharged_mwh": discharged, "source_mwh": drawn}
            | {"cycles": ratio(discharged + drawn, hot["capacity_mwh"]) or 0.0}
        )
        if own["change_mwh"] < -_GIFT * own["capacity_mwh"] and not accounts.inputs.stores[name].cyclic:
            warn(
                "source_store_ends_colder",
                "{key} ends with {mwh:amount} MWh less than it began with. The operating cost counts this heat as "
                "free; a project's years pay for it. Set initial: cyclic for a typical year.",
                key=f"stores.{name}",
                mwh=-own["change_mwh"],
            )
    return figures


def with_source_stores(accounts: Accounts, columns: dict[str, Array]) -> dict[str, Array]:
    """The time series, with each such tank's columns in place of those of its three stores."""
    for name, tank in accounts.inputs.source_stores.items():
        hot, warm, charge = columns[f"{name}.level_mwh"], columns[f"{tank.warm}.level_mwh"], accounts.charge(name)
        columns = {key: own for key, own in columns.items() if key.rpartition(".")[0] not in (tank.warm, tank.room)}
        own = {
            "charge_mw": np.maximum(charge, 0),
            "discharge_mw": np.maximum(-charge, 0) + 0.0,
            "level_mwh": hot + warm,
        }
        if tank.tank:
            own |= {
                "hot_share": np.clip(hot / (tank.mwh_per_k * (tank.hot_c - tank.return_c)), 0, 1),
                "cold_share": np.clip(1 - warm / (tank.mwh_per_k * (tank.return_c - tank.cold_c)), 0, 1),
            }
            columns |= _of_water(accounts, name, tank)
        columns |= {f"{name}.{column}": values for column, values in own.items()}
    return columns


def _of_water(accounts: Accounts, name: str, tank: SourceStore) -> dict[str, Array]:
    """The tank's temperatures, and those of its heat pumps with their COP."""
    stores, contents = list(accounts.inputs.stores), accounts.record.contents
    layer_c, share = (contents[:, stores.index(part), 1:PLACES] for part in (name, tank.warm))
    source_c = contents[:, stores.index(tank.room), SOURCE_C]
    columns = {f"{name}.node{node}_c": own for node, own in enumerate(slice_c(layer_c, share, tank.slices).T, 1)}
    for pump in _pumps(accounts, name):
        columns |= {f"{pump}.source_c": source_c, f"{pump}.cop": _cop(accounts, pump)}
    return columns


def _cop(accounts: Accounts, pump: str) -> Array:
    """Of one on several circuits, that at the first."""
    if pump not in accounts.outlets:
        return 1 / accounts.power(pump)
    outlet = accounts.outlets[pump][0][1]
    return outlet.output / np.maximum(accounts.power(pump) + outlet.more_power, DUST)


def _pumps(accounts: Accounts, store: str) -> list[str]:
    assert accounts.inputs.system is not None
    return [name for name, own in accounts.inputs.system.units.items() if own.source == store]


def _drawn(accounts: Accounts, store: str) -> Array:
    return np.sum([accounts.output[name] - accounts.drawn[name] for name in _pumps(accounts, store)], axis=0)
