"""The performance of units that live on sun and wind."""

from heatshift.dispatch.problem import RENEWABLE
from heatshift.scenario.renewables import Pv, Wind
from heatshift.simulation.resolve.performance import Performance, performance
from heatshift.simulation.resolve.resolver import Resolver
from heatshift.simulation.resolve.series import series


@performance.register
def _measured(unit: Pv | Wind, resolver: Resolver, key: str) -> Performance:
    factor = series(resolver, unit.capacity_factor, f"{key}.capacity_factor", "share", 0, 1)
    return Performance(unit.capacity_mw, unit.capacity_mw * factor, RENEWABLE, power=-1.0, weather_driven=True)
