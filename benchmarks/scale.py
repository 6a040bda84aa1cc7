"""How time and memory grow with the steps, machines, circuits and reserve products of a plant."""

import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd

import heatshift
from benchmarks.harness import Row, best_time, duration
from benchmarks.peers import Year, flensburg_2016

_RULES = {"min_load": 0.3, "start_cost": 100, "min_up_hours": 3}


def _plant(year: Year, *, years=1, minutes=60, machines=3, rules=True, districts=0, products=0):
    index = pd.date_range("2016-01-01", periods=years * len(year.load), freq="h", tz="UTC")
    load, price = (pd.Series(np.tile(each, years), index) for each in (year.load / (districts + 1), year.price))
    pumps = {
        f"pump{place}": {"type": "heat_pump", "capacity_mw": 15 / machines, "cop": 3 + place / machines}
        | (_RULES if rules else {})
        for place in range(machines)
    }
    local = {
        f"oil{place}": {"type": "heat_supply", "capacity_mw": 10, "price_per_mwh": 60 + place, "circuit": f"d{place}"}
        for place in range(districts)
    }
    trunk = {"from": "main", "capacity_mw": 10 / (districts + 1), "loss_share": 0.02}
    offer = {
        "direction": "up",
        "activated_share": 0.05,
        "offers": [{"units": list(pumps), "max_mw": 4 / max(products, 1)}],
    }
    return heatshift.load(
        {
            "period": {"step_minutes": minutes},
            "demand": {"heat_mw": load},
            "grid": {"price_per_mwh": price},
            "circuits": {f"d{place}": {"demand": {"heat_mw": load}} for place in range(districts)},
            "links": {f"to{place}": trunk | {"to": f"d{place}"} for place in range(districts)},
            "units": pumps | local | {"rod": {"type": "electric_boiler", "capacity_mw": 20}},
            "stores": {"tank": {"type": "ideal", "capacity_mwh": 200, "loss_per_hour": 0.0002}},
            "reserves": {f"up{place}": offer | {"price_per_mw_hour": 5 + place} for place in range(products)},
        }
    )


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _growth(what: str, factor: float, small: heatshift.Scenario, large: heatshift.Scenario, method: str) -> Row:
    works = [lambda: heatshift.run(small), lambda: heatshift.run(large)]
    before, after = best_time(works[0], 3), best_time(works[1], 1)
    less, more = map(_peak_bytes, works)
    measured = (
        f"{after / before:.1f} times the time ({duration(after)} against {duration(before)}), "
        f"{more / less:.1f} times the memory ({more / 1e6:.0f} MB)"
    )
    met = max(after / before, more / less) <= 1.5 * factor
    return Row(
        what, f"at most {1.5 * factor:g} times", measured, met, f"{method} Memory is the peak of numpy and Python."
    )


def measure() -> list[Row]:
    year = flensburg_2016()
    usual, linear = _plant(year), {"rules": False}
    return [
        _growth("Ten years in place of one", 10, usual, _plant(year, years=10), "Three machines with on/off rules."),
        _growth(
            "Steps of 5 minutes in place of 60",
            12,
            usual,
            _plant(year, minutes=5),
            "The same machines. The prices stay hourly.",
        ),
        _growth(
            "30 different machines in place of 3",
            10,
            usual,
            _plant(year, machines=30),
            "Each has on/off rules and a search of its own, which prices all the others.",
        ),
        _growth(
            "30 districts in place of 3",
            10,
            _plant(year, districts=3, **linear),
            _plant(year, districts=30, **linear),
            "Each has a link and a boiler.",
        ),
        _growth(
            "10 reserve products in place of 1",
            10,
            _plant(year, products=1, **linear),
            _plant(year, products=10, **linear),
            "Three machines offer each.",
        ),
    ]
