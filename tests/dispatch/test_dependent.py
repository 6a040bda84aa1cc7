"""A store whose level follows from two others, against the reference, which keeps all three balances."""

import numpy as np
import pytest
from pytest import approx

from heatshift.dispatch.highs.dependent import dependence
from heatshift.dispatch.highs.solver import Highs
from tests.dispatch.problems import Site
from tests.dispatch.reference import cost_of_following, optimum


def cooled_tank(seed, *, cyclic, skew=0.0):
    """The room is twice the warm water's heat less the hot water's, but for a demand of its own and the `skew`."""
    random, steps = np.random.default_rng(seed), 12
    site = Site(random.uniform(0, 3, steps))
    hot, warm, room = 1, 2, 3
    site.nodes += [site.nodes[0]] * 3
    site.power_demand += [0.0, 0.0, random.uniform(-0.05, 0.05, steps)]
    site.flow(6, random.uniform(0, 100, steps))
    for heat, into_hot, into_warm in ((-1, 1, 0), (1, -1, 0), (0, -1, 1), (1.3, 0, -1)):
        flow = site.flow(2, 5 * (heat > 1), heat=heat)
        site.terms += [(flow, hot, into_hot), (flow, warm, into_warm), (flow, room, 2 * into_warm - into_hot + skew)]
    retention = random.uniform(0.9, 1, steps)
    for node, capacity, level in ((hot, 4, 1), (warm, 2, 2), (room, 4, 2.5)):
        site.store(capacity, level, retention, node=node, cyclic=cyclic)
    return site.problem()


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("skew", [0.0, 0.01])
def test_the_plan_is_the_optimum_and_keeps_all_three_balances(cyclic, skew):
    for seed in range(3):
        problem = cooled_tank(seed, cyclic=cyclic, skew=skew)
        assert dependence(problem).follows.tolist() == [False, False, not skew]
        plan = Highs().solve(problem)
        assert plan.objective == approx(optimum(problem), rel=1e-5)
        assert cost_of_following(problem, plan) == approx(plan.objective, rel=1e-5)
