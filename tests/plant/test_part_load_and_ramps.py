"""Part-load curves and ramps: on paper, under every strategy, and against a MILP that is written from the keys."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

import heatshift
from heatshift import InputError
from tests.cases import boiler, cost, pump, run, site, tank, timed, warned

PEAKED = [[0.25, 0.8], [0.5, 1.25], [1, 1]]  # it takes 0.3125, 0.4 and 1 of its full input
RISING = [[0.25, 0.5], [0.5, 0.7], [1, 1]]  # 0.5, 0.714 and 1: each further MWh takes less
STRATEGIES = ["optimal", "rolling", "merit_order", "fixed_order", "trigger_price", "priority", "three_mode"]


def taken(curve, load):
    loads, factors = np.array(curve).T
    return np.interp(load, [0, *loads], [0, *loads / factors])


@pytest.mark.parametrize("strategy", ["optimal", "merit_order"])
def test_two_modules_share_the_load_at_their_best_point(strategy):
    # Each gives 1 MW at a factor of 1.25, so they burn 1.6 MWh in an hour; one alone would burn 2.
    units = {"gas": boiler(2, 10, count=2, min_load=0.25, part_load=PEAKED, fuel_co2_kg_mwh=1000)}
    result = run([2, 2], 0, units, control={"strategy": strategy})
    assert (cost(result), result.summary["units"]["gas"]["fuel_mwh"], result.summary["co2_t"]) == approx((32, 3.2, 3.2))


@pytest.mark.parametrize("curve", [PEAKED, RISING])
@pytest.mark.parametrize("price", [-20, 20])
def test_segments_fill_in_order_at_any_price(curve, price):
    load = [0.1, 0.4, 0.75]
    result = run(load, price, {"hp": pump(1, 2, part_load=curve)})
    assert list(result.series["hp.electricity_mw"]) == approx(taken(curve, load) / 2)
    assert result.summary["control"]["plan_cost"] == approx(cost(result))


def test_an_engine_at_half_load():
    # 1 MW of heat at 0.5 × 1.25 burns 1.6 MW, which make 1.6 × 0.4 × 0.75 MW of electricity.
    keys = {"part_load": [[0.5, 1.25], [1, 1]], "electric_part_load": [[0.5, 0.75], [1, 1]], "fuel_price_per_mwh": 10}
    engine = {"type": "chp", "capacity_mw": 2, "efficiency": 0.5, "electric_efficiency": 0.4} | keys
    row = run([1, 1], 5, {"chp": engine}).series.iloc[0]
    assert (row["chp.fuel_mw"], row["chp.electricity_mw"]) == approx((1.6, 0.48))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"part_load": [[1, 1], [0.5, 0.9]]}, "lowest load first"),
        ({"part_load": [[0.5, 0], [1, 1]]}, "not above 0"),
        ({"part_load": [[0.5, 0.4], [1, 1]]}, "must rise"),
        ({"part_load": PEAKED, "max_source_mw": 1}, "cannot be combined with max_source_mw"),
        ({"ramp_per_hour": 0.5, "fixed_mw": 1}, "cannot be combined with fixed_mw"),
    ],
)
def test_bad_curves_and_combinations_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        run([1, 1], 5, {"hp": pump(1, **keys)})


def test_a_ramp_on_paper():
    # The cheap boiler climbs by 1 MW an hour. A plan comes down in time; the rule is caught at 3 MW, and says so.
    case = [1, 4, 4, 1], 0, {"slow": boiler(4, 10, ramp_per_hour=0.25), "gas": boiler(4)}
    planned, ruled = run(*case), run(*case, control={"strategy": "merit_order"})
    assert list(planned.series["slow.heat_mw"]) == approx([1, 2, 2, 1]) and not warned(planned, "exceeded")
    assert list(ruled.series["slow.heat_mw"]) == approx([1, 2, 3, 1]) and warned(ruled, "exceeded 1 times")
    with pytest.raises(InputError, match="ramp limit"):
        run(*case, control={"solver": "commitment"})


@pytest.mark.parametrize("strategy", ["optimal", "merit_order"])
def test_an_outage_overrides_the_ramp_and_a_start_reaches_the_minimum_load(strategy):
    slow = boiler(4, 10, ramp_per_hour=0.25, min_load=0.5, availability=timed([1, 0, 1, 1]))
    result = run([4] * 4, 0, {"slow": slow, "gas": boiler(4)}, control={"strategy": strategy})
    assert list(result.series["slow.heat_mw"]) == approx([4, 0, 2, 3]) and not warned(result, "exceeded")


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_keeps_curve_and_ramp(strategy):
    hours = np.arange(48)
    units = {"hp": pump(4, 3, min_load=0.25, part_load=PEAKED, ramp_per_hour=0.2), "gas": boiler(9)}
    units["cooler"] = {"type": "heat_dump"}
    control = {"strategy": strategy}
    if strategy == "rolling":
        control |= {"horizon_hours": 8, "replan_hours": 4, "forecast": "error"}
    series = run(
        2.5 + 2 * np.sin(hours / 2), 30 + 60 * np.sin(hours / 3), units, {"tank": tank(5)}, control=control
    ).series
    heat = series["hp.heat_mw"].to_numpy()
    assert series["hp.electricity_mw"].to_numpy() == approx(4 * taken(PEAKED, heat / 4) / 3, abs=1e-6)
    switches = (heat[1:] == 0) | (heat[:-1] == 0)
    assert (np.abs(np.diff(heat)) <= np.where(switches, 1, 0.8) + 1e-6).all() and heat.max() > 2


def test_without_time_a_long_plan_keeps_its_ramp_and_owns_up_to_its_gap():
    # In every eight hours the demand is 1, 4, 4, 1 and then 0. The slow boiler can give 1, 2, 2, 1 of it.
    load, slow = np.tile([1, 4, 4, 1, 0, 0, 0, 0], 170), boiler(4, 10, ramp_per_hour=0.25, min_load=0.25, start_cost=1)
    result = run(load, 0, {"slow": slow, "gas": boiler(4, 50)}, control={"time_limit_seconds": 1e-6})
    assert cost(result) == approx(170 * (6 * 10 + 4 * 50 + 1)) and not warned(result, "exceeded")
    assert warned(result, "time_limit_seconds") and result.summary["control"]["gap"] == approx(160 / 261, abs=0.01)


def test_without_time_a_unit_with_only_a_ramp_still_rises_ahead_of_the_demand():
    # The tank gives at most 3 of the 5 MW, so the boiler must be running an hour before to reach 2 MW.
    load, slow = np.tile([0, 0, 0, 0, 5, 0, 0, 0], 170), boiler(4, 10, ramp_per_hour=0.25)
    result = run(load, 0, {"slow": slow}, {"tank": tank(3, loss_per_hour=0.01)}, control={"time_limit_seconds": 1e-6})
    assert result.summary["heat"]["unmet_mwh"] == approx(0, abs=1e-6) and not warned(result, "exceeded")


def test_a_daily_plan_ramps_from_the_states_output():
    scenario = site([4] * 48, 1, {"slow": boiler(4, 10, ramp_per_hour=0.25), "gas": boiler(4)})
    schedule = heatshift.plan(scenario, "2025-01-06", {"units": {"slow": {"running": True, "output_mw": 1}}})
    assert list(schedule.series["slow.heat_mw"][:3]) == approx([2, 3, 4])
    assert schedule.next_state["units"]["slow"][0]["output_mw"] == approx(4)


def least_cost(load, price, curve, ramp_mw):
    """A heat pump of 4 MW at COP 2 that starts for 5, a boiler at 40 and a store of 2 MWh.

    In each step the heat pump is on one stretch of its curve or off, as a mix of that stretch's two ends.
    """
    steps, (loads, factors) = len(load), np.array(curve).T
    ends = np.array([[loads[:-1], loads[1:]], [(loads / factors)[:-1], (loads / factors)[1:]]]).reshape(2, -1)
    eye, back = np.eye(steps), np.eye(steps, k=-1)

    def each(*row):  # of a step's four mixes, two stretches, boiler, level and start
        return np.kron(eye, np.array(row, float))

    heat, on = each(*4 * ends[0], 0, 0, 0, 0, 0), each(0, 0, 0, 0, 1, 1, 0, 0, 0)
    gas, level, start = (each(*np.eye(9)[place]) for place in (6, 7, 8))
    extra = max(4 * loads[0], ramp_mw) - ramp_mw
    rules = [
        LinearConstraint(heat + gas - level + back @ level, load, load),
        LinearConstraint(each(1, 0, 1, 0, -1, 0, 0, 0, 0), 0, 0),
        LinearConstraint(each(0, 1, 0, 1, 0, -1, 0, 0, 0), 0, 0),
        LinearConstraint(on, 0, 1),
        LinearConstraint(start - on + back @ on, 0),
        LinearConstraint((heat - back @ heat + extra * back @ on)[1:], ub=ramp_mw + extra),
        LinearConstraint((back @ heat - heat + extra * on)[1:], ub=ramp_mw + extra),
    ]
    money = price @ each(*2 * ends[1], 0, 0, 0, 0, 0) + (40 * gas + 5 * start).sum(axis=0)
    bounds, whole = Bounds(0, np.tile([1, 1, 1, 1, 1, 1, 9, 2, 1], steps)), on.sum(axis=0)
    return milp(money, constraints=rules, bounds=bounds, integrality=whole, options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("curve", [PEAKED, RISING])
@pytest.mark.parametrize("ramp", [None, 0.15])
def test_the_plant_costs_what_an_independent_milp_does(seed, curve, ramp):
    random = np.random.default_rng(seed)
    load, price = random.uniform(0.5, 4, 8), random.uniform(-40, 110, 8)
    units = {"hp": pump(4, 2, min_load=0.25, start_cost=5, part_load=curve, ramp_per_hour=ramp), "gas": boiler(9, 40)}
    assert cost(run(load, price, units, {"tank": tank(2)})) == approx(
        least_cost(load, price, curve, 4 * (ramp or 1)), abs=1e-3
    )


@pytest.mark.parametrize("seed", range(24))
def test_modules_behind_a_limited_meter_stay_on_their_curve(seed):
    random = np.random.default_rng(seed)
    curve, min_load = (PEAKED, RISING)[seed % 2], random.choice([0, 0.25, 0.6])
    keys = {"part_load": curve, "min_load": min_load, "ramp_per_hour": random.choice([None, 0.3])}
    units = {name: pump(2, cop, **keys) for name, cop in (("a", 2), ("b", 3))} | {"gas": boiler(1.5, 40)}
    load, price = random.uniform(0, 5, 12), random.uniform(-40, 110, 12)
    control, grid = {"strategy": STRATEGIES[seed % 4 and 1 + seed % 6]}, {"import_limit_mw": random.uniform(0.4, 1.6)}
    result = run(load, price, units, {"tank": tank(2)}, control=control, grid=grid)
    for name, cop in (("a", 2), ("b", 3)):
        heat = result.series[f"{name}.heat_mw"].to_numpy()
        assert result.series[f"{name}.electricity_mw"].to_numpy() == approx(2 * taken(curve, heat / 2) / cop, abs=1e-6)
        assert (heat[heat > 1e-6] > 2 * min_load - 1e-6).all()
    assert result.summary["electricity"]["peak_import_mw"] < grid["import_limit_mw"] + 1e-6
    assert not warned(result, "fault in heatshift")


def test_the_least_seasonal_cop_is_kept_at_part_load():
    # 3 MW take 1 MW, and 0.9 MW take 0.5 MW. Both together have a COP of 2.6, so gas serves the low hour.
    hp = pump(3, 3, min_load=0.3, part_load=[[0.3, 0.6], [1, 1]], support={"per_mwh": 50, "min_scop": 2.9})
    assert cost(run([0.9, 3], 10, {"hp": hp, "gas": boiler(3, 20)})) == approx(0.9 * 20 + 10 - 3 * 50)


def test_the_bew_rate_is_not_on_the_heat():
    with pytest.raises(InputError, match="support that is not on the heat"):
        run([1], 10, {"hp": pump(3, 3, part_load=PEAKED, support={"per_mwh": {"model": "bew"}})})
