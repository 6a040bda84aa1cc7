"""Scenarios that are small enough to solve on paper."""

import numpy as np
import pandas as pd

import heatshift


def timed(values, start="2025-01-06", minutes=60, zone="UTC"):
    index = pd.date_range(start, periods=len(values), freq=f"{minutes}min", tz=zone)
    return pd.Series(np.asarray(values, dtype=float), index=index)


def pump(capacity_mw, cop=2, **keys):
    return {"type": "heat_pump", "capacity_mw": capacity_mw, "cop": cop} | keys


def boiler(capacity_mw, price=100, **keys):
    return {"type": "boiler", "capacity_mw": capacity_mw, "efficiency": 1, "fuel_price_per_mwh": price} | keys


def tank(capacity_mwh, **keys):
    return {"type": "ideal", "capacity_mwh": capacity_mwh} | keys


def battery(capacity_mwh, efficiency=1.0, **keys):
    efficiencies = {"charge_efficiency": efficiency, "discharge_efficiency": efficiency}
    return {"type": "battery", "capacity_mwh": capacity_mwh} | efficiencies | keys


def site(load, price, units, stores=None, *, start="2025-01-06", minutes=60, grid=None, power=None, **sections):
    """A scenario whose `load`, `price` and `power` (other electricity demand) are lists of steps, or numbers."""
    zone = sections.get("site", {}).get("timezone", "UTC")

    def series(values):
        return timed(values, start, minutes, zone) if isinstance(values, list | np.ndarray) else values

    return {
        "demand": {"heat_mw": series(load), "electricity_mw": series(power)},
        "grid": {"price_per_mwh": series(price)} | (grid or {}),
        "units": units,
        "stores": stores or {},
    } | sections


def run(*args, **keys):
    return heatshift.run(site(*args, **keys))


def cost(result):
    return result.summary["cost"]["operating"]


def warned(result, words):
    return any(words in warning for warning in result.summary["warnings"])
