"""The heat load of a building stock (Siddiqui 2022, chapter 2).

Buildings of one archetype under one weather station differ only by chance, so a sample of them gives the mean load of
all. A zone's load is a weighted sum of such means, and nothing is ever held by building and hour.
"""

import zlib
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.demand.archetypes import Library
from heatshift.demand.building import Archetype, Buildings, Hours, heat_buildings, window_irradiance
from heatshift.demand.clock import Calendar, calendar
from heatshift.demand.hot_water import hot_water_shape
from heatshift.series.grid import TimeGrid

LOT_ROWS = 1009  # a prime, so that the lots do not repeat with the day or the week
WARM_UP_DAYS = 14
SET_POINT_RANGE_K = 5


class Station(NamedTuple):
    """Hourly weather."""

    air_c: Array
    ghi_w_m2: Array
    wind_m_s: Array
    latitude: float


@dataclass(frozen=True)
class Habits:
    """How the buildings are heated, and how many of each archetype are simulated."""

    set_point_c: float = 20
    set_point_spread_k: float = 2.5
    diversity: float = 0.8
    firing_share: float = 0.5  # of occupied dwellings; the thesis leaves the scale of its occupancy profile open
    sunlit_share: float = 1
    country: str | None = None
    samples: int = 500
    seed: int = 0
    continuous: bool = False  # every building is heated in every hour
    heaters_sized_at_c: float | None = None  # in place of the archetypes' heaters
    heater_margin: float = 1.2
    heater_efficiency: float = 1


@dataclass(frozen=True)
class Changes:
    """A retrofit or another climate. `heat_loss_factor` is one number, or one for each archetype."""

    heat_loss_factor: float | tuple[float, ...] = 1
    glazing_factor: float = 1
    hot_water_factor: float = 1
    set_point_change_k: float = 0
    warming_k: float = 0


class ArchetypeLoads(NamedTuple):
    """The mean building of each archetype under one station."""

    heat_mw: Array  # archetype by hour
    cold_hours: Array  # over the period: heated, yet below the set-point
    undersized: Bools  # the heater could not hold the mean set-point through the coldest day


