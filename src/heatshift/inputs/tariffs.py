"""Tariffs by the wall clock."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Ints
from heatshift.series.grid import TimeGrid

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday")
_GROUPS = {"weekdays": _DAYS[:5], "weekend": _DAYS[5:]}


class ClockWindow(Protocol):
    @property
    def hours(self) -> tuple[float, float] | None: ...
    @property
    def days(self) -> Sequence[str] | None: ...
    @property
    def months(self) -> Sequence[int] | None: ...


def banded(
    grid: TimeGrid, bands: Sequence[tuple[ClockWindow, float]], default: float, holidays: pd.DatetimeIndex
) -> Array:
    """Each step's mean of a value that the first matching band gives. A holiday is no day of the week."""
    edges = [round(hour * 60) for window, _ in bands for hour in window.hours or ()]
    minutes = math.gcd(grid.step_minutes, grid.local[0].minute, *edges)
    parts = grid.step_minutes // minutes
    clock = replace(grid, step_minutes=minutes, steps=grid.steps * parts).local.tz_localize(None)
    day = np.where(clock.normalize().isin(holidays), _DAYS.index("holiday"), clock.day_of_week)
    values = np.full(len(clock), float(default))
    for window, value in reversed(bands):
        values[_within(window, clock, day)] = value
    return values.reshape(-1, parts).mean(axis=1)


def _within(window: ClockWindow, clock: pd.DatetimeIndex, day: Ints) -> Bools:
    inside = np.ones(len(clock), dtype=bool)
    if window.hours:
        start, end = (round(hour * 60) for hour in window.hours)
        minute = np.asarray(clock.hour * 60 + clock.minute)
        inside &= (minute >= start) & (minute < end) if start < end else (minute >= start) | (minute < end)
    if window.days:
        inside &= np.isin(day, [_DAYS.index(name) for given in window.days for name in _GROUPS.get(given, [given])])
    if window.months:
        inside &= np.isin(clock.month, window.months)
    return inside
