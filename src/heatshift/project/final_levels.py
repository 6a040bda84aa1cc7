"""What it is worth that a store ends a period at another level than it began with."""

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.problem import UNIT
from heatshift.project.simulate import Simulated

_ROUNDING = 1e-9  # of a store's capacity
_NO_GIFT = 1e-6  # of its capacity: what a solver's tolerance leaves


def charges_for_warmth(period: Simulated) -> dict[str, float]:
    """By tank that is a heat pump's source and ends colder than it began: what it would cost to make that good."""
    names, stores = period.inputs.source_stores, period.figures["stores"]
    colder = [name for name in names if stores[name]["change_mwh"] < -_NO_GIFT * stores[name]["capacity_mwh"]]
    return {name: -final_level_value(period, name) for name in colder}


def final_level_value(period: Simulated, name: str) -> float:
    """What the run would have paid less, or more, had it not made the charges or discharges that it never undid.

    The prices lean against the run, so that it gains nothing by ending at another level.
    """
    figures = period.figures["stores"][name]
    if abs(change := figures["change_mwh"]) <= _ROUNDING * figures["capacity_mwh"]:
        return 0.0
    steps, mwh = lasting_changes(_levels(period, name), change)
    system = period.inputs.system
    cold = system is not None and system.stores.get(name) in system.named(cooling=True)
    prices = _energy_prices(period, steps, electricity=period.inputs.stores[name].is_battery, cold=cold)
    if not prices:
        return 0.0
    return float(mwh @ np.maximum(np.min(prices, axis=0) if change > 0 else np.max(prices, axis=0), 0))


def lasting_changes(level: Array, change: float) -> tuple[Ints, Array]:
    """The steps in which a store gained or lost what no later step undid, and their MWh, which add up to `change`."""
    sign = np.sign(change)
    beyond_start = sign * (level - level[-1] + change)
    lasting = np.maximum(np.minimum.accumulate(beyond_start[::-1])[::-1], 0)
    mwh = np.diff(lasting, prepend=0)
    steps = np.flatnonzero(mwh)
    return steps, sign * mwh[steps]


def _levels(period: Simulated, name: str) -> Array:
    """[step] The store's MWh at each step's end."""
    tanks, names = period.inputs.source_stores, list(period.inputs.stores)
    parts = [name, tanks[name].warm] if name in tanks else [name]
    return period.accounts.record.level[:, [names.index(part) for part in parts]].sum(axis=1)


def _energy_prices(period: Simulated, steps: Ints, *, electricity: bool, cold: bool) -> list[Array]:
    """All that a MWh may have cost in these steps. Units that are not built count too, so that designs pay alike."""
    inputs, generates = period.inputs, period.figures["electricity"]["generated_mwh"] > 0

    def at_steps(values: Array | float) -> Array:
        return np.broadcast_to(values, inputs.time.steps)[steps]

    by_meter = {
        meter: [at_steps(tariff.import_cost), *([at_steps(tariff.export_price)] if generates else [])]
        for meter, tariff in inputs.tariffs.items()
    }
    if electricity:
        return [price for prices in by_meter.values() for price in prices]
    costs = []
    makers = (unit for name, unit in inputs.units.items() if period.accounts.cools(name) == cold)
    for unit in (unit for unit in makers if unit.performance.kind == UNIT):
        if unit.meter and (power := unit.performance.power) is not None:
            costs += [at_steps(unit.cost) + at_steps(power) * price for price in by_meter[unit.meter]]
        else:
            costs.append(at_steps(unit.cost))
    return costs
