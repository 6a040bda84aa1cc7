"""The series and the figures of a market's run."""

from typing import Any

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.inputs.market.run import MarketRun
from heatshift.power_system.system import HOUR_TYPES, HourType, Year
from heatshift.results.figures import ratio


def market_series(run: MarketRun) -> pd.DataFrame:
    """In every row, baseload + renewable + discharge + dispatchable = demand + charge + curtailed."""
    system, flows = run.system, run.flows
    columns = {
        "demand_mw": system.demand_mw,
        "baseload_mw": system.baseload_mw,
        "renewable_mw": system.renewable_mw(),
        "charge_mw": flows.charge_mw,
        "discharge_mw": flows.discharge_mw,
        "dispatchable_mw": flows.dispatchable_mw,
        "curtailed_mw": flows.curtailed_mw,
        "hour_type": np.array(HOUR_TYPES, dtype=object)[flows.hour_type],
        "price_per_mwh": run.price_per_mwh,
        "consumer_price_per_mwh": run.consumer_price_per_mwh,
        "co2_kg_mwh": run.co2_kg_mwh,
        "level_mwh": flows.level_mwh,
    }
    for name, fleet in system.renewables.items():
        columns[f"renewables.{name}.available_mw"] = fleet.capacity_mw * fleet.capacity_factor
    if len(run.inputs.loads) > 1:
        columns |= {f"demand.{name}_mw": load for name, load in run.inputs.loads.items()}
    given = {name: values for name, values in columns.items() if values is not None}
    return pd.DataFrame(given, index=run.inputs.grid.local)


def market_summary(run: MarketRun) -> dict[str, Any]:
    """The whole period's figures, and the same for each year under `years`."""
    grid, system = run.inputs.grid, run.system
    whole = _figures(run, slice(None))
    whole["storage"] = {"capacity_mwh": system.storage.capacity_mwh} | whole["storage"]
    for name, fleet in system.renewables.items():
        whole["renewables"][name] |= {"capacity_mw": fleet.capacity_mw}
    return {
        "period": grid.span | {"years": grid.years},
        "multiplier": run.multiplier,
        "incremental": run.inputs.pricing.incremental,
        **whole,
        "costs": run.inputs.costs,
        "years": {
            year.label: _figures(run, year.steps) | {"recovery": _recovery(run, year, surcharge)}
            for year, surcharge in zip(system.years, run.surcharge_per_mwh.tolist(), strict=True)
        },
    }


def _figures(run: MarketRun, steps: slice) -> dict[str, Any]:
    system, flows = run.system, run.flows
    price, demand, kinds = run.price_per_mwh[steps], system.demand_mw[steps], flows.hour_type[steps]

    def mwh(power_mw: Array) -> float:
        return float(power_mw[steps].sum() * system.hours)

    def peak(power_mw: Array) -> float:
        return float(power_mw[steps].max())

    counts, sums = (np.bincount(kinds, weights, len(HourType)) for weights in (None, price))
    consumer = run.consumer_price_per_mwh
    return {
        "demand": {
            "energy_mwh": mwh(system.demand_mw),
            "peak_mw": peak(system.demand_mw),
            **{f"{name}_mwh": mwh(load) for name, load in run.inputs.loads.items()},
        },
        "baseload_mwh": mwh(system.baseload_mw),
        "renewables": {
            name: {
                "available_mwh": fleet.capacity_mw * mwh(fleet.capacity_factor),
                "capacity_factor": float(fleet.capacity_factor[steps].mean()),
            }
            for name, fleet in system.renewables.items()
        },
        "curtailed_mwh": mwh(flows.curtailed_mw),
        "storage": {
            "charged_mwh": mwh(flows.charge_mw),
            "discharged_mwh": mwh(flows.discharge_mw),
            "peak_discharge_mw": peak(flows.discharge_mw),
            "cycles": ratio(mwh(flows.discharge_mw), system.storage.capacity_mwh),
        },
        "dispatchable": {
            "energy_mwh": mwh(flows.dispatchable_mw),
            "share": ratio(mwh(flows.dispatchable_mw), mwh(system.demand_mw)),
            "peak_mw": peak(flows.dispatchable_mw),
        },
        "price": {
            "mean_per_mwh": float(price.mean()),
            "demand_weighted_per_mwh": ratio(float(price @ demand), demand.sum()),
            "min_per_mwh": float(price.min()),
            "max_per_mwh": float(price.max()),
            "consumer_mean_per_mwh": None if consumer is None else float(consumer[steps].mean()),
        },
        "hour_types": {
            name: {"hours": float(count * system.hours), "mean_price_per_mwh": ratio(total, count)}
            for name, count, total in zip(HOUR_TYPES, counts, sums, strict=True)
        },
        "co2_t": mwh(flows.dispatchable_mw) * system.dispatchable.co2_kg_mwh / 1000,
    }


def _recovery(run: MarketRun, year: Year, surcharge: float) -> dict[str, Any]:
    """Each fixed cost, beside the margin that its owner makes by trading at the year's prices."""
    system, flows, steps = run.system, run.flows, year.steps
    price, storage, plant = run.price_per_mwh[steps], system.storage, system.dispatchable
    fleet = system.renewables[run.inputs.pricing.incremental]
    gain = price - fleet.offer_per_mwh
    gain = np.where(flows.hour_type[steps] == HourType.SURPLUS, np.maximum(gain, 0), gain)
    traded = flows.discharge_mw[steps] @ (price - storage.variable_cost_per_mwh) - flows.charge_mw[steps] @ price
    needed_mw = flows.dispatchable_mw[steps].max() / (1 - plant.outage_rate)

    def account(yearly_cost: float, margin_per_hour: float | Array) -> dict[str, float]:
        return {"fixed_cost": float(yearly_cost * year.length), "margin": float(margin_per_hour * system.hours)}

    return {
        "incremental": account(
            fleet.fixed_cost_per_mw_year * fleet.capacity_mw, fleet.capacity_mw * fleet.capacity_factor[steps] @ gain
        ),
        "storage": account(storage.fixed_cost_per_mwh_year * storage.capacity_mwh, traded)
        | {"surcharge_per_mwh": surcharge},
        "dispatchable": account(
            plant.fixed_cost_per_mw_year * needed_mw,
            flows.dispatchable_mw[steps] @ (price - plant.variable_cost_per_mwh),
        ),
    }
