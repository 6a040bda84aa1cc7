"""The British figures of Siddiqui (2022): costs in pounds of 2020, and scenarios as the keys of a market file."""

from typing import Any

from heatshift.finance.presets import PRESETS

CURRENCY = "GBP"


def _costs(variable: float, per_size: float, upkeep: float, years: float, size: str = "mw") -> dict[str, float]:
    return {
        "variable_cost_per_mwh": variable,
        f"per_{size}": per_size,
        f"upkeep_per_{size}_year": upkeep,
        "lifetime_years": years,
    }


# Table C-1. The gas plant is taken as paid for (3.5.2), and its variable cost is that of 3.6.2.
COSTS: dict[str, dict[str, float]] = {
    "offshore_wind": _costs(3.5, 1_860_000, 45_715, 25),
    "onshore_wind": _costs(5, 1_395_000, 22_100, 23),
    "solar": _costs(0.1, 652_000, 4_792, 25),
    "battery": _costs(2, 337_000, 2_120, 15, "mwh"),
    "gas": _costs(106.5, 0, 15_520, 25),
    **{part: PRESETS[f"siddiqui_{part}_medium"].keys for part in ("network", "heat_pump", "store")},
}


def _capacities(offshore: float, onshore: float, solar: float, baseload: float, storage: float) -> dict[str, Any]:
    sizes = {"offshore_wind": offshore, "onshore_wind": onshore, "solar": solar}
    return {
        "currency": CURRENCY,
        "site": {"timezone": "Europe/London"},
        "baseload_mw": baseload,
        "renewables": {name: {"capacity_mw": size} for name, size in sizes.items()},
        "storage": {"capacity_mwh": storage},
        "pricing": {"incremental": "offshore_wind"},
    }


def overlaid(base: Any, top: Any) -> Any:
    """`top`, with whatever it leaves out of `base` at any depth. A series is replaced whole."""
    if not (isinstance(base, dict) and isinstance(top, dict)) or {"file", "value", "model", "series"} & top.keys():
        return top
    return base | {key: overlaid(base.get(key), value) for key, value in top.items()}


_BANDS = [{"days": "weekdays", "hours": hours, "value": 24.03} for hours in ([11, 14], [16, 19])]

# 3.7.1 to 3.7.7. Historic demand is what Table C-2 leaves of 451 TWh after vehicles and heating.
_ELECTRIFIED = {
    "demand_mwh_per_year": 281e6,
    "electric_vehicles": {"annual_mwh": 87e6},
    "renewables": {"offshore_wind": {"capacity_factor_exponent": 0.565}},
    "losses": {
        "distribution": {"winter": 0.111, "spring": 0.05, "summer": 0.05, "autumn": 0.081},
        "transmission": {"winter": 0.029, "spring": 0.013, "summer": 0.013, "autumn": 0.021},
    },
    "consumer_price": {
        "fees_per_mwh": {"distribution": {"model": "time_of_use", "default": 0, "bands": _BANDS}, "supplier": 10.26}
    },
}
_FLEXIBLE = {"pricing": {"dispatch": "flexibility"}, "dispatchable": {"co2_kg_mwh": 0}}

# By name: the source, and the keys.
SCENARIOS: dict[str, tuple[str, dict[str, Any]]] = {
    "two_degrees": (
        "Siddiqui (2022), Table 3.2, scenario A, after National Grid's Future Energy Scenarios 2017",
        _capacities(43_400, 22_300, 43_700, 20_000, 17_300) | {"demand_factor": 1.25},
    ),
    "community_renewables": (
        "Siddiqui (2022), Table 3.2, scenario B, after National Grid's Future Energy Scenarios 2017",
        _capacities(32_500, 50_700, 66_200, 18_600, 29_000) | {"demand_factor": 1.48},
    ),
    "consumer_transformation": (
        "Siddiqui (2022), 3.7 and Table 3.5, after National Grid's Future Energy Scenarios 2020",
        overlaid(_capacities(82_720, 47_740, 75_360, 17_920, 194_100), _ELECTRIFIED),
    ),
    "net_zero": (
        "Siddiqui (2022), 3.7 and Table 3.5",
        overlaid(overlaid(_capacities(103_400, 59_670, 94_200, 25_410, 242_620), _ELECTRIFIED), _FLEXIBLE),
    ),
}
