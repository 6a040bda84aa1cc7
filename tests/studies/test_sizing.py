import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

import heatshift
from heatshift import InputError, size, sweep
from heatshift.report.studies.sizing import size_rows
from heatshift.studies.search import Score, SearchRange, minimise
from heatshift.studies.sizing import expected_designs
from tests.cases import boiler, pump, site

PUMP, GAS, TANK = "units.pump.capacity_mw", "units.gas.capacity_mw", "stores.tank.capacity_mwh"
COST = "ranked_cost_per_mwh"


def lcoh(sizing):
    return sizing.summary["economics"]["lcoh_per_mwh"]


@pytest.fixture
def steps():
    """1, 2, 3 and 4 MW for a quarter of the year each. A MW of pump costs 100,000 a year and saves 20 a MWh, so it
    pays where it runs above 5,000 hours: the first two do. A MW of boiler costs 10,000 a year."""
    units = {"pump": pump(1, investment={"per_mw": 1e6}), "gas": boiler(4, 50, investment={"per_mw": 1e5})}
    return site([1, 2, 3, 4], 60, units, economics={"discount_rate": 0, "years": 10})


def test_the_screening_curve_on_paper(steps):
    found = size(steps, {PUMP: (0, 10), GAS: (0, 10)})
    assert found.best == approx({PUMP: 2, GAS: 2}, abs=0.01)
    assert lcoh(found) == approx((220_000 + 2190 * (7 * 30 + 3 * 50)) / 21_900, rel=2e-4)
    assert found.summary["heat"]["unmet_mwh"] == 0 and not found.on_bound


def test_security_keeps_the_backup(steps):
    # Pump + boiler >= 5 and 2 boilers >= 5. The third MW of pump loses 12,400 and saves 20,000 of boilers.
    secure = heatshift.load(steps, set={"units.gas.count": 2, "security.design_peak_mw": 5})
    found = size(secure, {PUMP: (0, 10), GAS: (0, 10)})
    assert found.best == approx({PUMP: 2.5, GAS: 2.5}, abs=0.02)
    assert found.summary["heat"]["firm_capacity_mw"] >= 5


def test_security_holds_in_every_year_of_the_project(steps):
    steps["units"]["old"] = boiler(4, 50, until_year=2028)
    found = size(steps | {"security": {"n_minus_1": False, "design_peak_mw": 6}}, {GAS: (0, 10)})
    assert found.best[GAS] == approx(5, abs=0.01)


@pytest.mark.parametrize(
    "limits",
    ["heat_pump_share>=0.9", ["units.pump.heat_share >= 90 %"], {"units.gas.heat_share": (None, 0.1)}],
)
def test_a_limit_on_the_heat_pump_share(steps, limits):
    assert size(steps, {PUMP: "0:10"}, limits=limits).best[PUMP] == approx(3, abs=0.01)


def test_a_fixed_cost_makes_zero_the_best(steps):
    # 2 MW would save 15,330 MWh * 20 - 200,000 = 106,600 a year.
    for fixed, best in ((1.0e6, 2), (1.1e6, 0)):
        found = size(heatshift.load(steps, set={"units.pump.investment.fixed": fixed}), {PUMP: [0, 10]})
        assert found.best[PUMP] == approx(best, abs=0.01) and not found.on_bound


def test_catalogues_counts_and_bounds(steps):
    assert size(steps, {PUMP: "5,0.5,1.8,3"}).best == {PUMP: 1.8}
    assert size(steps, {"units.pump.count": (0, 6)}).best == {"units.pump.count": 2}
    found = size(steps, {PUMP: (0, 1.5)})
    assert found.best == {PUMP: 1.5} and found.on_bound == {PUMP: "high"}
    assert any("high end of its range" in warning for warning in found.warnings)


def test_the_designs_within_one_percent(steps):
    # 1 % is 10,484 a year. A MW less loses 31,400 and a MW more 12,400.
    near = size(steps, {PUMP: (0, 10)}).near[PUMP]
    assert 2 - 0.334 <= near.min() < 1.8 and 2.6 < near.max() <= 2.846


