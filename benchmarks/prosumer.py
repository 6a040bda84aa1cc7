"""The Trondheim campus of Li, Hou and Nord (2022): a year by collocation against the linear path."""

import time
from functools import cache
from typing import Any

import heatshift
from benchmarks.harness import SERIES, Row, best_time, duration

_MINUTES = 10


def trondheim() -> dict[str, Any]:
    """The plant and pipes are those of the authors' public model. The network's nominal temperatures are ours."""

    def column(name: str) -> dict[str, str]:
        return {"file": str(SERIES / "trondheim_campus_2017_2018.csv"), "column": name}

    tank = {"volume_m3": 1700, "height_m": 15, "nodes": 10, "u_w_m2k": 1.2, "ambient_c": 5, "conductivity_w_mk": 4.1}
    return {
        "name": "Trondheim campus",
        "currency": "NOK",
        "site": {"timezone": "+01:00"},
        "weather": {"air_c": column("air_temp_c")},
        "demand": {"heat_mw": column("heat_mw")},
        "network": {
            "supply_c": 95,
            "return_c": 50,
            "loss_mw": {"model": "pipes", "pipes": {"length_m": 1500, "u_w_mk": 0.98}, "ground_c": 5},
        },
        "units": {
            "data_centre": {"type": "heat_supply", "capacity_mw": 1},
            "district_heat": {
                "type": "heat_supply",
                "capacity_mw": 25,
                "price_per_mwh": column("energy_price_nok_mwh"),
                "peak_charge": {"per_mw": 400_000},
            },
        },
        "stores": {"tank": {"type": "multi_node", **tank, "tolerance_k": 45}},
        "prosumer": {
            "min_supply_c": {"model": "heating_curve", "points": [[-25, 97.26], [-1.985, 60]]},
            "max_supply_c": 100,
            "max_cooling_k": [[60, 14.936], [100, 43.004]],
            "min_flow_kg_s": 20,
            "max_flow_kg_s": 120,
            "max_charge_flow_kg_s": 40,
            "max_lift_flow_kg_s": 120,
            "max_tank_flow_kg_s": 40,
            "max_waste_flow_kg_s": 18.7,
            "max_waste_c": 80,
        },
    }


@cache
def year(strategy: str, tank: bool = True) -> tuple[heatshift.Result, float]:
    """The result, and the seconds that it took."""
    scenario = heatshift.load(trondheim(), set={"control.strategy": strategy} | ({} if tank else {"stores": {}}))
    start = time.perf_counter()
    return heatshift.run(scenario), time.perf_counter() - start


def measure() -> list[Row]:
    scenario = heatshift.load(trondheim())
    linear_seconds, linear = best_time(lambda: heatshift.run(scenario)), year("optimal")[0].summary
    result, seconds = year("collocation")
    control, cost = result.summary["control"], result.summary["cost"]["operating"]
    method = (
        f"Trondheim, 8,760 hours, a tank of 10 nodes, one core. {control['windows']} windows, of which "
        f"{control['failed_windows']} fell back to the linear plan."
    )
    return [
        Row(
            "A prosumer's year by collocation",
            f"Minutes (under {_MINUTES})",
            f"{duration(seconds)} against {duration(linear_seconds)} on the linear path; a bill of {cost / 1e6:.2f} "
            f"against {linear['cost']['operating'] / 1e6:.2f} million NOK",
            seconds < _MINUTES * 60,
            method,
        ),
        Row(
            "The replay's bill against the optimiser's",
            "Within 1 %",
            f"{control['plan_deviation'] * 100:+.3f} %",
            abs(control["plan_deviation"]) < 0.01,
        ),
    ]
