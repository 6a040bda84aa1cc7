"""Long programmes that are settled in stages, near a rough solution."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from heatshift.dispatch.highs import engine
from heatshift.dispatch.highs.engine import LONG, Engine
from heatshift.dispatch.highs.formulation import formulate
from heatshift.dispatch.highs.solver import Highs
from heatshift.dispatch.problem import FLOW, UNMET_HEAT, Machines, Ties
from heatshift.dispatch.solvers import HighsFromFastPlan
from tests.dispatch.problems import Site
from tests.dispatch.reference import cost_of_following

STEPS = LONG + 100


@pytest.fixture
def never_whole(monkeypatch):
    """Once it is called, no long programme may go to the exact methods."""

    def refuse(*_):
        raise AssertionError("the whole programme was solved")

    return lambda: monkeypatch.setattr(Engine, "_solve_on_face", refuse)


def all_electric(seed):
    """The peak is the least that meets the load, so no stage may leave the stores lower than the whole needs them."""
    random = np.random.default_rng(seed)
    site = Site(2 + np.sin(np.arange(STEPS) / 150) + random.uniform(0, 1, STEPS))
    meter, bought = site.meter(random.uniform(10, 90, STEPS))
    site.flow(6, meter=meter, power=0.3)
    site.store(100, retention=0.9995, max_charge=1, max_discharge=1, cyclic=True)
    site.store(8, level=4, retention=0.99, final=(4, 30, 0))
    site.peak(bought, 1e5)
    return site.problem()


@pytest.mark.parametrize("seed", range(2))
def test_stages_come_within_a_millionth_and_leave_no_trace_of_unmet_heat(seed, never_whole):
    problem = all_electric(seed)
    exact = Highs().solve(problem)
    never_whole()
    plan = Highs(exact=False).solve(problem)
    assert plan.bound <= exact.objective <= plan.objective * (1 + 1e-9) <= exact.objective * (1 + 3e-6)
    assert plan.flows[:, problem.flows.kind == UNMET_HEAT].max() < 1e-9
    assert cost_of_following(problem, plan) == approx(plan.objective, rel=1e-6)


def test_the_whole_programme_is_solved_where_a_stage_has_no_solution(monkeypatch):
    programme = formulate(all_electric(0)).programme
    monkeypatch.setattr(engine, "settled_in_stages", lambda *_: None)
    assert Engine().solve_nearly(programme).objective == approx(Engine().solve(programme).objective, rel=1e-9)


def test_ramps_and_least_bids_are_kept_with_no_time_to_search(never_whole):
    # A bid is at most the boiler's output, and 2 MW or nothing. Without that rule the boiler would give the load's 1.5.
    site = Site(np.full(STEPS, 1.5))
    site.switch(boiler := site.flow(4, 10), min_load=0.25, start_cost=1)
    site.store(6, cyclic=True)
    bid, zero = site.flow(2, -3, heat=0), np.zeros((STEPS, 1))
    entries = np.array([[0, 0], [FLOW, FLOW], [boiler, bid]])
    ties = Ties(zero, zero + np.inf, *entries, zero + np.array([1.0, -1.0]), np.array([0.0, 2.0, 0.0]))
    machines = Machines(np.array([1]), np.array([0.5]), np.array([np.nan]))
    never_whole()
    plan = HighsFromFastPlan(1e-9).solve(replace(site.problem(), ties=ties, machines=machines))
    heat, sold = plan.flows[:, boiler], plan.flows[:, bid]
    running = plan.on[1:, 0] & plan.on[:-1, 0]
    assert np.abs(np.diff(heat))[running].max() < 0.5 + 1e-6 and heat.sum() == approx(1.5 * STEPS)
    assert (np.minimum(sold, 2 - sold) < 1e-6).all() and (sold < heat + 1e-6).all()
    assert sold.sum() > 0.3 * 1.5 * STEPS and plan.stopped
