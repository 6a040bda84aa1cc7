"""Several machines, stores and peak charges, through whole scenarios."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import heatshift
from heatshift.dispatch.costs import cost_of_plan
from heatshift.dispatch.highs import engine
from heatshift.dispatch.highs.solver import Highs, rough_plan
from heatshift.dispatch.solvers import HighsFromFastPlan
from heatshift.inputs.resolve import resolve
from tests.cases import battery, boiler, cost, pump, run, site, tank, timed, warned

BEST_KNOWN = {"utility": 3_522_981, "pit": 6_179_247, "estate": 441_605, "city": 16_551_542}


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_a_whole_plant_comes_near_its_best_known_cost(data, name):
    result = heatshift.run(data.parent / "plants" / f"{name}.yaml")
    assert (result.summary["control"]["solver"], result.summary["heat"]["unmet_mwh"]) == ("commitment", 0)
    assert cost(result) == approx(BEST_KNOWN[name], rel=0.003 if name == "city" else 0.001)
    assert not warned(result, "could not keep")


def machines(steps, **control):
    random = np.random.default_rng(3)
    rules = {"min_load": 0.5, "start_cost": 60, "min_up_hours": 3}
    units = {"hp": pump(2, 3, count=2, **rules), "wood": boiler(3, 35, **rules), "gas": boiler(9, 80)}
    load, price = random.uniform(1, 7, steps), random.uniform(0, 220, steps)
    return site(load, price, units, {"tank": tank(6)}, grid={"peak_charge": {"per_mw": 20_000}}, control=control)


@pytest.mark.parametrize("strategy", ["optimal", "merit_order"])
def test_the_proven_gap_holds_the_true_one(strategy):
    best, proven = (
        cost(heatshift.run(machines(30, solver="highs"))),
        heatshift.run(machines(30, prove=True, strategy=strategy)),
    )
    control = proven.summary["control"]
    kept = 80 * proven.summary["stores"]["tank"]["final_level_mwh"]  # a rule is not blamed for what it leaves in store
    assert cost(proven) - best - kept - 0.01 <= control["proven_gap_money"] <= cost(proven) - 0.97 * best
    assert control["proven_gap"] == approx(control["proven_gap_money"] / cost(proven))
    assert warned(proven, "The cheapest operation may cost") == (strategy == "merit_order")


@pytest.mark.parametrize("many", [10, 10_000])
def test_highs_improves_on_the_fast_plan_and_says_when_it_stops_early(monkeypatch, many):
    monkeypatch.setattr(engine, "_MANY_INTEGERS", many)
    fast, searched = heatshift.run(machines(700)), heatshift.run(machines(700, solver="highs", time_limit_seconds=1))
    assert (fast.summary["control"]["solver"], searched.summary["control"]["solver"]) == ("commitment", "highs")
    assert cost(searched) <= cost(fast) + 0.01
    assert "stopped at control.time_limit_seconds" in searched.summary["warnings"][0]


def stopping_short_by(money):
    solve = HighsFromFastPlan.solve

    def stopping(solver, problem):
        plan = solve(solver, problem)
        return replace(plan, stopped=True, bound=plan.objective - money)

    return stopping


def test_the_gap_at_the_time_limit_is_a_share_of_what_is_paid(monkeypatch):
    # 1 MWh at 100. The price of the other, which is unmet, must not thin out the gap.
    monkeypatch.setattr(HighsFromFastPlan, "solve", stopping_short_by(5))
    result = run([2], 50, {"gas": boiler(1, 100, min_load=0.5, start_cost=1e-3)}, control={"solver": "highs"})
    assert warned(result, "up to 5.00% less (5 at most")


def short_in_its_first_hour(seed, unmet_mwh, **control):
    """Only the boiler can run then, so every plan leaves the same heat unmet and the best one is the same."""
    random, hour = np.random.default_rng(seed), np.arange(336)
    price = 80 + 30 * np.sin(hour / 3.8) + random.normal(0, 15, 336)
    load = 3 * (1 + 0.3 * np.sin(hour / 3.8) + random.uniform(-0.1, 0.1, 336))
    load[0] = 10 + unmet_mwh
    rules = {"min_load": 0.8, "start_cost": 150, "min_up_hours": 2, "availability": timed(hour > 0)}
    units, grid = {"hp": pump(7, 3, **rules), "gas": boiler(10, 75)}, {"peak_charge": {"per_mw": 80_000}}
    return run(load, price, units, {"tank": tank(10)}, grid=grid, control=control)


@pytest.mark.parametrize("unmet_mwh", [1, 300])
def test_heat_that_no_plan_can_deliver_neither_raises_the_cost_nor_thins_out_its_gaps(unmet_mwh):
    met, short = (short_in_its_first_hour(0, mwh, prove=True, time_limit_seconds=1e-3) for mwh in (0, unmet_mwh))
    assert cost(short) == approx(cost(met), rel=1e-3)
    for gap in ("gap", "proven_gap"):
        assert 0.99 < short.summary["control"][gap] / met.summary["control"][gap] < 1.05


def far_too_small(**control):
    random, rules = np.random.default_rng(1), {"min_load": 0.4, "start_cost": 4}
    stores = {"tank": tank(8, loss_per_hour=0.001), "cell": battery(0.5, 0.95, max_charge_mw=0.25)}
    load, price = random.uniform(1, 3, 3000), random.uniform(20, 200, 3000)
    return site(load, price, {"hp": pump(0.6, 3, **rules)}, stores, control=control)


def test_a_rough_bound_lies_just_below_the_optimum_of_a_plant_that_is_far_too_small():
    problem = resolve(heatshift.load(far_too_small())).problem.relaxed()
    exact = Highs(0).solve(problem)
    assert 0 <= exact.objective - rough_plan(problem).bound < 1e-3 * cost_of_plan(problem, exact)


def test_a_plant_that_is_far_too_small_and_always_at_full_load_has_no_gap_to_speak_of():
    control = heatshift.run(far_too_small(prove=True)).summary["control"]
    assert max(control["gap"], control["proven_gap"]) < 1e-3


def test_a_gap_with_unmet_heat_is_also_given_as_heat(monkeypatch):
    monkeypatch.setattr(HighsFromFastPlan, "solve", stopping_short_by(500))
    control = {"solver": "highs", "unmet_cost_per_mwh": 2000}
    result = run([2], 50, {"gas": boiler(1, 100, min_load=0.5)}, control=control)
    assert warned(result, "up to 100.00% less (500 at most). Some or all of that may be demand")
    assert warned(result, "2,000 per MWh of heat or cooling, at most 0.25 MWh")


def test_an_empty_battery_is_not_blamed_for_unmet_heat():
    battery = {"type": "battery", "capacity_mwh": 1, "max_charge_mw": 1, "max_discharge_mw": 1}
    result = run([5] * 1500, [10, 200] * 750, {"hp": pump(2, 3)}, {"battery": battery})
    assert result.summary["stores"]["battery"]["cycles"] > 1
    assert warned(result, "are not delivered") and not warned(result, "starts empty")


@pytest.mark.parametrize("strategy", ["optimal", "rolling"])
def test_stores_that_differ_only_in_size_are_one(strategy):
    random = np.random.default_rng(0)
    plant = random.uniform(0, 3, 200), random.uniform(0, 99, 200), {"hp": pump(5)}

    def store(size):
        return tank(size, loss_per_hour=0.01, initial=0.5, max_charge_mw=size / 4)

    one, two = (
        run(*plant, stores, control={"strategy": strategy})
        for stores in ({"a": store(9)}, {"a": store(3), "b": store(6)})
    )
    assert (two.summary["control"]["solver"], cost(two)) == ("convex", approx(cost(one)))
    assert two.series["b.level_mwh"].to_numpy() == approx(2 * two.series["a.level_mwh"].to_numpy())


def test_heat_does_not_pass_between_stores_for_nothing(data):
    summary = heatshift.run(data.parent / "faults" / "shuttle.yaml").summary
    assert sum(store["discharged_mwh"] for store in summary["stores"].values()) <= summary["heat"]["demand_mwh"]


@pytest.mark.parametrize("strategy", ["optimal", "rolling", "merit_order"])
def test_a_peak_is_billed_on_the_mean_of_the_meters_interval(strategy):
    # 4 MW for a quarter of an hour and 1 MW for the rest are 1.75 MW. The charge is for two of the year's hours.
    bought = {"type": "heat_supply", "capacity_mw": 6, "peak_charge": {"per_mw": 8760}}
    result = run([4, 1, 1, 1, 1, 1, 1, 1], None, {"bought": bought}, minutes=15, control={"strategy": strategy})
    assert (result.summary["cost"]["peak_charges"], result.summary["heat"]["unmet_mwh"]) == approx((2 * 1.75, 0))


@pytest.mark.parametrize("rules", [{}, {"min_load": 0.01}])
def test_a_plan_shaves_the_mean_and_not_the_single_step(rules):
    # A MW of peak costs 2. Gas at 1.5 pays while it is needed in one hour alone: 0.75 MWh, down to a mean of 1 MW.
    bought = {"type": "heat_supply", "capacity_mw": 6, "peak_charge": {"per_mw": 8760}}
    result = run([4, 1, 1, 1, 1, 1, 1, 1], None, {"bought": bought, "gas": boiler(4, 1.5, **rules)}, minutes=15)
    assert (result.summary["cost"]["peak_charges"], result.summary["cost"]["fuel"]) == approx((2, 0.75 * 1.5))
