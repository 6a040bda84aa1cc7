"""The real year on which speed is measured."""

from benchmarks.harness import SERIES


def flensburg(**sections):
    """Flensburg's load of 2016 at 50 GWh, German day-ahead prices, a heat pump, an electric boiler and a store."""
    load = {"file": SERIES / "flensburg_heat_2014_2019.csv", "column": "heat_mw", "scale_to_mwh": 50_000}
    return {
        "name": "Flensburg 2016",
        "site": {"timezone": "Europe/Berlin"},
        "period": {"start": "2016-01-01", "end": "2017-01-01"},
        "demand": {"heat_mw": load},
        "grid": {"price_per_mwh": {"file": SERIES / "price_de_2015_2019.csv"}},
        "units": {
            "pump": {"type": "heat_pump", "capacity_mw": 15, "cop": 3.5},
            "boiler": {"type": "electric_boiler", "capacity_mw": 20},
        },
        "stores": {"tank": {"type": "ideal", "capacity_mwh": 650, "loss_per_hour": 0.0002}},
    } | sections
