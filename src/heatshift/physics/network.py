"""A heat network's temperatures, losses and pumping."""

from collections.abc import Sequence

import numpy as np

from heatshift.arrays import Array
from heatshift.physics.water import HEAT_CAPACITY_MWH_M3K


def heating_curve(air_c: Array, points: Sequence[tuple[float, float]]) -> Array:
    """Straight lines through (air, water) temperatures, level beyond the first and the last."""
    air, water = np.array(sorted(points)).T
    return np.interp(air_c, air, water)


def linear_return_c(load_share: Array, no_load_c: float = 15.0, peak_load_c: float = 50.0) -> Array:
    """A return temperature that rises with the load's share of its peak (Siddiqui 2022, eq. 4.1)."""
    return no_load_c + (peak_load_c - no_load_c) * load_share


def pipe_loss_mw(conductance_w_k: float, supply_c: Array, return_c: Array, ground_c: Array) -> Array:
    """The loss of buried pipe pairs. `conductance_w_k` sums trench length times the pair's U-value per metre."""
    return conductance_w_k * ((supply_c + return_c) / 2 - ground_c) / 1e6


def flow_m3_h(heat_mw: Array, supply_c: Array, return_c: Array) -> Array:
    """The water that carries the heat (Siddiqui 2022, eq. 4.2)."""
    return heat_mw / (HEAT_CAPACITY_MWH_M3K * (supply_c - return_c))


def pressure_bar(flow_share: Array, peak_bar: float, min_bar: float) -> Array:
    """Pumps hold `min_bar` at the last customer, against friction that grows with the square of the flow."""
    return min_bar + (peak_bar - min_bar) * flow_share**2


def pumping_mw(
    flow_m3_h: Array, peak_bar: float, min_bar: float, efficiency: float, design_m3_h: float | None = None
) -> Array:
    """The pumps' electricity. Without `design_m3_h`, the pipes are made for the highest flow."""
    share = flow_m3_h / (design_m3_h or flow_m3_h.max() or 1.0)
    pressure_pa = 1e5 * pressure_bar(share, peak_bar, min_bar)
    return flow_m3_h / 3600 * pressure_pa / efficiency / 1e6
