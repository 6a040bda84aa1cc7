"""Each part of a tariff, in a bill worked out on paper."""

import numpy as np
import pytest
from pytest import approx

import heatshift
from tests.cases import boiler, cost, pump, run, tank, timed, warned

ROD = {"rod": {"type": "electric_boiler", "capacity_mw": 10}}
BERLIN = {"timezone": "Europe/Berlin"}


def test_spot_price_with_a_factor_and_named_fees():
    price = {"series": timed([40, 60]), "factor": 1.1}
    result = run([1, 2], price, ROD, grid={"import_fee_per_mwh": {"network": 20, "levy": timed([1, 2])}})
    assert result.summary["bill"]["grid"] == approx({"energy": 176, "network": 60, "levy": 5})
    assert result.summary["cost"]["electricity"] == approx(241)


@pytest.mark.parametrize(("day", "hours", "night"), [("2025-03-30", 23, 5), ("2025-10-26", 25, 7)])
def test_bands_follow_the_wall_clock_when_it_changes(day, hours, night):
    tariff = {"model": "time_of_use", "default": 100, "bands": [{"value": 10, "hours": [0, 6]}]}
    period = {"start": day, "end": str(np.datetime64(day) + 1)}
    result = run(1, tariff, ROD, site=BERLIN, period=period)
    assert result.summary["period"]["steps"] == hours
    assert cost(result) == approx(night * 10 + 18 * 100)


def test_the_weekend_after_a_leap_day_and_a_public_holiday():
    tariff = {"model": "time_of_use", "default": 100, "bands": [{"value": 10, "days": "weekend"}]}
    period = {"start": "2024-02-26", "end": "2024-04-03"}
    daily = run(1, tariff, ROD, site=BERLIN | {"holidays": "DE"}, period=period).series.resample("D").mean()
    cheap = [f"{day:%m-%d}" for day in daily.index[daily["grid.price_per_mwh"] == 10]]
    assert cheap[:2] == ["03-02", "03-03"]
    assert cheap[-4:] == ["03-29", "03-30", "03-31", "04-01"]  # Easter


def test_a_band_that_splits_a_step_counts_by_its_share():
    tariff = {
        "model": "time_of_use",
        "default": 100,
        "bands": [{"value": 20, "hours": ["23:00", "00:30"], "months": 1}],
    }
    assert cost(run([1, 1], tariff, ROD)) == approx(60 + 100)


def test_standing_and_capacity_charges_are_pro_rata_and_follow_the_rating():
    grid = {"standing_charge_per_year": 365, "capacity_charge_per_mw_year": 3650}
    result = run([0] * 48, 10, {"hp": pump(6, cop=3)}, grid=grid)
    assert result.summary["bill"]["grid"] == approx({"energy": 0, "standing_charge": 2, "capacity_charge": 2 * 20})


@pytest.mark.parametrize("strategy", ["optimal", "rolling"])
def test_a_store_shaves_the_charged_peak(strategy):
    # 8,760 a year is 4 for these four hours; the store levels 1, 1, 1, 5 to 2.
    grid = {"peak_charge": {"per_mw": 8760, "interval_minutes": 60}}
    result = run([1, 1, 1, 5], 10, ROD, {"tank": tank(5)}, grid=grid, control={"strategy": strategy})
    assert result.summary["cost"]["peak_charges"] == approx(2 * 4)


def test_a_rule_works_to_its_target_and_remembers_what_it_has_paid():
    grid = {"peak_charge": {"per_mw": 8760, "target_mw": 2}}
    result = run([3, 6, 5], 10, ROD | {"gas": boiler(2)}, grid=grid, control={"strategy": "merit_order"})
    assert list(result.series["grid.import_mw"]) == approx([2, 4, 4])
    assert warned(result, "the real peak will be higher")


def test_a_peak_charge_never_makes_unmet_heat_look_cheap():
    load = np.ones(8760)
    load[100] = 3
    bought = {"type": "heat_supply", "capacity_mw": 5, "peak_charge": {"per_mw": 400_000}}
    result = run(load, None, {"network": bought}, start="2025-01-01")
    assert (result.summary["heat"]["unmet_mwh"], cost(result)) == approx((0, 1_200_000))


def test_monthly_peaks_in_a_window():
    load = np.ones(59 * 24)
    load[[3, 12, 31 * 24 + 12]] = 9, 4, 2  # the first is at night
    charge = {"per_mw": 100, "every": "month", "during": {"hours": [8, 20]}}
    result = run(load, 0, ROD, start="2025-01-01", grid={"peak_charge": charge})
    assert result.summary["cost"]["peak_charges"] == approx(600)


def test_fuel_on_the_higher_heating_value_with_a_price_on_its_co2():
    gas = boiler(5, price=40, efficiency=0.8, fuel_basis="higher", higher_to_lower=1.1, fuel_co2_kg_mwh=200)
    summary = run([2, 2], None, {"gas": gas | {"co2_price_per_t": 50, "variable_cost_per_mwh": 3}}).summary
    assert summary["units"]["gas"]["fuel_mwh"] == approx(5)
    assert (summary["cost"]["fuel"], summary["cost"]["variable"], summary["co2_t"]) == approx((5.5 * 50, 12, 1.1))


def test_co2_that_is_only_partly_stated_is_pointed_out():
    result = run([2, 2], 10, {"hp": pump(1), "gas": boiler(1, fuel_co2_kg_mwh=200)})
    assert warned(result, "grid.co2_kg_mwh")


def test_electricity_needs_a_price():
    with pytest.raises(heatshift.InputError, match="no price"):
        run([1, 1], None, ROD)


def test_the_target_peak_lets_a_fixed_speed_heat_pump_run():
    """It gives 4 MW or nothing, and draws 1. Without its rules it would draw a quarter of that all the time."""
    units = {"hp": pump(4, 4, min_load=1), "gas": boiler(1, 50)}
    grid = {"peak_charge": {"per_mw": 2000 * 8760 / 96, "interval_minutes": 60}}
    control = {"strategy": "rolling", "horizon_hours": 24}
    result = run([1] * 96, 40, units, {"tank": tank(8)}, grid=grid, control=control)
    assert result.summary["cost"]["operating"] == approx(96 * 10 + 2000, rel=0.02)
