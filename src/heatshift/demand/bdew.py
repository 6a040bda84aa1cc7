"""The German standard heat load profiles (BDEW), through demandlib."""

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.demand.clock import calendar, daily_mean, public_holidays
from heatshift.series.grid import TimeGrid

RESIDENTIAL = ("efh", "mfh")
DAILY_RANGE_C = (-20, 39)  # demandlib's tables end here
MEMORY_DAYS = 3


def bdew_shape(
    air_c: Array,
    grid: TimeGrid,
    building_type: str,
    building_class: int = 11,
    windy: bool = False,
    hot_water: bool = True,
    country: str | None = None,
) -> Array:
    """The hourly load on an arbitrary scale, by the site's wall clock. Days are held within `DAILY_RANGE_C`."""
    from demandlib.bdew import HeatBuilding

    when = calendar(grid)
    # demandlib takes the days before the first from the end of the series, and needs every weekday to occur.
    daily_c = np.pad(np.clip(daily_mean(air_c, when.day), *DAILY_RANGE_C), (MEMORY_DAYS, 7), mode="edge")
    first = grid.local[0].tz_localize(None).normalize() - pd.Timedelta(days=MEMORY_DAYS)
    wall_clock = pd.date_range(first, periods=24 * len(daily_c), freq="h")
    building = HeatBuilding(
        wall_clock,
        temperature=pd.Series(np.repeat(daily_c, 24)),
        holidays=dict.fromkeys(public_holidays(grid, country).date, "holiday"),
        shlp_type=building_type,
        building_class=building_class if building_type in RESIDENTIAL else 0,
        wind_class=int(windy),
        ww_incl=hot_water,
    )
    return building.get_normalized_bdew_profile().to_numpy()[(when.day + MEMORY_DAYS) * 24 + when.hour]
