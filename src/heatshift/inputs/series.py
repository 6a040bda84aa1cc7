"""Any series of the scenario as an array on the run's time grid."""

from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.inputs.files import at_key, keeping_blanks
from heatshift.inputs.period import time_grid, years_of_steps
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import LARGEST
from heatshift.series.grid import TimeGrid

_SUMMED = ("money", "per_mwh", "per_mw", "per_mw_hour", "per_t", "MW")
_LIMITS = ("_limit_mw", "max_source_mw")  # a huge one is a way to say that there is none


@memoised
def series(resolver: Resolver, spec: Any, key: str, unit: str, low: float = -np.inf, high: float = np.inf) -> Array:
    """The values of `spec`, which stands at the dotted `key`, in `unit`. Values outside `low` to `high` are refused."""
    grid = time_grid(resolver)
    with at_key(key):
        values = adjust(resolver, spec, key, unit) if isinstance(spec, Adjusted) else np.full(grid.steps, float(spec))
        if unit in _SUMMED and not key.endswith(_LIMITS):
            low, high = max(low, -LARGEST), min(high, LARGEST)
        _check_range(values, grid, low, high, _remedy(spec))
    return values


def series_with_blanks(
    resolver: Resolver, spec: Any, key: str, unit: str, low: float = -np.inf, high: float = np.inf
) -> Array:
    """As `series`, but NaN wherever a file or a pandas Series has no value."""
    return series(resolver, keeping_blanks(spec), key, unit, low, high)


def adjust(resolver: Resolver, spec: Adjusted, key: str, unit: str) -> Array:
    plain = spec.model_copy(update={"factor": spec.factor and 1.0, "offset": 0, "scale_to_mwh": None, "by_year": None})
    values = _evaluated(resolver, plain, key, unit) * spec.multiplier + spec.offset
    if spec.scale_to_mwh is not None:
        values *= _scale(values, spec.scale_to_mwh, time_grid(resolver), key, unit)
    if spec.by_year:
        values *= year_factors(resolver, spec.by_year)
    return values


def year_factors(resolver: Resolver, by_year: dict[int, float]) -> Array:
    years = sorted(by_year)
    return np.interp(years_of_steps(resolver), years, [by_year[year] for year in years])


@memoised
def _evaluated(resolver: Resolver, spec: Adjusted, key: str, unit: str) -> Array:
    return np.ascontiguousarray(resolver.evaluate(spec, resolver, key, unit), dtype=np.float64)


def _scale(values: Array, mwh_per_year: float, grid: TimeGrid, key: str, unit: str) -> float:
    if unit != "MW":
        raise InputError("scale_to_mwh applies only to a power.", "Use factor.")
    total = float(np.nansum(values)) * grid.hours
    if total <= 0 < mwh_per_year:
        raise InputError("The series holds no energy, so it cannot be scaled.", "Check its column and unit.")
    if not grid.is_whole_years:
        warn(
            "scaled_part_year",
            "{key}: scale_to_mwh is per year and the period lasts {years:.3g} years, so the period is scaled to "
            "{mwh:,.6g} MWh, whatever its season. Use factor to keep a season's weight.",
            key=key,
            years=grid.years,
            mwh=mwh_per_year * grid.years,
        )
    return mwh_per_year * grid.years / total if total > 0 else 0.0


def _remedy(spec: Any) -> str:
    if model := getattr(spec, "model", None):
        return f"The model {model} gives it. Check that model's keys, and the series that it uses at that time."
    if files := getattr(spec, "file", None):
        return f"Correct it in {', '.join(file.name for file in files)}, or check its column and unit."
    return "Correct it, or check its column and unit."


def _check_range(values: Array, grid: TimeGrid, low: float, high: float, remedy: str) -> None:
    for wrong, side in ((values < low, f"below {low:g}"), (values > high, f"above {high:g}"), (np.isinf(values), "")):
        if wrong.any():
            worst = values[wrong][np.abs(values[wrong]).argmax()]
            when = "" if wrong.all() else f" in {grid.describe(wrong)}"
            raise InputError(f"The value is {side or 'infinite'}{when}: {worst:g}.", remedy)