def archetype_loads(
    library: Library, used: Bools, station: Station, grid: TimeGrid, habits: Habits, changes: Changes
) -> ArchetypeLoads:
    """Simulate the `used` archetypes on an hourly grid; the others get zeros."""
    when, count = calendar(grid, habits.country), len(used)
    station = station._replace(air_c=station.air_c + changes.warming_k)
    ghi_w_m2 = changes.glazing_factor * habits.sunlit_share * station.ghi_w_m2
    window_w_m2 = window_irradiance(ghi_w_m2, when.day_of_year, station.latitude)
    set_point_c = set_points(habits) + changes.set_point_change_k
    loss_factors = np.broadcast_to(changes.heat_loss_factor, count)
    domestic_water = hot_water_shape(library.schedules["hot_water"], when)
    loads = ArchetypeLoads(np.zeros((count, grid.steps)), np.zeros(count), np.zeros(count, bool))
    for index, (name, archetype) in enumerate(library.archetypes.items()):
        if not used[index]:
            continue
        domestic = archetype.sector == "domestic"
        occupancy = library.schedules[archetype.schedule][when.weekend, when.hour]
        heated_share = habits.diversity * occupancy * (habits.firing_share if domestic else 1)
        heater_kw = heater_output_kw(archetype, habits, loss_factors[index], set_point_c.mean())
        hours = Hours(
            air_c=station.air_c,
            loss_kw_k=loss_factors[index] * archetype.heat_loss_w_k(station.wind_m_s) / 1000,
            gains_kw=archetype.gains_w(window_w_m2, occupancy) / 1000,
            heated_share=np.ones(grid.steps) if habits.continuous else heated_share,
            # Tied to the date and the name, so that neither the period nor other archetypes change the draw.
            draw=(int(grid.start.timestamp() // 3600) + zlib.crc32(name.encode()) + np.arange(grid.steps)) % LOT_ROWS,
        )
        lots = stratified_samples(habits.samples, habits.seed)
        space_kw, cold = space_heat(Buildings(archetype.thermal_mass_kwh_k, heater_kw, set_point_c, lots), hours)
        shape = domestic_water if domestic else np.ones(grid.steps)
        water_kw = changes.hot_water_factor * archetype.hot_water_kwh_day / 24 * shape
        loads.heat_mw[index] = (space_kw + water_kw) / 1000
        loads.cold_hours[index] = cold.sum()
        loads.undersized[index] = _is_undersized(heater_kw, hours, set_point_c.mean(), when)
    return loads


def heater_output_kw(archetype: Archetype, habits: Habits, loss_factor: float, set_point_c: float) -> float:
    """The most that a heater gives. One that is sized meets the loss after any retrofit, without gains."""
    rating_kw = archetype.heater_kw
    if habits.heaters_sized_at_c is not None:
        loss_kw_k = loss_factor * float(archetype.heat_loss_w_k()) / 1000
        rating_kw = habits.heater_margin * loss_kw_k * max(set_point_c - habits.heaters_sized_at_c, 0)
    return float(rating_kw * habits.heater_efficiency)


def space_heat(buildings: Buildings, hours: Hours) -> tuple[Array, Array]:
    """`heat_buildings`, after the first day has been repeated until the thermal mass has forgotten its start."""
    indoor_c = buildings.set_point_c.copy()
    warm_up = np.arange(24 * WARM_UP_DAYS)
    first_days = Hours._make(values[warm_up % min(24, len(values))] for values in hours)
    heat_buildings(buildings, first_days._replace(draw=warm_up % len(buildings.lots)), indoor_c)
    return heat_buildings(buildings, hours._replace(air_c=np.array(hours.air_c, dtype=float)), indoor_c)


def set_points(habits: Habits) -> Array:
    """Evenly spaced quantiles of a normal distribution, held within 5 K of its mean."""
    normal = NormalDist()
    spread = np.array([normal.inv_cdf((each + 0.5) / habits.samples) for each in range(habits.samples)])
    return habits.set_point_c + np.clip(spread * habits.set_point_spread_k, -SET_POINT_RANGE_K, SET_POINT_RANGE_K)


@lru_cache(maxsize=2)
def stratified_samples(samples: int, seed: int) -> Array:
    """Rows of evenly spaced numbers in random order: chance decides which buildings are heated, but not how many.

    Single precision lets the rows of a few thousand buildings stay in the processor's cache. All are below 1.
    """
    random = np.random.default_rng(seed)
    ranks = random.permuted(np.tile(np.arange(samples), (LOT_ROWS, 1)), axis=1)
    lots = (ranks + random.random((LOT_ROWS, 1))) / samples
    return np.minimum(lots, 1 - np.finfo(np.float32).epsneg).astype(np.float32)


def _is_undersized(heater_kw: float, hours: Hours, set_point_c: float, when: Calendar) -> bool:
    steady_kw = hours.loss_kw_k * (set_point_c - hours.air_c) - hours.gains_kw
    return bool(np.bincount(when.day, steady_kw).max() / 24 > heater_kw)


def variations(changes: Changes) -> list[tuple[str, float, Changes]]:
    """Set-point, heat loss and glazing moved one at a time (section 2.4.3), each with its key and its move."""
    loss = np.atleast_1d(changes.heat_loss_factor)
    warmer, sunnier = changes.set_point_change_k, changes.glazing_factor
    factors = (0.8, 0.9, 1.1, 1.2)
    return [
        *(("set_point_change_k", k, replace(changes, set_point_change_k=warmer + k)) for k in (-2, -1, 1, 2)),
        *(("heat_loss_factor", f, replace(changes, heat_loss_factor=tuple(loss * f))) for f in factors),
        *(("glazing_factor", f, replace(changes, glazing_factor=sunnier * f)) for f in factors),
    ]
