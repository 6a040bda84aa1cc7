from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from pytest import approx

from heatshift.dispatch.highs.engine import Engine
from heatshift.dispatch.highs.formulation import formulate
from heatshift.dispatch.highs.interior import InteriorPoint, solve_interior
from heatshift.dispatch.highs.presolve import solve_reduced
from heatshift.dispatch.highs.programme import Programme
from tests.dispatch.problems import Site, any_problem, random_plant


def test_equals_the_simplex_method_on_random_programmes():
    solved = 0
    for seed in range(150):
        programme = formulate(any_problem(seed)).programme
        vertex, inner = Engine().solve(programme), solve_interior(programme.sparse(), 1e-9)
        if vertex and inner:
            solved += 1
            assert inner.values @ programme.cost == approx(vertex.objective, rel=1e-5, abs=1e-2), seed
    assert solved > 120


@pytest.mark.parametrize(
    ("values", "freedom"),
    [([0.5, 5e-5], [1, 0]), ([0.5 - 1e-6, 5e-5], [1, 1])],
    ids=["a small value looks as if it were at its bound", "a row's residual makes the point too cheap"],
)
def test_a_rough_interior_point_still_gives_the_optimum(values, freedom):
    programme, right = Programme(money=1.0), np.array([0.5, 5e-5])
    programme.columns(np.zeros(2), np.ones(2), np.array([1.0, 2.0]))
    programme.rows(right, right)
    programme.add(np.arange(2), np.arange(2), np.ones(2))
    programme.step = np.zeros(2, np.int64)
    inner = InteriorPoint(np.array(values), np.array([1.0, 2.0]), right, np.array([*freedom, 0.0, 0.0]))
    with patch("heatshift.dispatch.highs.engine.solve_reduced", return_value=inner):
        assert Engine()._solve_on_face(programme).objective == approx(0.5001, rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_long_programmes_with_peaks_or_cycles_stay_exact(seed):
    problem = random_plant(seed, 900).relaxed()
    cyclic = replace(problem, stores=problem.stores._replace(cyclic=np.ones_like(problem.stores.cyclic)))
    programme = formulate(cyclic).programme
    found, programme.spans_time = Engine()._solve_on_face(programme), False
    assert found.objective == approx(Engine().solve(programme).objective, rel=1e-8)


def test_the_reduced_programme_has_the_same_optimum_and_prices_that_prove_it():
    solved = 0
    for seed in range(100):
        programme = formulate(any_problem(seed)).programme
        vertex, inner = Engine().solve(programme), solve_reduced(programme.sparse(), 1e-9)
        if vertex and inner:
            solved += 1
            rows, columns, factors = programme.entries()
            left = np.bincount(rows, factors * inner.values[columns], len(inner.duals))
            reduced = programme.cost - np.bincount(columns, factors * inner.duals[rows], len(inner.values))
            assert inner.values @ programme.cost == approx(vertex.objective, rel=1e-5, abs=1e-2), seed
            assert np.maximum(programme.row_lower - left, left - programme.row_upper).max() < 1e-4, seed
            room = np.where(reduced > 0, inner.values - programme.lower, programme.upper - inner.values)
            assert np.abs(reduced) @ np.minimum(room, 1) < 1e-2 + 1e-5 * abs(vertex.objective), seed
    assert solved > 80


def mostly_ties(random):
    """Four stores, so that most costs only settle ties."""
    site = Site(random.uniform(1, 9, 1000) * (1 + np.cos(np.linspace(0, 6.28, 1000))) / 1.1)
    site.flow(4.5, random.uniform(20, 100, 1000))
    for capacity in (5000, 300, 20, 10):
        site.store(capacity, 0, 1 - random.uniform(1e-5, 1e-3), cyclic=True)
    return site


def mostly_penalties(random):
    """Free heat and a large store, so that most costs are those of unmet heat."""
    site = Site(random.uniform(1, 3, 300))
    site.flow(random.uniform(0, 3.9, 300), 0)
    site.flow(3 * (np.arange(300) % 10 == 0), random.uniform(0.01, 0.02, 300))
    site.store(5000, 0, 1 - 1e-5, cyclic=True)
    return site


@pytest.mark.parametrize("plant", [mostly_ties, mostly_penalties])
@pytest.mark.parametrize("seed", range(2))
def test_every_row_closes_at_the_optimum_where_few_costs_are_real_prices(plant, seed):
    programme = formulate(plant(np.random.default_rng(seed)).problem()).programme
    inner, programme.spans_time = solve_reduced(programme.sparse(), 1e-13), False
    rows, columns, factors = programme.entries()
    assert np.bincount(rows, factors * inner.values[columns]) == approx(programme.row_lower, abs=1e-7)
    assert inner.values @ programme.cost == approx(Engine().solve(programme).objective, rel=1e-6)
