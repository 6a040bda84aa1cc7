"""What reserves were held, and what they earned."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.control.operation import Operation
from heatshift.dispatch.problem import EXPORT, IMPORT
from heatshift.inputs.meters import Tariff
from heatshift.inputs.resolve import Inputs
from heatshift.results.figures import Figures
from heatshift.tolerances import UNMET


class Settlement(NamedTuple):
    """One product by step. Money is per hour."""

    held_mw: Array
    missed_mw: Array
    activated_mw: Array
    capacity_revenue: Array
    energy_revenue: Array


def settle_reserves(operation: Operation) -> tuple[dict[str, Settlement], dict[str, Array]]:
    """Each product, and the net MW that the schedule of each of their meters draws."""
    inputs, flows = operation.inputs, operation.record.flows
    if (reserves := inputs.reserves) is None or (layout := inputs.reserve_layout) is None or operation.offered is None:
        return {}, {}
    energy, schedules = dict.fromkeys(reserves.products, np.zeros(len(flows))), {}
    for meter in reserves.meters:
        own, tariff = inputs.layout.meters[meter], inputs.tariffs[meter]
        net = flows[:, own[IMPORT]] - (flows[:, own[EXPORT]] if EXPORT in own else 0.0)
        for name, product in sorted(reserves.products.items(), key=lambda item: item[1].energy_price is None):
            behind = [flow for flow, unit in layout.parts[name].items() if reserves.meter_of[unit] == meter]
            undone = -product.sign * product.activated * flows[:, behind].sum(axis=1)
            at_schedule = _settled(net + undone, tariff) - _settled(net, tariff)
            energy[name] = energy[name] + (
                at_schedule if product.energy_price is None else undone * product.energy_price
            )
            net = net + undone
        schedules[meter] = net
    settled = {}
    for (name, product), offered in zip(reserves.products.items(), operation.offered.T, strict=True):
        held = flows[:, layout.held[name]]
        missed = np.where(offered - held > UNMET, offered - held, 0.0)
        settled[name] = Settlement(held, missed, product.activated * held, product.price * held, energy[name])
    return settled, schedules


def _settled(net: Array, tariff: Tariff) -> Array:
    return net * np.where(net > 0, tariff.price, tariff.export_price)


def reserve_figures(operation: Operation, settled: dict[str, Settlement]) -> Figures:
    inputs, figures = operation.inputs, {}
    for name, one in settled.items():
        names = ("held_mw_hours", "missed_mw_hours", "activated_mwh", "capacity_revenue", "energy_revenue")
        figures[name] = own = {key: float(mw.sum()) * inputs.time.hours for key, mw in zip(names, one, strict=True)}
        held, missed = own["held_mw_hours"], own["missed_mw_hours"]
        if missed > 1e-3 * held:
            warn(
                "reserve_missed",
                "{key}: the plant could not hold {mw_hours:amount} MW-hours that it had sold, {share:.1%} of all. They "
                "earn nothing, and no penalty is counted.",
                key=f"reserves.{name}",
                mw_hours=missed,
                share=missed / (missed + held),
            )
        elif held < UNMET and _has_units(inputs, name):
            wording = (
                "{key} is never held. Either it does not pay, or the units' output is fixed, or they cannot reach its "
                "least bid, or no store could bear a call for its holding time."
            )
            warn("reserve_unused", wording, key=f"reserves.{name}")
    income = sum(own["capacity_revenue"] + own["energy_revenue"] for own in figures.values())
    if inputs.reserves and inputs.reserves.foreseen and income > 0:
        warn(
            "reserves_foreseen",
            "{key} earn {money:money} with their prices and activation known beforehand. A real operator keeps less: "
            "the strategy rolling with a day_ahead forecast shows how much.",
            key="reserves",
            money=income,
        )
    elif income > 0:
        warn(
            "reserves_sold_blind",
            "{key} earn {money:money} with each day's MW sold from the past week's prices, whatever the true price "
            "is. An operator who bids a least price, or forecasts better, keeps more: compare gives the bound.",
            key="reserves",
            money=income,
        )
    return figures


def _has_units(inputs: Inputs, product: str) -> bool:
    """False in a year before any of them is built, or after all have closed."""
    assert inputs.reserve_layout is not None
    names = inputs.reserve_layout.parts[product]
    fixed = any(unit.fixed is not None for name, unit in inputs.units.items() if name in names.values())
    return fixed or bool(inputs.problem.flows.upper[:, list(names)].any())
