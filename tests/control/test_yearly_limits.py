"""Yearly limits and caps on support, on paper and against one linear programme that states them."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import heatshift
from heatshift.errors import InputError
from tests.cases import boiler, cost, pump, run, tank, timed, warned

YEAR = {"start": "2025-01-01", "end": "2026-01-01"}
STEPS = 72
PART = STEPS / 8760


def series(seed):
    random = np.random.default_rng(seed)
    prices = random.choice([20, 90, 150, 240], STEPS) if seed % 2 else random.uniform(10, 250, STEPS)  # with ties
    return random.uniform(1, 4, STEPS), prices, random.uniform(2, 4, STEPS)


def programme(seed, share=None, co2=None, fuel=None, rate=None, hours=None, of_cost=None, peak=0.0):
    """A heat pump, gas at 50, wood at 70, a dump and a store of 6 MWh. The last columns are support and peak."""
    load, price, cop = series(seed)
    one, zero, eye = np.ones(STEPS), np.zeros(STEPS), np.eye(STEPS)

    def row(hp=zero, gas=zero, wood=zero, dump=zero, paid=0):
        return np.concatenate([hp, gas, wood, dump, zero, [paid, 0]])

    rows = {}
    if share:
        rows["min_renewable_share"] = row((share - 1) * one, share * one, (share - 0.5) * one, (1 - share) * one), 0
    if co2:
        rows["max_co2_t"] = row(0.3 / cop, 0.2 * one), co2
    if fuel:
        rows["gas"] = row(gas=one), fuel
    if rate == "bew":
        rows["formula"], rows["most"] = (row(-4 - 127.5 / cop, paid=1), 0), (row(-92 * (1 - 1 / cop), paid=1), 0)
    else:
        rows["rate"] = row(-(rate or 0) * one, paid=1), 0
    if hours:
        rows["hours"] = row(paid=1), rate * hours * 3
    if of_cost:
        rows["of_cost"] = row(-of_cost * price / cop, paid=1), 0
    balance = np.hstack([eye, eye, eye, -eye, np.eye(STEPS, k=-1) - eye, np.zeros((STEPS, 2))])
    peaks = np.hstack([np.diag(1 / cop), np.zeros((STEPS, 4 * STEPS + 1)), -one[:, None]])
    objective = row(price / cop, 50 * one, 70 * one, paid=-1)
    objective[-1] = peak
    bounds = [(0, most) for most in (3, 5, 5, None, 6) for _ in range(STEPS)] + [(0, None)] * 2
    left, right = np.vstack([[own for own, _ in rows.values()], peaks]), [*(most for _, most in rows.values()), *zero]
    answer = linprog(objective, left, right, balance, load, bounds)
    return answer.fun, dict(zip(rows, -answer.ineqlin.marginals, strict=False))


def operated(seed, share=None, co2=None, fuel=None, rate=None, hours=None, of_cost=None, peak=0.0, gas=None, **more):
    load, price, cop = series(seed)
    support = {"per_mwh": {"model": "bew"} if rate == "bew" else rate, "max_share_of_electricity_cost": of_cost}
    support["full_load_hours_per_year"] = hours and hours / PART
    units = {
        "hp": pump(3, timed(cop), support=support if rate else None),
        "gas": boiler(5, 50, fuel_co2_kg_mwh=200, max_fuel_mwh_per_year=fuel and fuel / PART, **gas or {}),
        "wood": boiler(5, 70, fuel_co2_kg_mwh=0, renewable_share=0.5),
        "dump": {"type": "heat_dump"},
    }
    grid = {"co2_kg_mwh": 300} | ({"peak_charge": {"per_mw": peak / PART, "interval_minutes": 60}} if peak else {})
    limits = {"min_renewable_share": share, "max_co2_t": co2 and co2 / PART}
    return run(load, price, units, more.pop("stores", {"tank": tank(6)}), grid=grid, yearly_limits=limits, **more)


CASES = [
    {"share": 0.9},
    {"co2": 14},
    {"fuel": 5},
    {"share": 0.88, "co2": 16, "fuel": 6},
    {"share": 0.85, "peak": 900},
    {"rate": 40, "hours": 50},
    {"rate": 70, "of_cost": 0.9},
    {"rate": 35, "of_cost": 0.8, "hours": 45},
    {"rate": "bew"},
    {"rate": "bew", "of_cost": 0.9, "co2": 15},
]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_cost_is_that_of_a_linear_programme(case, seed):
    expected, prices = programme(seed, **case)
    result = operated(seed, **case, control={"solver": "highs"} if seed == 2 else {})
    assert cost(result) == approx(expected, rel=1e-6)
    assert result.summary["control"]["is_bound"]
    for name, figures in result.summary.get("yearly_limits", {}).items():
        assert figures["shortfall"] == 0
        assert figures["shadow_price"] == approx(prices[name], rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_on_off_rules_keep_the_limit_near_its_bound(seed):
    result = operated(seed, fuel=15, gas={"min_load": 0.2, "start_cost": 1})
    assert result.summary["units"]["gas"]["fuel_mwh"] <= 15 * (1 + 1e-6)
    assert 0 <= cost(result) / programme(seed, fuel=15)[0] - 1 + 1e-9 < 0.01
    assert result.series["gas.heat_mw"].where(lambda mw: mw > 1e-6).min() > 1 - 1e-6


def test_a_layered_tank_keeps_the_limit():
    stores, network = {"tank": {"type": "multi_node", "volume_m3": 130}}, {"supply_c": 80, "return_c": 40}
    result = operated(0, share=0.9, stores=stores, network=network)
    assert 0.9 - 1e-6 <= result.summary["heat"]["renewable_share"] < 0.92


def test_a_limit_out_of_reach_gives_the_shortfall_and_all_the_heat():
    result = run([4, 4], 500, {"hp": pump(1), "gas": boiler(5)}, yearly_limits={"min_renewable_share": 0.5})
    assert result.summary["heat"]["unmet_mwh"] == 0
    figures = result.summary["yearly_limits"]["min_renewable_share"]
    assert (figures["value"], figures["shortfall"], figures["shadow_price"]) == (approx(0.25), approx(0.25), None)
    assert warned(result, "missed in 2025 by 25 percentage points")


def test_the_chp_bonus_is_earned_in_its_best_hours():
    # Heat from the engine costs 133.33 less the price, and gas 60. It runs in the 2,555 hours at 120, 2,500 with bonus.
    engine = boiler(4, 60, efficiency=0.45) | {"type": "chp", "electric_efficiency": 0.45}
    engine["support"] = {"per_mwh": 45, "of": "electricity", "full_load_hours_per_year": 2500}
    price = {"model": "time_of_use", "default": 40, "bands": [{"value": 120, "hours": [14, 21]}]}
    result = run(4, price, {"engine": engine, "gas": boiler(4, 60)}, period=YEAR)
    assert cost(result) == approx(4 * (2555 * (60 / 0.45 - 120) - 2500 * 45 + 6205 * 60))


@pytest.mark.parametrize("strategy", ["optimal", "merit_order", "rolling"])
def test_no_heat_is_dumped_for_support_that_is_not_paid(strategy):
    support = {"per_mwh": 69.75, "of": "source_heat", "max_share_of_electricity_cost": 0.9}
    units = {"hp": pump(5, 3, support=support), "cooler": {"type": "heat_dump"}}
    assert cost(run(2, 100, units, period=YEAR, control={"strategy": strategy})) == approx(58_400, rel=1e-6)


def test_the_bew_rate_is_that_of_the_seasonal_cop():
    result = run([1, 1], 300, {"hp": pump(1, timed([2.5, 1 / (2 / 3.1 - 0.4)]), support={"per_mwh": {"model": "bew"}})})
    assert result.summary["cost"]["support"] / (2 - 2 / 3.1) == approx(66.6, abs=0.05)


@pytest.mark.parametrize("rate", [30, 1])
def test_a_least_scop_is_kept_only_where_that_pays(rate):
    # At COPs of 4 and 2, a seasonal COP of 3 allows half of the second hour. All of it would cost 30 + 60.
    support = {"per_mwh": rate, "min_scop": 3}
    result = run([1, 1], 120, {"hp": pump(1, timed([4, 2]), support=support), "gas": boiler(1, 70)})
    assert cost(result) == approx(min(30 + 30 + 35 - 1.5 * rate, 90), rel=1e-4)


@pytest.mark.parametrize("strategy", ["merit_order", "rolling"])
def test_without_foresight_the_budget_steers(strategy):
    hours = np.arange(8760)
    load, price = 2 + np.cos(hours / 8760 * 2 * np.pi), np.random.default_rng(0).uniform(60, 300, 8760)
    keys = {"start": "2025-01-01", "yearly_limits": {"min_renewable_share": 0.6}}
    units = {"hp": pump(3, 3), "gas": boiler(3, 40)}
    best, steered = (run(load, price, units, control={"strategy": own}, **keys) for own in ("optimal", strategy))
    assert 0.6 <= steered.summary["heat"]["renewable_share"] < 0.62
    assert 1 <= cost(steered) / cost(best) < 1.05


def test_a_rule_refuses_a_limit_by_name():
    scenario = {"period": YEAR, "demand": {"heat_mw": 1}, "units": {"gas": boiler(1, max_fuel_mwh_per_year=9)}}
    with pytest.raises(InputError, match="max_fuel_mwh_per_year cannot be kept by the strategy fixed_order"):
        heatshift.check(scenario | {"control": {"strategy": "fixed_order"}})


def with_wood(share, units=None, load=None, **sections):
    """2 MW for two days, from gas at 50 and wood at 70."""
    plant = {"gas": boiler(5, 50), "wood": boiler(5, 70, renewable_share=1)} | (units or {})
    return run(load or [2.0] * 48, 30, plant, yearly_limits={"min_renewable_share": share}, **sections)


def test_cooling_is_no_part_of_the_share():
    chiller = {"type": "chiller", "capacity_mw": 3, "cop": 3, "circuit": "cold"}
    result = with_wood(0.5, {"chiller": chiller}, circuits={"cold": {"demand": {"cooling_mw": 3}}})
    assert result.summary["heat"]["renewable_share"] == approx(0.5)
    assert cost(result) == approx(48 * (50 + 70 + 30))


def test_a_pump_that_lifts_heat_adds_only_its_electricity_to_the_share():
    # 3 MW are lifted with 1 MW of electricity and 2 from main. Of 5 MW in all, wood must add 2 to that 1.
    lift = pump(3, 3, source="main", circuit="hot")
    result = with_wood(0.6, {"lift": lift}, circuits={"hot": {"demand": {"heat_mw": 3}}})
    assert result.summary["heat"]["renewable_share"] == approx(0.6)
    assert cost(result) == approx(48 * (30 + 2 * 70 + 2 * 50))


def test_a_limit_on_fuel_counts_the_part_load_curve():
    # Gas burns 2 MW for its first MW and 1 for its second, so it pays only at full load: 72 MWh last 24 hours.
    gas = boiler(
        2, 30, min_load=0.5, part_load=[[0.5, 0.75], [1, 1]], efficiency=2 / 3, max_fuel_mwh_per_year=72 * 8760 / 48
    )
    result = with_wood(0, {"gas": gas})
    assert result.summary["yearly_limits"]["gas"]["value"] == approx(72, rel=0.03)
    assert result.summary["yearly_limits"]["gas"]["shortfall"] == 0
    assert cost(result) == approx(24 * (90 + 140), rel=0.01)


@pytest.mark.parametrize("strategy", ["optimal", "rolling"])
def test_a_share_is_kept_beside_reserves(strategy):
    # A MWh from the electric boiler costs 10 more than gas after its reserve's income of 5, and 10 less than wood.
    electric = {"type": "electric_boiler", "capacity_mw": 2, "efficiency": 1, "renewable_share": 1}
    up = {"direction": "up", "price_per_mw_hour": 5, "offers": [{"units": ["electric"]}]}
    units = {"electric": electric | {"variable_cost_per_mwh": 35}}
    result = with_wood(0.5, units, [2.0] * 240, reserves={"up": up}, control={"strategy": strategy})
    share = result.summary["heat"]["renewable_share"]
    assert share == approx(0.5) if strategy == "optimal" else 0.5 - 1e-6 <= share < 0.61
    assert cost(result) == approx(480 * (50 + 10 * share))


def test_without_foresight_a_limit_that_does_not_bind_has_no_price():
    # Gas at 40 beats the pump at 60, so the renewable share needs a price. Wood pays for 2,190 MWh, all of them in
    # the first quarter: ahead of its budget there, but within it.
    load = np.full(8760, 2.0)
    units = {"hp": pump(3, 3), "gas": boiler(3, 40), "wood": boiler(1, 10, max_fuel_mwh_per_year=3000)}
    units["wood"]["fuel_price_per_mwh"] = timed(np.where(np.arange(8760) < 2190, 10, 900), start="2025-01-01")
    limits = {"min_renewable_share": 0.3}
    result = run(load, 180, units, start="2025-01-01", yearly_limits=limits, control={"strategy": "merit_order"})
    assert result.summary["yearly_limits"]["min_renewable_share"]["shadow_price"] is None
    assert result.summary["yearly_limits"]["wood"]["shadow_price"] == 0


def test_the_peak_that_a_rule_works_to_leaves_room_for_the_limits():
    # Without the limit, the best peak is 0. With it, the pump must make all heat, at 1 MW of electricity.
    units, limits = {"hp": pump(3, 2), "gas": boiler(3, 40)}, {"min_renewable_share": 1}
    keys = {"grid": {"peak_charge": {"per_mw": 1e5}}, "control": {"strategy": "merit_order"}}
    result = run([2] * 48, 100, units, yearly_limits=limits, **keys)
    assert result.summary["electricity"]["peak_import_mw"] == approx(1)
    assert result.summary["heat"]["renewable_share"] > 0.9


def winters(units, strategy, stores=None, control=None, **sections):
    """Ten cold days at 4 MW, twenty mild ones at 1 MW, and ten cold ones. Heat from a pump costs 40 to 60."""
    load, price = np.repeat([4.0, 1, 1, 4], 240), np.random.default_rng(0).uniform(120, 180, 960)
    return run(load, price, units, stores, control={"strategy": strategy} | (control or {}), **sections)


LAYERED = {"stores": {"tank": {"type": "multi_node", "volume_m3": 100}}, "network": {"supply_c": 80, "return_c": 40}}


@pytest.mark.parametrize(
    ("strategy", "keys"),
    [
        ("merit_order", {}),
        ("rolling", {}),
        ("rolling", LAYERED | {"control": {"forecast": "day_ahead"}}),
        ("rolling", {"control": {"unmet_cost_per_mwh": 200}}),
    ],
)
def test_fuel_is_set_aside_for_a_winter_that_needs_it(strategy, keys):
    # Beside a pump of 2 MW, the cold days need 960 MWh of gas. Of 1,200, the mild days may so have only 240.
    units = {"hp": pump(2, 3), "gas": boiler(4, 35, max_fuel_mwh_per_year=1200 * 8760 / 960)}
    result = winters(units, strategy, **keys)
    assert 1100 < result.summary["units"]["gas"]["fuel_mwh"] <= 1200
    assert result.summary["heat"]["unmet_mwh"] == 0
    assert result.summary["yearly_limits"]["gas"]["shadow_price"] is None
    assert warned(result, "binds, but has no shadow price")
    assert result.series["marginal_cost_per_mwh"].max() <= 60


def test_a_seasonal_store_is_filled_for_a_limit():
    # The pump alone gives 1,440 of 2,400 MWh. A share of 0.7 needs 240 more, which must go through the pit.
    units, pit = {"hp": pump(0.5, 3), "gas": boiler(2, 20)}, {"pit": tank(400, initial="cyclic")}
    load = np.repeat([1.0, 0.25, 0.25, 1], 960)
    result = run(load, 150, units, pit, yearly_limits={"min_renewable_share": 0.7}, control={"strategy": "rolling"})
    assert 0.7 <= result.summary["heat"]["renewable_share"] < 0.78


def test_the_peak_is_raised_where_a_rule_cannot_keep_the_limit_below_it():
    # The optimum levels 1 and 3 MW with its tank, for a peak of 1 MW of electricity. The merit order needs more.
    units, keys = {"hp": pump(3, 2), "gas": boiler(3, 40)}, {"grid": {"peak_charge": {"per_mw": 1e5}}}
    keys |= {"yearly_limits": {"min_renewable_share": 1}, "control": {"strategy": "merit_order"}}
    result = run([1] * 24 + [3] * 24, 100, units, {"tank": tank(24)}, **keys)
    assert result.summary["heat"]["renewable_share"] == approx(1)
    assert result.summary["electricity"]["peak_import_mw"] == approx(1.5)


def test_a_limit_at_the_end_of_what_can_be_done_has_no_shadow_price():
    # Wood costs 20 more than gas. At a share of 1 there is no further MWh to replace, so any higher price fits too.
    assert with_wood(0.99).summary["yearly_limits"]["min_renewable_share"]["shadow_price"] == approx(20)
    assert with_wood(1).summary["yearly_limits"]["min_renewable_share"]["shadow_price"] is None
    free = with_wood(1, {"gas": boiler(5, 80)})
    assert free.summary["yearly_limits"]["min_renewable_share"]["shadow_price"] == 0


@pytest.mark.parametrize("stores", [{}, {"tank": {"type": "two_layer", "volume_m3": 0.01, "ambient_c": 10}}])
@pytest.mark.parametrize("share", [0.2, 0.8])
def test_sun_is_curtailed_for_paid_imports_just_as_far_as_the_limit_allows(share, stores):
    """Each MWh bought earns 20 and counts 0.3 t, and at the limit's price it ties with the sun."""
    units = {"rod": {"type": "electric_boiler", "capacity_mw": 1}}
    units["pv"] = {"type": "pv", "capacity_mw": 1, "capacity_factor": 1}
    limits = {"max_co2_t": 0.3 * share * STEPS / PART}
    sections = {"grid": {"co2_kg_mwh": 300}, "network": {"supply_c": 80, "return_c": 40}, "yearly_limits": limits}
    result = run([0.9] * STEPS, [-20] * STEPS, units, stores, **sections)
    assert result.summary["cost"]["operating"] == approx(-20 * share * STEPS, rel=1e-3)


