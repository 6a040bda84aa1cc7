import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift import InputError, read_series


def test_short_gaps_are_filled_before_factor_and_offset(write, said):
    cells = [5, "", 3, "", "", 2]
    file = write("time,kW", *(f"2024-01-01T0{hour}:00Z,{cell}" for hour, cell in enumerate(cells)))
    assert read_series(file).isna().sum() == 3
    series = read_series(file, fill_gaps_hours=1, factor=2, offset=1)
    assert series.to_numpy() == approx([11, 9, 7, np.nan, np.nan, 5], nan_ok=True)
    assert any("filled a gap from 2024-01-01 01:00" in warning for warning in said)


def test_scale_to_mwh_is_per_year_in_the_files_unit_and_by_year_follows(write):
    days = pd.date_range("2021-01-01", "2023-12-31")
    file = write("day,heat_kwh", *(f"{day:%Y-%m-%d},{day.day}" for day in days))
    series = read_series(file, scale_to_mwh=50, by_year={2021: 1, 2023: 2})
    assert series.groupby(series.index.year).sum().tolist() == approx([50_000, 75_000, 100_000])


def test_align_lays_a_year_on_another(write):
    days = pd.date_range("2021-01-01", "2021-12-31")
    file = write("day,weekday_mw", *(f"{day:%Y-%m-%d},{day.day_of_week}" for day in days))
    series = read_series(file, align="weekday", year=2024)
    assert series.index[0] == pd.Timestamp("2024-01-01T00:00Z")
    assert series.tolist() == pd.date_range("2024-01-01", "2024-12-31").day_of_week.tolist()
    with pytest.raises(InputError, match="needs a year"):
        read_series(file, align="date")