def test_three_sizes_cost_what_the_joint_lp_does(week):
    load, price = (series.to_numpy() for series in (week["demand"]["heat_mw"], week["grid"]["price_per_mwh"]))
    eye, none, scale = np.eye(168), np.zeros((168, 168)), 8760 / 168
    balance = np.hstack([eye, eye, 0.999 * np.eye(168, k=-1) - eye, none[:, :3]])
    within = np.hstack([np.eye(504), -np.kron(np.eye(3), np.ones((168, 1)))])
    annuities = np.array([900_000, 80_000, 20_000]) * 0.05 / (1 - 1.05**-20)
    costs = np.r_[scale * price / 3, np.full(168, scale * 55), np.zeros(168), annuities]
    least = linprog(costs, within, np.zeros(504), balance, load).fun / (scale * load.sum())
    assert 1 - 1e-9 <= lcoh(size(week, {PUMP: (0, 12), GAS: (0, 12), TANK: (0, 100)})) / least <= 1.001


@pytest.mark.parametrize(
    "changes",
    [
        {"units.pump.investment.fixed": 1e6, "stores.tank.investment.fixed": 1.2e6},
        {"units.pump.min_load": 1, "units.pump.start_cost": 40, "period.end": "2025-01-08"},
        {"control.strategy": "fixed_order", "stores.tank.investment.fixed": 1e5},
    ],
)
def test_no_design_of_a_fine_grid_is_cheaper_where_the_cost_is_not_convex(week, changes):
    scenario = heatshift.load(week, set=changes)
    grid = sweep(scenario, {PUMP: "0:10:21", TANK: "0:60:11"}, workers=1).table
    found = size(scenario, {PUMP: (0, 10), TANK: (0, 60)}, workers=1)
    assert found.near[COST].min() <= grid[grid["feasible"]][COST].min() * 1.0002


@settings(max_examples=15)
@given(st.integers(1, 5), st.integers(0, 10**6))
def test_the_search_covers_a_peak_with_fixed_costs_as_enumeration_does(count, seed):
    # Sizes x cost fixed + linear + quadratic, and must add up to 10. For each set of sizes built, equal marginal costs.
    fixed, linear, square = np.random.default_rng(seed).uniform([0, 1, 0.1], [8, 3, 1], (count, 3)).T

    def cost(x):
        return 20 + float(fixed @ (x > 0) + linear @ x + square @ x**2)

    least = math.inf
    for built in (np.array([bits >> i & 1 for i in range(count)]) for bits in range(1, 2**count)):
        marginal = (10 + built @ (linear / square / 2)) / (built @ (0.5 / square))
        if ((x := built * (marginal - linear) / square / 2) >= 0).all():
            least = min(least, cost(x))
    best, _ = minimise(
        [SearchRange(0, 15)] * count, lambda points: [Score(cost(np.array(p)), max(1 - sum(p) / 10, 0)) for p in points]
    )
    assert sum(best) >= 10 and cost(np.array(best)) <= least * 1.001


@pytest.mark.parametrize(
    ("vary", "options", "words"),
    [
        ({PUMP: (5, 1)}, {}, "reversed"),
        ({PUMP: (-1, 1)}, {}, PUMP),
        ({GAS: (0, 1)}, {}, "MWh of heat unmet"),
        ({PUMP: (0, 1)}, {"limits": "heat_pump_share>=0.9"}, "heat_pump_share = 0.4 against"),
        ({PUMP: (0, 1)}, {"limits": "co2_tt<=5"}, "Did you mean co2_t"),
        ({PUMP: (0, 1)}, {"limits": "co2_t"}, "FIGURE>=VALUE"),
        ({PUMP: (0, 1)}, {"limits": "heat_pump_share>=80"}, "write 0.8"),
        ({PUMP: (0, 1)}, {"workers": 0}, "0 workers"),
        ({f"units.u{n}.count": (0, 1) for n in range(13)}, {}, "up to 12"),
    ],
)
def test_what_cannot_be_sized_is_refused(steps, vary, options, words):
    with pytest.raises(InputError, match=words):
        size(steps, vary, **options)


