"""Wind turbines, with windpowerlib's database of power curves."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.errors import InputError, suggest
from heatshift.physics.water import KELVIN

STANDARD_DENSITY_KG_M3 = 1.225

LOWEST_CUT_OUT_M_S = 18.0
"""A curve that ends at full power below this speed is cut short: no turbine in the database stops so early."""
USUAL_CUT_OUT_M_S = 25.0
"""Where most curves in the database end."""


class Turbine(NamedTuple):
    """A power curve at standard air density. The turbine stands still outside the curve's wind speeds."""

    rated_mw: float
    wind_m_s: Array
    power_mw: Array


@cache
def library_turbine(name: str) -> Turbine:
    """A turbine from the database that comes with windpowerlib."""
    package = find_spec("windpowerlib")  # only its tables are needed, and importing it loads a web client
    assert package is not None and package.origin is not None
    folder = Path(package.origin).parent / "oedb"
    curves = pd.read_csv(folder / "power_curves.csv", index_col=0)
    names = {known.lower(): known for known in curves.index}
    if name.lower() not in names:
        raise InputError(f"there is no turbine {name!r} with a power curve", suggest(name, curves.index))
    name = names[name.lower()]
    curve = curves.loc[name].dropna()
    rated_w = pd.read_csv(folder / "turbine_data.csv", index_col=0).loc[[name], "nominal_power"].iloc[0]
    turbine = Turbine(float(rated_w) / 1e6, curve.index.to_numpy(dtype=float), curve.to_numpy(dtype=float) / 1e6)
    return with_cut_out(turbine, USUAL_CUT_OUT_M_S) if turbine.wind_m_s[-1] < LOWEST_CUT_OUT_M_S else turbine


def with_cut_out(turbine: Turbine, cut_out_m_s: float) -> Turbine:
    """The curve ended at this speed. One that stops before it keeps its last power above 0 until then."""
    last = np.flatnonzero(turbine.power_mw > 0)[-1]
    wind_m_s, power_mw = turbine.wind_m_s[: last + 1], turbine.power_mw[: last + 1]
    speeds = np.append(wind_m_s[wind_m_s < cut_out_m_s], cut_out_m_s)
    return Turbine(turbine.rated_mw, speeds, np.interp(speeds, wind_m_s, power_mw))


def at_height_m_s(wind_m_s: Array, measured_m: float, height_m: float, roughness_m: float) -> Array:
    """The logarithmic wind profile over terrain of this roughness length."""
    return wind_m_s * np.log(height_m / roughness_m) / np.log(measured_m / roughness_m)


def air_density_kg_m3(air_c: Array, above_sea_m: float) -> Array:
    """Dry air as an ideal gas, at the pressure that the standard atmosphere has at this height."""
    pressure_pa = 101_325 * (1 - 2.25577e-5 * above_sea_m) ** 5.25588
    return pressure_pa / (287.05 * (air_c + KELVIN))


def capacity_factor(
    turbine: Turbine, hub_wind_m_s: Array, density_kg_m3: Array | float = STANDARD_DENSITY_KG_M3
) -> Array:
    """Output over rated power. Some published curves overshoot their rating; the output does not.

    The curve is read at the speed that carries the same power in standard air. The storm cut-out follows the real one.
    """
    equivalent_m_s = hub_wind_m_s * (density_kg_m3 / STANDARD_DENSITY_KG_M3) ** (1 / 3)
    power_mw = np.interp(equivalent_m_s, turbine.wind_m_s, turbine.power_mw, left=0)
    return np.minimum(power_mw / turbine.rated_mw, 1.0) * (hub_wind_m_s <= turbine.wind_m_s[-1])
