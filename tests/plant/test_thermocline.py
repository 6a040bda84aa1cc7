"""The thermocline tank against closed forms and a catalogue, its preheating, and plans that are fitted to tanks."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import erfc

import heatshift
from heatshift import InputError
from heatshift.control import proof, trials
from tests.cases import boiler, pump, run, tank, timed, warned
from tests.plant.test_stores import MWH_PER_K, Rig

WATER = {"supply_c": 80, "return_c": 40}


def water_tank(kind="thermocline", **keys):
    return {"tank": {"type": kind, "volume_m3": 1000, "ambient_c": 10} | keys}


@pytest.mark.parametrize("hours", [1, 24])
def test_the_zone_widens_as_conduction_from_a_step(hours):
    rig = Rig(200, two_layer=True, initial=0.5, hours=hours, thermocline_m=0.001, conductivity_w_mk=0.65)
    for _ in range(240 // hours):
        rig.advance(0, 0)
    depth_m, reach_m = (np.arange(200) + 0.5) / 40 - 2.5, np.sqrt(0.65 / (980.5 * 4187) * 240 * 3600)
    exact_c = 50 + 20 * erfc(depth_m / (2 * reach_m))
    assert (rig.node_c[100:] - 50).sum() == approx((exact_c[100:] - 50).sum(), rel=1e-3)  # the heat that has crossed
    assert np.abs(rig.node_c - exact_c).max() < 0.06 * 40  # a straight line cannot come much nearer


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1, 1), min_size=1, max_size=30), st.floats(0.01, 5), st.floats(0, 1), st.floats(0, 30))
def test_any_flow_conserves_energy_and_keeps_the_water_in_order(shares, zone_m, initial, u):
    rig = Rig(20, two_layer=True, initial=initial, u=u, thermocline_m=zone_m, conductivity_w_mk=0.65)
    for share in shares:
        before, mw = rig.stored_mwh(), share * (rig.max_charge_mw(0) if share > 0 else rig.max_discharge_mw(0))
        lost = rig.advance(0, mw)
        assert MWH_PER_K * rig.node_c.mean() == approx(before + mw - lost)
        assert (np.diff(rig.node_c) < 1e-6).all() and rig.node_c[-1] > 15 - 1e-6 and rig.node_c[0] < 90 + 1e-6


def test_the_catalogues_steel_tank():
    # The Danish Energy Agency's sheet 141: 3,000 m³ over 55 K, 90 % available, and 0.186 % of 175 MWh lost in a day.
    network, units = {"supply_c": 90, "return_c": 35}, {"gas": boiler(9)}
    stores = water_tank(volume_m3=3000, initial=0.5)
    tank = run([1] * 24, 0, units, stores, network=network, control={"strategy": "merit_order"}).summary["stores"][
        "tank"
    ]
    assert 0.85 < tank["usable_mwh"] / tank["capacity_mwh"] < 0.95
    assert tank["loss_mwh"] == approx(0.00186 * 175, rel=0.25)


def after_the_supply_rises(kind, units, **keys):
    """The second hour, in which a tank that is full at 60 °C meets a load of 1 MW at 80/40 °C."""
    network, stores = {"supply_c": timed([60, 80]), "return_c": 40}, water_tank(kind, initial=1, u_w_m2k=0, **keys)
    return run([0, 1], 10, units, stores, network=network, control={"strategy": "merit_order"})


def test_lukewarm_water_gives_its_share_of_the_lift_and_no_more():
    assert after_the_supply_rises("thermocline", {"gas": boiler(0.5)}).summary["heat"]["unmet_mwh"] == approx(0)
    assert after_the_supply_rises("thermocline", {"gas": boiler(0.3)}).summary["heat"]["unmet_mwh"] == approx(0.2)
    assert after_the_supply_rises("two_layer", {"gas": boiler(0.3)}).summary["heat"]["unmet_mwh"] == approx(0.7)


def test_lukewarm_water_and_a_preheating_heat_pump_share_one_limit():
    series = after_the_supply_rises("thermocline", {"hp": pump(1, max_supply_c=50), "gas": boiler(0.5)}).series.iloc[1]
    assert (series["hp.heat_mw"] + series["tank.discharge_mw"], series["unmet_mw"]) == approx((0.5, 0))


def test_heat_that_arrives_too_cold_is_counted():
    # The tank gives 0.8 MW from 40 to 60 °C. The boiler's 0.2 MW lift that water by 5 K more.
    result = after_the_supply_rises("two_layer", {"gas": boiler(0.2)}, tolerance_k=30)
    assert (result.summary["heat"]["too_cold_mwh"], result.summary["heat"]["too_cold_hours"]) == approx((1, 1))
    assert warned(result, "up to 15 K")
    assert not warned(after_the_supply_rises("two_layer", {"gas": boiler(0.6)}, tolerance_k=30), "too cold")


def test_a_zone_that_is_thicker_than_the_tank_is_refused_and_a_thick_one_warns():
    with pytest.raises(InputError, match="thicker than the tank"):
        run([1, 1], 0, {"gas": boiler(1)}, water_tank(height_m=5, thermocline_m=6), network=WATER)
    assert warned(run([1, 1], 0, {"gas": boiler(1)}, water_tank(height_m=5, thermocline_m=5), network=WATER), "62%")


@pytest.mark.parametrize("kind", ["multi_node", "thermocline"])
def test_the_plant_keeps_a_fitted_plan_and_beats_rolling(kind):
    hours = np.arange(24 * 21)
    case = 3 + np.sin(hours / 5), 60 + 50 * np.sin(hours * np.pi / 12), {"hp": pump(7, 3), "gas": boiler(9)}
    stores = water_tank(kind, volume_m3=500, initial="cyclic")
    optimal, rolling = (
        run(*case, stores, network=WATER, control={"strategy": strategy}).summary for strategy in ("optimal", "rolling")
    )
    assert abs(optimal["control"]["plan_deviation"]) < 0.02
    assert optimal["cost"]["operating"] < rolling["cost"]["operating"] * 1.002


def switched_pump(kind, **control):
    """A tank of eight hours, which the plan fills to the brim at the minimum load, and empties."""
    random, hours = np.random.default_rng(4), np.arange(240)
    load = 1.5 + 0.6 * np.sin(hours / 4) + random.uniform(-0.5, 0.5, 240)
    price = 50 + 30 * np.sin(hours * np.pi / 12) + random.normal(0, 15, 240)
    units = {"hp": pump(4, 3, min_load=0.4, start_cost=30, min_up_hours=3), "gas": boiler(4)}
    return run(load, price, units, water_tank(kind, volume_m3=300), network=WATER, control=control).summary


@pytest.mark.parametrize("kind", ["two_layer", "multi_node", "thermocline"])
def test_a_few_kwh_in_the_tank_do_not_upset_the_planned_starts_and_stops(kind):
    assert abs(switched_pump(kind)["control"]["plan_deviation"]) < 0.01


def test_the_proven_gap_includes_what_the_plant_cost_beyond_its_plan(monkeypatch):
    monkeypatch.setattr(trials, "_CORRECTIONS", 0)
    monkeypatch.setattr(proof, "_SEARCHABLE", 0)
    summary = switched_pump("two_layer", prove=True)
    control = summary["control"]
    assert control["proven_gap_money"] >= control["plant_cost"] - control["plan_cost"] > 0.02 * control["plant_cost"]
    assert control["proven_gap"] == approx(control["proven_gap_money"] / summary["cost"]["operating"])


@pytest.mark.parametrize(("kind", "said"), [("multi_node", True), ("ideal", False)])
def test_rolling_says_how_much_a_real_tank_adds_to_its_plans(kind, said):
    hours = np.arange(24 * 7)
    units = {"hp": pump(7, 3, min_load=0.7, start_cost=30), "gas": boiler(9, 90)}
    stores = {"tank": tank(9)} if kind == "ideal" else water_tank(kind, volume_m3=200)
    control = {"strategy": "rolling", "horizon_hours": 48}
    result = run(3 + np.sin(hours / 5), 60 + 50 * np.sin(hours / 4), units, stores, network=WATER, control=control)
    deviation = result.summary["control"].get("plan_deviation", 0)
    assert (deviation > 0.02, bool(warned(result, f"({deviation:.1%}) more than its plans"))) == (said, said)


def test_the_community_keeps_its_plan_and_beats_rolling():
    example = Path(heatshift.__file__).parent / "examples" / "community" / "scenario.yaml"
    optimal, rolling = (
        heatshift.run(heatshift.load(example, set={"control": {"strategy": strategy}})).summary
        for strategy in ("optimal", "rolling")
    )
    assert abs(optimal["control"]["plan_deviation"]) < 0.02
    assert optimal["cost"]["operating"] <= rolling["cost"]["operating"]
