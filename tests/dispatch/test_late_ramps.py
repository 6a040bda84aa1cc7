"""Problems with ramps for which there is little time, or none."""

from dataclasses import replace

import numpy as np
from pytest import approx

from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.highs.engine import Engine
from heatshift.dispatch.highs.formulation import formulate
from heatshift.dispatch.highs.integers import IntegerSearch
from heatshift.dispatch.highs.solver import Highs
from heatshift.dispatch.problem import DUMP, FLOW, Machines, Ties
from heatshift.dispatch.solvers import HighsFromFastPlan
from tests.dispatch.problems import Site


def ramped(site, ramp, output=np.nan, segments=1):
    return replace(site.problem(), machines=Machines(np.array([segments]), np.array([ramp]), np.array([output])))


def test_a_battery_does_not_burn_the_power_that_a_ramp_leaves_over():
    site = Site(np.full(240, 4.0))
    meter, _ = site.meter(100, demand=np.tile([4.0, 0.0, 0.0], 80))
    site.flow(4, 50)
    site.switch(site.flow(4, 60, meter=meter, power=-1))
    site.store(0.1, 0.0, 1.0, 2.0, 2.0, meter=meter, efficiency=0.5)
    plan = HighsFromFastPlan(1e-9).solve(ramped(site, 1.0))
    charge = plan.charge[:, 0]
    assert np.diff(plan.level[:, 0], prepend=0) == approx(np.where(charge > 0, charge / 2, charge * 2), abs=1e-6)
    assert plan.stopped


def test_a_dear_unit_at_full_load_ramps_down_before_it_stops():
    site = Site(np.full(8, 4.0))
    site.flow(4, 10)
    site.switch(dear := site.flow(4, 90), min_load=0.25, start_cost=1, history=5)
    problem = ramped(site, 1.0, output=4.0)
    for plan in (HighsFromFastPlan(1e-9)._start(problem, 0), HighsFromFastPlan(1e-9).solve(problem)):
        assert plan.flows[:, dear] == approx([3, 2, 1, 0, 0, 0, 0, 0])


def test_segments_stay_in_order_although_the_later_one_is_cheaper():
    # 1.5 MW are all of the first MW at 30, and half of the second at 10.
    site = Site(np.full(240, 1.5))
    site.switch(site.flow(1, 30))
    site.followers[site.flow(1, 10)] = 0
    for ramp in (1.0, np.inf):
        assert HighsFromFastPlan(1e-9).solve(ramped(site, ramp, segments=2)).objective == approx(240 * 35)


def test_a_run_is_lengthened_where_its_ramp_would_leave_heat_unmet():
    # For 3 MW in one hour, the boiler must give 1, 2, 3, 2 and 1 MW. Without a ramp, it runs in that hour alone.
    site = Site(np.where(np.arange(240) % 80 == 30, 3.0, 0.0))
    site.switch(site.flow(4, 10), min_load=0.25, start_cost=1)
    site.flow(4, kind=DUMP, heat=-1)
    plan = Highs().with_ramps(ramped(site, 1.0), Commitment().search(site.problem()), np.inf)
    assert plan.objective == approx(3 * (9 * 10 + 1))


def test_a_flow_above_its_least_value_is_kept_whatever_it_is_said_to_lack():
    # Each hour has 2 MWh of heat at 10, and a bid of 2 MW that earns 3 for each.
    site = Site(np.full(8, 2.0))
    site.switch(site.flow(4, 10), min_load=0.25)
    bid, limit = site.flow(4, -3, heat=0), np.full((8, 1), 2.0)
    ties = Ties(-limit, limit, *np.array([[0], [FLOW], [bid]]), limit / 2, np.array([0.0, 1.0, 0.0]))
    problem = replace(ramped(site, 1.0), ties=ties)
    search = IntegerSearch(problem, formulate(problem), Engine(), 0, 0)
    values = search.run().values
    values[search.lacking] = 0.5  # it costs nothing, so this is as good a solution
    assert search._physical(values).objective == approx(8 * (20 - 6), abs=1e-3)
