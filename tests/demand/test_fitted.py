from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift.demand.fitted import errors, fit, held_out_errors, predict, unfamiliar
from heatshift.errors import InputError
from heatshift.series.grid import TimeGrid


def law(air_c, grid):
    return 5 + 2 * np.maximum(16 - air_c, 0) + 3 * ((grid.local.hour == 7) & (grid.local.day_of_week < 5))


def test_a_known_law_is_learned_through_gaps_and_carried_to_a_colder_year(year, air_c):
    heat_mw, measured_c = law(air_c, year), air_c.copy()
    heat_mw[1000:1500] = measured_c[4000:4100] = np.nan
    model = fit(heat_mw, measured_c, year)
    assert errors(predict(model, air_c - 8, year), law(air_c - 8, year)).cv_rmse < 0.01
    assert unfamiliar(model, air_c - 8, year).any() and not unfamiliar(model, air_c, year).any()


def test_the_step_does_not_matter(year, air_c):
    fine = replace(year, step_minutes=15, steps=4 * year.steps)
    hourly = predict(fit(law(air_c, year), air_c, year), air_c, year)
    model = fit(law(air_c, year).repeat(4), air_c.repeat(4), fine)
    assert predict(model, air_c.repeat(4), fine) == approx(hourly.repeat(4), rel=1e-6)


def test_the_error_on_data_left_out_is_the_noise_that_no_model_could_learn(year, air_c):
    heat_mw = law(air_c, year) + np.random.default_rng(0).normal(0, 2, year.steps)
    error, left_out = held_out_errors(heat_mw, air_c, year)
    assert 1 < error.cv_rmse / (2 / heat_mw.mean()) < 1.05
    assert left_out == "every fourth week"


def test_a_prediction_does_not_look_ahead(year, air_c):
    model = fit(law(air_c, year), air_c, year)
    assert predict(model, air_c[:500], replace(year, steps=500)) == approx(predict(model, air_c, year)[:500])


def test_errors_on_paper():
    error = errors(np.array([12.0, 10.0, 99.0]), np.array([10.0, 10.0, np.nan]))
    assert (error.cv_rmse, error.total, error.peak) == approx((2**0.5 / 10, 0.1, 0.2))


def test_too_few_days_are_refused(year, air_c):
    with pytest.raises(InputError, match="only 10 days"):
        fit(np.where(np.arange(year.steps) < 240, 1.0, np.nan), air_c, year)


def test_flensburg_2016_from_the_two_years_before(data):
    table = pd.read_csv(data / "series" / "flensburg_heat_2014_2019.csv", index_col=0, parse_dates=True, nrows=26304)
    past, trial = table[:17520], table[17520:]
    grids = [TimeGrid(part.index[0], 60, len(part), "Europe/Berlin") for part in (past, trial)]
    model = fit(past.heat_mw.to_numpy(), past.air_temp_c.to_numpy(), grids[0])
    error = errors(predict(model, trial.air_temp_c.interpolate().to_numpy(), grids[1]), trial.heat_mw.to_numpy())
    assert error.cv_rmse <= 0.10 and abs(error.total) <= 0.02
