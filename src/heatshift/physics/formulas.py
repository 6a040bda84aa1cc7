"""The public formulas. Each takes numbers, arrays or pandas Series, and gives the same kind back."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from heatshift.physics import cop, network, sources
from heatshift.physics.water import HEAT_CAPACITY_MWH_M3K

Values = Any  # a number, an array or a pandas Series


def _elementwise(formula: Callable[..., Any], *values: Values) -> Values:
    if any(hasattr(each, "columns") for each in values):
        raise ValueError('A formula takes no DataFrame. Give one of its columns, such as weather["air_c"].')
    indexed = [each for each in values if hasattr(each, "iloc")]
    if any(not each.index.equals(indexed[0].index) for each in indexed):
        raise ValueError("The Series have different indexes. Align them first.")
    answer = formula(*np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in values)))
    if indexed:
        return type(indexed[0])(answer, indexed[0].index)
    return answer if np.ndim(answer) else float(answer)


def _share(efficiency: float) -> float:
    if not np.all((efficiency > 0) & (efficiency <= 1)):
        raise ValueError("The efficiency is a share above 0 and at most 1. Write 0.5 for 50 %.")
    return efficiency


def carnot_cop(source_c: Values, supply_c: Values, efficiency: float = 0.5) -> Values:
    """A share of the Carnot COP, as in `cop: carnot` (Siddiqui 2022, eq. 3.13). Infinite where there is no lift.

    Args:
        source_c: The source's temperature, in °C.
        supply_c: The heated water as it leaves, in °C.
        efficiency: The share. The default is our assumption. Siddiqui (2022) takes 0.4 for homes and 0.45 for other
            buildings (3.7.3), and 0.65 for a network's heat pump on its condenser's mean temperature (4.2.6).

    Example:
        >>> round(heatshift.physics.carnot_cop(10, 70), 2)
        2.86
    """
    return _elementwise(lambda *at: cop.carnot(at[0], at[1], _share(efficiency)), source_c, supply_c)


def lorenz_cop(
    source_c: Values, supply_c: Values, return_c: Values, efficiency: float = 0.5, source_cooling_k: float = 3.0
) -> Values:
    """A share of the Lorenz COP, which counts the glide of source and water (Trabert et al. 2021, eqs. 4 and 5).

    Args:
        source_c: The source as it enters, in °C.
        supply_c: The heated water as it leaves, in °C.
        return_c: That water as it enters, in °C.
        efficiency: The share. The default is our assumption; the machine that the paper was offered comes to 0.54.
        source_cooling_k: How much the source is cooled, in K. The default is our assumption; the paper has 2.

    Example:
        >>> round(heatshift.physics.lorenz_cop(10, 70, 40), 2)
        3.54
    """
    share = _share(efficiency)
    return _elementwise(lambda a, b, c: cop.lorenz(a, b, c, source_cooling_k, share), source_c, supply_c, return_c)


def air_regression_cop(source_c: Values, supply_c: Values) -> Values:
    """The COP of household air source heat pumps, for lifts of 15 to 60 K (Lyden and Tuohy, eq. 2).

    Args:
        source_c: The air, in °C.
        supply_c: The heated water as it leaves, in °C.

    Example:
        >>> round(heatshift.physics.air_regression_cop(5, 45), 3)
        2.978
    """
    return _elementwise(lambda source, supply: cop.AIR_REGRESSION.cop(supply - source), source_c, supply_c)


def water_regression_cop(source_c: Values, supply_c: Values) -> Values:
    """The COP of household ground source heat pumps, for lifts of 20 to 60 K (Lyden and Tuohy, eq. 3).

    Args:
        source_c: The brine or water, in °C.
        supply_c: The heated water as it leaves, in °C.

    Example:
        >>> round(heatshift.physics.water_regression_cop(5, 45), 3)
        3.944
    """
    return _elementwise(lambda source, supply: cop.WATER_REGRESSION.cop(supply - source), source_c, supply_c)


def two_stage_ammonia_cop(
    source_c: Values, supply_c: Values, lift_shift_k: float = 0.0, cop_shift: float = 0.0
) -> Values:
    """The COP of a large two-stage ammonia heat pump (Trabert et al. 2021, eq. 10), who use it for lifts of 54 to 87 K.

    Args:
        source_c: The source as it enters, in °C.
        supply_c: The heated water as it leaves, in °C.
        lift_shift_k: Taken off the lift, in K; by default nothing. The paper matches a maker's offer with 12.8.
        cop_shift: Added to the COP; by default nothing. The paper matches the same offer with 0.37 instead.

    Example:
        >>> round(heatshift.physics.two_stage_ammonia_cop(10, 80), 1)
        2.9
    """
    return _elementwise(lambda a, b: cop.two_stage_ammonia(a, b, lift_shift_k, cop_shift), source_c, supply_c)


def heating_curve_c(air_c: Values, points: Sequence[tuple[float, float]]) -> Values:
    """A water temperature in °C on straight lines through the points, level beyond the first and the last.

    Args:
        air_c: The air, in °C.
        points: Pairs of air and water temperature, in °C.

    Example:
        >>> heatshift.physics.heating_curve_c(0, [(-10, 90), (10, 70)])
        80.0
    """
    return _elementwise(lambda air: network.heating_curve(air, points), air_c)


def pipe_loss_mw(conductance_w_k: float, supply_c: Values, return_c: Values, ground_c: Values) -> Values:
    """The heat that buried pairs of pipes lose, in MW.

    Args:
        conductance_w_k: The trench's length times the pair's U-value per metre, in W/K.
        supply_c: The supply, in °C.
        return_c: The return, in °C.
        ground_c: The undisturbed ground, in °C.

    Example:
        >>> heatshift.physics.pipe_loss_mw(4000, 80, 40, 10)
        0.2
    """
    return _elementwise(lambda *at: network.pipe_loss_mw(conductance_w_k, *at), supply_c, return_c, ground_c)


def flow_m3_h(heat_mw: Values, supply_c: Values, return_c: Values) -> Values:
    """The water that carries a heat load, in m³/h (Siddiqui 2022, eq. 4.2), with the properties of water at 65 °C.

    Args:
        heat_mw: The load, in MW.
        supply_c: The supply, in °C.
        return_c: The return, in °C.

    Example:
        >>> round(heatshift.physics.flow_m3_h(1, 80, 40), 1)
        21.9
    """
    return _elementwise(network.flow_m3_h, heat_mw, supply_c, return_c)


def stored_mwh(volume_m3: Values, hot_c: Values, cold_c: Values) -> Values:
    """The heat that a volume of water holds, in MWh. It is within 2 % between 20 and 95 °C.

    Args:
        volume_m3: The volume, in m³.
        hot_c: The water when the store is full, in °C.
        cold_c: The water when it is empty, in °C.

    Example:
        >>> round(heatshift.physics.stored_mwh(1000, 80, 40), 1)
        45.6
    """
    return _elementwise(lambda m3, hot, cold: m3 * HEAT_CAPACITY_MWH_M3K * (hot - cold), volume_m3, hot_c, cold_c)


def ground_c(
    day: Values,
    mean_c: float,
    amplitude_k: float,
    coldest_day: float,
    depth_m: float = 3.0,
    diffusivity_m2_s: float = 1e-6,
) -> Values:
    """Undisturbed ground in °C, which follows the surface damped and late (Siddiqui 2022, eq. 4.11).

    Args:
        day: Days since the start of 1 January.
        mean_c: The surface's yearly mean, in °C.
        amplitude_k: Half of its yearly swing, in K.
        coldest_day: The day on which it is coldest.
        depth_m: The depth, in m. The default is that of Siddiqui (2022), section 4.2.6.
        diffusivity_m2_s: The soil's thermal diffusivity, in m²/s. The default is our assumption.

    Example:
        >>> heatshift.physics.ground_c(20, mean_c=10, amplitude_k=8, coldest_day=20, depth_m=0)
        2.0
    """
    surface = sources.AnnualWave(mean_c, amplitude_k, coldest_day)
    return _elementwise(lambda days: sources.ground(days, surface, depth_m, diffusivity_m2_s), day)
