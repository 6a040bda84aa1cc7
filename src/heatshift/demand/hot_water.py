"""Domestic hot water (Siddiqui 2022, section 2.4.1)."""

import numpy as np

from heatshift.arrays import Array
from heatshift.demand.clock import Calendar

MONTHLY_FACTOR = np.array([1.10, 1.06, 1.02, 0.98, 0.94, 0.90, 0.90, 0.94, 0.98, 1.02, 1.06, 1.10])  # Table 2.6


def design_peak_kw(dwellings: float) -> float:
    """The momentary peak for which DS 439 sizes pipes and heat exchangers (eq. 2.10). No hour's mean comes near it."""
    return 17.6 + 1.19 * dwellings + 18.8 * dwellings**0.5 if dwellings else 0.0


def hot_water_shape(schedule: Array, when: Calendar) -> Array:
    """Hot water load over its yearly mean (eq. 2.11), from a schedule of weekday and weekend by hour."""
    weekly_mean = np.average(schedule.mean(axis=1), weights=[5, 2])
    return MONTHLY_FACTOR[when.month] * schedule[when.weekend, when.hour] / weekly_mean
