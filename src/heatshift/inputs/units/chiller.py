"""The performance of a chiller."""

import numpy as np

from heatshift.inputs.network import return_temperature
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.inputs.units.performance import Performance
from heatshift.inputs.weather import air_temperature
from heatshift.physics.cop import MAX_COP
from heatshift.physics.water import KELVIN
from heatshift.scenario.circuits import Chiller, ChillerCarnot


def chiller(unit: Chiller, resolver: Resolver, key: str) -> Performance:
    """In air that is colder than the water, the refrigerant's lift stays at `approach_k`."""
    if isinstance(unit.cop, ChillerCarnot):
        chilled_c = return_temperature(resolver, f"{key}.cop")  # a cooling circuit is seen with its two swapped
        lift_k = np.maximum(air_temperature(resolver, f"{key}.cop") - chilled_c, 0) + unit.cop.approach_k
        cop = np.minimum(unit.cop.efficiency * (chilled_c + KELVIN) / np.maximum(lift_k, 1e-9), MAX_COP)
    else:
        cop = series(resolver, unit.cop, f"{key}.cop", "", 0.1, 50)
    size = unit.capacity_mw
    return Performance(size, size, power=1 / cop, electric_rating_mw=size / float(cop.min()), columns={"cop": cop})
