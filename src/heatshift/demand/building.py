"""The hourly thermal model of a building: one thermal mass and one heat loss (Siddiqui 2022, section 2.4)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.compiled import kernel, step_kernel

AIR_WH_M3K = 1 / 3
LOWEST_SUN_DEGREES = 10  # the thesis's conversion to a window grows without bound as the noon sun sinks


@dataclass(frozen=True)
class Archetype:
    """One kind of building. A non-domestic one stands for any floor area, in proportion."""

    floor_area_m2: float
    wall_m2: float
    wall_u_w_m2k: float
    glazing_m2: float
    glazing_u_w_m2k: float
    glazing_transmittance: float
    roof_m2: float
    roof_u_w_m2k: float
    ground_m2: float
    ground_u_w_m2k: float
    volume_m3: float
    air_changes_per_hour: float
    thermal_mass_kwh_k: float
    heater_kw: float
    steady_gains_w: float
    occupied_gains_w: float
    hot_water_kwh_day: float
    sector: str = "domestic"
    schedule: str = "home"
    group: str = ""
    share: float = 0.0

    def heat_loss_w_k(self, wind_m_s: Array | None = None) -> Array:
        """Fabric and ventilation loss (eqs. 2.1 to 2.3 and 2.5); without a wind speed, as the U-values stand."""
        sides = self.wall_m2 * _behind_film(self.wall_u_w_m2k, wind_m_s)
        sides = sides + self.glazing_m2 * _behind_film(self.glazing_u_w_m2k, wind_m_s)
        lids = self.roof_m2 * self.roof_u_w_m2k + self.ground_m2 * self.ground_u_w_m2k
        return sides + lids + AIR_WH_M3K * self.air_changes_per_hour * self.volume_m3

    def gains_w(self, window_w_m2: Array, occupancy: Array) -> Array:
        """Solar and internal gains (eqs. 2.4 and 2.6)."""
        solar = self.glazing_m2 * self.glazing_transmittance * window_w_m2
        return solar + self.steady_gains_w + self.occupied_gains_w * occupancy


def _behind_film(u_w_m2k: float, wind_m_s: Array | None) -> Array:
    """A U-value in series with the outside air film, with the wind on one side of four."""
    if wind_m_s is None:
        return np.asarray(u_w_m2k)
    sheltered, windward = 5.8, 5.8 + 4.1 * wind_m_s
    return u_w_m2k * (0.75 * sheltered / (u_w_m2k + sheltered) + 0.25 * windward / (u_w_m2k + windward))


def _declination(day_of_year: Ints) -> Array:
    return np.radians(23.45) * np.sin(2 * np.pi * (284 + day_of_year) / 365)


def window_irradiance(ghi_w_m2: Array, day_of_year: Ints, latitude: float) -> Array:
    """Irradiance on a vertical window, from the horizontal and the height of the day's noon sun (section 2.4)."""
    elevation = np.pi / 2 - np.abs(np.radians(latitude) - _declination(day_of_year))
    return ghi_w_m2 / np.tan(np.maximum(elevation, np.radians(LOWEST_SUN_DEGREES)))


def average_sky(day_of_year: Ints, solar_hour: Array, latitude: float, clearness: float = 0.4) -> Array:
    """Horizontal irradiance in W/m² when a fixed share of the sunlight above the atmosphere gets through."""
    north, tilt = np.radians(latitude), _declination(day_of_year)
    height = np.sin(north) * np.sin(tilt) + np.cos(north) * np.cos(tilt) * np.cos(np.pi * (solar_hour / 12 - 1))
    return clearness * 1361 * np.maximum(height, 0)


class Hours(NamedTuple):
    """What all buildings of one archetype meet, hour by hour."""

    air_c: Array
    loss_kw_k: Array
    gains_kw: Array
    heated_share: Array  # the chance that a building's heating is switched on
    draw: Ints  # the row of `Buildings.lots` that decides whose is


class Buildings(NamedTuple):
    """Buildings of one archetype, which differ in set-point and in when they are heated."""

    thermal_mass_kwh_k: float
    heater_kw: float
    set_point_c: Array
    lots: Array  # rows of numbers from 0 to 1, one for each building


@kernel
def heat_buildings(buildings: Buildings, hours: Hours, indoor_c: Array) -> tuple[Array, Array]:
    """Each hour's mean heat in kW, and the share of buildings that are heated yet end it below their set-point.

    `indoor_c` is carried forward in place. Within an hour all flows but the loss are constant, so the cooling curve is
    followed exactly, where eq. 2.8 takes one straight step.
    """
    count = len(indoor_c)
    mean_kw, cold_share = np.empty(len(hours.air_c)), np.empty(len(hours.air_c))
    heat_kw = np.empty(count)
    set_point_c, heater_kw = buildings.set_point_c, buildings.heater_kw
    for hour in range(len(hours.air_c)):
        loss = hours.loss_kw_k[hour]
        settled = -np.expm1(-loss / buildings.thermal_mass_kwh_k)
        unheated_c = hours.air_c[hour] + hours.gains_kw[hour] / loss
        k_per_kw, kw_per_k = settled / loss, loss / settled
        lots, heated_share = buildings.lots[hours.draw[hour]], hours.heated_share[hour]
        cold = 0
        for each in range(count):
            drifted_c = indoor_c[each] + settled * (unheated_c - indoor_c[each])
            wanted_kw = max(set_point_c[each] - drifted_c, 0.0) * kw_per_k * (lots[each] < heated_share)
            given_kw = min(wanted_kw, heater_kw)
            cold += wanted_kw > heater_kw
            heat_kw[each] = given_kw
            indoor_c[each] = drifted_c + given_kw * k_per_kw
        mean_kw[hour], cold_share[hour] = _total(heat_kw) / count, cold / count
    return mean_kw, cold_share


@step_kernel
def _total(values: Array) -> float:
    """A sum in four strands, which the processor adds side by side."""
    first = second = third = fourth = 0.0
    for quartet in range(len(values) // 4):
        first += values[4 * quartet]
        second += values[4 * quartet + 1]
        third += values[4 * quartet + 2]
        fourth += values[4 * quartet + 3]
    for rest in range(len(values) // 4 * 4, len(values)):
        first += values[rest]
    return first + second + third + fourth
