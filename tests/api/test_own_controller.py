import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import heatshift
from heatshift import InputError
from tests.cases import battery, boiler, cost, pump, site, tank


def small(**sections):
    return site(
        [1] * 4, [10, 100, 10, 100], {"hp": pump(2), "gas": boiler(3)}, {"tank": tank(2, initial=0)}, **sections
    )


def weeks(seed=0, steps=336, **sections):
    random = np.random.default_rng(seed)
    load, price = random.uniform(0.5, 3.5, steps), random.normal(50, 40, steps)
    units = {"hp": pump(3, 3), "eb": {"type": "electric_boiler", "capacity_mw": 4}}
    return site(load, price, units, {"tank": tank(12, loss_per_hour=0.01)}, **sections)


def trigger(now):
    cheap = now.forecast["grid.price_per_mwh"].iloc[0] < 40
    return {"tank": np.inf if cheap else -np.inf, "eb": 0}


@pytest.mark.parametrize("seed", range(3))
def test_the_trigger_rule_as_a_function_costs_what_the_strategy_does(seed):
    named = heatshift.run(weeks(seed, control={"strategy": "trigger_price", "trigger_price_per_mwh": 40}))
    assert cost(heatshift.run(weeks(seed), controller=trigger)) == approx(cost(named), rel=1e-9)


def test_no_orders_are_the_merit_order():
    named = heatshift.run(weeks(control={"strategy": "merit_order"}))
    assert cost(heatshift.run(weeks(), controller=lambda now: None)) == approx(cost(named))


def test_a_store_follows_its_megawatts():
    # All 4 MWh are made at a price of 10 and a COP of 2.
    result = heatshift.run(small(), controller=lambda now: {"tank": -1 if now.step % 2 else 1})
    assert (cost(result), result.summary["control"]["orders_cut"]) == (approx(20), 0)


def test_a_battery_follows_its_megawatts_at_the_meter():
    plant = site([1] * 2, [10, 100], {"hp": pump(2)}, {"cell": battery(5, 0.9, initial=0, min_level=0, max_level=1)})
    series = heatshift.run(plant, controller=lambda now: {"cell": [1, -0.4][now.step]}).series
    assert series["grid.import_mw"].tolist() == approx([1.5, 0.1])


def test_a_unit_follows_its_megawatts_whatever_it_costs_and_the_store_takes_the_rest():
    series = heatshift.run(small(), controller=lambda now: {"gas": [0.4, 1.5, 0, None][now.step]}).series
    assert series["gas.heat_mw"].tolist() == approx([0.4, 1.5, 0, 0])
    assert series["tank.level_mwh"].tolist() == approx([0, 0.5, 0.5, 0.5])


def test_an_order_is_shared_among_as_few_modules_as_can_give_it():
    plant = site([5] * 3, 10, {"hp": pump(9), "gas": boiler(2, count=3, min_load=0.6)})
    series = heatshift.run(plant, controller=lambda now: {"gas": [2.5, 1.5, 4.5][now.step]}).series
    assert (series["gas.heat_mw"].tolist(), series["gas.modules_on"].tolist()) == (approx([2.5, 1.5, 4.5]), [2, 1, 3])


def test_impossible_orders_are_cut_and_counted():
    result = heatshift.run(small(), controller=lambda now: {"tank": 1.5})
    assert result.series["tank.charge_mw"].tolist() == approx([1.5, 0.5, 0, 0])
    assert result.summary["control"]["orders_cut"] == 3
    assert any("stores.tank could not follow" in text and "by 4 MWh" in text for text in result.summary["warnings"])


def test_it_is_asked_every_replan_hours_and_may_give_a_schedule():
    asked = []

    def schedule(now):
        asked.append((now.time.hour, now.level_mwh["tank"], len(now.forecast)))
        return {"tank": [1, -0.5]}

    heatshift.run(small(control={"replan_hours": 2, "horizon_hours": 3}), controller=schedule)
    assert asked == [(0, 0, 3), (2, approx(0.5), 2)]


@pytest.mark.parametrize("forecast", ["persistence", "day_ahead"])
def test_the_future_does_not_show_in_an_earlier_forecast(forecast):
    plant, seen = weeks(steps=120, control={"forecast": forecast}), []
    other = plant | {"grid": {"price_per_mwh": plant["grid"]["price_per_mwh"] + 500 * (np.arange(120) >= 72)}}
    for each in (plant, other):
        seen.append([])
        heatshift.run(each, controller=seen[-1].append)
    assert not seen[0][80].forecast.equals(seen[1][80].forecast)
    pd.testing.assert_frame_equal(seen[0][50].forecast, seen[1][50].forecast)  # read after the run has ended


def test_a_changed_forecast_changes_nothing():
    def vandal(now):
        now.forecast.iloc[:] = 0

    assert cost(heatshift.run(small(), controller=vandal)) == approx(110)


def failing(now):
    return {"tank": 1 / (2 - now.step)}


def test_an_exception_keeps_its_traceback_and_names_the_step():
    with pytest.raises(ZeroDivisionError) as raised:
        heatshift.run(small(), controller=failing)
    assert raised.traceback[-1].name == "failing"
    assert "2025-01-06 02:00" in raised.value.__notes__[0]