def test_a_limit_that_does_not_bind_leaves_the_gap_of_a_plant_that_earns_money():
    load, price, _ = series(0)
    load, price = np.tile(load, 4), np.tile(price, 4) - 250
    units = {"hp": pump(5, 3, min_load=0.7, start_cost=100, min_up_hours=4), "gas": boiler(5, 50)}
    limited = units | {"gas": units["gas"] | {"max_fuel_mwh_per_year": 30_000}}
    free, within = (run(load, price, own, {"tank": tank(6)}).summary for own in (units, limited))
    assert free["cost"]["operating"] < 0 and free["control"]["gap"] > 0.05
    assert within["control"]["gap"] == approx(free["control"]["gap"])


def test_the_bound_leaves_out_the_price_of_missing_a_limit():
    # The boiler must make all the heat, so the limit changes nothing, and no bound can lie above the plan.
    load, price, _ = series(0)
    units = {"gas": boiler(5, 50, min_load=0.9, start_cost=100, min_up_hours=3), "dump": {"type": "heat_dump"}}
    units["gas"]["max_fuel_mwh_per_year"] = 100
    result = run(load, price, units, {"tank": tank(30)}, control={"prove": True})
    plan = result._outcome.period.accounts.operation.plan
    assert warned(result, "is missed") and plan.bound <= plan.objective + 1e-6
