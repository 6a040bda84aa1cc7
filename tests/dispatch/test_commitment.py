import numpy as np
import pytest
from pytest import approx

from heatshift.dispatch.bound import tight_bound
from heatshift.dispatch.commitment import level_grid, switch_states
from heatshift.dispatch.commitment.groups import grouped
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.highs.solver import Highs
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

    for outage in range(2 ** len(groups)):
        cost = np.where(moves.outage & ~outage, np.inf, moves.cost).astype(np.float32)
        cheapest = np.minimum.reduceat(value[moves.to] + cost[:, None], moves.first[:-1])
        row = np.full(value.size, np.nan, np.float32)
        level_grid._choose_moves(moves, outage, levels, as_row(value), row)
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
