"""How the period and a new file are brought together."""

import pandas as pd
import pytest

from heatshift.studio.periods import LOAD, Dates, ways


@pytest.mark.parametrize("key", ["fixed_mw", "fixed_electricity_mw"])
def test_what_is_sold_keeps_its_dates_when_the_load_moves_the_period(tmp_path, key):
    for name, year in (("load", 2025), ("price", 2024), ("sold", 2024)):
        times = pd.date_range(f"{year}-01-01", periods=48, freq="h", tz="UTC", name="time")
        pd.Series(1.5, times, name="value").to_csv(tmp_path / f"{name}.csv")
    data = {
        "demand": {"heat_mw": {"file": "load.csv"}},
        "grid": {"price_per_mwh": {"file": "price.csv"}},
        "units": {"pump": {key: {"file": "sold.csv"}}},
    }
    first = ways(data, tmp_path, LOAD, Dates.of_year(2024), "UTC")[0]
    assert ([file.name for file, _ in first.moved], first.data["units"]) == (["price.csv"], data["units"])
