"""Peak charges as billing periods on the run's time grid."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Ints
from heatshift.caveats import warn
from heatshift.dispatch.problem import NONE
from heatshift.errors import InputError
from heatshift.inputs.clock import time_of_use
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series
from heatshift.scenario.grid import PeakCharge
from heatshift.series.grid import TimeGrid


@dataclass(frozen=True)
class Billing:
    key: str
    period: Ints  # [step], NONE where the step does not count
    price: Array  # [period] per MW, pro rata
    first_step: Ints  # [period]
    whole_price: Array  # [period] per MW
    every: str
    target_mw: float | None
    free_mw: float = 0.0  # up to which nothing is charged
    interval: Ints | None = None  # [step] where the meter averages over several steps


@memoised
def billing(resolver: Resolver, charge: PeakCharge, key: str, usual_minutes: int) -> Billing:
    grid = time_grid(resolver)
    minutes = charge.interval_minutes or usual_minutes
    if minutes < grid.step_minutes:
        warn(
            "peak_understated",
            "{key} is billed on means over {minutes} minutes, but steps last {step_minutes}, so the real peak will be "
            "higher. Use shorter steps, or set interval_minutes if the meter averages over a step.",
            key=key,
            minutes=minutes,
            step_minutes=grid.step_minutes,
        )
    elif minutes % grid.step_minutes and charge.interval_minutes:
        raise InputError(
            f"Peaks over {minutes} minutes cannot be found from steps of {grid.step_minutes}.",
            "Choose a period.step_minutes that fits into the billing interval a whole number of times.",
            key=f"{key}.interval_minutes",
        )
    elif minutes % grid.step_minutes:
        wording = (
            "{key} is billed on means over {minutes} minutes, which steps of {step_minutes} do not fill. It is "
            "counted on single steps, so the real peak may be lower."
        )
        warn("peak_overstated", wording, key=key, minutes=minutes, step_minutes=grid.step_minutes)
    period, covered = _billing_periods(grid, charge.every)
    per_mw = series(resolver, charge.per_mw, f"{key}.per_mw", "per_mw", 0)
    price = np.bincount(period, per_mw) / np.bincount(period)
    first_step = np.searchsorted(period, np.arange(len(price)))
    if charge.during:
        period = np.where(time_of_use(resolver, [(window, 1) for window in charge.during], 0) > 0, period, NONE)
    return Billing(
        key,
        period,
        covered * price,
        first_step,
        price,
        charge.every,
        charge.target_mw,
        0.0,
        _intervals(grid, minutes, period),
    )


def _billing_periods(grid: TimeGrid, every: str) -> tuple[Ints, Array]:
    """The billing period of each step, and the share of each billing period that the grid covers."""
    if every == "year":
        edges = grid.year_edges
    else:
        months = pd.period_range(grid.local[0].tz_localize(None), grid.local[-1].tz_localize(None), freq="M")
        edges = np.array([grid.position(month.start_time) for month in [*months, months[-1] + 1]])
    period = np.searchsorted(edges, np.arange(grid.steps), side="right") - 1
    return period, np.diff(np.clip(edges, 0, grid.steps)) / np.diff(edges)


def _intervals(grid: TimeGrid, minutes: int, period: Ints) -> Ints | None:
    """They follow the site's clock, and end with the billing period."""
    if minutes <= grid.step_minutes or minutes % grid.step_minutes:
        return None
    wall = grid.local.tz_localize(None).to_numpy().astype("datetime64[m]").astype(np.int64)
    begins = (np.diff(wall // minutes) != 0) | (np.diff(wall) != grid.step_minutes) | (np.diff(period) != 0)
    return np.append(0, np.cumsum(begins))


def billings(resolver: Resolver, charges: tuple[PeakCharge, ...] | None, key: str, usual_minutes: int) -> list[Billing]:
    keys = [f"{key}.peak_charge" + f".{index}" * (len(charges or ()) > 1) for index in range(len(charges or ()))]
    return [billing(resolver, charge, key, usual_minutes) for charge, key in zip(charges or (), keys, strict=True)]
