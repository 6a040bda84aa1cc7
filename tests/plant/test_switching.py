"""On/off rules, kept by the plant under every strategy."""

import itertools

import numpy as np
import pytest
from pytest import approx

from tests.cases import boiler, cost, pump, run, tank, timed, warned

EVERY = pytest.mark.parametrize(
    "strategy",
    [
        "optimal",
        "rolling",
        "merit_order",
        "fixed_order",
        "trigger_price",
        "priority",
        "three_mode",
        "three_mode_rolling",
    ],
)


def spells(on, state):
    """The lengths of the finished runs or stops, leaving out the stop before the first start."""
    groups = [(value, len(list(steps))) for value, steps in itertools.groupby(on)][:-1]
    return [length for index, (value, length) in enumerate(groups) if value == state and (state or index)]


@EVERY
@pytest.mark.parametrize("stores", [{}, {"tank": tank(3)}])
def test_minimum_load_and_times_hold_in_quarter_hours(strategy, stores):
    random = np.random.default_rng(3)
    load = np.repeat(random.uniform(0.2, 2.2, 32), 3)
    units = {"hp": pump(2, min_load=0.4, min_up_hours=2, min_down_hours=1), "gas": boiler(3, price=40)}
    result = run(load, random.uniform(0, 130, 96), units, stores, minutes=15, control={"strategy": strategy})
    heat = result.series["hp.heat_mw"]
    assert heat[heat > 0].min() >= 0.8 - 1e-6
    assert min(spells(heat > 0, True), default=8) >= 8
    assert min(spells(heat > 0, False), default=4) >= 4
    assert result.summary["heat"]["unmet_mwh"] == approx(0, abs=1e-6)


@pytest.mark.parametrize("solver", ["commitment", "highs"])
@pytest.mark.parametrize(("third_hour", "hours"), [(-400, 4), (20, 0)])
def test_a_unit_runs_its_minimum_time_or_not_at_all(solver, third_hour, hours):
    # Each other hour loses 150 - 100; the third wins 300 or 90.
    units = {"hp": pump(1, min_load=1, min_up_hours=4, min_down_hours=2), "gas": boiler(1)}
    result = run([1] * 8, [300, 300, third_hour, *[300] * 5], units, control={"solver": solver})
    assert result.summary["units"]["hp"]["operating_hours"] == hours


def test_a_stop_before_midnight_holds_after_the_next_plan():
    price = np.full(48, 10.0)
    price[23] = 5000
    units = {"hp": pump(1, min_load=1, min_down_hours=6), "gas": boiler(1)}
    result = run([1] * 48, price, units, control={"strategy": "rolling", "horizon_hours": 24})
    off = np.flatnonzero(result.series["hp.heat_mw"] == 0)
    assert len(off) == 6
    assert 23 in off
    by_rule = run([1] * 48, price, units, control={"strategy": "merit_order"})
    assert list(np.flatnonzero(by_rule.series["hp.heat_mw"] == 0)) == list(range(23, 29))


def test_starts_are_counted_and_charged_for_each_module():
    units = {"hp": pump(1, count=3, min_load=1, start_cost=7), "gas": boiler(1)}
    result = run([1, 2.5, 3, 1, 2], 10, units, control={"strategy": "merit_order"})
    assert list(result.series["hp.heat_mw"]) == approx([1, 2, 3, 1, 2])
    assert result.summary["units"]["hp"]["starts"] == 4
    assert cost(result) == approx(9 * 5 + 0.5 * 100 + 4 * 7)


def test_a_fixed_speed_unit_without_backup_cycles_on_the_store():
    result = run([1] * 6, 10, {"hp": pump(3, min_load=1)}, {"tank": tank(2)}, control={"strategy": "merit_order"})
    assert list(result.series["hp.heat_mw"]) == approx([3, 0, 0, 3, 0, 0])


def test_rules_without_a_minimum_load_are_pointed_out():
    assert warned(run([1, 1], 10, {"hp": pump(1, start_cost=5)}), "no min_load")


def test_sold_hours_are_kept_above_the_price_cap():
    units = {"hp": pump(1, max_price_per_mwh=50, fixed_mw=timed([1, np.nan])), "gas": boiler(1)}
    assert list(run([1, 1], 60, units).series["hp.heat_mw"]) == approx([1, 0])


ENGINE = {"type": "chp", "capacity_mw": 4, "efficiency": 0.5, "electric_efficiency": 0.25, "fuel_price_per_mwh": 1}


@pytest.mark.parametrize(
    ("load", "unit", "grid", "cause"),
    [
        ([4, 4], pump(6, cop=3, fixed_mw=6), {"import_limit_mw": 1}, "import_limit_mw is up to 1 MW too low"),
        ([4, 4], pump(6, cop=3, fixed_mw=6), {"import_limit_mw": 2}, "nothing could take"),
        ([4, 4], ENGINE | {"fixed_mw": 4}, {"export_limit_mw": 0.5}, "export_limit_mw is up to 1.5 MW too low"),
        ([4, 4], pump(4, min_load=0.5, min_up_hours=2), {"import_limit_mw": timed([2, 0.75])}, "up to 0.25 MW"),
        ([2, 2, 2], pump(4, ramp_per_hour=0.125), {"import_limit_mw": timed([1, 1, 0.5])}, "up to 0.25 MW"),
    ],
)
def test_a_broken_rule_names_what_stood_in_the_way(load, unit, grid, cause):
    result = run(load, 1, {"own": unit, "gas": boiler(10)}, grid=grid, control={"strategy": "merit_order"})
    (warning,) = (each for each in result.summary["warnings"] if each.startswith("units.own") and "since" in each)
    assert cause in warning and ", or " not in warning


def test_the_gap_of_rolling_is_not_that_of_a_plan_that_costs_next_to_nothing():
    # The second day's start of 1 is all of its plan's cost, and a gap of 1. The first day costs 2,301 and has none.
    control = {"strategy": "rolling", "horizon_hours": 24}
    result = run(
        [1] * 23 + [0] + [1] * 24, [200] * 24 + [0] * 24, {"hp": pump(1, min_load=0.5, start_cost=1)}, control=control
    )
    assert result.summary["control"]["gap"] == approx(1 / 2302)


@pytest.mark.parametrize("count", [1, 2])
def test_a_rule_does_not_stop_a_unit_that_it_will_need_before_it_may_start_again(count):
    # The store's 2 MWh would last for two of the four dear hours, so the heat pump stays on at its minimum load.
    units = {"hp": pump(4 / count, min_load=0.1, min_down_hours=4, count=count)}
    control = {"strategy": "trigger_price", "trigger_price_per_mwh": 50}
    result = run([1] * 5, [10, 90, 90, 90, 90], units, {"tank": tank(2)}, control=control)
    assert result.summary["heat"]["unmet_mwh"] == 0
    assert result.series["hp.heat_mw"].iloc[1] == approx(0.4 / count)
