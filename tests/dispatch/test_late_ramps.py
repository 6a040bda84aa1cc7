"""A problem with ramps that is planned on a given pattern, with no time left."""

from dataclasses import replace

import numpy as np
from pytest import approx

from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.highs.solver import Highs
from heatshift.dispatch.problem import Machines
from tests.dispatch.problems import Site


def test_a_battery_does_not_burn_the_power_that_a_ramp_leaves_over():
    site = Site(np.full(240, 4.0))
    meter, _ = site.meter(100, demand=np.tile([4.0, 0.0, 0.0], 80))
    site.flow(4, 50)
    site.switch(site.flow(4, 60, meter=meter, power=-1))
    site.store(0.1, 0.0, 1.0, 2.0, 2.0, meter=meter, efficiency=0.5)
    problem = replace(site.problem(), machines=Machines(np.array([1]), np.array([1.0]), np.array([np.nan])))
    start = replace(Commitment().search(site.problem()), on=np.ones((240, 1), bool))
    plan = Highs().with_ramps(problem, start, 0)
    charge = plan.charge[:, 0]
    assert np.diff(plan.level[:, 0], prepend=0) == approx(np.where(charge > 0, charge / 2, charge * 2), abs=1e-6)
