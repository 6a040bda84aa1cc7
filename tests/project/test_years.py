import pandas as pd
import pytest
from pytest import approx

import heatshift
from heatshift.project import years

HOURS = 8760
HEATER = {"type": "electric_boiler", "capacity_mw": 5}


def plant(economics=None, end="2028-01-01", **sections):
    return {
        "period": {"start": "2027-01-01", "end": end},
        "demand": {"heat_mw": 1},
        "grid": {"price_per_mwh": 10},
        "units": {"heater": HEATER},
        "economics": {"discount_rate": 0.05, "years": 4} | (economics or {}),
    } | sections


def by_year(scenario, column):
    """A column of the cash flow, per hour of each operated year."""
    return (heatshift.run(scenario).cash_flow[column][1:].abs() / HOURS).tolist()


def warnings_of(scenario):
    return " ".join(heatshift.run(scenario).summary["warnings"])


def rising_price(first, last):
    """10 in the first year, 20 in the second, and so on."""
    times = pd.date_range(str(first), str(last + 1), freq="h", tz="UTC", inclusive="left")
    return {"price_per_mwh": {"series": pd.Series(10.0 * (times.year - first + 1), times), "unit": "EUR/MWh"}}


def test_factors_are_interpolated_and_held_from_the_start_year():
    grid = {"price_per_mwh": {"value": 10, "by_year": {2030: 1, 2032: 2}}}
    assert by_year(plant({"start_year": 2029, "years": 5}, grid=grid), "electricity") == approx([10, 10, 15, 20, 20])


@pytest.mark.parametrize(("factors", "runs"), [(None, 1), ({2027: 1, 2029: 2}, 3)])
def test_only_years_that_differ_are_run(monkeypatch, factors, runs):
    seen, simulate = [], years.simulate
    monkeypatch.setattr(years, "simulate", lambda inputs, operate: seen.append(inputs) or simulate(inputs, operate))
    heatshift.run(plant({"years": 20}, demand={"heat_mw": {"value": 1, "by_year": factors}}))
    assert len(seen) == runs


def test_each_year_is_optimised_with_the_plant_that_it_has():
    gas = {"type": "boiler", "capacity_mw": 5, "efficiency": 1, "until_year": 2029}
    gas["fuel_price_per_mwh"] = {"value": 1, "by_year": {2027: 20, 2028: 5}}
    assert by_year(plant(units={"heater": HEATER, "gas": gas}), "gas.heat_mwh") == approx([0, 1, 1, 0])


def test_a_growing_load_does_not_scale_the_loss():
    scenario = plant(
        demand={"heat_mw": {"value": 2, "by_year": {2027: 0.25, 2030: 1}}},
        network={"loss_mw": {"model": "share_of_load", "share": 0.1}},
    )
    assert by_year(scenario, "heat_mwh") == approx([0.5, 1, 1.5, 2])
    assert by_year(scenario, "heater.heat_mwh") == approx([0.7, 1.2, 1.7, 2.2])


def test_trouble_in_later_years_is_told_once_with_its_years():
    summary = heatshift.run(
        plant({"years": 6}, demand={"heat_mw": {"value": 4, "by_year": {2027: 1, 2029: 2}}})
    ).summary
    [warning] = summary["warnings"]
    assert warning.startswith("In 2028: ") and warning.endswith("Likewise in 2029 to 2032.")
    assert summary["economics"]["unmet_mwh_per_year"] == approx((1 + 4 * 3) * HOURS / 6)


def test_check_finds_a_fault_in_a_later_year():
    heater = HEATER | {"availability": {"value": 1, "by_year": {2028: 1, 2029: 1.5}}}
    with pytest.raises(heatshift.InputError, match="In 2029: The value is above 1"):
        heatshift.check(plant(units={"heater": heater}))


def test_weather_is_interpolated_between_support_years():
    times = pd.date_range("2040", "2041", freq="h", tz="UTC", inclusive="left")
    air = {"model": "support_years", "years": {2020: 0, 2040: pd.Series(times.month * 1.0, times)}}
    for year, share in ((2010, 0), (2025, 0.25), (2050, 1)):
        series = heatshift.run(plant({"start_year": year, "years": 1}, weather={"air_c": air})).series
        assert series["weather.air_c"].to_numpy() == approx(share * series.index.month.to_numpy())


def test_a_series_that_spans_the_project_gives_each_year_its_own():
    assert by_year(plant({"start_year": 2031}, grid=rising_price(2030, 2034)), "electricity") == approx(
        [20, 30, 40, 50]
    )


def test_a_series_that_ends_within_the_project_is_named():
    scenario = plant({"start_year": 2027}, grid=rising_price(2027, 2028))
    assert by_year(scenario, "electricity") == approx([10] * 4)
    assert "does not reach the project's end" in warnings_of(scenario)


def test_a_period_of_several_years_gives_them_in_order():
    scenario = plant({"years": 3}, end="2030-01-01", grid=rising_price(2027, 2029))
    assert by_year(scenario, "electricity") == approx([10, 20 * 366 / 365, 30])
    assert not warnings_of(scenario)


def test_a_period_shorter_than_the_project_is_a_sample_or_is_repeated():
    sample, repeated = (plant(more, "2029-01-01", grid=rising_price(2027, 2028)) for more in ({}, {"start_year": 2027}))
    assert by_year(sample, "electricity") == approx([5 + 10 * 366 / 365] * 4)
    assert by_year(repeated, "electricity") == approx([10, 20 * 366 / 365] * 2)
    assert "mean of the period's 2 years" in warnings_of(sample)
    assert "repeated in order" in warnings_of(repeated)


@pytest.mark.parametrize("end", ["2027-02-01", "2028-07-01"])
def test_part_of_a_year_is_not_taken_for_a_whole_one(end):
    assert by_year(plant(end=end), "heat_mwh") == approx([1] * 4)
    assert "part of a year" in warnings_of(plant(end=end))
    assert "part of a year" in " ".join(heatshift.check(plant(end=end)))


def test_run_years_keep_the_step_of_a_new_connection():
    plant = {
        "period": {"start": "2025-01-06", "end": "2025-01-07"},
        "demand": {"heat_mw": [2, {"value": 1, "from_year": 2027}]},
        "units": {"gas": {"type": "boiler", "capacity_mw": 3, "fuel_price_per_mwh": 50}},
        "economics": {"years": 6, "run_years": [2025]},
    }
    years = heatshift.run(plant).years
    assert years["heat.peak_mw"].tolist() == approx([2, 2, 3, 3, 3, 3])
    assert not years["operated"].all()
