import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from heatshift.errors import InputError
from heatshift.series.grid import TimeGrid
from heatshift.series.loading import SeriesOptions, grid_of, lay_on, load_record
from heatshift.series.reading import read_record

BERLIN = "Europe/Berlin"

pytestmark = pytest.mark.usefixtures("said")


def period(start, end, minutes=60):
    first, last = (pd.Timestamp(edge, tz=BERLIN).tz_convert("UTC") for edge in (start, end))
    return TimeGrid(first, minutes, (last - first) // pd.Timedelta(minutes=minutes), BERLIN)


def year(number, minutes=60):
    return period(f"{number}-01-01", f"{number + 1}-01-01", minutes)


def load(source, grid, key="MW", **options):
    options = SeriesOptions(**options)
    return lay_on(load_record(source, grid, unit=key, currency="EUR", options=options)[0], grid, options)


def file_of(write, series, heading="v"):
    return [write(series.rename(heading).rename_axis("time").to_csv())]


@given(st.sampled_from([5, 10, 15, 60, 1440]), st.sampled_from([6, 15, 20, 60]), st.integers(0, 9))
def test_resampling_conserves_energy(own, minutes, seed):
    index = period("2024-01-01", "2024-01-04", own).utc
    amounts = pd.Series(np.random.default_rng(seed).uniform(0, 500, len(index)), index)
    grid = period("2024-01-01", "2024-01-04", minutes)
    assert load(amounts, grid, unit="kWh").sum() * grid.hours == approx(amounts.sum() / 1000)


def test_prices_are_averaged_and_another_currency_needs_a_factor(write):
    grid = period("2024-01-01", "2024-01-01 02:00")
    file = file_of(
        write, pd.Series([1, 2, 3, 6, 4, 4, 4, 4], period("2024-01-01", "2024-01-01 02:00", 15).utc), "p [p/kWh]"
    )
    with pytest.raises(InputError, match=r"p/kWh.*EUR[\s\S]*factor"):
        load(file, grid, "per_mwh")
    assert load(file, grid, "per_mwh", converts_currency=True) == approx([30, 40])


def test_a_short_gap_is_bridged_and_a_long_one_keeps_the_days_shape(said):
    grid = period("2024-06-01", "2024-06-06")
    true = pd.Series(10.0 * grid.local.day + grid.local.hour, grid.utc)
    holed = true.drop(true.index[[*range(2, 5), *range(40, 70)]])
    with pytest.raises(
        InputError, match=r"from 2024-06-02 16:00 to 2024-06-03 22:00 \(30 hours\)[\s\S]*fill_gaps_hours: 30"
    ):
        load(holed, grid)
    assert load(holed, grid, fill_gaps_hours=30) == approx(true.to_numpy())
    assert "filled 2 gaps, 33 hours" in said[0]
    assert np.isnan(load(holed, period("2024-06-01", "2024-06-07"), keep_gaps=True)).sum() == 33 + 24


def test_a_gap_outside_the_period_does_not_matter(said):
    series = pd.Series(1.0, year(2024).utc)
    series.iloc[500:900] = np.nan
    assert (load(series, period("2024-06-01", "2024-06-06")).mean(), said) == (1, [])


def test_a_gap_in_a_register_keeps_what_it_counted():
    grid = period("2024-06-01", "2024-06-01 06:00")
    readings = pd.Series([0, 1, 2, np.nan, np.nan, 14, 15], period("2024-06-01", "2024-06-01 07:00").utc)
    assert load(readings, grid, cumulative=True, unit="MWh") == approx([1, 1, 4, 4, 4, 1])


def test_a_register_is_not_taken_for_a_load():
    grid = period("2024-06-01", "2024-06-06")
    with pytest.raises(InputError, match="cumulative: true"):
        load(pd.Series(np.cumsum(grid.local.hour + 1.0), grid.utc), grid, unit="kWh")


@pytest.mark.parametrize(("own", "other"), [(2021, 2016), (2016, 2023), (2024, 2020), (2019, 2030)])
@pytest.mark.parametrize("minutes", [15, 60])
def test_alignment_keeps_the_weekday_or_date_and_the_wall_clock(own, other, minutes):
    source, grid = year(own, minutes).local, year(other, minutes)
    wall = grid.local

    def laid(values, align):
        return load(pd.Series(values, source), grid, "", align=align, cumulative=False)

    assert (laid(source.day_of_week, "weekday") == wall.day_of_week).all()
    assert np.abs(laid(source.day_of_year, "weekday") - wall.day_of_year).max() <= 7
    stand_in = (wall.month == 2) & (wall.day == 29) & (own % 4 > 0)
    assert (laid(source.month * 100 + source.day, "date") == wall.month * 100 + wall.day - stand_in).all()
    for align in ("weekday", "date"):
        moved = laid(source.hour + source.minute / 60, align) != wall.hour + wall.minute / 60
        assert moved.sum() <= 60 / minutes and set(wall[moved].hour) <= {2}  # the hour that the source's spring lacks


def test_a_series_of_another_year_is_refused_without_align():
    with pytest.raises(InputError, match=r"does not cover the period[\s\S]*align"):
        load(pd.Series(1.0, year(2021).utc), year(2022))


def test_a_year_from_summer_to_summer_fills_a_calendar_year():
    source, grid = period("2017-06-11", "2018-06-11").local, year(2023)
    assert (load(pd.Series(source.month, source), grid, "", align="date", cumulative=False) == grid.local.month).all()


def test_a_bare_column_follows_the_period_row_by_row(write):
    file = [write(*(str(row % 100) for row in range(8760)))]
    assert list(load(file, year(2022))) == [row % 100 for row in range(8760)]
    assert grid_of(read_record(file, SeriesOptions(), site_zone=BERLIN), BERLIN) == year(2023)


def test_the_sites_zone_must_fit_the_files_clock_changes(write):
    grid = period("2023-03-25", "2023-03-28")
    steady = file_of(write, pd.Series(1.0, pd.date_range("2023-03-24", "2023-03-29", freq="h")))
    with pytest.raises(InputError, match=r'2023-03-26 02:00[\s\S]*timezone: "\+01:00"'):
        load(steady, grid)
    assert load(steady, grid, timezone="+01:00").sum() == 71
    local = file_of(write, pd.Series(1.0, grid.local.tz_localize(None)))
    with pytest.raises(InputError, match="fit Europe/Berlin"):
        load(local, TimeGrid(grid.start, 60, 71, "UTC"))
    autumn = file_of(write, pd.Series(1.0, pd.date_range("2023-10-27", "2023-11-01", freq="h")))
    with pytest.raises(InputError, match="does not repeat the hour"):
        load(autumn, period("2023-10-28", "2023-10-31"))


def test_calibration_undoes_a_bias_outside_the_overlap(write, said):
    grid = period("2021-01-01", "2021-03-01")
    true = pd.Series(np.random.default_rng(0).normal(3, 6, grid.steps), grid.utc)
    station = (tuple(file_of(write, true.iloc[:400] + 273.15, "air [K]")), SeriesOptions())
    february = period("2021-02-01", "2021-03-01")
    assert load(0.8 * true + 2, february, "C", calibrate_to=station) == approx(true.iloc[744:].to_numpy())
    assert "times 1.250, plus -2.50" in said[0]
    with pytest.raises(InputError, match="too little to calibrate"):
        load(true.iloc[350:], february, "C", calibrate_to=station)
