"""Hourly model predictive control of a stratified tank."""

import heatshift
from benchmarks import peers
from benchmarks.cases import flensburg
from benchmarks.harness import Row, best_time, faster


def measure() -> list[Row]:
    scenario = heatshift.load(
        flensburg(
            network={"supply_c": 90, "return_c": 50},
            stores={"tank": {"type": "multi_node", "volume_m3": 14_250, "nodes": 5, "ambient_c": 10}},  # 650 MWh
            control={"strategy": "rolling", "horizon_hours": 24, "replan_hours": 1},
        )
    )
    year = peers.flensburg_2016()
    ours = best_time(lambda: heatshift.run(scenario).summary)
    peer = best_time(lambda: peers.highspy_rolling(year, 24, 1), repeats=2)
    return [
        faster(
            "A year with a five-node tank, replanned hourly over 24 h",
            ours,
            peer,
            5,
            "Flensburg 2016, 8,784 windows, with the files already read on both sides. heatshift plans, runs the real "
            "tank and prices the result. The peer is a warm-started highspy loop on the ideal store alone.",
        )
    ]
