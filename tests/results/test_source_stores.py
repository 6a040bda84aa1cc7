"""A tank that a heat pump cools."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import heatshift
from heatshift import InputError
from heatshift.caveats import collect_warnings
from heatshift.control.guide_year import guide_year
from heatshift.control.plans import planned_cost
from heatshift.dispatch.commitment.solver import RoughCommitment
from heatshift.inputs.resolve import resolve
from heatshift.scenario.io.examples import example
from heatshift.studies.designs import COST, Row
from heatshift.studies.varying import Span
from heatshift.studies.verdict import warn_of_plans
from tests.cases import boiler, cost, pump, site, tank, timed, warned

MWH_PER_K = 0.114038  # of 100 m³


def plant(load, sun, *, store=None, keys=None, **sections):
    """Between 90, 40 and 10 °C, the tank holds 5.7 MWh above the return and 3.42 below. Gas costs 30, the pump 10."""
    units = {
        "sun": {"type": "heat_supply", "capacity_mw": 20, "availability": site(sun, 0, {})["demand"]["heat_mw"]},
        "hp": pump(20, 4, source="pit", min_source_c=10) | (keys or {}),
        "gas": boiler(20, 30),
    }
    pit = {"type": "two_layer", "volume_m3": 100, "u_w_m2k": 0, "ambient_c": 10} | (store or {})
    return site(load, 40, units, {"pit": pit}, network={"supply_c": 90, "return_c": 40}, **sections)


def test_a_pit_holds_the_heat_between_its_supply_and_min_source_c():
    summary = heatshift.run(plant([1], [1], store={"shape": "pit", "volume_m3": 70_000})).summary
    assert summary["stores"]["pit"]["capacity_mwh"] == approx(6384, rel=1e-3)


@pytest.mark.parametrize("control", [{}, {"strategy": "rolling"}])
def test_the_heat_pump_gives_the_heat_below_the_return(control):
    result = heatshift.run(plant([0, 15, 0], [1, 0, 1], control=control))
    lifted = 30 * MWH_PER_K / 0.75
    assert cost(result) == approx(10 * lifted + 30 * (15 - 50 * MWH_PER_K - lifted), rel=1e-4)
    assert result.series["pit.cold_share"].iloc[1] == approx(1, abs=1e-4)
    assert result.series["pit.node1_c"].tolist()[:2] == approx([90, 10], abs=0.01)
    assert result.summary["heat"]["balance_error_mwh"] < 1e-6 and list(result.summary["stores"]) == ["pit"]


def test_heat_that_is_lifted_again_counts_once_in_the_shares():
    units = heatshift.run(plant([0, 15, 0], [1, 0, 1])).summary["units"]
    sun, electricity = 80 * MWH_PER_K, 10 * MWH_PER_K
    shares = [units[name]["heat_share"] for name in ("sun", "hp", "gas")]
    assert shares == approx([sun / 15, electricity / 15, 1 - (sun + electricity) / 15], abs=1e-3)


def test_the_saving_of_a_tank_is_against_the_plant_without_it_and_its_heat_pump():
    scenario = plant([0, 15, 0], [1, 0, 1])
    result, compared = heatshift.run(scenario), heatshift.compare(scenario, strategies=["optimal"])
    assert result.store_savings["pit"]["operating_cost"]["without"] == approx(15 * 30)
    assert compared.table["saving"].iloc[0] == approx(15 * 30 - cost(result), rel=1e-3)


def test_hot_water_cannot_be_cooled_for_nothing():
    # With its outlet shut, a full tank has no water at the return temperature. The pump must take all 80 K of it.
    series = heatshift.run(plant([4, 0], [0, 1], store={"initial": 1, "max_discharge_mw": 0})).series
    assert series["pit.cold_share"].iloc[0] == approx(3 / (80 * MWH_PER_K), abs=1e-4)
    assert (series["pit.cold_share"] + series["pit.hot_share"]).max() <= 1 + 1e-6


def test_the_starting_warmth_is_no_gift():
    assert cost(heatshift.run(plant([4, 0], [0, 0]))) == approx(120, rel=1e-4)
    short = heatshift.run(plant([24, 0], [0, 0], control={"strategy": "merit_order"}))
    assert warned(short, "less than it began with") and short.summary["heat"]["balance_error_mwh"] < 1e-6


@pytest.mark.parametrize("cost_of", [None, ["hp", "gas", "pit"]])
def test_project_years_pay_once_for_a_tank_that_is_left_colder(cost_of):
    # For its 4 MWh the pump draws 3 MWh, which gas would put back at 30.
    economics = {"years": 2, "discount_rate": 0} | ({"cost_of": cost_of} if cost_of else {})
    scenario = plant([24, 0], [0, 0], keys={"capacity_mw": 4}, control={"strategy": "merit_order"}, economics=economics)
    result = heatshift.run(scenario)
    figures, charge = result.summary["economics"], 3 * 30
    assert figures["parts"]["stored_heat"] == approx(charge / 24, rel=1e-4)
    assert (figures["cost_of"] if cost_of else figures)["lcoh_per_mwh"] == approx(
        (cost(result) + charge) / 24, rel=1e-4
    )
    ranked = heatshift.sweep(scenario, {"units.gas.capacity_mw": [20]}, workers=1).table["ranked_cost_per_mwh"]
    assert ranked.iloc[0] == approx(figures["lcoh_per_mwh"])


def sunny(load, hp_mw=20, water_c=None, **keys):
    """Two noon hours in which a field absorbs all of 1,000 W/m² and loses 10 W/m²K to air at 20 °C."""
    field = {"type": "solar_thermal", "area_m2": 1000, "tilt": 0, "peak_efficiency": 1, "a1_w_m2k": 10, "a2_w_m2k2": 0}
    field |= {"beam_modifier_50": 1, "diffuse_modifier": 1, "exchanger_k": 0, "losses": 0}
    place = {"site": {"latitude": 20, "longitude": 10}, "weather": {"air_c": 20, "global_w_m2": 1000}}
    scenario = plant(load, [0, 0], start="2025-06-10 10:00", **place)
    scenario["grid"]["price_per_mwh"] = 0
    del scenario["units"]["sun"]
    scenario["units"] |= {
        "field": field | keys,
        "hp": scenario["units"]["hp"] | {"variable_cost_per_mwh": 1, "capacity_mw": hp_mw},
    }
    state = {"stores": {"pit": {"water": [water_c, 1]}}}
    return heatshift.run(scenario) if water_c is None else heatshift.plan(scenario, "2025-06-10 10:00", state)


def test_a_field_yields_more_from_the_tanks_cold_water():
    # From 40 to 90 °C its mean is 45 K above the air, from 25 °C it is 37.5 K, and from 10 °C it is 30 K.
    for water_c, mw in ((10, 0.7), (25, 0.625)):
        first = sunny([5, 5], water_c=water_c).series.iloc[0]
        assert first["field.heat_mw"] == approx(mw, rel=0.01) and first["field.curtailed_mw"] == approx(0, abs=1e-6)
    assert sunny([5, 5]).summary["heat"]["balance_error_mwh"] < 1e-6
    supported = sunny([5, 5], support={"per_mwh": 1})
    assert supported.series["field.heat_mw"].tolist() == approx([0.55, 0.55], rel=0.01)
    assert warned(supported, "gains nothing")


def test_a_field_gains_nothing_where_there_is_no_cold_water():
    assert sunny([5, 5], hp_mw=0).series["field.heat_mw"].tolist() == approx([0.55, 0.55], rel=0.01)


def from_water(scenario, *water):
    """The first day of a plan, from pairs of a temperature and a share."""
    state = {"stores": {"pit": {"water": [value for layer in water for value in layer]}}}
    return heatshift.plan(scenario, "2025-01-06", state).series


def lorenz_cop(source_c, supply_c=90):
    """Half that between the logarithmic means of the supply and 40 °C, and of the source and 10 °C."""
    sink_k, source_k = ((a - b) / np.log((a + 273.15) / (b + 273.15)) for a, b in ((supply_c, 40), (source_c, 10)))
    return 0.5 * sink_k / (sink_k - source_k)


def short_of_gas(load, **changes):
    """The heat pump has to give all that is needed beyond 20 MW."""
    return plant([20 + mw for mw in load], [0] * len(load), **changes)


@pytest.mark.parametrize("source_c", [40, 25, 13])
@pytest.mark.parametrize("model", ["lorenz", {"model": "carnot", "efficiency": 0.5}])
def test_the_cop_follows_the_water(source_c, model):
    scenario = short_of_gas([0.1] + [-20] * 47, keys={"cop": model})
    first = from_water(scenario, (source_c, 1)).iloc[0]
    mean_k = (source_c - 10) / np.log((source_c + 273.15) / 283.15)
    cop = lorenz_cop(source_c) if model == "lorenz" else 0.5 * 363.15 / (363.15 - mean_k)
    assert first["hp.source_c"] == approx(source_c) and first["hp.cop"] == approx(cop, rel=1e-3)
    assert first["hp.heat_mw"] >= 0.1 - 1e-6 and first["grid.import_mw"] == approx(first["hp.heat_mw"] / cop, rel=1e-3)
    assert first["pit.level_mwh"] == approx((source_c - 10) * MWH_PER_K - first["hp.heat_mw"] * (1 - 1 / cop), abs=2e-3)


@pytest.mark.parametrize("strategy", ["optimal", "rolling", "merit_order"])
def test_the_pump_gets_what_the_network_really_returned(strategy):
    # The hot water gives 60 K and comes back at 30 °C, not at the mean of 40. The pump takes 20 K more, and stops.
    keys = {"store": {"initial": 1}, "keys": {"cop": 4}, "control": {"strategy": strategy}}
    scenario = short_of_gas([60 * MWH_PER_K, 5, -20, -20], **keys)
    scenario["network"]["return_c"] = timed([30, 30, 50, 50])
    result = heatshift.run(scenario)
    assert result.series["hp.source_c"].iloc[1] == approx(30, abs=0.01)
    assert result.series["pit.node1_c"].iloc[1] == approx(10, abs=0.01)
    assert result.summary["stores"]["pit"]["discharged_mwh"] <= 60 * MWH_PER_K + 1e-3
    assert result.summary["heat"]["balance_error_mwh"] < 1e-6


def test_the_pump_stands_still_while_the_water_is_colder_than_min_source_c():
    series = from_water(short_of_gas([1] * 48, store={"max_charge_mw": 0}), (9, 1))
    assert series["hp.source_mw"].iloc[0] == approx(0, abs=1e-6) and series["hp.source_c"].iloc[0] == approx(9)
    assert series["unmet_mw"].iloc[0] == approx(1)


def test_sold_heat_is_given_from_colder_water_too():
    keys = {"cop": "lorenz", "rated_at": {"source_c": 40, "supply_c": 90}, "fixed_mw": 1}
    first = from_water(plant([2] * 48, [0] * 48, store={"volume_m3": 10_000}, keys=keys), (20, 1)).iloc[0]
    assert first["hp.heat_mw"] == approx(1) and first["hp.cop"] == approx(lorenz_cop(20), rel=1e-3)


def test_the_ground_gives_heat_to_a_cold_tank():
    # Water at 10 °C nears 20 °C with the time constant of its heat capacity over U times the area.
    # The lid is a quarter of that, and gives less, since the water that it warms stays on top.
    radius_m = (100 / np.pi) ** (1 / 3)  # it is as high as that
    hours = MWH_PER_K * 1e6 / (5 * 4 * np.pi * radius_m**2)
    scenario = plant([0] * 48, [0] * 48, store={"u_w_m2k": 5, "ambient_c": 20})
    least, most = 10 * MWH_PER_K * -np.expm1(-24 / hours * np.array([0.75, 1]))
    assert least < from_water(scenario, (10, 1))["pit.level_mwh"].iloc[23] < most


@pytest.mark.parametrize(("supply_c", "share"), [(None, 0.5), (80, 25 / 40), (68, 1)])
def test_lukewarm_water_preheats_the_load_that_it_reaches(supply_c, share):
    # Water at 65 °C lifts the return of 40 °C a part of the way to the supply: that of its own circuit, or of the next.
    scenario = plant([2] * 48, [0] * 48, store={"volume_m3": 10_000}, keys={"capacity_mw": 0})
    scenario["units"]["gas"]["capacity_mw"] = 0
    if supply_c:
        scenario |= {
            "circuits": {"hot": {"network": scenario["network"]}},
            "links": {"on": {"from": "hot", "to": "main"}},
        }
        scenario["network"], scenario["stores"]["pit"]["circuit"] = {"supply_c": supply_c, "return_c": 40}, "hot"
    assert from_water(scenario, (65, 1))["pit.discharge_mw"].iloc[0] == approx(2 * share)


@pytest.mark.parametrize(("other_c", "given_mw"), [(50, 1), (65, 1), (80, 1.6)])
@pytest.mark.parametrize("is_source", [False, True])
def test_two_lukewarm_tanks_preheat_one_load_no_further_than_the_warmer(other_c, given_mw, is_source):
    # The load's 2 MW are water from 40 to 90 °C. It cannot leave the tanks warmer than the warmer one is.
    scenario = plant([2] * 48, [0] * 48, store={"volume_m3": 10_000}, keys={"capacity_mw": 0})
    scenario["stores"]["other"] = scenario["stores"]["pit"] | {"type": "thermocline"}
    if is_source:
        scenario["units"]["second"] = scenario["units"]["hp"] | {"source": "other"}
    scenario["units"]["gas"]["fuel_price_per_mwh"] = timed([300] + [30] * 47)
    other = [other_c, 1] if is_source else [other_c, 40, 0.9, 0.1]
    state = {"stores": {"pit": {"water": [65, 1]}, "other": {"water": other}}}
    first = heatshift.plan(scenario, "2025-01-06", state).series.iloc[0]
    assert first["pit.discharge_mw"] + first["other.discharge_mw"] == approx(given_mw)


@pytest.mark.parametrize("strategy", ["optimal", "rolling", "merit_order"])
@pytest.mark.parametrize(
    "keys",
    [
        {"rated_at": {"source_c": 40, "supply_c": 90}, "part_load": [[0.5, 0.9], [1, 1]], "min_load": 0.3},
        {"rated_at": {"source_c": 40, "supply_c": 90}, "circuit": ["main", "low"]},
    ],
)
def test_the_energy_in_the_water_is_what_went_in_less_what_came_out(strategy, keys):
    hours, store = np.arange(48), {"type": "thermocline", "volume_m3": 400, "u_w_m2k": 3, "nodes": 8, "initial": 0.5}
    load, sun = (4 + 3 * np.sin(hours / 5)).tolist(), (np.sin(hours / 4).clip(0) / 3).tolist()
    low = {"low": {"demand": {"heat_mw": 0.5}, "network": {"supply_c": 60, "return_c": 40}}}
    keys = keys | {"cop": "lorenz", "capacity_mw": 2}
    scenario = plant(load, sun, store=store, keys=keys, control={"strategy": strategy}, circuits=low)
    scenario["links"], scenario["units"]["gas"]["capacity_mw"] = {"on": {"from": "main", "to": "low"}}, 4
    scenario["network"]["return_c"] = timed((40 + 5 * np.sin(hours * np.pi / 12)).tolist())
    result = heatshift.run(scenario)
    series, pit = result.series, result.summary["stores"]["pit"]
    warmer_k = series.filter(regex=r"pit\.node").iloc[-1].mean() - 65
    moved = pit["charged_mwh"] - pit["discharged_mwh"] - pit["source_mwh"] - pit["loss_mwh"]
    assert 4 * MWH_PER_K * warmer_k == approx(moved, abs=1e-3) and pit["source_mwh"] > 1
    assert result.summary["heat"]["balance_error_mwh"] < 1e-6
    assert series["grid.import_mw"].to_numpy() == approx(series["hp.electricity_mw"], abs=1e-6)
    assert series["hp.source_c"].min() < 35 and series["pit.node8_c"].min() > 10 - 1e-6


def test_a_wide_tolerance_is_not_narrowed_in_silence():
    assert warned(heatshift.run(plant([1], [1], store={"tolerance_k": 20})), "counts as 5 K")


def test_commitment_finds_a_pattern_beside_a_tank_that_is_a_source():
    hours = np.arange(240)
    scenario = plant((4 + 3 * np.sin(hours / 5)).tolist(), (np.sin(hours / 9).clip(0) / 3).tolist())
    scenario["units"]["chips"] = boiler(4, 20, min_load=0.6, start_cost=30)
    scenario["stores"]["tank"] = tank(20)
    summary = heatshift.run(scenario).summary
    assert summary["control"]["solver"] == "commitment" and abs(summary["control"]["plan_deviation"]) < 1e-5


def test_a_pattern_without_a_vertex_costs_what_it_does_on_paper():
    # Chips cannot give the 1 MW, and the tank takes nothing. They start once for 15 MWh at 5, and gas gives the rest.
    scenario = plant([1, 5, 5, 5, 1], [0] * 5, store={"max_charge_mw": 0})
    scenario["units"]["chips"] = boiler(5, 5, min_load=0.6, start_cost=30)
    inputs = resolve(heatshift.load(scenario))
    plan = RoughCommitment().search(inputs.problem)
    assert plan.on[:, 0].tolist() == [0, 1, 1, 1, 0]
    assert planned_cost(inputs, inputs.problem, plan) == approx(30 + 15 * 5 + 2 * 30, rel=1e-3)


@pytest.mark.parametrize("rules", [{}, {"start_cost": 0.01}])
def test_a_tank_that_is_a_source_is_sized_in_some_tens_of_designs(rules):
    # 100 m³ give 5.70 MWh, and the pump 4.56 more. Each m³ saves 7,660 a year up to there, and 1,660 beyond.
    investment = {"per_m3": 3500, "lifetime_years": 1}
    scenario = plant(
        [0, 10.26, 0], [1, 0, 1], store={"investment": investment}, economics={"years": 1, "discount_rate": 0}
    )
    scenario["units"]["gas"] |= rules
    sized = heatshift.size(scenario, {"stores.pit.volume_m3": (0, 400)}, workers=1)
    assert sized.best["stores.pit.volume_m3"] == approx(100, abs=12) and len(sized.table) < 30


@pytest.mark.parametrize(("plant_cost", "less"), [(1050, None), (1200, 0.9)])
def test_sizing_names_the_design_that_only_its_plan_holds_back(plant_cost, less):
    # Over 100 MWh, the best design would cost 30 - 0.1 as planned, and the other 31 - 0.5 or 31 - 2.
    names = COST, "control.plant_cost", "control.plan_cost", "control.plan_deviation", "heat.delivered_mwh"
    figures = [30, 1010, 1000, 0.01, 100], [31, plant_cost, 1000, plant_cost / 1000 - 1, 100]
    rows = {(m3,): Row(names, np.array(own)) for m3, own in zip((100, 200), figures, strict=True)}
    with collect_warnings() as caveats:
        warn_of_plans(SimpleNamespace(currency="EUR"), [Span("volume_m3", 0, 400)], rows, (100,))
    assert [dict(own.figures)["less"] for own in caveats] == ([approx(less)] if less else [])
    assert all("volume_m3 = 200 costs 20.0% more" in own.sentence() for own in caveats)


def test_a_tank_that_ends_fuller_is_not_said_to_end_lower():
    scenario = plant([1, 1], [1, 1])
    scenario["units"]["sun"]["price_per_mwh"] = -5
    result = heatshift.run(scenario)
    assert result.summary["stores"]["pit"]["change_mwh"] > 5 and not warned(result, "below where it began")


def test_an_open_cycle_names_the_tank_and_not_its_parts():
    # Gas lacks 20 MW for two hours, and the pump takes three quarters of that from the tank.
    store, control = {"initial": "cyclic", "volume_m3": 10_000}, {"strategy": "merit_order"}
    result = heatshift.run(plant([40, 40], [0, 0], store=store, control=control))
    assert warned(result, "stores.pit is cyclic, but ends 30 MWh emptier") and not warned(result, "pit (")
    assert not warned(result, "Set initial: cyclic")


def test_steering_by_the_optimum_names_the_tank_and_not_its_parts():
    scenario = plant([0.2] * 2184, [0] * 2184, store={"volume_m3": 3000}, control={"strategy": "rolling"})
    inputs = resolve(heatshift.load(scenario))
    setup = SimpleNamespace(inputs=inputs, guide=SimpleNamespace(level=np.zeros((2184, 3))))
    with collect_warnings() as caveats:
        assert guide_year(setup, firm=True).courses.keys() == inputs.stores.keys()
    assert [caveat.key for caveat in caveats] == ["stores.pit"] and "target_level" not in caveats[0].sentence()


def test_an_import_limit_that_never_binds_takes_nothing_off_the_tank():
    free, limited = (heatshift.run(plant([0, 15, 0], [1, 0, 1], grid=grid)) for grid in ({}, {"import_limit_mw": 99}))
    assert cost(limited) == approx(cost(free), rel=1e-5)


def test_support_is_paid_where_the_pumps_heat_cannot_reach_the_tank():
    hot = {"hot": {"network": {"supply_c": 90, "return_c": 40}}}
    keys = {"store": {"circuit": "hot"}, "keys": {"support": {"per_mwh": 20}}}
    scenario = plant([2, 0], [0, 1], circuits=hot, links={"mixing": {"from": "hot", "to": "main"}}, **keys)
    scenario["units"]["sun"]["circuit"] = "hot"
    assert cost(heatshift.run(scenario)) == approx(2 * (10 - 20), rel=1e-4)


def test_the_lorenz_cop_counts_the_glide_from_the_return_to_min_source_c():
    # The logarithmic means of 90 and 40 °C, and of 40 and 10 °C, are 337.53 and 297.90 K.
    series = heatshift.run(plant([1], [1], keys={"cop": "lorenz"})).series
    assert series["hp.cop"].iloc[0] == approx(0.5 * 337.53 / (337.53 - 297.90), rel=1e-3)


def test_the_daily_plan_hands_the_cold_water_on():
    scenario = plant([4, 4, 0, 0], [0, 0, 1, 1], control={"strategy": "rolling", "horizon_hours": 4, "replan_hours": 2})
    first = heatshift.plan(scenario, "2025-01-06")
    second = heatshift.plan(scenario, state=first.next_state).series
    gained = second["pit.charge_mw"].iloc[0] - second["pit.discharge_mw"].iloc[0] - second["hp.source_mw"].iloc[0]
    assert first.series["pit.cold_share"].iloc[1] == approx(1, abs=1e-4)
    assert second["pit.level_mwh"].iloc[0] == approx(gained, abs=1e-3)


def test_a_state_needs_only_the_heat_above_and_below_the_return():
    def planned(hot_k, warm_k, **more):
        levels = {"pit": hot_k, "pit (warm)": warm_k} | more
        state = {"stores": {name: {"level_mwh": kelvin * MWH_PER_K} for name, kelvin in levels.items()}}
        return heatshift.plan(plant([0] * 24 + [9] * 24, [0] * 48), "2025-01-06", state)

    # A fifth of the water is hot, and two fifths are at the return.
    assert planned(10, 18).series.filter(regex=r"pit\.node").iloc[0].tolist() == approx([90, 40, 40, 10, 10], abs=0.01)
    assert list(planned(10, 18, **{"pit (room)": 20}).next_state["stores"]) == ["pit"]
    with pytest.raises(InputError, match=r"The hot water alone holds 0\.684"):
        planned(10, 5)


@pytest.mark.parametrize(("water", "words"), [([(90, 0.5), (40,)], "does not fit"), ([(90, 0.5)], "do not add up")])
def test_water_that_is_no_layers_is_refused(water, words):
    with pytest.raises(InputError, match=words):
        from_water(plant([0] * 48, [0] * 48), *water)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"keys": {"min_source_c": None}}, "needs the same min_source_c"),
        ({"keys": {"min_source_c": 45}}, "1 K below the return of pit"),
        ({"store": {"type": "multi_node"}}, "multi_node, which cannot be"),
        ({"keys": {"cop": "lorenz", "fixed_electricity_mw": 0.1}}, "cannot be fixed beforehand"),
        ({"store": {"reserve": 0.2}}, "keeps no reserve"),
        ({"keys": {"support": {"per_mwh": 20}}}, "can flow back to its source"),
        ({"control": {"strategy": "three_mode"}}, "knows one heat balance"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        heatshift.run(plant([1], [1], **changes))


def test_a_large_pit_keeps_its_plan_within_three_per_cent():
    # Three quarters of the heat is solar, so any heat that the plan lacks is a large share of the cost.
    sizes = {"units.field.area_m2": 65_000, "stores.pit.volume_m3": 190_000, "economics": None}
    summary = heatshift.run(heatshift.load(example("seasonal").file, sizes)).summary
    assert abs(summary["control"]["plan_deviation"]) < 0.03 and summary["heat"]["balance_error_mwh"] < 1e-3


def test_a_switched_heat_pump_on_a_pit_stays_on_the_fast_solver():
    load, sun = np.random.default_rng(0).uniform(0.02, 0.3, 96), np.tile(np.repeat([0.03, 0], [6, 42]), 2)
    keys = {"capacity_mw": 0.3, "min_load": 0.5, "start_cost": 0.2, "min_up_hours": 2}
    fast, exact = (
        heatshift.run(plant(load, sun, store={"volume_m3": 2000}, keys=keys, control={"solver": solver})).summary[
            "control"
        ]
        for solver in ("auto", "highs")
    )
    assert fast["solver"] == "commitment" and fast["plan_cost"] == approx(exact["plan_cost"], rel=0.02)
