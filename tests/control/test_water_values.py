"""How `rolling` and the daily plan value a seasonal store."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import heatshift
from heatshift.caveats import collect_warnings
from heatshift.control.guide_year import guide_year
from heatshift.control.setup import Setup
from heatshift.control.water_values import StoreRun, courses
from heatshift.inputs.resolve import resolve
from tests.cases import boiler, cost, pump, site, tank, warned

TIMES = pd.date_range("2025-01-01", periods=92 * 24, freq="h", tz="UTC")
ROLLING = {"control": {"strategy": "rolling", "horizon_hours": 48}}


def plant(stores, part=slice(None), shift=0, **rules):
    """A year in three months: the sun of its middle replaces gas at its ends."""
    random, summer = np.random.default_rng(3), np.sin(np.linspace(0, np.pi, len(TIMES))) ** 2

    def series(values):
        return pd.Series(np.roll(values, shift), TIMES)[part]

    sun = {
        "type": "heat_supply",
        "capacity_mw": 9,
        "availability": series(summer * random.uniform(0, 1, 92).repeat(24)),
    }
    return {
        "demand": {"heat_mw": series(3.8 - 3 * summer + 0.2 * np.cos(TIMES.hour.to_numpy() * np.pi / 12))},
        "grid": {"price_per_mwh": series(random.uniform(30, 200, 92 * 8).repeat(3))},
        "network": {"supply_c": 80, "return_c": 40},
        "units": {"sun": sun, "hp": pump(2, 3, **rules), "gas": boiler(4, 70)},
        "stores": stores,
    }


def pit(**keys):
    return tank(1200, **{"initial": "cyclic", "loss_per_hour": 1e-4, "max_charge_mw": 5, "max_discharge_mw": 3} | keys)


def test_heat_is_worth_what_it_replaces_before_the_store_is_next_full():
    # Free heat is spilled until the store is full in the third step. It then replaces heat at 50, and at full rate.
    charge, price = np.array([[1.0, 1, 2, -1, -3], [0, 0, 0, 50, 90]])
    inputs = resolve(heatshift.load(site([1, 1], 1, {"gas": boiler(1)}, {"pit": tank(4)})))
    course = courses(inputs, ["pit"], lambda name: StoreRun(charge.cumsum(), charge, price), 1.0)["pit"]
    assert 0 < course.above[0] < course.below[0] < 1
    assert (course.above[2], course.below[2]) == approx((0.9 * 50, 1.1 * 50), abs=0.1)


@pytest.mark.parametrize("stores", [{"pit": pit()}, {"pit": pit(initial=0.5)}])
def test_with_one_store_and_the_truth_rolling_is_optimal(stores):
    assert cost(heatshift.run(plant(stores) | ROLLING)) == approx(cost(heatshift.run(plant(stores))), rel=1e-6)


def test_the_guide_of_a_plant_with_a_ramp_is_found_without_it():
    inputs = resolve(heatshift.load(plant({"pit": pit()}, ramp_per_hour=0.1) | ROLLING))
    with collect_warnings():
        level = guide_year(Setup(inputs)).courses["pit"].level
    assert level.max() == approx(heatshift.run(plant({"pit": pit()})).series["pit.level_mwh"].max(), rel=0.01)


def test_a_small_store_of_the_same_kind_is_steered_with_the_seasonal_one():
    stores = {"tank": tank(20), "pit": tank(1200)}
    rolled = heatshift.run(plant(stores) | ROLLING)
    assert cost(rolled) == approx(cost(heatshift.run(plant({"pit": tank(1220)}))), rel=1e-6)
    assert rolled.summary["control"]["solver"] == "convex"


def test_water_values_cost_less_than_holding_the_optimums_level_and_close_the_cycle():
    shift = len(TIMES) // 2  # the period begins and ends in summer
    # With a tank beside the pit, plans go on through a repeat of the last week, whose sun is not the true one.
    stores, control = (
        {"pit": pit(), "tank": tank(20)},
        {"control": ROLLING["control"] | {"horizon_hours": 96, "replan_hours": 96}},
    )
    level = heatshift.run(plant(stores, shift=shift)).series["pit.level_mwh"]
    valued, held = (
        heatshift.run(plant(stores | {"pit": own}, shift=shift) | control)
        for own in (pit(), pit(target_level=(level / 1200).clip(0, 1)))
    )
    assert cost(valued) < 0.98 * cost(held)
    assert valued.summary["stores"]["pit"]["change_mwh"] == approx(0, abs=1.2)


def test_daily_plans_with_the_optimum_as_their_guide_do_what_rolling_does(tmp_path):
    stores, rules = {"pit": pit(), "tank": tank(20, loss_per_hour=1e-3)}, {"min_load": 0.6, "start_cost": 40}
    heatshift.run(plant(stores, **rules)).save(tmp_path, report=False)
    control = {"control": {"strategy": "rolling", "horizon_hours": 96, "replan_hours": 96}}
    rolled = heatshift.run(plant(stores, **rules) | control).series
    for now in range(2 * 96, 20 * 96, 6 * 96):
        before = rolled.iloc[now - 1]
        state = {
            "time": TIMES[now],
            "stores": {name: {"level_mwh": max(before[f"{name}.level_mwh"], 0)} for name in stores},
            "units": {"hp": {"running": bool(before["hp.modules_on"]), "for_hours": 24}},
        }
        files = plant(stores, slice(now - 168, now + 96), **rules) | control
        planned = heatshift.plan(files, state=state, guide=tmp_path)._planned.schedule
        columns = ["hp.heat_mw", "gas.heat_mw", "pit.level_mwh"]
        assert planned[columns].to_numpy() == approx(rolled[columns][now : now + 96].to_numpy(), abs=1e-5)


def test_what_a_mixing_pit_costs_beyond_the_optimum_is_told():
    stores = {"pit": {"type": "multi_node", "shape": "pit", "volume_m3": 30_000, "initial": "cyclic"}}
    scenario = plant(stores)
    scenario["units"]["sun"]["capacity_mw"] = 30
    best, rolled = (
        heatshift.run(scenario),
        heatshift.run(scenario | {"control": {"strategy": "rolling", "forecast": "persistence"}}),
    )
    assert warned(rolled, f"({cost(rolled) / cost(best) - 1:.1%}) more than the optimal run")
