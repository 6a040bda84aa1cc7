"""The regular grid of UTC interval starts on which every series of a run lies."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Ints


@dataclass(frozen=True)
class TimeGrid:
    """`steps` intervals from `start` (UTC), at a site whose clocks follow `timezone`."""

    start: pd.Timestamp
    step_minutes: int
    steps: int
    timezone: str = "UTC"

    @property
    def hours(self) -> float:
        """The length of one step."""
        return self.step_minutes / 60

    @cached_property
    def end(self) -> pd.Timestamp:
        return self.start + pd.Timedelta(minutes=self.step_minutes * self.steps)

    @cached_property
    def utc(self) -> pd.DatetimeIndex:
        return pd.date_range(self.start, periods=self.steps, freq=f"{self.step_minutes}min", name="time")

    @cached_property
    def local(self) -> pd.DatetimeIndex:
        """The same instants on the site's wall clock."""
        return self.utc.tz_convert(self.timezone)

    @cached_property
    def calendar_year(self) -> Ints:
        return np.asarray(self.local.year, dtype=np.int64)

    def year_from(self, step: int) -> int:
        """The year that the time from this step stands for. A few hours before New Year do not make it the old one."""
        return int(self.calendar_year[min(step + round(24 / self.hours), self.steps - 1)])

    @cached_property
    def year_edges(self) -> Array:
        """The steps at which each twelve months from the start begin, and at which the last of them would end."""
        first = self.local[0].tz_localize(None)
        edges = [0.0]
        while edges[-1] < self.steps:
            edges.append(self.position(first + pd.DateOffset(years=len(edges))))
        return np.array(edges)

    @cached_property
    def years(self) -> float:
        """The length in years of twelve months from the start, so that a leap year is 1."""
        return float(np.interp(self.steps, self.year_edges, np.arange(len(self.year_edges))))

    @property
    def is_whole_years(self) -> bool:
        """To within a few days."""
        return self.years >= 0.5 and abs(self.years - round(self.years)) <= 0.01

    @property
    def span(self) -> dict[str, str | int]:
        """The period as a summary gives it."""
        start, end = (instant.tz_convert(self.timezone).isoformat() for instant in (self.start, self.end))
        return {"start": start, "end": end, "step_minutes": self.step_minutes, "steps": self.steps}

    def position(self, time: pd.Timestamp) -> float:
        """Steps from the start to `time`, which is site time unless it has a zone."""
        if time.tzinfo is None:
            time = time.tz_localize(self.timezone, ambiguous=True, nonexistent="shift_forward")
        return (time - self.start) / pd.Timedelta(minutes=self.step_minutes)

    def label(self, step: int) -> str:
        """A step's start in site time, for a message."""
        return f"{self.local[step]:%Y-%m-%d %H:%M}"

    def describe(self, where: Bools) -> str:
        """How many hours are marked and when, for a message."""
        steps = np.flatnonzero(where)
        hours = len(steps) * self.hours
        span = f"between {self.label(steps[0])} and {self.label(steps[-1])}"
        return f"{hours:,g} hour{'s' * (hours != 1)} ({span if len(steps) > 1 else self.label(steps[0])})"
