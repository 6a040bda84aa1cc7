import numpy as np
import pandas as pd
import pytest

from heatshift.series.grid import TimeGrid


@pytest.fixture(scope="session")
def year():
    """A leap year on German clocks."""
    return TimeGrid(pd.Timestamp("2015-12-31 23:00", tz="UTC"), 60, 8784, "Europe/Berlin")


@pytest.fixture(scope="session")
def air_c(year):
    """Seasons, days and spells of weather."""
    days = np.arange(year.steps) / 24
    spells = np.interp(days, np.arange(0, 370, 3), np.random.default_rng(1).normal(0, 3, 124))
    return 9 - 9 * np.cos(2 * np.pi * (days - 20) / 366) - 3 * np.cos(2 * np.pi * (days - 0.15)) + spells
