"""What photovoltaic modules and solar thermal collectors make of the light in their plane."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.errors import InputError
from heatshift.physics.sun import Light


class Collector(NamedTuple):
    """The figures of a test to EN ISO 9806, all for the same area."""

    peak_efficiency: float
    a1_w_m2k: float
    a2_w_m2k2: float
    beam_modifier_50: float  # the incidence angle modifier at 50 degrees
    diffuse_modifier: float


def collector_w_m2(collector: Collector, light: Light, fluid_c: Array, air_c: Array) -> Array:
    """The steady-state collector equation of EN ISO 9806. The pump stops where the field would lose heat."""
    from pvlib import iam

    b0 = (1 - collector.beam_modifier_50) / (1 / np.cos(np.radians(50)) - 1)
    absorbed = iam.ashrae(light.incidence, b0) * light.beam_w_m2
    absorbed += collector.diffuse_modifier * (light.sky_w_m2 + light.ground_w_m2)
    excess_k = np.maximum(fluid_c - air_c, 0.0)
    lost = collector.a1_w_m2k * excess_k + collector.a2_w_m2k2 * excess_k**2
    return np.maximum(collector.peak_efficiency * absorbed - lost, 0.0)


def transmitted_w_m2(light: Light, tilt: float) -> Array:
    """What a module's glass lets through, by Martin and Ruiz's model."""
    from pvlib import iam

    diffuse = iam.martin_ruiz_diffuse(tilt)
    sky, ground = (diffuse["sky"], diffuse["ground"]) if isinstance(diffuse, dict) else diffuse
    return iam.martin_ruiz(light.incidence) * light.beam_w_m2 + sky * light.sky_w_m2 + ground * light.ground_w_m2


def cell_c(light: Light, air_c: Array, wind_m_s: Array | float) -> Array:
    """The temperature of free-standing modules by Faiman's model, with the wind at their height."""
    from pvlib import temperature

    return temperature.faiman(light.total_w_m2, air_c, wind_m_s)


def silicon_dc(transmitted_w_m2: Array, cell_c: Array) -> Array:
    """Power over peak power of generic crystalline silicon, with its losses in heat and weak light (Huld's model)."""
    from pvlib import pvarray

    return np.maximum(pvarray.huld(transmitted_w_m2, cell_c, 1.0, cell_type="cSi"), 0.0)


def module_dc(module: pd.Series, transmitted_w_m2: Array, cell_c: Array) -> Array:
    """Power over peak power of a module from `library_module`."""
    from pvlib import pvsystem

    lit = transmitted_w_m2 > 1
    power_w = np.zeros_like(transmitted_w_m2)
    if not lit.any():
        return power_w
    if "STC" in module:
        figures = module[["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust"]]
        diode = pvsystem.calcparams_cec(transmitted_w_m2[lit], cell_c[lit], *figures)
        power_w[lit] = pvsystem.max_power_point(*diode, method="newton")["p_mp"]
    else:
        power_w[lit] = pvsystem.sapm(transmitted_w_m2[lit], cell_c[lit], module)["p_mp"]
    return np.maximum(power_w, 0.0) / peak_w(module)


def peak_w(module: pd.Series) -> float:
    return float(module["STC"] if "STC" in module else module["Impo"] * module["Vmpo"])


def generic_ac(dc: Array, dc_ac_ratio: float, efficiency: float) -> Array:
    """Through the PVWatts inverter, whose rating is the modules' peak power over `dc_ac_ratio`."""
    from pvlib import inverter

    return inverter.pvwatts(dc, 1 / (dc_ac_ratio * efficiency), efficiency)


def inverter_ac(figures: pd.Series, dc: Array, dc_ac_ratio: float) -> Array:
    """Through an inverter from `library_inverter`, with strings at its nominal voltage and no use at night."""
    from pvlib import inverter

    modules_w = figures["Paco"] * dc_ac_ratio
    return np.maximum(inverter.sandia(figures["Vdco"], dc * modules_w, figures), 0.0) / modules_w


def library_module(name: str) -> pd.Series:
    """A module from the CEC or Sandia database that comes with pvlib."""
    return _look_up(name, "module", ("CECMod", "SandiaMod"))


def library_inverter(name: str) -> pd.Series:
    """An inverter from the CEC database that comes with pvlib."""
    return _look_up(name, "inverter", ("CECInverter",))


@cache
def _look_up(name: str, what: str, databases: tuple[str, ...]) -> pd.Series:
    from difflib import get_close_matches

    from pvlib import pvsystem

    def plain(text: str) -> str:
        return re.sub(r"[\W_]", "", text).lower()

    names: dict[str, str] = {}
    for database in databases:
        table = pvsystem.retrieve_sam(database)
        names |= {plain(column): column for column in table}
        if plain(name) in names:
            return table[[names[plain(name)]]].iloc[:, 0]
    near = [key for key in names if plain(name) in key][:3] or get_close_matches(plain(name), names, n=3)
    remedy = f"Did you mean {' or '.join(names[key] for key in near)}?" if near else ""
    raise InputError(
        f"pvlib's database has no {what} {name!r}",
        remedy or f"List the names with pvlib.pvsystem.retrieve_sam({databases[0]!r}), or leave the key out.",
    )