def test_sizing_needs_economics(steps):
    with pytest.raises(InputError, match="no economics"):
        size(steps | {"economics": None}, {PUMP: (0, 4)})


def test_unmet_heat_that_is_allowed_is_still_paid_for(steps):
    found = size(steps, {GAS: (0, 10)}, limits="heat.unmet_mwh<=5")
    assert found.best[GAS] == approx(3, abs=0.01)


def test_a_search_can_be_cut_short(steps):
    found = size(steps, {PUMP: (0, 10), GAS: (0, 10)}, max_designs=12)
    assert len(found.table) == 12 and any("stopped after 12" in warning for warning in found.warnings)
    assert "cheapest design so far has" in found._answer()[0] and "The cheapest design has" not in found._report()
    assert size(steps, {GAS: "4,5"}, max_designs=2)._answer()[0].startswith("The cheapest design has")


def test_a_range_that_a_capped_search_left_untried_is_not_called_searched(steps):
    table = size_rows(size(heatshift.load(steps, set={GAS: 6}), {GAS: (0, 10)}, max_designs=1)._sized)
    assert (table.header[-2:], table.rows[0][-2:]) == (["Tried", "Allowed"], ["6", "0 to 10"])


def test_a_pair_of_build_years_is_said_to_be_no_range_and_the_first_year_is_no_bound(steps):
    def warnings(years):
        found = size(heatshift.load(steps, set={"economics.start_year": 2030}), {"units.pump.from_year": years})
        return " ".join(found.warnings)

    assert 'For a range, write "2031:2035"' in warnings((2031, 2035)) and "low end" in warnings("2031:2032")
    assert "range" not in warnings("2030:2031")


@pytest.mark.parametrize(("count", "most", "above"), [(2, 30, 0.01), (3, 80, 0.01), (5, 200, 0.02)])
def test_a_capped_search_refines_its_best_design(count, most, above):
    # The least cost is 50, at `lowest`. The uncapped search's first sample alone is larger than the cap.
    lowest = np.array([3.3, 7.1, 1.9, 11.3, 5.7])[:count]

    def score(points):
        return [Score(50 + float(np.sum(np.abs(point - lowest) ** 1.5)), 0) for point in points]

    best, finished = minimise([SearchRange(0, 15)] * count, score, most)
    assert not finished and score([best])[0].cost <= 50 * (1 + above)


@pytest.mark.parametrize("most", [12, 16, 20])
def test_a_capped_search_leaves_no_trifle_that_pays_a_fixed_cost(most):
    def score(points):
        return [Score(30 + (field / 10 - 1) ** 2 + (pit > 0) + pit / 10, 0) for field, pit in points]

    assert minimise([SearchRange(0, 100)] * 2, score, most, guess=(50, 30))[0][1] == 0


def test_a_capped_search_of_catalogues_moves_along_each():
    def score(points):
        return [Score(50 + abs(a - 12) + abs(b - 7), 0) for a, b in points]

    assert minimise([SearchRange(0, 14, listed=True)] * 2, score, 30)[0] == (12, 7)


def test_a_capped_search_is_never_worse_than_the_scenarios_own_design(steps):
    own = heatshift.load(steps, set={PUMP: 2, GAS: 2})
    assert size(own, {PUMP: (0, 50), GAS: "1,2,9,30"}, max_designs=3).best == {PUMP: 2, GAS: 2}


@pytest.mark.parametrize("keys", [{"part_load": [[0.3, 0.9], [1, 1]]}, {"ramp_per_hour": 0.5}])
def test_a_curve_or_a_ramp_gets_the_search_for_several_valleys(keys):
    def designs(**keys):
        units = {"hp": pump(2, investment={"per_mw": 1000}, **keys), "gas": boiler(5)}
        scenario = heatshift.load(site([1, 2], 50, units, economics={"years": 10, "discount_rate": 0}))
        return expected_designs(scenario, {"units.hp.capacity_mw": (1, 4)}, [], None)[0]

    assert designs() < designs(**keys) == designs(start_cost=1)
