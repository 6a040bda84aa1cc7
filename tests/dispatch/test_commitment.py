from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from heatshift.dispatch import bound
from heatshift.dispatch.bound import tight_bound
from heatshift.dispatch.commitment import level_grid, solver, switch_states, thinning
from heatshift.dispatch.commitment.groups import grouped
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.highs.solver import Highs
from heatshift.dispatch.minimum_times import breaches
from heatshift.dispatch.solvers import HighsFromFastPlan
from heatshift.dispatch.step.supply import supply_curve
from tests.dispatch.problems import Site, any_problem, one_store_problem, random_plant
from tests.dispatch.reference import cost_of_following, optimum


def solve(site, **options):
    return Commitment().search(site.problem(**options))


def modules(count, steps=48, **rules):
    random = np.random.default_rng(1)
    site = Site(random.uniform(0, count, steps))
    price = random.uniform(0, 50, steps)
    for _ in range(count):
        site.switch(site.flow(1, price), **rules)
    site.flow(count, 80)
    site.store(3)
    return site


@pytest.mark.parametrize(("count", "cyclic"), [(120, False), (30, True)])
def test_is_lawful_and_close_to_the_exact_optimum_on_random_problems(count, cyclic):
    own = 0
    for seed in range(count):
        problem = one_store_problem(seed, switches=True, cyclic=cyclic, most_steps=10)
        plan, best = Commitment().solve(problem), optimum(problem)
        if best is not None:
            own += plan.solver == "commitment"
            assert cost_of_following(problem, plan) == approx(plan.objective, abs=1e-2), seed
            assert plan.objective == approx(best, rel=1e-3, abs=1e-2), seed
    assert own > 0.8 * count


def test_gap_is_to_the_optimum_without_on_off_rules():
    site = Site([1, 1])
    site.switch(site.flow(1, 10), start_cost=5)
    plan = solve(site)
    assert (plan.objective, plan.gap) == approx((25, 5 / 25))


@pytest.mark.parametrize(("gain", "steps_on"), [(100, 4), (20, 0)])
def test_minimum_up_time_holds_from_the_start(gain, steps_on):
    site = Site([1] * 8)
    site.flow(1, 0)
    site.switch(site.flow(1, [10, 10, -gain, 10, 10, 10, 10, 10]), min_load=1, min_up=4, min_down=2)
    assert solve(site).on.sum() == steps_on


def test_minimum_down_time_is_carried_in():
    site = Site([1] * 8)
    site.flow(1, 50)
    site.switch(site.flow(1, 10), min_load=0.5, min_down=6, history=-1)
    assert solve(site).on[:, 0].tolist() == [False] * 5 + [True] * 3


def test_outage_cuts_a_run_short():
    site = Site([1] * 4)
    site.flow(1, 50)
    site.switch(site.flow([1, 0, 1, 1], [10, 10, 90, 90]), min_load=1, min_up=4)
    assert solve(site).on[:, 0].tolist() == [True, False, False, False]


def test_no_run_begins_in_the_firm_steps_that_could_not_be_finished():
    site = Site([1, 1, 0, 0, 1, 1])
    site.flow(1, 50)
    site.switch(site.flow(1, 10), min_load=1, min_up=3)
    assert not solve(site, firm_steps=1).on[0, 0]


def test_identical_modules_share_their_states():
    # Three modules, each in one of four ages: 20 multisets, not 64 tuples.
    problem = modules(3, steps=10, min_load=0.8, start_cost=5, min_up=2, min_down=2).problem()
    groups = tuple(decision.group for decision in grouped(problem).decisions)
    assert switch_states.count_states(groups) == len(switch_states.enumerate_states(groups).number) == 20
    plan = Commitment().solve(problem)
    assert cost_of_following(problem, plan) == approx(optimum(problem), rel=1e-3)


