"""The shape of a heat store, cut into layers of equal volume, and what conducts heat out of them and between them."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array

INSULATION_W_MK = {"polyurethane": 0.02, "glasswool": 0.04, "rockwool": 0.045}  # Lyden and Tuohy, section 5.2
SOIL_W_MK = 1.5  # moist sand or clay
PIT_RUN = 2.0  # metres across for each metre down, at which earth banks stand


class Vessel(NamedTuple):
    """Layers count from the top."""

    height_m: float
    lid_m2: float
    wall_m2: Array  # [layer], the last with the floor
    contact_m: Array  # [layer - 1] the area shared with the next layer, over the distance between their middles


def cylinder_height_m(volume_m3: float, height_to_diameter: float) -> float:
    return (4 * volume_m3 * height_to_diameter**2 / np.pi) ** (1 / 3)


def cylinder(volume_m3: float, height_m: float, layers: int) -> Vessel:
    area_m2 = volume_m3 / height_m
    wall_m2 = np.full(layers, 2 * np.sqrt(np.pi * area_m2) * height_m / layers)
    wall_m2[-1] += area_m2
    return Vessel(height_m, area_m2, wall_m2, np.full(layers - 1, area_m2 * layers / height_m))


def deepest_pit_m(volume_m3: float) -> float:
    """The depth at which the banks of a pit meet in a point."""
    return (3 * volume_m3 / (4 * PIT_RUN**2)) ** (1 / 3)


def pit(volume_m3: float, depth_m: float, layers: int) -> Vessel:
    """A square pyramid, upside down and cut off at the floor."""
    widening_m = 2 * PIT_RUN * depth_m
    floor_m = np.sqrt(volume_m3 / depth_m - widening_m**2 / 12) - widening_m / 2
    side_m = np.cbrt(np.linspace((floor_m + widening_m) ** 3, floor_m**3, layers + 1))
    thickness_m = -np.diff(side_m) / (2 * PIT_RUN)
    wall_m2 = 2 * (side_m[:-1] + side_m[1:]) * thickness_m * np.hypot(1, PIT_RUN)
    wall_m2[-1] += floor_m**2
    contact_m = side_m[1:-1] ** 2 / ((thickness_m[:-1] + thickness_m[1:]) / 2)
    return Vessel(depth_m, float(side_m[0] ** 2), wall_m2, contact_m)


def soil_resistance_m2k_w(depth_m: float) -> float:
    """The warmed soil round a buried store, taken as a blanket half as thick as the store is deep."""
    return depth_m / 2 / SOIL_W_MK
