"""Operation of units and ideal stores, in cases solved on paper."""

import numpy as np
import pytest
from pytest import approx

import heatshift
from tests.cases import boiler, cost, pump, run, site, tank, timed, warned

SOLVERS = pytest.mark.parametrize("solver", ["convex", "highs"])
BASIC = pytest.mark.parametrize("strategy", ["optimal", "rolling", "merit_order", "fixed_order"])


@SOLVERS
def test_store_moves_production_to_the_cheap_hour(solver):
    # Both MWh in the first hour cost 2 / 2 * 10.
    result = run([1, 1], [10, 100], {"hp": pump(2)}, {"tank": tank(1)}, control={"solver": solver})
    assert cost(result) == approx(10)
    assert result.summary["control"]["solver"] == solver
    assert list(result.series["tank.level_mwh"]) == approx([1, 0])


def test_merit_order_follows_the_load_with_the_cheapest_unit():
    # Heat pump heat costs 5 and then 150, the boiler's 100.
    units = {"hp": pump(2), "gas": boiler(2)}
    result = run([1, 1], [10, 300], units, {"tank": tank(5)}, control={"strategy": "merit_order"})
    assert cost(result) == approx(105)
    assert result.summary["stores"]["tank"]["charged_mwh"] == 0


@SOLVERS
def test_a_negative_price_runs_the_least_efficient_unit_and_wastes_heat_only_in_a_dump(solver):
    units = {"hp": pump(5, cop=4), "rod": {"type": "electric_boiler", "capacity_mw": 5}}
    assert cost(run([1, 1], -20, units, control={"solver": solver})) == approx(-40)
    dump = {"cooler": {"type": "heat_dump", "capacity_mw": 3}}
    dumped = run([1, 1], -20, units | dump, control={"solver": solver})
    assert cost(dumped) == approx(-160)
    assert dumped.summary["heat"]["dumped_mwh"] == approx(6)


