"""The peak without on/off rules can be far from the best one."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from heatshift.dispatch.commitment.groups import grouped
from heatshift.dispatch.commitment.peaks import peaks_in_doubt
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.highs.solver import Highs
from heatshift.dispatch.problem import Machines
from tests.dispatch.problems import Site


def pump_and_engine(paid=0.0):
    """Without rules, two thirds of the pump run on two thirds of the engine, and nothing is bought."""
    site = Site([4] * 48)
    meter, bought = site.meter(40)
    site.switch(site.flow(4, meter=meter, power=0.25), min_load=1)
    site.switch(site.flow(2, 30, meter=meter, power=-0.5), min_load=1)
    site.flow(4, 80)
    site.peak(bought, 1000, paid=paid)
    return site.problem()


def test_a_share_of_an_engine_does_not_hide_the_peak_of_a_pump():
    # Whole, they make too much heat together. The pump alone buys 1 MW.
    assert Commitment().search(pump_and_engine()).objective == approx(48 * 40 + 1000)


def test_a_later_window_raises_a_peak_that_is_paid_in_part():
    solver = Commitment()
    solver.search(pump_and_engine())
    assert solver.search(pump_and_engine(paid=0.25)).objective == approx(48 * 40 + 750)


def test_a_peak_is_lowered_to_what_whole_modules_use():
    # Without rules the pumps give all 3 MW. A second whole one would have to pause, and its peak then costs too much.
    site = Site([3] * 48)
    meter, bought = site.meter(40)
    for _ in range(2):
        site.switch(site.flow(2, meter=meter, power=0.25), min_load=1)
    site.flow(3, 50)
    site.store(4)
    site.peak(bought, 5000)
    assert Commitment().search(site.problem()).objective == approx(48 * (20 + 50) + 2500)


def pump_and_boiler(first_load=4):
    site = Site([first_load] + [4] * 47)
    meter, bought = site.meter(40)
    site.switch(site.flow(4, meter=meter, power=0.25), min_load=1, start_cost=80)
    site.flow(4, 80)
    site.peak(bought, 1000)
    return site.problem()


@pytest.mark.parametrize(("besides_starts", "doubted"), [(0, False), (15, True)])
def test_a_gap_of_a_few_starts_alone_is_no_reason_to_search_other_peaks(besides_starts, doubted):
    # 48 MWh at 40, a peak of 1,000 and a start of 80 make 3,000. A quarter of the start is 20, and 1 % is 30.
    plan, groups = Commitment().search(problem := pump_and_boiler()), grouped(problem)
    assert plan.objective == approx(3000)
    plan = replace(plan, bound=3000 - 80 - besides_starts)
    assert peaks_in_doubt(problem, groups, Highs().solve(groups.free), plan) == doubted


@pytest.mark.parametrize(("less_unmet", "lost", "doubted"), [(0, 5000, True), (0.5, 5000, False), (5, 50_000, True)])
def test_a_gap_of_a_little_more_unmet_heat_is_no_reason_either(less_unmet, lost, doubted):
    # 100 MWh are unmet at 10,000 each, and about 3,000 are paid.
    plan = Commitment().search(problem := pump_and_boiler(108))
    relaxed = Highs().solve(grouped(pump_and_boiler(108 - less_unmet)).free)
    assert peaks_in_doubt(problem, grouped(problem), relaxed, replace(plan, bound=plan.objective - lost)) == doubted


def two_pumps_and_engine(seed):
    random = np.random.default_rng(seed)
    site = Site(random.uniform(0.9, 1.2, 24))
    meter, bought = site.meter(random.uniform(30, 70, 24))
    site.switch(site.flow(2.25, meter=meter, power=0.32), min_load=0.8, min_up=4)
    site.switch(site.flow(3.2, meter=meter, power=0.3), min_load=1, start_cost=40)
    site.switch(site.flow(1.75, 86, meter=meter, power=-0.8), min_load=0.5, start_cost=15)
    site.flow(8, 47)
    site.store(10)
    site.peak(bought, 150)
    return site.problem()


@pytest.mark.parametrize("seed", range(3))
def test_machines_that_share_a_peak_come_near_the_exact_optimum(seed):
    problem = two_pumps_and_engine(seed)
    assert Commitment().search(problem).objective == approx(Highs().solve(problem).objective, rel=0.005)


def test_a_peak_is_set_for_segments_in_order():
    # Of 1.5 MW, the first draws 0.4 and the rest 0.1. Out of order, they would draw 0.4 in all.
    site = Site(np.full(480, 1.5))
    meter, bought = site.meter(40)
    site.switch(site.flow(1, meter=meter, power=0.4))
    site.followers[site.flow(1, meter=meter, power=0.2)] = 0
    site.flow(2, 80)
    site.peak(bought, 1000)
    problem = replace(site.problem(), machines=Machines(np.array([2]), np.array([np.inf]), np.array([np.nan])))
    plan = Commitment().solve(problem)
    assert plan.peak == approx([0.5]) and plan.objective == approx(480 * 20 + 500) and not plan.stopped
