"""Runs as a report reads them."""

from functools import cache

import numpy as np
import pandas as pd

import heatshift
from heatshift.report.run.view import Run

TIMES = pd.date_range("2025-03-01", periods=24 * 45, freq="h", tz="Europe/Berlin")
DAY = np.sin(2 * np.pi * np.arange(len(TIMES)) / 24)
MARKUP = "<img src=x onerror=alert(1)>"


def view(**sections):
    result = heatshift.run({"site": {"timezone": "Europe/Berlin"}, **sections})
    return Run(result.scenario, result.summary, result.series, savings=result.store_savings)


def series(values):
    return pd.Series(values, TIMES[: len(values)], dtype=float)


@cache
def whole_site():
    return view(
        weather={"air_c": series(5 + 4 * DAY)},
        demand={"heat_mw": series(3 - DAY), "electricity_mw": 0.3},
        network={"supply_c": 70, "return_c": 40, "loss_mw": 0.2},
        grid={
            "price_per_mwh": series(90 + 60 * DAY),
            "import_fee_per_mwh": {"levy": 9},
            "standing_charge_per_year": 99,
        },
        units={
            MARKUP: {"type": "heat_pump", "capacity_mw": 3, "cop": {"model": "carnot"}},
            "rod": {"type": "electric_boiler", "capacity_mw": 1, "grid": {"import_fee_per_mwh": 0}},
            "engine": {
                "type": "chp",
                "capacity_mw": 1,
                "efficiency": 0.5,
                "electric_efficiency": 0.4,
                "fuel_price_per_mwh": 45,
            },
            "roof": {"type": "pv", "capacity_mw": 2, "capacity_factor": series(np.maximum(DAY, 0))},
        },
        stores={
            "tank": {"type": "multi_node", "volume_m3": 300},
            "cell": {"type": "battery", "capacity_mwh": 2, "max_charge_mw": 1, "max_discharge_mw": 1},
        },
    )
