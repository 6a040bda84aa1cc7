"""What a thermocline tank and part-load curves cost in time."""

from functools import partial

import heatshift
from benchmarks.cases import flensburg
from benchmarks.harness import Row, best_time, duration
from benchmarks.plants import plant

CURVES = {
    "units.river.part_load": [[0.4, 0.95], [0.7, 1.05], [1, 1]],
    "units.sewage.part_load": [[0.5, 0.97], [0.75, 1.04], [1, 1]],
    "units.engines.part_load": [[0.6, 1.04], [1, 1]],
    "units.engines.electric_part_load": [[0.6, 0.92], [1, 1]],
}


def measure() -> list[Row]:
    tank = {"type": "thermocline", "volume_m3": 14_250, "ambient_c": 10}  # 650 MWh
    layered = heatshift.load(flensburg(network={"supply_c": 90, "return_c": 50}, stores={"tank": tank}))
    return [
        _slower(
            "A year with a thermocline tank",
            layered,
            heatshift.load(flensburg()),
            5,
            20,
            "The Flensburg year under `optimal`, against its ideal store.",
        ),
        _slower(
            "`utility` with part-load curves",
            plant("utility", **CURVES),
            plant("utility"),
            2,
            2,
            "Curves on all five switched machines, against none.",
        ),
    ]


def _slower(what: str, scenario, plain, most: float, repeats: int, method: str) -> Row:
    turns = [[best_time(partial(_summary, each), repeats) for each in (scenario, plain)] for _ in range(3)]
    ours, base = map(min, zip(*turns, strict=True))  # in turns, so that both meet the same moods of the computer
    measured = f"{ours / base:.1f} times as long ({duration(ours)} against {duration(base)})"
    return Row(what, f"at most {most:g} times as long", measured, ours <= most * base, method)


def _summary(scenario) -> dict:
    return heatshift.run(scenario).summary
