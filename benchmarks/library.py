"""A user's controller in Python."""

import heatshift
from benchmarks import peers
from benchmarks.cases import flensburg
from benchmarks.harness import Row, best_time, duration


def measure() -> list[Row]:
    scenario, year = heatshift.load(flensburg()), peers.flensburg_2016()
    peer = best_time(lambda: peers.pypsa_year(year), 2)
    ours = best_time(lambda: heatshift.run(scenario, controller=lambda now: None), 3)
    reading = best_time(lambda: heatshift.run(scenario, controller=lambda now: {"tank": 0 * len(now.forecast)}), 1)
    return [
        Row(
            "A year of hourly calls to an empty controller",
            "less than one PyPSA solve",
            f"{ours / peer:.2f} times as long as one PyPSA solve ({duration(ours)} against {duration(peer)})",
            ours < peer,
            f"The Flensburg year. One that reads its forecast and gives an order takes {duration(reading)}.",
        )
    ]
