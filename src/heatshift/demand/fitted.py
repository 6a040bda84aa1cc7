"""Heat load learned from measurements: a regression on air temperature, its past, season, hour and day type."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.demand.clock import SATURDAY, SUNDAY, calendar, hourly, lagged, regrid
from heatshift.errors import InputError
from heatshift.series.grid import TimeGrid

LAGS_HOURS = (0, 6, 24, 96)
KNOTS_C = (6, 10, 13, 16, 19)  # none in the cold, so that a colder winter than any measured follows a straight line
RIDGE = 1e-4
FEWEST_DAYS = 28
FOLDS = 4


@dataclass(frozen=True)
class Errors:
    """How a prediction differs from a measurement, each as a share of the measured figure."""

    cv_rmse: float
    total: float
    peak: float


@dataclass(frozen=True)
class Fit:
    """What `fit` learned, and the daily temperatures that it learned from."""

    weights: Array
    seasonal: bool
    country: str | None
    coldest_c: float
    warmest_c: float


def fit(heat_mw: Array, air_c: Array, grid: TimeGrid, country: str | None = None) -> Fit:
    """Learn the load from the steps in which neither it nor the air temperature is NaN."""
    heat_mw, air_c, grid, known = _hourly_record(heat_mw, air_c, grid)
    seasonal = _has_all_seasons(grid, known)
    weights = _ridge(_features(air_c, grid, seasonal, country)[known], heat_mw[known])
    daily_c = lagged(air_c, grid, 24)[known]
    return Fit(weights, seasonal, country, daily_c.min(), daily_c.max())


def predict(model: Fit, air_c: Array, grid: TimeGrid) -> Array:
    """The load in MW under any weather. No step looks at a later hour's temperature, except within the first day."""
    hours = hourly(grid)
    features = _features(regrid(air_c, grid, hours), hours, model.seasonal, model.country)
    return np.maximum(regrid(features @ model.weights, hours, grid), 0)


def unfamiliar(model: Fit, air_c: Array, grid: TimeGrid, margin_k: float = 3) -> Bools:
    """The steps whose weather lies well outside all that the model has seen."""
    daily_c = lagged(air_c, grid, 24)
    return (daily_c < model.coldest_c - margin_k) | (daily_c > model.warmest_c + margin_k)


def held_out_errors(heat_mw: Array, air_c: Array, grid: TimeGrid, country: str | None = None) -> tuple[Errors, str]:
    """Hourly errors on data left out of the fit, and what was left out in turn: years where possible, else weeks."""
    heat_mw, air_c, grid, known = _hourly_record(heat_mw, air_c, grid)
    steps = np.arange(grid.steps)
    folds = [known & (steps >= first) & (steps < last) for first, last in pairwise(grid.year_edges)]
    left_out = "each year"
    if not all(_has_all_seasons(grid, known & ~fold) for fold in folds):
        folds = [known & (np.cumsum(known) // 168 % FOLDS == fold) for fold in range(FOLDS)]
        left_out = "every fourth week"
    features = _features(air_c, grid, _has_all_seasons(grid, known), country)
    predicted = np.zeros(grid.steps)
    for fold in folds:
        predicted[fold] = features[fold] @ _ridge(features[known & ~fold], heat_mw[known & ~fold])
    return errors(np.maximum(predicted[known], 0), heat_mw[known]), left_out


def errors(predicted: Array, measured: Array) -> Errors:
    """CV(RMSE) and the errors in total and peak, over the steps that were measured."""
    known = np.isfinite(measured)
    predicted, measured = predicted[known], measured[known]
    return Errors(
        cv_rmse=float(np.sqrt(np.mean((predicted - measured) ** 2)) / measured.mean()),
        total=float(predicted.sum() / measured.sum() - 1),
        peak=float(predicted.max() / measured.max() - 1),
    )


def _hourly_record(heat_mw: Array, air_c: Array, grid: TimeGrid) -> tuple[Array, Array, TimeGrid, Bools]:
    """Hourly means, and the hours to learn from. Air is bridged over its gaps only to carry its smoothed past."""
    hours, has_air = hourly(grid), np.isfinite(air_c)
    known = regrid((has_air & np.isfinite(heat_mw)).astype(float), grid, hours) > 0.999
    if known.sum() < 24 * FEWEST_DAYS:
        raise InputError(
            f"Load and air temperature are both measured for only {known.sum() / 24:.0f} days.",
            f"Give at least {FEWEST_DAYS} days of both, and a year if you can.",
        )
    heat_mw = regrid(np.nan_to_num(heat_mw), grid, hours)
    if heat_mw[known].mean() <= 0:
        raise InputError("The measured load is not above zero.", "Check its column and its sign.")
    air_c = np.interp(np.arange(grid.steps), np.flatnonzero(has_air), air_c[has_air])
    return heat_mw, regrid(air_c, grid, hours), hours, known


def _has_all_seasons(grid: TimeGrid, known: Bools) -> bool:
    """Whether no two months in a row are missing, so that a curve through the year is held in place all round."""
    seen = np.bincount(grid.local.month[known] - 1, minlength=12) >= 24 * 7
    return bool((seen | np.roll(seen, 1)).all())


def _features(air_c: Array, grid: TimeGrid, seasonal: bool, country: str | None) -> Array:
    when = calendar(grid, country)
    pasts = [lagged(air_c, grid, lag) for lag in LAGS_HOURS]
    cold = np.column_stack([np.maximum(knot - past, 0) / 10 for past in pasts for knot in KNOTS_C])
    heating = np.clip((17 - lagged(air_c, grid, 24)) / 10, 0, 1)[:, None]
    hour = np.eye(24)[when.hour]
    day_type = np.column_stack([when.weekday < SATURDAY, when.weekday == SATURDAY, when.weekday == SUNDAY])
    routine = _products(day_type, hour)
    columns = [np.ones((grid.steps, 1)), cold, routine, routine * heating]
    if seasonal:
        angle = 2 * np.pi * when.day_of_year[:, None] / 365.25 * np.array([1, 2])
        season = np.hstack([np.cos(angle), np.sin(angle)])
        # The sun's part of the load depends on hour and season together, and only while buildings are heated.
        columns += [season, season * heating, _products(season[:, ::2], hour) * heating]
    return np.hstack(columns)


def _products(left: Array, right: Array) -> Array:
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


def _ridge(features: Array, heat_mw: Array) -> Array:
    """Least squares, with a slight pull to zero on all but the constant, which settles what the data leaves open."""
    pull = RIDGE * len(heat_mw) * np.diag(np.arange(features.shape[1]) > 0)
    return np.linalg.solve(features.T @ features + pull, features.T @ heat_mw).astype(float)