@pytest.mark.parametrize(
    "rules", [[(1, 1, 1)], [(1, 12, 7)], [(2, 5, 4)], [(3, 3, 2)], [(1, 5, 3), (1, 2, 6)], [(2, 3, 2), (1, 1, 4)]]
)
def test_each_state_takes_the_cheapest_of_the_moves_that_an_outage_allows(rules):
    groups = tuple(switch_states.Group(count, 0.25, up, down) for count, up, down in rules)
    moves, levels = switch_states.enumerate_states(groups).moves, 3
    value = np.random.default_rng(0).random((len(moves.lineup), levels), np.float32)

    def as_row(by_state):
        return np.concatenate([part.T.ravel() for part in np.split(by_state, moves.begin[1:-1])])

    for allowed in switch_states.conditions(groups, np.array(list(product([False, True], repeat=len(groups)))).T):
        cost = np.where(moves.needs & ~allowed, np.inf, moves.cost).astype(np.float32)
        cheapest = np.minimum.reduceat(value[moves.to] + cost[:, None], moves.first[:-1])
        row = np.full(value.size, np.nan, np.float32)
        level_grid._choose_moves(moves, allowed, levels, as_row(value), row)
        assert np.array_equal(row, as_row(cheapest))


def test_table_filled_in_parts_gives_the_same_plan(monkeypatch):
    site = modules(2, min_load=0.5, start_cost=10, min_up=3)
    whole = solve(site)
    monkeypatch.setattr(level_grid, "TABLE_CELLS", 1)
    assert np.array_equal(solve(site).on, whole.on)


def test_the_search_alone_keeps_every_rule_of_any_problem_and_no_bound_lies_above_the_optimum():
    excess = []
    for seed in range(80):
        problem = any_problem(seed)
        plan, best = Commitment().search(problem), optimum(problem)
        if best is not None and plan is not None:
            assert cost_of_following(problem, plan) == approx(plan.objective, abs=0.05), seed
            assert max(plan.bound, tight_bound(problem)) <= best + 0.01, seed
            assert Commitment().solve(problem).objective == approx(best, abs=0.05, rel=1e-3), seed
            excess.append(plan.objective - best)
    assert len(excess) > 60 and np.mean(np.array(excess) < 0.05) > 0.8


def test_whole_plants_come_near_the_exact_optimum():
    for seed in range(8):
        problem = random_plant(seed, 24)
        plan, best = Commitment().search(problem), Highs().solve(problem)
        assert cost_of_following(problem, plan) == approx(plan.objective, abs=0.05), seed
        assert best.bound - 0.01 <= plan.objective <= best.objective + 0.03 * abs(best.objective), seed


def test_on_a_tie_a_unit_is_not_started_again():
    site = Site([1] * 200)
    site.switch(site.flow(2, 10), min_load=0.5)
    site.store(5)
    on = solve(site).on[:, 0]
    assert np.count_nonzero(np.diff(on, prepend=False) & on) == 1


@pytest.mark.parametrize(("capacity", "rate"), [(0.2, np.inf), (30, 0.01), (5000, 0.01)])
def test_a_further_store_which_may_stay_empty_makes_no_plan_dearer(capacity, rate):
    def cost(further):
        site = Site([2] * 240)
        site.flow(10, 100)
        site.switch(site.flow(8, 20), min_load=0.9, start_cost=50, min_up=3)
        site.store(20)
        if further:
            site.store(capacity, 0.0, 0.99, rate, rate)
        return Commitment().search(site.problem()).objective

    assert cost(further=True) <= 1.005 * cost(further=False)


def test_a_minimum_load_that_is_a_trifle_too_high_stops_the_unit_whatever_a_start_costs():
    site = Site([1] * 5 + [0.5 - 1e-4] + [1] * 5)
    site.switch(site.flow(1, 10), min_load=0.5, start_cost=100)
    site.flow(1, 80)
    site.store(0)
    assert solve(site).on[:, 0].tolist() == [True] * 5 + [False] + [True] * 5


