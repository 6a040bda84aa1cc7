"""A programme that is solved again by pivots, against fresh solutions by SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from heatshift.dispatch.bidding import resolving
from heatshift.dispatch.bidding.pivoting import UNSURE
from heatshift.dispatch.highs.engine import Engine
from heatshift.dispatch.highs.programme import Programme


def changes_are_followed(seed):
    """Small whole numbers make many ties. The first rows are equations. Returns how often there was no solution."""
    random = np.random.default_rng(seed)
    matrix = random.integers(-2, 3, (8, 16)) * (random.random((8, 16)) < 0.4)
    right, programme = matrix @ np.ones(16), Programme()
    columns = programme.columns(np.zeros(16), 3.0, random.integers(-3, 4, 16))
    programme.add(programme.rows(np.where(np.arange(8) < 5, right, -np.inf), right)[:, None], columns, matrix)
    linear, unsolvable = resolving.Resolving(programme, Engine(), often=True), 0
    for _ in range(25):
        some = random.choice(16, 4, replace=False)
        linear.lower[:], linear.upper[:], linear.cost[some[:3]] = 0, 3, random.integers(-3, 4, 3)
        linear.lower[some[1:]], linear.upper[some[1:]] = np.sort(random.integers(0, 4, (2, 3)), axis=0)
        bounds, found = np.column_stack([linear.lower, linear.upper]), linear.solve(random.integers(-1, 2))
        fresh = linprog(linear.cost, matrix[5:], right[5:], matrix[:5], right[:5], bounds)
        assert (found is not None) == fresh.success
        if found is not None:
            assert found[0] == approx(fresh.fun, abs=1e-7)
            assert matrix[:5] @ found[1] == approx(right[:5], abs=1e-7)
            assert found[1] == approx(found[1].clip(linear.lower, linear.upper), abs=1e-7)
        unsolvable += found is None
    return unsolvable


def test_pivots_follow_new_bounds_and_costs(monkeypatch):
    asked, again = [], Engine.again
    monkeypatch.setattr(Engine, "again", lambda engine: asked.append(1) or again(engine))
    assert 5 < sum(changes_are_followed(seed) for seed in range(4)) < 60
    assert len(asked) < 12  # for the first basis alone


@pytest.mark.parametrize(("name", "value"), [("reoptimise", lambda basis: UNSURE), ("_MOST_ROWS", 0)])
def test_highs_answers_where_pivots_do_not(monkeypatch, name, value):
    monkeypatch.setattr(resolving, name, value)
    assert changes_are_followed(0) < 25
