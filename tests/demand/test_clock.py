import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from heatshift.demand.clock import calendar, hourly, lagged, regrid, scale_to_year
from heatshift.errors import InputError
from heatshift.series.grid import TimeGrid


def test_the_calendar_follows_the_wall_clock_and_holidays(year):
    when = calendar(year, "DE")
    assert sorted(np.unique(np.bincount(when.day))) == [23, 24, 25]
    assert (when.weekday[0], calendar(year).weekday[0]) == (6, 4)  # New Year's Day 2016 was a Friday


def test_an_unknown_country_is_refused(year):
    with pytest.raises(InputError, match="ISO 3166"):
        calendar(year, "Atlantis")


@given(
    st.sampled_from([5, 15, 20, 30]), st.integers(0, 11), st.integers(1, 60), st.sampled_from(["UTC", "Asia/Kolkata"])
)
def test_a_constant_survives_the_way_to_hours_and_back(minutes, late, steps, zone):
    grid = TimeGrid(pd.Timestamp("2024-01-01", tz="UTC") + pd.Timedelta(minutes=5 * late), minutes, steps, zone)
    hours = hourly(grid)
    assert hours.local[0].minute == 0 and hours.start <= grid.start and hours.end >= grid.end
    assert regrid(regrid(np.full(steps, 3.0), grid, hours), hours, grid) == approx(3)


def test_regridding_holds_and_averages():
    hours = TimeGrid(pd.Timestamp("2024-01-01", tz="UTC"), 60, 2)
    halves = TimeGrid(hours.start, 30, 4)
    assert regrid(np.array([1.0, 3.0]), hours, halves) == approx([1, 1, 3, 3])
    assert regrid(np.array([1.0, 2.0, 3.0, 5.0]), halves, hours) == approx([1.5, 4])


def test_a_cold_year_keeps_its_larger_demand_and_a_part_year_does_not_count():
    grid = TimeGrid(pd.Timestamp("2021-01-01", tz="UTC"), 60, 2 * 8760 + 100)
    load = scale_to_year(np.repeat([1.0, 3.0, 9.0], [8760, 8760, 100]), grid, 1000)
    assert (load[:8760].sum(), load[8760:17520].sum()) == approx((500, 1500))


@pytest.mark.parametrize("minutes", [5, 60])
def test_a_step_change_is_followed_with_the_time_constant_at_any_step(minutes):
    grid = TimeGrid(pd.Timestamp("2024-01-01", tz="UTC"), minutes, 48 * 60 // minutes)
    assert lagged(np.repeat([0.0, 1.0], grid.steps // 2), grid, 24)[-1] == approx(1 - np.exp(-1))