@pytest.mark.parametrize("minutes", [5, 15, 60])
def test_standing_loss_compounds_at_any_step(minutes):
    stores = {"tank": tank(10, loss_per_hour=0.05, initial=1)}
    result = run([0] * (1440 // minutes), 50, {"hp": pump(0)}, stores, minutes=minutes)
    assert result.series["tank.level_mwh"].iloc[-1] == approx(2.92, abs=0.001)
    assert warned(result, "below where it began")


@SOLVERS
def test_the_optimum_refills_what_it_borrows(solver):
    result = run([1, 1], [100, 10], {"hp": pump(2)}, {"tank": tank(2, initial=0.5)}, control={"solver": solver})
    assert cost(result) == approx(10)
    assert result.summary["stores"]["tank"]["change_mwh"] == approx(0)


@SOLVERS
def test_too_little_capacity_is_a_result_and_falls_as_late_as_it_can(solver):
    result = run([0, 2, 2, 2], 20, {"hp": pump(1)}, {"tank": tank(5)}, control={"solver": solver})
    heat = result.summary["heat"]
    assert list(result.series["unmet_mw"]) == approx([0, 0, 1, 1])
    assert (heat["unmet_hours"], heat["unmet_peak_mw"]) == approx((2, 1))
    assert heat["unmet_first"] == "2025-01-06T02:00:00+00:00"
    assert cost(result) == approx(40)
    assert warned(result, "not delivered")


def test_heat_is_delivered_in_a_currency_whose_prices_exceed_the_usual_cost_of_unmet_heat():
    result = run([1, 1], 60_000, {"hp": pump(1)}, currency="HUF")
    assert (result.summary["heat"]["unmet_mwh"], cost(result)) == approx((0, 60_000))


@BASIC
def test_availability_and_outages_limit_a_unit(strategy):
    outages = [["2025-01-06 02:00", "2025-01-06 03:00"]]
    units = {"hp": pump(1, count=2, availability=timed([1, 0.25, 1, 1]), outages=outages), "gas": boiler(2)}
    result = run([2] * 4, 10, units, control={"strategy": strategy})
    assert list(result.series["hp.heat_mw"]) == approx([2, 0.5, 0, 2])


def test_two_stores_go_to_highs_and_convex_refuses_them_by_name():
    stores = {"a": tank(1), "b": tank(2, max_discharge_mw=0.5)}
    result = run([0, 3], [10, 100], {"hp": pump(3)}, stores)
    assert cost(result) == approx(1.5 * 5 + 1.5 * 50)
    assert "several stores" in result.summary["control"]["solver_reason"]
    with pytest.raises(heatshift.InputError, match="several stores"):
        heatshift.check(site([0, 3], 10, {"hp": pump(3)}, stores, control={"solver": "convex"}))


def test_a_key_that_the_strategy_does_not_take_is_refused():
    with pytest.raises(heatshift.InputError, match=r"horizon_hours has no effect .* merit_order"):
        run([1, 1], 10, {"hp": pump(1)}, control={"strategy": "merit_order", "horizon_hours": 48})


@pytest.mark.parametrize("strategy", ["optimal", "rolling"])
def test_a_cyclic_store_brings_heat_from_the_end_to_the_start(strategy):
    stores = {"tank": tank(4, initial="cyclic")}
    result = run([1, 1, 1], [100, 100, 10], {"hp": pump(3)}, stores, control={"strategy": strategy})
    assert cost(result) == approx(15)
    assert result.summary["stores"]["tank"]["change_mwh"] == approx(0, abs=1e-6)


def test_a_thermostat_charges_with_the_leading_unit_alone():
    control = {"strategy": "fixed_order", "on_below": 0.25, "off_above": 1}
    result = run([1] * 8, 10, {"gas": boiler(5), "hp": pump(3)}, {"tank": tank(4)}, control=control)
    assert list(result.series["tank.level_mwh"]) == approx([2, 4, 3, 2, 1, 3, 4, 3])
    assert result.summary["units"]["gas"]["heat_mwh"] == 0


def test_fixed_order_keeps_the_order_whatever_the_price():
    control = {"strategy": "fixed_order", "order": ["gas"]}
    result = run([1, 3], 10, {"gas": boiler(2), "hp": pump(3)}, control=control)
    assert list(result.series["hp.heat_mw"]) == approx([0, 1])


def test_rolling_closes_every_step_of_an_undersized_plant():
    random = np.random.default_rng(1)
    load, control = random.uniform(0, 4, 200), {"strategy": "rolling", "horizon_hours": 12, "replan_hours": 5}
    result = run(load, random.uniform(-20, 90, 200), {"hp": pump(2)}, {"tank": tank(6)}, control=control)
    series = result.series
    assert np.diff(series["tank.level_mwh"], prepend=0) == approx(series["hp.heat_mw"] + series["unmet_mw"] - load)
    assert series["unmet_mw"].sum() > 0
    assert series["tank.level_mwh"].min() >= 0


def test_a_target_that_is_out_of_reach_is_approached_and_reported():
    result = run([0, 0], 10, {"hp": pump(1)}, {"tank": tank(10, target_level=0.6)}, control={"strategy": "rolling"})
    assert result.series["tank.level_mwh"].iloc[-1] == approx(2)
    assert warned(result, "as near as it could get")


def test_a_short_horizon_fills_a_seasonal_store_in_summer():
    sun = np.where(np.arange(8760) < 4380, 1.0, 0.0)
    units = {"sun": {"type": "heat_supply", "capacity_mw": 2, "availability": timed(sun)}, "gas": boiler(1)}
    control = {"strategy": "rolling", "horizon_hours": 48}
    result = run(np.ones(8760), None, units, {"pit": tank(3000)}, control=control)
    assert cost(result) == approx((4380 - 3000) * 100)
    assert warned(result, "levels of an optimal run")


def test_the_price_cap_stops_a_heat_pump():
    result = run([1, 1], [40, 60], {"hp": pump(1, max_price_per_mwh=50), "gas": boiler(1)})
    assert cost(result) == approx(20 + 100)


@BASIC
def test_sold_hours_are_kept(strategy):
    units = {"hp": pump(2), "gas": boiler(2, fixed_mw=timed([np.nan, 0.5, np.nan]))}
    result = run([1, 1, 1], 10, units, control={"strategy": strategy})
    assert list(result.series["gas.heat_mw"]) == approx([0, 0.5, 0])


def test_faults_that_only_the_data_shows_come_together():
    units = {"hp": pump(1, availability=timed([1, 2])), "gas": boiler(1, price={"file": "absent.csv"})}
    with pytest.raises(heatshift.InputError) as error:
        run([1, -1], 10, units)
    keys = {fault.key for fault in error.value.faults}
    assert keys == {"demand.heat_mw", "units.hp.availability", "units.gas.fuel_price_per_mwh"}


def test_a_large_shortfall_is_written_out():
    assert warned(run([7891, 7891], 10, {"hp": pump(1)}), "15,780 MWh of heat are not delivered")


@pytest.mark.parametrize("size", [0.001, 1, 7.46, 1000])
def test_a_unit_is_started_for_a_small_shortfall_in_any_currency(size):
    # The second hour lacks 0.2 MW: 3 MWh of heat pump at 30, the boiler's 0.2 MWh at 55, and its start at 50.
    units = {"hp": pump(2, 3), "gas": boiler(1, 55 * size, min_load=0.2, start_cost=50 * size)}
    result = run([1, 2.2], 90 * size, units)
    assert (result.summary["heat"]["unmet_mwh"], cost(result) / size) == approx((0, 90 + 11 + 50))


@pytest.mark.parametrize("heat_mw", [0, 1e5])
def test_a_chiller_is_started_whatever_the_heat_demand(heat_mw):
    # 2 MWh of cooling at a COP of 4 and a price of 4, and the start. The heat is free.
    chiller = {"type": "chiller", "circuit": "cold", "capacity_mw": 2, "cop": 4, "min_load": 0.2, "start_cost": 1000}
    circuits = {"cold": {"demand": {"cooling_mw": 1}}}
    result = run([heat_mw] * 2, 4, {"chiller": chiller, "gas": boiler(1e5, 0)}, circuits=circuits)
    assert (result.summary["cooling"]["unmet_mwh"], cost(result)) == approx((0, 1002))


@pytest.mark.parametrize("price", [0.5, 30, 3000])
def test_results_count_unmet_heat_at_the_price_that_they_state(price):
    result = run([1, 3], price, {"hp": pump(2, 3)})
    control = result.summary["control"]
    assert control["unmet_cost_per_mwh"] == 10_000
    assert (control["plan_cost"], control["plant_cost"]) == approx((price + 10_000,) * 2)
    assert result.series["marginal_cost_per_mwh"].tolist() == approx([price / 3, 10_000])


def test_fixed_order_keeps_the_order_whatever_a_start_costs():
    units = {"gas": boiler(2, min_load=0.1, start_cost=1e9), "hp": pump(3)}
    result = run([0, 1, 1], 10, units, control={"strategy": "fixed_order", "order": ["gas", "hp"]})
    assert list(result.series["gas.heat_mw"]) == approx([0, 1, 1])


def test_the_thermostat_starts_a_unit_if_its_minimum_load_brings_the_store_nearer_its_level():
    # The thermostat wants 3 MWh. The store ends the hour at 1.8 without the pump, and at 3.8 with it.
    control = {"strategy": "fixed_order", "on_below": 0.25, "off_above": 0.3}
    result = run([0.6], 10, {"hp": pump(2, min_load=1)}, {"tank": tank(10, initial=0.24)}, control=control)
    assert list(result.series["tank.level_mwh"]) == approx([3.8])


@pytest.mark.parametrize("export_price", [40, 100])
def test_a_unit_is_started_for_the_demand_although_export_pays_more_than_import_costs(export_price):
    # The boiler's least MWh meets the first hour, and its other half the second from the store.
    units = {"gas": boiler(2, min_load=0.5), "pv": {"type": "pv", "capacity_mw": 1, "capacity_factor": 0.5}}
    grid, control = {"export_price_per_mwh": export_price}, {"strategy": "merit_order"}
    result = run([0.5, 0.5], 50, units, {"tank": tank(4)}, grid=grid, power=1, control=control)
    assert (list(result.series["gas.heat_mw"]), result.summary["heat"]["unmet_mwh"]) == (approx([1, 0]), 0)


@pytest.mark.parametrize(("gas", "order"), [(29, ["gas", "hp"]), (31, ["hp", "gas"])])
def test_fixed_order_ranks_a_unit_with_a_part_load_curve_by_its_cost_at_full_load(gas, order):
    # The pump's heat costs 90 / 3 at full load, and 50 at a fifth of it.
    units = {"gas": boiler(2, gas), "hp": pump(2, 3, count=2, part_load=[[0.2, 0.6], [1, 1]])}
    assert run([2] * 2, 90, units, control={"strategy": "fixed_order"}).summary["control"]["order"] == order


def test_a_name_in_capitals_is_suggested():
    with pytest.raises(heatshift.InputError, match=r"Did you mean CHP1\?"):
        run([1] * 2, 90, {"CHP1": boiler(2), "hp": pump(2)}, control={"strategy": "fixed_order", "order": ["CHP"]})


@pytest.mark.parametrize(
    "control", [{"strategy": "merit_order"}, {"strategy": "trigger_price", "trigger_price_per_mwh": 70}]
)
def test_a_small_unit_is_not_passed_over_for_a_share_of_a_large_one(control):
    # Either unit overfills the empty store: the boiler by 0.3 MWh for 16, and the pump by 1.5 MWh for 70.
    units = {"hp": pump(2, 3, min_load=1), "gas": boiler(2, 20, min_load=0.4)}
    result = run([0.5], 105, units, {"tank": tank(2)}, control=control)
    assert (result.series["gas.heat_mw"].iloc[0], cost(result)) == approx((0.8, 16))