def test_a_sweep_keeps_the_traceback_in_the_row():
    table = heatshift.sweep(
        small(), {"control.controller": {"bad": failing, "idle": lambda now: None}}, workers=1
    ).table
    assert all(part in table["error"][0] for part in ("in failing", "ZeroDivisionError", "2025-01-06 02:00"))
    assert table["cost.operating"][1] == approx(110)


@pytest.mark.parametrize(
    ("answer", "says"),
    [({"tnak": 1}, "Did you mean tank"), (3, "Give a dict"), ({"tank": np.nan}, "no number"), ({"hp": []}, "0 values")],
)
def test_orders_that_mean_nothing_are_refused(answer, says):
    with pytest.raises(InputError, match=says):
        heatshift.run(small(), controller=lambda now: answer)


def test_compare_takes_functions_beside_names():
    table = heatshift.compare(weeks(), ["optimal", trigger, lambda now: None, lambda now: {}]).table
    assert table.index.tolist() == ["optimal", "trigger", "controller", "controller 2"]
    assert table.loc["trigger", "operating_cost"] == approx(cost(heatshift.run(weeks(), controller=trigger)))


def test_a_saved_scenario_says_that_it_holds_a_function(tmp_path):
    with pytest.warns(heatshift.HeatshiftWarning) as warned:
        heatshift.run(small(), controller=lambda now: {"tank": 1 - now.level_mwh["tank"]}).save(tmp_path, xlsx=True)
    assert [warning.message.code for warning in warned] == ["function_not_saved"]
    assert "cannot be run as it is" in (tmp_path / "scenario.filled.yaml").read_text()
    with pytest.raises(InputError, match="takes a Python function"):
        heatshift.load(tmp_path / "scenario.filled.yaml")


MW = st.one_of(st.none(), st.floats(-8, 8), st.sampled_from([np.inf, -np.inf]))


@settings(max_examples=25)
@given(st.lists(st.fixed_dictionaries({"tank": MW, "hp": MW, "gas": MW}), min_size=8, max_size=8))
def test_any_orders_leave_the_demand_met_and_the_simulator_agrees_with_run(orders):
    units = {"hp": pump(1.5, count=2, min_load=0.4, start_cost=7), "gas": boiler(4)}
    grid = {"peak_charge": {"per_mw": 9000, "interval_minutes": 60}}
    plant = site([1, 3, 2, 0.3] * 2, [10, -20, 90, 40] * 2, units, {"tank": tank(3, loss_per_hour=0.02)}, grid=grid)
    whole, simulator = heatshift.run(plant, controller=lambda now: orders[now.step]), heatshift.Simulator(plant)
    paid = sum(simulator.step(each) for each in orders)
    assert (whole.summary["heat"]["unmet_mwh"], whole.summary["heat"]["balance_error_mwh"]) == approx((0, 0), abs=1e-6)
    assert paid == approx(cost(whole)) == cost(simulator.result())


def test_a_simulator_ends_and_begins_again():
    simulator = heatshift.Simulator(small())
    with pytest.raises(InputError, match="0 of the period's 4"):
        simulator.result()
    assert [simulator.step({"tank": 1}), *(simulator.step() for _ in range(3))] == approx([10, 50, 5, 50])
    with pytest.raises(InputError, match="has ended"):
        simulator.step()
    simulator.reset()
    assert (simulator.done, simulator.observe().level_mwh) == (False, {"tank": 0})


def test_a_simulator_runs_the_projects_first_year():
    # 2 MWh of gas, whose price of 100 has halved by 2030.
    gas = boiler(1, {"value": 100, "by_year": {2025: 1, 2030: 0.5}})
    simulator = heatshift.Simulator(site([1, 1], 10, {"gas": gas}, economics={"start_year": 2030}))
    assert (simulator.step() + simulator.step(), cost(simulator.result())) == approx((100, 100))


def test_a_simulator_says_that_its_steps_know_no_cap_on_support():
    # A MWh at COP 2 costs 50. Its support of 30 is forfeited.
    with pytest.warns(heatshift.HeatshiftWarning, match="units.hp.support in full"):
        simulator = heatshift.Simulator(site([1, 1], 100, {"hp": pump(1, support={"per_mwh": 30, "min_scop": 3})}))
    assert (simulator.step() + simulator.step(), cost(simulator.result())) == approx((40, 100))


def test_a_reference_without_the_controllers_store_is_told_to_take_another_strategy():
    def run(changes):
        economics = {"years": 1, "reference": {"changes": {"stores.tank": None} | changes}}
        plant = site([1, 1], [10, 100], {"hp": pump(2)}, {"tank": tank(1)}, economics=economics)
        return heatshift.run(plant, controller=lambda now: {"tank": [1, -1][now.step]}).summary["economics"]

    with pytest.raises(heatshift.InputError, match='Add "control": None'):
        run({})
    assert run({"control": None})["reference"]["lcoh_per_mwh"] == approx(55 / 2)