def short_steps(seed, price_steps):
    """Half a day in steps of ten minutes."""
    random = np.random.default_rng(seed)
    site = Site(random.uniform(0.3, 2, 72), hours=1 / 6)
    meter, _ = site.meter(random.uniform(0, 150, 72 // price_steps).repeat(price_steps))
    upper = np.where((np.arange(72) - random.integers(72)) % 72 < 2, 0, 1.5)
    rules = {"min_up": random.choice([9, 12, 18]), "min_down": random.choice([1, 2, 12])}
    for _ in range(1 + seed % 2):
        flow = site.flow(upper, meter=meter, power=1 / 3)
        site.switch(flow, min_load=0.5, start_cost=1, history=random.choice([-100, -5, -1, 1, 7]), **rules)
    site.flow(2, 30)
    site.store(8, level=2)
    return site.problem()


def test_minimum_times_that_are_counted_in_ticks_are_kept(monkeypatch):
    excess = []
    for seed in range(16):
        problem = short_steps(seed, 6)
        by_steps = Commitment().search(problem)
        with monkeypatch.context() as patch:
            patch.setattr(solver, "_SHORT", 0)
            plan = Commitment().search(problem)
        assert not np.any(breaches(problem, plan.on)), seed
        assert cost_of_following(problem, plan) == approx(plan.objective, abs=0.05), seed
        excess.append(plan.objective / by_steps.objective - 1)
    assert np.median(excess) < 1e-3 and any(excess)


def test_no_heat_is_unmet_while_a_machine_waits_for_a_tick(monkeypatch):
    # The store just bridges an outage that begins between two ticks, and lasts as long as the minimum time off.
    monkeypatch.setattr(solver, "_SHORT", 0)
    site = Site([1] * 48, hours=0.25)
    site.switch(site.flow(np.repeat([1, 0, 1], [17, 8, 23]), 10), min_load=0.5, min_down=8)
    site.store(2, level=2)
    assert solve(site).objective == approx(10 * 10)


def test_no_machine_stands_off_while_heat_is_unmet_beside_an_empty_store():
    site = Site([4] * 48)
    site.flow(2, 5)
    site.switch(site.flow(1, 10), min_load=0.3)
    site.store(10, max_discharge=3)
    assert solve(site).on.all()


def test_highs_keeps_its_own_bound_where_the_fast_plan_is_a_trace_cheaper(monkeypatch):
    problem = modules(1, min_load=0.8, start_cost=40).problem()
    exact = Highs().solve(problem)
    monkeypatch.setattr(Highs, "solve", lambda *_: replace(exact, objective=exact.objective * (1 + 1e-5)))
    plan = HighsFromFastPlan(1).solve(problem)
    assert plan.objective == approx(exact.objective, rel=1e-6)
    assert plan.gap < 1e-3 < Commitment().search(problem).gap


@pytest.mark.parametrize(("pause", "lawful"), [(8, True), (7, False)])
def test_sold_hours_hold_for_a_machine_that_is_not_searched_last(monkeypatch, pause, lawful):
    monkeypatch.setattr(solver, "_SHORT", 0)
    site, step = Site([1] * 48, hours=0.25), np.arange(48)
    upper, sold = 1.0 * ((step <= 20) | (step > 20 + pause)), np.isin(step, [20, 21 + pause])
    site.switch(site.flow(upper, np.where(step < 12, 10, 70), lower=sold), min_load=0.5, start_cost=5, min_down=8)
    site.switch(site.flow(1, 50), min_load=0.5, start_cost=1)
    site.store(4)
    plan = solve(site)
    assert (plan is not None) == lawful
    if lawful:
        assert plan.on[sold, 0].all() and plan.objective == approx(Highs().solve(site.problem()).objective, rel=1e-3)


@pytest.mark.parametrize(("price_steps", "states"), [(6, 5 + 4), (3, 8 + 6), (1, 18 + 12)])
def test_a_tick_lasts_no_longer_than_a_price(price_steps, states):
    group = switch_states.Group(1, 0.0, 18, 12).ticked(solver._price_steps(short_steps(0, price_steps)))
    assert switch_states.count_states((group,)) == len(switch_states.enumerate_states((group,)).number) == states


def test_a_thinned_curve_has_the_mean_price_of_the_segments_that_it_joins():
    site = Site([100.0])
    for price in [-20, -19, *np.linspace(30, 32, 11), 50]:
        site.flow(2, price)
    thin = thinning.thinned(supply_curve(site.problem()))
    assert thin.end[0] == 4 and thin.width[:3] == approx([4, 22, 2]) and thin.price[:3] == approx([-19.5, 31, 50])


def test_machines_that_share_a_switch_leave_the_bound_below_the_optimum(monkeypatch):
    for seed in range(6):
        problem = random_plant(seed, 12)
        apart = tight_bound(problem)
        with monkeypatch.context() as patch:
            patch.setattr(bound, "_MOST_SWITCHES", 1)
            shared = tight_bound(problem)
        relaxed = Highs().solve(problem.relaxed()).objective
        assert relaxed - 0.01 * abs(relaxed) <= shared <= apart + 1e-4 * abs(apart), seed


def test_machines_that_share_a_switch_still_pay_for_their_starts():
    site = Site([12, 0, 12])
    for place in range(12):
        site.switch(site.flow(1, place), min_load=0.5, start_cost=5 + place)
    assert tight_bound(site.problem()) == approx(2 * sum(5 + 2 * place for place in range(12)), rel=1e-4)


def test_a_machine_with_long_minimum_times_is_decided_before_a_flexible_one():
    """The flexible one would count on a share of the other, which cannot run at all beside this load."""
    site = Site([1, 1, 0] * 16)
    site.switch(site.flow(1, 20), min_load=0.5, start_cost=1)
    site.switch(site.flow(1, 10), min_load=1, min_up=24)
    site.flow(1, 100)
    assert [each.modules for each in grouped(site.problem()).decisions] == [[1], [0]]
    assert solve(site).objective == approx(32 * 20 + 16)


def test_a_seasonal_store_does_not_hide_short_runs():
    """Its grid would be hundreds of MWh wide, where a run gives two."""
    site = Site([0.5] * 36)
    site.switch(site.flow(1, np.random.default_rng(0).uniform(0, 60, 36)), min_load=1, start_cost=10, min_up=2)
    site.flow(1, 80)
    site.store(50_000, retention=0.99)
    assert solve(site).objective == approx(Highs().solve(site.problem()).objective, rel=0.01)


def test_a_peak_that_no_pattern_can_keep_is_moved():
    """Without its rules the engine would cover the site's own power in every hour, and nothing would be bought."""
    site = Site([1, 0] * 24)
    meter, bought = site.meter(50, 0, demand=np.tile([0.5, 0.0], 24))
    site.switch(site.flow(1, 30, meter=meter, power=-1), min_load=0.5, min_down=2)
    site.flow(1, 80)
    site.peak(bought, 100)
    assert solve(site).objective == approx(Highs().solve(site.problem()).objective, rel=1e-3)


@pytest.mark.parametrize("seed", [4, 7, 8, 11])
def test_a_battery_under_a_peak_charge_does_not_keep_an_engine_on(seed):
    """Without its rules the engine would charge the battery at part load, in hours where a whole run does not pay."""
    site, price = Site([1] * 16), np.random.default_rng(seed).uniform(0, 100, 16)
    meter, bought = site.meter(price + 10, price, demand=0.5)
    site.switch(site.flow(2, 90, meter=meter, power=-1), min_load=0.8, start_cost=10, min_up=2)
    site.flow(2, 40)
    site.store(4)
    site.store(1, max_charge=0.5, max_discharge=0.5, meter=meter)
    site.peak(bought, 100)
    assert solve(site).objective == approx(Highs().solve(site.problem()).objective, rel=1e-3)


@pytest.mark.parametrize("dear", [False, True])
def test_a_peak_for_a_share_of_a_module_is_raised_in_the_periods_in_which_that_pays(dear):
    """The pump gives 4 MW or nothing, and draws 1. Without rules it would draw a quarter of that all the time."""
    site = Site([1] * 96)
    meter, bought = site.meter(40)
    site.switch(site.flow(4, meter=meter, power=0.25), min_load=1)
    site.flow(1, 50)
    site.store(8)
    site.peak(bought, [1000, 3000 if dear else 1000], np.arange(96) // 48)
    first = 48 * 10 + 1000
    assert solve(site).objective == approx(first + (56 - 48) * 10 + 40 * 50 if dear else 2 * first, rel=0.01)
