"""The published strategies, each carried out by the plant."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import heatshift
from heatshift.control.strategies.three_mode_rolling import end_level, look_ahead_hours, winter_load

STRATEGIES = ["surplus_hours", "trigger_price", "three_mode", "three_mode_rolling", "priority"]


def hourly(values):
    return pd.Series(np.array(values, float), pd.date_range("2024-01-01", periods=len(values), freq="h", tz="UTC"))


def plant(load, price, strategy, capacity_mw=3, store_mwh=3, **control):
    return {
        "demand": {"heat_mw": hourly(load)},
        "grid": {"price_per_mwh": hourly(price)},
        "units": {
            "pump": {"type": "heat_pump", "capacity_mw": capacity_mw, "cop": 2},
            "backup": {"type": "electric_boiler", "capacity_mw": 10},
        },
        "stores": {"tank": {"type": "ideal", "capacity_mwh": store_mwh}},
        "control": {"strategy": strategy, **control},
    }


def weeks(strategy, hours=400, **control):
    random = np.random.default_rng(3)
    load, price = random.uniform(0.5, 3.5, hours), random.uniform(5, 100, hours // 4).repeat(4)
    surplus = {"surplus": hourly(price < 30)} if strategy == "surplus_hours" else {}
    return plant(load, price, strategy, store_mwh=20, **surplus, **control)


def column(scenario, name):
    return heatshift.run(scenario).series[name].to_numpy()


def test_surplus_hours_charge_with_the_heat_pump_alone_and_other_hours_discharge():
    scenario = plant([1] * 6, [10] * 6, "surplus_hours", surplus=hourly([1, 1, 0, 0, 0, 0]))
    assert column(scenario, "pump.heat_mw") == approx([3, 2, 0, 0, 0, 1])
    assert column(scenario, "backup.heat_mw") == approx([0] * 6)


def test_local_surplus_is_the_default_signal():
    scenario = plant([1] * 3, [10] * 3, "surplus_hours")
    scenario["demand"]["electricity_mw"] = 1
    scenario["units"]["sun"] = {"type": "pv", "capacity_mw": 4, "capacity_factor": hourly([0.1, 1, 0])}
    assert column(scenario, "tank.level_mwh") == approx([0, 2, 1])


def test_surplus_hours_without_a_signal_is_refused():
    with pytest.raises(heatshift.InputError, match=r"control\.surplus"):
        heatshift.check(plant([1, 1], [10, 10], "surplus_hours"))


def test_plant_without_an_electric_unit_is_refused_by_name():
    scenario = plant([1, 1], [10, 10], "trigger_price")
    scenario["units"] = {"waste": {"type": "heat_supply", "capacity_mw": 2}}
    with pytest.raises(heatshift.InputError, match="trigger_price charges the store with a heat pump"):
        heatshift.run(scenario)


def test_store_covers_a_peak_before_the_backup_does_even_below_the_trigger():
    scenario = plant([1, 6, 1], [10, 10, 90], "trigger_price", trigger_price_per_mwh=50)
    assert column(scenario, "tank.level_mwh") == approx([2, 0, 0])
    assert column(scenario, "backup.heat_mw") == approx([0, 1, 0])


def test_preheater_charges_with_just_the_top_up_that_it_needs():
    # From 50 to 70 °C of a supply at 90 °C is half of the heat.
    scenario = plant([1, 1], [10, 90], "trigger_price", store_mwh=100, trigger_price_per_mwh=50)
    scenario["network"] = {"supply_c": 90, "return_c": 50}
    scenario["units"]["pump"]["max_supply_c"] = 70
    assert column(scenario, "backup.heat_mw") == approx([3, 0])
    assert column(scenario, "tank.level_mwh") == approx([5, 4])


def test_best_trigger_is_found_declared_and_can_be_given_back():
    found = heatshift.run(plant([1] * 4, [20, 40, 100, 10], "trigger_price")).summary
    trigger = found["control"]["trigger_price_per_mwh"]
    assert 20 < trigger < 100 and any("beforehand" in warning for warning in found["warnings"])
    given = heatshift.run(plant([1] * 4, [20, 40, 100, 10], "trigger_price", trigger_price_per_mwh=trigger)).summary
    assert given["cost"] == found["cost"] and not any("beforehand" in warning for warning in given["warnings"])


def test_best_trigger_values_heat_left_over_at_the_cost_of_full_load():
    # At full load the heat costs 10, 19 and 31, and their mean of 20 pays for charging in the first two hours.
    # The curve's first point would value the heat at 33 and charge always, and its last segment at 17 and charge once.
    scenario = plant([1] * 3, [30, 57, 93], "trigger_price", store_mwh=30)
    scenario["units"]["pump"] |= {"cop": 3, "min_load": 0.2, "part_load": [[0.2, 0.6], [1, 1]]}
    summary = heatshift.run(scenario).summary
    assert 57 < summary["control"]["trigger_price_per_mwh"] < 93
    assert summary["cost"]["operating"] == approx(30 + 57)


def test_best_trigger_is_not_moved_by_a_heat_pump_of_size_zero():
    # As above. The heat of a pump with a COP of 1.5 would be worth 40, which would pay for charging always.
    scenario = plant([1] * 3, [30, 57, 93], "trigger_price", store_mwh=30)
    scenario["units"]["pump"]["cop"] = 3
    scenario["units"] = {"unbuilt": {"type": "heat_pump", "capacity_mw": 0, "cop": 1.5}, **scenario["units"]}
    assert heatshift.run(scenario).summary["cost"]["operating"] == approx(30 + 57)


@pytest.mark.parametrize("strategy", ["trigger_price", "three_mode", "three_mode_rolling"])
@pytest.mark.parametrize("absent", [{"capacity_mw": 0}, {"count": 0}, {"from_year": 2090}])
def test_an_electric_boiler_charges_where_no_heat_pump_is_in_service(strategy, absent):
    scenario = plant([1] * 3, [30, 570, 930], strategy, store_mwh=30)
    heater = {"heater": {"type": "electric_boiler", "capacity_mw": 3, "efficiency": 1}}
    alone, beside = (
        heatshift.run(scenario | {"units": units}).summary["cost"]["operating"]
        for units in (heater, {"pump": scenario["units"]["pump"] | absent, **heater})
    )
    assert beside == approx(alone) and alone < 30 + 570 + 930


def test_three_modes_cannot_charge_in_part():
    # Full output makes 3 MWh at 5 although only 2 are needed; that still beats 5 + 50.
    assert heatshift.run(plant([1, 1], [10, 100], "three_mode")).summary["cost"]["operating"] == approx(15)
    assert heatshift.run(plant([1, 1], [10, 100], "priority")).summary["cost"]["operating"] == approx(10)


@pytest.mark.parametrize("strategy", STRATEGIES[:4])
def test_backup_heater_does_not_run_for_a_negative_price(strategy):
    scenario = plant([1, 2, 1, 1], [-10, -50, 20, -5], strategy, surplus=hourly([0, 0, 1, 0]))
    assert column(scenario, "backup.heat_mw") == approx([0] * 4)


def test_ranking_is_that_of_what_each_may_know_and_do():
    cost = {name: heatshift.run(weeks(name)).summary["cost"]["operating"] for name in [*STRATEGIES, "optimal"]}
    assert cost["optimal"] == approx(cost["priority"])
    assert cost["optimal"] < cost["three_mode"] <= cost["three_mode_rolling"] + 1e-6
    assert cost["three_mode"] < cost["trigger_price"] < cost["surplus_hours"]


def test_three_mode_rolling_does_not_see_prices_beyond_its_forecast():
    scenario = weeks("three_mode_rolling", trigger_price_per_mwh=40)
    before = column(scenario, "tank.level_mwh")
    price = scenario["grid"]["price_per_mwh"].copy()
    price.iloc[72 + 168 :] = 105 - price.iloc[72 + 168 :]
    after = column(scenario | {"grid": {"price_per_mwh": price}}, "tank.level_mwh")
    assert np.array_equal(before[:96], after[:96]) and not np.array_equal(before, after)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("site", ["no store", "tank", "three stores", "switched", "cyclic", "peak"])
def test_every_site_meets_its_load_and_uses_its_store(strategy, site):
    scenario = weeks(strategy, hours=96)
    if site == "no store":
        del scenario["stores"]
    elif site == "tank":
        scenario["network"] = {"supply_c": 80, "return_c": 40}
        scenario["stores"]["tank"] = {"type": "multi_node", "volume_m3": 400, "surroundings": "indoors"}
    elif site == "three stores":
        scenario["stores"]["second"] = {"type": "ideal", "capacity_mwh": 5, "max_charge_mw": 0.2}
        scenario["stores"]["cells"] = {"type": "battery", "capacity_mwh": 1}
    elif site == "switched":
        scenario["units"]["pump"] |= {"min_load": 0.5, "min_up_hours": 3, "start_cost": 5}
    elif site == "cyclic":
        scenario["stores"]["tank"]["initial"] = "cyclic"
    else:
        scenario["grid"]["peak_charge"] = {"per_mw": 1000, "target_mw": 2}
    summary = heatshift.run(scenario).summary
    assert (summary["heat"]["unmet_mwh"], summary["heat"]["balance_error_mwh"]) == approx((0, 0), abs=1e-6)
    assert site == "no store" or summary["stores"]["tank"]["discharged_mwh"] > 5
    assert site != "peak" or summary["electricity"]["peak_import_mw"] <= 2 + 1e-6
    assert site != "cyclic" or summary["stores"]["tank"]["change_mwh"] == approx(0, abs=0.2)


@pytest.mark.parametrize(
    ("capacity_mwh", "heat_pump_mw", "hours"),
    [(650, 22, 65), (650, 16, 108), (50, 22, 24), (2000, 22, 120), (50, 9, 120)],
)
def test_look_ahead_is_the_longer_of_emptying_and_filling(capacity_mwh, heat_pump_mw, hours):
    assert look_ahead_hours(capacity_mwh, heat_pump_mw, winter_mw=10) == hours


def test_end_level_extrapolates_beyond_the_forecast():
    dear = np.r_[np.zeros(120), np.full(48, 3.5)]  # 168 MWh in 168 known hours
    assert end_level(dear, 120, steps_left=1000) == approx(168 + 72)
    assert end_level(dear, 72, steps_left=1000) == approx(24 * 3.5)


def test_winter_may_span_the_turn_of_the_year():
    assert winter_load(np.r_[np.full(50, 9.0), np.ones(274), np.full(41, 9.0)], hours=24) == approx(9)
